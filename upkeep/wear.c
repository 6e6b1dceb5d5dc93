// SPDX-License-Identifier: GPL-2.0-only
/*
 * The erase cycles of each sector's most worn page, and the failures of worn cells.
 *
 * A count for every page would take too much memory. So a sector has one count,
 * and each page has a "lag" of four bits, which says by how many cycles at least
 * it is behind that. The count rises when a page with no lag is erased. It can
 * only be too high: a lag stops at 15, and starts from 0 at each probe.
 */

#include "upkeep.h"

#define DATAFLASH_MAX_LAG	0xf

/* A rate of wear is known after so many cycles and seconds. */
#define DATAFLASH_RATE_CYCLES	16
#define DATAFLASH_RATE_SECONDS	60

static u32 dataflash_lag(const struct dataflash_upkeep *upkeep, u32 page)
{
	return upkeep->cycle_lag[page / 2] >> page % 2 * 4 & DATAFLASH_MAX_LAG;
}

static void dataflash_add_lag(struct dataflash_upkeep *upkeep, u32 page, int change)
{
	upkeep->cycle_lag[page / 2] += change * (1 << page % 2 * 4);
}

/**
 * dataflash_note_less_worn() - note that pages are one cycle further behind
 * @upkeep: the chip's upkeep
 * @first_page: the first of them
 * @end_page: the page after the last
 */
void dataflash_note_less_worn(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page)
{
	u32 page;

	for (page = first_page; page < end_page; page++)
		if (dataflash_lag(upkeep, page) < DATAFLASH_MAX_LAG)
			dataflash_add_lag(upkeep, page, 1);
}

/**
 * dataflash_set_cycles() - set an account's count
 * @upkeep: the chip's upkeep
 * @account: the account
 * @cycles: the count
 */
void dataflash_set_cycles(struct dataflash_upkeep *upkeep, struct dataflash_account *account,
			  u32 cycles)
{
	lockdep_assert_held(&upkeep->io->request_lock);

	account->cycles = cycles;
	WRITE_ONCE(upkeep->max_cycles, max(upkeep->max_cycles, cycles));
}

/**
 * dataflash_has_most_worn() - ask whether an erase would raise its account's count
 * @upkeep: the chip's upkeep
 * @first_page: its first page
 * @end_page: the page after its last
 *
 * Return: true if one of those pages has no lag.
 */
bool dataflash_has_most_worn(const struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page)
{
	for (; first_page < end_page; first_page++)
		if (!dataflash_lag(upkeep, first_page))
			return true;

	return false;
}

/**
 * dataflash_count_erase() - count one erase cycle of some pages
 * @upkeep: the chip's upkeep
 * @first_page: the first of them
 * @end_page: the page after the last, in the same account
 */
void dataflash_count_erase(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page)
{
	struct dataflash_account *account = dataflash_account_of(upkeep, first_page);
	u32 page, first = account->first_page;

	if (dataflash_has_most_worn(upkeep, first_page, end_page)) {
		dataflash_set_cycles(upkeep, account, account->cycles + 1);
		dataflash_note_less_worn(upkeep, first, first_page);
		dataflash_note_less_worn(upkeep, end_page, first + upkeep->chip->geo.rule_pages);
		return;
	}

	for (page = first_page; page < end_page; page++)
		dataflash_add_lag(upkeep, page, -1);
}

/**
 * dataflash_hours_left() - work out when the first page will have had its rated cycles
 * @upkeep: the chip's upkeep, with &dataflash_io.request_lock held
 *
 * Return: the hours until then, at the rate since probe; or -1 if that rate is not known yet,
 * or no journal has the cycles of earlier boots.
 */
s64 dataflash_hours_left(struct dataflash_upkeep *upkeep)
{
	u64 hours, least = U64_MAX, seconds = ktime_get_boottime_seconds() - upkeep->probe_time;
	u32 used, left, endurance = upkeep->chip->part->endurance;
	struct dataflash_account *account;

	if (!dataflash_has_journal(upkeep) || seconds < DATAFLASH_RATE_SECONDS)
		return -1;

	for (account = upkeep->accounts; account < upkeep->accounts_end; account++) {
		used = account->cycles - account->cycles_at_probe;
		if (used < DATAFLASH_RATE_CYCLES)
			continue;

		left = endurance - min(endurance, account->cycles);
		hours = div_u64(div_u64(left * seconds, used), 60 * 60);
		least = min(least, hours);
	}

	return least == U64_MAX ? -1 : least;
}

/**
 * dataflash_count_errors() - count faults of the chip's cells
 * @upkeep: the chip's upkeep
 * @count: how many
 */
void dataflash_count_errors(struct dataflash_upkeep *upkeep, u32 count)
{
	lockdep_assert_held(&upkeep->io->request_lock);

	WRITE_ONCE(upkeep->errors, upkeep->errors + count);
	upkeep->journal.outdated = true;
}
