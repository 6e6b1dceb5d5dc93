// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading what people type: sizes, numbers and layouts.
 */

#include "tools.h"

/**
 * trimmed() - take the white space off both ends of a text
 * @text: the text
 *
 * Return: a copy without it.
 */
char *trimmed(const char *text)
{
	char *copy = text_of("%s", text + strspn(text, WHITE_SPACE));
	size_t len = strlen(copy);

	while (len && strchr(WHITE_SPACE, copy[len - 1]))
		copy[--len] = '\0';
	return copy;
}

/* Read a decimal or hexadecimal number. Return what follows it, or NULL if there is none. */
static const char *read_number(const char *text, double *value)
{
	char *end;

	text += strspn(text, WHITE_SPACE);
	if (!isdigit((u8)*text))
		return NULL;

	if (!strncasecmp(text, "0x", 2)) {
		*value = strtoull(text, &end, 16);
		return end;
	}

	*value = strtod(text, &end);
	return end == text + strspn(text, "0123456789.") ? end : NULL;
}

static bool is_whole(double value)
{
	return value <= 0xffffffff && value == (u32)value;
}

/**
 * parse_size() - read a size, such as 135168, 0x21000, 132k, 132 KiB or 1.5M
 * @text: the size
 * @what: what it is the size of, for a message
 *
 * Return: the bytes.
 */
u32 parse_size(const char *text, const char *what)
{
	static const char *const units[] = {
		"", "b", "bytes", "k", "kb", "kib", "m", "mb", "mib", "g", "gb", "gib", NULL
	};
	const char *rest;
	double value;
	int unit;

	rest = read_number(text, &value);
	unit = rest ? dataflash_parse_choice(rest, units) : -1;
	if (unit < 0)
		fatal_err("%s: \"%s\" is no size: write it as 135168, 0x21000, 132k or 132KiB",
			  what, text);

	value *= 1U << 10 * (unit / 3);
	if (!is_whole(value))
		fatal_err("%s: %s is %s", what, text,
			  value > 0xffffffff ? "too large" : "no whole number of bytes");
	return value;
}

/**
 * parse_number() - read a whole number, in decimal or hexadecimal
 * @text: the number
 * @what: its name, for a message
 *
 * Return: the number.
 */
u32 parse_number(const char *text, const char *what)
{
	const char *rest;
	double value;

	rest = read_number(text, &value);
	if (!rest || *trimmed(rest) || !is_whole(value))
		fatal_err("%s: \"%s\" is no whole number, or is too large", what, text);
	return value;
}

/**
 * nearest_multiples() - offer the values that would work in place of a misaligned one
 * @value: the value
 * @unit: what it should be a multiple of
 * @least: no smaller one is offered
 *
 * Return: such as "0x2100 or 0x4200"; or just @value if it is aligned.
 */
char *nearest_multiples(u32 value, u32 unit, u32 least)
{
	u32 below = value - value % unit, above = round_up_to(value, unit);

	return below == above || below < least ? text_of("0x%x", above) :
						 text_of("0x%x or 0x%x", below, above);
}

/**
 * parse_layout() - read the name of a layout
 * @text: the name
 * @what: where it stands, for a message
 *
 * Return: the layout.
 */
enum dataflash_layout parse_layout(const char *text, const char *what)
{
	int layout = dataflash_parse_choice(text, dataflash_layout_names);

	if (layout < 0)
		fatal_err("%s: unknown layout \"%s\": use " DATAFLASH_LAYOUT_CHOICES, what, text);
	return layout;
}
