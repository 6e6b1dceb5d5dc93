// SPDX-License-Identifier: GPL-2.0-only
/*
 * Self-timed operations: starting, suspending, resuming and ending them.
 *
 * Nothing runs in the background. An operation ends when sim_advance() is given
 * a time that lies past its end.
 */

#include "chip.h"

/**
 * sim_after_max() - find the end of a delay that starts now
 * @chip: the chip
 * @time: which delay
 *
 * This is for delays whose end the host cannot poll for. They always take the
 * datasheet's maximum, since the host has to allow for that.
 *
 * Return: the time when it ends.
 */
s64 sim_after_max(const struct sim_chip *chip, enum sim_time time)
{
	return chip->now + chip->model->sheet->us[time][1] * 1000LL;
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

static void sim_pass_time(struct sim_chip *chip, s64 until, bool selected)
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

static void sim_end_oddly(struct sim_chip *chip, const struct sim_op *op)
{
	u32 i;

	chip->just_ended = true;
	if (op->kind != SIM_INTERNAL && op->kind != SIM_REGISTER &&
	    (chip->oddities & SIM_WRITES_CLEAR_COMP))
		chip->mismatch = false;

	/* A host may look at what is left, so the bytes stay defined. */
	if (op->kind == SIM_ERASE && (chip->oddities & SIM_ERASE_SPOILS_BUFFERS))
		for (i = 0; i < 2; i++)
			memset(chip->buffers[i].data, 0xff, SIM_MAX_PAGE);
}

/**
 * sim_advance() - catch up with the clock
 * @chip: the chip
 * @now: the time
 * @selected: the chip select has been low since the last call
 */
void sim_advance(struct sim_chip *chip, s64 now, bool selected)
{
	struct sim_op *op = &chip->op;

	if (op->kind != SIM_IDLE && chip->suspend_at && chip->suspend_at < op->end &&
	    chip->suspend_at <= now) {
		sim_pass_time(chip, chip->suspend_at, selected);
		op->end -= chip->suspend_at;
		if (chip->oddities & SIM_SUSPEND_COSTS)
			op->end = min(op->end + SIM_SUSPEND_LOSS_NS, chip->op_ns);
		chip->suspended[sim_suspend_index(op)] = *op;
		op->kind = SIM_IDLE;
		chip->stats.suspends++;
	} else if (op->kind != SIM_IDLE && op->end <= now) {
		sim_pass_time(chip, op->end, selected);
		sim_cells_complete(chip, op);
		sim_end_oddly(chip, op);
		op->kind = SIM_IDLE;
	}

	if (op->kind == SIM_IDLE)
		chip->suspend_at = 0;
	sim_pass_time(chip, now, selected);
	if (chip->now >= chip->ready_at)
		chip->resumed = 0;
}

/**
 * sim_busy() - give the status register's busy bit
 * @chip: the chip
 *
 * Return: true if busy. After a resume, the bit is set only when tRES has passed.
 */
bool sim_busy(const struct sim_chip *chip)
{
	if ((chip->oddities & SIM_LATE_BUSY) && chip->now < chip->started_at + SIM_BUSY_DELAY_NS)
		return false;
	return chip->op.kind != SIM_IDLE && chip->op.shows_busy && !chip->resumed;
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
	op->spoils_page = false;
	op->page = page;
	op->pages = pages;
	op->buffer = chip->frame.cmd->buffer;
	op->can_suspend = kind != SIM_INTERNAL && kind != SIM_REGISTER;
	op->shows_busy = true;
	op->end = chip->faults.hang ? SIM_NEVER : chip->now + (s64)ns;
	chip->started_at = chip->now;
	chip->op_ns = ns;
	memset(op->skip, 0, sizeof(op->skip));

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
 * sim_start_lock() - start a write that takes tLOCK
 * @chip: the chip
 * @reg: the byte in its &struct sim_registers
 * @value: what it is to hold
 *
 * No datasheet says that the status shows busy meanwhile, so it does not.
 */
void sim_start_lock(struct sim_chip *chip, const u8 *reg, u8 value)
{
	sim_start_register(chip, reg, &value, 1, T_LOCK);
	chip->op.shows_busy = false;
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
 * sim_suspend() - act on the suspend command
 * @chip: the chip
 *
 * The operation may end before the suspend takes effect. That is no violation.
 */
void sim_suspend(struct sim_chip *chip)
{
	if (chip->op.kind == SIM_IDLE || chip->op.end == SIM_NEVER || chip->suspend_at)
		return;

	if (chip->op.can_suspend)
		chip->suspend_at = chip->now + (sim_ns(chip, T_SUSP) ?: 1);
	else
		sim_violation(chip, "this operation cannot be suspended");
}

/**
 * sim_resume() - act on the resume command; a program resumes before an erase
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

/**
 * sim_count_torn() - add to &sim_stats.torn the operations that a cut now would tear
 * @chip: the chip
 */
void sim_count_torn(struct sim_chip *chip)
{
	chip->stats.torn += sim_can_tear(&chip->op) + sim_can_tear(&chip->suspended[0]) +
			    sim_can_tear(&chip->suspended[1]);
}

/**
 * sim_abort() - end every operation where it stands, as a reset does
 * @chip: the chip
 */
void sim_abort(struct sim_chip *chip)
{
	sim_count_torn(chip);
	sim_cells_tear(chip, &chip->op);
	sim_cells_tear(chip, &chip->suspended[0]);
	sim_cells_tear(chip, &chip->suspended[1]);
	chip->op.kind = SIM_IDLE;
	chip->suspended[0].kind = SIM_IDLE;
	chip->suspended[1].kind = SIM_IDLE;
	chip->resumed = 0;
	chip->wel = false;
	chip->ready_at = sim_after_max(chip, T_SWRST);
}
