// SPDX-License-Identifier: GPL-2.0-only
/*
 * Errors and warnings.
 */

#include <stdarg.h>

#include "image.h"

static FILE *warnings;

static __printf(3, 0) void say(FILE *stream, const char *prefix, const char *format, va_list args)
{
	fflush(stdout);
	fputs(prefix, stream);
	vfprintf(stream, format, args);
	fputc('\n', stream);
}

/**
 * fatal_err() - name the cause of an error, and end the program
 * @format: as for printf()
 * @...: its arguments
 */
noreturn void fatal_err(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(stderr, "dataflash-image: ", format, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

/**
 * usage_err() - the same, for a command line that lacks something or has too much
 * @format: as for printf()
 * @...: its arguments
 */
noreturn void usage_err(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(stderr, "dataflash-image: ", format, args);
	va_end(args);
	fputs("Try 'dataflash-image --help'.\n", stderr);
	exit(EXIT_USAGE);
}

/**
 * print_warn() - tell of something that does not stop the command
 * @format: as for printf()
 * @...: its arguments
 */
void print_warn(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(warnings ?: stderr, warnings ? "Warning: " : "dataflash-image: warning: ", format,
	    args);
	va_end(args);
}

/**
 * report_warnings_to() - make warnings a part of a report
 * @stream: the report, or NULL for standard error again
 */
void report_warnings_to(FILE *stream)
{
	warnings = stream;
}
