// SPDX-License-Identifier: GPL-2.0-only
/*
 * Registering and unregistering an MTD, around the faults of the MTD core and of UBI.
 */

#include <linux/mtd/partitions.h>

#include "workarounds.h"

/**
 * dataflash_keep_ubi_from_nor() - choose an MTD's type so that UBI cannot crash on it
 * @dm: an MTD that has its geometry, and is not yet registered
 *
 * The core's fault: Linux 5.10's UBI overruns its stack when it erases NOR whose write size
 * is not 1. So there the ubi layout calls itself DataFlash. The others must stay NOR for
 * JFFS2, but UBI refuses an MTD that has no write buffer.
 */
void dataflash_keep_ubi_from_nor(struct dataflash_mtd *dm)
{
	struct mtd_info *mtd = &dm->mtd;

	if (DATAFLASH_UBI_TAKES_PAGED_NOR || mtd->type != MTD_NORFLASH || mtd->writesize == 1)
		return;

	if (dm->area.layout != DATAFLASH_LAYOUT_UBI) {
		mtd->writebufsize = 0;
		return;
	}

	mtd->type = MTD_DATAFLASH;
	dev_notice(dm->control->chip->dev,
		   "on this kernel, the ubi layout is for UBI alone: do not mount JFFS2 there\n");
}

/**
 * dataflash_mtd_turns_away() - ask whether a user has come too early
 * @dm: the MTD that it wants
 *
 * The core's fault: with CONFIG_MTD_PARTITIONED_MASTER it announces a master, and UBI may
 * attach to it, before anyone can know whether it has read-only partitions. Until then a
 * NOR part must stay protected, and UBI's first write would fail. So such a user is turned
 * away. An MTD is announced only once, so it must then be registered anew.
 *
 * Return: true if it must be refused.
 */
bool dataflash_mtd_turns_away(struct dataflash_mtd *dm)
{
	if (!dm->may_be_partitioned || READ_ONCE(dm->state) != DATAFLASH_MTD_REGISTERING ||
	    mtd_has_partitions(&dm->mtd))
		return false;

	if (dm->registrar == current)
		dm->turned_away = true;
	return dm->turned_away;
}

/**
 * dataflash_unlock_is_early() - ask whether an unlock must be ignored
 * @mtd: the master that it is for
 *
 * The core's fault: it also unlocks such a master before it has looked for partitions,
 * which would unprotect the read-only ones. dataflash_register_safely() makes up for it.
 *
 * Return: true if it must.
 */
bool dataflash_unlock_is_early(struct mtd_info *mtd)
{
	return IS_ENABLED(CONFIG_MTD_PARTITIONED_MASTER) &&
	       dataflash_is_registering(to_dataflash_mtd(mtd)) && !device_is_registered(&mtd->dev);
}

/**
 * dataflash_register_safely() - register an MTD, with its partitions and its OTP areas
 * @dm: the MTD, with &dataflash_control.lock held and no other lock
 * @parts: the partitions to use if no parser finds any
 * @nr_parts: how many those are
 * @unpartitioned: an earlier attempt has shown that it has no partitions
 *
 * Return: 0, or an error with the caller's reference dropped.
 */
int dataflash_register_safely(struct dataflash_mtd *dm, const struct mtd_partition *parts,
			      int nr_parts, bool unpartitioned)
{
	struct mtd_info *mtd = &dm->mtd;
	int ret;

	dm->registrar = current;
	dm->may_be_partitioned = IS_ENABLED(CONFIG_MTD_PARTITIONED_MASTER) &&
				 (mtd->flags & MTD_POWERUP_LOCK) && !unpartitioned;

	ret = dataflash_add_otp_nvmems(dm);
	if (!ret)
		ret = mtd_device_register(mtd, parts, nr_parts);
	if (ret) {
		dataflash_remove_otp_nvmems(dm);
		dataflash_mtd_unref(dm);
		return ret;
	}

	/* A failure is logged, and reads still work. */
	if (dm->may_be_partitioned && !mtd_has_partitions(mtd))
		mtd_unlock(mtd, 0, mtd->size);

	WRITE_ONCE(dm->state, DATAFLASH_MTD_REGISTERED);
	return 0;
}

static int dataflash_is_ubi(struct device *dev, void *unused)
{
	return dev->class && !strcmp(dev->class->name, "ubi");
}

/*
 * The core's fault: it keeps no count of the users of an unpartitioned master, and UBI may
 * make its device a child of that. Unregistering the master would clear its device while
 * UBI uses it, and leave its number pointing at freed memory. So such an MTD stays
 * registered until UBI detaches, as an open partition does.
 */
static bool dataflash_mtd_has_ubi_child(struct dataflash_mtd *dm)
{
	return !IS_ENABLED(CONFIG_MTD_PARTITIONED_MASTER) && device_is_registered(&dm->mtd.dev) &&
	       device_for_each_child(&dm->mtd.dev, NULL, dataflash_is_ubi);
}

/**
 * dataflash_unregister_safely() - take an MTD out of service, and unregister it once that is safe
 * @dm: the MTD, with &dataflash_control.lock held and no other lock; the caller's
 *	reference is dropped
 */
void dataflash_unregister_safely(struct dataflash_mtd *dm)
{
	bool kept;

	dataflash_remove_otp_nvmems(dm);
	kept = dataflash_remove_array_nvmems(dm) || dataflash_mtd_has_ubi_child(dm) ||
	       mtd_device_unregister(&dm->mtd);
	WRITE_ONCE(dm->state, kept ? DATAFLASH_MTD_REMOVAL_PENDING : DATAFLASH_MTD_REMOVED);
	dataflash_mtd_unref(dm);
}

/**
 * dataflash_workarounds_init() - prepare for MTDs that are unregistered late
 *
 * Return: 0 or an error.
 */
int dataflash_workarounds_init(void)
{
	int ret;

	dataflash_late_removals = alloc_ordered_workqueue("dataflash", 0);
	if (!dataflash_late_removals)
		return -ENOMEM;

	ret = dataflash_nvmem_init();
	if (ret)
		destroy_workqueue(dataflash_late_removals);
	return ret;
}

/**
 * dataflash_workarounds_exit() - wait for the MTDs that are unregistered late
 */
void dataflash_workarounds_exit(void)
{
	dataflash_nvmem_exit();

	/*
	 * The core's fault: it drops the module before it calls _put_device. A search
	 * for no MTD takes the core's lock, and so waits for that call.
	 */
	get_mtd_device(NULL, -1);
	destroy_workqueue(dataflash_late_removals);
}
