/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Everything that differs between the supported kernel versions.
 */
#ifndef DATAFLASH_COMPAT_H
#define DATAFLASH_COMPAT_H

#include <linux/spi/spi.h>
#include <linux/version.h>

/* A macro, because some stable kernels have the function too. */
#if KERNEL_VERSION(6, 3, 0) > LINUX_VERSION_CODE
#define spi_get_chipselect(spi, index)	((void)(index), (spi)->chip_select)
#endif

#endif /* DATAFLASH_COMPAT_H */
