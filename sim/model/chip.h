/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The model of an Atmel/Adesto serial flash chip.
 *
 * It is written from the datasheets and shares nothing with the driver, so that
 * one misreading cannot cancel itself out.
 *
 * It has no clock, lock or allocator. A front end hands it memory, calls it from
 * one thread at a time, and tells it the time in nanoseconds: with each message
 * (message.h), and through sim_advance() before it changes a pin or the supply.
 * Tests may read and set a chip's members while no message is under way.
 */
#ifndef SIM_MODEL_CHIP_H
#define SIM_MODEL_CHIP_H

#include "cells.h"
#include "command.h"
#include "faults.h"
#include "operation.h"
#include "power.h"
#include "random.h"
#include "snapshot.h"
#include "stats.h"
#include "wear.h"

/**
 * struct sim_buffer - one of an AT45's SRAM buffers
 * @data: its contents
 * @defined: for each byte, whether the datasheet says what it holds
 * @nr_defined: how many bytes are defined
 */
struct sim_buffer {
	u8 data[SIM_MAX_PAGE];
	bool defined[SIM_MAX_PAGE];
	u32 nr_defined;
};

/**
 * struct sim_chip - a chip
 * @model: its part; NULL for an empty socket
 * @report: called for each violation, unless @quiet is set
 * @percent: busy times are scaled by this
 * @slowest: they are the datasheet's maxima
 * @rewrite_limit: the age past which a page decays, or 0; at first the part's
 * @endurance: the erase cycles past which a page has stuck bits, or 0
 * @floating: what an undriven MISO reads as
 * @oddities: SIM_COMP_STARTS_SET and the like
 * @wp: WP is asserted
 * @in_reset: RESET is asserted
 * @driven_high: for each &enum sim_pin, whether the host drives it high
 * @faults: what goes wrong
 * @rng: decides how operations tear
 * @stats: what it has seen
 * @violations: how often it was misused
 * @complaint: the text of the last violation
 * @in_dip: the supply is gone for just a moment
 * @excused: the host cannot know of a dip, or was told wrong, and so breaks no rule
 * @quiet: a test expects violations, so they are not logged
 * @cells: its non-volatile state
 * @snapshot: sim_snapshot_size() bytes for SIM_CUT_LATER; see sim_needs_snapshot()
 * @has_snapshot: the next power-up returns to @snapshot
 * @cut: a cut has happened since the last power-up
 * @ops: operations in each sector
 * @sectors: for each sector, its oldest page and its next decay
 * @history: the memory that holds @stamp, @wear and &sim_cells.health
 * @stamp: for each page, its sector's @ops when it was last rewritten; read-only
 * @wear: for each page, what use has done to it
 * @now: the time up to which the chip has been simulated
 * @power: its power state
 * @ready_at: the end of a power-up, wake-up, resume or reset, before which it
 *	must not be selected
 * @write_after: the end of the power-up delay for programs and erases
 * @on_after: the end of the time for which the host must leave the supply off
 * @identified: the host has sent a command other than those that identify a chip
 * @page_size: in effect
 * @op: the running operation
 * @suspend_at: when a suspend command will take effect on @op, or 0
 * @suspended: the suspended erase at index 0, and the suspended program at 1
 * @resumed: while a resume is under way, 1 for an erase and 2 for a program; else 0
 * @failed: the error bit
 * @just_ended: an operation has ended since the last status
 * @started_at: when @op began
 * @op_ns: how long it takes in all
 * @frame: the current command
 * @buffers: an AT45's SRAM
 * @mismatch: an AT45's compare bit
 * @enabled: an AT45's sector protection was enabled by command
 * @protected_sectors: an AT25's sector protection registers, a bit for each sector
 * @wel: an AT25's write enable latch
 * @sprl: an AT25's Sector Protection Registers Locked bit
 * @sle: an AT25's Sector Lockdown Enabled bit
 * @rste: an AT25's Reset Enabled bit
 */
struct sim_chip {
	const struct sim_model *model;
	void (*report)(const struct sim_chip *chip);

	u32 percent;
	bool slowest;
	u32 rewrite_limit;
	u32 endurance;
	u8 floating;
	u32 oddities;
	bool wp;
	bool in_reset;
	bool driven_high[SIM_NR_PINS];
	struct sim_faults faults;
	struct sim_rng rng;
	struct sim_stats stats;
	u32 violations;
	char complaint[96];
	bool in_dip;
	bool excused;
	bool quiet;

	struct sim_cells cells;
	void *snapshot;
	bool has_snapshot;
	bool cut;
	u32 ops[SIM_MAX_SECTORS];
	struct sim_sector_wear sectors[SIM_MAX_SECTORS];
	void *history;
	u32 *stamp;
	struct sim_page_wear *wear;

	s64 now;
	enum sim_power power;
	s64 ready_at;
	s64 write_after;
	s64 on_after;
	bool identified;
	u32 page_size;
	struct sim_op op;
	s64 suspend_at;
	struct sim_op suspended[2];
	u32 resumed;
	bool failed;
	bool just_ended;
	s64 started_at;
	s64 op_ns;
	struct sim_frame frame;

	struct sim_buffer buffers[2];
	bool mismatch;
	bool enabled;

	u32 protected_sectors;
	bool wel;
	bool sprl;
	bool sle;
	bool rste;
};

static inline bool sim_has(const struct sim_chip *chip, u32 sets)
{
	return (chip->model->has & sets) == sets;
}

static inline u8 *sim_page(const struct sim_chip *chip, u32 page)
{
	return chip->cells.array + page * chip->model->page;
}

/* The page size after the next power-up. */
static inline u32 sim_configured_size(const struct sim_chip *chip)
{
	u32 native = chip->model->page;

	return chip->cells.regs->binary ? rounddown_pow_of_two(native) : native;
}

/* So many pages age each other. */
static inline u32 sim_ageing_pages(const struct sim_chip *chip)
{
	return chip->model->true_sector ?: chip->model->sector;
}

/* The operations in its sector since a page was last rewritten; see wear.h. */
static inline u32 sim_page_age(const struct sim_chip *chip, u32 page)
{
	return chip->ops[page / sim_ageing_pages(chip)] - chip->stamp[page];
}

/* Make the contents of @count SRAM buffers undefined, starting with buffer 1. */
static inline void sim_lose_buffers(struct sim_chip *chip, u32 count)
{
	memset(chip->buffers, 0, count * sizeof(*chip->buffers));
}

void sim_chip_init(struct sim_chip *chip, void (*report)(const struct sim_chip *chip));
void sim_chip_start(struct sim_chip *chip, s64 now, bool powered);
__printf(2, 3) void sim_violation(struct sim_chip *chip, const char *fmt, ...);
void sim_send_array(struct sim_chip *chip, u32 page, u32 offset, u8 *out, u32 len);
void sim_send_id(struct sim_chip *chip, u8 *out, u32 len);

#endif /* SIM_MODEL_CHIP_H */
