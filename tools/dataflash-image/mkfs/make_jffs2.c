// SPDX-License-Identifier: GPL-2.0-only
/*
 * Making a JFFS2 from a directory. mkfs.jffs2 makes the nodes, but knows no block below 8 KiB,
 * so pack_jffs2.c lays them out.
 */

#include "mkfs.h"

#define MKFS_MIN_BLOCK		8192

/* For blocks that it knows, mkfs.jffs2 also splits compressed data to fill each. */
static struct bytes run_mkfs(const struct recipe *recipe, struct jffs2_format format)
{
	FILE *output = scratch_file((struct bytes){ NULL, 0 });
	bool small = format.block_size < MKFS_MIN_BLOCK;
	const char *const argv[] = {
		"mkfs.jffs2", "-r", recipe->source, "-o", scratch_path(output),
		"-e", text_of("%u", small ? MAX_FILE_SIZE : format.block_size),
		"-s", small ? "1024" : "4096",
		format.marker_size ? text_of("-c%u", format.marker_size) : "-n",
		recipe->big_endian ? "-b" : "-l",
		recipe->squash_uids ? "-U" : NULL, NULL
	};

	if (!run_program(argv, recipe->source, NULL))
		fail_full_jffs2(recipe);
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
	struct jffs2_format format = jffs2_format_of(partition);
	u32 nr_free = target.len / format.block_size;

	if (nr_free < JFFS2_MIN_BLOCKS)
		fatal_err("%s is too small for JFFS2: it has %u blocks of %u bytes, and needs %u",
			  partition->label, nr_free, format.block_size, JFFS2_MIN_BLOCKS);

	check_files_for_jffs2(recipe);
	check_for_attributes(recipe, "this JFFS2");
	nr_free -= pack_jffs2(recipe, format, jffs2_live_nodes(recipe, run_mkfs(recipe, format)),
			      target);
	if (!partition->read_only && nr_free < jffs2_reserved_blocks(partition))
		print_warn("%s is so full that JFFS2 cannot write to it: %u blocks are free, and it needs %u",
			   partition->label, nr_free, jffs2_reserved_blocks(partition));
}
