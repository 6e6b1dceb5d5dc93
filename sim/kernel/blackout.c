// SPDX-License-Identifier: GPL-2.0-only
/*
 * A power cut of the whole machine. The chip's operation is torn, and no software
 * runs on to see it. Only a chip in a store outlives that. A test that has to run on
 * can instead have the next power cycle find the chip as such a cut would leave it.
 */

#include <linux/moduleparam.h>
#include <linux/reboot.h>

#include "blackout.h"

static uint sim_blackout_seed = 1;
module_param_named(seed, sim_blackout_seed, uint, 0644);
MODULE_PARM_DESC(seed, "decides how a power cut of the whole machine tears an operation");

static u32 sim_operations(const struct sim_chip *chip)
{
	return chip->stats.programs + chip->stats.erases;
}

static void sim_seed_cut(struct sim_chip *chip)
{
	sim_seed(&chip->rng, (u64)sim_blackout_seed * 1000003 + sim_operations(chip));
}

/**
 * sim_blackout() - cut the machine's power now
 * @chip: the chip, which is locked and stays so
 */
void sim_blackout(struct sim_chip *chip)
{
	u32 torn = chip->stats.torn;

	sim_seed_cut(chip);
	sim_store_power_off(chip);
	pr_emerg("dataflash_sim: the power was cut while the chip was %s\n",
		 chip->stats.torn != torn ? "busy" : "idle");
	emergency_restart();
}

/**
 * sim_blackout_after() - plan a cut of the machine's power
 * @chip: the chip, which is locked
 * @operations: the cut tears this program or erase from now; 0 for never
 * @runs_on: only the next power cycle is to see the cut
 */
void sim_blackout_after(struct sim_chip *chip, u32 operations, bool runs_on)
{
	to_sim_socket(chip)->blackout_at = operations ? sim_operations(chip) + operations : 0;
	to_sim_socket(chip)->runs_on = runs_on;
}

/**
 * sim_blackout_if_due() - cut the power, if a message has started the planned operation
 * @chip: the chip, which is locked
 */
void sim_blackout_if_due(struct sim_chip *chip)
{
	struct sim_socket *socket = to_sim_socket(chip);

	if (!socket->blackout_at || sim_operations(chip) != socket->blackout_at)
		return;
	if (!socket->runs_on)
		sim_blackout(chip);

	sim_seed_cut(chip);
	sim_cut_later(chip);
	socket->blackout_at = 0;
}
