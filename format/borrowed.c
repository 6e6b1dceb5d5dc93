// SPDX-License-Identifier: GPL-2.0-only
/*
 * The pages of a borrowed journal.
 *
 * They lie inside an MTD, so a boot loader or another driver may store data in any byte of
 * them, and such data must never be hidden. So each page ends in a "seal", which is a checksum
 * of its number and all its other bytes. A page that is neither blank nor sealed is someone
 * else's, unless it is just what a power cut leaves of the page that was being written.
 *
 * The first write and the last erase can be cut short too, and then no record is there to say
 * so. Both are therefore for a page with fixed contents, the "marker", which can be recognised
 * from a small part of its bits.
 */

#include "format.h"

/* Byte n of the marker is n times this, which no test pattern is likely to be. */
#define DATAFLASH_MARKER_STEP	167

/* Other data are most unlikely to have this many 0 bits, all where the marker has them. */
#define DATAFLASH_MARKER_BITS	64

static u32 dataflash_seal_of(const struct dataflash_geometry *geo, u32 page, const u8 *bytes)
{
	return dataflash_crc(page, bytes, geo->page_size - DATAFLASH_CRC_SIZE);
}

/**
 * dataflash_seal_page() - put the seal into a page's last bytes
 * @geo: the chip's geometry
 * @page: the page that the bytes are for
 * @bytes: a record, a copy or the marker
 */
void dataflash_seal_page(const struct dataflash_geometry *geo, u32 page, u8 *bytes)
{
	put_unaligned_le32(dataflash_seal_of(geo, page, bytes),
			   bytes + geo->page_size - DATAFLASH_CRC_SIZE);
}

/**
 * dataflash_is_sealed() - ask whether a page is as a borrowed journal has written it
 * @geo: the chip's geometry
 * @page: the page
 * @bytes: what it holds
 *
 * Return: true if it is.
 */
bool dataflash_is_sealed(const struct dataflash_geometry *geo, u32 page, const u8 *bytes)
{
	return get_unaligned_le32(bytes + geo->page_size - DATAFLASH_CRC_SIZE) ==
	       dataflash_seal_of(geo, page, bytes);
}

/**
 * dataflash_put_marker() - make the marker, but for its seal
 * @geo: the chip's geometry
 * @bytes: room for one page
 */
void dataflash_put_marker(const struct dataflash_geometry *geo, u8 *bytes)
{
	u32 i;

	for (i = 0; i < geo->page_size; i++)
		bytes[i] = i * DATAFLASH_MARKER_STEP;
	memcpy(bytes, DATAFLASH_COPY_TAG, DATAFLASH_TAG_SIZE);
}

/* Whether &dataflash_source.page holds the marker, whole or torn. */
static bool dataflash_is_marker(struct dataflash_source *source, u32 page)
{
	u32 size = source->geo->page_size;

	dataflash_put_marker(source->geo, source->other);
	dataflash_seal_page(source->geo, page, source->other);
	return dataflash_is_torn_from(source->page, source->other, size) &&
	       dataflash_count_flips(source->page, NULL, size, DATAFLASH_MARKER_BITS) >=
	       DATAFLASH_MARKER_BITS;
}

/**
 * dataflash_find_marker() - look for a borrowed journal that has no record
 * @source: the chip
 * @slots: how each of the journal's pages looks
 *
 * Return: the marker's page, 0 if there is none, or an error of @source.
 */
int dataflash_find_marker(struct dataflash_source *source, const struct dataflash_slot *slots)
{
	u32 page = dataflash_journal_start(source->geo);
	int ret;

	for (; page < source->geo->nr_pages; page++, slots++) {
		if (slots->look == DATAFLASH_LOOKS_BLANK || slots->look > DATAFLASH_LOOKS_TORN)
			continue;

		ret = source->read(source, page, source->geo->page_size, source->page);
		if (ret)
			return ret;
		if (dataflash_is_marker(source, page))
			return page;
	}

	return 0;
}

/*
 * A cut leaves a 1 wherever the page's old or new bytes have one, and leaves some of the other
 * bits 0 all over the page. A record has only FF between its end and the seal.
 */
static bool dataflash_may_be_torn(const struct dataflash_geometry *geo, const u8 *bytes)
{
	u32 end = geo->page_size - DATAFLASH_CRC_SIZE;
	struct dataflash_header header;

	if (!dataflash_count_flips(bytes, NULL, DATAFLASH_HEADER_SIZE, 0))
		return false;
	if (dataflash_is_torn_from(bytes, (const u8 *)DATAFLASH_COPY_TAG, DATAFLASH_TAG_SIZE))
		return true;
	if (!dataflash_is_torn_from(bytes, (const u8 *)DATAFLASH_RECORD_TAG, DATAFLASH_TAG_SIZE))
		return false;

	dataflash_get_header(bytes, &header);
	return header.len >= end ||
	       !dataflash_count_flips(bytes + header.len, NULL, end - header.len, 0);
}

/* See what the whole of &dataflash_source.page holds. */
static enum dataflash_look dataflash_look_closely(struct dataflash_source *source, u32 page)
{
	const struct dataflash_geometry *geo = source->geo;
	struct dataflash_header header;

	if (!dataflash_count_flips(source->page, NULL, geo->page_size, 0))
		return DATAFLASH_LOOKS_BLANK;
	if (dataflash_is_marker(source, page))
		return DATAFLASH_LOOKS_MARKER;
	if (!dataflash_is_sealed(geo, page, source->page))
		return dataflash_may_be_torn(geo, source->page) ? DATAFLASH_LOOKS_TORN :
								  DATAFLASH_LOOKS_OTHER;

	return dataflash_get_header(source->page, &header) ? DATAFLASH_LOOKS_RECORD :
							     DATAFLASH_LOOKS_COPY;
}

/* Whether the journal can have passed over a page, on its way to the one that it wrote last. */
static bool dataflash_is_passed(const struct dataflash_ring *ring, u32 page,
				enum dataflash_look look)
{
	if (look == DATAFLASH_LOOKS_BLANK)
		return ring->marker_page;

	return look == DATAFLASH_LOOKS_COPY || look == DATAFLASH_LOOKS_MARKER ||
	       page == ring->counts_page;
}

/**
 * dataflash_check_borrowed() - find out which pages of a borrowed journal are still its own
 * @source: the chip
 * @slots: set to DATAFLASH_LOOKS_OTHER for exactly the pages that others have written
 * @ring: its records, or else its marker; what concerns others and power cuts is filled in
 *
 * Return: 0 or an error of @source.
 */
int dataflash_check_borrowed(struct dataflash_source *source, struct dataflash_slot *slots,
			     struct dataflash_ring *ring)
{
	u32 first = dataflash_journal_start(source->geo), count = source->geo->nr_pages - first;
	u32 ahead, page, start = (ring->newest_page ?: ring->marker_page) - first;
	enum dataflash_look look;
	bool at_front = true;
	int ret;

	for (ahead = 1; ahead <= count; ahead++) {
		page = first + (start + ahead) % count;
		ret = source->read(source, page, source->geo->page_size, source->page);
		if (ret)
			return ret;

		look = dataflash_look_closely(source, page);
		if (look == DATAFLASH_LOOKS_TORN && !at_front)
			look = DATAFLASH_LOOKS_OTHER;
		slots[page - first].look = look;

		if (look == DATAFLASH_LOOKS_OTHER)
			ring->foreign_page = page;

		/* What seemed torn is more likely the start of those data. */
		if (look == DATAFLASH_LOOKS_OTHER && ring->torn_page == page - 1) {
			slots[page - 1 - first].look = look;
			ring->torn_page = 0;
		}
		if (look == DATAFLASH_LOOKS_TORN)
			ring->torn_page = page;

		/* The marker that began the journal has its first record right behind it. */
		if (look == DATAFLASH_LOOKS_MARKER && at_front &&
		    slots[(start + ahead + 1) % count].look != DATAFLASH_LOOKS_FIRST_RECORD)
			ring->marker_page = page;
		at_front &= dataflash_is_passed(ring, page, look);
	}

	return 0;
}
