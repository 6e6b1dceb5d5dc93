/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Times, and lengths of time in seconds, as people write them.
 */
#ifndef DATAFLASH_DURATION_H
#define DATAFLASH_DURATION_H

#include <stdint.h>

#define MINUTE	60.0
#define HOUR	(60 * MINUTE)
#define DAY	(24 * HOUR)
#define YEAR	(365.25 * DAY)

double read_duration(const char *text);
const char *duration_text(double seconds);
const char *time_text(int64_t ms);

#endif /* DATAFLASH_DURATION_H */
