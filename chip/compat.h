/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The general helpers that older kernels lack. What differs in the MTD, nvmem and
 * PM cores is in control/compat.h.
 */
#ifndef DATAFLASH_CHIP_COMPAT_H
#define DATAFLASH_CHIP_COMPAT_H

#include <linux/bitmap.h>
#include <linux/device.h>
#include <linux/spi/spi.h>
#include <linux/units.h>
#include <linux/version.h>

/* A macro, because some of these kernels have the function too. */
#if KERNEL_VERSION(5, 14, 0) > LINUX_VERSION_CODE
#define devm_bitmap_zalloc(dev, nbits, gfp) \
	devm_kcalloc(dev, BITS_TO_LONGS(nbits), sizeof(unsigned long), gfp)
#endif

/* Linux 5.13 brought this. */
#ifndef PTR_IF
#define PTR_IF(cond, ptr)	((cond) ? (ptr) : NULL)
#endif

/* Linux 5.15 brought this. */
#ifndef HZ_PER_MHZ
#define HZ_PER_MHZ	1000000UL
#endif

/* The setup, hold and idle times of the chip select. Before Linux 5.15 a controller had them. */
#define DATAFLASH_NR_SELECT_DELAYS	3

static inline struct spi_delay *dataflash_select_delay(struct spi_device *spi, u32 index)
{
#if KERNEL_VERSION(5, 15, 0) > LINUX_VERSION_CODE
	struct spi_controller *owner = spi->controller;
#else
	struct spi_device *owner = spi;
#endif
	struct spi_delay *delays[] = { &owner->cs_setup, &owner->cs_hold, &owner->cs_inactive };

	return delays[index];
}

#endif /* DATAFLASH_CHIP_COMPAT_H */
