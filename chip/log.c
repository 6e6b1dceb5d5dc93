// SPDX-License-Identifier: GPL-2.0-only
/*
 * Logging errors. In line, dev_err_ratelimited() would take kilobytes for all its callers.
 */

#include "chip.h"

/**
 * dataflash_log_error() - the work of dataflash_error()
 * @chip: the chip; no lock is needed
 * @limit: how often this message has been logged lately
 * @fmt: the message
 * @...: its arguments
 */
void dataflash_log_error(const struct dataflash_chip *chip, struct ratelimit_state *limit,
			 const char *fmt, ...)
{
	va_list args;
	struct va_format message = { .fmt = fmt, .va = &args };

	if (!___ratelimit(limit, KBUILD_MODNAME))
		return;

	va_start(args, fmt);
	dev_err(chip->dev, "%pV", &message);
	va_end(args);
}
