// SPDX-License-Identifier: GPL-2.0-only
/*
 * Starting an operation, and waiting for its end.
 *
 * The driver sleeps between polls of the status, so the bus is free meanwhile.
 */

#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/sched.h>

#include "chip.h"
#include "trace.h"

#define DATAFLASH_RESET_PULSE_US	10

/* A chip that has not shown busy by then has ignored the command, or has finished. */
#define DATAFLASH_BUSY_DELAY_US		50

/* A boot loader may have left an AT45DB641E's chip erase running. Twice this outlasts it. */
#define DATAFLASH_UNKNOWN_OP_US		(120 * USEC_PER_SEC)

/* A chip that is early, or has vanished, is noticed within this time. */
#define DATAFLASH_MAX_NAP_US		20000
#define DATAFLASH_MIN_NAP_US		4

/* Added to twice the datasheet's maximum to make a timeout. */
#define DATAFLASH_GRACE_US		10000

/* Between suspends an erase runs for this long, or for as long as the last reader took. */
#define DATAFLASH_ERASE_SLICE_US	1000

/* The write of a register is looked at soon, and given longer than any part needs. */
static const struct dataflash_duration dataflash_register_time = { 200, 200000 };

static struct dataflash_duration dataflash_duration(const struct dataflash_chip *chip,
						    enum dataflash_op op)
{
	if (chip->power == DATAFLASH_UNKNOWN_STATE)
		return (struct dataflash_duration){ .max_us = DATAFLASH_UNKNOWN_OP_US };

	if (op == DATAFLASH_TRANSFER)
		op = DATAFLASH_COMPARE;
	else if (op == DATAFLASH_REWRITE)
		op = DATAFLASH_REPROGRAM;
	return op <= DATAFLASH_COMPARE ? chip->part->times->op[op] : dataflash_register_time;
}

static u32 dataflash_timeout(const struct dataflash_chip *chip)
{
	return 2 * dataflash_duration(chip, chip->operation.op).max_us + DATAFLASH_GRACE_US;
}

/* Sleep without timer slack, which would add to the time of every page. */
static void dataflash_sleep_until(ktime_t when)
{
	while (ktime_before(ktime_get(), when)) {
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&when, HRTIMER_MODE_ABS);
	}
}

/**
 * dataflash_sleep() - sleep with no slack
 * @us: how long
 */
void dataflash_sleep(u32 us)
{
	dataflash_sleep_until(ktime_add_us(ktime_get(), us));
}

/**
 * dataflash_wake() - bring the chip out of power-down, if it is there
 * @chip: the chip
 *
 * Return: 0 or an error.
 */
int dataflash_wake(struct dataflash_chip *chip)
{
	const struct dataflash_times *times = dataflash_times(chip);
	int ret = dataflash_send_opcode(chip, DATAFLASH_CMD_WAKE);

	dataflash_sleep(chip->power_down == DATAFLASH_POWER_DOWN_ULTRA_DEEP ? times->wake_ultra_us :
			times->wake_us);
	return ret;
}

static int dataflash_resume(struct dataflash_chip *chip)
{
	struct dataflash_operation *op = &chip->operation;
	int ret = dataflash_send_opcode(chip, DATAFLASH_CMD_RESUME);

	/* Until tRES has passed, the status may still say ready. */
	dataflash_sleep(dataflash_times(chip)->resume_us);

	op->resumed_at = ktime_get();
	op->typical = false;
	if (op->suspended_at) {
		op->start = ktime_add(op->start, ktime_sub(op->resumed_at, op->suspended_at));
		op->slice_us = min_t(s64, ktime_us_delta(op->resumed_at, op->suspended_at),
				     DATAFLASH_MAX_NAP_US);
	}
	op->suspended_at = ret ? op->resumed_at : 0;
	return ret;
}

static void dataflash_reset(struct dataflash_chip *chip)
{
	if (chip->reset_gpio) {
		gpiod_set_value_cansleep(chip->reset_gpio, 1);
		dataflash_sleep(DATAFLASH_RESET_PULSE_US);
		gpiod_set_value_cansleep(chip->reset_gpio, 0);
	} else if (dataflash_has(chip, DATAFLASH_RESET)) {
		chip->family->reset(chip);
	}

	dataflash_sleep(dataflash_times(chip)->reset_us);
}

/*
 * Adapt the expected time to the chip's real speed.
 *
 * If the chip was late, the estimate rises to the time when it was last seen busy.
 * That time does not depend on how quickly this task woke up. The rise is at most
 * an eighth, so that one slow page does not delay the following ones.
 *
 * If the chip was ready at the time expected, it may have been so for long. The
 * estimate then falls, in steps that double.
 */
static void dataflash_learn(struct dataflash_op_stats *stats, u32 expect, u32 busy_at, u32 idle_at)
{
	if (busy_at >= expect) {
		expect = min(busy_at, expect + expect / 8 + 1);
		stats->early = 0;
	} else if (idle_at < expect) {
		expect = idle_at;
	} else {
		expect -= expect >> (10 - stats->early);
		stats->early = min(stats->early + 1, 8U);
	}

	stats->expect_us = expect;
}

static u32 dataflash_elapsed(const struct dataflash_operation *op)
{
	return min_t(s64, ktime_us_delta(ktime_get(), op->start), S32_MAX);
}

static ktime_t dataflash_next_poll(const struct dataflash_operation *op, u32 elapsed)
{
	u32 expect = op->expect_us, nap;

	if (elapsed < expect)
		nap = expect - elapsed;
	else
		nap = max3(expect / 128, (elapsed - expect) / 4, (u32)DATAFLASH_MIN_NAP_US);

	return ktime_add_us(op->start, elapsed + min_t(u32, nap, DATAFLASH_MAX_NAP_US));
}

/* Return -EIO if a reader has found meanwhile that the chip lost power. */
static int dataflash_sleep_unlocked(struct dataflash_chip *chip, ktime_t until)
{
	u32 epoch = chip->epoch;

	chip->operation.state = DATAFLASH_ERASE_INTERRUPTIBLE;
	dataflash_unlock_chip(chip);
	dataflash_sleep_until(until);
	dataflash_lock_chip(chip);
	chip->operation.state = DATAFLASH_OP_RUNNING;

	return chip->epoch == epoch ? 0 : -EIO;
}

/**
 * dataflash_finish() - wait for the end of the operation that was started last
 * @chip: the chip, with a fresh status
 * @let_readers_in: it is an erase; if that may be suspended, unlock the chip while asleep
 *
 * Whether the operation worked is for the caller to check. After an error it
 * counts as still running, and dataflash_make_ready() waits for it again.
 *
 * Return: 0, -ETIMEDOUT, or an error of dataflash_poll().
 */
int dataflash_finish(struct dataflash_chip *chip, bool let_readers_in)
{
	struct dataflash_operation *op = &chip->operation;
	struct dataflash_op_stats *stats = &chip->stats[op->op];
	u32 busy_at = 0, elapsed = 0, timeout = dataflash_timeout(chip);
	int ret = 0;

	lockdep_assert_held(&chip->lock);

	while (!ret && (chip->status.busy || chip->status.suspended)) {
		busy_at = elapsed;
		if (!chip->status.busy) {
			ret = dataflash_resume(chip);
			if (ret)
				break;
			elapsed = dataflash_elapsed(op);
		}

		if (elapsed > timeout) {
			ret = dataflash_error(chip, -ETIMEDOUT,
					      "%s at page %u: still busy after %u ms\n",
					      dataflash_op_name(op->op), op->page, elapsed / 1000);
			dataflash_reset(chip);
			break;
		}

		/* No datasheet says that an erase makes headway between frequent suspends. */
		if (let_readers_in && op->slice_us && elapsed > timeout / 2) {
			let_readers_in = false;
			timeout += timeout / 2;
		}

		if (!let_readers_in || !dataflash_may_suspend(chip, op->page))
			dataflash_sleep_until(dataflash_next_poll(op, elapsed));
		else if (dataflash_sleep_unlocked(chip, dataflash_next_poll(op, elapsed)))
			return -EIO;

		/* The clock comes first, so that a loaded CPU cannot fake a timeout. */
		elapsed = dataflash_elapsed(op);
		ret = dataflash_poll(chip);
	}

	if (!ret) {
		op->state = DATAFLASH_OP_ENDED;
		if (op->typical)
			dataflash_learn(stats, op->expect_us, busy_at, elapsed);
	}
	op->typical = false;
	stats->longest_us = max(stats->longest_us, elapsed);
	trace_dataflash_operation(chip, dataflash_op_name(op->op), elapsed, ret);
	return ret;
}

static void dataflash_note_start(struct dataflash_chip *chip, const struct dataflash_cmd *cmd)
{
	struct dataflash_op_stats *stats = &chip->stats[cmd->op];

	stats->count++;
	chip->nr_operations++;
	chip->operation = (struct dataflash_operation){
		.state = DATAFLASH_OP_RUNNING,
		.op = cmd->op,
		.page = cmd->page,
		.nr_pages = cmd->nr_pages,
		.expect_us = stats->expect_us ?: dataflash_duration(chip, cmd->op).typ_us,
		.start = ktime_get(),
	};
}

/**
 * dataflash_make_ready() - make the chip awake and idle, and read its status
 * @chip: the chip
 *
 * This finishes what a boot loader, or a request that met an error, left running.
 *
 * Return: 0 or an error.
 */
int dataflash_make_ready(struct dataflash_chip *chip)
{
	bool asleep = chip->power == DATAFLASH_POWERED_DOWN;
	int ret;

	lockdep_assert_held(&chip->lock);

	ret = asleep ? dataflash_wake(chip) : 0;
	if (!ret)
		ret = dataflash_poll(chip);
	if (ret == -ENODEV && chip->part && chip->family->recover_status) {
		ret = chip->family->recover_status(chip);
		if (!ret)
			ret = dataflash_poll(chip);
	}
	if (ret)
		return ret;
	if (asleep)
		chip->power = DATAFLASH_STANDBY;

	if (!chip->status.busy && !chip->status.suspended) {
		chip->operation.state = DATAFLASH_OP_ENDED;
		return 0;
	}

	if (chip->operation.state == DATAFLASH_OP_ENDED)
		dataflash_note_start(chip, &(struct dataflash_cmd){ .op = DATAFLASH_FOREIGN });

	return dataflash_finish(chip, false);
}

/**
 * dataflash_start() - start an operation on an idle chip
 * @chip: the chip
 * @cmd: the operation; its length may be lowered
 *
 * A chip ignores a command for a protected sector without any error, and
 * protection can come and go with the WP pin. So the status is read at once,
 * which costs no time: a chip that is busy has accepted the command. One that is
 * not gets a second look, since no datasheet says how soon busy shows.
 *
 * Return: 0, after which the caller must call dataflash_finish(), or an error.
 */
int dataflash_start(struct dataflash_chip *chip, struct dataflash_cmd *cmd)
{
	struct dataflash_operation *op = &chip->operation;
	ktime_t before;
	int ret;

	lockdep_assert_held(&chip->lock);

	dataflash_note_start(chip, cmd);
	ret = dataflash_place_witness(chip, cmd);
	before = ktime_get();
	if (!ret)
		ret = chip->family->start(chip, cmd);
	op->start = ktime_get();
	op->resumed_at = op->start;
	if (!ret)
		ret = dataflash_poll(chip);
	if (ret)
		return ret;

	if (!chip->status.busy) {
		op->first_status_us = min_t(s64, ktime_us_delta(ktime_get(), before) + 1, S32_MAX);
		dataflash_sleep_until(ktime_add_us(op->start, DATAFLASH_BUSY_DELAY_US));
		ret = dataflash_poll(chip);
		if (ret)
			return ret;
	}

	op->seen_busy = chip->status.busy;
	op->typical = op->seen_busy;

	/* A controller with short messages may have taken only some of the bytes. */
	op->witness.len = min(op->witness.len,
			      dataflash_is_erase(cmd->op) ? U32_MAX :
			      max(cmd->offset + cmd->len, op->witness.offset) - op->witness.offset);
	if (cmd->op == DATAFLASH_PROGRAM_BYTES && cmd->len < chip->geo.page_size) {
		op->expect_us = op->expect_us * cmd->len / chip->geo.page_size;
		op->typical = false;
	}

	return 0;
}

/**
 * dataflash_count_failure() - count an operation that has not done its work, for debugfs
 * @chip: the chip
 * @op: its kind
 */
void dataflash_count_failure(struct dataflash_chip *chip, enum dataflash_op op)
{
	chip->stats[op].errors++;
}

/**
 * dataflash_run() - start an operation, and wait for its end
 * @chip: the chip
 * @cmd: the operation
 *
 * Return: 0 or an error.
 */
int dataflash_run(struct dataflash_chip *chip, struct dataflash_cmd *cmd)
{
	bool locks = cmd->op == DATAFLASH_LOCK_DOWN || cmd->op == DATAFLASH_FREEZE_LOCKDOWN;
	int ret = dataflash_start(chip, cmd);

	/*
	 * A lockdown or freeze need not show busy, and may have started despite a bus error. So
	 * wait for as long as one can take.
	 */
	if (locks && !chip->operation.seen_busy) {
		dataflash_sleep(chip->part->times->lock_us);
		if (!ret)
			ret = dataflash_poll(chip);
	}

	if (!ret)
		ret = dataflash_finish(chip, false);
	if (ret)
		dataflash_count_failure(chip, cmd->op);
	return ret;
}

/**
 * dataflash_suspend_erase() - suspend an interruptible erase
 * @chip: the chip
 *
 * The erase may turn out to be over. If the chip ignores the command, as an AT25PE
 * does that probe could not tell from an E part, this waits until it is. Whatever the
 * result, the caller must call dataflash_resume_erase().
 *
 * Return: 0 if other sectors can be read now, or an error.
 */
int dataflash_suspend_erase(struct dataflash_chip *chip)
{
	struct dataflash_operation *op = &chip->operation;
	u32 elapsed, nap = chip->part->times->suspend_us;
	int ret;

	lockdep_assert_held(&chip->lock);

	dataflash_sleep_until(ktime_add_us(op->resumed_at,
					   max_t(u32, op->slice_us, DATAFLASH_ERASE_SLICE_US)));
	ret = dataflash_poll(chip);
	if (ret || !chip->status.busy)
		return ret;

	op->suspended_at = ktime_get();
	ret = dataflash_send_opcode(chip, DATAFLASH_CMD_SUSPEND);
	if (ret)
		return ret;

	do {
		dataflash_sleep(nap);
		nap = min_t(u32, nap + nap / 4, DATAFLASH_MAX_NAP_US);
		elapsed = dataflash_elapsed(op);
		ret = dataflash_poll(chip);
		if (ret || !chip->status.busy)
			return ret;
	} while (elapsed <= dataflash_timeout(chip));

	return dataflash_error(chip, -ETIMEDOUT, "the chip neither suspends nor ends its erase\n");
}

/**
 * dataflash_resume_erase() - undo dataflash_suspend_erase()
 * @chip: the chip
 *
 * Should this fail, the erase's owner finds it suspended and resumes it.
 *
 * Return: 0 or an error.
 */
int dataflash_resume_erase(struct dataflash_chip *chip)
{
	int ret = dataflash_poll(chip);

	return ret || !chip->status.suspended ? ret : dataflash_resume(chip);
}
