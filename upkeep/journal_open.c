// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding the journal at probe, and closing it at the end.
 */

#include <linux/slab.h>

#include "upkeep.h"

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

/* Load the newest counts record, and leave it in &dataflash_journal.page. */
static int dataflash_read_counts(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_header header;
	int ret = dataflash_read_page(upkeep, journal->counts_page);

	if (!ret && !dataflash_check_record(&upkeep->chip->geo, journal->page, &header))
		return dataflash_error(upkeep->chip, -EIO, "page %u reads differently each time\n",
				       journal->counts_page);
	if (ret)
		return ret;

	return dataflash_load_counts(upkeep, journal->page);
}

/*
 * On old parts the page-rewrite rule spans several sectors, but version 1 of the format counted
 * each on its own. Return whether the record in &dataflash_journal.page has such counts.
 */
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
	else if (!ring->borrowed && (ring->lost_page || !ring->counts_page))
		dev_notice(dev, "a record in the journal is damaged: pages now count as older\n");

	ret = ring->counts_page ? dataflash_read_counts(upkeep) : 0;
	if (!ret && ring->lost_page && ring->counts_page)
		ret = dataflash_charge_for_lost_record(upkeep, ring->lost_page);
	if (ret || ring->borrowed)
		return ret;

	/* A journal that has worn out could not store the count of its own failures. */
	if (ring->nr_worn > upkeep->errors)
		dataflash_count_errors(upkeep, ring->nr_worn - upkeep->errors);

	if (ring->erased_in_part || ring->ages_unknown || !ring->counts_page ||
	    dataflash_counted_too_little(upkeep))
		dataflash_guess_ages(upkeep);
	return 0;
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

/* Hide the pages of a borrowed journal, but for those in which others have stored data. */
static int dataflash_resume_borrowed(struct dataflash_upkeep *upkeep,
				     const struct dataflash_search *search)
{
	const struct dataflash_ring *ring = &search->ring;
	struct dataflash_journal *journal = &upkeep->journal;
	u32 i;
	int ret;

	for (i = 0; i < dataflash_journal_pages(&upkeep->chip->geo); i++)
		dataflash_hide_page(upkeep->io, journal->first_page + i,
				    search->slots[i].look != DATAFLASH_LOOKS_OTHER);

	journal->marker_page = ring->marker_page;
	journal->ending = ring->marker_page || ring->foreign_page || !ring->counts_page ||
			  !upkeep->may_borrow;

	/* The next probe accepts just one torn page, and the next cut may tear another. */
	ret = ring->torn_page ? dataflash_erase_unless_blank(upkeep, ring->torn_page) : 0;
	return ret == -EROFS ? 0 : ret;
}

/* Go on from the records that were found. */
static int dataflash_resume_journal(struct dataflash_upkeep *upkeep,
				    const struct dataflash_search *search)
{
	const struct dataflash_ring *ring = &search->ring;
	struct dataflash_journal *journal = &upkeep->journal;
	int ret;

	dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_ACTIVE, ring->borrowed);
	journal->next_page = (ring->newest_page ? ring->newest_page : ring->marker_page) + 1;
	journal->sequence = ring->sequence;
	journal->counts_page = ring->counts_page;
	dataflash_adopt_refresh(journal, ring);
	journal->erase = ring->erase;
	journal->erasing = ring->erase.nr_pages;
	journal->nr_to_replace = ring->nr_to_replace;

	ret = dataflash_take_counts(upkeep, ring);
	if (!ret && ring->borrowed)
		ret = dataflash_resume_borrowed(upkeep, search);
	if (ret)
		return ret;

	/* The pages that come next have had one round less than those before them. */
	dataflash_note_less_worn(upkeep, journal->next_page, upkeep->chip->geo.nr_pages);

	ret = dataflash_finish_erase(upkeep);
	if (!ret && ring->refresh_page)
		ret = dataflash_recover_refresh(upkeep, ring);
	if (ret)
		return ret;

	return dataflash_begin_work(upkeep, NULL);
}

/*
 * A cut in giving a journal back can leave a page that reads FF without being erased. That does
 * not matter in a file system, which repeats such erases.
 */
static void dataflash_doubt_blank_end(struct dataflash_upkeep *upkeep,
				      const struct dataflash_slot *slots)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	u32 last_block = dataflash_journal_pages(geo) - geo->unit_pages[DATAFLASH_UNIT_MEDIUM];

	if (slots[0].look != DATAFLASH_LOOKS_FILE_SYSTEM ||
	    slots[last_block].look != DATAFLASH_LOOKS_FILE_SYSTEM)
		dataflash_doubt_blank_from(upkeep->io, dataflash_journal_start(geo));
}

static int dataflash_find_journal(struct dataflash_upkeep *upkeep, u32 first_unused, bool use_own,
				  struct dataflash_search *search)
{
	struct dataflash_source *source = &upkeep->journal.source;
	struct dataflash_ring *ring = &search->ring;
	int ret = dataflash_search_ring(source, first_unused, search->slots, ring);

	/* Look again, as noise on the bus must not cost the journal. */
	if (!ret && (ring->foreign_page || ring->torn_page))
		ret = dataflash_search_ring(source, first_unused, search->slots, ring);
	if (!ret)
		ret = dataflash_poll(upkeep->chip);
	if (ret)
		return ret;

	if (ring->borrowed)
		return dataflash_resume_journal(upkeep, search);
	if (!ring->newest_page || !use_own)
		return 0;
	if (ring->foreign_page) {
		dataflash_report_data(upkeep, ring->foreign_page);
		return 0;
	}
	if (!ring->newer)
		return dataflash_resume_journal(upkeep, search);

	dev_err(upkeep->chip->dev,
		"no journal: the one on the chip has a newer format, and is left alone. Update the driver\n");
	dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_NEWER, false);
	return 0;
}

/*
 * Copies of version 1 would pass for data under a kernel that knows of no journal, and gaps
 * would make each probe distrust the counts. So records are written over both, once.
 */
static int dataflash_settle_journal(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;
	int ret = 0;

	while (!ret && journal->nr_to_replace)
		ret = dataflash_record_counts(upkeep, 0, 0);
	if (ret)
		return dataflash_ignore_unwritable(ret);

	/*
	 * Find out now whether WP blocks the journal, so that the health shows it before a write.
	 */
	ret = dataflash_can_lift_protection(upkeep->chip, journal->first_page,
					    upkeep->chip->geo.nr_pages - 1);
	if (ret != -EROFS)
		return ret;

	dataflash_note_unwritable(upkeep, ret);
	return 0;
}

/* The ID is read twice, since noise on the bus would make the journal pass for another chip's. */
static int dataflash_read_chip_id(struct dataflash_upkeep *upkeep)
{
	u8 id[DATAFLASH_OTP_SIZE], again[DATAFLASH_OTP_SIZE];
	int ret;

	upkeep->chip_id = DATAFLASH_ANY_CHIP;
	if (!dataflash_has(upkeep->chip, DATAFLASH_FACTORY_OTP))
		return 0;

	ret = dataflash_read_otp(upkeep->chip, DATAFLASH_OTP_FACTORY, id);
	if (!ret)
		ret = dataflash_read_otp(upkeep->chip, DATAFLASH_OTP_FACTORY, again);
	if (!ret && !memcmp(id, again, sizeof(id)))
		upkeep->chip_id = dataflash_chip_id(id, sizeof(id));
	return ret;
}

/*
 * Return the first page of a block that JFFS2 has begun and that the shorter MTD would cut off, 0
 * if there is none, or an error. This cannot wait for the partitions, as mtdparts= keeps their
 * first sizes for the rest of the boot.
 */
static int dataflash_would_cut_block(struct dataflash_upkeep *upkeep,
				     const struct dataflash_area *last)
{
	struct dataflash_chip_contents c = dataflash_contents_of(upkeep->chip);
	u32 page;
	int ret;

	if (last->layout != DATAFLASH_LAYOUT_PAGE || dataflash_has_unreadable(upkeep->io))
		return 0;

	page = dataflash_find_cut_block(&c.contents, last->nr_pages);
	ret = dataflash_check_contents(&c);
	return ret ? ret : page;
}

/* Keep the chip's own journal, or give it one, unless that would cost data. */
static int dataflash_shorten(struct dataflash_upkeep *upkeep, const struct dataflash_area *last)
{
	u32 first_unused = last->first_page + last->nr_pages;
	int page = dataflash_would_cut_block(upkeep, last);

	if (page < 0)
		return page;
	if (upkeep->journal.borrowed)
		return dataflash_keep_borrowed(upkeep, page ? page : first_unused);

	if (page)
		dataflash_report_data(upkeep, page);
	else if (!dataflash_has_journal(upkeep))
		return dataflash_create_journal(upkeep, first_unused);
	return 0;
}

static int dataflash_find_or_create(struct dataflash_upkeep *upkeep,
				    const struct dataflash_area *last,
				    struct dataflash_search *search)
{
	bool may_own = dataflash_wants_journal(upkeep) && last->nr_pages;
	bool asked = may_own && upkeep->settings.journal == DATAFLASH_USE_OR_CREATE;
	struct dataflash_journal *journal = &upkeep->journal;
	u32 first_unused = last->first_page + last->nr_pages;
	int ret;

	ret = dataflash_read_chip_id(upkeep);
	if (ret)
		return ret;

	ret = dataflash_find_journal(upkeep, first_unused, may_own, search);
	if (ret)
		return ret;

	if (last->layout != DATAFLASH_LAYOUT_UBI)
		dataflash_doubt_blank_end(upkeep, search->slots);

	if (journal->borrowed)
		ret = asked && !journal->ending;
	else if (journal->state == DATAFLASH_JOURNAL_NONE && may_own)
		ret = asked ? 1 : dataflash_may_shorten(upkeep, last);
	else
		ret = dataflash_has_journal(upkeep);
	if (ret > 0)
		ret = dataflash_shorten(upkeep, last);
	if (ret || !dataflash_has_journal(upkeep))
		return ret;

	return dataflash_settle_journal(upkeep);
}

static void dataflash_warn_of_ubi(struct dataflash_upkeep *upkeep)
{
	dev_warn(upkeep->chip->dev,
		 "the ubi area has no journal, and UBI will lose data if it is written much. Run dataflash-ctl add-journal\n");
	if (upkeep->journal.state == DATAFLASH_JOURNAL_NONE)
		dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_MISSING, false);
}

static int dataflash_open_in_request(struct dataflash_upkeep *upkeep,
				     const struct dataflash_area *last,
				     struct dataflash_search *search)
{
	int ret;

	ret = dataflash_begin_request(upkeep->io);
	if (ret)
		return ret;

	/* If the probe fails, it must not write a last record from half-loaded counts. */
	ret = dataflash_find_or_create(upkeep, last, search);
	if (ret)
		upkeep->journal.state = DATAFLASH_JOURNAL_NONE;
	else if (last->layout == DATAFLASH_LAYOUT_UBI && !dataflash_has_journal(upkeep))
		dataflash_warn_of_ubi(upkeep);

	dataflash_end_request(upkeep->io);
	return dataflash_user_error(ret);
}

/**
 * dataflash_open_journal() - find the journal and finish its work, or create it
 * @upkeep: the upkeep of a chip that has the rule, with no MTD registered and no lock held
 *
 * If there can be no journal, the log says why, and the chip is left as it is.
 *
 * Return: 0, with or without a journal, or an error.
 */
int dataflash_open_journal(struct dataflash_upkeep *upkeep)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_area last = dataflash_shortened_area(upkeep);
	struct dataflash_search *search;
	int ret;

	if (WARN_ON(!dataflash_journal_fits(geo, upkeep->limit)))
		return -EINVAL;
	if (upkeep->settings.journal == DATAFLASH_USE_OR_CREATE)
		dataflash_check_room(upkeep, &last);

	upkeep->may_borrow = dataflash_wants_journal(upkeep) && last.layout != DATAFLASH_LAYOUT_UBI;

	/* A refresh that is finished now must give its pages their codes. */
	ret = dataflash_has_code(&last) ? dataflash_use_code(upkeep->io, &last) : 0;
	if (ret)
		return ret;

	search = kmalloc(struct_size(search, slots, dataflash_journal_pages(geo)), GFP_KERNEL);
	if (!search)
		return -ENOMEM;

	ret = dataflash_open_in_request(upkeep, &last, search);
	kfree(search);
	return ret;
}

/**
 * dataflash_close_journal() - finish the journal's work, as far as the chip allows
 * @upkeep: the upkeep of a chip with a journal, after its last request, with the
 *	locks of a request held
 */
void dataflash_close_journal(struct dataflash_upkeep *upkeep)
{
	/* An erase that an error has stopped is left to the next probe. So is giving back. */
	if (upkeep->journal.erasing || upkeep->journal.ending)
		return;

	if (!dataflash_finish_refresh(upkeep))
		dataflash_record_exact_counts(upkeep);
}
