// SPDX-License-Identifier: GPL-2.0-only
/*
 * Setting a chip up, recording violations, and the reads that both families share.
 */

#include "chip.h"

/**
 * sim_chip_init() - set up an empty socket
 * @chip: the chip
 * @report: called for each violation, whose text is in &sim_chip.complaint
 *
 * To put a chip into it, set &sim_chip.model, then call sim_cells_init() and
 * sim_chip_start().
 */
void sim_chip_init(struct sim_chip *chip, void (*report)(const struct sim_chip *chip))
{
	memset(chip, 0, sizeof(*chip));
	chip->report = report;
	chip->percent = 100;
	chip->floating = 0xff;
	sim_seed(&chip->rng, 1);
	sim_heal(chip);
}

/**
 * sim_chip_start() - start a chip's clock
 * @chip: the chip, with its model and cells
 * @now: the time
 * @powered: the supply has been on for so long that the power-up delays are over
 */
void sim_chip_start(struct sim_chip *chip, s64 now, bool powered)
{
	sim_set_power(chip, powered);
	chip->now = now;
	chip->ready_at = 0;
	chip->write_after = 0;
}

/**
 * sim_heal() - clear every fault, and let a hung operation end
 * @chip: the chip
 */
void sim_heal(struct sim_chip *chip)
{
	chip->faults = (struct sim_faults){
		.bad_page = SIM_NO_PAGE,
		.marginal_page = SIM_NO_PAGE,
		.stuck_page = SIM_NO_PAGE,
	};
	if (chip->op.end == SIM_NEVER)
		chip->op.end = chip->now;
}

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

	chip->frame.ignored = true;
	if (chip->excused)
		return;

	chip->violations++;
	if (!chip->quiet)
		chip->report(chip);
}

/**
 * sim_send_array() - continue a read of the array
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
		*out++ = at < 4U + id[3] ? id[at] : chip->floating;
}
