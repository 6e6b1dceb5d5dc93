/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * io/: requests. Whose turn it is, and reading, writing, erasing and checking pages.
 *
 * One request runs at a time, between dataflash_begin_request() and dataflash_end_request(), and is
 * called "the request" here. Only reads of the array come between its operations, and
 * only in dataflash_yield() and dataflash_erase_unit().
 */
#ifndef DATAFLASH_IO_H
#define DATAFLASH_IO_H

#include <linux/atomic.h>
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
 * struct dataflash_queue - who is using the chip, and who waits for it
 * @lock: protects @state and @nr_users
 * @state: what happens to newcomers
 * @nr_users: reads and requests under way
 * @changed: woken when @state changes, and when @nr_users falls to 0
 * @reader_lock: held by the one reader that has the chip, or is next to get it
 * @nr_readers: tasks that hold that lock, or wait for it
 * @nr_requests: likewise for &dataflash_io.request_lock
 * @request_gate: for dataflash_lock_in_turn() of that lock, which protects all below
 * @lead_ns: how much more of the chip's time the request has had than the waiting readers
 * @counted_until: when that was last brought up to date
 */
struct dataflash_queue {
	spinlock_t lock;	/* the next two */
	enum dataflash_queue_state state;
	u32 nr_users;
	wait_queue_head_t changed;
	struct rt_mutex reader_lock;
	atomic_t nr_readers;
	atomic_t nr_requests;
	struct rt_mutex request_gate;
	s64 lead_ns;
	ktime_t counted_until;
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
 * @doubtful_page: from this page on, that can also be so after a power cut
 */
struct dataflash_erased_pages {
	u32 epoch;
	unsigned long *pages;
	u32 tail_page;
	u32 tail_offset;
	bool distrust_blank;
	u32 doubtful_page;
};

/**
 * struct dataflash_bad_pages - the pages that a read could not correct
 * @pages: a bit for each, until it is erased or written anew
 * @count: how many bits that has; may be read without a lock
 * @renewed: a bit for each page that was erased or written since probe, and so was not
 *	torn by a power cut
 *
 * They exist with &dataflash_io.code, and are protected by &dataflash_chip.lock.
 */
struct dataflash_bad_pages {
	unsigned long *pages;
	u32 count;
	unsigned long *renewed;
};

/**
 * struct dataflash_write - a write to an area
 * @area: the area
 * @offset: where in it the write starts
 * @len: how many bytes it has
 * @buf: those, in any kernel memory
 * @done: starts at 0, and counts the bytes known to be in the array
 */
struct dataflash_write {
	const struct dataflash_area *area;
	u32 offset;
	size_t len;
	const u8 *buf;
	size_t done;
};

/**
 * struct dataflash_erasure - an erase of some pages of an area
 * @area: the area
 * @page: the first page that is left to erase
 * @end: the page after the last
 * @first_page_alone: the next slice is to erase @page by itself, before any other page
 * @undivided: the next slice is to go on to the end, even if other requests wait
 */
struct dataflash_erasure {
	const struct dataflash_area *area;
	u32 page;
	u32 end;
	bool first_page_alone;
	bool undivided;
};

struct dataflash_io;

/**
 * struct dataflash_client_ops - how the core calls a client that looks after the chip's data
 * @before_read: a read is about to start. No lock is held, so the client may make a request.
 * @after_bad_read: it has found a page that cannot be corrected. The client must not wait.
 * @before_write: a slice of a write is about to start, and its pages are writable. The client
 *	may change any page of the chip. An error refuses the slice.
 * @before_erase: likewise for an erase, whose two flags the client may set
 * @after_slice: the slice has ended with the result @ret, perhaps before either of those two
 *	calls. The client may change any page again, and returns the slice's final result.
 * @before_operation: the slice is about to prepare a program or erase of some pages, and the
 *	chip is idle. The client may change other pages, with dataflash_store_page() alone. An
 *	error ends the slice.
 * @after_operation: a program or erase has ended, perhaps one of the client's own. The
 *	client must not use the chip.
 * @vacate: the request is about to lock down pages before @end, or to change their size. The
 *	client must erase any that it has hidden there. An error refuses the request.
 * @before_register: the chip's last MTD is about to be registered
 * @shut_down: the queue has been closed, and no lock is held. This is the last call.
 *
 * Wherever a client may change pages, it may also lift their protection, hide them from readers,
 * or make them unreadable. Except in @before_operation, it may let readers in. If it calls
 * dataflash_erase_slice() itself, that calls @before_operation too.
 * It reinstates protection only where dataflash_lift_protection() has returned 1, and may read
 * &dataflash_io.erased. An operation that was announced may turn into an erase of its page, or
 * fail before it starts, so the two calls around an operation are no pair.
 *
 * The core works without a client. A client cannot disturb the write in hand: it never touches
 * &dataflash_io.images, and if it runs an operation, the write loads its SRAM buffer again.
 */
struct dataflash_client_ops {
	void (*before_read)(struct dataflash_io *io);
	void (*after_bad_read)(struct dataflash_io *io);
	int (*before_write)(struct dataflash_io *io, const struct dataflash_write *write);
	int (*before_erase)(struct dataflash_io *io, struct dataflash_erasure *erasure);
	int (*after_slice)(struct dataflash_io *io, int ret);
	int (*before_operation)(struct dataflash_io *io, enum dataflash_op op, u32 page,
				u32 nr_pages);
	void (*after_operation)(struct dataflash_io *io, const struct dataflash_cmd *cmd, int ret);
	int (*vacate)(struct dataflash_io *io, u32 end);
	void (*before_register)(struct dataflash_io *io, struct mtd_info *mtd);
	void (*shut_down)(struct dataflash_io *io);
};

/**
 * struct dataflash_io - the requests to one chip
 * @chip: the chip
 * @client_ops: those of the client, or NULL; set at probe
 * @client: its state
 * @queue: whose turn it is
 * @request_lock: held throughout the request; protects all below
 * @verify: read every program and erase back
 * @code: the code in the spare bytes, once an area has needed one
 * @coded_page: the first page that has it
 * @nr_coded: how many have
 * @bad: those of them that could not be corrected
 * @erased: what is known to be erased
 * @hidden: a bit for each page that is to read FF, whatever it holds; set and read like
 *	@damaged_page
 * @images: room for two whole pages, in which a write builds what goes into each SRAM buffer
 * @pending_page: the first of some pages that hold neither their old nor their new
 *	bytes yet, so that readers wait; set and read like @damaged_page
 * @pending_end: the page after their last, or 0 if there are none
 * @damaged_page: the first of some pages that must not be read; set with
 *	&dataflash_chip.lock held too, and so may be read under either
 * @damaged_end: the page after their last, or 0 if there are none
 */
struct dataflash_io {
	struct dataflash_chip *chip;
	const struct dataflash_client_ops *client_ops;
	void *client;
	struct dataflash_queue queue;

	struct rt_mutex request_lock;
	bool verify;
	const struct dataflash_code *code;
	u32 coded_page;
	u32 nr_coded;
	struct dataflash_bad_pages bad;
	struct dataflash_erased_pages erased;
	unsigned long *hidden;
	u8 *images[2];
	u32 pending_page;
	u32 pending_end;
	u32 damaged_page;
	u32 damaged_end;
};

static inline bool dataflash_has_client(const struct dataflash_io *io)
{
	return IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP) && io->client_ops;
}

static inline int dataflash_vacate(struct dataflash_io *io, u32 end)
{
	return dataflash_has_client(io) ? io->client_ops->vacate(io, end) : 0;
}

/* No request may be under way. */
static inline void dataflash_set_client(struct dataflash_io *io,
					const struct dataflash_client_ops *ops, void *client)
{
	io->client_ops = ops;
	io->client = client;
}

/*
 * Each error has one meaning within the driver:
 *
 * -EROFS	the pages are not to be changed, and have not been
 * -EHWPOISON	the chip has tried to change them, and its cells have failed
 * -EIO		something else has kept the data from being stored, such as a dip or the bus
 * -ETIMEDOUT	the chip has stayed busy
 * -ENODEV	no chip answers, or it has been unbound
 * -EBADMSG	a page's bytes cannot be corrected
 *
 * MTD users get -EIO in place of -EHWPOISON. Where -EIO would have a good block marked bad,
 * they get -EAGAIN in place of that.
 */
static inline int dataflash_user_error(int ret)
{
	return ret == -EHWPOISON ? -EIO : ret;
}

/* How many numbers the ranges [@first, @end) and [@from, @to) have in common. */
static inline u32 dataflash_overlap(u32 first, u32 end, u32 from, u32 to)
{
	return min(end, to) > max(first, from) ? min(end, to) - max(first, from) : 0;
}

/* For functions that must run between dataflash_begin_request() and dataflash_end_request(). */
static inline void dataflash_assert_request(struct dataflash_io *io)
{
	lockdep_assert_held(&io->request_lock);
	lockdep_assert_held(&io->chip->lock);
}

/* queue.c */
void dataflash_io_init(struct dataflash_io *io, struct dataflash_chip *chip);
void dataflash_set_queue_state(struct dataflash_io *io, enum dataflash_queue_state state);
int dataflash_check_bound(struct dataflash_io *io);
void dataflash_lock_requests(struct dataflash_io *io);
void dataflash_unlock_requests(struct dataflash_io *io);
void dataflash_lock_as_reader(struct dataflash_io *io);
void dataflash_unlock_as_reader(struct dataflash_io *io);
int dataflash_yield(struct dataflash_io *io);

static inline bool dataflash_is_closed(const struct dataflash_io *io)
{
	return READ_ONCE(io->queue.state) == DATAFLASH_QUEUE_CLOSED;
}

/* request.c */
int dataflash_io_start(struct dataflash_io *io, bool verify);
int dataflash_keep_awake(struct dataflash_io *io);
void dataflash_allow_sleep(struct dataflash_io *io);
int dataflash_prepare_request(struct dataflash_io *io);
int dataflash_begin_any_size(struct dataflash_io *io);
int dataflash_begin_request(struct dataflash_io *io);
void dataflash_end_request(struct dataflash_io *io);

/* ecc.c, which is built only with the ubi layout. Without that, no page has a code. */
int dataflash_use_code(struct dataflash_io *io, const struct dataflash_area *area);
void dataflash_renew_code(struct dataflash_io *io, u8 *bytes);
int dataflash_check_bad_page(struct dataflash_io *io, u32 page);
void dataflash_forget_bad_pages(struct dataflash_io *io);
bool dataflash_has_decayed_page(const struct dataflash_io *io);

static inline bool dataflash_is_ubi_area(const struct dataflash_area *area)
{
	return IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI) && area->layout == DATAFLASH_LAYOUT_UBI;
}

static inline bool dataflash_has_code(const struct dataflash_area *area)
{
	return IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI) && area->has_spare;
}

static inline bool dataflash_is_coded(const struct dataflash_io *io, u32 page)
{
	return IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI) && page - io->coded_page < io->nr_coded;
}

static inline bool dataflash_has_bad_pages(const struct dataflash_io *io)
{
	return IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI) && READ_ONCE(io->bad.count);
}

/* Correct a page that was read and renew its code, if it has one, before it is written back. */
static inline void dataflash_renew_page(struct dataflash_io *io, u32 page, u8 *bytes)
{
	if (dataflash_is_coded(io, page))
		dataflash_renew_code(io, bytes);
}

/* How many bits of each page of an area can be corrected. */
static inline u32 dataflash_strength(const struct dataflash_io *io,
				     const struct dataflash_area *area)
{
	return dataflash_has_code(area) && io->code->encode ? io->code->strength : 0;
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
 * @failed: starts as false, and is set if a page could not be corrected
 * @found_bad: likewise, if that was not known of the page
 */
struct dataflash_reader {
	const struct dataflash_area *area;
	struct mtd_ecc_stats *stats;
	u32 offset;
	size_t len;
	u8 *buf;
	size_t done;
	u32 max_flips;
	bool failed;
	bool found_bad;
};

/* read.c */
int dataflash_read_area(struct dataflash_io *io, struct dataflash_reader *r);

/* Within the request: make reads of the pages up to @end fail, or of none if that is 0. */
static inline void dataflash_set_unreadable(struct dataflash_io *io, u32 page, u32 end)
{
	io->damaged_page = page;
	WRITE_ONCE(io->damaged_end, end);
}

/* Within the request: make a page read FF whatever it holds, or end that. */
static inline void dataflash_hide_page(struct dataflash_io *io, u32 page, bool hide)
{
	__assign_bit(page, io->hidden, hide);
}

static inline bool dataflash_is_hidden(const struct dataflash_io *io, u32 page)
{
	return test_bit(page, io->hidden);
}

static inline bool dataflash_has_unreadable(const struct dataflash_io *io)
{
	return READ_ONCE(io->damaged_end);
}

/* erase.c */
int dataflash_erase_slice(struct dataflash_io *io, struct dataflash_erasure *erasure);

/* write.c */
int dataflash_write_slice(struct dataflash_io *io, struct dataflash_write *write);

/* From @page on, a page that reads FF is not taken for erased. No request may be under way. */
static inline void dataflash_doubt_blank_from(struct dataflash_io *io, u32 page)
{
	io->erased.doubtful_page = page;
}

/* verify.c */
int dataflash_store_page(struct dataflash_io *io, enum dataflash_op op, u32 page, const u8 *data);

/* The rest is for the files of this folder alone. */

/* queue.c */
int dataflash_join_queue(struct dataflash_io *io);
void dataflash_leave_queue(struct dataflash_io *io);
int dataflash_check_epoch(struct dataflash_io *io);
bool dataflash_slice_ends(struct dataflash_io *io, u32 page);

/* ecc.c */
bool dataflash_note_bad_page(struct dataflash_io *io, u32 page);
void dataflash_note_renewed(struct dataflash_io *io, u32 page, u32 nr_pages);

/* verify.c */
int dataflash_start_change(struct dataflash_io *io, struct dataflash_cmd *cmd);
int dataflash_finish_change(struct dataflash_io *io, const struct dataflash_cmd *cmd,
			    unsigned int flags);
int dataflash_change(struct dataflash_io *io, struct dataflash_cmd *cmd, unsigned int flags);
int dataflash_erase_unit(struct dataflash_io *io, enum dataflash_op op, u32 page, u32 nr_pages);

#define DATAFLASH_READ_BACK	BIT(0)	/* even if the chip has an error bit to go by */
#define DATAFLASH_LET_READERS_IN BIT(1)	/* see dataflash_finish() */

/* nor_erase.c */
int dataflash_spoil_dirents(struct dataflash_io *io, const struct dataflash_erasure *erasure);

static inline int dataflash_announce_operation(struct dataflash_io *io, enum dataflash_op op,
					       u32 page, u32 nr_pages)
{
	if (!dataflash_has_client(io))
		return 0;

	return io->client_ops->before_operation(io, op, page, nr_pages);
}

/* An operation that is to leave @data in a whole page, by way of SRAM buffer 0. */
static inline struct dataflash_cmd dataflash_page_cmd(const struct dataflash_io *io,
						      enum dataflash_op op, u32 page,
						      const u8 *data)
{
	return (struct dataflash_cmd){
		.op = op, .page = page, .nr_pages = 1, .len = io->chip->geo.page_size, .data = data,
	};
}

#endif /* DATAFLASH_IO_H */
