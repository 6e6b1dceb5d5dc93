// SPDX-License-Identifier: GPL-2.0-only
/*
 * Errors and warnings.
 */

#include <stdarg.h>

#include "tools.h"

static bool in_report;

static __printf(3, 0) void say(FILE *stream, const char *prefix, const char *format, va_list args)
{
	fflush(stdout);
	if (stream == stderr)
		fprintf(stream, "%s: ", program_name);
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
	say(stderr, "", format, args);
	va_end(args);
	exit(failure_status);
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
	say(stderr, "", format, args);
	va_end(args);
	fprintf(stderr, "Try '%s --help'.\n", program_name);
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
	if (in_report)
		say(stdout, "Warning: ", format, args);
	else
		say(stderr, "warning: ", format, args);
	va_end(args);
}

/**
 * warn_on_stdout() - make warnings a part of the report that a command prints
 */
void warn_on_stdout(void)
{
	in_report = true;
}
