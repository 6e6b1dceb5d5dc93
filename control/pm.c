// SPDX-License-Identifier: GPL-2.0-only
/*
 * Power management: when the chip is idle, in system suspend, and at the end.
 */

#include <linux/pm_runtime.h>

#include "control.h"

#define DATAFLASH_AUTOSUSPEND_MS	100

/**
 * dataflash_start_idle_power_down() - let the chip power down when idle, if that is set
 * @control: the chip, before its first request
 *
 * dataflash_shut_down() undoes this.
 */
void dataflash_start_idle_power_down(struct dataflash_control *control)
{
	struct dataflash_chip *chip = control->chip;

	dataflash_choose_power_down(chip, control->settings.power_down);
	if (!chip->power_down)
		return;

	pm_runtime_set_autosuspend_delay(chip->dev, DATAFLASH_AUTOSUSPEND_MS);
	pm_runtime_use_autosuspend(chip->dev);
	pm_runtime_set_active(chip->dev);
	pm_runtime_enable(chip->dev);
}

/**
 * dataflash_shut_down() - end all use of the chip, and leave it fit to boot from
 * @control: the chip, with no lock held
 *
 * A boot ROM cannot read a chip that is powered down, busy or suspended.
 */
void dataflash_shut_down(struct dataflash_control *control)
{
	struct dataflash_chip *chip = control->chip;

	if (dataflash_is_closed(control->io))
		return;

	dataflash_set_queue_state(control->io, DATAFLASH_QUEUE_CLOSED);
	if (chip->power_down) {
		pm_runtime_disable(chip->dev);
		pm_runtime_dont_use_autosuspend(chip->dev);
		pm_runtime_set_suspended(chip->dev);
	}

	if (dataflash_has_client(control->io))
		control->io->client_ops->shut_down(control->io);

	dataflash_lock_requests(control->io);
	dataflash_prepare(chip);
	dataflash_unlock_requests(control->io);
}

static int dataflash_runtime_suspend(struct device *dev)
{
	struct dataflash_chip *chip = dataflash_from_dev(dev)->chip;
	int ret;

	dataflash_lock_chip(chip);
	ret = dataflash_prepare(chip);
	if (!ret)
		dataflash_power_down(chip);
	dataflash_unlock_chip(chip);

	/* Any other error would stop runtime PM, and so all requests, for good. */
	return ret ? -EBUSY : 0;
}

/* If this fails, the request that caused it tries again and reports the error. */
static int dataflash_runtime_resume(struct device *dev)
{
	struct dataflash_chip *chip = dataflash_from_dev(dev)->chip;

	dataflash_lock_chip(chip);
	dataflash_prepare(chip);
	dataflash_unlock_chip(chip);
	return 0;
}

/* This always succeeds, as a chip that has failed must not keep the system awake. */
static int dataflash_system_suspend(struct device *dev)
{
	struct dataflash_control *control = dataflash_from_dev(dev);
	struct dataflash_chip *chip = control->chip;

	dataflash_set_queue_state(control->io, DATAFLASH_QUEUE_SYSTEM_SUSPENDED);
	if (chip->power_down)
		pm_runtime_get_sync(dev);

	dataflash_lock_chip(chip);
	dataflash_prepare_for_power_loss(chip);
	dataflash_unlock_chip(chip);
	return 0;
}

static int dataflash_system_resume(struct device *dev)
{
	struct dataflash_control *control = dataflash_from_dev(dev);
	struct dataflash_chip *chip = control->chip;
	int ret;

	dataflash_lock_chip(chip);
	ret = dataflash_prepare(chip);
	dataflash_unlock_chip(chip);

	if (chip->power_down)
		pm_runtime_put_autosuspend(dev);
	dataflash_set_queue_state(control->io, DATAFLASH_QUEUE_OPEN);
	return ret;
}

const struct dev_pm_ops dataflash_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(dataflash_system_suspend, dataflash_system_resume)
	RUNTIME_PM_OPS(dataflash_runtime_suspend, dataflash_runtime_resume, NULL)
};
