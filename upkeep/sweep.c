// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deciding when the journal refreshes which pages.
 *
 * Nothing is refreshed while an extent is young. When it nears its deadline, a
 * "sweep" begins: before each write or erase there, one batch of the pages that
 * have not been rewritten since is refreshed. The sweep goes only as fast as it
 * must, so a file system that moves on through the sector rewrites many pages
 * itself, and those are passed over.
 *
 * A request waits for more than one batch only if a page would otherwise pass
 * the limit.
 */

#include "upkeep.h"

/* The most operations that the request can cause in an extent's sector. */
static u32 dataflash_request_ops(const struct dataflash_upkeep *upkeep,
				 const struct dataflash_extent *extent, bool erase)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	u32 sector = rounddown(extent->first_page, geo->rule_pages);
	u32 pages = dataflash_overlap(upkeep->request.first_page, upkeep->request.end_page,
				      sector, sector + geo->rule_pages);

	/* A write may erase the blocks that it replaces. */
	if (!erase && pages >= geo->unit_pages[DATAFLASH_UNIT_MEDIUM])
		pages *= 2;
	return pages + dataflash_journal_ops(upkeep, sector);
}

/*
 * A request refreshes pages only in the partitions that it writes: in the sectors that it
 * writes, and in those that another partition ages. The journal refreshes the writable
 * pages that share its own sector.
 */
static bool dataflash_may_refresh(struct dataflash_upkeep *upkeep,
				  const struct dataflash_extent *extent)
{
	const struct dataflash_account *account = dataflash_account_of(upkeep, extent->first_page);
	const struct dataflash_request *request = &upkeep->request;
	const struct dataflash_extent *other;

	if (extent->use == DATAFLASH_USE_UNKNOWN || extent->use == DATAFLASH_USE_JOURNAL)
		return false;
	if (extent->self_kept && dataflash_in_journal_sector(upkeep, extent->first_page))
		return true;
	if (!extent->self_kept && request->end_page &&
	    extent->partition == dataflash_extent_at(upkeep, request->first_page)->partition)
		return true;

	for (other = account->extents; other < account->end; other++)
		if (other->partition == extent->partition &&
		    dataflash_overlap(request->first_page, request->end_page, other->first_page,
				      other->end_page))
			return true;

	return false;
}

static int dataflash_refresh_batch(struct dataflash_upkeep *upkeep, struct dataflash_extent *extent)
{
	u32 pages[DATAFLASH_BATCH], count = 0, page = extent->first_page;
	u32 sector = dataflash_sector_of(&upkeep->chip->geo, page);
	int ret;

	ret = dataflash_check_bound(upkeep->io) ?:
	      dataflash_read_refusals(upkeep->chip, sector, sector);
	if (ret)
		return ret;
	if (dataflash_refuses(upkeep->chip, sector))
		return -EROFS;

	if (!extent->sweeping) {
		dataflash_forget_rewritten(upkeep, extent);
		extent->sweeping = true;
	}

	for_each_clear_bit_from(page, upkeep->rewritten, extent->end_page) {
		pages[count++] = page;
		if (count == DATAFLASH_BATCH)
			break;
	}

	/* A page that fails is no reason to fail the request, which may be about another. */
	ret = dataflash_refresh_safely(upkeep, extent, pages, count);
	return ret == -EHWPOISON ? 0 : ret;
}

/**
 * dataflash_sweep() - do the refreshes that must come before the request
 * @upkeep: the upkeep of a chip with a journal
 * @erase: the request is an erase
 *
 * Pages that cannot be refreshed, because they are protected or the journal cannot
 * be written, do not fail the request. The health tells of them.
 *
 * Return: 1 if it has refreshed pages, 0 if not, or an error.
 */
int dataflash_sweep(struct dataflash_upkeep *upkeep, bool erase)
{
	struct dataflash_extent *extent, *latest = NULL;
	int ret, lateness, most = 0;
	bool refreshed = false;
	u32 ops;

	dataflash_assert_request(upkeep->io);

	for (extent = upkeep->extents; extent < upkeep->end; extent++) {
		if (!dataflash_may_refresh(upkeep, extent))
			continue;

		ops = dataflash_request_ops(upkeep, extent, erase);
		for (ret = 0; !ret && dataflash_cannot_wait(upkeep, extent, ops, erase);) {
			ret = dataflash_refresh_batch(upkeep, extent);
			refreshed |= !ret;
		}
		if (ret && ret != -EROFS)
			return ret;

		/* A protected extent is tried only if no other needs the batch. */
		lateness = dataflash_lateness(upkeep, extent, ops);
		if (extent->protected)
			lateness = min(lateness, 1);
		if (lateness > most) {
			most = lateness;
			latest = extent;
		}
	}

	if (refreshed || !latest)
		return refreshed;

	ret = dataflash_refresh_batch(upkeep, latest);
	return ret == -EROFS ? 0 : ret ?: 1;
}
