/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A power cut of the whole machine, and what a chip keeps until the next boot.
 */
#ifndef SIM_KERNEL_BLACKOUT_H
#define SIM_KERNEL_BLACKOUT_H

#include "socket.h"

/* blackout.c */
void sim_blackout(struct sim_chip *chip);
void sim_blackout_after(struct sim_chip *chip, u32 operations, bool runs_on);
void sim_blackout_if_due(struct sim_chip *chip);

/* store.c */
void sim_store_power_off(struct sim_chip *chip);
void sim_store_power_on(struct sim_chip *chip);

#endif /* SIM_KERNEL_BLACKOUT_H */
