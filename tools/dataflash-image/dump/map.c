// SPDX-License-Identifier: GPL-2.0-only
/*
 * Telling what lies where in the bytes of an MTD.
 */

#include "dump.h"

/* Each look at what may be an environment is slow, so only so many may be in vain. */
#define MAX_FALSE_ENVIRONMENTS	64

/* Between two parts of a file system, so many pages of other data pass for damage. */
#define MAX_DAMAGED_PAGES	64

/* Fewer blank pages than this do not divide other data. */
#define MIN_BLANK_PAGES		8

/* A board puts an environment at the start of a page, or at a round number. */
#define ROUND_OFFSET		256

const struct content_name content_names[] = {
	[CONTENT_BLANK] = { "blank", "blank" },
	[CONTENT_DATA] = { "data", "other data" },
	[CONTENT_ENVIRONMENT] = { "env", "U-Boot environment" },
	[CONTENT_DAMAGED_ENVIRONMENT] = { "damaged-env", "U-Boot environment with a bad CRC" },
	[CONTENT_JFFS2] = { "jffs2", "JFFS2" },
	[CONTENT_UBI] = { "ubi", "UBI" },
	[CONTENT_SQUASHFS] = { "squashfs", "squashfs" },
	[CONTENT_EXT2] = { "ext2", "ext2" },
	[CONTENT_FAT] = { "fat", "FAT" },
	[CONTENT_LOG] = { "log", "record log" },
};

/**
 * struct page - what is known of one page
 * @content: what it holds
 * @starts: a new one of that starts here, even if the page before holds the same kind
 * @skip: so many of its first bytes still belong to what comes before
 */
struct page {
	enum content content;
	bool starts;
	u32 skip;
};

/**
 * struct map - bytes being mapped
 * @bytes: the bytes
 * @page_bytes: how many of them are a page
 * @nr_pages: the pages, of which the last may be short
 * @pages: what is known of each
 */
struct map {
	struct bytes bytes;
	u32 page_bytes;
	u32 nr_pages;
	struct page *pages;
};

static struct bytes from_page(const struct map *map, u32 page, u32 most)
{
	u32 offset = page * map->page_bytes;

	return slice(map->bytes, offset, lesser(most, map->bytes.len - offset));
}

static bool is_unclaimed(const struct map *map, u32 page)
{
	return map->pages[page].content <= CONTENT_DATA;
}

static void claim(const struct map *map, u32 offset, u32 len, enum content content)
{
	u32 page;

	for (page = offset / map->page_bytes;
	     page < map->nr_pages && page * map->page_bytes < offset + len; page++)
		if (is_unclaimed(map, page))
			map->pages[page].content = content;
}

static void find_ubi(const struct map *map, const struct dataflash_area *area)
{
	u32 offset = 0, number = 0, size = ubi_block_size(map->bytes, area);

	while (offset < map->bytes.len) {
		if (!is_ubi_block(map->bytes, offset)) {
			offset += 8;
			continue;
		}

		map->pages[offset / map->page_bytes].starts =
			ubi_image_number(map->bytes.data + offset) != number;
		number = ubi_image_number(map->bytes.data + offset);
		claim(map, offset, size, CONTENT_UBI);
		offset += size;
	}
}

static void find_logs(const struct map *map)
{
	for (u32 page = 0; page < map->nr_pages; page++) {
		struct bytes log = log_around(map->bytes, page * map->page_bytes);
		u32 start = log.data - map->bytes.data;

		if (!log.len || !is_unclaimed(map, page) || start % map->page_bytes)
			continue;

		map->pages[start / map->page_bytes].starts = true;
		claim(map, start, log.len, CONTENT_LOG);
	}
}

static void find_jffs2(const struct map *map)
{
	struct jffs2_node node = { 0 };
	u32 page;

	while (jffs2_next_node(map->bytes, &node))
		if (map->pages[node.offset / map->page_bytes].content != CONTENT_UBI)
			claim(map, node.offset, node.len, CONTENT_JFFS2);

	/* An image may have been filled up with zeros. */
	for (page = 1; page < map->nr_pages; page++)
		if (map->pages[page - 1].content == CONTENT_JFFS2 && is_unclaimed(map, page) &&
		    is_all(from_page(map, page, map->page_bytes), 0))
			map->pages[page].content = CONTENT_JFFS2;
}

/* How many of some bytes may lie among strings of text. */
static u32 count_text(struct bytes bytes)
{
	u32 count = 0;

	for (u32 i = 0; i < bytes.len; i++)
		count += !bytes.data[i] || isprint(bytes.data[i]);
	return count;
}

/* Return the size of an environment that starts at @offset, or 0. */
static u32 read_environment(const struct map *map, u32 offset, enum content *content, u32 *misses)
{
	struct bytes rest = slice(map->bytes, offset, map->bytes.len - offset), strings;
	u32 size;

	if (*misses >= MAX_FALSE_ENVIRONMENTS)
		return 0;
	if (offset % map->page_bytes && offset % ROUND_OFFSET)
		return 0;

	/* Text is full of "=", but lacks the zero that ends each string. */
	if (!starts_environment(rest) || !memchr(rest.data, 0, lesser(rest.len, 16 * KIB)) ||
	    !environment_strings(rest).len)
		return 0;

	size = environment_size(rest);
	*content = size ? CONTENT_ENVIRONMENT : CONTENT_DAMAGED_ENVIRONMENT;
	if (size)
		return size;

	/* A boot loader has its default environment inside it, with no checksum. */
	++*misses;
	if (count_text(slice(rest, 0, sizeof(u32))) == sizeof(u32))
		return 0;

	/* Compressed data, such as a kernel, have a "=" and zeros in the right places by chance. */
	strings = environment_strings(rest);
	return count_text(strings) >= strings.len / 4 * 3 ? strings.len : 0;
}

/*
 * Find what knows its own size. That may start anywhere, such as right after a kernel, and so in
 * the last page of the one before.
 */
static void find_sized(const struct map *map)
{
	u32 offset, size, page, shared_page = ~0U, misses = 0;
	enum content content;

	for (offset = 0; offset < map->bytes.len; offset += size ?: 1) {
		/* Only a squashfs, whose magic is "hsqs", is appended with no alignment at all. */
		size = 0;
		if (offset % 8 && map->bytes.data[offset] != 'h')
			continue;

		page = offset / map->page_bytes;
		if (!is_unclaimed(map, page) && page != shared_page)
			continue;

		size = read_superblock(slice(map->bytes, offset, map->bytes.len - offset),
				       &content);
		if (!size)
			size = read_environment(map, offset, &content, &misses);
		if (!size)
			continue;

		map->pages[page] = (struct page){ content, true, offset % map->page_bytes };
		shared_page = (offset + size - 1) / map->page_bytes;
		if (!is_unclaimed(map, shared_page))
			shared_page = ~0U;
		claim(map, offset, size, content);
	}
}

/* Give the pages between two of one kind to that kind. */
static void close_gaps(const struct map *map, enum content content, u32 max_blank, u32 max_data)
{
	u32 page, last = 0, blank = 0, data = 0;
	bool open = false;

	for (page = 0; page < map->nr_pages; page++) {
		enum content here = map->pages[page].content;

		if (here != content) {
			blank += here == CONTENT_BLANK;
			data += here == CONTENT_DATA;
			open &= is_unclaimed(map, page) && blank <= max_blank && data <= max_data;
			continue;
		}

		while (open && !map->pages[page].starts && ++last < page)
			map->pages[last].content = content;
		last = page;
		open = true;
		blank = 0;
		data = 0;
	}
}

/**
 * map_contents() - divide bytes by what they hold
 * @bytes: an area's bytes, or a partition's
 * @area: the area
 *
 * Return: the regions, which cover all of @bytes in order; NULL if there are no bytes.
 */
struct region *map_contents(struct bytes bytes, const struct dataflash_area *area)
{
	u32 page, nr_pages = round_up_to(bytes.len, area->page_bytes) / area->page_bytes;
	struct map map = { bytes, area->page_bytes, nr_pages,
			   allocate(nr_pages * sizeof(*map.pages)) };
	struct region *first = allocate(sizeof(*first)), *region = first;

	if (!nr_pages)
		return NULL;

	for (page = 0; page < nr_pages; page++)
		if (!is_all(from_page(&map, page, map.page_bytes), ERASED))
			map.pages[page].content = CONTENT_DATA;

	find_ubi(&map, area);
	find_logs(&map);
	find_jffs2(&map);
	find_sized(&map);
	close_gaps(&map, CONTENT_UBI, nr_pages, MAX_DAMAGED_PAGES);
	close_gaps(&map, CONTENT_JFFS2, nr_pages, MAX_DAMAGED_PAGES);
	close_gaps(&map, CONTENT_DATA, MIN_BLANK_PAGES - 1, 0);

	region->content = map.pages[0].skip ? CONTENT_DATA : map.pages[0].content;
	for (page = 0; page < nr_pages; page++) {
		const struct page *here = &map.pages[page];
		u32 offset = page * map.page_bytes + here->skip;

		if (!offset || (!here->starts && here->content == region->content))
			continue;

		region->len = offset - region->offset;
		region->next = allocate(sizeof(*region));
		region = region->next;
		*region = (struct region){ .content = here->content, .offset = offset };
	}

	region->len = bytes.len - region->offset;
	return first;
}
