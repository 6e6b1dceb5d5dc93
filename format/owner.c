// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding out whether the journal's pages are still its own.
 *
 * A kernel that knows of no journal has those pages in its last MTD, and a file system may
 * have stored data there. Using the journal would then cut them off. So each page must be one
 * that the journal can have left.
 */

#include "format.h"

/* A page that waits erased can lose a few bits. */
#define DATAFLASH_BLANK_FLIPS	4

/* With so many wrong bits, a tag is still far from any file system's magic. */
#define DATAFLASH_TAG_FLIPS	3

/* No file system erases fewer pages at once. */
#define DATAFLASH_MIN_BLOCK	8

/* One byte of the tag may be damaged, or a few bits anywhere, as in a worn page. */
static bool dataflash_has_tag(const u8 *bytes, const char *tag)
{
	u32 i, same = 0;

	for (i = 0; i < DATAFLASH_TAG_SIZE; i++)
		same += bytes[i] == tag[i];

	return same >= DATAFLASH_TAG_SIZE - 1 ||
	       dataflash_count_flips(bytes, (const u8 *)tag, DATAFLASH_TAG_SIZE,
				     DATAFLASH_TAG_FLIPS) <= DATAFLASH_TAG_FLIPS;
}

/**
 * dataflash_look_at() - see what a page holds
 * @bytes: its first DATAFLASH_HEADER_SIZE bytes
 *
 * Return: what they look like.
 */
enum dataflash_look dataflash_look_at(const u8 *bytes)
{
	struct dataflash_header header;

	if (dataflash_get_header(bytes, &header)) {
		if (header.version == 1 && header.type == DATAFLASH_RECORD_REFRESH)
			return DATAFLASH_LOOKS_OLD_REFRESH;
		return header.sequence == DATAFLASH_FIRST_SEQUENCE ? DATAFLASH_LOOKS_FIRST_RECORD :
								     DATAFLASH_LOOKS_RECORD;
	}

	if (dataflash_count_flips(bytes, NULL, DATAFLASH_HEADER_SIZE, DATAFLASH_BLANK_FLIPS) <=
	    DATAFLASH_BLANK_FLIPS)
		return DATAFLASH_LOOKS_BLANK;
	if (dataflash_has_tag(bytes, DATAFLASH_COPY_TAG))
		return DATAFLASH_LOOKS_COPY;
	if (dataflash_has_tag(bytes, DATAFLASH_RECORD_TAG))
		return DATAFLASH_LOOKS_RECORD;
	if (dataflash_has_jffs2_magic(bytes) || !memcmp(bytes, "UBI", 3))
		return DATAFLASH_LOOKS_FILE_SYSTEM;

	/* The two tags differ only in their last byte. */
	if (dataflash_is_torn_from(bytes, (const u8 *)DATAFLASH_COPY_TAG, DATAFLASH_TAG_SIZE - 1))
		return DATAFLASH_LOOKS_TORN;
	return DATAFLASH_LOOKS_OTHER;
}

/*
 * Version 1 copied pages as they were, and then wrote its refresh record. A file system's
 * block starts further from any record than that, since it was erased as a whole.
 */
static bool dataflash_is_old_copy(const struct dataflash_slot *slots, u32 count, u32 index)
{
	u32 i;

	for (i = 1; i < DATAFLASH_MIN_BLOCK; i++)
		if (slots[(index + i) % count].look == DATAFLASH_LOOKS_OLD_REFRESH)
			return true;

	return false;
}

/* Return 1 if a page before the journal holds the same bytes, 0 if none does, or an error. */
static int dataflash_has_original(struct dataflash_source *source, u32 copy)
{
	u32 page, size = source->geo->page_size;
	int ret = source->read(source, copy, size, source->page);

	for (page = 0; !ret && page < dataflash_journal_start(source->geo); page++) {
		ret = source->read(source, page, DATAFLASH_HEADER_SIZE, source->other);
		if (ret || memcmp(source->other, source->page, DATAFLASH_HEADER_SIZE))
			continue;

		ret = source->read(source, page, size, source->other);
		if (!ret && !memcmp(source->other, source->page, size))
			return 1;
	}

	return ret;
}

/*
 * Note the blocks that someone else has erased. Until the journal has been round once, and
 * so has replaced its first record, the pages after the newest are blank by right.
 */
static void dataflash_find_gaps(const struct dataflash_slot *slots, u32 count, u32 newest,
				struct dataflash_ring *ring)
{
	u32 i, blank = 0, end = count;

	for (i = 0; i <= newest; i++)
		if (slots[i].look == DATAFLASH_LOOKS_FIRST_RECORD)
			end = newest;

	for (i = 0; i < end; i++) {
		blank = slots[i].look == DATAFLASH_LOOKS_BLANK ? blank + 1 : 0;
		ring->erased_in_part |= blank >= DATAFLASH_MIN_BLOCK;
	}

	if (ring->erased_in_part)
		ring->nr_to_replace = count;
}

/* Go round from the newest record. Return the first page that is not the journal's, or 0. */
static int dataflash_check_ring(struct dataflash_source *source, const struct dataflash_slot *slots,
				struct dataflash_ring *ring)
{
	u32 first = dataflash_journal_start(source->geo), count = source->geo->nr_pages - first;
	u32 i, ahead, newest = ring->newest_page - first;
	bool unrecorded = true;
	int ret;

	dataflash_find_gaps(slots, count, newest, ring);
	for (ahead = 1; ahead < count; ahead++) {
		i = (newest + ahead) % count;
		unrecorded &= ahead <= DATAFLASH_MAX_UNRECORDED &&
			      (slots[i].look >= DATAFLASH_LOOKS_COPY ||
			       first + i == ring->counts_page);
		if (slots[i].look <= DATAFLASH_LOOKS_TORN)
			continue;

		if (dataflash_is_old_copy(slots, count, i))
			ret = true;
		else if (unrecorded && slots[i].look == DATAFLASH_LOOKS_FILE_SYSTEM)
			ret = dataflash_has_original(source, first + i);
		else
			ret = unrecorded;
		if (ret < 0)
			return ret;

		/* A file system that has been here may have kept such a copy, and no original. */
		if (!ret || ring->erased_in_part)
			return first + i;
		ring->nr_to_replace = ahead;
	}

	return 0;
}

/* The pages before the journal are blank, unless their refresh was cut short. */
static int dataflash_check_padding(struct dataflash_source *source, u32 page,
				   const struct dataflash_refresh *refresh)
{
	int ret;

	for (; page < dataflash_journal_start(source->geo); page++) {
		if (page >= refresh->copies[0].page && page < dataflash_refresh_end(refresh))
			continue;

		ret = source->read(source, page, DATAFLASH_HEADER_SIZE, source->page);
		if (ret)
			return ret;
		if (dataflash_look_at(source->page) != DATAFLASH_LOOKS_BLANK)
			return page;
	}

	return 0;
}

/**
 * dataflash_find_foreign() - see what others have done to a journal's pages
 * @source: the chip
 * @first_unused: where the last MTD ends if the journal is used
 * @slots: how each of the journal's pages looks
 * @ring: its records; what concerns others is filled in
 *
 * Return: 0 or an error of @source.
 */
int dataflash_find_foreign(struct dataflash_source *source, u32 first_unused,
			   const struct dataflash_slot *slots, struct dataflash_ring *ring)
{
	int ret;

	ret = dataflash_check_padding(source, first_unused, &ring->refresh);
	if (!ret)
		ret = dataflash_check_ring(source, slots, ring);
	if (ret < 0)
		return ret;

	ring->foreign_page = ret;
	return 0;
}
