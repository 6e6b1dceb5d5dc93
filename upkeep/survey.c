// SPDX-License-Identifier: GPL-2.0-only
/*
 * Looking at what a chip holds, to decide whether it needs a journal and has room for one.
 */

#include "upkeep.h"

/* To see who owns the chip's end, so many pages are looked at, up to the last that is in use. */
#define DATAFLASH_OWNER_PAGES	64

/**
 * dataflash_holds_data() - ask whether some pages are not all blank
 * @upkeep: the chip's upkeep
 * @page: the first of them
 * @end: the page after the last
 *
 * Return: 1 if one holds data, 0 if none does, or an error.
 */
int dataflash_holds_data(struct dataflash_upkeep *upkeep, u32 page, u32 end)
{
	const unsigned long *erased = upkeep->io->erased.pages;
	u32 count, most = 1;
	int ret;

	/* The first page usually tells, so the reads start short. */
	while ((page = find_next_zero_bit(erased, end, page)) < end) {
		ret = dataflash_yield(upkeep->io);
		if (ret)
			return ret;

		count = min_t(u32, find_next_bit(erased, end, page) - page, most);
		ret = dataflash_count_blank(upkeep->chip, page, count);
		if (ret < 0 || ret < count)
			return ret < 0 ? ret : 1;

		page += count;
		most = min(4 * most, dataflash_max_read_pages(upkeep->chip));
	}

	return 0;
}

/* Return an &enum dataflash_look, or an error. */
static int dataflash_look_at_page(struct dataflash_upkeep *upkeep, u32 page)
{
	int ret;

	ret = dataflash_yield(upkeep->io);
	if (ret)
		return ret;

	ret = dataflash_read_array(upkeep->chip, page, 0, DATAFLASH_HEADER_SIZE, upkeep->scratch);
	return ret ? ret : dataflash_look_at(upkeep->scratch);
}

/**
 * dataflash_holds_file_system() - look for JFFS2 and UBI, whose blocks can start at any page
 * @upkeep: the chip's upkeep
 * @page: the first page to look at
 * @end: the page after the last
 *
 * Return: 1 if one of them is there, 0 if not, or an error.
 */
int dataflash_holds_file_system(struct dataflash_upkeep *upkeep, u32 page, u32 end)
{
	int ret = 0;

	while (page < end && ret >= 0 && ret != DATAFLASH_LOOKS_FILE_SYSTEM)
		ret = dataflash_look_at_page(upkeep, page++);

	return ret < 0 ? ret : ret == DATAFLASH_LOOKS_FILE_SYSTEM;
}

/**
 * dataflash_follows_file_system() - ask whether blank pages seem to be part of a JFFS2 or UBI
 * @upkeep: the chip's upkeep
 * @end: the first of them, which starts a block
 *
 * Return: 1 if the last data before them are of one, 0 if not, or an error.
 */
int dataflash_follows_file_system(struct dataflash_upkeep *upkeep, u32 end)
{
	u32 block_pages = upkeep->chip->geo.unit_pages[DATAFLASH_UNIT_MEDIUM], page = end;
	int ret;

	do {
		page -= block_pages;
		ret = dataflash_look_at_page(upkeep, page);
	} while (page && ret == DATAFLASH_LOOKS_BLANK);
	if (ret < 0)
		return ret;

	end = page + block_pages;
	return dataflash_holds_file_system(upkeep, end - min_t(u32, end, DATAFLASH_OWNER_PAGES),
					   end);
}
