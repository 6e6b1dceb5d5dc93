/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Making a file system for a partition.
 */
#ifndef DATAFLASH_IMAGE_MKFS_H
#define DATAFLASH_IMAGE_MKFS_H

#include <tools.h>

/* run.c */

FILE *scratch_file(struct bytes contents);
char *scratch_path(FILE *file);
struct bytes read_scratch(FILE *file);
bool run_program(const char *const *argv, const char *input, const char *full_message);

/* pack_jffs2.c */

/**
 * struct recipe - a file system to be made
 * @source: the directory or the image that has its files
 * @partition: where it goes
 * @name: the name of its UBI volume
 * @latest_time: later times of files are set to this
 * @squash_uids: all files are to belong to root
 * @drop_xattrs: extended attributes may be lost
 * @big_endian: the board's byte order, which only JFFS2 minds
 */
struct recipe {
	const char *source;
	const struct partition *partition;
	const char *name;
	u32 latest_time;
	bool squash_uids;
	bool drop_xattrs;
	bool big_endian;
};

noreturn void fail_full_jffs2(const struct recipe *recipe);
u32 pack_jffs2(const struct recipe *recipe, struct jffs2_format format, const struct bytes *nodes,
	       struct bytes target);

/* repack_jffs2.c */

struct bytes *jffs2_live_nodes(const struct recipe *recipe, struct bytes bytes);
struct bytes repack_jffs2(const char *path, struct bytes source, struct jffs2_format format);

/* check_files.c */

void check_files_for_jffs2(const struct recipe *recipe);
void check_files_for_ubifs(const struct recipe *recipe);
void check_for_attributes(const struct recipe *recipe, const char *loser);

/* make_jffs2.c and make_ubi.c */

void make_jffs2(const struct recipe *recipe, struct bytes target);
void make_ubi(const struct recipe *recipe, struct bytes target);

#endif /* DATAFLASH_IMAGE_MKFS_H */
