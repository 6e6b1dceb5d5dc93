// SPDX-License-Identifier: GPL-2.0-only
/*
 * Erasing a block of JFFS2 so that no power cut can bring a deleted file back.
 *
 * JFFS2 assumes that a block's nodes vanish together. If an old directory entry
 * outlives the one that deleted it, the file returns. So on a NOR part the entries are
 * first overwritten, in order. On an AT45 with a journal, a block with several entries
 * loses its first page first, after which JFFS2 looks no further into it.
 *
 * The layouts with cleanmarkers have a second reason for that order. A cut might leave one
 * node whole and the last pages weak, and JFFS2 would go on writing into those.
 *
 * In the page layout it takes a block that starts with FF for erased, and fills it page by
 * page, with the old nodes still behind the new ones. So there the journal records the
 * erase, and probe finishes it. Any later record says that it is done.
 */

#include "upkeep.h"

/* Probe reads every record back to the last counts, so one record in so many has those. */
#define DATAFLASH_COUNTS_EVERY	32

/* Overwrite the start of each directory entry in some pages. */
static int dataflash_spoil_dirents(struct dataflash_upkeep *upkeep,
				   const struct dataflash_area *area, u32 page, u32 end)
{
	static const u8 zeros[DATAFLASH_JFFS2_ALIGN];
	struct dataflash_write write = { .area = area, .len = sizeof(zeros), .buf = zeros };
	u32 offset, size = area->page_bytes;
	u8 *bytes = upkeep->scratch;
	int ret;

	ret = dataflash_fetch(upkeep->chip, page, 0, DATAFLASH_JFFS2_ALIGN, bytes);
	if (ret || !dataflash_has_jffs2_magic(bytes))
		return ret;

	for (; !ret && page < end; page++) {
		ret = dataflash_yield(upkeep->io) ?:
		      dataflash_fetch(upkeep->chip, page, 0, size, bytes);
		for (offset = 0; !ret && offset < size; offset += sizeof(zeros)) {
			struct dataflash_jffs2_nodes nodes = { };

			dataflash_count_jffs2_nodes(bytes + offset, sizeof(zeros), &nodes);
			write.offset = (page - area->first_page) * size + offset;
			write.done = 0;
			if (nodes.dirents)
				ret = dataflash_write_slice(upkeep->io, &write);
		}
	}

	/* A block that cannot be programmed may still be erased. */
	return ret == -EHWPOISON ? 0 : ret;
}

/* Count the nodes in some pages. If @erase is not NULL, note the pages' checksums there. */
static int dataflash_survey(struct dataflash_upkeep *upkeep, u32 first_page, u32 nr_pages,
			    struct dataflash_jffs2_nodes *nodes, struct dataflash_erase *erase)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 i;
	int ret;

	for (i = 0; i < nr_pages; i++) {
		ret = dataflash_yield(upkeep->io) ?:
		      dataflash_fetch(chip, first_page + i, 0, chip->geo.page_size,
				      upkeep->scratch);
		if (ret)
			return ret;

		dataflash_count_jffs2_nodes(upkeep->scratch, chip->geo.page_size, nodes);
		if (erase)
			erase->crcs[i] = dataflash_crc(0, upkeep->scratch, chip->geo.page_size);
	}

	return 0;
}

static int dataflash_record_erase(struct dataflash_upkeep *upkeep,
				  const struct dataflash_erase *erase)
{
	struct dataflash_header header = { .type = DATAFLASH_RECORD_ERASE };
	struct dataflash_journal *journal = &upkeep->journal;
	u32 page;
	int ret;

	/* No record may follow before the erase has ended, so all of it is reserved now. */
	upkeep->request.erases = true;
	if (journal->sequence % DATAFLASH_COUNTS_EVERY)
		ret = dataflash_reserve(upkeep, erase->first_page, erase->nr_pages);
	else
		ret = dataflash_record_counts(upkeep, 0, 0);
	upkeep->request.recording = false;

	if (!ret) {
		header.len = dataflash_put_erase(journal->page, erase);
		ret = dataflash_append(upkeep, &header, &page);
	}

	/* A record that failed may be on the chip all the same. */
	journal->erase = *erase;
	journal->erasing = !ret;
	return ret == -EROFS ? 0 : ret;
}

/* Return 1 if the first page is to be erased before the others, 0 if not, or an error. */
static int dataflash_prepare_erase(struct dataflash_upkeep *upkeep,
				   const struct dataflash_area *area, u32 page, u32 nr_pages)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	bool has_cleanmarkers = area->layout != DATAFLASH_LAYOUT_PAGE;
	struct dataflash_jffs2_nodes nodes = { };
	struct dataflash_erase erase = {
		.page_size = geo->page_size,
		.first_page = page,
		.nr_pages = nr_pages,
	};
	bool in_order;
	int ret;

	ret = dataflash_survey(upkeep, page, nr_pages, &nodes, has_cleanmarkers ? NULL : &erase);
	if (ret)
		return ret;

	/* In the byte layout the last pages have a block erase of their own, which comes later. */
	in_order = nodes.dirents > 1 ||
		   (nodes.all && has_cleanmarkers && area->layout != DATAFLASH_LAYOUT_BYTE);
	if (has_cleanmarkers || !nodes.all ||
	    (!in_order && dataflash_unit_at(geo, DATAFLASH_UNIT_MEDIUM, page) == nr_pages))
		return in_order;

	return dataflash_record_erase(upkeep, &erase) ?: in_order;
}

/**
 * dataflash_erase_safely() - do a slice of an erase, for a user of an MTD
 * @upkeep: the chip's upkeep, after dataflash_before_change()
 * @area: the area
 * @page: the first page that is left; afterwards, the first that may not be erased
 * @end: the page after the last
 *
 * For anything but one block of JFFS2, and on an AT45 without a journal, this is
 * dataflash_erase_slice(). That sees to the order in an AT45's ubi layout itself.
 *
 * Return: 0 or an error.
 */
int dataflash_erase_safely(struct dataflash_upkeep *upkeep, const struct dataflash_area *area,
			   u32 *page, u32 end)
{
	bool one_block = end - *page == dataflash_jffs2_block_pages(area);
	int ret = 0;

	if (one_block && area->is_nor)
		ret = dataflash_spoil_dirents(upkeep, area, *page, end);
	else if (one_block && upkeep->request.recording && area->layout != DATAFLASH_LAYOUT_UBI)
		ret = dataflash_prepare_erase(upkeep, area, *page, end - *page);
	if (ret > 0)
		ret = dataflash_erase_all(upkeep->io, area, page, *page + 1);
	if (ret || !upkeep->journal.erasing)
		return ret ?: dataflash_erase_slice(upkeep->io, area, page, end);

	/* Another request could write a record, which would say that this erase is over. */
	ret = dataflash_erase_all(upkeep->io, area, page, end);
	if (!ret)
		upkeep->journal.erasing = false;
	return ret;
}

/* The first page is spared, since a cut in a block erase can leave a blank page not blank. */
static int dataflash_erase_rest(struct dataflash_upkeep *upkeep, u32 page, u32 end)
{
	struct dataflash_chip *chip = upkeep->chip;
	struct dataflash_area all = dataflash_lay_out(&chip->geo, DATAFLASH_LAYOUT_PAGE, 0,
						      chip->geo.nr_pages);
	int ret, lifted;

	ret = dataflash_count_blank(chip, page + 1, end - page - 1);
	if (ret < 0)
		return ret;

	page += 1 + ret;
	lifted = dataflash_lift_protection(chip, page, end - 1);
	if (lifted < 0)
		return lifted;

	ret = dataflash_erase_all(upkeep->io, &all, &page, end);
	return lifted ? dataflash_reinstate_protection(chip, ret) : ret;
}

/**
 * dataflash_finish_erase() - finish the erase that the newest record is for, if need be
 * @upkeep: the upkeep of a chip with a journal, at probe or before a write or erase
 *
 * Pages that something else has written since are left as they are.
 *
 * Return: 0, or the error of a bus or chip that has failed.
 */
int dataflash_finish_erase(struct dataflash_upkeep *upkeep)
{
	struct dataflash_journal *journal = &upkeep->journal;
	u32 page = journal->erase.first_page;
	int ret;

	ret = journal->erasing ? dataflash_is_half_erased(&journal->source, &journal->erase) : 0;
	if (!ret)
		journal->erasing = false;
	if (ret <= 0)
		return ret;

	ret = dataflash_erase_rest(upkeep, page, page + journal->erase.nr_pages);
	if (ret && ret != -EROFS && ret != -EHWPOISON)
		return ret;

	if (ret)
		dev_err(upkeep->chip->dev, "an interrupted erase at page %u cannot be finished\n",
			page);
	else
		dev_info(upkeep->chip->dev, "an interrupted erase at page %u has been finished\n",
			 page);
	journal->erasing = false;
	if (ret == -EROFS)
		return 0;

	ret = dataflash_record_counts(upkeep, 0, 0);
	return ret == -EROFS ? 0 : ret;
}
