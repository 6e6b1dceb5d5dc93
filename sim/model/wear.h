/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How pages age under the page-rewrite rule, and how erases wear them out.
 *
 * Each page that an operation erases or programs counts as one operation in its
 * physical sector. A page's age is the count since the page was last rewritten,
 * that is, erased. A program without an erase leaves the cells that hold a 1 as
 * disturbed as they were. A program with built-in erase counts once, and a torn
 * operation counts but makes no page young.
 *
 * One bit of a page flips as its age passes the limit, and another for each further
 * sixteenth of the limit. Every erase is a cycle, even a built-in or a torn one. Past
 * its endurance a page has a stuck bit, and another for each further sixteenth of that.
 */
#ifndef SIM_MODEL_WEAR_H
#define SIM_MODEL_WEAR_H

#include "operation.h"

/**
 * struct sim_page_wear - what use has done to a page
 * @cycles: its erases, including built-in and torn ones
 * @programs: its programs since the last of those
 * @flips: the bits that have decayed since it was last rewritten
 * @older: the page of its sector that was rewritten before it
 * @newer: the one that was rewritten after it
 *
 * @older and @newer link a sector's pages into a ring in order of age, so that
 * finding the oldest takes no search.
 */
struct sim_page_wear {
	u32 cycles;
	u32 programs;
	u32 flips;
	u32 older;
	u32 newer;
};

/**
 * struct sim_sector_wear - what saves a look at every page of a sector
 * @oldest: its oldest page
 * @next_decay: no bit decays before the sector has seen this many operations
 * @limit: the rewrite limit for which @next_decay was worked out
 */
struct sim_sector_wear {
	u32 oldest;
	u32 next_decay;
	u32 limit;
};

void sim_wear_init(struct sim_chip *chip);
void sim_wear_count(struct sim_chip *chip, const struct sim_op *op, bool completed);

#endif /* SIM_MODEL_WEAR_H */
