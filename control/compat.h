/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What differs between the supported kernel versions, beyond chip/compat.h.
 *
 * Stable and vendor kernels take features from later ones. So this tests for the
 * feature itself wherever it can, and not for the version that brought it.
 */
#ifndef DATAFLASH_COMPAT_H
#define DATAFLASH_COMPAT_H

#include <linux/mtd/mtd.h>
#include <linux/nvmem-provider.h>
#include <linux/pm.h>
#include <linux/spi/spi.h>
#include <linux/version.h>

/* See dataflash_keep_ubi_from_nor(). */
#define DATAFLASH_UBI_TAKES_PAGED_NOR	(KERNEL_VERSION(5, 11, 0) <= LINUX_VERSION_CODE)

/* Since Linux 5.13, the data for an OTP write are const, like those for any other. */
#define DATAFLASH_OTP_DATA								\
	typeof(__builtin_choose_expr(__same_type(((struct mtd_info *)NULL)->_write,	\
				((struct mtd_info *)NULL)->_write_user_prot_reg),	\
			(const u_char *)NULL, (u_char *)NULL))

/* Linux 5.17 brought these two. */
#ifndef SYSTEM_SLEEP_PM_OPS
#define SYSTEM_SLEEP_PM_OPS(suspend_fn, resume_fn)	\
	.suspend = suspend_fn, .resume = resume_fn,	\
	.freeze = suspend_fn, .thaw = resume_fn,	\
	.poweroff = suspend_fn, .restore = resume_fn,
#endif

#ifndef RUNTIME_PM_OPS
#define RUNTIME_PM_OPS(suspend_fn, resume_fn, idle_fn)	\
	.runtime_suspend = suspend_fn, .runtime_resume = resume_fn, .runtime_idle = idle_fn,
#endif

/* A macro, because some stable kernels have the function too. */
#if KERNEL_VERSION(6, 3, 0) > LINUX_VERSION_CODE
#define spi_get_chipselect(spi, index)	((void)(index), (spi)->chip_select)
#endif

/*
 * Since Linux 6.7, and in later releases of 6.6, a node's children are nvmem cells only
 * if the provider says so. C cannot test for a member, so Kbuild looks in the header.
 */
static inline void dataflash_nvmem_use_child_cells(struct nvmem_config *config)
{
#ifdef DATAFLASH_HAVE_LEGACY_FIXED_OF_CELLS
	config->add_legacy_fixed_of_cells = true;
#endif
}

#endif /* DATAFLASH_COMPAT_H */
