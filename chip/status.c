// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the status, and noticing that the chip has lost power.
 *
 * A dip of the supply leaves an operation half done, and no error bit says so. So the driver
 * keeps things in the chip that a dip may undo, and looks for them afterwards:
 *
 * - "Signs" are status bits that it keeps set. Each read of the status checks them.
 * - On an AT45, each program and erase also has a "witness": some bytes in an SRAM buffer.
 *
 * An AT45's sign is COMP. No datasheet says that a dip clears it or changes the buffer, so the
 * loss of either one is enough. Nor does any say that an operation keeps them. So where an
 * operation itself may be the cause, it counts only once it has been repeated or read back.
 */

#include <linux/string.h>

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
	/* A chip may do this in each power-down, when nothing is under way. It is logged once. */
	if (chip->power != DATAFLASH_POWERED_DOWN)
		dev_warn_ratelimited(chip->dev,
				     "the chip has lost power: its protection will be restored\n");
	else if (!chip->observed.forgets_asleep)
		dev_warn(chip->dev,
			 "the chip has lost power, or its state in power-down: that is restored at each wake-up\n");

	chip->observed.forgets_asleep |= chip->power == DATAFLASH_POWERED_DOWN;
	chip->epoch++;
	dataflash_need_restore(chip);
	return -EIO;
}

/*
 * Whether the running operation, and not a dip, may have cleared COMP. That is possible until one
 * of its kind has been seen to leave COMP alone.
 */
static bool dataflash_may_clear_comp(const struct dataflash_chip *chip)
{
	const struct dataflash_operation *op = &chip->operation;
	bool lost_protection = chip->saved.state == DATAFLASH_RESTORE_NOTHING &&
			       chip->saved.status.protection_on && !chip->status.protection_on;

	return op->state != DATAFLASH_OP_ENDED && op->witness.len && !op->went_silent &&
	       !(chip->observed.proven & BIT(op->op)) && !lost_protection;
}

/**
 * dataflash_poll() - read the status into &dataflash_chip.status
 * @chip: the chip
 *
 * This is also the proof that what was read just before came from a chip, and that
 * the chip still shows its signs.
 *
 * Return: 0, -ENODEV if no chip answered, -EIO if it has lost power, or a bus error.
 */
int dataflash_poll(struct dataflash_chip *chip)
{
	struct dataflash_saved *saved = &chip->saved;
	int ret = chip->family->read_status(chip);
	u32 signs, lost;

	if (ret == -ENODEV && chip->part) {
		/* It may have lost power. If it is ready later, its operation may be half done. */
		chip->operation.seen_busy = false;
		chip->operation.went_silent = true;
		return dataflash_error(chip, ret,
				       "the chip does not answer: its status reads %*ph\n",
				       chip->status.len, chip->status.raw);
	}
	if (ret || chip->power == DATAFLASH_UNKNOWN_STATE)
		return ret;

	signs = chip->family->signs_of_power(chip);
	lost = saved->signs & ~signs;
	saved->signs = signs;
	if (lost && (lost != chip->family->comp_sign || !dataflash_may_clear_comp(chip)))
		return dataflash_note_power_loss(chip);

	chip->operation.lost_comp |= lost;
	if (saved->state == DATAFLASH_RESTORE_NOTHING)
		saved->status = chip->status;
	return 0;
}

/**
 * dataflash_place_witness() - give the operation that is about to start one, if it can have one
 * @chip: the chip, idle
 * @cmd: the operation; an erase overwrites SRAM buffer 0
 *
 * Return: 0 or an error.
 */
int dataflash_place_witness(struct dataflash_chip *chip, const struct dataflash_cmd *cmd)
{
	struct dataflash_witness *witness = &chip->operation.witness;
	const u8 *start;

	if (!chip->family->lost_witness || cmd->op >= DATAFLASH_COMPARE)
		return 0;

	if (dataflash_is_erase(cmd->op)) {
		*witness = (struct dataflash_witness){ .len = sizeof(witness->bytes),
						       .bytes = DATAFLASH_PATTERN };
		return chip->family->write_pattern(chip);
	}

	/* A program's witness is its data, but not bytes of FF: a buffer may power up so. */
	start = memchr_inv(cmd->data, 0xff, cmd->len) ?: cmd->data;
	witness->buffer = cmd->buffer;
	witness->offset = cmd->offset + (start - cmd->data);
	witness->len = min_t(u32, sizeof(witness->bytes), cmd->data + cmd->len - start);
	memcpy(witness->bytes, start, witness->len);
	return 0;
}
