/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a chip's image holds, and which board that calls for.
 */
#ifndef DATAFLASH_IMAGE_DUMP_H
#define DATAFLASH_IMAGE_DUMP_H

#include "../board/board.h"

/* Where the text after a heading such as "Journal:" starts. */
#define INDENT			"            "

/* dump.c */

/**
 * struct dump - what was saved of a chip
 * @path: its file
 * @format: how that is written
 * @image: its bytes
 * @may_be_short: it is made of records, which may leave a blank end out
 */
struct dump {
	const char *path;
	enum file_format format;
	struct bytes image;
	bool may_be_short;
};

const struct dataflash_part *part_of_size(u32 size);
struct dump read_dump(const char *path);
struct bytes image_of_size(const struct dump *dump, u32 size);

/* pages.c */

/**
 * struct bit_errors - what reading some pages met
 * @coded: pages with a code
 * @uncoded: pages with data and no code
 * @corrected_pages: pages with flipped bits that were corrected
 * @corrected_bits: those bits
 * @uncorrectable: pages that could not be corrected
 * @first_uncorrectable: the first of those
 */
struct bit_errors {
	u32 coded;
	u32 uncoded;
	u32 corrected_pages;
	u32 corrected_bits;
	u32 uncorrectable;
	u32 first_uncorrectable;
};

static inline struct bytes page_of(const struct dataflash_geometry *geo, struct bytes image,
				   u32 page)
{
	return slice(image, page * geo->page_size, geo->page_size);
}

bool has_intact_code(struct bytes page);
struct bytes read_partition(const struct board *board, struct bytes image,
			    const struct partition *partition, struct bit_errors *errors);
void write_area(const struct board *board, struct bytes image, u32 index, struct bytes contents);

/* contents.c */

struct dataflash_contents *contents_of(const struct dataflash_geometry *geo, struct bytes image);

/* journal.c */

/**
 * struct journal - the journal in an image
 * @slots: what each of its pages holds
 * @ring: what it says; its erase has pages only if a probe would finish it
 * @nr_records: its valid records; 0 if there is no journal
 * @is_own: it is not borrowed, and so shortens the last MTD wherever it is used
 * @counts: a copy of its newest counts record, if it has one
 * @marks: its bad blocks
 * @dropped: the chip was reflashed, so a probe would drop the refresh that is not done
 */
struct journal {
	struct dataflash_slot *slots;
	struct dataflash_ring ring;
	u32 nr_records;
	bool is_own;
	u8 *counts;
	struct dataflash_marks marks;
	bool dropped;
};

void create_journal(const struct dataflash_geometry *geo, struct bytes image);
struct journal read_journal(const struct dataflash_geometry *geo, struct bytes image,
			    const struct board *board);
struct journal probe_journal(const struct board *board, struct bytes image);
u32 page_in_journals_way(const struct board *board, struct bytes image);

/* log.c */

struct bytes log_around(struct bytes bytes, u32 offset);
const char *log_details(struct bytes bytes);

/* map.c and superblocks.c */

/* Those from JFFS2 on hold files, or records. */
enum content {
	CONTENT_BLANK,
	CONTENT_DATA,
	CONTENT_ENVIRONMENT,
	CONTENT_DAMAGED_ENVIRONMENT,
	CONTENT_JFFS2,
	CONTENT_UBI,
	CONTENT_SQUASHFS,
	CONTENT_EXT2,
	CONTENT_FAT,
	CONTENT_LOG,
};

/**
 * struct region - bytes that hold one kind of content
 * @content: the kind
 * @offset: where they start
 * @len: their bytes
 * @next: the region after them, or NULL
 */
struct region {
	enum content content;
	u32 offset;
	u32 len;
	struct region *next;
};

/**
 * struct content_name - what a kind of content is called
 * @word: for programs, and in the label of a guessed partition
 * @text: for people
 */
struct content_name {
	const char *word;
	const char *text;
};

extern const struct content_name content_names[];

static inline bool holds_files(enum content content)
{
	return content >= CONTENT_JFFS2;
}

u32 read_superblock(struct bytes bytes, enum content *content);
struct region *map_contents(struct bytes bytes, const struct dataflash_area *area);

/* misfits.c */

int jffs2_layout(const struct board *board, const struct partition *partition, struct bytes bytes);
void warn_of_misfits(const struct board *board, const struct partition *partition,
		     struct bytes bytes);

/* boot_settings.c */

char *mtdparts_in_dump(const struct board *board, struct bytes image);

/* guess.c */

struct board *guess_settings(const struct dataflash_part *part, u32 page_size, struct bytes image,
			     u32 *evidence);
struct board *guess_chip(const struct dump *dump, const char **others);

/* guess_partitions.c */

bool guess_partitions(struct board *board, struct bytes image);

#endif /* DATAFLASH_IMAGE_DUMP_H */
