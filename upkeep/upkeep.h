/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * upkeep/: keeping data alive for years.
 *
 * An AT45's page-rewrite rule says that each page must be rewritten within a limit
 * of page erases and programs in its physical sector. A page's "age" is that count
 * since it was last erased, and to "refresh" it is to rewrite it unchanged.
 *
 * The state here is protected by &dataflash_io.request_lock, and unless a function
 * says otherwise, it runs within the request.
 */
#ifndef DATAFLASH_UPKEEP_H
#define DATAFLASH_UPKEEP_H

#include <linux/workqueue.h>

#include "../io/io.h"

/* From best to worst. */
enum dataflash_health {
	DATAFLASH_HEALTH_OK,
	DATAFLASH_HEALTH_NO_JOURNAL,
	DATAFLASH_HEALTH_DUE,
	DATAFLASH_HEALTH_OVERDUE,
	DATAFLASH_HEALTH_FAILING,
};

/**
 * struct dataflash_partition - pages that are written, or left alone, together
 * @first_page: where they start
 * @end_page: the page after the last
 * @writable: Linux may write them
 */
struct dataflash_partition {
	u32 first_page;
	u32 end_page;
	bool writable;
};

/**
 * enum dataflash_use - what the pages of an extent are for
 * @DATAFLASH_USE_UNKNOWN: the partitions have not been registered yet
 * @DATAFLASH_USE_READ_ONLY: a read-only partition, or a gap between partitions
 * @DATAFLASH_USE_WRITABLE: a writable partition
 * @DATAFLASH_USE_PADDING: they fill the erase block in which the journal starts
 * @DATAFLASH_USE_JOURNAL: the journal, which rewrites its pages by going round them
 */
enum dataflash_use {
	DATAFLASH_USE_UNKNOWN,
	DATAFLASH_USE_READ_ONLY,
	DATAFLASH_USE_WRITABLE,
	DATAFLASH_USE_PADDING,
	DATAFLASH_USE_JOURNAL,
};

/**
 * struct dataflash_extent - adjacent pages of one sector and one partition
 * @first_page: where they start
 * @end_page: the page after the last
 * @use: what they are for
 * @partition: a number that the extents of one partition share
 * @self_kept: every write that ages these pages may also refresh them
 * @protected: the chip refused writes here when it was last asked
 * @age: no page here is older
 * @nr_rewritten: its bits in &dataflash_upkeep.rewritten that are set
 * @rewritten_since: what @age was when the first of those was set
 * @sweeping: the journal has begun to refresh the pages whose bits are clear
 */
struct dataflash_extent {
	u32 first_page;
	u32 end_page;
	enum dataflash_use use;
	u32 partition;
	bool self_kept;
	bool protected;
	u32 age;
	u32 nr_rewritten;
	u32 rewritten_since;
	bool sweeping;
};

/**
 * struct dataflash_account - the counts of a physical sector
 * @extents: its first extent
 * @end: the extent after its last
 * @ops: page erases and programs since probe
 * @largest: the most operations that any one request here was expected to need
 * @cycles: no page has been erased more often
 * @cycles_at_probe: what @cycles started from
 * @recorded_cycles: what the journal's last counts record gives for them
 * @allowance: operations that the journal has recorded, and that are still to come
 * @new_allowance: what @allowance will be once the record in hand is written
 * @unrecorded: operations have been done that the journal could not record
 * @credit: operations that no refresh without a journal has made up for yet
 * @next_page: the page that such a refresh rewrites next; 0 until it is chosen,
 *	and then counted from 1
 * @health: what the log has last said of it
 */
struct dataflash_account {
	struct dataflash_extent *extents;
	struct dataflash_extent *end;
	u32 ops;
	u32 largest;
	u32 cycles;
	u32 cycles_at_probe;
	u32 recorded_cycles;
	u32 allowance;
	u32 new_allowance;
	bool unrecorded;
	u32 credit;
	u32 next_page;
	enum dataflash_health health;
};

/**
 * enum dataflash_journal_state - whether the chip has a journal
 * @DATAFLASH_JOURNAL_NONE: it has not, and the MTDs reach to the chip's end
 * @DATAFLASH_JOURNAL_MISSING: likewise, but it should have, or has one that cannot be used
 * @DATAFLASH_JOURNAL_NEWER: it has one in a newer format, which is left alone
 * @DATAFLASH_JOURNAL_ACTIVE: it has one
 * @DATAFLASH_JOURNAL_UNWRITABLE: it has one, but the last try to write it failed
 */
enum dataflash_journal_state {
	DATAFLASH_JOURNAL_NONE,
	DATAFLASH_JOURNAL_MISSING,
	DATAFLASH_JOURNAL_NEWER,
	DATAFLASH_JOURNAL_ACTIVE,
	DATAFLASH_JOURNAL_UNWRITABLE,
};

/**
 * enum dataflash_refresh_state - how far the journal's last refresh has got
 * @DATAFLASH_REFRESH_NONE: there is nothing to remember of it
 * @DATAFLASH_REFRESH_COPYING: its pages are being copied into the journal
 * @DATAFLASH_REFRESH_RECORDED: its record may be in the journal, and its pages may
 *	be half rewritten
 * @DATAFLASH_REFRESH_REWRITTEN: its pages are whole, but no record says so
 * @DATAFLASH_REFRESH_DONE: one record says so. Should that one be damaged, probe
 *	would repeat the refresh, so its pages must not change before the next.
 */
enum dataflash_refresh_state {
	DATAFLASH_REFRESH_NONE,
	DATAFLASH_REFRESH_COPYING,
	DATAFLASH_REFRESH_RECORDED,
	DATAFLASH_REFRESH_REWRITTEN,
	DATAFLASH_REFRESH_DONE,
};

/**
 * struct dataflash_journal - the journal
 * @state: whether there is one; may be read without the lock
 * @first_page: where it starts
 * @next_page: the page to write next
 * @sequence: the highest sequence number that may be on the chip
 * @counts_page: where the newest counts record lies, or 0
 * @refresh_page: where the newest record of @refresh lies, or 0
 * @idle_ops: operations in its sector since it was last written
 * @bad_pages: those that the last counts record names
 * @marks: the bad blocks; they only grow, so dataflash_is_marked() needs no lock
 * @outdated: an error was counted, or the health has improved, since the last counts record
 * @refresh_state: how far @refresh has got
 * @refresh: the last refresh
 * @erase: what the newest record may say, or no pages if that is no erase record
 * @erasing: that erase may not have ended
 * @ages_unknown: others have used the chip, and its pages may be as old as the limit
 * @nr_to_replace: as in &struct dataflash_ring
 * @page: room for one page
 * @source: the chip, for format/; its room is @page and &dataflash_upkeep.scratch
 */
struct dataflash_journal {
	enum dataflash_journal_state state;
	u32 first_page;
	u32 next_page;
	u32 sequence;
	u32 counts_page;
	u32 refresh_page;
	u32 idle_ops;
	u32 bad_pages[DATAFLASH_MAX_BAD_PAGES];
	struct dataflash_marks marks;
	bool outdated;
	enum dataflash_refresh_state refresh_state;
	struct dataflash_refresh refresh;
	struct dataflash_erase erase;
	bool erasing;
	bool ages_unknown;
	u32 nr_to_replace;
	u8 *page;
	struct dataflash_source source;
};

/**
 * struct dataflash_request - the write or erase in hand, or else the last one
 * @first_page: its first page
 * @next_page: the first that it has not reached yet
 * @end_page: the page after its last
 * @erases: its next operation erases
 * @recording: the journal is to record its operations before they start
 * @streak: operations in the present run of requests that follow each other in the array
 */
struct dataflash_request {
	u32 first_page;
	u32 next_page;
	u32 end_page;
	bool erases;
	bool recording;
	u32 streak;
};

/**
 * struct dataflash_upkeep - what keeps one chip's data alive
 * @io: the chip's requests
 * @chip: the chip
 * @observer: is told of each program and erase
 * @limit: the page-rewrite limit, or 0 if the part has none
 * @marked_area: the area whose users keep off the journal's bad blocks; no pages if none does
 * @auto_refresh: writes earn refreshes even without a journal
 * @accounts: one for each &dataflash_geometry.rule_pages, which this folder calls a sector
 * @extents: all the chip's pages, in order
 * @end: the end of that array
 * @rewritten: a bit for each page that was rewritten lately; see age.c
 * @cycle_lag: four bits for each page; see wear.c
 * @scratch: room for one page, for use within one function
 * @request: the write or erase in hand
 * @journal: the journal
 * @late_review: judges what readers have found, since they must not wait for a request
 * @announcement: tells user space of a change
 * @announced: the health that it is to give, or last gave
 * @due_changed: it is to tell of @due_sectors too
 * @bad_pages_stay: some pages that cannot be corrected are there to stay
 * @bad_page_time: when the last such page was found, in jiffies; needs no lock
 * @unbinding: long jobs are to stop; this and all below may be read without the lock
 * @health: the worst that applies, short of failing
 * @due_sectors: a bit for each sector that is due or overdue
 * @errors: failed programs and erases, and pages that a refresh could not restore
 * @max_cycles: the most &dataflash_account.cycles of any sector
 */
struct dataflash_upkeep {
	struct dataflash_io *io;
	struct dataflash_chip *chip;
	struct dataflash_observer observer;
	u32 limit;
	struct dataflash_area marked_area;
	bool auto_refresh;

	struct dataflash_account *accounts;
	struct dataflash_extent *extents;
	struct dataflash_extent *end;
	unsigned long *rewritten;
	u8 *cycle_lag;
	u8 *scratch;
	struct dataflash_request request;
	struct dataflash_journal journal;

	struct delayed_work late_review;
	struct work_struct announcement;
	enum dataflash_health announced;
	atomic_t due_changed;
	bool bad_pages_stay;
	unsigned long bad_page_time;
	bool unbinding;
	enum dataflash_health health;
	unsigned long *due_sectors;
	u32 errors;
	u32 max_cycles;
};

static inline bool dataflash_has_journal(const struct dataflash_upkeep *upkeep)
{
	return READ_ONCE(upkeep->journal.state) >= DATAFLASH_JOURNAL_ACTIVE;
}

/* The page at which the MTDs must end, at the latest. */
static inline u32 dataflash_usable_pages(const struct dataflash_upkeep *upkeep)
{
	return upkeep->journal.first_page;
}

static inline u32 dataflash_nr_accounts(const struct dataflash_geometry *geo)
{
	return geo->nr_pages / geo->rule_pages;
}

static inline struct dataflash_account *dataflash_account_of(const struct dataflash_upkeep *upkeep,
							     u32 page)
{
	return &upkeep->accounts[page / upkeep->chip->geo.rule_pages];
}

/* hooks.c */
void dataflash_upkeep_init(struct dataflash_upkeep *upkeep, struct dataflash_io *io);
int dataflash_upkeep_start(struct dataflash_upkeep *upkeep, bool auto_refresh);
void dataflash_upkeep_stop(struct dataflash_upkeep *upkeep);
void dataflash_before_read(struct dataflash_upkeep *upkeep);
int dataflash_before_change(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page,
			    bool erase);
int dataflash_after_change(struct dataflash_upkeep *upkeep, int ret);

/* extents.c */
int dataflash_set_partitions(struct dataflash_upkeep *upkeep,
			     const struct dataflash_partition *partitions, u32 nr_partitions);
u32 dataflash_sector_age(struct dataflash_upkeep *upkeep, u32 sector);

/* health.c */
extern const char *const dataflash_health_names[];
int dataflash_warn_of_shared_sectors(struct dataflash_upkeep *upkeep);
void dataflash_after_bad_read(struct dataflash_upkeep *upkeep);
int dataflash_clear_errors(struct dataflash_upkeep *upkeep);

/* What the errors file shows. No lock is needed, for this or the next. */
static inline u32 dataflash_errors(const struct dataflash_upkeep *upkeep)
{
	return READ_ONCE(upkeep->errors) + READ_ONCE(upkeep->io->bad.count);
}

static inline enum dataflash_health dataflash_health(const struct dataflash_upkeep *upkeep)
{
	return dataflash_errors(upkeep) ? DATAFLASH_HEALTH_FAILING : READ_ONCE(upkeep->health);
}

/* wear.c */
u32 dataflash_sector_cycles(struct dataflash_upkeep *upkeep, u32 sector);
u32 dataflash_wear_percent(const struct dataflash_upkeep *upkeep);

/* refresh.c */
int dataflash_refresh_sectors(struct dataflash_upkeep *upkeep, const unsigned long *sectors);
void dataflash_stop_long_jobs(struct dataflash_upkeep *upkeep);

/* bad_blocks.c */
bool dataflash_use_marks(struct dataflash_upkeep *upkeep, const struct dataflash_area *area,
			 bool wanted);
int dataflash_mark_bad(struct dataflash_upkeep *upkeep, u32 page);

/* Whether a page lies in a block that is marked bad. */
static inline bool dataflash_is_marked(const struct dataflash_upkeep *upkeep, u32 page)
{
	const struct dataflash_marks *marks = &upkeep->journal.marks;
	const struct dataflash_area *area = &upkeep->marked_area;
	/* This pairs with the release in dataflash_mark_bad(). */
	u32 i = smp_load_acquire(&marks->count);

	while (i-- && page - area->first_page < area->nr_pages)
		if (page - marks->pages[i] < area->erase_size / area->page_bytes)
			return true;

	return false;
}

/* journal_open.c */
int dataflash_open_journal(struct dataflash_upkeep *upkeep, u32 first_unused, bool create);
int dataflash_add_journal(struct dataflash_upkeep *upkeep, u32 first_unused);
void dataflash_do_without_journal(struct dataflash_upkeep *upkeep, u32 page);
void dataflash_close_journal(struct dataflash_upkeep *upkeep);

/* journal_settle.c */
int dataflash_settle_journal(struct dataflash_upkeep *upkeep);

/* jffs2_erase.c */
int dataflash_erase_safely(struct dataflash_upkeep *upkeep, const struct dataflash_area *area,
			   u32 *page, u32 end);

/* The rest is for the files of this folder alone. */

/* Ages stay this far below the limit, which covers a lost record and small errors. */
static inline u32 dataflash_margin(const struct dataflash_upkeep *upkeep)
{
	return upkeep->limit / 32;
}

/* From this age on, a page that nothing will refresh is due. */
static inline u32 dataflash_due_age(const struct dataflash_upkeep *upkeep)
{
	return upkeep->limit / 4 * 3;
}

static inline bool dataflash_in_journal_sector(const struct dataflash_upkeep *upkeep, u32 page)
{
	return dataflash_has_journal(upkeep) &&
	       page >= rounddown(upkeep->journal.first_page, upkeep->chip->geo.rule_pages);
}

/*
 * The operations that must always be allowed for in the sector of @page, if it is the journal's:
 * the copies and the two records of one refresh, and one more record.
 */
static inline u32 dataflash_journal_ops(const struct dataflash_upkeep *upkeep, u32 page)
{
	return dataflash_in_journal_sector(upkeep, page) ? DATAFLASH_BATCH + 3 : 0;
}

/* The page that the journal writes next, unless that holds something which is still needed. */
static inline u32 dataflash_next_journal_page(const struct dataflash_upkeep *upkeep)
{
	const struct dataflash_journal *journal = &upkeep->journal;

	return journal->next_page < upkeep->chip->geo.nr_pages ? journal->next_page :
								 journal->first_page;
}

/* How many pages from @first up to @end a request has yet to reach. */
static inline u32 dataflash_still_to_do(const struct dataflash_request *request, u32 first, u32 end)
{
	return dataflash_overlap(request->next_page, request->end_page, first, end);
}

/* A page is left as it is after this many rewrites that failed. */
#define DATAFLASH_REWRITE_TRIES		2

/* extents.c */
int dataflash_set_borders(struct dataflash_upkeep *upkeep, const u8 *counts_record);
struct dataflash_extent *dataflash_extent_at(struct dataflash_upkeep *upkeep, u32 page);

/* age.c */
void dataflash_add_age(struct dataflash_account *account, u32 ops);
void dataflash_forget_rewritten(struct dataflash_upkeep *upkeep, struct dataflash_extent *extent);
void dataflash_note_rewritten(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);

/* wear.c */
void dataflash_set_cycles(struct dataflash_upkeep *upkeep, struct dataflash_account *account,
			  u32 cycles);
bool dataflash_has_most_worn(const struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);
void dataflash_count_erase(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);
void dataflash_note_less_worn(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);

/* health.c */
void dataflash_count_errors(struct dataflash_upkeep *upkeep, u32 count);
int dataflash_review(struct dataflash_upkeep *upkeep, int ret);
void dataflash_review_late(struct work_struct *work);
void dataflash_announce_health(struct work_struct *work);

/* refresh.c */
void dataflash_earn_refresh(struct dataflash_upkeep *upkeep, u32 page, u32 nr_pages);
int dataflash_refresh_earned(struct dataflash_upkeep *upkeep);

/* deadlines.c */
u32 dataflash_time_to_spare(const struct dataflash_upkeep *upkeep,
			    const struct dataflash_extent *extent);
void dataflash_make_urgent(const struct dataflash_upkeep *upkeep, struct dataflash_extent *extent);
int dataflash_lateness(struct dataflash_upkeep *upkeep, const struct dataflash_extent *extent,
		       u32 ops);
bool dataflash_cannot_wait(const struct dataflash_upkeep *upkeep,
			   const struct dataflash_extent *extent, u32 ops, bool erase);

/* sweep.c */
int dataflash_sweep(struct dataflash_upkeep *upkeep, bool erase);

/* journal_ring.c */
int dataflash_allocate_journal(struct dataflash_upkeep *upkeep);
void dataflash_note_unwritable(struct dataflash_upkeep *upkeep, int cause);
int dataflash_read_page(struct dataflash_upkeep *upkeep, u32 page);
int dataflash_write_page_checked(struct dataflash_upkeep *upkeep, enum dataflash_op op, u32 page);
int dataflash_append(struct dataflash_upkeep *upkeep, struct dataflash_header *header, u32 *page);

/* journal_counts.c */
int dataflash_load_counts(struct dataflash_upkeep *upkeep, const u8 *record);
int dataflash_record_counts(struct dataflash_upkeep *upkeep, u32 page, u32 ops);
int dataflash_reserve(struct dataflash_upkeep *upkeep, u32 page, u32 nr_pages);
bool dataflash_has_unrecorded_bad_page(const struct dataflash_upkeep *upkeep);
void dataflash_record_exact_counts(struct dataflash_upkeep *upkeep);

/* jffs2_erase.c */
int dataflash_finish_erase(struct dataflash_upkeep *upkeep);

/* journal_refresh.c */
int dataflash_refresh_safely(struct dataflash_upkeep *upkeep, const struct dataflash_extent *extent,
			     u32 *pages, u32 nr_pages);
int dataflash_finish_refresh(struct dataflash_upkeep *upkeep);
int dataflash_finish_refresh_near(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);
int dataflash_recover_refresh(struct dataflash_upkeep *upkeep, bool doubtful);

#endif /* DATAFLASH_UPKEEP_H */
