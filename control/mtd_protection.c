// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MTD lock operations. For whole sectors they change the protection register;
 * for a part of one, see unlocked_ranges.c.
 *
 * Update tools call these unasked, often around each erase block. That must not
 * fail an update, enable protection, or wear out an AT45's register.
 */

#include "workarounds/workarounds.h"

static bool dataflash_covers(const struct dataflash_mtd *dm, u32 sector, u32 start, u32 end)
{
	return start <= dataflash_sector_offset(dm, sector) &&
	       dataflash_sector_offset(dm, sector + 1) <= end;
}

/* Tools lock again what they have unlocked, even if it was not locked. That is no mistake. */
static bool dataflash_follows_unlock(const struct dataflash_mtd *dm, u32 start, u32 end)
{
	return dm->last_unlock_start <= start && end <= dm->last_unlock_end;
}

static int dataflash_refuse_part(const struct dataflash_mtd *dm, u32 sector, u32 start, u32 end)
{
	struct dataflash_chip *chip = dm->control->chip;

	if (dataflash_follows_unlock(dm, start, end))
		return -EINVAL;

	return dataflash_error(chip, -EINVAL,
			       "bytes %u to %u cover only part of sector %s, which is %u to %u\n",
			       start, end, dataflash_sector_name(&chip->geo, sector).text,
			       dataflash_sector_offset(dm, sector),
			       dataflash_sector_offset(dm, sector + 1));
}

static int dataflash_refuse_lock(struct dataflash_mtd *dm, u32 start, u32 end)
{
	struct dataflash_control *control = dm->control;

	if (control->lock_hint_given || dataflash_follows_unlock(dm, start, end))
		return -EOPNOTSUPP;

	dev_info(control->chip->dev, "locking needs protection on: write 1 to protection_enabled\n");
	control->lock_hint_given = true;
	return -EOPNOTSUPP;
}

static bool dataflash_protection_counts(const struct dataflash_chip *chip)
{
	return chip->status.protection_on || !dataflash_can_enable_protection(chip);
}

/* Both lock and unlock work out the sectors to protect in @wanted, which starts as they are. */
static int dataflash_lock(struct dataflash_mtd *dm, u32 start, u32 end, unsigned long *wanted)
{
	u32 sector, last = dataflash_sector_at(dm, end - 1);
	struct dataflash_chip *chip = dm->control->chip;
	bool changed = false;

	if (!dataflash_protection_counts(chip))
		return dataflash_refuse_lock(dm, start, end);

	for (sector = dataflash_sector_at(dm, start); sector <= last; sector++) {
		if (dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN, sector))
			continue;
		if (!test_bit(sector, wanted) && !dataflash_covers(dm, sector, start, end))
			return dataflash_refuse_part(dm, sector, start, end);

		changed |= !__test_and_set_bit(sector, wanted) ||
			   test_bit(sector, chip->sectors[DATAFLASH_REG_PROTECTION].partial);
	}

	return changed ? dataflash_set_protected(chip, wanted) : 0;
}

static int dataflash_try_lifting(struct dataflash_mtd *dm, u32 start, u32 end)
{
	return dataflash_can_lift_protection(dm->control->chip, dataflash_page_at(&dm->area, start),
					     dataflash_page_at(&dm->area, end - 1));
}

/*
 * On a part that powers up protected, the MTD core unlocks each writable MTD as it
 * registers it. That unprotects every sector that the MTD touches, even in part,
 * and passes over those that are locked down.
 */
static int dataflash_unlock(struct dataflash_mtd *dm, u32 start, u32 end, unsigned long *wanted)
{
	struct dataflash_chip *chip = dm->control->chip;
	bool registering = dataflash_is_nor(chip) && dataflash_is_registering(dm);
	u32 sector, last = dataflash_sector_at(dm, end - 1);
	bool changed = false, in_part = false;
	int ret;

	dm->last_unlock_start = start;
	dm->last_unlock_end = registering ? start : end;

	for (sector = dataflash_sector_at(dm, start); sector <= last; sector++) {
		bool locked_down = dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN, sector);

		if (locked_down && !registering)
			return dataflash_error(chip, -EPERM, "sector %s is locked down for good\n",
					       dataflash_sector_name(&chip->geo, sector).text);
		if (locked_down || !dataflash_protection_counts(chip) || !test_bit(sector, wanted))
			continue;

		if (registering || dataflash_covers(dm, sector, start, end)) {
			__clear_bit(sector, wanted);
			changed = true;
		} else {
			in_part = true;
		}
	}

	ret = in_part ? dataflash_try_lifting(dm, start, end) : 0;
	if (ret == -EROFS)
		return dataflash_error(chip, -EPERM,
				       "nothing can be unlocked while WP is asserted or protection_locked is set\n");

	if (!ret && changed)
		ret = dataflash_set_protected(chip, wanted);
	if (!ret && in_part)
		ret = dataflash_unlock_range(dm, start, end);
	return ret;
}

static int dataflash_mtd_set_lock(struct mtd_info *mtd, u32 start, u32 end, bool lock)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	struct dataflash_chip *chip = dm->control->chip;
	DECLARE_BITMAP(wanted, DATAFLASH_MAX_SECTORS);
	int ret;

	ret = dataflash_begin_request(dm->control->io);
	if (ret)
		return ret;

	/* Forget that these bytes were unlocked first, so that it holds even after an error. */
	if (lock)
		dataflash_lock_range(dm, start, end);

	ret = dataflash_read_registers(chip);
	if (!ret) {
		bitmap_copy(wanted, chip->sectors[DATAFLASH_REG_PROTECTION].set,
			    DATAFLASH_MAX_SECTORS);
		ret = lock ? dataflash_lock(dm, start, end, wanted) :
			     dataflash_unlock(dm, start, end, wanted);
	}

	dataflash_end_request(dm->control->io);
	return ret;
}

static int dataflash_mtd_lock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	return dataflash_mtd_set_lock(mtd, ofs, ofs + len, true);
}

static int dataflash_mtd_unlock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	if (dataflash_unlock_is_early(mtd))
		return 0;

	return dataflash_mtd_set_lock(mtd, ofs, ofs + len, false);
}

/* Return 1 if no byte of a range within one sector could be written, 0, or an error. */
static int dataflash_is_locked(struct dataflash_mtd *dm, u32 start, u32 end)
{
	struct dataflash_chip *chip = dm->control->chip;
	u32 sector = dataflash_sector_at(dm, start);
	int ret;

	ret = dataflash_read_refusals(chip, sector, sector);
	if (ret)
		return ret;
	if (!dataflash_refuses(chip, sector))
		return chip->resize_pending;
	if (!dataflash_count_unlocked(dm, start, end))
		return 1;

	/* WP or a lockdown may have come since the unlock. */
	ret = dataflash_try_lifting(dm, start, end);
	return ret == -EROFS ? 1 : ret;
}

static int dataflash_mtd_is_locked(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	u32 from, to, end = ofs + len;
	int ret;

	ret = dataflash_begin_request(dm->control->io);
	if (ret)
		return ret;

	for (from = ofs, ret = 1; ret == 1 && from < end; from = to) {
		to = min(end, dataflash_sector_offset(dm, dataflash_sector_at(dm, from) + 1));
		ret = dataflash_is_locked(dm, from, to);
	}

	dataflash_end_request(dm->control->io);
	return ret;
}

/**
 * dataflash_set_lock_ops() - install the lock operations, if the chip can protect sectors
 * @dm: an MTD that is not yet registered
 */
void dataflash_set_lock_ops(struct dataflash_mtd *dm)
{
	const struct dataflash_chip *chip = dm->control->chip;
	struct mtd_info *mtd = &dm->mtd;

	if (!dataflash_has(chip, DATAFLASH_PROTECTION))
		return;

	mtd->_lock = dataflash_mtd_lock;
	mtd->_unlock = dataflash_mtd_unlock;
	mtd->_is_locked = dataflash_mtd_is_locked;
	if (dataflash_is_nor(chip))
		mtd->flags |= MTD_POWERUP_LOCK;
}
