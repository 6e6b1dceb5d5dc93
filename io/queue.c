// SPDX-License-Identifier: GPL-2.0-only
/*
 * Who may use the chip, and when.
 *
 * A request holds &dataflash_io.request_lock and the chip's lock. A reader holds
 * &dataflash_queue.reader_lock and the chip's lock. So at most one of each waits for
 * the chip, and they take turns. All of these are rt_mutexes, so a task that waits
 * lends its priority to the holder.
 */

#include "io.h"

/* A slice ends only at a multiple of this many pages, which is an AT45's block. */
#define DATAFLASH_SLICE_PAGES	8

/* Neither the request nor the readers can save up more of the chip's time than this. */
#define DATAFLASH_MAX_LEAD_NS	(20 * NSEC_PER_MSEC)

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
	rt_mutex_init(&io->queue.request_gate);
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
 * Unless the queue is opened, this waits until it has no users. Closing it makes
 * a write or erase stop at the next border of a block.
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
 * dataflash_lock_requests() - wait for the requests that came first, and lock the chip
 * @io: the chip's requests
 *
 * It does nothing else, and after the queue was closed is the only way in.
 */
void dataflash_lock_requests(struct dataflash_io *io)
{
	atomic_inc(&io->queue.nr_requests);
	dataflash_lock_in_turn(&io->queue.request_gate, &io->request_lock);
	dataflash_lock_chip(io->chip);
	io->queue.counted_until = ktime_get();
}

/**
 * dataflash_unlock_requests() - undo dataflash_lock_requests()
 * @io: the chip's requests
 */
void dataflash_unlock_requests(struct dataflash_io *io)
{
	dataflash_unlock_chip(io->chip);
	atomic_dec(&io->queue.nr_requests);
	rt_mutex_unlock(&io->request_lock);
}

/**
 * dataflash_lock_as_reader() - lock the chip, even in the middle of a request
 * @io: the chip's requests
 */
void dataflash_lock_as_reader(struct dataflash_io *io)
{
	atomic_inc(&io->queue.nr_readers);
	rt_mutex_lock(&io->queue.reader_lock);
	dataflash_lock_chip(io->chip);
}

/**
 * dataflash_unlock_as_reader() - undo dataflash_lock_as_reader()
 * @io: the chip's requests
 */
void dataflash_unlock_as_reader(struct dataflash_io *io)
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

/* Count the time since the last call for the request, if @sign is 1, or for the readers. */
static void dataflash_count_time(struct dataflash_queue *queue, int sign)
{
	ktime_t now = ktime_get();

	queue->lead_ns = clamp_t(s64, queue->lead_ns + sign * ktime_sub(now, queue->counted_until),
				 -DATAFLASH_MAX_LEAD_NS, DATAFLASH_MAX_LEAD_NS);
	queue->counted_until = now;
}

/**
 * dataflash_yield() - let waiting readers have their turns, between two operations
 * @io: the chip's requests, within the request
 *
 * Each gets one, as long as they have had less of the chip's time than the request. They
 * leave the SRAM buffers alone.
 *
 * Return: as dataflash_check_epoch().
 */
int dataflash_yield(struct dataflash_io *io)
{
	struct dataflash_queue *queue = &io->queue;
	int turns;

	dataflash_assert_request(io);

	dataflash_count_time(queue, 1);
	for (turns = atomic_read(&queue->nr_readers); turns && queue->lead_ns > 0; turns--) {
		dataflash_unlock_chip(io->chip);
		dataflash_lock_chip(io->chip);
		dataflash_count_time(queue, -1);
	}

	queue->lead_ns = min_t(s64, queue->lead_ns, 0);
	return dataflash_check_epoch(io);
}

/**
 * dataflash_slice_ends() - ask whether a write or erase is to stop, and queue again
 * @io: the chip's requests, within the request
 * @page: the page that it would begin next
 *
 * Return: true if that starts a block, and another request or an unbind waits.
 */
bool dataflash_slice_ends(struct dataflash_io *io, u32 page)
{
	return !(page % DATAFLASH_SLICE_PAGES) &&
	       (atomic_read(&io->queue.nr_requests) > 1 || dataflash_is_closed(io));
}
