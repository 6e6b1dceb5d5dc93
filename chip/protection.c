// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sector protection: the register, the command that enables it, and the WP pin.
 *
 * A boot loader or the WP pin can change protection at any time. So each request
 * reads it from the chip anew, and every change is read back. The chip must be idle.
 */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>

#include "chip.h"

#define DATAFLASH_WP_US	1

static bool dataflash_has_register(const struct dataflash_chip *chip, enum dataflash_register reg)
{
	return dataflash_has(chip, reg == DATAFLASH_REG_PROTECTION ? DATAFLASH_PROTECTION :
			     DATAFLASH_READ_LOCKDOWN);
}

/**
 * dataflash_read_register() - read a whole register into &dataflash_chip.sectors
 * @chip: the chip
 * @reg: which; one that the part lacks names no sector
 *
 * Return: 0 or an error.
 */
int dataflash_read_register(struct dataflash_chip *chip, enum dataflash_register reg)
{
	u32 nr_sectors = dataflash_nr_sectors(&chip->geo);
	int ret;

	lockdep_assert_held(&chip->lock);

	if (!dataflash_has_register(chip, reg))
		return 0;

	ret = chip->family->protection.read(chip, reg, 0, nr_sectors - 1);
	if (!ret)
		ret = dataflash_poll(chip);
	if (!ret && reg == DATAFLASH_REG_PROTECTION &&
	    chip->saved.state == DATAFLASH_RESTORE_NOTHING)
		bitmap_copy(chip->saved.sectors, chip->sectors[reg].set, nr_sectors);
	return ret;
}

/**
 * dataflash_read_registers() - read the protection and the lockdown register
 * @chip: the chip
 *
 * Return: 0 or an error.
 */
int dataflash_read_registers(struct dataflash_chip *chip)
{
	int ret;

	ret = dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);
	if (ret)
		return ret;

	return dataflash_read_register(chip, DATAFLASH_REG_LOCKDOWN);
}

/**
 * dataflash_dump_register() - read a register's bytes as they are
 * @chip: the chip, which has that register
 * @reg: which
 * @bytes: room for DATAFLASH_MAX_REGISTER; each physical sector has one
 *
 * Return: 0 or a bus error.
 */
int dataflash_dump_register(struct dataflash_chip *chip, enum dataflash_register reg, u8 *bytes)
{
	int ret = chip->family->protection.read(chip, reg, 0, dataflash_nr_sectors(&chip->geo) - 1);

	memcpy(bytes, chip->reg, dataflash_nr_physical_sectors(&chip->geo));
	return ret;
}

/**
 * dataflash_read_refusals() - read just what dataflash_refuses() needs for some sectors
 * @chip: the chip, with a fresh status
 * @first: the first sector
 * @last: the last
 *
 * Return: 0 or an error.
 */
int dataflash_read_refusals(struct dataflash_chip *chip, u32 first, u32 last)
{
	const struct dataflash_protection_ops *ops = &chip->family->protection;
	int ret = 0;

	lockdep_assert_held(&chip->lock);

	if (dataflash_has_register(chip, DATAFLASH_REG_PROTECTION) && chip->status.protection_on)
		ret = ops->read(chip, DATAFLASH_REG_PROTECTION, first, last);
	else
		bitmap_clear(chip->sectors[DATAFLASH_REG_PROTECTION].set, first, last - first + 1);
	if (!ret && dataflash_has_register(chip, DATAFLASH_REG_LOCKDOWN))
		ret = ops->read(chip, DATAFLASH_REG_LOCKDOWN, first, last);
	if (ret)
		return ret;

	return dataflash_poll(chip);
}

/**
 * dataflash_refuses() - ask whether the chip would ignore a write
 * @chip: the chip, whose registers have just been read
 * @sector: the sector
 *
 * Return: true if it would.
 */
bool dataflash_refuses(const struct dataflash_chip *chip, u32 sector)
{
	lockdep_assert_held(&chip->lock);

	return dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN, sector) ||
	       (chip->status.protection_on &&
		dataflash_in_register(chip, DATAFLASH_REG_PROTECTION, sector));
}

/**
 * dataflash_check_writable() - refuse pages that the chip would not write
 * @chip: the chip, with a fresh status
 * @first_page: the first page
 * @last_page: the last
 *
 * Return: 0, -EROFS, or another error.
 */
int dataflash_check_writable(struct dataflash_chip *chip, u32 first_page, u32 last_page)
{
	u32 sector = dataflash_sector_of(&chip->geo, first_page);
	u32 last = dataflash_sector_of(&chip->geo, last_page);
	int ret;

	if (chip->resize_pending)
		return dataflash_error(chip, -EROFS,
				       "no writes until a power cycle brings the new page size\n");

	ret = dataflash_read_refusals(chip, sector, last);
	if (ret)
		return ret;

	while (sector <= last && !dataflash_refuses(chip, sector))
		sector++;
	if (sector > last)
		return 0;

	return dataflash_error(chip, -EROFS, "write refused: sector %s is %s\n",
			       dataflash_sector_name(&chip->geo, sector).text,
			       dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN, sector) ?
			       "locked down" : "protected");
}

/* Return 1 if the protection register names exactly @sectors, 0 if not, or an error. */
static int dataflash_protection_is(struct dataflash_chip *chip, const unsigned long *sectors)
{
	const struct dataflash_sectors *now = &chip->sectors[DATAFLASH_REG_PROTECTION];
	u32 nr_sectors = dataflash_nr_sectors(&chip->geo);
	int ret;

	ret = dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);
	if (ret)
		return ret;

	return bitmap_empty(now->partial, nr_sectors) &&
	       bitmap_equal(now->set, sectors, nr_sectors);
}

/**
 * dataflash_set_protected() - write the sector protection register
 * @chip: the chip
 * @sectors: the sectors to protect; if it names just those, nothing is written
 *
 * Return: 0, -EPERM if WP or SPRL forbids it, or another error.
 */
int dataflash_set_protected(struct dataflash_chip *chip, const unsigned long *sectors)
{
	const struct dataflash_protection_ops *ops = &chip->family->protection;
	int ret;

	ret = dataflash_protection_is(chip, sectors);
	if (ret)
		return min(ret, 0);

	if (dataflash_is_nor(chip) && chip->status.protection_locked)
		return dataflash_error(chip, -EPERM,
				       "the protected sectors cannot change while protection_locked is set\n");

	ret = ops->write(chip, sectors);
	if (!ret)
		ret = dataflash_protection_is(chip, sectors);
	if (ret)
		return min(ret, 0);

	if (ops->wp_refused(chip))
		return dataflash_error(chip, -EPERM,
				       "the protected sectors cannot change while WP is asserted\n");
	return dataflash_error(chip, -EIO, "the sector protection register reads back wrong\n");
}

/**
 * dataflash_enable_protection() - enable or disable sector protection
 * @chip: the chip, for which dataflash_can_enable_protection() holds
 * @on: which
 *
 * Return: 0, -EPERM if WP keeps it on, or another error.
 */
int dataflash_enable_protection(struct dataflash_chip *chip, bool on)
{
	int ret;

	ret = chip->family->protection.enable(chip, on);
	if (ret)
		return ret;

	ret = dataflash_poll(chip);
	if (ret)
		return ret;
	if (on && !chip->status.protection_on)
		return dataflash_error(chip, -EIO, "protection reads back as off\n");
	if (!on && chip->status.protection_on)
		return dataflash_error(chip, -EPERM, "protection stays on while WP is asserted\n");

	chip->saved.keep_enabled = on;
	chip->saved.signs = chip->family->signs_of_power(chip);
	return 0;
}

/**
 * dataflash_set_wp() - drive the WP pin
 * @chip: the chip, which has &dataflash_chip.wp_gpio
 * @on: true to assert it
 *
 * Return: 0, -EIO if the chip shows that the level did not reach it, or another error.
 */
int dataflash_set_wp(struct dataflash_chip *chip, bool on)
{
	int ret;

	lockdep_assert_held(&chip->lock);

	ret = gpiod_direction_output(chip->wp_gpio, on);
	if (ret)
		return dataflash_error(chip, ret, "cannot drive wp-gpios: %pe\n", ERR_PTR(ret));

	udelay(DATAFLASH_WP_US);
	ret = dataflash_poll(chip);
	if (!ret && !chip->family->protection.follows_wp(chip, on))
		return dataflash_error(chip, -EIO, "the chip does not follow wp-gpios\n");
	return ret;
}
