// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading what people type: sizes, numbers, layouts and parts.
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

/* Parts that send the ID of another, and have its pages and sectors. */
static const struct {
	const char *name;
	const char *same_as;
} aliases[] = {
	{ "AT25PE20", "AT45DB021E" },
	{ "AT25PE40", "AT45DB041E" },
	{ "AT25PE80", "AT45DB081E" },
	{ "AT25PE16", "AT45DB161E" },
	{ "AT45DQ161", "AT45DB161E" },
	{ "AT45DQ321", "AT45DB321E" },
	{ NULL }
};

/**
 * find_part() - look a part up by name, in either case
 * @name: its name, its ordering code, or the name without the generation's letter
 *
 * The generations of one size have the same pages and sectors, so the newest stands for all.
 *
 * Return: the part, or NULL.
 */
const struct dataflash_part *find_part(const char *name)
{
	const struct dataflash_part *part, *newest = NULL;
	size_t i, len = strcspn(name, "-");

	for (i = 0; aliases[i].name; i++)
		if (len == strlen(aliases[i].name) && !strncasecmp(aliases[i].name, name, len))
			return find_part(aliases[i].same_as);

	for (part = dataflash_parts; part->name; part++) {
		if (strncasecmp(part->name, name, len))
			continue;
		if (!part->name[len])
			return part;
		if (isalpha(part->name[len]) && !part->name[len + 1] &&
		    (!newest || part->name[len] > newest->name[len]))
			newest = part;
	}

	return newest;
}

/**
 * stands_for_its_size() - ask whether a part is the newest generation of its size
 * @part: the part
 *
 * Return: true for just one of the parts whose images are alike.
 */
bool stands_for_its_size(const struct dataflash_part *part)
{
	const struct dataflash_part *other;

	for (other = dataflash_parts; other->name; other++)
		if (other->nr_pages == part->nr_pages && other->page_size == part->page_size &&
		    other->sector_pages == part->sector_pages &&
		    strcmp(other->name, part->name) > 0)
			return false;

	return true;
}

/**
 * parse_part() - read the name of a part
 * @text: the name
 *
 * Return: the part.
 */
const struct dataflash_part *parse_part(const char *text)
{
	const struct dataflash_part *part = find_part(trimmed(text));
	const char *names = "";

	if (part)
		return part;

	for (part = dataflash_parts; part->name; part++)
		names = text_of("%s %s", names, part->name);
	fatal_err("unknown part \"%s\". The parts are:%s", text, names);
}

/**
 * has_page_size() - ask whether a part can have pages of some size
 * @part: the part
 * @size: the size
 *
 * Return: true if that is its native size, or a binary one to which it can be set.
 */
bool has_page_size(const struct dataflash_part *part, u32 size)
{
	return size == part->page_size ||
	       (part->binary_mtd_name && size == dataflash_binary_size(part->page_size));
}

/**
 * parse_page_size() - read a page size that a part can have
 * @part: the part
 * @text: a size, "native" or "binary"; NULL for the native size
 * @what: the option, for a message
 *
 * Return: the size.
 */
u32 parse_page_size(const struct dataflash_part *part, const char *text, const char *what)
{
	static const char *const names[] = { "native", "binary", NULL };
	u32 size, binary = dataflash_binary_size(part->page_size);
	int name = text ? dataflash_parse_choice(text, names) : 0;

	size = name < 0 ? parse_size(text, what) : name ? binary : part->page_size;
	if (has_page_size(part, size))
		return size;

	fatal_err("%s: an %s has pages of %u%s bytes, not %u", what, part->name, part->page_size,
		  part->binary_mtd_name ? text_of(" or %u", binary) : "", size);
}
