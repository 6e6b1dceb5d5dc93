// SPDX-License-Identifier: GPL-2.0-only
/*
 * Power cuts in the erase of a JFFS2 block, judged by what JFFS2's scan would find.
 *
 * lanes: x86
 */

#include <linux/jffs2.h>

#include "dataflash_journal_rig.h"

/* The block starts here. */
#define FIRST		128

/* JFFS2 looks no further into a block that starts with so many FF. */
#define EMPTY_SCAN	256

/**
 * struct block - a block of JFFS2
 * @rig: its board
 * @offset: where it starts
 * @size: its bytes
 * @data: what it holds before the erase
 */
struct block {
	struct rig *rig;
	u32 offset;
	u32 size;
	u8 *data;
};

/* Each page starts with a node of this type, or with nothing of JFFS2 if that is 0. */
static struct block make_block(struct rig *rig, u16 type, bool swapped)
{
	u32 at, page = rig_page(rig);
	struct block block = { rig, FIRST * page, rig->mtd->erasesize };
	u16 start[] = { JFFS2_MAGIC_BITMASK, type };

	if (rig_in_layout(rig, "page") && !rig_is_nor(rig))
		for (block.size = 8 * page; block.size < SZ_8K; block.size *= 2)
			;
	if (swapped) {
		swab16s(&start[0]);
		swab16s(&start[1]);
	}

	block.data = kunit_kmalloc(rig->test, block.size, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(rig->test, block.data);
	memcpy(block.data, rig->data, block.size);
	for (at = 0; type && at < block.size; at += page)
		memcpy(block.data + at, start, sizeof(start));
	return block;
}

static void put_on_chip(const struct block *block)
{
	u32 at, page = rig_page(block->rig);

	for (at = 0; at < block->size; at += page) {
		memcpy(sim_page(block->rig->chip, (block->offset + at) / page), block->data + at,
		       page);
		block->rig->chip->cells.health[(block->offset + at) / page] = 0;
	}
}

static bool is_left(const struct block *block, u32 at)
{
	return rig_holds(block->rig, block->offset + at, rig_page(block->rig), block->data + at);
}

static bool any_is_left(const struct block *block)
{
	u32 at;

	for (at = 0; at < block->size; at += rig_page(block->rig))
		if (is_left(block, at))
			return true;

	return false;
}

/* JFFS2 would fill the block with no erase, and find the old nodes at a later mount. */
static bool hides_old_nodes(const struct block *block)
{
	return rig_in_layout(block->rig, "page") && !rig_is_nor(block->rig) &&
	       rig_blank(block->rig, block->offset, EMPTY_SCAN) && any_is_left(block);
}

/* JFFS2 would find a node, but not a later one that may have cancelled it. */
static bool lost_later_nodes(const struct block *block)
{
	u32 at, page = rig_page(block->rig);

	if (rig_blank(block->rig, block->offset, EMPTY_SCAN))
		return false;

	for (at = page; at < block->size; at += page)
		if (is_left(block, at - page) && !is_left(block, at))
			return true;

	return false;
}

/* Return whether the erase got as far as message @n. */
static bool cut_erase(const struct block *block, u32 n)
{
	struct rig *rig = block->rig;
	bool cut;

	put_on_chip(block);
	rig_inject(rig, SIM_CUT, n);
	rig_erase(rig, block->offset, block->size);
	cut = !rig->chip->faults.countdown;
	cut_power(rig);
	return cut;
}

/* Cut the erase at each message, and the next probe too. Count the bad states after a boot. */
static u32 bad_states(const struct block *block, bool order_matters)
{
	struct rig *rig = block->rig;
	u32 n, bad = 0;
	bool cut = true;

	for (n = 1; cut; n++) {
		cut = cut_erase(block, n);
		rig_inject(rig, SIM_CUT, 1 + rig_random(rig, 160));
		rig_bind(rig);
		cut_and_boot(rig);
		bad += hides_old_nodes(block) || (order_matters && lost_later_nodes(block));
	}

	KUNIT_EXPECT_TRUE(rig->test, rig_blank(rig, block->offset, block->size));
	return bad;
}

static struct rig *start(struct kunit *test, const char *layout, bool journal)
{
	struct rig *rig = rig_part(test, strcmp(layout, "byte") ? "at45db011d" : "at45db021e");

	rig->param.layout = layout;
	return journal ? start_with_journal(rig) : rig_start_without_journal(test);
}

static void no_old_node_is_left_behind_a_blank_page(struct kunit *test)
{
	struct block block = make_block(start(test, "page", true), JFFS2_NODETYPE_INODE, false);

	SAME(bad_states(&block, false), 0);
}

static void without_a_journal_some_are(struct kunit *test)
{
	struct block block = make_block(start(test, "page", false), JFFS2_NODETYPE_INODE, false);

	KUNIT_EXPECT_GT(test, bad_states(&block, false), 0);
}

static void no_entry_outlives_a_later_one(struct kunit *test, const char *layout, bool swapped)
{
	struct block block = make_block(start(test, layout, true), JFFS2_NODETYPE_DIRENT, swapped);

	SAME(bad_states(&block, true), 0);
}

static void entries_go_in_order_in_the_page_layout(struct kunit *test)
{
	no_entry_outlives_a_later_one(test, "page", false);
}

static void entries_of_the_other_byte_order_in_the_block_layout(struct kunit *test)
{
	no_entry_outlives_a_later_one(test, "block", true);
}

static void entries_go_in_order_in_the_sector_layout(struct kunit *test)
{
	no_entry_outlives_a_later_one(test, "sector", false);
}

static void entries_go_in_order_in_the_byte_layout(struct kunit *test)
{
	no_entry_outlives_a_later_one(test, "byte", false);
}

static void entries_go_in_order_on_a_nor_part(struct kunit *test)
{
	struct block block = make_block(rig_start(test), JFFS2_NODETYPE_DIRENT, false);

	SAME(bad_states(&block, true), 0);
	KUNIT_EXPECT_GT(test, block.rig->chip->stats.torn, 16);
}

/* Only a cut early in a block erase does it, so one round of cuts may not. */
static void without_a_journal_they_do_not(struct kunit *test)
{
	struct block block = make_block(start(test, "block", false), JFFS2_NODETYPE_DIRENT, false);
	u32 rounds;

	for (rounds = 0; !bad_states(&block, true); rounds++)
		KUNIT_ASSERT_LT(test, rounds, 20);
}

static struct block half_erased(struct kunit *test)
{
	struct block block = make_block(start(test, "page", true), JFFS2_NODETYPE_INODE, false);
	u32 n;

	for (n = 1;; n++) {
		KUNIT_ASSERT_TRUE(test, cut_erase(&block, n));
		if (hides_old_nodes(&block))
			return block;
		rig_open(block.rig);
	}
}

static void block_that_was_reflashed_is_left_as_it_is(struct kunit *test)
{
	struct block block = half_erased(test);
	struct rig *rig = block.rig;
	u32 page = rig_page(rig);

	put_on_chip(&block);
	rig_open(rig);
	EXPECT(rig_holds(rig, block.offset, block.size, block.data));
	cut_power(rig);

	/* Other data, whose first page happens to be blank */
	memcpy(block.data, rig->data + block.size, block.size);
	memset(block.data, 0xff, page);
	put_on_chip(&block);
	rig_open(rig);
	EXPECT(rig_holds(rig, block.offset, block.size, block.data));
}

static void same_bytes_written_again_are_kept(struct kunit *test)
{
	struct block block = make_block(start(test, "page", true), JFFS2_NODETYPE_INODE, false);
	struct rig *rig = block.rig;
	u32 round, page = rig_page(rig);

	/* By the later rounds the counts need no new record. */
	for (round = 0; round < 6; round++) {
		MUST(rig_write(rig, block.offset, block.size, block.data));
		MUST(rig_erase(rig, block.offset, block.size));
	}

	MUST(rig_write(rig, block.offset + page, page, block.data + page));
	cut_and_boot(rig);
	EXPECT(is_left(&block, page));
}

static void unbind_waits_for_a_recorded_erase(struct kunit *test)
{
	struct block block = make_block(start(test, "page", true), JFFS2_NODETYPE_DIRENT, false);
	struct rig *rig = block.rig;
	struct rig_job job;

	put_on_chip(&block);
	rig_erase_behind(rig, &job, block.offset, block.size);
	msleep(70);
	device_release_driver(&rig->spi->dev);
	SAME(rig_join(&job), 0);
	EXPECT(rig_blank(rig, block.offset, block.size));
}

static void stop_erase_halfway(struct kunit *test, struct block *block)
{
	u32 n;

	for (n = 1; !hides_old_nodes(block); n += 5) {
		put_on_chip(block);
		rig_inject(block->rig, SIM_BUS_ERROR, n);
		KUNIT_ASSERT_EQ(test, rig_erase(block->rig, block->offset, block->size), -ECOMM);
	}
}

/* The record of a write or of a refresh would say that the erase is over. */
static void erase_that_an_error_stopped_is_finished(struct kunit *test)
{
	struct block block = make_block(start(test, "page", true), JFFS2_NODETYPE_INODE, false);
	struct rig *rig = block.rig;

	stop_erase_halfway(test, &block);
	MUST(rig_write(rig, 0, 1, "x"));
	EXPECT(rig_blank(rig, block.offset, block.size));

	stop_erase_halfway(test, &block);
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	EXPECT(rig_blank(rig, block.offset, block.size));
}

static void other_data_are_erased_as_ever(struct kunit *test)
{
	struct block block = make_block(start(test, "page", true), 0, false);
	struct rig *rig = block.rig;
	u32 before;

	put_on_chip(&block);
	before = rig->chip->stats.erases;
	MUST(rig_erase(rig, block.offset, block.size));
	SAME(rig->chip->stats.erases - before, block.size / rig_page(rig) / 8);
	SAME(sim_page(rig->chip, newest_record(rig))[5], 1);
}

/* Count the cuts after which JFFS2 would find a node, and then append to a weak page. */
static u32 weak_ends(struct kunit *test, const char *layout, bool journal)
{
	struct block block = make_block(start(test, layout, journal), JFFS2_NODETYPE_INODE, false);
	struct rig *rig = block.rig;
	u32 round, n = 0, bad = 0, last = (block.offset + block.size) / 264 - 1;

	rig->chip->oddities = SIM_UNEVEN_ERASE;
	for (round = 0; round < 200; round++) {
		if (!cut_erase(&block, ++n))
			n = 0;
		bad += !rig_blank(rig, block.offset, EMPTY_SCAN) && any_is_left(&block) &&
		       rig->chip->cells.health[last];
		rig_open(rig);
	}

	rig_demolish(rig);
	return bad;
}

static void uneven_erase_leaves_no_node_before_a_weak_page(struct kunit *test)
{
	KUNIT_EXPECT_GT(test, weak_ends(test, "block", false), 0);
	SAME(weak_ends(test, "block", true), 0);
	SAME(weak_ends(test, "byte", true), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(no_old_node_is_left_behind_a_blank_page),
	KUNIT_CASE(without_a_journal_some_are),
	KUNIT_CASE(entries_go_in_order_in_the_page_layout),
	KUNIT_CASE(entries_of_the_other_byte_order_in_the_block_layout),
	KUNIT_CASE(entries_go_in_order_in_the_sector_layout),
	KUNIT_CASE(entries_go_in_order_in_the_byte_layout),
	KUNIT_CASE_PARAM(entries_go_in_order_on_a_nor_part, rig_two_nor),
	KUNIT_CASE(without_a_journal_they_do_not),
	KUNIT_CASE(uneven_erase_leaves_no_node_before_a_weak_page),
	KUNIT_CASE(block_that_was_reflashed_is_left_as_it_is),
	KUNIT_CASE(same_bytes_written_again_are_kept),
	KUNIT_CASE(unbind_waits_for_a_recorded_erase),
	KUNIT_CASE(erase_that_an_error_stopped_is_finished),
	KUNIT_CASE(other_data_are_erased_as_ever),
	{ }
};

RIG_SUITE("jffs2_erase", cases);
