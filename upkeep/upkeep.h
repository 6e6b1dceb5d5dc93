/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * upkeep/: keeping data alive for years.
 *
 * An AT45's page-rewrite rule says that each page must be rewritten within a limit
 * of page erases and programs in its physical sector. A page's "age" is that count
 * since it was last erased, and to "refresh" it is to rewrite it unchanged.
 *
 * The counts and the refreshes are the same on every chip. A journal, its own or a borrowed
 * one, makes the counts outlast a boot, and the refreshes safe against a power cut.
 *
 * All this is a client of the core, which calls it through &struct dataflash_client_ops alone.
 *
 * The state here is protected by &dataflash_io.request_lock, and unless a function
 * says otherwise, it runs within the request.
 */
#ifndef DATAFLASH_UPKEEP_H
#define DATAFLASH_UPKEEP_H

#include <linux/workqueue.h>

#include "../control/control.h"

/* From best to worst. */
enum dataflash_health {
	DATAFLASH_HEALTH_OK,
	DATAFLASH_HEALTH_NO_JOURNAL,
	DATAFLASH_HEALTH_DUE,
	DATAFLASH_HEALTH_OVERDUE,
	DATAFLASH_HEALTH_FAILING,
};

/**
 * enum dataflash_journal_setting - what to do about a journal
 * @DATAFLASH_JOURNAL_AUTO: use one that is on the chip, or get one where that takes nothing
 * @DATAFLASH_IGNORE: do without, and give the pages of one to the last MTD
 * @DATAFLASH_USE_OR_CREATE: use the chip's own, or create it
 */
enum dataflash_journal_setting {
	DATAFLASH_JOURNAL_AUTO,
	DATAFLASH_IGNORE,
	DATAFLASH_USE_OR_CREATE,
};

/**
 * struct dataflash_upkeep_settings - what the board asks for
 * @journal: what to do about a journal
 * @refresh: writes earn refreshes while there is none
 * @bad_blocks: the ubi area has bad blocks
 */
struct dataflash_upkeep_settings {
	enum dataflash_journal_setting journal;
	bool refresh;
	bool bad_blocks;
};

/**
 * struct dataflash_sector - the age of a sector; 0a and 0b are two
 * @first_page: where it starts
 * @end_page: the page after its last that is not the journal's
 * @age: no page here is older
 * @rewritten_since: what @age was when its first bit in &dataflash_upkeep.rewritten was set
 * @sweeping: the pages whose bits are clear have begun to be refreshed
 * @refused: WP or a lockdown kept it from being refreshed, when that was last known
 * @refused_at: what &dataflash_account.ops was when that was last tried
 */
struct dataflash_sector {
	u32 first_page;
	u32 end_page;
	u32 age;
	u32 rewritten_since;
	bool sweeping;
	bool refused;
	u32 refused_at;
};

/**
 * struct dataflash_account - the counts of the &dataflash_geometry.rule_pages that age each other
 * @first_page: where they start
 * @sectors: their first sector
 * @end: the sector after their last that the journal does not fill
 * @ops: page erases and programs since probe
 * @largest: the most operations that any one request here was expected to need
 * @cycles: no page has been erased more often
 * @cycles_at_probe: what @cycles started from
 * @recorded_cycles: what the journal's last counts record gives for them
 * @allowance: operations that the journal has recorded, and that are still to come
 * @new_allowance: what @allowance will be once the record in hand is written
 * @used_page: the pages before this one are known to be blank
 * @used_end: and so are those from this one on
 * @image_offset: a write from here on in its MTD continues an image that is being written to
 *	blank pages, and so needs no journal; see borrow.c
 * @image_ops: once @ops has reached this, the writes are too many to be such an image
 * @credit: commands that the refresh setting has not made up for yet
 * @next_page: counts the pages that it refreshes, from a random number; 0 until that is chosen
 * @health: what the log has last said of it
 */
struct dataflash_account {
	u32 first_page;
	struct dataflash_sector *sectors;
	struct dataflash_sector *end;
	u32 ops;
	u32 largest;
	u32 cycles;
	u32 cycles_at_probe;
	u32 recorded_cycles;
	u32 allowance;
	u32 new_allowance;
	u32 used_page;
	u32 used_end;
	u32 image_offset;
	u32 image_ops;
	u32 credit;
	u32 next_page;
	enum dataflash_health health;
};

/**
 * enum dataflash_journal_state - whether the chip has a journal
 * @DATAFLASH_JOURNAL_NONE: it has none, and the MTDs reach to the chip's end
 * @DATAFLASH_JOURNAL_MISSING: likewise, but it should have, or has one that cannot be used
 * @DATAFLASH_JOURNAL_ADDED: likewise, but the next probe will find one
 * @DATAFLASH_JOURNAL_NEWER: it has one in a newer format, which is left alone
 * @DATAFLASH_JOURNAL_ACTIVE: it has one
 * @DATAFLASH_JOURNAL_UNWRITABLE: it has one, but the last try to write it failed
 */
enum dataflash_journal_state {
	DATAFLASH_JOURNAL_NONE,
	DATAFLASH_JOURNAL_MISSING,
	DATAFLASH_JOURNAL_ADDED,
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
 * @page: room for one page
 * @source: the chip, for format/; its room is @page and &dataflash_upkeep.scratch
 * @state: whether there is one; this and the next two may be read without the lock
 * @borrowed: its pages still belong to an MTD, in which they are hidden
 * @first_page: where it starts, or the chip's end
 * @kept_from: once one has been added, the first page that no request may change; else 0
 * @ending: it is borrowed, and is to be given back before it is used again
 * @marker_page: where it then has its marker, or 0
 * @next_page: the page to write next
 * @sequence: the highest sequence number that may be on the chip
 * @counts_page: where the newest counts record lies, or 0
 * @refresh_page: where the newest record of @refresh lies, or 0
 * @idle_ops: operations in its sector since it was last written
 * @bad_pages: those that the last counts record names
 * @marks: the bad blocks; they only grow, so dataflash_is_marked() needs no lock
 * @outdated: an error was counted, or the health has improved, since the last counts record
 * @nr_counts: how many counts records have been written
 * @refresh_state: how far @refresh had got; see dataflash_refresh_state()
 * @refresh_state_at: what @nr_counts was then
 * @refresh: the last refresh
 * @erase: what the newest record may say, or no pages if that is no erase record
 * @erasing: that erase may not have ended
 * @nr_to_replace: as in &struct dataflash_ring
 *
 * dataflash_set_journal() clears every member from @kept_from on.
 */
struct dataflash_journal {
	u8 *page;
	struct dataflash_source source;
	enum dataflash_journal_state state;
	bool borrowed;
	u32 first_page;
	u32 kept_from;
	bool ending;
	u32 marker_page;
	u32 next_page;
	u32 sequence;
	u32 counts_page;
	u32 refresh_page;
	u32 idle_ops;
	u32 bad_pages[DATAFLASH_MAX_BAD_PAGES];
	struct dataflash_marks marks;
	bool outdated;
	u32 nr_counts;
	enum dataflash_refresh_state refresh_state;
	u32 refresh_state_at;
	struct dataflash_refresh refresh;
	struct dataflash_erase erase;
	bool erasing;
	u32 nr_to_replace;
};

/**
 * struct dataflash_request - the write or erase in hand, or else the last one
 * @offset: where it starts in its MTD
 * @is_erase: it is an erase
 * @first_page: its first page
 * @next_page: the first that it has not reached yet
 * @end_page: the page after its last
 * @erases: its next operation erases
 * @recording: the journal is to record its operations before they start
 * @earning: they earn refreshes instead, by the refresh setting
 * @streak: operations in the present run of requests that follow each other in the array
 */
struct dataflash_request {
	u32 offset;
	bool is_erase;
	u32 first_page;
	u32 next_page;
	u32 end_page;
	bool erases;
	bool recording;
	bool earning;
	u32 streak;
};

/**
 * struct dataflash_upkeep - what keeps one chip's data alive
 * @control: the chip, as its users see it
 * @io: its requests
 * @chip: the chip itself
 * @settings: its settings
 * @limit: the page-rewrite limit, or 0 if the part has none
 * @marked_area: the area whose users keep off the journal's bad blocks; no pages if none does
 * @may_borrow: it wants a journal, and its last area is one from which that can be borrowed
 * @chip_id: as in &struct dataflash_counts
 * @probe_time: when the counts began
 * @accounts: the chip's accounts, as an array
 * @accounts_end: the end of that array
 * @sectors: the chip's sectors, as an array
 * @end_is_taken: no journal can be borrowed, unless a request has changed the chip's end since
 * @uncounted: a request has aged other data with no journal to count that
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
	struct dataflash_control *control;
	struct dataflash_io *io;
	struct dataflash_chip *chip;
	struct dataflash_upkeep_settings settings;
	u32 limit;
	struct dataflash_area marked_area;
	bool may_borrow;
	u32 chip_id;
	time64_t probe_time;

	struct dataflash_account *accounts;
	struct dataflash_account *accounts_end;
	struct dataflash_sector *sectors;
	bool end_is_taken;
	bool uncounted;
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
	DECLARE_BITMAP(due_sectors, DATAFLASH_MAX_SECTORS);
	u32 errors;
	u32 max_cycles;
};

static inline bool dataflash_wants_journal(const struct dataflash_upkeep *upkeep)
{
	return upkeep->limit && upkeep->settings.journal != DATAFLASH_IGNORE;
}

static inline bool dataflash_has_journal(const struct dataflash_upkeep *upkeep)
{
	return READ_ONCE(upkeep->journal.state) >= DATAFLASH_JOURNAL_ACTIVE;
}

static inline bool dataflash_has_own_journal(const struct dataflash_upkeep *upkeep)
{
	return dataflash_has_journal(upkeep) && !READ_ONCE(upkeep->journal.borrowed);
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

/* What the line that probe logs ends with. */
static inline const char *dataflash_upkeep_remark(const struct dataflash_upkeep *upkeep)
{
	return dataflash_has_journal(upkeep) ? ", journal" : "";
}

#ifdef CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP
/* attach.c */
int dataflash_attach_upkeep(struct dataflash_upkeep *upkeep, struct dataflash_control *control);

/* files.c */
int dataflash_upkeep_init(void);
void dataflash_upkeep_exit(void);
#else
/* absent.c */
int dataflash_do_without_upkeep(struct dataflash_control *control);

static inline int dataflash_attach_upkeep(struct dataflash_upkeep *upkeep,
					  struct dataflash_control *control)
{
	return dataflash_do_without_upkeep(control);
}

static inline int dataflash_upkeep_init(void) { return 0; }
static inline void dataflash_upkeep_exit(void) { }
#endif

/* The rest is for the files of this folder alone. */

/*
 * One more error has a meaning here: -EDQUOT says that the journal can take no record, because
 * of WP or because its pages have failed. Users get -EROFS for it.
 */
static inline int dataflash_ignore_unwritable(int ret)
{
	return ret == -EDQUOT ? 0 : ret;
}

/* What the errors file shows. No lock is needed, for this or the next. */
static inline u32 dataflash_errors(const struct dataflash_upkeep *upkeep)
{
	return READ_ONCE(upkeep->errors) + READ_ONCE(upkeep->io->bad.count);
}

static inline enum dataflash_health dataflash_health(const struct dataflash_upkeep *upkeep)
{
	return dataflash_errors(upkeep) ? DATAFLASH_HEALTH_FAILING : READ_ONCE(upkeep->health);
}

/* Whether a page lies in a block that is marked bad. */
static inline bool dataflash_is_marked(const struct dataflash_upkeep *upkeep, u32 page)
{
	const struct dataflash_marks *marks = &upkeep->journal.marks;
	const struct dataflash_area *area = &upkeep->marked_area;
	/* This pairs with the release in dataflash_add_mark(). */
	u32 i = smp_load_acquire(&marks->count);

	while (IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI) && i-- &&
	       page - area->first_page < area->nr_pages)
		if (page - marks->pages[i] < dataflash_block_pages(area))
			return true;

	return false;
}

static inline void dataflash_warn_of_no_ubi_option(struct dataflash_chip *chip)
{
	dev_warn(chip->dev,
		 "bad_blocks is ignored: it needs a driver with CONFIG_MTD_ATMEL_DATAFLASH_UBI\n");
}

static inline struct dataflash_sector *dataflash_sector_with(const struct dataflash_upkeep *upkeep,
							     u32 page)
{
	return &upkeep->sectors[dataflash_sector_of(&upkeep->chip->geo, page)];
}

/* The first page of a sector that was not rewritten lately, or the sector's end. */
static inline u32 dataflash_first_old_page(const struct dataflash_upkeep *upkeep,
					   const struct dataflash_sector *sector)
{
	return find_next_zero_bit(upkeep->rewritten, sector->end_page, sector->first_page);
}

/* On the oldest parts only a refresh can show whether WP was released, so it is tried again. */
#define DATAFLASH_RETRY_OPS	64

static inline bool dataflash_is_put_off(const struct dataflash_account *account,
					const struct dataflash_sector *sector)
{
	return sector->refused && account->ops - sector->refused_at < DATAFLASH_RETRY_OPS;
}

/* Pass this to dataflash_begin_work() to give a borrowed journal back, and change nothing else. */
#define DATAFLASH_GIVE_BACK \
	(&(struct dataflash_request){ .first_page = U32_MAX, .next_page = U32_MAX, \
				      .end_page = U32_MAX })

/* Ages stay this far below the limit, which covers a lost record and small errors. */
static inline u32 dataflash_margin(const struct dataflash_upkeep *upkeep)
{
	return upkeep->limit / 32;
}

/* From this age on, a page that cannot be refreshed is due. */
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

/*
 * The state of the last refresh. journal_refresh.c stores it, but each counts record written since
 * then advances it: from REWRITTEN to DONE, and otherwise to NONE.
 */
static inline enum dataflash_refresh_state
dataflash_refresh_state(const struct dataflash_journal *journal)
{
	u32 records = journal->nr_counts - journal->refresh_state_at;

	if (!records)
		return journal->refresh_state;
	if (records == 1 && journal->refresh_state == DATAFLASH_REFRESH_REWRITTEN)
		return DATAFLASH_REFRESH_DONE;
	return DATAFLASH_REFRESH_NONE;
}

/* The chip's last area, as it is beside a journal of the chip's own. It may have no pages. */
static inline struct dataflash_area dataflash_shortened_area(const struct dataflash_upkeep *upkeep)
{
	return dataflash_last_area(upkeep->control, dataflash_journal_start(&upkeep->chip->geo));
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

/* hooks.c */
extern const struct dataflash_client_ops dataflash_upkeep_ops;

/* settings.c */
struct dataflash_upkeep_settings dataflash_read_upkeep_settings(struct device *dev);

/* bad_blocks.c */
void dataflash_set_bad_block_ops(struct dataflash_upkeep *upkeep, struct mtd_info *mtd);
int dataflash_refuse_marked(struct dataflash_upkeep *upkeep, u32 page, u32 end);

/* age.c */
void dataflash_add_age(struct dataflash_account *account, u32 ops);
void dataflash_raise_ages(struct dataflash_upkeep *upkeep, u32 age);
void dataflash_forget_rewritten(struct dataflash_upkeep *upkeep, struct dataflash_sector *sector);
void dataflash_note_rewritten(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);
void dataflash_end_sectors_at(struct dataflash_upkeep *upkeep, u32 end_page);

/* wear.c */
s64 dataflash_hours_left(struct dataflash_upkeep *upkeep);
void dataflash_count_errors(struct dataflash_upkeep *upkeep, u32 count);
void dataflash_set_cycles(struct dataflash_upkeep *upkeep, struct dataflash_account *account,
			  u32 cycles);
bool dataflash_has_most_worn(const struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);
void dataflash_count_erase(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);
void dataflash_note_less_worn(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);

/* health.c */
extern const char *const dataflash_health_names[];
int dataflash_end_work(struct dataflash_upkeep *upkeep, int ret);
void dataflash_after_bad_read(struct dataflash_io *io);
int dataflash_clear_errors(struct dataflash_upkeep *upkeep);
int dataflash_review(struct dataflash_upkeep *upkeep, int ret);
void dataflash_review_late(struct work_struct *work);
void dataflash_announce_health(struct work_struct *work);

/* refresh_sectors.c */
int dataflash_refresh_sectors(struct dataflash_upkeep *upkeep, const unsigned long *sectors);

/* refresh.c */
int dataflash_refresh_in_place(struct dataflash_upkeep *upkeep, const u32 *pages, u32 nr_pages);
void dataflash_earn_refresh(struct dataflash_upkeep *upkeep, struct dataflash_account *account,
			    u32 nr_pages);
int dataflash_refresh_earned(struct dataflash_upkeep *upkeep, struct dataflash_account *account);

/* deadlines.c */
struct dataflash_sector *dataflash_oldest_sector(const struct dataflash_account *account);
u32 dataflash_time_to_spare(const struct dataflash_upkeep *upkeep,
			    const struct dataflash_account *account);
void dataflash_guess_ages(struct dataflash_upkeep *upkeep);
u32 dataflash_batches_due(const struct dataflash_upkeep *upkeep,
			  const struct dataflash_account *account, u32 ops);

/* sweep.c */
int dataflash_sweep(struct dataflash_upkeep *upkeep);

/* journal_open.c */
int dataflash_open_journal(struct dataflash_upkeep *upkeep);
void dataflash_close_journal(struct dataflash_upkeep *upkeep);

/* journal_create.c */
int dataflash_check_room(struct dataflash_upkeep *upkeep, const struct dataflash_area *last);
int dataflash_add_journal(struct dataflash_upkeep *upkeep);
int dataflash_drop_journal(struct dataflash_upkeep *upkeep);
int dataflash_refuse_new_ubi(struct dataflash_upkeep *upkeep, const struct dataflash_write *write);
int dataflash_may_shorten(struct dataflash_upkeep *upkeep, const struct dataflash_area *last);
int dataflash_create_journal(struct dataflash_upkeep *upkeep, u32 first_unused);
int dataflash_keep_borrowed(struct dataflash_upkeep *upkeep, u32 first_unused);
void dataflash_report_data(struct dataflash_upkeep *upkeep, u32 page);

/* borrow.c */
int dataflash_borrow_if_needed(struct dataflash_upkeep *upkeep);
int dataflash_give_back(struct dataflash_upkeep *upkeep);

/* journal_work.c */
int dataflash_begin_work(struct dataflash_upkeep *upkeep, const struct dataflash_request *request);

/* survey.c */
int dataflash_holds_data(struct dataflash_upkeep *upkeep, u32 page, u32 end);
int dataflash_holds_file_system(struct dataflash_upkeep *upkeep, u32 page, u32 end);
int dataflash_follows_file_system(struct dataflash_upkeep *upkeep, u32 end);

/* journal_ring.c */
int dataflash_allocate_journal(struct dataflash_upkeep *upkeep);
void dataflash_set_journal(struct dataflash_upkeep *upkeep, enum dataflash_journal_state state,
			   bool borrowed);
void dataflash_note_unwritable(struct dataflash_upkeep *upkeep, int cause);
int dataflash_read_page(struct dataflash_upkeep *upkeep, u32 page);
int dataflash_write_page_checked(struct dataflash_upkeep *upkeep, enum dataflash_op op, u32 page);
int dataflash_erase_unless_blank(struct dataflash_upkeep *upkeep, u32 page);
int dataflash_append(struct dataflash_upkeep *upkeep, struct dataflash_header *header, u32 *page);

/* journal_counts.c */
int dataflash_load_counts(struct dataflash_upkeep *upkeep, const u8 *record);
int dataflash_record_counts(struct dataflash_upkeep *upkeep, u32 page, u32 ops);
int dataflash_reserve(struct dataflash_upkeep *upkeep, u32 page, u32 nr_pages);
bool dataflash_has_unrecorded_bad_page(const struct dataflash_upkeep *upkeep);
void dataflash_record_exact_counts(struct dataflash_upkeep *upkeep);

/* jffs2_erase.c */
int dataflash_prepare_erase(struct dataflash_upkeep *upkeep, struct dataflash_erasure *erasure);
int dataflash_finish_erase(struct dataflash_upkeep *upkeep);

/* journal_refresh.c */
void dataflash_adopt_refresh(struct dataflash_journal *journal, const struct dataflash_ring *ring);
int dataflash_refresh_safely(struct dataflash_upkeep *upkeep, u32 *pages, u32 nr_pages);
int dataflash_finish_refresh(struct dataflash_upkeep *upkeep);
int dataflash_finish_refresh_near(struct dataflash_upkeep *upkeep, u32 first_page, u32 end_page);
int dataflash_recover_refresh(struct dataflash_upkeep *upkeep, const struct dataflash_ring *ring);

#endif /* DATAFLASH_UPKEEP_H */
