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

/* A page with so few bits of 0 has decayed or been torn, and holds nobody's data. */
#define BLANK_FLIPS	4

static u32 page_bytes(const struct moves *moves)
{
	return moves->mtd->partition.area->page_bytes;
}

/* Find the next node that is part of a file. */
static bool next_of_file(struct bytes block, struct jffs2_node *node)
{
	while (jffs2_next_node(block, node))
		if (node->type != JFFS2_CLEANMARKER && node->type != JFFS2_PADDING &&
		    node->type != JFFS2_SUMMARY)
			return true;

	return false;
}

static bool is_ignored(struct bytes block)
{
	return dataflash_jffs2_sees_empty(block.data);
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

/* What a power cut leaves of a node's magic has a 1 wherever that does, in either byte order. */
static bool has_torn_magic(const u8 *bytes)
{
	return (get_unaligned_le16(bytes) & DATAFLASH_JFFS2_MAGIC) == DATAFLASH_JFFS2_MAGIC ||
	       (get_unaligned_be16(bytes) & DATAFLASH_JFFS2_MAGIC) == DATAFLASH_JFFS2_MAGIC;
}

/* Find a page from @offset on that is neither blank nor a journal's. Return its offset, or -1. */
static int find_data(const struct moves *moves, struct bytes block, u32 offset)
{
	for (; offset < block.len; offset += page_bytes(moves)) {
		const u8 *page = block.data + offset;
		enum dataflash_look look = dataflash_look_at(page);

		if (dataflash_count_flips(page, NULL, page_bytes(moves),
					  BLANK_FLIPS) > BLANK_FLIPS &&
		    (look == DATAFLASH_LOOKS_BLANK || look > DATAFLASH_LOOKS_TORN))
			return offset;
	}

	return -1;
}

static bool has_nodes(struct bytes block)
{
	struct jffs2_node node = { 0 };

	return next_of_file(block, &node);
}

/* The same in a block of JFFS2, which may have been erased as far as its first node. */
static int find_other_data(const struct moves *moves, struct bytes block)
{
	u32 offset = 0;

	while (offset <= moves->format.marker_size && has_torn_magic(block.data + offset) &&
	       !is_all(slice(block, offset, page_bytes(moves)), ERASED))
		offset += page_bytes(moves);
	return has_nodes(block) ? -1 : find_data(moves, block, offset);
}

/**
 * refuse_ubi() - end the program, since UBI is in the journal's way
 * @mtd: its partition
 */
noreturn void refuse_ubi(const struct mtd *mtd)
{
	fatal_err("%s holds UBI, whose blocks cannot be moved. Back its files up, detach and erase it, run this again and reboot, and then format it and restore them",
		  mtd->name);
}

/* Return true for JFFS2, false for anything else but UBI, which is refused. */
static bool find_file_system(const struct moves *moves)
{
	const struct partition *partition = &moves->mtd->partition;
	struct jffs2_node node;
	u32 offset;

	for (offset = 0; offset < partition->size; offset += partition->erase_size)
		if (is_ubi_block(moves->bytes, offset))
			refuse_ubi(moves->mtd);

	for (offset = 0; offset < partition->size; offset += moves->format.block_size)
		if (jffs2_node_at(moves->bytes, offset, &node))
			return true;

	return false;
}

/* The command must spare the blocks of JFFS2 that follow. */
static noreturn void refuse_other_data(const struct moves *moves, u32 offset, bool is_jffs2)
{
	const struct mtd *mtd = moves->mtd;
	u32 unit = mtd->partition.erase_size, size = moves->format.block_size;
	u32 start = offset - offset % unit, end = mtd->partition.size;

	if (is_jffs2)
		end = lesser(end, round_up_to(offset + 1, size));
	fatal_err("page %u, in %s, is needed for the journal and holds other data than JFFS2. Back them up if you need them, and erase them with: flash_erase /dev/mtd%u 0x%x %u",
		  mtd->first_page + offset / page_bytes(moves), mtd->name, mtd->number, start,
		  (end - start) / unit);
}

/* Whether a block holds all that another does, and more. The other was being erased. */
static bool has_whole_copy(const struct moves *moves, struct bytes original)
{
	for (u32 i = 0; i < moves->first; i++)
		if (!adds_to(original, block_of(moves, i)) && adds_to(block_of(moves, i), original))
			return true;

	return false;
}

/* What an earlier attempt has left of a copy comes before a blank block. */
static int choose_target(const struct moves *moves, struct bytes original, const bool *taken)
{
	u32 skip = moves->format.marker_size;
	int blank = NO_COPY;

	for (u32 i = 0; i < moves->first; i++) {
		struct bytes block = block_of(moves, i);

		if (taken[i] || adds_to(block, original) || find_other_data(moves, block) >= 0)
			continue;
		if (!is_all(slice(block, skip, block.len - skip), ERASED))
			return i;
		blank = i;
	}

	return blank;
}

static void choose_targets(struct moves *moves, u32 spare)
{
	bool *taken = allocate(moves->first);
	u32 i, missing = 0, unused = 0;

	for (i = moves->first; i < moves->end; i++) {
		struct bytes block = block_of(moves, i);
		int *target = &moves->targets[i - moves->first];

		if (block.len < moves->format.block_size || !is_used(block) ||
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
		unused += !taken[i] && !is_used(block_of(moves, i));
	if (missing || (moves->nr_copies && unused < spare))
		fatal_err("%s has too few blank blocks: it needs %u more, of %u bytes each. Mount it for writing, write a large file and delete it again, which makes JFFS2 erase blocks. If it is nearly full, delete files first",
			  moves->mtd->name, missing + spare - lesser(unused, spare),
			  moves->format.block_size);
}

/* Whether the end holds a journal's records, and nothing of JFFS2. */
static bool holds_journal(const struct moves *moves)
{
	struct dataflash_header header;
	struct jffs2_node node;
	bool found = false;

	for (u32 at = moves->start; at < moves->bytes.len; at += page_bytes(moves)) {
		if (jffs2_node_at(moves->bytes, at, &node))
			return false;
		found |= dataflash_check_record(&moves->mtd->chip->geo, moves->bytes.data + at,
						&header);
	}

	return found;
}

/**
 * plan_moves() - work out how to clear the journal's pages, or end the program
 * @mtd: the partition that reaches into them
 * @first_unused: the page at which it will end
 * @will_be_written: its JFFS2 must keep room for that
 *
 * Return: what is to be done.
 */
struct moves plan_moves(const struct mtd *mtd, u32 first_unused, bool will_be_written)
{
	const struct partition *partition = &mtd->partition;
	u32 i, kept = (first_unused - mtd->first_page) * partition->area->page_bytes;
	struct moves moves = { .mtd = mtd, .format = jffs2_format_of(partition) };
	u32 size = moves.format.block_size;
	bool is_jffs2;

	moves.bytes = read_flash(mtd, 0, partition->size);
	moves.first = kept / size;
	moves.end = round_up_to(partition->size, size) / size;
	moves.targets = allocate((moves.end - moves.first) * sizeof(*moves.targets));
	is_jffs2 = find_file_system(&moves);

	/* JFFS2 would overlook the block that the new end cuts short. Other data may stay there. */
	moves.start = is_jffs2 ? moves.first * size : kept;
	for (i = moves.first; i < moves.end; i++) {
		struct bytes block = block_of(&moves, i);
		int other = is_jffs2 && block.len == size ? find_other_data(&moves, block) :
			    find_data(&moves, block, i == moves.first ? moves.start % size : 0);

		if (other >= 0)
			refuse_other_data(&moves, i * size + other, is_jffs2);
		moves.targets[i - moves.first] = NO_COPY;
		moves.has_files |= is_jffs2 && is_used(block);
	}

	if (is_jffs2 && moves.first < JFFS2_MIN_BLOCKS)
		fatal_err("%s would be too small for JFFS2 beside a journal: make it start earlier",
			  mtd->name);
	if (moves.has_files)
		choose_targets(&moves, will_be_written ? SPARE_BLOCKS : 0);
	moves.has_journal = !moves.has_files && holds_journal(&moves);
	return moves;
}
