// SPDX-License-Identifier: GPL-2.0-only
/*
 * The supply, the two power-down modes, and the WP and RESET pins.
 */

#include "chip.h"

#define SIM_RESET_NS		10000	/* tRST */
#define SIM_RECOVERY_NS		1000	/* tREC */

/**
 * sim_sleep() - act on a power-down command, whose argument is the state
 * @chip: the chip
 */
void sim_sleep(struct sim_chip *chip)
{
	chip->power = chip->frame.cmd->arg;
	chip->ready_at = sim_after_max(chip, chip->power == SIM_DEEP ? T_EDPD : T_EUDPD);
	if (chip->power == SIM_ULTRA)
		sim_lose_buffers(chip, 2);
	if (chip->oddities & SIM_SLEEP_FORGETS)
		chip->model->family->power_up(chip);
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
 * sim_set_power() - let the supply come or go, whatever the host does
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
	chip->page_size = sim_configured_size(chip);
	chip->model->family->power_up(chip);
	chip->ready_at = sim_after_max(chip, T_VCSL);
	chip->write_after = sim_after_max(chip, T_PUW);
}

/**
 * sim_set_reset() - drive the RESET pin
 * @chip: the chip
 * @asserted: the pin is low
 */
static void sim_set_reset(struct sim_chip *chip, bool asserted)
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

/* No input may be more than 0.6 V above the supply. */
static void sim_check_pins(struct sim_chip *chip)
{
	if (chip->power != SIM_OFF)
		return;

	if (chip->driven_high[SIM_PIN_WP])
		sim_violation(chip, "WP is driven high without a supply");
	if (chip->driven_high[SIM_PIN_RESET])
		sim_violation(chip, "RESET is driven high without a supply");
}

/**
 * sim_switch_supply() - the host switches the supply, and must keep the rules for that
 * @chip: the chip
 * @on: which way
 */
void sim_switch_supply(struct sim_chip *chip, bool on)
{
	if (on && chip->now < chip->on_after)
		sim_violation(chip, "the supply was off for less than tPWD");
	if (!on && chip->op.kind != SIM_IDLE)
		sim_violation(chip, "the supply is switched off during an operation");
	if (!on)
		chip->on_after = sim_after_max(chip, T_PWD);

	sim_set_power(chip, on);
	sim_check_pins(chip);
}

/**
 * sim_drive_pin() - the host drives or releases a pin
 * @chip: the chip
 * @pin: the pin
 * @level: its new level
 */
void sim_drive_pin(struct sim_chip *chip, enum sim_pin pin, enum sim_level level)
{
	if (pin == SIM_PIN_RESET)
		sim_set_reset(chip, level == SIM_LOW);
	else
		chip->wp = level == SIM_LOW;

	chip->driven_high[pin] = level == SIM_HIGH;
	sim_check_pins(chip);
}
