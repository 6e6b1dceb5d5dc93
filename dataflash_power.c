// SPDX-License-Identifier: GPL-2.0-only
/*
 * Power states: at probe, when idle, in system suspend, and at the end.
 */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/pm_runtime.h>
#include <linux/regulator/consumer.h>

#include "dataflash.h"

/* The longest of any part's datasheet. */
#define DATAFLASH_POWER_DOWN_US		3
#define DATAFLASH_RESET_RECOVERY_US	1

#define DATAFLASH_AUTOSUSPEND_MS	100

/**
 * dataflash_power_on() - get the chip's supply and pins, and power it
 * @df: the chip
 *
 * WP stays as the boot loader left it. RESET is released but not pulsed, which
 * would abort an erase that the boot loader left running.
 *
 * Return: 0, after which dataflash_set_vcc() is owed, or an error.
 */
int dataflash_power_on(struct dataflash *df)
{
	struct device *dev = df->dev;
	int ret;

	df->vcc = devm_regulator_get_optional(dev, "vcc");
	if (df->vcc == ERR_PTR(-ENODEV))
		df->vcc = NULL;
	if (IS_ERR(df->vcc))
		return dev_err_probe(dev, PTR_ERR(df->vcc), "cannot get vcc-supply\n");

	df->wp_gpio = devm_gpiod_get_optional(dev, "wp", GPIOD_ASIS);
	if (IS_ERR(df->wp_gpio))
		return dev_err_probe(dev, PTR_ERR(df->wp_gpio), "cannot get wp-gpios\n");

	df->reset_gpio = devm_gpiod_get_optional(dev, "reset", GPIOD_OUT_LOW);
	if (IS_ERR(df->reset_gpio))
		return dev_err_probe(dev, PTR_ERR(df->reset_gpio), "cannot get reset-gpios\n");

	ret = dataflash_set_vcc(df, true);
	if (df->vcc_on)
		msleep(DATAFLASH_POWER_UP_MS);
	else if (df->reset_gpio)
		udelay(DATAFLASH_RESET_RECOVERY_US);
	return ret;
}

/* After a bus error the command may have arrived, and waking does no harm. */
static void dataflash_power_down(struct dataflash *df)
{
	if (df->config.power_down == DATAFLASH_POWER_DOWN_ULTRA_DEEP)
		df->family->ultra_deep(df);
	else
		dataflash_enter_deep(df);

	df->asleep = true;
	udelay(DATAFLASH_POWER_DOWN_US);
}

/**
 * dataflash_idle_start() - let the chip power down when idle, if that is wanted
 * @df: the chip, before its first request
 *
 * dataflash_quiesce() undoes this.
 */
void dataflash_idle_start(struct dataflash *df)
{
	enum dataflash_power_down *mode = &df->config.power_down;

	if (*mode == DATAFLASH_POWER_DOWN_ULTRA_DEEP && !dataflash_has(df, DATAFLASH_ULTRA_DEEP))
		*mode = DATAFLASH_POWER_DOWN_DEEP;

	if (*mode && !(IS_ENABLED(CONFIG_PM) && dataflash_has(df, DATAFLASH_DEEP))) {
		dev_warn(df->dev, "power_down is ignored: it needs CONFIG_PM and a part that has it\n");
		*mode = DATAFLASH_POWER_DOWN_NONE;
	}
	if (!*mode)
		return;

	pm_runtime_set_autosuspend_delay(df->dev, DATAFLASH_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(df->dev);
	pm_runtime_set_active(df->dev);
	pm_runtime_enable(df->dev);
}

/**
 * dataflash_quiesce() - end all use of the chip, and leave it fit to boot from
 * @df: the chip
 *
 * A boot ROM cannot read a chip that is powered down, busy or suspended.
 */
void dataflash_quiesce(struct dataflash *df)
{
	if (df->gone)
		return;

	dataflash_drain(df);
	if (df->config.power_down) {
		pm_runtime_disable(df->dev);
		pm_runtime_dont_use_autosuspend(df->dev);
		pm_runtime_set_suspended(df->dev);
	}

	mutex_lock(&df->lock);
	dataflash_settle(df);
	mutex_unlock(&df->lock);
}

static int dataflash_runtime_suspend(struct device *dev)
{
	struct dataflash *df = dataflash_from_dev(dev);
	int ret;

	mutex_lock(&df->lock);
	ret = dataflash_settle(df);
	if (!ret)
		dataflash_power_down(df);
	mutex_unlock(&df->lock);

	/* Any other error would stop runtime PM, and so all requests, for good. */
	return ret ? -EBUSY : 0;
}

/* If this fails, the request behind it tries again and reports the error. */
static int dataflash_runtime_resume(struct device *dev)
{
	struct dataflash *df = dataflash_from_dev(dev);

	mutex_lock(&df->lock);
	dataflash_settle(df);
	mutex_unlock(&df->lock);
	return 0;
}

/* A chip that has failed must not keep the system awake. */
static int dataflash_system_suspend(struct device *dev)
{
	struct dataflash *df = dataflash_from_dev(dev);

	dataflash_set_frozen(df, true);
	if (df->config.power_down)
		pm_runtime_get_sync(dev);

	mutex_lock(&df->lock);
	if (dataflash_save(df) && df->config.power_down)
		dataflash_power_down(df);

	/* Protection that could not be saved survives only in the chip. */
	if (df->saved)
		dataflash_set_vcc(df, false);
	mutex_unlock(&df->lock);
	return 0;
}

static int dataflash_system_resume(struct device *dev)
{
	struct dataflash *df = dataflash_from_dev(dev);
	int ret = dataflash_restore(df);

	if (df->config.power_down)
		pm_runtime_put_autosuspend(dev);
	dataflash_set_frozen(df, false);
	return ret;
}

const struct dev_pm_ops dataflash_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(dataflash_system_suspend, dataflash_system_resume)
	RUNTIME_PM_OPS(dataflash_runtime_suspend, dataflash_runtime_resume, NULL)
};
