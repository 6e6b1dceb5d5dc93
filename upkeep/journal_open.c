// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding the journal at probe, or creating it, and closing it at the end.
 */

#include <linux/slab.h>

#include "upkeep.h"

/* To see whether a file system is on the chip, one page in so many is looked at. */
#define DATAFLASH_SAMPLE_PAGES	32

static void dataflash_set_state(struct dataflash_upkeep *upkeep, enum dataflash_journal_state state)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	bool has_pages = state >= DATAFLASH_JOURNAL_NEWER;

	upkeep->journal.first_page = has_pages ? dataflash_journal_start(geo) : geo->nr_pages;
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
			dataflash_add_age(dataflash_account_of(upkeep, i * geo->sector_pages),
					  dataflash_margin(upkeep));

	return ret;
}

/* With no counts to go by, every sector is taken to be as old as is still safe. */
static void dataflash_guess_ages(struct dataflash_upkeep *upkeep)
{
	struct dataflash_extent *extent;

	for (extent = upkeep->extents; extent < upkeep->end; extent++)
		if (extent->use != DATAFLASH_USE_JOURNAL)
			extent->age = max(extent->age, dataflash_due_age(upkeep));

	upkeep->journal.ages_unknown = true;
}

/* Load the newest counts record, and leave it in &dataflash_journal.page. */
static int dataflash_read_counts(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_header header;
	int ret = dataflash_read_page(upkeep, journal->counts_page);

	if (!ret && !dataflash_check_record(&upkeep->chip->geo, journal->page, &header))
		return dataflash_error(upkeep->chip, -EIO, "page %u reads differently each time\n",
				       journal->counts_page);
	return ret ?: dataflash_load_counts(upkeep, journal->page);
}

/* Version 1 went by the sectors' names. The record is in &dataflash_journal.page. */
static bool dataflash_counted_too_little(const struct dataflash_upkeep *upkeep)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_header header;

	return geo->rule_pages > geo->sector_pages &&
	       dataflash_get_header(upkeep->journal.page, &header) && header.version == 1 &&
	       header.len > DATAFLASH_HEADER_SIZE;
}

static int dataflash_take_counts(struct dataflash_upkeep *upkeep, const struct dataflash_ring *ring)
{
	struct device *dev = upkeep->chip->dev;
	int ret;

	if (ring->erased_in_part)
		dev_notice(dev,
			   "something else has erased part of the journal: pages now count as old\n");
	else if (ring->lost_page || !ring->counts_page)
		dev_notice(dev, "a record in the journal is damaged: pages now count as older\n");

	ret = ring->counts_page ? dataflash_read_counts(upkeep) :
				  dataflash_set_borders(upkeep, NULL);
	if (!ret && ring->lost_page && ring->counts_page)
		ret = dataflash_charge_for_lost_record(upkeep, ring->lost_page);
	if (!ret && (ring->erased_in_part || ring->ages_unknown || !ring->counts_page ||
		     dataflash_counted_too_little(upkeep)))
		dataflash_guess_ages(upkeep);
	return ret;
}

/* Finish the refresh that a power cut has interrupted. */
static int dataflash_resume_refresh(struct dataflash_upkeep *upkeep,
				    const struct dataflash_ring *ring)
{
	const struct dataflash_refresh *refresh = &ring->refresh;
	struct dataflash_journal *journal = &upkeep->journal;
	int ret;

	/* No counts record has allowed for the attempts to finish it. */
	dataflash_add_age(dataflash_account_of(upkeep, refresh->first_page),
			  refresh->attempts * refresh->nr_copies * DATAFLASH_REWRITE_TRIES);
	dataflash_add_age(dataflash_account_of(upkeep, journal->first_page), 2 * refresh->attempts);

	ret = dataflash_recover_refresh(upkeep, ring->erased_in_part);
	if (ret == -EROFS && journal->refresh_state == DATAFLASH_REFRESH_RECORDED)
		dev_err(upkeep->chip->dev,
			"an interrupted refresh at page %u cannot be finished: release WP\n",
			refresh->copies[0].page);
	return ret == -EROFS ? 0 : ret;
}

/* Go on from the records that were found. */
static int dataflash_resume_journal(struct dataflash_upkeep *upkeep,
				    const struct dataflash_ring *ring)
{
	struct dataflash_journal *journal = &upkeep->journal;
	int ret;

	dataflash_set_state(upkeep, DATAFLASH_JOURNAL_ACTIVE);
	journal->next_page = ring->newest_page + 1;
	journal->sequence = ring->sequence;
	journal->counts_page = ring->counts_page;
	journal->refresh_page = ring->refresh_page;
	journal->refresh = ring->refresh;
	if (ring->refresh_page)
		journal->refresh_state = DATAFLASH_REFRESH_RECORDED;
	journal->erase = ring->erase;
	journal->erasing = ring->erase.nr_pages;
	journal->nr_to_replace = ring->nr_to_replace;

	ret = dataflash_take_counts(upkeep, ring);
	if (ret)
		return ret;

	/* The pages that come next have had one round less than those before them. */
	dataflash_note_less_worn(upkeep, journal->next_page, upkeep->chip->geo.nr_pages);

	return dataflash_finish_erase(upkeep) ?:
	       ring->refresh_page ? dataflash_resume_refresh(upkeep, ring) : 0;
}

/* Return 1 if JFFS2 or UBI is on the chip, 0 if not, or an error. */
static int dataflash_holds_file_system(struct dataflash_upkeep *upkeep, u32 end_page)
{
	u32 page;
	int ret = 0;

	for (page = 0; !ret && page < end_page; page += DATAFLASH_SAMPLE_PAGES)
		ret = dataflash_read_array(upkeep->chip, page, 0, DATAFLASH_HEADER_SIZE,
					   upkeep->scratch) ?:
		      dataflash_look_at(upkeep->scratch) == DATAFLASH_LOOKS_FILE_SYSTEM;

	return ret;
}

static void dataflash_report_data(struct dataflash_upkeep *upkeep, u32 page)
{
	dev_err(upkeep->chip->dev,
		"no journal: page %u holds data. Run dataflash-ctl add-journal\n",
		page);
	dataflash_set_state(upkeep, DATAFLASH_JOURNAL_MISSING);
}

/*
 * Put the first record into @page, provided that all pages from @first_unused on are blank.
 * Return 0, the first page that holds data, or an error.
 */
static int dataflash_write_first_record(struct dataflash_upkeep *upkeep, u32 first_unused,
					bool ages_unknown, u32 *page)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	int ret;

	dataflash_put_first_record(geo, upkeep->journal.page, ages_unknown);
	ret = dataflash_find_data(&upkeep->journal.source, first_unused, page);
	if (ret)
		return ret;

	for (; *page < geo->nr_pages; ++*page) {
		ret = dataflash_write_page_checked(upkeep, DATAFLASH_PROGRAM, *page);
		if (ret != -EHWPOISON)
			return ret;
	}

	/* Every page has had its attempt. */
	return dataflash_write_page_checked(upkeep, DATAFLASH_REPROGRAM, --*page);
}

static int dataflash_create_journal(struct dataflash_upkeep *upkeep, u32 first_unused)
{
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_chip *chip = upkeep->chip;
	int ret, in_use;
	u32 page;

	in_use = dataflash_holds_file_system(upkeep, first_unused);
	ret = in_use < 0 ? in_use :
		dataflash_write_first_record(upkeep, first_unused, false, &page);
	if (ret > 0) {
		dataflash_report_data(upkeep, ret);
		return 0;
	}
	if (ret == -EHWPOISON || ret == -EROFS) {
		dev_err(chip->dev, "no journal: the last sector cannot be written. Release WP\n");
		dataflash_set_state(upkeep, DATAFLASH_JOURNAL_MISSING);
		return 0;
	}
	if (ret)
		return ret;

	journal->sequence = DATAFLASH_FIRST_SEQUENCE;
	journal->counts_page = page;
	journal->next_page = page + 1;
	journal->ages_unknown = in_use;
	dataflash_set_state(upkeep, DATAFLASH_JOURNAL_ACTIVE);
	dev_info(chip->dev,
		 "a journal has been created: if the chip was in use before, give all its sectors to refresh_sectors once\n");
	return dataflash_set_borders(upkeep, NULL);
}

/**
 * struct dataflash_search - the memory for a search of the journal's pages
 * @ring: its result
 * @slots: one for each page
 */
struct dataflash_search {
	struct dataflash_ring ring;
	struct dataflash_slot slots[];
};

static int dataflash_find_or_create(struct dataflash_upkeep *upkeep, u32 first_unused, bool create,
				    struct dataflash_search *search)
{
	struct dataflash_source *source = &upkeep->journal.source;
	struct dataflash_ring *ring = &search->ring;
	int ret = dataflash_search_ring(source, first_unused, search->slots, ring);

	/* Look again, as noise on the bus must not cost the journal. */
	if (!ret && ring->foreign_page)
		ret = dataflash_search_ring(source, first_unused, search->slots, ring);
	ret = ret ?: dataflash_poll(upkeep->chip);
	if (ret)
		return ret;

	if (!ring->newest_page)
		return create ? dataflash_create_journal(upkeep, first_unused) : 0;
	if (ring->foreign_page) {
		dataflash_report_data(upkeep, ring->foreign_page);
		return 0;
	}
	if (!ring->newer)
		return dataflash_resume_journal(upkeep, ring);

	dev_err(upkeep->chip->dev,
		"no journal: the one on the chip has a newer format, and is left alone. Update the driver\n");
	dataflash_set_state(upkeep, DATAFLASH_JOURNAL_NEWER);
	return dataflash_set_borders(upkeep, NULL);
}

/**
 * dataflash_open_journal() - find the journal and finish its work, or create it
 * @upkeep: the chip's upkeep, before any MTD is registered, with no lock held
 * @first_unused: where the last MTD will end if there is a journal
 * @create: make one if there is none
 *
 * If there can be no journal, the log says why, and the chip is left as it is.
 *
 * Return: 0, with or without a journal, or an error.
 */
int dataflash_open_journal(struct dataflash_upkeep *upkeep, u32 first_unused, bool create)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_search *search;
	int ret;

	if (WARN_ON(!dataflash_journal_fits(geo, upkeep->limit)))
		return -EINVAL;

	search = kmalloc(struct_size(search, slots, dataflash_journal_pages(geo)), GFP_KERNEL);
	if (!search)
		return -ENOMEM;

	ret = dataflash_begin(upkeep->io);
	if (!ret) {
		ret = dataflash_find_or_create(upkeep, first_unused, create, search);

		/* The probe fails, and must not write a last record from half-loaded counts. */
		if (ret)
			upkeep->journal.state = DATAFLASH_JOURNAL_NONE;
		dataflash_end(upkeep->io);
	}

	kfree(search);
	return dataflash_user_error(ret);
}

/**
 * dataflash_add_journal() - leave a journal for the next probe to find, with all pages old
 * @upkeep: the chip's upkeep, with no lock held
 * @first_unused: where the last MTD will end then
 *
 * Return: 0, -EEXIST if there is a journal, -ENOTEMPTY if its pages hold data, or another error.
 */
int dataflash_add_journal(struct dataflash_upkeep *upkeep, u32 first_unused)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 page;
	int ret;

	if (READ_ONCE(upkeep->journal.state) >= DATAFLASH_JOURNAL_NEWER)
		return dataflash_error(chip, -EEXIST, "the chip has a journal already\n");

	ret = dataflash_begin(upkeep->io);
	if (ret)
		return ret;

	upkeep->request = (struct dataflash_request){};
	ret = dataflash_write_first_record(upkeep, first_unused, true, &page);
	if (ret > 0)
		ret = dataflash_error(chip, -ENOTEMPTY,
				      "no journal was added: page %u holds data\n",
				      ret);

	/* The erase that made room may have been cut short, and left the page weak. */
	ret = ret ?: dataflash_write_page_checked(upkeep, DATAFLASH_REPROGRAM, page);
	ret = dataflash_review(upkeep, ret);
	dataflash_end(upkeep->io);
	return dataflash_user_error(ret);
}

/**
 * dataflash_do_without_journal() - give any journal's pages to the MTDs, and have health say so
 * @upkeep: the chip's upkeep, with no MTD registered and no lock held
 * @page: the page whose data are the reason, for the log; or 0
 *
 * The partitions must be set afterwards.
 */
void dataflash_do_without_journal(struct dataflash_upkeep *upkeep, u32 page)
{
	dataflash_enter(upkeep->io);
	if (page)
		dataflash_report_data(upkeep, page);
	dataflash_set_state(upkeep, DATAFLASH_JOURNAL_MISSING);
	dataflash_leave(upkeep->io);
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
