// SPDX-License-Identifier: GPL-2.0-only
/*
 * Erasing a range of pages. Those that the driver has erased and not written since are
 * only read, to see that they are still blank, where that is quicker.
 */

#include "io.h"

/* Pages are checked for so long at a time, or one by one, so that others need not wait longer. */
#define DATAFLASH_BLANK_CHECK_US	1000

static void dataflash_get_costs(const struct dataflash_chip *chip, u32 *cost)
{
	u32 unit;

	for (unit = 0; unit < DATAFLASH_NR_UNITS; unit++)
		cost[unit] = chip->part->times->op[unit].typ_us;

	/* A chip erase cannot be checked without reading the protection register. */
	if (!dataflash_has(chip, DATAFLASH_PROTECTION))
		cost[DATAFLASH_UNIT_CHIP] = 0;
}

/* The time to deal with one unit, whose erase takes @erase_us. It is less if it is only read. */
static u32 dataflash_unit_cost(struct dataflash_io *io, u32 page, u32 pages, u32 erase_us)
{
	if (find_next_zero_bit(io->erased.pages, page + pages, page) < page + pages ||
	    !io->observer->may_skip(io->observer, page, pages))
		return erase_us;

	return min_t(u64, (u64)pages * dataflash_page_us(io->chip), erase_us);
}

/* The time to deal with some pages, in the units that @cost allows. */
static u32 dataflash_range_cost(struct dataflash_io *io, const u32 *cost, u32 page, u32 end)
{
	const struct dataflash_geometry *geo = &io->chip->geo;
	enum dataflash_unit unit;
	u32 pages, sum = 0;

	for (; page < end; page += pages) {
		unit = dataflash_choose_unit(geo, cost, page, end);
		pages = dataflash_unit_at(geo, unit, page);
		sum += dataflash_unit_cost(io, page, pages, cost[unit]);
	}

	return sum;
}

/* Choose the unit at @page, and whether to @skip its erase. */
static enum dataflash_unit dataflash_choose_erase(struct dataflash_io *io, u32 page, u32 end,
						  bool *skip)
{
	const struct dataflash_geometry *geo = &io->chip->geo;
	u32 cost[DATAFLASH_NR_UNITS], erase_us;
	enum dataflash_unit unit;

	dataflash_get_costs(io->chip, cost);

	/* A unit that is erased in part may be quicker in smaller ones. */
	do {
		unit = dataflash_choose_unit(geo, cost, page, end);
		end = page + dataflash_unit_at(geo, unit, page);
		erase_us = cost[unit];
		cost[unit] = 0;
		*skip = dataflash_unit_cost(io, page, end - page, erase_us) < erase_us;
	} while (!*skip && unit != DATAFLASH_UNIT_SMALL &&
		 find_next_bit(io->erased.pages, end, page) < end &&
		 dataflash_range_cost(io, cost, page, end) < erase_us);

	return unit;
}

/*
 * Return 1 if so many pages from @first on, which were erased, still read FF; 0 if not; or
 * an error. The request goes on up to @end.
 */
static int dataflash_still_blank(struct dataflash_io *io, u32 first, u32 nr_pages, u32 end)
{
	u32 done, n, most = DATAFLASH_BLANK_CHECK_US / dataflash_page_us(io->chip) ?: 1;
	int ret;

	for (done = 0; done < nr_pages; done += n) {
		n = min(nr_pages - done, most);
		ret = dataflash_yield_to_all(io, first, end) ?:
		      dataflash_count_blank(io->chip, first + done, n);
		if (ret != n)
			return min(ret, 0);
	}

	return 1;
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

/* Deal with one unit of the pages up to @end, which lies before @unit_end. */
static int dataflash_erase_next(struct dataflash_io *io, u32 *page, u32 unit_end, u32 end)
{
	struct dataflash_chip *chip = io->chip;
	enum dataflash_unit unit;
	int ret, blank;
	u32 pages;
	bool skip;

	unit = dataflash_choose_erase(io, *page, unit_end, &skip);
	pages = dataflash_unit_at(&chip->geo, unit, *page);
	if (skip) {
		ret = dataflash_still_blank(io, *page, pages, end);
		if (ret > 0)
			*page += pages;
		else
			bitmap_clear(io->erased.pages, *page, end - *page);
		return min(ret, 0);
	}

	io->erase_end = end;
	ret = dataflash_erase_unit(io, (enum dataflash_op)unit, *page, pages);
	io->erase_end = 0;
	if (!ret) {
		*page += pages;
	} else if (ret == -EHWPOISON) {
		blank = dataflash_count_blank(chip, *page, pages);
		if (blank >= 0 && blank < pages)
			*page += blank;
	}

	return ret;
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
	u32 header_end;
	int ret = 0;

	dataflash_assert_request(io);

	header_end = dataflash_end_of_ubi_header(io, area, *page, end);
	while (!ret && *page < end)
		ret = dataflash_yield_to_all(io, *page, end) ?:
		      dataflash_erase_next(io, page, *page < header_end ? header_end : end, end);

	return ret;
}
