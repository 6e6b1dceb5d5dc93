/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * format/: which bytes lie where.
 *
 * These files do no I/O and keep no state. Programs on the host compile them too, with
 * tools/lib/kernel-shim.h in place of the kernel's helpers.
 */
#ifndef DATAFLASH_FORMAT_H
#define DATAFLASH_FORMAT_H

#ifdef __KERNEL__
#include <linux/bitops.h>
#include <linux/crc32.h>
#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/string.h>
#include <linux/types.h>
#include "compat.h"
#else
#include <kernel-shim.h>
#endif

#define DATAFLASH_CRC_SIZE	4

/* The CRC-32 of zlib. @crc is 0, or that of the bytes before. */
static inline u32 dataflash_crc(u32 crc, const u8 *bytes, u32 len)
{
	return ~crc32_le(~crc, bytes, len);
}

/* geometry.c */

/*
 * The units that one command can erase, in order of size. On an AT45 the first
 * three are a page, a block and a sector; on an AT25, 4, 32 and 64 KiB.
 */
enum dataflash_unit {
	DATAFLASH_UNIT_SMALL,
	DATAFLASH_UNIT_MEDIUM,
	DATAFLASH_UNIT_LARGE,
	DATAFLASH_UNIT_CHIP,
	DATAFLASH_NR_UNITS
};

/**
 * struct dataflash_geometry - how a chip's array is divided
 * @nr_pages: pages in the array
 * @page_size: bytes in a page
 * @sector_pages: pages in a physical sector
 * @sector_0a_pages: pages in sector 0a; 0 if sector 0 is not split into 0a and 0b
 * @unit_pages: pages in a small, medium and large erase unit; 0 means a sector
 * @rule_pages: so many pages age each other under the page-rewrite rule. That is a physical
 *	sector, except on old parts, where it is several.
 *
 * A "sector" is a unit of protection, and has an index that counts from 0: an
 * AT45's sectors 0a, 0b, 1, 2 ... have the indexes 0, 1, 2, 3 ... In a "physical
 * sector", 0a and 0b are one.
 */
struct dataflash_geometry {
	u32 nr_pages;
	u32 page_size;
	u32 sector_pages;
	u32 sector_0a_pages;
	u32 unit_pages[DATAFLASH_UNIT_CHIP];
	u32 rule_pages;
};

/**
 * struct dataflash_name - a sector's name
 * @text: "0a", "0b", or a number
 */
struct dataflash_name {
	char text[sizeof("4294967295")];
};

u32 dataflash_binary_size(u32 page_size);
u32 dataflash_nr_physical_sectors(const struct dataflash_geometry *geo);
u32 dataflash_nr_sectors(const struct dataflash_geometry *geo);
u32 dataflash_sector_of(const struct dataflash_geometry *geo, u32 page);
u32 dataflash_sector_start(const struct dataflash_geometry *geo, u32 sector);
struct dataflash_name dataflash_sector_name(const struct dataflash_geometry *geo, u32 sector);

/* layout.c */

enum dataflash_layout {
	DATAFLASH_LAYOUT_PAGE,
	DATAFLASH_LAYOUT_BLOCK,
	DATAFLASH_LAYOUT_SECTOR,
	DATAFLASH_LAYOUT_UBI,
	DATAFLASH_LAYOUT_BYTE,
};

/**
 * struct dataflash_area - the pages behind one MTD, in their layout
 * @layout: the layout
 * @first_page: where they start
 * @nr_pages: how many they are
 * @page_bytes: how many bytes of each hold the MTD's data
 * @write_size: the MTD's write size
 * @erase_size: the MTD's erase size
 * @head_size: the first so many bytes have smaller erase blocks; 0 if none do
 * @head_erase_size: the size of those
 * @is_nor: a write can clear further bits of a byte, and can set none
 * @has_spare: the other bytes of each page are spare bytes, for a code
 * @trust_blank: a page that reads all FF may be programmed without an erase
 */
struct dataflash_area {
	enum dataflash_layout layout;
	u32 first_page;
	u32 nr_pages;
	u32 page_bytes;
	u32 write_size;
	u32 erase_size;
	u32 head_size;
	u32 head_erase_size;
	bool is_nor;
	bool has_spare;
	bool trust_blank;
};

#define DATAFLASH_LAYOUT_CHOICES	"page, block, sector, ubi or byte"

extern const char *const dataflash_layout_names[];

struct dataflash_area dataflash_lay_out(const struct dataflash_geometry *geo,
					enum dataflash_layout layout, u32 first_page, u32 end_page);
void dataflash_end_area_by(struct dataflash_area *area, u32 end_page);
struct dataflash_area dataflash_lay_out_mtd(const struct dataflash_geometry *geo,
					    enum dataflash_layout layout, u32 ubi_start_sector,
					    u32 index, u32 end_page);
bool dataflash_erase_aligned(const struct dataflash_area *area, u32 offset);

/* The pages in an erase block of @area. */
static inline u32 dataflash_block_pages(const struct dataflash_area *area)
{
	return area->erase_size / area->page_bytes;
}

/* The page that holds byte @offset of @area. */
static inline u32 dataflash_page_at(const struct dataflash_area *area, u32 offset)
{
	return area->first_page + offset / area->page_bytes;
}

/* contents.c */

/* The header that starts each erase block of a UBI has a number that is the same in all of them. */
#define DATAFLASH_UBI_IMAGE_SEQ	24
#define DATAFLASH_UBI_ID_SIZE	(DATAFLASH_UBI_IMAGE_SEQ + sizeof(u32))

static inline bool dataflash_is_ubi_header(const u8 *bytes)
{
	return !memcmp(bytes, "UBI#", 4);
}

/**
 * struct dataflash_contents - a chip or an image, for the code that looks for file systems
 * @geo: its geometry
 * @read: copy some bytes, which may reach into the next page; all FF if that fails
 */
struct dataflash_contents {
	const struct dataflash_geometry *geo;
	void (*read)(struct dataflash_contents *contents, u32 page, u32 offset, u32 len, u8 *to);
};

void dataflash_fit_layout(struct dataflash_contents *contents, enum dataflash_layout *layout,
			  u32 *ubi_start_sector);

/* jffs2.c */

/* A node is aligned to so many bytes, which hold two numbers: the magic, and its type. */
#define DATAFLASH_JFFS2_MAGIC	0x1985
#define DATAFLASH_JFFS2_DIRENT	0xe001
#define DATAFLASH_JFFS2_INODE	0xe002
#define DATAFLASH_JFFS2_CLEANMARKER	0x2003
#define DATAFLASH_JFFS2_PADDING	0x2004
#define DATAFLASH_JFFS2_SUMMARY	0x2006
#define DATAFLASH_JFFS2_ALIGN	4

/* Those, its length, and their checksum */
#define DATAFLASH_JFFS2_HEADER_SIZE	12

/* JFFS2 reads only so many bytes of a block that starts with FF. */
#define DATAFLASH_JFFS2_EMPTY_SCAN	256

/**
 * struct dataflash_jffs2_nodes - what some pages hold of JFFS2
 * @all: how many nodes start there
 * @dirents: how many of those are directory entries
 */
struct dataflash_jffs2_nodes {
	u32 all;
	u32 dirents;
};

u32 dataflash_jffs2_block_pages(const struct dataflash_area *area);
u32 dataflash_jffs2_marker_size(const struct dataflash_area *area);
u32 dataflash_jffs2_node(const u8 *bytes, u32 *type);
bool dataflash_jffs2_sees_empty(const u8 *first_page);
bool dataflash_has_jffs2_magic(const u8 *bytes);
void dataflash_count_jffs2_nodes(const u8 *bytes, u32 len, struct dataflash_jffs2_nodes *nodes);

/* cut_block.c */

u32 dataflash_find_cut_block(struct dataflash_contents *contents, u32 end);

/* erase_plan.c */

u32 dataflash_unit_at(const struct dataflash_geometry *geo, enum dataflash_unit unit, u32 page);
enum dataflash_unit dataflash_choose_unit(const struct dataflash_geometry *geo,
					  const u32 cost[static DATAFLASH_NR_UNITS],
					  u32 page, u32 end);

/* parse.c */

int dataflash_parse_choice(const char *text, const char *const *names);
const char *dataflash_parse_sectors(const struct dataflash_geometry *geo, char *text,
				    unsigned long *set);
bool dataflash_cut_permanently(char *text);

/* flips.c */

u32 dataflash_count_flips(const u8 *bytes, const u8 *wanted, u32 len, u32 limit);

/* spare.c */

#define DATAFLASH_MAX_STRENGTH		8
#define DATAFLASH_UNCORRECTABLE		(-1)

/**
 * struct dataflash_code - the error-correcting code for one size of page
 * @page_size: the bytes in a page
 * @data_size: how many of them are data; the rest are the spare bytes
 * @strength: how many flipped bits in a page it corrects
 * @order: it is a BCH code over the field with 2 to this power elements
 * @parity_size: the bytes of its parity
 * @encode: compute the parity of some data; NULL if no BCH library is at hand
 * @locate: put the numbers of the flipped bits into @bits, and return how many they
 *	are, or less than 0. Bit n is bit n % 8 of byte n / 8 of the data; higher
 *	numbers are in the parity. NULL if @encode is.
 */
struct dataflash_code {
	u32 page_size;
	u32 data_size;
	u32 strength;
	u32 order;
	u32 parity_size;
	void (*encode)(const struct dataflash_code *code, const u8 *data, u8 *parity);
	int (*locate)(const struct dataflash_code *code, const u8 *data, const u8 *parity,
		      u32 *bits);
};

bool dataflash_describe_code(struct dataflash_code *code, u32 page_size);
void dataflash_encode_page(const struct dataflash_code *code, u8 *page);
int dataflash_correct_page(const struct dataflash_code *code, u8 *page);

/* record.c */

#define DATAFLASH_JOURNAL_VERSION	2
#define DATAFLASH_TAG_SIZE	4	/* what each page of the journal starts with */
#define DATAFLASH_HEADER_SIZE	16
#define DATAFLASH_FIRST_SEQUENCE	1
#define DATAFLASH_BATCH		4	/* the most pages in one refresh */
#define DATAFLASH_NEIGHBOURS	4	/* on each side of such a page */
#define DATAFLASH_MAX_ERASE	32	/* the most pages in a recorded erase */
#define DATAFLASH_MAX_BAD_PAGES	3	/* the most bad pages in a counts record */
#define DATAFLASH_MAX_MARKS	16	/* the most bad blocks in a counts record */
#define DATAFLASH_NO_BAD_PAGE	0xffff
#define DATAFLASH_ANY_CHIP	0xffff

/* A record is tried in so many pages, and each try uses up a sequence number. */
#define DATAFLASH_MAX_TRIES	8

/* Before a power cut, so many pages can have been written that no record mentions. */
#define DATAFLASH_MAX_UNRECORDED	(DATAFLASH_BATCH + 1)

#define DATAFLASH_RECORD_TAG	"DFJL"
#define DATAFLASH_COPY_TAG	"DFJC"

enum dataflash_record_type {
	DATAFLASH_RECORD_COUNTS = 1,
	DATAFLASH_RECORD_REFRESH = 2,
	DATAFLASH_RECORD_ERASE = 3,
};

/**
 * struct dataflash_header - what every journal record starts with
 * @version: that of the format
 * @type: an &enum dataflash_record_type
 * @borrowed: the journal's pages still belong to an MTD
 * @len: its bytes, with the header
 * @sequence: higher in each later record; starts from 1
 */
struct dataflash_header {
	u8 version;
	u8 type;
	bool borrowed;
	u32 len;
	u32 sequence;
};

/**
 * struct dataflash_marks - the erase blocks of the ubi area that are marked bad
 * @count: how many they are
 * @pages: the first page of each
 */
struct dataflash_marks {
	u32 count;
	u16 pages[DATAFLASH_MAX_MARKS];
};

/**
 * struct dataflash_counts - a counts record, without its entries
 * @limit: the page-rewrite limit that its writer went by
 * @errors: the chip's failures so far
 * @bad_pages: pages that could not be corrected, or DATAFLASH_NO_BAD_PAGE
 * @chip_id: dataflash_chip_id() of the chip that all this is about, or DATAFLASH_ANY_CHIP
 * @marks: the bad blocks
 * @nr_entries: how many entries follow
 */
struct dataflash_counts {
	u32 limit;
	u32 errors;
	u32 bad_pages[DATAFLASH_MAX_BAD_PAGES];
	u32 chip_id;
	struct dataflash_marks marks;
	u32 nr_entries;
};

/**
 * struct dataflash_entry - the counts of the pages up to the next entry or physical sector
 * @first_page: where they start
 * @cycles: if that starts a physical sector, the erase cycles of its most worn page
 * @age: none of them has seen more operations in its sector since it was rewritten
 * @sweep_start: what @age was when the first @nr_swept were rewritten; 0 if none were
 * @nr_swept: see @sweep_start
 */
struct dataflash_entry {
	u32 first_page;
	u32 cycles;
	u32 age;
	u32 sweep_start;
	u32 nr_swept;
};

/* For &dataflash_copy.flags */
#define DATAFLASH_COPY_ESCAPED	BIT(0)	/* as version 1 made it, with the first byte inverted */
#define DATAFLASH_COPY_TAGGED	BIT(1)	/* see dataflash_disguise() */
#define DATAFLASH_COPY_STALE	BIT(2)	/* the page has been restored, or written since */
#define DATAFLASH_COPY_TURNED	BIT(3)	/* its checksums are dataflash_turned_crc() */
#define DATAFLASH_COPY_SEALED	BIT(4)	/* it lies in a borrowed journal */

/**
 * struct dataflash_copy - one page of a refresh
 * @page: the page
 * @copy_page: the journal's page that holds its copy; 0 if it is to be blank
 * @flags: DATAFLASH_COPY_* flags
 * @key: what each two bytes of a tagged copy were exclusive-ored with
 * @head: the first bytes of such a copy, in whose place it has its tag
 * @tail: in a borrowed journal, its last bytes, in whose place it has its seal
 * @old_crc: the checksum of the page before the refresh
 * @new_crc: that of the page after it
 */
struct dataflash_copy {
	u32 page;
	u32 copy_page;
	u16 flags;
	u16 key;
	u8 head[DATAFLASH_TAG_SIZE];
	u8 tail[DATAFLASH_CRC_SIZE];
	u32 old_crc;
	u32 new_crc;
};

/**
 * struct dataflash_refresh - a refresh record
 * @page_size: the chip's page size at the time
 * @attempts: how often the driver has begun to finish it after an interruption
 * @first_page: the first page of the sector, or part of one, that it concerns
 * @end_page: the page after their last
 * @has_joint_crc: it is of version 1, which has one checksum for all neighbours together
 * @joint_crc: that checksum
 * @nr_neighbours: how many @neighbour_crcs there are; 0 if they are not known
 * @neighbour_crcs: the checksum, after correction, of each dataflash_is_neighbour()
 * @nr_copies: how many pages it refreshes
 * @copies: those, in rising order
 */
struct dataflash_refresh {
	u32 page_size;
	u32 attempts;
	u32 first_page;
	u32 end_page;
	bool has_joint_crc;
	u32 joint_crc;
	u32 nr_neighbours;
	u32 neighbour_crcs[2 * DATAFLASH_NEIGHBOURS * DATAFLASH_BATCH];
	u32 nr_copies;
	struct dataflash_copy copies[DATAFLASH_BATCH];
};

/**
 * struct dataflash_erase - an erase record
 * @page_size: the chip's page size at the time
 * @first_page: where the erase starts
 * @nr_pages: how many pages it erases
 * @crcs: the checksum of each before the erase
 */
struct dataflash_erase {
	u32 page_size;
	u32 first_page;
	u32 nr_pages;
	u32 crcs[DATAFLASH_MAX_ERASE];
};

/* A journal has a chip's last pages, one in every 32. */
static inline u32 dataflash_journal_pages(const struct dataflash_geometry *geo)
{
	return geo->nr_pages / 32;
}

static inline u32 dataflash_journal_start(const struct dataflash_geometry *geo)
{
	return geo->nr_pages - dataflash_journal_pages(geo);
}

u32 dataflash_max_entries(const struct dataflash_geometry *geo, u32 nr_marks);
bool dataflash_journal_fits(const struct dataflash_geometry *geo, u32 limit);
bool dataflash_get_header(const u8 *bytes, struct dataflash_header *header);
void dataflash_seal_record(const struct dataflash_geometry *geo, u8 *page,
			   const struct dataflash_header *header);
void dataflash_put_first_record(const struct dataflash_geometry *geo, u8 *page, bool ages_unknown);
bool dataflash_is_torn_from(const u8 *bytes, const u8 *wanted, u32 len);
bool dataflash_check_record(const struct dataflash_geometry *geo, const u8 *page,
			    struct dataflash_header *header);
bool dataflash_was_counts_record(const struct dataflash_geometry *geo, u8 *page, u32 sequence);
u32 dataflash_chip_id(const u8 *unique_id, u32 len);
void dataflash_put_errors(u8 *page, u32 errors);
u32 dataflash_put_counts(u8 *page, const struct dataflash_counts *counts);
struct dataflash_counts dataflash_get_counts(const u8 *page);
void dataflash_put_entry(const struct dataflash_geometry *geo, u8 *page, u32 index,
			 const struct dataflash_entry *entry);
struct dataflash_entry dataflash_get_entry(const struct dataflash_geometry *geo, const u8 *page,
					   u32 index);
u32 dataflash_put_refresh(u8 *page, const struct dataflash_refresh *refresh);
void dataflash_get_refresh(const u8 *page, struct dataflash_refresh *refresh);
u32 dataflash_put_erase(u8 *page, const struct dataflash_erase *erase);
void dataflash_get_erase(const u8 *page, struct dataflash_erase *erase);
bool dataflash_is_neighbour(const struct dataflash_refresh *refresh, u32 page);

/* The page after the last that a refresh rewrites. */
static inline u32 dataflash_refresh_end(const struct dataflash_refresh *refresh)
{
	return refresh->nr_copies ? refresh->copies[refresh->nr_copies - 1].page + 1 : 0;
}

/* copy.c */

void dataflash_disguise(struct dataflash_copy *copy, u8 *bytes, u32 page_size);
void dataflash_undisguise(const struct dataflash_copy *copy, u8 *bytes, u32 page_size);

/* ring.c */

/**
 * struct dataflash_source - a chip or an image, for the code that reads its journal
 * @geo: its geometry
 * @read: copy the first @len bytes of a page, and return 0 or a negative error
 * @renew: correct the bytes of a page that has a code, as a refresh would
 * @page: room for one page
 * @other: and for another
 */
struct dataflash_source {
	const struct dataflash_geometry *geo;
	int (*read)(struct dataflash_source *source, u32 page, u32 len, u8 *to);
	void (*renew)(struct dataflash_source *source, u32 page, u8 *bytes);
	u8 *page;
	u8 *other;
};

/* What a page holds, by its first DATAFLASH_HEADER_SIZE bytes. */
enum dataflash_look {
	DATAFLASH_LOOKS_BLANK,
	DATAFLASH_LOOKS_RECORD,		/* perhaps a damaged one */
	DATAFLASH_LOOKS_FIRST_RECORD,
	DATAFLASH_LOOKS_OLD_REFRESH,	/* a refresh record of version 1 */
	DATAFLASH_LOOKS_COPY,		/* a tagged one */
	DATAFLASH_LOOKS_MARKER,		/* see borrowed.c; by its first bytes, it is a copy */
	DATAFLASH_LOOKS_TORN,		/* any of those, half programmed or half erased */
	DATAFLASH_LOOKS_FILE_SYSTEM,	/* a node of JFFS2, or a header of UBI */
	DATAFLASH_LOOKS_OTHER,
};

/**
 * struct dataflash_slot - what is noted of one of the journal's pages, as it is searched
 * @sequence: the number in its header, until the record has been read; or 0
 * @look: what it holds
 */
struct dataflash_slot {
	u32 sequence;
	enum dataflash_look look;
};

/**
 * struct dataflash_ring - what a search of the journal's pages has found
 * @newest_page: where the newest valid record lies, or 0
 * @sequence: its number
 * @newer: the journal has a newer format, and no more than @foreign_page is known of it
 * @borrowed: the journal is borrowed; it may then have no record
 * @marker_page: where the marker lies of one that was being begun or given back, or 0
 * @torn_page: a page of it that a power cut has torn, or 0
 * @nr_worn: how many records have failed to be stored since the newest, if those are too many
 *	for a power cut to explain
 * @counts_page: where the newest valid counts record lies, or 0
 * @lost_page: where a newer one lies that is damaged, or 0
 * @refresh_page: where the record of a refresh lies that is not done, or 0
 * @refresh: that refresh
 * @erase: what the newest record says, or no pages if that is no erase record
 * @foreign_page: a page that may hold someone else's data, so that the journal must not be
 *	used; or 0
 * @erased_in_part: someone else has erased records, so the newest may be missing
 * @ages_unknown: the journal has just been added to a chip that was in use
 * @nr_to_replace: after so many more records, no gap and no copy of version 1 is left
 */
struct dataflash_ring {
	u32 newest_page;
	u32 sequence;
	bool newer;
	bool borrowed;
	u32 marker_page;
	u32 torn_page;
	u32 nr_worn;
	u32 counts_page;
	u32 lost_page;
	u32 refresh_page;
	struct dataflash_refresh refresh;
	struct dataflash_erase erase;
	u32 foreign_page;
	bool erased_in_part;
	bool ages_unknown;
	u32 nr_to_replace;
};

int dataflash_search_ring(struct dataflash_source *source, u32 first_unused,
			  struct dataflash_slot *slots, struct dataflash_ring *ring);
int dataflash_find_data(struct dataflash_source *source, u32 first_unused, u32 *target);

/* owner.c */

enum dataflash_look dataflash_look_at(const u8 *bytes);
int dataflash_find_foreign(struct dataflash_source *source, u32 first_unused,
			   const struct dataflash_slot *slots, struct dataflash_ring *ring);

/* borrowed.c */

void dataflash_seal_page(const struct dataflash_geometry *geo, u32 page, u8 *bytes);
bool dataflash_is_sealed(const struct dataflash_geometry *geo, u32 page, const u8 *bytes);
void dataflash_put_marker(const struct dataflash_geometry *geo, u8 *bytes);
int dataflash_find_marker(struct dataflash_source *source, const struct dataflash_slot *slots);
int dataflash_check_borrowed(struct dataflash_source *source, struct dataflash_slot *slots,
			     struct dataflash_ring *ring);

/* recovery.c */

u32 dataflash_turned_crc(const u8 *bytes, u32 page_size);
int dataflash_read_copy(struct dataflash_source *source, const struct dataflash_copy *copy, u8 *to);
int dataflash_note_neighbours(struct dataflash_source *source, struct dataflash_refresh *refresh);
int dataflash_find_spoiled(struct dataflash_source *source,
			   const struct dataflash_refresh *refresh);
int dataflash_judge_refresh(struct dataflash_source *source, struct dataflash_refresh *refresh,
			    bool doubtful);
int dataflash_is_half_erased(struct dataflash_source *source, const struct dataflash_erase *erase);

#endif /* DATAFLASH_FORMAT_H */
