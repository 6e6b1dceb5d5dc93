// SPDX-License-Identifier: GPL-2.0-only
/*
 * Choosing where the blocks at the end of a JFFS2 go, without changing the chip.
 *
 * A block means the same wherever it lies, and JFFS2 accepts two copies of a node. Nothing is
 * noted of an earlier attempt. It shows in the blocks: either the copy or the original is then
 * a start of the other.
 */

#include "moves.h"

/* With fewer free blocks, JFFS2 could not even delete a file. */
#define SPARE_BLOCKS	2

/* One block is being filled, and the collector rests until a block and 1% are garbage. */
#define WORKING_BLOCKS	2
#define GARBAGE_PERCENT	1

#define WRITE_AND_DELETE \
	"Mount it for writing, write a large file and delete it again, which makes JFFS2 erase blocks"

/* Find the next node that is part of a file. */
static bool next_of_file(struct bytes block, struct jffs2_node *node)
{
	while (jffs2_next_node(block, node))
		if (node->type != JFFS2_CLEANMARKER && node->type != JFFS2_PADDING &&
		    node->type != JFFS2_SUMMARY)
			return true;

	return false;
}

/* Whether JFFS2 finds a sound node in @block that it does not in @other, which may be empty. */
static bool adds_to(struct bytes block, struct bytes other)
{
	struct jffs2_node node = { 0 };

	if (other.len && is_ignored(other))
		other.len = 0;

	while (!is_ignored(block) && next_of_file(block, &node))
		if ((node.offset + node.len > lesser(block.len, other.len) ||
		     memcmp(block.data + node.offset, other.data + node.offset, node.len)) &&
		    !jffs2_is_damaged(block, &node))
			return true;

	return false;
}

static bool is_used(struct bytes block)
{
	return adds_to(block, slice(block, 0, 0));
}

/* The command must spare the blocks of JFFS2 that follow. */
static noreturn void refuse_other_data(const struct survey *survey, u32 offset)
{
	const struct mtd *mtd = survey->mtd;
	u32 unit = mtd->partition.erase_size, start = offset - offset % unit;
	u32 end = lesser(mtd->partition.size, round_up_to(offset + 1, survey->format.block_size));

	fatal_err("page %u, in %s, is needed for the journal and holds other data than JFFS2. %s. Otherwise back those data up if you need them, and erase them with: flash_erase /dev/mtd%u 0x%x %u",
		  mtd->first_page + offset / mtd->partition.area->page_bytes, mtd->name,
		  NEEDS_PARTITIONS, mtd->number, start, (end - start) / unit);
}

/* Whether a block holds all that another does, and more. The other was being erased. */
static bool has_whole_copy(const struct moves *moves, struct bytes original)
{
	for (u32 i = 0; i < moves->first; i++) {
		struct bytes block = block_of(moves->survey, i);

		if (!adds_to(original, block) && adds_to(block, original))
			return true;
	}

	return false;
}

/*
 * What an earlier attempt has left of a copy comes first. Otherwise the nearest block is taken,
 * which is the surest to belong to the same file system.
 */
static int choose_target(const struct moves *moves, struct bytes original, const bool *taken)
{
	int nearest = NO_COPY;

	for (u32 i = 0; i < moves->first; i++) {
		struct bytes block = block_of(moves->survey, i);

		if (taken[i] || adds_to(block, original) ||
		    find_other_data(moves->survey, block) >= 0)
			continue;
		if (is_used(block))
			return i;
		nearest = i;
	}

	return nearest;
}

/*
 * Without cleanmarkers, blank blocks before a JFFS2's first node may be another partition's. A new
 * JFFS2 fills its blocks in a row from the end, and has no others to offer. One with gaps has been
 * collecting garbage, and those gaps may be all the blank blocks that it has.
 */
static void check_targets_are_its_own(const struct moves *moves, const bool *taken)
{
	const struct survey *survey = moves->survey;
	bool goes_outside = false, has_gaps = false;

	for (u32 i = 0; i < moves->first; i++) {
		if (i < survey->first_known)
			goes_outside |= taken[i];
		else
			has_gaps |= is_all(block_of(survey, i), ERASED);
	}

	if (goes_outside && has_gaps && !survey->mtd->partition.offset)
		fatal_err("nothing shows that the blank blocks before 0x%x of %s belong to its JFFS2, which has too few others. %s. If it has none, do this. %s",
			  survey->first_known * survey->format.block_size, survey->mtd->name,
			  NEEDS_PARTITIONS, WRITE_AND_DELETE);
}

static void choose_targets(struct moves *moves, u32 spare)
{
	const struct survey *survey = moves->survey;
	bool *taken = allocate(moves->first);
	u32 i, missing = 0, unused = 0;

	for (i = moves->first; i < survey->nr_blocks; i++) {
		struct bytes block = block_of(survey, i);
		int *target = &moves->targets[i - moves->first];

		if (block.len < survey->format.block_size || !is_used(block) ||
		    has_whole_copy(moves, block))
			continue;

		*target = choose_target(moves, block, taken);
		if (*target == NO_COPY)
			missing++;
		else
			taken[*target] = true;
		moves->nr_copies++;
	}

	for (i = 0; i < moves->first; i++)
		unused += !taken[i] && !is_used(block_of(survey, i));
	if (missing || unused < spare)
		fatal_err("%s has too few blank blocks: it needs %u more, of %u bytes each. %s. If it is nearly full, delete files first",
			  survey->mtd->name, missing + spare - lesser(unused, spare),
			  survey->format.block_size, WRITE_AND_DELETE);
	check_targets_are_its_own(moves, taken);
}

/* The shorter JFFS2 must go on taking writes. */
static void check_room(const struct moves *moves)
{
	struct survey *survey = moves->survey;
	struct partition shorter = survey->mtd->partition;
	u32 live = count_live_bytes(survey), size = survey->format.block_size, room, needed;

	shorter.size = moves->start;
	room = (moves->first - lesser(moves->first, jffs2_reserved_blocks(&shorter))) *
	       (size - survey->format.marker_size - JFFS2_SUMMARY_FRAME - JFFS2_INODE_SIZE);
	needed = live + WORKING_BLOCKS * size + shorter.size / 100 * GARBAGE_PERCENT;
	if (live && needed > room)
		fatal_err("%s would be too full to write beside a journal: delete at least %u KiB of its files first",
			  survey->mtd->name, round_up_to(needed - room, KIB) / KIB);
}

static void plan_jffs2(struct moves *moves)
{
	struct survey *survey = moves->survey;
	bool will_be_written = !survey->mtd->partition.read_only;
	u32 size = survey->format.block_size;

	check_one_jffs2(survey);
	if (moves->first < JFFS2_MIN_BLOCKS)
		fatal_err("%s would be too small for JFFS2 beside a journal: make it start earlier",
			  survey->mtd->name);

	/* JFFS2 would overlook the block that the new end cuts short. */
	moves->start = moves->first * size;
	for (u32 i = moves->first; i < survey->nr_blocks; i++) {
		struct bytes block = block_of(survey, i);
		int other = block.len == size ? find_other_data(survey, block) :
						find_data(survey, block, 0);

		if (other >= 0)
			refuse_other_data(survey, i * size + other);
		moves->has_files |= is_used(block);
	}

	if (will_be_written)
		check_room(moves);
	choose_targets(moves, will_be_written ? SPARE_BLOCKS : 0);
}

/**
 * plan_moves() - work out how to clear the journal's pages, or end the program
 * @survey: the partition that reaches into them, which is blank or has nodes of JFFS2
 * @kept: the size that it will have
 *
 * Return: what is to be done.
 */
struct moves plan_moves(struct survey *survey, u32 kept)
{
	struct moves moves = { .survey = survey, .start = kept };

	moves.first = kept / survey->format.block_size;
	moves.targets = allocate((survey->nr_blocks - moves.first) * sizeof(*moves.targets));
	for (u32 i = moves.first; i < survey->nr_blocks; i++)
		moves.targets[i - moves.first] = NO_COPY;

	if (survey->first_known < survey->nr_blocks)
		plan_jffs2(&moves);
	return moves;
}
