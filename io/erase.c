// SPDX-License-Identifier: GPL-2.0-only
/*
 * Erasing a range of pages.
 */

#include "io.h"

static enum dataflash_unit dataflash_choose_erase(const struct dataflash_chip *chip,
						  u32 page, u32 end)
{
	u32 unit, cost[DATAFLASH_NR_UNITS];

	for (unit = 0; unit < DATAFLASH_NR_UNITS; unit++)
		cost[unit] = chip->part->times->op[unit].typ_us;

	/* A chip erase cannot be checked without reading the protection register. */
	if (!dataflash_has(chip, DATAFLASH_PROTECTION))
		cost[DATAFLASH_UNIT_CHIP] = 0;

	return dataflash_choose_unit(&chip->geo, cost, page, end);
}

/**
 * dataflash_erase_unit() - erase with one command, and check the result
 * @io: the chip's requests, within the request
 * @op: the command
 * @page: its unit's first page
 * @nr_pages: its unit's size
 *
 * Return: 0 or an error.
 */
int dataflash_erase_unit(struct dataflash_io *io, enum dataflash_op op, u32 page, u32 nr_pages)
{
	struct dataflash_cmd cmd = { .op = op, .page = page, .nr_pages = nr_pages };

	return io->observer->before(io->observer, op, page, nr_pages) ?:
	       dataflash_change(io, &cmd, false);
}

/*
 * UBI expects an interrupted erase to destroy an erase block's first page, which
 * holds its header, before any other page, and to leave it blank from then on. A
 * block erase promises neither, so the first block is erased page by page. This
 * is needed only for a single erase block, which is all that UBI ever erases, and
 * not on plain NOR, where UBI clears the header itself.
 *
 * Return the page before which only the smallest unit may be used.
 */
static u32 dataflash_end_of_ubi_header(const struct dataflash_io *io,
				       const struct dataflash_area *area, u32 page, u32 end)
{
	if (area->layout != DATAFLASH_LAYOUT_UBI || area->write_size == 1 ||
	    (end - page) * area->page_bytes != area->erase_size || test_bit(page, io->erased.pages))
		return 0;

	return page + 1;
}

/**
 * dataflash_erase_area() - erase whole erase blocks of an area, in rising order
 * @io: the chip's requests, within the request
 * @area: the area
 * @page: the first page; after an error, the first that may not be erased
 * @end: the page after the last
 *
 * Return: 0 or an error.
 */
int dataflash_erase_area(struct dataflash_io *io, const struct dataflash_area *area,
			 u32 *page, u32 end)
{
	struct dataflash_chip *chip = io->chip;
	int ret = 0, blank;
	u32 header_end;

	dataflash_assert_request(io);

	header_end = dataflash_end_of_ubi_header(io, area, *page, end);
	while (!ret && *page < end) {
		enum dataflash_unit unit = *page < header_end ? DATAFLASH_UNIT_SMALL :
					   dataflash_choose_erase(chip, *page, end);
		u32 pages = dataflash_unit_at(&chip->geo, unit, *page);

		ret = dataflash_yield(io) ?:
		      dataflash_erase_unit(io, (enum dataflash_op)unit, *page, pages);
		if (!ret) {
			*page += pages;
		} else if (ret == -EHWPOISON) {
			blank = dataflash_count_blank(chip, *page, pages);
			if (blank >= 0 && blank < pages)
				*page += blank;
		}
	}

	return ret;
}
