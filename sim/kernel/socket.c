// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the kernel adds to the model of one chip: a lock, the clock, and memory.
 */

#include <linux/delay.h>
#include <linux/export.h>
#include <linux/io.h>
#include <linux/ktime.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "socket.h"

static void sim_log_violation(const struct sim_chip *chip)
{
	pr_crit_ratelimited("dataflash_sim: VIOLATION: %s, command %02xh: %s\n",
			    chip->model ? chip->model->name : "no chip", chip->frame.code,
			    chip->complaint);
}

/**
 * sim_socket_create() - make an empty socket
 * @dev: owns the memory
 *
 * Return: its chip, which has no model yet, or NULL.
 */
struct sim_chip *sim_socket_create(struct device *dev)
{
	struct sim_socket *socket = devm_kzalloc(dev, sizeof(*socket), GFP_KERNEL);

	if (!socket)
		return NULL;

	mutex_init(&socket->lock);
	sim_chip_init(&socket->chip, sim_log_violation);
	return &socket->chip;
}

static void sim_socket_free(void *data)
{
	struct sim_chip *chip = data;

	kvfree(chip->snapshot);
	kvfree(chip->history);
}

/**
 * sim_socket_populate() - give a chip its memory
 * @chip: the chip, with its model set
 * @dev: owns the memory
 * @store: the physical address of an existing store, or 0 for a new chip
 * @binary: a new chip has binary pages
 *
 * Return: 0 or an error.
 */
int sim_socket_populate(struct sim_chip *chip, struct device *dev, unsigned long store,
			bool binary)
{
	size_t history_size = sim_history_size(chip->model), size = sim_store_size(chip->model);
	void *memory;
	int ret;

	/* One allocation holds the history and, for a new chip, the store. */
	chip->history = kvmalloc(history_size + (store ? 0 : size), GFP_KERNEL);
	if (!chip->history)
		return -ENOMEM;
	ret = devm_add_action_or_reset(dev, sim_socket_free, chip);
	if (ret)
		return ret;

	if (store) {
		memory = devm_memremap(dev, store, size, MEMREMAP_WB);
		if (IS_ERR(memory))
			return PTR_ERR(memory);
	} else {
		memory = chip->history + history_size;
		sim_format_store(chip->model, memory);
	}

	sim_cells_init(chip, memory, chip->history, binary);
	return 0;
}

/**
 * sim_lock_and_sync() - lock a chip, and let it catch up with the clock
 * @chip: the chip
 */
void sim_lock_and_sync(struct sim_chip *chip)
{
	sim_lock(chip);
	sim_advance(chip, ktime_get(), false);
}

/**
 * dataflash_sim_sync() - catch up with the clock, before a look at the chip
 * @chip: the chip
 */
void dataflash_sim_sync(struct sim_chip *chip)
{
	sim_lock_and_sync(chip);
	sim_unlock(chip);
}
EXPORT_SYMBOL_GPL(dataflash_sim_sync);

/**
 * dataflash_sim_power_cycle() - switch off and on, and wait as a boot would
 * @chip: the chip
 */
void dataflash_sim_power_cycle(struct sim_chip *chip)
{
	sim_lock_and_sync(chip);
	sim_set_power(chip, false);
	sim_set_power(chip, true);
	sim_unlock(chip);

	msleep(DIV_ROUND_UP(chip->model->sheet->us[T_PUW][1], 1000));
}
EXPORT_SYMBOL_GPL(dataflash_sim_power_cycle);

/**
 * dataflash_sim_heal() - clear every fault, and let a hung operation end
 * @chip: the chip
 */
void dataflash_sim_heal(struct sim_chip *chip)
{
	sim_lock(chip);
	sim_heal(chip);
	sim_unlock(chip);
}
EXPORT_SYMBOL_GPL(dataflash_sim_heal);
