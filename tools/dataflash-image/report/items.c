// SPDX-License-Identifier: GPL-2.0-only
/*
 * Listing what lies in each partition, and between them.
 */

#include "report.h"

/* Return the link for the item after those that are added. */
static struct item **add_items(struct item **link, const struct board *board, struct bytes image,
			       const struct partition *partition, int number)
{
	struct bytes bytes = read_partition(board, image, partition, NULL);
	const struct dataflash_area *area = partition->area;
	const struct region *region;

	for (region = map_contents(bytes, area); region; region = region->next) {
		u32 offset = partition->offset + region->offset;
		u32 page = dataflash_page_at(area, offset);

		if (number == UNKNOWN && region->content == CONTENT_BLANK)
			continue;

		*link = allocate(sizeof(**link));
		**link = (struct item){
			.content = region->content,
			.bytes = slice(bytes, region->offset, region->len),
			.area = area,
			.partition = number,
			.offset = number == UNKNOWN ? offset : region->offset,
			.in_image = page * board->geo.page_size + offset % area->page_bytes,
			.first_page = page,
			.last_page = dataflash_page_at(area, offset + region->len - 1),
		};
		link = &(*link)->next;
	}

	return link;
}

/* Move @gap on to the next bytes of its area that lie in no partition. Return false if none do. */
static bool next_gap(const struct board *board, struct partition *gap)
{
	const struct partition *partition = board->partitions;
	u32 start = gap->offset + gap->size, end = area_size(gap->area);

	while (partition < board->partitions + board->nr_partitions) {
		if (partition->area == gap->area && start - partition->offset < partition->size) {
			start = partition->offset + partition->size;
			end = area_size(gap->area);
			partition = board->partitions;
			continue;
		}

		if (partition->area == gap->area && partition->offset > start && partition->size)
			end = lesser(end, partition->offset);
		partition++;
	}

	gap->offset = start;
	gap->size = end - start;
	return gap->size;
}

/**
 * list_items() - map a chip
 * @board: its board
 * @image: the chip
 *
 * Return: what each partition holds, and then any data that lie in none.
 */
struct item *list_items(const struct board *board, struct bytes image)
{
	struct item *first = NULL, **link = &first;
	u32 i;

	for (i = 0; i < board->nr_partitions; i++)
		link = add_items(link, board, image, &board->partitions[i], i);

	for (i = 0; i < board->nr_areas; i++) {
		struct partition gap = { .area = &board->areas[i] };

		while (next_gap(board, &gap))
			link = add_items(link, board, image, &gap, UNKNOWN);
	}

	return first;
}
