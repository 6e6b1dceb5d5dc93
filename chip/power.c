// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chip's supply, and its power-down states.
 */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#include "chip.h"

/* These pass before the part is known, so they are the longest of any. */
#define DATAFLASH_POWER_UP_MS		20
#define DATAFLASH_RESET_RECOVERY_US	1

static int dataflash_set_vcc(struct dataflash_chip *chip, bool on)
{
	int ret;

	if (!chip->vcc || chip->vcc_on == on)
		return 0;

	ret = on ? regulator_enable(chip->vcc) : regulator_disable(chip->vcc);
	if (ret)
		return dataflash_error(chip, ret, "cannot switch vcc-supply: %pe\n", ERR_PTR(ret));

	chip->vcc_on = on;
	return 0;
}

static void dataflash_power_off(void *chip)
{
	dataflash_set_vcc(chip, false);
}

/**
 * dataflash_power_on() - get the chip's supply and pins, and power it until the unbind
 * @chip: the chip, being probed; no lock is needed
 *
 * WP stays as the boot loader left it. RESET is released but not pulsed, which
 * would abort an erase that the boot loader left running.
 *
 * Return: 0 or an error.
 */
int dataflash_power_on(struct dataflash_chip *chip)
{
	struct device *dev = chip->dev;
	int ret;

	chip->vcc = devm_regulator_get_optional(dev, "vcc");
	if (chip->vcc == ERR_PTR(-ENODEV))
		chip->vcc = NULL;
	if (IS_ERR(chip->vcc))
		return dev_err_probe(dev, PTR_ERR(chip->vcc), "cannot get vcc-supply\n");

	chip->wp_gpio = devm_gpiod_get_optional(dev, "wp", GPIOD_ASIS);
	if (IS_ERR(chip->wp_gpio))
		return dev_err_probe(dev, PTR_ERR(chip->wp_gpio), "cannot get wp-gpios\n");

	chip->reset_gpio = devm_gpiod_get_optional(dev, "reset", GPIOD_OUT_LOW);
	if (IS_ERR(chip->reset_gpio))
		return dev_err_probe(dev, PTR_ERR(chip->reset_gpio), "cannot get reset-gpios\n");

	ret = dataflash_set_vcc(chip, true);
	if (ret)
		return ret;

	if (chip->vcc)
		msleep(DATAFLASH_POWER_UP_MS);
	else if (chip->reset_gpio)
		udelay(DATAFLASH_RESET_RECOVERY_US);
	return devm_add_action_or_reset(dev, dataflash_power_off, chip);
}

/**
 * dataflash_power_down() - send an idle chip into &dataflash_chip.power_down
 * @chip: the chip
 *
 * A bus error is ignored. The command may have arrived all the same, and it does
 * no harm to wake a chip that is awake.
 */
void dataflash_power_down(struct dataflash_chip *chip)
{
	lockdep_assert_held(&chip->lock);

	if (chip->power_down == DATAFLASH_POWER_DOWN_ULTRA_DEEP)
		chip->family->ultra_deep(chip);
	else
		dataflash_enter_deep(chip);

	chip->power = DATAFLASH_POWERED_DOWN;
	udelay(chip->part->times->power_down_us);
}

/**
 * dataflash_prepare_for_power_loss() - read the protection once more, and switch the chip off
 * @chip: the chip, with no request under way
 *
 * dataflash_prepare() then restores it.
 */
void dataflash_prepare_for_power_loss(struct dataflash_chip *chip)
{
	u32 tries = 0;
	int ret;

	lockdep_assert_held(&chip->lock);

	/* There is no caller who could try again after a passing error. */
	do
		ret = dataflash_prepare(chip) ?:
		      dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);
	while (ret && ++tries < 2);

	dataflash_need_restore(chip);

	/* Protection that could not be read survives for certain only in the chip. */
	if (ret)
		return;

	if (chip->power_down)
		dataflash_power_down(chip);
	dataflash_set_vcc(chip, false);
}

/**
 * dataflash_power_up() - switch the supply on, and wait as after a loss of power
 * @chip: the chip
 *
 * Return: 0 or an error.
 */
int dataflash_power_up(struct dataflash_chip *chip)
{
	int ret = dataflash_set_vcc(chip, true);

	if (!ret)
		msleep(DATAFLASH_POWER_UP_MS);
	return ret;
}
