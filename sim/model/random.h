/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Seeded random numbers, the same on every machine: L'Ecuyer's LFSR113.
 */
#ifndef SIM_MODEL_RANDOM_H
#define SIM_MODEL_RANDOM_H

#include "portable.h"

/**
 * struct sim_rng - a generator
 * @s: the states of its four shift registers
 */
struct sim_rng {
	u32 s[4];
};

static inline void sim_seed(struct sim_rng *rng, u64 seed)
{
	/* A register that starts below its minimum would give only zeros. */
	static const u32 minimum[] = { 2, 8, 16, 128 };
	u32 i, start;

	/* Spread the bits, or a small seed would give numbers with few bits set. */
	seed *= 0x61c8864680b583ebULL;
	start = seed >> 32 ^ seed << 10 ^ seed;
	for (i = 0; i < ARRAY_SIZE(minimum); i++)
		rng->s[i] = start < minimum[i] ? start + minimum[i] : start;
}

static inline u32 sim_random(struct sim_rng *rng)
{
	u32 *s = rng->s;

	s[0] = (s[0] & ~1U) << 18 ^ (s[0] << 6 ^ s[0]) >> 13;
	s[1] = (s[1] & ~7U) << 2 ^ (s[1] << 2 ^ s[1]) >> 27;
	s[2] = (s[2] & ~15U) << 7 ^ (s[2] << 13 ^ s[2]) >> 21;
	s[3] = (s[3] & ~127U) << 13 ^ (s[3] << 3 ^ s[3]) >> 12;
	return s[0] ^ s[1] ^ s[2] ^ s[3];
}

#endif /* SIM_MODEL_RANDOM_H */
