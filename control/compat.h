/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Everything that differs between the supported kernel versions.
 */
#ifndef DATAFLASH_COMPAT_H
#define DATAFLASH_COMPAT_H

#include <linux/mtd/mtd.h>
#include <linux/spi/spi.h>
#include <linux/version.h>

/* A macro, because some stable kernels have the function too. */
#if KERNEL_VERSION(6, 3, 0) > LINUX_VERSION_CODE
#define spi_get_chipselect(spi, index)	((void)(index), (spi)->chip_select)
#endif

/*
 * mtd_device_unregister(), fit to be repeated. An MTD core that does not count
 * references, as in all but the latest 6.1 kernels, refuses an MTD that is in
 * use. By then it has freed the OTP providers, and would do so again.
 */
static inline int dataflash_mtd_unregister(struct mtd_info *mtd)
{
	int ret = mtd_device_unregister(mtd);

	mtd->otp_user_nvmem = NULL;
	mtd->otp_factory_nvmem = NULL;
	return ret;
}

#endif /* DATAFLASH_COMPAT_H */
