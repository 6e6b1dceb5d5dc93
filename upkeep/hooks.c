// SPDX-License-Identifier: GPL-2.0-only
/*
 * What upkeep does before and after each request, and each of its operations.
 */

#include "upkeep.h"

static struct dataflash_upkeep *to_upkeep(struct dataflash_observer *observer)
{
	return container_of(observer, struct dataflash_upkeep, observer);
}

static bool dataflash_op_erases(enum dataflash_op op)
{
	return op != DATAFLASH_PROGRAM && op != DATAFLASH_PROGRAM_BYTES;
}

static int dataflash_before_operation(struct dataflash_observer *observer, enum dataflash_op op,
				      u32 page, u32 nr_pages)
{
	struct dataflash_upkeep *upkeep = to_upkeep(observer);
	struct dataflash_request *request = &upkeep->request;
	int ret;

	if (!request->recording)
		return 0;

	request->next_page = page;
	request->erases = dataflash_op_erases(op);
	request->streak += nr_pages;

	/* A journal that cannot be written is tried again in the next request. */
	ret = dataflash_reserve(upkeep, page, nr_pages);
	if (ret != -EROFS)
		return ret;

	request->recording = false;
	return 0;
}

/* Count an operation strictly: each page that it erases or programs is one. */
static void dataflash_count_in_sector(struct dataflash_upkeep *upkeep, enum dataflash_op op,
				      u32 page, u32 end, bool worked)
{
	struct dataflash_account *account = dataflash_account_of(upkeep, page);

	account->used_page = min(account->used_page, page);
	account->used_end = max(account->used_end, end);
	account->ops += end - page;
	account->allowance -= min(account->allowance, end - page);
	if (dataflash_in_journal_sector(upkeep, page))
		upkeep->journal.idle_ops += end - page;

	dataflash_add_age(account, end - page);
	if (worked && dataflash_op_erases(op))
		dataflash_note_rewritten(upkeep, page, end);
	if (dataflash_op_erases(op))
		dataflash_count_erase(upkeep, page, end);
	if (upkeep->request.earning)
		dataflash_earn_refresh(upkeep, account, end - page);
}

static void dataflash_after_operation(struct dataflash_observer *observer,
				      const struct dataflash_cmd *cmd, int ret)
{
	struct dataflash_upkeep *upkeep = to_upkeep(observer);
	u32 page, next, end = cmd->page + cmd->nr_pages;

	dataflash_assert_request(upkeep->io);

	if (ret == -EHWPOISON || ret == -ETIMEDOUT)
		dataflash_count_errors(upkeep, 1);

	for (page = cmd->page; page < end; page = next) {
		next = min(end, roundup(page + 1, upkeep->chip->geo.rule_pages));
		dataflash_count_in_sector(upkeep, cmd->op, page, next, !ret);
	}
}

/**
 * dataflash_upkeep_init() - set up the upkeep of a chip that is not known yet
 * @upkeep: zeroed memory
 * @io: the chip's requests
 */
void dataflash_upkeep_init(struct dataflash_upkeep *upkeep, struct dataflash_io *io)
{
	upkeep->io = io;
	upkeep->chip = io->chip;
	upkeep->observer.before = dataflash_before_operation;
	upkeep->observer.after = dataflash_after_operation;
	INIT_DELAYED_WORK(&upkeep->late_review, dataflash_review_late);
	INIT_WORK(&upkeep->announcement, dataflash_announce_health);
}

/**
 * dataflash_upkeep_start() - start counting, with no journal
 * @upkeep: the upkeep of a chip whose part is known, with no lock held
 * @auto_refresh: writes are to earn refreshes even without a journal
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_upkeep_start(struct dataflash_upkeep *upkeep, bool auto_refresh)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	struct device *dev = upkeep->chip->dev;

	upkeep->limit = upkeep->chip->part->rewrite_limit;
	upkeep->auto_refresh = auto_refresh && upkeep->limit;
	upkeep->probe_time = ktime_get_boottime_seconds();

	upkeep->accounts = devm_kcalloc(dev, dataflash_nr_accounts(geo),
					sizeof(*upkeep->accounts), GFP_KERNEL);
	upkeep->sectors = devm_kcalloc(dev, dataflash_nr_sectors(geo), sizeof(*upkeep->sectors),
				       GFP_KERNEL);
	upkeep->rewritten = devm_bitmap_zalloc(dev, geo->nr_pages, GFP_KERNEL);
	/* The header that devm_kzalloc() adds would double this power of two. */
	upkeep->cycle_lag = (u8 *)devm_bitmap_zalloc(dev, 4 * geo->nr_pages, GFP_KERNEL);
	upkeep->due_sectors = devm_bitmap_zalloc(dev, dataflash_nr_sectors(geo), GFP_KERNEL);
	upkeep->scratch = devm_kmalloc(dev, upkeep->chip->part->page_size, GFP_KERNEL);
	if (!upkeep->accounts || !upkeep->sectors || !upkeep->rewritten || !upkeep->cycle_lag ||
	    !upkeep->due_sectors || !upkeep->scratch)
		return -ENOMEM;

	upkeep->accounts_end = upkeep->accounts + dataflash_nr_accounts(geo);
	dataflash_end_sectors_at(upkeep, geo->nr_pages);
	return dataflash_allocate_journal(upkeep);
}

/**
 * dataflash_upkeep_stop() - wait for the work that reads and requests have left
 * @upkeep: the upkeep of a chip after its last request, with no lock held
 */
void dataflash_upkeep_stop(struct dataflash_upkeep *upkeep)
{
	cancel_delayed_work_sync(&upkeep->late_review);
	flush_work(&upkeep->announcement);
}

/**
 * dataflash_before_read() - restore the pages of a refresh that met an error, if any
 * @upkeep: the chip's upkeep, with no lock held
 *
 * Until that has worked, reading those pages fails.
 */
void dataflash_before_read(struct dataflash_upkeep *upkeep)
{
	if (!dataflash_has_unreadable(upkeep->io) || dataflash_begin(upkeep->io))
		return;

	dataflash_review(upkeep, dataflash_begin_work(upkeep, NULL));
	dataflash_end(upkeep->io);
}

/**
 * dataflash_before_change() - prepare for a slice of a write or erase
 * @upkeep: the chip's upkeep
 * @area: the area that it is in
 * @start: the first byte there that is left to change
 * @end: the byte after the last
 * @erase: it is an erase
 *
 * Refreshes come before the request, so that a board which loses power in each
 * of them cannot go on writing without them.
 *
 * Return: 0 or an error. Either way the caller must call dataflash_after_change().
 */
int dataflash_before_change(struct dataflash_upkeep *upkeep, const struct dataflash_area *area,
			    u32 start, u32 end, bool erase)
{
	const struct dataflash_request *last = &upkeep->request;
	struct dataflash_request request = {
		.offset = start,
		.is_erase = erase,
		.first_page = dataflash_page_at(area, start),
		.next_page = dataflash_page_at(area, start),
		.end_page = dataflash_page_at(area, end - 1) + 1,
	};
	int ret;

	if (request.first_page != last->first_page && last->end_page - request.first_page <= 1)
		request.streak = last->streak;

	ret = dataflash_refuse_marked(upkeep, request.first_page, request.end_page);
	if (ret)
		return ret;

	ret = dataflash_begin_work(upkeep, &request);
	if (ret || !upkeep->limit)
		return ret;

	ret = dataflash_has_journal(upkeep) ? 0 : dataflash_borrow_if_needed(upkeep);
	if (ret)
		return ret;

	/* WP may stop a refresh halfway, and the request's pages must then wait for it too. */
	ret = dataflash_sweep(upkeep);
	if (ret >= 0)
		ret = dataflash_begin_work(upkeep, &request);
	if (ret)
		return ret;

	upkeep->request.recording = dataflash_has_journal(upkeep);
	upkeep->request.earning = !upkeep->request.recording && upkeep->auto_refresh;
	return 0;
}

/**
 * dataflash_after_change() - end such a slice
 * @upkeep: the chip's upkeep
 * @ret: its result
 *
 * Return: @ret, or the error of a bus or chip that has failed since.
 */
int dataflash_after_change(struct dataflash_upkeep *upkeep, int ret)
{
	struct dataflash_request *request = &upkeep->request;
	struct dataflash_account *account;
	bool earned = request->earning;

	dataflash_assert_request(upkeep->io);

	request->recording = false;
	request->earning = false;
	request->next_page = request->end_page;
	for (account = upkeep->accounts; earned && !ret && account < upkeep->accounts_end; account++)
		ret = dataflash_refresh_earned(upkeep, account);

	return dataflash_review(upkeep, ret);
}
