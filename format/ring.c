// SPDX-License-Identifier: GPL-2.0-only
/*
 * Searching the journal's pages for the records that count.
 *
 * Reading all of them would take too long. So the headers are read first, and then only
 * the newest records.
 */

#include "format.h"

/* Return 1 if a page holds a valid record, which is then in &dataflash_source.page. */
static int dataflash_read_record(struct dataflash_source *source, u32 page,
				 struct dataflash_header *header)
{
	int ret = source->read(source, page, source->geo->page_size, source->page);

	if (ret)
		return ret;

	return dataflash_check_record(source->geo, source->page, header) &&
	       (!header->borrowed || dataflash_is_sealed(source->geo, page, source->page));
}

static int dataflash_scan(struct dataflash_source *source, struct dataflash_slot *slots,
			  struct dataflash_ring *ring)
{
	u32 page = dataflash_journal_start(source->geo);
	struct dataflash_header header;
	int ret;

	for (; page < source->geo->nr_pages; page++, slots++) {
		ret = source->read(source, page, DATAFLASH_HEADER_SIZE, source->page);
		if (ret)
			return ret;

		*slots = (struct dataflash_slot){ .look = dataflash_look_at(source->page) };
		if (!dataflash_get_header(source->page, &header))
			continue;

		slots->sequence = header.sequence;
		if (header.version <= DATAFLASH_JOURNAL_VERSION ||
		    (ring->newer && header.sequence < ring->sequence))
			continue;

		ret = dataflash_read_record(source, page, &header);
		if (ret < 0)
			return ret;
		if (ret) {
			ring->newer = true;
			ring->newest_page = page;
			ring->sequence = header.sequence;
		}
	}

	return 0;
}

/* Take the highest number out of @slots, and return its page, or 0 if none is left. */
static u32 dataflash_take_newest(const struct dataflash_geometry *geo, struct dataflash_slot *slots)
{
	u32 i, newest = 0, count = dataflash_journal_pages(geo);

	for (i = 1; i < count; i++)
		if (slots[i].sequence > slots[newest].sequence)
			newest = i;
	if (!slots[newest].sequence)
		return 0;

	slots[newest].sequence = 0;
	return dataflash_journal_start(geo) + newest;
}

/* A refresh is not done until a counts record follows it, and an erase until any record does. */
static void dataflash_note_record(struct dataflash_ring *ring, u32 page, const u8 *record,
				  const struct dataflash_header *header)
{
	if (!ring->newest_page) {
		ring->newest_page = page;
		ring->sequence = header->sequence;
		ring->borrowed = header->borrowed;
		if (header->type == DATAFLASH_RECORD_ERASE)
			dataflash_get_erase(record, &ring->erase);
	}

	if (header->type == DATAFLASH_RECORD_COUNTS) {
		ring->counts_page = page;
		ring->ages_unknown = header->version > 1 && header->len == DATAFLASH_HEADER_SIZE;
	} else if (header->type == DATAFLASH_RECORD_REFRESH && !ring->refresh_page) {
		ring->refresh_page = page;
		dataflash_get_refresh(record, &ring->refresh);
	}
}

/* Read records from the newest backwards, up to the first valid counts record. */
static int dataflash_read_newest(struct dataflash_source *source, struct dataflash_slot *slots,
				 struct dataflash_ring *ring)
{
	u32 i, page, worn_page = 0, damaged_page = 0, damaged_sequence = 0;
	struct dataflash_header header = { 0 };
	int ret;

	/* In a worn page, the header itself may be among the bits that are wrong. */
	for (i = 0; i < dataflash_journal_pages(source->geo); i++)
		ring->nr_worn += slots[i].look == DATAFLASH_LOOKS_RECORD && !slots[i].sequence;

	while (!ring->counts_page && (page = dataflash_take_newest(source->geo, slots))) {
		ret = dataflash_read_record(source, page, &header);
		if (ret < 0)
			return ret;

		if (!ret && !ring->newest_page && !header.borrowed) {
			ring->nr_worn++;
			worn_page = page;
		}

		if (ret) {
			if (damaged_sequence - header.sequence - 1 < DATAFLASH_MAX_TRIES)
				ring->lost_page = damaged_page;
			dataflash_note_record(ring, page, source->page, &header);
		} else if (header.type != DATAFLASH_RECORD_REFRESH &&
			   header.type != DATAFLASH_RECORD_ERASE) {
			damaged_page = page;
			damaged_sequence = header.sequence;
		}
	}

	/* A journal whose pages have all worn out is still a journal. */
	if (ring->nr_worn <= DATAFLASH_MAX_UNRECORDED)
		ring->nr_worn = 0;
	else if (!ring->newest_page)
		ring->newest_page = worn_page;
	return 0;
}

/* Damage to a record's first bytes hides it from the scan. It follows the newest valid one. */
static int dataflash_find_hidden(struct dataflash_source *source, struct dataflash_ring *ring)
{
	const struct dataflash_geometry *geo = source->geo;
	u32 page = ring->newest_page + 1;
	int ret;

	if (page == geo->nr_pages)
		page = dataflash_journal_start(geo);

	ret = source->read(source, page, geo->page_size, source->page);
	if (!ret && dataflash_was_counts_record(geo, source->page, ring->sequence + 1))
		ring->lost_page = page;
	return ret;
}

/**
 * dataflash_search_ring() - find out whether a chip has a journal, and what it says
 * @source: the chip
 * @first_unused: where the last MTD ends if the journal is used
 * @slots: room for one for each of the journal's pages
 * @ring: the result
 *
 * Return: 0 or an error of @source.
 */
int dataflash_search_ring(struct dataflash_source *source, u32 first_unused,
			  struct dataflash_slot *slots, struct dataflash_ring *ring)
{
	int ret;

	memset(ring, 0, sizeof(*ring));
	ret = dataflash_scan(source, slots, ring);
	if (!ret && !ring->newer)
		ret = dataflash_read_newest(source, slots, ring);
	if (ret)
		return ret;

	if (!ring->newest_page) {
		ret = dataflash_find_marker(source, slots);
		if (ret <= 0)
			return ret;

		ring->borrowed = true;
		ring->marker_page = ret;
	}
	if (ring->borrowed)
		return dataflash_check_borrowed(source, slots, ring);

	if (!ring->newer && !ring->lost_page)
		ret = dataflash_find_hidden(source, ring);
	if (ret)
		return ret;

	return dataflash_find_foreign(source, first_unused, slots, ring);
}

/**
 * dataflash_find_data() - find what keeps a journal from being created
 * @source: the chip, which has none, with the first record in &dataflash_source.page
 * @first_unused: where the last MTD would end
 * @target: set to the page that is to get the first record
 *
 * All pages from @first_unused on must be blank, but for earlier attempts at that record,
 * which lie at the journal's start.
 *
 * Return: the first page that holds anything else, or 0 if there is none, or an error.
 */
int dataflash_find_data(struct dataflash_source *source, u32 first_unused, u32 *target)
{
	const struct dataflash_geometry *geo = source->geo;
	u32 page;
	int ret;

	*target = dataflash_journal_start(geo);
	for (page = first_unused; page < geo->nr_pages; page++) {
		ret = source->read(source, page, geo->page_size, source->other);
		if (ret)
			return ret;
		if (!dataflash_count_flips(source->other, NULL, geo->page_size, 0))
			continue;

		if (page != *target ||
		    !dataflash_is_torn_from(source->other, source->page, geo->page_size))
			return page;
		++*target;
	}

	return 0;
}
