// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MTD operations for bad blocks. Without them, one failed write makes UBI read-only.
 */

#include "upkeep.h"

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

static int dataflash_mtd_mark_bad(struct mtd_info *mtd, loff_t ofs)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	int ret;

	if (dataflash_mtd_is_removed(dm))
		return -ENODEV;

	ret = dataflash_mark_bad(dm->control->io->client, dataflash_page_at(&dm->area, ofs));
	dataflash_count_bad_blocks(mtd);
	return ret;
}

/**
 * dataflash_set_bad_block_ops() - install the bad block operations, if the area is to have any
 * @upkeep: the chip's upkeep
 * @mtd: its last MTD, which is not yet registered
 */
void dataflash_set_bad_block_ops(struct dataflash_upkeep *upkeep, struct mtd_info *mtd)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);

	if (!dataflash_use_marks(upkeep, &dm->area))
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
