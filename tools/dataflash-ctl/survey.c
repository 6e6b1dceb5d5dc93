// SPDX-License-Identifier: GPL-2.0-only
/*
 * Proving that a partition holds one JFFS2, whose blocks lie where they are taken to.
 *
 * A rescue system may lack the board's partitions. Its one MTD then holds boot code, a kernel and
 * file systems in a row, and a block that is moved within it may leave its file system.
 */

#include "moves.h"

/* A page with so few bits of 0 has decayed or been torn, and holds nobody's data. */
#define BLANK_FLIPS	4

/* A power cut can leave anything in one block. So many in a row are put down to that. */
#define MAX_TORN_BLOCKS	3

static u32 page_bytes(const struct survey *survey)
{
	return survey->mtd->partition.area->page_bytes;
}

/* What a power cut leaves of a node's magic has a 1 wherever that does, in either byte order. */
static bool has_torn_magic(const u8 *bytes)
{
	return (get_unaligned_le16(bytes) & DATAFLASH_JFFS2_MAGIC) == DATAFLASH_JFFS2_MAGIC ||
	       (get_unaligned_be16(bytes) & DATAFLASH_JFFS2_MAGIC) == DATAFLASH_JFFS2_MAGIC;
}

/**
 * find_data() - find a page that is neither blank nor a journal's
 * @survey: the partition
 * @block: one of its blocks
 * @offset: where to start in that
 *
 * Return: the page's offset in the block, or -1.
 */
int find_data(const struct survey *survey, struct bytes block, u32 offset)
{
	for (; offset < block.len; offset += page_bytes(survey)) {
		const u8 *page = block.data + offset;
		enum dataflash_look look = dataflash_look_at(page);

		if (dataflash_count_flips(page, NULL, page_bytes(survey),
					  BLANK_FLIPS) > BLANK_FLIPS &&
		    (look == DATAFLASH_LOOKS_BLANK || look > DATAFLASH_LOOKS_TORN))
			return offset;
	}

	return -1;
}

/* Whether a block has a node besides its cleanmarker, or with @any, that too. */
static bool has_nodes(struct bytes block, bool any)
{
	struct jffs2_node node = { 0 };

	while (jffs2_next_node(block, &node))
		if (any || node.type != JFFS2_CLEANMARKER)
			return true;

	return false;
}

/**
 * find_other_data() - find a page that is not JFFS2's either
 * @survey: the partition
 * @block: one of its blocks, which may have been erased as far as its first node
 *
 * Return: the page's offset in the block, or -1.
 */
int find_other_data(const struct survey *survey, struct bytes block)
{
	u32 offset = 0;

	if (has_nodes(block, false))
		return -1;

	while (offset <= survey->format.marker_size && offset < block.len &&
	       has_torn_magic(block.data + offset) &&
	       !is_all(slice(block, offset, page_bytes(survey)), ERASED))
		offset += page_bytes(survey);
	return find_data(survey, block, offset);
}

static bool is_foreign(const struct survey *survey, u32 block)
{
	return find_other_data(survey, block_of(survey, block)) >= 0;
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

/**
 * take_survey() - read a partition, and end the program if it holds UBI
 * @mtd: the partition
 *
 * Return: what it holds, without the list of nodes.
 */
struct survey take_survey(const struct mtd *mtd)
{
	const struct partition *partition = &mtd->partition;
	struct survey survey = { .mtd = mtd, .format = jffs2_format_of(partition) };
	u32 size = survey.format.block_size;

	survey.bytes = read_flash(mtd, 0, partition->size);
	for (u32 offset = 0; offset < partition->size; offset += partition->erase_size)
		if (is_ubi_block(survey.bytes, offset))
			refuse_ubi(mtd);

	survey.nr_blocks = round_up_to(partition->size, size) / size;
	while (survey.first_known < survey.nr_blocks &&
	       !has_nodes(block_of(&survey, survey.first_known), true))
		survey.first_known++;
	return survey;
}

static noreturn void refuse_mixture(const struct survey *survey, const char *sign, u32 offset)
{
	fatal_err("%s is not one JFFS2: %s at 0x%x. %s. If it has none, back the files up and make the JFFS2 anew",
		  survey->mtd->name, sign, offset, NEEDS_PARTITIONS);
}

/* Blocks that a cut has torn while they got their copies lie just before the first known one. */
static void check_front(const struct survey *survey)
{
	u32 size = survey->format.block_size, known = survey->first_known, front = known;
	struct bytes first = block_of(survey, known);

	while (front > 1 && known - front < MAX_TORN_BLOCKS && is_foreign(survey, front - 1))
		front--;
	for (u32 i = 0; i < front; i++)
		if (is_foreign(survey, i))
			refuse_mixture(survey, "it has other data", i * size);

	if (is_ignored(first) || !has_torn_magic(first.data))
		refuse_mixture(survey, "its first node does not start the block", known * size);
}

/**
 * check_one_jffs2() - end the program if a partition holds more than a JFFS2 of its geometry
 * @survey: the partition, which has a node somewhere; it gets the list of them
 */
void check_one_jffs2(struct survey *survey)
{
	struct jffs2_fit fit = fit_jffs2(survey->bytes, survey->format);
	u32 size = survey->format.block_size, in_a_row = 0;
	int clash;

	check_front(survey);
	if (fit.crossing)
		refuse_mixture(survey, "a node crosses the end of a block", fit.first_crossing);
	if (fit.misplaced)
		refuse_mixture(survey, "cleanmarkers or summaries do not fit the blocks",
			       survey->first_known * size);

	for (u32 i = survey->first_known; i < survey->nr_blocks; i++) {
		in_a_row = is_foreign(survey, i) ? in_a_row + 1 : 0;
		if (in_a_row > MAX_TORN_BLOCKS)
			refuse_mixture(survey, "it has other data", (i - MAX_TORN_BLOCKS) * size);
	}

	list_nodes(survey);
	clash = find_clash(survey);
	if (clash >= 0)
		refuse_mixture(survey, "a second one has a node", clash);
}
