// SPDX-License-Identifier: GPL-2.0-only
/*
 * Taking a JFFS2 apart, and giving it other blocks.
 */

#include "mkfs.h"

#define MIN_BLOCK	KIB
#define MAX_BLOCK	(KIB * KIB)
#define MAX_REPACKED	(16 * KIB * KIB)

/* Where an inode node has its inode's number. */
#define INODE_NUMBER	12

/**
 * jffs2_live_nodes() - list the nodes that the kernel would heed
 * @recipe: where they are from, and their byte order
 * @bytes: the JFFS2
 *
 * Return: them, in the order in which they lie, and then one without bytes.
 */
struct bytes *jffs2_live_nodes(const struct recipe *recipe, struct bytes bytes)
{
	struct bytes *nodes = allocate((bytes.len / JFFS2_HEADER_SIZE + 1) * sizeof(*nodes));
	struct jffs2_node node = { 0 };
	u32 count = 0, damaged = 0;

	while (jffs2_next_node(bytes, &node)) {
		if (node.len > bytes.len - node.offset)
			fatal_err("%s is truncated: it ends within the node at byte %u",
				  recipe->source,
				  node.offset);
		if (node.type == JFFS2_CLEANMARKER || node.type == JFFS2_PADDING ||
		    node.type == JFFS2_SUMMARY || node.big_endian != recipe->big_endian ||
		    node.type != get_number(bytes.data + node.offset + JFFS2_TYPE, 2,
					    node.big_endian))
			continue;

		if (jffs2_is_damaged(bytes, &node) || jffs2_has_wrong_node_crc(bytes, &node))
			damaged++;
		else
			nodes[count++] = slice(bytes, node.offset, node.len);
	}

	if (damaged)
		print_warn("%s: %u damaged nodes are left out, as JFFS2 would ignore them",
			   recipe->source, damaged);
	return nodes;
}

/* An inode node's inode and version. The other nodes have 0. */
static u64 rank_of(const struct bytes *node)
{
	bool big_endian = node->data[0] == DATAFLASH_JFFS2_MAGIC >> 8;

	if (get_number(node->data + JFFS2_TYPE, 2, big_endian) != DATAFLASH_JFFS2_INODE)
		return 0;
	return (u64)get_number(node->data + INODE_NUMBER, 4, big_endian) << 32 |
	       get_number(node->data + JFFS2_VERSION, 4, big_endian);
}

static int compare_nodes(const void *a, const void *b)
{
	const struct bytes *first = a, *second = b;

	if (rank_of(first) != rank_of(second))
		return rank_of(first) < rank_of(second) ? -1 : 1;
	return first->data < second->data ? -1 : first->data > second->data;
}

/**
 * repack_jffs2() - give a JFFS2 other blocks
 * @path: its file
 * @source: its bytes, from mkfs.jffs2 or from a board
 * @format: the new blocks' size and cleanmarkers
 *
 * Return: as many of those blocks as it needs.
 */
struct bytes repack_jffs2(const char *path, struct bytes source, struct jffs2_format format)
{
	struct partition any = { .label = "any chip", .size = MAX_REPACKED };
	struct recipe recipe = { .source = path, .partition = &any, .latest_time = ~0U };
	struct bytes *nodes, target = allocate_erased(MAX_REPACKED);
	struct jffs2_node first = { 0 };
	u32 count = 0;

	if (format.block_size < MIN_BLOCK || format.block_size > MAX_BLOCK || format.block_size % 4)
		fatal_err("a block cannot have %u bytes: use a multiple of 4, from 1k to 1M",
			  format.block_size);
	if (format.marker_size % 4 || format.marker_size > format.block_size / 2 ||
	    (format.marker_size && format.marker_size < JFFS2_HEADER_SIZE))
		fatal_err("a cleanmarker cannot have %u bytes: use 0, or a multiple of 4 from 12 to half a block",
			  format.marker_size);
	if (!jffs2_next_node(source, &first))
		fatal_err("%s is %s, and has no JFFS2 node", path,
			  is_all(source, ERASED) ? "blank" : "no JFFS2");

	recipe.big_endian = first.big_endian;
	nodes = jffs2_live_nodes(&recipe, source);
	while (nodes[count].len)
		count++;
	qsort(nodes, count, sizeof(*nodes), compare_nodes);

	return slice(target, 0,
		     (pack_jffs2(&recipe, format, nodes, target) ?: 1) * format.block_size);
}
