// SPDX-License-Identifier: GPL-2.0-only
/*
 * The flash cells: what operations do to them, whole or cut short, and how they
 * fail and age.
 */

#include "chip.h"

static size_t sim_array_size(const struct sim_chip *chip)
{
	return chip->model->pages * chip->model->page;
}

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
	return model->pages * (sizeof(u32) + sizeof(u8));
}

/**
 * sim_snapshot_size() - size the memory for &sim_chip.snapshot
 * @model: the part
 *
 * Return: the size in bytes.
 */
size_t sim_snapshot_size(const struct sim_model *model)
{
	return sim_store_size(model) + model->pages;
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

static void sim_cells_place(struct sim_cells *cells, void *store, u8 *health)
{
	cells->regs = store;
	cells->array = (u8 *)store + SIM_STORE_ARRAY;
	cells->health = health;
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
	chip->stamp = history;
	sim_cells_place(&chip->cells, store, (u8 *)(chip->stamp + chip->model->pages));
	if (regs->made)
		return;

	regs->made = 1;
	regs->binary = binary;
	for (i = 0; i < sizeof(regs->otp); i++)
		regs->otp[i] = i < 64 ? 0xff : i * 37 + chip->model->id[1];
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

static bool sim_op_skips(const struct sim_chip *chip, const struct sim_op *op, u32 page)
{
	return op->skip[sim_unit(chip, page)];
}

static void sim_flip_bit(struct sim_chip *chip, u32 page)
{
	sim_page(chip, page)[sim_roll(chip, 256)] ^= BIT(sim_roll(chip, 8));
}

/* Count an operation in a sector, and decay the pages that have had too many. */
static void sim_disturb(struct sim_chip *chip, u32 sector)
{
	u32 limit = chip->model->rewrite, ops = ++chip->ops[sector];
	u32 page = sector * chip->model->sector, end = page + chip->model->sector;

	if (!limit || ops - chip->oldest[sector] <= limit)
		return;

	for (chip->oldest[sector] = ops; page < end; page++) {
		if (ops - chip->stamp[page] > limit) {
			sim_flip_bit(chip, page);
			chip->stamp[page] = ops;
			chip->stats.decayed++;
		}
		chip->oldest[sector] = min(chip->oldest[sector], chip->stamp[page]);
	}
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

	if (page == faults->stuck_page) {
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
	u32 page, sector, per_sector = chip->model->sector;

	if (op->kind == SIM_REGISTER)
		memcpy((u8 *)chip->cells.regs + op->reg, op->data, op->pages);
	if (op->kind == SIM_REGISTER || op->kind == SIM_INTERNAL)
		return;

	chip->failed = false;
	for (page = op->page; page < op->page + op->pages; page++) {
		u8 *health = &chip->cells.health[page];

		if (sim_op_skips(chip, op, page))
			continue;

		if (op->kind == SIM_ERASE)
			memset(sim_page(chip, page), 0xff, chip->page_size);
		else
			memcpy(sim_page(chip, page), op->data, chip->page_size);

		*health = op->kind == SIM_PROGRAM && *health ? SIM_FADING : 0;
		chip->stamp[page] = chip->ops[page / per_sector] + 1;
		sim_apply_faults(chip, page);
	}

	for (sector = op->page / per_sector; sector * per_sector < op->page + op->pages; sector++)
		sim_disturb(chip, sector);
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
 * All pages of an erase are torn at the same stage, though not to the same degree.
 * At the early stage some still hold their data. At the late stage most read FF,
 * but are weak.
 */
static void sim_tear_erase(struct sim_chip *chip, struct sim_cells *cells, u32 page,
			   enum sim_stage stage)
{
	u8 *bytes = cells->array + page * chip->model->page;

	if (!memchr_inv(bytes, 0xff, chip->page_size))
		return;
	if (stage == SIM_EARLY && sim_roll(chip, 2))
		return;

	if (stage == SIM_LATE && sim_roll(chip, 8))
		memset(bytes, 0xff, chip->page_size);
	else
		sim_drift(chip, bytes, NULL, chip->page_size, stage == SIM_EARLY ? 16 : 2);

	if (stage == SIM_LATE || !memchr_inv(bytes, 0xff, chip->page_size))
		cells->health[page] |= SIM_WEAK;
}

static void sim_tear_program(struct sim_chip *chip, u8 *bytes, const u8 *goal, u32 len,
			     enum sim_stage stage)
{
	if (stage != SIM_EARLY)
		sim_drift(chip, bytes, goal, len, stage == SIM_LATE ? 1 : 2);
}

/**
 * sim_cells_tear() - leave an operation half done
 * @chip: the chip
 * @cells: its cells, or a copy of them
 * @op: the operation
 */
void sim_cells_tear(struct sim_chip *chip, struct sim_cells *cells, const struct sim_op *op)
{
	enum sim_stage stage = sim_roll(chip, SIM_STAGES);
	enum sim_kind kind = op->kind;
	u32 page;
	u8 *bytes;

	if (kind == SIM_IDLE || kind == SIM_INTERNAL)
		return;

	chip->stats.torn++;
	if (kind == SIM_REGISTER) {
		sim_tear_program(chip, (u8 *)cells->regs + op->reg, op->data, op->pages, stage);
		return;
	}

	bytes = cells->array + op->page * chip->model->page;
	if (kind == SIM_ERASE_PROGRAM && sim_roll(chip, 2)) {
		memset(bytes, 0xff, chip->page_size);
		cells->health[op->page] = 0;
		kind = SIM_PROGRAM;
	}

	if (kind == SIM_PROGRAM) {
		sim_tear_program(chip, bytes, op->data, chip->page_size, stage);
		if (cells->health[op->page] && stage != SIM_EARLY)
			cells->health[op->page] = SIM_FADING;
		return;
	}

	for (page = op->page; page < op->page + op->pages; page++)
		if (!sim_op_skips(chip, op, page))
			sim_tear_erase(chip, cells, page, stage);
}

static void sim_cells_copy(const struct sim_chip *chip, struct sim_cells *to,
			   const struct sim_cells *from)
{
	*to->regs = *from->regs;
	memcpy(to->array, from->array, sim_array_size(chip));
	memcpy(to->health, from->health, chip->model->pages);
}

/**
 * sim_cells_fork() - copy the cells to &sim_chip.later
 * @chip: the chip
 *
 * Return: false if the front end has provided no memory for it.
 */
bool sim_cells_fork(struct sim_chip *chip)
{
	u8 *memory = chip->snapshot;

	if (!memory)
		return false;

	sim_cells_place(&chip->later, memory, memory + sim_store_size(chip->model));
	sim_cells_copy(chip, &chip->later, &chip->cells);
	return true;
}

/**
 * sim_cells_power_up() - show what the time without power has done
 * @chip: the chip
 */
void sim_cells_power_up(struct sim_chip *chip)
{
	u32 page;

	if (chip->later.regs) {
		sim_cells_copy(chip, &chip->cells, &chip->later);
		chip->later.regs = NULL;
	}

	for (page = 0; page < chip->model->pages; page++) {
		if (chip->cells.health[page] & SIM_FADING) {
			sim_drift(chip, sim_page(chip, page), NULL, 256, 16);
			chip->cells.health[page] = SIM_WEAK;
		}
	}
}
