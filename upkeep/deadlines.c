// SPDX-License-Identifier: GPL-2.0-only
/*
 * Working out when an account's sweep must begin, and how fast it must go. See sweep.c.
 */

#include "upkeep.h"

/* However small the requests are, a sweep leaves room for this many operations per batch. */
#define DATAFLASH_MIN_PACE	6

/* The pace of a sweep that cannot wait: one batch for a request that replaces a block. */
#define DATAFLASH_URGENT_PACE	16

/* Refreshes add under 7% to the work while a sector sees this many operations per page. */
#define DATAFLASH_CHEAP_PERIOD	38

/* The age by which a sweep is meant to end. */
static u32 dataflash_deadline(const struct dataflash_upkeep *upkeep)
{
	return upkeep->limit - dataflash_margin(upkeep);
}

/**
 * dataflash_oldest_sector() - find the sector that an account's next batch is for
 * @account: the account
 *
 * Return: the sector, or NULL if the chip has lately refused to rewrite each of them.
 */
struct dataflash_sector *dataflash_oldest_sector(const struct dataflash_account *account)
{
	struct dataflash_sector *sector, *oldest = NULL;

	for (sector = account->sectors; sector < account->end; sector++)
		if (!dataflash_is_put_off(account, sector) &&
		    (!oldest || sector->age > oldest->age))
			oldest = sector;

	return oldest;
}

/**
 * struct dataflash_backlog - what is left of an account's present or next sweep
 * @age: that of the oldest page
 * @nr_batches: the batches that it takes
 * @ops: the operations that those cause in the account
 * @replaced: the request in hand is for all of its pages
 */
struct dataflash_backlog {
	u32 age;
	u32 nr_batches;
	u32 ops;
	bool replaced;
};

/* The sectors of an account age together, so those that are nearly as old join the sweep. */
static struct dataflash_backlog dataflash_backlog_of(const struct dataflash_upkeep *upkeep,
						     const struct dataflash_account *account)
{
	const struct dataflash_sector *sector, *oldest = dataflash_oldest_sector(account);
	const struct dataflash_request *request = &upkeep->request;
	struct dataflash_backlog backlog = { .replaced = true };
	u32 first_old;

	if (!oldest)
		return backlog;

	backlog.age = oldest->age;
	for (sector = account->sectors; sector < account->end; sector++) {
		if (dataflash_is_put_off(account, sector) || sector->age < oldest->age / 2)
			continue;

		first_old = dataflash_first_old_page(upkeep, sector);
		backlog.replaced &= request->first_page <= first_old &&
				    sector->end_page <= request->end_page;
		if (!sector->sweeping)
			first_old = sector->first_page;
		backlog.nr_batches += DIV_ROUND_UP(sector->end_page - first_old, DATAFLASH_BATCH);
	}

	backlog.ops = backlog.nr_batches *
		      (DATAFLASH_BATCH + dataflash_journal_ops(upkeep, account->first_page));
	return backlog;
}

/**
 * dataflash_time_to_spare() - count the operations that an account can bear before its sweep
 * @upkeep: the chip's upkeep
 * @account: the account
 *
 * Return: the count.
 */
u32 dataflash_time_to_spare(const struct dataflash_upkeep *upkeep,
			    const struct dataflash_account *account)
{
	struct dataflash_backlog backlog = dataflash_backlog_of(upkeep, account);
	u32 deadline = dataflash_deadline(upkeep);

	return deadline - min(deadline, backlog.age + backlog.ops);
}

/**
 * dataflash_guess_ages() - choose the ages of a chip that was used with no journal
 * @upkeep: the upkeep of a chip that now has one of its own
 *
 * Its pages may be at the limit. So they get the age at which each write beside them refreshes
 * a batch. The boot code in the first account is not put at risk before that has seen real use.
 */
void dataflash_guess_ages(struct dataflash_upkeep *upkeep)
{
	struct dataflash_account *account;
	u32 lead, spare;

	dataflash_raise_ages(upkeep, dataflash_due_age(upkeep));
	for (account = upkeep->accounts + 1; account < upkeep->accounts_end; account++) {
		lead = dataflash_backlog_of(upkeep, account).nr_batches * DATAFLASH_URGENT_PACE;
		spare = dataflash_time_to_spare(upkeep, account);
		dataflash_add_age(account, spare - min(spare, lead));
	}

	upkeep->journal.outdated = true;
}

/*
 * Requests may suddenly become larger than any so far. So a sweep starts early, by
 * up to a sixth of the limit, where that does not make it too frequent.
 */
static u32 dataflash_least_pace(const struct dataflash_upkeep *upkeep)
{
	u32 pages = upkeep->chip->geo.rule_pages, deadline = dataflash_deadline(upkeep);
	u32 spare = deadline - min(deadline, DATAFLASH_CHEAP_PERIOD * pages);

	return max_t(u32, min(spare, upkeep->limit / 6) / DIV_ROUND_UP(pages, DATAFLASH_BATCH),
		     DATAFLASH_MIN_PACE);
}

/*
 * How long before its deadline a sweep must begin, if each request is to wait for just one
 * batch. The requests are taken to be like this one, and to count double, as they may after
 * a power cut. One of them may be as large as any so far.
 *
 * Where a cut in a refresh can do harm, rare sweeps matter more than short waits. That is so
 * in the first account, which holds the boot code, and everywhere without a journal.
 */
static u32 dataflash_lead(const struct dataflash_upkeep *upkeep,
			  const struct dataflash_account *account,
			  const struct dataflash_backlog *backlog, u32 ops)
{
	u32 lead = backlog->nr_batches * max(2 * ops, dataflash_least_pace(upkeep)) +
		   account->largest;

	if (!account->first_page || !dataflash_has_journal(upkeep))
		lead = min(lead, upkeep->limit / 16);

	/* A sweep that began earlier than half way would leave the pages too old at its end. */
	return min(backlog->ops + lead, dataflash_deadline(upkeep) / 2);
}

/**
 * dataflash_batches_due() - work out how many batches must come before the request
 * @upkeep: the chip's upkeep
 * @account: an account that the request ages
 * @ops: the most operations that it can cause there
 *
 * Return: the count; U32_MAX if a page could pass the limit unless the sweep is finished.
 */
u32 dataflash_batches_due(const struct dataflash_upkeep *upkeep,
			  const struct dataflash_account *account, u32 ops)
{
	struct dataflash_backlog backlog = dataflash_backlog_of(upkeep, account);
	u32 most = upkeep->limit - dataflash_margin(upkeep) / 2;
	u32 room = most - min(most, backlog.age + backlog.ops);

	if (!backlog.nr_batches)
		return 0;

	/*
	 * An erase of all the old pages waits only if it would itself take them past the limit.
	 * If they are past it already, a refresh would save nothing.
	 */
	if (backlog.replaced && upkeep->request.is_erase)
		return backlog.age <= upkeep->limit && backlog.age + ops > upkeep->limit ?
		       U32_MAX : 0;

	if (ops > room)
		return U32_MAX;
	if (backlog.replaced || backlog.age + dataflash_lead(upkeep, account, &backlog, ops) <=
				dataflash_deadline(upkeep))
		return 0;

	/* Share the batches among as many such requests as there is room for. */
	return max(backlog.nr_batches * ops / room, 1U);
}
