// SPDX-License-Identifier: GPL-2.0-only
/*
 * What all the chips do alike: pass time, run and suspend operations, sleep,
 * and lose power.
 *
 * Nothing runs in the background. A chip catches up with the clock whenever it
 * is looked at. Unless exported, these functions need &sim_chip.lock.
 */

#include <linux/delay.h>
#include <linux/export.h>
#include <linux/log2.h>
#include <linux/math64.h>

#include "sim.h"

#define SIM_SLEEP_NS	3000	/* tEDPD and tEUDPD */

/**
 * sim_violation() - record that the host broke a rule, and drop its command
 * @chip: the chip
 * @fmt: the rule
 * @...: for @fmt
 */
void sim_violation(struct sim_chip *chip, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(chip->complaint, sizeof(chip->complaint), fmt, args);
	va_end(args);

	chip->violations++;
	chip->frame.ignored = true;
	if (!chip->quiet)
		pr_crit_ratelimited("dataflash_sim: VIOLATION: %s, command %02xh: %s\n",
				    chip->model ? chip->model->name : "no chip", chip->frame.code,
				    chip->complaint);
}

/* A delay that the host must wait out blind is always the maximum. */
static ktime_t sim_after_max(const struct sim_chip *chip, enum sim_time time)
{
	return ktime_add_us(chip->now, chip->model->sheet->us[time][1]);
}

/**
 * sim_ns() - look up a busy time
 * @chip: the chip
 * @time: which
 *
 * Return: the time, as the chip's settings scale it.
 */
u64 sim_ns(const struct sim_chip *chip, enum sim_time time)
{
	const u32 *us = chip->model->sheet->us[time];

	return (u64)(us[chip->slowest] ?: us[!chip->slowest]) * 10 * chip->percent;
}

static enum sim_load sim_load(const struct sim_chip *chip, bool selected)
{
	if (chip->power == SIM_OFF)
		return I_OFF;
	if (chip->power != SIM_ON)
		return chip->power == SIM_DEEP ? I_DEEP : I_ULTRA;
	if (chip->op.kind == SIM_ERASE)
		return I_ERASE;
	if (chip->op.kind != SIM_IDLE)
		return I_PROGRAM;
	return selected ? I_BUS : I_STANDBY;
}

static void sim_pass_time(struct sim_chip *chip, ktime_t until, bool selected)
{
	if (until <= chip->now)
		return;

	chip->stats.charge_pc += mul_u64_u32_div(until - chip->now,
						 chip->model->sheet->na[sim_load(chip, selected)],
						 1000000);
	chip->now = until;
}

static u32 sim_suspend_index(const struct sim_op *op)
{
	return op->kind != SIM_ERASE;
}

/**
 * sim_advance() - catch up with the clock
 * @chip: the chip
 * @now: the time
 * @selected: the chip select has been low since the last call
 */
void sim_advance(struct sim_chip *chip, ktime_t now, bool selected)
{
	struct sim_op *op = &chip->op;

	if (op->kind != SIM_IDLE && chip->suspend_at && chip->suspend_at < op->end &&
	    chip->suspend_at <= now) {
		sim_pass_time(chip, chip->suspend_at, selected);
		op->end -= chip->suspend_at;
		chip->suspended[sim_suspend_index(op)] = *op;
		op->kind = SIM_IDLE;
		chip->stats.suspends++;
	} else if (op->kind != SIM_IDLE && op->end <= now) {
		sim_pass_time(chip, op->end, selected);
		sim_cells_complete(chip, op);
		op->kind = SIM_IDLE;
	}

	if (op->kind == SIM_IDLE)
		chip->suspend_at = 0;
	sim_pass_time(chip, now, selected);
	if (chip->now >= chip->ready_at)
		chip->resumed = 0;
}

/**
 * sim_lock() - take &sim_chip.lock, and catch up with the clock
 * @chip: the chip
 */
void sim_lock(struct sim_chip *chip)
{
	mutex_lock(&chip->lock);
	sim_advance(chip, ktime_get(), false);
}

/**
 * sim_busy() - give the status register's busy bit
 * @chip: the chip
 *
 * Return: true if busy. A resume takes a while to show.
 */
bool sim_busy(const struct sim_chip *chip)
{
	return chip->op.kind != SIM_IDLE && !chip->resumed;
}

/**
 * sim_is_suspended() - give a suspend bit of the status register
 * @chip: the chip
 * @index: 0 for an erase, 1 for a program
 *
 * Return: true if such an operation shows as suspended.
 */
bool sim_is_suspended(const struct sim_chip *chip, u32 index)
{
	return chip->suspended[index].kind != SIM_IDLE || chip->resumed == index + 1;
}

/**
 * sim_page_suspended() - ask whether a page's sector has a suspended operation
 * @chip: the chip
 * @page: the page
 *
 * Return: true if it has.
 */
bool sim_page_suspended(const struct sim_chip *chip, u32 page)
{
	u32 per_sector = chip->model->sector;
	const struct sim_op *op;

	for (op = chip->suspended; op < chip->suspended + ARRAY_SIZE(chip->suspended); op++)
		if (op->kind != SIM_IDLE && page >= round_down(op->page, per_sector) &&
		    page < round_up(op->page + op->pages, per_sector))
			return true;

	return false;
}

/**
 * sim_start() - start an operation, whose data are in &sim_chip.op
 * @chip: the chip
 * @kind: what it does
 * @page: its first page
 * @pages: how many
 * @ns: how long it takes
 */
void sim_start(struct sim_chip *chip, enum sim_kind kind, u32 page, u32 pages, u64 ns)
{
	struct sim_op *op = &chip->op;

	if (kind != SIM_INTERNAL && chip->now < chip->write_after) {
		sim_violation(chip, "a write within tPUW of power-up");
		return;
	}
	if (kind != SIM_INTERNAL && kind != SIM_REGISTER &&
	    chip->cells.regs->binary && chip->page_size == chip->model->page) {
		sim_violation(chip, "a write before the power cycle that sets the page size");
		return;
	}
	if (kind != SIM_REGISTER && sim_page_suspended(chip, page)) {
		sim_violation(chip, "page %u lies in a suspended sector", page);
		return;
	}

	op->kind = kind;
	op->page = page;
	op->pages = pages;
	op->buffer = chip->frame.cmd->buffer;
	op->can_suspend = kind != SIM_INTERNAL && kind != SIM_REGISTER;
	op->end = chip->faults.hang ? KTIME_MAX : chip->now + ns;
	bitmap_zero(op->skip, SIM_MAX_SECTORS + 1);

	chip->faults.hang = false;
	chip->stats.erases += kind == SIM_ERASE;
	chip->stats.programs += kind == SIM_PROGRAM || kind == SIM_ERASE_PROGRAM;
}

/**
 * sim_start_register() - start writing to a non-volatile register
 * @chip: the chip
 * @reg: the bytes in its &struct sim_registers
 * @data: what they are to hold
 * @len: how many
 * @time: how long it takes
 */
void sim_start_register(struct sim_chip *chip, const u8 *reg, const u8 *data, u32 len,
			enum sim_time time)
{
	u8 stuck = chip->faults.stuck_register;
	u32 i;

	chip->op.reg = reg - (u8 *)chip->cells.regs;
	for (i = 0; i < len; i++)
		chip->op.data[i] = (data[i] & ~stuck) | (reg[i] & stuck);
	sim_start(chip, SIM_REGISTER, 0, len, sim_ns(chip, time));
}

/**
 * sim_program_otp() - program the user half of the security register
 * @chip: the chip
 * @data: 64 bytes
 */
void sim_program_otp(struct sim_chip *chip, const u8 *data)
{
	struct sim_registers *regs = chip->cells.regs;

	chip->stats.irreversible++;
	if (regs->otp_spent) {
		sim_violation(chip, "a second program of the security register");
		return;
	}

	regs->otp_spent = 1;
	sim_start_register(chip, regs->otp, data, 64, T_OTPP);
}

/**
 * sim_send_array() - read on from a place in the array
 * @chip: the chip
 * @page: the page where the read began
 * @offset: how far from that page's start it has got
 * @out: the data
 * @len: how many bytes
 */
void sim_send_array(struct sim_chip *chip, u32 page, u32 offset, u8 *out, u32 len)
{
	u32 n;

	page += offset / chip->page_size;
	for (offset %= chip->page_size; len; len -= n, out += n, page++, offset = 0) {
		page %= chip->model->pages;
		if (sim_page_suspended(chip, page)) {
			sim_violation(chip, "a read of page %u in a suspended sector", page);
			return;
		}

		n = min(len, chip->page_size - offset);
		memcpy(out, sim_page(chip, page) + offset, n);
	}
}

/**
 * sim_send_id() - send the JEDEC ID, after which the output floats
 * @chip: the chip
 * @out: the data
 * @len: how many bytes
 */
void sim_send_id(struct sim_chip *chip, u8 *out, u32 len)
{
	const u8 *id = chip->model->id;
	u32 at;

	for (at = chip->frame.len; len; len--, at++)
		*out++ = at < 4 + id[3] ? id[at] : chip->floating;
}

/**
 * sim_suspend() - act on the suspend command
 * @chip: the chip
 *
 * It may lose a race against the operation's end, which is no fault.
 */
void sim_suspend(struct sim_chip *chip)
{
	if (chip->op.kind == SIM_IDLE || chip->op.end == KTIME_MAX || chip->suspend_at)
		return;

	if (chip->op.can_suspend)
		chip->suspend_at = chip->now + max_t(u64, sim_ns(chip, T_SUSP), 1);
	else
		sim_violation(chip, "this operation cannot be suspended");
}

/**
 * sim_resume() - act on the resume command; a program goes on before an erase
 * @chip: the chip
 */
void sim_resume(struct sim_chip *chip)
{
	u32 index = chip->suspended[1].kind != SIM_IDLE;

	if (chip->suspended[index].kind == SIM_IDLE) {
		sim_violation(chip, "nothing is suspended");
		return;
	}

	chip->ready_at = sim_after_max(chip, T_RES);
	chip->resumed = index + 1;
	chip->op = chip->suspended[index];
	chip->op.end += chip->ready_at;
	chip->suspended[index].kind = SIM_IDLE;
}

static void sim_tear_all(struct sim_chip *chip, struct sim_cells *cells)
{
	sim_cells_tear(chip, cells, &chip->op);
	sim_cells_tear(chip, cells, &chip->suspended[0]);
	sim_cells_tear(chip, cells, &chip->suspended[1]);
}

/**
 * sim_abort() - end every operation where it stands, as a reset does
 * @chip: the chip
 */
void sim_abort(struct sim_chip *chip)
{
	sim_tear_all(chip, &chip->cells);
	chip->op.kind = SIM_IDLE;
	chip->suspended[0].kind = SIM_IDLE;
	chip->suspended[1].kind = SIM_IDLE;
	chip->resumed = 0;
	chip->wel = false;
	chip->ready_at = sim_after_max(chip, T_SWRST);
}

/**
 * sim_sleep() - act on a power-down command, whose argument is the state
 * @chip: the chip
 */
void sim_sleep(struct sim_chip *chip)
{
	chip->power = chip->frame.cmd->arg;
	chip->ready_at = chip->now + SIM_SLEEP_NS;
	if (chip->power == SIM_ULTRA)
		memset(chip->defined, 0, sizeof(chip->defined));
}

/**
 * sim_wake() - leave either power-down
 * @chip: the chip
 */
void sim_wake(struct sim_chip *chip)
{
	if (chip->power == SIM_DEEP || chip->power == SIM_ULTRA) {
		chip->ready_at = sim_after_max(chip, chip->power == SIM_DEEP ? T_RDPD : T_XUDPD);
		chip->power = SIM_ON;
	}
}

/**
 * sim_set_power() - switch the supply
 * @chip: the chip
 * @on: which way
 */
void sim_set_power(struct sim_chip *chip, bool on)
{
	bool is_on = chip->power != SIM_OFF;

	if (on == is_on)
		return;

	sim_abort(chip);
	chip->power = on ? SIM_ON : SIM_OFF;
	if (!on)
		return;

	sim_cells_power_up(chip);
	chip->cut = false;
	chip->failed = false;
	chip->identified = false;
	chip->page_size = chip->model->page;
	if (chip->cells.regs->binary)
		chip->page_size = rounddown_pow_of_two(chip->page_size);
	chip->model->family->power_up(chip);
	chip->ready_at = sim_after_max(chip, T_VCSL);
	chip->write_after = sim_after_max(chip, T_PUW);
}

/**
 * sim_cut_later() - set aside what a power cut would leave now
 * @chip: the chip
 *
 * A real cut stops the host too. This way a file system can run on to a clean
 * unmount, and none of what it does after the cut reaches the next boot.
 */
void sim_cut_later(struct sim_chip *chip)
{
	if (sim_cells_fork(chip))
		sim_tear_all(chip, &chip->later);
	else
		sim_violation(chip, "no memory to simulate a cut");
}

/**
 * dataflash_sim_sync() - catch up with the clock, before a look at the chip
 * @chip: the chip
 */
void dataflash_sim_sync(struct sim_chip *chip)
{
	sim_lock(chip);
	mutex_unlock(&chip->lock);
}
EXPORT_SYMBOL_GPL(dataflash_sim_sync);

/**
 * dataflash_sim_power_cycle() - switch off and on, and wait as a boot would
 * @chip: the chip
 */
void dataflash_sim_power_cycle(struct sim_chip *chip)
{
	sim_lock(chip);
	sim_set_power(chip, false);
	sim_set_power(chip, true);
	mutex_unlock(&chip->lock);

	msleep(DIV_ROUND_UP(chip->model->sheet->us[T_PUW][1], 1000));
}
EXPORT_SYMBOL_GPL(dataflash_sim_power_cycle);

/**
 * dataflash_sim_heal() - clear every fault, and let a hung operation end
 * @chip: the chip
 */
void dataflash_sim_heal(struct sim_chip *chip)
{
	mutex_lock(&chip->lock);
	chip->faults = (struct sim_faults){
		.bad_page = SIM_NO_PAGE,
		.marginal_page = SIM_NO_PAGE,
		.stuck_page = SIM_NO_PAGE,
	};
	if (chip->op.end == KTIME_MAX)
		chip->op.end = chip->now;
	mutex_unlock(&chip->lock);
}
EXPORT_SYMBOL_GPL(dataflash_sim_heal);
