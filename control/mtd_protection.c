// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MTD lock operations, which change the sector protection register.
 *
 * Update tools call these unasked, often around each erase block. That must not
 * fail an update, enable protection, or wear out an AT45's register.
 */

#include <linux/sched.h>

#include "control.h"

static u32 dataflash_sector_at(const struct dataflash_mtd *dm, u32 offset)
{
	return dataflash_sector_of(&dm->control->chip->geo, dataflash_page_at(&dm->area, offset));
}

static u32 dataflash_sector_offset(const struct dataflash_mtd *dm, u32 sector)
{
	u32 page = dataflash_sector_start(&dm->control->chip->geo, sector);

	/* An MTD that ends at the journal covers its last sector as far as anyone can. */
	return min(page - dm->area.first_page, dm->area.nr_pages) * dm->area.page_bytes;
}

/* Whether the call comes from the MTD core as it registers the MTD, and not from a user. */
static bool dataflash_is_registering(const struct dataflash_mtd *dm)
{
	return READ_ONCE(dm->state) == DATAFLASH_MTD_REGISTERING && dm->registrar == current;
}

static int dataflash_check_covered(const struct dataflash_mtd *dm, u32 sector, u32 start, u32 end)
{
	struct dataflash_chip *chip = dm->control->chip;
	u32 from = dataflash_sector_offset(dm, sector);
	u32 to = dataflash_sector_offset(dm, sector + 1);

	if (start <= from && to <= end)
		return 0;

	return dataflash_error(chip, -EINVAL,
			       "bytes %u to %u cover only part of sector %s, which is %u to %u\n",
			       start, end, dataflash_sector_name(&chip->geo, sector).text,
			       from, to);
}

static int dataflash_refuse_lock(struct dataflash_control *control)
{
	dataflash_assert_request(control->io);

	if (!control->lock_hint_given)
		dev_info(control->chip->dev,
			 "locking needs protection on: write 1 to protection_enabled\n");
	control->lock_hint_given = true;
	return -EOPNOTSUPP;
}

/*
 * Work out the sectors to protect in @wanted, and write the register if they differ.
 *
 * On a part that powers up protected, the MTD core unlocks each writable MTD as it
 * registers it. That unprotects every sector that the MTD touches, even in part,
 * and passes over those that are locked down.
 */
static int dataflash_change_lock(struct dataflash_mtd *dm, u32 start, u32 end, bool lock,
				 unsigned long *wanted)
{
	struct dataflash_chip *chip = dm->control->chip;
	const struct dataflash_sectors *now = &chip->sectors[DATAFLASH_REG_PROTECTION];
	bool enabled = chip->status.protection_on || !dataflash_can_enable_protection(chip);
	bool registering = dataflash_is_registering(dm), changed = false;
	u32 sector, last = dataflash_sector_at(dm, end - 1);
	int ret;

	if (lock && !enabled)
		return dataflash_refuse_lock(dm->control);

	ret = dataflash_read_registers(chip);
	if (ret)
		return ret;

	bitmap_copy(wanted, now->set, dataflash_nr_sectors(&chip->geo));
	for (sector = dataflash_sector_at(dm, start); sector <= last; sector++) {
		bool locked_down = dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN, sector);

		if (locked_down && !lock && !registering)
			return dataflash_error(chip, -EPERM, "sector %s is locked down for good\n",
					       dataflash_sector_name(&chip->geo, sector).text);
		if (locked_down || !enabled)
			continue;

		if (test_bit(sector, now->set) == lock) {
			changed |= test_bit(sector, now->partial);
			continue;
		}

		ret = registering ? 0 : dataflash_check_covered(dm, sector, start, end);
		if (ret)
			return ret;

		__assign_bit(sector, wanted, lock);
		changed = true;
	}

	return changed ? dataflash_set_protected(chip, wanted) : 0;
}

static int dataflash_mtd_set_lock(struct mtd_info *mtd, loff_t ofs, u64 len, bool lock)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	struct dataflash_io *io = dm->control->io;
	unsigned long *wanted;
	int ret;

	wanted = bitmap_alloc(dataflash_nr_sectors(&io->chip->geo), GFP_KERNEL);
	if (!wanted)
		return -ENOMEM;

	ret = dataflash_begin(io);
	if (!ret) {
		ret = dataflash_change_lock(dm, ofs, ofs + len, lock, wanted);
		dataflash_end(io);
	}

	bitmap_free(wanted);
	return ret;
}

static int dataflash_mtd_lock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	return dataflash_mtd_set_lock(mtd, ofs, len, true);
}

static int dataflash_mtd_unlock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	/*
	 * A master that is registered before its partitions must not unprotect the
	 * read-only ones. If it turns out to have none, it is unlocked later.
	 */
	if (IS_ENABLED(CONFIG_MTD_PARTITIONED_MASTER) &&
	    dataflash_is_registering(to_dataflash_mtd(mtd)) && !device_is_registered(&mtd->dev))
		return 0;

	return dataflash_mtd_set_lock(mtd, ofs, len, false);
}

static int dataflash_mtd_is_locked(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	u32 sector = dataflash_sector_at(dm, ofs);
	u32 last = dataflash_sector_at(dm, ofs + len - 1);
	struct dataflash_io *io = dm->control->io;
	int ret;

	ret = dataflash_begin(io);
	if (ret)
		return ret;

	ret = dataflash_read_refusals(io->chip, sector, last);
	if (!ret) {
		while (sector <= last && dataflash_refuses(io->chip, sector))
			sector++;
		ret = sector > last || io->chip->resize_pending;
	}
	dataflash_end(io);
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
	if (chip->family->protection.set_at_power_up)
		mtd->flags |= MTD_POWERUP_LOCK;
}
