/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The non-volatile state: the array and the registers.
 *
 * A store is the memory that holds both, and may be kept in a file. It has a
 * struct sim_registers at its start, and the array from SIM_STORE_ARRAY on. Between
 * them the kernel's front end keeps a list of the weak pages.
 */
#ifndef SIM_MODEL_CELLS_H
#define SIM_MODEL_CELLS_H

#include "operation.h"

#define SIM_STORE_ARRAY		4096

/**
 * struct sim_registers - the non-volatile registers, as a store holds them
 * @made: 0 in a new store, until the factory values have been filled in
 * @binary: binary pages are configured
 * @frozen: lockdown is frozen
 * @otp_spent: the user OTP area has been programmed
 * @otp: the security register
 * @protect: an AT45's sector protection register
 * @lockdown: the sector lockdown register
 */
struct sim_registers {
	u8 made;
	u8 binary;
	u8 frozen;
	u8 otp_spent;
	u8 otp[128];
	u8 protect[SIM_MAX_SECTORS];
	u8 lockdown[SIM_MAX_SECTORS];
};

/* &sim_cells.health */
#define SIM_WEAK	BIT(0)	/* reads as erased, but the erase was incomplete */
#define SIM_FADING	BIT(1)	/* programmed while weak: loses bits at power-off */

/**
 * struct sim_cells - the non-volatile state
 * @regs: the registers
 * @array: every page at its native size
 * @health: SIM_WEAK or SIM_FADING or 0, for each page
 */
struct sim_cells {
	struct sim_registers *regs;
	u8 *array;
	u8 *health;
};

size_t sim_store_size(const struct sim_model *model);
size_t sim_history_size(const struct sim_model *model);
void sim_format_store(const struct sim_model *model, void *store);
void sim_cells_init(struct sim_chip *chip, void *store, void *history, bool binary);
u32 sim_unit(const struct sim_chip *chip, u32 page);
bool sim_op_skips(const struct sim_chip *chip, const struct sim_op *op, u32 page);
void sim_cells_complete(struct sim_chip *chip, const struct sim_op *op);
void sim_cells_tear(struct sim_chip *chip, const struct sim_op *op);
void sim_cells_power_up(struct sim_chip *chip);

#endif /* SIM_MODEL_CELLS_H */
