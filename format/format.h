/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * format/: which bytes lie where.
 *
 * These files do no I/O, keep no state and need no kernel, so programs on the
 * host can compile them too.
 */
#ifndef DATAFLASH_FORMAT_H
#define DATAFLASH_FORMAT_H

#ifdef __KERNEL__
#include <linux/bits.h>
#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/types.h>
#else
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define u8		__UINT8_TYPE__
#define u16		__UINT16_TYPE__
#define u32		__UINT32_TYPE__
#define u64		__UINT64_TYPE__
#define BITS_PER_LONG	(8 * __SIZEOF_LONG__)
#endif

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
	bool trust_blank;
};

extern const char *const dataflash_layout_names[];

struct dataflash_area dataflash_lay_out(const struct dataflash_geometry *geo,
					enum dataflash_layout layout, u32 first_page, u32 end_page);
bool dataflash_erase_aligned(const struct dataflash_area *area, u32 offset);

/* The page that holds byte @offset of @area. */
static inline u32 dataflash_page_at(const struct dataflash_area *area, u32 offset)
{
	return area->first_page + offset / area->page_bytes;
}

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

#endif /* DATAFLASH_FORMAT_H */
