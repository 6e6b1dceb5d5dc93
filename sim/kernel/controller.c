// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI controller: it checks each message against its limits, passes it to the
 * model, and waits for as long as the message would take on a real bus.
 */

#include <linux/hrtimer.h>
#include <linux/mm.h>
#include <linux/of.h>
#include <linux/sched/task_stack.h>
#include <linux/slab.h>
#include <linux/spi/spi-mem.h>
#include <linux/units.h>

#include "../model/message.h"
#include "blackout.h"
#include "board.h"

/* Like most controllers, it spins for short messages and sleeps for long ones. */
#define SIM_SPIN_NS	20000

/* tCSS, tCSH and tCS of the AT45DB642 and the B parts */
#define SIM_OLD_SELECT_NS	250

#define SIM_RESTART_BYTES	256
#define SIM_WINDOW_MASK		0xfffff
#define SIM_ARRAY_READ		0x0b

static struct sim_board *sim_board_of(struct spi_device *spi)
{
	return spi_controller_get_devdata(spi->controller);
}

static const struct sim_config *sim_config_of(struct spi_device *spi)
{
	return &sim_board_of(spi)->config;
}

static bool sim_has_quirk(struct spi_device *spi, u32 quirk)
{
	return sim_config_of(spi)->quirks & quirk;
}

static bool sim_is_shorter(struct spi_delay *delay, u32 ns)
{
	return spi_delay_to_ns(delay, NULL) < (int)ns;
}

/*
 * This controller adds no time of its own to what the driver has asked the SPI core for. It
 * does for mtd_dataflash, which asks for none, and for a test that talks to the chip itself.
 */
static void sim_check_select(struct sim_chip *chip, struct spi_device *spi)
{
	u32 ns = chip->model->has & SIM_JEDEC || !chip->model->status ? 0 : SIM_OLD_SELECT_NS;

	if (spi->dev.driver && !strcmp(spi->dev.driver->name, "dataflash") &&
	    (sim_is_shorter(&sim_select_owner(spi)->cs_setup, ns) ||
	     sim_is_shorter(&sim_select_owner(spi)->cs_hold, ns) ||
	     sim_is_shorter(&sim_select_owner(spi)->cs_inactive, ns)))
		sim_violation(chip, "tCSS, tCSH or tCS is under %u ns", ns);
}

/* The chip stays locked until sim_bus_end(). */
static void sim_bus_begin(struct sim_message *msg, struct spi_device *spi, u32 hz)
{
	struct sim_chip *chip = spi_get_ctldata(spi);

	sim_lock(chip);
	if (sim_needs_snapshot(chip) || (to_sim_socket(chip)->runs_on && !chip->snapshot))
		chip->snapshot = kvmalloc(sim_snapshot_size(chip->model), GFP_KERNEL);

	sim_message_begin(msg, chip, ktime_get(), hz);
	if (to_sim_socket(chip)->still_selected)
		sim_violation(chip, "it is still selected from a message that failed");
	if (msg->reaches && !(spi->mode & SPI_CPOL) != !(spi->mode & SPI_CPHA))
		sim_violation(chip, "the SPI mode is neither 0 nor 3");
	if (msg->reaches)
		sim_check_select(chip, spi);
}

static void sim_check_dma(struct spi_device *spi, const void *buf, u32 len)
{
	if (buf && !sim_config_of(spi)->pio &&
	    (object_is_on_stack(buf) || is_vmalloc_addr(buf) || !virt_addr_valid(buf) ||
	     !virt_addr_valid(buf + len - 1)))
		sim_violation(spi_get_ctldata(spi), "a buffer that is unsafe for DMA");
}

static int sim_bus_end(struct sim_message *msg, struct spi_device *spi)
{
	u32 max_message = sim_config_of(spi)->max_message;
	int ret = msg->bus_error ? -ECOMM : 0;
	ktime_t end;

	if (max_message && msg->bytes > max_message) {
		sim_violation(msg->chip, "a message of %u bytes on a controller that takes %u",
			      msg->bytes, max_message);
		ret = -EMSGSIZE;
	}

	end = sim_message_end(msg);
	to_sim_socket(msg->chip)->still_selected = ret && sim_has_quirk(spi, SIM_STAYS_SELECTED);
	sim_blackout_if_due(msg->chip);
	sim_unlock(msg->chip);

	while (ktime_get() < end) {
		if (end - msg->start < SIM_SPIN_NS)
			continue;
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&end, HRTIMER_MODE_ABS);
	}

	return ret;
}

static int sim_check_message(struct spi_message *message)
{
	struct spi_transfer *xfer;
	u32 count = 0;

	if (sim_has_quirk(message->spi, SIM_REFUSES_PLAIN))
		return -EOPNOTSUPP;

	list_for_each_entry(xfer, &message->transfers, transfer_list)
		if (++count != 2 && xfer->rx_nbits == SPI_NBITS_DUAL &&
		    sim_has_quirk(message->spi, SIM_DUAL_IN_TWO))
			return -EINVAL;

	return 0;
}

static int sim_send_message(struct spi_message *message)
{
	struct spi_transfer *xfer;
	struct sim_message msg;

	xfer = list_first_entry(&message->transfers, struct spi_transfer, transfer_list);
	sim_bus_begin(&msg, message->spi, xfer->speed_hz);

	message->actual_length = 0;
	list_for_each_entry(xfer, &message->transfers, transfer_list) {
		if (xfer->cs_change || xfer->speed_hz != msg.hz)
			sim_violation(msg.chip,
				      "a change of chip select or clock within a message");
		sim_check_dma(message->spi, xfer->tx_buf, xfer->len);
		sim_check_dma(message->spi, xfer->rx_buf, xfer->len);

		if (!msg.bytes || !sim_has_quirk(message->spi, SIM_DROPS_SELECT))
			sim_message_add(&msg, xfer->tx_buf, xfer->rx_buf, xfer->len,
					xfer->rx_buf ? xfer->rx_nbits : xfer->tx_nbits);
		else if (xfer->rx_buf)
			memset(xfer->rx_buf, msg.chip->floating, xfer->len);
		message->actual_length += xfer->len;
	}

	return sim_bus_end(&msg, message->spi);
}

static int sim_transfer_one_message(struct spi_controller *host, struct spi_message *message)
{
	message->status = sim_check_message(message) ?: sim_send_message(message);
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

static int sim_send_op(struct spi_mem *mem, const struct spi_mem_op *op)
{
	struct sim_board *board = sim_board_of(mem->spi);
	bool in = op->data.dir == SPI_MEM_DATA_IN;
	u8 header[9] = { op->cmd.opcode };
	struct sim_message msg;
	u32 i;

	for (i = 1; i <= op->addr.nbytes; i++)
		header[i] = op->addr.val >> 8 * (op->addr.nbytes - i);

	if (!board->mem_hz || !sim_has_quirk(mem->spi, SIM_KEEPS_CLOCK))
		board->mem_hz = mem->spi->max_speed_hz;

	sim_bus_begin(&msg, mem->spi, board->mem_hz);
	sim_message_add(&msg, header, NULL, sim_header_len(op), 1);
	if (op->data.nbytes) {
		sim_check_dma(mem->spi, op->data.buf.out, op->data.nbytes);
		sim_message_add(&msg, in ? NULL : op->data.buf.out, in ? op->data.buf.in : NULL,
				op->data.nbytes, op->data.buswidth);
	}

	return sim_bus_end(&msg, mem->spi);
}

static int sim_exec_op(struct spi_mem *mem, const struct spi_mem_op *op)
{
	struct sim_board *board = sim_board_of(mem->spi);
	struct spi_mem_op part;
	u32 done;
	int ret = 0;

	board->longest_mem = max(board->longest_mem, op->data.nbytes);
	if (!board->config.quirks || !op->addr.nbytes || op->data.dir != SPI_MEM_DATA_IN)
		return sim_send_op(mem, op);

	part = *op;
	if (sim_has_quirk(mem->spi, SIM_ONLY_ARRAY_READS) && op->data.buswidth == 1) {
		part.cmd.opcode = SIM_ARRAY_READ;
		part.dummy.nbytes = 1;
	}

	for (done = 0; !ret && done < op->data.nbytes; done += part.data.nbytes) {
		part.addr.val = op->addr.val + done;
		part.data.buf.in = op->data.buf.in + done;
		part.data.nbytes = op->data.nbytes - done;
		if (sim_has_quirk(mem->spi, SIM_RESTARTS_READS))
			part.data.nbytes = min_t(u32, part.data.nbytes, SIM_RESTART_BYTES);
		if (sim_has_quirk(mem->spi, SIM_SMALL_WINDOW))
			part.addr.val &= SIM_WINDOW_MASK;
		ret = sim_send_op(mem, &part);
	}

	return ret;
}

static const struct spi_controller_mem_ops sim_mem_ops = {
	.supports_op = sim_supports_op,
	.adjust_op_size = sim_adjust_op_size,
	.exec_op = sim_exec_op,
};

static size_t sim_max_size(struct spi_device *spi)
{
	return sim_config_of(spi)->max_message ?: SIZE_MAX;
}

/* A driver calls this when it binds, and may then probe for the part again. */
static int sim_setup(struct spi_device *spi)
{
	struct sim_chip *chip = sim_board_of(spi)->chips[spi_get_chipselect(spi, 0)];

	spi_set_ctldata(spi, chip);
	sim_lock(chip);
	chip->identified = false;
	to_sim_socket(chip)->still_selected = false;
	sim_unlock(chip);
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
