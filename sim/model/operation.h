/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Self-timed operations: starting, suspending, resuming and ending them.
 */
#ifndef SIM_MODEL_OPERATION_H
#define SIM_MODEL_OPERATION_H

#include "part.h"

#define SIM_NEVER	S64_MAX

struct sim_chip;

enum sim_kind {
	SIM_IDLE, SIM_ERASE, SIM_PROGRAM, SIM_ERASE_PROGRAM, SIM_INTERNAL, SIM_REGISTER
};

/**
 * struct sim_op - a self-timed operation
 * @kind: what it does when it ends
 * @page: its first page
 * @pages: how many; for SIM_REGISTER, how many bytes
 * @reg: for SIM_REGISTER, the first byte's offset in &struct sim_registers
 * @buffer: the SRAM buffer that it occupies, or 0
 * @can_suspend: it can be suspended
 * @shows_busy: the status shows that it is running
 * @spoils_page: a cut harms the bytes that it leaves as they are, too
 * @end: when it ends, or while it is suspended the time that it still needs
 * @skip: the protected sectors that a chip erase skips, indexed by sim_unit()
 * @data: what the page or the register is to hold
 */
struct sim_op {
	enum sim_kind kind;
	u32 page;
	u32 pages;
	u32 reg;
	u8 buffer;
	bool can_suspend;
	bool shows_busy;
	bool spoils_page;
	s64 end;
	bool skip[SIM_MAX_SECTORS + 1];
	u8 data[SIM_MAX_PAGE];
};

/* Whether a power cut or a reset would leave something half done. */
static inline bool sim_can_tear(const struct sim_op *op)
{
	return op->kind != SIM_IDLE && op->kind != SIM_INTERNAL;
}

u64 sim_ns(const struct sim_chip *chip, enum sim_time time);
void sim_advance(struct sim_chip *chip, s64 now, bool selected);
s64 sim_after_max(const struct sim_chip *chip, enum sim_time time);
bool sim_busy(const struct sim_chip *chip);
bool sim_is_suspended(const struct sim_chip *chip, u32 index);
bool sim_page_suspended(const struct sim_chip *chip, u32 page);
void sim_start(struct sim_chip *chip, enum sim_kind kind, u32 page, u32 pages, u64 ns);
void sim_start_register(struct sim_chip *chip, const u8 *reg, const u8 *data, u32 len,
			enum sim_time time);
void sim_start_lock(struct sim_chip *chip, const u8 *reg, u8 value);
void sim_program_otp(struct sim_chip *chip, const u8 *data);
void sim_suspend(struct sim_chip *chip);
void sim_resume(struct sim_chip *chip);
void sim_abort(struct sim_chip *chip);
void sim_count_torn(struct sim_chip *chip);

#endif /* SIM_MODEL_OPERATION_H */
