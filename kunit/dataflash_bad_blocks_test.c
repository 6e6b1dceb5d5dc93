// SPDX-License-Identifier: GPL-2.0-only
/*
 * Marks for bad blocks, which the journal keeps. tests/scenarios/bad-blocks.sh has UBI use them.
 *
 * lanes: x86 arm (debug)
 */

#include "dataflash_journal_rig.h"

static struct rig *start_with_bad_blocks(struct rig *rig)
{
	rig->param.layout = "ubi";
	rig_setting(rig, "bad_blocks", "1");
	return start_with_journal(rig);
}

static int mark(struct rig *rig, u32 block)
{
	return mtd_block_markbad(rig->mtd, block * rig->mtd->erasesize);
}

/* A bit for each of the first blocks that is bad. */
static u32 marks(struct rig *rig)
{
	u32 offset, size = rig->mtd->erasesize, bits = 0;

	for (offset = 0; offset < min_t(u32, rig->mtd->size, 32 * size); offset += size)
		if (mtd_block_isbad(rig->mtd, offset + size - 1))
			bits |= BIT(offset / size);

	return bits;
}

static void marks_outlast_a_cut_and_the_setting(struct kunit *test)
{
	struct rig *rig = start_with_bad_blocks(test->priv);

	SAME(marks(rig), 0);
	MUST(mark(rig, 1));
	MUST(mtd_block_markbad(rig->mtd, 4 * rig->mtd->erasesize - 1));
	SAME(marks(rig), BIT(1) | BIT(3));

	rig_setting(rig, "bad_blocks", "0");
	cut_and_boot(rig);
	SAME(marks(rig), BIT(1) | BIT(3));
	SAME(rig->mtd->ecc_stats.badblocks, 2);
}

static void they_need_the_setting_a_journal_and_the_ubi_layout(struct kunit *test)
{
	static const char *const rows[][4] = {
		{ "at45db161e", "ubi", "0", "1" }, { "at45db161e", "ubi", "1", "0" },
		{ "at45db161e", "block", "1", "1" }, { "at25dl161", "ubi", "1", "1" },
	};
	struct rig *rig = test->priv;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		rig_part(test, rows[i][0])->param.layout = rows[i][1];
		rig_setting(rig, "bad_blocks", rows[i][2]);
		rig_setting(rig, "journal", rows[i][3]);
		rig_open(rig);
		EXPECT(!mtd_can_have_bb(rig->mtd));
		SAME(mark(rig, 0), -EOPNOTSUPP);
		rig_demolish(rig);
	}
}

static void only_the_second_mtd_of_a_split_chip_has_them(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_setting(rig, "bad_blocks", "1");
	rig_setting(rig, "ubi_start_sector", "3");
	start_with_journal(rig);
	snprintf(rig->text, sizeof(rig->text), "%s-AT45DB161x", dev_name(&rig->spi->dev));
	use_partition(rig, rig->text);
	EXPECT(!mtd_can_have_bb(rig->mtd));

	strlcat(rig->text, "-ubi", sizeof(rig->text));
	use_partition(rig, rig->text);
	MUST(mark(rig, 2));
	SAME(marks(rig), BIT(2));
}

/* The AT45DB641E's records have the least room. */
static void sixteen_fit_in_a_record(struct kunit *test)
{
	struct rig *rig = start_with_bad_blocks(rig_part(test, "at45db641e"));
	u32 block;

	for (block = 0; block < 16; block++)
		MUST(mark(rig, block));
	SAME(mark(rig, 16), -ENOSPC);
	cut_and_boot(rig);
	SAME(marks(rig), 0xffff);
}

static void cut_during_a_marking_loses_no_other_mark(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 n;
	int ret;

	for (n = 1, ret = -1; ret; n += rig->stride) {
		start_with_bad_blocks(rig);
		MUST(rig_write(rig, 0, 1024, rig->data));
		MUST(mark(rig, 1));
		rig_inject(rig, SIM_CUT, n);
		ret = mark(rig, 2);
		cut_and_boot(rig);

		KUNIT_EXPECT_EQ_MSG(test, marks(rig) | (ret ? BIT(2) : 0), BIT(1) | BIT(2),
				    "message %u", n);
		EXPECT(rig_holds(rig, 0, 1024, rig->data));
		MUST(mark(rig, 2));
		rig_demolish(rig);
	}
	KUNIT_EXPECT_GT(test, n, 10);
}

static void mark_outlasts_damage_to_the_newest_record(struct kunit *test)
{
	struct rig *rig = start_with_bad_blocks(test->priv);

	MUST(mark(rig, 5));
	cut_power(rig);
	sim_page(rig->chip, newest_record(rig))[20] ^= 1;
	rig_open(rig);
	SAME(marks(rig), BIT(5));
}

/* Block 1 has the pages 64 to 127. */
static void refresh_passes_a_bad_block_by(struct kunit *test)
{
	struct rig *rig = start_with_bad_blocks(rig_part(test, "at45db011d"));

	MUST(rig_write(rig, 0, 128 * 256, rig->data));
	rig->chip->faults.marginal_page = 70;
	MUST(mark(rig, 1));
	SAME(rig_store(rig, "refresh_sectors", "0"), 0);
	SHOWS(rig, "errors", "0");
	KUNIT_EXPECT_LT(test, sim_page_age(rig->chip, 0), sim_page_age(rig->chip, 127));
}

static void marked_block_refuses_writes_and_erases(struct kunit *test)
{
	struct rig *rig = start_with_bad_blocks(test->priv);
	u32 before, size = rig->mtd->erasesize;

	MUST(mark(rig, 1));
	before = commands(rig);
	SAME(rig_erase(rig, size, size), -EIO);
	SAME(rig_erase(rig, 0, 3 * size), -EIO);
	SAME(rig_write(rig, 2 * size - 1, 1, rig->data), -EIO);
	SAME(rig_write(rig, 0, size + 512, rig->data), -EIO);
	SAME(commands(rig), before);
	SHOWS(rig, "errors", "0");

	MUST(rig_write(rig, 0, size, rig->data));
	MUST(rig_erase(rig, 2 * size, size));
}

/* UBI erases a block and writes its header, and marks it if either gives -EIO. */
static void dip_does_not_pass_for_a_bad_block(struct kunit *test)
{
	struct rig *rig = start_with_bad_blocks(test->priv);
	u32 n, len = 2 * rig_page(rig), size = rig->mtd->erasesize;
	enum sim_event event;

	for (event = SIM_DIP; event <= SIM_DIP_IN_WAIT; event++) {
		rig->chip->faults.countdown = 0;
		for (n = 1; !rig->chip->faults.countdown; n += rig->stride) {
			rig_inject(rig, event, n);
			KUNIT_ASSERT_EQ_MSG(test, rig_erase(rig, size, size), 0, "message %u", n);
			KUNIT_ASSERT_EQ_MSG(test, rig_write(rig, size, len, rig->data + n), 0,
					    "message %u", n);
			EXPECT(rig_holds(rig, size, len, rig->data + n));
			EXPECT(rig_blank(rig, size + len, size - len));
		}
		KUNIT_EXPECT_GT(test, n, 10);
	}
	SHOWS(rig, "errors", "0");
}

static void dip_in_a_part_of_a_page_is_reported(struct kunit *test)
{
	struct rig *rig = start_with_bad_blocks(test->priv);
	u32 n, reported = 0;
	int ret;

	for (n = 1; !rig->chip->faults.countdown; n++) {
		MUST(rig_write(rig, 0, 512, rig->data));
		rig_inject(rig, SIM_DIP, n);
		ret = rig_write(rig, 100, 100, rig->data + 100);
		EXPECT(ret == -EAGAIN || (!ret && rig_holds(rig, 0, 512, rig->data)));
		reported += !!ret;
	}
	KUNIT_EXPECT_GT(test, reported, 0);
}

static void journal_with_marks_cannot_be_dropped(struct kunit *test)
{
	struct rig *rig = start_with_bad_blocks(test->priv);

	MUST(mark(rig, 1));
	SAME(rig_store(rig, "drop_journal", "1"), -EBUSY);
	cut_and_boot(rig);
	SAME(marks(rig), BIT(1));
}

/* Mark block 1, fill it in @layout, and probe the same array in another chip. */
static bool copy_keeps_marked_block(struct rig *rig, const char *layout)
{
	struct kunit *test = rig->test;
	u32 size;

	rig->param.layout = "ubi";
	MUST(mark(start_with_bad_blocks(rig), 1));
	rig_unbind(rig);

	rig->param.layout = layout;
	rig_setting(rig, "layout", layout);
	size = 32 * rig_page(rig);
	rig_fill(rig, 0, 2 * size);
	rig->chip->cells.regs->otp[64] ^= 1;
	rig_open(rig);
	return rig_holds(rig, 0, 2 * size, rig->data);
}

static void copy_in_another_chip_loses_the_stale_block(struct kunit *test)
{
	EXPECT(!copy_keeps_marked_block(test->priv, "ubi"));
	SAME(marks(test->priv), 0);
}

static void but_not_the_data_of_a_later_layout(struct kunit *test)
{
	EXPECT(copy_keeps_marked_block(test->priv, "page"));
}

/* With this bit flipped, the chip ignores the command that reads its unique ID. */
static void noise_at_probe_drops_no_mark(struct kunit *test)
{
	struct rig *rig = start_with_bad_blocks(rig_part(test, "at45db011d"));
	bool flipped = true;
	u32 n;

	MUST(mark(rig, 1));
	rig->chip->quiet = true;
	for (n = 1; flipped; n++) {
		cut_power(rig);
		rig->chip->faults.flip_bit = 4;
		rig_inject(rig, SIM_FLIP, n);
		rig_bind(rig);
		flipped = !rig->chip->faults.countdown;
		cut_and_boot(rig);
		KUNIT_ASSERT_EQ_MSG(test, marks(rig), BIT(1), "message %u", n);
	}
	rig->chip->violations = 0;
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(marks_outlast_a_cut_and_the_setting, rig_three_at45),
	KUNIT_CASE(they_need_the_setting_a_journal_and_the_ubi_layout),
	KUNIT_CASE(only_the_second_mtd_of_a_split_chip_has_them),
	KUNIT_CASE(sixteen_fit_in_a_record),
	KUNIT_CASE(cut_during_a_marking_loses_no_other_mark),
	KUNIT_CASE(mark_outlasts_damage_to_the_newest_record),
	KUNIT_CASE(refresh_passes_a_bad_block_by),
	KUNIT_CASE(marked_block_refuses_writes_and_erases),
	KUNIT_CASE_PARAM(dip_does_not_pass_for_a_bad_block, rig_three_at45),
	KUNIT_CASE(dip_in_a_part_of_a_page_is_reported),
	KUNIT_CASE(journal_with_marks_cannot_be_dropped),
	KUNIT_CASE(copy_in_another_chip_loses_the_stale_block),
	KUNIT_CASE(but_not_the_data_of_a_later_layout),
	KUNIT_CASE(noise_at_probe_drops_no_mark),
	{ }
};

RIG_SUITE("bad_blocks", cases);
