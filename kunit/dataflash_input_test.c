// SPDX-License-Identifier: GPL-2.0-only
/*
 * What people write to the sysfs files.
 *
 * lanes: x86 debug
 */

#include "dataflash_rig.h"

static void takes_every_spelling(struct kunit *test)
{
	static const char *const rows[][2] = {
		{ "0a 0b 3 4", "0a 0b 3 4" }, { "none", "" }, { "4,3, 0B\t0A\r\n", "0a 0b 3 4" },
		{ "\n", "" }, { "1-4", "1 2 3 4" }, { " NONE\t\n", "" }, { "0", "0a 0b" },
		{ "0-2", "0a 0b 1 2" }, { "0b-1,15", "0b 1 15" }, { "0a-0", "0a 0b" },
		{ "1\n2\n", "1 2" }, { "3-3 3,", "3" }, { "08 09", "8 9" },
	};
	struct rig *rig = rig_start(test);
	u32 i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		KUNIT_EXPECT_EQ_MSG(test, rig_store(rig, "protected_sectors", rows[i][0]), 0,
				    "%s", rows[i][0]);
		SHOWS(rig, "protected_sectors", rows[i][1]);
	}
}

static void refuses_all_else_whole(struct kunit *test)
{
	static const char *const rows[] = {
		"1 16", "0c", "1a", "4-1", "0b-0a", "1-", "-1", "1--2", "1-2-3", "+1", "0x1", "1.5",
		"4294967297", "99999999999999999999999", "none 1", "1 none", ",", "all", "1;2",
		"\xc2\xb9", "1permanently", "permanently 1", "1 permanently 2", "1 permanent",
	};
	struct rig *rig = rig_start(test);
	char final[64];
	u32 i;

	MUST(rig_store(rig, "protected_sectors", "7"));
	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		snprintf(final, sizeof(final), "%s permanently", rows[i]);
		KUNIT_EXPECT_EQ_MSG(test, rig_store(rig, "protected_sectors", rows[i]), -EINVAL,
				    "%s", rows[i]);
		SAME(rig_store(rig, "refresh_sectors", rows[i]), -EINVAL);
		SAME(rig_store(rig, "locked_down_sectors", rows[i]), -EINVAL);
		SAME(rig_store(rig, "locked_down_sectors", final), -EINVAL);
	}

	SAME(rig_store(rig, "protected_sectors", "1 permanently"), -EINVAL);
	SAME(rig_store(rig, "locked_down_sectors", " permanently\n"), -EINVAL);
	SAME(rig_store(rig, "protection_enabled", "maybe"), -EINVAL);
	SAME(rig_store_bytes(rig, "protected_sectors", "1\0 2", 4), -EINVAL);
	SAME(rig_store_bytes(rig, "locked_down_sectors", "1 permanently\0x", 15), -EINVAL);

	/* sysfs passes on only the first PAGE_SIZE bytes, which here are a valid list. */
	memset(rig->back, ' ', 2 * PAGE_SIZE);
	memcpy(rig->back, "1 permanently", 13);
	rig->back[PAGE_SIZE + 1] = 'x';
	SAME(rig_store_bytes(rig, "locked_down_sectors", rig->back, 2 * PAGE_SIZE), -EINVAL);

	SHOWS(rig, "protected_sectors", "7");
	SAME(rig->chip->stats.irreversible + rig->chip->stats.programs, 0);
}

static void nor_has_no_halves(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	SAME(rig_protect(rig, "0a"), -EINVAL);
	SAME(rig_protect(rig, "32"), -EINVAL);
	SAME(rig_protect(rig, "0-1"), 0);
	SHOWS(rig, "protected_sectors", "0 1");
}

static int put_name(struct rig *rig, char *to, u32 unit)
{
	if (unit > 1)
		return sprintf(to, "%u", unit - 1);
	return sprintf(to, "0%c", (rig_random(rig, 2) ? 'a' : 'A') + unit);
}

/* On the part with most sectors, a random list sets the very bytes that it names. */
static void random_lists_mean_their_sets(struct kunit *test)
{
	static const char *const gaps[] = { " ", ",", ", ", "\t", "\n", "\r\n", "  " };
	struct rig *rig = rig_part(test, "at45db321d");
	u32 round, words, first, last;
	char list[160], *at;
	u8 bytes[64];

	rig_start(test);
	for (round = 0; round < 300 / rig->stride; round++) {
		memset(bytes, 0, sizeof(bytes));
		for (at = list, words = 1 + rig_random(rig, 8); words; words--) {
			first = rig_random(rig, rig_random(rig, 3) ? 65 : 3);
			last = first + (rig_random(rig, 2) ? rig_random(rig, 65 - first) / 4 : 0);
			at += put_name(rig, at, first);
			if (last > first) {
				*at++ = '-';
				at += put_name(rig, at, last);
			}
			at += sprintf(at, "%s", gaps[rig_random(rig, ARRAY_SIZE(gaps))]);

			for (; first <= last; first++)
				bytes[first ? first - 1 : 0] |=
					first > 1 ? 0xff : 0xc0 >> 2 * first;
		}

		KUNIT_ASSERT_EQ_MSG(test, rig_store(rig, "protected_sectors", list), 0, "%s", list);
		KUNIT_ASSERT_EQ_MSG(test, memcmp(rig->chip->cells.regs->protect, bytes, 64), 0,
				    "%s", list);

		/* What it shows can be written back, and is no change. */
		words = rig->chip->stats.protect_cycles;
		MUST(rig_store(rig, "protected_sectors", rig_show(rig, "protected_sectors")));
		SAME(rig->chip->stats.protect_cycles, words);
	}
}

/* Random input that never has the word "permanently" in it. */
static void random_junk_does_nothing_irreversible(struct kunit *test)
{
	static const char *const words[] = {
		"0a", "1", "256", "512", "y", "-", ",", " ", "\n", "permanentl", "ermanently",
		"none", "xpermanently", "permanently!", "\xff", "0",
	};
	static const char *const files[] = {
		"locked_down_sectors", "lockdown_frozen", "page_size"
	};
	struct rig *rig = rig_start(test);
	u32 round, n, refused = 0;
	char junk[128];

	rig_close(rig);
	for (round = 0; round < 400 / min(rig->stride, 2U); round++) {
		junk[0] = '\0';
		for (n = 1 + rig_random(rig, 4); n; n--)
			strlcat(junk, words[rig_random(rig, ARRAY_SIZE(words))], sizeof(junk));
		refused += rig_store(rig, files[round % 3], junk) == -EPERM;
	}

	KUNIT_EXPECT_GT(test, refused, 0);
	SAME(rig->chip->stats.irreversible, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(takes_every_spelling),
	KUNIT_CASE(refuses_all_else_whole),
	KUNIT_CASE_PARAM(nor_has_no_halves, rig_two_nor),
	KUNIT_CASE(random_lists_mean_their_sets),
	KUNIT_CASE_PARAM(random_junk_does_nothing_irreversible, rig_with_lockdown),
	{ }
};

RIG_SUITE("input", cases);
