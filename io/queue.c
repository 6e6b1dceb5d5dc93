// SPDX-License-Identifier: GPL-2.0-only
/*
 * Who may use the chip, and when.
 *
 * A request holds &dataflash_io.request_lock and the chip's lock. A reader holds
 * &dataflash_queue.reader_lock and the chip's lock. So at most one of each waits for
 * the chip, and they take turns.
 *
 * All three are rt_mutexes. Those go to the most urgent waiter, and among equals to the
 * first, where a plain mutex would let its last holder take it again.
 */

#include "io.h"

/* A slice ends only at a multiple of this many pages, which is an AT45's block. */
#define DATAFLASH_SLICE_PAGES	8

/* Readers that were preempted with the chip locked cost the other readers at most this. */
#define DATAFLASH_MAX_KEEP_US	20000

/**
 * dataflash_io_init() - make a queue that is open and empty
 * @io: zeroed memory
 * @chip: the chip, which need not be known yet
 */
void dataflash_io_init(struct dataflash_io *io, struct dataflash_chip *chip)
{
	io->chip = chip;
	spin_lock_init(&io->queue.lock);
	init_waitqueue_head(&io->queue.changed);
	rt_mutex_init(&io->queue.reader_lock);
	rt_mutex_init(&io->request_lock);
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
	WRITE_ONCE(queue->nr_users, queue->nr_users + open);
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
	WRITE_ONCE(queue->nr_users, queue->nr_users - 1);
	if (!queue->nr_users && queue->state != DATAFLASH_QUEUE_OPEN)
		wake_up_all(&queue->changed);
	spin_unlock(&queue->lock);
}

/**
 * dataflash_set_queue_state() - stop new reads and requests, or let them go on
 * @io: the chip's requests
 * @state: the new state; a queue that is closed stays so
 *
 * Unless the queue is opened, this waits until it has no users. A write or erase
 * stops using it at the end of its slice.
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

/**
 * dataflash_enter() - wait for the requests that came first, and lock the chip
 * @io: the chip's requests
 *
 * It does nothing else, and after the queue was closed is the only way in.
 */
void dataflash_enter(struct dataflash_io *io)
{
	atomic_inc(&io->queue.nr_requests);
	rt_mutex_lock(&io->request_lock);
	dataflash_lock_chip(io->chip);
}

/**
 * dataflash_leave() - undo dataflash_enter()
 * @io: the chip's requests
 */
void dataflash_leave(struct dataflash_io *io)
{
	dataflash_unlock_chip(io->chip);
	atomic_dec(&io->queue.nr_requests);
	rt_mutex_unlock(&io->request_lock);
}

/**
 * dataflash_enter_as_reader() - lock the chip, even in the middle of a request
 * @io: the chip's requests
 */
void dataflash_enter_as_reader(struct dataflash_io *io)
{
	atomic_inc(&io->queue.nr_readers);
	rt_mutex_lock(&io->queue.reader_lock);
	dataflash_lock_chip(io->chip);
}

/**
 * dataflash_leave_as_reader() - undo dataflash_enter_as_reader()
 * @io: the chip's requests
 */
void dataflash_leave_as_reader(struct dataflash_io *io)
{
	atomic_dec(&io->queue.nr_readers);
	dataflash_unlock_chip(io->chip);
	rt_mutex_unlock(&io->queue.reader_lock);
}

/**
 * dataflash_check_epoch() - ask whether what the request knows of the chip still holds
 * @io: the chip's requests, within the request
 *
 * Return: 0, or -EIO if a reader has found meanwhile that the chip lost power.
 */
int dataflash_check_epoch(struct dataflash_io *io)
{
	dataflash_assert_request(io);

	return io->erased.epoch == io->chip->epoch ? 0 : -EIO;
}

/**
 * dataflash_yield() - let a waiting reader have its turn, between two operations
 * @io: the chip's requests, within the request
 *
 * The request then keeps the chip for as long as it had to wait, and so gets at least
 * half of its time. A reader leaves the SRAM buffers alone.
 *
 * Return: as dataflash_check_epoch().
 */
int dataflash_yield(struct dataflash_io *io)
{
	struct dataflash_queue *queue = &io->queue;
	ktime_t since, now;

	dataflash_assert_request(io);

	if (atomic_read(&queue->nr_readers) && !ktime_before(ktime_get(), queue->keep_until)) {
		since = ktime_get();
		dataflash_unlock_chip(io->chip);
		dataflash_lock_chip(io->chip);
		now = ktime_get();
		queue->keep_until = ktime_add_us(now, min_t(s64, ktime_us_delta(now, since),
							    DATAFLASH_MAX_KEEP_US));
	}

	return dataflash_check_epoch(io);
}

/**
 * dataflash_slice_ends() - ask whether a write or erase is to stop, and queue again
 * @io: the chip's requests, within the request
 * @page: the page that it would begin next
 *
 * Return: true if that starts a block, and another request, a system suspend or an unbind waits.
 */
bool dataflash_slice_ends(struct dataflash_io *io, u32 page)
{
	return !(page % DATAFLASH_SLICE_PAGES) &&
	       (atomic_read(&io->queue.nr_requests) > 1 ||
		READ_ONCE(io->queue.state) != DATAFLASH_QUEUE_OPEN);
}
