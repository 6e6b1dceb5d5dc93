// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding out where the partitions lie. The MTD core hands every request to the
 * whole MTD, so a write does not say which partition it is for.
 */

#include "control.h"

/**
 * dataflash_set_read_only() - override whether one of the chip's MTDs may be written
 * @control: the chip, with no lock held
 * @index: the MTD's number
 * @read_only: which
 *
 * The MTD core looks at the flag for each open, write and erase.
 *
 * Return: 0, or -ENODEV if the chip has no such MTD.
 */
int dataflash_set_read_only(struct dataflash_control *control, int index, bool read_only)
{
	struct mtd_info *mtd = index < 0 ? ERR_PTR(-ENODEV) : get_mtd_device(NULL, index);
	bool own = !IS_ERR(mtd) && mtd_get_master(mtd)->dev.parent == control->chip->dev;

	if (own)
		WRITE_ONCE(mtd->flags,
			   (mtd->flags & ~MTD_WRITEABLE) | (read_only ? 0 : MTD_WRITEABLE));
	if (!IS_ERR(mtd))
		put_mtd_device(mtd);

	return own ? 0 :
	       dataflash_error(control->chip, -ENODEV, "mtd%d is not on this chip\n", index);
}

/* Where the last partition starts, if it reaches to the end of @mtd; otherwise that end. */
static u32 dataflash_last_start(struct mtd_info *mtd)
{
	struct mtd_info *child;

	list_for_each_entry(child, &mtd->partitions, part.node)
		if (child->size && child->part.offset + child->size == mtd->size)
			return child->part.offset + dataflash_last_start(child);

	return mtd_has_partitions(mtd) ? mtd->size : 0;
}

/**
 * dataflash_find_cut_block() - find a used block of JFFS2 that the journal cuts short
 * @control: the chip, whose MTDs have just been registered
 *
 * A kernel that knew of no journal may have begun to fill it, and not have reached the
 * journal's own pages. JFFS2 would now overlook those nodes.
 *
 * Return: its first page, or 0 if there is none, or an error.
 */
int dataflash_find_cut_block(struct dataflash_control *control)
{
	struct dataflash_mtd *dm = control->mtds[0];
	u8 bytes[DATAFLASH_JFFS2_ALIGN];
	size_t retlen;
	u32 offset;
	int ret;

	if (control->mtds[1] || !dataflash_has_journal(control->upkeep) || control->upkeep->journal.borrowed ||
	    dataflash_has_unreadable(control->io))
		return 0;

	mutex_lock(&dm->mtd.master.partitions_lock);
	offset = dataflash_jffs2_partial_block(&dm->area, dataflash_last_start(&dm->mtd));
	mutex_unlock(&dm->mtd.master.partitions_lock);
	if (!offset)
		return 0;

	ret = mtd_read(&dm->mtd, offset, sizeof(bytes), &retlen, bytes);
	return ret ?: dataflash_has_jffs2_magic(bytes) ? dataflash_page_at(&dm->area, offset) : 0;
}
