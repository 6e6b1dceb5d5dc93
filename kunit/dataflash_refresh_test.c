// SPDX-License-Identifier: GPL-2.0-only
/*
 * The page-rewrite rule on a chip that has no room for a journal.
 *
 * lanes: x86 (debug)
 */

#include "dataflash_journal_rig.h"

/*
 * An AT45DB011D whose pages decay after 3000 operations and not 10,000, so that
 * the cases are quick. Its sector 0 holds a boot loader and one page that changes.
 */
static struct rig *boot_sector(struct kunit *test, const char *refresh)
{
	struct rig *rig = rig_part(test, "at45db011d");

	rig_setting(rig, "refresh", refresh);
	rig->config.mem_too = true;
	rig_start(test);
	fill_the_end(rig);
	rig->chip->rewrite_limit = 3000;
	rig_fill(rig, 0, 101 * 264);
	return rig;
}

static void save(struct rig *rig, u32 times)
{
	struct kunit *test = rig->test;

	while (times--)
		MUST(rig_write(rig, 100 * 264, 264, rig->data + times));
}

static void neglected_pages_decay(struct kunit *test)
{
	struct rig *rig = boot_sector(test, "0");

	skip_if_slow(test);
	save(rig, 3000);
	SAME(rig->chip->stats.decayed, 0);
	save(rig, 1);
	SAME(rig->chip->stats.decayed, 127);
	EXPECT(!rig_holds(rig, 0, 264, rig->data));
}

static void counts_since_probe_keep_the_rule(struct kunit *test)
{
	struct rig *rig = boot_sector(test, "0");

	skip_if_slow(test);
	rig->chip->rewrite_limit = 10000;
	rig->chip->faults.bad_page = 110;
	MUST(rig_protect(rig, "0a"));

	/* A cut could destroy the page that is refreshed, so none is until that is needed. */
	erase_blocks(rig, 120, 8, 8800);
	SAME(commands(rig), 8800 / 8);
	SHOWS(rig, "health", "no-journal");

	erase_blocks(rig, 120, 8, 11000);
	SAME(rig->chip->stats.decayed, 0);
	EXPECT(rig_holds(rig, 0, 101 * 264, rig->data));
	EXPECT(rig->chip->enabled);
}

static void automatic_refresh_keeps_them(struct kunit *test)
{
	struct rig *rig = boot_sector(test, "1");

	skip_if_slow(test);
	save(rig, 4200);
	SAME(rig->chip->stats.decayed, 0);
	SAME(commands(rig), 4200 + 4200 / 6);
	EXPECT(rig_holds(rig, 0, 100 * 264, rig->data));
}

/*
 * After each probe the driver picks a random page to refresh first. 900 writes
 * should cause 150 refreshes, which should reach 88 of the 128 pages. The numbers
 * are seeded, but the bounds are six standard deviations out, to suit any seed.
 */
static void automatic_refresh_survives_reboots(struct kunit *test)
{
	struct rig *rig = boot_sector(test, "1");
	u32 boot, page, reached = 0, refreshes;

	skip_if_slow(test);
	for (boot = 0; boot < 300; boot++) {
		save(rig, 3);
		rig_unbind(rig);
		rig_open(rig);
	}

	for (page = 0; page < 128; page++)
		reached += !!rig->chip->stamp[page];
	refreshes = commands(rig) - 900;
	EXPECT(refreshes >= 98 && refreshes <= 202);
	KUNIT_EXPECT_GE(test, reached, 58);
	KUNIT_EXPECT_GE(test, rig->draws, 300);
}

static void automatic_refresh_spares_protected_sectors(struct kunit *test)
{
	struct rig *rig = boot_sector(test, "1");

	MUST(rig_store(rig, "protected_sectors", "0a"));
	save(rig, 6 * 128);
	EXPECT(!memchr_inv(rig->chip->stamp, 0, 8 * sizeof(u32)));
	EXPECT(rig->chip->stamp[8] && rig->chip->stamp[127]);
}

/* The controller's messages are too short to read this part's protection register. */
static void automatic_refresh_tolerates_unreadable_protection(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db321d");

	rig_setting(rig, "refresh", "1");
	rig->config.max_message = 64;
	rig->config.mem_too = true;
	skip_if_slow(test);
	rig_start(test);
	fill_the_end(rig);
	rig->chip->cells.regs->protect[0] = 0xc0;
	rig->chip->wp = true;
	rig_fill(rig, 0, 128 * 528);
	while (rig->chip->stats.opcodes[0x58] < 128)
		MUST(rig_write(rig, 100 * 528, 528, rig->data));
	EXPECT(rig_holds(rig, 0, 100 * 528, rig->data));
}

static void worn_page_next_door_fails_no_write(struct kunit *test)
{
	struct rig *rig = boot_sector(test, "1");

	rig->chip->faults.bad_page = 5;
	save(rig, 6 * 128);
	SHOWS(rig, "errors", "1");
}

static void refresh_on_demand_rewrites_every_page(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);
	u32 page = rig_page(rig), pages = rig->param.model->sector, i;

	if (rig_is_nor(rig))
		kunit_skip(test, "the part has no such rule");

	rig_fill(rig, pages * page, 10 * page);
	MUST(rig_store(rig, "refresh_sectors", "0a,1"));
	for (i = 0; i < 2 * pages + 1; i++)
		SAME(!!rig->chip->stamp[i], i < 8 || i / pages == 1);
	EXPECT(rig_holds(rig, pages * page, 10 * page, rig->data));

	/* Blank pages were erased, not programmed. */
	SAME(rig->chip->stats.programs, 10);
	MUST(rig_write(rig, 0, page, rig->data));
	SAME(rig->chip->stats.opcodes[0x88], 1);
}

static void refresh_refuses_protected_sectors_and_reports_failures(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_protect(rig, "2"));
	SAME(rig_store(rig, "refresh_sectors", "1-2"), -EROFS);
	SAME(commands(rig), 0);

	rig_fill(rig, 0, 8 * rig_page(rig));
	rig->chip->faults.bad_page = 3;
	SAME(rig_store(rig, "refresh_sectors", "0a"), -EIO);
}

/* With this bit flipped, the chip ignores a read, so that the page seems blank. */
static void noise_on_the_bus_erases_no_page(struct kunit *test)
{
	struct rig *rig = boot_sector(test, "0");
	u32 n;

	rig->chip->quiet = true;
	for (n = 1; n <= 40; n++) {
		rig->chip->faults.flip_bit = 4;
		rig_inject(rig, SIM_FLIP, n);
		rig_store(rig, "refresh_sectors", "0a");
		SAME(rig->chip->faults.countdown, 0);
		KUNIT_ASSERT_TRUE_MSG(test, rig_holds(rig, 0, 8 * 264, rig->data), "message %u", n);
	}
	rig->chip->violations = 0;
}

static struct kunit_case cases[] = {
	KUNIT_CASE(neglected_pages_decay),
	KUNIT_CASE(counts_since_probe_keep_the_rule),
	KUNIT_CASE(automatic_refresh_keeps_them),
	KUNIT_CASE(automatic_refresh_survives_reboots),
	KUNIT_CASE(automatic_refresh_spares_protected_sectors),
	KUNIT_CASE(automatic_refresh_tolerates_unreadable_protection),
	KUNIT_CASE(worn_page_next_door_fails_no_write),
	KUNIT_CASE(noise_on_the_bus_erases_no_page),
	KUNIT_CASE_PARAM(refresh_on_demand_rewrites_every_page, rig_all_parts),
	KUNIT_CASE_PARAM(refresh_refuses_protected_sectors_and_reports_failures, rig_three_at45),
	{ }
};

RIG_SUITE_WITH_INIT("refresh", cases, rig_init_seeded);
