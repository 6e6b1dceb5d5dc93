// SPDX-License-Identifier: GPL-2.0-only
/*
 * How pages age under the page-rewrite rule, and how erases wear them out.
 */

#include "chip.h"

/* Past either limit, a page gets one more bad bit for each sixteenth of that limit. */
#define SIM_STEPS	16

/* Every datasheet gives this many program/erase cycles. */
#define SIM_ENDURANCE	100000

/**
 * sim_wear_init() - make every page of a chip new
 * @chip: the chip, whose history has been cleared
 */
void sim_wear_init(struct sim_chip *chip)
{
	u32 per_sector = sim_ageing_pages(chip), first, page;

	chip->endurance = SIM_ENDURANCE;
	chip->rewrite_limit = chip->model->rewrite;
	for (first = 0; first < chip->model->pages; first += per_sector) {
		u32 older = first + per_sector - 1;

		chip->sectors[first / per_sector].oldest = first;
		for (page = first; page < first + per_sector; older = page++) {
			chip->wear[page].older = older;
			chip->wear[older].newer = page;
		}
	}
}

static u32 sim_step(u32 limit)
{
	return limit / SIM_STEPS ?: 1;
}

/* How many bits of a page are bad at an age or cycle @count. A @limit of 0 means none. */
static u32 sim_bad_bits(const struct sim_chip *chip, u32 count, u32 limit)
{
	if (!limit || count <= limit)
		return 0;

	return min(1 + (count - limit - 1) / sim_step(limit), 8 * chip->page_size);
}

/*
 * The @n-th bit of a page in an order that @seed picks, and that has each bit once.
 * That holds because the stride is not divisible by 2, 3 or 11, which are the only
 * prime factors of any page size.
 */
static u32 sim_nth_bit(const struct sim_chip *chip, u64 seed, u32 n)
{
	u32 bits = 8 * chip->page_size, start, stride;
	struct sim_rng rng;

	sim_seed(&rng, seed + 1);
	start = sim_random(&rng) % bits;
	stride = 66 * (1 + sim_random(&rng) % 1024) + 1;
	return (start + n * stride) % bits;
}

static void sim_decay_page(struct sim_chip *chip, u32 page)
{
	u32 due = sim_bad_bits(chip, sim_page_age(chip, page), chip->rewrite_limit);
	struct sim_page_wear *wear = &chip->wear[page];

	chip->stats.decayed += due && !wear->flips;
	while (wear->flips < due) {
		u32 bit = sim_nth_bit(chip, (u64)chip->stamp[page] << 16 | page, wear->flips++);

		sim_page(chip, page)[bit / 8] ^= BIT(bit % 8);
	}
}

/* Go through the pages that are past the limit, oldest first, and the one after them. */
static void sim_decay_sector(struct sim_chip *chip, u32 sector)
{
	struct sim_sector_wear *state = &chip->sectors[sector];
	u32 limit = chip->rewrite_limit, page = state->oldest, next = U32_MAX;
	bool overdue;

	do {
		sim_decay_page(chip, page);
		next = min(next, chip->stamp[page] + chip->wear[page].flips * sim_step(limit));
		overdue = sim_page_age(chip, page) > limit;
		page = chip->wear[page].newer;
	} while (overdue && page != state->oldest);

	state->next_decay = min(next, chip->ops[sector]) + limit + 1;
	state->limit = limit;
}

static void sim_age_sector(struct sim_chip *chip, u32 sector)
{
	const struct sim_sector_wear *state = &chip->sectors[sector];
	u32 age = sim_page_age(chip, state->oldest), limit = chip->rewrite_limit;

	chip->stats.oldest = max(chip->stats.oldest, age);
	if (limit && age > limit &&
	    (chip->ops[sector] >= state->next_decay || limit != state->limit))
		sim_decay_sector(chip, sector);
}

/* Make a page the newest of its sector, which in the ring comes just before the oldest. */
static void sim_renew_page(struct sim_chip *chip, u32 sector, u32 page)
{
	struct sim_page_wear *all = chip->wear, *wear = &all[page];
	u32 *oldest = &chip->sectors[sector].oldest;

	chip->stamp[page] = chip->ops[sector];
	wear->flips = 0;
	if (page == *oldest) {
		*oldest = wear->newer;
		return;
	}

	all[wear->older].newer = wear->newer;
	all[wear->newer].older = wear->older;
	wear->older = all[*oldest].older;
	wear->newer = *oldest;
	all[wear->older].newer = page;
	all[wear->newer].older = page;
}

/*
 * Count an erase cycle, and put a worn page's stuck bits back. They are always the
 * same bits, stuck at 0 and 1 by turns. Return whether one spoiled the operation.
 */
static bool sim_wear_page(struct sim_chip *chip, const struct sim_op *op, u32 page)
{
	bool spoiled = false;
	u32 n, stuck;

	chip->wear[page].cycles += op->kind != SIM_PROGRAM;
	stuck = sim_bad_bits(chip, chip->wear[page].cycles, chip->endurance);
	for (n = 0; n < stuck; n++) {
		u32 bit = sim_nth_bit(chip, 1ULL << 48 | page, n);
		u8 *byte = sim_page(chip, page) + bit / 8;

		if ((*byte >> bit % 8 & 1U) != n % 2) {
			*byte ^= BIT(bit % 8);
			spoiled = true;
		}
	}

	return spoiled;
}

/**
 * sim_wear_count() - count a program or erase that has ended
 * @chip: the chip
 * @op: the operation
 * @completed: false if it was torn, in which case it counts but rewrites no page
 */
void sim_wear_count(struct sim_chip *chip, const struct sim_op *op, bool completed)
{
	u32 per_sector = sim_ageing_pages(chip), first, end, page;

	for (first = op->page; first < op->page + op->pages; first = end) {
		u32 sector = first / per_sector;

		end = min(op->page + op->pages, (sector + 1) * per_sector);
		for (page = first; page < end; page++) {
			if (sim_op_skips(chip, op, page))
				continue;

			chip->ops[sector]++;
			if (sim_wear_page(chip, op, page) && completed)
				chip->failed = true;
		}

		for (page = first; page < end && completed && op->kind != SIM_PROGRAM; page++)
			if (!sim_op_skips(chip, op, page))
				sim_renew_page(chip, sector, page);

		sim_age_sector(chip, sector);
	}
}
