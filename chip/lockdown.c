// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sector lockdown and its freeze. Neither can be undone.
 *
 * The chip must be idle.
 */

#include "chip.h"

/* The AT25DL161 obeys both commands only while its SLE bit enables them. */
static int dataflash_set_sle(struct dataflash_chip *chip, bool on)
{
	int ret;

	if (!dataflash_is_nor(chip))
		return 0;

	ret = dataflash_make_ready(chip);
	if (ret)
		return ret;

	ret = chip->family->protection.enable_lockdown(chip, on);
	if (ret)
		return ret;

	return dataflash_make_ready(chip);
}

/* Clear SLE after something that returned @ret, and return the first error. */
static int dataflash_clear_sle(struct dataflash_chip *chip, int ret)
{
	int err = dataflash_set_sle(chip, false);

	return ret < 0 || !err ? ret : err;
}

/* Return 1 if lockdown is frozen, 0 if it is now enabled, or an error. */
static int dataflash_try_enable(struct dataflash_chip *chip)
{
	int ret;

	if (!dataflash_has(chip, DATAFLASH_FREEZE))
		return 0;

	ret = dataflash_set_sle(chip, true);
	if (!ret)
		ret = !chip->family->protection.lockdown_enabled(chip);
	if (ret >= 0)
		chip->frozen = ret;
	return ret;
}

static int dataflash_enable_or_refuse(struct dataflash_chip *chip)
{
	int ret = dataflash_try_enable(chip);

	return ret > 0 ? dataflash_error(chip, -EPERM, "lockdown is frozen\n") : ret;
}

/**
 * dataflash_lockdown_frozen() - ask whether lockdown is disabled for good
 * @chip: the chip, with a fresh status
 * @may_write: the caller has the right to enable lockdown for a moment
 *
 * An AT25DL161 shows a freeze only by refusing to enable lockdown. So its last answer is
 * remembered. It is asked again only if there was none, or if WP and SPRL may block lockdown.
 *
 * Return: 1, 0, -EPERM if WP and SPRL keep the chip from telling, or another error.
 */
int dataflash_lockdown_frozen(struct dataflash_chip *chip, bool may_write)
{
	int known = chip->status.protection_locked && chip->status.wp ? -EPERM : chip->frozen;

	lockdep_assert_held(&chip->lock);

	if (dataflash_is_nor(chip) && (known >= 0 || !may_write))
		return known;

	return dataflash_clear_sle(chip, dataflash_try_enable(chip));
}

/**
 * dataflash_learn_frozen() - get the answer that dataflash_lockdown_frozen() remembers
 * @chip: the chip, being probed
 *
 * Return: 0 or an error.
 */
int dataflash_learn_frozen(struct dataflash_chip *chip)
{
	chip->frozen = -EPERM;
	if (!dataflash_is_nor(chip) || !dataflash_has(chip, DATAFLASH_FREEZE) ||
	    (chip->status.protection_locked && chip->status.wp))
		return 0;

	return min_t(int, dataflash_lockdown_frozen(chip, true), 0);
}

/* A lockdown that a power cut interrupted does not count, and has to be sent again. */
static bool dataflash_is_locked_down(const struct dataflash_chip *chip, u32 sector)
{
	const struct dataflash_sectors *down = &chip->sectors[DATAFLASH_REG_LOCKDOWN];

	return test_bit(sector, down->set) && !test_bit(sector, down->partial);
}

static int dataflash_lock_down_each(struct dataflash_chip *chip, const unsigned long *sectors)
{
	struct dataflash_cmd cmd = { .op = DATAFLASH_LOCK_DOWN };
	u32 sector;
	int ret;

	for_each_set_bit(sector, sectors, dataflash_nr_sectors(&chip->geo)) {
		if (dataflash_is_locked_down(chip, sector))
			continue;

		cmd.page = dataflash_sector_start(&chip->geo, sector);
		ret = dataflash_run(chip, &cmd);
		if (ret)
			return ret;

		ret = dataflash_read_register(chip, DATAFLASH_REG_LOCKDOWN);
		if (ret)
			return ret;

		if (!dataflash_is_locked_down(chip, sector))
			return dataflash_error(chip, -EIO,
					       "sector %s reads back as not locked down\n",
					       dataflash_sector_name(&chip->geo, sector).text);
	}

	return 0;
}

/**
 * dataflash_lock_down() - make sectors read-only for good
 * @chip: the chip
 * @sectors: the sectors, of which some may be locked down already
 *
 * Return: 0, -EPERM if lockdown is frozen, or another error.
 */
int dataflash_lock_down(struct dataflash_chip *chip, const unsigned long *sectors)
{
	const struct dataflash_sectors *down = &chip->sectors[DATAFLASH_REG_LOCKDOWN];
	u32 nr_sectors = dataflash_nr_sectors(&chip->geo);
	int ret;

	lockdep_assert_held(&chip->lock);

	/* The sectors' addresses depend on the page size. */
	if (chip->resize_pending)
		return dataflash_error(chip, -EROFS,
				       "no lockdown until a power cycle brings the new page size\n");

	ret = dataflash_read_register(chip, DATAFLASH_REG_LOCKDOWN);
	if (ret)
		return ret;
	if (bitmap_subset(sectors, down->set, nr_sectors) &&
	    !bitmap_intersects(sectors, down->partial, nr_sectors))
		return 0;

	ret = dataflash_enable_or_refuse(chip);
	if (!ret)
		ret = dataflash_lock_down_each(chip, sectors);
	return dataflash_clear_sle(chip, ret);
}

/* After a freeze, an interrupted lockdown could never be completed. */
static int dataflash_check_lockdown_whole(struct dataflash_chip *chip)
{
	u32 sector, nr_sectors = dataflash_nr_sectors(&chip->geo);
	int ret;

	ret = dataflash_read_register(chip, DATAFLASH_REG_LOCKDOWN);
	sector = find_first_bit(chip->sectors[DATAFLASH_REG_LOCKDOWN].partial, nr_sectors);
	if (ret || sector == nr_sectors)
		return ret;

	return dataflash_error(chip, -EIO, "sector %s is half locked down: lock it down again\n",
			       dataflash_sector_name(&chip->geo, sector).text);
}

static int dataflash_send_freeze(struct dataflash_chip *chip)
{
	struct dataflash_cmd cmd = { .op = DATAFLASH_FREEZE_LOCKDOWN };
	int ret;

	ret = dataflash_check_lockdown_whole(chip);
	if (ret)
		return ret;

	/* After an error the command may have arrived all the same. */
	chip->frozen = -EIO;
	ret = dataflash_run(chip, &cmd);
	if (ret)
		return ret;

	ret = dataflash_try_enable(chip);
	if (!ret)
		return dataflash_error(chip, -EIO, "lockdown reads back as not frozen\n");
	return min(ret, 0);
}

/**
 * dataflash_freeze_lockdown() - disable lockdown for good
 * @chip: the chip, with a fresh status
 * @on: false only confirms that this has not been done
 *
 * Return: 0, -EPERM for an attempt to undo it, or another error.
 */
int dataflash_freeze_lockdown(struct dataflash_chip *chip, bool on)
{
	int ret;

	lockdep_assert_held(&chip->lock);

	if (!on)
		return dataflash_clear_sle(chip, dataflash_enable_or_refuse(chip));

	ret = dataflash_try_enable(chip);
	if (!ret)
		ret = dataflash_send_freeze(chip);

	return dataflash_clear_sle(chip, min(ret, 0));
}
