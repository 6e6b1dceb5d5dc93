// SPDX-License-Identifier: GPL-2.0-only
/*
 * Bad blocks in the ubi area. Without them, one failed write makes UBI read-only. Every counts
 * record of the journal names them.
 */

#include "upkeep.h"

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

static int dataflash_mtd_is_bad(struct mtd_info *mtd, loff_t ofs)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);

	return dataflash_is_marked(dm->control->io->client, dataflash_page_at(&dm->area, ofs));
}

/* The MTD core counts bad blocks only for partitions. */
static void dataflash_count_bad_blocks(struct mtd_info *mtd)
{
	u32 offset, count = 0;

	for (offset = 0; offset < mtd->size; offset += mtd->erasesize)
		count += dataflash_mtd_is_bad(mtd, offset);
	mtd->ecc_stats.badblocks = count;
}

/* After an error, the mark holds only until the next probe. */
static int dataflash_mtd_mark_bad(struct mtd_info *mtd, loff_t ofs)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	struct dataflash_upkeep *upkeep = dm->control->io->client;
	u32 page = dataflash_page_at(&dm->area, ofs);
	int ret;

	if (dataflash_mtd_is_removed(dm))
		return -ENODEV;

	ret = dataflash_begin_request(upkeep->io);
	if (ret)
		return ret;

	ret = dataflash_add_mark(upkeep, rounddown(page, dataflash_block_pages(&dm->area)));
	dataflash_count_bad_blocks(mtd);
	return dataflash_end_work(upkeep, ret);
}

/**
 * dataflash_set_bad_block_ops() - install the bad block operations, if the area is to have any
 * @upkeep: the chip's upkeep, with no lock held
 * @mtd: its last MTD, which is not yet registered
 *
 * Once a block is marked, a boot without the setting must not hand it to UBI again.
 */
void dataflash_set_bad_block_ops(struct dataflash_upkeep *upkeep, struct mtd_info *mtd)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	bool possible = dataflash_is_ubi_area(&dm->area) && dataflash_has_own_journal(upkeep);
	bool wanted = upkeep->settings.bad_blocks;
	bool used = possible && (wanted || upkeep->journal.marks.count);

	if (wanted && !possible)
		dev_warn(upkeep->chip->dev,
			 "bad_blocks is ignored: it needs an AT45 with a ubi area and a journal\n");

	dataflash_lock_requests(upkeep->io);
	upkeep->marked_area = used ? dm->area : (struct dataflash_area){};
	dataflash_unlock_requests(upkeep->io);
	if (!used)
		return;

	mtd->_block_isbad = dataflash_mtd_is_bad;
	mtd->_block_markbad = dataflash_mtd_mark_bad;
	dataflash_count_bad_blocks(mtd);

	/*
	 * ubiformat and the other tools look for bad blocks only on NAND. JFFS2 would want
	 * to use the spare bytes there, and refuses to mount when none of them is free.
	 */
	mtd->type = MTD_NANDFLASH;
	mtd->oobsize = dm->area.page_bytes / 32;
}
