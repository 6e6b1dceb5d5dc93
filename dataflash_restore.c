// SPDX-License-Identifier: GPL-2.0-only
/*
 * A time without power: switching the supply, and carrying the volatile state over.
 */

#include <linux/delay.h>
#include <linux/regulator/consumer.h>

#include "dataflash.h"

/**
 * dataflash_set_vcc() - switch the chip's supply, if it has one
 * @df: the chip
 * @on: which way
 *
 * Return: 0 or an error.
 */
int dataflash_set_vcc(struct dataflash *df, bool on)
{
	int ret;

	if (!df->vcc || df->vcc_on == on)
		return 0;

	ret = on ? regulator_enable(df->vcc) : regulator_disable(df->vcc);
	if (ret)
		return dataflash_error(df, ret, "cannot switch vcc-supply: %pe\n", ERR_PTR(ret));

	df->vcc_on = on;
	return 0;
}

static bool dataflash_try_save(struct dataflash *df)
{
	return !dataflash_settle(df) &&
	       !dataflash_read_sectors(df, DATAFLASH_REG_MARKS, &df->saved_marks);
}

/**
 * dataflash_save() - note what a loss of power would destroy
 * @df: the chip, locked, with no request under way
 *
 * Return: true if the chip is idle. In any case dataflash_restore() is now due.
 */
bool dataflash_save(struct dataflash *df)
{
	/* What was saved the last time has not reached the chip yet. */
	if (df->restore_due)
		return false;

	/* There is no caller to repeat this after a passing error. */
	df->saved = dataflash_try_save(df);
	if (!df->saved)
		df->saved = dataflash_try_save(df);

	df->saved_status = df->status;
	WRITE_ONCE(df->restore_due, true);
	return df->saved;
}

/*
 * An AT45 shows WP and the command alike. If it was protected and still is,
 * that may be the pin's doing alone, which must not outlast the pin.
 */
static int dataflash_restore_protection(struct dataflash *df)
{
	if (!df->saved)
		return df->enforce ? dataflash_set_enforced(df, true) : 0;

	if (dataflash_has(df, DATAFLASH_VOLATILE))
		return dataflash_set_marks(df, &df->saved_marks) ?:
		       dataflash_set_marks_locked(df, df->saved_status.marks_locked);

	if (df->saved_status.enforced && (df->enforce || !df->status.enforced))
		return dataflash_set_enforced(df, true);
	return 0;
}

/* The chip may have lost power, with or without a supply that is known here. */
static int dataflash_restore_chip(struct dataflash *df)
{
	int ret;

	dataflash_forget_erased(df);
	ret = dataflash_set_vcc(df, true);
	if (ret)
		return ret;

	msleep(DATAFLASH_POWER_UP_MS);
	ret = dataflash_settle(df);
	if (ret)
		return ret;

	ret = df->family->init(df) ?: dataflash_settle(df);
	if (ret)
		return ret;

	/* Firmware that has locked the marks meanwhile has the last word. */
	ret = dataflash_restore_protection(df);
	return ret == -EPERM ? 0 : ret;
}

/**
 * dataflash_restore() - undo what a loss of power may have done, if that is due
 * @df: the chip, not locked
 *
 * Every request tries this until it has worked, so none finds the chip less
 * protected than it was.
 *
 * Return: 0 or an error.
 */
int dataflash_restore(struct dataflash *df)
{
	int ret = 0;

	if (!READ_ONCE(df->restore_due))
		return 0;

	mutex_lock(&df->lock);
	if (df->restore_due)
		ret = dataflash_restore_chip(df);
	WRITE_ONCE(df->restore_due, !!ret);
	mutex_unlock(&df->lock);
	return ret;
}
