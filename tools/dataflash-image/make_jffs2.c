// SPDX-License-Identifier: GPL-2.0-only
/*
 * Making a JFFS2 from a directory.
 *
 * mkfs.jffs2 makes the nodes, but knows no block below 8 KiB. So they are laid out here,
 * in blocks of any size.
 */

#include <sys/stat.h>

#include "image.h"

#define MKFS_MIN_BLOCK		8192

/* The fields of a directory entry. */
#define DIRENT_TIME		24
#define DIRENT_NODE_CRC		32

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

static noreturn void fail_full(const struct recipe *recipe)
{
	fatal_err("%s does not fit: as a JFFS2 it needs more than the %u bytes of %s",
		  recipe->directory, recipe->partition->size, recipe->partition->label);
}

/* Take room for @least to *@len bytes in the first block that has it. Set *@len to how much. */
static u8 *take_room(struct packer *packer, u32 least, u32 *len)
{
	u32 block = packer->nr_used - lesser(packer->nr_used, OPEN_BLOCKS);
	u32 size = packer->format.block_size;
	u8 *room;

	if (least > size - packer->format.marker_size)
		fatal_err("%s has a link whose target is too long for JFFS2 blocks of %u bytes",
			  packer->recipe->directory, size);

	while (block < packer->nr_used && size - packer->used[block] < least)
		block++;
	if (block == packer->target.len / size)
		fail_full(packer->recipe);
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
	put(packer, copy + DIRENT_NODE_CRC, jffs2_crc(copy, DIRENT_NODE_CRC));
}

/* Data that are not compressed can be split, and so fill any gap. */
static void pack_inode(struct packer *packer, struct bytes node)
{
	bool can_split = S_ISREG(get(packer, node.data + JFFS2_MODE)) &&
			 !node.data[JFFS2_COMPRESSION];
	u32 least, len, piece, done = 0;
	u8 *copy;

	do {
		len = node.len - done;
		least = can_split ? lesser(len, JFFS2_INODE_SIZE + MIN_PIECE) : len;
		copy = take_room(packer, least, &len);
		piece = len - JFFS2_INODE_SIZE;
		memcpy(copy, node.data, JFFS2_INODE_SIZE);
		memcpy(copy + JFFS2_INODE_SIZE, node.data + JFFS2_INODE_SIZE + done, piece);
		if (len < node.len) {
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

/* For blocks that it knows, mkfs.jffs2 also splits compressed data to fill each. */
static struct bytes run_mkfs(const struct recipe *recipe, struct jffs2_format format)
{
	FILE *output = scratch_file((struct bytes){ NULL, 0 });
	bool small = format.block_size < MKFS_MIN_BLOCK;
	const char *const argv[] = {
		"mkfs.jffs2", "-r", recipe->directory, "-o", scratch_path(output),
		"-e", text_of("%u", small ? MAX_FILE_SIZE : format.block_size),
		"-s", small ? "1024" : "4096",
		format.marker_size ? text_of("-c%u", format.marker_size) : "-n",
		recipe->big_endian ? "-b" : "-l",
		recipe->squash_uids ? "-U" : NULL, NULL
	};

	if (!run_mtd_util(argv, NULL))
		fail_full(recipe);
	return read_scratch(output);
}

/**
 * make_jffs2() - fill a partition with a JFFS2
 * @recipe: what to make
 * @target: the partition's bytes, which are blank
 */
void make_jffs2(const struct recipe *recipe, struct bytes target)
{
	const struct partition *partition = recipe->partition;
	struct packer packer = { .recipe = recipe, .format = jffs2_format_of(partition),
				 .target = target };
	u32 blocks = target.len / packer.format.block_size;
	struct jffs2_node node = { 0 };
	struct bytes nodes;

	if (blocks < JFFS2_MIN_BLOCKS)
		fatal_err("%s is too small for JFFS2: it has %u blocks of %u bytes, and needs %u",
			  partition->label, blocks, packer.format.block_size, JFFS2_MIN_BLOCKS);

	packer.used = allocate(blocks * sizeof(*packer.used));
	nodes = run_mkfs(recipe, packer.format);
	while (jffs2_next_node(nodes, &node)) {
		bool whole = node.len <= nodes.len - node.offset;

		if (whole && node.type == DATAFLASH_JFFS2_INODE && node.len >= JFFS2_INODE_SIZE)
			pack_inode(&packer, slice(nodes, node.offset, node.len));
		else if (whole && node.type == DATAFLASH_JFFS2_DIRENT &&
			 node.len > DIRENT_NODE_CRC + 4)
			pack_dirent(&packer, slice(nodes, node.offset, node.len));
		else if (node.type != JFFS2_CLEANMARKER)
			fatal_err("mkfs.jffs2 made an unknown node at byte %u", node.offset);
	}
	finish_blocks(&packer);

	if (!partition->read_only && blocks - packer.nr_used < jffs2_reserved_blocks(partition))
		print_warn("%s is so full that JFFS2 cannot write to it: %u blocks are free, and it needs %u",
			   partition->label, blocks - packer.nr_used,
			   jffs2_reserved_blocks(partition));
}
