// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sector protection: the marks, and what makes them count.
 *
 * The chip is the only record. A boot loader or the WP pin can change it at any
 * time, so nothing is cached, and every change is read back. The callers are
 * between dataflash_begin() and dataflash_end().
 */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>

#include "dataflash.h"

#define DATAFLASH_WP_US	1

/**
 * dataflash_read_sectors() - read the marks or the lockdown register
 * @df: the chip
 * @reg: which
 * @set: the result, empty if the part has no such register
 *
 * Return: 0 or an error.
 */
int dataflash_read_sectors(struct dataflash *df, enum dataflash_register reg,
			   struct dataflash_sectors *set)
{
	*set = (struct dataflash_sectors){};
	if (!dataflash_has(df, reg == DATAFLASH_REG_MARKS ? DATAFLASH_MARKS : DATAFLASH_LOCKDOWN))
		return 0;

	return df->family->read_sectors(df, reg, 0, dataflash_nr_sectors(df) - 1, set) ?:
	       dataflash_poll(df);
}

/**
 * dataflash_read_protection() - read both registers
 * @df: the chip
 * @marks: the marked sectors
 * @down: those that are locked down
 *
 * Return: 0 or an error.
 */
int dataflash_read_protection(struct dataflash *df, struct dataflash_sectors *marks,
			      struct dataflash_sectors *down)
{
	int ret = dataflash_read_sectors(df, DATAFLASH_REG_MARKS, marks);

	return ret ?: dataflash_read_sectors(df, DATAFLASH_REG_LOCKDOWN, down);
}

/**
 * dataflash_read_refusing() - find the sectors that the chip would not write
 * @df: the chip, with a fresh status
 * @first: the first sector of interest
 * @last: the last
 * @set: the result, which holds no others
 *
 * Return: 0 or an error.
 */
int dataflash_read_refusing(struct dataflash *df, u32 first, u32 last,
			    struct dataflash_sectors *set)
{
	int ret = 0;

	*set = (struct dataflash_sectors){};
	if (dataflash_has(df, DATAFLASH_MARKS) && df->status.enforced)
		ret = df->family->read_sectors(df, DATAFLASH_REG_MARKS, first, last, set);
	if (!ret && dataflash_has(df, DATAFLASH_LOCKDOWN))
		ret = df->family->read_sectors(df, DATAFLASH_REG_LOCKDOWN, first, last, set);

	return ret ?: dataflash_poll(df);
}

/**
 * dataflash_check_writable() - refuse pages that the chip would not write
 * @df: the chip, with a fresh status
 * @first_page: the first page
 * @last_page: the last
 *
 * Return: 0, -EROFS, or another error.
 */
int dataflash_check_writable(struct dataflash *df, u32 first_page, u32 last_page)
{
	struct dataflash_sectors set;
	char name[4];
	u32 sector;
	int ret;

	if (df->resize_pending)
		return dataflash_error(df, -EROFS,
				       "no writes until a power cycle brings the new page size\n");

	ret = dataflash_read_refusing(df, dataflash_sector_of(df, first_page),
				      dataflash_sector_of(df, last_page), &set);
	if (ret)
		return ret;

	sector = find_first_bit(set.map, DATAFLASH_MAX_SECTORS);
	if (sector == DATAFLASH_MAX_SECTORS)
		return 0;

	ret = dataflash_read_sectors(df, DATAFLASH_REG_LOCKDOWN, &set);
	if (ret)
		return ret;

	return dataflash_error(df, -EROFS, "write refused: sector %s is %s\n",
			       dataflash_sector_name(df, sector, name),
			       test_bit(sector, set.map) ? "locked down" : "protected");
}

/* Return 1 if the chip holds exactly @marks, 0 if not, or an error. */
static int dataflash_marks_are(struct dataflash *df, const struct dataflash_sectors *marks)
{
	struct dataflash_sectors now;
	int ret;

	ret = dataflash_read_sectors(df, DATAFLASH_REG_MARKS, &now);
	if (ret)
		return ret;

	return bitmap_empty(now.torn, DATAFLASH_MAX_SECTORS) &&
	       bitmap_equal(now.map, marks->map, DATAFLASH_MAX_SECTORS);
}

/*
 * An AT45's register must be erased first, which marks every sector. The
 * program follows at once, so that a power cut has little time to leave it so.
 */
static int dataflash_write_marks(struct dataflash *df, const struct dataflash_sectors *marks)
{
	struct dataflash_cmd erase = { .op = DATAFLASH_ERASE_MARKS };
	struct dataflash_cmd program = { .op = DATAFLASH_PROGRAM_MARKS, .marks = marks };
	int ret = dataflash_has(df, DATAFLASH_VOLATILE) ? 0 : dataflash_run(df, &erase);

	return ret ?: dataflash_run(df, &program);
}

/**
 * dataflash_set_marks() - replace the set of marked sectors
 * @df: the chip
 * @marks: the new set; if the chip has it already, nothing is written
 *
 * Return: 0, -EPERM if WP or SPRL forbids it, or another error.
 */
int dataflash_set_marks(struct dataflash *df, const struct dataflash_sectors *marks)
{
	int ret;

	ret = dataflash_marks_are(df, marks);
	if (ret)
		return min(ret, 0);

	if (df->status.marks_locked)
		return dataflash_error(df, -EPERM,
				       "the marks cannot change while protection_locked is set\n");

	ret = dataflash_write_marks(df, marks) ?: dataflash_marks_are(df, marks);
	if (ret)
		return min(ret, 0);

	/* An AT45 does not report WP, but then ignores both commands. */
	if (dataflash_has(df, DATAFLASH_ENFORCE) && df->status.enforced && !df->job.taken)
		return dataflash_error(df, -EPERM,
				       "the marks cannot change while WP is asserted\n");
	return dataflash_error(df, -EIO, "the marks read back wrong\n");
}

/**
 * dataflash_set_enforced() - switch an AT45's marks on or off
 * @df: the chip
 * @on: which
 *
 * Return: 0, -EPERM if WP keeps them on, or another error.
 */
int dataflash_set_enforced(struct dataflash *df, bool on)
{
	int ret = df->family->enforce(df, on) ?: dataflash_poll(df);

	if (ret)
		return ret;
	if (on && !df->status.enforced)
		return dataflash_error(df, -EIO, "protection reads back as off\n");
	if (!on && df->status.enforced)
		return dataflash_error(df, -EPERM, "protection stays on while WP is asserted\n");

	df->enforce = on;
	return 0;
}

/**
 * dataflash_set_marks_locked() - set or clear SPRL
 * @df: the chip, with a fresh status
 * @on: which
 *
 * Return: 0, -EPERM if WP keeps it set, or another error.
 */
int dataflash_set_marks_locked(struct dataflash *df, bool on)
{
	int ret;

	if (df->status.marks_locked == on)
		return 0;
	if (!on && df->status.wp)
		return dataflash_error(df, -EPERM,
				       "protection_locked stays set while WP is asserted\n");

	ret = df->family->lock_marks(df, on) ?: dataflash_settle(df);
	if (!ret && df->status.marks_locked != on)
		return dataflash_error(df, -EIO, "protection_locked reads back wrong\n");
	return ret;
}

/**
 * dataflash_set_wp() - drive the WP pin
 * @df: the chip, which has &dataflash.wp_gpio
 * @on: true to assert it
 *
 * Return: 0, -EIO if the chip shows that it did not get there, or another error.
 */
int dataflash_set_wp(struct dataflash *df, bool on)
{
	bool seen = true;
	int ret;

	ret = gpiod_direction_output(df->wp_gpio, on);
	if (ret)
		return dataflash_error(df, ret, "cannot drive wp-gpios: %pe\n", ERR_PTR(ret));

	udelay(DATAFLASH_WP_US);
	ret = dataflash_poll(df);
	if (ret)
		return ret;

	if (dataflash_has(df, DATAFLASH_VOLATILE))
		seen = df->status.wp == on;
	else if (dataflash_has(df, DATAFLASH_ENFORCE) && on)
		seen = df->status.enforced;

	return seen ? 0 : dataflash_error(df, -EIO, "the chip does not follow wp-gpios\n");
}
