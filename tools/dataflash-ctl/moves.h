/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Moving JFFS2's blocks out of the journal's way. Calls go up this header only.
 */
#ifndef DATAFLASH_MOVES_H
#define DATAFLASH_MOVES_H

#include "ctl.h"

/**
 * struct survey - a partition, as JFFS2 would divide it
 * @mtd: the partition
 * @bytes: what it holds
 * @format: how JFFS2 divides it
 * @nr_blocks: its blocks, of which the last may be a short one
 * @first_known: the first block that has a node or a cleanmarker; @nr_blocks if none has
 * @nodes: the sound inode nodes and directory entries
 * @nr_nodes: how many
 */
struct survey {
	const struct mtd *mtd;
	struct bytes bytes;
	struct jffs2_format format;
	u32 nr_blocks;
	u32 first_known;
	struct file_node *nodes;
	u32 nr_nodes;
};

static inline struct bytes block_of(const struct survey *survey, u32 block)
{
	u32 size = survey->format.block_size;

	return slice(survey->bytes, block * size, lesser(size, survey->bytes.len - block * size));
}

/* JFFS2 looks no further into a block that starts with FF. */
static inline bool is_ignored(struct bytes block)
{
	return dataflash_jffs2_sees_empty(block.data);
}

/* nodes.c */

void list_nodes(struct survey *survey);
int find_clash(struct survey *survey);
u32 count_live_bytes(struct survey *survey);
bool has_node_from(const struct survey *survey, u32 inode, u32 offset);

/* survey.c */

#define NEEDS_PARTITIONS \
	"If the board has partitions that this system lacks, boot it with its mtdparts= or device tree"

int find_data(const struct survey *survey, struct bytes block, u32 offset);
int find_other_data(const struct survey *survey, struct bytes block);
noreturn void refuse_ubi(const struct mtd *mtd);
struct survey take_survey(const struct mtd *mtd);
void check_one_jffs2(struct survey *survey);

/* blocks.c */

/**
 * struct moves - how the end of a partition is to be cleared
 * @survey: the partition
 * @start: the offset from which it is to be blank
 * @first: the block that holds that offset
 * @targets: for each block from @first on, the block that gets its copy, or NO_COPY
 * @nr_copies: how many blocks are copied
 * @has_files: JFFS2 has nodes in the end
 */
struct moves {
	struct survey *survey;
	u32 start;
	u32 first;
	int *targets;
	u32 nr_copies;
	bool has_files;
};

#define NO_COPY		(-1)

struct moves plan_moves(struct survey *survey, u32 kept);

/* mounted.c */

void hold_moved_files(const struct moves *moves, const char *directory);

#endif /* DATAFLASH_MOVES_H */
