// SPDX-License-Identifier: GPL-2.0-only
/*
 * The copy of a page in the journal.
 *
 * A kernel that knows of no journal finds the copies inside its MTD. Were they as the pages
 * are, JFFS2 and UBI would take them for live data, and let the originals go.
 */

#include "format.h"

static void dataflash_apply_key(u8 *bytes, u32 len, u16 key)
{
	for (; len; len -= 2, bytes += 2)
		put_unaligned_le16(get_unaligned_le16(bytes) ^ key, bytes);
}

static bool dataflash_holds_jffs2_magic(const u8 *bytes, u32 len)
{
	for (; len; len -= DATAFLASH_JFFS2_ALIGN, bytes += DATAFLASH_JFFS2_ALIGN)
		if (dataflash_has_jffs2_magic(bytes))
			return true;

	return false;
}

/**
 * dataflash_disguise() - turn the bytes of a page into its copy
 * @copy: gets what it takes to undo that
 * @bytes: the page, which may hold anything
 * @page_size: its size
 *
 * The copy starts with a tag, and so is neither a record nor a header of UBI. Its key is the
 * highest that leaves JFFS2's magic nowhere. Each four bytes rule out two keys at most.
 */
void dataflash_disguise(struct dataflash_copy *copy, u8 *bytes, u32 page_size)
{
	copy->flags |= DATAFLASH_COPY_TAGGED;
	for (copy->key = 0xffff;; copy->key--) {
		dataflash_apply_key(bytes, page_size, copy->key);
		if (!dataflash_holds_jffs2_magic(bytes, page_size))
			break;
		dataflash_apply_key(bytes, page_size, copy->key);
	}

	memcpy(copy->head, bytes, DATAFLASH_TAG_SIZE);
	if (copy->flags & DATAFLASH_COPY_SEALED)
		memcpy(copy->tail, bytes + page_size - DATAFLASH_CRC_SIZE, DATAFLASH_CRC_SIZE);
	memcpy(bytes, DATAFLASH_COPY_TAG, DATAFLASH_TAG_SIZE);
}

/**
 * dataflash_undisguise() - turn a copy of any version back into the bytes of its page
 * @copy: its part of the refresh record
 * @bytes: the copy
 * @page_size: its size
 */
void dataflash_undisguise(const struct dataflash_copy *copy, u8 *bytes, u32 page_size)
{
	if (copy->flags & DATAFLASH_COPY_SEALED)
		memcpy(bytes + page_size - DATAFLASH_CRC_SIZE, copy->tail, DATAFLASH_CRC_SIZE);

	if (copy->flags & DATAFLASH_COPY_TAGGED) {
		memcpy(bytes, copy->head, DATAFLASH_TAG_SIZE);
		dataflash_apply_key(bytes, page_size, copy->key);
	} else if (copy->flags & DATAFLASH_COPY_ESCAPED) {
		bytes[0] = ~bytes[0];
	}
}
