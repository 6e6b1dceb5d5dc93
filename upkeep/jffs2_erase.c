// SPDX-License-Identifier: GPL-2.0-only
/*
 * Erasing a block of JFFS2 so that no power cut can bring a deleted file back.
 *
 * JFFS2 assumes that a block's nodes vanish together. If an old directory entry
 * outlives the one that deleted it, the file returns. So on a chip with a journal, a block
 * with several entries loses its first page first, after which JFFS2 looks no further into it.
 *
 * The layouts with cleanmarkers have a second reason for that order. A cut might leave one
 * node whole and the last pages weak, and JFFS2 would go on writing into those.
 *
 * In the page layout it takes a block that starts with FF for erased, and fills it page by
 * page, with the old nodes still behind the new ones. So there the journal records the
 * erase, and probe finishes it. Any later record says that it is done.
 */

#include "upkeep.h"

/* Probe reads back as far as the last counts record, so write one at least this often. */
#define DATAFLASH_COUNTS_EVERY	32

/* Count the nodes in some pages. If @erase is not NULL, note the pages' checksums there. */
static int dataflash_survey(struct dataflash_upkeep *upkeep, u32 first_page, u32 nr_pages,
			    struct dataflash_jffs2_nodes *nodes, struct dataflash_erase *erase)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 i;
	int ret;

	for (i = 0; i < nr_pages; i++) {
		ret = dataflash_yield(upkeep->io);
		if (ret)
			return ret;

		ret = dataflash_fetch(chip, first_page + i, 0, chip->geo.page_size,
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

	/* Any later record would say that the erase is over, so count all its operations now. */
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
	return dataflash_ignore_unwritable(ret);
}

/**
 * dataflash_prepare_erase() - set the order of an erase, and record it, if it is of a JFFS2 block
 * @upkeep: the chip's upkeep, with the erase as its request
 * @erasure: the erase
 *
 * Return: 0 or an error.
 */
int dataflash_prepare_erase(struct dataflash_upkeep *upkeep, struct dataflash_erasure *erasure)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	enum dataflash_layout layout = erasure->area->layout;
	bool has_cleanmarkers = layout != DATAFLASH_LAYOUT_PAGE;
	struct dataflash_jffs2_nodes nodes = { };
	struct dataflash_erase erase = {
		.page_size = geo->page_size,
		.first_page = erasure->page,
		.nr_pages = erasure->end - erasure->page,
	};
	int ret;

	/* In the ubi layout, the core sees to the order. */
	if (!upkeep->request.recording || layout == DATAFLASH_LAYOUT_UBI ||
	    erase.nr_pages != dataflash_jffs2_block_pages(erasure->area))
		return 0;

	ret = dataflash_survey(upkeep, erase.first_page, erase.nr_pages, &nodes,
			       has_cleanmarkers ? NULL : &erase);
	if (ret || !nodes.all)
		return ret;

	/* In the byte layout the last pages have a block erase of their own, which comes later. */
	erasure->first_page_alone = nodes.dirents > 1 ||
				    (has_cleanmarkers && layout != DATAFLASH_LAYOUT_BYTE);
	if (has_cleanmarkers)
		return 0;

	/* If a single command erases the whole block, there is nothing to record. */
	if (!erasure->first_page_alone &&
	    dataflash_unit_at(geo, DATAFLASH_UNIT_MEDIUM, erase.first_page) == erase.nr_pages)
		return 0;

	/* Another request could write a record, which would say that this erase is over. */
	ret = dataflash_record_erase(upkeep, &erase);
	erasure->undivided = upkeep->journal.erasing;
	return ret;
}

/* The first page is spared, since a cut in a block erase can leave a blank page not blank. */
static int dataflash_erase_rest(struct dataflash_upkeep *upkeep, u32 page, u32 end)
{
	struct dataflash_chip *chip = upkeep->chip;
	struct dataflash_area all = dataflash_lay_out(&chip->geo, DATAFLASH_LAYOUT_PAGE, 0,
						      chip->geo.nr_pages);
	struct dataflash_erasure erasure = { .area = &all, .end = end, .undivided = true };
	int ret, lifted;

	ret = dataflash_count_blank(chip, page + 1, end - page - 1);
	if (ret < 0)
		return ret;

	erasure.page = page + 1 + ret;
	if (erasure.page == end)
		return 0;

	lifted = dataflash_lift_protection(chip, erasure.page, end - 1);
	if (lifted < 0)
		return lifted;

	ret = dataflash_erase_slice(upkeep->io, &erasure);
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

	return dataflash_ignore_unwritable(dataflash_record_counts(upkeep, 0, 0));
}
