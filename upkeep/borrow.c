// SPDX-License-Identifier: GPL-2.0-only
/*
 * Borrowing a chip's blank end for a journal, and giving it back.
 *
 * The pages stay in the MTD, and read FF there. They are borrowed only when a request ages data
 * that it does not replace, and given back before a request reaches them. format/borrowed.c
 * explains how a probe tells them from data, whenever the power was cut.
 */

#include "upkeep.h"

/*
 * An image that is written to a blank sector, in rising order and in pieces of any size, takes
 * at most so many operations for each page. Those go unrecorded, and a new journal allows for them.
 */
#define DATAFLASH_IMAGE_OPS	3

/* Return 1 if the request ages other data in an account, 0 if not, or an error. */
static int dataflash_ages_data_in(struct dataflash_upkeep *upkeep,
				  struct dataflash_account *account)
{
	const struct dataflash_request *request = &upkeep->request;
	u32 pages = upkeep->chip->geo.rule_pages, first = account->first_page;
	u32 end = min(first + pages, upkeep->journal.first_page);
	int ret;

	/* An image written in pieces ages only itself, so its earlier pieces do not count. */
	if (request->offset < account->image_offset || account->ops >= account->image_ops ||
	    find_next_zero_bit(upkeep->io->erased.pages, end, first) >= end) {
		ret = dataflash_holds_data(upkeep, account->used_page, request->first_page);
		if (!ret)
			ret = dataflash_holds_data(upkeep, request->end_page,
						   min(account->used_end, end));
		if (ret)
			return ret;

		account->used_page = max(account->used_page, request->first_page);
		account->used_end = min(account->used_end, request->end_page);
		account->image_offset = 0;
		account->image_ops = account->ops + DATAFLASH_IMAGE_OPS * pages;
	}

	if (!request->is_erase)
		account->image_offset = request->offset + 1;
	return 0;
}

static int dataflash_ages_data(struct dataflash_upkeep *upkeep)
{
	const struct dataflash_request *request = &upkeep->request;
	struct dataflash_account *account = dataflash_account_of(upkeep, request->first_page);
	struct dataflash_account *last = dataflash_account_of(upkeep, request->end_page - 1);
	int ret = 0;

	while (!ret && account <= last)
		ret = dataflash_ages_data_in(upkeep, account++);

	return ret;
}

/* Return 1 if the end can be borrowed, 0 if not, or an error. */
static int dataflash_can_borrow(struct dataflash_upkeep *upkeep)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 first = dataflash_journal_start(&chip->geo);
	int ret;

	if (!upkeep->may_borrow || upkeep->end_is_taken || upkeep->request.end_page > first ||
	    upkeep->journal.state > DATAFLASH_JOURNAL_MISSING)
		return 0;

	ret = dataflash_can_lift_protection(chip, first, chip->geo.nr_pages - 1);
	if (ret)
		return ret == -EROFS ? 0 : ret;

	/* JFFS2 and UBI come round to every block, so they would soon want the pages back. */
	ret = dataflash_holds_data(upkeep, first, chip->geo.nr_pages);
	if (!ret)
		ret = dataflash_follows_file_system(upkeep, first);
	if (ret < 0)
		return ret;

	upkeep->end_is_taken = ret;
	return !ret;
}

static int dataflash_write_marker(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;

	dataflash_put_marker(&upkeep->chip->geo, journal->page);
	return dataflash_append(upkeep, NULL, &journal->marker_page);
}

static int dataflash_borrow(struct dataflash_upkeep *upkeep)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_journal *journal = &upkeep->journal;
	u32 page;
	int ret;

	dataflash_raise_ages(upkeep, DATAFLASH_IMAGE_OPS * geo->rule_pages);
	dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_ACTIVE, true);
	for (page = journal->first_page; page < geo->nr_pages; page++)
		dataflash_hide_page(upkeep->io, page, true);

	/* Should this fail, the next request erases what it has left. */
	journal->ending = true;
	ret = dataflash_write_marker(upkeep);
	if (!ret)
		ret = dataflash_record_counts(upkeep, 0, 0);
	if (ret)
		return ret;

	journal->ending = false;
	journal->marker_page = 0;
	dev_info(upkeep->chip->dev, "the chip's blank end has been borrowed for a journal\n");
	return 0;
}

static void dataflash_note_uncounted(struct dataflash_upkeep *upkeep)
{
	if (!upkeep->uncounted && upkeep->journal.state == DATAFLASH_JOURNAL_NONE)
		dev_warn(upkeep->chip->dev,
			 "no journal: writes age other data, and the count ends with this boot. See dataflash-ctl status\n");
	upkeep->uncounted = true;
}

/**
 * dataflash_borrow_if_needed() - get a journal for the request, or note that it has none
 * @upkeep: the upkeep of a chip that has no journal
 *
 * Return: 0, with or without a journal, or the error of a bus or chip that has failed.
 */
int dataflash_borrow_if_needed(struct dataflash_upkeep *upkeep)
{
	int ret;

	/* The request may leave the end blank, or erase the file system before it. */
	if (upkeep->request.end_page > dataflash_journal_start(&upkeep->chip->geo))
		upkeep->end_is_taken = false;
	if (upkeep->uncounted && (upkeep->end_is_taken || !upkeep->may_borrow))
		return 0;

	ret = dataflash_ages_data(upkeep);
	if (ret <= 0)
		return ret;

	ret = dataflash_can_borrow(upkeep);
	if (ret > 0) {
		ret = dataflash_borrow(upkeep);
		if (ret != -EDQUOT)
			return ret;

		upkeep->end_is_taken = true;
		ret = 0;
	}
	if (!ret)
		dataflash_note_uncounted(upkeep);
	return ret;
}

/**
 * dataflash_give_back() - end a borrowed journal, and erase it
 * @upkeep: the chip's upkeep, with no refresh or erase unfinished
 *
 * The pages go one by one, from the oldest to the marker. So a power cut leaves the newest
 * records, or else the marker, and just one page torn. After an error, call this again.
 *
 * Return: 0, -EROFS under WP or lockdown, or another error.
 */
int dataflash_give_back(struct dataflash_upkeep *upkeep)
{
	u32 ahead, last, page, count = dataflash_journal_pages(&upkeep->chip->geo);
	struct dataflash_journal *journal = &upkeep->journal;
	u32 first = journal->first_page;
	int ret;

	ret = dataflash_can_lift_protection(upkeep->chip, first, first + count - 1);
	if (ret)
		return ret;

	/* If no page is left that takes the marker, the others must still be erased. */
	journal->ending = true;
	ret = journal->marker_page ? 0 : dataflash_write_marker(upkeep);
	if (ret && ret != -EDQUOT)
		return ret;

	last = journal->marker_page ? journal->marker_page - first : 0;
	for (ahead = 1; ahead <= count; ahead++) {
		page = first + (last + ahead) % count;
		if (!dataflash_is_hidden(upkeep->io, page))
			continue;

		ret = dataflash_erase_unless_blank(upkeep, page);
		if (ret)
			return ret;
		dataflash_hide_page(upkeep->io, page, false);
	}

	dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_NONE, false);
	dev_info(upkeep->chip->dev, "the borrowed journal has been given back\n");
	return 0;
}
