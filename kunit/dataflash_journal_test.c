// SPDX-License-Identifier: GPL-2.0-only
/*
 * The journal: where it lies, that it keeps the page-rewrite rule, and what that costs.
 *
 * lanes: x86 (debug)
 */

#include "dataflash_journal_rig.h"

static void takes_whole_erase_blocks_off_the_end(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);
	u32 page = rig_page(rig), unit = rig->mtd->erasesize, size = rig->mtd->size;
	struct mtd_erase_region_info *last = rig->mtd->eraseregions + 1;

	SAME(size, rounddown(journal_start(rig) * page, unit));
	if (rig->mtd->numeraseregions)
		SAME(last->offset + last->numblocks * last->erasesize, size);

	MUST(rig_write(rig, size - 3 * page, 3 * page, rig->data));
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	cut_and_boot(rig);
	SHOWS(rig, "journal", "1");
	SAME(rig->mtd->size, size);
	EXPECT(rig_holds(rig, size - 3 * page, 3 * page, rig->data));
}

static void is_created_only_on_blank_pages(struct kunit *test)
{
	struct rig *rig = with_journal(rig_part(test, "at45db011d"));
	static const u32 places[][2] = {
		{ 448, 0 }, { 495, 263 }, { 496, 0 }, { 496, 16 }, { 497, 7 }, { 511, 263 },
	};
	u32 i, before;

	/* The MTD would end at page 448, and the journal start at 496. */
	rig->param.layout = "ubi";
	rig_build(rig);
	for (i = 0; i < ARRAY_SIZE(places); i++) {
		sim_page(rig->chip, places[i][0])[places[i][1]] = 0x00;
		before = rig_checksum(rig);
		rig_open(rig);
		SHOWS(rig, "journal", "0");
		SAME(rig->mtd->size, 512 * 256);
		rig_unbind(rig);
		SAME(rig_checksum(rig), before);
		sim_page(rig->chip, places[i][0])[places[i][1]] = 0xff;
	}

	sim_page(rig->chip, 447)[263] = 0x00;
	rig_open(rig);
	SHOWS(rig, "journal", "1");
}

static void is_not_created_in_place_of_the_ubi_area(struct kunit *test)
{
	struct rig *rig = with_journal(rig_part(test, "at45db321e"));

	rig_setting(rig, "ubi_start_sector", "62");
	rig_start(test);
	SHOWS(rig, "journal", "0");
	SAME(commands(rig), 0);

	rig_unbind(rig);
	rig_setting(rig, "ubi_start_sector", "61");
	MUST(rig_bind(rig));
	snprintf(rig->text, sizeof(rig->text), "%s-AT45DB321x-ubi", dev_name(&rig->spi->dev));
	use_partition(rig, rig->text);
	SHOWS(rig, "journal", "1");
	SAME(rig->mtd->size, 128 * 512);
}

static void means_nothing_without_the_rule(struct kunit *test)
{
	struct rig *rig = with_journal(test->priv);

	rig_start(test);
	SAME(rig->mtd->size, SZ_2M);
	SAME(rig_mode(rig, "journal") | rig_mode(rig, "due_sectors"), 0);
	SAME(commands(rig), 0);
}

static void a_boot_that_writes_nothing_leaves_it_alone(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);
	u32 before;

	MUST(rig_write(rig, 0, 100 * rig_page(rig), rig->data));
	cut_power(rig);
	before = commands(rig);
	rig_open(rig);
	MUST(rig_read(rig, 0, 1000));
	rig_reboot(rig);
	SAME(commands(rig), before);
}

static void outlasts_a_change_of_page_size(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);

	rig->chip->faults.marginal_page = 0;
	SAME(rig_write(rig, 0, 528, rig->data), -EIO);
	dataflash_sim_heal(rig->chip);
	rig_close(rig);
	MUST(rig_store(rig, "page_size", "512"));
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	cut_and_boot(rig);
	SAME(rig->mtd->size, 3968 * 512);
	SHOWS(rig, "errors", "1");
}

static void rule_was_kept(struct rig *rig)
{
	struct kunit *test = rig->test;

	KUNIT_EXPECT_LE(test, rig->chip->stats.oldest, rig->param.model->rewrite);
	KUNIT_EXPECT_GT(test, rig->chip->stats.oldest, rig->param.model->rewrite / 4);
	SAME(rig->chip->stats.decayed, 0);
	SHOWS(rig, "health", "ok");
}

/* One busy erase block, in the last sector that the MTD reaches into. */
static void keeps_the_rule_on_every_part(struct kunit *test)
{
	static const char *const layouts[] = { "page", "block", "ubi" };
	struct rig *rig = test->priv;
	u32 page, busy, first, len;

	skip_if_slow(test);
	rig->param.layout = layouts[rig->param.model->name[7] % 3];
	rig->param.binary = (rig->param.model->has & SIM_GEN_D) && rig->param.model->name[6] % 2;
	start_with_journal(rig);
	rig->chip->percent = 1;

	page = rig_page(rig);
	busy = max(32U, rig->mtd->erasesize / page);
	first = rounddown((u32)rig->mtd->size / page - 1, rig->param.model->sector);
	len = min_t(u32, rig->mtd->size - (first + busy) * page, RIG_BUF_SIZE);
	rig_fill(rig, (first + busy) * page, len);
	erase_blocks(rig, first, busy, rig->param.model->rewrite / 10 * 11);

	rule_was_kept(rig);
	EXPECT(rig_holds(rig, (first + busy) * page, len, rig->data));
}

/* Sector 0 is busy, and sector 1 shares its true sector. */
static void keeps_the_rule_in_the_true_sectors_of_old_parts(struct kunit *test)
{
	static const char *const parts[] = { "at45db021b", "at45db041b", "at45db321c" };
	struct rig *rig = test->priv;
	u32 i, page;

	skip_if_slow(test);
	for (i = 0; i < ARRAY_SIZE(parts); i++) {
		start_with_journal(rig_part(test, parts[i]));
		rig->chip->percent = 1;
		page = rig_page(rig);
		rig_fill(rig, 32 * page, 480 * page);
		erase_blocks(rig, 0, 32, 6000);
		cut_and_boot(rig);
		erase_blocks(rig, 0, 32, 6000);

		rule_was_kept(rig);
		EXPECT(rig->chip->stamp[511] && !rig->chip->stamp[512]);
		EXPECT(rig_holds(rig, 32 * page, 480 * page, rig->data));
		rig_demolish(rig);
	}
}

/* Version 1 counted by the sectors' names, so the ages become 3/4 of the limit or more. */
static void old_parts_mistrust_the_counts_of_version_1(struct kunit *test)
{
	struct rig *rig = start_with_journal(rig_part(test, "at45db021b"));
	u32 written = 0, other = 0;
	u8 *record;

	MUST(rig_write(rig, 0, 264, rig->data));
	rig_reboot(rig);
	SHOWS(rig, "due_sectors", "");
	cut_power(rig);

	/* It has nothing after the entries. */
	record = sim_page(rig->chip, newest_record(rig));
	record[4] = 1;
	record[6] -= 10;
	memset(record + record[6], 0xff, 10);
	seal_record(record);
	rig_open(rig);
	SHOWS(rig, "journal", "1");
	EXPECT(sscanf(rig_show(rig, "sector_ages"), "%u %u", &written, &other) == 2);
	EXPECT(written >= 7500 && other >= 7500);
}

/* Write page @busy so often, and return the longest time that a write took. */
static s64 hammer(struct rig *rig, u32 busy, u32 times)
{
	struct kunit *test = rig->test;
	u32 page = rig_page(rig);
	s64 longest = 0;

	while (times--) {
		ktime_t start = ktime_get();

		MUST(rig_write(rig, busy * page, page, rig->data + times % SZ_64K));
		longest = max(longest, ktime_ms_delta(ktime_get(), start));
	}

	return longest;
}

/*
 * The part with the least room: 256 pages in a sector, and a limit of 10,000. The
 * count ends just after a sweep, when the share is highest. The clock is virtual.
 */
static void one_busy_page_costs_under_8_percent(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db041d");
	u32 writes = 0, sweeps = 0, age = 0;

	skip_if_slow(test);
	start_with_journal(rig);
	rig_fill(rig, 256 * 264, 256 * 264);
	while (sweeps < 2) {
		KUNIT_ASSERT_LT(test, hammer(rig, 300, 10), 250);
		writes += 10;
		sweeps += sim_page_age(rig->chip, 511) < age;
		age = sim_page_age(rig->chip, 511);
	}

	kunit_info(test, "%u commands for %u writes\n", commands(rig), writes);
	KUNIT_EXPECT_LE(test, commands(rig), writes * 108 / 100);
	rule_was_kept(rig);
	EXPECT(rig_holds(rig, 256 * 264, 44 * 264, rig->data));
}

static struct rig *start_for_a_log(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	skip_if_slow(test);
	rig->param.layout = "block";
	start_with_journal(rig);
	rig->chip->percent = 1;
	return rig;
}

/* A log fills sector 1 but for its last block, which is busy after each page and at the end. */
static void log_is_kept(struct rig *rig, u32 ops_between, u32 ops_after)
{
	struct kunit *test = rig->test;
	u32 page;

	for (page = 128; page < 248; page++) {
		MUST(rig_write(rig, page * 264, 264, rig->data + page * 264));
		erase_blocks(rig, 248, 8, ops_between);
	}

	erase_blocks(rig, 248, 8, ops_after);
	rule_was_kept(rig);
	EXPECT(rig_holds(rig, 128 * 264, 120 * 264, rig->data + 128 * 264));
}

/* The log's pages were erased long before they are programmed. */
static void plain_program_does_not_pass_for_a_refresh(struct kunit *test)
{
	struct rig *rig = start_for_a_log(test);

	log_is_kept(rig, 56, 4000);
}

/* The log fills all the pages within one boot, when they are already half way to the limit. */
static void quick_log_does_not_make_old_pages_young(struct kunit *test)
{
	struct rig *rig = start_for_a_log(test);

	erase_blocks(rig, 248, 8, 5000);
	rig_reboot(rig);
	log_is_kept(rig, 0, 6000);
}

/* A sector of static data with one busy block, aged to just before its first sweep. */
static struct rig *nearly_due(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	skip_if_slow(test);
	start_with_journal(rig);
	rig_fill(rig, 0, 120 * 264);
	erase_blocks(rig, 120, 8, 8400);
	return rig;
}

static void keeps_the_rule_over_a_reboot_after_every_write(struct kunit *test)
{
	struct rig *rig = nearly_due(test);
	u32 boot, before = commands(rig);

	for (boot = 0; boot < 250; boot++) {
		MUST(rig_erase(rig, 120 * 264, 8 * 264));
		rig_reboot(rig);
	}

	rule_was_kept(rig);
	EXPECT(rig_holds(rig, 0, 120 * 264, rig->data));

	/* One record a boot, and one sweep. */
	KUNIT_EXPECT_LE(test, commands(rig) - before, 2 * 250 + 128 / 4 * 11);
}

static void keeps_the_rule_on_a_board_that_only_loses_power(struct kunit *test)
{
	struct rig *rig = nearly_due(test);
	u32 boots;

	for (boots = 0; boots < 150 || sim_page_age(rig->chip, 119) > 5000; boots++) {
		KUNIT_ASSERT_LT(test, boots, 1000);
		rig_inject(rig, SIM_CUT, 1 + rig_random(rig, 300));
		while (!rig_erase(rig, 120 * 264, 8 * 264))
			;
		cut_and_boot(rig);
		KUNIT_ASSERT_TRUE(test, rig_holds(rig, 0, 120 * 264, rig->data));
	}

	rule_was_kept(rig);
}

/* Nothing but its own records writes to the journal's sector here, in boots of one write. */
static void keeps_the_pages_that_share_its_sector(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 boot;

	start_with_journal(rig);
	rig_fill(rig, 384 * 264, 112 * 264);
	hammer(rig, 0, 1);
	cut_power(rig);
	forge_age(rig, 3, 9500);

	for (boot = 0; boot < 30 && !rig->chip->stamp[495]; boot++) {
		rig_open(rig);
		hammer(rig, 0, 1);
		cut_power(rig);
	}

	EXPECT(rig->chip->stamp[384] && rig->chip->stamp[495]);
	EXPECT(rig_holds(rig, 384 * 264, 112 * 264, rig->data));
}

/* A page of the journal that misses its turn waits two rounds, which is past the limit. */
static void record_of_an_old_refresh_is_rewritten_in_its_turn(struct kunit *test)
{
	struct rig *rig = start_with_journal(rig_part(test, "at45db011d"));
	u32 page, cycles;

	rig->chip->percent = 1;
	rig_fill(rig, 0, 8 * 264);
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	page = newest_record(rig) - 1;
	cycles = rig->chip->wear[page].cycles;

	/* The next refresh begins just as the journal comes round to the last one's record. */
	while (newest_record(rig) != page - 1)
		erase_blocks(rig, 128, 8, 8);
	SAME(rig->chip->wear[page].cycles, cycles);
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	SAME(rig->chip->wear[page].cycles, cycles + 1);
}

/* Sector 3 holds the journal, and is about to need a sweep. */
static void refresh_on_demand_does_not_outrun_its_own_sector(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	skip_if_slow(test);
	start_with_journal(rig);
	rig_fill(rig, 0, 488 * 264);
	erase_blocks(rig, 488, 8, 6400);
	while (rig->chip->stats.oldest < 8000 || sim_page_age(rig->chip, 384) > 7000) {
		MUST(rig_store(rig, "refresh_sectors", "0-2"));
		KUNIT_ASSERT_EQ(test, rig->chip->stats.decayed, 0);
	}
}

/* Single pages until the sweep is near, and then erases and writes of 16 KiB. */
static void requests_that_become_larger_do_not_wait_long(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);
	u32 round;

	skip_if_slow(test);
	rig_fill(rig, 256 * 528, 256 * 528);
	erase_blocks(rig, 504, 8, 14000);
	while (!rig->chip->stamp[256])
		erase_blocks(rig, 504, 4, 4);

	for (round = 0; round < 400 && !rig->chip->stamp[479]; round++) {
		ktime_t start = ktime_get();

		MUST(round % 2 ? rig_write(rig, 480 * 528, 32 * 528, rig->data) :
				 rig_erase(rig, 480 * 528, 32 * 528));

		/* The clock is virtual. The request itself takes 180 ms. */
		KUNIT_ASSERT_LT(test, ktime_ms_delta(ktime_get(), start), 180 + 250);
	}

	EXPECT(rig->chip->stamp[479]);
	rule_was_kept(rig);
}

/* "a" is read-only and ends at page 100, and "b" has the busy block. */
static void keeps_the_partition_next_door(struct kunit *test)
{
	struct rig *rig = with_journal(rig_part(test, "at45db011d"));

	skip_if_slow(test);
	two_partitions(rig, 100, false, true);
	use_partition(rig, "b");
	rig_fill(rig, 0, 120 * 264);

	/* This is where boot code lies, so it is left alone for as long as that is safe. */
	erase_blocks(rig, 20, 8, 8400);
	EXPECT(!memchr_inv(rig->chip->stamp, 0, 120 * sizeof(u32)));
	SHOWS(rig, "health", "ok");

	cut_power(rig);
	use_partition(rig, "b");
	erase_blocks(rig, 20, 8, 3000);
	rule_was_kept(rig);
	EXPECT(rig_holds(rig, 0, 120 * 264, rig->data));
}

/* Release 1.3 gave the partitions at pages 4 and 200 entries of their own, and the journal too. */
static void takes_the_oldest_partition_of_an_old_record(struct kunit *test)
{
	static const u32 entries[][2] = { { 4, 3000 }, { 8, 50 }, { 200, 6000 }, { 496, 7000 } };
	struct rig *rig = start_with_journal(rig_part(test, "at45db011d"));
	u8 *record, *entry;
	u32 i;

	MUST(rig_write(rig, 0, 264, rig->data));
	cut_power(rig);
	for (i = 0; i < 4; i++)
		forge_age(rig, i, 100);

	record = sim_page(rig->chip, newest_record(rig));
	memmove(record + 20 + 6 * 8, record + 20 + 6 * 5, 10);
	record[6] += 6 * 3;
	for (i = 0; i < 4; i++) {
		entry = record + 20 + 6 * (4 + i);
		put_unaligned_le16(entries[i][1], entry);
		put_unaligned_le32(entries[i][0] << 15, entry + 2);
	}
	seal_record(record);

	rig_open(rig);
	SHOWS(rig, "sector_ages", "3000 50 6000 100 100");
}

static void lifts_the_protection_of_sector_0a(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	skip_if_slow(test);
	start_with_journal(rig);
	rig_fill(rig, 0, 120 * 264);
	MUST(rig_protect(rig, "0a"));
	erase_blocks(rig, 120, 8, 11000);
	rule_was_kept(rig);
	EXPECT(rig_holds(rig, 0, 120 * 264, rig->data));
	SAME(rig_write(rig, 0, 1, rig->data), -EROFS);
}

static void gives_way_to_wp_until_it_is_released(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	skip_if_slow(test);
	start_with_journal(rig);
	MUST(rig_protect(rig, "0a"));
	rig->chip->wp = true;
	erase_blocks(rig, 120, 8, 7600);
	SHOWS(rig, "health", "due");
	erase_blocks(rig, 120, 8, 2000);
	EXPECT(!rig->chip->stamp[7] && rig->chip->stamp[8] && rig->chip->stamp[119]);
	SHOWS(rig, "due_sectors", "0a");

	rig->chip->wp = false;
	erase_blocks(rig, 120, 8, 80);
	rule_was_kept(rig);
}

/* Nothing but an ignored command shows WP here. It guards half of the pages that age together. */
static void old_part_gives_way_to_wp(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db041b");

	skip_if_slow(test);
	start_with_journal(rig);
	rig->chip->wp = true;
	rig_fill(rig, 0, 480 * 264);
	erase_blocks(rig, 480, 32, 9000);
	EXPECT(!rig->chip->stamp[255] && rig->chip->stamp[256]);
	SHOWS(rig, "due_sectors", "0a 0b");

	rig->chip->wp = false;
	erase_blocks(rig, 480, 32, 2000);
	rule_was_kept(rig);
	EXPECT(rig_holds(rig, 0, 480 * 264, rig->data));
}

static void keeps_the_rule_while_wp_stops_the_journal(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	skip_if_slow(test);
	start_with_journal(rig);
	rig_fill(rig, 128 * 264, 120 * 264);
	MUST(rig_protect(rig, "3"));
	rig->chip->wp = true;
	erase_blocks(rig, 248, 8, 11000);
	SAME(rig->chip->stats.decayed, 0);
	SHOWS(rig, "health", "no-journal");
	EXPECT(rig_holds(rig, 128 * 264, 120 * 264, rig->data));
}

static void is_written_in_a_protected_sector(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);
	u32 before = newest_record(rig), sector = rig_sector(rig);

	MUST(rig_protect(rig, "none"));
	MUST(mtd_lock(rig->mtd, sector, rig->mtd->size - sector));
	MUST(rig_write(rig, 0, 10, rig->data));
	KUNIT_EXPECT_NE(test, newest_record(rig), before);
	SAME(rig_write(rig, rig->mtd->size - 1, 1, rig->data), -EROFS);
	EXPECT(rig->chip->enabled);

	/* WP stops the journal, but not the writes elsewhere. */
	rig->chip->wp = true;
	before = newest_record(rig);
	MUST(rig_write(rig, 0, 20 * rig_page(rig), rig->data));
	SAME(rig_store(rig, "refresh_sectors", "0a"), -EROFS);
	SAME(newest_record(rig), before);
	MUST(rig_write(rig, 0, 20 * rig_page(rig), rig->data));
	SHOWS(rig, "health", "no-journal");

	rig->chip->wp = false;
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	SHOWS(rig, "health", "ok");
	EXPECT(rig_holds(rig, 0, 20 * rig_page(rig), rig->data));
}

/* A write of many pages has the next one waiting in a buffer when a record comes between. */
static void records_do_not_disturb_a_write(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);
	u32 round, len = 40 * rig_page(rig);

	for (round = 0; round < 8; round++) {
		MUST(rig_write(rig, round * 7, len, rig->data + round));
		EXPECT(rig_holds(rig, round * 7, len, rig->data + round));
		if (round % 2)
			cut_and_boot(rig);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(takes_whole_erase_blocks_off_the_end, rig_at45_layouts),
	KUNIT_CASE(is_created_only_on_blank_pages),
	KUNIT_CASE(is_not_created_in_place_of_the_ubi_area),
	KUNIT_CASE_PARAM(means_nothing_without_the_rule, rig_two_nor),
	KUNIT_CASE_PARAM(a_boot_that_writes_nothing_leaves_it_alone, rig_three_native),
	KUNIT_CASE(outlasts_a_change_of_page_size),
	KUNIT_CASE_PARAM(keeps_the_rule_on_every_part, rig_all_at45),
	KUNIT_CASE(keeps_the_rule_in_the_true_sectors_of_old_parts),
	KUNIT_CASE(old_parts_mistrust_the_counts_of_version_1),
	KUNIT_CASE(one_busy_page_costs_under_8_percent),
	KUNIT_CASE(plain_program_does_not_pass_for_a_refresh),
	KUNIT_CASE(quick_log_does_not_make_old_pages_young),
	KUNIT_CASE(keeps_the_rule_over_a_reboot_after_every_write),
	KUNIT_CASE(keeps_the_rule_on_a_board_that_only_loses_power),
	KUNIT_CASE(keeps_the_pages_that_share_its_sector),
	KUNIT_CASE(record_of_an_old_refresh_is_rewritten_in_its_turn),
	KUNIT_CASE(refresh_on_demand_does_not_outrun_its_own_sector),
	KUNIT_CASE(requests_that_become_larger_do_not_wait_long),
	KUNIT_CASE(keeps_the_partition_next_door),
	KUNIT_CASE(takes_the_oldest_partition_of_an_old_record),
	KUNIT_CASE(lifts_the_protection_of_sector_0a),
	KUNIT_CASE(gives_way_to_wp_until_it_is_released),
	KUNIT_CASE(old_part_gives_way_to_wp),
	KUNIT_CASE(keeps_the_rule_while_wp_stops_the_journal),
	KUNIT_CASE_PARAM(is_written_in_a_protected_sector, rig_three_native),
	KUNIT_CASE_PARAM(records_do_not_disturb_a_write, rig_three_at45),
	{ }
};

RIG_SUITE("journal", cases);
