/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the kernel adds to the model of one chip: a lock, the clock, and memory.
 */
#ifndef SIM_KERNEL_SOCKET_H
#define SIM_KERNEL_SOCKET_H

#include <linux/device.h>
#include <linux/mutex.h>

#include "../model/chip.h"

/**
 * struct sim_socket - a chip select, with or without a chip on it
 * @chip: the model
 * @lock: serializes all calls to the model
 * @blackout_at: the count of programs and erases at which the machine loses power, or 0
 * @still_selected: see SIM_STAYS_SELECTED
 * @runs_on: only the next power cycle is to see that cut
 */
struct sim_socket {
	struct sim_chip chip;
	struct mutex lock;	/* for the controller, the pins and debugfs */
	u32 blackout_at;
	bool still_selected;
	bool runs_on;
};

static inline struct sim_socket *to_sim_socket(struct sim_chip *chip)
{
	return container_of(chip, struct sim_socket, chip);
}

static inline void sim_lock(struct sim_chip *chip)
{
	mutex_lock(&to_sim_socket(chip)->lock);
}

static inline void sim_unlock(struct sim_chip *chip)
{
	mutex_unlock(&to_sim_socket(chip)->lock);
}

struct sim_chip *sim_socket_create(struct device *dev);
int sim_socket_populate(struct sim_chip *chip, struct device *dev, unsigned long store,
			bool binary);
void sim_lock_and_sync(struct sim_chip *chip);

void dataflash_sim_sync(struct sim_chip *chip);
void dataflash_sim_power_cycle(struct sim_chip *chip);
void dataflash_sim_heal(struct sim_chip *chip);

#endif /* SIM_KERNEL_SOCKET_H */
