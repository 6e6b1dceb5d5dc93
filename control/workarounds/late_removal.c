// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping an MTD for as long as it is in use.
 *
 * The core's fault: an unbind cannot be refused, and the MTD core has no way to say when an
 * MTD that was in use at the time may be freed. Older cores, as in 5.10 and all but the
 * latest 6.1, even refuse to unregister it. So each MTD has a count of references, and the
 * last one finishes the job.
 */

#include <linux/slab.h>

#include "workarounds.h"

struct workqueue_struct *dataflash_late_removals;

static void dataflash_mtd_free(struct dataflash_mtd *dm)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(dm->otp); i++)
		if (dm->otp[i].parent)
			device_unregister(dm->otp[i].parent);

	kref_put(&dm->control->ref, dm->control->release);
	dataflash_free_ranges(dm);
	kfree(dm->mtd.name);
	kfree(dm);
}

static void dataflash_mtd_remove_late(struct work_struct *work)
{
	struct dataflash_mtd *dm = container_of(work, struct dataflash_mtd, late_removal);

	if (!mtd_device_unregister(&dm->mtd))
		dataflash_mtd_free(dm);
}

/* The last user's close holds the MTD core's lock, which unregistering would take again. */
static void dataflash_mtd_release(struct kref *ref)
{
	struct dataflash_mtd *dm = container_of(ref, struct dataflash_mtd, ref);

	if (dm->state == DATAFLASH_MTD_REMOVAL_PENDING) {
		INIT_WORK(&dm->late_removal, dataflash_mtd_remove_late);
		queue_work(dataflash_late_removals, &dm->late_removal);
	} else {
		dataflash_mtd_free(dm);
	}
}

/**
 * dataflash_mtd_unref() - drop a reference to an MTD
 * @dm: the MTD, which the last reference unregisters if need be, and frees
 */
void dataflash_mtd_unref(struct dataflash_mtd *dm)
{
	kref_put(&dm->ref, dataflash_mtd_release);
}
