// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ages of pages.
 *
 * An age for every page would fit neither into a small board's memory nor into a
 * journal record. So a sector has one age, which none of its pages exceeds, and
 * each page has a bit that is set when the page is rewritten. Once all the bits
 * are set, no page can be older than the time since the first of them was. That
 * becomes the sector's age, and the bits are cleared.
 *
 * Only an erase rewrites a page. A plain program leaves the cells that hold a 1 as they are.
 */

#include "upkeep.h"

/**
 * dataflash_add_age() - make all pages of an account older
 * @account: the account
 * @ops: by how many operations
 */
void dataflash_add_age(struct dataflash_account *account, u32 ops)
{
	struct dataflash_sector *sector;

	for (sector = account->sectors; sector < account->end; sector++)
		sector->age = min_t(u32, sector->age + ops, S32_MAX);
}

/**
 * dataflash_raise_ages() - make all pages count as at least so old
 * @upkeep: the chip's upkeep
 * @age: how old
 */
void dataflash_raise_ages(struct dataflash_upkeep *upkeep, u32 age)
{
	struct dataflash_account *account;
	struct dataflash_sector *sector;

	for (account = upkeep->accounts; account < upkeep->accounts_end; account++)
		for (sector = account->sectors; sector < account->end; sector++)
			sector->age = max(sector->age, age);
}

/**
 * dataflash_forget_rewritten() - count only the rewrites from now on
 * @upkeep: the chip's upkeep
 * @sector: the sector
 */
void dataflash_forget_rewritten(struct dataflash_upkeep *upkeep, struct dataflash_sector *sector)
{
	lockdep_assert_held(&upkeep->io->request_lock);

	bitmap_clear(upkeep->rewritten, sector->first_page, sector->end_page - sector->first_page);
	sector->sweeping = false;
}

/**
 * dataflash_note_rewritten() - note that pages are young again
 * @upkeep: the chip's upkeep
 * @first_page: the first of them
 * @end_page: the page after the last, in the same account
 */
void dataflash_note_rewritten(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page)
{
	const struct dataflash_account *account = dataflash_account_of(upkeep, first_page);
	struct dataflash_sector *sector;
	u32 first, end, count;

	lockdep_assert_held(&upkeep->io->request_lock);

	for (sector = account->sectors; sector < account->end; sector++) {
		first = sector->first_page;
		end = sector->end_page;
		count = dataflash_overlap(first_page, end_page, first, end);
		if (!count)
			continue;

		/* Earlier rewrites do not matter if this one covers the whole sector. */
		if (count == end - first || find_next_bit(upkeep->rewritten, end, first) == end)
			sector->rewritten_since = sector->age;
		bitmap_set(upkeep->rewritten, max(first, first_page), count);

		if (dataflash_first_old_page(upkeep, sector) == end) {
			sector->age -= sector->rewritten_since;
			dataflash_forget_rewritten(upkeep, sector);
		}
	}
}

/**
 * dataflash_end_sectors_at() - say where the pages end that the sectors' ages are for
 * @upkeep: the chip's upkeep
 * @end_page: the journal's first page, or the chip's end if it has none
 *
 * The journal's own pages need no age, since it rewrites them in turn.
 */
void dataflash_end_sectors_at(struct dataflash_upkeep *upkeep, u32 end_page)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_sector *sector = upkeep->sectors;
	struct dataflash_account *account;
	u32 i, end;

	upkeep->journal.first_page = end_page;
	for (i = 0; i < dataflash_nr_sectors(geo); i++, sector++) {
		sector->first_page = dataflash_sector_start(geo, i);
		end = clamp(end_page, sector->first_page, dataflash_sector_start(geo, i + 1));
		if (end != sector->end_page && sector->end_page)
			dataflash_forget_rewritten(upkeep, sector);
		sector->end_page = end;

		account = dataflash_account_of(upkeep, sector->first_page);
		if (!(sector->first_page % geo->rule_pages)) {
			account->first_page = sector->first_page;
			account->used_page = sector->first_page;
			account->used_end = sector->first_page + geo->rule_pages;
			account->sectors = sector;
			account->end = sector;
		}
		if (end > sector->first_page)
			account->end++;
		else
			sector->age = 0;
	}
}
