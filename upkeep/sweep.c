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

/* However small the requests are, a sweep leaves room for this many operations per batch. */
#define DATAFLASH_MIN_PACE	6

/* Refreshes add under 7% to the work while a sector sees this many operations per page. */
#define DATAFLASH_CHEAP_PERIOD	38

/*
 * Writes to another partition in the sector can come between this one's at any
 * time. So such an extent aims to stay below the age at which it would be due.
 */
static u32 dataflash_deadline(const struct dataflash_upkeep *upkeep,
			      const struct dataflash_extent *extent)
{
	return (extent->self_kept ? upkeep->limit : dataflash_due_age(upkeep)) -
	       dataflash_margin(upkeep);
}

static u32 dataflash_batches_left(const struct dataflash_extent *extent)
{
	u32 pages = extent->end_page - extent->first_page;

	return DIV_ROUND_UP(pages - (extent->sweeping ? extent->nr_rewritten : 0), DATAFLASH_BATCH);
}

/* The age that an extent would reach if it were swept to the end at once. */
static u32 dataflash_age_when_swept(const struct dataflash_upkeep *upkeep,
				    const struct dataflash_extent *extent)
{
	return extent->age + dataflash_batches_left(extent) *
			     (DATAFLASH_BATCH + dataflash_journal_ops(upkeep, extent->first_page));
}

/**
 * dataflash_time_to_spare() - count the operations that an extent can bear before its sweep
 * @upkeep: the chip's upkeep
 * @extent: the extent
 *
 * Return: the count, or U32_MAX if the extent is not swept, or has missed its deadline.
 */
u32 dataflash_time_to_spare(const struct dataflash_upkeep *upkeep,
			    const struct dataflash_extent *extent)
{
	u32 deadline = dataflash_deadline(upkeep, extent);

	if (extent->use == DATAFLASH_USE_READ_ONLY || extent->use == DATAFLASH_USE_JOURNAL ||
	    extent->age > deadline + dataflash_margin(upkeep))
		return U32_MAX;

	return deadline - min(deadline, dataflash_age_when_swept(upkeep, extent));
}

/* The most operations that the request can cause in an extent's sector. */
static u32 dataflash_request_ops(const struct dataflash_upkeep *upkeep,
				 const struct dataflash_extent *extent, bool erase)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	u32 sector = rounddown(extent->first_page, geo->sector_pages);
	u32 pages = dataflash_overlap(upkeep->request.first_page, upkeep->request.end_page,
				      sector, sector + geo->sector_pages);

	/* A write may erase the blocks that it replaces. */
	if (!erase && pages >= geo->unit_pages[DATAFLASH_UNIT_MEDIUM])
		pages *= 2;
	return pages + dataflash_journal_ops(upkeep, sector) +
	       2 * dataflash_still_to_do(&upkeep->paused, sector, sector + geo->sector_pages);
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

	/* In a pause, that sector might be the one whose erase is suspended. */
	if (!extent->self_kept && request->end_page && !upkeep->io->in_pause &&
	    extent->partition == dataflash_extent_at(upkeep, request->first_page)->partition)
		return true;

	for (other = account->extents; other < account->end; other++)
		if (other->partition == extent->partition &&
		    dataflash_overlap(request->first_page, request->end_page, other->first_page,
				      other->end_page))
			return true;

	return false;
}

/*
 * Requests may suddenly become larger than any so far. So a sweep starts early, by
 * up to a sixth of the limit, where that does not make it too frequent.
 */
static u32 dataflash_least_pace(const struct dataflash_upkeep *upkeep,
				const struct dataflash_extent *extent)
{
	u32 pages = extent->end_page - extent->first_page;
	u32 deadline = dataflash_deadline(upkeep, extent);
	u32 spare = deadline - min(deadline, DATAFLASH_CHEAP_PERIOD * pages);

	return max_t(u32, min(spare, upkeep->limit / 6) / DIV_ROUND_UP(pages, DATAFLASH_BATCH),
		     DATAFLASH_MIN_PACE);
}

/*
 * By how much an extent would miss its deadline if it got one batch in each request
 * from the next on. Those requests are taken to be like this one, and to count
 * double, as they may after a power cut. One of them may be as large as any so far.
 */
static int dataflash_lateness(struct dataflash_upkeep *upkeep,
			      const struct dataflash_extent *extent, u32 ops)
{
	struct dataflash_account *account = dataflash_account_of(upkeep, extent->first_page);
	u32 deadline = dataflash_deadline(upkeep, extent);
	u32 lead = dataflash_batches_left(extent) *
		   max(2 * ops, dataflash_least_pace(upkeep, extent));

	account->largest = max(account->largest, ops);
	lead += dataflash_age_when_swept(upkeep, extent) - extent->age + account->largest;

	/* A sweep that began earlier than half way would leave the pages too old at its end. */
	return extent->age + min(lead, deadline / 2) - deadline;
}

/* Whether pages could pass the limit if the request went ahead now. */
static bool dataflash_cannot_wait(const struct dataflash_upkeep *upkeep,
				  const struct dataflash_extent *extent, u32 ops)
{
	const struct dataflash_request *request = &upkeep->request;

	/*
	 * A request that replaces all the pages waits only if it would itself take them
	 * past the limit. If they are past it already, a refresh would save nothing.
	 */
	if (request->first_page <= extent->first_page && extent->end_page <= request->end_page)
		return extent->age <= upkeep->limit && extent->age + ops > upkeep->limit;

	return dataflash_age_when_swept(upkeep, extent) + ops >
	       upkeep->limit - dataflash_margin(upkeep) / 2;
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
		for (ret = 0; !ret && dataflash_cannot_wait(upkeep, extent, ops); refreshed |= !ret)
			ret = dataflash_refresh_batch(upkeep, extent);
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
