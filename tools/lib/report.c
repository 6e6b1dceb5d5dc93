// SPDX-License-Identifier: GPL-2.0-only
/*
 * Errors and warnings.
 */

#include "tools.h"

static void (*take_warning)(const char *text);

static __printf(2, 0) void say(const char *prefix, const char *format, va_list args)
{
	fflush(stdout);
	fprintf(stderr, "%s: %s", program_name, prefix);
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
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
	say("", format, args);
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
	say("", format, args);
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
	if (take_warning)
		take_warning(text_from(format, args));
	else
		say("warning: ", format, args);
	va_end(args);
}

/**
 * divert_warnings() - make warnings a part of the report that a command prints
 * @take: what gets the text of each; NULL to print them again
 */
void divert_warnings(void (*take)(const char *text))
{
	take_warning = take;
}
