// SPDX-License-Identifier: GPL-2.0-only
/*
 * Dividing the chip into extents, each within one sector and one partition.
 *
 * A write refreshes pages only in its own partition, so the pages of one sector
 * can have very different ages. The borders come first from the journal, and then
 * from the partitions as they are registered.
 */

#include "upkeep.h"

/**
 * struct dataflash_borders - where extents end, besides the ends of sectors
 * @counts_record: a record whose entries start extents, or NULL
 * @partitions: partitions, of which each starts and ends an extent
 * @nr_partitions: how many
 */
struct dataflash_borders {
	const u8 *counts_record;
	const struct dataflash_partition *partitions;
	u32 nr_partitions;
};

static void dataflash_end_by(u32 *end, u32 page, u32 border)
{
	if (border > page)
		*end = min(*end, border);
}

/* The end of the extent that starts at @page. */
static u32 dataflash_extent_end(const struct dataflash_upkeep *upkeep,
				const struct dataflash_borders *borders, u32 page)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	u32 i, end = dataflash_sector_start(geo, dataflash_sector_of(geo, page) + 1);
	const u8 *record = borders->counts_record;

	dataflash_end_by(&end, page, upkeep->journal.first_page);
	for (i = 0; i < borders->nr_partitions; i++) {
		dataflash_end_by(&end, page, borders->partitions[i].first_page);
		dataflash_end_by(&end, page, borders->partitions[i].end_page);
	}
	for (i = dataflash_nr_physical_sectors(geo);
	     record && i < dataflash_get_counts(record).nr_entries; i++)
		dataflash_end_by(&end, page, dataflash_get_entry(geo, record, i).first_page);

	return end;
}

/* Partitions can be nested or overlap. A page belongs to the smallest that holds it. */
static void dataflash_find_use(const struct dataflash_upkeep *upkeep,
			       const struct dataflash_borders *borders,
			       struct dataflash_extent *extent)
{
	u32 i, size, smallest = U32_MAX;

	extent->partition = U32_MAX;
	if (extent->first_page >= upkeep->journal.first_page)
		extent->use = DATAFLASH_USE_JOURNAL;
	else
		extent->use = borders->partitions ? DATAFLASH_USE_PADDING : DATAFLASH_USE_UNKNOWN;

	for (i = 0; i < borders->nr_partitions; i++) {
		const struct dataflash_partition *partition = &borders->partitions[i];

		size = partition->end_page - partition->first_page;
		if (extent->first_page - partition->first_page >= size || size > smallest)
			continue;

		smallest = size;
		extent->partition = i;
		extent->use = partition->writable ? DATAFLASH_USE_WRITABLE :
						    DATAFLASH_USE_READ_ONLY;
	}
}

/* An extent whose borders have moved is as old as the oldest of those that it overlaps. */
static void dataflash_inherit_age(struct dataflash_upkeep *upkeep, struct dataflash_extent *extent)
{
	struct dataflash_extent *old;

	for (old = upkeep->extents; old < upkeep->end; old++) {
		if (old->first_page == extent->first_page && old->end_page == extent->end_page) {
			*extent = *old;
			return;
		}
		if (dataflash_overlap(old->first_page, old->end_page, extent->first_page,
				      extent->end_page))
			extent->age = max(extent->age, old->age);
	}

	dataflash_forget_rewritten(upkeep, extent);
}

static bool dataflash_is_self_kept(const struct dataflash_upkeep *upkeep,
				   const struct dataflash_extent *extent)
{
	const struct dataflash_account *account = dataflash_account_of(upkeep, extent->first_page);
	const struct dataflash_extent *other;

	if (dataflash_in_journal_sector(upkeep, extent->first_page))
		return extent->use != DATAFLASH_USE_READ_ONLY;

	/* A read-only partition may still be written through another that overlaps it. */
	for (other = account->extents; other < account->end; other++)
		if (other->partition != extent->partition &&
		    (other->use == DATAFLASH_USE_WRITABLE || extent->use != DATAFLASH_USE_WRITABLE))
			return false;

	return true;
}

static int dataflash_divide(struct dataflash_upkeep *upkeep,
			    const struct dataflash_borders *borders)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct dataflash_extent *extents, *extent;
	u32 page, count = 0;

	lockdep_assert_held(&upkeep->io->request_lock);

	for (page = 0; page < geo->nr_pages; page = dataflash_extent_end(upkeep, borders, page))
		count++;

	extents = devm_kcalloc(upkeep->chip->dev, count, sizeof(*extents), GFP_KERNEL);
	if (!extents)
		return -ENOMEM;

	for (page = 0, extent = extents; page < geo->nr_pages; page = extent++->end_page) {
		extent->first_page = page;
		extent->end_page = dataflash_extent_end(upkeep, borders, page);
		dataflash_inherit_age(upkeep, extent);
		dataflash_find_use(upkeep, borders, extent);
		if (!(page % geo->rule_pages))
			dataflash_account_of(upkeep, page)->extents = extent;
		dataflash_account_of(upkeep, page)->end = extent + 1;
	}

	devm_kfree(upkeep->chip->dev, upkeep->extents);
	upkeep->extents = extents;
	upkeep->end = extent;
	for (extent = upkeep->extents; extent < upkeep->end; extent++)
		extent->self_kept = dataflash_is_self_kept(upkeep, extent);
	return 0;
}

/**
 * dataflash_set_borders() - make the extents, before the partitions are known
 * @upkeep: the chip's upkeep
 * @counts_record: the record whose entries start extents, or NULL
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_set_borders(struct dataflash_upkeep *upkeep, const u8 *counts_record)
{
	return dataflash_divide(upkeep, &(struct dataflash_borders){ counts_record });
}

/**
 * dataflash_set_partitions() - make the extents follow the partitions
 * @upkeep: the chip's upkeep, with no lock held
 * @partitions: each MTD, followed by its partitions
 * @nr_partitions: how many those are in all
 *
 * The journal refreshes nothing by itself until this has been called.
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_set_partitions(struct dataflash_upkeep *upkeep,
			     const struct dataflash_partition *partitions, u32 nr_partitions)
{
	struct dataflash_borders borders = { NULL, partitions, nr_partitions };
	int ret;

	dataflash_enter(upkeep->io);
	ret = dataflash_divide(upkeep, &borders);
	dataflash_leave(upkeep->io);
	return ret;
}

/**
 * dataflash_extent_at() - find a page's extent
 * @upkeep: the chip's upkeep
 * @page: the page
 *
 * Return: the extent.
 */
struct dataflash_extent *dataflash_extent_at(struct dataflash_upkeep *upkeep, u32 page)
{
	struct dataflash_extent *extent = dataflash_account_of(upkeep, page)->extents;

	lockdep_assert_held(&upkeep->io->request_lock);

	while (extent->end_page <= page)
		extent++;
	return extent;
}

/**
 * dataflash_sector_age() - give the age that no page of a sector exceeds
 * @upkeep: the chip's upkeep
 * @sector: the sector's index
 *
 * Return: the age.
 */
u32 dataflash_sector_age(struct dataflash_upkeep *upkeep, u32 sector)
{
	const struct dataflash_extent *extent;
	u32 age = 0;

	lockdep_assert_held(&upkeep->io->request_lock);

	for (extent = upkeep->extents; extent < upkeep->end; extent++)
		if (dataflash_sector_of(&upkeep->chip->geo, extent->first_page) == sector)
			age = max(age, extent->age);
	return age;
}
