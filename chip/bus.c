// SPDX-License-Identifier: GPL-2.0-only
/*
 * Messages, and the addresses in them.
 *
 * A controller's own spi-mem hook may assume that the chip is
 * NOR flash: one linear address space, and every read with an address a read of the
 * array. So a command goes out as a plain message wherever the controller can send one.
 *
 * Data travel in &dataflash_chip.buf and &dataflash_chip.reg. Of an MTD user's buffer,
 * DMA gets only whole cache lines, and only if it is in the kernel's linear map. Copying those
 * too would slow a long read by 3% at 66 MHz.
 */

#include <linux/dma-mapping.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/sched/task_stack.h>
#include <linux/units.h>

#include "chip.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static const char *const op_names[DATAFLASH_NR_OPS] = {
	[DATAFLASH_ERASE_SMALL] = "erase-small",
	[DATAFLASH_ERASE_MEDIUM] = "erase-medium",
	[DATAFLASH_ERASE_LARGE] = "erase-large",
	[DATAFLASH_ERASE_CHIP] = "erase-chip",
	[DATAFLASH_PROGRAM] = "program",
	[DATAFLASH_REPROGRAM] = "reprogram",
	[DATAFLASH_REWRITE] = "rewrite",
	[DATAFLASH_PROGRAM_BYTES] = "program-bytes",
	[DATAFLASH_COMPARE] = "compare",
	[DATAFLASH_TRANSFER] = "transfer",
	[DATAFLASH_ERASE_PROTECTION] = "erase-protection",
	[DATAFLASH_PROGRAM_PROTECTION] = "program-protection",
	[DATAFLASH_LOCK_DOWN] = "lock-down",
	[DATAFLASH_FREEZE_LOCKDOWN] = "freeze",
	[DATAFLASH_PROGRAM_OTP] = "program-otp",
	[DATAFLASH_SET_PAGE_SIZE] = "set-page-size",
	[DATAFLASH_FOREIGN] = "foreign",
};

/**
 * dataflash_op_name() - an operation's name, for the log and debugfs
 * @op: the kind of operation
 *
 * Return: the name.
 */
const char *dataflash_op_name(enum dataflash_op op)
{
	return op_names[op];
}

/* A shorter read is quicker to copy than to give a transfer of its own. */
#define DATAFLASH_MIN_DIRECT	256

/* An opcode, three address bytes and four dummies. */
#define DATAFLASH_MAX_HEADER	8

/* Plain messages that are limited to less than this cannot carry every command. */
#define DATAFLASH_MIN_PLAIN	(2 * DATAFLASH_MAX_HEADER)

/* A controller's spi-mem hook may run with interrupts off, so keep each read within 250 us. */
#define DATAFLASH_HOOK_READS_PER_SEC	4000

/**
 * dataflash_bus_init() - allocate the buffers, and choose between plain messages and spi-mem
 * @chip: the chip, before the first message
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_bus_init(struct dataflash_chip *chip)
{
	struct spi_device *spi = chip->mem->spi;

	chip->max_transfer = spi_max_transfer_size(spi);
	chip->max_message = spi_max_message_size(spi);
	chip->hook_only = dataflash_has_hook(chip) &&
			  (!spi->controller->transfer || chip->max_message < DATAFLASH_MIN_PLAIN);
	chip->header = devm_kmalloc(chip->dev, DATAFLASH_MAX_HEADER, GFP_KERNEL);
	chip->reg = devm_kmalloc(chip->dev, max(DATAFLASH_OTP_SIZE, DATAFLASH_MAX_REGISTER),
				 GFP_KERNEL);
	chip->buf = devm_kmalloc(chip->dev, DATAFLASH_BUF_SIZE, GFP_KERNEL);
	return chip->header && chip->reg && chip->buf ? 0 : -ENOMEM;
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
static bool dataflash_uses_hook(const struct dataflash_chip *chip, const struct dataflash_wire *op)
{
	return chip->hook_only ||
	       (dataflash_is_nor(chip) && dataflash_has_hook(chip) &&
		(op->dual || op->opcode == chip->read_op.opcode));
}

static u32 dataflash_header_len(const struct dataflash_wire *op)
{
	return 1 + op->addr_len + op->dummies;
}

static void dataflash_describe_op(const struct dataflash_wire *op, struct spi_mem_op *mem_op)
{
	*mem_op = (struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(op->opcode, 1),
						SPI_MEM_OP_ADDR(op->addr_len, op->addr,
								!!op->addr_len),
						SPI_MEM_OP_DUMMY(op->dummies, !!op->dummies),
						SPI_MEM_OP_NO_DATA);
	if (!op->len)
		return;

	mem_op->data.dir = op->in ? SPI_MEM_DATA_IN : SPI_MEM_DATA_OUT;
	mem_op->data.buswidth = 1 + op->dual;
	mem_op->data.nbytes = op->len;
	mem_op->data.buf.in = op->buf;
}

/* All that comes before the data is one transfer, as some controllers require: @xfers[0]. */
static int dataflash_send_transfers(struct dataflash_chip *chip, const struct dataflash_wire *op,
				    struct spi_transfer *xfers, u32 nr_xfers)
{
	struct spi_message msg;
	int ret;

	memset(chip->header, 0xff, DATAFLASH_MAX_HEADER);
	chip->header[0] = op->opcode;
	if (op->addr_len)
		put_unaligned_be24(op->addr, chip->header + 1);

	xfers[0].tx_buf = chip->header;
	xfers[0].len = dataflash_header_len(op);
	spi_message_init_with_transfers(&msg, xfers, nr_xfers);
	ret = spi_sync(chip->mem->spi, &msg);
	if (ret == -EINPROGRESS)	/* The controller's driver has turned it down. */
		return -EOPNOTSUPP;

	/* After an error, spi-fsl-dspi can leave the chip selected. spi_setup() deselects it. */
	if (ret && ret != -EOPNOTSUPP)
		spi_setup(chip->mem->spi);
	if (ret)
		return ret;

	return msg.actual_length == xfers[0].len + op->len ? 0 : -EIO;
}

static int dataflash_send_plain(struct dataflash_chip *chip, const struct dataflash_wire *op)
{
	struct spi_transfer xfers[2] = { [1].len = op->len };

	if (op->in) {
		xfers[1].rx_buf = op->buf;
		xfers[1].rx_nbits = 1 + op->dual;
	} else {
		xfers[1].tx_buf = op->buf;
		xfers[1].tx_nbits = 1 + op->dual;
	}

	return dataflash_send_transfers(chip, op, xfers, op->len ? 2 : 1);
}

static int dataflash_report(struct dataflash_chip *chip, const struct dataflash_wire *op, int ret)
{
	trace_dataflash_command(chip, op, ret);
	if (ret)
		return dataflash_error(chip, ret, "the SPI controller failed command %02xh: %pe\n",
				       op->opcode, ERR_PTR(ret));
	return 0;
}

/* Lower a command's data to what one message carries. Return false if nothing fits. */
static bool dataflash_fit(struct dataflash_chip *chip, struct dataflash_wire *op)
{
	size_t header = dataflash_header_len(op);
	struct spi_mem_op mem_op;

	if (dataflash_uses_hook(chip, op)) {
		dataflash_describe_op(op, &mem_op);
		if (spi_mem_adjust_op_size(chip->mem, &mem_op))
			return false;

		op->len = mem_op.data.nbytes;
		return op->len;
	}

	if (header > chip->max_transfer || header >= chip->max_message)
		return false;

	op->len = min3((size_t)op->len, chip->max_transfer, chip->max_message - header);
	return true;
}

/**
 * dataflash_exec() - send a command as one message
 * @chip: the chip
 * @op: the command
 *
 * Return: 0 or the controller's error.
 */
int dataflash_exec(struct dataflash_chip *chip, struct dataflash_wire op)
{
	struct spi_mem_op mem_op;
	int ret;

	lockdep_assert_held(&chip->lock);

	if (dataflash_uses_hook(chip, &op)) {
		dataflash_describe_op(&op, &mem_op);
		ret = spi_mem_exec_op(chip->mem, &mem_op);
	} else {
		ret = dataflash_send_plain(chip, &op);
	}

	return dataflash_report(chip, &op, ret);
}

/**
 * dataflash_send_opcode() - send a command that has neither an address nor data
 * @chip: the chip
 * @opcode: the command
 *
 * Return: 0 or the controller's error.
 */
int dataflash_send_opcode(struct dataflash_chip *chip, u8 opcode)
{
	return dataflash_exec(chip, (struct dataflash_wire){ .opcode = opcode });
}

/**
 * dataflash_exec_some() - send a command with as much of its data as fits
 * @chip: the chip
 * @op: the command
 *
 * Return: the number of data bytes, at least 1, or an error.
 */
int dataflash_exec_some(struct dataflash_chip *chip, struct dataflash_wire op)
{
	int ret;

	if (!dataflash_fit(chip, &op))
		return dataflash_error(chip, -EMSGSIZE,
				       "the SPI controller has no room for command %02xh\n",
				       op.opcode);

	ret = dataflash_exec(chip, op);
	if (ret)
		return ret;

	return op.len;
}

/**
 * dataflash_exec_all() - send a command whose address counts bytes, in as many pieces as it takes
 * @chip: the chip
 * @op: the command
 *
 * Return: 0 or an error.
 */
int dataflash_exec_all(struct dataflash_chip *chip, struct dataflash_wire op)
{
	int ret;

	while (op.len) {
		ret = dataflash_exec_some(chip, op);
		if (ret < 0)
			return ret;

		op.addr += ret;
		op.buf += ret;
		op.len -= ret;
	}

	return 0;
}

/**
 * dataflash_can_exec() - ask whether the controller can send a command whole
 * @chip: the chip
 * @op: the command
 *
 * Return: true if it can.
 */
bool dataflash_can_exec(struct dataflash_chip *chip, struct dataflash_wire op)
{
	struct spi_mem_op mem_op;
	u32 len = op.len;

	if (!dataflash_fit(chip, &op) || op.len != len)
		return false;

	dataflash_describe_op(&op, &mem_op);
	return dataflash_uses_hook(chip, &op) ? spi_mem_supports_op(chip->mem, &mem_op) :
						spi_mem_default_supports_op(chip->mem, &mem_op);
}

/**
 * dataflash_try_read_op() - adopt a read command if clock and controller allow
 * @chip: the chip
 * @op: the command, for one byte
 * @max_mhz: the fastest clock at which the part obeys it; 0 if it never does
 *
 * Return: true if it is now &dataflash_chip.read_op; otherwise another must be tried.
 */
bool dataflash_try_read_op(struct dataflash_chip *chip, struct dataflash_wire op, u32 max_mhz)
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
 * dataflash_read_to_buf() - read the array into &dataflash_chip.buf
 * @chip: the chip
 * @page: the first page
 * @offset: where to start in it
 * @len: at most DATAFLASH_BUF_SIZE, and counting every byte of each page
 *
 * Return: 0 or an error.
 */
int dataflash_read_to_buf(struct dataflash_chip *chip, u32 page, u32 offset, u32 len)
{
	struct dataflash_wire op = chip->read_op;
	u32 done, at, size = chip->geo.page_size;
	int ret;

	for (done = 0; done < len; done += ret) {
		at = offset + done;
		op.addr = dataflash_address(chip, page + at / size, at % size);
		op.buf = chip->buf + done;
		op.len = min(len - done, dataflash_longest_read(chip, at % size));
		ret = dataflash_exec_some(chip, op);
		if (ret < 0)
			return ret;
	}

	return 0;
}

static bool dataflash_suits_dma(const u8 *buf, u32 len)
{
	return virt_addr_valid(buf) && !object_is_on_stack(buf) &&
	       len >= DATAFLASH_MIN_DIRECT + 2 * (dma_get_cache_alignment() - 1);
}

/*
 * Read all but the last byte of @op into @to, and point @last at that one. The ends of @to
 * may share cache lines with other data, and so go through the driver's buffer.
 */
static int dataflash_read_direct(struct dataflash_chip *chip, const struct dataflash_wire *op,
				 u8 *to, const u8 **last)
{
	u32 line = dma_get_cache_alignment(), len = op->len - 1;
	u32 head = PTR_ALIGN(to, line) - to, tail = (len - head) & (line - 1);
	u8 *tail_buf = chip->buf + line;
	struct spi_transfer xfers[4], *xfer = xfers;
	int ret;

	*xfer++ = (struct spi_transfer){ };
	if (head)
		*xfer++ = (struct spi_transfer){ .rx_buf = chip->buf, .len = head };
	*xfer++ = (struct spi_transfer){ .rx_buf = to + head, .len = len - head - tail };
	*xfer++ = (struct spi_transfer){ .rx_buf = tail_buf, .len = tail + 1 };

	ret = dataflash_send_transfers(chip, op, xfers, xfer - xfers);
	memcpy(to, chip->buf, head);
	memcpy(to + len - tail, tail_buf, tail);
	*last = tail_buf + tail;
	return dataflash_report(chip, op, ret);
}

/**
 * dataflash_read_with_proof() - read the array, and see from the data whether a chip sent them
 * @chip: the chip
 * @page: the first page
 * @offset: where to start in it
 * @len: as for dataflash_read_to_buf()
 * @to: any kernel memory, or &dataflash_chip.buf
 *
 * A chip that is absent or busy, or that loses power, leaves MISO at one level to the end
 * of the message. So one byte more is read, and if that has both levels, all are good.
 * That does not hold for two data lines, which may rest at different levels.
 *
 * Return: 0 if the data are proven, 1 if the status has yet to prove them, or an error.
 */
int dataflash_read_with_proof(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, u8 *to)
{
	struct dataflash_wire op = chip->read_op;
	const u8 *proof = chip->buf + len;
	bool copy = to != chip->buf;
	int ret;

	op.addr = dataflash_address(chip, page, offset);
	op.len = len + 1;
	if (len == DATAFLASH_BUF_SIZE || chip->read_by_page || op.dual ||
	    dataflash_uses_hook(chip, &op) || !dataflash_fit(chip, &op) || op.len <= len) {
		ret = dataflash_read_to_buf(chip, page, offset, len);
		proof = NULL;
	} else if (copy && dataflash_suits_dma(to, len)) {
		ret = dataflash_read_direct(chip, &op, to, &proof);
		copy = false;
	} else {
		ret = dataflash_exec(chip, op);
	}
	if (ret)
		return ret;

	if (copy)
		memcpy(to, chip->buf, len);
	return !proof || *proof == 0x00 || *proof == 0xff;
}
