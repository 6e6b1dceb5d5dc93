// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whose turn it is.
 *
 * A mutex alone would let a task that has just released the chip take it again,
 * and cannot pass over a reader whose sector is being erased. So turns are handed
 * out here, first come first served. The holder of the turn holds
 * &dataflash_chip.lock.
 */

#include <linux/completion.h>

#include "io.h"

/**
 * struct dataflash_waiter - a task that waits for its turn
 * @node: in &dataflash_queue.waiters
 * @page: the page that it wants to read, or DATAFLASH_NO_PAGE
 * @turn: completed when the turn is its own
 */
struct dataflash_waiter {
	struct list_head node;
	u32 page;
	struct completion turn;
};

/**
 * dataflash_queue_init() - make a queue that is open and empty
 * @queue: zeroed memory
 */
void dataflash_queue_init(struct dataflash_queue *queue)
{
	spin_lock_init(&queue->lock);
	init_waitqueue_head(&queue->changed);
	INIT_LIST_HEAD(&queue->waiters);
}

/**
 * dataflash_check_bound() - ask whether a read or request may go on
 * @io: the chip's requests; no lock is needed
 *
 * Return: 0, or -ENODEV once an unbind or shutdown has begun.
 */
int dataflash_check_bound(struct dataflash_io *io)
{
	if (dataflash_is_closed(io))
		return dataflash_error(io->chip, -ENODEV, "the chip was unbound or shut down\n");
	return 0;
}

/**
 * dataflash_join_queue() - become one of the chip's users, once the system is awake
 * @io: the chip's requests
 *
 * Return: 0, after which the caller must call dataflash_leave_queue(), or -ENODEV.
 */
int dataflash_join_queue(struct dataflash_io *io)
{
	struct dataflash_queue *queue = &io->queue;
	bool open;

	spin_lock(&queue->lock);
	wait_event_cmd(queue->changed, queue->state != DATAFLASH_QUEUE_SYSTEM_SUSPENDED,
		       spin_unlock(&queue->lock), spin_lock(&queue->lock));
	open = queue->state == DATAFLASH_QUEUE_OPEN;
	queue->nr_users += open;
	spin_unlock(&queue->lock);

	return open ? 0 : dataflash_check_bound(io);
}

/**
 * dataflash_leave_queue() - undo dataflash_join_queue()
 * @io: the chip's requests
 */
void dataflash_leave_queue(struct dataflash_io *io)
{
	struct dataflash_queue *queue = &io->queue;

	spin_lock(&queue->lock);
	if (!--queue->nr_users && queue->state != DATAFLASH_QUEUE_OPEN)
		wake_up_all(&queue->changed);
	spin_unlock(&queue->lock);
}

/**
 * dataflash_set_queue_state() - stop new reads and requests, or let them go on
 * @io: the chip's requests
 * @state: the new state; a queue that is closed stays so
 *
 * Unless the queue is opened, this waits until it has no users. Closing it makes
 * them stop after their current operation.
 */
void dataflash_set_queue_state(struct dataflash_io *io, enum dataflash_queue_state state)
{
	struct dataflash_queue *queue = &io->queue;

	spin_lock(&queue->lock);
	if (queue->state != DATAFLASH_QUEUE_CLOSED)
		WRITE_ONCE(queue->state, state);
	wake_up_all(&queue->changed);
	wait_event_cmd(queue->changed, queue->state == DATAFLASH_QUEUE_OPEN || !queue->nr_users,
		       spin_unlock(&queue->lock), spin_lock(&queue->lock));
	spin_unlock(&queue->lock);
}

static bool dataflash_may_have_turn(struct dataflash_queue *queue, u32 page)
{
	lockdep_assert_held(&queue->lock);

	return page - queue->unreadable_page >= queue->nr_unreadable;
}

/**
 * dataflash_take_turn() - wait for a turn, and lock the chip
 * @io: the chip's requests
 * @page: the page to read, or DATAFLASH_NO_PAGE for the request
 *
 * A reader may find an erase running, but only one that it can suspend.
 */
void dataflash_take_turn(struct dataflash_io *io, u32 page)
{
	struct dataflash_queue *queue = &io->queue;
	struct dataflash_waiter waiter;

	spin_lock(&queue->lock);
	if (!queue->turn_taken && dataflash_may_have_turn(queue, page)) {
		queue->turn_taken = true;
		spin_unlock(&queue->lock);
	} else {
		waiter.page = page;
		init_completion(&waiter.turn);
		list_add_tail(&waiter.node, &queue->waiters);
		spin_unlock(&queue->lock);
		wait_for_completion(&waiter.turn);
	}

	mutex_lock(&io->chip->lock);
}

/* A suspended erase makes its whole physical sector unreadable, 0a and 0b both. */
static void dataflash_note_unreadable(struct dataflash_io *io)
{
	struct dataflash_queue *queue = &io->queue;
	struct dataflash_chip *chip = io->chip;
	const struct dataflash_operation *op = &chip->operation;

	lockdep_assert_held(&queue->lock);
	lockdep_assert_held(&chip->lock);

	if (op->state != DATAFLASH_ERASE_INTERRUPTIBLE) {
		queue->unreadable_page = io->pending_page;
		queue->nr_unreadable = io->pending_end ? io->pending_end - io->pending_page : 0;
	} else if (op->op == DATAFLASH_ERASE_CHIP || !dataflash_has(chip, DATAFLASH_SUSPEND)) {
		queue->unreadable_page = 0;
		queue->nr_unreadable = chip->geo.nr_pages;
	} else {
		queue->unreadable_page = rounddown(op->page, chip->geo.sector_pages);
		queue->nr_unreadable = chip->geo.sector_pages;
	}
}

/**
 * dataflash_end_turn() - unlock the chip, and pass the turn to the first who can use it
 * @io: the chip's requests
 */
void dataflash_end_turn(struct dataflash_io *io)
{
	struct dataflash_queue *queue = &io->queue;
	struct dataflash_waiter *waiter;

	spin_lock(&queue->lock);
	dataflash_note_unreadable(io);
	queue->turn_taken = false;
	list_for_each_entry(waiter, &queue->waiters, node) {
		if (dataflash_may_have_turn(queue, waiter->page)) {
			queue->turn_taken = true;
			list_del(&waiter->node);
			complete(&waiter->turn);
			break;
		}
	}
	spin_unlock(&queue->lock);

	mutex_unlock(&io->chip->lock);
}

/**
 * dataflash_pass_turn() - let the readers that are waiting go first, between two operations
 * @io: the chip's requests, within the request
 *
 * They overwrite &dataflash_chip.buf, and leave the SRAM buffers alone.
 */
void dataflash_pass_turn(struct dataflash_io *io)
{
	dataflash_assert_request(io);

	if (!list_empty(&io->queue.waiters)) {
		dataflash_end_turn(io);
		dataflash_take_turn(io, DATAFLASH_NO_PAGE);
	}
}

/**
 * dataflash_yield() - pass the turn, and see whether the request may go on
 * @io: the chip's requests, within the request
 *
 * Return: 0, -ENODEV after an unbind, or -EIO if the chip has lost power.
 */
int dataflash_yield(struct dataflash_io *io)
{
	dataflash_pass_turn(io);
	return dataflash_check_bound(io) ?: dataflash_check_epoch(io);
}
