/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Everything in the simulator that differs between the supported kernel versions.
 * These are macros, because some stable kernels have the functions too.
 */
#ifndef SIM_KERNEL_COMPAT_H
#define SIM_KERNEL_COMPAT_H

#include <linux/gpio/driver.h>
#include <linux/pm.h>
#include <linux/spi/spi.h>
#include <linux/units.h>
#include <linux/version.h>

/* Linux 5.15 brought this, and 5.17 the next two. */
#ifndef HZ_PER_MHZ
#define HZ_PER_MHZ	1000000UL
#endif

#ifndef DEFINE_SIMPLE_DEV_PM_OPS
#define DEFINE_SIMPLE_DEV_PM_OPS	SIMPLE_DEV_PM_OPS
#endif

#ifndef pm_sleep_ptr
#define pm_sleep_ptr(ops)	(ops)
#endif

#if KERNEL_VERSION(6, 2, 0) > LINUX_VERSION_CODE
#define devm_spi_alloc_host	devm_spi_alloc_master
#endif

#if KERNEL_VERSION(6, 3, 0) > LINUX_VERSION_CODE
#define spi_get_chipselect(spi, index)	((void)(index), (spi)->chip_select)
#endif

/* Who has the times around the chip select. */
#if KERNEL_VERSION(5, 15, 0) > LINUX_VERSION_CODE
#define sim_select_owner(spi)	((spi)->controller)
#else
#define sim_select_owner(spi)	(spi)
#endif

/* Since Linux 6.17, a GPIO chip's setter returns a result. */
#define SIM_GPIO_SETTER(without_result, with_result)					\
	__builtin_choose_expr(__same_type(((struct gpio_chip *)NULL)->set, &(with_result)),	\
			      with_result, without_result)

#endif /* SIM_KERNEL_COMPAT_H */
