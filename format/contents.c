// SPDX-License-Identifier: GPL-2.0-only
/*
 * Telling from a chip's contents which layout its file systems were made in.
 *
 * In the wrong layout, a file system takes its own data for rubbish and erases them. But a chip
 * can also hold an image for another flash, or the remains of an older file system, and the
 * partitions are not known yet. So only what is laid out exactly as in one of the layouts is
 * evidence, and whatever fits the settings outweighs the rest.
 */

#include "format.h"

#define DATAFLASH_NO_LAYOUT	(-1)

/* In any layout but page, a writable partition starts at a multiple of so many pages. */
#define DATAFLASH_MIN_STEP	8

/* A search looks at one page in so many, and at fewer on a chip with over 8192 pages. */
#define DATAFLASH_STEP		32

/* Stop looking once the JFFS2 blocks that fit the page layout outnumber the others by this. */
#define DATAFLASH_CLEAR_LEAD	3

/* The fields of UBI's two headers and of its table of volumes, from ubi-media.h. */
#define DATAFLASH_UBI_HEADER_SIZE	64
#define DATAFLASH_UBI_VID_OFFSET	16
#define DATAFLASH_UBI_DATA_OFFSET	20
#define DATAFLASH_UBI_VOLUME_ID		8
#define DATAFLASH_UBI_TABLE_ID		0x7fffefff
#define DATAFLASH_UBI_RECORD_SIZE	172
#define DATAFLASH_UBI_FIRST_VOLUMES	16
#define DATAFLASH_UBI_OWN_BLOCKS	4

/**
 * struct dataflash_head - the first bytes of a page
 * @bytes: a header of JFFS2, or enough of UBI's to tell one UBI from another
 */
struct dataflash_head {
	u8 bytes[DATAFLASH_UBI_ID_SIZE];
};

/**
 * struct dataflash_survey - a look at a chip's contents
 * @contents: the chip
 * @set: the layout that the settings ask for
 * @end: the page after the last that can be evidence
 * @step: the distance between the pages that are looked at
 * @ubi_page: the lowest block in the ubi layout that was met in passing, or @end
 */
struct dataflash_survey {
	struct dataflash_contents *contents;
	int set;
	u32 end;
	u32 step;
	u32 ubi_page;
};

static struct dataflash_area dataflash_whole(const struct dataflash_survey *s, int layout)
{
	return dataflash_lay_out(s->contents->geo, layout, 0, s->contents->geo->nr_pages);
}

static bool dataflash_is_blank(struct dataflash_head head)
{
	return !dataflash_count_flips(head.bytes, NULL, sizeof(head), 0);
}

static bool dataflash_is_ubi(struct dataflash_head head)
{
	return dataflash_is_ubi_header(head.bytes);
}

/* @page may lie beyond either end of the chip, and then reads as blank. */
static struct dataflash_head dataflash_head_at(const struct dataflash_survey *s, u32 page,
					       u32 offset)
{
	struct dataflash_contents *contents = s->contents;
	u32 len = DATAFLASH_JFFS2_HEADER_SIZE;
	struct dataflash_head head;

	memset(&head, 0xff, sizeof(head));
	if (page < s->end && page + (offset + len > contents->geo->page_size) < s->end)
		contents->read(contents, page, offset, len, head.bytes);
	if (!offset && dataflash_is_ubi(head))
		contents->read(contents, page, 0, sizeof(head), head.bytes);
	return head;
}

static u32 dataflash_ubi_header_size(const struct dataflash_area *area)
{
	return area->write_size == 1 ? DATAFLASH_UBI_HEADER_SIZE : area->write_size;
}

/* Whether JFFS2 or UBI starts its erase blocks in this way in @area. */
static bool dataflash_starts_block(const struct dataflash_area *area, struct dataflash_head head)
{
	u32 type, size = dataflash_ubi_header_size(area);

	if (dataflash_is_ubi(head))
		return get_unaligned_be32(head.bytes + DATAFLASH_UBI_VID_OFFSET) == size &&
		       get_unaligned_be32(head.bytes + DATAFLASH_UBI_DATA_OFFSET) == 2 * size;

	size = dataflash_jffs2_node(head.bytes, &type);
	return size && type == DATAFLASH_JFFS2_CLEANMARKER &&
	       size == dataflash_jffs2_marker_size(area);
}

/* Whether a block starts at @page that can be of the same file system as the one with @head. */
static bool dataflash_repeats(const struct dataflash_survey *s, struct dataflash_head head,
			      u32 page)
{
	struct dataflash_head other = dataflash_head_at(s, page, 0);

	if (dataflash_is_ubi(head))
		return !memcmp(head.bytes + DATAFLASH_UBI_VID_OFFSET,
			       other.bytes + DATAFLASH_UBI_VID_OFFSET,
			       sizeof(head) - DATAFLASH_UBI_VID_OFFSET);
	return !memcmp(head.bytes, other.bytes, DATAFLASH_JFFS2_HEADER_SIZE);
}

/* The layout that has an erase block at @page, by its header and the distance to the next. */
static int dataflash_layout_of_block(const struct dataflash_survey *s, u32 page)
{
	struct dataflash_head head = dataflash_head_at(s, page, 0);
	struct dataflash_area area;
	int layout, pages, side;

	for (layout = 0; dataflash_layout_names[layout]; layout++) {
		area = dataflash_whole(s, layout);
		pages = dataflash_block_pages(&area);
		if (pages == 1 || page % pages || !dataflash_starts_block(&area, head))
			continue;

		for (side = -pages; side <= pages; side += 2 * pages)
			if (dataflash_repeats(s, head, page + side) &&
			    !dataflash_repeats(s, head, page + side / 2))
				return layout;
	}

	return DATAFLASH_NO_LAYOUT;
}

/* Whether a block of @layout starts at @page, or @page lies beyond an end of the chip. */
static bool dataflash_is_border(const struct dataflash_survey *s, int layout, u32 page)
{
	return page >= s->end || dataflash_layout_of_block(s, page) == layout;
}

/* Whether @page lies within a block that has a header, or between two: its erase was cut short. */
static bool dataflash_is_inside_block(const struct dataflash_survey *s, u32 page)
{
	struct dataflash_area area;
	int layout, found;
	u32 start, pages;

	for (layout = 0; dataflash_layout_names[layout]; layout++) {
		area = dataflash_whole(s, layout);
		pages = dataflash_block_pages(&area);
		start = page - page % pages;
		if (start == page)
			continue;

		found = dataflash_layout_of_block(s, start);
		if (found == DATAFLASH_NO_LAYOUT &&
		    dataflash_starts_block(&area, dataflash_head_at(s, start, 0)))
			return true;
		if (found == layout || (dataflash_is_border(s, layout, start - pages) &&
					dataflash_is_border(s, layout, start + pages)))
			return true;
	}

	return false;
}

/*
 * In the page layout, JFFS2's blocks have no header, so follow the nodes from @page on. Return 1
 * if they are such a block, -1 if they cannot be, and 0 if they are no evidence. An image from
 * mkfs.jffs2, which has no padding nodes, is none if it would also do for the layout @rival.
 */
static int dataflash_weigh_nodes(const struct dataflash_survey *s, u32 page, int rival)
{
	struct dataflash_area area = dataflash_whole(s, DATAFLASH_LAYOUT_PAGE);
	struct dataflash_area other = dataflash_whole(s, rival);
	u32 pages = dataflash_jffs2_block_pages(&area), size = pages * area.page_bytes;
	u32 border = other.has_spare ? other.page_bytes : other.erase_size;
	bool misfit = page % dataflash_block_pages(&other);
	bool has_files = false, padded = false, crossed = false;
	struct dataflash_head head;
	u32 offset, len, type;

	for (offset = 0; offset < size; offset += len + -len % DATAFLASH_JFFS2_ALIGN) {
		head = dataflash_head_at(s, page + offset / area.page_bytes,
					 offset % area.page_bytes);
		len = dataflash_jffs2_node(head.bytes, &type);
		if (!len)
			break;
		if (!offset && dataflash_is_inside_block(s, page))
			return 0;
		if (type == DATAFLASH_JFFS2_CLEANMARKER && len != DATAFLASH_JFFS2_HEADER_SIZE)
			return offset ? -1 : 0;
		if (len > size - offset)
			return -1;

		has_files |= type == DATAFLASH_JFFS2_DIRENT || type == DATAFLASH_JFFS2_INODE;
		padded |= type == DATAFLASH_JFFS2_PADDING || type == DATAFLASH_JFFS2_SUMMARY;
		misfit |= crossed;
		crossed = offset % border + len > border;
	}

	if (!has_files || padded)
		return has_files;

	head = dataflash_head_at(s, page + pages, 0);
	if (dataflash_jffs2_node(head.bytes, &type))
		return misfit || crossed;
	return dataflash_is_blank(head) ? misfit : -1;
}

static bool dataflash_has_page_jffs2(const struct dataflash_survey *s, u32 page, u32 end, int rival)
{
	struct dataflash_area area = dataflash_whole(s, DATAFLASH_LAYOUT_PAGE);
	int weight, lead = 0;

	while (!area.is_nor && page < end && lead < DATAFLASH_CLEAR_LEAD) {
		weight = dataflash_weigh_nodes(s, page, rival);
		lead += weight;
		page += weight > 0 ? dataflash_jffs2_block_pages(&area) :
				     s->step * DATAFLASH_MIN_STEP / DATAFLASH_STEP;
	}

	return lead > 0;
}

/*
 * Find the layout, other than ubi, of the file systems from @first up to @end. The layout in the
 * settings wins if any of them fits it. With @if_disputed, a setting of "page" is checked only if
 * something points to another layout.
 */
static int dataflash_layout_in(struct dataflash_survey *s, u32 first, u32 end, bool if_disputed)
{
	struct dataflash_area area, set = dataflash_whole(s, s->set);
	int layout, found = DATAFLASH_NO_LAYOUT;
	u32 page;

	end = end < s->end ? end : s->end;

	/* A new JFFS2 marks its blocks from the last one down, and may not have got far. */
	for (page = end; page > first;) {
		page -= end - page < s->step || page % s->step ? DATAFLASH_MIN_STEP : s->step;
		layout = dataflash_layout_of_block(s, page);
		if (layout == DATAFLASH_LAYOUT_UBI)
			s->ubi_page = page;
		if (layout == DATAFLASH_LAYOUT_UBI || layout == DATAFLASH_NO_LAYOUT)
			continue;

		/* A NOR part has the same geometry in several layouts. */
		area = dataflash_whole(s, layout);
		if (area.erase_size == set.erase_size && area.write_size == set.write_size)
			return s->set;

		/* A partition within sector 0 has small blocks in the sector layout too. */
		if (found == DATAFLASH_NO_LAYOUT &&
		    (page * set.page_bytes >= set.head_size || layout != DATAFLASH_LAYOUT_BLOCK))
			found = layout;
	}

	if (found != DATAFLASH_NO_LAYOUT && s->set != DATAFLASH_LAYOUT_PAGE)
		return found;
	if (found == DATAFLASH_NO_LAYOUT && s->set == DATAFLASH_LAYOUT_PAGE && if_disputed)
		return found;

	layout = found == DATAFLASH_NO_LAYOUT ? s->set : found;
	return dataflash_has_page_jffs2(s, first, end, layout) ? DATAFLASH_LAYOUT_PAGE : found;
}

/* Go down from a block in the ubi layout to its file system's first. One may lack its header. */
static u32 dataflash_first_block(const struct dataflash_survey *s, u32 page)
{
	struct dataflash_area area = dataflash_whole(s, DATAFLASH_LAYOUT_UBI);
	struct dataflash_head head = dataflash_head_at(s, page, 0);
	u32 pages = dataflash_block_pages(&area);

	while (dataflash_repeats(s, head, page - pages) ||
	       dataflash_repeats(s, head, page - 2 * pages))
		page -= pages;
	return page;
}

/*
 * Whether the UBI from @first on is in use. What is left of an old one lacks the volume table, or
 * the room for its volumes. A UBI image that is merely stored here has no free block, which is the
 * only way to tell it apart in a layout without spare bytes.
 */
static bool dataflash_ubi_is_whole(const struct dataflash_survey *s, u32 first)
{
	struct dataflash_area area = dataflash_whole(s, DATAFLASH_LAYOUT_UBI);
	u32 size = dataflash_ubi_header_size(&area), bytes = area.page_bytes;
	u32 page, i, at, needed, pages = dataflash_block_pages(&area);
	bool has_room = false, in_use = area.has_spare;
	struct dataflash_head head;

	for (page = first; page < s->end && !(has_room && in_use); page += pages) {
		head = dataflash_head_at(s, page + size / bytes, size % bytes);
		in_use |= dataflash_is_blank(head) &&
			  dataflash_is_ubi(dataflash_head_at(s, page, 0));
		if (get_unaligned_be32(head.bytes + DATAFLASH_UBI_VOLUME_ID) !=
		    DATAFLASH_UBI_TABLE_ID)
			continue;

		needed = DATAFLASH_UBI_OWN_BLOCKS;
		for (i = 0; i < DATAFLASH_UBI_FIRST_VOLUMES; i++) {
			at = 2 * size + i * DATAFLASH_UBI_RECORD_SIZE;
			head = dataflash_head_at(s, page + at / bytes, at % bytes);
			needed += get_unaligned_be32(head.bytes);
		}

		/* A power cut can have left the block before @first without its header. */
		has_room |= needed <= (area.nr_pages - first) / pages + 1;
	}

	return has_room && in_use;
}

/* Where the ubi area starts, given a block in that layout where the settings have none; or @set. */
static u32 dataflash_unset_ubi_start(struct dataflash_survey *s, u32 set)
{
	u32 page, first = dataflash_first_block(s, s->ubi_page);
	u32 start = first - first % s->contents->geo->sector_pages;

	/* A UBI may have a boot area with a JFFS2 before it, but nothing of the kind after it. */
	if (dataflash_is_ubi(dataflash_head_at(s, s->ubi_page, 0))) {
		if (dataflash_layout_in(s, first, s->end, false) != DATAFLASH_NO_LAYOUT)
			return set;
		return !first || dataflash_ubi_is_whole(s, first) ? start : set;
	}

	if (dataflash_layout_in(s, 0, s->end, false) == s->set)
		return set;

	/* Blank pages before a JFFS2 are blocks that it has not marked yet. */
	for (page = 0; page < start; page += DATAFLASH_MIN_STEP)
		if (!dataflash_is_blank(dataflash_head_at(s, page, 0)))
			return start;
	return 0;
}

/* The first block in the ubi layout from @page on, or the end. */
static u32 dataflash_next_ubi_block(const struct dataflash_survey *s, u32 page)
{
	while (page < s->end && dataflash_layout_of_block(s, page) != DATAFLASH_LAYOUT_UBI)
		page += s->step;
	return page < s->end ? page : s->end;
}

/* Where the ubi area starts; the chip's end if there is none. The settings say @set. */
static u32 dataflash_ubi_start(struct dataflash_survey *s, u32 set)
{
	const struct dataflash_geometry *geo = s->contents->geo;
	u32 first = dataflash_next_ubi_block(s, set);

	if (first == s->end)
		return dataflash_layout_in(s, set, s->end, false) == DATAFLASH_NO_LAYOUT ?
		       set : geo->nr_pages;

	first = dataflash_first_block(s, first);
	if (first <= set)
		return first - first % geo->sector_pages;

	/* The first UBI may be in a later partition. Move the start only if a JFFS2 lies before. */
	if (first % geo->sector_pages ||
	    dataflash_layout_in(s, set, first, false) == DATAFLASH_NO_LAYOUT)
		return set;
	return first;
}

/* A journal of version 1 holds plain copies of other pages, with a record after every few. */
static u32 dataflash_end_of_evidence(const struct dataflash_survey *s)
{
	u32 i, first = dataflash_journal_start(s->contents->geo);

	for (i = 0; i < DATAFLASH_MIN_STEP; i++)
		if (!memcmp(dataflash_head_at(s, first + i, 0).bytes, DATAFLASH_RECORD_TAG,
			    DATAFLASH_TAG_SIZE))
			return first;

	return s->end;
}

/**
 * dataflash_fit_layout() - change settings that would destroy a file system to those that it needs
 * @contents: the chip
 * @layout: the layout of the first MTD
 * @ubi_start_sector: where the second one starts, or 0
 */
void dataflash_fit_layout(struct dataflash_contents *contents, enum dataflash_layout *layout,
			  u32 *ubi_start_sector)
{
	const struct dataflash_geometry *geo = contents->geo;
	struct dataflash_survey s = { contents, *layout, geo->nr_pages, DATAFLASH_STEP, 0 };
	u32 start, set = *ubi_start_sector * geo->sector_pages;
	int found;

	if (geo->nr_pages > 8192)
		s.step *= geo->nr_pages / 8192;
	s.end = dataflash_end_of_evidence(&s);
	if (!set && *layout != DATAFLASH_LAYOUT_UBI)
		set = geo->nr_pages;

	start = dataflash_ubi_start(&s, set);
	s.ubi_page = s.end;
	found = dataflash_layout_in(&s, 0, start, true);
	if (s.ubi_page < s.end && dataflash_next_ubi_block(&s, start) == s.end) {
		start = dataflash_unset_ubi_start(&s, start);
		found = dataflash_layout_in(&s, 0, start, true);
	}

	*ubi_start_sector = start % geo->nr_pages / geo->sector_pages;
	if (!start)
		*layout = DATAFLASH_LAYOUT_UBI;
	else if (found != DATAFLASH_NO_LAYOUT)
		*layout = found;
	else if (*layout == DATAFLASH_LAYOUT_UBI)
		*layout = DATAFLASH_LAYOUT_PAGE;
}
