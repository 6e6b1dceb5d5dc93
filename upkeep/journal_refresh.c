// SPDX-License-Identifier: GPL-2.0-only
/*
 * Refreshing pages so that no power cut can lose them.
 *
 * The pages are copied into the journal, and a refresh record names them. Then they
 * are rewritten in place, and a counts record marks the refresh as done. If probe
 * finds a refresh that is not done, it rewrites the pages from their copies.
 *
 * Readers get their turns between the steps. An unbind waits for the refresh's end.
 */

#include <linux/string.h>

#include "upkeep.h"

/* From so many attempts to finish a refresh on, each page that is restored gets a record. */
#define DATAFLASH_MANY_ATTEMPTS	3

static void dataflash_set_refresh_state(struct dataflash_journal *journal,
					enum dataflash_refresh_state state)
{
	journal->refresh_state = state;
	journal->refresh_state_at = journal->nr_counts;
}

static u32 dataflash_page_crc(const struct dataflash_upkeep *upkeep)
{
	return dataflash_turned_crc(upkeep->journal.page, upkeep->chip->geo.page_size);
}

/* The page is read twice, so that noise on the bus is not written back into it. */
static int dataflash_copy_page(struct dataflash_upkeep *upkeep, u32 page)
{
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_copy copy = { .page = page, .flags = DATAFLASH_COPY_TURNED };
	struct dataflash_chip *chip = upkeep->chip;
	int ret;

	ret = dataflash_yield(upkeep->io);
	if (ret)
		return ret;

	ret = dataflash_read_page(upkeep, page);
	if (ret)
		return ret;

	ret = dataflash_fetch(chip, page, 0, chip->geo.page_size, upkeep->scratch);
	if (ret)
		return ret;

	/* If the two reads differ, a third decides. */
	if (memcmp(upkeep->scratch, journal->page, chip->geo.page_size)) {
		ret = dataflash_compare(chip, page, 0, chip->geo.page_size, upkeep->scratch, 0);
		if (ret < 0)
			return ret;
		if (!ret)
			memcpy(journal->page, upkeep->scratch, chip->geo.page_size);
		ret = 0;
	}

	if (journal->borrowed)
		copy.flags |= DATAFLASH_COPY_SEALED;
	copy.old_crc = dataflash_page_crc(upkeep);
	dataflash_renew_page(upkeep->io, page, journal->page);
	copy.new_crc = dataflash_page_crc(upkeep);

	/* A blank page needs no copy. It is erased, and so stays fit for a plain program. */
	if (memchr_inv(journal->page, 0xff, chip->geo.page_size)) {
		dataflash_disguise(&copy, journal->page, chip->geo.page_size);
		ret = dataflash_append(upkeep, NULL, &copy.copy_page);
	}

	if (!ret)
		journal->refresh.copies[journal->refresh.nr_copies++] = copy;
	return ret;
}

static int dataflash_record_refresh(struct dataflash_upkeep *upkeep)
{
	struct dataflash_header header = { .type = DATAFLASH_RECORD_REFRESH };
	struct dataflash_journal *journal = &upkeep->journal;

	header.len = dataflash_put_refresh(journal->page, &journal->refresh);
	return dataflash_append(upkeep, &header, &journal->refresh_page);
}

/* The pages matter more than the record, so a journal that cannot be written is no error. */
static int dataflash_record_attempt(struct dataflash_upkeep *upkeep)
{
	upkeep->journal.refresh.attempts++;
	return dataflash_ignore_unwritable(dataflash_record_refresh(upkeep));
}

/*
 * A board that loses power early in each boot might never finish the refresh, and each attempt ages
 * the sector. So record that this page is restored, and the next attempt will skip it.
 */
static int dataflash_record_progress(struct dataflash_upkeep *upkeep, struct dataflash_copy *copy)
{
	if (copy->flags & DATAFLASH_COPY_STALE)
		return 0;

	copy->flags |= DATAFLASH_COPY_STALE;
	return dataflash_ignore_unwritable(dataflash_record_refresh(upkeep));
}

/*
 * A page that is worn out, or whose copy is damaged, is counted as an error and
 * then treated as refreshed. Nothing more can be done for it, and the other pages
 * of its sector must not be held up. That gives -EHWPOISON.
 */
static int dataflash_rewrite_page(struct dataflash_upkeep *upkeep,
				  const struct dataflash_copy *copy)
{
	enum dataflash_op op = copy->copy_page ? DATAFLASH_REPROGRAM : DATAFLASH_ERASE_SMALL;
	struct dataflash_journal *journal = &upkeep->journal;
	u32 tries = 0;
	int ret;

	if (copy->flags & DATAFLASH_COPY_STALE)
		return 0;

	do {
		ret = dataflash_read_copy(&journal->source, copy, journal->page);
		if (ret > 0)
			ret = -EBADMSG;
		if (!ret)
			ret = dataflash_write_page_checked(upkeep, op, copy->page);
	} while ((ret == -EHWPOISON || ret == -EBADMSG) && ++tries < DATAFLASH_REWRITE_TRIES);

	if (ret == -EBADMSG)
		dataflash_count_errors(upkeep, 1);
	if (ret != -EHWPOISON && ret != -EBADMSG)
		return ret;

	dev_err(upkeep->chip->dev, "page %u could not be refreshed, and may have lost data: %s\n",
		copy->page, ret == -EHWPOISON ? "it fails" : "its copy in the journal is damaged");
	dataflash_note_rewritten(upkeep, copy->page, copy->page + 1);
	return -EHWPOISON;
}

/* Keep reads from the refresh's pages for as long as they may be half rewritten. */
static void dataflash_set_damaged(struct dataflash_upkeep *upkeep, bool damaged)
{
	const struct dataflash_refresh *refresh = &upkeep->journal.refresh;

	dataflash_set_unreadable(upkeep->io, refresh->copies[0].page,
				 damaged ? dataflash_refresh_end(refresh) : 0);
}

/* Rewrite the refresh's pages that have a bit in @which. Return how many failed, or an error. */
static int dataflash_rewrite_pages(struct dataflash_upkeep *upkeep, unsigned long which)
{
	struct dataflash_journal *journal = &upkeep->journal;
	int ret, failed = 0;
	u32 i;

	for_each_set_bit(i, &which, journal->refresh.nr_copies) {
		ret = dataflash_yield(upkeep->io);
		if (!ret)
			ret = dataflash_rewrite_page(upkeep, &journal->refresh.copies[i]);

		/* Probe must expect this page to differ, besides one that a cut may spoil. */
		if (ret == -EHWPOISON) {
			failed++;
			ret = dataflash_record_attempt(upkeep);
		} else if (!ret && journal->refresh.attempts >= DATAFLASH_MANY_ATTEMPTS) {
			ret = dataflash_record_progress(upkeep, &journal->refresh.copies[i]);
		}
		if (ret) {
			dataflash_set_damaged(upkeep, true);
			return ret;
		}
	}

	dataflash_set_damaged(upkeep, false);
	dataflash_set_refresh_state(journal, DATAFLASH_REFRESH_REWRITTEN);
	return failed;
}

/*
 * The chip has refused to rewrite a page. On the oldest parts that is the first sign of
 * WP. If all pages are whole, they need not wait unreadable until the pin is released.
 */
static int dataflash_give_up_refresh(struct dataflash_upkeep *upkeep)
{
	int ret = dataflash_find_spoiled(&upkeep->journal.source, &upkeep->journal.refresh);

	if (ret)
		return ret < 0 ? ret : -EROFS;

	dataflash_set_damaged(upkeep, false);
	dataflash_set_refresh_state(&upkeep->journal, DATAFLASH_REFRESH_REWRITTEN);
	ret = dataflash_ignore_unwritable(dataflash_record_counts(upkeep, 0, 0));
	return ret ? ret : -EROFS;
}

/* Count the pages of bad blocks as refreshed, and return how many others are left. */
static u32 dataflash_skip_marked(struct dataflash_upkeep *upkeep, u32 *pages, u32 nr_pages)
{
	u32 i, count = 0;

	for (i = 0; i < nr_pages; i++)
		if (dataflash_is_marked(upkeep, pages[i]))
			dataflash_note_rewritten(upkeep, pages[i], pages[i] + 1);
		else
			pages[count++] = pages[i];

	return count;
}

/**
 * dataflash_refresh_safely() - refresh some pages through the journal
 * @upkeep: the upkeep of a chip with a journal
 * @pages: the pages, which lie in one sector, in rising order; the array may be changed
 * @nr_pages: from 1 to DATAFLASH_BATCH
 *
 * After an error, dataflash_finish_refresh() may have work to do.
 *
 * Return: 0; -EHWPOISON if the refresh is done, but a page has failed; -EROFS if the pages
 * cannot be written; -EDQUOT if the journal cannot; or another error.
 */
int dataflash_refresh_safely(struct dataflash_upkeep *upkeep, u32 *pages, u32 nr_pages)
{
	const struct dataflash_sector *sector = dataflash_sector_with(upkeep, pages[0]);
	struct dataflash_journal *journal = &upkeep->journal;
	enum dataflash_refresh_state last_state;
	struct dataflash_refresh last;
	int ret, nr_failed;
	u32 i;

	dataflash_assert_request(upkeep->io);

	/* A bad block holds nothing, and would only fail again. */
	nr_pages = dataflash_skip_marked(upkeep, pages, nr_pages);
	if (!nr_pages)
		return 0;

	ret = dataflash_finish_refresh(upkeep);
	if (ret)
		return ret;

	ret = dataflash_reserve(upkeep, pages[0], nr_pages);
	if (ret)
		return ret;

	last_state = dataflash_refresh_state(journal);
	last = journal->refresh;
	dataflash_set_refresh_state(journal, DATAFLASH_REFRESH_COPYING);
	journal->refresh_page = 0;
	journal->refresh = (struct dataflash_refresh){
		.page_size = upkeep->chip->geo.page_size,
		.first_page = sector->first_page,
		.end_page = sector->end_page,
	};
	for (i = 0; !ret && i < nr_pages; i++)
		ret = dataflash_copy_page(upkeep, pages[i]);
	if (!ret)
		ret = dataflash_note_neighbours(&journal->source, &journal->refresh);
	if (ret) {
		dataflash_set_refresh_state(journal, last_state);
		journal->refresh = last;
		return ret;
	}

	/* A record that failed may be on the chip all the same, and must then be cancelled. */
	ret = dataflash_record_refresh(upkeep);
	if (ret) {
		dataflash_set_refresh_state(journal, DATAFLASH_REFRESH_REWRITTEN);
		return ret;
	}

	dataflash_set_refresh_state(journal, DATAFLASH_REFRESH_RECORDED);
	nr_failed = dataflash_rewrite_pages(upkeep, ~0UL);
	if (nr_failed == -EROFS)
		return dataflash_give_up_refresh(upkeep);
	if (nr_failed < 0)
		return nr_failed;

	ret = dataflash_record_counts(upkeep, 0, 0);
	if (ret)
		return ret;

	return nr_failed ? -EHWPOISON : 0;
}

static int dataflash_restore_pages(struct dataflash_upkeep *upkeep)
{
	struct dataflash_refresh *refresh = &upkeep->journal.refresh;
	u32 page = refresh->copies[0].page;
	unsigned long spoiled;
	int ret;

	dataflash_set_damaged(upkeep, true);
	ret = dataflash_find_spoiled(&upkeep->journal.source, refresh);
	if (ret < 0)
		return ret;

	spoiled = ret;
	dataflash_set_damaged(upkeep, spoiled);

	/* An attempt that WP will refuse is not worth a record. */
	ret = dataflash_can_lift_protection(upkeep->chip, page, page);
	if (ret)
		return ret;

	/*
	 * A page that was cut short can read right and still be weak. So all pages are
	 * rewritten, unless there was just one attempt and it has visibly spoiled a page.
	 */
	if (!spoiled || refresh->attempts)
		spoiled = ~0UL;

	ret = dataflash_record_attempt(upkeep);
	if (!ret)
		ret = dataflash_rewrite_pages(upkeep, spoiled);
	if (!ret)
		dev_info(upkeep->chip->dev, "an interrupted refresh at page %u has been finished\n",
			 page);
	return min(ret, 0);
}

/**
 * dataflash_finish_refresh() - finish a refresh that an error or a power cut interrupted
 * @upkeep: the upkeep of a chip with a journal
 *
 * Return: 0 if there is none now; -EROFS if its pages cannot be written; -EDQUOT if they are
 * whole, but the journal cannot say so; or another error.
 */
int dataflash_finish_refresh(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;
	int ret;

	dataflash_assert_request(upkeep->io);

	if (dataflash_refresh_state(journal) == DATAFLASH_REFRESH_RECORDED) {
		ret = dataflash_restore_pages(upkeep);
		if (ret)
			return ret;
	}

	if (dataflash_refresh_state(journal) != DATAFLASH_REFRESH_REWRITTEN)
		return 0;

	return dataflash_record_counts(upkeep, 0, 0);
}

/* Return 1 if one of the journal's pages holds a record of the last refresh, 0, or an error. */
static int dataflash_records_last_refresh(struct dataflash_upkeep *upkeep, u32 page)
{
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_refresh refresh;
	struct dataflash_header header;
	int ret = dataflash_read_page(upkeep, page);

	if (ret || !dataflash_check_record(&upkeep->chip->geo, journal->page, &header) ||
	    header.type != DATAFLASH_RECORD_REFRESH)
		return ret;

	dataflash_get_refresh(journal->page, &refresh);
	return refresh.copies[0].page == journal->refresh.copies[0].page;
}

/*
 * The journal cannot say that the last refresh is done. But a page that is too worn to
 * take a record can still be erased well enough to lose one, which serves as well.
 */
static int dataflash_withdraw_refresh(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;
	u32 page;
	int ret;

	for (page = journal->first_page; page < upkeep->chip->geo.nr_pages; page++) {
		ret = dataflash_yield(upkeep->io);
		if (!ret)
			ret = dataflash_records_last_refresh(upkeep, page);
		if (ret > 0)
			ret = dataflash_write_page_checked(upkeep, DATAFLASH_ERASE_SMALL, page);
		if (ret == -EHWPOISON)
			ret = dataflash_records_last_refresh(upkeep, page);
		if (ret)
			return ret < 0 ? ret : -EROFS;
	}

	dataflash_set_refresh_state(journal, DATAFLASH_REFRESH_NONE);
	return 0;
}

static bool dataflash_refreshes_any(const struct dataflash_refresh *refresh, u32 page, u32 end)
{
	u32 i;

	for (i = 0; i < refresh->nr_copies; i++)
		if (page <= refresh->copies[i].page && refresh->copies[i].page < end)
			return true;

	return false;
}

/**
 * dataflash_finish_refresh_near() - finish the last refresh, as far as a write or erase needs it
 * @upkeep: the upkeep of a chip with a journal
 * @first_page: the first page that is to change
 * @end_page: the page after the last
 *
 * While the journal says that a refresh is not done, probe would take a change of one of its
 * pages for a power cut's work, and undo it. While one of them is really spoiled, changes
 * around it would make probe drop its copy.
 *
 * Return: 0 if the pages may change, -EROFS if not, or another error.
 */
int dataflash_finish_refresh_near(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page)
{
	const struct dataflash_refresh *refresh = &upkeep->journal.refresh;
	int ret = dataflash_finish_refresh(upkeep);

	if (ret == -EDQUOT && !dataflash_refreshes_any(refresh, first_page, end_page))
		return 0;
	if (ret == -EROFS &&
	    !dataflash_overlap(first_page, end_page, refresh->first_page, refresh->end_page))
		return 0;

	if (ret == -EDQUOT)
		ret = dataflash_withdraw_refresh(upkeep);
	if (ret != -EROFS)
		return ret;

	return dataflash_error(upkeep->chip, ret,
			       "write refused: a refresh at page %u must be finished first. Release WP\n",
			       refresh->copies[0].page);
}

/**
 * dataflash_adopt_refresh() - take over the refresh that probe has found not done, if any
 * @journal: the journal
 * @ring: what was found in it
 */
void dataflash_adopt_refresh(struct dataflash_journal *journal, const struct dataflash_ring *ring)
{
	journal->refresh_page = ring->refresh_page;
	journal->refresh = ring->refresh;
	if (ring->refresh_page)
		dataflash_set_refresh_state(journal, DATAFLASH_REFRESH_RECORDED);
}

/**
 * dataflash_recover_refresh() - finish an interrupted refresh, unless the chip was reflashed
 * @upkeep: the upkeep of a chip being probed
 * @ring: what was found in its journal
 *
 * Return: 0, also if WP is in the way, or an error.
 */
int dataflash_recover_refresh(struct dataflash_upkeep *upkeep, const struct dataflash_ring *ring)
{
	bool doubtful = ring->erased_in_part || ring->foreign_page;
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_refresh *refresh = &journal->refresh;
	int ret;

	/* No counts record has allowed for the attempts to finish it. */
	dataflash_add_age(dataflash_account_of(upkeep, refresh->first_page),
			  refresh->attempts * refresh->nr_copies * DATAFLASH_REWRITE_TRIES);
	dataflash_add_age(dataflash_account_of(upkeep, journal->first_page), 2 * refresh->attempts);

	/* Noise on the bus must not cost a page, so a refresh is dropped only at a second look. */
	ret = dataflash_judge_refresh(&journal->source, refresh, doubtful);
	if (ret > 0)
		ret = dataflash_judge_refresh(&journal->source, refresh, doubtful);
	if (ret < 0)
		return ret;

	if (ret) {
		dev_err(upkeep->chip->dev,
			"an interrupted refresh at page %u is dropped: something else has written there since\n",
			refresh->copies[0].page);
		dataflash_count_errors(upkeep, 1);
		dataflash_set_refresh_state(journal, DATAFLASH_REFRESH_REWRITTEN);
	}

	ret = dataflash_finish_refresh(upkeep);
	if (ret != -EROFS)
		return dataflash_ignore_unwritable(ret);

	dev_err(upkeep->chip->dev,
		"an interrupted refresh at page %u cannot be finished: release WP\n",
		refresh->copies[0].page);
	return 0;
}
