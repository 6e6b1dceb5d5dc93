// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping count for the page-rewrite rule.
 *
 * Each program or erase disturbs the other pages of its physical sector, in
 * which 0a and 0b count as one. An age for every page would take too much
 * memory. Instead the pages are ticked off as they are rewritten, and the
 * sector starts afresh once all are. A page without a tick is then at least as
 * old as the sector's count, so the warning never comes without cause.
 */

#include "upkeep.h"

static void dataflash_wear_count_sector(struct dataflash_upkeep *upkeep, u32 page, u32 end)
{
	struct dataflash_chip *chip = upkeep->io->chip;
	const struct dataflash_part *part = chip->part;
	u32 sector = page / part->sector_pages;
	struct dataflash_wear *wear = &upkeep->wear[sector];

	wear->ops++;
	wear->age++;
	wear->credit++;
	for (; page < end; page++)
		wear->nr_rewritten += !__test_and_set_bit(page, upkeep->rewritten);

	if (wear->nr_rewritten == part->sector_pages) {
		bitmap_clear(upkeep->rewritten, sector * part->sector_pages, part->sector_pages);
		wear->nr_rewritten = 0;
		wear->age = 0;
	}

	if (part->rewrite_limit && wear->age >= part->rewrite_limit / 4 * 3 && !wear->warned) {
		wear->warned = true;
		dev_warn(chip->dev,
			 "sector %u nears the page-rewrite limit (%u of %u): use refresh_sectors\n",
			 sector, wear->age, part->rewrite_limit);
	}
}

static void dataflash_wear_count(struct dataflash_observer *observer,
				 const struct dataflash_cmd *cmd, int ret)
{
	struct dataflash_upkeep *upkeep = container_of(observer, struct dataflash_upkeep, observer);
	u32 page, next, end = cmd->page + cmd->nr_pages;

	dataflash_assert_request(upkeep->io);

	for (page = cmd->page; page < end; page = next) {
		next = min(end, roundup(page + 1, upkeep->io->chip->geo.sector_pages));
		dataflash_wear_count_sector(upkeep, page, next);
	}
}

/**
 * dataflash_upkeep_init() - start counting programs and erases
 * @upkeep: the upkeep of a chip whose part is known
 * @auto_refresh: writes are to earn refreshes
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_upkeep_init(struct dataflash_upkeep *upkeep, bool auto_refresh)
{
	struct dataflash_chip *chip = upkeep->io->chip;

	upkeep->auto_refresh = auto_refresh && chip->part->rewrite_limit;
	upkeep->observer.after = dataflash_wear_count;
	upkeep->io->observer = &upkeep->observer;
	upkeep->rewritten = devm_bitmap_zalloc(chip->dev, chip->geo.nr_pages, GFP_KERNEL);
	upkeep->wear = devm_kcalloc(chip->dev, dataflash_nr_physical_sectors(&chip->geo),
				    sizeof(*upkeep->wear), GFP_KERNEL);
	return upkeep->rewritten && upkeep->wear ? 0 : -ENOMEM;
}
