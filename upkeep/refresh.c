// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping the page-rewrite rule: on demand, or a page now and then.
 */

#include <linux/freezer.h>
#include <linux/random.h>
#include <linux/sched/signal.h>

#include "upkeep.h"

/* One automatic refresh follows this many other operations in a sector. */
#define DATAFLASH_REFRESH_RATIO	6

/*
 * Nothing is stored between boots. With both the page and the count chosen at
 * random, a board that writes only a little in each boot still refreshes at the
 * same rate, and has no page that it favours. The choice waits for the sector's
 * first write: at probe, a small board may draw the same numbers in every boot.
 */
static void dataflash_refresh_start(struct dataflash_upkeep *upkeep, struct dataflash_wear *wear)
{
	struct dataflash_chip *chip = upkeep->io->chip;

	wear->next = get_random_u32() % chip->part->sector_pages;
	wear->credit += get_random_u32() % DATAFLASH_REFRESH_RATIO;
	wear->started = true;
}

/* A blank page is erased instead, so that it stays fit for a plain program. */
static int dataflash_refresh_page(struct dataflash_upkeep *upkeep, u32 page)
{
	struct dataflash_chip *chip = upkeep->io->chip;
	struct dataflash_cmd cmd = { .op = DATAFLASH_REWRITE, .page = page, .nr_pages = 1 };
	struct dataflash_wear *wear = &upkeep->wear[page / chip->part->sector_pages];
	u32 credit = wear->credit;
	int ret;

	ret = dataflash_yield(upkeep->io) ?: dataflash_count_blank(chip, page, 1);
	if (ret > 0)
		ret = dataflash_erase_unit(upkeep->io, DATAFLASH_ERASE_SMALL, page, 1);
	else if (!ret)
		ret = dataflash_change(upkeep->io, &cmd);

	/* A refresh does not call for further ones. */
	wear->credit = credit;
	return ret;
}

/* Sectors in the protection register are left alone even while protection is disabled. */
static int dataflash_refresh_sector_due(struct dataflash_upkeep *upkeep, u32 sector)
{
	struct dataflash_chip *chip = upkeep->io->chip;
	struct dataflash_wear *wear = &upkeep->wear[sector];
	u32 sector_pages = chip->part->sector_pages;
	int ret;

	if (!wear->started)
		dataflash_refresh_start(upkeep, wear);
	if (wear->credit < DATAFLASH_REFRESH_RATIO)
		return 0;

	ret = dataflash_read_registers(chip);

	while (!ret && wear->credit >= DATAFLASH_REFRESH_RATIO) {
		u32 page = sector * sector_pages + wear->next;
		u32 index = dataflash_sector_of(&chip->geo, page);

		wear->credit -= DATAFLASH_REFRESH_RATIO;
		wear->next = (wear->next + 1) % sector_pages;
		if (!dataflash_in_register(chip, DATAFLASH_REG_PROTECTION, index) &&
		    !dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN, index))
			ret = dataflash_refresh_page(upkeep, page);
	}

	/* If the chip refused the refresh, the page is unchanged and the write still counts. */
	return ret == -EROFS ? 0 : ret;
}

/**
 * dataflash_refresh_earned() - do the automatic refreshes that a request has earned
 * @upkeep: the chip, between dataflash_begin() and dataflash_end()
 * @first_page: the request's first page
 * @last_page: its last
 *
 * Return: 0 or an error.
 */
int dataflash_refresh_earned(struct dataflash_upkeep *upkeep, u32 first_page, u32 last_page)
{
	struct dataflash_chip *chip = upkeep->io->chip;
	u32 sector_pages = chip->part->sector_pages;
	u32 sector;
	int ret = 0;

	if (!upkeep->auto_refresh)
		return 0;

	for (sector = first_page / sector_pages; sector <= last_page / sector_pages && !ret;
	     sector++)
		ret = dataflash_refresh_sector_due(upkeep, sector);

	return ret;
}

static int dataflash_check_refreshable(struct dataflash_upkeep *upkeep,
				       const unsigned long *sectors)
{
	struct dataflash_chip *chip = upkeep->io->chip;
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

static int dataflash_refresh_request(struct dataflash_upkeep *upkeep, u32 page)
{
	struct dataflash_chip *chip = upkeep->io->chip;
	int ret;

	if (fatal_signal_pending(current))
		return -EINTR;

	/* This would outlast the freezer's patience, so it starts over after the resume. */
	if (freezing(current))
		return restart_syscall();

	ret = dataflash_begin(upkeep->io);
	if (ret)
		return ret;

	ret = dataflash_check_writable(chip, page, page) ?: dataflash_refresh_page(upkeep, page);
	dataflash_end(upkeep->io);
	return ret;
}

/**
 * dataflash_refresh_sectors() - rewrite every page of some sectors
 * @upkeep: the chip, not locked
 * @sectors: the sectors
 *
 * This can take minutes. So each page is a request of its own, and other
 * requests, a fatal signal and the freezer get in between them.
 *
 * Return: 0, -EROFS with nothing done if any is protected, or another error.
 */
int dataflash_refresh_sectors(struct dataflash_upkeep *upkeep, const unsigned long *sectors)
{
	struct dataflash_chip *chip = upkeep->io->chip;
	int ret = dataflash_check_refreshable(upkeep, sectors);
	u32 page;

	for (page = 0; page < chip->part->nr_pages && !ret; page++)
		if (test_bit(dataflash_sector_of(&chip->geo, page), sectors))
			ret = dataflash_refresh_request(upkeep, page);

	return ret;
}
