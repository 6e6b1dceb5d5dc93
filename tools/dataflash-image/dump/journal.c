// SPDX-License-Identifier: GPL-2.0-only
/*
 * The journal in an image. Documentation/journal-format.rst has the steps.
 */

#include "bch.h"
#include "dump.h"

/**
 * create_journal() - give a chip the journal that its first probe would
 * @geo: its geometry
 * @image: the chip, whose last pages are blank
 */
void create_journal(const struct dataflash_geometry *geo, struct bytes image)
{
	dataflash_put_first_record(geo, page_of(geo, image, dataflash_journal_start(geo)).data,
				   false);
}

/**
 * struct image_source - an image, for the code in format/ that reads its journal
 * @source: what that code sees
 * @image: the chip
 * @last: its last area, which may have a code; or NULL if that is not known
 */
struct image_source {
	struct dataflash_source source;
	struct bytes image;
	const struct dataflash_area *last;
};

static int read_image(struct dataflash_source *source, u32 page, u32 len, u8 *to)
{
	memcpy(to, page_of(source->geo, ((struct image_source *)source)->image, page).data, len);
	return 0;
}

static void renew_page(struct dataflash_source *source, u32 page, u8 *bytes)
{
	const struct dataflash_area *last = ((struct image_source *)source)->last;
	const struct dataflash_code *code;

	if (!last || !last->has_spare || page - last->first_page >= last->nr_pages)
		return;

	code = bch_code_for(source->geo->page_size);
	if (dataflash_correct_page(code, bytes) != DATAFLASH_UNCORRECTABLE)
		dataflash_encode_page(code, bytes);
}

static struct image_source source_of(const struct dataflash_geometry *geo, struct bytes image,
				     const struct dataflash_area *last)
{
	return (struct image_source){
		{ geo, read_image, renew_page, allocate(geo->page_size), allocate(geo->page_size) },
		image, last,
	};
}

/* Where the last MTD ends if there is a journal. */
static u32 first_unused(const struct board *board)
{
	struct dataflash_area area = *last_area(board);

	dataflash_end_area_by(&area, dataflash_journal_start(&board->geo));
	return area.first_page + area.nr_pages;
}

/**
 * read_journal() - find what a probe would find
 * @geo: the chip's geometry
 * @image: the chip
 * @board: the board, laid out; or NULL if its layout is not known
 *
 * Return: the journal.
 */
struct journal read_journal(const struct dataflash_geometry *geo, struct bytes image,
			    const struct board *board)
{
	struct dataflash_slot *slots = allocate(dataflash_journal_pages(geo) * sizeof(*slots));
	struct image_source from = source_of(geo, image, board ? last_area(board) : NULL);
	struct journal journal = { .slots = slots };
	struct dataflash_ring *ring = &journal.ring;
	struct dataflash_header header;
	u32 page = dataflash_journal_start(geo);

	dataflash_search_ring(&from.source, board ? first_unused(board) : page, slots, ring);
	for (; ring->newest_page && page < geo->nr_pages; page++)
		journal.nr_records += dataflash_check_record(geo, page_of(geo, image, page).data,
							     &header);

	journal.is_own = journal.nr_records && !ring->borrowed;
	if (ring->counts_page) {
		journal.counts = allocate(geo->page_size);
		memcpy(journal.counts, page_of(geo, image, ring->counts_page).data, geo->page_size);
		journal.marks = dataflash_get_counts(journal.counts).marks;
	}
	if (!dataflash_is_half_erased(&from.source, &ring->erase))
		ring->erase.nr_pages = 0;
	if (ring->refresh_page)
		journal.dropped = dataflash_judge_refresh(&from.source, &ring->refresh,
							  ring->erased_in_part ||
							  ring->foreign_page);
	return journal;
}

/* Do to the data what a probe would. The journal's own pages stay as they are. */
static void finish_journal(const struct board *board, struct bytes image,
			   const struct journal *journal)
{
	const struct dataflash_refresh *refresh = &journal->ring.refresh;
	const struct dataflash_erase *erase = &journal->ring.erase;
	const struct dataflash_geometry *geo = &board->geo;
	struct image_source from = source_of(geo, image, last_area(board));
	u32 i, spoiled;

	for (i = 1; i < erase->nr_pages; i++)
		memset(page_of(geo, image, erase->first_page + i).data, ERASED, geo->page_size);
	if (journal->dropped)
		return;

	spoiled = dataflash_find_spoiled(&from.source, refresh);
	for (i = 0; i < refresh->nr_copies; i++) {
		const struct dataflash_copy *copy = &refresh->copies[i];

		if (copy->flags & DATAFLASH_COPY_STALE)
			continue;
		if (!dataflash_read_copy(&from.source, copy, from.source.page))
			memcpy(page_of(geo, image, copy->page).data, from.source.page,
			       geo->page_size);
		else if (spoiled & BIT(i))
			print_warn("page %u has lost its data: a refresh was cut short, and its copy in the journal is damaged",
				   copy->page);
	}
}

/* UBI never looks at a bad block, so what is left there must not pass for data. */
static void blank_bad_blocks(const struct board *board, struct bytes image,
			     const struct dataflash_marks *marks)
{
	const struct dataflash_area *area = last_area(board);
	u32 i, pages = dataflash_block_pages(area);

	for (i = 0; area->layout == DATAFLASH_LAYOUT_UBI && i < marks->count; i++)
		if (marks->pages[i] >= area->first_page &&
		    marks->pages[i] + pages <= area->first_page + area->nr_pages)
			memset(page_of(&board->geo, image, marks->pages[i]).data, ERASED,
			       pages * board->geo.page_size);
}

/* Whatever the settings, the pages of a borrowed journal read FF, unless they hold other data. */
static void blank_borrowed(const struct dataflash_geometry *geo, struct bytes image,
			   const struct journal *journal)
{
	for (u32 i = 0; i < dataflash_journal_pages(geo); i++)
		if (journal->slots[i].look != DATAFLASH_LOOKS_OTHER)
			memset(page_of(geo, image, dataflash_journal_start(geo) + i).data, ERASED,
			       geo->page_size);
}

/**
 * probe_journal() - finish the journal's work, and blank the pages that the driver keeps from users
 * @board: the board
 * @image: the chip
 *
 * Return: the journal that is on the chip, used or not.
 */
struct journal probe_journal(const struct board *board, struct bytes image)
{
	struct journal journal = { 0 };

	if (board->part->rewrite_limit)
		journal = read_journal(&board->geo, image, board);

	if (board->journal || journal.ring.borrowed) {
		finish_journal(board, image, &journal);
		blank_bad_blocks(board, image, &journal.marks);
	}
	if (journal.ring.borrowed)
		blank_borrowed(&board->geo, image, &journal);
	if (journal.ring.newer)
		print_warn("the journal has a newer format, so its unfinished work is left undone");
	return journal;
}

/**
 * page_in_journals_way() - find what keeps a probe from using or creating a journal
 * @board: the board, laid out with a journal
 * @image: the chip
 *
 * Return: a page whose data the journal would cut off, or 0 if there is none.
 */
u32 page_in_journals_way(const struct board *board, struct bytes image)
{
	struct dataflash_ring ring = read_journal(&board->geo, image, board).ring;
	struct image_source from = source_of(&board->geo, image, NULL);
	u32 page = 0;

	if (last_area(board)->layout == DATAFLASH_LAYOUT_PAGE)
		page = dataflash_find_cut_block(contents_of(&board->geo, image),
						first_unused(board));
	if (page)
		return page;

	if (ring.newest_page && !ring.borrowed)
		return ring.foreign_page;

	/* A borrowed journal becomes the chip's own wherever a new one could be created. */
	if (ring.borrowed) {
		from.image = allocate_erased(image.len);
		memcpy(from.image.data, image.data, image.len);
		probe_journal(board, from.image);
	}

	dataflash_put_first_record(&board->geo, from.source.page, false);
	return dataflash_find_data(&from.source, first_unused(board), &page);
}
