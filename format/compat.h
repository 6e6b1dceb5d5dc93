/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A header that has moved between kernels.
 */
#ifndef DATAFLASH_FORMAT_COMPAT_H
#define DATAFLASH_FORMAT_COMPAT_H

#include <linux/version.h>

#if KERNEL_VERSION(6, 12, 0) > LINUX_VERSION_CODE
#include <asm/unaligned.h>
#else
#include <linux/unaligned.h>
#endif

#endif /* DATAFLASH_FORMAT_COMPAT_H */
