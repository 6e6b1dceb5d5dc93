// SPDX-License-Identifier: GPL-2.0-only
/*
 * What is wrong with a plan, or would surprise its user.
 */

#include "plan.h"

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
		unit = area.erase_size / area.page_bytes * geo->page_size;
		if (wish > wishes && wish[-1].purpose != PURPOSE_UBIFS &&
		    wish->purpose == PURPOSE_UBIFS)
			unit = geo->sector_pages * geo->page_size;

		/* An environment need not fill its last erase block. */
		size = wish->purpose == PURPOSE_ENV ? 0 : wish->size;
		if (wish->is_fixed && (wish->start % unit || size % area.erase_size))
			fatal_err("%s is misaligned: in the %s layout its offset must be a multiple of 0x%x, and its size of 0x%x. It could start at %s%s%s",
				  wish->label, dataflash_layout_names[area.layout], unit,
				  area.erase_size, nearest_multiples(wish->start, unit, 0),
				  size ? ", with a size of " : "",
				  size ? nearest_multiples(size, area.erase_size, 1) : "");
	}
}

static void check_wish(const struct wish *wish, const struct partition *partition)
{
	if ((wish->purpose == PURPOSE_JFFS2 || wish->purpose == PURPOSE_LOGGER) &&
	    !jffs2_capacity(partition))
		fatal_err("%s is too small for JFFS2: it has %u bytes, and needs %u blocks of %u",
			  wish->label, partition->size, JFFS2_MIN_BLOCKS,
			  jffs2_format_of(partition).block_size);
	if (wish->purpose == PURPOSE_UBIFS && !ubifs_capacity(partition))
		fatal_err("%s is too small for UBIFS: it has %u erase blocks of %u bytes, and needs more than %u, of which CONFIG_MTD_UBI_FASTMAP takes two. Use jffs2",
			  wish->label, partition->size / partition->erase_size,
			  partition->erase_size, UBIFS_MIN_LEBS + ubi_reserved_blocks(partition));
	if (wish->purpose == PURPOSE_ENV && partition->erase_size == partition->area->page_bytes)
		print_warn("the fw_setenv of libubootenv refuses the page layout: use block, or U-Boot's own");
}

/* The first or the last of the true sectors that a partition reaches into. */
static u32 sector_at(const struct board *board, const struct partition *partition, bool last)
{
	return dataflash_page_at(partition->area,
				 partition->offset + last * (partition->size - 1)) /
	       board->geo.rule_pages;
}

static void warn_of_sharing(const struct board *board, const struct wish *wishes, u32 index)
{
	const struct dataflash_geometry *geo = &board->geo;
	u32 i, sector = sector_at(board, &board->partitions[index], true);
	u32 name = sector * geo->rule_pages / geo->sector_pages;
	const char *harm = board->part->rewrite_limit ?
		"writes to one age the other, which dataflash-ctl maintain must then refresh" :
		"neither can be protected alone";

	for (i = index + 1; i < board->nr_partitions; i++)
		if (sector_at(board, &board->partitions[i], false) == sector &&
		    (wishes[index].purpose != PURPOSE_BOOT || wishes[i].purpose != PURPOSE_BOOT))
			print_warn("%s and %s share sector %u, so %s", wishes[index].label,
				   wishes[i].label, name, harm);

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
 * @options: the command line
 */
void check_plan(const struct board *board, const struct wish *wishes, const struct options *options)
{
	bool boots = false, exists = false, has_jffs2 = false;
	u32 i;

	for (i = 0; i < board->nr_partitions; i++) {
		check_wish(&wishes[i], &board->partitions[i]);
		warn_of_sharing(board, wishes, i);
		boots |= wishes[i].purpose <= PURPOSE_ENV;
		exists |= wishes[i].is_fixed;
		has_jffs2 |= wishes[i].purpose == PURPOSE_JFFS2 ||
		wishes[i].purpose == PURPOSE_LOGGER;
	}

	if (boots)
		warn_of_boot_loaders(board->part);
	if (exists && has_jffs2 && !options->layout && board->part->family == DATAFLASH_AT45)
		print_warn("this plan is for the %s layout. To keep a JFFS2 that mtd_dataflash wrote, give --layout page",
			   dataflash_layout_names[board->layout]);
}
