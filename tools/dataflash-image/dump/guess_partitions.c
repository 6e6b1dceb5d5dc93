// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding a board's partitions from what its chip holds.
 */

#include "dump.h"

/* The most partitions that are guessed for one area. */
#define MAX_GUESSES	32

static void add_guess(struct board *board, const struct partition *area, enum content content,
		      u32 start, u32 end)
{
	const char *label = text_of("%s-%u", content_names[content].word, board->nr_partitions);

	add_partition(board, area, label, start, end - start)->read_only =
		content != CONTENT_JFFS2 && content != CONTENT_UBI && content != CONTENT_LOG;
}

/*
 * The kernel fills a JFFS2 from its end, and blocks that it has not come to are blank. So
 * unless all seem to have their cleanmarkers, it starts with the first sector after @blank.
 */
static u32 start_of_jffs2(const struct board *board, const struct partition *area,
			  struct bytes bytes, const struct region *region, u32 blank)
{
	u32 sector_size = board->geo.sector_pages * area->area->page_bytes;
	struct jffs2_format format = jffs2_format_of(area);
	struct jffs2_fit fit = fit_jffs2(slice(bytes, region->offset, region->len), format);

	if (fit.markers >= JFFS2_MIN_BLOCKS && !(region->offset % sector_size))
		return region->offset;

	blank = lesser(round_up_to(blank, sector_size), region->offset);
	return blank + (region->offset - blank) % format.block_size;
}

/* Each file system gets a partition, with the blank pages after it. The rest is read-only. */
static void guess_area(struct board *board, u32 index, struct bytes bytes,
		       const struct region *region)
{
	u32 start = 0, blank = 0, border, before = board->nr_partitions;
	struct partition area = whole_area(board, index);
	enum content content = CONTENT_BLANK;

	for (; region && board->nr_partitions - before < MAX_GUESSES; region = region->next) {
		if (region->content == CONTENT_BLANK)
			continue;

		border = region->offset;
		if (region->content == CONTENT_JFFS2)
			border = start_of_jffs2(board, &area, bytes, region, blank);
		blank = region->offset + region->len;
		if (region->content == content && content <= CONTENT_JFFS2)
			continue;

		if (border > start)
			add_guess(board, &area, content, start, border);
		start = border;
		content = region->content;
	}

	if (board->nr_partitions == before)
		board->partitions[board->nr_partitions++] = area;
	else
		add_guess(board, &area, region ? CONTENT_DATA : content, start, area.size);
}

/* Whether a file system could be mounted from a partition. Two JFFS2 may look like one. */
static bool can_mount(const struct partition *partition, const struct partition *area,
		      struct bytes bytes, const struct region *region)
{
	u32 end = partition->size ? partition->offset + partition->size : area->size;
	u32 lead = region->offset - partition->offset, block = jffs2_format_of(area).block_size;

	if (partition->offset > region->offset || end <= region->offset ||
	    !is_all(slice(bytes, partition->offset, lead), ERASED))
		return false;

	/* A region ends with a page, and a partition need not. */
	if (end + area->area->page_bytes > region->offset + region->len)
		return true;
	return region->content == CONTENT_JFFS2 && !(partition->size % block);
}

/* A list under a vague name is another chip's, unless it fits this one and its file systems. */
static bool suits_contents(const struct board *board, u32 index, const struct partition *list,
			   struct bytes bytes, const struct region *region)
{
	struct partition area = whole_area(board, index);
	u32 room = (board->geo.nr_pages - area.area->first_page) * area.area->page_bytes;
	const struct partition *partition;

	for (partition = list; partition->label; partition++)
		if (partition->offset >= area.size || partition->size > room - partition->offset)
			return false;

	for (; region; region = region->next) {
		partition = list;
		while (partition->label && !can_mount(partition, &area, bytes, region))
			partition++;
		if (!partition->label && holds_files(region->content))
			return false;
	}

	return true;
}

/**
 * guess_partitions() - give a board the partitions that its chip's contents call for
 * @board: from guess_settings()
 * @image: the chip
 *
 * Return: true if some are those that its environment names.
 */
bool guess_partitions(struct board *board, struct bytes image)
{
	const char *rest, *mtdparts = mtdparts_in_dump(board, image) ?: "";
	bool exactly = find_device(board, mtdparts), named = false;

	for (u32 index = 0; index < board->nr_areas; index++) {
		struct partition area = whole_area(board, index);
		struct bytes bytes = read_partition(board, image, &area, NULL);
		const struct region *regions = map_contents(bytes, area.area);
		const struct partition *list, *found = NULL;

		for (rest = mtdparts; (list = next_found_list(board, index, &rest, exactly));)
			if (exactly || suits_contents(board, index, list, bytes, regions))
				found = list;

		if (found)
			add_list(board, index, found);
		else
			guess_area(board, index, bytes, regions);
		named |= !!found;
	}

	return named;
}
