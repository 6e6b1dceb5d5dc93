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
#define DATAFLASH_POWER_OFF_US		300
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

/* Make a pin an input, as after the SoC's reset. If it cannot be one, assert it: that is low. */
static void dataflash_release_pin(struct gpio_desc *pin)
{
	if (gpiod_direction_input(pin))
		gpiod_direction_output(pin, 1);
}

/**
 * dataflash_power_off() - switch the supply off, if the board can
 * @data: the chip
 *
 * RESET and WP are high unless asserted, and would feed the chip through its inputs.
 */
void dataflash_power_off(void *data)
{
	struct dataflash_chip *chip = data;

	if (!chip->vcc_on)
		return;

	if (chip->reset_gpio)
		dataflash_release_pin(chip->reset_gpio);
	if (chip->wp_gpio && gpiod_get_direction(chip->wp_gpio) <= 0 &&
	    !gpiod_get_value_cansleep(chip->wp_gpio)) {
		dataflash_release_pin(chip->wp_gpio);
		chip->wp_released = true;
	}

	/* The next probe would not know how long the supply has been off, so the wait is here. */
	if (!dataflash_set_vcc(chip, false))
		fsleep(DATAFLASH_POWER_OFF_US);
}

/* Deassert RESET, and WP if dataflash_power_off() has released it. */
static int dataflash_drive_pins(struct dataflash_chip *chip)
{
	int ret = chip->wp_released ? gpiod_direction_output(chip->wp_gpio, 0) : 0;

	if (ret)
		return dataflash_error(chip, ret, "cannot drive wp-gpios: %pe\n", ERR_PTR(ret));
	chip->wp_released = false;

	if (!chip->reset_gpio)
		return 0;

	ret = gpiod_direction_output(chip->reset_gpio, 0);
	if (ret)
		return dataflash_error(chip, ret, "cannot drive reset-gpios: %pe\n", ERR_PTR(ret));

	udelay(DATAFLASH_RESET_RECOVERY_US);
	return 0;
}

/**
 * dataflash_power_on() - get the chip's supply and pins, and power it until the unbind
 * @chip: the chip, being probed; no lock is needed
 *
 * WP stays as the boot loader left it. RESET is deasserted but not pulsed, which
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

	chip->reset_gpio = devm_gpiod_get_optional(dev, "reset", GPIOD_ASIS);
	if (IS_ERR(chip->reset_gpio))
		return dev_err_probe(dev, PTR_ERR(chip->reset_gpio), "cannot get reset-gpios\n");

	ret = devm_add_action(dev, dataflash_power_off, chip);
	if (ret)
		return ret;

	return chip->vcc ? dataflash_power_up(chip) : dataflash_drive_pins(chip);
}

/**
 * dataflash_choose_power_down() - set &dataflash_chip.power_down
 * @chip: the chip, before its first request; no lock is needed
 * @mode: what was asked for; a part without ultra-deep power-down gets deep
 */
void dataflash_choose_power_down(struct dataflash_chip *chip, enum dataflash_power_down mode)
{
	if (!mode)
		return;

	if (!IS_ENABLED(CONFIG_PM) || !dataflash_has(chip, DATAFLASH_DEEP))
		dev_warn(chip->dev,
			 "power_down is ignored: it needs CONFIG_PM and a part that has it\n");
	else if (dataflash_has(chip, DATAFLASH_ULTRA_DEEP))
		chip->power_down = mode;
	else
		chip->power_down = DATAFLASH_POWER_DOWN_DEEP;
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
		dataflash_send_opcode(chip, chip->family->ultra_deep);
	else
		dataflash_send_opcode(chip, DATAFLASH_CMD_SLEEP);

	chip->power = DATAFLASH_POWERED_DOWN;
	udelay(chip->part->times->power_down_us);
}

/**
 * dataflash_power_up() - switch the supply on, wait as after a loss of power, and drive the pins
 * @chip: the chip
 *
 * Return: 0 or an error.
 */
int dataflash_power_up(struct dataflash_chip *chip)
{
	int ret = dataflash_set_vcc(chip, true);

	if (ret)
		return ret;

	msleep(DATAFLASH_POWER_UP_MS);
	return dataflash_drive_pins(chip);
}
