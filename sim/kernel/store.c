// SPDX-License-Identifier: GPL-2.0-only
/*
 * Weak pages, from one boot to the next.
 *
 * An interrupted erase leaves pages that read FF but do not hold a program. The array
 * cannot show that, so a store lists them, between its registers and its array. A store
 * that has zeros there has no weak pages.
 */

#include <linux/crc32.h>

#include "blackout.h"

#define SIM_STORE_WEAK		1024
#define SIM_MAX_WEAK_RUNS	766

/**
 * struct sim_weak_run - adjacent weak pages
 * @first: the first
 * @last: the last
 */
struct sim_weak_run {
	__le16 first;
	__le16 last;
};

/**
 * struct sim_weak_list - the weak pages, as a store holds them at SIM_STORE_WEAK
 * @nr_runs: how many of @runs are used
 * @crc: of the array. If that has been replaced since, the list is void
 * @runs: the pages
 */
struct sim_weak_list {
	__le32 nr_runs;
	__le32 crc;
	struct sim_weak_run runs[SIM_MAX_WEAK_RUNS];
};

static_assert(sizeof(struct sim_registers) <= SIM_STORE_WEAK);
static_assert(SIM_STORE_WEAK + sizeof(struct sim_weak_list) == SIM_STORE_ARRAY);

static struct sim_weak_list *sim_weak_list(const struct sim_chip *chip)
{
	return (void *)chip->cells.regs + SIM_STORE_WEAK;
}

/* The spare bytes do not count, since an image with binary pages lacks them. */
static __le32 sim_array_crc(const struct sim_chip *chip)
{
	u32 page, crc = ~0;

	for (page = 0; page < chip->model->pages; page++)
		crc = crc32(crc, sim_page(chip, page), rounddown_pow_of_two(chip->model->page));

	return cpu_to_le32(crc);
}

/**
 * sim_store_power_off() - switch a chip off, and leave its store as the next boot finds it
 * @chip: the chip, which is locked
 */
void sim_store_power_off(struct sim_chip *chip)
{
	struct sim_weak_list *list = sim_weak_list(chip);
	const u8 *health = chip->cells.health;
	u32 page, n = 0;

	sim_set_power(chip, false);
	sim_cells_power_up(chip);

	memset(list, 0, sizeof(*list));
	for (page = 0; page < chip->model->pages; page++) {
		if (!health[page])
			continue;

		if (!page || !health[page - 1]) {
			if (n == SIM_MAX_WEAK_RUNS) {
				pr_crit("dataflash_sim: weak pages from %u on are not kept\n",
					page);
				break;
			}
			list->runs[n++].first = cpu_to_le16(page);
		}
		list->runs[n - 1].last = cpu_to_le16(page);
	}

	list->nr_runs = cpu_to_le32(n);
	if (n)
		list->crc = sim_array_crc(chip);
}

/**
 * sim_store_power_on() - make the pages weak that a chip's store lists
 * @chip: the chip, which is not on a bus yet
 */
void sim_store_power_on(struct sim_chip *chip)
{
	const struct sim_weak_list *list = sim_weak_list(chip);
	u32 page, n = le32_to_cpu(list->nr_runs);
	const struct sim_weak_run *run;

	if (!n || n > SIM_MAX_WEAK_RUNS || list->crc != sim_array_crc(chip))
		return;

	for (run = list->runs; run < list->runs + n; run++)
		for (page = le16_to_cpu(run->first);
		     page <= le16_to_cpu(run->last) && page < chip->model->pages; page++)
			chip->cells.health[page] = SIM_WEAK;
}
