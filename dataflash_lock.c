// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MTD lock operations.
 *
 * Update tools call these unasked, often around each erase block. That must not
 * fail an update, switch protection on, or wear out an AT45's register.
 */

#include <linux/sched.h>

#include "dataflash.h"

static u32 dataflash_sector_at(const struct dataflash_mtd *dm, u32 offset)
{
	return dataflash_sector_of(dm->df, dataflash_page_at(&dm->area, offset));
}

static u32 dataflash_sector_offset(const struct dataflash_mtd *dm, u32 sector)
{
	return (dataflash_sector_start(dm->df, sector) - dm->area.first_page) * dm->area.page_bytes;
}

static int dataflash_check_covered(const struct dataflash_mtd *dm, u32 sector, u32 start, u32 end)
{
	u32 from = dataflash_sector_offset(dm, sector);
	u32 to = dataflash_sector_offset(dm, sector + 1);
	char name[4];

	if (start <= from && to <= end)
		return 0;

	return dataflash_error(dm->df, -EINVAL,
			       "bytes %u to %u cover only part of sector %s, which is %u to %u\n",
			       start, end, dataflash_sector_name(dm->df, sector, name), from, to);
}

static int dataflash_refuse_lock(struct dataflash *df)
{
	if (!df->lock_hint_given)
		dev_info(df->dev, "locking needs protection on: write 1 to protection_enabled\n");
	df->lock_hint_given = true;
	return -EOPNOTSUPP;
}

/*
 * The core unlocks each writable MTD of a part that powers up protected as it
 * registers it. That rounds outward, and passes over locked-down sectors.
 */
static int dataflash_change_lock(struct dataflash_mtd *dm, u32 start, u32 end, bool lock)
{
	struct dataflash *df = dm->df;
	bool enforced = df->status.enforced || !dataflash_has(df, DATAFLASH_ENFORCE);
	bool registering = READ_ONCE(dm->registrar) == current;
	u32 sector, last = dataflash_sector_at(dm, end - 1);
	struct dataflash_sectors marks, down;
	bool changed = false;
	char name[4];
	int ret;

	if (lock && !enforced)
		return dataflash_refuse_lock(df);

	ret = dataflash_read_protection(df, &marks, &down);
	if (ret)
		return ret;

	for (sector = dataflash_sector_at(dm, start); sector <= last; sector++) {
		bool is_down = test_bit(sector, down.map);

		if (is_down && !lock && !registering)
			return dataflash_error(df, -EPERM, "sector %s is locked down for good\n",
					       dataflash_sector_name(df, sector, name));
		if (is_down || !enforced)
			continue;

		if (test_bit(sector, marks.map) == lock) {
			changed |= test_bit(sector, marks.torn);
			continue;
		}

		ret = registering ? 0 : dataflash_check_covered(dm, sector, start, end);
		if (ret)
			return ret;

		__assign_bit(sector, marks.map, lock);
		changed = true;
	}

	return changed ? dataflash_set_marks(df, &marks) : 0;
}

static int dataflash_mtd_set_lock(struct mtd_info *mtd, loff_t ofs, u64 len, bool lock)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	int ret;

	ret = dataflash_begin(dm->df);
	if (ret)
		return ret;

	ret = dataflash_change_lock(dm, ofs, ofs + len, lock);
	dataflash_end(dm->df);
	return ret;
}

static int dataflash_mtd_lock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	return dataflash_mtd_set_lock(mtd, ofs, len, true);
}

static int dataflash_mtd_unlock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	/*
	 * A master that is registered before its partitions must not open the
	 * read-only ones. If it turns out to have none, it is unlocked later.
	 */
	if (IS_ENABLED(CONFIG_MTD_PARTITIONED_MASTER) &&
	    READ_ONCE(to_dataflash_mtd(mtd)->registrar) == current &&
	    !device_is_registered(&mtd->dev))
		return 0;

	return dataflash_mtd_set_lock(mtd, ofs, len, false);
}

static int dataflash_mtd_is_locked(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	u32 first = dataflash_sector_at(dm, ofs);
	u32 last = dataflash_sector_at(dm, ofs + len - 1);
	struct dataflash *df = dm->df;
	struct dataflash_sectors set;
	int ret;

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	ret = dataflash_read_refusing(df, first, last, &set);
	if (!ret)
		ret = df->resize_pending || find_next_zero_bit(set.map, last + 1, first) > last;
	dataflash_end(df);
	return ret;
}

/**
 * dataflash_set_lock_ops() - install the lock operations, if the chip has marks
 * @dm: an MTD that is not yet registered
 */
void dataflash_set_lock_ops(struct dataflash_mtd *dm)
{
	struct mtd_info *mtd = &dm->mtd;

	if (!dataflash_has(dm->df, DATAFLASH_MARKS))
		return;

	mtd->_lock = dataflash_mtd_lock;
	mtd->_unlock = dataflash_mtd_unlock;
	mtd->_is_locked = dataflash_mtd_is_locked;
	if (dataflash_has(dm->df, DATAFLASH_VOLATILE))
		mtd->flags |= MTD_POWERUP_LOCK;
}
