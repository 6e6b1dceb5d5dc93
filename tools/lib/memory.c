// SPDX-License-Identifier: GPL-2.0-only
/*
 * Memory that lasts until the command ends.
 */

#include <stdarg.h>
#include <stddef.h>

#include "tools.h"

static struct allocation {
	struct allocation *earlier;
	max_align_t contents[];
} *latest;

/**
 * allocate() - get memory that is filled with zeros
 * @size: how much
 *
 * Return: the memory.
 */
void *allocate(size_t size)
{
	struct allocation *allocation = calloc(1, sizeof(*allocation) + size);

	if (!allocation)
		fatal_err("out of memory");

	allocation->earlier = latest;
	latest = allocation;
	return allocation->contents;
}

/**
 * allocate_erased() - get memory that reads like blank flash
 * @len: how much
 *
 * Return: the memory.
 */
struct bytes allocate_erased(u32 len)
{
	return (struct bytes){ memset(allocate(len), ERASED, len), len };
}

/**
 * text_of() - format a string
 * @format: as for printf()
 * @...: its arguments
 *
 * Return: the string.
 */
char *text_of(const char *format, ...)
{
	va_list args;
	size_t size;
	char *text;

	va_start(args, format);
	size = vsnprintf(NULL, 0, format, args) + 1;
	va_end(args);

	text = allocate(size);
	va_start(args, format);
	vsnprintf(text, size, format, args);
	va_end(args);
	return text;
}

/**
 * free_all() - free all that the functions above have given out
 */
void free_all(void)
{
	while (latest) {
		struct allocation *earlier = latest->earlier;

		free(latest);
		latest = earlier;
	}
}
