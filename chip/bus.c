// SPDX-License-Identifier: GPL-2.0-only
/*
 * Messages, and the addresses in them.
 *
 * Commands are described as for spi-mem. But a controller's own spi-mem hook may assume
 * NOR flash: one linear address space, and every read with an address a read of the
 * array. So a command goes out as a plain message wherever the controller can send one.
 *
 * Data travel only in &dataflash_chip.buf and &dataflash_chip.reg, so that no
 * buffer of an MTD user ever reaches DMA.
 */

#include <linux/log2.h>
#include <linux/units.h>

#include "chip.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* An opcode, three address bytes and four dummies. */
#define DATAFLASH_MAX_HEADER	8

/* Plain messages that are limited to less than this cannot carry every command. */
#define DATAFLASH_MIN_PLAIN	(2 * DATAFLASH_MAX_HEADER)

/* A hook beside plain messages may run with interrupts off. One read takes at most 250 us. */
#define DATAFLASH_HOOK_READS_PER_SEC	4000

/**
 * dataflash_bus_init() - choose between plain messages and the controller's spi-mem hook
 * @chip: the chip, before the first message
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_bus_init(struct dataflash_chip *chip)
{
	struct spi_device *spi = chip->mem->spi;

	chip->hook_only = dataflash_has_hook(chip) &&
			  (!spi->controller->transfer ||
			   spi_max_message_size(spi) < DATAFLASH_MIN_PLAIN);
	chip->header = devm_kmalloc(chip->dev, DATAFLASH_MAX_HEADER, GFP_KERNEL);
	return chip->header ? 0 : -ENOMEM;
}

/**
 * dataflash_refuse_hook() - say why a controller cannot be used
 * @chip: the chip
 * @what: what its spi-mem hook changes
 *
 * Return: -EOPNOTSUPP.
 */
int dataflash_refuse_hook(struct dataflash_chip *chip, const char *what)
{
	dev_err(chip->dev, "the SPI controller has only spi-mem, and does not send %s as given\n",
		what);
	return -EOPNOTSUPP;
}

/* A hook is made for reading a NOR part's array, and may be the only way to use two lines. */
static bool dataflash_uses_hook(const struct dataflash_chip *chip, const struct spi_mem_op *op)
{
	return chip->hook_only ||
	       (dataflash_has_hook(chip) && chip->family == &dataflash_at25 &&
		(op->data.buswidth > 1 || op->cmd.opcode == chip->read_op.cmd.opcode));
}

static u32 dataflash_header_len(const struct spi_mem_op *op)
{
	return op->cmd.nbytes + op->addr.nbytes + op->dummy.nbytes;
}

/* All that comes before the data is one transfer, as some controllers require. */
static int dataflash_send_plain(struct dataflash_chip *chip, const struct spi_mem_op *op)
{
	struct spi_transfer xfers[] = {
		{ .tx_buf = chip->header, .len = dataflash_header_len(op) },
		{ .len = op->data.nbytes },
	};
	struct spi_message msg;
	int i, ret;

	memset(chip->header, 0xff, DATAFLASH_MAX_HEADER);
	chip->header[0] = op->cmd.opcode;
	for (i = 1; i <= op->addr.nbytes; i++)
		chip->header[i] = (u32)op->addr.val >> BITS_PER_BYTE * (op->addr.nbytes - i);

	if (op->data.dir == SPI_MEM_DATA_IN) {
		xfers[1].rx_buf = op->data.buf.in;
		xfers[1].rx_nbits = op->data.buswidth;
	} else {
		xfers[1].tx_buf = op->data.buf.out;
		xfers[1].tx_nbits = op->data.buswidth;
	}

	spi_message_init_with_transfers(&msg, xfers, op->data.nbytes ? 2 : 1);
	ret = spi_sync(chip->mem->spi, &msg);
	if (ret == -EINPROGRESS)	/* The controller's driver has turned it down. */
		return -EOPNOTSUPP;

	return ret ?: msg.actual_length == xfers[0].len + xfers[1].len ? 0 : -EIO;
}

/* Lower a command's data to what one message carries. Return false if nothing fits. */
static bool dataflash_fit(struct dataflash_chip *chip, struct spi_mem_op *op)
{
	struct spi_device *spi = chip->mem->spi;
	size_t header = dataflash_header_len(op);

	if (dataflash_uses_hook(chip, op))
		return !spi_mem_adjust_op_size(chip->mem, op) && op->data.nbytes;

	if (header > spi_max_transfer_size(spi) || header >= spi_max_message_size(spi))
		return false;

	op->data.nbytes = min3((size_t)op->data.nbytes, spi_max_transfer_size(spi),
			       spi_max_message_size(spi) - header);
	return true;
}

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

	if (dataflash_uses_hook(chip, &op))
		ret = spi_mem_exec_op(chip->mem, &op);
	else
		ret = dataflash_send_plain(chip, &op);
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
	if (!dataflash_fit(chip, &op))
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

	if (!dataflash_fit(chip, &op) || op.data.nbytes != len)
		return false;

	return dataflash_uses_hook(chip, &op) ? spi_mem_supports_op(chip->mem, &op) :
						spi_mem_default_supports_op(chip->mem, &op);
}

/**
 * dataflash_try_read_op() - adopt a read command if clock and controller allow
 * @chip: the chip
 * @op: the command, for one byte
 * @max_mhz: the fastest clock at which the part obeys it; 0 if it never does
 *
 * Return: true if it is now &dataflash_chip.read_op; otherwise another must be tried.
 */
bool dataflash_try_read_op(struct dataflash_chip *chip, struct spi_mem_op op, u32 max_mhz)
{
	u32 hz = chip->mem->spi->max_speed_hz;

	if (!max_mhz || DIV_ROUND_UP(hz, HZ_PER_MHZ) > max_mhz)
		return false;

	chip->read_op = op;
	return dataflash_can_exec(chip, op);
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

/* The most that one command may read from byte @offset of a page on. */
static u32 dataflash_longest_read(const struct dataflash_chip *chip, u32 offset)
{
	const struct spi_device *spi = chip->mem->spi;

	if (chip->read_by_page || (chip->hook_only && !is_power_of_2(chip->geo.page_size)))
		return chip->geo.page_size - offset;
	if (!dataflash_uses_hook(chip, &chip->read_op) || !spi->controller->transfer)
		return U32_MAX;

	return max(chip->geo.page_size,
		   spi->max_speed_hz / BITS_PER_BYTE / DATAFLASH_HOOK_READS_PER_SEC);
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
		op.data.nbytes = min(len - done, dataflash_longest_read(chip, at % size));
		ret = dataflash_exec_some(chip, op);
		if (ret < 0)
			return ret;
	}

	return 0;
}
