// SPDX-License-Identifier: GPL-2.0-only
/*
 * The flash cells: what operations do to them, whole or cut short, and how they
 * fail.
 */

#include "chip.h"

static u32 sim_roll(struct sim_chip *chip, u32 sides)
{
	return sim_random(&chip->rng) % sides;
}

/**
 * sim_store_size() - size the memory for a part's registers and array
 * @model: the part
 *
 * Return: the size in bytes.
 */
size_t sim_store_size(const struct sim_model *model)
{
	return SIM_STORE_ARRAY + model->pages * model->page;
}

/**
 * sim_history_size() - size the memory for what is known of each page besides its data
 * @model: the part
 *
 * Return: the size in bytes.
 */
size_t sim_history_size(const struct sim_model *model)
{
	return model->pages * (sizeof(u32) + sizeof(struct sim_page_wear) + sizeof(u8));
}

/**
 * sim_format_store() - make a store hold a new, erased chip
 * @model: the part
 * @store: sim_store_size() bytes
 */
void sim_format_store(const struct sim_model *model, void *store)
{
	memset(store, 0, SIM_STORE_ARRAY);
	memset((u8 *)store + SIM_STORE_ARRAY, 0xff, model->pages * model->page);
}

/**
 * sim_cells_init() - hand a chip its memory
 * @chip: the chip, with its model set
 * @store: sim_store_size() bytes, from sim_format_store() or from an earlier run
 * @history: sim_history_size() bytes, aligned as by malloc(), which this clears
 * @binary: a new chip has binary pages
 */
void sim_cells_init(struct sim_chip *chip, void *store, void *history, bool binary)
{
	struct sim_registers *regs = store;
	u32 i;

	memset(history, 0, sim_history_size(chip->model));
	chip->history = history;
	chip->stamp = history;
	chip->wear = (struct sim_page_wear *)(chip->stamp + chip->model->pages);
	chip->cells.health = (u8 *)(chip->wear + chip->model->pages);
	chip->cells.regs = regs;
	chip->cells.array = (u8 *)store + SIM_STORE_ARRAY;
	sim_wear_init(chip);
	if (regs->made)
		return;

	regs->made = 1;
	regs->binary = binary;
	regs->otp_spent = sim_has(chip, SIM_GEN_PE);
	for (i = 0; i < sizeof(regs->otp); i++)
		regs->otp[i] = i < 64 && !regs->otp_spent ? 0xff : i * 37 + chip->model->id[1];
}

/**
 * sim_unit() - number an AT45's units of protection
 * @chip: the chip
 * @page: a page
 *
 * Return: 0 for sector 0a, 1 for 0b, and n + 1 for sector n.
 */
u32 sim_unit(const struct sim_chip *chip, u32 page)
{
	return page < 8 ? 0 : page / chip->model->sector + 1;
}

/**
 * sim_op_skips() - ask whether an operation leaves out one of its pages
 * @chip: the chip
 * @op: the operation
 * @page: the page
 *
 * Return: true if @op is a chip erase and the page was protected when it started.
 */
bool sim_op_skips(const struct sim_chip *chip, const struct sim_op *op, u32 page)
{
	return op->skip[sim_unit(chip, page)];
}

/* Spoil a page that has just been written, if it is faulty. */
static void sim_apply_faults(struct sim_chip *chip, u32 page)
{
	const struct sim_faults *faults = &chip->faults;

	if (page == faults->bad_page) {
		sim_page(chip, page)[0] ^= 0x10;
		chip->failed = true;
	}

	if (page == faults->marginal_page) {
		chip->cells.health[page] = SIM_WEAK;
		chip->failed = true;
	}

	if (page == faults->stuck_page && faults->stuck_byte < chip->model->page) {
		u8 *byte = sim_page(chip, page) + faults->stuck_byte;
		u8 stuck = (*byte & ~faults->stuck_low) | faults->stuck_high;

		chip->failed |= stuck != *byte;
		*byte = stuck;
	}
}

/**
 * sim_cells_complete() - carry an operation out
 * @chip: the chip
 * @op: the operation
 */
void sim_cells_complete(struct sim_chip *chip, const struct sim_op *op)
{
	u32 page;

	if (op->kind == SIM_REGISTER)
		memcpy((u8 *)chip->cells.regs + op->reg, op->data, op->pages);
	if (op->kind == SIM_REGISTER || op->kind == SIM_INTERNAL)
		return;

	chip->failed = false;
	for (page = op->page; page < op->page + op->pages; page++) {
		u32 *programs = &chip->wear[page].programs;
		u8 *health = &chip->cells.health[page];

		if (sim_op_skips(chip, op, page))
			continue;

		if (op->kind != SIM_PROGRAM)
			*programs = 0;
		if (op->kind == SIM_ERASE)
			memset(sim_page(chip, page), 0xff, chip->page_size);
		else if (++*programs <= chip->faults.max_programs || !chip->faults.max_programs)
			memcpy(sim_page(chip, page), op->data, chip->page_size);

		*health = op->kind == SIM_PROGRAM && *health ? SIM_FADING : 0;
		sim_apply_faults(chip, page);
	}

	sim_wear_count(chip, op, true);
}

/* Move each bit of @cells to its value in @goal with odds of one in @odds. */
static void sim_drift(struct sim_chip *chip, u8 *cells, const u8 *goal, u32 len, u32 odds)
{
	u32 i, n;

	for (i = 0; i < len; i++) {
		u32 bits = sim_random(&chip->rng);
		u8 moved = 0xff;

		for (n = odds; n > 1; n /= 2, bits >>= 8)
			moved &= bits;
		cells[i] = (cells[i] & ~moved) | ((goal ? goal[i] : 0xff) & moved);
	}
}

enum sim_stage { SIM_EARLY, SIM_MIDWAY, SIM_LATE, SIM_STAGES };

/*
 * As a rule, all pages of an erase are torn at the same stage, if not to the same degree.
 * At the early stage some still hold their data. At the late stage most read FF,
 * but are weak.
 */
static void sim_tear_erase(struct sim_chip *chip, u32 page, enum sim_stage stage)
{
	static const u8 programmed[SIM_MAX_PAGE];
	u8 *bytes = sim_page(chip, page);

	if (stage == SIM_EARLY && sim_roll(chip, 2))
		return;

	/* An erase starts by programming the cells, so a blank page is not safe from it. */
	if (!memchr_inv(bytes, 0xff, chip->page_size))
		sim_drift(chip, bytes, programmed, chip->page_size, stage == SIM_EARLY ? 16 : 1);

	if (stage == SIM_LATE && sim_roll(chip, 8))
		memset(bytes, 0xff, chip->page_size);
	else
		sim_drift(chip, bytes, NULL, chip->page_size, stage == SIM_EARLY ? 16 : 2);

	if (stage == SIM_LATE || !memchr_inv(bytes, 0xff, chip->page_size))
		chip->cells.health[page] |= SIM_WEAK;
}

static void sim_tear_program(struct sim_chip *chip, u8 *bytes, const u8 *goal, u32 len,
			     enum sim_stage stage)
{
	if (stage != SIM_EARLY)
		sim_drift(chip, bytes, goal, len, stage == SIM_LATE ? 1 : 2);
}

static void sim_tear_pages(struct sim_chip *chip, const struct sim_op *op, enum sim_stage stage)
{
	u8 *bytes = sim_page(chip, op->page), *health = &chip->cells.health[op->page];
	enum sim_kind kind = op->kind;
	u32 page;

	/* A program with built-in erase is torn in either half. */
	if (kind == SIM_ERASE_PROGRAM && sim_roll(chip, 2)) {
		memset(bytes, 0xff, chip->page_size);
		*health = 0;
		kind = SIM_PROGRAM;
	}

	if (kind == SIM_PROGRAM) {
		sim_tear_program(chip, bytes, op->data, chip->page_size, stage);
		if (op->spoils_page)
			sim_drift(chip, bytes, NULL, chip->page_size, 16);
		if (*health && stage != SIM_EARLY)
			*health = SIM_FADING;
		return;
	}

	for (page = op->page; page < op->page + op->pages; page++)
		if (!sim_op_skips(chip, op, page))
			sim_tear_erase(chip, page, chip->oddities & SIM_UNEVEN_ERASE ?
						   sim_roll(chip, SIM_STAGES) : stage);
}

/**
 * sim_cells_tear() - leave an operation half done
 * @chip: the chip
 * @op: the operation
 */
void sim_cells_tear(struct sim_chip *chip, const struct sim_op *op)
{
	enum sim_stage stage = sim_roll(chip, SIM_STAGES);

	if (!sim_can_tear(op))
		return;

	if (op->kind == SIM_REGISTER) {
		sim_tear_program(chip, (u8 *)chip->cells.regs + op->reg, op->data, op->pages,
				 stage);
		return;
	}

	sim_tear_pages(chip, op, stage);
	sim_wear_count(chip, op, false);
}

/**
 * sim_cells_power_up() - show what the time without power has done
 * @chip: the chip
 */
void sim_cells_power_up(struct sim_chip *chip)
{
	u32 page;

	for (page = 0; page < chip->model->pages; page++) {
		if (chip->cells.health[page] & SIM_FADING) {
			sim_drift(chip, sim_page(chip, page), NULL, 256, 16);
			chip->cells.health[page] = SIM_WEAK;
		}
	}
}
