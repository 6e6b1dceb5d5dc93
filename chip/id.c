// SPDX-License-Identifier: GPL-2.0-only
/*
 * The JEDEC ID.
 */

#include <linux/string.h>

#include "chip.h"

/**
 * dataflash_read_id() - read the JEDEC ID
 * @chip: the chip
 * @id: the result
 *
 * Return: 0 or an error.
 */
int dataflash_read_id(struct dataflash_chip *chip, u8 id[static DATAFLASH_ID_LEN])
{
	int ret;

	ret = dataflash_exec(chip,
			     DATAFLASH_GET_OP(DATAFLASH_CMD_READ_ID, chip->reg, DATAFLASH_ID_LEN));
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
