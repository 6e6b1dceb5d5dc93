// SPDX-License-Identifier: GPL-2.0-only
/*
 * The security register. Its first half is the user's OTP area, and its second the factory's.
 *
 * The user area can be programmed only once. No bit says whether it has been, so
 * anything but all FF counts as programmed. The chip must be idle.
 */

#include <linux/string.h>

#include "chip.h"

static int dataflash_otp_fetch(struct dataflash_chip *chip, u32 len)
{
	int ret;

	ret = chip->family->read_otp(chip, len);
	if (ret)
		return ret;

	return dataflash_poll(chip);
}

/**
 * dataflash_read_otp() - read an OTP area
 * @chip: the chip
 * @base: DATAFLASH_OTP_USER or DATAFLASH_OTP_FACTORY
 * @data: the result
 *
 * Return: 0 or an error.
 */
int dataflash_read_otp(struct dataflash_chip *chip, u32 base, u8 data[static DATAFLASH_OTP_SIZE])
{
	int ret = dataflash_otp_fetch(chip, base + DATAFLASH_OTP_SIZE);

	memcpy(data, chip->buf + base, DATAFLASH_OTP_SIZE);
	return ret;
}

/**
 * dataflash_program_otp() - program the user area, and read it back
 * @chip: the chip
 * @offset: where in it the bytes go; all others become 0
 * @len: how many they are
 * @buf: the bytes; if they are all FF, nothing is done
 *
 * Return: 0, -EROFS if it is programmed already, or another error.
 */
int dataflash_program_otp(struct dataflash_chip *chip, u32 offset, u32 len, const u8 *buf)
{
	u8 data[DATAFLASH_OTP_SIZE] = {};
	struct dataflash_cmd cmd = { .op = DATAFLASH_PROGRAM_OTP, .data = data };
	int ret;

	ret = dataflash_otp_fetch(chip, sizeof(data));
	if (ret)
		return ret;
	if (memchr_inv(chip->buf, 0xff, sizeof(data)))
		return dataflash_error(chip, -EROFS, "the OTP area is already programmed\n");
	if (!memchr_inv(buf, 0xff, len))
		return 0;

	memcpy(data + offset, buf, len);
	ret = dataflash_run(chip, &cmd);
	if (!ret)
		ret = dataflash_otp_fetch(chip, sizeof(data));
	if (!ret && memcmp(chip->buf, data, sizeof(data)))
		return dataflash_error(chip, -EIO, "the OTP area reads back wrong\n");
	return ret;
}
