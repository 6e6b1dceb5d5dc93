// SPDX-License-Identifier: GPL-2.0-only
/*
 * What JFFS2 takes for a block and for a node.
 */

#include "format.h"

/* On an MTD of the DataFlash type, JFFS2 joins pages into blocks of at least so much. */
#define DATAFLASH_JFFS2_MIN_PAGES	8
#define DATAFLASH_JFFS2_MIN_BLOCK	8192

/* The least size of a cleanmarker where JFFS2 writes no byte twice. */
#define DATAFLASH_JFFS2_MIN_MARKER	16

/* On NOR flash, JFFS2 clears this bit of a node's type to make the node obsolete. */
#define DATAFLASH_JFFS2_ACCURATE	0x2000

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
		return dataflash_block_pages(area);

	while (pages * area->page_bytes < DATAFLASH_JFFS2_MIN_BLOCK)
		pages *= 2;
	return pages;
}

/**
 * dataflash_jffs2_marker_size() - size the cleanmarker that starts each block
 * @area: the area that JFFS2 is on
 *
 * Return: its bytes, or 0 if the blocks have none.
 */
u32 dataflash_jffs2_marker_size(const struct dataflash_area *area)
{
	if (area->erase_size == area->page_bytes)
		return 0;
	if (area->is_nor)
		return DATAFLASH_JFFS2_HEADER_SIZE;
	return area->write_size == 1 ? DATAFLASH_JFFS2_MIN_MARKER : area->write_size;
}

/**
 * dataflash_jffs2_node() - check the header of a node, in either byte order
 * @bytes: DATAFLASH_JFFS2_HEADER_SIZE bytes
 * @type: set to the node's type, as it was before the node became obsolete
 *
 * Return: the node's length, or 0 if no valid header is there.
 */
u32 dataflash_jffs2_node(const u8 *bytes, u32 *type)
{
	bool big = get_unaligned_be16(bytes) == DATAFLASH_JFFS2_MAGIC;
	u32 len = big ? get_unaligned_be32(bytes + 4) : get_unaligned_le32(bytes + 4);
	u32 crc = big ? get_unaligned_be32(bytes + 8) : get_unaligned_le32(bytes + 8);
	u8 checked[8];

	if (!dataflash_has_jffs2_magic(bytes) || len < DATAFLASH_JFFS2_HEADER_SIZE)
		return 0;

	memcpy(checked, bytes, sizeof(checked));
	checked[big ? 2 : 3] |= DATAFLASH_JFFS2_ACCURATE >> 8;
	*type = big ? get_unaligned_be16(checked + 2) : get_unaligned_le16(checked + 2);
	return crc32_le(0, checked, sizeof(checked)) == crc ? len : 0;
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
