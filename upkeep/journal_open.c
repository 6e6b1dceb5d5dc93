// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding the journal at probe, or creating it, and closing it at the end.
 */

#include <linux/slab.h>
#include <linux/string.h>

#include "upkeep.h"

/* A record that failed on bad pages is repeated, with a higher number each time. */
#define DATAFLASH_MAX_GAP	8

static u32 dataflash_journal_pages(const struct dataflash_geometry *geo)
{
	return geo->nr_pages - dataflash_journal_start(geo);
}

/* Return 1 if a page holds a valid record, which is then in &dataflash_journal.page. */
static int dataflash_read_record(struct dataflash_upkeep *upkeep, u32 page,
				 struct dataflash_header *header)
{
	return dataflash_read_page(upkeep, page) ?:
	       dataflash_check_record(&upkeep->chip->geo, upkeep->journal.page, header);
}

/*
 * Note the sequence number in each page's header, or 0 if it has none. Reading
 * whole pages would take too long. Return 1 if the journal has a newer format.
 */
static int dataflash_scan(struct dataflash_upkeep *upkeep, u32 *sequences)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 i, first = dataflash_journal_start(&chip->geo);
	struct dataflash_header header;
	int ret;

	for (i = 0; i < dataflash_journal_pages(&chip->geo); i++) {
		ret = dataflash_read_array(chip, first + i, 0, DATAFLASH_HEADER_SIZE, upkeep->scratch);
		if (ret)
			return ret;
		if (!dataflash_get_header(upkeep->scratch, &header))
			continue;

		sequences[i] = header.sequence;
		ret = header.newer ? dataflash_read_record(upkeep, first + i, &header) : 0;
		if (ret)
			return ret;
	}

	return dataflash_poll(chip);
}

/* Take the highest number out of @sequences, and return its place, or -1 if none is left. */
static int dataflash_take_newest(u32 *sequences, u32 count)
{
	u32 i, newest = 0;

	for (i = 1; i < count; i++)
		if (sequences[i] > sequences[newest])
			newest = i;
	if (!sequences[newest])
		return -1;

	sequences[newest] = 0;
	return newest;
}

/*
 * Read records from the newest backwards, up to the first valid counts record,
 * which is left in &dataflash_journal.page. A refresh record that is newer than
 * that one is not done, and nor is an erase record that is the newest of all. @lost is
 * set to the page of a damaged counts record that is newer than the valid one, if any.
 */
static int dataflash_find_newest(struct dataflash_upkeep *upkeep, u32 *sequences, u32 *lost)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_journal *journal = &upkeep->journal;
	u32 page, damaged_page = 0, damaged_sequence = 0;
	struct dataflash_header header;
	int ret, i;

	while (!journal->counts_page &&
	       (i = dataflash_take_newest(sequences, dataflash_journal_pages(geo))) >= 0) {
		page = dataflash_journal_start(geo) + i;
		ret = dataflash_read_record(upkeep, page, &header);
		if (ret < 0)
			return ret;
		if (!ret) {
			if (header.type != DATAFLASH_RECORD_REFRESH &&
			    header.type != DATAFLASH_RECORD_ERASE) {
				damaged_page = page;
				damaged_sequence = header.sequence;
			}
			continue;
		}

		if (damaged_sequence - header.sequence - 1 < DATAFLASH_MAX_GAP)
			*lost = damaged_page;
		if (!journal->next_page) {
			journal->next_page = page + 1;
			journal->sequence = header.sequence;
			journal->erasing = header.type == DATAFLASH_RECORD_ERASE;
			if (journal->erasing)
				dataflash_get_erase(journal->page, &journal->erase);
		}

		if (header.type == DATAFLASH_RECORD_COUNTS) {
			journal->counts_page = page;
		} else if (header.type == DATAFLASH_RECORD_REFRESH && !journal->refresh_page) {
			journal->refresh_page = page;
			journal->refresh_state = DATAFLASH_REFRESH_RECORDED;
			dataflash_get_refresh(journal->page, &journal->refresh);
		}
	}

	return 0;
}

/* Damage to a record's first bytes hides it from the scan. It follows the newest valid one. */
static int dataflash_find_hidden(struct dataflash_upkeep *upkeep, u32 *lost)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 page = dataflash_next_journal_page(upkeep), sequence = upkeep->journal.sequence + 1;
	int ret = dataflash_fetch(chip, page, 0, chip->geo.page_size, upkeep->scratch);

	if (!ret && dataflash_was_counts_record(&chip->geo, upkeep->scratch, sequence))
		*lost = page;
	return ret;
}

static void dataflash_adopt(struct dataflash_upkeep *upkeep, enum dataflash_journal_state state)
{
	upkeep->journal.first_page = dataflash_journal_start(&upkeep->chip->geo);
	WRITE_ONCE(upkeep->journal.state, state);
}

/*
 * What a damaged record allowed is not known. Each sector whose entry there differs
 * from the one in &dataflash_journal.page is charged as much as a record can add.
 */
static int dataflash_charge_for_lost_record(struct dataflash_upkeep *upkeep, u32 page)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	int ret = dataflash_fetch(upkeep->chip, page, 0, geo->page_size, upkeep->scratch);
	u32 i;

	for (i = 0; !ret && i < dataflash_nr_physical_sectors(geo); i++)
		if (dataflash_get_entry(geo, upkeep->scratch, i).age !=
		    dataflash_get_entry(geo, upkeep->journal.page, i).age)
			dataflash_add_age(&upkeep->accounts[i], dataflash_margin(upkeep));

	return ret;
}

/* With no counts record left, every sector is taken to be as old as is still safe. */
static int dataflash_guess_counts(struct dataflash_upkeep *upkeep)
{
	int ret = dataflash_set_borders(upkeep, NULL);
	u32 i;

	for (i = 0; !ret && i < dataflash_nr_physical_sectors(&upkeep->chip->geo); i++)
		dataflash_add_age(&upkeep->accounts[i], dataflash_due_age(upkeep));

	return ret;
}

/* Go on from the records that were found. */
static int dataflash_resume_journal(struct dataflash_upkeep *upkeep, u32 lost)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_journal *journal = &upkeep->journal;
	const struct dataflash_refresh *refresh = &journal->refresh;
	int ret;

	dataflash_adopt(upkeep, DATAFLASH_JOURNAL_ACTIVE);
	ret = lost ? 0 : dataflash_find_hidden(upkeep, &lost);
	if (ret)
		return ret;

	if (lost || !journal->counts_page)
		dev_notice(upkeep->chip->dev,
			   "a record in the journal is damaged: pages now count as older\n");

	ret = journal->counts_page ? dataflash_load_counts(upkeep, journal->page) :
				     dataflash_guess_counts(upkeep);
	if (!ret && lost)
		ret = dataflash_charge_for_lost_record(upkeep, lost);
	if (ret)
		return ret;

	/* The pages that come next have had one round less than those before them. */
	dataflash_note_less_worn(upkeep, journal->next_page, geo->nr_pages);

	ret = dataflash_finish_erase(upkeep);
	if (ret || journal->refresh_state != DATAFLASH_REFRESH_RECORDED)
		return ret;

	/* No counts record has allowed for the attempts to finish it. */
	dataflash_add_age(dataflash_account_of(upkeep, refresh->first_page),
			  refresh->attempts * refresh->nr_copies * DATAFLASH_REWRITE_TRIES);
	dataflash_add_age(dataflash_account_of(upkeep, journal->first_page), 2 * refresh->attempts);

	ret = dataflash_recover_refresh(upkeep);
	if (ret == -EROFS)
		dev_err(upkeep->chip->dev,
			"an interrupted refresh at page %u cannot be finished: release WP\n",
			refresh->copies[0].page);
	return ret == -EROFS ? 0 : ret;
}

/*
 * Check that the pages from @first_unused on are blank, but for attempts at the
 * first record, which is in &dataflash_journal.page. Those lie at the journal's
 * start; @target is set to the page after them. Return the first page that holds
 * anything else, or 0 if there is none, or an error.
 */
static int dataflash_find_data(struct dataflash_upkeep *upkeep, u32 first_unused, u32 *target)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 page = first_unused;
	int ret;

	*target = dataflash_journal_start(&chip->geo);
	for (;; page++) {
		ret = dataflash_count_blank(chip, page, chip->geo.nr_pages - page);
		if (ret < 0)
			return ret;

		page += ret;
		if (page == chip->geo.nr_pages)
			return 0;

		ret = dataflash_fetch(chip, page, 0, chip->geo.page_size, upkeep->scratch);
		if (ret)
			return ret;
		if (page != *target || !dataflash_is_torn_from(upkeep->scratch, upkeep->journal.page,
							       chip->geo.page_size))
			return page;
		++*target;
	}
}

static int dataflash_create_journal(struct dataflash_upkeep *upkeep, u32 first_unused)
{
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_chip *chip = upkeep->chip;
	u32 page;
	int ret;

	dataflash_put_first_record(&chip->geo, journal->page);
	ret = dataflash_find_data(upkeep, first_unused, &page);
	if (ret > 0)
		dev_err(chip->dev,
			"no journal: page %d holds data. Back the last MTD up, erase it, and bind the chip again\n",
			ret);
	if (ret)
		return min(ret, 0);

	for (ret = -EHWPOISON; ret == -EHWPOISON && page < chip->geo.nr_pages; page++)
		ret = dataflash_write_page_checked(upkeep, DATAFLASH_PROGRAM, page);

	/* Every page has had its attempt. */
	if (ret == -EHWPOISON)
		ret = dataflash_write_page_checked(upkeep, DATAFLASH_REPROGRAM, page - 1);
	if (ret == -EHWPOISON || ret == -EROFS) {
		dev_err(chip->dev, "no journal: the last sector cannot be written. Release WP\n");
		return 0;
	}
	if (ret)
		return ret;

	journal->sequence = DATAFLASH_FIRST_SEQUENCE;
	journal->counts_page = page - 1;
	journal->next_page = page;
	dataflash_adopt(upkeep, DATAFLASH_JOURNAL_ACTIVE);
	dev_info(chip->dev,
		 "a journal has been created: if the chip was in use before, give all its sectors to refresh_sectors once\n");
	return dataflash_set_borders(upkeep, NULL);
}

static int dataflash_find_or_create(struct dataflash_upkeep *upkeep, u32 first_unused,
				    u32 *sequences)
{
	u32 lost = 0;
	int ret;

	ret = dataflash_scan(upkeep, sequences);
	if (ret > 0) {
		dev_err(upkeep->chip->dev,
			"no journal: the one on the chip has a newer format, and is left alone. Update the driver\n");
		dataflash_adopt(upkeep, DATAFLASH_JOURNAL_NEWER);
		return dataflash_set_borders(upkeep, NULL);
	}

	ret = ret ?: dataflash_find_newest(upkeep, sequences, &lost);
	if (ret)
		return ret;

	if (upkeep->journal.next_page)
		return dataflash_resume_journal(upkeep, lost);
	return dataflash_create_journal(upkeep, first_unused);
}

/**
 * dataflash_open_journal() - find the journal and finish its work, or create it
 * @upkeep: the chip's upkeep, before any MTD is registered, with no lock held
 * @first_unused: where the last MTD will end if there is a journal
 *
 * If there can be no journal, the log says why, and the chip is left as it is.
 *
 * Return: 0, with or without a journal, or an error.
 */
int dataflash_open_journal(struct dataflash_upkeep *upkeep, u32 first_unused)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 *sequences;
	int ret;

	if (WARN_ON(!dataflash_journal_fits(&chip->geo, upkeep->limit)))
		return -EINVAL;

	upkeep->journal.page = devm_kmalloc(chip->dev, chip->part->page_size, GFP_KERNEL);
	if (!upkeep->journal.page)
		return -ENOMEM;

	sequences = kcalloc(dataflash_journal_pages(&chip->geo), sizeof(*sequences), GFP_KERNEL);
	if (!sequences)
		return -ENOMEM;

	ret = dataflash_begin(upkeep->io);
	if (!ret) {
		ret = dataflash_find_or_create(upkeep, first_unused, sequences);

		/* The probe fails, and must not write a last record from half-loaded counts. */
		if (ret)
			upkeep->journal.state = DATAFLASH_JOURNAL_NONE;
		dataflash_end(upkeep->io);
	}

	kfree(sequences);
	return dataflash_user_error(ret);
}

/**
 * dataflash_close_journal() - finish the journal's work, as far as the chip allows
 * @upkeep: the upkeep of a chip with a journal, after its last request, with the
 *	locks of a request held
 */
void dataflash_close_journal(struct dataflash_upkeep *upkeep)
{
	/* An erase that an error has stopped is left to the next probe. */
	if (!upkeep->journal.erasing && !dataflash_finish_refresh(upkeep))
		dataflash_record_exact_counts(upkeep);
}
