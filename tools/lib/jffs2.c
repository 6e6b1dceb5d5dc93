// SPDX-License-Identifier: GPL-2.0-only
/*
 * JFFS2's blocks and nodes.
 */

#include "tools.h"

/* A directory entry before its name, and where the checksum of that lies. */
#define JFFS2_NAME_CRC		36

/* The same for an extended attribute, whose name and value have a NUL between them. */
#define JFFS2_XATTR		0xe008
#define JFFS2_XATTR_SIZE	32
#define JFFS2_XATTR_NAME_LEN	21
#define JFFS2_XATTR_VALUE_LEN	22
#define JFFS2_XATTR_CRC		24

/* A reference to one has only a checksum of itself, after so many bytes. */
#define JFFS2_XREF		0xe009
#define JFFS2_XREF_CRC		24

/* The most data in a node: a page of the board's memory. */
#define JFFS2_NODE_DATA		4096

/**
 * jffs2_format_of() - find how the kernel would divide a partition
 * @partition: the partition
 *
 * Return: the format.
 */
struct jffs2_format jffs2_format_of(const struct partition *partition)
{
	const struct dataflash_area *area = partition->area;
	struct jffs2_format format = { partition->erase_size, dataflash_jffs2_marker_size(area) };

	if (area->erase_size == area->page_bytes)
		format.block_size = dataflash_jffs2_block_pages(area) * area->page_bytes;
	return format;
}

/**
 * jffs2_crc() - compute a checksum as JFFS2 does
 * @bytes: the bytes
 * @len: how many
 *
 * Return: the checksum.
 */
u32 jffs2_crc(const u8 *bytes, u32 len)
{
	return ~dataflash_crc(~0U, bytes, len);
}

/**
 * jffs2_node_at() - ask whether a node starts somewhere
 * @bytes: the bytes
 * @offset: the place in them
 * @node: set to the node, if there is one
 *
 * Return: true if a valid header is there.
 */
bool jffs2_node_at(struct bytes bytes, u32 offset, struct jffs2_node *node)
{
	u32 type, len;
	bool big;

	if (offset + JFFS2_HEADER_SIZE > bytes.len)
		return false;

	len = dataflash_jffs2_node(bytes.data + offset, &type);
	if (!len || len > MAX_FILE_SIZE)
		return false;

	big = bytes.data[offset] == DATAFLASH_JFFS2_MAGIC >> 8;
	*node = (struct jffs2_node){ offset, len, type, big };
	return true;
}

/**
 * jffs2_next_node() - find the next node
 * @bytes: the bytes
 * @node: the node before, or all zeros to start; set to the next
 *
 * Return: false if there is none.
 */
bool jffs2_next_node(struct bytes bytes, struct jffs2_node *node)
{
	u32 offset;

	for (offset = node->offset + round_up_to(node->len, 4); offset < bytes.len; offset += 4)
		if (jffs2_node_at(bytes, offset, node))
			return true;

	return false;
}

/* Whether the checksum at @field of a node is not that of its bytes from @start up to @end. */
static bool has_wrong_crc(const u8 *bytes, const struct jffs2_node *node, u32 field, u32 start,
			  u32 end)
{
	return field + 4 > node->len || start > end || end > node->len ||
	       get_number(bytes + field, 4, node->big_endian) != jffs2_crc(bytes + start,
									   end - start);
}

/**
 * jffs2_is_damaged() - check the rest of a node whose header is valid
 * @bytes: the bytes that it lies in
 * @node: the node
 *
 * Return: true if it is cut short, or is part of a file and has a wrong checksum.
 */
bool jffs2_is_damaged(struct bytes bytes, const struct jffs2_node *node)
{
	const u8 *start = bytes.data + node->offset;
	u32 len = node->len;

	if (len > bytes.len - node->offset)
		return true;

	/* An obsolete node keeps only the checksums that do not cover its type. */
	switch (node->type) {
	case DATAFLASH_JFFS2_INODE:
		return has_wrong_crc(start, node, JFFS2_DATA_CRC, JFFS2_INODE_SIZE, len);
	case DATAFLASH_JFFS2_DIRENT:
		return has_wrong_crc(start, node, JFFS2_NAME_CRC, JFFS2_DIRENT_SIZE, len);
	case JFFS2_XATTR:
		return len < JFFS2_XATTR_SIZE ||
		       has_wrong_crc(start, node, JFFS2_XATTR_CRC, JFFS2_XATTR_SIZE,
				     JFFS2_XATTR_SIZE + start[JFFS2_XATTR_NAME_LEN] + 1 +
				     get_number(start + JFFS2_XATTR_VALUE_LEN, 2,
						node->big_endian));
	case JFFS2_XREF:
		return get_number(start + JFFS2_TYPE, 2, node->big_endian) == JFFS2_XREF &&
		       has_wrong_crc(start, node, JFFS2_XREF_CRC, 0, JFFS2_XREF_CRC);
	default:
		return false;
	}
}

/**
 * jffs2_has_wrong_node_crc() - check the fields of a node that is neither obsolete nor cut short
 * @bytes: the bytes that it lies in
 * @node: the node
 *
 * Return: true if it is an inode node or a directory entry, and they are damaged.
 */
bool jffs2_has_wrong_node_crc(struct bytes bytes, const struct jffs2_node *node)
{
	const u8 *start = bytes.data + node->offset;

	if (node->type == DATAFLASH_JFFS2_INODE)
		return has_wrong_crc(start, node, JFFS2_NODE_CRC, 0, JFFS2_DATA_CRC);
	return node->type == DATAFLASH_JFFS2_DIRENT &&
	       has_wrong_crc(start, node, JFFS2_DIRENT_CRC, 0, JFFS2_DIRENT_CRC);
}

/**
 * fit_jffs2() - hold a JFFS2 against a format
 * @bytes: the JFFS2, from the start of a block
 * @format: the format
 *
 * Return: what fits and what does not.
 */
struct jffs2_fit fit_jffs2(struct bytes bytes, struct jffs2_format format)
{
	struct jffs2_node node = { 0 };
	struct jffs2_fit fit = { 0 };

	while (jffs2_next_node(bytes, &node)) {
		u32 in_block = node.offset % format.block_size;

		if (node.type == JFFS2_CLEANMARKER) {
			fit.markers++;
			fit.wrong_markers += in_block || node.len != format.marker_size;
			fit.misplaced += !!in_block;
			continue;
		}

		fit.nodes++;
		fit.damaged += jffs2_is_damaged(bytes, &node);
		fit.wrong_markers += !in_block && format.marker_size;
		fit.misplaced += node.type == JFFS2_SUMMARY &&
			in_block + node.len != format.block_size;
		if (in_block + node.len > format.block_size && !fit.crossing++)
			fit.first_crossing = node.offset;
	}

	return fit;
}

/**
 * jffs2_marker_size() - measure the cleanmarkers of a JFFS2
 * @bytes: the JFFS2
 *
 * Return: the size of the first, or 0 if it has none.
 */
u32 jffs2_marker_size(struct bytes bytes)
{
	struct jffs2_node node = { 0 };

	while (jffs2_next_node(bytes, &node))
		if (node.type == JFFS2_CLEANMARKER)
			return node.len;

	return 0;
}

/**
 * jffs2_reserved_blocks() - count the blocks that the kernel keeps for collecting garbage
 * @partition: the partition
 *
 * Return: how many blocks must be free for a write to succeed.
 */
u32 jffs2_reserved_blocks(const struct partition *partition)
{
	u32 block_size = jffs2_format_of(partition).block_size;
	u32 blocks = partition->size / block_size;

	return 2 + round_up_to(blocks * block_size / 50 + blocks * 100, block_size) / block_size;
}

/**
 * jffs2_capacity() - estimate what a JFFS2 would hold
 * @partition: its partition
 *
 * Return: the size of the largest file of random bytes; 0 if the partition is too small.
 */
u32 jffs2_capacity(const struct partition *partition)
{
	struct jffs2_format format = jffs2_format_of(partition);
	u32 blocks = partition->size / format.block_size;
	u32 reserved = jffs2_reserved_blocks(partition);
	u32 per_node = JFFS2_INODE_SIZE + JFFS2_SUMMARY_ENTRY;

	/* The end of each block splits a node in two. */
	u64 room = format.block_size - format.marker_size - JFFS2_SUMMARY_FRAME - per_node;

	if (blocks < JFFS2_MIN_BLOCKS || blocks <= reserved)
		return 0;
	return (blocks - reserved) * room * JFFS2_NODE_DATA / (JFFS2_NODE_DATA + per_node);
}
