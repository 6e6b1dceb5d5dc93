// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chip's supply and power-down states, and carrying its volatile settings
 * over a time without power.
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

	if (!chip->vcc || chip->power.vcc_on == on)
		return 0;

	ret = on ? regulator_enable(chip->vcc) : regulator_disable(chip->vcc);
	if (ret)
		return dataflash_error(chip, ret, "cannot switch vcc-supply: %pe\n", ERR_PTR(ret));

	chip->power.vcc_on = on;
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

	chip->power.state = DATAFLASH_POWERED_DOWN;
	udelay(chip->part->times->power_down_us);
}

static int dataflash_save(struct dataflash_chip *chip)
{
	int ret = dataflash_make_ready(chip) ?:
		  dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);

	chip->power.saved_status = chip->status;
	bitmap_copy(chip->power.saved_sectors, chip->sectors[DATAFLASH_REG_PROTECTION].set,
		    dataflash_nr_sectors(&chip->geo));
	return ret;
}

/**
 * dataflash_prepare_for_power_loss() - save the protection, and switch the chip off
 * @chip: the chip, with no request under way
 *
 * dataflash_restore() is then due.
 */
void dataflash_prepare_for_power_loss(struct dataflash_chip *chip)
{
	struct dataflash_power *power = &chip->power;

	lockdep_assert_held(&chip->lock);

	/* If the last restore has not worked yet, what was saved then still holds. */
	if (power->restore == DATAFLASH_RESTORE_NOTHING) {
		int ret = dataflash_save(chip);

		/* There is no caller who could try again after a passing error. */
		if (ret)
			ret = dataflash_save(chip);
		if (!ret && chip->power_down)
			dataflash_power_down(chip);
		WRITE_ONCE(power->restore,
			   ret ? DATAFLASH_RESTORE_UNSAVED : DATAFLASH_RESTORE_SAVED);
	}

	/* Protection that could not be saved survives only in the chip. */
	if (power->restore == DATAFLASH_RESTORE_SAVED)
		dataflash_set_vcc(chip, false);
}

/**
 * dataflash_restore() - undo what a loss of power may have done, if that is due
 * @chip: the chip
 *
 * Every request calls this until it has worked, so none finds the chip less
 * protected than it was.
 *
 * Return: 0 or an error.
 */
int dataflash_restore(struct dataflash_chip *chip)
{
	bool saved = chip->power.restore == DATAFLASH_RESTORE_SAVED;
	int ret;

	lockdep_assert_held(&chip->lock);

	if (chip->power.restore == DATAFLASH_RESTORE_NOTHING)
		return 0;

	chip->epoch++;
	ret = dataflash_set_vcc(chip, true);
	if (ret)
		return ret;

	msleep(DATAFLASH_POWER_UP_MS);
	ret = dataflash_make_ready(chip) ?: chip->family->init(chip) ?: dataflash_make_ready(chip);
	if (ret)
		return ret;

	/* If firmware has locked the protection register meanwhile, its choice stands. */
	ret = chip->family->protection.restore(chip, saved);
	if (ret && ret != -EPERM)
		return ret;

	WRITE_ONCE(chip->power.restore, DATAFLASH_RESTORE_NOTHING);
	return 0;
}

/* Return 1 if the chip would refuse a write to any of these sectors, 0 if not, or an error. */
static int dataflash_refuses_any(struct dataflash_chip *chip, u32 first, u32 last)
{
	int ret = dataflash_read_refusals(chip, first, last);

	for (; !ret && first <= last; first++)
		ret = dataflash_refuses(chip, first);

	return ret;
}

/**
 * dataflash_lift_protection() - let protected pages be written, for a moment
 * @chip: the chip, idle
 * @first_page: the first page
 * @last_page: the last
 *
 * No register that wears out is written, and a refusal is not logged.
 *
 * Return: 0 if they are writable as it is; 1 if they are now, and the caller must
 * call dataflash_reinstate_protection(); -EROFS if they cannot be; or another error.
 */
int dataflash_lift_protection(struct dataflash_chip *chip, u32 first_page, u32 last_page)
{
	u32 first = dataflash_sector_of(&chip->geo, first_page);
	u32 last = dataflash_sector_of(&chip->geo, last_page);
	int ret;

	if (chip->resize_pending)
		return -EROFS;

	/* Where the register cannot be read, any sector may be protected. */
	ret = dataflash_make_ready(chip) ?: dataflash_refuses_any(chip, first, last);
	if (!ret)
		ret = chip->status.protection_on && dataflash_lost(chip, DATAFLASH_PROTECTION);
	if (ret <= 0)
		return ret;

	ret = dataflash_save(chip);
	if (ret)
		return ret;

	ret = chip->family->protection.lift(chip, first, last) ?: dataflash_poll(chip) ?:
	      dataflash_refuses_any(chip, first, last);
	return ret ? dataflash_reinstate_protection(chip, ret > 0 ? -EROFS : ret) : 1;
}

/**
 * dataflash_reinstate_protection() - undo dataflash_lift_protection()
 * @chip: the chip
 * @ret: the result of what was done meanwhile
 *
 * If this fails, dataflash_restore() is due, and the request must end.
 *
 * Return: @ret, unless this fails.
 */
int dataflash_reinstate_protection(struct dataflash_chip *chip, int ret)
{
	int err = dataflash_make_ready(chip) ?: chip->family->protection.restore(chip, true);

	if (!err)
		return ret;

	WRITE_ONCE(chip->power.restore, DATAFLASH_RESTORE_SAVED);
	return err;
}
