// SPDX-License-Identifier: GPL-2.0-only
/*
 * Messages on spi-mem, and the addresses in them.
 *
 * Data travel only in &dataflash_chip.buf and &dataflash_chip.reg, so that no
 * buffer of an MTD user ever reaches DMA.
 */

#include <linux/log2.h>
#include <linux/units.h>

#include "chip.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/**
 * dataflash_exec() - send a command as one message
 * @chip: the chip
 * @op: the command
 *
 * Return: 0 or the controller's error.
 */
int dataflash_exec(struct dataflash_chip *chip, struct spi_mem_op op)
{
	int ret;

	lockdep_assert_held(&chip->lock);

	ret = spi_mem_exec_op(chip->mem, &op);
	trace_dataflash_command(chip, &op, ret);
	if (ret)
		return dataflash_error(chip, ret, "the SPI controller failed command %02xh: %pe\n",
				       op.cmd.opcode, ERR_PTR(ret));
	return 0;
}

/**
 * dataflash_exec_some() - send a command with as much of its data as fits
 * @chip: the chip
 * @op: the command
 *
 * Return: the number of data bytes, at least 1, or an error.
 */
int dataflash_exec_some(struct dataflash_chip *chip, struct spi_mem_op op)
{
	if (spi_mem_adjust_op_size(chip->mem, &op) || !op.data.nbytes)
		return dataflash_error(chip, -EMSGSIZE,
				       "the SPI controller has no room for command %02xh\n",
				       op.cmd.opcode);

	return dataflash_exec(chip, op) ?: op.data.nbytes;
}

/**
 * dataflash_can_exec() - ask whether the controller can send a command whole
 * @chip: the chip
 * @op: the command
 *
 * Return: true if it can.
 */
bool dataflash_can_exec(struct dataflash_chip *chip, struct spi_mem_op op)
{
	u32 len = op.data.nbytes;

	return !spi_mem_adjust_op_size(chip->mem, &op) && op.data.nbytes == len &&
	       spi_mem_supports_op(chip->mem, &op);
}

/**
 * dataflash_try_read_op() - adopt a read command if clock and controller allow
 * @chip: the chip
 * @op: the command, for one byte
 * @max_mhz: the fastest clock at which the part obeys it; 0 if it never does
 *
 * Return: true if it is now &dataflash_chip.read_op.
 */
bool dataflash_try_read_op(struct dataflash_chip *chip, struct spi_mem_op op, u32 max_mhz)
{
	u32 hz = chip->mem->spi->max_speed_hz;

	if (!max_mhz || DIV_ROUND_UP(hz, HZ_PER_MHZ) > max_mhz || !dataflash_can_exec(chip, op))
		return false;

	chip->read_op = op;
	return true;
}

/**
 * dataflash_reported_page_size() - give the page size that the last status shows
 * @chip: the chip
 *
 * Return: the size in bytes.
 */
u32 dataflash_reported_page_size(const struct dataflash_chip *chip)
{
	u32 native = chip->part->page_size;

	return chip->status.binary ? dataflash_binary_size(native) : native;
}

/**
 * dataflash_check_page_size() - ask whether addresses still mean what they did
 * @chip: the chip, with a fresh status
 *
 * A D part takes a new page size when it loses power, and an E part may have
 * got one from a request that then failed.
 *
 * Return: 0 or -ENODEV.
 */
int dataflash_check_page_size(struct dataflash_chip *chip)
{
	lockdep_assert_held(&chip->lock);

	if (dataflash_reported_page_size(chip) != chip->geo.page_size)
		return dataflash_error(chip, -ENODEV,
				       "the page size has changed: unbind the chip and bind it again\n");
	return 0;
}

/**
 * dataflash_address() - work out the address of a byte on the wire
 * @chip: the chip
 * @page: its page
 * @offset: its place in the page
 *
 * Return: the address.
 */
u32 dataflash_address(const struct dataflash_chip *chip, u32 page, u32 offset)
{
	return page << order_base_2(chip->geo.page_size) | offset;
}

/**
 * dataflash_read_array() - read the array into &dataflash_chip.buf
 * @chip: the chip
 * @page: the first page
 * @offset: where to start in it
 * @len: at most &dataflash_chip.buf_size, and counting every byte of each page
 *
 * Return: 0 or an error.
 */
int dataflash_read_array(struct dataflash_chip *chip, u32 page, u32 offset, u32 len)
{
	struct spi_mem_op op = chip->read_op;
	u32 done, at, size = chip->geo.page_size;
	int ret;

	for (done = 0; done < len; done += ret) {
		at = offset + done;
		op.addr.val = dataflash_address(chip, page + at / size, at % size);
		op.data.buf.in = chip->buf + done;
		op.data.nbytes = len - done;
		if (chip->read_by_page)
			op.data.nbytes = min(len - done, size - at % size);
		ret = dataflash_exec_some(chip, op);
		if (ret < 0)
			return ret;
	}

	return 0;
}
