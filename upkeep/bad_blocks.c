// SPDX-License-Identifier: GPL-2.0-only
/*
 * Marking blocks of the ubi area bad. Every counts record of the journal names them.
 */

#include "upkeep.h"

/**
 * dataflash_use_marks() - decide whether an area has bad blocks
 * @upkeep: the chip's upkeep, with no lock held
 * @area: the last area, whose MTD is not yet registered
 *
 * Once a block is marked, a boot without the setting must not hand it to UBI again.
 *
 * Return: true if it has.
 */
bool dataflash_use_marks(struct dataflash_upkeep *upkeep, const struct dataflash_area *area)
{
	bool wanted = upkeep->settings.bad_blocks;
	bool possible = area->layout == DATAFLASH_LAYOUT_UBI && dataflash_has_own_journal(upkeep);
	bool used = possible && (wanted || upkeep->journal.marks.count);

	if (wanted && !possible)
		dev_warn(upkeep->chip->dev,
			 "bad_blocks is ignored: it needs an AT45 with a ubi area and a journal\n");

	dataflash_lock_requests(upkeep->io);
	upkeep->marked_area = used ? *area : (struct dataflash_area){};
	dataflash_unlock_requests(upkeep->io);
	return used;
}

/**
 * dataflash_refuse_marked() - keep a write or erase off the bad blocks, where UBI never looks
 * @upkeep: the chip's upkeep
 * @page: its first page
 * @end: the page after its last
 *
 * Return: 0 or -EHWPOISON.
 */
int dataflash_refuse_marked(struct dataflash_upkeep *upkeep, u32 page, u32 end)
{
	for (; upkeep->journal.marks.count && page < end; page++)
		if (dataflash_is_marked(upkeep, page))
			return dataflash_error(upkeep->chip, -EHWPOISON,
					       "write refused: page %u lies in a bad block\n",
					       page);

	return 0;
}

static int dataflash_add_mark(struct dataflash_upkeep *upkeep, u32 page)
{
	struct dataflash_marks *marks = &upkeep->journal.marks;
	u32 count = marks->count;
	int ret;

	if (!dataflash_is_marked(upkeep, page)) {
		if (count == DATAFLASH_MAX_MARKS)
			return dataflash_error(upkeep->chip, -ENOSPC,
					       "no more than %u blocks can be marked bad\n", count);

		marks->pages[count] = page;
		/* A reader must not see the count before the page. */
		smp_store_release(&marks->count, count + 1);
		dev_warn(upkeep->chip->dev, "the block at page %u is marked bad\n", page);
	}

	ret = dataflash_begin_work(upkeep, NULL);
	if (ret)
		return ret;

	/* The mark must outlast damage to the newest record, so two get it. */
	ret = dataflash_record_counts(upkeep, 0, 0);
	if (ret)
		return ret;

	return dataflash_record_counts(upkeep, 0, 0);
}

/**
 * dataflash_mark_bad() - mark a block bad, for good
 * @upkeep: the chip's upkeep, with no lock held
 * @page: any page of the block, which lies in &dataflash_upkeep.marked_area
 *
 * Return: 0 once the mark is on the chip; or an error, after which it holds until the next probe.
 */
int dataflash_mark_bad(struct dataflash_upkeep *upkeep, u32 page)
{
	const struct dataflash_area *area = &upkeep->marked_area;
	int ret = dataflash_begin_request(upkeep->io);

	if (ret)
		return ret;

	page = rounddown(page, area->erase_size / area->page_bytes);
	return dataflash_end_work(upkeep, dataflash_add_mark(upkeep, page));
}
