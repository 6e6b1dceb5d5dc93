// SPDX-License-Identifier: GPL-2.0-only
/*
 * What is wrong with a plan, or would surprise its user.
 */

#include "plan.h"

/* In smaller blocks, the collector of a JFFS2 with summaries ends in a BUG(). */
#define SAFE_JFFS2_BLOCK	8192

/**
 * check_places() - end the program unless each fixed partition is made of whole erase blocks
 * @board: the board, with its layout
 * @wishes: the wishes, with those for UBIFS last
 * @count: how many
 */
void check_places(const struct board *board, const struct wish *wishes, u32 count)
{
	const struct dataflash_geometry *geo = &board->geo;
	struct dataflash_area area;
	const struct wish *wish;
	u32 unit, size;

	for (wish = wishes; wish < wishes + count; wish++) {
		area = dataflash_lay_out(geo,
					 wish->purpose == PURPOSE_UBIFS ? DATAFLASH_LAYOUT_UBI :
					 board->layout, 0, geo->nr_pages);
		unit = dataflash_block_pages(&area) * geo->page_size;
		if (wish > wishes && wish[-1].purpose != PURPOSE_UBIFS &&
		    wish->purpose == PURPOSE_UBIFS)
			unit = geo->sector_pages * geo->page_size;
		if (wish->has_own_sectors)
			unit = geo->rule_pages * geo->page_size;

		/* An environment need not fill its last erase block. */
		size = wish->purpose == PURPOSE_ENV ? 0 : wish->size;
		if (wish->is_fixed && (wish->start % unit || size % area.erase_size))
			fatal_err("%s is misaligned: in the %s layout%s its offset must be a multiple of 0x%x, and its size of 0x%x. It could start at %s%s%s",
				  wish->label, dataflash_layout_names[area.layout],
				  wish->has_own_sectors ? " with --slots" : "", unit,
				  area.erase_size, nearest_multiples(wish->start, unit, 0),
				  size ? ", with a size of " : "",
				  size ? nearest_multiples(size, area.erase_size, 1) : "");
	}
}

static void check_wish(const struct wish *wish, const struct partition *partition)
{
	const struct dataflash_area *area = partition->area;
	u32 block_size = jffs2_format_of(partition).block_size;

	if (is_jffs2(wish) && !jffs2_capacity(partition))
		fatal_err("%s is too small for JFFS2: it has %u bytes, and needs %u blocks of %u%s",
			  wish->label, partition->size, JFFS2_MIN_BLOCKS, block_size,
			  area->layout == DATAFLASH_LAYOUT_BLOCK ? "" :
			  ". Those of --layout block are smaller, but need a kernel with the JFFS2 fixes");
	if (is_jffs2(wish) &&
	    (block_size < SAFE_JFFS2_BLOCK || area->layout == DATAFLASH_LAYOUT_BYTE))
		print_warn("%s: in the %s layout, JFFS2 can crash a kernel that lacks the fixes of packaging/prepare-kernel fix-jffs2",
			   wish->label, dataflash_layout_names[area->layout]);
	if (wish->purpose == PURPOSE_UBIFS && !ubifs_capacity(partition))
		fatal_err("%s is too small for UBIFS: it has %u erase blocks of %u bytes, and needs more than %u, of which CONFIG_MTD_UBI_FASTMAP takes two. Use jffs2",
			  wish->label, partition->size / partition->erase_size,
			  partition->erase_size, UBIFS_MIN_LEBS + ubi_reserved_blocks(partition));
}

/* The first or the last of the true sectors that a partition reaches into. */
static u32 sector_at(const struct board *board, const struct partition *partition, bool last)
{
	return dataflash_page_at(partition->area,
				 partition->offset + last * (partition->size - 1)) /
	       board->geo.rule_pages;
}

static bool is_often_written(const struct wish *wish)
{
	return wish->purpose == PURPOSE_ENV || wish->purpose >= PURPOSE_DATA;
}

/* The driver refreshes what a write ages. That is a risk only for what the board boots from. */
static void warn_of_pair(const struct board *board, const struct wish *a, const struct wish *b,
			 u32 sector)
{
	const struct wish *code = a->purpose < b->purpose ? a : b, *other = code == a ? b : a;

	if (board->part->rewrite_limit && code->purpose < PURPOSE_ENV && is_often_written(other))
		print_warn("%s and %s share sector %u, so the driver must rewrite %s now and then, and a power cut meanwhile can keep the board from booting%s",
			   a->label, b->label, sector, code->label,
			   other->purpose == PURPOSE_ENV ?
			   ". It cannot count the boot loader's own saves" : "");
	else if (code->purpose == PURPOSE_BOOT && other->purpose != PURPOSE_BOOT)
		print_warn("%s and %s share sector %u, so neither can be protected alone", a->label,
			   b->label, sector);
}

static void warn_of_sharing(const struct board *board, const struct wish *wishes, u32 index)
{
	const struct dataflash_geometry *geo = &board->geo;
	u32 i, sector = sector_at(board, &board->partitions[index], true);
	u32 name = sector * geo->rule_pages / geo->sector_pages;

	for (i = index + 1; i < board->nr_partitions; i++)
		if (sector_at(board, &board->partitions[i], false) == sector)
			warn_of_pair(board, &wishes[index], &wishes[i], name);

	if (board->journal && wishes[index].purpose <= PURPOSE_ENV &&
	    sector == dataflash_journal_start(geo) / geo->rule_pages)
		print_warn("%s shares sector %u with the journal, whose writes age it",
			   wishes[index].label, name);
}

static void warn_of_boot_loaders(const struct dataflash_part *part)
{
	if (part->family != DATAFLASH_AT45)
		print_warn("U-Boot does not know the %s, and cannot load from it until it is added to its table of SPI NOR parts",
			   part->name);
	if (!strcmp(part->name, "at45db641e"))
		print_warn("at91bootstrap, and U-Boot before v2022.07, take the at45db641e for an at45db642d, and cannot load from it");
}

/**
 * check_plan() - end the program if a partition cannot serve, and warn of lesser things
 * @board: the board, with its partitions
 * @wishes: what each is for
 */
void check_plan(const struct board *board, const struct wish *wishes)
{
	bool boots = false;

	for (u32 i = 0; i < board->nr_partitions; i++) {
		check_wish(&wishes[i], &board->partitions[i]);
		warn_of_sharing(board, wishes, i);
		boots |= wishes[i].purpose <= PURPOSE_ENV && wishes[i].purpose != PURPOSE_BITSTREAM;
	}

	if (board->no_journal)
		print_warn("a device tree cannot forbid the journal: put dataflash.journal=0 on the command line");
	if (boots)
		warn_of_boot_loaders(board->part);
}
