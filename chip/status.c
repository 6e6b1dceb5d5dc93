// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the status, and noticing in it that the chip has lost power.
 *
 * The status has bits that power-up clears and that the driver keeps set. Since the
 * status is read at the end of every read and operation, watching those bits costs
 * nothing, and no dip of the supply can fall between an operation and its check.
 *
 * On an AT45 that bit is COMP, and no datasheet promises that power-up clears it or that
 * operations keep it. So the first operation of each kind has a second witness: bytes in an
 * SRAM buffer. Where the two disagree, the chip has had power, and one of them is given up.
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
	dev_warn_ratelimited(chip->dev,
			     "the chip has lost power: its protection will be restored\n");
	chip->epoch++;
	dataflash_need_restore(chip);
	return -EIO;
}

static int dataflash_read_status(struct dataflash_chip *chip)
{
	int ret = chip->family->read_status(chip);

	if (ret == -ENODEV)
		chip->observed.silent_status = chip->status.raw[0];
	if (ret != -ENODEV || !chip->part)
		return ret;

	/* It may have lost power. If it is ready later, its operation may not be complete. */
	chip->operation.seen_busy = false;
	chip->operation.went_silent = true;
	return dataflash_error(chip, ret, "the chip does not answer: its status reads %*ph\n",
			       chip->status.len, chip->status.raw);
}

static bool dataflash_is_proven(const struct dataflash_chip *chip)
{
	return chip->observed.proven & BIT(chip->operation.op);
}

/* Whether COMP is in use, and power-up is known to leave it otherwise. */
static bool dataflash_comp_will_tell(const struct dataflash_chip *chip)
{
	return (chip->saved.signs & chip->family->comp_sign) && !chip->observed.comp_found_set;
}

static int dataflash_place_witness(struct dataflash_chip *chip, const struct dataflash_cmd *cmd)
{
	struct dataflash_witness *witness = &chip->operation.witness;
	const u8 *start;

	if (dataflash_is_erase(cmd->op)) {
		*witness = (struct dataflash_witness){ .len = sizeof(witness->bytes),
						       .bytes = DATAFLASH_PATTERN };
		return chip->family->write_pattern(chip);
	}

	/* A buffer may well power up as all FF. */
	start = memchr_inv(cmd->data, 0xff, cmd->len) ?: cmd->data;
	witness->buffer = cmd->buffer;
	witness->offset = cmd->offset + (start - cmd->data);
	witness->len = min_t(u32, sizeof(witness->bytes), cmd->data + cmd->len - start);
	memcpy(witness->bytes, start, witness->len);
	return 0;
}

/* Whether the last status lacks a sign of power that the one before it had. */
static bool dataflash_lost_a_sign(const struct dataflash_chip *chip)
{
	return chip->power != DATAFLASH_UNKNOWN_STATE &&
	       (chip->saved.signs & ~chip->family->signs_of_power(chip));
}

/**
 * dataflash_choose_witness() - give the operation that is about to start one, if it needs that
 * @chip: the chip, idle
 * @cmd: the operation; an erase may overwrite SRAM buffer 0
 *
 * Return: 0 or an error.
 */
int dataflash_choose_witness(struct dataflash_chip *chip, const struct dataflash_cmd *cmd)
{
	int ret;

	if (!chip->family->comp_sign || cmd->op >= DATAFLASH_COMPARE ||
	    chip->observed.spoils_buffer ||
	    (dataflash_is_proven(chip) && dataflash_comp_will_tell(chip)))
		return 0;

	ret = dataflash_place_witness(chip, cmd);
	if (ret || dataflash_is_proven(chip))
		return ret;

	/* A dip before the witness was in place must not pass for this operation's work. */
	ret = dataflash_read_status(chip);
	if (ret || !dataflash_lost_a_sign(chip))
		return ret;

	chip->saved.signs = chip->family->signs_of_power(chip);
	return dataflash_note_power_loss(chip);
}

/* Stop relying on what the operation has changed although the chip had power. */
static void dataflash_give_up(struct dataflash_chip *chip, bool comp, bool buffer)
{
	/* The buffer is not missed while COMP does its work. */
	if (comp || !dataflash_comp_will_tell(chip))
		dev_notice(chip->dev,
			   "%s changes %s, which can no longer show a loss of power: writes are read back\n",
			   dataflash_op_name(chip->operation.op), comp ? "COMP" : "the buffer");

	chip->observed.clears_comp |= comp || !dataflash_comp_will_tell(chip);
	chip->observed.spoils_buffer |= buffer;
	chip->saved.signs = chip->family->signs_of_power(chip);
}

/* The operation has ended or is suspended. Decide whether the chip has had power all along. */
static int dataflash_judge_signs(struct dataflash_chip *chip, bool lost_comp)
{
	struct dataflash_operation *op = &chip->operation;
	bool has_witness = op->witness.len;
	int lost_buffer = has_witness ? chip->family->lost_witness(chip, &op->witness) : 0;
	int ret = lost_buffer > 0 ? dataflash_read_status(chip) : lost_buffer;

	if (ret)
		return ret;

	/* The chip may have gone, or lost power, since the last status. */
	lost_comp |= dataflash_lost_a_sign(chip);
	if (!lost_comp && !lost_buffer)
		return 0;

	/* With no sign left that contradicts a dip, only a second time in a row does. */
	op->witness.len = 0;
	if (dataflash_is_proven(chip) ||
	    (lost_comp && (lost_buffer || !has_witness) &&
	     !__test_and_set_bit(op->op, &chip->observed.doubted)))
		return dataflash_note_power_loss(chip);

	dataflash_give_up(chip, lost_comp, lost_buffer);
	return 0;
}

/**
 * dataflash_check_witness() - see that the operation which has just ended has had power
 * @chip: the chip, idle, with a fresh status
 *
 * Return: 0, -EIO if it has not, or a bus error.
 */
int dataflash_check_witness(struct dataflash_chip *chip)
{
	int ret = dataflash_judge_signs(chip, false);

	/* An operation that the chip has ignored proves nothing. */
	if (!ret && chip->operation.seen_busy)
		chip->observed.proven |= BIT(chip->operation.op);
	chip->operation.witness.len = 0;
	return ret;
}

/* Nothing was under way, so this is no error. A chip that always does it is mentioned once. */
static int dataflash_note_loss_asleep(struct dataflash_chip *chip)
{
	if (!chip->observed.forgets_asleep)
		dev_warn(chip->dev,
			 "the chip has lost power, or its state in power-down: that is restored at each wake-up\n");

	chip->observed.forgets_asleep = true;
	chip->epoch++;
	dataflash_need_restore(chip);
	return -EIO;
}

/* Remember the status just read, unless it shows a loss of power. */
static int dataflash_watch_status(struct dataflash_chip *chip)
{
	struct dataflash_saved *saved = &chip->saved;
	u32 signs = chip->family->signs_of_power(chip), lost = saved->signs & ~signs;
	bool in_doubt = lost && lost == chip->family->comp_sign && !dataflash_is_proven(chip) &&
			chip->operation.state != DATAFLASH_OP_ENDED && !chip->operation.went_silent;
	int ret = 0;

	/* The buffer cannot be read yet. */
	if (in_doubt && chip->status.busy)
		return 0;

	if (in_doubt)
		ret = dataflash_judge_signs(chip, true);
	else if (lost)
		ret = chip->power == DATAFLASH_POWERED_DOWN ? dataflash_note_loss_asleep(chip) :
							      dataflash_note_power_loss(chip);

	/* After a bus error the question is still open. */
	if (!ret || dataflash_restore_is_due(chip))
		saved->signs = chip->family->signs_of_power(chip);
	if (!ret && saved->state == DATAFLASH_RESTORE_NOTHING)
		saved->status = chip->status;
	return ret;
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
	int ret = dataflash_read_status(chip);

	return ret || chip->power == DATAFLASH_UNKNOWN_STATE ? ret : dataflash_watch_status(chip);
}
