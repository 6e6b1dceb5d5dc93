/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A board: its chip, and the MTDs and partitions that Linux makes of it.
 */
#ifndef DATAFLASH_IMAGE_BOARD_H
#define DATAFLASH_IMAGE_BOARD_H

#include <tools.h>

/* board.c */

#define MAX_PARTITIONS	256
#define UNKNOWN		(-1)

/**
 * struct board - a chip, as the driver would set it up
 * @part: the part
 * @geo: its geometry, with the page size in effect
 * @bus: the number of its SPI bus, or UNKNOWN
 * @chip_select: likewise
 * @layout: the setting
 * @ubi_start_sector: the setting
 * @other_settings: the words for the kernel's command line that change no geometry
 * @journal: it has a journal, and uses it
 * @no_journal: it has the setting journal=0
 * @bad_blocks: its ubi area may have bad blocks
 * @areas: what lies behind the driver's one or two MTDs
 * @nr_areas: how many
 * @partitions: in the order of their MTD numbers
 * @nr_partitions: how many
 * @given_lists: what --mtdparts gives each area, as the kernel takes it; or NULL
 */
struct board {
	const struct dataflash_part *part;
	struct dataflash_geometry geo;
	int bus;
	int chip_select;
	enum dataflash_layout layout;
	u32 ubi_start_sector;
	const char *other_settings;
	bool journal;
	bool no_journal;
	bool bad_blocks;
	struct dataflash_area areas[2];
	u32 nr_areas;
	struct partition partitions[MAX_PARTITIONS];
	u32 nr_partitions;
	const char *given_lists[2];
};

static inline u32 chip_size(const struct dataflash_geometry *geo)
{
	return geo->nr_pages * geo->page_size;
}

static inline u32 area_size(const struct dataflash_area *area)
{
	return area->nr_pages * area->page_bytes;
}

static inline const struct dataflash_area *last_area(const struct board *board)
{
	return &board->areas[board->nr_areas - 1];
}

/* On a NOR part the byte layout is the block layout. */
static inline bool has_byte_layout(const struct dataflash_part *part)
{
	return part->family != DATAFLASH_AT45 || (part->features & DATAFLASH_BYTE_PROGRAM);
}

struct board *new_board(const struct dataflash_part *part, u32 page_size);
struct board *named_board(const char *part, const char *page_size);
const char *read_device(const char *text, int *bus, int *chip_select);
void set_device(struct board *board, const char *text);
void lay_out_board(struct board *board);
bool gets_journal_unasked(const struct board *board);
char *chip_name(const struct board *board);
char *mtd_name(const struct board *board, u32 index);
struct partition *add_partition(struct board *board, const struct partition *parent,
				const char *label, u64 offset, u64 size);
struct partition whole_area(const struct board *board, u32 index);
u32 shared_bytes(const struct partition *a, const struct partition *b);
const struct partition *find_partition(const struct board *board, const char *label);

/* mtdparts.c */

bool find_device(struct board *board, const char *text);
bool add_mtdparts(struct board *board, u32 index, const char *text, bool strict);
void add_list(struct board *board, u32 index, const struct partition *list);
const struct partition *next_found_list(const struct board *board, u32 index, const char **text,
					bool exactly);
const char *list_of(const struct board *board, u32 index);
const char *mtdparts_of(const struct board *board);
char *settings_of(const struct board *board);
char *parameters_of(const struct board *board);

/* dtb.c */

/**
 * struct device_tree - a chip's node, and what it says
 * @blob: the whole tree
 * @path: its file
 * @node: the node's offset
 * @part: the part that it names, or NULL
 * @bus: the number that an alias gives its SPI bus, or UNKNOWN
 * @chip_select: its reg, or UNKNOWN
 * @other_settings: as in &struct board
 * @layout: the setting, as text, or NULL
 * @ubi_start_sector: likewise
 * @journal: the setting is 1
 * @no_journal: it is 0
 * @bad_blocks: the setting
 * @mtdparts: the value of mtdparts= in the tree's bootargs, or NULL
 */
struct device_tree {
	const void *blob;
	const char *path;
	int node;
	const struct dataflash_part *part;
	int bus;
	int chip_select;
	const char *other_settings;
	const char *layout;
	const char *ubi_start_sector;
	bool journal;
	bool no_journal;
	bool bad_blocks;
	const char *mtdparts;
};

struct device_tree parse_dtb(struct bytes blob, const char *path, const char *node);
void add_dtb_partitions(struct board *board, u32 index, const struct device_tree *tree);

#endif /* DATAFLASH_IMAGE_BOARD_H */
