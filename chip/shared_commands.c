// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commands that both families have in common. Probe needs some of them
 * before it knows the family.
 */

#include <linux/string.h>

#include "chip.h"

#define DATAFLASH_READ_ID	0x9f
#define DATAFLASH_SEND_SUSPEND	0xb0
#define DATAFLASH_SEND_RESUME	0xd0
#define DATAFLASH_LEAVE_DEEP	0xab
#define DATAFLASH_ENTER_DEEP	0xb9

/**
 * dataflash_read_id() - read the JEDEC ID
 * @chip: the chip
 * @id: the result
 *
 * Return: 0 or an error.
 */
int dataflash_read_id(struct dataflash_chip *chip, u8 id[static DATAFLASH_ID_LEN])
{
	int ret = dataflash_exec(chip, DATAFLASH_GET_OP(DATAFLASH_READ_ID, chip->reg,
						      DATAFLASH_ID_LEN));

	if (!ret)
		memcpy(id, chip->reg, DATAFLASH_ID_LEN);
	return ret;
}

/**
 * dataflash_check_id() - make sure that the chip is there
 * @chip: the chip
 *
 * For a status of all zeros or all ones, which some parts can send and which
 * an undriven MISO also reads as.
 *
 * Return: 0, -ENODEV, or a bus error.
 */
int dataflash_check_id(struct dataflash_chip *chip)
{
	u8 id[DATAFLASH_ID_LEN];
	int ret;

	if (!chip->part || !chip->part->id_len)
		return -ENODEV;

	ret = dataflash_read_id(chip, id);
	if (ret)
		return ret;

	return memcmp(id, chip->part->id, chip->part->id_len) ? -ENODEV : 0;
}

/**
 * dataflash_send_suspend() - ask the running erase to pause
 * @chip: the chip
 *
 * Return: 0 or an error.
 */
int dataflash_send_suspend(struct dataflash_chip *chip)
{
	return dataflash_exec(chip, DATAFLASH_BARE_OP(DATAFLASH_SEND_SUSPEND));
}

/**
 * dataflash_send_resume() - ask the suspended operation to go on
 * @chip: the chip
 *
 * Return: 0 or an error.
 */
int dataflash_send_resume(struct dataflash_chip *chip)
{
	return dataflash_exec(chip, DATAFLASH_BARE_OP(DATAFLASH_SEND_RESUME));
}

/**
 * dataflash_enter_deep() - send an idle chip into deep power-down
 * @chip: the chip
 *
 * Return: 0 or an error.
 */
int dataflash_enter_deep(struct dataflash_chip *chip)
{
	return dataflash_exec(chip, DATAFLASH_BARE_OP(DATAFLASH_ENTER_DEEP));
}

/**
 * dataflash_leave_deep() - start waking the chip from either power-down
 * @chip: the chip
 *
 * Ultra-deep power-down ignores the opcode, and ends with the chip select.
 *
 * Return: 0 or an error.
 */
int dataflash_leave_deep(struct dataflash_chip *chip)
{
	return dataflash_exec(chip, DATAFLASH_BARE_OP(DATAFLASH_LEAVE_DEEP));
}
