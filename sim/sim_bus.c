// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI controller: its limits, the time that a message takes, and the faults
 * that are injected at a given message.
 */

#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/mm.h>
#include <linux/of.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi-mem.h>
#include <linux/units.h>

#include "sim.h"

/* Like most controllers, it spins for short messages and sleeps for long ones. */
#define SIM_SPIN_NS	20000

/**
 * struct sim_message - a message under way
 * @board: its board
 * @chip: its chip
 * @hz: its clock
 * @start: when the chip select fell
 * @clocks: the cycles so far
 * @bytes: the bytes so far
 * @reaches: the chip takes part
 * @pulse: WP is asserted until its end
 * @error: what the controller will report
 */
struct sim_message {
	struct sim_board *board;
	struct sim_chip *chip;
	u32 hz;
	ktime_t start;
	u64 clocks;
	u32 bytes;
	bool reaches;
	bool pulse;
	int error;
};

static void sim_inject(struct sim_message *msg)
{
	struct sim_chip *chip = msg->chip;

	switch (chip->faults.event) {
	case SIM_CUT:
		sim_set_power(chip, false);
		chip->cut = true;
		break;
	case SIM_CUT_LATER:
		sim_cut_later(chip);
		chip->cut = true;
		break;
	case SIM_VANISH:
		chip->faults.vanished = true;
		break;
	case SIM_BUS_ERROR:
		msg->reaches = false;
		fallthrough;
	case SIM_BUS_ERROR_LATE:
		msg->error = -ECOMM;
		break;
	case SIM_WP_PULSE:
		msg->pulse = true;
		fallthrough;
	case SIM_WP_ON:
		chip->wp = true;
		break;
	}
}

static void sim_message_begin(struct sim_message *msg, struct spi_device *spi, u32 hz)
{
	struct sim_chip *chip = spi_get_ctldata(spi);

	*msg = (struct sim_message){
		.board = spi_controller_get_devdata(spi->controller),
		.chip = chip,
		.hz = hz,
		.reaches = chip->model,
	};

	mutex_lock(&chip->lock);
	msg->start = ktime_get();
	chip->stats.messages++;
	if (!chip->model)
		return;

	sim_advance(chip, msg->start, false);
	if (chip->faults.countdown && !--chip->faults.countdown)
		sim_inject(msg);
	if (!msg->reaches)
		return;

	sim_select(chip, hz);
	if (!(spi->mode & SPI_CPOL) != !(spi->mode & SPI_CPHA))
		sim_violation(chip, "the SPI mode is neither 0 nor 3");
}

static void sim_check_dma(struct sim_message *msg, const void *buf, u32 len)
{
	if (buf && !msg->board->config.pio &&
	    (object_is_on_stack(buf) || is_vmalloc_addr(buf) || !virt_addr_valid(buf) ||
	     !virt_addr_valid(buf + len - 1)))
		sim_violation(msg->chip, "a buffer that is unsafe for DMA");
}

static void sim_message_add(struct sim_message *msg, const u8 *tx, u8 *rx, u32 len, u32 lines)
{
	msg->bytes += len;
	msg->clocks += lines == 2 ? 4ULL * len : 8ULL * len;

	if (msg->reaches)
		sim_transfer(msg->chip, tx, rx, len, lines);
	else if (rx)
		memset(rx, msg->chip->floating, len);
}

static int sim_message_end(struct sim_message *msg)
{
	u32 max_message = msg->board->config.max_message;
	u64 ns = div_u64(msg->clocks * NSEC_PER_SEC, msg->hz);
	struct sim_chip *chip = msg->chip;
	ktime_t end = msg->start + ns;

	if (max_message && msg->bytes > max_message) {
		sim_violation(chip, "a message of %u bytes on a controller that takes %u",
			      msg->bytes, max_message);
		msg->error = -EMSGSIZE;
	}

	chip->stats.bus_ns += ns;
	if (msg->reaches) {
		sim_advance(chip, end, true);
		sim_deselect(chip);
	}
	if (msg->pulse)
		chip->wp = false;
	mutex_unlock(&chip->lock);

	while (ktime_get() < end) {
		if (ns < SIM_SPIN_NS)
			continue;
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&end, HRTIMER_MODE_ABS);
	}

	return msg->error;
}

static int sim_transfer_one_message(struct spi_controller *host, struct spi_message *message)
{
	struct spi_transfer *xfer;
	struct sim_message msg;

	xfer = list_first_entry(&message->transfers, struct spi_transfer, transfer_list);
	sim_message_begin(&msg, message->spi, xfer->speed_hz);

	list_for_each_entry(xfer, &message->transfers, transfer_list) {
		if (xfer->cs_change || xfer->speed_hz != msg.hz)
			sim_violation(msg.chip,
				      "a change of chip select or clock within a message");
		sim_check_dma(&msg, xfer->tx_buf, xfer->len);
		sim_check_dma(&msg, xfer->rx_buf, xfer->len);
		sim_message_add(&msg, xfer->tx_buf, xfer->rx_buf, xfer->len,
				xfer->rx_buf ? xfer->rx_nbits : xfer->tx_nbits);
	}

	message->actual_length = msg.bytes;
	message->status = sim_message_end(&msg);
	spi_finalize_current_message(host);
	return 0;
}

static u32 sim_header_len(const struct spi_mem_op *op)
{
	return op->cmd.nbytes + op->addr.nbytes + op->dummy.nbytes;
}

static bool sim_supports_op(struct spi_mem *mem, const struct spi_mem_op *op)
{
	return op->addr.nbytes <= 4 && op->dummy.nbytes <= 4 && op->addr.buswidth <= 1 &&
	       spi_mem_default_supports_op(mem, op);
}

static int sim_adjust_op_size(struct spi_mem *mem, struct spi_mem_op *op)
{
	size_t room = spi_max_message_size(mem->spi) - sim_header_len(op);

	op->data.nbytes = min_t(size_t, op->data.nbytes, room);
	return 0;
}

static int sim_exec_op(struct spi_mem *mem, const struct spi_mem_op *op)
{
	bool in = op->data.dir == SPI_MEM_DATA_IN;
	u8 header[9] = { op->cmd.opcode };
	struct sim_message msg;
	u32 i;

	for (i = 1; i <= op->addr.nbytes; i++)
		header[i] = op->addr.val >> 8 * (op->addr.nbytes - i);

	sim_message_begin(&msg, mem->spi, mem->spi->max_speed_hz);
	sim_message_add(&msg, header, NULL, sim_header_len(op), 1);
	if (op->data.nbytes) {
		sim_check_dma(&msg, op->data.buf.out, op->data.nbytes);
		sim_message_add(&msg, in ? NULL : op->data.buf.out, in ? op->data.buf.in : NULL,
				op->data.nbytes, op->data.buswidth);
	}

	return sim_message_end(&msg);
}

static const struct spi_controller_mem_ops sim_mem_ops = {
	.supports_op = sim_supports_op,
	.adjust_op_size = sim_adjust_op_size,
	.exec_op = sim_exec_op,
};

static size_t sim_max_size(struct spi_device *spi)
{
	struct sim_board *board = spi_controller_get_devdata(spi->controller);

	return board->config.max_message ?: SIZE_MAX;
}

/* A driver sets its device up as it binds, and has yet to learn what it is. */
static int sim_setup(struct spi_device *spi)
{
	struct sim_board *board = spi_controller_get_devdata(spi->controller);
	struct sim_chip *chip = board->chips[spi_get_chipselect(spi, 0)];

	spi_set_ctldata(spi, chip);
	mutex_lock(&chip->lock);
	chip->identified = false;
	mutex_unlock(&chip->lock);
	return 0;
}

/**
 * sim_bus_add() - register a board's controller
 * @board: the board, whose "spi" child node describes the bus, if it has one
 *
 * Return: 0 or an error.
 */
int sim_bus_add(struct sim_board *board)
{
	struct spi_controller *host = devm_spi_alloc_host(board->dev, 0);
	int ret;

	if (!host)
		return -ENOMEM;

	spi_controller_set_devdata(host, board);
	host->bus_num = board->config.bus_num;
	host->num_chipselect = board->nr_chips;
	host->max_speed_hz = 200 * HZ_PER_MHZ;
	host->mode_bits = SPI_CPOL | SPI_CPHA;
	if (board->config.dual)
		host->mode_bits |= SPI_TX_DUAL | SPI_RX_DUAL;
	host->setup = sim_setup;
	host->max_transfer_size = sim_max_size;
	host->max_message_size = sim_max_size;
	if (board->config.mem_only || board->config.mem_too)
		host->mem_ops = &sim_mem_ops;
	if (!board->config.mem_only)
		host->transfer_one_message = sim_transfer_one_message;

	board->host = host;
	host->dev.of_node = of_get_child_by_name(board->dev->of_node, "spi");
	ret = devm_spi_register_controller(board->dev, host);
	of_node_put(host->dev.of_node);
	return ret;
}
