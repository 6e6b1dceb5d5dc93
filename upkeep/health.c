// SPDX-License-Identifier: GPL-2.0-only
/*
 * Telling people of pages that are at risk: in the log, in sysfs and by uevent.
 */

#include <linux/kobject.h>
#include <linux/sysfs.h>

#include "upkeep.h"

/* UBI and UBIFS erase a page that a power cut has torn within this time of reading it. */
#define DATAFLASH_TORN_PAGE_TIME	(10 * HZ)

const char *const dataflash_health_names[] = {
	[DATAFLASH_HEALTH_OK] = "ok",
	[DATAFLASH_HEALTH_NO_JOURNAL] = "no-journal",
	[DATAFLASH_HEALTH_DUE] = "due",
	[DATAFLASH_HEALTH_OVERDUE] = "overdue",
	[DATAFLASH_HEALTH_FAILING] = "failing",
};

/* Whether writes can age an account, given the refusals that have just been read. */
static bool dataflash_can_age(const struct dataflash_upkeep *upkeep,
			      const struct dataflash_account *account)
{
	const struct dataflash_sector *sector;

	for (sector = account->sectors; sector < account->end; sector++)
		if (!dataflash_refuses(upkeep->chip, sector - upkeep->sectors))
			return true;

	return false;
}

/* Update &dataflash_sector.refused in an account. Until a sector is old, that does not matter. */
static int dataflash_try_protection(struct dataflash_upkeep *upkeep,
				    struct dataflash_account *account)
{
	bool ages = dataflash_can_age(upkeep, account) ||
		    dataflash_in_journal_sector(upkeep, account->first_page);
	struct dataflash_chip *chip = upkeep->chip;
	struct dataflash_sector *sector;
	int ret;

	for (sector = account->sectors; sector < account->end; sector++) {
		ret = 0;
		if (ages && sector->age >= dataflash_due_age(upkeep) &&
		    dataflash_refuses(chip, sector - upkeep->sectors))
			ret = dataflash_can_lift_protection(chip, sector->first_page,
							    sector->first_page);
		if (ret && ret != -EROFS)
			return ret;

		sector->refused = ret;
	}

	return 0;
}

static int dataflash_look_for_refusals(struct dataflash_upkeep *upkeep)
{
	u32 i, nr_sectors = dataflash_nr_sectors(&upkeep->chip->geo);
	struct dataflash_account *account;
	bool matters = false;
	int ret;

	dataflash_assert_request(upkeep->io);

	for (i = 0; i < nr_sectors; i++)
		matters |= upkeep->sectors[i].age >= dataflash_due_age(upkeep);

	/* Where the registers cannot be read, only a refresh shows whether it is refused. */
	if (!upkeep->limit || !matters || !dataflash_has(upkeep->chip, DATAFLASH_PROTECTION))
		return 0;

	ret = dataflash_read_refusals(upkeep->chip, 0, nr_sectors - 1);
	for (account = upkeep->accounts; !ret && account < upkeep->accounts_end; account++)
		ret = dataflash_try_protection(upkeep, account);

	return ret;
}

static enum dataflash_health dataflash_sector_health(const struct dataflash_upkeep *upkeep,
						     const struct dataflash_sector *sector)
{
	const struct dataflash_journal *journal = &upkeep->journal;

	if (sector->age > upkeep->limit)
		return DATAFLASH_HEALTH_OVERDUE;
	if (sector->age < dataflash_due_age(upkeep))
		return DATAFLASH_HEALTH_OK;

	if (sector->refused || journal->state == DATAFLASH_JOURNAL_UNWRITABLE ||
	    dataflash_refresh_state(journal) == DATAFLASH_REFRESH_RECORDED)
		return DATAFLASH_HEALTH_DUE;
	return DATAFLASH_HEALTH_OK;
}

/* dataflash-ctl status gives the same advice. */
static void dataflash_warn_of_age(struct dataflash_upkeep *upkeep,
				  const struct dataflash_sector *sector,
				  enum dataflash_health health)
{
	const char *advice = "release WP, and run dataflash-ctl maintain --boot-code";
	struct dataflash_chip *chip = upkeep->chip;
	u32 index = sector - upkeep->sectors;

	if (dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN, index))
		advice = "it is locked down, so stop writing to the pages beside it";

	dev_warn(chip->dev, "sector %s %s the page-rewrite limit (%u of %u): %s\n",
		 dataflash_sector_name(&chip->geo, index).text,
		 health == DATAFLASH_HEALTH_DUE ? "nears" : "has passed", sector->age,
		 upkeep->limit, advice);
}

/* Set an account's bits in @due_sectors, and return its health. */
static enum dataflash_health dataflash_update_account(struct dataflash_upkeep *upkeep,
						      struct dataflash_account *account,
						      unsigned long *due_sectors)
{
	enum dataflash_health health, worst = DATAFLASH_HEALTH_OK;
	const struct dataflash_sector *sector;

	for (sector = account->sectors; sector < account->end; sector++) {
		health = dataflash_sector_health(upkeep, sector);
		if (health)
			__set_bit(sector - upkeep->sectors, due_sectors);
		if (health > max(worst, account->health))
			dataflash_warn_of_age(upkeep, sector, health);
		worst = max(worst, health);
	}

	upkeep->journal.outdated |= worst < account->health;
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
	DECLARE_BITMAP(due, DATAFLASH_MAX_SECTORS) = { };
	bool due_changed;
	u32 i;

	dataflash_assert_request(upkeep->io);

	if (state == DATAFLASH_JOURNAL_NONE ? upkeep->uncounted : state != DATAFLASH_JOURNAL_ACTIVE)
		health = DATAFLASH_HEALTH_NO_JOURNAL;
	for (i = 0; upkeep->limit && i < dataflash_nr_accounts(geo); i++)
		health = max(health, dataflash_update_account(upkeep, &upkeep->accounts[i], due));

	due_changed = !bitmap_equal(due, upkeep->due_sectors, dataflash_nr_sectors(geo));
	bitmap_copy(upkeep->due_sectors, due, dataflash_nr_sectors(geo));
	WRITE_ONCE(upkeep->health, health);
	dataflash_announce_if_new(upkeep, due_changed);
}

static int dataflash_record_news(struct dataflash_upkeep *upkeep)
{
	int ret = dataflash_begin_work(upkeep, NULL);

	if (ret || !dataflash_has_journal(upkeep) || !upkeep->journal.outdated)
		return ret;

	return dataflash_record_counts(upkeep, 0, 0);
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

	if (!err)
		err = dataflash_look_for_refusals(upkeep);
	dataflash_update_health(upkeep);
	if (!err && journal->outdated && journal->state == DATAFLASH_JOURNAL_ACTIVE) {
		err = dataflash_record_news(upkeep);
		dataflash_update_health(upkeep);
	}

	if (ret)
		return ret;
	return dataflash_ignore_unwritable(err);
}

/**
 * dataflash_end_work() - review the health, and end a request of upkeep's own
 * @upkeep: the chip's upkeep
 * @ret: the request's result
 *
 * Return: as dataflash_review(), but in the errors that users know.
 */
int dataflash_end_work(struct dataflash_upkeep *upkeep, int ret)
{
	ret = dataflash_review(upkeep, ret);
	dataflash_end_request(upkeep->io);
	return ret == -EDQUOT ? -EROFS : dataflash_user_error(ret);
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

	ret = dataflash_begin_request(upkeep->io);
	if (ret)
		return ret;

	needs_record = dataflash_errors(upkeep) || upkeep->journal.outdated;
	WRITE_ONCE(upkeep->errors, 0);
	if (dataflash_has_bad_pages(upkeep->io))
		dataflash_forget_bad_pages(upkeep->io);
	if (needs_record && dataflash_has_journal(upkeep)) {
		upkeep->journal.outdated = true;
		ret = dataflash_record_news(upkeep);
	}

	return dataflash_end_work(upkeep, ret);
}

/**
 * dataflash_after_bad_read() - act on a new page that cannot be corrected, without waiting
 * @io: the chip's requests, held by dataflash_keep_awake()
 */
void dataflash_after_bad_read(struct dataflash_io *io)
{
	struct dataflash_upkeep *upkeep = io->client;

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

	if (!dataflash_has_bad_pages(io) || dataflash_is_closed(io) || dataflash_begin_request(io))
		return;

	left = READ_ONCE(upkeep->bad_page_time) + DATAFLASH_TORN_PAGE_TIME - jiffies;
	if (left > 0 && !dataflash_has_decayed_page(io)) {
		queue_delayed_work(system_freezable_wq, &upkeep->late_review, left);
	} else {
		upkeep->bad_pages_stay = true;
		upkeep->journal.outdated |= dataflash_has_unrecorded_bad_page(upkeep);
		dataflash_review(upkeep, 0);
	}

	dataflash_end_request(io);
}
