// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deciding which pages are refreshed before a request.
 *
 * Nothing is refreshed while a sector is young. When it nears the limit, a "sweep"
 * begins: before each write or erase that ages it, a batch of the pages that have not
 * been rewritten since is refreshed. The sweep goes only as fast as it must, so a file
 * system that moves on through the sector rewrites many pages itself, and those are
 * passed over.
 *
 * It does not matter whose the pages are. Only WP and lockdown keep the sweep from them.
 */

#include "upkeep.h"

/* The most operations that the request can cause in an account. */
static u32 dataflash_request_ops(const struct dataflash_upkeep *upkeep,
				 const struct dataflash_account *account)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	const struct dataflash_request *request = &upkeep->request;
	u32 pages = dataflash_overlap(request->first_page, request->end_page, account->first_page,
				      account->first_page + geo->rule_pages);

	/* A write may erase the blocks that it replaces. */
	if (!request->is_erase && pages >= geo->unit_pages[DATAFLASH_UNIT_MEDIUM])
		pages *= 2;
	return pages + dataflash_journal_ops(upkeep, account->first_page);
}

/*
 * If the journal cannot be written, each boot loads the same ages, and would risk the same pages by
 * rewriting them with no copy. So fall back on that only if this boot alone has made them old.
 */
static int dataflash_refresh_somehow(struct dataflash_upkeep *upkeep,
				     const struct dataflash_account *account, u32 *pages, u32 count)
{
	int ret;

	ret = dataflash_can_lift_protection(upkeep->chip, pages[0], pages[0]);
	if (ret)
		return ret;

	if (dataflash_has_journal(upkeep)) {
		ret = dataflash_refresh_safely(upkeep, pages, count);
		if (ret != -EDQUOT || account->ops < dataflash_due_age(upkeep))
			return ret;
	}

	return dataflash_refresh_in_place(upkeep, pages, count);
}

/* Return 0, also if the sector turns out to refuse; -EDQUOT if the journal does; or an error. */
static int dataflash_refresh_batch(struct dataflash_upkeep *upkeep,
				   struct dataflash_account *account,
				   struct dataflash_sector *sector)
{
	u32 pages[DATAFLASH_BATCH], count = 0, page = sector->first_page;
	int ret;

	if (!sector->sweeping) {
		dataflash_forget_rewritten(upkeep, sector);
		sector->sweeping = true;
	}

	for_each_clear_bit_from(page, upkeep->rewritten, sector->end_page) {
		pages[count++] = page;
		if (count == DATAFLASH_BATCH)
			break;
	}

	ret = dataflash_refresh_somehow(upkeep, account, pages, count);
	if (ret == -EDQUOT)
		return ret;

	sector->refused = ret == -EROFS;
	sector->refused_at = account->ops;

	/* A page that fails is no reason to fail the request, which may be about another. */
	return ret == -EROFS || ret == -EHWPOISON ? 0 : ret;
}

/* Return how many batches were refreshed, or an error. */
static int dataflash_sweep_account(struct dataflash_upkeep *upkeep,
				   struct dataflash_account *account)
{
	u32 done = 0, ops = dataflash_request_ops(upkeep, account);
	struct dataflash_sector *sector;
	int ret;

	account->largest = max(account->largest, ops);
	while (ops && done < dataflash_batches_due(upkeep, account, ops)) {
		ret = dataflash_check_bound(upkeep->io);
		if (ret)
			return ret;

		sector = dataflash_oldest_sector(account);
		ret = dataflash_refresh_batch(upkeep, account, sector);
		if (ret == -EDQUOT)
			break;
		if (ret)
			return ret;

		done += !sector->refused;
	}

	return done;
}

/**
 * dataflash_sweep() - do the refreshes that must come before the request
 * @upkeep: the chip's upkeep
 *
 * Pages that cannot be refreshed do not fail the request. The health tells of them.
 *
 * Return: 1 if it has refreshed pages, 0 if not, or an error.
 */
int dataflash_sweep(struct dataflash_upkeep *upkeep)
{
	struct dataflash_account *account;
	bool refreshed = false;
	int ret;

	dataflash_assert_request(upkeep->io);

	for (account = upkeep->accounts; account < upkeep->accounts_end; account++) {
		ret = dataflash_sweep_account(upkeep, account);
		if (ret < 0)
			return ret;

		refreshed |= ret > 0;
	}

	return refreshed;
}
