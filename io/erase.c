// SPDX-License-Identifier: GPL-2.0-only
/*
 * Erasing a range of pages.
 */

#include "io.h"

/**
 * dataflash_erase_unit() - erase with one command, and check the result
 * @io: the chip's requests, within the request
 * @op: the command
 * @page: its unit's first page
 * @nr_pages: its unit's size
 *
 * Readers of other sectors may suspend it.
 *
 * Return: 0 or an error.
 */
int dataflash_erase_unit(struct dataflash_io *io, enum dataflash_op op, u32 page, u32 nr_pages)
{
	struct dataflash_cmd cmd = { .op = op, .page = page, .nr_pages = nr_pages };

	return io->observer->before(io->observer, op, page, nr_pages) ?:
	       dataflash_change(io, &cmd, DATAFLASH_LET_READERS_IN);
}

/*
 * Give the time of each command that a slice from @page on may use.
 *
 * A reset of the board does not stop an erase, and boot code is read without waiting for
 * ready. A block erase is over by then, but a sector erase takes seconds. So that is only
 * for a request that destroys the boot code anyway, and for the layout that asks for it.
 * After making way for another request, an erase from page 0 also goes on in blocks.
 */
static void dataflash_get_costs(const struct dataflash_chip *chip,
				const struct dataflash_area *area, u32 page, u32 *cost)
{
	u32 unit;

	for (unit = 0; unit < DATAFLASH_NR_UNITS; unit++)
		cost[unit] = chip->part->times->op[unit].typ_us;

	if (page && area->layout != DATAFLASH_LAYOUT_SECTOR)
		cost[DATAFLASH_UNIT_LARGE] = 0;

	/* A chip erase cannot be checked without reading the protection register. */
	if (!dataflash_has(chip, DATAFLASH_PROTECTION))
		cost[DATAFLASH_UNIT_CHIP] = 0;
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
	if (area->layout != DATAFLASH_LAYOUT_UBI || area->is_nor ||
	    (end - page) * area->page_bytes != area->erase_size || test_bit(page, io->erased.pages))
		return 0;

	return page + 1;
}

/* Erase the best unit at @page that lies before @end, and move @page past what is erased. */
static int dataflash_erase_next(struct dataflash_io *io, const u32 *cost, u32 *page, u32 end)
{
	struct dataflash_chip *chip = io->chip;
	enum dataflash_unit unit = dataflash_choose_unit(&chip->geo, cost, *page, end);
	u32 pages = dataflash_unit_at(&chip->geo, unit, *page);
	int ret, blank;

	/* Readers that can suspend the erase need no turn before it. */
	ret = dataflash_may_suspend(chip, *page) ? 0 : dataflash_yield(io);
	ret = ret ?: dataflash_erase_unit(io, (enum dataflash_op)unit, *page, pages);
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
 * dataflash_erase_slice() - erase pages in rising order, until they or the slice end
 * @io: the chip's requests, within the request
 * @area: the area that they lie in
 * @page: the first page; afterwards, the first that may not be erased
 * @end: the page after the last
 *
 * Return: 0, with at least one command done, or an error.
 */
int dataflash_erase_slice(struct dataflash_io *io, const struct dataflash_area *area,
			  u32 *page, u32 end)
{
	u32 cost[DATAFLASH_NR_UNITS], header_end;
	int ret;

	dataflash_assert_request(io);

	dataflash_get_costs(io->chip, area, *page, cost);
	header_end = dataflash_end_of_ubi_header(io, area, *page, end);
	do
		ret = dataflash_erase_next(io, cost, page, *page < header_end ? header_end : end);
	while (!ret && *page < end && !dataflash_slice_ends(io, *page));

	return ret;
}

/**
 * dataflash_erase_all() - erase a few pages in rising order, whoever waits
 * @io: the chip's requests, within the request
 * @area: the area that they lie in
 * @page: the first page; afterwards, the first that may not be erased
 * @end: the page after the last
 *
 * Return: 0 or an error.
 */
int dataflash_erase_all(struct dataflash_io *io, const struct dataflash_area *area,
			u32 *page, u32 end)
{
	int ret = 0;

	while (!ret && *page < end)
		ret = dataflash_erase_slice(io, area, page, end);

	return ret;
}
