// SPDX-License-Identifier: GPL-2.0-only
/*
 * Refreshing whole sectors on demand, and refreshing without a journal.
 */

#include <linux/freezer.h>
#include <linux/random.h>
#include <linux/sched/signal.h>

#include "upkeep.h"

/* Without a journal, one refresh follows this many commands in a sector. */
#define DATAFLASH_REFRESH_RATIO	6

/**
 * dataflash_earn_refresh() - count a command towards the next refresh without a journal
 * @upkeep: the chip's upkeep
 * @page: its first page
 * @nr_pages: how many pages of that physical sector it erases or programs
 *
 * A block erase is eight operations. It counts as more than one command where
 * block erases alone would otherwise outrun the refreshes.
 */
void dataflash_earn_refresh(struct dataflash_upkeep *upkeep, u32 page, u32 nr_pages)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	u32 ops = min(nr_pages, geo->unit_pages[DATAFLASH_UNIT_MEDIUM]);

	if (upkeep->auto_refresh)
		dataflash_account_of(upkeep, page)->credit +=
			DIV_ROUND_UP(ops * DATAFLASH_REFRESH_RATIO * geo->rule_pages,
				     dataflash_due_age(upkeep));
}

/* A power cut during this destroys the page. */
static int dataflash_refresh_in_place(struct dataflash_upkeep *upkeep, u32 page)
{
	struct dataflash_account *account = dataflash_account_of(upkeep, page);
	u32 credit = account->credit;
	int ret;

	ret = dataflash_yield(upkeep->io) ?: dataflash_rewrite_in_place(upkeep->io, page);

	/* A refresh does not earn further ones. */
	account->credit = credit;
	return ret;
}

/*
 * Nothing is stored between boots. With both the page and the credit chosen at
 * random, a board that writes only a little in each boot still refreshes at the
 * same rate, and favours no page. The choice waits for the sector's first write,
 * since at probe a small board may draw the same numbers in every boot.
 */
static void dataflash_choose_first_page(struct dataflash_account *account, u32 sector_pages)
{
	account->next_page = 1 + get_random_u32() % sector_pages;
	account->credit += get_random_u32() % DATAFLASH_REFRESH_RATIO;
}

/* Sectors in the protection register are left alone, even while protection is disabled. */
static int dataflash_refresh_earned_in(struct dataflash_upkeep *upkeep, u32 first_page)
{
	struct dataflash_account *account = dataflash_account_of(upkeep, first_page);
	struct dataflash_chip *chip = upkeep->chip;
	int ret;

	if (!account->next_page)
		dataflash_choose_first_page(account, chip->geo.rule_pages);
	if (account->credit < DATAFLASH_REFRESH_RATIO)
		return 0;

	ret = dataflash_read_registers(chip);
	while (!ret && account->credit >= DATAFLASH_REFRESH_RATIO &&
	       !dataflash_is_closed(upkeep->io)) {
		u32 page = first_page + account->next_page - 1;
		u32 sector = dataflash_sector_of(&chip->geo, page);

		account->credit -= DATAFLASH_REFRESH_RATIO;
		account->next_page = account->next_page % chip->geo.rule_pages + 1;
		if (page < dataflash_usable_pages(upkeep) &&
		    !dataflash_in_register(chip, DATAFLASH_REG_PROTECTION, sector) &&
		    !dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN, sector))
			ret = dataflash_refresh_in_place(upkeep, page);
	}

	/* If the chip refused the refresh, the page is unchanged and the write still counts. */
	return ret == -EROFS ? 0 : ret;
}

/**
 * dataflash_refresh_earned() - do the refreshes that the request has earned, without a journal
 * @upkeep: the chip's upkeep
 *
 * Return: 0 or an error.
 */
int dataflash_refresh_earned(struct dataflash_upkeep *upkeep)
{
	u32 page, sector_pages = upkeep->chip->geo.rule_pages;
	int ret = 0;

	dataflash_assert_request(upkeep->io);

	for (page = rounddown(upkeep->request.first_page, sector_pages);
	     page < upkeep->request.end_page && !ret; page += sector_pages)
		ret = dataflash_refresh_earned_in(upkeep, page);

	return ret;
}

static int dataflash_check_refreshable(struct dataflash_upkeep *upkeep,
				       const unsigned long *sectors)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 sector, page;
	int ret;

	ret = dataflash_begin(upkeep->io);
	if (ret)
		return ret;

	for_each_set_bit(sector, sectors, dataflash_nr_sectors(&chip->geo)) {
		page = dataflash_sector_start(&chip->geo, sector);
		ret = dataflash_check_writable(chip, page, page);
		if (ret)
			break;
	}

	dataflash_end(upkeep->io);
	return ret;
}

/* Refresh the next few pages, and move @page past them. */
static int dataflash_refresh_next(struct dataflash_upkeep *upkeep, u32 *page)
{
	struct dataflash_extent *extent = dataflash_extent_at(upkeep, *page);
	u32 pages[DATAFLASH_BATCH], count = 0;
	int ret;

	ret = dataflash_check_writable(upkeep->chip, *page, *page);
	if (ret)
		return ret;

	/* Counting from here, the extent's age at the end is just the length of this job. */
	if (*page == extent->first_page && !extent->sweeping)
		dataflash_forget_rewritten(upkeep, extent);

	if (!dataflash_has_journal(upkeep))
		return dataflash_refresh_in_place(upkeep, (*page)++);

	/* The journal's writes age the pages in its own sector, which may have to go first. */
	upkeep->request = (struct dataflash_request){};
	ret = dataflash_sweep(upkeep, false);
	if (ret)
		return min(ret, 0);

	while (count < DATAFLASH_BATCH && *page < extent->end_page)
		pages[count++] = (*page)++;

	return dataflash_refresh_safely(upkeep, extent, pages, count);
}

static int dataflash_check_interrupted(struct dataflash_upkeep *upkeep)
{
	/* The freezer would time out before this ends, so start over after the resume. */
	if (freezing(current))
		return restart_syscall();
	if (signal_pending(current))
		return -EINTR;

	return READ_ONCE(upkeep->unbinding) ? -ENODEV : 0;
}

/**
 * dataflash_refresh_sectors() - rewrite every page of some sectors
 * @upkeep: the chip's upkeep, with no lock held
 * @sectors: the sectors
 *
 * This can take minutes. So every few pages are a request of their own, and other
 * requests, signals, the freezer and an unbind are heeded between them.
 *
 * Return: 0, -EROFS with nothing done if any is protected, or another error.
 */
int dataflash_refresh_sectors(struct dataflash_upkeep *upkeep, const unsigned long *sectors)
{
	int ret = dataflash_check_refreshable(upkeep, sectors);
	bool bad_page = false;
	u32 page = 0;

	while (!ret && page < dataflash_usable_pages(upkeep)) {
		if (!test_bit(dataflash_sector_of(&upkeep->chip->geo, page), sectors)) {
			page++;
			continue;
		}

		ret = dataflash_check_interrupted(upkeep) ?: dataflash_begin(upkeep->io);
		if (ret)
			break;

		ret = dataflash_review(upkeep, dataflash_refresh_next(upkeep, &page));
		dataflash_end(upkeep->io);

		/* The pages after one that fails still need their refresh. */
		if (ret == -EHWPOISON) {
			bad_page = true;
			ret = 0;
		}
	}

	return ret ?: bad_page ? -EIO : 0;
}

/**
 * dataflash_stop_long_jobs() - make dataflash_refresh_sectors() fail from now on
 * @upkeep: the upkeep of a chip that is about to be unbound; no lock is needed
 */
void dataflash_stop_long_jobs(struct dataflash_upkeep *upkeep)
{
	WRITE_ONCE(upkeep->unbinding, true);
}
