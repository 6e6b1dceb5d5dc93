// SPDX-License-Identifier: GPL-2.0-only
/*
 * The files health, due_sectors, errors and wear_percent.
 *
 * lanes: x86 (debug)
 */

#include "dataflash_journal_rig.h"

static void starts_well(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	int at45 = rig_is_nor(rig) ? 0 : 0444;

	SAME(rig_mode(rig, "health"), 0444);
	SAME(rig_mode(rig, "errors"), 0644);
	SAME(rig_mode(rig, "wear_percent"), 0444);
	SAME(rig_mode(rig, "journal"), at45);
	SAME(rig_mode(rig, "due_sectors"), at45);
	SHOWS(rig, "health", "ok");
	SHOWS(rig, "errors", "0");
	SHOWS(rig, "wear_percent", "0");
	if (at45)
		SHOWS(rig, "journal", "0");
}

/* Sector 0a is locked down, and so is the only one that nothing can refresh. */
static void follows_the_age_without_a_journal(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	skip_if_slow(test);
	rig->config.mem_too = true;
	rig_start(test);
	fill_the_end(rig);
	rig_fill(rig, 0, 120 * 264);
	MUST(rig_store(rig, "locked_down_sectors", "0a permanently"));

	/* A request ages no other data if it replaces them, or if there are none. */
	erase_blocks(rig, 128, 8, 80);
	MUST(rig_write(rig, 256 * 264, 128 * 264, rig->data));
	MUST(rig_write(rig, 256 * 264, 128 * 264, rig->data + 1));
	SHOWS(rig, "health", "ok");

	erase_blocks(rig, 120, 8, 7496);
	SHOWS(rig, "health", "no-journal");
	erase_blocks(rig, 120, 8, 8);
	SHOWS(rig, "health", "due");
	SHOWS(rig, "due_sectors", "0a");

	while (sim_page_age(rig->chip, 0) <= 10000) {
		SHOWS(rig, "health", "due");
		erase_blocks(rig, 120, 8, 8);
	}
	SHOWS(rig, "health", "overdue");
	SHOWS(rig, "due_sectors", "0a");
	SAME(rig->chip->stats.decayed, 8);
	EXPECT(rig_holds(rig, 8 * 264, 112 * 264, rig->data + 8 * 264));
}

static void counts_failed_pages_but_no_refusals_or_bus_errors(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_protect(rig, "1"));
	SAME(rig_write(rig, rig_sector(rig), 1, rig->data), -EROFS);
	rig_inject(rig, SIM_BUS_ERROR, 6);
	SAME(rig_write(rig, 5000, 2000, rig->data), -ECOMM);
	SHOWS(rig, "health", "ok");

	rig->chip->faults.bad_page = 0;
	SAME(rig_erase(rig, 0, rig->mtd->erasesize), -EIO);
	SHOWS(rig, "errors", "1");
	SHOWS(rig, "health", "failing");
	rig_reboot(rig);
	SHOWS(rig, "errors", "0");
}

static void errors_outlast_a_cut_with_a_journal(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);

	rig->chip->faults.bad_page = 0;
	SAME(rig_erase(rig, 0, rig_page(rig)), -EIO);
	SAME(rig_write(rig, 0, rig_page(rig), rig->data), -EIO);
	cut_and_boot(rig);
	SHOWS(rig, "errors", "2");
	SHOWS(rig, "health", "failing");
}

static void errors_are_cleared_in_the_journal_too(struct kunit *test)
{
	static const char *const wrong[] = { "1", "-1", "none", "0 0" };
	struct rig *rig = start_with_journal(test->priv);
	u32 i;

	rig->chip->faults.bad_page = 0;
	SAME(rig_erase(rig, 0, rig_page(rig)), -EIO);
	for (i = 0; i < ARRAY_SIZE(wrong); i++)
		SAME(rig_store(rig, "errors", wrong[i]), -EINVAL);
	SHOWS(rig, "errors", "1");

	MUST(rig_store(rig, "errors", " 0\r\n"));
	SHOWS(rig, "health", "ok");
	cut_and_boot(rig);
	SHOWS(rig, "errors", "0");
}

static void dump_brings_no_faults_to_another_chip(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->param.layout = "ubi";
	rig_setting(rig, "bad_blocks", "1");
	start_with_journal(rig);
	MUST(rig_write(rig, SZ_16K, 512, rig->data));
	rig->chip->faults.hang = true;
	SAME(rig_erase(rig, 0, SZ_32K), -ETIMEDOUT);
	dataflash_sim_heal(rig->chip);
	rig_fill(rig, SZ_16K, SZ_16K);
	MUST(mtd_block_markbad(rig->mtd, SZ_16K));
	cut_and_boot(rig);
	SHOWS(rig, "health", "failing");
	SAME(mtd_block_isbad(rig->mtd, SZ_16K), 1);

	/* The same array, on a chip with another unique ID */
	cut_power(rig);
	rig->chip->cells.regs->otp[100]++;
	rig_open(rig);
	cut_and_boot(rig);
	SHOWS(rig, "health", "ok");
	SAME(mtd_block_isbad(rig->mtd, SZ_16K), 0);
	EXPECT(rig_blank(rig, SZ_16K, SZ_16K));
}

static void spoil_and_read(struct rig *rig, u32 page)
{
	struct kunit *test = rig->test;

	MUST(rig_write(rig, page * 512, 512, rig->data));
	memset(sim_page(rig->chip, page), 0x55, 16);
	SAME(rig_read(rig, page * 512, 1), -EBADMSG);
}

static void bad_page_counts_once_and_until_it_is_renewed(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->param.layout = "ubi";
	start_with_journal(rig);
	spoil_and_read(rig, 1);
	spoil_and_read(rig, 2);
	spoil_and_read(rig, 32);
	SAME(rig_read(rig, 0, SZ_32K), -EBADMSG);
	SHOWS(rig, "errors", "3");

	/* A refresh writes the same bad bytes back. */
	MUST(rig_store(rig, "refresh_sectors", "0"));
	SHOWS(rig, "errors", "3");
	cut_and_boot(rig);
	SHOWS(rig, "errors", "3");

	MUST(rig_write(rig, 512, 512, rig->data));
	MUST(rig_erase(rig, SZ_16K, SZ_16K));
	SHOWS(rig, "errors", "1");
	SHOWS(rig, "health", "failing");

	/* As a boot loader would. */
	cut_power(rig);
	memset(sim_page(rig->chip, 2), 0xff, 528);
	rig_open(rig);
	SHOWS(rig, "health", "ok");
}

static void says_when_a_journal_is_missing(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db041e");

	rig_build(rig);
	rig_fill(rig, 2047 * 264, 1);
	rig->param.layout = "ubi";
	rig_start(test);
	SHOWS(rig, "health", "no-journal");

	rig->param.layout = "page";
	rig_reboot(rig);
	SHOWS(rig, "health", "ok");
	rig_reboot(with_journal(rig));
	SHOWS(rig, "health", "no-journal");

	MUST(rig_erase(rig, 2047 * 264, 264));
	rig_reboot(rig);
	SHOWS(rig, "health", "ok");

	MUST(rig_store(rig, "protected_sectors", "7"));
	rig->chip->wp = true;
	rig_reboot(rig);
	SHOWS(rig, "health", "no-journal");
	rig->chip->wp = false;
	MUST(rig_write(rig, 0, 1, rig->data));
	SHOWS(rig, "health", "ok");
}

static void nor_needs_no_journal(struct kunit *test)
{
	struct rig *rig = with_journal(test->priv);

	rig->param.layout = "ubi";
	rig_start(test);
	SHOWS(rig, "health", "ok");
}

static void wear_is_that_of_the_most_worn_page(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 round;

	skip_if_slow(test);
	rig->config.mem_too = true;
	rig_start(test);

	/* Three blocks in turn are one cycle, not three. Each sweep may add another. */
	for (round = 0; round < 3 * 995; round++)
		erase_blocks(rig, 128 + round % 3 * 8, 8, 8);
	SHOWS(rig, "wear_percent", "0");
	erase_blocks(rig, 130, 1, 5);
	SHOWS(rig, "wear_percent", "1");
}

/* Each boot wears a whole sector evenly at first, and then one page of it. */
static void wear_is_not_lost_when_it_gathers_on_one_page(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 boot, page;

	skip_if_slow(test);
	start_with_journal(rig);
	for (boot = 0; boot < 10; boot++) {
		for (page = 128; page < 256; page += 8)
			erase_blocks(rig, page, 8, 8);
		erase_blocks(rig, 130, 1, 99);
		cut_and_boot(rig);
	}

	SHOWS(rig, "wear_percent", "1");
}

static void wear_outlasts_cuts_with_a_journal(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 boot;

	skip_if_slow(test);
	start_with_journal(rig);
	for (boot = 0; boot < 10; boot++) {
		erase_blocks(rig, 130, 1, 100);
		cut_and_boot(rig);
	}
	SHOWS(rig, "wear_percent", "1");
}

/* After 40 of its 100,000 cycles, a page has 2,499 times as long left. The clock is virtual. */
static void hours_left_follow_the_rate_since_probe(struct kunit *test)
{
	time64_t start = ktime_get_boottime_seconds();
	struct rig *rig = start_with_journal(test->priv);
	u32 round, expected, hours = 0;

	for (round = 0; round < 40; round++) {
		if (round == 15)
			SHOWS(rig, "hours_left", "");
		erase_blocks(rig, 300, 1, 1);
		msleep(2000);
	}

	expected = (u32)(ktime_get_boottime_seconds() - start) * 2499 / 3600;
	MUST(kstrtou32(rig_show(rig, "hours_left"), 10, &hours));
	EXPECT(hours + 2 >= expected && hours <= expected);
}

/* The AT45DB081D and 081E differ in their limits, 10,000 and 50,000, but not in geometry. */
static void journal_carries_on_under_a_higher_limit(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db081d");
	u32 before;

	skip_if_slow(test);
	start_with_journal(rig);
	rig->chip->rewrite_limit = 50000;
	rig_fill(rig, 256 * 264, 256 * 264);

	/* Stop in the middle of a sweep, whose start is recorded as a share of the limit. */
	while (rig->chip->stamp[300] == 0)
		erase_blocks(rig, 504, 8, 8);
	cut_power(rig);
	before = sim_page_age(rig->chip, 500);
	KUNIT_ASSERT_GT(test, before, 5000);

	rig->chip->model = rig_part(test, "at45db081e")->param.model;
	rig_open(rig);
	SHOWS(rig, "journal", "1");
	erase_blocks(rig, 504, 8, 51000 - before);
	KUNIT_EXPECT_GT(test, rig->chip->stats.oldest, 30000);
	SAME(rig->chip->stats.decayed, 0);
	EXPECT(rig_holds(rig, 256 * 264, 248 * 264, rig->data));
	SHOWS(rig, "health", "ok");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(starts_well, rig_all_parts),
	KUNIT_CASE(follows_the_age_without_a_journal),
	KUNIT_CASE_PARAM(counts_failed_pages_but_no_refusals_or_bus_errors, rig_five),
	KUNIT_CASE_PARAM(errors_outlast_a_cut_with_a_journal, rig_three_native),
	KUNIT_CASE(errors_are_cleared_in_the_journal_too),
	KUNIT_CASE(dump_brings_no_faults_to_another_chip),
	KUNIT_CASE(bad_page_counts_once_and_until_it_is_renewed),
	KUNIT_CASE(says_when_a_journal_is_missing),
	KUNIT_CASE_PARAM(nor_needs_no_journal, rig_two_nor),
	KUNIT_CASE(wear_is_that_of_the_most_worn_page),
	KUNIT_CASE(wear_is_not_lost_when_it_gathers_on_one_page),
	KUNIT_CASE(wear_outlasts_cuts_with_a_journal),
	KUNIT_CASE(hours_left_follow_the_rate_since_probe),
	KUNIT_CASE(journal_carries_on_under_a_higher_limit),
	{ }
};

RIG_SUITE("health", cases);
