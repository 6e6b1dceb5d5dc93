// SPDX-License-Identifier: GPL-2.0-only
/*
 * Telling people of pages that are at risk: in the log, in sysfs and by uevent.
 */

#include <linux/kobject.h>
#include <linux/sysfs.h>

#include "upkeep.h"

/* By then UBI and UBIFS have erased a page that a power cut tore, and that they have read. */
#define DATAFLASH_TORN_PAGE_TIME	(10 * HZ)

const char *const dataflash_health_names[] = {
	[DATAFLASH_HEALTH_OK] = "ok",
	[DATAFLASH_HEALTH_NO_JOURNAL] = "no-journal",
	[DATAFLASH_HEALTH_DUE] = "due",
	[DATAFLASH_HEALTH_OVERDUE] = "overdue",
	[DATAFLASH_HEALTH_FAILING] = "failing",
};

static u32 dataflash_sector_of_extent(const struct dataflash_upkeep *upkeep,
				      const struct dataflash_extent *extent)
{
	return dataflash_sector_of(&upkeep->chip->geo, extent->first_page);
}

static int dataflash_read_all_refusals(struct dataflash_chip *chip)
{
	return dataflash_read_refusals(chip, 0, dataflash_nr_sectors(&chip->geo) - 1);
}

/* Update &dataflash_extent.protected. Until a page is old, that does not matter. */
static int dataflash_look_for_protection(struct dataflash_upkeep *upkeep)
{
	struct dataflash_extent *extent;
	bool matters = false;
	int ret;

	dataflash_assert_request(upkeep->io);

	for (extent = upkeep->extents; extent < upkeep->end; extent++)
		matters |= extent->age >= dataflash_due_age(upkeep);
	if (!upkeep->limit || !matters)
		return 0;

	ret = dataflash_read_all_refusals(upkeep->chip);
	if (ret)
		return ret;

	for (extent = upkeep->extents; extent < upkeep->end; extent++)
		extent->protected = dataflash_refuses(upkeep->chip,
						      dataflash_sector_of_extent(upkeep, extent));
	return 0;
}

/* A protected extent grows older only if some other extent of its sector is written. */
static bool dataflash_will_be_refreshed(const struct dataflash_upkeep *upkeep,
					const struct dataflash_extent *extent)
{
	const struct dataflash_account *account = dataflash_account_of(upkeep, extent->first_page);
	const struct dataflash_extent *other;

	if (upkeep->journal.state != DATAFLASH_JOURNAL_ACTIVE || !extent->self_kept ||
	    upkeep->journal.refresh_state == DATAFLASH_REFRESH_RECORDED)
		return false;

	for (other = account->extents; other < account->end; other++)
		if (extent->protected && (!other->protected || other->use == DATAFLASH_USE_JOURNAL))
			return false;

	return true;
}

static enum dataflash_health dataflash_extent_health(const struct dataflash_upkeep *upkeep,
						     const struct dataflash_extent *extent)
{
	if (extent->use != DATAFLASH_USE_READ_ONLY && extent->use != DATAFLASH_USE_WRITABLE)
		return DATAFLASH_HEALTH_OK;
	if (extent->age > upkeep->limit)
		return DATAFLASH_HEALTH_OVERDUE;

	/* Earlier boots may have gone unrecorded too, so the true age is not known. */
	if (dataflash_account_of(upkeep, extent->first_page)->unrecorded)
		return DATAFLASH_HEALTH_DUE;
	if (extent->age < dataflash_due_age(upkeep))
		return DATAFLASH_HEALTH_OK;

	return dataflash_will_be_refreshed(upkeep, extent) ? DATAFLASH_HEALTH_OK :
							     DATAFLASH_HEALTH_DUE;
}

static void dataflash_warn_of_age(struct dataflash_upkeep *upkeep,
				  const struct dataflash_extent *extent,
				  enum dataflash_health health)
{
	struct dataflash_chip *chip = upkeep->chip;
	const char *advice = "use refresh_sectors";

	if (extent->protected && dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN,
						       dataflash_sector_of_extent(upkeep, extent)))
		advice = "a part of it is locked down, so stop writing to the rest";
	else if (extent->protected)
		advice = "set protection_enabled to 0, use refresh_sectors, and set it to 1 again";

	dev_warn(chip->dev, "sector %u %s the page-rewrite limit (%u of %u): %s\n",
		 extent->first_page / chip->geo.sector_pages,
		 health == DATAFLASH_HEALTH_DUE ? "nears" : "has passed", extent->age,
		 upkeep->limit, advice);
}

/* Set a physical sector's bits in @due_sectors, and return its health. */
static enum dataflash_health dataflash_update_sector(struct dataflash_upkeep *upkeep,
						     struct dataflash_account *account,
						     unsigned long *due_sectors)
{
	enum dataflash_health health, worst = DATAFLASH_HEALTH_OK;
	const struct dataflash_extent *extent, *worst_extent = NULL;

	for (extent = account->extents; extent < account->end; extent++) {
		health = dataflash_extent_health(upkeep, extent);
		if (health)
			__set_bit(dataflash_sector_of_extent(upkeep, extent), due_sectors);
		if (health > worst || (health && health == worst && extent->protected)) {
			worst = health;
			worst_extent = extent;
		}
	}

	if (worst > account->health && worst_extent->age >= dataflash_due_age(upkeep))
		dataflash_warn_of_age(upkeep, worst_extent, worst);
	else if (worst < account->health)
		upkeep->journal.outdated = true;
	account->health = worst;
	return worst;
}

/**
 * dataflash_announce_health() - wake poll(), and send a uevent
 * @work: &dataflash_upkeep.announcement
 *
 * Both take locks whose holders wait for reclaim, so no request may do this itself.
 */
void dataflash_announce_health(struct work_struct *work)
{
	struct dataflash_upkeep *upkeep = container_of(work, struct dataflash_upkeep, announcement);
	struct kobject *kobj = &upkeep->chip->dev->kobj;
	char event[sizeof("DATAFLASH_HEALTH=no-journal")];

	sysfs_notify(kobj, "dataflash", "health");
	if (atomic_xchg(&upkeep->due_changed, 0))
		sysfs_notify(kobj, "dataflash", "due_sectors");
	snprintf(event, sizeof(event), "DATAFLASH_HEALTH=%s",
		 dataflash_health_names[READ_ONCE(upkeep->announced)]);
	kobject_uevent_env(kobj, KOBJ_CHANGE, (char *[]){ event, NULL });
}

static void dataflash_announce_if_new(struct dataflash_upkeep *upkeep, bool due_changed)
{
	enum dataflash_health health = upkeep->health;

	upkeep->bad_pages_stay &= !!upkeep->io->bad.count;
	if (upkeep->errors || upkeep->bad_pages_stay)
		health = DATAFLASH_HEALTH_FAILING;
	if (health == upkeep->announced && !due_changed)
		return;

	WRITE_ONCE(upkeep->announced, health);
	atomic_or(due_changed, &upkeep->due_changed);
	schedule_work(&upkeep->announcement);
}

/* Judge the counts, and announce what has changed. */
static void dataflash_update_health(struct dataflash_upkeep *upkeep)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	enum dataflash_journal_state state = upkeep->journal.state;
	enum dataflash_health health = DATAFLASH_HEALTH_OK;
	DECLARE_BITMAP(due, DATAFLASH_MAX_REGISTER + 1) = { };
	bool due_changed;
	u32 i;

	dataflash_assert_request(upkeep->io);

	if (state != DATAFLASH_JOURNAL_NONE && state != DATAFLASH_JOURNAL_ACTIVE)
		health = DATAFLASH_HEALTH_NO_JOURNAL;
	for (i = 0; upkeep->limit && i < dataflash_nr_accounts(geo); i++)
		health = max(health, dataflash_update_sector(upkeep, &upkeep->accounts[i], due));

	due_changed = !bitmap_equal(due, upkeep->due_sectors, dataflash_nr_sectors(geo));
	bitmap_copy(upkeep->due_sectors, due, dataflash_nr_sectors(geo));
	WRITE_ONCE(upkeep->health, health);
	dataflash_announce_if_new(upkeep, due_changed);
}

/**
 * dataflash_review() - update the health after pages were written, and record any news
 * @upkeep: the chip's upkeep
 * @ret: the request's result, which says whether the chip can be asked anything more
 *
 * Return: @ret, or if that is 0, the error of a bus or chip that has failed since.
 */
int dataflash_review(struct dataflash_upkeep *upkeep, int ret)
{
	const struct dataflash_journal *journal = &upkeep->journal;
	int err = ret == -EHWPOISON ? 0 : ret;

	err = err ?: dataflash_look_for_protection(upkeep);
	dataflash_update_health(upkeep);
	if (!err && journal->outdated && journal->state == DATAFLASH_JOURNAL_ACTIVE) {
		err = dataflash_record_counts(upkeep, 0, 0);
		dataflash_update_health(upkeep);
	}

	return ret ?: err == -EROFS ? 0 : err;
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

/**
 * dataflash_clear_errors() - start counting errors from 0, in the journal too
 * @upkeep: the chip's upkeep, with no lock held
 *
 * Return: 0; -EROFS if the journal cannot be written, and so keeps the old count; or
 * another error.
 */
int dataflash_clear_errors(struct dataflash_upkeep *upkeep)
{
	bool needs_record;
	int ret;

	ret = dataflash_begin(upkeep->io);
	if (ret)
		return ret;

	needs_record = dataflash_errors(upkeep) || upkeep->journal.outdated;
	WRITE_ONCE(upkeep->errors, 0);
	dataflash_forget_bad_pages(upkeep->io);
	if (needs_record && dataflash_has_journal(upkeep)) {
		upkeep->journal.outdated = true;
		ret = dataflash_record_counts(upkeep, 0, 0);
	}

	ret = dataflash_review(upkeep, ret);
	dataflash_end(upkeep->io);
	return dataflash_user_error(ret);
}

/**
 * dataflash_after_bad_read() - act on a new page that cannot be corrected, without waiting
 * @upkeep: the chip's upkeep, held by dataflash_get()
 */
void dataflash_after_bad_read(struct dataflash_upkeep *upkeep)
{
	WRITE_ONCE(upkeep->bad_page_time, jiffies);
	mod_delayed_work(system_freezable_wq, &upkeep->late_review, 0);
}

/**
 * dataflash_review_late() - announce and record the pages that cannot be corrected
 * @work: &dataflash_upkeep.late_review
 *
 * A page that a power cut may have torn is no fault of the chip, and is about to be erased.
 * So it is announced only if it is still there some time later.
 */
void dataflash_review_late(struct work_struct *work)
{
	struct dataflash_upkeep *upkeep = container_of(work, struct dataflash_upkeep,
						       late_review.work);
	struct dataflash_io *io = upkeep->io;
	long left;

	if (!READ_ONCE(io->bad.count) || dataflash_is_closed(io) || dataflash_begin(io))
		return;

	left = READ_ONCE(upkeep->bad_page_time) + DATAFLASH_TORN_PAGE_TIME - jiffies;
	if (left > 0 && !dataflash_has_decayed_page(io)) {
		queue_delayed_work(system_freezable_wq, &upkeep->late_review, left);
	} else {
		upkeep->bad_pages_stay = true;
		upkeep->journal.outdated |= dataflash_has_unrecorded_bad_page(upkeep);
		dataflash_review(upkeep, 0);
	}

	dataflash_end(io);
}

static void dataflash_warn_if_shared(struct dataflash_upkeep *upkeep,
				     const struct dataflash_account *account)
{
	bool written = false, journal = false, neglected = false;
	const struct dataflash_extent *extent;
	struct dataflash_chip *chip = upkeep->chip;
	u32 sector = account->extents->first_page / chip->geo.sector_pages;

	for (extent = account->extents; extent < account->end; extent++) {
		u32 index = dataflash_sector_of_extent(upkeep, extent);

		if (extent->use == DATAFLASH_USE_JOURNAL)
			journal = true;
		else if (extent->use == DATAFLASH_USE_PADDING)
			continue;
		else if (extent->use == DATAFLASH_USE_READ_ONLY || dataflash_refuses(chip, index))
			neglected = true;
		else
			written = true;
	}

	if (neglected && (written || journal))
		dev_warn(chip->dev,
			 "sector %u holds both %s and read-only or protected pages, which will need refresh_sectors\n",
			 sector, written ? "a writable partition" : "the journal");
}

/**
 * dataflash_warn_of_shared_sectors() - warn of pages that writes will age and nothing refresh
 * @upkeep: the chip's upkeep, whose partitions have just been set, with no lock held
 *
 * This also gives the health its first value.
 *
 * Return: 0 or an error.
 */
int dataflash_warn_of_shared_sectors(struct dataflash_upkeep *upkeep)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	int ret;
	u32 i;

	if (!upkeep->limit)
		return 0;

	ret = dataflash_begin(upkeep->io);
	if (ret)
		return ret;

	ret = dataflash_read_all_refusals(upkeep->chip);
	for (i = 0; !ret && i < dataflash_nr_accounts(geo); i++)
		dataflash_warn_if_shared(upkeep, &upkeep->accounts[i]);

	if (dataflash_has_journal(upkeep) &&
	    upkeep->end - upkeep->extents > dataflash_max_entries(geo, 0))
		dev_warn(upkeep->chip->dev,
			 "too many partitions start inside a sector: the journal will refresh more than it must\n");

	ret = dataflash_review(upkeep, ret);
	if (upkeep->io->bad.count)
		dataflash_after_bad_read(upkeep);
	dataflash_end(upkeep->io);
	return ret;
}
