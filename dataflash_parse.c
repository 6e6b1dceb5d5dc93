// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the values that people write to sysfs.
 */

#include <linux/ctype.h>
#include <linux/string.h>

#include "dataflash.h"

#define DATAFLASH_SEPARATORS	" \t\n\v\f\r,"
#define DATAFLASH_PERMANENTLY	"permanently"

/**
 * dataflash_parse_bool() - read a boolean
 * @df: the chip
 * @text: the value
 * @value: the result
 *
 * Return: 0 or -EINVAL.
 */
int dataflash_parse_bool(struct dataflash *df, const char *text, bool *value)
{
	if (kstrtobool(text, value))
		return dataflash_error(df, -EINVAL, "\"%*pE\" is neither 0 nor 1\n",
				       (int)strnlen(text, 24), text);
	return 0;
}

/* A name covers two sectors when it is an AT45's "0". */
static bool dataflash_parse_name(const struct dataflash *df, const char *name,
				 u32 *first, u32 *last)
{
	bool split = df->family->split_sector0;
	u32 number;

	if (split && (!strcasecmp(name, "0a") || !strcasecmp(name, "0b"))) {
		*first = tolower(name[1]) - 'a';
		*last = *first;
		return true;
	}

	if (!isdigit(name[0]) || kstrtou32(name, 10, &number) ||
	    number >= dataflash_nr_sectors(df) - split)
		return false;

	*last = number + split;
	*first = number ? *last : 0;
	return true;
}

static bool dataflash_parse_range(const struct dataflash *df, char *word,
				  struct dataflash_sectors *set)
{
	char *dash = strchr(word, '-');
	u32 first, last, unused;
	bool valid;

	if (dash) {
		*dash = '\0';
		valid = dataflash_parse_name(df, word, &first, &unused) &&
			dataflash_parse_name(df, dash + 1, &unused, &last) && first <= last;
		*dash = '-';
	} else {
		valid = dataflash_parse_name(df, word, &first, &last);
	}

	if (valid)
		bitmap_set(set->map, first, last - first + 1);
	return valid;
}

static int dataflash_refuse_range(struct dataflash *df, const char *word)
{
	char first[4], last[4];

	return dataflash_error(df, -EINVAL, "\"%*pE\" is not a sector or a rising range of %s-%s\n",
			       (int)strnlen(word, 24), word, dataflash_sector_name(df, 0, first),
			       dataflash_sector_name(df, dataflash_nr_sectors(df) - 1, last));
}

/**
 * dataflash_parse_sectors() - read a list of sectors
 * @df: the chip
 * @text: the list, without white space around it; it is cut up
 * @set: the result
 *
 * Return: 0, or -EINVAL if any part of the list is wrong.
 */
int dataflash_parse_sectors(struct dataflash *df, char *text, struct dataflash_sectors *set)
{
	char *word;

	*set = (struct dataflash_sectors){};
	if (!*text || !strcasecmp(text, "none"))
		return 0;

	if (!text[strspn(text, DATAFLASH_SEPARATORS)])
		return dataflash_error(df, -EINVAL, "the list names no sector: write \"none\"\n");

	while ((word = strsep(&text, DATAFLASH_SEPARATORS))) {
		if (*word && !dataflash_parse_range(df, word, set))
			return dataflash_refuse_range(df, word);
	}

	return 0;
}

/**
 * dataflash_cut_permanently() - take the word "permanently" off a value
 * @text: the value, without white space around it
 *
 * The word counts only on its own, at the end, and after a value.
 *
 * Return: true if it was there.
 */
bool dataflash_cut_permanently(char *text)
{
	size_t len = strlen(text), word = strlen(DATAFLASH_PERMANENTLY);
	char *tail;

	if (len <= word)
		return false;

	tail = text + len - word;
	if (strcasecmp(tail, DATAFLASH_PERMANENTLY) || !(isspace(tail[-1]) || tail[-1] == ','))
		return false;

	*tail = '\0';
	strim(text);
	return true;
}
