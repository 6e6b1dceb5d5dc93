// SPDX-License-Identifier: GPL-2.0-only
/*
 * How JFFS2 sees an area, as far as an interrupted erase and the journal are concerned.
 */

#include "format.h"

/* On an MTD of the DataFlash type, JFFS2 joins pages into blocks of at least so much. */
#define DATAFLASH_JFFS2_MIN_PAGES	8
#define DATAFLASH_JFFS2_MIN_BLOCK	8192

/* It reads only so many bytes of a block that starts with FF. */
#define DATAFLASH_JFFS2_EMPTY_SCAN	256

/**
 * dataflash_jffs2_block_pages() - size the unit that JFFS2 erases
 * @area: the area that it is on
 *
 * Return: the pages in one of its blocks.
 */
u32 dataflash_jffs2_block_pages(const struct dataflash_area *area)
{
	u32 pages = DATAFLASH_JFFS2_MIN_PAGES;

	if (area->erase_size > area->page_bytes)
		return area->erase_size / area->page_bytes;

	while (pages * area->page_bytes < DATAFLASH_JFFS2_MIN_BLOCK)
		pages *= 2;
	return pages;
}

/**
 * dataflash_jffs2_partial_block() - find the block that an area's end cuts short
 * @area: the area
 * @offset: where a partition starts that reaches to its end
 *
 * JFFS2 ignores such a block, but uses it whenever the area is longer.
 *
 * Return: its offset in the area, or 0 if there is none.
 */
u32 dataflash_jffs2_partial_block(const struct dataflash_area *area, u32 offset)
{
	u32 size = area->nr_pages * area->page_bytes;
	u32 rest = (size - offset) % (dataflash_jffs2_block_pages(area) * area->page_bytes);

	return rest && area->layout == DATAFLASH_LAYOUT_PAGE ? size - rest : 0;
}

/**
 * dataflash_jffs2_sees_empty() - ask whether JFFS2 would look no further into a block
 * @first_page: the block's first page
 *
 * Return: true if it takes the block for empty.
 */
bool dataflash_jffs2_sees_empty(const u8 *first_page)
{
	return !dataflash_count_flips(first_page, NULL, DATAFLASH_JFFS2_EMPTY_SCAN, 0);
}

/**
 * dataflash_has_jffs2_magic() - ask whether a node of any type may start somewhere
 * @bytes: two bytes
 *
 * Return: true if they are the magic, in either byte order.
 */
bool dataflash_has_jffs2_magic(const u8 *bytes)
{
	return get_unaligned_le16(bytes) == DATAFLASH_JFFS2_MAGIC ||
	       get_unaligned_be16(bytes) == DATAFLASH_JFFS2_MAGIC;
}

/**
 * dataflash_count_jffs2_nodes() - count what look like inode nodes and directory entries
 * @bytes: where a node may start
 * @len: a multiple of DATAFLASH_JFFS2_ALIGN
 * @nodes: the counts to add to
 *
 * Both byte orders count. Other data may pass for a node, which costs only time.
 */
void dataflash_count_jffs2_nodes(const u8 *bytes, u32 len, struct dataflash_jffs2_nodes *nodes)
{
	const u8 *end = bytes + len;
	u32 type;

	for (; bytes < end; bytes += DATAFLASH_JFFS2_ALIGN) {
		if (!dataflash_has_jffs2_magic(bytes))
			continue;

		if (get_unaligned_le16(bytes) == DATAFLASH_JFFS2_MAGIC)
			type = get_unaligned_le16(bytes + 2);
		else
			type = get_unaligned_be16(bytes + 2);
		nodes->all += type == DATAFLASH_JFFS2_DIRENT || type == DATAFLASH_JFFS2_INODE;
		nodes->dirents += type == DATAFLASH_JFFS2_DIRENT;
	}
}
