// SPDX-License-Identifier: GPL-2.0-only
/*
 * Parts of protected sectors that MEMUNLOCK has made writable.
 *
 * A chip protects only whole sectors, but update tools unlock one erase block at a
 * time. So such a sector stays protected in the chip, and the driver remembers which
 * bytes were unlocked. It lifts the protection for each request that keeps within them.
 */

#include <linux/slab.h>

#include "control.h"

/**
 * struct dataflash_range - unlocked bytes; no two ranges overlap or touch
 * @node: in &dataflash_mtd.unlocked, in no order
 * @start: the first byte's offset in the MTD
 * @end: the offset after the last
 */
struct dataflash_range {
	struct list_head node;
	u32 start;
	u32 end;
};

static void dataflash_free_range(struct dataflash_range *range)
{
	list_del(&range->node);
	kfree(range);
}

static int dataflash_add_range(struct dataflash_mtd *dm, u32 start, u32 end)
{
	struct dataflash_range *range = kmalloc(sizeof(*range), GFP_KERNEL);

	if (!range)
		return -ENOMEM;

	range->start = start;
	range->end = end;
	list_add(&range->node, &dm->unlocked);
	return 0;
}

/**
 * dataflash_unlock_range() - let bytes be written although their sector is protected
 * @dm: the MTD, within the request
 * @start: the first byte
 * @end: the byte after the last
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_unlock_range(struct dataflash_mtd *dm, u32 start, u32 end)
{
	struct dataflash_range *added, *range, *next;
	int ret;

	dataflash_assert_request(dm->control->io);

	ret = dataflash_add_range(dm, start, end);
	if (ret)
		return ret;

	added = list_first_entry(&dm->unlocked, struct dataflash_range, node);
	list_for_each_entry_safe(range, next, &dm->unlocked, node) {
		if (range == added || range->end < start || range->start > end)
			continue;

		added->start = min(added->start, range->start);
		added->end = max(added->end, range->end);
		dataflash_free_range(range);
	}

	return 0;
}

/**
 * dataflash_lock_range() - undo dataflash_unlock_range() for some bytes
 * @dm: the MTD, within the request
 * @start: the first byte
 * @end: the byte after the last
 *
 * If there is no memory to split a range, the bytes after @end are locked too.
 */
void dataflash_lock_range(struct dataflash_mtd *dm, u32 start, u32 end)
{
	struct dataflash_range *range, *next;

	dataflash_assert_request(dm->control->io);

	list_for_each_entry_safe(range, next, &dm->unlocked, node) {
		if (range->end <= start || range->start >= end)
			continue;

		if (range->end > end)
			dataflash_add_range(dm, end, range->end);
		if (range->start < start)
			range->end = start;
		else
			dataflash_free_range(range);
	}
}

/**
 * dataflash_lock_all_ranges() - undo dataflash_unlock_range() on all of a chip's MTDs
 * @control: the chip, with &dataflash_control.lock held and no other lock
 */
void dataflash_lock_all_ranges(struct dataflash_control *control)
{
	int i;

	lockdep_assert_held(&control->lock);

	dataflash_lock_requests(control->io);
	for (i = 0; i < ARRAY_SIZE(control->mtds) && control->mtds[i]; i++)
		dataflash_lock_range(control->mtds[i], 0, U32_MAX);
	dataflash_unlock_requests(control->io);
}

/**
 * dataflash_free_ranges() - free an MTD's ranges
 * @dm: the MTD, which has no users left
 */
void dataflash_free_ranges(struct dataflash_mtd *dm)
{
	struct dataflash_range *range, *next;

	list_for_each_entry_safe(range, next, &dm->unlocked, node)
		dataflash_free_range(range);
}

/**
 * dataflash_count_unlocked() - count the bytes of a range that were unlocked
 * @dm: the MTD, within the request
 * @start: the first byte
 * @end: the byte after the last
 *
 * Return: the count.
 */
u32 dataflash_count_unlocked(const struct dataflash_mtd *dm, u32 start, u32 end)
{
	const struct dataflash_range *range;
	u32 count = 0;

	dataflash_assert_request(dm->control->io);

	list_for_each_entry(range, &dm->unlocked, node)
		count += dataflash_overlap(start, end, range->start, range->end);
	return count;
}

/**
 * dataflash_make_writable() - refuse a write or erase, or lift protection for it if need be
 * @dm: the MTD, within the request
 * @start: its first byte
 * @end: the byte after its last
 *
 * Unless this fails, the caller must call dataflash_reinstate_protection().
 *
 * Return: 0, -EROFS with its cause logged, or another error.
 */
int dataflash_make_writable(struct dataflash_mtd *dm, u32 start, u32 end)
{
	u32 first = dataflash_page_at(&dm->area, start);
	u32 last = dataflash_page_at(&dm->area, end - 1);
	struct dataflash_chip *chip = dm->control->chip;
	u32 sector, from, to;
	int ret = 0;

	if (!dataflash_count_unlocked(dm, start, end))
		return dataflash_check_writable(chip, first, last);

	/* A sector with bytes that were not unlocked must be writable as it is. */
	for (from = start; !ret && from < end; from = to) {
		sector = dataflash_sector_at(dm, from);
		to = min(end, dataflash_sector_offset(dm, sector + 1));
		if (dataflash_count_unlocked(dm, from, to) < to - from)
			ret = dataflash_check_writable(chip, dataflash_page_at(&dm->area, from),
						       dataflash_page_at(&dm->area, to - 1));
	}
	if (ret)
		return ret;

	ret = dataflash_lift_protection(chip, first, last);
	return ret == -EROFS ? dataflash_check_writable(chip, first, last) : min(ret, 0);
}
