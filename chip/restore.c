// SPDX-License-Identifier: GPL-2.0-only
/*
 * Bringing the chip's protection back to what it was.
 *
 * A chip forgets its volatile settings when it loses power, be it in a system
 * suspend or in a dip of the supply that Linux survives. The driver also lifts
 * protection for single requests. So it remembers the protection as it last saw
 * it, and no request starts while the chip is less protected than that.
 */

#include "chip.h"

static int dataflash_restore(struct dataflash_chip *chip)
{
	int ret;

	chip->epoch++;
	chip->saved.signs = 0;
	ret = dataflash_power_up(chip);
	if (ret)
		return ret;

	ret = dataflash_make_ready(chip);
	if (ret)
		return ret;

	ret = chip->family->init(chip);
	if (ret)
		return ret;

	ret = dataflash_make_ready(chip);
	if (ret)
		return ret;

	/* If firmware has locked the protection register meanwhile, its choice stands. */
	ret = chip->family->protection.restore(chip);
	if (ret && ret != -EPERM)
		return ret;

	chip->saved.state = DATAFLASH_RESTORE_NOTHING;
	return 0;
}

/**
 * dataflash_prepare() - make the chip idle, awake, and as protected as it should be
 * @chip: the chip
 *
 * Return: 0 with a fresh status, or an error.
 */
int dataflash_prepare(struct dataflash_chip *chip)
{
	int ret = 0;

	lockdep_assert_held(&chip->lock);

	if (!dataflash_restore_is_due(chip))
		ret = dataflash_make_ready(chip);

	return dataflash_restore_is_due(chip) ? dataflash_restore(chip) : ret;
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
	do {
		ret = dataflash_prepare(chip);
		if (!ret)
			ret = dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);
	} while (ret && ++tries < 2);

	dataflash_need_restore(chip);

	/* Protection that was not read survives for certain only if the power stays on. */
	if (ret)
		return;

	if (chip->power_down)
		dataflash_power_down(chip);
	dataflash_power_off(chip);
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
 * dataflash_lift_protection() - let protected pages be written, within one request
 * @chip: the chip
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

	lockdep_assert_held(&chip->lock);

	if (chip->resize_pending)
		return -EROFS;

	/* Where the register cannot be read, any sector may be protected. */
	ret = dataflash_make_ready(chip);
	if (!ret)
		ret = dataflash_refuses_any(chip, first, last);
	if (!ret)
		ret = chip->status.protection_on &&
		      dataflash_controller_lacks(chip, DATAFLASH_PROTECTION);
	if (ret <= 0)
		return ret;

	/* Either this request has already lifted all that it can, or the chip has lost power. */
	if (chip->saved.state != DATAFLASH_RESTORE_NOTHING)
		return dataflash_restore_is_due(chip) ? -EIO : -EROFS;

	ret = dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);
	if (ret)
		return ret;

	chip->saved.state = DATAFLASH_PROTECTION_LIFTED;
	ret = chip->family->protection.lift(chip, first, last);
	if (!ret)
		ret = dataflash_poll(chip);
	if (!ret)
		ret = dataflash_refuses_any(chip, first, last);
	return ret ? dataflash_reinstate_protection(chip, ret > 0 ? -EROFS : ret) : 1;
}

/**
 * dataflash_reinstate_protection() - undo dataflash_lift_protection()
 * @chip: the chip
 * @ret: the result of what was done meanwhile
 *
 * It does nothing if protection is not lifted. If it fails, the request must end,
 * and dataflash_prepare() tries again.
 *
 * Return: @ret, unless this fails.
 */
int dataflash_reinstate_protection(struct dataflash_chip *chip, int ret)
{
	int err;

	lockdep_assert_held(&chip->lock);

	if (chip->saved.state != DATAFLASH_PROTECTION_LIFTED)
		return ret;

	err = dataflash_make_ready(chip);
	if (!err)
		err = chip->family->protection.restore(chip);

	chip->saved.state = err ? DATAFLASH_RESTORE_DUE : DATAFLASH_RESTORE_NOTHING;
	return err ? err : ret;
}

/**
 * dataflash_can_lift_protection() - try whether protection can be lifted for some pages
 * @chip: the chip
 * @first_page: the first page
 * @last_page: the last
 *
 * That is the only way to learn whether WP is asserted on an AT45.
 *
 * Return: 0 if it can or need not be, -EROFS if it cannot, or another error.
 */
int dataflash_can_lift_protection(struct dataflash_chip *chip, u32 first_page, u32 last_page)
{
	int ret = dataflash_lift_protection(chip, first_page, last_page);

	return ret > 0 ? dataflash_reinstate_protection(chip, 0) : ret;
}
