// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping the page-rewrite rule: on demand, or a page now and then.
 */

#include <linux/freezer.h>
#include <linux/random.h>
#include <linux/sched/signal.h>

#include "dataflash.h"

/* One automatic refresh follows this many other operations in a sector. */
#define DATAFLASH_REFRESH_RATIO	6

/*
 * Nothing is stored between boots. With both the page and the count chosen at
 * random, a board that writes only a little in each boot still refreshes at the
 * same rate, and has no page that it favours. The choice waits for the sector's
 * first write: at probe, a small board may draw the same numbers in every boot.
 */
static void dataflash_refresh_start(struct dataflash *df, struct dataflash_wear *wear)
{
	wear->next = get_random_u32() % df->part->sector_pages;
	wear->credit += get_random_u32() % DATAFLASH_REFRESH_RATIO;
	wear->started = true;
}

/* A blank page is erased instead, so that it stays fit for a plain program. */
static int dataflash_refresh_page(struct dataflash *df, u32 page)
{
	struct dataflash_cmd cmd = { .op = DATAFLASH_REWRITE, .page = page, .nr_pages = 1 };
	struct dataflash_wear *wear = &df->wear[page / df->part->sector_pages];
	u32 credit = wear->credit;
	int ret;

	ret = dataflash_yield(df) ?: dataflash_count_blank(df, page, 1);
	if (ret > 0)
		ret = dataflash_erase_unit(df, DATAFLASH_ERASE_SMALL, page, 1);
	else if (!ret)
		ret = dataflash_launch(df, &cmd) ?: dataflash_verify(df, &cmd);

	/* A refresh does not call for further ones. */
	wear->credit = credit;
	return ret;
}

/* Marked sectors are left alone even while the marks are not enforced. */
static int dataflash_refresh_sector_due(struct dataflash *df, u32 sector)
{
	struct dataflash_wear *wear = &df->wear[sector];
	u32 sector_pages = df->part->sector_pages;
	struct dataflash_sectors marks, down;
	int ret;

	if (!wear->started)
		dataflash_refresh_start(df, wear);
	if (wear->credit < DATAFLASH_REFRESH_RATIO)
		return 0;

	ret = dataflash_read_protection(df, &marks, &down);

	while (!ret && wear->credit >= DATAFLASH_REFRESH_RATIO) {
		u32 page = sector * sector_pages + wear->next;
		u32 index = dataflash_sector_of(df, page);

		wear->credit -= DATAFLASH_REFRESH_RATIO;
		wear->next = (wear->next + 1) % sector_pages;
		if (!test_bit(index, marks.map) && !test_bit(index, down.map))
			ret = dataflash_refresh_page(df, page);
	}

	/* Protection that could not be seen has cost no data, and fails no request. */
	return ret == -EROFS ? 0 : ret;
}

/**
 * dataflash_refresh_due() - do the automatic refreshes that a request has earned
 * @df: the chip, between dataflash_begin() and dataflash_end()
 * @first_page: the request's first page
 * @last_page: its last
 *
 * Return: 0 or an error.
 */
int dataflash_refresh_due(struct dataflash *df, u32 first_page, u32 last_page)
{
	u32 sector_pages = df->part->sector_pages;
	u32 sector;
	int ret = 0;

	if (!df->config.refresh || !df->part->rewrite_limit)
		return 0;

	for (sector = first_page / sector_pages; sector <= last_page / sector_pages && !ret;
	     sector++)
		ret = dataflash_refresh_sector_due(df, sector);

	return ret;
}

static int dataflash_check_refreshable(struct dataflash *df, const struct dataflash_sectors *set)
{
	u32 sector, page;
	int ret;

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	for_each_set_bit(sector, set->map, DATAFLASH_MAX_SECTORS) {
		page = dataflash_sector_start(df, sector);
		ret = dataflash_check_writable(df, page, page);
		if (ret)
			break;
	}

	dataflash_end(df);
	return ret;
}

static int dataflash_refresh_request(struct dataflash *df, u32 page)
{
	int ret;

	if (fatal_signal_pending(current))
		return -EINTR;

	/* This would outlast the freezer's patience, so it starts over after the resume. */
	if (freezing(current))
		return restart_syscall();

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	ret = dataflash_check_writable(df, page, page) ?: dataflash_refresh_page(df, page);
	dataflash_end(df);
	return ret;
}

/**
 * dataflash_refresh_sectors() - rewrite every page of some sectors
 * @df: the chip, not locked
 * @set: the sectors
 *
 * This can take minutes. So each page is a request of its own, and other
 * requests, a fatal signal and the freezer get in between them.
 *
 * Return: 0, -EROFS with nothing done if any is protected, or another error.
 */
int dataflash_refresh_sectors(struct dataflash *df, const struct dataflash_sectors *set)
{
	int ret = dataflash_check_refreshable(df, set);
	u32 page;

	for (page = 0; page < df->part->nr_pages && !ret; page++)
		if (test_bit(dataflash_sector_of(df, page), set->map))
			ret = dataflash_refresh_request(df, page);

	return ret;
}
