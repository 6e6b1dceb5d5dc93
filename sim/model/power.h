/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The supply, the two power-down modes, and the WP and RESET pins.
 */
#ifndef SIM_MODEL_POWER_H
#define SIM_MODEL_POWER_H

#include "portable.h"

struct sim_chip;

enum sim_power { SIM_OFF, SIM_ON, SIM_DEEP, SIM_ULTRA };

enum sim_pin { SIM_PIN_WP, SIM_PIN_RESET, SIM_NR_PINS };

/* A pin that the host has released is pulled up to the chip's own supply. */
enum sim_level { SIM_LOW, SIM_HIGH, SIM_RELEASED };

void sim_sleep(struct sim_chip *chip);
void sim_wake(struct sim_chip *chip);
void sim_set_power(struct sim_chip *chip, bool on);
void sim_switch_supply(struct sim_chip *chip, bool on);
void sim_drive_pin(struct sim_chip *chip, enum sim_pin pin, enum sim_level level);

#endif /* SIM_MODEL_POWER_H */
