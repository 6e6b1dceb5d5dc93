// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the name of a part, and its page size.
 */

#include "tools.h"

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

/* Go past a maker's name, and past the "AT" that the marking on a small package leaves out. */
static const char *without_maker(const char *text)
{
	static const char *const words[] = { "atmel", "adesto", "renesas", "at", NULL };

	for (const char *const *word = words; *word; word++)
		if (!strncasecmp(text, *word, strlen(*word)))
			text += strlen(*word) + strspn(text + strlen(*word), ", ");
	return text;
}

/* Whether a text is a name, with or without the rest of an ordering code. */
static bool has_name(const char *text, const char *name)
{
	size_t len = strlen(without_maker(name));

	text = without_maker(text);
	if (strncasecmp(text, without_maker(name), len))
		return false;

	/* A letter straight after a digit would name another generation. */
	return !isalnum((u8)text[len]) || (isalpha((u8)text[len - 1]) && isalpha((u8)text[len]) &&
					   text[len + 1]);
}

/* What follows the bus and chip select in the name of an MTD, or NULL for another text. */
static const char *after_device(const char *text)
{
	return !strncmp(text, "spi", strlen("spi")) && strchr(text, '-') ? strchr(text, '-') + 1 :
									  NULL;
}

/* Linux has one name for all generations of a size, and people leave the generation out too. */
static bool could_be(const struct dataflash_part *part, const char *text)
{
	int len = strlen(part->name) - 1;

	if (after_device(text))
		return !strcmp(after_device(text), part->mtd_name) ||
		       !strcmp(after_device(text), part->binary_mtd_name ?: part->mtd_name);

	if (isdigit((u8)part->name[len]))
		len++;
	return has_name(text, text_of("%.*s", len, part->name)) ||
	       has_name(text, text_of("%.*sx", len, part->name));
}

/**
 * find_part() - look a part up as it is ordered, marked, or named by Linux
 * @text: the name, in either case
 * @others: set to the names of the other parts that it could be, each after a space
 *
 * Return: the newest part that it could be, or NULL.
 */
const struct dataflash_part *find_part(const char *text, const char **others)
{
	const struct dataflash_part *part, *newest = NULL;

	*others = "";
	for (u32 i = 0; aliases[i].name; i++)
		if (has_name(text, aliases[i].name))
			text = aliases[i].same_as;

	for (part = dataflash_parts; part->name; part++)
		if (has_name(text, part->name))
			return part;

	for (part = dataflash_parts; part->name; part++)
		if (could_be(part, text) && (!newest || strcmp(part->name, newest->name) > 0))
			newest = part;
	for (part = dataflash_parts; part->name; part++)
		if (could_be(part, text) && part != newest)
			*others = text_of("%s %s", *others, part->name);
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

/* An ordering code with 954 or 955, or with 2B before the carrier, comes with binary pages. */
static bool means_binary_pages(const struct dataflash_part *part, const char *text)
{
	if (!part->binary_mtd_name)
		return false;
	if (after_device(text))
		return !strcmp(after_device(text), part->binary_mtd_name);
	return strstr(text, "954") || strstr(text, "955") || strcasestr(text, "2b");
}

/**
 * parse_part() - read the name of a part
 * @text: the name
 * @page_size: set to the size of the pages that it comes with
 *
 * Return: the part.
 */
const struct dataflash_part *parse_part(const char *text, u32 *page_size)
{
	const char *names, *name = trimmed(text);
	const struct dataflash_part *part = find_part(name, &names);

	if (part && *names)
		fatal_err("the part \"%s\" could be any of these, so name one:%s %s", text, names,
			  part->name);
	if (!part) {
		for (part = dataflash_parts; part->name; part++)
			names = text_of("%s %s", names, part->name);
		fatal_err("unknown part \"%s\". The parts are:%s", printable(text), names);
	}

	*page_size = part->page_size;
	if (means_binary_pages(part, name))
		*page_size = dataflash_binary_size(part->page_size);
	return part;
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
 * @text: a size, "native" or "binary"
 * @what: the option, for a message
 *
 * Return: the size.
 */
u32 parse_page_size(const struct dataflash_part *part, const char *text, const char *what)
{
	static const char *const names[] = { "native", "binary", NULL };
	u32 size, binary = dataflash_binary_size(part->page_size);
	int name = dataflash_parse_choice(text, names);

	size = name < 0 ? parse_size(text, what) : name ? binary : part->page_size;
	if (has_page_size(part, size))
		return size;

	fatal_err("%s: an %s has pages of %u%s bytes, not %u", what, part->name, part->page_size,
		  part->binary_mtd_name ? text_of(" or %u", binary) : "", size);
}
