// SPDX-License-Identifier: GPL-2.0-only
/*
 * The journal's last steps at probe, which have to wait until the partitions are known.
 */

#include "upkeep.h"

/*
 * Pages whose age is not known may be at the limit. So they get the age at which the next
 * write begins to refresh them, wherever that is enough to keep them from becoming due.
 */
static int dataflash_start_sweeps(struct dataflash_upkeep *upkeep)
{
	struct dataflash_chip *chip = upkeep->chip;
	struct dataflash_extent *extent;
	int ret;

	ret = dataflash_read_refusals(chip, 0, dataflash_nr_sectors(&chip->geo) - 1);
	if (ret)
		return ret;

	for (extent = upkeep->extents; extent < upkeep->end; extent++)
		if (extent->use == DATAFLASH_USE_WRITABLE && extent->self_kept &&
		    !dataflash_refuses(chip, dataflash_sector_of(&chip->geo, extent->first_page)))
			dataflash_make_urgent(upkeep, extent);

	upkeep->journal.ages_unknown = false;
	upkeep->journal.outdated = true;
	return 0;
}

/* Return 1 if there is more to do, 0 if not, or an error. */
static int dataflash_settle_step(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;
	int ret;

	if (journal->ages_unknown)
		return dataflash_start_sweeps(upkeep) ?: 1;

	/* The health must tell of WP, and not only from the first write on. */
	if (!journal->nr_to_replace) {
		ret = dataflash_can_lift_protection(upkeep->chip, journal->first_page,
						    upkeep->chip->geo.nr_pages - 1);
		if (ret == -EROFS)
			dataflash_note_unwritable(upkeep, ret);
		return ret;
	}

	return journal->erasing ? 0 : dataflash_record_counts(upkeep, 0, 0) ?: 1;
}

/**
 * dataflash_settle_journal() - make a journal fit for whatever boots next
 * @upkeep: the chip's upkeep, whose partitions have just been set, with no lock held
 *
 * Copies of version 1 would pass for data under a kernel that knows of no journal, and gaps
 * would make each probe distrust the counts. So records are written over both. That happens
 * once, and can take seconds, during which other requests run too.
 *
 * Return: 0 or an error.
 */
int dataflash_settle_journal(struct dataflash_upkeep *upkeep)
{
	int ret = dataflash_has_journal(upkeep);

	while (ret > 0) {
		ret = dataflash_begin(upkeep->io);
		if (ret)
			break;

		ret = dataflash_settle_step(upkeep);
		dataflash_end(upkeep->io);
	}

	return ret == -EROFS ? 0 : ret;
}
