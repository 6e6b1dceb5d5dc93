/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The counters that tests and the benchmark read.
 */
#ifndef SIM_MODEL_STATS_H
#define SIM_MODEL_STATS_H

#include "portable.h"

/**
 * struct sim_stats - what the chip has seen
 * @messages: chip selects
 * @bus_ns: the time that they took
 * @charge_pc: what the chip has drawn, in picocoulombs
 * @opcodes: commands, by their first byte
 * @programs: programs of the array
 * @erases: erase commands
 * @suspends: operations suspended
 * @protect_cycles: erases of the protection register
 * @irreversible: commands that cannot be undone
 * @torn: operations cut short
 * @decayed: how often a page has passed the limit of the page-rewrite rule
 * @oldest: the greatest age that any page has reached
 */
struct sim_stats {
	u64 messages;
	u64 bus_ns;
	u64 charge_pc;
	u32 opcodes[256];
	u32 programs;
	u32 erases;
	u32 suspends;
	u32 protect_cycles;
	u32 irreversible;
	u32 torn;
	u32 decayed;
	u32 oldest;
};

#endif /* SIM_MODEL_STATS_H */
