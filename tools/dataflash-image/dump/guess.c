// SPDX-License-Identifier: GPL-2.0-only
/*
 * Guessing a board's part and settings from what its chip holds.
 */

#include "dump.h"

/* A chip that its own environment names outweighs any other evidence. */
#define NAMED_EVIDENCE	1000000

/* Count the erase blocks that start as UBI's or JFFS2's do, in the ubi layout and no other. */
static u32 count_ubi_blocks(const struct partition *sector, struct bytes bytes)
{
	u32 offset, count = 0, size = sector->erase_size;
	struct jffs2_node node;

	for (offset = 0; offset < bytes.len; offset += size)
		if (is_ubi_block(bytes, offset))
			count += ubi_block_fits(bytes.data + offset, sector) &&
				 is_ubi_block(bytes, offset ^ size);
		else if (sector->area->has_spare && jffs2_node_at(bytes, offset, &node))
			count += node.type == JFFS2_CLEANMARKER &&
				 node.len == sector->area->write_size;

	return count;
}

static void start_ubi_at(struct board *board, u32 sector)
{
	board->layout = sector ? DATAFLASH_LAYOUT_PAGE : DATAFLASH_LAYOUT_UBI;
	board->ubi_start_sector = sector;
}

/* The ubi area runs to the chip's end, so go back from there until other data fill the pages. */
static u32 find_ubi_area(struct board *board, struct bytes image)
{
	const struct dataflash_geometry *geo = &board->geo;
	u32 end = board->journal ? dataflash_journal_start(geo) : geo->nr_pages;
	u32 sector = dataflash_nr_physical_sectors(geo), evidence = 0, signs;

	while (sector--) {
		u32 first = sector * geo->sector_pages;
		struct dataflash_area area = dataflash_lay_out(geo, DATAFLASH_LAYOUT_UBI, first,
							       first + geo->sector_pages);
		struct partition partition = { .area = &area, .erase_size = area.erase_size };
		struct bit_errors errors = { 0 };
		struct bytes bytes;

		dataflash_end_area_by(&area, end);
		partition.size = area_size(&area);
		bytes = read_partition(board, image, &partition, &errors);
		signs = count_ubi_blocks(&partition, bytes);
		if (errors.uncorrectable > errors.coded + errors.uncoded)
			break;

		if (signs + errors.coded)
			start_ubi_at(board, sector);
		evidence += signs + errors.coded;
	}

	return evidence;
}

/* A record log reads the same in the other layouts, but wears the chip least in this one. */
static bool suits_byte_layout(const struct board *board, const struct region *region)
{
	u32 size = dataflash_lay_out(&board->geo, DATAFLASH_LAYOUT_BYTE, 0,
				     board->geo.nr_pages).erase_size;

	return has_byte_layout(board->part) && !(region->offset % size) && !(region->len % size);
}

/* Count the file systems in the first area that suit its layout. If it has none, a log decides. */
static u32 weigh_first_area(struct board *board, struct bytes image)
{
	struct partition area = whole_area(board, 0);
	struct bytes all = read_partition(board, image, &area, NULL), bytes;
	const struct region *region;
	bool has_log = false;
	u32 count = 0;

	for (region = map_contents(all, area.area); region; region = region->next) {
		bytes = slice(all, region->offset, region->len);
		has_log |= region->content == CONTENT_LOG && suits_byte_layout(board, region);
		if (region->content == CONTENT_JFFS2)
			count += jffs2_layout(board, &area, bytes) >= 0;
		else if (region->content == CONTENT_UBI)
			count += ubi_block_size(bytes, area.area) == area.erase_size;
	}

	if (has_log && !count) {
		board->layout = DATAFLASH_LAYOUT_BYTE;
		lay_out_board(board);
	}
	return count;
}

/**
 * guess_settings() - find the settings that a chip's contents call for
 * @part: the part
 * @page_size: its page size in effect
 * @image: the chip
 * @evidence: set to how many things were found that suit this part and page size
 *
 * Return: a board with those settings, and with no partitions.
 */
struct board *guess_settings(const struct dataflash_part *part, u32 page_size, struct bytes image,
			     u32 *evidence)
{
	struct board *board = new_board(part, page_size);
	struct journal journal = { 0 };

	if (part->rewrite_limit)
		journal = read_journal(&board->geo, image, NULL);
	*evidence = journal.nr_records;
	board->journal = journal.is_own && !journal.ring.foreign_page;
	*evidence += find_ubi_area(board, image);

	/* A probe reads no codes, but has the last word wherever there is a file system. */
	dataflash_fit_layout(contents_of(&board->geo, image), &board->layout,
			     &board->ubi_start_sector);
	lay_out_board(board);
	if (board->layout != DATAFLASH_LAYOUT_UBI)
		*evidence += weigh_first_area(board, image);
	return board;
}

static struct board *weigh_chip(const struct dataflash_part *part, u32 page_size,
				struct bytes image, u32 *evidence)
{
	struct board *board = guess_settings(part, page_size, image, evidence);
	const char *mtdparts = mtdparts_in_dump(board, image);

	if (mtdparts && find_device(board, mtdparts))
		*evidence += NAMED_EVIDENCE;
	return board;
}

/**
 * guess_chip() - find the likeliest chip for a dump
 * @dump: the dump
 * @others: set to a line for each chip that is as likely
 *
 * Return: a board, as from guess_settings().
 */
struct board *guess_chip(const struct dump *dump, const char **others)
{
	const struct dataflash_part *part;
	struct board *board, *best = NULL;
	u32 i, evidence, most = 0, page_size;
	struct bytes image;

	for (i = 0; (part = &dataflash_parts[i / 2])->name; i++) {
		page_size = i % 2 ? dataflash_binary_size(part->page_size) : part->page_size;
		if (!stands_for_its_size(part) || (i % 2 && !part->binary_mtd_name))
			continue;

		image = image_of_size(dump, part->nr_pages * page_size);
		if (!image.len)
			continue;

		board = weigh_chip(part, page_size, image, &evidence);
		if (!best || evidence > most) {
			best = board;
			most = evidence;
			*others = "";
		} else if (evidence == most) {
			*others = text_of("%s\n" INDENT "or %s", *others, chip_name(board));
		}
	}

	if (!best)
		fatal_err("%s has %u bytes, and no chip has that size. It is truncated, or no dump; for a short or padded dump, see 'dataflash-image convert --help'",
			  dump->path, dump->image.len);
	return best;
}
