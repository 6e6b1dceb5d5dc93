// SPDX-License-Identifier: GPL-2.0-only
/*
 * Covering a range of pages with the quickest mix of erase commands.
 *
 * Each erase unit is made of whole smaller ones, so the choice for one unit does
 * not depend on its neighbours. The largest is not always the quickest. On a tie
 * the smaller ones win, as reads can be served between them.
 */

#include "format.h"

/**
 * dataflash_unit_at() - measure the erase unit that starts at a page
 * @geo: the chip's geometry
 * @unit: the kind of unit
 * @page: the page
 *
 * Return: the pages in the unit, or 0 if none of that kind starts there.
 */
u32 dataflash_unit_at(const struct dataflash_geometry *geo, enum dataflash_unit unit, u32 page)
{
	u32 pages = unit == DATAFLASH_UNIT_CHIP ? geo->nr_pages : geo->unit_pages[unit];
	u32 sector = dataflash_sector_of(geo, page);

	if (pages)
		return page % pages ? 0 : pages;
	if (page != dataflash_sector_start(geo, sector))
		return 0;
	return dataflash_sector_start(geo, sector + 1) - page;
}

/* The least time in which units of this kind, or smaller ones, cover the pages. */
static u32 dataflash_cover_cost(const struct dataflash_geometry *geo, const u32 *cost,
				enum dataflash_unit unit, u32 page, u32 end)
{
	u32 pages, in_pieces, sum = 0;

	if (unit == DATAFLASH_UNIT_SMALL)
		return (end - page) / geo->unit_pages[unit] * cost[unit];

	for (; page < end; page += pages) {
		pages = dataflash_unit_at(geo, unit, page);
		in_pieces = dataflash_cover_cost(geo, cost, unit - 1, page, page + pages);
		sum += cost[unit] && cost[unit] < in_pieces ? cost[unit] : in_pieces;
	}

	return sum;
}

/**
 * dataflash_choose_unit() - choose the first erase command for a range
 * @geo: the chip's geometry
 * @cost: the time that each kind of unit takes; 0 for a kind that must not be used
 * @page: the first page
 * @end: the page after the last; both ends lie on borders of the smallest unit
 *
 * Return: the kind of unit to erase at @page.
 */
enum dataflash_unit dataflash_choose_unit(const struct dataflash_geometry *geo,
					  const u32 cost[static DATAFLASH_NR_UNITS],
					  u32 page, u32 end)
{
	enum dataflash_unit unit;

	for (unit = DATAFLASH_UNIT_CHIP; unit != DATAFLASH_UNIT_SMALL; unit--) {
		u32 pages = dataflash_unit_at(geo, unit, page);

		if (cost[unit] && pages && pages <= end - page &&
		    cost[unit] < dataflash_cover_cost(geo, cost, unit - 1, page, page + pages))
			break;
	}

	return unit;
}
