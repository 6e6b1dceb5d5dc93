// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the status, and noticing in it that the chip has lost power.
 *
 * The status has bits that power-up clears and that the driver keeps set. Since the
 * status is read at the end of every read and operation, watching those bits costs
 * nothing, and no dip of the supply can fall between an operation and its check.
 */

#include "chip.h"

/**
 * dataflash_need_restore() - make dataflash_prepare() restore the chip before it is used again
 * @chip: the chip
 */
void dataflash_need_restore(struct dataflash_chip *chip)
{
	lockdep_assert_held(&chip->lock);

	chip->saved.state = DATAFLASH_RESTORE_DUE;
}

/**
 * dataflash_note_power_loss() - act on a sign that the chip has lost power
 * @chip: the chip
 *
 * Return: -EIO.
 */
int dataflash_note_power_loss(struct dataflash_chip *chip)
{
	dev_warn_ratelimited(chip->dev,
			     "the chip has lost power: its protection will be restored\n");
	chip->epoch++;
	dataflash_need_restore(chip);
	return -EIO;
}

/* Remember the status just read, unless it shows a loss of power. */
static int dataflash_watch_status(struct dataflash_chip *chip)
{
	struct dataflash_saved *saved = &chip->saved;
	u32 before = saved->signs;

	saved->signs = chip->family->signs_of_power(chip);
	if (before & ~saved->signs)
		return dataflash_note_power_loss(chip);

	if (saved->state == DATAFLASH_RESTORE_NOTHING)
		saved->status = chip->status;
	return 0;
}

/**
 * dataflash_poll() - read the status into &dataflash_chip.status
 * @chip: the chip
 *
 * This is also the proof that what was read just before came from a chip, and that
 * the chip has had power all along.
 *
 * Return: 0, -ENODEV if no chip answered, -EIO if it has lost power, or a bus error.
 */
int dataflash_poll(struct dataflash_chip *chip)
{
	int ret = chip->family->read_status(chip);

	if (!ret && chip->power != DATAFLASH_UNKNOWN_STATE)
		return dataflash_watch_status(chip);
	if (ret != -ENODEV || !chip->part)
		return ret;

	/* It may have lost power. If it is ready later, its operation may not be complete. */
	chip->operation.seen_busy = false;
	return dataflash_error(chip, ret, "the chip does not answer: its status reads %*ph\n",
			       chip->status.len, chip->status.raw);
}
