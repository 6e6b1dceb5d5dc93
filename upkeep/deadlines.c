// SPDX-License-Identifier: GPL-2.0-only
/*
 * Working out how long an extent's sweep can wait. See sweep.c.
 */

#include "upkeep.h"

/* However small the requests are, a sweep leaves room for this many operations per batch. */
#define DATAFLASH_MIN_PACE	6

/* The pace of a sweep that cannot wait: one batch for a request that replaces a block. */
#define DATAFLASH_URGENT_PACE	16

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

/* On the old parts, the other physical sectors that age this one may be swept meanwhile. */
static u32 dataflash_batches_left(const struct dataflash_upkeep *upkeep,
				  const struct dataflash_extent *extent)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	u32 pages = extent->end_page - extent->first_page + geo->rule_pages - geo->sector_pages;

	return DIV_ROUND_UP(pages - (extent->sweeping ? extent->nr_rewritten : 0), DATAFLASH_BATCH);
}

/* The age that an extent would reach if it were swept to the end at once. */
static u32 dataflash_age_when_swept(const struct dataflash_upkeep *upkeep,
				    const struct dataflash_extent *extent)
{
	return extent->age + dataflash_batches_left(upkeep, extent) *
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

/**
 * dataflash_make_urgent() - make an extent so old that each request there refreshes a batch
 * @upkeep: the chip's upkeep
 * @extent: the extent
 */
void dataflash_make_urgent(const struct dataflash_upkeep *upkeep, struct dataflash_extent *extent)
{
	u32 age = dataflash_age_when_swept(upkeep, extent) +
		  dataflash_batches_left(upkeep, extent) * DATAFLASH_URGENT_PACE;

	extent->age += dataflash_deadline(upkeep, extent) -
		       min(age, dataflash_deadline(upkeep, extent));
}

/*
 * Requests may suddenly become larger than any so far. So a sweep starts early, by
 * up to a sixth of the limit, where that does not make it too frequent.
 */
static u32 dataflash_least_pace(const struct dataflash_upkeep *upkeep,
				const struct dataflash_extent *extent)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	u32 pages = extent->end_page - extent->first_page + geo->rule_pages - geo->sector_pages;
	u32 deadline = dataflash_deadline(upkeep, extent);
	u32 spare = deadline - min(deadline, DATAFLASH_CHEAP_PERIOD * pages);

	return max_t(u32, min(spare, upkeep->limit / 6) / DIV_ROUND_UP(pages, DATAFLASH_BATCH),
		     DATAFLASH_MIN_PACE);
}

/**
 * dataflash_lateness() - work out by how much an extent would miss its deadline
 * @upkeep: the chip's upkeep
 * @extent: the extent
 * @ops: the most operations that the request can cause in its sector
 *
 * That is if it got one batch in each request from the next on. Those requests are taken to
 * be like this one, and to count double, as they may after a power cut. One of them may be
 * as large as any so far.
 *
 * Return: the operations by which it would, which are 0 or less if it would not.
 */
int dataflash_lateness(struct dataflash_upkeep *upkeep, const struct dataflash_extent *extent,
		       u32 ops)
{
	struct dataflash_account *account = dataflash_account_of(upkeep, extent->first_page);
	u32 deadline = dataflash_deadline(upkeep, extent);
	u32 lead = dataflash_batches_left(upkeep, extent) *
		   max(2 * ops, dataflash_least_pace(upkeep, extent));

	account->largest = max(account->largest, ops);
	lead += dataflash_age_when_swept(upkeep, extent) - extent->age + account->largest;

	/* A sweep that began earlier than half way would leave the pages too old at its end. */
	return extent->age + min(lead, deadline / 2) - deadline;
}

/**
 * dataflash_cannot_wait() - ask whether pages could pass the limit if the request went ahead
 * @upkeep: the chip's upkeep
 * @extent: their extent
 * @ops: the most operations that the request can cause in its sector
 * @erase: the request is an erase
 *
 * Return: true if they could.
 */
bool dataflash_cannot_wait(const struct dataflash_upkeep *upkeep,
			   const struct dataflash_extent *extent, u32 ops, bool erase)
{
	u32 first_old = find_next_zero_bit(upkeep->rewritten, extent->end_page, extent->first_page);
	const struct dataflash_request *request = &upkeep->request;

	/*
	 * An erase of all the pages, or of all that its earlier slices have left, waits only if
	 * it would itself take them past the limit. If they are past it already, a refresh
	 * would save nothing.
	 */
	if (erase && request->first_page <= first_old && extent->end_page <= request->end_page)
		return extent->age <= upkeep->limit && extent->age + ops > upkeep->limit;

	return dataflash_age_when_swept(upkeep, extent) + ops >
	       upkeep->limit - dataflash_margin(upkeep) / 2;
}
