// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pages and sectors: where they lie, and what they are called.
 */

#include "format.h"

/**
 * dataflash_binary_size() - give the power of two that goes with a page size
 * @page_size: a native size such as 528, or a binary one
 *
 * Return: the binary size, such as 512.
 */
u32 dataflash_binary_size(u32 page_size)
{
	return rounddown_pow_of_two(page_size);
}

/**
 * dataflash_nr_physical_sectors() - count a chip's sectors, 0a and 0b as one
 * @geo: the chip's geometry
 *
 * Return: the count.
 */
u32 dataflash_nr_physical_sectors(const struct dataflash_geometry *geo)
{
	return geo->nr_pages / geo->sector_pages;
}

/**
 * dataflash_nr_sectors() - count a chip's sectors, 0a and 0b as two
 * @geo: the chip's geometry
 *
 * Return: the count.
 */
u32 dataflash_nr_sectors(const struct dataflash_geometry *geo)
{
	return dataflash_sector_of(geo, geo->nr_pages);
}

/**
 * dataflash_sector_of() - find a page's sector
 * @geo: the chip's geometry
 * @page: the page
 *
 * Return: the sector's index.
 */
u32 dataflash_sector_of(const struct dataflash_geometry *geo, u32 page)
{
	return page / geo->sector_pages + (geo->sector_0a_pages && page >= geo->sector_0a_pages);
}

/**
 * dataflash_sector_start() - find a sector's first page
 * @geo: the chip's geometry
 * @sector: the sector's index, or the count of sectors for the chip's end
 *
 * Return: the page.
 */
u32 dataflash_sector_start(const struct dataflash_geometry *geo, u32 sector)
{
	if (!geo->sector_0a_pages)
		return sector * geo->sector_pages;
	if (sector < 2)
		return sector * geo->sector_0a_pages;
	return (sector - 1) * geo->sector_pages;
}

/**
 * dataflash_sector_name() - spell a sector as its datasheet does
 * @geo: the chip's geometry
 * @sector: the sector's index
 *
 * Return: the name.
 */
struct dataflash_name dataflash_sector_name(const struct dataflash_geometry *geo, u32 sector)
{
	struct dataflash_name name;

	if (geo->sector_0a_pages && sector < 2)
		snprintf(name.text, sizeof(name.text), "0%c", sector ? 'b' : 'a');
	else
		snprintf(name.text, sizeof(name.text), "%u", sector - !!geo->sector_0a_pages);
	return name;
}
