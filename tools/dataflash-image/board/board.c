// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip's MTDs and partitions, as the driver and the MTD core make them.
 */

#include "board.h"

/**
 * new_board() - start with a chip that has the default settings
 * @part: the part
 * @page_size: its page size in effect
 *
 * Return: the board, which has no areas until lay_out_board().
 */
struct board *new_board(const struct dataflash_part *part, u32 page_size)
{
	struct board *board = allocate(sizeof(*board));

	board->part = part;
	board->geo = dataflash_part_geometry(part);
	board->geo.page_size = page_size;
	board->bus = UNKNOWN;
	board->chip_select = UNKNOWN;
	board->other_settings = "";
	return board;
}

/**
 * named_board() - the same, from the words of a command line
 * @part: the value of --part
 * @page_size: that of --page-size, or NULL for the size that the part comes with
 *
 * Return: the board.
 */
struct board *named_board(const char *part, const char *page_size)
{
	u32 size;
	const struct dataflash_part *found = parse_part(part, &size);

	if (page_size)
		size = parse_page_size(found, page_size, "--page-size");
	return new_board(found, size);
}

/**
 * read_device() - read the name of an SPI device, such as spi0.1
 * @text: it, and what may follow
 * @bus: set to its bus
 * @chip_select: set to its chip select
 *
 * Return: what follows, or NULL if @text starts with no such name.
 */
const char *read_device(const char *text, int *bus, int *chip_select)
{
	int len = 0;

	return sscanf(text, "spi%5d.%3d%n", bus, chip_select, &len) == 2 && *bus >= 0 &&
	       *chip_select >= 0 ? text + len : NULL;
}

/**
 * set_device() - say where the chip is
 * @board: the board
 * @text: the value of --device, or NULL
 */
void set_device(struct board *board, const char *text)
{
	char *name = trimmed(text ?: ""), *c;

	for (c = name; *c; c++)
		*c = tolower((u8)*c);
	if (text && *(read_device(name, &board->bus, &board->chip_select) ?: "?"))
		fatal_err("--device: \"%s\" is no SPI device: write such as spi0.1", text);
}

/**
 * lay_out_board() - derive the areas from the settings, and drop any partitions
 * @board: the board
 */
void lay_out_board(struct board *board)
{
	const struct dataflash_geometry *geo = &board->geo;
	u32 i, end, nr_sectors = dataflash_nr_physical_sectors(geo);

	if (board->ubi_start_sector && board->layout == DATAFLASH_LAYOUT_UBI)
		fatal_err("the UBI start sector needs a boot area in the page, block or sector layout, or in byte");
	if (board->layout == DATAFLASH_LAYOUT_BYTE && !has_byte_layout(board->part))
		fatal_err("the byte layout needs a byte program command, which the %s lacks: use block",
			  board->part->name);
	if (board->ubi_start_sector >= nr_sectors)
		fatal_err("the UBI start sector %u is out of range: use 1 to %u",
			  board->ubi_start_sector, nr_sectors - 1);

	/* The setting means nothing on a part without the page-rewrite rule. */
	if (!board->part->rewrite_limit)
		board->journal = false;
	end = board->journal ? dataflash_journal_start(geo) : geo->nr_pages;

	board->nr_partitions = 0;
	board->nr_areas = board->ubi_start_sector ? 2 : 1;
	for (i = 0; i < board->nr_areas; i++)
		board->areas[i] = dataflash_lay_out_mtd(geo, board->layout, board->ubi_start_sector,
							i, end);
}

/**
 * gets_journal_unasked() - ask whether the driver would give a blank chip a journal by itself
 * @board: the board, laid out
 *
 * Return: true if its last area is in the ubi or the byte layout, and has the room.
 */
bool gets_journal_unasked(const struct board *board)
{
	struct dataflash_area area = *last_area(board);

	if (!board->part->rewrite_limit)
		return false;

	dataflash_end_area_by(&area, dataflash_journal_start(&board->geo));
	return area.nr_pages &&
	       (area.layout == DATAFLASH_LAYOUT_UBI || area.layout == DATAFLASH_LAYOUT_BYTE);
}

/**
 * chip_name() - describe the chip, for a message
 * @board: the board
 *
 * Return: such as "at45db161e with 528-byte pages".
 */
char *chip_name(const struct board *board)
{
	return text_of("%s with %u-byte pages", board->part->name, board->geo.page_size);
}

/**
 * mtd_name() - give the name of an area's MTD
 * @board: the board
 * @index: the area
 *
 * Return: the name. A bus or chip select that is not known counts as 0.
 */
char *mtd_name(const struct board *board, u32 index)
{
	const struct dataflash_part *part = board->part;

	return text_of("spi%d.%d-%s%s", board->bus == UNKNOWN ? 0 : board->bus,
		       board->chip_select == UNKNOWN ? 0 : board->chip_select,
		       board->geo.page_size == part->page_size ? part->mtd_name :
								 part->binary_mtd_name,
		       index ? "-ubi" : "");
}

/**
 * whole_area() - describe all of an area
 * @board: the board
 * @index: the area
 *
 * Return: the MTD that it is if it has no partitions.
 */
struct partition whole_area(const struct board *board, u32 index)
{
	return (struct partition){
		.label = mtd_name(board, index),
		.area = &board->areas[index],
		.size = area_size(&board->areas[index]),
		.erase_size = board->areas[index].erase_size,
		.whole = true,
		.may_have_bad_blocks = board->bad_blocks && board->journal &&
				       board->areas[index].layout == DATAFLASH_LAYOUT_UBI,
	};
}

/**
 * add_partition() - add a partition, cut to fit as the MTD core would
 * @board: the board
 * @parent: the area or partition that it is a part of
 * @label: its name
 * @offset: where it starts in @parent
 * @size: its bytes, or 0 for the rest of @parent
 *
 * Return: the partition.
 */
struct partition *add_partition(struct board *board, const struct partition *parent,
				const char *label, u64 offset, u64 size)
{
	const struct dataflash_area *area = parent->area;
	struct partition *partition;

	/* One place is kept for a second area that has no partitions. */
	if (board->nr_partitions >= MAX_PARTITIONS - 1)
		fatal_err("there are more than %u partitions", MAX_PARTITIONS - 1);

	if (offset >= parent->size) {
		print_warn("partition %s starts at 0x%llx, beyond the 0x%x bytes of %s", label,
			   (unsigned long long)offset, parent->size, parent->label);
		offset = 0;
		size = 0;
	} else if (!size || size > parent->size - offset) {
		if (size)
			print_warn("partition %s runs past the end of %s, so Linux cuts it to 0x%x bytes",
				   label, parent->label, (u32)(parent->size - offset));
		size = parent->size - offset;
	}

	partition = &board->partitions[board->nr_partitions++];
	*partition = (struct partition){
		.label = label,
		.area = area,
		.offset = parent->offset + offset,
		.size = size,
		.erase_size = area->erase_size,
		.read_only = parent->read_only,
		.may_have_bad_blocks = parent->may_have_bad_blocks,
	};

	/* Only a partition of the whole MTD can have the smaller erase size of sector 0. */
	if (parent->whole && area->head_size && offset + size <= area->head_size)
		partition->erase_size = area->head_erase_size;
	return partition;
}

/**
 * shared_bytes() - measure the overlap of two partitions
 * @a: one
 * @b: the other
 *
 * Return: the bytes that lie in both.
 */
u32 shared_bytes(const struct partition *a, const struct partition *b)
{
	u32 start = a->offset > b->offset ? a->offset : b->offset;
	u32 end = lesser(a->offset + a->size, b->offset + b->size);

	return a->area == b->area && end > start ? end - start : 0;
}

/* An area without partitions has a long name that depends on the bus, so it has others too. */
static bool has_other_name(const struct board *board, u32 index, const char *label)
{
	const struct partition *partition = &board->partitions[index];

	if (!strcasecmp(label, text_of("mtd%u", index)))
		return true;
	if (!partition->whole)
		return !strcasecmp(label, partition->label);

	return board->nr_partitions == 1 ||
	       !strcmp(strchr(label, '-') ?: "", strchr(partition->label, '-')) ||
	       !strcasecmp(label, dataflash_layout_names[partition->area->layout]);
}

/**
 * find_partition() - look a partition up
 * @board: the board
 * @label: its label, or "mtd" and its number
 *
 * Return: the partition, which is not empty.
 */
const struct partition *find_partition(const struct board *board, const char *label)
{
	const struct partition *found = NULL;
	const char *labels = "";
	u32 pass, i;

	for (pass = 0; pass < 2 && !found; pass++)
		for (i = 0; i < board->nr_partitions; i++) {
			if (pass ? !has_other_name(board, i, label) :
				   strcmp(label, board->partitions[i].label))
				continue;
			if (found)
				fatal_err("two partitions are called %s: use mtd%u or mtd%u", label,
					  (u32)(found - board->partitions), i);
			found = &board->partitions[i];
		}

	if (found && !found->size)
		fatal_err("partition %s lies beyond the end of its MTD", found->label);
	if (found)
		return found;

	for (i = 0; i < board->nr_partitions; i++)
		labels = text_of("%s%s%s (mtd%u)", labels, i ? ", " : "",
				 board->partitions[i].label, i);
	fatal_err("there is no partition \"%s\", only %s", label, labels);
}
