// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading what people type: the values of settings, and lists of sectors.
 */

#include "format.h"

#define DATAFLASH_SPACES	" \t\n\v\f\r"
#define DATAFLASH_SEPARATORS	DATAFLASH_SPACES ","
#define DATAFLASH_PERMANENTLY	"permanently"

/**
 * dataflash_parse_choice() - look a word up, in either case and with any white space around it
 * @text: the word
 * @names: the choices, ending with NULL
 *
 * Return: the word's index in @names, or -1.
 */
int dataflash_parse_choice(const char *text, const char *const *names)
{
	int i;

	text += strspn(text, DATAFLASH_SPACES);
	for (i = 0; names[i]; i++) {
		size_t len = strlen(names[i]);

		if (!strncasecmp(text, names[i], len) &&
		    !text[len + strspn(text + len, DATAFLASH_SPACES)])
			return i;
	}

	return -1;
}

/*
 * Read one sector's name, and return what follows it, or NULL. The name "0"
 * stands for two sectors where sector 0 is split.
 */
static const char *dataflash_parse_name(const struct dataflash_geometry *geo, const char *text,
					u32 *first, u32 *last)
{
	bool split = geo->sector_0a_pages;
	u32 number = 0;

	if (split && (!strncasecmp(text, "0a", 2) || !strncasecmp(text, "0b", 2))) {
		*first = tolower(text[1]) - 'a';
		*last = *first;
		return text + 2;
	}

	do {
		if (*text < '0' || *text > '9')
			return NULL;
		number = 10 * number + *text++ - '0';
		if (number >= dataflash_nr_physical_sectors(geo))
			return NULL;
	} while (*text && *text != '-');

	*last = number + split;
	*first = number ? *last : 0;
	return text;
}

static bool dataflash_parse_range(const struct dataflash_geometry *geo, const char *word,
				  unsigned long *set)
{
	u32 first, last, unused;

	word = dataflash_parse_name(geo, word, &first, &last);
	if (word && *word == '-')
		word = dataflash_parse_name(geo, word + 1, &unused, &last);
	if (!word || *word || first > last)
		return false;

	for (; first <= last; first++)
		set[first / BITS_PER_LONG] |= 1UL << first % BITS_PER_LONG;
	return true;
}

/**
 * dataflash_parse_sectors() - read a list of sectors
 * @geo: the chip's geometry
 * @text: the list, without white space around it; it is cut into words
 * @set: an empty bitmap with a bit for each sector, for the result
 *
 * Return: NULL if the list is good. Otherwise its first wrong word, or an empty
 * string if it has separators and no words.
 */
const char *dataflash_parse_sectors(const struct dataflash_geometry *geo, char *text,
				    unsigned long *set)
{
	char *word;

	if (!*text || !strcasecmp(text, "none"))
		return NULL;
	if (!text[strspn(text, DATAFLASH_SEPARATORS)])
		return "";

	while ((word = strsep(&text, DATAFLASH_SEPARATORS)))
		if (*word && !dataflash_parse_range(geo, word, set))
			return word;

	return NULL;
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
	if (strcasecmp(tail, DATAFLASH_PERMANENTLY) || !strchr(DATAFLASH_SEPARATORS, tail[-1]))
		return false;

	while (tail > text && strchr(DATAFLASH_SPACES, tail[-1]))
		tail--;
	*tail = '\0';
	return true;
}
