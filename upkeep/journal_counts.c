// SPDX-License-Identifier: GPL-2.0-only
/*
 * Making the counts outlast a power cut.
 *
 * A record after every operation would double the chip's work. Instead a record
 * shows each sector as older than it is, by an "allowance" of operations that may
 * then follow without another record. After a cut the whole allowance counts as
 * used, so ages can only be too high. The allowance is as large as the sector's
 * count since probe: a board that stays up writes few records, and one that is cut
 * after a few writes is charged at most twice what it did.
 */

#include "upkeep.h"

/* Even just before a deadline, a record allows for this many operations. */
#define DATAFLASH_MIN_ALLOWANCE	8

/* At unbind, a last record is written if it lowers some sector's age by this much. */
#define DATAFLASH_WORTH_A_RECORD	32

/* An allowance for operations that nobody has asked for yet. */
static u32 dataflash_look_ahead(const struct dataflash_upkeep *upkeep,
				const struct dataflash_account *account, bool in_request)
{
	u32 ops = max(account->ops, in_request ? upkeep->request.streak : 0);

	/* After a cut, a sweep must still have time to go on at its usual pace. */
	return min(ops, max_t(u32, dataflash_time_to_spare(upkeep, account) / 4,
			      DATAFLASH_MIN_ALLOWANCE));
}

static void dataflash_choose_allowances(struct dataflash_upkeep *upkeep, u32 page, u32 ops)
{
	const struct dataflash_request *request = &upkeep->request;
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_account *account = upkeep->accounts;
	u32 first, asked, needed, room;

	for (first = 0; first < geo->nr_pages; first += geo->rule_pages, account++) {
		asked = dataflash_still_to_do(request, first, first + geo->rule_pages);
		needed = asked + (account == dataflash_account_of(upkeep, page) ? ops : 0);

		/* The record itself is one more operation there. */
		if (dataflash_journal_ops(upkeep, first))
			needed += dataflash_journal_ops(upkeep, first) + 1;

		/* Probe adds only the margin for a damaged record, so look no further ahead. */
		room = dataflash_margin(upkeep) - min(needed, dataflash_margin(upkeep));
		account->new_allowance = needed +
					 min(dataflash_look_ahead(upkeep, account, asked), room);
	}
}

/* The cycles that an account will have when its allowance is used in the way seen so far. */
static u32 dataflash_expected_cycles(const struct dataflash_upkeep *upkeep,
				     const struct dataflash_account *account)
{
	const struct dataflash_request *request = &upkeep->request;
	u32 first = account->first_page, end = first + upkeep->chip->geo.rule_pages, more = 0;
	u32 own = dataflash_next_journal_page(upkeep);

	if (account->ops)
		more = div_u64((u64)(account->cycles - account->cycles_at_probe) *
			       account->new_allowance, account->ops);
	if (request->erases && dataflash_still_to_do(request, first, end))
		more = max(more, 1U);

	/* The record itself is a cycle of its page. */
	if (dataflash_overlap(own, own + 1, first, end))
		more += dataflash_has_most_worn(upkeep, own, own + 1);

	return account->cycles + more;
}

static struct dataflash_entry dataflash_describe(const struct dataflash_upkeep *upkeep,
						 const struct dataflash_sector *sector)
{
	const struct dataflash_account *account = dataflash_account_of(upkeep, sector->first_page);
	struct dataflash_entry entry = {
		.first_page = sector->first_page,
		.cycles = account->recorded_cycles,
		.age = sector->age + account->new_allowance,
	};

	if (sector->sweeping)
		entry.nr_swept = dataflash_first_old_page(upkeep, sector) - sector->first_page;
	if (entry.nr_swept)
		entry.sweep_start = sector->rewritten_since;
	return entry;
}

/* The first few pages that cannot be corrected. The rest count again once they are read. */
static void dataflash_list_bad_pages(const struct dataflash_io *io, u32 *pages)
{
	u32 i, page = 0;

	for (i = 0; i < DATAFLASH_MAX_BAD_PAGES; i++) {
		pages[i] = DATAFLASH_NO_BAD_PAGE;
		if (i < io->bad.count)
			pages[i] = find_next_bit(io->bad.pages, io->chip->geo.nr_pages, page);
		page = pages[i] + 1;
	}
}

/**
 * dataflash_has_unrecorded_bad_page() - ask whether a counts record would name other bad pages
 * @upkeep: the chip's upkeep
 *
 * Return: true if it would. A page that is named and no longer bad does no harm, since
 * probe reads it again.
 */
bool dataflash_has_unrecorded_bad_page(const struct dataflash_upkeep *upkeep)
{
	u32 pages[DATAFLASH_MAX_BAD_PAGES];

	dataflash_list_bad_pages(upkeep->io, pages);
	return upkeep->io->bad.count && memcmp(pages, upkeep->journal.bad_pages, sizeof(pages));
}

static u32 dataflash_fill_record(struct dataflash_upkeep *upkeep, u8 *record)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	const struct dataflash_marks *marks = &upkeep->journal.marks;
	u32 i, len, nr_physical = dataflash_nr_physical_sectors(geo);
	struct dataflash_counts counts = {
		.limit = upkeep->limit,
		.errors = upkeep->errors,
		.chip_id = upkeep->chip_id,
		.marks = *marks,
		.nr_entries = min(dataflash_nr_sectors(geo),
				  dataflash_max_entries(geo, marks->count)),
	};
	struct dataflash_entry entry, entry_0b;
	struct dataflash_account *account;

	for (account = upkeep->accounts; account < upkeep->accounts_end; account++)
		account->recorded_cycles = dataflash_expected_cycles(upkeep, account);

	dataflash_list_bad_pages(upkeep->io, counts.bad_pages);
	len = dataflash_put_counts(record, &counts);

	/* If the marks leave no room for the entry of sector 0b, that of 0a must hold for both. */
	entry_0b = dataflash_describe(upkeep, dataflash_sector_with(upkeep, geo->sector_0a_pages));
	if (counts.nr_entries > nr_physical)
		dataflash_put_entry(geo, record, nr_physical, &entry_0b);

	for (i = 0; i < nr_physical; i++) {
		entry = dataflash_describe(upkeep,
					   dataflash_sector_with(upkeep, i * geo->sector_pages));
		if (!i && counts.nr_entries == nr_physical)
			entry.age = max(entry.age, entry_0b.age);
		dataflash_put_entry(geo, record, i, &entry);
	}

	return len;
}

static int dataflash_write_counts(struct dataflash_upkeep *upkeep)
{
	struct dataflash_header header = { .type = DATAFLASH_RECORD_COUNTS };
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_account *account;
	u32 errors = upkeep->errors;
	int ret;

	dataflash_assert_request(upkeep->io);

	/* Any newer counts record says that the refresh is done. */
	if (dataflash_refresh_state(journal) == DATAFLASH_REFRESH_RECORDED)
		return -EDQUOT;

	header.len = dataflash_fill_record(upkeep, journal->page);
	ret = dataflash_append(upkeep, &header, &journal->counts_page);
	if (ret)
		return ret;

	for (account = upkeep->accounts; account < upkeep->accounts_end; account++)
		account->allowance = account->new_allowance;
	dataflash_account_of(upkeep, journal->counts_page)->allowance--;

	dataflash_list_bad_pages(upkeep->io, journal->bad_pages);
	journal->outdated = errors != upkeep->errors;
	journal->nr_counts++;
	return 0;
}

/**
 * dataflash_record_counts() - write the counts, with an allowance for the rest of the request
 * @upkeep: the upkeep of a chip with a journal
 * @page: a page in a sector that needs more than that
 * @ops: how many operations more, or 0
 *
 * Return: as dataflash_append().
 */
int dataflash_record_counts(struct dataflash_upkeep *upkeep, u32 page, u32 ops)
{
	dataflash_choose_allowances(upkeep, page, ops);
	return dataflash_write_counts(upkeep);
}

static bool dataflash_is_allowed(const struct dataflash_upkeep *upkeep, u32 page, u32 nr_pages)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	const struct dataflash_journal *journal = &upkeep->journal;
	const struct dataflash_account *account = upkeep->accounts;
	bool erases = upkeep->request.recording && upkeep->request.erases;
	u32 first, ops;

	for (first = 0; first < geo->nr_pages; first += geo->rule_pages, account++) {
		ops = dataflash_overlap(page, page + nr_pages, first, first + geo->rule_pages);
		if (account->allowance < ops + dataflash_journal_ops(upkeep, first))
			return false;

		/* An erase of the most worn page must not take it past the recorded cycles. */
		if (ops && erases && account->cycles >= account->recorded_cycles &&
		    dataflash_has_most_worn(upkeep, max(page, first), max(page, first) + ops))
			return false;
	}

	/* The journal's own pages obey the rule by being written in turn, so it must move on. */
	return journal->idle_ops <
	       dataflash_due_age(upkeep) / (geo->nr_pages - journal->first_page) - DATAFLASH_BATCH;
}

/* Whether probe might undo a change of some pages, unless another record comes first. */
static bool dataflash_might_be_undone(const struct dataflash_journal *journal, u32 page, u32 end)
{
	const struct dataflash_refresh *refresh = &journal->refresh;
	const struct dataflash_erase *erase = &journal->erase;

	return dataflash_overlap(page, end, erase->first_page,
				 erase->first_page + erase->nr_pages) ||
	       (dataflash_refresh_state(journal) == DATAFLASH_REFRESH_DONE &&
		dataflash_overlap(page, end, refresh->copies[0].page,
				  dataflash_refresh_end(refresh)));
}

/**
 * dataflash_reserve() - see that the journal has recorded an operation before it starts
 * @upkeep: the upkeep of a chip with a journal
 * @page: the operation's first page
 * @nr_pages: how many it erases or programs
 *
 * Return: as dataflash_append().
 */
int dataflash_reserve(struct dataflash_upkeep *upkeep, u32 page, u32 nr_pages)
{
	bool in_request = upkeep->request.recording, needs_record;

	needs_record = !dataflash_is_allowed(upkeep, page, nr_pages) ||
		       (in_request &&
			dataflash_might_be_undone(&upkeep->journal, page, page + nr_pages));

	return needs_record ? dataflash_record_counts(upkeep, page, in_request ? 0 : nr_pages) : 0;
}

/**
 * dataflash_record_exact_counts() - give back what is left of the allowances, if that is much
 * @upkeep: the upkeep of a chip with a journal, after its last request
 *
 * Nothing depends on this, so a failure is only logged.
 */
void dataflash_record_exact_counts(struct dataflash_upkeep *upkeep)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_account *account = upkeep->accounts;
	bool worth_it = upkeep->journal.outdated || dataflash_has_unrecorded_bad_page(upkeep);
	u32 first, needs;

	for (first = 0; first < geo->nr_pages; first += geo->rule_pages, account++) {
		needs = dataflash_journal_ops(upkeep, first);
		worth_it |= account->allowance >= needs + DATAFLASH_WORTH_A_RECORD;
		account->new_allowance = needs;
	}

	if (worth_it)
		dataflash_write_counts(upkeep);
}

/* Releases up to 1.3 had an entry for each partition. A sector is as old as its oldest. */
static void dataflash_load_entry(struct dataflash_upkeep *upkeep,
				 const struct dataflash_entry *entry)
{
	struct dataflash_sector *sector = dataflash_sector_with(upkeep, entry->first_page);

	if (entry->first_page >= sector->end_page)
		return;

	sector->age = max(sector->age, entry->age);
	if (entry->first_page == sector->first_page && entry->sweep_start && entry->nr_swept &&
	    entry->nr_swept < sector->end_page - sector->first_page) {
		bitmap_set(upkeep->rewritten, sector->first_page, entry->nr_swept);
		sector->rewritten_since = entry->sweep_start;
		sector->sweeping = true;
	}
}

/*
 * The journal came with a dump of another chip, whose wear and faults this one does not share.
 * A block that was marked there holds stale data, which UBI must not see. But if it no longer lies
 * in a ubi area, it has been in use since.
 */
static int dataflash_forget_other_chip(struct dataflash_upkeep *upkeep)
{
	struct dataflash_area last = dataflash_shortened_area(upkeep);
	struct dataflash_marks *marks = &upkeep->journal.marks;
	u32 page, end;
	int ret = 0;

	dev_notice(upkeep->chip->dev,
		   "the journal was copied from another chip, whose wear and errors are dropped\n");
	upkeep->journal.outdated = true;
	while (!ret && marks->count) {
		page = marks->pages[marks->count - 1];
		end = page;
		if (last.layout == DATAFLASH_LAYOUT_UBI && page - last.first_page < last.nr_pages)
			end += dataflash_block_pages(&last);
		while (!ret && page < end)
			ret = dataflash_erase_unless_blank(upkeep, page++);
		if (!ret)
			marks->count--;
	}

	return ret == -EROFS ? 0 : ret;
}

/**
 * dataflash_load_counts() - take the counts from a record, at probe
 * @upkeep: the chip's upkeep
 * @record: a valid counts record
 *
 * Return: 0 or an error.
 */
int dataflash_load_counts(struct dataflash_upkeep *upkeep, const u8 *record)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_counts counts = dataflash_get_counts(record);
	struct dataflash_account *account;
	struct dataflash_entry entry;
	bool own = counts.chip_id == upkeep->chip_id || counts.chip_id == DATAFLASH_ANY_CHIP ||
		   upkeep->chip_id == DATAFLASH_ANY_CHIP;
	bool has_0b = false;
	int ret = 0;
	u32 i;

	for (i = 0; i < counts.nr_entries; i++) {
		entry = dataflash_get_entry(geo, record, i);
		dataflash_load_entry(upkeep, &entry);
		has_0b |= entry.first_page == geo->sector_0a_pages;
		account = dataflash_account_of(upkeep, entry.first_page);
		if (own)
			dataflash_set_cycles(upkeep, account, max(account->cycles, entry.cycles));
		account->cycles_at_probe = account->cycles;
	}

	if (!has_0b)
		upkeep->sectors[1].age = max(upkeep->sectors[0].age, upkeep->sectors[1].age);

	upkeep->journal.marks = counts.marks;
	if (!own)
		return dataflash_forget_other_chip(upkeep);

	WRITE_ONCE(upkeep->errors, upkeep->errors + counts.errors);
	memcpy(upkeep->journal.bad_pages, counts.bad_pages, sizeof(counts.bad_pages));
	for (i = 0; !ret && i < DATAFLASH_MAX_BAD_PAGES; i++)
		if (dataflash_is_coded(upkeep->io, counts.bad_pages[i]))
			ret = dataflash_check_bad_page(upkeep->io, counts.bad_pages[i]);

	return ret;
}
