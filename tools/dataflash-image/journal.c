// SPDX-License-Identifier: GPL-2.0-only
/*
 * The journal in an image. Documentation/journal-format.rst has the steps.
 */

#include "image.h"

/**
 * create_journal() - give a chip the journal that its first probe would
 * @geo: its geometry
 * @image: the chip, whose last pages are blank
 */
void create_journal(const struct dataflash_geometry *geo, struct bytes image)
{
	dataflash_put_first_record(geo, page_of(geo, image, dataflash_journal_start(geo)).data);
}

static u32 crc_of(struct bytes page, u32 crc)
{
	return dataflash_crc(crc, page.data, page.len);
}

static bool is_half_erased(const struct dataflash_geometry *geo, struct bytes image,
			   const struct dataflash_erase *erase)
{
	u32 i;

	if (erase->page_size != geo->page_size ||
	    !dataflash_jffs2_sees_empty(page_of(geo, image, erase->first_page).data))
		return false;

	for (i = 1; i < erase->nr_pages; i++)
		if (dataflash_outlived_erase(erase, i,
					     page_of(geo, image, erase->first_page + i).data))
			return true;

	return false;
}

static bool others_have_written(const struct dataflash_geometry *geo, struct bytes image,
				const struct dataflash_refresh *refresh)
{
	u32 i, crc, neighbours = 0, spoiled = 0;

	for (i = refresh->first_page; i < refresh->end_page; i++)
		if (dataflash_is_neighbour(refresh, i))
			neighbours = crc_of(page_of(geo, image, i), neighbours);

	for (i = 0; i < refresh->nr_copies; i++) {
		crc = crc_of(page_of(geo, image, refresh->copies[i].page), 0);
		spoiled += dataflash_is_spoiled(&refresh->copies[i], crc);
	}

	return refresh->page_size != geo->page_size ||
	       dataflash_shows_other_writer(refresh, neighbours, spoiled);
}

/**
 * read_journal() - find what a probe with the journal setting would find
 * @geo: the chip's geometry
 * @image: the chip
 *
 * Return: the journal.
 */
struct journal read_journal(const struct dataflash_geometry *geo, struct bytes image)
{
	struct {
		const u8 *bytes;
		u32 sequence;
	} newest[DATAFLASH_RECORD_ERASE + 1] = { 0 };
	struct journal journal = { 0 };
	struct dataflash_header header;
	u32 page, highest = 0;

	for (page = dataflash_journal_start(geo); page < geo->nr_pages; page++) {
		const u8 *bytes = page_of(geo, image, page).data;

		if (!dataflash_check_record(geo, bytes, &header))
			continue;
		if (header.newer)
			return (struct journal){ .nr_records = 1, .newer = true };
		if (!header.sequence)
			continue;

		journal.nr_records++;
		if (header.sequence > highest)
			highest = header.sequence;
		if (header.type <= DATAFLASH_RECORD_ERASE &&
		    header.sequence > newest[header.type].sequence) {
			newest[header.type].bytes = bytes;
			newest[header.type].sequence = header.sequence;
		}
	}

	journal.counts = newest[DATAFLASH_RECORD_COUNTS].bytes;
	if (highest && newest[DATAFLASH_RECORD_ERASE].sequence == highest) {
		dataflash_get_erase(newest[DATAFLASH_RECORD_ERASE].bytes, &journal.erase);
		if (!is_half_erased(geo, image, &journal.erase))
			journal.erase.nr_pages = 0;
	}

	if (newest[DATAFLASH_RECORD_REFRESH].sequence > newest[DATAFLASH_RECORD_COUNTS].sequence) {
		dataflash_get_refresh(newest[DATAFLASH_RECORD_REFRESH].bytes, &journal.refresh);
		journal.stale = others_have_written(geo, image, &journal.refresh);
	}

	return journal;
}

static void restore_page(const struct dataflash_geometry *geo, struct bytes image,
			 const struct dataflash_copy *copy)
{
	struct bytes bytes = allocate_erased(geo->page_size);
	struct bytes page = page_of(geo, image, copy->page);
	u32 crc = crc_of(page, 0);

	if (copy->copy_page)
		memcpy(bytes.data, page_of(geo, image, copy->copy_page).data, bytes.len);
	if (copy->escaped)
		bytes.data[0] = ~bytes.data[0];

	if (crc_of(bytes, 0) == copy->new_crc)
		memcpy(page.data, bytes.data, page.len);
	else if (dataflash_is_spoiled(copy, crc))
		print_warn("page %u has lost its data: a refresh was cut short, and its copy in the journal is damaged",
			   copy->page);
}

/* Do to the data what a probe would. The journal's own pages stay as they are. */
static void finish_journal(const struct dataflash_geometry *geo, struct bytes image,
			   const struct journal *journal)
{
	u32 i;

	for (i = 1; i < journal->erase.nr_pages; i++)
		memset(page_of(geo, image, journal->erase.first_page + i).data, ERASED,
		       geo->page_size);

	for (i = 0; !journal->stale && i < journal->refresh.nr_copies; i++)
		restore_page(geo, image, &journal->refresh.copies[i]);
}

/**
 * probe_journal() - finish the journal's work, if the board has the setting
 * @board: the board
 * @image: the chip
 *
 * Return: the journal that is on the chip, with or without the setting.
 */
struct journal probe_journal(const struct board *board, struct bytes image)
{
	struct journal journal = { 0 };

	if (board->part->rewrite_limit)
		journal = read_journal(&board->geo, image);

	if (board->journal)
		finish_journal(&board->geo, image, &journal);
	else if (journal.nr_records)
		print_warn("the chip has a journal, but the description has not: give --journal");
	if (journal.newer)
		print_warn("the journal has a newer format, so its unfinished work is left undone");
	return journal;
}

/**
 * page_in_journals_way() - find what keeps a probe from creating a journal
 * @board: the board, laid out with a journal
 * @image: the chip
 *
 * Return: the first page beyond the last MTD that holds data; 0 if there is none, or if
 * the chip has a journal.
 */
u32 page_in_journals_way(const struct board *board, struct bytes image)
{
	const struct dataflash_geometry *geo = &board->geo;
	u32 page, attempt = dataflash_journal_start(geo);
	struct bytes first = allocate_erased(geo->page_size);

	if (read_journal(geo, image).nr_records)
		return 0;

	dataflash_put_first_record(geo, first.data);
	for (page = last_area(board)->first_page + last_area(board)->nr_pages;
	     page < geo->nr_pages; page++) {
		struct bytes bytes = page_of(geo, image, page);

		if (!is_all(bytes, ERASED) &&
		    (page != attempt++ ||
		     !dataflash_is_torn_from(bytes.data, first.data, first.len)))
			return page;
	}

	return 0;
}
