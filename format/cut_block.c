// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding out whether an MTD that ends before a journal would cut a block of JFFS2 short.
 */

#include "format.h"

static bool dataflash_starts_node(struct dataflash_contents *contents, u32 page)
{
	u8 bytes[DATAFLASH_JFFS2_ALIGN];

	contents->read(contents, page, 0, sizeof(bytes), bytes);
	return dataflash_has_jffs2_magic(bytes);
}

/* For most pages that are used, one byte is enough to tell. */
static bool dataflash_is_unused(struct dataflash_contents *contents, u32 page)
{
	u8 bytes[DATAFLASH_JFFS2_EMPTY_SCAN];

	contents->read(contents, page, 0, 1, bytes);
	if (bytes[0] != 0xff)
		return false;

	contents->read(contents, page, 0, sizeof(bytes), bytes);
	return dataflash_jffs2_sees_empty(bytes);
}

/**
 * dataflash_find_cut_block() - find a used block of JFFS2 that a shorter MTD would cut short
 * @contents: the chip, which is in the page layout
 * @end: the page after that MTD's last
 *
 * JFFS2 ignores such a block, but a kernel with the longer MTD may have begun to fill it. The
 * blocks count from the start of a partition, which may be any page. But they fill from their
 * starts, and some are always free: so one starts where a node follows an unused page.
 *
 * Return: its first page, or 0 if there is none.
 */
u32 dataflash_find_cut_block(struct dataflash_contents *contents, u32 end)
{
	const struct dataflash_geometry *geo = contents->geo;
	struct dataflash_area area = dataflash_lay_out(geo, DATAFLASH_LAYOUT_PAGE, 0, end);
	u32 page, last = end - 1, pages = dataflash_jffs2_block_pages(&area);

	while (!dataflash_starts_node(contents, last))
		if (--last == end - pages)
			return 0;

	for (page = last; page && !dataflash_is_unused(contents, page);)
		page -= page < pages ? page : pages;
	while (page < last && dataflash_is_unused(contents, page))
		page++;
	if (!dataflash_starts_node(contents, page))
		return 0;

	page = end - (end - page) % pages;
	return page < end && dataflash_starts_node(contents, page) ? page : 0;
}
