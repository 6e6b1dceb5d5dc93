// SPDX-License-Identifier: GPL-2.0-only
/*
 * Memory that lasts until the command ends.
 */

#include <assert.h>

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
 * enlarge() - make the latest allocation larger, and keep its contents
 * @memory: that allocation
 * @size: its new size. The added bytes are not cleared.
 *
 * Return: where it now lies, or NULL if there is not enough memory.
 */
void *enlarge(void *memory, size_t size)
{
	struct allocation *larger;

	assert(memory == latest->contents);
	larger = realloc(latest, sizeof(*larger) + size);
	if (!larger)
		return NULL;

	latest = larger;
	return larger->contents;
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
 * text_from() - format a string
 * @format: as for vprintf()
 * @args: its arguments
 *
 * Return: the string.
 */
char *text_from(const char *format, va_list args)
{
	va_list copy;
	char *text;

	va_copy(copy, args);
	text = allocate(vsnprintf(NULL, 0, format, copy) + 1);
	va_end(copy);
	vsprintf(text, format, args);
	return text;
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
	char *text;

	va_start(args, format);
	text = text_from(format, args);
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
