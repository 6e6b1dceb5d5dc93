// SPDX-License-Identifier: GPL-2.0-only
/*
 * The journal's records, byte by byte. Documentation/journal-format.rst specifies them.
 */

#include "format.h"

#define DATAFLASH_VERSION_AT		4
#define DATAFLASH_TYPE_AT		5
#define DATAFLASH_CRC_AT		12

/*
 * Set in the record type of a borrowed journal. A driver that cannot borrow then sees an unknown
 * type, and does not take the journal's pages off the MTD.
 */
#define DATAFLASH_TYPE_BORROWED		0x80

#define DATAFLASH_FIRST_CHIP_ID		0x8000

#define DATAFLASH_COUNTS_SIZE		(DATAFLASH_HEADER_SIZE + 4)
#define DATAFLASH_ENTRY_SIZE		6
#define DATAFLASH_REFRESH_SIZE		(DATAFLASH_HEADER_SIZE + 12)
#define DATAFLASH_COPY_SIZE		20
#define DATAFLASH_OLD_COPY_SIZE		14	/* in version 1 */
#define DATAFLASH_ERASE_SIZE		(DATAFLASH_HEADER_SIZE + 4)

/* The 32 bits that follow an entry's age. */
#define DATAFLASH_SWEPT_MAX		0x3ff
#define DATAFLASH_START_SHIFT		10
#define DATAFLASH_START_MAX		0x1f
#define DATAFLASH_LAST_SHIFT		15
#define DATAFLASH_LAST_MAX		0x1ffff

static u32 dataflash_at_most(u32 value, u32 most)
{
	return value < most ? value : most;
}

static bool dataflash_is_version_1(const u8 *record)
{
	return record[DATAFLASH_VERSION_AT] == 1;
}

/* A record lies in the bytes that a page keeps when its size is changed. */
static u32 dataflash_record_room(const struct dataflash_geometry *geo)
{
	return dataflash_binary_size(geo->page_size);
}

/* What follows the entries in version 2: the bad pages, the chip, the marks and their count. */
static u32 dataflash_trailer_size(u32 nr_marks)
{
	return 2 * (DATAFLASH_MAX_BAD_PAGES + 1 + nr_marks + 1);
}

/**
 * dataflash_max_entries() - count the entries that a counts record has room for
 * @geo: the chip's geometry
 * @nr_marks: how many bad blocks it names
 *
 * Return: the count.
 */
u32 dataflash_max_entries(const struct dataflash_geometry *geo, u32 nr_marks)
{
	return (dataflash_record_room(geo) - DATAFLASH_COUNTS_SIZE -
		dataflash_trailer_size(nr_marks)) / DATAFLASH_ENTRY_SIZE;
}

/**
 * dataflash_journal_fits() - ask whether the records' fields are wide enough for a part
 * @geo: its geometry
 * @limit: its page-rewrite limit
 *
 * Return: true if they are.
 */
bool dataflash_journal_fits(const struct dataflash_geometry *geo, u32 limit)
{
	return limit < 0xffff && geo->nr_pages <= DATAFLASH_FIRST_CHIP_ID &&
	       geo->sector_pages <= DATAFLASH_SWEPT_MAX + 1 &&
	       dataflash_nr_physical_sectors(geo) <=
	       dataflash_max_entries(geo, DATAFLASH_MAX_MARKS);
}

/**
 * dataflash_get_header() - read a header, without checking the record
 * @bytes: the first DATAFLASH_HEADER_SIZE bytes of a page
 * @header: the result
 *
 * Return: false if the page does not start as a record does.
 */
bool dataflash_get_header(const u8 *bytes, struct dataflash_header *header)
{
	header->version = bytes[DATAFLASH_VERSION_AT];
	header->type = bytes[DATAFLASH_TYPE_AT] & ~DATAFLASH_TYPE_BORROWED;
	header->borrowed = bytes[DATAFLASH_TYPE_AT] & DATAFLASH_TYPE_BORROWED;
	header->len = get_unaligned_le16(bytes + 6);
	header->sequence = get_unaligned_le32(bytes + 8);
	return !memcmp(bytes, DATAFLASH_RECORD_TAG, DATAFLASH_TAG_SIZE) && header->version;
}

/* All of a header but its checksum. */
static void dataflash_put_header(u8 *page, const struct dataflash_header *header)
{
	memcpy(page, DATAFLASH_RECORD_TAG, DATAFLASH_TAG_SIZE);
	page[DATAFLASH_VERSION_AT] = header->version;
	page[DATAFLASH_TYPE_AT] = header->type | (header->borrowed ? DATAFLASH_TYPE_BORROWED : 0);
	put_unaligned_le16(header->len, page + 6);
	put_unaligned_le32(header->sequence, page + 8);
}

static u32 dataflash_record_crc(const u8 *page, u32 len)
{
	return dataflash_crc(dataflash_crc(0, page, DATAFLASH_CRC_AT), page + DATAFLASH_HEADER_SIZE,
			     len - DATAFLASH_HEADER_SIZE);
}

/**
 * dataflash_seal_record() - give a record its header, and erase the rest of its page
 * @geo: the chip's geometry
 * @page: the page, which holds the record's body
 * @header: the record's version, type, length and sequence number
 */
void dataflash_seal_record(const struct dataflash_geometry *geo, u8 *page,
			   const struct dataflash_header *header)
{
	dataflash_put_header(page, header);
	put_unaligned_le32(dataflash_record_crc(page, header->len), page + DATAFLASH_CRC_AT);
	memset(page + header->len, 0xff, geo->page_size - header->len);
}

/**
 * dataflash_chip_id() - shorten a chip's unique ID for a counts record
 * @unique_id: the factory's OTP area
 * @len: its size
 *
 * Return: a number of 16 bits that is no page's, since release 1.3 had a bad page in its place.
 */
u32 dataflash_chip_id(const u8 *unique_id, u32 len)
{
	return DATAFLASH_FIRST_CHIP_ID +
	       dataflash_crc(0, unique_id, len) % (DATAFLASH_ANY_CHIP - DATAFLASH_FIRST_CHIP_ID);
}

/**
 * dataflash_put_errors() - set a counts record's count of errors
 * @page: the record
 * @errors: the count
 */
void dataflash_put_errors(u8 *page, u32 errors)
{
	put_unaligned_le16(dataflash_at_most(errors, 0xffff), page + DATAFLASH_HEADER_SIZE + 2);
}

/**
 * dataflash_put_counts() - write the body of a counts record, but for its entries
 * @page: the record
 * @counts: what it is to say
 *
 * Return: the record's length.
 */
u32 dataflash_put_counts(u8 *page, const struct dataflash_counts *counts)
{
	u8 *bytes = page + DATAFLASH_COUNTS_SIZE + counts->nr_entries * DATAFLASH_ENTRY_SIZE;
	u32 i;

	put_unaligned_le16(counts->limit, page + DATAFLASH_HEADER_SIZE);
	dataflash_put_errors(page, counts->errors);
	for (i = 0; i < DATAFLASH_MAX_BAD_PAGES; i++, bytes += 2)
		put_unaligned_le16(counts->bad_pages[i], bytes);
	put_unaligned_le16(counts->chip_id, bytes);
	bytes += 2;
	for (i = 0; i < counts->marks.count; i++, bytes += 2)
		put_unaligned_le16(counts->marks.pages[i], bytes);
	put_unaligned_le16(counts->marks.count, bytes);

	return bytes + 2 - page;
}

/* The bytes of a counts record that are not in its entries. */
static u32 dataflash_counts_overhead(const u8 *page)
{
	u32 nr_marks = get_unaligned_le16(page + get_unaligned_le16(page + 6) - 2);

	if (dataflash_is_version_1(page))
		return DATAFLASH_COUNTS_SIZE;

	/* For too many marks, return a length that no record has, so that this one is invalid. */
	return nr_marks > DATAFLASH_MAX_MARKS ? 0xffff :
	       DATAFLASH_COUNTS_SIZE + dataflash_trailer_size(nr_marks);
}

/**
 * dataflash_get_counts() - read the body of a counts record, but for its entries
 * @page: the record, which is valid
 *
 * Return: what it says. The record that creates a journal has no body, and counts nothing.
 */
struct dataflash_counts dataflash_get_counts(const u8 *page)
{
	u32 i, len = get_unaligned_le16(page + 6);
	struct dataflash_counts counts = { .chip_id = DATAFLASH_ANY_CHIP };

	for (i = 0; i < DATAFLASH_MAX_BAD_PAGES; i++)
		counts.bad_pages[i] = DATAFLASH_NO_BAD_PAGE;
	if (len < dataflash_counts_overhead(page))
		return counts;

	counts.limit = get_unaligned_le16(page + DATAFLASH_HEADER_SIZE);
	counts.errors = get_unaligned_le16(page + DATAFLASH_HEADER_SIZE + 2);
	counts.nr_entries = (len - dataflash_counts_overhead(page)) / DATAFLASH_ENTRY_SIZE;
	if (dataflash_is_version_1(page))
		return counts;

	counts.marks.count = get_unaligned_le16(page + len - 2);
	page += len - dataflash_trailer_size(counts.marks.count);
	for (i = 0; i < DATAFLASH_MAX_BAD_PAGES; i++, page += 2)
		counts.bad_pages[i] = get_unaligned_le16(page);
	if (get_unaligned_le16(page) >= DATAFLASH_FIRST_CHIP_ID)
		counts.chip_id = get_unaligned_le16(page);
	page += 2;
	for (i = 0; i < counts.marks.count; i++, page += 2)
		counts.marks.pages[i] = get_unaligned_le16(page);

	return counts;
}

/* &dataflash_entry.sweep_start is stored in five bits, in units of about 1/32 of the limit. */
static u32 dataflash_start_unit(const u8 *page)
{
	return get_unaligned_le16(page + DATAFLASH_HEADER_SIZE) / (DATAFLASH_START_MAX + 1) + 1;
}

/**
 * dataflash_put_entry() - write an entry of a counts record
 * @geo: the chip's geometry
 * @page: the record, after dataflash_put_counts()
 * @index: the entry's place; one entry for each physical sector comes first
 * @entry: what it is to say, which is rounded towards older where it does not fit
 */
void dataflash_put_entry(const struct dataflash_geometry *geo, u8 *page, u32 index,
			 const struct dataflash_entry *entry)
{
	u32 last = index < dataflash_nr_physical_sectors(geo) ? entry->cycles : entry->first_page;
	u32 start = entry->sweep_start / dataflash_start_unit(page);
	u8 *bytes = page + DATAFLASH_COUNTS_SIZE + index * DATAFLASH_ENTRY_SIZE;

	put_unaligned_le16(dataflash_at_most(entry->age, 0xffff), bytes);
	put_unaligned_le32((start ? entry->nr_swept : 0) |
			   dataflash_at_most(start, DATAFLASH_START_MAX) << DATAFLASH_START_SHIFT |
			   dataflash_at_most(last, DATAFLASH_LAST_MAX) << DATAFLASH_LAST_SHIFT,
			   bytes + 2);
}

/**
 * dataflash_get_entry() - read an entry of a counts record
 * @geo: the chip's geometry
 * @page: the record
 * @index: the entry's place
 *
 * Return: what it says.
 */
struct dataflash_entry dataflash_get_entry(const struct dataflash_geometry *geo, const u8 *page,
					   u32 index)
{
	const u8 *bytes = page + DATAFLASH_COUNTS_SIZE + index * DATAFLASH_ENTRY_SIZE;
	bool starts_sector = index < dataflash_nr_physical_sectors(geo);
	u32 bits = get_unaligned_le32(bytes + 2), last = bits >> DATAFLASH_LAST_SHIFT;

	return (struct dataflash_entry){
		.first_page = starts_sector ? index * geo->sector_pages : last,
		.cycles = starts_sector ? last : 0,
		.age = get_unaligned_le16(bytes),
		.sweep_start = (bits >> DATAFLASH_START_SHIFT & DATAFLASH_START_MAX) *
			       dataflash_start_unit(page),
		.nr_swept = bits & DATAFLASH_SWEPT_MAX,
	};
}

static bool dataflash_counts_valid(const struct dataflash_geometry *geo, const u8 *page, u32 len)
{
	u32 i, nr_sectors = dataflash_nr_physical_sectors(geo), previous = 0;
	struct dataflash_counts counts = dataflash_get_counts(page);

	if (len == DATAFLASH_HEADER_SIZE)
		return true;
	if (len != dataflash_counts_overhead(page) + counts.nr_entries * DATAFLASH_ENTRY_SIZE ||
	    counts.nr_entries < nr_sectors)
		return false;

	for (i = 0; i < counts.nr_entries; i++) {
		struct dataflash_entry entry = dataflash_get_entry(geo, page, i);

		if (entry.sweep_start > entry.age)
			return false;
		if (i < nr_sectors)
			continue;
		if (entry.first_page <= previous || entry.first_page >= geo->nr_pages ||
		    !(entry.first_page % geo->sector_pages))
			return false;
		previous = entry.first_page;
	}

	return true;
}

/**
 * dataflash_is_neighbour() - ask whether a page can tell if others have written near a refresh
 * @refresh: the refresh
 * @page: a page from &dataflash_refresh.first_page up to &dataflash_refresh.end_page
 *
 * Return: true if it is near a page of the refresh, and not one itself.
 */
bool dataflash_is_neighbour(const struct dataflash_refresh *refresh, u32 page)
{
	bool near = false;
	u32 i;

	for (i = 0; i < refresh->nr_copies; i++) {
		if (page == refresh->copies[i].page)
			return false;
		near |= page + DATAFLASH_NEIGHBOURS - refresh->copies[i].page <=
			2 * DATAFLASH_NEIGHBOURS;
	}

	return near;
}

/* The copies of one refresh are all sealed, or none is. */
static u32 dataflash_nr_tails(const struct dataflash_refresh *refresh)
{
	return refresh->copies[0].flags & DATAFLASH_COPY_SEALED ? refresh->nr_copies : 0;
}

/**
 * dataflash_put_refresh() - write the body of a refresh record
 * @page: the record
 * @refresh: what it is to say
 *
 * Return: the record's length.
 */
u32 dataflash_put_refresh(u8 *page, const struct dataflash_refresh *refresh)
{
	u8 *bytes = page + DATAFLASH_HEADER_SIZE;
	u32 i;

	put_unaligned_le16(refresh->page_size, bytes);
	put_unaligned_le16(dataflash_at_most(refresh->attempts, 0xffff), bytes + 2);
	put_unaligned_le16(refresh->first_page, bytes + 4);
	put_unaligned_le16(refresh->end_page, bytes + 6);
	put_unaligned_le16(refresh->nr_copies, bytes + 8);
	put_unaligned_le16(refresh->nr_neighbours, bytes + 10);

	bytes = page + DATAFLASH_REFRESH_SIZE;
	for (i = 0; i < refresh->nr_copies; i++, bytes += DATAFLASH_COPY_SIZE) {
		const struct dataflash_copy *copy = &refresh->copies[i];

		put_unaligned_le16(copy->page, bytes);
		put_unaligned_le16(copy->copy_page, bytes + 2);
		put_unaligned_le16(copy->flags, bytes + 4);
		put_unaligned_le32(copy->old_crc, bytes + 6);
		put_unaligned_le32(copy->new_crc, bytes + 10);
		put_unaligned_le16(copy->key, bytes + 14);
		memcpy(bytes + 16, copy->head, sizeof(copy->head));
	}
	for (i = 0; i < refresh->nr_neighbours; i++, bytes += DATAFLASH_CRC_SIZE)
		put_unaligned_le32(refresh->neighbour_crcs[i], bytes);
	for (i = 0; i < dataflash_nr_tails(refresh); i++, bytes += DATAFLASH_CRC_SIZE)
		memcpy(bytes, refresh->copies[i].tail, DATAFLASH_CRC_SIZE);

	return bytes - page;
}

/* Read a refresh record's fixed part, and return the length that it calls for. */
static u32 dataflash_get_refresh_head(const u8 *page, struct dataflash_refresh *refresh)
{
	const u8 *bytes = page + DATAFLASH_HEADER_SIZE;

	*refresh = (struct dataflash_refresh){
		.page_size = get_unaligned_le16(bytes),
		.attempts = get_unaligned_le16(bytes + 2),
		.first_page = get_unaligned_le16(bytes + 4),
		.end_page = get_unaligned_le16(bytes + 6),
		.has_joint_crc = dataflash_is_version_1(page),
	};

	if (refresh->has_joint_crc) {
		refresh->joint_crc = get_unaligned_le32(bytes + 8);
		refresh->nr_copies = (u32)(get_unaligned_le16(page + 6) - DATAFLASH_REFRESH_SIZE) /
				     DATAFLASH_OLD_COPY_SIZE;
		return DATAFLASH_REFRESH_SIZE + refresh->nr_copies * DATAFLASH_OLD_COPY_SIZE;
	}

	refresh->nr_copies = get_unaligned_le16(bytes + 8);
	refresh->nr_neighbours = get_unaligned_le16(bytes + 10);
	refresh->copies[0].flags = get_unaligned_le16(page + DATAFLASH_REFRESH_SIZE + 4);
	return DATAFLASH_REFRESH_SIZE + refresh->nr_copies * DATAFLASH_COPY_SIZE +
	       (refresh->nr_neighbours + dataflash_nr_tails(refresh)) * DATAFLASH_CRC_SIZE;
}

/**
 * dataflash_get_refresh() - read the body of a refresh record
 * @page: the record, which is valid
 * @refresh: what it says
 */
void dataflash_get_refresh(const u8 *page, struct dataflash_refresh *refresh)
{
	const u8 *bytes = page + DATAFLASH_REFRESH_SIZE;
	struct dataflash_copy *copy;
	u32 i;

	dataflash_get_refresh_head(page, refresh);
	for (copy = refresh->copies; copy < refresh->copies + refresh->nr_copies; copy++) {
		copy->page = get_unaligned_le16(bytes);
		copy->copy_page = get_unaligned_le16(bytes + 2);
		copy->flags = get_unaligned_le16(bytes + 4);
		copy->old_crc = get_unaligned_le32(bytes + 6);
		copy->new_crc = get_unaligned_le32(bytes + 10);
		if (dataflash_is_version_1(page)) {
			bytes += DATAFLASH_OLD_COPY_SIZE;
			continue;
		}

		copy->key = get_unaligned_le16(bytes + 14);
		memcpy(copy->head, bytes + 16, sizeof(copy->head));
		bytes += DATAFLASH_COPY_SIZE;
	}
	for (i = 0; i < refresh->nr_neighbours; i++, bytes += DATAFLASH_CRC_SIZE)
		refresh->neighbour_crcs[i] = get_unaligned_le32(bytes);
	for (i = 0; i < dataflash_nr_tails(refresh); i++, bytes += DATAFLASH_CRC_SIZE)
		memcpy(refresh->copies[i].tail, bytes, DATAFLASH_CRC_SIZE);
}

static bool dataflash_refresh_valid(const struct dataflash_geometry *geo, const u8 *page, u32 len)
{
	u32 i, next, journal = dataflash_journal_start(geo);
	struct dataflash_refresh refresh;

	if (len != dataflash_get_refresh_head(page, &refresh) || !refresh.nr_copies ||
	    refresh.nr_copies > DATAFLASH_BATCH ||
	    refresh.nr_neighbours > 2 * DATAFLASH_NEIGHBOURS * refresh.nr_copies)
		return false;

	dataflash_get_refresh(page, &refresh);
	if (refresh.end_page > journal ||
	    refresh.first_page / geo->sector_pages != (refresh.end_page - 1) / geo->sector_pages)
		return false;

	for (i = 0, next = refresh.first_page; i < refresh.nr_copies; i++) {
		const struct dataflash_copy *copy = &refresh.copies[i];

		if (copy->page < next || copy->page >= refresh.end_page ||
		    (copy->copy_page && copy->copy_page - journal >= geo->nr_pages - journal))
			return false;
		next = copy->page + 1;
	}

	return true;
}

/**
 * dataflash_put_erase() - write the body of an erase record
 * @page: the record
 * @erase: what it is to say
 *
 * Return: the record's length.
 */
u32 dataflash_put_erase(u8 *page, const struct dataflash_erase *erase)
{
	u8 *bytes = page + DATAFLASH_ERASE_SIZE;
	u32 i;

	put_unaligned_le16(erase->page_size, page + DATAFLASH_HEADER_SIZE);
	put_unaligned_le16(erase->first_page, page + DATAFLASH_HEADER_SIZE + 2);
	for (i = 0; i < erase->nr_pages; i++, bytes += DATAFLASH_CRC_SIZE)
		put_unaligned_le32(erase->crcs[i], bytes);

	return bytes - page;
}

/**
 * dataflash_get_erase() - read the body of an erase record
 * @page: the record, which is valid
 * @erase: what it says
 */
void dataflash_get_erase(const u8 *page, struct dataflash_erase *erase)
{
	u32 i;

	erase->page_size = get_unaligned_le16(page + DATAFLASH_HEADER_SIZE);
	erase->first_page = get_unaligned_le16(page + DATAFLASH_HEADER_SIZE + 2);
	erase->nr_pages =
		(get_unaligned_le16(page + 6) - DATAFLASH_ERASE_SIZE) / DATAFLASH_CRC_SIZE;
	for (i = 0; i < erase->nr_pages; i++)
		erase->crcs[i] = get_unaligned_le32(page + DATAFLASH_ERASE_SIZE +
						 i * DATAFLASH_CRC_SIZE);
}

static bool dataflash_erase_valid(const struct dataflash_geometry *geo, const u8 *page, u32 len)
{
	struct dataflash_erase erase;

	if (len <= DATAFLASH_ERASE_SIZE || (len - DATAFLASH_ERASE_SIZE) % DATAFLASH_CRC_SIZE ||
	    len > DATAFLASH_ERASE_SIZE + DATAFLASH_MAX_ERASE * DATAFLASH_CRC_SIZE)
		return false;

	dataflash_get_erase(page, &erase);
	return erase.first_page + erase.nr_pages <= dataflash_journal_start(geo);
}

/**
 * dataflash_put_first_record() - make the record that creates a journal
 * @geo: the chip's geometry
 * @page: room for one page
 * @ages_unknown: the chip has been in use
 *
 * It is the same in every release, and is written without an erase. So what a power cut
 * leaves of it can be told from anyone's data, by dataflash_is_torn_from().
 */
void dataflash_put_first_record(const struct dataflash_geometry *geo, u8 *page, bool ages_unknown)
{
	struct dataflash_header header = {
		.version = ages_unknown ? 2 : 1,
		.type = DATAFLASH_RECORD_COUNTS,
		.len = DATAFLASH_HEADER_SIZE,
		.sequence = DATAFLASH_FIRST_SEQUENCE,
	};

	dataflash_seal_record(geo, page, &header);
}

/**
 * dataflash_is_torn_from() - ask whether a program that was cut short can have left some bytes
 * @bytes: what a page holds, which was blank before
 * @wanted: what was to be programmed
 * @len: the page's size
 *
 * Return: true if no bit is programmed that should not be.
 */
bool dataflash_is_torn_from(const u8 *bytes, const u8 *wanted, u32 len)
{
	while (len--)
		if (*wanted++ & ~*bytes++)
			return false;

	return true;
}

/**
 * dataflash_check_record() - ask whether a page holds a whole record that makes sense
 * @geo: the chip's geometry
 * @page: the page
 * @header: the record's header
 *
 * Of a record with a newer version, only the checksum is checked.
 *
 * Return: true if it does.
 */
bool dataflash_check_record(const struct dataflash_geometry *geo, const u8 *page,
			    struct dataflash_header *header)
{
	if (!dataflash_get_header(page, header) || header->len < DATAFLASH_HEADER_SIZE ||
	    header->len > dataflash_record_room(geo) ||
	    get_unaligned_le32(page + DATAFLASH_CRC_AT) != dataflash_record_crc(page, header->len))
		return false;

	if (header->version > DATAFLASH_JOURNAL_VERSION)
		return true;
	if (header->type == DATAFLASH_RECORD_COUNTS)
		return dataflash_counts_valid(geo, page, header->len);
	if (header->type == DATAFLASH_RECORD_ERASE)
		return dataflash_erase_valid(geo, page, header->len);
	return header->type == DATAFLASH_RECORD_REFRESH &&
	       dataflash_refresh_valid(geo, page, header->len);
}

/**
 * dataflash_was_counts_record() - recognise a counts record whose header is damaged
 * @geo: the chip's geometry
 * @page: the page, whose first bytes are overwritten
 * @sequence: the number that the record would have had
 *
 * Return: true if the page is no valid record, but is one with that header.
 */
bool dataflash_was_counts_record(const struct dataflash_geometry *geo, u8 *page, u32 sequence)
{
	struct dataflash_header found, wanted = {
		.type = DATAFLASH_RECORD_COUNTS,
		.len = get_unaligned_le16(page + 6),
		.sequence = sequence,
	};

	if (dataflash_check_record(geo, page, &found))
		return false;

	for (wanted.version = 1; wanted.version <= DATAFLASH_JOURNAL_VERSION; wanted.version++) {
		dataflash_put_header(page, &wanted);
		if (dataflash_check_record(geo, page, &found))
			return true;
	}

	return false;
}
