// SPDX-License-Identifier: GPL-2.0-only
/*
 * The byte layout. The simulator records a violation if a byte is programmed twice.
 *
 * lanes: x86 arm (debug)
 */

#include "dataflash_journal_rig.h"

/* Each part with a byte program, in both page sizes. */
static const void *e_parts(const void *prev, char *desc)
{
	const struct rig_param *param = prev;

	do
		param = rig_all_sizes(param, desc);
	while (param && (!param->model->status || !(param->model->has & SIM_GEN_E)));
	return param;
}

static struct rig *in_byte_layout(struct rig *rig)
{
	rig->param.layout = "byte";
	return rig;
}

static struct rig *start(struct kunit *test)
{
	return start_with_journal(in_byte_layout(rig_part(test, "at45db021e")));
}

static u32 cycles(struct rig *rig, u32 page)
{
	dataflash_sim_sync(rig->chip);
	return rig->chip->wear[page].cycles;
}

static void it_is_nor_that_is_written_once(struct kunit *test)
{
	struct rig *rig = in_byte_layout(test->priv);

	rig_setting(rig, "ubi_start_sector", "2");
	rig_open(rig);
	SHOWS(rig, "layout", "byte");
	SAME(rig->mtd->type, MTD_NORFLASH);
	SAME(rig->mtd->flags & (MTD_WRITEABLE | MTD_BIT_WRITEABLE), MTD_WRITEABLE);
	SAME(rig->mtd->writesize, 1);
	SAME(rig->mtd->erasesize, rig->param.binary ? 8192 : 8448);
	SAME(rig->mtd->size, 2 * rig_sector(rig));
}

static void appends_erase_nothing_even_after_reboots(struct kunit *test)
{
	struct rig *rig = in_byte_layout(test->priv);
	u32 at, len;

	rig_open(rig);
	for (at = 0; at < 4 * rig_page(rig); at += len) {
		len = 1 + rig_random(rig, 150);
		MUST(rig_write(rig, at, len, rig->data + at));
		if (!rig_random(rig, 4))
			rig_reboot(rig);
	}

	EXPECT(rig_holds(rig, 0, at, rig->data));
	EXPECT(rig_blank(rig, at, rig_page(rig)));
	for (at = 0; at < 8; at++)
		SAME(cycles(rig, at), 0);
}

static void a_gap_between_data_is_filled_in_place(struct kunit *test)
{
	struct rig *rig = start(test);

	MUST(rig_write(rig, 100, 50, rig->data + 100));
	MUST(rig_write(rig, 0, 10, rig->data));
	MUST(rig_write(rig, 10, 90, rig->data + 10));
	SAME(cycles(rig, 0), 0);

	/* The bytes after the gap are not erased, although the write goes on where that ended. */
	MUST(rig_write(rig, 100, 50, rig->data + 200));
	SAME(cycles(rig, 0), 1);
	EXPECT(rig_holds(rig, 0, 100, rig->data) && rig_holds(rig, 100, 50, rig->data + 200));
}

static void a_half_filled_page_is_filled_after_its_refresh(struct kunit *test)
{
	struct rig *rig = start(test);

	MUST(rig_write(rig, 0, 100, rig->data));
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	SAME(cycles(rig, 0), 1);
	MUST(rig_write(rig, 100, 100, rig->data + 100));
	SAME(cycles(rig, 0), 1);
	EXPECT(rig_holds(rig, 0, 200, rig->data));
}

static void any_write_stores_exactly_its_bytes(struct kunit *test)
{
	struct rig *rig = in_byte_layout(test->priv);
	u32 round, at, len, size;
	u8 *model;

	rig_open(rig);
	size = rig->mtd->erasesize;
	model = kunit_kmalloc(test, size, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, model);

	for (round = 0; round < 120; round++) {
		if (!(round % 40)) {
			MUST(rig_erase(rig, 0, size));
			memset(model, 0xff, size);
		}
		if (!rig_random(rig, 16))
			rig_reboot(rig);

		at = rig_random(rig, size);
		len = 1 + rig_random(rig, min(size - at, round % 4 ? 80U : 1200U));
		MUST(rig_write(rig, at, len, rig->data + round));
		memcpy(model + at, rig->data + round, len);
		KUNIT_ASSERT_TRUE(test, rig_holds(rig, 0, size, model));
	}
}

/* The append crosses from one page into the next. */
static void a_cut_harms_only_the_bytes_being_written(struct kunit *test)
{
	struct rig *rig = start(test);
	u32 n, at = rig_page(rig) - 30;
	bool cut = true;

	for (n = 1; cut; n++) {
		MUST(rig_erase(rig, 0, rig->mtd->erasesize));
		MUST(rig_write(rig, 0, at, rig->data));
		MUST(rig_write(rig, at + 60, 100, rig->data));
		rig_reboot(rig);

		rig_inject(rig, SIM_CUT, n);
		rig_write(rig, at, 60, rig->data + at);
		cut = !rig->chip->faults.countdown;
		cut_and_boot(rig);
		EXPECT(rig_holds(rig, 0, at, rig->data) && rig_holds(rig, at + 60, 100, rig->data));
		EXPECT(rig_blank(rig, at + 160, rig_page(rig)));
	}

	EXPECT(rig_holds(rig, at, 60, rig->data + at));
	KUNIT_EXPECT_GE(test, rig->chip->stats.torn, 2);
}

/* A failed erase may leave a page that only looks blank. */
static void after_a_failure_only_blank_pages_are_erased_first(struct kunit *test)
{
	struct rig *rig = start(test);

	MUST(rig_write(rig, 0, 10, rig->data));
	rig_reboot(rig);
	rig->chip->faults.bad_page = 64;
	SAME(rig_erase(rig, 2 * rig->mtd->erasesize, rig->mtd->erasesize), -EIO);

	MUST(rig_write(rig, 10, 10, rig->data));
	MUST(rig_write(rig, rig_page(rig), 10, rig->data));
	MUST(rig_write(rig, rig_page(rig) + 10, 10, rig->data));
	SAME(cycles(rig, 0), 0);
	SAME(cycles(rig, 1), 1);
}

/* Without an erase in the sector, single bytes take it to twice the limit. */
static void byte_programs_count_for_the_rule(struct kunit *test)
{
	struct rig *rig;
	u32 at, first;

	skip_if_slow(test);
	rig = start_with_journal(in_byte_layout(rig_part(test, "at45db161e")));
	first = rig_sector(rig);
	rig_fill(rig, first, rig_sector(rig) / 2);
	for (at = 0; at < 2 * rig->chip->rewrite_limit; at++) {
		MUST(rig_write(rig, first + rig_sector(rig) / 2 + at, 1, (const u8 *)"x"));
		if (!(at % 9001))
			cut_and_boot(rig);
	}

	SAME(rig->chip->stats.decayed, 0);
	KUNIT_EXPECT_GE(test, cycles(rig, rig->param.model->sector), 2);
	SHOWS(rig, "health", "ok");
}

static void a_part_without_the_command_is_refused(struct kunit *test)
{
	SAME(rig_bind(in_byte_layout(rig_part(test, "at45db041d"))), -EINVAL);
}

static void on_a_nor_part_it_is_the_block_layout(struct kunit *test)
{
	struct rig *rig = in_byte_layout(test->priv);

	rig_open(rig);
	SAME(rig->mtd->erasesize, SZ_4K);
	EXPECT(rig->mtd->flags & MTD_BIT_WRITEABLE);
	MUST(rig_write(rig, 0, 1, (const u8 *)"\x0f"));
	MUST(rig_write(rig, 0, 1, (const u8 *)"\x01"));
	SAME(rig_write(rig, 0, 1, (const u8 *)"\x02"), -EIO);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(it_is_nor_that_is_written_once, e_parts),
	KUNIT_CASE_PARAM(appends_erase_nothing_even_after_reboots, e_parts),
	KUNIT_CASE(a_gap_between_data_is_filled_in_place),
	KUNIT_CASE(a_half_filled_page_is_filled_after_its_refresh),
	KUNIT_CASE_PARAM(any_write_stores_exactly_its_bytes, e_parts),
	KUNIT_CASE(a_cut_harms_only_the_bytes_being_written),
	KUNIT_CASE(after_a_failure_only_blank_pages_are_erased_first),
	KUNIT_CASE(byte_programs_count_for_the_rule),
	KUNIT_CASE(a_part_without_the_command_is_refused),
	KUNIT_CASE_PARAM(on_a_nor_part_it_is_the_block_layout, rig_two_nor),
	{}
};

RIG_SUITE("byte", cases);
