/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * io/: requests. Whose turn it is, and reading, writing, erasing and checking pages.
 *
 * Any number of reads of the array may be under way, beside one other request.
 * That one runs between dataflash_begin() and dataflash_end(), and is called
 * "the request" here. The reads and the request take turns at the chip. While a
 * request pauses, a write may run, and is "the request" until it ends.
 */
#ifndef DATAFLASH_IO_H
#define DATAFLASH_IO_H

#include <linux/list.h>
#include <linux/mtd/mtd.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "../chip/chip.h"

#define DATAFLASH_NO_PAGE	U32_MAX

/**
 * enum dataflash_queue_state - what happens to a new read or request
 * @DATAFLASH_QUEUE_OPEN: it is served
 * @DATAFLASH_QUEUE_SYSTEM_SUSPENDED: it waits for the system's resume
 * @DATAFLASH_QUEUE_CLOSED: it fails, since the chip was unbound or shut down
 */
enum dataflash_queue_state {
	DATAFLASH_QUEUE_OPEN,
	DATAFLASH_QUEUE_SYSTEM_SUSPENDED,
	DATAFLASH_QUEUE_CLOSED,
};

/**
 * struct dataflash_pause - which writes a request lets run before it goes on
 * @first_page: the first of the pages that they must keep out of
 * @end_page: the page after the last
 * @max_pages: how long they may be; 0 if the request does not pause
 */
struct dataflash_pause {
	u32 first_page;
	u32 end_page;
	u32 max_pages;
};

/**
 * struct dataflash_pages - some adjacent pages
 * @first: the first
 * @count: how many
 */
struct dataflash_pages {
	u32 first;
	u32 count;
};

/**
 * struct dataflash_queue - who is using the chip, and who waits for it
 * @lock: protects all below
 * @state: what happens to newcomers
 * @nr_users: reads and requests under way
 * @changed: woken when @state changes, when @nr_users falls to 0, and @nr_requests to 1
 * @nr_requests: requests that have begun: 2 if one runs in the other's pause
 * @candidates: requests that wait to begin, in the order in which they came
 * @pause: which of those may run before the one that has begun goes on
 * @turn_taken: one of the users has its turn
 * @reader_has_turn: that one is a reader
 * @waiters: those that wait for a turn, in the order in which they came
 * @lead_ns: how much more of the chip's time the request has had than the readers,
 *	while the one kept the other waiting
 * @counted_until: when @lead_ns was last brought up to date
 * @erase_shares: an erase is running that readers can suspend
 * @erasing: pages whose readers have to wait for an erase
 * @pending: pages whose readers have to wait for a write
 */
struct dataflash_queue {
	spinlock_t lock;	/* all below */
	enum dataflash_queue_state state;
	u32 nr_users;
	wait_queue_head_t changed;
	u32 nr_requests;
	struct list_head candidates;
	struct dataflash_pause pause;
	bool turn_taken;
	bool reader_has_turn;
	struct list_head waiters;
	s64 lead_ns;
	ktime_t counted_until;
	bool erase_shares;
	struct dataflash_pages erasing;
	struct dataflash_pages pending;
};

/**
 * struct dataflash_erased_pages - what is known to be erased
 * @epoch: the &dataflash_chip.epoch for which this holds
 * @pages: a bit for each page that is; a reader that finds otherwise clears it,
 *	so it is changed only with &dataflash_chip.lock held
 * @tail_page: a page that is erased from @tail_offset on
 * @tail_offset: 0 if there is no such page
 * @distrust_blank: an operation has failed, and may have left a page that
 *	reads FF without being erased
 */
struct dataflash_erased_pages {
	u32 epoch;
	unsigned long *pages;
	u32 tail_page;
	u32 tail_offset;
	bool distrust_blank;
};

/**
 * struct dataflash_observer - someone who is told of each program and erase
 * @before: it is about to be prepared. This may itself program pages, and an
 *	error keeps the operation from starting.
 * @after: it has ended with the result @ret
 * @may_skip: whether pages that are erased already need not be erased again
 * @pause: whether a write may run now, before the request goes on. @erasing is the first
 *	page of an erase that is under way, or DATAFLASH_NO_PAGE.
 * @go_on: the pause that @pause has allowed is over
 * @catch_up: the request is about to look at the pages from @page on, and the chip is idle.
 *	This finishes whatever a write in an earlier pause has left unfinished.
 *
 * This is how the folders above learn of wear without being called by name.
 */
struct dataflash_observer {
	int (*before)(struct dataflash_observer *observer, enum dataflash_op op, u32 page,
		      u32 nr_pages);
	void (*after)(struct dataflash_observer *observer, const struct dataflash_cmd *cmd,
		      int ret);
	bool (*may_skip)(struct dataflash_observer *observer, u32 page, u32 nr_pages);
	bool (*pause)(struct dataflash_observer *observer, u32 erasing);
	void (*go_on)(struct dataflash_observer *observer);
	int (*catch_up)(struct dataflash_observer *observer, u32 page);
};

/**
 * struct dataflash_io - the requests to one chip
 * @chip: the chip
 * @observer: told of each program and erase; set before the first request
 * @queue: whose turn it is
 * @request_lock: held throughout the request, but for its pauses; protects all below
 * @in_pause: the request runs in the pause of another
 * @erase_end: the page after the last of the erase that a user has asked for, or 0
 * @verify: read every program and erase back
 * @erase_only_written: a write may not erase blank pages outside itself, to be quicker
 * @code: the code in the spare bytes, once an area has needed one
 * @coded_page: the first page that has it
 * @nr_coded: how many have
 * @erased: what is known to be erased
 * @last_page: the page that was written last
 * @in_order: how many pages up to it were written in an order that fills whole blocks
 * @images: room for two whole pages: what is in, or is to go into, each SRAM buffer
 * @preloaded_page: the page whose new bytes wait in an SRAM buffer, or DATAFLASH_NO_PAGE
 * @pending_page: the first of some pages that hold neither their old nor their new
 *	bytes yet, so that readers wait; set and read like @damaged_page
 * @pending_end: the page after their last, or 0 if there are none
 * @damaged_page: the first of some pages that must not be read; set with
 *	&dataflash_chip.lock held too, and so may be read under either
 * @damaged_end: the page after their last, or 0 if there are none
 */
struct dataflash_io {
	struct dataflash_chip *chip;
	struct dataflash_observer *observer;
	struct dataflash_queue queue;

	struct mutex request_lock;	/* one request at a time */
	bool in_pause;
	u32 erase_end;
	bool verify;
	bool erase_only_written;
	const struct dataflash_code *code;
	u32 coded_page;
	u32 nr_coded;
	struct dataflash_erased_pages erased;
	u32 last_page;
	u32 in_order;
	u8 *images[2];
	u32 preloaded_page;
	u32 pending_page;
	u32 pending_end;
	u32 damaged_page;
	u32 damaged_end;
};

/*
 * A program or erase that the chip has failed gives -EHWPOISON within the driver,
 * so that it can be told from a controller's -EIO. Users get -EIO for both.
 */
static inline int dataflash_user_error(int ret)
{
	return ret == -EHWPOISON ? -EIO : ret;
}

/* How many of the numbers from @first up to @end lie from @from up to @to. */
static inline u32 dataflash_overlap(u32 first, u32 end, u32 from, u32 to)
{
	return min(end, to) > max(first, from) ? min(end, to) - max(first, from) : 0;
}

/* For functions that must run between dataflash_begin() and dataflash_end(). */
static inline void dataflash_assert_request(struct dataflash_io *io)
{
	lockdep_assert_held(&io->request_lock);
	lockdep_assert_held(&io->chip->lock);
}

/* queue.c */
void dataflash_queue_init(struct dataflash_queue *queue);
void dataflash_set_queue_state(struct dataflash_io *io, enum dataflash_queue_state state);
int dataflash_check_bound(struct dataflash_io *io);
void dataflash_pass_turn(struct dataflash_io *io);
int dataflash_yield(struct dataflash_io *io);

static inline bool dataflash_is_closed(const struct dataflash_io *io)
{
	return READ_ONCE(io->queue.state) == DATAFLASH_QUEUE_CLOSED;
}

/* admission.c */
void dataflash_enter(struct dataflash_io *io, u32 first_page, u32 end_page);
void dataflash_leave(struct dataflash_io *io);

/* request.c */
int dataflash_io_init(struct dataflash_io *io, bool verify);
int dataflash_get(struct dataflash_io *io);
void dataflash_put(struct dataflash_io *io);
int dataflash_prepare_request(struct dataflash_io *io);
int dataflash_begin_any_size(struct dataflash_io *io);
int dataflash_begin(struct dataflash_io *io);
int dataflash_begin_write(struct dataflash_io *io, u32 first_page, u32 end_page);
void dataflash_end(struct dataflash_io *io);

/* ecc.c */
int dataflash_use_code(struct dataflash_io *io, const struct dataflash_area *area);
void dataflash_renew_page(struct dataflash_io *io, u32 page, u8 *bytes);

static inline bool dataflash_is_coded(const struct dataflash_io *io, u32 page)
{
	return page - io->coded_page < io->nr_coded;
}

/* How many bits of each page of an area can be corrected. */
static inline u32 dataflash_strength(const struct dataflash_io *io,
				     const struct dataflash_area *area)
{
	return area->has_spare && io->code->encode ? io->code->strength : 0;
}

/**
 * struct dataflash_reader - a read of an area
 * @area: the area
 * @stats: the MTD's counts of corrected bits and of failures, which
 *	&dataflash_chip.lock protects
 * @offset: where in the area it starts
 * @len: how many bytes it is for
 * @buf: any kernel memory
 * @done: starts at 0, and counts the bytes read
 * @max_flips: starts at 0, and is the most bits corrected in any one page
 * @nr_failed: starts at 0, and counts the pages that could not be corrected
 */
struct dataflash_reader {
	const struct dataflash_area *area;
	struct mtd_ecc_stats *stats;
	u32 offset;
	size_t len;
	u8 *buf;
	size_t done;
	u32 max_flips;
	u32 nr_failed;
};

/* read.c */
int dataflash_fetch(struct dataflash_chip *chip, u32 page, u32 offset, u32 len);
int dataflash_count_blank(struct dataflash_chip *chip, u32 page, u32 nr_pages);
int dataflash_read_area(struct dataflash_io *io, struct dataflash_reader *r);

/* Make reads of some pages fail, since they may be half rewritten. An @end of 0 ends that. */
static inline void dataflash_set_unreadable(struct dataflash_io *io, u32 page, u32 end)
{
	dataflash_assert_request(io);

	io->damaged_page = page;
	WRITE_ONCE(io->damaged_end, end);
}

static inline bool dataflash_has_unreadable(const struct dataflash_io *io)
{
	return READ_ONCE(io->damaged_end);
}

/* erase.c */
int dataflash_erase_unit(struct dataflash_io *io, enum dataflash_op op, u32 page, u32 nr_pages);
int dataflash_erase_area(struct dataflash_io *io, const struct dataflash_area *area,
			 u32 *page, u32 end);

/* write.c */
int dataflash_store_page(struct dataflash_io *io, enum dataflash_op op, u32 page, const u8 *data);
int dataflash_rewrite_in_place(struct dataflash_io *io, u32 page);
int dataflash_write_area(struct dataflash_io *io, const struct dataflash_area *area,
			 u32 offset, size_t len, size_t *retlen, const u8 *buf);

/* The rest is for the files of this folder alone. */

/* request.c */
int dataflash_check_epoch(struct dataflash_io *io);

/* admission.c */
int dataflash_yield_to_all(struct dataflash_io *io, u32 page, u32 end);
void dataflash_let_readers_in(void *io, ktime_t until);
void dataflash_let_all_in(void *io, ktime_t until);

/* queue.c */
int dataflash_join_queue(struct dataflash_io *io);
void dataflash_leave_queue(struct dataflash_io *io);
void dataflash_take_turn(struct dataflash_io *io, u32 page);
void dataflash_end_turn(struct dataflash_io *io);

/* verify.c */
int dataflash_start_change(struct dataflash_io *io, struct dataflash_cmd *cmd);
int dataflash_finish_change(struct dataflash_io *io, const struct dataflash_cmd *cmd,
			    bool read_back);
int dataflash_change(struct dataflash_io *io, struct dataflash_cmd *cmd, bool read_back);

#endif /* DATAFLASH_IO_H */
