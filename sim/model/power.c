// SPDX-License-Identifier: GPL-2.0-only
/*
 * The supply, the two power-down modes, and the RESET pin.
 */

#include "chip.h"

#define SIM_SLEEP_NS		3000	/* tEDPD and tEUDPD */
#define SIM_RESET_NS		10000	/* tRST */
#define SIM_RECOVERY_NS		1000	/* tREC */

/**
 * sim_sleep() - act on a power-down command, whose argument is the state
 * @chip: the chip
 */
void sim_sleep(struct sim_chip *chip)
{
	chip->power = chip->frame.cmd->arg;
	chip->ready_at = chip->now + SIM_SLEEP_NS;
	if (chip->power == SIM_ULTRA)
		sim_lose_buffers(chip, 2);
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

	sim_return_to_cut(chip);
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
 * sim_set_reset() - drive the RESET pin
 * @chip: the chip
 * @asserted: the pin is low
 */
void sim_set_reset(struct sim_chip *chip, bool asserted)
{
	if (asserted) {
		chip->in_reset = true;
		sim_abort(chip);
		chip->ready_at = chip->now + SIM_RESET_NS;
	} else if (chip->in_reset) {
		if (chip->now < chip->ready_at)
			sim_violation(chip, "a RESET pulse shorter than tRST");
		chip->in_reset = false;
		chip->ready_at = chip->now + SIM_RECOVERY_NS;
	}
}
