// SPDX-License-Identifier: GPL-2.0-only
/*
 * A power cut that takes effect at the next power cycle; see snapshot.h.
 */

#include "chip.h"

/**
 * struct sim_snapshot - a chip as it was at a cut
 * @unfinished: the running operation and the two suspended ones
 * @page_size: &sim_chip.page_size
 * @ops: &sim_chip.ops
 * @sectors: &sim_chip.sectors
 * @decayed: &sim_stats.decayed
 * @oldest: &sim_stats.oldest
 * @memory: the store, followed by the history
 */
struct sim_snapshot {
	struct sim_op unfinished[3];
	u32 page_size;
	u32 ops[SIM_MAX_SECTORS];
	struct sim_sector_wear sectors[SIM_MAX_SECTORS];
	u32 decayed;
	u32 oldest;
	u8 memory[];
};

/**
 * sim_snapshot_size() - size the memory for &sim_chip.snapshot
 * @model: the part
 *
 * Return: the size in bytes.
 */
size_t sim_snapshot_size(const struct sim_model *model)
{
	return sizeof(struct sim_snapshot) + sim_store_size(model) + sim_history_size(model);
}

/**
 * sim_cut_later() - record the chip's state for the next power-up
 * @chip: the chip
 */
void sim_cut_later(struct sim_chip *chip)
{
	size_t store_size = sim_store_size(chip->model);
	struct sim_snapshot *snapshot = chip->snapshot;

	if (!snapshot) {
		sim_violation(chip, "no memory to simulate a cut");
		return;
	}

	sim_count_torn(chip);
	snapshot->unfinished[0] = chip->op;
	snapshot->unfinished[1] = chip->suspended[0];
	snapshot->unfinished[2] = chip->suspended[1];
	snapshot->page_size = chip->page_size;
	snapshot->decayed = chip->stats.decayed;
	snapshot->oldest = chip->stats.oldest;
	memcpy(snapshot->ops, chip->ops, sizeof(chip->ops));
	memcpy(snapshot->sectors, chip->sectors, sizeof(chip->sectors));
	memcpy(snapshot->memory, chip->cells.regs, store_size);
	memcpy(snapshot->memory + store_size, chip->history, sim_history_size(chip->model));
	chip->has_snapshot = true;
}

/**
 * sim_return_to_cut() - go back to the recorded state, and tear what was under way
 * @chip: the chip, which is being powered up
 */
void sim_return_to_cut(struct sim_chip *chip)
{
	const struct sim_snapshot *snapshot = chip->snapshot;
	size_t i, store_size = sim_store_size(chip->model);

	if (!chip->has_snapshot)
		return;

	chip->has_snapshot = false;
	chip->page_size = snapshot->page_size;
	chip->stats.decayed = snapshot->decayed;
	chip->stats.oldest = snapshot->oldest;
	memcpy(chip->ops, snapshot->ops, sizeof(chip->ops));
	memcpy(chip->sectors, snapshot->sectors, sizeof(chip->sectors));
	memcpy(chip->cells.regs, snapshot->memory, store_size);
	memcpy(chip->history, snapshot->memory + store_size, sim_history_size(chip->model));

	for (i = 0; i < ARRAY_SIZE(snapshot->unfinished); i++)
		sim_cells_tear(chip, &snapshot->unfinished[i]);
}
