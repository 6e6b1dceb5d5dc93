// SPDX-License-Identifier: GPL-2.0-only
/*
 * Signs of life during long work.
 */

#include <time.h>
#include <unistd.h>

#include "ctl.h"

/* A log gets a line so often. A terminal has one line, which is rewritten. */
#define SECONDS_PER_LINE	5

/**
 * show_progress() - say how far some work is, and stop it if a signal has asked for that
 * @work: such as "Erasing"
 * @done: how much is done
 * @all: how much there is
 */
void show_progress(const char *work, u32 done, u32 all)
{
	u32 percent = all ? (u64)done * 100 / all : 100;
	static time_t shown;
	struct timespec now;

	heed_signals();
	clock_gettime(CLOCK_MONOTONIC, &now);
	shown = shown ?: now.tv_sec;

	/* With the cursor at the line's start, any other message replaces it. */
	if (isatty(STDERR_FILENO)) {
		fprintf(stderr, done < all ? "\033[K%s: %u%%\r" : "\033[K", work, percent);
	} else if (now.tv_sec - shown >= SECONDS_PER_LINE) {
		fprintf(stderr, "%s: %u%%\n", work, percent);
		shown = now.tv_sec;
	}
}
