// SPDX-License-Identifier: GPL-2.0-only
/*
 * The journal belongs to the chip: it is used without the setting, and only while its pages
 * are its own.
 *
 * lanes: x86 debug
 */

#include <linux/jffs2.h>

#include "dataflash_journal_rig.h"

static const u16 jffs2_start[] = { JFFS2_MAGIC_BITMASK, JFFS2_NODETYPE_INODE };

static void boot_with(struct rig *rig, const char *setting)
{
	rig_setting(rig, "journal", setting);
	cut_and_boot(rig);
}

static u32 chip_bytes(const struct rig *rig)
{
	return rig->param.model->pages * rig_page(rig);
}

static void is_used_unless_the_setting_is_0(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 size, before;

	KUNIT_EXPECT_STREQ(test, rig_get_setting(rig, "journal"), "auto");
	rig_start(test);
	SHOWS(rig, "journal", "0");
	SAME(commands(rig), 0);

	boot_with(rig, "y");
	KUNIT_EXPECT_STREQ(test, rig_get_setting(rig, "journal"), "Y");
	size = rig->mtd->size;

	boot_with(rig, " Auto\r\n");
	KUNIT_EXPECT_STREQ(test, rig_get_setting(rig, "journal"), "auto");
	SHOWS(rig, "journal", "1");
	SAME(rig->mtd->size, size);
	before = newest_record(rig);
	MUST(rig_write(rig, 0, rig_page(rig), rig->data));
	KUNIT_EXPECT_NE(test, newest_record(rig), before);

	boot_with(rig, "0");
	KUNIT_EXPECT_STREQ(test, rig_get_setting(rig, "journal"), "N");
	SHOWS(rig, "journal", "0");
	SAME(rig->mtd->size, chip_bytes(rig));
}

/* An AT45DB021E whose journal of 32 pages has been round, and holds copies. */
static struct rig *with_full_ring(struct kunit *test, const char *layout)
{
	struct rig *rig = rig_part(test, "at45db021e");

	rig->param.layout = layout;
	start_with_journal(rig);
	rig_fill(rig, 0, 128 * rig_page(rig));
	MUST(rig_store(rig, "refresh_sectors", "0"));
	return rig;
}

static void expect_full_size(struct rig *rig)
{
	static const char *const settings[] = { "1", "auto" };
	struct kunit *test = rig->test;
	u32 i, before = rig_checksum(rig);

	for (i = 0; i < ARRAY_SIZE(settings); i++) {
		boot_with(rig, settings[i]);
		SAME(rig->mtd->size, chip_bytes(rig));
		SHOWS(rig, "journal", "0");
		SHOWS(rig, "health", "no-journal");
	}
	SAME(rig_checksum(rig), before);
}

/* The page after the newest record is left out, since a cut can leave anything there. */
static void raw_data_among_its_records_are_not_cut_off(struct kunit *test)
{
	struct rig *rig = with_full_ring(test, "page");
	u32 page, next = 992 + (newest_record(rig) + 1) % 32;

	for (page = 992; page < 1024; page += rig->stride) {
		if (page == next || page == newest_record(rig))
			continue;

		rig_peek(rig, page * 264, 264, rig->back);
		memcpy(sim_page(rig->chip, page), "bootcmd=run boot", 16);
		expect_full_size(rig);
		memcpy(sim_page(rig->chip, page), rig->back, 264);
	}

	boot_with(rig, "auto");
	SHOWS(rig, "health", "ok");
}

static void block_of_a_file_system_is_not_cut_off(struct kunit *test)
{
	struct rig *rig = with_full_ring(test, "block");
	u32 page;

	for (page = 992; page < 1024; page += 8) {
		rig_peek(rig, page * 264, 8 * 264, rig->back);
		memset(sim_page(rig->chip, page), 0xff, 8 * 264);
		memcpy(sim_page(rig->chip, page), page % 16 ? (void *)jffs2_start : "UBI#", 4);
		memset(sim_page(rig->chip, page) + 4, 0, 12);
		expect_full_size(rig);
		memcpy(sim_page(rig->chip, page), rig->back, 8 * 264);
	}
}

/* An erase block of 64 pages holds the journal's 32, and 32 that are not used. */
static void data_in_its_erase_block_are_not_cut_off(struct kunit *test)
{
	struct rig *rig = with_full_ring(test, "ubi");

	rig_fill(rig, 961 * 256, 256);
	expect_full_size(rig);
}

/* JFFS2 has blocks of 32 pages here, and the journal has only the last 16. */
static void jffs2_block_that_it_cuts_short_is_not_cut_off(struct kunit *test)
{
	struct rig *rig = start_with_journal(rig_part(test, "at45db011d"));

	memcpy(sim_page(rig->chip, 480), jffs2_start, sizeof(jffs2_start));
	expect_full_size(rig);

	/* In a partition that starts at page 16, that page lies in a whole block. */
	cut_power(rig);
	memcpy(sim_page(rig->chip, 464), jffs2_start, sizeof(jffs2_start));
	two_partitions(rig, 16, true, true);
	rig->spi->dev.platform_data = (void *)rig->info.platform_data;
	use_partition(rig, "b");
	SHOWS(rig, "journal", "1");
}

/* Whatever a page holds, also the inverse of a node, its copy shows no magic. */
static void copies_look_like_no_file_system(struct kunit *test)
{
	struct rig *rig = start_with_journal(rig_part(test, "at45db021e"));
	u32 page, i, copies = 0;
	u16 *words;

	for (page = 0; page < 8; page++) {
		words = (u16 *)sim_page(rig->chip, page);
		for (i = 0; i < 132; i += 2)
			words[i] = (page % 2 ? JFFS2_MAGIC_BITMASK : KSAMTIB_CIGAM_2SFFJ) ^
				   (page < 2 ? 0 : ~(i / 2));
	}
	memcpy(sim_page(rig->chip, 7), "UBI#", 4);
	rig_peek(rig, 0, 8 * 264, rig->back);
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	EXPECT(rig_holds(rig, 0, 8 * 264, rig->back));

	for (page = 992; page < 1024; page++) {
		words = (u16 *)sim_page(rig->chip, page);
		copies += !memcmp(words, "DFJC", 4);
		EXPECT(!memcmp(words, "DFJ", 3) || rig_blank(rig, page * 264, 264));
		for (i = 0; i < 132; i += 2)
			EXPECT(words[i] != JFFS2_MAGIC_BITMASK && words[i] != KSAMTIB_CIGAM_2SFFJ);
	}
	SAME(copies, 8);
}

/* Sector 1 is nearly as old as the limit, and no record says so. */
static void expect_sweep_in_time(struct rig *rig)
{
	struct kunit *test = rig->test;

	rig->chip->ops[1] += rig->param.model->rewrite - 1500;
	boot_with(rig, "1");
	cut_and_boot(rig);
	SHOWS(rig, "health", "ok");
	erase_blocks(rig, 248, 8, 2000);
	SAME(rig->chip->stats.decayed, 0);
	SHOWS(rig, "health", "ok");
}

static void pages_count_as_old_when_records_were_erased(struct kunit *test)
{
	struct rig *rig = with_full_ring(test, "page");
	u32 before;

	cut_power(rig);
	memset(sim_page(rig->chip, rounddown(newest_record(rig), 8)), 0xff, 8 * 264);
	expect_sweep_in_time(rig);

	/* The gap has been filled, so the next probe trusts the counts. */
	before = commands(rig);
	cut_and_boot(rig);
	SAME(commands(rig), before);
}

static void pages_count_as_old_when_it_is_created_beside_a_file_system(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db021e");

	rig_start(test);
	MUST(rig_write(rig, 9 * 264, sizeof(jffs2_start), (const u8 *)jffs2_start));
	expect_sweep_in_time(rig);
}

/* Each of its pages has some ten stuck bits, so no record can say how often they have failed. */
static void worn_journal_is_failing_and_still_there(struct kunit *test)
{
	struct rig *rig = with_full_ring(test, "page");
	u32 page, boot, size = rig->mtd->size;

	for (page = 992; page < 1024; page++)
		rig->chip->wear[page].cycles = 160000;

	for (boot = 0; boot < 8; boot++) {
		MUST(rig_write(rig, 200 * 264, 264, rig->data));
		SHOWS(rig, "health", "failing");

		/* At last the one good record is lost too. */
		if (boot == 6)
			sim_page(rig->chip, newest_record(rig))[20] ^= 1;
		boot_with(rig, boot % 2 ? "1" : "auto");
		SHOWS(rig, "health", "failing");
		SAME(rig->mtd->size, size);
	}
}

static void added_journal_is_kept_until_the_next_probe(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	rig_start(test);
	MUST(rig_store(rig, "add_journal", "1"));
	SHOWS(rig, "journal_state", "added");
	SHOWS(rig, "health", "no-journal");
	SAME(rig_erase(rig, 0, 512 * 264), -EROFS);
	SAME(rig_write(rig, 496 * 264, 1, rig->data), -EROFS);
	MUST(rig_write(rig, 495 * 264, 264, rig->data));

	rig_reboot(rig);
	SHOWS(rig, "journal_state", "own");
	SHOWS(rig, "health", "ok");

	/* Its ages are a guess, for which the boot code is not rewritten. */
	erase_blocks(rig, 120, 8, 800);
	SAME(rig->chip->stamp[0], 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(is_used_unless_the_setting_is_0, rig_three_at45),
	KUNIT_CASE(raw_data_among_its_records_are_not_cut_off),
	KUNIT_CASE(block_of_a_file_system_is_not_cut_off),
	KUNIT_CASE(data_in_its_erase_block_are_not_cut_off),
	KUNIT_CASE(jffs2_block_that_it_cuts_short_is_not_cut_off),
	KUNIT_CASE(copies_look_like_no_file_system),
	KUNIT_CASE(pages_count_as_old_when_records_were_erased),
	KUNIT_CASE(pages_count_as_old_when_it_is_created_beside_a_file_system),
	KUNIT_CASE(worn_journal_is_failing_and_still_there),
	KUNIT_CASE(added_journal_is_kept_until_the_next_probe),
	{ }
};

RIG_SUITE("owner", cases);
