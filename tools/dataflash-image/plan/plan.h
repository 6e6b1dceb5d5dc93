/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Planning the partitions of a new board.
 */
#ifndef DATAFLASH_IMAGE_PLAN_H
#define DATAFLASH_IMAGE_PLAN_H

#include "../board/board.h"
#include "../options.h"

/* logger.c */

/**
 * struct logger - a program that appends records, and syncs each
 * @size: the bytes of a record
 * @rate: how many come in a second
 * @history: the seconds for which they must be kept, or 0
 */
struct logger {
	u32 size;
	double rate;
	double history;
};

struct logger parse_logger(const struct options *options);
u32 log_capacity(const struct partition *partition, struct logger logger);
void check_log(const struct partition *partition, struct logger logger);
void print_log(const struct board *board, const struct partition *partition, struct logger logger);
void print_logger(const struct partition *partition, struct logger logger);

/* print_plan.c */

/* Those up to PURPOSE_ENV are read before Linux runs, and those from PURPOSE_DATA on change. */
enum purpose {
	PURPOSE_BOOT,
	PURPOSE_BITSTREAM,
	PURPOSE_KERNEL,
	PURPOSE_ENV,
	PURPOSE_SQUASHFS,
	PURPOSE_DATA,
	PURPOSE_LOG,
	PURPOSE_JFFS2,
	PURPOSE_LOGGER,
	PURPOSE_UBIFS,
	PURPOSE_SINGLE_ENV,
};

/**
 * struct wish - a partition that is wanted
 * @label: its name
 * @purpose: what it is for; never PURPOSE_SINGLE_ENV
 * @copies: how often it holds @size: twice for a redundant environment
 * @slot: 'a' or 'b' if it is one of two slots, and otherwise 0
 * @has_own_sectors: each copy is made of whole sectors, even if it is fixed
 * @is_fixed: it must start at @start, and must not grow
 * @start: an offset in the chip's image
 * @size: its least size, or that of one copy of an environment; 0 for all that is left
 * @offset: where it has been placed in its area
 * @room: its size there
 */
struct wish {
	const char *label;
	enum purpose purpose;
	u32 copies;
	char slot;
	bool has_own_sectors;
	bool is_fixed;
	u32 start;
	u32 size;
	u32 offset;
	u32 room;
};

static inline bool is_jffs2(const struct wish *wish)
{
	return wish->purpose == PURPOSE_JFFS2 || wish->purpose == PURPOSE_LOGGER;
}

/*
 * A kernel that has CONFIG_JFFS2_SUMMARY and lacks the fixes can crash on JFFS2's blocks in the
 * block and byte layouts. On a NOR part, those of the page layout are as small.
 */
static inline enum dataflash_layout layout_for_jffs2(const struct dataflash_part *part)
{
	return part->family == DATAFLASH_AT45 ? DATAFLASH_LAYOUT_PAGE : DATAFLASH_LAYOUT_SECTOR;
}

/* An MTD's number depends on the kernel's options and on the board's other flash. */
#define BY_NAME	"/dev/mtd/by-name"

extern const char *const purpose_names[];

void print_plan(const struct board *board, const struct wish *wishes, struct logger logger,
		const char *only);

/* slots.c */

u32 add_slots(const struct board *board, struct wish *wishes, u32 count, const char *labels);
void print_boot_script(const struct board *board, const struct wish *wishes);
void print_rauc(const struct board *board, const struct wish *wishes);
void print_swupdate(const struct board *board, const struct wish *wishes);

/* check_plan.c */

void check_places(const struct board *board, const struct wish *wishes, u32 count);
void check_plan(const struct board *board, const struct wish *wishes);

/* plan.c */

int plan_command(const struct options *options);

#endif /* DATAFLASH_IMAGE_PLAN_H */
