// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sector lockdown and its freeze. Neither can be undone.
 *
 * The callers are between dataflash_begin() and dataflash_end().
 */

#include "dataflash.h"

/**
 * dataflash_check_permanently() - guard a change that cannot be undone
 * @df: the chip
 * @permanently: whether the user's input ended in that word
 *
 * Return: 0 or -EPERM.
 */
int dataflash_check_permanently(struct dataflash *df, bool permanently)
{
	if (permanently)
		return 0;

	return dataflash_error(df, -EPERM,
			       "this cannot be undone: end the value with the word \"permanently\"\n");
}

/* The AT25DL161 obeys both commands only while it is armed for them. */
static int dataflash_arm(struct dataflash *df, bool on)
{
	int ret;

	if (!df->family->arm_lockdown)
		return 0;

	ret = dataflash_settle(df);
	if (ret)
		return ret;

	return df->family->arm_lockdown(df, on) ?: dataflash_settle(df);
}

static int dataflash_disarm(struct dataflash *df, int ret)
{
	int err = dataflash_arm(df, false);

	return ret < 0 || !err ? ret : err;
}

/* Return 1 if lockdown is frozen, 0 if the chip is now armed, or an error. */
static int dataflash_try_arm(struct dataflash *df)
{
	if (!dataflash_has(df, DATAFLASH_FREEZE))
		return 0;

	return dataflash_arm(df, true) ?: !df->family->lockdown_allowed(df);
}

static int dataflash_arm_or_refuse(struct dataflash *df)
{
	int ret = dataflash_try_arm(df);

	return ret > 0 ? dataflash_error(df, -EPERM, "lockdown is frozen\n") : ret;
}

/**
 * dataflash_lockdown_frozen() - ask whether lockdown is disabled for good
 * @df: the chip, with a fresh status
 *
 * Return: 1, 0, or an error.
 */
int dataflash_lockdown_frozen(struct dataflash *df)
{
	return dataflash_disarm(df, dataflash_try_arm(df));
}

static int dataflash_lock_down_each(struct dataflash *df, const struct dataflash_sectors *set)
{
	struct dataflash_cmd cmd = { .op = DATAFLASH_LOCK_DOWN };
	struct dataflash_sectors now;
	char name[4];
	u32 sector;
	int ret;

	for_each_set_bit(sector, set->map, DATAFLASH_MAX_SECTORS) {
		cmd.page = dataflash_sector_start(df, sector);
		ret = dataflash_run(df, &cmd) ?:
		      dataflash_read_sectors(df, DATAFLASH_REG_LOCKDOWN, &now);
		if (ret)
			return ret;

		if (!test_bit(sector, now.map) || test_bit(sector, now.torn))
			return dataflash_error(df, -EIO,
					       "sector %s reads back as not locked down\n",
					       dataflash_sector_name(df, sector, name));
	}

	return 0;
}

/**
 * dataflash_lock_down() - make sectors read-only for good
 * @df: the chip
 * @set: the sectors, of which some may be locked down already
 *
 * Return: 0, -EPERM if lockdown is frozen, or another error.
 */
int dataflash_lock_down(struct dataflash *df, const struct dataflash_sectors *set)
{
	struct dataflash_sectors todo;
	int ret;

	/* The sectors' addresses depend on the page size. */
	if (df->resize_pending)
		return dataflash_error(df, -EROFS,
				       "no lockdown until a power cycle brings the new page size\n");

	ret = dataflash_read_sectors(df, DATAFLASH_REG_LOCKDOWN, &todo);
	if (ret)
		return ret;

	/* A lockdown that a power cut interrupted has to be sent again. */
	bitmap_andnot(todo.map, todo.map, todo.torn, DATAFLASH_MAX_SECTORS);
	if (!bitmap_andnot(todo.map, set->map, todo.map, DATAFLASH_MAX_SECTORS))
		return 0;

	ret = dataflash_arm_or_refuse(df) ?: dataflash_lock_down_each(df, &todo);
	return dataflash_disarm(df, ret);
}

/* After a freeze, an interrupted lockdown could never be completed. */
static int dataflash_check_lockdown_whole(struct dataflash *df)
{
	struct dataflash_sectors down;
	char name[4];
	u32 sector;
	int ret;

	ret = dataflash_read_sectors(df, DATAFLASH_REG_LOCKDOWN, &down);
	sector = find_first_bit(down.torn, DATAFLASH_MAX_SECTORS);
	if (ret || sector == DATAFLASH_MAX_SECTORS)
		return ret;

	return dataflash_error(df, -EIO, "sector %s is half locked down: lock it down again\n",
			       dataflash_sector_name(df, sector, name));
}

static int dataflash_send_freeze(struct dataflash *df)
{
	struct dataflash_cmd cmd = { .op = DATAFLASH_FREEZE_LOCKDOWN };
	int ret;

	ret = dataflash_check_lockdown_whole(df);
	if (ret)
		return ret;

	ret = dataflash_run(df, &cmd);
	if (ret)
		return ret;

	ret = dataflash_try_arm(df);
	if (!ret)
		return dataflash_error(df, -EIO, "lockdown reads back as not frozen\n");
	return min(ret, 0);
}

/**
 * dataflash_set_lockdown_frozen() - disable lockdown for good
 * @df: the chip, with a fresh status
 * @on: false only confirms that this has not been done
 *
 * Return: 0, -EPERM for an attempt to undo it, or another error.
 */
int dataflash_set_lockdown_frozen(struct dataflash *df, bool on)
{
	int ret;

	if (!on)
		return dataflash_disarm(df, dataflash_arm_or_refuse(df));

	ret = dataflash_try_arm(df);
	if (!ret)
		ret = dataflash_send_freeze(df);

	return dataflash_disarm(df, min(ret, 0));
}
