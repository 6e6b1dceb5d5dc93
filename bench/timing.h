/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the benchmark's programs share.
 */
#ifndef BENCH_TIMING_H
#define BENCH_TIMING_H

#include <time.h>

#include "tool.h"

static inline double now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

#endif /* BENCH_TIMING_H */
