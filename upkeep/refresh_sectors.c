// SPDX-License-Identifier: GPL-2.0-only
/*
 * Refreshing whole sectors on demand.
 */

#include <linux/freezer.h>
#include <linux/sched/signal.h>

#include "upkeep.h"

static int dataflash_check_refreshable(struct dataflash_upkeep *upkeep,
				       const unsigned long *sectors)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 sector, page;
	int ret;

	ret = dataflash_begin_request(upkeep->io);
	if (ret)
		return ret;

	for_each_set_bit(sector, sectors, dataflash_nr_sectors(&chip->geo)) {
		page = dataflash_sector_start(&chip->geo, sector);
		ret = dataflash_check_writable(chip, page, page);
		if (ret)
			break;
	}

	dataflash_end_request(upkeep->io);
	return ret;
}

/* Refresh the next few pages, and move @page past them. */
static int dataflash_refresh_next(struct dataflash_upkeep *upkeep, u32 *page)
{
	struct dataflash_sector *sector = dataflash_sector_with(upkeep, *page);
	u32 pages[DATAFLASH_BATCH], count = 0;
	int ret;

	ret = dataflash_check_writable(upkeep->chip, *page, *page);
	if (ret)
		return ret;

	ret = dataflash_begin_work(upkeep, NULL);
	if (ret)
		return ret;

	/* Counting from here, the sector's age at the end is just the length of this job. */
	if (*page == sector->first_page && !sector->sweeping)
		dataflash_forget_rewritten(upkeep, sector);

	/* The journal's writes age the pages in its own sector, which may have to go first. */
	ret = dataflash_sweep(upkeep);
	if (ret)
		return min(ret, 0);

	while (count < DATAFLASH_BATCH && *page < sector->end_page)
		pages[count++] = (*page)++;

	if (dataflash_has_journal(upkeep))
		return dataflash_refresh_safely(upkeep, pages, count);
	return dataflash_refresh_in_place(upkeep, pages, count);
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

	while (!ret && page < READ_ONCE(upkeep->journal.first_page)) {
		if (!test_bit(dataflash_sector_of(&upkeep->chip->geo, page), sectors)) {
			page++;
			continue;
		}

		ret = dataflash_check_interrupted(upkeep);
		if (ret)
			break;

		ret = dataflash_begin_request(upkeep->io);
		if (ret)
			break;

		/* Another request may have borrowed the page meanwhile. */
		if (page < upkeep->journal.first_page)
			ret = dataflash_refresh_next(upkeep, &page);

		/* The pages after one that fails still need their refresh. */
		bad_page |= ret == -EHWPOISON;
		ret = dataflash_end_work(upkeep, ret == -EHWPOISON ? 0 : ret);
	}

	return !ret && bad_page ? -EIO : ret;
}
