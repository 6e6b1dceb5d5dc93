// SPDX-License-Identifier: GPL-2.0-only
/*
 * Giving a chip a journal of its own, which makes its last MTD shorter, and dropping it.
 */

#include "upkeep.h"

/* Return 1 if a block of the area is of the same UBI as @header, 0 if none is, or an error. */
static int dataflash_holds_same_ubi(struct dataflash_upkeep *upkeep,
				    const struct dataflash_area *area, const u8 *header)
{
	u32 page, step = dataflash_block_pages(area);
	u32 wanted = get_unaligned_be32(header + DATAFLASH_UBI_IMAGE_SEQ);
	u8 *bytes = upkeep->scratch;
	int ret;

	for (page = area->first_page; page < area->first_page + area->nr_pages; page += step) {
		ret = dataflash_fetch(upkeep->chip, page, 0, DATAFLASH_UBI_ID_SIZE, bytes);
		if (ret)
			return ret;
		if (dataflash_is_ubi_header(bytes) &&
		    get_unaligned_be32(bytes + DATAFLASH_UBI_IMAGE_SEQ) == wanted)
			return 1;
	}

	return 0;
}

/**
 * dataflash_refuse_new_ubi() - keep a write from making a UBI that would lose its data
 * @upkeep: the chip's upkeep
 * @write: the write
 *
 * Return: 0 if the write may go ahead, -EROFS if not, or another error.
 */
int dataflash_refuse_new_ubi(struct dataflash_upkeep *upkeep, const struct dataflash_write *write)
{
	const struct dataflash_area *area = write->area;
	size_t at = roundup(write->offset, area->erase_size) - write->offset;
	int ret;

	if (area->layout != DATAFLASH_LAYOUT_UBI || !dataflash_wants_journal(upkeep) ||
	    dataflash_has_own_journal(upkeep) || write->done)
		return 0;

	while (at + DATAFLASH_UBI_ID_SIZE <= write->len &&
	       !dataflash_is_ubi_header(write->buf + at))
		at += area->erase_size;
	if (at + DATAFLASH_UBI_ID_SIZE > write->len)
		return 0;

	ret = dataflash_holds_same_ubi(upkeep, area, write->buf + at);
	if (ret)
		return min(ret, 0);

	return dataflash_error(upkeep->chip, -EROFS,
			       "write refused: a new UBI needs a journal. Erase the whole ubi area, and reboot\n");
}

/*
 * A power cut can leave one block of a UBI blank, and the UBI may have none to spare. So where
 * the journal needs just one block, the block before it must be blank too.
 */
static int dataflash_ubi_leaves_room(struct dataflash_upkeep *upkeep,
				     const struct dataflash_area *last)
{
	u32 block = dataflash_block_pages(last), end = last->first_page + last->nr_pages;
	u32 nr_pages = upkeep->chip->geo.nr_pages;
	int ret;

	ret = dataflash_holds_data(upkeep, min(end, nr_pages - 2 * block), nr_pages);
	if (ret)
		return min(ret, 0);

	return dataflash_holds_file_system(upkeep, last->first_page, end);
}

/**
 * dataflash_check_room() - refuse a journal that would leave the last MTD no pages
 * @upkeep: the chip's upkeep
 * @last: that MTD's area, as it would be beside a journal
 *
 * Return: 0 or -ENOSPC.
 */
int dataflash_check_room(struct dataflash_upkeep *upkeep, const struct dataflash_area *last)
{
	if (last->nr_pages)
		return 0;

	return dataflash_error(upkeep->chip, -ENOSPC,
			       "no journal: it would take all of the ubi area. Lower ubi_start_sector\n");
}

/**
 * dataflash_may_shorten() - ask whether an area gets a journal with no setting
 * @upkeep: the upkeep of a chip that has none
 * @last: its last area, as it would be beside a journal
 *
 * Other file systems, such as ext2 and FAT, need their blank ends.
 *
 * Return: 1 if it does, 0 if not, or an error.
 */
int dataflash_may_shorten(struct dataflash_upkeep *upkeep, const struct dataflash_area *last)
{
	int ret;

	if (last->layout != DATAFLASH_LAYOUT_UBI && last->layout != DATAFLASH_LAYOUT_BYTE)
		return 0;

	ret = last->layout == DATAFLASH_LAYOUT_UBI ? dataflash_ubi_leaves_room(upkeep, last) : 0;
	if (ret)
		return ret;

	ret = dataflash_holds_data(upkeep, last->first_page, upkeep->chip->geo.nr_pages);
	return ret < 0 ? ret : !ret;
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

	/* Earlier attempts have left no page blank, so overwrite the last one. */
	return dataflash_write_page_checked(upkeep, DATAFLASH_REPROGRAM, --*page);
}

/**
 * dataflash_report_data() - note that a chip can have no journal of its own, and log why
 * @upkeep: the chip's upkeep, at probe
 * @page: the page whose data it would cut off
 */
void dataflash_report_data(struct dataflash_upkeep *upkeep, u32 page)
{
	dev_err(upkeep->chip->dev,
		"no journal: page %u holds data. Run dataflash-ctl add-journal\n", page);
	dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_MISSING, false);
}

/**
 * dataflash_create_journal() - create the journal at probe, or log why that cannot be done
 * @upkeep: the upkeep of a chip that has none
 * @first_unused: where the last MTD will end
 *
 * Return: 0, with or without a journal, or an error.
 */
int dataflash_create_journal(struct dataflash_upkeep *upkeep, u32 first_unused)
{
	struct dataflash_journal *journal = &upkeep->journal;
	struct dataflash_chip *chip = upkeep->chip;
	int ret, in_use;
	u32 page;

	ret = dataflash_write_first_record(upkeep, first_unused, false, &page);
	if (ret > 0) {
		dataflash_report_data(upkeep, ret);
		return 0;
	}
	if (ret == -EHWPOISON || ret == -EROFS) {
		dev_err(chip->dev, "no journal: the last sector cannot be written. Release WP\n");
		dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_MISSING, false);
		return 0;
	}
	if (ret)
		return ret;

	dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_ACTIVE, false);
	journal->sequence = DATAFLASH_FIRST_SEQUENCE;
	journal->counts_page = page;
	journal->next_page = page + 1;
	dev_info(chip->dev,
		 "a journal has been created: if the chip was in use before, give all its sectors to refresh_sectors once\n");

	in_use = dataflash_holds_file_system(upkeep, 0, first_unused);
	if (in_use > 0)
		dataflash_guess_ages(upkeep);
	return min(in_use, 0);
}

/**
 * dataflash_keep_borrowed() - make a borrowed journal the chip's own, with its counts
 * @upkeep: the upkeep of a chip whose journal is borrowed, at probe
 * @first_unused: from here on, the last MTD's users would lose their pages
 *
 * If the MTD would lose data by that, the journal stays borrowed, and the log says why.
 *
 * Return: 0 or an error.
 */
int dataflash_keep_borrowed(struct dataflash_upkeep *upkeep, u32 first_unused)
{
	struct dataflash_journal *journal = &upkeep->journal;
	u32 page;
	int ret;

	ret = dataflash_holds_data(upkeep, first_unused, journal->first_page);
	if (ret > 0)
		dev_warn(upkeep->chip->dev,
			 "the journal stays borrowed: its erase block holds data\n");
	if (ret)
		return min(ret, 0);

	journal->borrowed = false;
	ret = dataflash_record_counts(upkeep, 0, 0);
	if (ret) {
		journal->borrowed = true;
		return dataflash_ignore_unwritable(ret);
	}

	for (page = journal->first_page; page < upkeep->chip->geo.nr_pages; page++)
		dataflash_hide_page(upkeep->io, page, false);

	/* Ask for one more record, so that the change survives damage to the newest. */
	journal->outdated = true;
	return 0;
}

static int dataflash_leave_first_record(struct dataflash_upkeep *upkeep, u32 first_unused)
{
	u32 page;
	int ret;

	ret = dataflash_begin_work(upkeep, DATAFLASH_GIVE_BACK);
	if (ret)
		return ret;

	ret = dataflash_write_first_record(upkeep, first_unused, true, &page);
	if (ret > 0)
		return dataflash_error(upkeep->chip, -ENOTEMPTY,
				       "no journal was added: page %u holds data\n", ret);
	if (ret)
		return ret;

	/* The erase that made room may have been cut short, and left the page weak. */
	ret = dataflash_write_page_checked(upkeep, DATAFLASH_REPROGRAM, page);
	if (ret)
		return ret;

	dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_ADDED, false);
	upkeep->journal.kept_from = first_unused;
	return 0;
}

/**
 * dataflash_add_journal() - leave a journal for the next probe to find, with all pages old
 * @upkeep: the chip's upkeep, with &dataflash_control.lock held and no other lock
 *
 * Until then, no request may go beyond where the last MTD will end.
 *
 * Return: 0, -EEXIST if there is a journal, -ENOTEMPTY if its pages hold data, or another error.
 */
int dataflash_add_journal(struct dataflash_upkeep *upkeep)
{
	struct dataflash_area last = dataflash_shortened_area(upkeep);
	struct dataflash_chip *chip = upkeep->chip;
	int ret;

	ret = dataflash_check_room(upkeep, &last);
	if (ret)
		return ret;

	ret = dataflash_begin_request(upkeep->io);
	if (ret)
		return ret;

	if (upkeep->journal.state >= DATAFLASH_JOURNAL_NEWER && !upkeep->journal.borrowed)
		ret = dataflash_error(chip, -EEXIST, "the chip has a journal already\n");
	else if (upkeep->journal.state != DATAFLASH_JOURNAL_ADDED)
		ret = dataflash_leave_first_record(upkeep, last.first_page + last.nr_pages);

	return dataflash_end_work(upkeep, ret);
}

static int dataflash_erase_journal(struct dataflash_upkeep *upkeep)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 i, oldest, count = dataflash_journal_pages(&chip->geo);
	u32 first = upkeep->journal.first_page;
	int ret;

	if (!dataflash_has_journal(upkeep))
		return dataflash_error(chip, -ENOENT, "no journal is in use\n");
	if (upkeep->marked_area.nr_pages)
		return dataflash_error(chip, -EBUSY,
				       "the journal must stay, for the marks of bad blocks\n");
	if (upkeep->journal.borrowed)
		return dataflash_begin_work(upkeep, DATAFLASH_GIVE_BACK);

	ret = dataflash_begin_work(upkeep, NULL);
	if (!ret)
		ret = dataflash_finish_refresh(upkeep);

	/* The newest records go last. Without them, an old refresh would pass for unfinished. */
	oldest = dataflash_next_journal_page(upkeep) - first;
	for (i = 0; !ret && i < count; i++)
		ret = dataflash_erase_unless_blank(upkeep, first + (oldest + i) % count);
	if (!ret)
		dataflash_set_journal(upkeep, DATAFLASH_JOURNAL_NONE, false);
	return ret;
}

/**
 * dataflash_drop_journal() - erase the journal, and do without one until the next probe
 * @upkeep: the chip's upkeep, with no lock held
 *
 * Return: 0, -ENOENT if none is in use, -EBUSY if blocks can be marked bad, or another error.
 */
int dataflash_drop_journal(struct dataflash_upkeep *upkeep)
{
	int ret;

	ret = dataflash_begin_request(upkeep->io);
	if (ret)
		return ret;

	ret = dataflash_erase_journal(upkeep);
	if (!ret)
		upkeep->may_borrow = false;
	return dataflash_end_work(upkeep, ret);
}
