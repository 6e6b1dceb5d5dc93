// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding out where the partitions lie. The MTD core hands every request to the
 * whole MTD, so a write does not say which partition it is for.
 */

#include <linux/slab.h>

#include "control.h"

/**
 * struct dataflash_partition_list - partitions being collected
 * @entries: room for them
 * @size: how much room
 * @count: how many have been seen, which may be more
 */
struct dataflash_partition_list {
	struct dataflash_partition *entries;
	u32 size;
	u32 count;
};

/* Pages that lie in none of an MTD's partitions are taken to be read-only. */
static void dataflash_collect(struct dataflash_partition_list *list,
			      const struct dataflash_area *area, struct mtd_info *mtd)
{
	u32 start = mtd_get_master_ofs(mtd, 0), size = mtd->size;
	struct mtd_info *child;

	if (size && list->count++ < list->size)
		list->entries[list->count - 1] = (struct dataflash_partition){
			.first_page = dataflash_page_at(area, start),
			.end_page = dataflash_page_at(area, start + size - 1) + 1,
			.writable = (mtd->flags & MTD_WRITEABLE) && !mtd_has_partitions(mtd),
		};

	list_for_each_entry(child, &mtd->partitions, part.node)
		dataflash_collect(list, area, child);
}

static void dataflash_collect_all(struct dataflash_control *control,
				  struct dataflash_partition_list *list)
{
	struct dataflash_mtd *dm;
	int i;

	lockdep_assert_held(&control->lock);

	list->count = 0;
	for (i = 0; i < ARRAY_SIZE(control->mtds) && control->mtds[i]; i++) {
		dm = control->mtds[i];
		mutex_lock(&dm->mtd.master.partitions_lock);
		dataflash_collect(list, &dm->area, &dm->mtd);
		mutex_unlock(&dm->mtd.master.partitions_lock);
	}
}

/**
 * dataflash_report_partitions() - tell upkeep of the partitions just registered
 * @control: the chip, with &dataflash_control.lock held and no other lock
 *
 * Return: 0 or an error.
 */
int dataflash_report_partitions(struct dataflash_control *control)
{
	struct dataflash_partition_list list = {};
	int ret;

	dataflash_collect_all(control, &list);
	list.size = list.count;
	list.entries = kcalloc(list.size, sizeof(*list.entries), GFP_KERNEL);
	if (!list.entries)
		return -ENOMEM;

	dataflash_collect_all(control, &list);
	ret = dataflash_set_partitions(control->upkeep, list.entries, min(list.count, list.size));
	kfree(list.entries);

	return ret ?: dataflash_settle_journal(control->upkeep) ?:
	       dataflash_warn_of_shared_sectors(control->upkeep);
}

/**
 * dataflash_set_read_only() - override whether one of the chip's MTDs may be written
 * @control: the chip, with no lock held
 * @index: the MTD's number
 * @read_only: which
 *
 * The MTD core looks at the flag for each open, write and erase. The journal still goes by the
 * partitions as they were registered, and so never refreshes a read-only one unasked.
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

	if (control->mtds[1] || !dataflash_has_journal(control->upkeep) ||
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

/* Narrow a range of bytes around a write down to the nearest borders of partitions. */
static void dataflash_narrow(struct mtd_info *mtd, const struct dataflash_write *write,
			     u32 *start, u32 *end)
{
	u32 borders[] = { mtd_get_master_ofs(mtd, 0), mtd_get_master_ofs(mtd, mtd->size) };
	struct mtd_info *child;
	int i;

	for (i = 0; i < ARRAY_SIZE(borders); i++) {
		if (borders[i] <= write->offset)
			*start = max(*start, borders[i]);
		else
			*end = min(*end, borders[i]);
	}

	list_for_each_entry(child, &mtd->partitions, part.node)
		dataflash_narrow(child, write, start, end);
}

/**
 * dataflash_find_own_pages() - find the pages around a write that no other partition can own
 * @dm: the MTD, with no lock held
 * @write: the write, whose &dataflash_write.own_page and &dataflash_write.own_end are set
 *
 * Partitions can be added at any time. While they are changing, the write gets no pages,
 * since the MTD core may be waiting for it.
 */
void dataflash_find_own_pages(struct dataflash_mtd *dm, struct dataflash_write *write)
{
	u32 start = 0, end = U32_MAX;

	if (!mutex_trylock(&dm->mtd.master.partitions_lock))
		return;

	dataflash_narrow(&dm->mtd, write, &start, &end);
	mutex_unlock(&dm->mtd.master.partitions_lock);

	write->own_page = dataflash_page_at(&dm->area, roundup(start, dm->area.page_bytes));
	write->own_end = dataflash_page_at(&dm->area, end);
}
