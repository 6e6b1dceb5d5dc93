// SPDX-License-Identifier: GPL-2.0-only
/*
 * Starting the upkeep of a chip, at probe.
 */

#include "upkeep.h"

static int dataflash_allocate_counts(struct dataflash_upkeep *upkeep)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct device *dev = upkeep->chip->dev;

	upkeep->accounts = devm_kcalloc(dev, dataflash_nr_accounts(geo),
					sizeof(*upkeep->accounts), GFP_KERNEL);
	upkeep->sectors = devm_kcalloc(dev, dataflash_nr_sectors(geo), sizeof(*upkeep->sectors),
				       GFP_KERNEL);
	upkeep->rewritten = devm_bitmap_zalloc(dev, geo->nr_pages, GFP_KERNEL);
	/* The header that devm_kzalloc() adds would double this power of two. */
	upkeep->cycle_lag = (u8 *)devm_bitmap_zalloc(dev, 4 * geo->nr_pages, GFP_KERNEL);
	upkeep->scratch = devm_kmalloc(dev, upkeep->chip->part->page_size, GFP_KERNEL);
	if (!upkeep->accounts || !upkeep->sectors || !upkeep->rewritten || !upkeep->cycle_lag ||
	    !upkeep->scratch)
		return -ENOMEM;

	upkeep->accounts_end = upkeep->accounts + dataflash_nr_accounts(geo);
	dataflash_end_sectors_at(upkeep, geo->nr_pages);
	return dataflash_allocate_journal(upkeep);
}

/* Give the health its first value. */
static int dataflash_first_review(struct dataflash_upkeep *upkeep)
{
	int ret;

	ret = dataflash_begin_request(upkeep->io);
	if (ret)
		return ret;

	if (dataflash_has_bad_pages(upkeep->io))
		dataflash_after_bad_read(upkeep->io);
	return dataflash_end_work(upkeep, 0);
}

/**
 * dataflash_attach_upkeep() - become the core's client, and find or create the journal
 * @upkeep: zeroed memory, which must last as long as @control
 * @control: a chip whose layout is known, with no lock held and no MTD registered
 *
 * Return: 0, with or without a journal, or an error.
 */
int dataflash_attach_upkeep(struct dataflash_upkeep *upkeep, struct dataflash_control *control)
{
	struct dataflash_chip *chip = control->chip;
	int ret;

	upkeep->control = control;
	upkeep->io = control->io;
	upkeep->chip = chip;
	upkeep->settings = dataflash_read_upkeep_settings(chip->dev);
	upkeep->limit = chip->part->rewrite_limit;
	upkeep->probe_time = ktime_get_boottime_seconds();
	INIT_DELAYED_WORK(&upkeep->late_review, dataflash_review_late);
	INIT_WORK(&upkeep->announcement, dataflash_announce_health);

	ret = dataflash_allocate_counts(upkeep);
	if (ret)
		return ret;

	dataflash_set_client(control->io, &dataflash_upkeep_ops, upkeep);
	if (!upkeep->limit)
		return 0;

	ret = dataflash_open_journal(upkeep);
	if (ret)
		return ret;

	if (!upkeep->journal.borrowed)
		dataflash_keep_last_pages(control, chip->geo.nr_pages - upkeep->journal.first_page);
	return dataflash_first_review(upkeep);
}
