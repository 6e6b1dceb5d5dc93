// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ages of pages.
 *
 * An age for every page would fit neither into a small board's memory nor into a
 * journal record. So an extent has one age, which none of its pages exceeds, and
 * each page has a bit that is set when the page is rewritten. Once all the bits
 * are set, no page can be older than the time since the first of them was. That
 * becomes the extent's age, and the bits are cleared.
 *
 * Only an erase rewrites a page. A plain program leaves the cells that hold a 1 as they are.
 */

#include "upkeep.h"

/**
 * dataflash_add_age() - make all pages of a physical sector older
 * @account: the sector
 * @ops: by how many operations
 */
void dataflash_add_age(struct dataflash_account *account, u32 ops)
{
	struct dataflash_extent *extent;

	for (extent = account->extents; extent < account->end; extent++)
		if (extent->use != DATAFLASH_USE_JOURNAL)
			extent->age = min_t(u32, extent->age + ops, S32_MAX);
}

/**
 * dataflash_forget_rewritten() - count only the rewrites from now on
 * @upkeep: the chip's upkeep
 * @extent: the extent
 */
void dataflash_forget_rewritten(struct dataflash_upkeep *upkeep, struct dataflash_extent *extent)
{
	lockdep_assert_held(&upkeep->io->request_lock);

	bitmap_clear(upkeep->rewritten, extent->first_page, extent->end_page - extent->first_page);
	extent->nr_rewritten = 0;
	extent->sweeping = false;
}

/**
 * dataflash_note_rewritten() - note that pages are young again
 * @upkeep: the chip's upkeep
 * @first_page: the first of them
 * @end_page: the page after the last, in the same physical sector
 */
void dataflash_note_rewritten(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page)
{
	const struct dataflash_account *account = dataflash_account_of(upkeep, first_page);
	struct dataflash_extent *extent;
	u32 page, end;

	lockdep_assert_held(&upkeep->io->request_lock);

	for (extent = account->extents; extent < account->end; extent++) {
		page = max(first_page, extent->first_page);
		end = min(end_page, extent->end_page);
		if (page >= end)
			continue;

		/* Earlier rewrites do not matter if this one covers the whole extent. */
		if (!extent->nr_rewritten || end - page == extent->end_page - extent->first_page)
			extent->rewritten_since = extent->age;
		for (; page < end; page++)
			extent->nr_rewritten += !__test_and_set_bit(page, upkeep->rewritten);

		if (extent->nr_rewritten == extent->end_page - extent->first_page) {
			extent->age -= extent->rewritten_since;
			dataflash_forget_rewritten(upkeep, extent);
		}
	}
}
