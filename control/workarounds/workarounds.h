/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * control/workarounds/: all that the driver does only because of a fault in the MTD core,
 * the nvmem core or UBI. Each fault is named where it is dealt with, after the words
 * "The core's fault". When no supported kernel has it any more, that code can go.
 *
 * This is for the files of control/ alone.
 */
#ifndef DATAFLASH_WORKAROUNDS_H
#define DATAFLASH_WORKAROUNDS_H

#include "../control.h"

/* Whether the call comes from the MTD core as it registers the MTD, and not from a user. */
static inline bool dataflash_is_registering(const struct dataflash_mtd *dm)
{
	return READ_ONCE(dm->state) == DATAFLASH_MTD_REGISTERING && dm->registrar == current;
}

/* late_removal.c */
extern struct workqueue_struct *dataflash_late_removals;
void dataflash_mtd_unref(struct dataflash_mtd *dm);

/* nvmem_users.c */
int dataflash_nvmem_init(void);
void dataflash_nvmem_exit(void);
bool dataflash_remove_nvmem(struct dataflash_mtd *dm, struct device *parent,
			    struct nvmem_device **slot);
bool dataflash_remove_array_nvmems(struct dataflash_mtd *dm);

/* otp_nvmem.c */
int dataflash_add_otp_nvmems(struct dataflash_mtd *dm);
void dataflash_remove_otp_nvmems(struct dataflash_mtd *dm);

/* The MTD core must see no OTP area as it registers the MTD, or it would do that file's job. */
static inline bool dataflash_hides_otp(const struct dataflash_mtd *dm)
{
	return dataflash_is_registering(dm);
}

/* mtd_core.c */
void dataflash_keep_ubi_from_nor(struct dataflash_mtd *dm);
bool dataflash_mtd_turns_away(struct dataflash_mtd *dm);
bool dataflash_unlock_is_early(struct mtd_info *mtd);
int dataflash_register_safely(struct dataflash_mtd *dm, const struct mtd_partition *parts,
			      int nr_parts, bool unpartitioned);
void dataflash_unregister_safely(struct dataflash_mtd *dm);

#endif /* DATAFLASH_WORKAROUNDS_H */
