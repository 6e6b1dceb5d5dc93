// SPDX-License-Identifier: GPL-2.0-only
/*
 * What upkeep does when the core calls it. See &struct dataflash_client_ops.
 */

#include "upkeep.h"

static bool dataflash_op_erases(enum dataflash_op op)
{
	return op != DATAFLASH_PROGRAM && op != DATAFLASH_PROGRAM_BYTES;
}

static int dataflash_before_operation(struct dataflash_io *io, enum dataflash_op op, u32 page,
				      u32 nr_pages)
{
	struct dataflash_upkeep *upkeep = io->client;
	struct dataflash_request *request = &upkeep->request;
	int ret;

	if (!request->recording)
		return 0;

	request->next_page = page;
	request->erases = dataflash_op_erases(op);
	request->streak += nr_pages;

	/* A journal that cannot be written is tried again in the next request. */
	ret = dataflash_reserve(upkeep, page, nr_pages);
	if (ret != -EDQUOT)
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

static void dataflash_after_operation(struct dataflash_io *io, const struct dataflash_cmd *cmd,
				      int ret)
{
	struct dataflash_upkeep *upkeep = io->client;
	u32 page, next, end = cmd->page + cmd->nr_pages;

	dataflash_assert_request(upkeep->io);

	if (ret == -EHWPOISON || ret == -ETIMEDOUT)
		dataflash_count_errors(upkeep, 1);

	for (page = cmd->page; page < end; page = next) {
		next = min(end, roundup(page + 1, upkeep->chip->geo.rule_pages));
		dataflash_count_in_sector(upkeep, cmd->op, page, next, !ret);
	}
}

/* The pages of a refresh that met an error cannot be read until they have been restored. */
static void dataflash_before_read(struct dataflash_io *io)
{
	if (dataflash_has_unreadable(io) && !dataflash_begin_request(io))
		dataflash_end_work(io->client, dataflash_begin_work(io->client, NULL));
}

/*
 * Prepare for a slice that has the bytes from @start up to @end of an area left. Refreshes come
 * before it, so that a board which loses power in each of them cannot go on writing without them.
 */
static int dataflash_before_slice(struct dataflash_upkeep *upkeep,
				  const struct dataflash_area *area, u32 start, u32 end, bool erase)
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

	if (IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI)) {
		ret = dataflash_refuse_marked(upkeep, request.first_page, request.end_page);
		if (ret)
			return ret;
	}

	ret = dataflash_begin_work(upkeep, &request);
	if (ret || !upkeep->limit)
		return ret;

	ret = dataflash_has_journal(upkeep) ? 0 : dataflash_borrow_if_needed(upkeep);
	if (ret)
		return ret;

	ret = dataflash_sweep(upkeep);
	if (ret < 0)
		return ret;

	/* WP may have stopped a refresh halfway, and the request's pages must then wait for it. */
	ret = dataflash_begin_work(upkeep, &request);
	if (ret)
		return ret;

	upkeep->request.recording = dataflash_has_journal(upkeep);
	upkeep->request.earning = !upkeep->request.recording && upkeep->settings.refresh;
	return 0;
}

static int dataflash_before_write(struct dataflash_io *io, const struct dataflash_write *write)
{
	int ret;

	if (IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI)) {
		ret = dataflash_refuse_new_ubi(io->client, write);
		if (ret)
			return ret;
	}

	return dataflash_before_slice(io->client, write->area, write->offset + write->done,
				      write->offset + write->len, false);
}

static int dataflash_before_erase(struct dataflash_io *io, struct dataflash_erasure *erasure)
{
	const struct dataflash_area *area = erasure->area;
	int ret;

	ret = dataflash_before_slice(io->client, area,
				     (erasure->page - area->first_page) * area->page_bytes,
				     (erasure->end - area->first_page) * area->page_bytes, true);
	if (ret)
		return ret;

	return dataflash_prepare_erase(io->client, erasure);
}

static int dataflash_after_slice(struct dataflash_io *io, int ret)
{
	struct dataflash_upkeep *upkeep = io->client;
	struct dataflash_request *request = &upkeep->request;
	struct dataflash_account *account;
	bool earned = request->earning;

	dataflash_assert_request(io);

	/* A recorded erase is never divided, so it is over once its slice has succeeded. */
	if (!ret)
		upkeep->journal.erasing = false;

	request->recording = false;
	request->earning = false;
	request->next_page = request->end_page;
	for (account = upkeep->accounts; account < upkeep->accounts_end; account++)
		if (earned && !ret)
			ret = dataflash_refresh_earned(upkeep, account);

	return dataflash_review(upkeep, ret);
}

/*
 * A lockdown would leave a borrowed journal in the MTD's pages for good, and a new page size would
 * move the seal at the end of each. So it is given back first.
 */
static int dataflash_vacate_journal(struct dataflash_io *io, u32 end)
{
	struct dataflash_upkeep *upkeep = io->client;
	int ret;

	if (!upkeep->journal.borrowed || end <= upkeep->journal.first_page)
		return 0;

	ret = dataflash_check_page_size(io->chip);
	if (!ret)
		ret = dataflash_begin_work(upkeep, DATAFLASH_GIVE_BACK);
	return dataflash_review(upkeep, ret);
}

static void dataflash_before_register(struct dataflash_io *io, struct mtd_info *mtd)
{
	struct dataflash_upkeep *upkeep = io->client;

	if (IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI))
		dataflash_set_bad_block_ops(upkeep, mtd);
	else if (upkeep->settings.bad_blocks)
		dataflash_warn_of_no_ubi_option(io->chip);
}

static void dataflash_shut_upkeep_down(struct dataflash_io *io)
{
	struct dataflash_upkeep *upkeep = io->client;

	dataflash_lock_requests(io);
	if (dataflash_has_journal(upkeep) && !dataflash_prepare_request(io) &&
	    !dataflash_check_page_size(io->chip))
		dataflash_close_journal(upkeep);
	dataflash_unlock_requests(io);

	cancel_delayed_work_sync(&upkeep->late_review);
	flush_work(&upkeep->announcement);
}

const struct dataflash_client_ops dataflash_upkeep_ops = {
	.before_read = dataflash_before_read,
	.after_bad_read = dataflash_after_bad_read,
	.before_write = dataflash_before_write,
	.before_erase = dataflash_before_erase,
	.after_slice = dataflash_after_slice,
	.before_operation = dataflash_before_operation,
	.after_operation = dataflash_after_operation,
	.vacate = dataflash_vacate_journal,
	.before_register = dataflash_before_register,
	.shut_down = dataflash_shut_upkeep_down,
};
