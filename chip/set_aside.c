// SPDX-License-Identifier: GPL-2.0-only
/*
 * Setting one request's erase aside, so that another can program in a different sector.
 *
 * While an erase is suspended, a chip can read, and can program without an erase. For
 * anything else the erase is finished first. Its result is kept for its owner, since
 * the next program overwrites the error bit.
 */

#include "chip.h"

/* @ret is an error, or 0 if the chip has just been seen ready after the erase. */
static void dataflash_keep_result(struct dataflash_chip *chip, struct dataflash_operation *erase,
				  int ret)
{
	if (erase->has_result)
		return;

	erase->has_result = true;
	erase->error = ret;
	erase->failed = chip->status.failed;
}

/**
 * dataflash_set_erase_aside() - make the chip look idle, if an interruptible erase is running
 * @chip: the chip
 * @sleep: as for dataflash_finish(), should the erase have to be finished
 * @data: for @sleep
 *
 * Whatever the result, the caller must call dataflash_bring_erase_back().
 *
 * Return: 0 or an error.
 */
int dataflash_set_erase_aside(struct dataflash_chip *chip, void (*sleep)(void *data, ktime_t until),
			      void *data)
{
	struct dataflash_operation *op = &chip->operation;
	int ret;

	lockdep_assert_held(&chip->lock);

	if (op->state != DATAFLASH_ERASE_INTERRUPTIBLE)
		return 0;

	ret = dataflash_suspend_erase(chip);
	if (ret) {
		dataflash_resume_erase(chip);
		return ret;
	}

	if (!chip->status.suspended)
		dataflash_keep_result(chip, op, 0);
	op->typical = false;
	chip->aside = (struct dataflash_aside){
		.state = chip->status.suspended ? DATAFLASH_ASIDE_SUSPENDED : DATAFLASH_ASIDE_ENDED,
		.erase = *op,
		.sleep = sleep,
		.data = data,
	};
	op->state = DATAFLASH_OP_ENDED;
	return 0;
}

/**
 * dataflash_give_up_aside() - fail the erase that is suspended, if any
 * @chip: the chip
 * @err: the error for its owner
 */
void dataflash_give_up_aside(struct dataflash_chip *chip, int err)
{
	if (chip->aside.state != DATAFLASH_ASIDE_SUSPENDED)
		return;

	dataflash_keep_result(chip, &chip->aside.erase, err);
	chip->aside.state = DATAFLASH_ASIDE_ENDED;
}

/* Make the suspended erase the last operation again, with a status that shows it. */
static int dataflash_take_up(struct dataflash_chip *chip)
{
	int ret;

	chip->operation = chip->aside.erase;
	chip->operation.state = DATAFLASH_OP_RUNNING;
	chip->aside.state = DATAFLASH_ASIDE_ENDED;

	ret = dataflash_poll(chip);
	if (!ret && !chip->status.suspended)
		return dataflash_error(chip, -EIO, "the suspended erase at page %u was aborted\n",
				       chip->operation.page);
	return ret;
}

/**
 * dataflash_finish_aside() - let the erase that is suspended run to its end, if any
 * @chip: the chip, idle; readers may overwrite &dataflash_chip.buf meanwhile
 *
 * Return: 0, also if the erase has failed; or an error of dataflash_finish().
 */
int dataflash_finish_aside(struct dataflash_chip *chip)
{
	struct dataflash_aside *aside = &chip->aside;
	int ret;

	if (aside->state != DATAFLASH_ASIDE_SUSPENDED)
		return 0;

	ret = dataflash_take_up(chip) ?: dataflash_finish(chip, aside->sleep, aside->data);
	aside->erase = chip->operation;
	dataflash_keep_result(chip, &aside->erase, ret);
	return ret;
}

/**
 * dataflash_bring_erase_back() - undo dataflash_set_erase_aside()
 * @chip: the chip
 *
 * An error is kept for the erase's owner.
 */
void dataflash_bring_erase_back(struct dataflash_chip *chip)
{
	struct dataflash_operation *op = &chip->operation;
	int ret;

	lockdep_assert_held(&chip->lock);

	if (chip->aside.state == DATAFLASH_ASIDE_NONE)
		return;

	ret = op->state == DATAFLASH_OP_ENDED ? 0 : dataflash_make_ready(chip);
	if (!ret && chip->aside.state == DATAFLASH_ASIDE_SUSPENDED)
		ret = dataflash_take_up(chip) ?: dataflash_resume_erase(chip);
	else
		*op = chip->aside.erase;

	chip->aside.state = DATAFLASH_ASIDE_NONE;
	op->slice_us = 0;
	if (ret) {
		op->has_result = false;
		dataflash_keep_result(chip, op, ret);
	}

	/* After an error, the next user of the chip waits for whatever is left running. */
	op->state = op->error ? DATAFLASH_OP_RUNNING : DATAFLASH_ERASE_INTERRUPTIBLE;
}
