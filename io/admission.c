// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which request runs next.
 *
 * Requests run one at a time, in the order in which they came. But a long write or erase
 * pauses now and then, and a write to other sectors may run in such a pause: any write
 * between two operations, and a short one while an erase can be suspended.
 */

#include <linux/completion.h>

#include "io.h"

/* A write of up to so many pages may run while an erase is suspended. */
#define DATAFLASH_SHORT_WRITE	8

/**
 * struct dataflash_candidate - a request that waits to run
 * @node: in &dataflash_queue.candidates
 * @first_page: if it is a write, its first page
 * @end_page: the page after its last; 0 if it is no write
 * @admitted: completed when it may run
 */
struct dataflash_candidate {
	struct list_head node;
	u32 first_page;
	u32 end_page;
	struct completion admitted;
};

static bool dataflash_fits_pause(const struct dataflash_pause *pause,
				 const struct dataflash_candidate *write)
{
	return write->end_page && write->end_page - write->first_page <= pause->max_pages &&
	       !dataflash_overlap(write->first_page, write->end_page, pause->first_page,
				  pause->end_page);
}

static void dataflash_admit_next(struct dataflash_queue *queue)
{
	struct dataflash_candidate *next;

	lockdep_assert_held(&queue->lock);

	list_for_each_entry(next, &queue->candidates, node) {
		if (!queue->nr_requests ||
		    (queue->nr_requests == 1 && dataflash_fits_pause(&queue->pause, next))) {
			queue->nr_requests++;
			list_del(&next->node);
			complete(&next->admitted);
			return;
		}
	}
}

/**
 * dataflash_enter() - wait until a request may run, and take its locks
 * @io: the chip's requests
 * @first_page: if it is a write, its first page
 * @end_page: the page after its last, or 0 for any other request
 *
 * It does nothing else, and after the queue was closed is the only way in.
 */
void dataflash_enter(struct dataflash_io *io, u32 first_page, u32 end_page)
{
	struct dataflash_candidate request = { .first_page = first_page, .end_page = end_page };
	struct dataflash_queue *queue = &io->queue;

	init_completion(&request.admitted);
	spin_lock(&queue->lock);
	list_add_tail(&request.node, &queue->candidates);
	dataflash_admit_next(queue);
	spin_unlock(&queue->lock);

	wait_for_completion(&request.admitted);
	mutex_lock(&io->request_lock);
	dataflash_take_turn(io, DATAFLASH_NO_PAGE);
}

/**
 * dataflash_leave() - undo dataflash_enter()
 * @io: the chip's requests
 */
void dataflash_leave(struct dataflash_io *io)
{
	struct dataflash_queue *queue = &io->queue;
	bool erase_failed = io->in_pause && io->chip->operation.error;

	dataflash_end_turn(io);
	mutex_unlock(&io->request_lock);

	/* The next write's operation would overwrite that error before its owner has seen it. */
	spin_lock(&queue->lock);
	if (erase_failed)
		queue->pause.max_pages = 0;
	if (--queue->nr_requests)
		wake_up_all(&queue->changed);
	dataflash_admit_next(queue);
	spin_unlock(&queue->lock);
}

/* Let writes of up to @max_pages in, outside the sectors of @page up to @end. */
static bool dataflash_begin_pause(struct dataflash_io *io, u32 page, u32 end, u32 max_pages)
{
	u32 sector_pages = io->chip->geo.sector_pages;
	struct dataflash_queue *queue = &io->queue;
	bool admitted;

	spin_lock(&queue->lock);
	queue->pause = (struct dataflash_pause){
		.first_page = rounddown(page, sector_pages),
		.end_page = roundup(end, sector_pages),
		.max_pages = max_pages,
	};
	dataflash_admit_next(queue);
	admitted = queue->nr_requests > 1;
	spin_unlock(&queue->lock);

	return admitted;
}

static void dataflash_admit_no_more(struct dataflash_queue *queue)
{
	spin_lock(&queue->lock);
	queue->pause.max_pages = 0;
	spin_unlock(&queue->lock);
}

/* Give the locks up until some time, and for as long as a write runs in the pause. */
static void dataflash_stand_back(struct dataflash_io *io, ktime_t until)
{
	struct dataflash_queue *queue = &io->queue;

	io->in_pause = true;
	dataflash_end_turn(io);
	mutex_unlock(&io->request_lock);

	dataflash_sleep_until(until);
	dataflash_admit_no_more(queue);
	spin_lock(&queue->lock);
	wait_event_cmd(queue->changed, queue->nr_requests == 1,
		       spin_unlock(&queue->lock), spin_lock(&queue->lock));
	spin_unlock(&queue->lock);

	mutex_lock(&io->request_lock);
	dataflash_take_turn(io, DATAFLASH_NO_PAGE);
	io->in_pause = false;
	io->preloaded_page = DATAFLASH_NO_PAGE;
}

/* If this gives true, &dataflash_observer.go_on must be called. */
static bool dataflash_may_pause(struct dataflash_io *io, u32 erasing)
{
	return !io->in_pause && io->chip->saved.state == DATAFLASH_RESTORE_NOTHING &&
	       io->observer->pause(io->observer, erasing);
}

static int dataflash_let_one_write_in(struct dataflash_io *io, u32 page, u32 end)
{
	bool admitted = dataflash_begin_pause(io, page, end, U32_MAX);
	u32 epoch = io->chip->epoch;

	dataflash_admit_no_more(&io->queue);
	if (!admitted)
		return 0;

	dataflash_stand_back(io, 0);
	return dataflash_prepare(io->chip) ?: io->chip->epoch == epoch ? 0 : -EIO;
}

/**
 * dataflash_yield_to_all() - like dataflash_yield(), and let one waiting write run too
 * @io: the chip's requests, within a write or erase, between two operations
 * @page: the first page that the request has yet to change
 * @end: the page after its last
 *
 * The SRAM buffers may be overwritten.
 *
 * Return: 0 or an error.
 */
int dataflash_yield_to_all(struct dataflash_io *io, u32 page, u32 end)
{
	int ret = 0;

	dataflash_assert_request(io);

	if (!list_empty(&io->queue.candidates) && dataflash_may_pause(io, DATAFLASH_NO_PAGE)) {
		ret = dataflash_let_one_write_in(io, page, end);
		io->observer->go_on(io->observer);
	}

	return ret ?: dataflash_yield(io) ?: io->observer->catch_up(io->observer, page);
}

/**
 * dataflash_let_readers_in() - sleep during an erase, without the turn
 * @io: the chip's requests, within the request
 * @until: when to look at the erase again
 */
void dataflash_let_readers_in(void *io, ktime_t until)
{
	dataflash_end_turn(io);
	dataflash_sleep_until(until);
	dataflash_take_turn(io, DATAFLASH_NO_PAGE);
}

/**
 * dataflash_let_all_in() - like dataflash_let_readers_in(), and let short writes run too
 * @data: the chip's requests, within the request
 * @until: when to look at the erase again
 *
 * That is only for an erase that a user has asked for, and that can be suspended.
 */
void dataflash_let_all_in(void *data, ktime_t until)
{
	struct dataflash_io *io = data;
	struct dataflash_chip *chip = io->chip;
	u32 page = chip->operation.page;

	if (!io->erase_end || !dataflash_has(chip, DATAFLASH_SUSPEND) ||
	    !dataflash_may_pause(io, page)) {
		dataflash_let_readers_in(io, until);
		return;
	}

	dataflash_begin_pause(io, page, io->erase_end, DATAFLASH_SHORT_WRITE);
	dataflash_stand_back(io, until);
	io->observer->go_on(io->observer);
}
