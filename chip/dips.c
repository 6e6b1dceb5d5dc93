// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deciding whether a program or erase has had power to its end. See status.c for the method.
 */

#include <linux/string.h>

#include "chip.h"

/* Return 1 if the witness of the operation that has ended is gone, 0 if not, or an error. */
static int dataflash_lost_witness(struct dataflash_chip *chip)
{
	const struct dataflash_operation *op = &chip->operation;
	const struct dataflash_witness *witness = &op->witness;
	int ret, lost;

	/* A rewrite fills the buffer itself, but not if WP makes the chip ignore it. */
	if (!op->witness.len || (op->op == DATAFLASH_REWRITE && !op->seen_busy) ||
	    (dataflash_is_erase(op->op) && chip->observed.spoils_buffer))
		return 0;

	lost = chip->family->lost_witness(chip, witness);
	if (lost < 0)
		return lost;

	/* An undriven MISO reads all 00 or all FF, so only other bytes are proof of a chip. */
	if (!lost && memchr_inv(witness->bytes, 0x00, witness->len) &&
	    memchr_inv(witness->bytes, 0xff, witness->len))
		return 0;

	ret = dataflash_poll(chip);
	return ret ? ret : lost;
}

/*
 * An erase that a dip has torn may read back blank, so it is done once more. A second dip just
 * then is too unlikely: if the witness is lost both times, the erase itself changes the buffer.
 */
static int dataflash_repeat_erase(struct dataflash_chip *chip, const struct dataflash_cmd *cmd,
				  bool lost_witness)
{
	struct dataflash_cmd again = *cmd;
	bool lost_comp = chip->operation.lost_comp;
	int ret;

	ret = dataflash_power_up(chip);
	if (ret)
		return ret;

	ret = dataflash_run(chip, &again);
	if (ret)
		return ret;

	ret = dataflash_lost_witness(chip);
	if (ret < 0)
		return ret;
	if (ret != lost_witness || chip->operation.lost_comp)
		return dataflash_note_power_loss(chip);

	chip->observed.spoils_buffer |= lost_witness;
	chip->operation.lost_comp = lost_comp;
	return 0;
}

/**
 * dataflash_check_power() - see that a program or erase has had power to its end
 * @chip: the chip, after dataflash_finish()
 * @cmd: the operation
 *
 * Return: 0; 1 if only reading it back can tell; -EIO if it has not; or another error.
 */
int dataflash_check_power(struct dataflash_chip *chip, const struct dataflash_cmd *cmd)
{
	struct dataflash_operation *op = &chip->operation;
	bool erases = dataflash_is_erase(cmd->op);
	int ret = dataflash_lost_witness(chip);

	if (ret > 0 && !erases)
		return dataflash_note_power_loss(chip);
	if (ret > 0 || (!ret && erases && op->lost_comp))
		ret = dataflash_repeat_erase(chip, cmd, ret);
	if (ret)
		return ret;

	return dataflash_lacks_comp(chip) || (erases && chip->observed.spoils_buffer);
}

/**
 * dataflash_learn_from_success() - note what an operation does to COMP, now that it has worked
 * @chip: the chip
 * @op: the kind of the operation, which was the last
 */
void dataflash_learn_from_success(struct dataflash_chip *chip, enum dataflash_op op)
{
	if (chip->operation.lost_comp) {
		dev_notice(chip->dev,
			   "%s changes COMP, which can no longer show a loss of power: writes are read back\n",
			   dataflash_op_name(op));
		chip->observed.clears_comp = true;
	}

	/* An operation that the chip may have ignored proves nothing. */
	if (chip->operation.seen_busy)
		chip->observed.proven |= BIT(op);
}
