// SPDX-License-Identifier: GPL-2.0-only
/*
 * Refusing a bus that changes data, or cuts transfers short.
 *
 * A chip programs whatever reaches it, and reports success. So probe first sends a page of data
 * through an AT45's SRAM buffer, which costs no wear. A NOR part has no such buffer. It repeats
 * its status for as long as it is clocked, which tests long transfers in one direction.
 */

#include <linux/random.h>
#include <linux/units.h>

#include "chip.h"

#define AT45_WRITE_BUFFER_1	0x84
#define AT45_READ_BUFFER_1	0xd4
#define AT25_REPEAT_STATUS	0x05

/* Any controller carries so many bytes, and any wire this clock. */
#define DATAFLASH_SAFE_LEN	8
#define DATAFLASH_SAFE_HZ	(1 * HZ_PER_MHZ)

/* The pattern lies at the start of &dataflash_chip.buf. @back gets its bytes from @at on. */
static int dataflash_echo_buffer(struct dataflash_chip *chip, u32 at, u32 len, u8 *back)
{
	int ret;

	ret = dataflash_exec_all(chip, DATAFLASH_WRITE_OP(AT45_WRITE_BUFFER_1, at, chip->buf + at,
							  len));
	if (ret)
		return ret;

	return dataflash_exec_all(chip, DATAFLASH_READ_OP(AT45_READ_BUFFER_1, at, 1, back, len));
}

/* Return how many of @len bytes arrive before the first wrong one, or an error. */
static int dataflash_count_intact(struct dataflash_chip *chip, u32 at, u32 len)
{
	u8 *back = chip->buf + DATAFLASH_BUF_SIZE / 2;
	bool nor = dataflash_is_nor(chip);
	int i, ret;

	/* Bytes that the controller leaves alone must not pass. No NOR part's status is FF. */
	for (i = 0; i < len; i++)
		back[i] = nor ? 0xff : ~chip->buf[at + i];

	if (nor)
		ret = dataflash_exec_some(chip, DATAFLASH_GET_OP(AT25_REPEAT_STATUS, back, len));
	else
		ret = dataflash_echo_buffer(chip, at, len, back);
	if (ret < 0)
		return ret;

	/* A controller that declares a limit has read only so much of the status. */
	for (i = 0; i < (nor ? ret : len); i++)
		if (back[i] != (nor ? back[i % chip->status.len] : chip->buf[at + i]))
			return i;

	return len;
}

/* The same for a page of @size bytes, in transfers of up to @piece. */
static int dataflash_try_bus(struct dataflash_chip *chip, u32 size, u32 piece)
{
	int ret = chip->part->id_len ? dataflash_check_id(chip) : 0;
	u32 at;

	/* Where even the ID is garbled, the opcode of a buffer write could arrive as an erase. */
	if (ret)
		return ret == -ENODEV ? 0 : ret;

	/* Some spi-mem hooks read no more than 8 bytes of a register, and do not say so. */
	if (dataflash_is_nor(chip) && chip->hook_only)
		return size;

	for (at = 0; at < size; at += piece) {
		ret = dataflash_count_intact(chip, at, piece);
		if (ret != piece)
			return ret < 0 ? ret : at + ret;
	}

	return size;
}

/**
 * dataflash_check_wiring() - see that data cross the bus unchanged, or name the likely cause
 * @chip: the chip, at its final clock, with no operation running or suspended
 *
 * Return: 0, or an error that ends the probe; the clock may then have been lowered.
 */
int dataflash_check_wiring(struct dataflash_chip *chip)
{
	u32 size = dataflash_reported_page_size(chip);
	struct spi_device *spi = chip->mem->spi;
	u32 hz = spi->max_speed_hz;
	int intact;

	/* After a warm boot, the buffer may still hold the last probe's pattern. */
	get_random_bytes(chip->buf, size);
	intact = dataflash_try_bus(chip, size, size);
	if (intact < 0 || intact == size)
		return min(intact, 0);

	if (dataflash_try_bus(chip, size, size) == intact &&
	    dataflash_try_bus(chip, size, DATAFLASH_SAFE_LEN) == size)
		return dataflash_error(chip, -EIO,
				       "the SPI controller cuts transfers short after %d bytes, and reports no error: use another\n",
				       intact);

	spi->max_speed_hz = DATAFLASH_SAFE_HZ;
	if (hz > DATAFLASH_SAFE_HZ && !spi_setup(spi) &&
	    dataflash_try_bus(chip, size, size) == size)
		return dataflash_error(chip, -EIO,
				       "data are garbled at %u Hz, but not at 1 MHz: lower spi-max-frequency, or shorten the wires\n",
				       hz);

	if (chip->hook_only && !dataflash_check_id(chip))
		return dataflash_refuse_hook(chip, "register reads");

	return dataflash_error(chip, -ENODEV,
			       "data are garbled even at a slow clock: look for a loose wire, above all ground\n");
}
