// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pages and sectors: where they lie, and what they are called.
 *
 * The driver counts the units of protection from 0, so that an AT45's sectors
 * 0a, 0b, 1, 2 ... are 0, 1, 2, 3 ...
 */

#include <linux/log2.h>

#include "dataflash.h"

/**
 * dataflash_reported_page_size() - read the page size off the last status
 * @df: the chip
 *
 * Return: the size in bytes.
 */
u32 dataflash_reported_page_size(const struct dataflash *df)
{
	u32 native = df->part->page_size;

	return df->status.binary ? rounddown_pow_of_two(native) : native;
}

/**
 * dataflash_nr_sectors() - count a chip's sectors, 0a and 0b as two
 * @df: the chip
 *
 * Return: the count.
 */
u32 dataflash_nr_sectors(const struct dataflash *df)
{
	return dataflash_sector_of(df, df->part->nr_pages);
}

/**
 * dataflash_sector_of() - find a page's sector
 * @df: the chip
 * @page: the page
 *
 * Return: the sector's index.
 */
u32 dataflash_sector_of(const struct dataflash *df, u32 page)
{
	return page / df->part->sector_pages +
	       (df->family->split_sector0 && page >= DATAFLASH_BLOCK_PAGES);
}

/**
 * dataflash_sector_start() - find a sector's first page
 * @df: the chip
 * @sector: the sector's index, or the count of sectors for the chip's end
 *
 * Return: the page.
 */
u32 dataflash_sector_start(const struct dataflash *df, u32 sector)
{
	if (!df->family->split_sector0)
		return sector * df->part->sector_pages;
	if (sector < 2)
		return sector * DATAFLASH_BLOCK_PAGES;
	return (sector - 1) * df->part->sector_pages;
}

/**
 * dataflash_sector_name() - spell a sector as its datasheet does
 * @df: the chip
 * @sector: the sector's index
 * @name: room for the name
 *
 * Return: the name.
 */
const char *dataflash_sector_name(const struct dataflash *df, u32 sector, char name[static 4])
{
	if (df->family->split_sector0 && sector < 2)
		return sector ? "0b" : "0a";

	snprintf(name, 4, "%u", (u8)(sector - df->family->split_sector0));
	return name;
}
