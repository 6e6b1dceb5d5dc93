// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading settings and lists of sectors.
 *
 * Texts and bitmaps are allocated at their exact size, so that ASan sees any overrun.
 */

#include "test.h"

#define ROUNDS		5000
#define MAX_SECTORS	65

static const struct dataflash_geometry *const chips[] = {
	&at45db011d, &at45db161e, &at45db321e, &at26df161, &at25dl161,
};

/* Return the names of the sectors in the list, or "bad:" and the word that was refused. */
static const char *parse(const struct dataflash_geometry *geo, const char *list)
{
	u32 i, longs = (dataflash_nr_sectors(geo) + BITS_PER_LONG - 1) / BITS_PER_LONG;
	unsigned long *set = calloc(longs, sizeof(*set));
	static char result[4 * MAX_SECTORS];
	char *text = strdup(list), *end = result;
	const char *bad;

	TRYING("\"%.200s\" on %u sectors", list, dataflash_nr_sectors(geo));
	bad = dataflash_parse_sectors(geo, text, set);
	*end = '\0';
	for (i = 0; i < longs * BITS_PER_LONG; i++) {
		if (!(set[i / BITS_PER_LONG] >> i % BITS_PER_LONG & 1))
			continue;
		EXPECT(i < dataflash_nr_sectors(geo));
		end += sprintf(end, "%s ", dataflash_sector_name(geo, i).text);
	}
	if (bad)
		snprintf(result, sizeof(result), "bad:%s", bad);

	free(text);
	free(set);
	return result;
}

static void choices(void)
{
	static const struct {
		const char *text;
		int index;
	} rows[] = {
		{ "page", 0 }, { "block\n", 1 }, { " \tSector ", 2 }, { "UBI", 3 }, { "", -1 },
		{ " ", -1 }, { "pag", -1 }, { "pages", -1 }, { "page ubi", -1 }, { "ubi,", -1 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		TRYING("\"%s\"", rows[i].text);
		EXPECT_EQ(dataflash_parse_choice(rows[i].text, dataflash_layout_names),
			  rows[i].index);
	}
}

static void good_lists(void)
{
	EXPECT_STR(parse(&at45db161e, ""), "");
	EXPECT_STR(parse(&at45db161e, "None"), "");
	EXPECT_STR(parse(&at45db161e, "0"), "0a 0b ");
	EXPECT_STR(parse(&at45db161e, "0B"), "0b ");
	EXPECT_STR(parse(&at45db161e, "15,, 3\t3"), "3 15 ");
	EXPECT_STR(parse(&at45db161e, "0-2"), "0a 0b 1 2 ");
	EXPECT_STR(parse(&at45db161e, "0b-1"), "0b 1 ");
	EXPECT_STR(parse(&at45db161e, "0a-0"), "0a 0b ");
	EXPECT_STR(parse(&at45db321e, "61-63"), "61 62 63 ");
	EXPECT_STR(parse(&at25dl161, "0 30-31"), "0 30 31 ");
}

static void bad_lists_name_their_first_bad_word(void)
{
	static const char *const words[] = {
		"16", "0c", "1a", "0a1", "-1", "1-", "-", "3-2", "0b-0a", "1-2-3", "1--2", "1-16",
		"+1", "0x1", "1.", "none", "4294967297", "18446744073709551617", "\xb1",
	};
	char list[64], want[64];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(words); i++) {
		snprintf(list, sizeof(list), "1 %s 99", words[i]);
		snprintf(want, sizeof(want), "bad:%s", words[i]);
		EXPECT_STR(parse(&at45db161e, list), want);
	}
	EXPECT_STR(parse(&at45db161e, ", ,"), "bad:");
	EXPECT_STR(parse(&at25dl161, "0a"), "bad:0a");
}

static void random_lists_give_their_sectors(void)
{
	static const char *const separators[] = { " ", ",", ", ", "\t", "\n" };
	u32 round, words, first, last, i;

	for (round = 0; round < ROUNDS; round++) {
		const struct dataflash_geometry *geo = chips[round % ARRAY_SIZE(chips)];
		char list[128], want[4 * MAX_SECTORS], *end = list;
		u32 count = dataflash_nr_sectors(geo);
		bool named[MAX_SECTORS] = { };

		for (words = 1 + random_below(6); words; words--) {
			first = random_below(count);
			last = random_below(2) ? first : first + random_below(count - first);
			end += sprintf(end, "%s", dataflash_sector_name(geo, first).text);
			if (last > first)
				end += sprintf(end, "-%s", dataflash_sector_name(geo, last).text);
			if (words > 1)
				end = stpcpy(end, separators[random_below(ARRAY_SIZE(separators))]);
			while (first <= last)
				named[first++] = true;
		}

		for (i = 0, end = want; i < count; i++)
			if (named[i])
				end += sprintf(end, "%s ", dataflash_sector_name(geo, i).text);
		EXPECT_STR(parse(geo, list), want);
	}
}

static void junk_is_refused_or_stays_in_bounds(void)
{
	static const char likely[] = "000123456789aAb--, ";
	u32 round, len, i;

	for (round = 0; round < 10 * ROUNDS; round++) {
		const char *result;
		char *text;

		len = random_below(12);
		text = calloc(len + 1, 1);
		for (i = 0; i < len; i++)
			text[i] = random_below(16) ? likely[random_below(strlen(likely))] :
						     (char)(1 + random_below(255));

		result = parse(chips[round % ARRAY_SIZE(chips)], text);
		if (!strncmp(result, "bad:", 4))
			EXPECT(strstr(text, result + 4));
		else
			EXPECT_EQ(strspn(text, "0123456789aAbB-, \t\n\v\f\r"), len);

		EXPECT_EQ(dataflash_parse_choice(text, dataflash_layout_names), -1);
		EXPECT(!dataflash_cut_permanently(text));
		free(text);
	}
}

static void permanently_counts_only_as_the_last_word(void)
{
	/* The text, and what is left of it; NULL if it must stay as it is. */
	static const char *const rows[][2] = {
		{ "1 permanently", "1" }, { "0a 3 \t PERMANENTLY", "0a 3" },
		{ "1,permanently", "1," }, { "", NULL }, { "1", NULL }, { "permanently", NULL },
		{ "1permanently", NULL }, { "permanently 1", NULL }, { "1 impermanently", NULL },
		{ "1 permanent", NULL },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		char *text = strdup(rows[i][0]);

		TRYING("\"%s\"", text);
		EXPECT_EQ(dataflash_cut_permanently(text), !!rows[i][1]);
		EXPECT_STR(text, rows[i][1] ?: rows[i][0]);
		free(text);
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(choices),
		CASE(good_lists),
		CASE(bad_lists_name_their_first_bad_word),
		CASE(random_lists_give_their_sectors),
		CASE(junk_is_refused_or_stays_in_bounds),
		CASE(permanently_counts_only_as_the_last_word),
	};

	return run_cases(cases, ARRAY_SIZE(cases), argc, argv);
}
