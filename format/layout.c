// SPDX-License-Identifier: GPL-2.0-only
/*
 * The layouts: what geometry an MTD shows, and where its bytes lie.
 *
 * Neither may ever change. Boards depend on the geometry, and the data on their
 * chips are found by the placement.
 */

#include "format.h"

/* UBIFS needs 15 KiB in an erase block after UBI's two header pages. */
#define DATAFLASH_UBI_ERASE_SIZE	16384
#define DATAFLASH_UBI_ERASE_PAGES	32

/*
 * With binary pages. A logger on JFFS2 wears the chip least with this size: smaller blocks waste
 * more at their ends, and larger ones have more that must be copied before they are erased.
 */
#define DATAFLASH_BYTE_ERASE_SIZE	8192

const char *const dataflash_layout_names[] = {
	[DATAFLASH_LAYOUT_PAGE] = "page",
	[DATAFLASH_LAYOUT_BLOCK] = "block",
	[DATAFLASH_LAYOUT_SECTOR] = "sector",
	[DATAFLASH_LAYOUT_UBI] = "ubi",
	[DATAFLASH_LAYOUT_BYTE] = "byte",
	NULL
};

/* A chip that cannot erase a single page is plain NOR flash. */
static void dataflash_lay_out_nor(struct dataflash_area *area, const struct dataflash_geometry *geo)
{
	u32 pages = geo->unit_pages[DATAFLASH_UNIT_SMALL];

	if (area->layout == DATAFLASH_LAYOUT_SECTOR)
		pages = geo->sector_pages;
	else if (area->layout == DATAFLASH_LAYOUT_UBI)
		pages = geo->unit_pages[DATAFLASH_UNIT_MEDIUM];

	area->is_nor = true;
	area->write_size = 1;
	area->erase_size = pages * area->page_bytes;
}

static void dataflash_lay_out_pages(struct dataflash_area *area,
				    const struct dataflash_geometry *geo)
{
	u32 block_size = geo->unit_pages[DATAFLASH_UNIT_MEDIUM] * geo->page_size;

	switch (area->layout) {
	case DATAFLASH_LAYOUT_PAGE:
		area->erase_size = geo->page_size;
		break;
	case DATAFLASH_LAYOUT_BLOCK:
		area->erase_size = block_size;
		break;
	case DATAFLASH_LAYOUT_BYTE:
		area->erase_size = DATAFLASH_BYTE_ERASE_SIZE /
				   dataflash_binary_size(geo->page_size) * geo->page_size;
		break;
	case DATAFLASH_LAYOUT_SECTOR:
		/* Sector 0 is erased by block, so that partitions on 0a and 0b are writable. */
		area->erase_size = block_size;
		if (area->nr_pages > geo->sector_pages) {
			area->erase_size = geo->sector_pages * geo->page_size;
			area->head_size = area->erase_size;
			area->head_erase_size = block_size;
		}
		break;
	case DATAFLASH_LAYOUT_UBI:
		area->page_bytes = dataflash_binary_size(geo->page_size);
		area->has_spare = area->page_bytes < geo->page_size;
		area->erase_size = DATAFLASH_UBI_ERASE_PAGES * area->page_bytes;
		if (area->erase_size < DATAFLASH_UBI_ERASE_SIZE)
			area->erase_size = DATAFLASH_UBI_ERASE_SIZE;
		break;
	}

	area->write_size = area->layout == DATAFLASH_LAYOUT_BYTE ? 1 : area->page_bytes;

	/*
	 * An interrupted erase can leave a page that reads FF and is not erased.
	 * JFFS2 and UBI find such blocks by their missing cleanmarkers and headers,
	 * and erase them again. In the page layout JFFS2 writes no cleanmarkers.
	 */
	area->trust_blank = area->layout != DATAFLASH_LAYOUT_PAGE;
}

/**
 * dataflash_lay_out() - describe a range of pages in a layout
 * @geo: the chip's geometry
 * @layout: the layout
 * @first_page: the first page, which starts a sector
 * @end_page: the page after the last, which does too
 *
 * Return: the area.
 */
struct dataflash_area dataflash_lay_out(const struct dataflash_geometry *geo,
					enum dataflash_layout layout, u32 first_page, u32 end_page)
{
	struct dataflash_area area = {
		.layout = layout,
		.first_page = first_page,
		.nr_pages = end_page - first_page,
		.page_bytes = geo->page_size,
	};

	if (geo->unit_pages[DATAFLASH_UNIT_SMALL] == 1)
		dataflash_lay_out_pages(&area, geo);
	else
		dataflash_lay_out_nor(&area, geo);
	return area;
}

/**
 * dataflash_end_area_by() - take whole erase blocks off an area's end, to make room
 * @area: the area, which may be left with no pages
 * @end_page: the first page that it must not hold
 */
void dataflash_end_area_by(struct dataflash_area *area, u32 end_page)
{
	u32 pages = end_page > area->first_page ? end_page - area->first_page : 0;

	if (pages < area->nr_pages)
		area->nr_pages = pages - pages % dataflash_block_pages(area);
}

/**
 * dataflash_lay_out_mtd() - describe one of a chip's MTDs
 * @geo: the chip's geometry
 * @layout: the layout of the first MTD
 * @ubi_start_sector: the physical sector at which a second one starts, in the ubi layout; or 0
 * @index: 0 for the first MTD, 1 for the second
 * @end_page: the first page that no MTD may hold
 *
 * Return: its area, which may be left with no pages.
 */
struct dataflash_area dataflash_lay_out_mtd(const struct dataflash_geometry *geo,
					    enum dataflash_layout layout, u32 ubi_start_sector,
					    u32 index, u32 end_page)
{
	u32 split = ubi_start_sector * geo->sector_pages;
	struct dataflash_area area;

	if (index)
		area = dataflash_lay_out(geo, DATAFLASH_LAYOUT_UBI, split, geo->nr_pages);
	else
		area = dataflash_lay_out(geo, layout, 0, split ?: geo->nr_pages);

	dataflash_end_area_by(&area, end_page);
	return area;
}

/**
 * dataflash_erase_aligned() - ask whether an erase may start or end somewhere
 * @area: the area
 * @offset: the place in it
 *
 * Return: true if it is the border of an erase block.
 */
bool dataflash_erase_aligned(const struct dataflash_area *area, u32 offset)
{
	return !(offset % (offset < area->head_size ? area->head_erase_size : area->erase_size));
}
