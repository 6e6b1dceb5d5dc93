// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whose turn it is.
 *
 * A mutex alone would let a task that has just released the chip take it again,
 * and cannot pass over a reader whose sector is being erased. So turns are handed
 * out here. When both want the chip, the request gets half of its time, and the readers
 * the other half, first come first served. The holder of the turn holds
 * &dataflash_chip.lock.
 */

#include <linux/completion.h>

#include "io.h"

/* A reader that was preempted in its turn costs the other readers at most this. */
#define DATAFLASH_MAX_LAG_NS	(20 * NSEC_PER_MSEC)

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
	INIT_LIST_HEAD(&queue->candidates);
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

	return page - queue->erasing.first >= queue->erasing.count &&
	       page - queue->pending.first >= queue->pending.count;
}

/* The first waiter that could use a turn, among the readers or else the request. */
static struct dataflash_waiter *dataflash_first_waiter(struct dataflash_queue *queue, bool reader)
{
	struct dataflash_waiter *waiter;

	list_for_each_entry(waiter, &queue->waiters, node)
		if (waiter->page == DATAFLASH_NO_PAGE ? !reader :
		    reader && dataflash_may_have_turn(queue, waiter->page))
			return waiter;

	return NULL;
}

/*
 * Count the time for which somebody has waited. While nobody has the turn, the chip works
 * for the request. An erase that readers can suspend shares the time by itself, and owes
 * them just one turn at its end.
 */
static void dataflash_count_time(struct dataflash_queue *queue)
{
	ktime_t now = ktime_get();
	s64 ns = list_empty(&queue->waiters) ? 0 : ktime_sub(now, queue->counted_until);

	queue->counted_until = now;
	if (queue->erase_shares)
		queue->lead_ns = 1;
	else if (!queue->reader_has_turn)
		queue->lead_ns += ns;
	else if (dataflash_first_waiter(queue, false))
		queue->lead_ns = max_t(s64, queue->lead_ns - ns, -DATAFLASH_MAX_LAG_NS);
	else
		queue->lead_ns = max_t(s64, queue->lead_ns - ns, 0);
}

static void dataflash_give_turn(struct dataflash_queue *queue, u32 page)
{
	queue->turn_taken = true;
	queue->reader_has_turn = page != DATAFLASH_NO_PAGE;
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
	bool at_once;

	spin_lock(&queue->lock);
	at_once = !queue->turn_taken && dataflash_may_have_turn(queue, page);
	if (!at_once || !list_empty(&queue->waiters))
		dataflash_count_time(queue);

	if (at_once) {
		dataflash_give_turn(queue, page);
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
	bool aside = chip->aside.state == DATAFLASH_ASIDE_SUSPENDED;
	const struct dataflash_operation *op = aside ? &chip->aside.erase : &chip->operation;
	bool erasing = op->state == DATAFLASH_ERASE_INTERRUPTIBLE;
	bool suspends = op->op != DATAFLASH_ERASE_CHIP && dataflash_has(chip, DATAFLASH_SUSPEND);

	lockdep_assert_held(&queue->lock);
	lockdep_assert_held(&chip->lock);

	queue->pending.first = io->pending_page;
	queue->pending.count = io->pending_end ? io->pending_end - io->pending_page : 0;
	queue->erase_shares = erasing && suspends && !aside;
	queue->erasing = (struct dataflash_pages){ 0, erasing ? chip->geo.nr_pages : 0 };
	if (erasing && suspends) {
		queue->erasing.first = rounddown(op->page, chip->geo.sector_pages);
		queue->erasing.count = chip->geo.sector_pages;
	}
}

/* Return the reader that is to have the next turn, or NULL if the request has the right to it. */
static struct dataflash_waiter *dataflash_reader_is_due(struct dataflash_io *io)
{
	struct dataflash_queue *queue = &io->queue;

	if (list_empty(&queue->waiters))
		queue->lead_ns = 0;
	else
		dataflash_count_time(queue);

	dataflash_note_unreadable(io);
	return queue->lead_ns > 0 && !queue->erase_shares ? dataflash_first_waiter(queue, true) :
							    NULL;
}

/**
 * dataflash_end_turn() - unlock the chip, and pass the turn to whoever is next
 * @io: the chip's requests
 */
void dataflash_end_turn(struct dataflash_io *io)
{
	struct dataflash_queue *queue = &io->queue;
	struct dataflash_waiter *next;

	spin_lock(&queue->lock);
	next = dataflash_reader_is_due(io) ?: dataflash_first_waiter(queue, false) ?:
	       dataflash_first_waiter(queue, true);
	queue->turn_taken = false;
	queue->reader_has_turn = false;
	if (next) {
		dataflash_give_turn(queue, next->page);
		list_del(&next->node);
		complete(&next->turn);
	}
	spin_unlock(&queue->lock);

	mutex_unlock(&io->chip->lock);
}

/**
 * dataflash_pass_turn() - let waiting readers have their share, between two operations
 * @io: the chip's requests, within the request
 *
 * They overwrite &dataflash_chip.buf, and leave the SRAM buffers alone.
 */
void dataflash_pass_turn(struct dataflash_io *io)
{
	bool due;

	dataflash_assert_request(io);

	if (list_empty(&io->queue.waiters))
		return;

	spin_lock(&io->queue.lock);
	due = dataflash_reader_is_due(io);
	spin_unlock(&io->queue.lock);

	if (due) {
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
