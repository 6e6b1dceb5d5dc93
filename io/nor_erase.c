// SPDX-License-Identifier: GPL-2.0-only
/*
 * Preparing a block of JFFS2 on a NOR part for its erase.
 *
 * JFFS2 assumes that a block's nodes vanish together. If a power cut lets an old directory
 * entry outlive the one that deleted it, the file returns. So the entries are first
 * overwritten, in order.
 */

#include "io.h"

/* Overwrite the start of each directory entry in a page, whose contents are in @bytes. */
static int dataflash_spoil_in_page(struct dataflash_io *io, const struct dataflash_area *area,
				   u32 page, const u8 *bytes)
{
	static const u8 zeros[DATAFLASH_JFFS2_ALIGN];
	u32 offset, start = (page - area->first_page) * area->page_bytes;
	int ret = 0;

	for (offset = 0; !ret && offset < area->page_bytes; offset += sizeof(zeros)) {
		struct dataflash_write write = {
			.area = area, .offset = start + offset, .len = sizeof(zeros), .buf = zeros,
		};
		struct dataflash_jffs2_nodes nodes = { };

		dataflash_count_jffs2_nodes(bytes + offset, sizeof(zeros), &nodes);
		if (nodes.dirents)
			ret = dataflash_write_slice(io, &write);
	}

	return ret;
}

/**
 * dataflash_spoil_dirents() - overwrite the directory entries, if an erase is of a JFFS2 block
 * @io: the requests to a NOR part, within the request
 * @erasure: the erase
 *
 * Return: 0 or an error.
 */
int dataflash_spoil_dirents(struct dataflash_io *io, const struct dataflash_erasure *erasure)
{
	const struct dataflash_area *area = erasure->area;
	u8 *bytes = io->images[1];	/* With no second buffer, no write uses this. */
	u32 page = erasure->page;
	int ret;

	if (erasure->end - page != dataflash_jffs2_block_pages(area))
		return 0;

	ret = dataflash_fetch(io->chip, page, 0, DATAFLASH_JFFS2_ALIGN, bytes);
	if (ret || !dataflash_has_jffs2_magic(bytes))
		return ret;

	for (; !ret && page < erasure->end; page++) {
		ret = dataflash_yield(io);
		if (!ret)
			ret = dataflash_fetch(io->chip, page, 0, area->page_bytes, bytes);
		if (!ret)
			ret = dataflash_spoil_in_page(io, area, page, bytes);
	}

	/* A block that cannot be programmed may still be erased. */
	return ret == -EHWPOISON ? 0 : ret;
}
