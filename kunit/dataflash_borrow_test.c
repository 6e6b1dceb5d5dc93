// SPDX-License-Identifier: GPL-2.0-only
/*
 * The journals that a chip gets with no setting: a borrowed one, which no user of the MTD may
 * notice, and one of its own in a blank byte or ubi area.
 *
 * lanes: x86 (debug)
 */

#include <linux/jffs2.h>

#include "dataflash_journal_rig.h"

/* The AT45DB011D of most cases. Its journal has the last 16 pages. */
#define PAGE		264
#define END		(496 * PAGE)
#define CHIP		(512 * PAGE)

/* Sixteen pages of data, as an earlier boot has left them. */
static struct rig *with_old_data(struct rig *rig)
{
	rig->config.mem_too = true;
	rig_open(rig);
	rig_fill(rig, 0, 16 * rig_page(rig));
	return rig;
}

static void save(struct rig *rig)
{
	struct kunit *test = rig->test;

	MUST(rig_write(rig, 20 * rig_page(rig), 16, rig->data + rig_random(rig, SZ_64K)));
}

static struct rig *borrowing(struct rig *rig)
{
	struct kunit *test = rig->test;

	save(with_old_data(rig));
	KUNIT_ASSERT_STREQ(test, rig_show(rig, "journal_state"), "borrowed");
	return rig;
}

static bool end_reads_blank(struct rig *rig)
{
	u32 start = journal_start(rig) * rig_page(rig);
	u32 len = min_t(u32, rig->param.model->pages / 32 * rig_page(rig), RIG_BUF_SIZE - 1);

	/* The read starts in the page before. */
	return !rig_read(rig, start - 1, len + 1) && !memchr_inv(rig->back, 0xff, len + 1);
}

static void takes_nothing(struct kunit *test)
{
	struct rig *rig = borrowing(test->priv);
	u32 page = rig_page(rig), size = rig->param.model->pages * page;
	u32 start = journal_start(rig) * page;

	MUST(rig_store(rig, "refresh_sectors", "0a"));
	cut_and_boot(rig);
	SHOWS(rig, "journal", "1");
	SHOWS(rig, "health", "ok");
	SAME(rig->mtd->size, size);
	EXPECT(end_reads_blank(rig) && !rig_blank(rig, start, size - start));

	MUST(rig_write(rig, size - 1, 1, "x"));
	SHOWS(rig, "journal_state", "none");
	EXPECT(rig_blank(rig, start, size - start - 1) && rig_holds(rig, size - 1, 1, "x"));
	save(rig);
	SHOWS(rig, "health", "no-journal");

	/* Once the end is blank again, so is the journal back. */
	MUST(rig_erase(rig, size - page, page));
	save(rig);
	SHOWS(rig, "journal", "1");
	SHOWS(rig, "health", "ok");
}

/* The image fills two sectors and a half. Every second one is written after an erase. */
static void an_image_on_a_blank_chip_leaves_no_trace(struct kunit *test)
{
	static const u32 pieces[] = { 320 * PAGE, 10240, 4096, 512, PAGE, 200 };
	struct rig *rig = rig_part(test, "at45db011d");
	u32 i, at, piece;

	rig->config.mem_too = true;
	for (i = 0; i < 2 * ARRAY_SIZE(pieces); i += rig->stride) {
		rig_open(rig);
		for (at = 0; i % 2 && at < CHIP; at += PAGE)
			MUST(rig_erase(rig, at, PAGE));
		for (at = 0; at < 320 * PAGE; at += piece) {
			piece = min(pieces[i / 2], 320 * PAGE - at);
			MUST(rig_write(rig, at, piece, rig->data + at));
		}
		SHOWS(rig, "health", "ok");

		rig_reboot(rig);
		MUST(rig_read(rig, 0, CHIP));
		KUNIT_EXPECT_TRUE_MSG(test, rig_blank(rig, 320 * PAGE, 192 * PAGE), "round %u", i);
		rig_demolish(rig);
	}
}

static void going_back_in_a_sector_ends_the_image(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_write(rig, 0, 1000, rig->data));
	save(rig);
	SHOWS(rig, "journal", "0");
	save(rig);
	SHOWS(rig, "journal", "1");
}

/* It ages nothing but blank pages, and one look at those is enough. */
static void page_alone_in_its_sector_needs_none(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 before;

	save(rig);
	save(rig);
	before = rig->chip->stats.messages;
	save(rig);
	KUNIT_EXPECT_LT(test, rig->chip->stats.messages - before, 20);
	SHOWS(rig, "journal", "0");
	SHOWS(rig, "health", "ok");
}

static void is_not_borrowed_from_a_file_system(struct kunit *test)
{
	static const u16 node[] = { JFFS2_MAGIC_BITMASK, JFFS2_NODETYPE_INODE, 0, 0 };
	struct rig *rig = with_old_data(rig_part(test, "at45db011d"));
	u32 i;

	for (i = 0; i < 2; i++) {
		rig_fill(rig, 200 * PAGE, 20 * PAGE);
		memcpy(sim_page(rig->chip, 200), i ? (void *)node : "UBI#\1\0\0", 8);
		rig_reboot(rig);
		save(rig);
		SHOWS(rig, "health", "no-journal");
		EXPECT(rig_blank(rig, END, CHIP - END));
	}

	/* Other data follow it, so the end is not its. */
	rig_fill(rig, 300 * PAGE, 100 * PAGE);
	rig_reboot(rig);
	save(rig);
	SHOWS(rig, "journal", "1");
}

static void keeps_the_rule_through_reboots_and_cuts(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 boot;

	skip_if_slow(test);
	with_old_data(rig);
	MUST(rig_store(rig, "protected_sectors", "0a"));
	for (boot = 0; rig->chip->ops[0] < 21000; boot++) {
		MUST(rig_store(rig, "protection_enabled", "1"));
		erase_blocks(rig, 120, 8, boot % 4 * 64);
		rig_inject(rig, SIM_CUT, 1 + rig_random(rig, 200));
		while (!rig_erase(rig, 120 * PAGE, 8 * PAGE))
			;
		cut_and_boot(rig);
		KUNIT_ASSERT_TRUE_MSG(test, rig_holds(rig, 0, 16 * PAGE, rig->data) &&
				      end_reads_blank(rig), "boot %u", boot);
	}

	kunit_info(test, "the oldest page reached %u in %u boots\n", rig->chip->stats.oldest, boot);
	SAME(rig->chip->stats.decayed, 0);
	SHOWS(rig, "health", "ok");
}

static bool cut_comes(struct rig *rig, u32 offset, u32 message)
{
	bool cut;

	rig_inject(rig, SIM_CUT, message);
	rig_write(rig, offset, PAGE, rig->data);
	cut = !rig->chip->faults.countdown;
	cut_power(rig);
	return cut;
}

/* The next probe is cut too. Afterwards each page of the end must take data that last. */
static void survives_a_cut(struct rig *rig, u32 message, u32 blank)
{
	struct kunit *test = rig->test;

	rig_inject(rig, SIM_CUT, 1 + rig_random(rig, 200));
	rig_bind(rig);
	cut_and_boot(rig);
	MUST(rig_read(rig, END, blank));
	KUNIT_ASSERT_NULL_MSG(test, memchr_inv(rig->back, 0xff, blank), "message %u", message);

	MUST(rig_write(rig, END, 7 * PAGE, rig->data));
	MUST(rig_write(rig, END + 7 * PAGE, 7 * PAGE, rig->data + 7 * PAGE));
	rig_reboot(rig);
	KUNIT_ASSERT_TRUE_MSG(test, rig_holds(rig, END, 14 * PAGE, rig->data) &&
			      rig_holds(rig, 0, 16 * PAGE, rig->data), "message %u", message);
}

/* In the block layout, a page that reads FF would usually be taken for erased. */
static void cut_at_every_message_of_borrowing(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 n;

	rig->param.layout = "block";
	for (n = 1; cut_comes(with_old_data(rig), 20 * PAGE, n); n += rig->stride) {
		survives_a_cut(rig, n, 16 * PAGE);
		MUST(rig_erase(rig, END, 16 * PAGE));
		rig_unbind(rig);
	}
}

/* In every second round the journal has been round, and holds copies. */
static void cut_at_every_message_of_giving_back(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	bool cut = true;
	u32 n;

	rig->param.layout = "block";
	for (n = 1; cut || n % 2; n += rig->stride) {
		borrowing(rig);
		if (n % 2) {
			MUST(rig_store(rig, "refresh_sectors", "0a"));
			save(rig);
			rig_reboot(rig);
			save(rig);
		}

		cut = cut_comes(rig, CHIP - PAGE, n);
		survives_a_cut(rig, n, 15 * PAGE);
		MUST(rig_erase(rig, END, 16 * PAGE));
		rig_unbind(rig);
	}
}

/* Another driver sees the journal's bytes, and changes some of them. */
static void store_unseen(struct rig *rig, u8 *model)
{
	u32 page = 496 + rig_random(rig, 16), at = rig_random(rig, PAGE);

	cut_power(rig);
	rig_fill(rig, page * PAGE + (rig_random(rig, 2) ? at : 0), PAGE - at);
	rig_peek(rig, page * PAGE, PAGE, model + page * PAGE);
	rig_open(rig);
}

/* A write or erase, mostly of the first pages. If it is cut, its own pages may hold anything. */
static void random_request(struct rig *rig, u8 *model)
{
	u32 page = rig_random(rig, 12) ? rig_random(rig, 40) : 490 + rig_random(rig, 22);
	u32 at = page * PAGE, len = min(1 + rig_random(rig, 10), 512 - page) * PAGE;
	const u8 *data = rig->data + rig_random(rig, SZ_64K);
	struct kunit *test = rig->test;
	int ret;

	/* The end must often become blank again. */
	if (page >= 490 && rig_random(rig, 3)) {
		at = END;
		len = CHIP - END;
	}

	if (at == END || !rig_random(rig, 3)) {
		ret = rig_erase(rig, at, len);
		memset(model + at, 0xff, len);
	} else {
		ret = rig_write(rig, at + 5, len - 9, data);
		memcpy(model + at + 5, data, len - 9);
	}
	if (!ret)
		return;

	cut_and_boot(rig);
	MUST(rig_read(rig, at, len));
	memcpy(model + at, rig->back, len);
}

static void reads_as_a_model_does(struct kunit *test)
{
	struct rig *rig = with_old_data(rig_part(test, "at45db011d"));
	u8 *model = kunit_kmalloc(test, CHIP, GFP_KERNEL);
	u32 round, choice, borrowed = 0, ended = 0;
	bool had;

	KUNIT_ASSERT_NOT_NULL(test, model);
	rig_peek(rig, 0, CHIP, model);
	for (round = 0; round < 1200 / rig->stride; round++) {
		had = !strcmp(rig_show(rig, "journal"), "1");
		choice = rig_random(rig, 40);
		rig->chip->faults.countdown = 0;
		if (choice % 3 == 1)
			rig_inject(rig, SIM_CUT, 1 + rig_random(rig, 150));

		if (choice == 0)
			store_unseen(rig, model);
		else if (choice == 3)
			rig_reboot(rig);
		else if (choice > 33 && had)
			rig_store(rig, "refresh_sectors", "0a");
		else
			random_request(rig, model);

		rig->chip->faults.countdown = 0;
		if (rig->chip->cut)
			cut_and_boot(rig);
		borrowed += had;
		ended += had && !strcmp(rig_show(rig, "journal"), "0");

		MUST(rig_read(rig, 480 * PAGE, 32 * PAGE));
		KUNIT_ASSERT_TRUE_MSG(test, !memcmp(rig->back, model + 480 * PAGE, 32 * PAGE) &&
				      rig_holds(rig, 0, 64 * PAGE, model), "round %u", round);
	}

	kunit_info(test, "borrowed in %u rounds, and ended %u times\n", borrowed, ended);
	EXPECT(borrowed > round / 4 && ended > round / 50);
}

/* As in a file that holds a dump of the chip. */
static void its_pages_in_another_place_are_data(struct kunit *test)
{
	struct rig *rig = borrowing(rig_part(test, "at45db011d"));
	u32 before;

	cut_power(rig);
	memmove(sim_page(rig->chip, 497), sim_page(rig->chip, 496), 8 * PAGE);
	memset(sim_page(rig->chip, 496), 0xff, PAGE);
	before = rig_checksum(rig);

	rig_open(rig);
	SHOWS(rig, "journal", "0");
	EXPECT(!end_reads_blank(rig));
	SAME(rig_checksum(rig), before);
}

/* Their first page starts as one does that a power cut has torn. */
static void data_behind_the_newest_record_are_kept(struct kunit *test)
{
	struct rig *rig = borrowing(rig_part(test, "at45db011d"));
	u32 page = newest_record(rig) + 1;

	cut_power(rig);
	rig_fill(rig, page * PAGE, 2 * PAGE);
	memset(sim_page(rig->chip, page), 0xff, 4);

	rig_open(rig);
	MUST(rig_read(rig, page * PAGE + 4, 2 * PAGE - 4));
	SAME(memcmp(rig->back, rig->data + 4, 2 * PAGE - 4), 0);
}

/* WP keeps the borrowed journal through a probe, and it is given back at the next request. */
static void it_holds_no_bad_blocks(struct kunit *test)
{
	struct rig *rig = borrowing(rig_part(test, "at45db011d"));

	MUST(rig_protect(rig, "3"));
	rig->chip->wp = true;
	rig->param.layout = "ubi";
	rig_setting(rig, "bad_blocks", "1");
	rig_reboot(rig);
	SHOWS(rig, "journal_state", "borrowed");
	rig->chip->wp = false;
	SAME(mtd_block_markbad(rig->mtd, 0), -EOPNOTSUPP);
}

static void settings_keep_it_or_give_it_back(struct kunit *test)
{
	struct rig *rig = borrowing(rig_part(test, "at45db011d"));
	u32 age = 0;

	rig_setting(rig, "journal", "0");
	rig_reboot(rig);
	save(rig);
	EXPECT(rig_blank(rig, END, CHIP - END));

	rig_setting(rig, "journal", "auto");
	rig_reboot(rig);
	erase_blocks(rig, 120, 8, 1000);
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	rig_reboot(with_journal(rig));
	rig_setting(rig, "journal", "auto");
	cut_and_boot(rig);
	SHOWS(rig, "journal_state", "own");
	SAME(rig->mtd->size, END);
	EXPECT(sscanf(rig_show(rig, "sector_ages"), "%*u %u", &age) == 1);
	EXPECT(age >= 1000 && age < 2000);
}

static void is_given_back_before_the_page_size_changes(struct kunit *test)
{
	struct rig *rig = borrowing(test->priv);

	rig_close(rig);
	MUST(rig_store(rig, "page_size", "512"));
	rig_open(rig);
	EXPECT(rig_blank(rig, 3968 * 512, 128 * 512));
}

/* The journal has the last two sectors here. */
static void is_given_back_before_a_lockdown(struct kunit *test)
{
	struct rig *rig = borrowing(rig_part(test, "at45db321e"));

	MUST(rig_store(rig, "locked_down_sectors", "61 permanently"));
	EXPECT(!rig_blank(rig, 7936 * 528, 256 * 528));

	MUST(rig_store(rig, "locked_down_sectors", "62 permanently"));
	EXPECT(rig_blank(rig, 7936 * 528, 256 * 528));
	save(rig);
	EXPECT(rig_blank(rig, 7936 * 528, 256 * 528));
}

/* The journal has the last two sectors here, and WP guards only the last. */
static void write_is_refused_while_wp_keeps_it(struct kunit *test)
{
	struct rig *rig = borrowing(rig_part(test, "at45db321e"));

	MUST(rig_protect(rig, "63"));
	rig->chip->wp = true;
	SAME(rig_write(rig, 7936 * 528, 528, rig->data), -EROFS);
	EXPECT(end_reads_blank(rig));
	save(rig);

	rig->chip->wp = false;
	MUST(rig_write(rig, 7936 * 528, 528, rig->data));
	EXPECT(rig_blank(rig, 7937 * 528, 255 * 528));
}

static int write_ubi_header(struct rig *rig, u32 block, u8 number)
{
	u8 header[64] = { 'U', 'B', 'I', '#', 1, [27] = number };

	return rig_write(rig, block * SZ_16K, sizeof(header), header);
}

static void blank_area_gets_a_journal_of_its_own(struct kunit *test)
{
	static const char *const layouts[] = { "page", "block", "sector", "byte", "ubi" };
	struct rig *rig = rig_part(test, "at45db021e");
	u32 i;

	for (i = 0; i < 2 * ARRAY_SIZE(layouts); i++) {
		rig->param.layout = layouts[i / 2];
		rig_build(rig);
		if (i % 2)
			sim_page(rig->chip, 500)[100] = 0xfe;
		rig_open(rig);
		SHOWS(rig, "journal", i == 6 || i == 8 ? "1" : "0");
		rig_demolish(rig);
	}
}

/* The journal needs the last two of the 64 blocks. */
static void only_an_old_ubi_does_without(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db081e");

	rig->param.layout = "ubi";
	rig_setting(rig, "journal", "0");
	rig_start(test);
	MUST(write_ubi_header(rig, 0, 1));
	MUST(write_ubi_header(rig, 63, 1));

	rig_setting(rig, "journal", "auto");
	rig_reboot(rig);
	SHOWS(rig, "health", "no-journal");
	MUST(write_ubi_header(rig, 1, 1));
	SAME(write_ubi_header(rig, 2, 2), -EROFS);
	EXPECT(rig_blank(rig, 2 * SZ_16K, SZ_16K));

	MUST(rig_erase(rig, 63 * SZ_16K, SZ_16K));
	rig_reboot(rig);
	SHOWS(rig, "journal_state", "own");
	MUST(write_ubi_header(rig, 2, 2));
}

/* Here the journal needs one block, and a cut has just left that blank. */
static void ubi_keeps_a_block_that_it_was_erasing(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db041e");

	rig->param.layout = "ubi";
	rig_setting(rig, "journal", "0");
	rig_start(test);
	MUST(write_ubi_header(rig, 30, 1));

	rig_setting(rig, "journal", "auto");
	rig_reboot(rig);
	MUST(write_ubi_header(rig, 31, 1));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(takes_nothing, rig_three_at45),
	KUNIT_CASE(an_image_on_a_blank_chip_leaves_no_trace),
	KUNIT_CASE(going_back_in_a_sector_ends_the_image),
	KUNIT_CASE(page_alone_in_its_sector_needs_none),
	KUNIT_CASE(is_not_borrowed_from_a_file_system),
	KUNIT_CASE(keeps_the_rule_through_reboots_and_cuts),
	KUNIT_CASE(cut_at_every_message_of_borrowing),
	KUNIT_CASE(cut_at_every_message_of_giving_back),
	KUNIT_CASE(reads_as_a_model_does),
	KUNIT_CASE(its_pages_in_another_place_are_data),
	KUNIT_CASE(data_behind_the_newest_record_are_kept),
	KUNIT_CASE(it_holds_no_bad_blocks),
	KUNIT_CASE(settings_keep_it_or_give_it_back),
	KUNIT_CASE(is_given_back_before_the_page_size_changes),
	KUNIT_CASE(is_given_back_before_a_lockdown),
	KUNIT_CASE(write_is_refused_while_wp_keeps_it),
	KUNIT_CASE(blank_area_gets_a_journal_of_its_own),
	KUNIT_CASE(only_an_old_ubi_does_without),
	KUNIT_CASE(ubi_keeps_a_block_that_it_was_erasing),
	{ }
};

RIG_SUITE("borrow", cases);
