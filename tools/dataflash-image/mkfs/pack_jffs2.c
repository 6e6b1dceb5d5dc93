// SPDX-License-Identifier: GPL-2.0-only
/*
 * Laying JFFS2's nodes out in blocks of any size.
 */

#include <sys/stat.h>
#include <zlib.h>

#include "mkfs.h"

/* Where a directory entry has its time. */
#define DIRENT_TIME		24

#define COMPRESSION_RTIME	2
#define COMPRESSION_ZLIB	6

/* A node holds at most a page of the board's memory. */
#define MAX_NODE_DATA		(64 * KIB)

/* A node is not split into a piece with less data than this. */
#define MIN_PIECE		64

/* A node may go into a gap in any of the last so many blocks. */
#define OPEN_BLOCKS		32

/**
 * struct packer - blocks being filled
 * @recipe: what is being made
 * @format: the blocks' size and cleanmarkers
 * @target: the partition
 * @used: the bytes of each block that are taken
 * @nr_used: the blocks that have nodes
 * @version: that of the last inode node. Each gets a new one, as some are split.
 */
struct packer {
	const struct recipe *recipe;
	struct jffs2_format format;
	struct bytes target;
	u32 *used;
	u32 nr_used;
	u32 version;
};

static u32 get(const struct packer *packer, const u8 *field)
{
	return get_number(field, 4, packer->recipe->big_endian);
}

static void put(const struct packer *packer, u8 *field, u32 value)
{
	put_number(field, 4, packer->recipe->big_endian, value);
}

static void put_length(const struct packer *packer, u8 *node, u32 len)
{
	put(packer, node + JFFS2_LENGTH, len);
	put(packer, node + JFFS2_HEADER_CRC, jffs2_crc(node, JFFS2_HEADER_CRC));
}

static void clamp_time(const struct packer *packer, u8 *field)
{
	put(packer, field, lesser(get(packer, field), packer->recipe->latest_time));
}

/**
 * fail_full_jffs2() - end the program, since the files do not fit
 * @recipe: what was to be made
 */
noreturn void fail_full_jffs2(const struct recipe *recipe)
{
	fatal_err("%s does not fit: as a JFFS2 it needs more than the %u bytes of %s",
		  recipe->source, recipe->partition->size, recipe->partition->label);
}

/* Take room for @least to *@len bytes in the first block that has it. Set *@len to how much. */
static u8 *take_room(struct packer *packer, u32 least, u32 *len)
{
	u32 block = packer->nr_used - lesser(packer->nr_used, OPEN_BLOCKS);
	u32 size = packer->format.block_size;
	u8 *room;

	if (least > size - packer->format.marker_size)
		fatal_err("%s has a link or an attribute that is too long for JFFS2 blocks of %u bytes",
			  packer->recipe->source, size);

	while (block < packer->nr_used && size - packer->used[block] < least)
		block++;
	if (block == packer->target.len / size)
		fail_full_jffs2(packer->recipe);
	if (block == packer->nr_used)
		packer->used[packer->nr_used++] = packer->format.marker_size;

	room = packer->target.data + block * size + packer->used[block];
	*len = lesser(*len, size - packer->used[block]);
	packer->used[block] += round_up_to(*len, 4);
	return room;
}

static void pack_dirent(struct packer *packer, struct bytes node)
{
	u8 *copy = take_room(packer, node.len, &node.len);

	memcpy(copy, node.data, node.len);
	clamp_time(packer, copy + DIRENT_TIME);
	put(packer, copy + JFFS2_DIRENT_CRC, jffs2_crc(copy, JFFS2_DIRENT_CRC));
}

/* Each byte comes with the length of the run that repeats what followed it last time. */
static bool expand_rtime(struct bytes from, struct bytes to)
{
	u32 after[256] = { 0 }, i, done = 0, run, earlier;

	for (i = 0; i + 1 < from.len && done < to.len; i += 2) {
		to.data[done++] = from.data[i];
		earlier = after[from.data[i]];
		after[from.data[i]] = done;
		for (run = from.data[i + 1]; run && done < to.len; run--)
			to.data[done++] = to.data[earlier++];
	}

	return done == to.len;
}

/* Return a copy of an inode node whose data are not compressed. */
static struct bytes expand(const struct packer *packer, struct bytes node)
{
	u32 size = lesser(get(packer, node.data + JFFS2_DATA_SIZE), MAX_NODE_DATA);
	struct bytes from = slice(node, JFFS2_INODE_SIZE, node.len - JFFS2_INODE_SIZE);
	struct bytes copy = allocate_erased(JFFS2_INODE_SIZE + size);
	struct bytes to = slice(copy, JFFS2_INODE_SIZE, size);
	u8 method = node.data[JFFS2_COMPRESSION];
	unsigned long len = size;

	if (method == COMPRESSION_RTIME ? !expand_rtime(from, to) :
	    method != COMPRESSION_ZLIB || uncompress(to.data, &len, from.data, from.len) ||
	    len != size)
		fatal_err("%s has a node that is too large for blocks of %u bytes, and that neither zlib nor rtime unpacks. Make it with mkfs.jffs2 --pagesize=1024",
			  packer->recipe->source, packer->format.block_size);

	memcpy(copy.data, node.data, JFFS2_INODE_SIZE);
	copy.data[JFFS2_COMPRESSION] = 0;
	return copy;
}

/* Data that are not compressed can be split, and so fill any gap. */
static void pack_inode(struct packer *packer, struct bytes node)
{
	bool can_split = S_ISREG(get(packer, node.data + JFFS2_MODE));
	u32 least, len, piece, done = 0;
	u8 *copy;

	if (can_split && node.data[JFFS2_COMPRESSION] &&
	    node.len > packer->format.block_size - packer->format.marker_size)
		node = expand(packer, node);
	can_split &= !node.data[JFFS2_COMPRESSION];

	do {
		len = node.len - done;
		least = can_split ? lesser(len, JFFS2_INODE_SIZE + MIN_PIECE) : len;
		copy = take_room(packer, least, &len);
		piece = len - JFFS2_INODE_SIZE;
		memcpy(copy, node.data, JFFS2_INODE_SIZE);
		memcpy(copy + JFFS2_INODE_SIZE, node.data + JFFS2_INODE_SIZE + done, piece);
		if (can_split) {
			put_length(packer, copy, len);
			put(packer, copy + JFFS2_OFFSET, get(packer, copy + JFFS2_OFFSET) + done);
			put(packer, copy + JFFS2_STORED_SIZE, piece);
			put(packer, copy + JFFS2_DATA_SIZE, piece);
			put(packer, copy + JFFS2_DATA_CRC,
			    jffs2_crc(copy + JFFS2_INODE_SIZE, piece));
		}

		put(packer, copy + JFFS2_VERSION, ++packer->version);
		clamp_time(packer, copy + JFFS2_ATIME);
		clamp_time(packer, copy + JFFS2_MTIME);
		clamp_time(packer, copy + JFFS2_CTIME);
		put(packer, copy + JFFS2_NODE_CRC, jffs2_crc(copy, JFFS2_DATA_CRC));
		done += piece;
	} while (JFFS2_INODE_SIZE + done < node.len);
}

static void put_header(const struct packer *packer, u8 *node, u32 type, u32 len)
{
	put_number(node, 2, packer->recipe->big_endian, DATAFLASH_JFFS2_MAGIC);
	put_number(node + JFFS2_TYPE, 2, packer->recipe->big_endian, type);
	put_length(packer, node, len);
}

/*
 * A cleanmarker in a free block saves the first mount an erase. The rest of a used block is
 * padding, or JFFS2 would append to it and log "Empty flash" at every later mount.
 */
static void finish_blocks(const struct packer *packer)
{
	u32 block, size = packer->format.block_size;

	for (block = 0; block < packer->target.len / size; block++) {
		u8 *start = packer->target.data + block * size;
		u32 used = packer->used[block];

		if (packer->format.marker_size)
			put_header(packer, start, JFFS2_CLEANMARKER, packer->format.marker_size);
		if (block < packer->nr_used && size - used >= JFFS2_HEADER_SIZE)
			put_header(packer, start + used, JFFS2_PADDING, size - used);
	}
}

/**
 * pack_jffs2() - fill a partition with some nodes
 * @recipe: what is being made
 * @format: the blocks' size and cleanmarkers
 * @nodes: whole nodes, up to one without bytes; those of one inode from the oldest on
 * @target: the partition's bytes, which are blank
 *
 * Return: how many blocks have nodes.
 */
u32 pack_jffs2(const struct recipe *recipe, struct jffs2_format format, const struct bytes *nodes,
	       struct bytes target)
{
	struct packer packer = { .recipe = recipe, .format = format, .target = target };
	u32 type, len;

	packer.used = allocate(target.len / format.block_size * sizeof(*packer.used));
	for (; nodes->len; nodes++) {
		type = get_number(nodes->data + JFFS2_TYPE, 2, recipe->big_endian);
		len = nodes->len;
		if (type == DATAFLASH_JFFS2_INODE)
			pack_inode(&packer, *nodes);
		else if (type == DATAFLASH_JFFS2_DIRENT)
			pack_dirent(&packer, *nodes);
		else
			memcpy(take_room(&packer, len, &len), nodes->data, nodes->len);
	}

	finish_blocks(&packer);
	return packer.nr_used;
}
