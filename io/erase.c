// SPDX-License-Identifier: GPL-2.0-only
/*
 * Erasing a range of pages.
 */

#include "io.h"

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
 */
static bool dataflash_is_ubi_block(const struct dataflash_io *io,
				   const struct dataflash_erasure *erasure)
{
	const struct dataflash_area *area = erasure->area;

	return dataflash_is_ubi_area(area) && !area->is_nor &&
	       erasure->end - erasure->page == dataflash_block_pages(area) &&
	       !test_bit(erasure->page, io->erased.pages);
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
	if (ret)
		return ret;

	ret = dataflash_erase_unit(io, (enum dataflash_op)unit, *page, pages);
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
 * dataflash_erase_slice() - go on with an erase, in rising order, until it or the slice ends
 * @io: the chip's requests, within the request
 * @erasure: the erase, which has pages left; its flags are cleared
 *
 * Return: 0, with at least one command done, or an error.
 */
int dataflash_erase_slice(struct dataflash_io *io, struct dataflash_erasure *erasure)
{
	u32 cost[DATAFLASH_NR_UNITS], end = erasure->end;
	bool undivided = erasure->undivided;
	int ret;

	dataflash_assert_request(io);

	if (erasure->first_page_alone || dataflash_is_ubi_block(io, erasure))
		end = erasure->page + 1;
	erasure->first_page_alone = false;
	erasure->undivided = false;

	if (dataflash_is_nor(io->chip)) {
		ret = dataflash_spoil_dirents(io, erasure);
		if (ret)
			return ret;
	}

	dataflash_get_costs(io->chip, erasure->area, erasure->page, cost);
	do {
		ret = dataflash_erase_next(io, cost, &erasure->page, end);
		end = erasure->end;
	} while (!ret && erasure->page < end &&
		 (undivided || !dataflash_slice_ends(io, erasure->page)));

	return ret;
}
