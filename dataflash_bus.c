// SPDX-License-Identifier: GPL-2.0-only
/*
 * Messages on spi-mem.
 *
 * The callers hold &dataflash.lock, and put data only in &dataflash.buf and
 * &dataflash.reg, so that no buffer of an MTD user ever reaches DMA.
 */

#include <linux/log2.h>
#include <linux/units.h>

#include "dataflash.h"

#define CREATE_TRACE_POINTS
#include "dataflash_trace.h"

/**
 * dataflash_exec() - send a command as one message
 * @df: the chip
 * @op: the command
 *
 * Return: 0 or the controller's error.
 */
int dataflash_exec(struct dataflash *df, struct spi_mem_op op)
{
	int ret = spi_mem_exec_op(df->mem, &op);

	trace_dataflash_command(df, &op, ret);
	if (ret)
		return dataflash_error(df, ret, "the SPI controller failed command %02xh: %pe\n",
				       op.cmd.opcode, ERR_PTR(ret));
	return 0;
}

/**
 * dataflash_exec_some() - send a command with as much of its data as fits
 * @df: the chip
 * @op: the command
 *
 * Return: the number of data bytes, at least 1, or an error.
 */
int dataflash_exec_some(struct dataflash *df, struct spi_mem_op op)
{
	if (spi_mem_adjust_op_size(df->mem, &op) || !op.data.nbytes)
		return dataflash_error(df, -EMSGSIZE,
				       "the SPI controller has no room for command %02xh\n",
				       op.cmd.opcode);

	return dataflash_exec(df, op) ?: op.data.nbytes;
}

/**
 * dataflash_can_exec() - ask whether the controller can send a command whole
 * @df: the chip
 * @op: the command
 *
 * Return: true if it can.
 */
bool dataflash_can_exec(struct dataflash *df, struct spi_mem_op op)
{
	u32 len = op.data.nbytes;

	return !spi_mem_adjust_op_size(df->mem, &op) && op.data.nbytes == len &&
	       spi_mem_supports_op(df->mem, &op);
}

/**
 * dataflash_try_read_op() - adopt a read command if clock and controller allow
 * @df: the chip
 * @op: the command, for one byte
 * @max_mhz: the fastest clock at which the part obeys it; 0 if it never does
 *
 * Return: true if it is now &dataflash.read_op.
 */
bool dataflash_try_read_op(struct dataflash *df, struct spi_mem_op op, u32 max_mhz)
{
	u32 hz = df->mem->spi->max_speed_hz;

	if (!max_mhz || DIV_ROUND_UP(hz, HZ_PER_MHZ) > max_mhz || !dataflash_can_exec(df, op))
		return false;

	df->read_op = op;
	return true;
}

/**
 * dataflash_address() - work out the address of a byte on the wire
 * @df: the chip
 * @page: its page
 * @offset: its place in the page
 *
 * Return: the address.
 */
u32 dataflash_address(const struct dataflash *df, u32 page, u32 offset)
{
	return page << order_base_2(df->page_size) | offset;
}

/**
 * dataflash_read_array() - read the array into &dataflash.buf
 * @df: the chip
 * @page: the first page
 * @offset: where to start in it
 * @len: at most DATAFLASH_BUF_SIZE, and counting every byte of each page
 *
 * Return: 0 or an error.
 */
int dataflash_read_array(struct dataflash *df, u32 page, u32 offset, u32 len)
{
	struct spi_mem_op op = df->read_op;
	u32 done, at;
	int ret;

	for (done = 0; done < len; done += ret) {
		at = offset + done;
		op.addr.val = dataflash_address(df, page + at / df->page_size, at % df->page_size);
		op.data.buf.in = df->buf + done;
		op.data.nbytes = len - done;
		ret = dataflash_exec_some(df, op);
		if (ret < 0)
			return ret;
	}

	return 0;
}
