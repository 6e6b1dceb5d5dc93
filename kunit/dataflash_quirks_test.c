// SPDX-License-Identifier: GPL-2.0-only
/*
 * Parts that tell less of themselves than the others: the AT25PE, which has an E
 * part's ID but not all its commands, and the parts that have no ID.
 *
 * lanes: x86
 */

#include "dataflash_journal_rig.h"

/* The board names it as it would for mtd_dataflash. An ignored command reads as @floating. */
static struct rig *start_at25pe(struct kunit *test, u8 floating)
{
	struct rig *rig = test->priv;

	strscpy(rig->info.modalias, "at45", sizeof(rig->info.modalias));
	rig_build(rig);
	rig->chip->floating = floating;
	return rig_start(test);
}

static void writes_and_reads_beside_an_erase(struct rig *rig)
{
	struct kunit *test = rig->test;
	u32 sector = rig_sector(rig);
	struct rig_job job;

	MUST(rig_write(rig, 7, 3000, rig->data));
	MUST(rig_write(rig, 2 * sector - 3000, 3000, rig->data));

	rig_erase_behind(rig, &job, sector, sector);
	SAME(rig_read(rig, 7, 3000), 0);
	SAME(memcmp(rig->back, rig->data, 3000), 0);
	SAME(rig_join(&job), 0);
	EXPECT(rig_blank(rig, sector, sector));

	MUST(rig_protect(rig, "1"));
	SAME(rig_write(rig, sector, 1, rig->data), -EROFS);
	SAME(rig_write(rig, 2 * sector, 1, rig->data), 0);
}

static void at25pe_is_known_by_a_lockdown_register_of_ones(struct kunit *test)
{
	struct rig *rig = start_at25pe(test, 0xff);
	size_t retlen;

	writes_and_reads_beside_an_erase(rig);
	SAME(rig->chip->stats.opcodes[0x35], 1);
	SAME(rig->chip->stats.opcodes[0xb0], 0);
	SAME(rig_mode(rig, "locked_down_sectors"), 0);
	SAME(rig_mode(rig, "lockdown_frozen"), 0);
	SAME(mtd_write_user_prot_reg(rig->mtd, 0, 1, &retlen, "a"), -EOPNOTSUPP);
	MUST(mtd_read_user_prot_reg(rig->mtd, 0, 64, &retlen, rig->back));
	SAME(memcmp(rig->back, rig->chip->cells.regs->otp, 64), 0);

	/* It is no refusal, whatever the chip lacks. */
	rig->chip->faults.ignored_opcode = 0x81;
	SAME(rig_erase(rig, 0, rig_page(rig)), -EIO);
}

static void at25pe_that_passes_for_an_e_part_works_too(struct kunit *test)
{
	struct rig *rig = start_at25pe(test, 0x00);
	size_t retlen;

	writes_and_reads_beside_an_erase(rig);
	SAME(rig_store(rig, "locked_down_sectors", "1 permanently"), -EPERM);
	SAME(mtd_write_user_prot_reg(rig->mtd, 0, 1, &retlen, "a"), -EROFS);
}

static void chip_that_is_all_locked_down_is_no_at25pe(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db021e");

	MUST(rig_bind(rig));
	MUST(rig_store(rig, "locked_down_sectors", "0-7 permanently"));
	rig_reboot(rig);
	SHOWS(rig, "locked_down_sectors", "0a 0b 1 2 3 4 5 6 7");
	SAME(rig_write(rig, 0, 1, rig->data), -EROFS);
}

/* As a boot loader does that finds a page changed. */
static void fail_a_compare(struct rig *rig)
{
	struct kunit *test = rig->test;

	RIG_SEND(rig, 0x53, 0, 0, 0);
	usleep_range(1000, 1100);
	RIG_SEND(rig, 0x84, 0, 0, 0, ~*sim_page(rig->chip, 0));
	RIG_SEND(rig, 0x60, 0, 0, 0);
	usleep_range(1000, 1100);
	rig_send(rig, "\xd7", 1, rig->back, 1);
	KUNIT_ASSERT_EQ(test, rig->back[0], 0xff);
}

static void at45db642_works_after_a_failed_compare(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db642");
	u32 i;

	rig_build(rig);
	rig_fill(rig, 0, 2000);
	for (i = 0; i < 2; i++) {
		rig->chip->floating = i ? 0xff : 0x00;
		rig_unbind(rig);
		fail_a_compare(rig);
		rig_open(rig);
		SHOWS(rig, "partname", "at45db642");
	}

	fail_a_compare(rig);
	SAME(rig_write(rig, 2000, 2000, rig->data + 2000), 0);

	MUST(rig_suspend(rig));
	fail_a_compare(rig);
	SAME(rig_resume(rig), 0);
	MUST(rig_read(rig, 0, 4000));
	SAME(memcmp(rig->back, rig->data, 4000), 0);
}

static void vanished_at45db642_is_no_failed_compare(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db642");

	rig_start(test);
	rig->chip->faults.vanished = true;
	SAME(rig_read(rig, 0, 1), -ENODEV);
	SAME(rig_erase(rig, 0, 1056), -ENODEV);
	dataflash_sim_heal(rig->chip);
	SAME(rig_erase(rig, 0, 1056), 0);
}

static void wp_guards_the_first_256_pages(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);
	u32 before, page = rig_page(rig);
	size_t retlen;

	rig_fill(rig, 248 * page, 16 * page);
	before = rig_checksum(rig);
	rig->chip->wp = true;
	SAME(mtd_write(rig->mtd, 255 * page, 2 * page, &retlen, rig->data), -EROFS);
	SAME(retlen, 0);
	SAME(rig_write(rig, 0, 1, "x"), -EROFS);
	SAME(rig_erase(rig, 248 * page, 16 * page), -EROFS);
	SAME(rig_checksum(rig), before);
	SHOWS(rig, "errors", "0");
	SAME(rig_erase(rig, 256 * page, page), 0);

	/* These would leave the same bytes if they were carried out. */
	SAME(rig_erase(rig, 0, 8 * page), -EROFS);
	SAME(rig_store(rig, "refresh_sectors", "0"), -EROFS);

	rig->chip->wp = false;
	SAME(rig_write(rig, 255 * page, 2 * page, rig->data), 0);
}

/* The driver never sees such a chip busy, just as if it had ignored the command. */
static void quick_operation_is_not_taken_for_wp(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	rig->chip->percent = 0;
	MUST(rig_write(rig, 5, 20000, rig->data));
	EXPECT(rig_holds(rig, 5, 20000, rig->data));
	MUST(rig_erase(rig, 0, 8 * rig_page(rig)));

	rig->chip->wp = true;
	SAME(rig_write(rig, 0, 1, "x"), -EROFS);
}

static void refresh_that_wp_refuses_leaves_its_pages_readable(struct kunit *test)
{
	struct rig *rig = start_with_journal(rig_part(test, "at45db642"));

	MUST(rig_write(rig, 0, 8 * 1056, rig->data));
	rig->chip->wp = true;
	SAME(rig_store(rig, "refresh_sectors", "0"), -EROFS);
	SAME(rig_read(rig, 0, 8 * 1056), 0);

	cut_and_boot(rig);
	MUST(rig_read(rig, 0, 8 * 1056));
	SAME(memcmp(rig->back, rig->data, 8 * 1056), 0);
	SAME(rig_write(rig, 256 * 1056, 1, rig->data), 0);
	SHOWS(rig, "health", "ok");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(at25pe_is_known_by_a_lockdown_register_of_ones, rig_at25pe),
	KUNIT_CASE_PARAM(at25pe_that_passes_for_an_e_part_works_too, rig_at25pe),
	KUNIT_CASE(chip_that_is_all_locked_down_is_no_at25pe),
	KUNIT_CASE(at45db642_works_after_a_failed_compare),
	KUNIT_CASE(vanished_at45db642_is_no_failed_compare),
	KUNIT_CASE_PARAM(wp_guards_the_first_256_pages, rig_without_id),
	KUNIT_CASE_PARAM(quick_operation_is_not_taken_for_wp, rig_without_id),
	KUNIT_CASE(refresh_that_wp_refuses_leaves_its_pages_readable),
	{ }
};

RIG_SUITE("quirks", cases);
