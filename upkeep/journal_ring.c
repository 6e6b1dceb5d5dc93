// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing the journal's pages, one after the other, round and round.
 *
 * Each is written with built-in erase, so nothing depends on what a power cut left
 * there, and is read back. A page that fails is passed over until the next round.
 */

#include "upkeep.h"

static struct dataflash_upkeep *to_upkeep(struct dataflash_source *source)
{
	return container_of(source, struct dataflash_upkeep, journal.source);
}

/* Probe reads many headers, and sees only at its end that the chip has sent them. */
static int dataflash_read_source(struct dataflash_source *source, u32 page, u32 len, u8 *to)
{
	struct dataflash_chip *chip = to_upkeep(source)->chip;

	if (len == DATAFLASH_HEADER_SIZE)
		return dataflash_read_array(chip, page, 0, len, to);
	return dataflash_fetch(chip, page, 0, len, to);
}

static void dataflash_renew_source(struct dataflash_source *source, u32 page, u8 *bytes)
{
	dataflash_renew_page(to_upkeep(source)->io, page, bytes);
}

/**
 * dataflash_allocate_journal() - set up &dataflash_journal.page and &dataflash_journal.source
 * @upkeep: the chip's upkeep, with no lock held
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_allocate_journal(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_chip *chip = upkeep->chip;

	if (!upkeep->limit)
		return 0;

	journal->page = devm_kmalloc(chip->dev, chip->part->page_size, GFP_KERNEL);
	journal->source = (struct dataflash_source){
		.geo = &chip->geo,
		.read = dataflash_read_source,
		.renew = dataflash_renew_source,
		.page = journal->page,
		.other = upkeep->scratch,
	};
	return journal->page ? 0 : -ENOMEM;
}

/**
 * dataflash_set_journal() - say whether the chip has a journal, and forget any other
 * @upkeep: the chip's upkeep
 * @state: the journal's new state
 * @borrowed: the journal's pages still belong to an MTD
 */
void dataflash_set_journal(struct dataflash_upkeep *upkeep, enum dataflash_journal_state state,
			   bool borrowed)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_journal *journal = &upkeep->journal;
	size_t kept = offsetof(struct dataflash_journal, kept_from);
	struct dataflash_account *account;

	memset((u8 *)journal + kept, 0, sizeof(*journal) - kept);
	for (account = upkeep->accounts; account < upkeep->accounts_end; account++)
		account->allowance = 0;

	dataflash_end_sectors_at(upkeep, state >= DATAFLASH_JOURNAL_NEWER ?
				 dataflash_journal_start(geo) : geo->nr_pages);
	journal->next_page = journal->first_page;
	WRITE_ONCE(journal->borrowed, borrowed);
	WRITE_ONCE(journal->state, state);
	upkeep->uncounted &= !dataflash_has_journal(upkeep);
}

/**
 * dataflash_read_page() - read a whole page into &dataflash_journal.page
 * @upkeep: the chip's upkeep
 * @page: the page
 *
 * Return: 0 or an error.
 */
int dataflash_read_page(struct dataflash_upkeep *upkeep, u32 page)
{
	struct dataflash_chip *chip = upkeep->chip;

	return dataflash_fetch(chip, page, 0, chip->geo.page_size, upkeep->journal.page);
}

/**
 * dataflash_write_page_checked() - write &dataflash_journal.page, whatever the protection
 * @upkeep: the chip's upkeep
 * @op: as for dataflash_store_page()
 * @page: where to
 *
 * Protection guards pages from users, and not from their own refresh. So if it is in the way,
 * it is lifted for this one operation.
 *
 * Return: 0, -EHWPOISON for a bad page, -EROFS under WP or lockdown, or another error.
 */
int dataflash_write_page_checked(struct dataflash_upkeep *upkeep, enum dataflash_op op, u32 page)
{
	int ret, lifted;

	dataflash_assert_request(upkeep->io);

	lifted = dataflash_lift_protection(upkeep->chip, page, page);
	if (lifted < 0)
		return lifted;

	ret = dataflash_store_page(upkeep->io, op, page, upkeep->journal.page);
	return lifted ? dataflash_reinstate_protection(upkeep->chip, ret) : ret;
}

/**
 * dataflash_erase_unless_blank() - erase a page if it holds anything, whatever its protection
 * @upkeep: the chip's upkeep
 * @page: the page
 *
 * Return: 0, also if the page has failed; -EROFS under WP or lockdown; or another error.
 */
int dataflash_erase_unless_blank(struct dataflash_upkeep *upkeep, u32 page)
{
	int ret = dataflash_holds_data(upkeep, page, page + 1);

	if (ret > 0)
		ret = dataflash_write_page_checked(upkeep, DATAFLASH_ERASE_SMALL, page);
	return ret == -EHWPOISON ? 0 : ret;
}

/* Whether probe would need a page of the journal, were the power to go now. */
static bool dataflash_is_needed(const struct dataflash_journal *journal, u32 page)
{
	enum dataflash_refresh_state state = dataflash_refresh_state(journal);
	u32 i;

	if (page == journal->counts_page)
		return true;
	if (state == DATAFLASH_REFRESH_NONE || state == DATAFLASH_REFRESH_DONE)
		return false;

	for (i = 0; i < journal->refresh.nr_copies; i++)
		if (page == journal->refresh.copies[i].copy_page)
			return true;

	return page == journal->refresh_page;
}

/* Return 0 if no page is left, because others have stored data in a borrowed journal. */
static u32 dataflash_take_next_page(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;
	u32 page, left = dataflash_journal_pages(&upkeep->chip->geo);

	while (left--) {
		page = dataflash_next_journal_page(upkeep);
		journal->next_page = page + 1;
		if (!dataflash_is_needed(journal, page) &&
		    (!journal->borrowed || dataflash_is_hidden(upkeep->io, page)))
			return page;
	}

	return 0;
}

/*
 * A cut in the erase of a blank page can leave any bytes there, which the next probe would have
 * to take for data. So a blank page of a borrowed journal is programmed first.
 */
static int dataflash_write_borrowed(struct dataflash_upkeep *upkeep, u32 page)
{
	int ret;

	dataflash_seal_page(&upkeep->chip->geo, page, upkeep->journal.page);
	ret = dataflash_count_blank(upkeep->chip, page, 1);
	if (ret > 0)
		ret = dataflash_write_page_checked(upkeep, DATAFLASH_PROGRAM, page);
	if (ret)
		return ret;

	return dataflash_write_page_checked(upkeep, DATAFLASH_REPROGRAM, page);
}

/**
 * dataflash_note_unwritable() - note that the journal does not work, until it is written again
 * @upkeep: the upkeep of a chip with a journal
 * @cause: -EHWPOISON or -EROFS
 */
void dataflash_note_unwritable(struct dataflash_upkeep *upkeep, int cause)
{
	struct dataflash_journal *journal = &upkeep->journal;

	if (journal->state == DATAFLASH_JOURNAL_ACTIVE)
		dev_warn(upkeep->chip->dev,
			 "the journal cannot be written, so nothing is counted for the next boot: %s\n",
			 cause == -EHWPOISON ? "its pages fail" :
					       "its sector is read-only. Release WP");
	WRITE_ONCE(journal->state, DATAFLASH_JOURNAL_UNWRITABLE);
}

/**
 * dataflash_append() - write &dataflash_journal.page to the journal's next good page
 * @upkeep: the chip's upkeep
 * @header: the type and length of the record whose body is there; NULL for a copy or the marker
 * @page: set to where it went
 *
 * Return: 0, -EDQUOT if the journal cannot be written, or another error.
 */
int dataflash_append(struct dataflash_upkeep *upkeep, struct dataflash_header *header, u32 *page)
{
	struct dataflash_journal *journal = &upkeep->journal;
	u32 tries, target;
	int ret = -EHWPOISON;

	for (tries = 0; ret == -EHWPOISON && tries < DATAFLASH_MAX_TRIES; tries++) {
		/* A page that fails may yet hold the record, so each try is brought up to date. */
		if (header && header->type == DATAFLASH_RECORD_COUNTS)
			dataflash_put_errors(journal->page, upkeep->errors);
		if (header) {
			header->version = DATAFLASH_JOURNAL_VERSION;
			header->borrowed = journal->borrowed;
			header->sequence = ++journal->sequence;
			dataflash_seal_record(&upkeep->chip->geo, journal->page, header);
		}

		target = dataflash_take_next_page(upkeep);
		if (!target)
			break;

		if (journal->borrowed)
			ret = dataflash_write_borrowed(upkeep, target);
		else
			ret = dataflash_write_page_checked(upkeep, DATAFLASH_REPROGRAM, target);
	}

	if (!ret) {
		WRITE_ONCE(journal->state, DATAFLASH_JOURNAL_ACTIVE);
		journal->idle_ops = 0;
		journal->nr_to_replace -= min(journal->nr_to_replace, tries);
		if (header) {
			journal->erase.nr_pages = 0;
			journal->erasing = false;
		}
		*page = target;
		return 0;
	}

	if (ret != -EHWPOISON)
		journal->next_page = target;
	if (ret != -EHWPOISON && ret != -EROFS)
		return ret;

	dataflash_note_unwritable(upkeep, ret);
	return -EDQUOT;
}
