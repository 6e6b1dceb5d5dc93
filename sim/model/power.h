/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The supply, the two power-down modes, and the RESET pin.
 */
#ifndef SIM_MODEL_POWER_H
#define SIM_MODEL_POWER_H

#include "portable.h"

struct sim_chip;

enum sim_power { SIM_OFF, SIM_ON, SIM_DEEP, SIM_ULTRA };

void sim_sleep(struct sim_chip *chip);
void sim_wake(struct sim_chip *chip);
void sim_set_power(struct sim_chip *chip, bool on);
void sim_set_reset(struct sim_chip *chip, bool asserted);

#endif /* SIM_MODEL_POWER_H */
