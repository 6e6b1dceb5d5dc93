/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Moving JFFS2's blocks out of the journal's way.
 */
#ifndef DATAFLASH_MOVES_H
#define DATAFLASH_MOVES_H

#include "ctl.h"

/* blocks.c */

/**
 * struct moves - how the end of a partition is to be cleared
 * @mtd: the partition
 * @bytes: what it holds
 * @format: how JFFS2 divides it
 * @start: the offset from which it is to be blank
 * @first: the block that holds that offset
 * @end: the block after its last, which may be a short one
 * @targets: for each block from @first on, the block that gets its copy, or NO_COPY
 * @nr_copies: how many blocks are copied
 * @has_files: JFFS2 has nodes in the end
 * @has_journal: it holds a journal, and no files
 */
struct moves {
	const struct mtd *mtd;
	struct bytes bytes;
	struct jffs2_format format;
	u32 start;
	u32 first;
	u32 end;
	int *targets;
	u32 nr_copies;
	bool has_files;
	bool has_journal;
};

#define NO_COPY		(-1)

static inline struct bytes block_of(const struct moves *moves, u32 block)
{
	u32 size = moves->format.block_size;

	return slice(moves->bytes, block * size, lesser(size, moves->bytes.len - block * size));
}

noreturn void refuse_ubi(const struct mtd *mtd);
struct moves plan_moves(const struct mtd *mtd, u32 first_unused, bool will_be_written);

#endif /* DATAFLASH_MOVES_H */
