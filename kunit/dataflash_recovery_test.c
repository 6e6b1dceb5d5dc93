// SPDX-License-Identifier: GPL-2.0-only
/*
 * The journal under power cuts, bus errors and damage.
 *
 * lanes: x86 (debug)
 */

#include "dataflash_journal_rig.h"

#define PAGES	16

/* Sixteen pages of data, but for the blank page 2, and page 1, which looks like a record. */
static struct rig *with_data(struct kunit *test, u8 **expected)
{
	struct rig *rig = start_with_journal(test->priv);
	u32 page = rig_page(rig);
	u8 *forged = sim_page(rig->chip, 1);

	rig_fill(rig, 0, PAGES * page);
	memset(sim_page(rig->chip, 2), 0xff, page);
	memcpy(forged, "DFJL\x03\x01\x10\x00\xff\xff\xff\x7f", 12);
	seal_record(forged);

	*expected = kunit_kmalloc(test, PAGES * page, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, *expected);
	rig_peek(rig, 0, PAGES * page, *expected);
	return rig;
}

static bool intact(struct rig *rig, const u8 *expected)
{
	return rig_holds(rig, 0, PAGES * rig_page(rig), expected);
}

/* Return whether the refresh of sector 0a got as far as message @n. */
static bool cut_refresh(struct rig *rig, u32 n)
{
	bool cut;

	rig_inject(rig, SIM_CUT, n);
	rig_store(rig, "refresh_sectors", "0a");
	cut = !rig->chip->faults.countdown;
	cut_power(rig);
	return cut;
}

/* Likewise for a probe. */
static bool cut_probe(struct rig *rig, u32 n)
{
	bool cut;

	rig_inject(rig, SIM_CUT, n);
	rig_bind(rig);
	cut = !rig->chip->faults.countdown;
	cut_power(rig);
	return cut;
}

/* The second boot shows whether the first has left a page weak. */
static void boots_intact(struct rig *rig, const u8 *expected, u32 n)
{
	struct kunit *test = rig->test;

	rig_open(rig);
	KUNIT_ASSERT_STREQ(test, rig_show(rig, "journal"), "1");
	KUNIT_ASSERT_TRUE_MSG(test, intact(rig, expected), "message %u", n);
	KUNIT_ASSERT_NULL_MSG(test, memchr_inv(rig->chip->cells.health, 0, PAGES), "message %u", n);
}

/* Cut refreshes until one is left with a page destroyed, and return that page. */
static u32 destroy_a_page(struct rig *rig, const u8 *expected)
{
	u32 n, page, size = rig_page(rig);

	for (n = 0;; n++) {
		KUNIT_ASSERT_TRUE(rig->test, cut_refresh(rig, 80 + n * 7 % 100) && n < 300);
		for (page = 0; page < PAGES; page++)
			if (!rig_holds(rig, page * size, size, expected + page * size))
				return page;
		rig_open(rig);
	}
}

static void cut_at_every_message_of_a_refresh(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(test, &expected);
	u32 n, destroyed = 0;

	for (n = 1; cut_refresh(rig, n); n += rig->stride) {
		destroyed += !intact(rig, expected);
		boots_intact(rig, expected, n);
	}

	/* A short run can step over the few messages at which a cut destroys a page. */
	if (rig->stride == 1)
		KUNIT_EXPECT_GT(test, destroyed, 0);
	rig_open(rig);
	SHOWS(rig, "health", "ok");
}

/* Return a copy of the array, with a destroyed page in it, followed by the pages' weakness. */
static u8 *save_destroyed(struct rig *rig, const u8 *expected)
{
	size_t size = rig->param.model->pages * rig->param.model->page;
	u8 *saved = kunit_kmalloc(rig->test, size + PAGES, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(rig->test, saved);
	destroy_a_page(rig, expected);
	memcpy(saved, rig->chip->cells.array, size);
	memcpy(saved + size, rig->chip->cells.health, PAGES);
	return saved;
}

static void put_back(struct rig *rig, const u8 *saved)
{
	size_t size = rig->param.model->pages * rig->param.model->page;

	memcpy(rig->chip->cells.array, saved, size);
	memcpy(rig->chip->cells.health, saved + size, PAGES);
}

/* Each round starts from a destroyed page, and cuts the second recovery as well. */
static void cut_at_every_message_of_a_recovery(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(test, &expected);
	u8 *saved = save_destroyed(rig, expected);
	bool cut = true;
	u32 n;

	for (n = 1; cut; n += rig->stride) {
		put_back(rig, saved);
		cut = cut_probe(rig, n);
		cut_probe(rig, n + rig_random(rig, 40));
		boots_intact(rig, expected, n);
		cut_power(rig);
	}
}

/* The journal has just 16 pages, so the records of the attempts go round it. */
static void board_that_loses_power_in_every_probe(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(rig_part(test, "at45db011d")->test, &expected);
	u32 n, before, records = 0;

	destroy_a_page(rig, expected);
	for (n = 30; records < 40 / rig->stride; n++) {
		KUNIT_ASSERT_LT(test, n, 2000);
		before = commands(rig);
		cut_probe(rig, n);

		/* Stay at a message that comes after the record and the first rewrite. */
		if (commands(rig) - before > 1) {
			records++;
			n--;
		}
	}

	boots_intact(rig, expected, n);
}

/*
 * Each boot lasts a little longer than the one before. To begin anew each time, one would have to
 * last for two records and four pages.
 */
static void board_that_loses_power_early_gets_through(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(rig_part(test, "at45db011d")->test, &expected);
	u32 n, before;
	bool cut = true;

	destroy_a_page(rig, expected);
	for (n = 30; cut; n++) {
		before = commands(rig);
		cut = cut_probe(rig, n);
		KUNIT_ASSERT_LE(test, commands(rig) - before, 4);
	}

	boots_intact(rig, expected, n);
}

static void cut_at_every_message_of_its_creation(struct kunit *test)
{
	struct rig *rig = with_journal(test->priv);
	u32 n, start = journal_start(rig), pages = rig->param.model->pages - start;
	bool cut = true;

	rig_build(rig);
	for (n = 1; cut; n += rig->stride) {
		memset(sim_page(rig->chip, start), 0xff, pages * rig->param.model->page);
		memset(rig->chip->cells.health + start, 0, pages);
		cut = cut_probe(rig, n);
		cut_probe(rig, n);
		cut_probe(rig, n + 2);
		rig_open(rig);
		KUNIT_ASSERT_STREQ_MSG(test, rig_show(rig, "journal"), "1", "message %u", n);
		cut_power(rig);
	}

	if (rig->stride == 1)
		KUNIT_EXPECT_GT(test, rig->chip->stats.torn, 0);
}

/* Without a reboot, a read gives the right bytes or an error, and then all is well. */
static void fault_at_every_message_of_a_refresh(struct kunit *test)
{
	static const enum sim_event events[] = { SIM_BUS_ERROR, SIM_BUS_ERROR_LATE, SIM_CUT };
	u8 *expected;
	struct rig *rig = with_data(test, &expected);
	u32 n, len = PAGES * rig_page(rig);
	int ret = -1;

	MUST(rig_protect(rig, "3"));
	for (n = 1; ret; n += rig->stride) {
		rig_inject(rig, events[n % 3], n);
		ret = rig_store(rig, "refresh_sectors", "0a");
		EXPECT(ret || rig->chip->faults.countdown);
		dataflash_sim_heal(rig->chip);
		if (rig->chip->cut)
			dataflash_sim_power_cycle(rig->chip);

		MUST(rig_read(rig, 0, len));
		KUNIT_ASSERT_EQ_MSG(test, memcmp(rig->back, expected, len), 0, "message %u", n);

		/* What is written next is not undone by the next probe. */
		expected[0] = n;
		MUST(rig_write(rig, 0, 1, expected));
		if (n % 16 == 0) {
			cut_power(rig);
			boots_intact(rig, expected, n);
		}
		MUST(rig_store(rig, "protection_enabled", "1"));
	}
}

static void chip_that_was_reflashed_is_left_as_it_is(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(test, &expected);
	u32 i, size = rig_page(rig), page = destroy_a_page(rig, expected);

	/*
	 * A boot loader writes the destroyed page, and all but the three that were listed with
	 * it.
	 */
	for (i = 0; i < PAGES; i++)
		if (i == page || i / 4 != page / 4)
			memcpy(expected + i * size, rig->data + SZ_64K, size);
	memcpy(rig->chip->cells.array, expected, PAGES * size);
	memset(rig->chip->cells.health, 0, PAGES);

	boots_intact(rig, expected, 0);
	cut_power(rig);
	boots_intact(rig, expected, 0);
	SHOWS(rig, "errors", "1");
}

/* That may be one of the refresh's own pages, which then keeps what the boot loader saved. */
static void boot_loader_that_saves_a_page_costs_no_other(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(rig_part(test, "at45db011d")->test, &expected);
	u32 round, page, saved;

	for (round = 0; round < 39; round += rig->stride) {
		page = destroy_a_page(rig, expected);
		saved = (page + 1 + round % 7) % 8;

		/* The next case has a blank page beside a listed one. */
		if (!memchr_inv(expected + page * 264, 0xff, 264))
			saved |= 4;
		memcpy(expected + saved * 264, rig->data + SZ_64K + round, 264);
		memcpy(sim_page(rig->chip, saved), expected + saved * 264, 264);

		if (round % 2)
			cut_probe(rig, 60 + rig_random(rig, 100));
		boots_intact(rig, expected, round);
		SHOWS(rig, "errors", "0");
	}
}

/*
 * A blank page holds no data, and what a cut leaves of it cannot be told from a second page that
 * the boot loader has saved. So it is not erased.
 */
static void blank_page_in_doubt_is_left_as_it_is(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(rig_part(test, "at45db011d")->test, &expected);

	while (destroy_a_page(rig, expected) >= 4)
		rig_open(rig);

	memcpy(expected + 264, rig->data + SZ_64K, 2 * 264);
	memcpy(rig->chip->cells.array, expected, PAGES * 264);
	memset(rig->chip->cells.health, 0, PAGES);

	boots_intact(rig, expected, 0);
	SHOWS(rig, "errors", "1");
}

static void flipped_bits_around_it_do_not_cost_a_page(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 round, page, i;

	rig->param.layout = "ubi";
	start_with_journal(rig);
	if (!rig->mtd->ecc_strength)
		kunit_skip(test, "the kernel has no CONFIG_BCH");

	for (round = 0; round < 6; round++) {
		MUST(rig_write(rig, 0, PAGES * 256, rig->data));
		page = destroy_a_page(rig, rig->data);
		for (i = 0; i < PAGES; i++)
			sim_page(rig->chip, i)[round] ^= i != page;
		for (i = journal_start(rig); i < 512; i++)
			sim_page(rig->chip, i)[200] ^= !memcmp(sim_page(rig->chip, i), "DFJC", 4);

		rig_open(rig);
		EXPECT(rig_read(rig, 0, PAGES * 256) != -EBADMSG);
		SAME(memcmp(rig->back, rig->data, PAGES * 256), 0);
		SHOWS(rig, "errors", "0");
	}
}

/* Sector 1 is so old that each write there refreshes four pages, starting with its first. */
static void boot_in_a_sweep(struct rig *rig)
{
	struct kunit *test = rig->test;

	MUST(rig_write(rig, 0, 1, rig->data));
	cut_power(rig);
	forge_age(rig, 1, 9300);
	rig_open(rig);
}

static void writes_go_on_when_wp_stops_a_sweep(struct kunit *test)
{
	struct rig *rig = start_with_journal(rig_part(test, "at45db011d"));
	u32 n, refused = 0, at = 128 * 264;
	int ret;

	MUST(rig_store(rig, "protected_sectors", "3"));
	for (n = 1; n < 250; n += 5 * rig->stride) {
		rig_fill(rig, at, 128 * 264);
		boot_in_a_sweep(rig);
		rig_inject(rig, SIM_WP_ON, n);
		MUST(rig_write(rig, at + 100 * 264, 264, rig->data + n));
		rig->chip->faults.countdown = 0;
		rig->chip->wp = true;
		MUST(rig_write(rig, at + 4 * 264, 8 * 264, rig->data + n));

		/* Probe would undo a write to the four pages, if their record is on the chip. */
		ret = rig_write(rig, at, 264, rig->data + n);
		EXPECT(!ret || ret == -EROFS);
		refused += !!ret;

		cut_power(rig);
		rig->chip->wp = false;
		rig_open(rig);
		EXPECT(rig_holds(rig, at, 264, ret ? rig->data : rig->data + n));
		EXPECT(rig_holds(rig, at + 264, 3 * 264, rig->data + 264));
		EXPECT(rig_holds(rig, at + 4 * 264, 8 * 264, rig->data + n));
		SHOWS(rig, "errors", "0");
	}

	kunit_info(test, "%u writes to the refresh's own pages were refused\n", refused);
}

/* From some operation on, each of the journal's pages has stuck bits. */
static void writes_go_on_when_it_wears_out_in_a_sweep(struct kunit *test)
{
	struct rig *rig = start_with_journal(rig_part(test, "at45db011d"));
	u32 n, page, good, at = 128 * 264;

	for (good = 0; good < 8; good++) {
		rig_fill(rig, at, 128 * 264);
		boot_in_a_sweep(rig);
		for (n = good; n < 16; n++)
			rig->chip->wear[496 + (newest_record(rig) + 1 + n) % 16].cycles = 150000;

		MUST(rig_write(rig, at + 100 * 264, 264, rig->data));
		MUST(rig_write(rig, at, 264, rig->data + 1));

		cut_power(rig);
		for (page = 496; page < 512; page++)
			rig->chip->wear[page].cycles = 0;
		rig_open(rig);
		SHOWS(rig, "journal", "1");
		EXPECT(rig_holds(rig, at, 264, rig->data + 1));
		EXPECT(rig_holds(rig, at + 264, 3 * 264, rig->data + 264));
	}
}

static void write_to_another_partition_does_not_stop_the_recovery(struct kunit *test)
{
	struct rig *rig = with_journal(rig_part(test, "at45db011d"));
	u32 n;

	two_partitions(rig, 4, true, true);
	use_partition(rig, "a");
	rig_fill(rig, 0, 4 * 264);
	for (n = 0; rig_holds(rig, 0, 4 * 264, rig->data); n++) {
		KUNIT_ASSERT_LT(test, n, 300);
		use_partition(rig, "a");
		cut_refresh(rig, 40 + n * 7 % 80);
	}

	sim_page(rig->chip, 4)[0] = 0x00;
	use_partition(rig, "a");
	EXPECT(rig_holds(rig, 0, 4 * 264, rig->data));
}

static void recovery_gets_past_protection_but_not_wp(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(test, &expected);
	u32 size = rig_page(rig), page = destroy_a_page(rig, expected), before = commands(rig);

	rig->chip->cells.regs->protect[0] = 0xf0;
	rig->chip->wp = true;
	rig_open(rig);
	SAME(rig_read(rig, page * size, 1), -EIO);
	MUST(rig_read(rig, rig_sector(rig), 1));
	SAME(commands(rig), before);
	MUST(rig_write(rig, rig_sector(rig), 10, rig->data));
	cut_power(rig);

	/* As a boot loader would. */
	rig->chip->wp = false;
	RIG_SEND(rig, 0x3d, 0x2a, 0x7f, 0xa9);
	boots_intact(rig, expected, 0);
	EXPECT(rig->chip->enabled);
}

static void damaged_copy_is_never_written_back(struct kunit *test)
{
	u8 *expected, *record;
	struct rig *rig = with_data(test, &expected);
	u32 i, size = rig_page(rig), page = destroy_a_page(rig, expected), copy;

	/* All four pages will be rewritten if none is found destroyed. */
	memcpy(sim_page(rig->chip, page), expected + page * size, size);
	record = sim_page(rig->chip, newest_record(rig));
	KUNIT_ASSERT_EQ(test, record[5], 2);
	for (i = 0; i < 4; i++) {
		copy = record_word(record, 28 + 20 * i) >> 16;
		if (copy)
			sim_page(rig->chip, copy)[100] ^= 1;
	}

	rig_open(rig);
	EXPECT(intact(rig, expected));
	SHOWS(rig, "health", "failing");
}

/* Each byte of the header, and some of the body, in the record that ends a refresh. */
static void damaged_record_never_brings_old_data_back(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(test, &expected);
	u32 byte, size = rig_page(rig);

	for (byte = 0; byte < 30; byte += rig->stride) {
		MUST(rig_store(rig, "refresh_sectors", "0a"));
		if (byte % 2) {
			expected[7 * size]++;
			MUST(rig_write(rig, 7 * size, 1, expected + 7 * size));
		}

		cut_power(rig);
		sim_page(rig->chip, newest_record(rig))[byte] ^= 0x11;
		boots_intact(rig, expected, byte);
	}
}

static void damaged_records_do_not_make_pages_younger(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 boot;

	skip_if_slow(test);
	start_with_journal(rig);
	rig_fill(rig, 0, 120 * 264);

	/* Each byte in turn, up to the end of sector 0's entry */
	for (boot = 0; boot < 26; boot++) {
		erase_blocks(rig, 120, 8, 480);
		cut_power(rig);
		sim_page(rig->chip, newest_record(rig))[boot] ^= boot % 2 ? 0x02 : 0x81;
		rig_open(rig);

		/* This writes a record, in which the first entry after the sectors' is 0b's. */
		MUST(rig_write(rig, 256 * 264, 1, rig->data));
		KUNIT_EXPECT_GE_MSG(test, recorded_age(rig, 4), sim_page_age(rig->chip, 119),
				    "byte %u", boot);
	}

	SAME(rig->chip->stats.decayed, 0);
	EXPECT(rig_holds(rig, 0, 120 * 264, rig->data));

	/* Sector 1, which nobody has written, was not charged. */
	SAME(recorded_age(rig, 1), 0);
}

static void bad_journal_page_is_passed_over(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(rig_part(test, "at45db011d")->test, &expected);
	u32 page;

	for (page = 496; page < 512; page += rig->stride) {
		rig->chip->faults.bad_page = page;
		MUST(rig_store(rig, "refresh_sectors", "0a"));
		MUST(rig_store(rig, "refresh_sectors", "0a"));
		cut_refresh(rig, 40 + rig_random(rig, 150));
		rig->chip->faults.bad_page = page;
		boots_intact(rig, expected, page);
	}

	SHOWS(rig, "health", "failing");
}

static void bad_first_page_does_not_stop_its_creation(struct kunit *test)
{
	struct rig *rig = with_journal(test->priv);

	rig_build(rig);
	rig->chip->faults.bad_page = journal_start(rig);
	start_with_journal(rig);
	cut_and_boot(rig);
	SHOWS(rig, "journal", "1");
}

static void bad_data_page_fails_only_a_refresh_on_demand(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	start_with_journal(rig);
	rig_fill(rig, 0, 120 * 264);
	rig->chip->faults.bad_page = 5;
	SAME(rig_store(rig, "refresh_sectors", "0"), -EIO);
	EXPECT(rig->chip->stamp[127]);

	/* A skip would cancel the expectations above. */
	if (rig->stride > 1)
		return;

	erase_blocks(rig, 120, 8, 11000);
	SAME(rig->chip->stats.decayed, 0);
	EXPECT(rig_holds(rig, 6 * 264, 114 * 264, rig->data + 6 * 264));
}

static void bad_page_in_a_batch_does_not_cost_the_others(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(rig_part(test, "at45db011d")->test, &expected);
	bool cut = true;
	u32 n;

	for (n = 100; cut; n += 3 * rig->stride) {
		memcpy(sim_page(rig->chip, 0), expected, 264);
		rig->chip->faults.bad_page = 0;
		cut = cut_refresh(rig, n);
		rig_open(rig);
		KUNIT_ASSERT_TRUE_MSG(test, rig_holds(rig, 264, 15 * 264, expected + 264),
				      "message %u", n);
	}
}

/* The debug lane sees whether the failed probe uses memory that it has freed. */
static void bus_error_at_every_message_of_a_recovery(struct kunit *test)
{
	u8 *expected;
	struct rig *rig = with_data(rig_part(test, "at45db011d")->test, &expected);
	u8 *saved = save_destroyed(rig, expected);
	int ret = -ECOMM;
	u32 n;

	for (n = 1; ret; n += 2 * rig->stride) {
		put_back(rig, saved);
		rig_inject(rig, SIM_BUS_ERROR, n);
		ret = rig_bind(rig);
		EXPECT(!ret || ret == -ECOMM);
		cut_power(rig);
		boots_intact(rig, expected, n);
		cut_power(rig);
	}
}

static void newer_version_is_left_alone(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);
	u32 size = rig->mtd->size, page;

	MUST(rig_write(rig, 0, 10, rig->data));
	cut_power(rig);
	page = newest_record(rig);
	sim_page(rig->chip, page)[4] = 3;
	seal_record(sim_page(rig->chip, page));

	rig_open(rig);
	SHOWS(rig, "journal", "0");
	SHOWS(rig, "health", "no-journal");
	SAME(rig->mtd->size, size);
	MUST(rig_write(rig, 0, 10 * rig_page(rig), rig->data));
	rig_reboot(rig);
	SAME(newest_record(rig), page);
}

/* Without the newer records, an old refresh would pass for unfinished. */
static void cut_in_dropping_the_journal_undoes_no_write(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	bool cut = true;
	u32 n, i, page;
	const u8 *last;

	for (n = 1; cut; n += 3 * rig->stride) {
		start_with_journal(rig);
		rig_fill(rig, 0, 7 * 264);
		last = sim_page(rig->chip, 511);
		for (i = 0; memcmp(last, "DFJL\x02\x02", 6); i++) {
			KUNIT_ASSERT_LT(test, i, 32);
			MUST(rig_store(rig, "refresh_sectors", "0a"));
		}
		page = last[28];
		MUST(rig_erase(rig, page * 264, 264));

		rig_inject(rig, SIM_CUT, n);
		rig_store(rig, "drop_journal", "1");
		cut = !rig->chip->faults.countdown;
		cut_and_boot(rig);
		KUNIT_ASSERT_TRUE_MSG(test, rig_blank(rig, page * 264, 264), "message %u", n);
		rig_demolish(rig);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(cut_at_every_message_of_a_refresh, rig_three_at45),
	KUNIT_CASE_PARAM(cut_at_every_message_of_a_recovery, rig_small_at45),
	KUNIT_CASE(board_that_loses_power_in_every_probe),
	KUNIT_CASE(board_that_loses_power_early_gets_through),
	KUNIT_CASE(cut_in_dropping_the_journal_undoes_no_write),
	KUNIT_CASE_PARAM(cut_at_every_message_of_its_creation, rig_small_at45),
	KUNIT_CASE_PARAM(fault_at_every_message_of_a_refresh, rig_small_at45),
	KUNIT_CASE_PARAM(chip_that_was_reflashed_is_left_as_it_is, rig_three_native),
	KUNIT_CASE(boot_loader_that_saves_a_page_costs_no_other),
	KUNIT_CASE(blank_page_in_doubt_is_left_as_it_is),
	KUNIT_CASE(flipped_bits_around_it_do_not_cost_a_page),
	KUNIT_CASE(writes_go_on_when_wp_stops_a_sweep),
	KUNIT_CASE(writes_go_on_when_it_wears_out_in_a_sweep),
	KUNIT_CASE(write_to_another_partition_does_not_stop_the_recovery),
	KUNIT_CASE_PARAM(recovery_gets_past_protection_but_not_wp, rig_three_native),
	KUNIT_CASE(damaged_copy_is_never_written_back),
	KUNIT_CASE(damaged_record_never_brings_old_data_back),
	KUNIT_CASE(damaged_records_do_not_make_pages_younger),
	KUNIT_CASE(bad_journal_page_is_passed_over),
	KUNIT_CASE_PARAM(bad_first_page_does_not_stop_its_creation, rig_three_native),
	KUNIT_CASE(bad_data_page_fails_only_a_refresh_on_demand),
	KUNIT_CASE(bad_page_in_a_batch_does_not_cost_the_others),
	KUNIT_CASE(bus_error_at_every_message_of_a_recovery),
	KUNIT_CASE(newer_version_is_left_alone),
	{ }
};

RIG_SUITE("recovery", cases);
