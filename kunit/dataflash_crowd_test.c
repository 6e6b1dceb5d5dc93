// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writers, erasers and readers at once, against a model of what each page may hold. The
 * journal is near its deadlines, and each round has a cut, a dip, a suspend or an unbind.
 *
 * Every choice is seeded. On two CPUs, the order of the tasks differs all the same.
 *
 * lanes: x86 debug
 * two CPUs
 */

#include "dataflash_journal_rig.h"

#define PAGE_COUNT	1920	/* of an AT45DB041E, in every layout */
#define OWN_PAGES	128
#define NR_CHANGERS	4
#define NR_READERS	2
#define MAX_CHANGES	4	/* by one task in one round */
#define MAX_READ	24
#define ROUNDS		30
#define BLANK		U32_MAX

/* In sector 0; across a sector's end; in one sector with that; and in the journal's. */
static const u32 first_pages[NR_CHANGERS] = { 64, 448, 576, 1792 };

enum event { CALM, CUT, DIP, SUSPEND, UNBIND, NR_EVENTS };

/**
 * struct change - a write or an erase
 * @first: its first page
 * @end: the page after its last
 * @source: where in &rig.data the first page's bytes lie, or BLANK for an erase
 * @done: the page after the last that it has reported as done
 */
struct change {
	u32 first;
	u32 end;
	u32 source;
	u32 done;
};

/**
 * struct task - a changer or a reader, in one round
 * @crowd: all of them
 * @work: runs it
 * @rng: its choices
 * @first_page: the first of a changer's own pages
 * @changes: its changes
 * @begun: how many of those it has begun
 * @ended: and how many have worked
 * @buf: a reader's memory
 */
struct task {
	struct crowd *crowd;
	struct work_struct work;
	struct sim_rng rng;
	u32 first_page;
	struct change changes[MAX_CHANGES];
	atomic_t begun;
	atomic_t ended;
	u8 buf[MAX_READ * 264];
};

/**
 * struct crowd - the tasks and the model
 * @rig: the board
 * @event: what happens in this round
 * @sources: for each page, what it held when the round began; see &change.source
 * @tasks: the changers, and then the readers
 * @stop: the readers are to stop
 * @pages_read: how many pages they have checked
 * @failures: how many changes the events have made fail
 */
struct crowd {
	struct rig *rig;
	enum event event;
	u32 sources[PAGE_COUNT];
	struct task tasks[NR_CHANGERS + NR_READERS];
	bool stop;
	atomic_t pages_read;
	u32 failures;
};

static bool loses_power(const struct crowd *crowd)
{
	return crowd->event == CUT || crowd->event == DIP;
}

static void expect_excused(struct crowd *crowd, int ret)
{
	KUNIT_EXPECT_TRUE_MSG(crowd->rig->test,
			      (ret == -EIO && loses_power(crowd)) ||
			      (ret == -ENODEV && (loses_power(crowd) || crowd->event == UNBIND)),
			      "error %d in event %d", ret, crowd->event);
}

static bool covers(const struct change *change, u32 page)
{
	return change->first <= page && page < change->end;
}

static u32 source_of(const struct crowd *crowd, const struct change *change, u32 page)
{
	if (change->source == BLANK)
		return BLANK;
	return change->source + (page - change->first) * rig_page(crowd->rig);
}

static bool matches(const struct crowd *crowd, const u8 *bytes, u32 source)
{
	u32 size = rig_page(crowd->rig);

	if (source == BLANK)
		return !memchr_inv(bytes, 0xff, size);
	return !memcmp(bytes, crowd->rig->data + source, size);
}

static int apply(struct rig *rig, struct change *change)
{
	u32 size = rig_page(rig), at = change->first * size;
	struct erase_info erase = { .addr = at, .len = change->end * size - at };
	size_t done = erase.len;
	int ret;

	if (change->source != BLANK) {
		ret = mtd_write(rig->mtd, at, erase.len, &done, rig->data + change->source);
	} else {
		ret = mtd_erase(rig->mtd, &erase);
		if (erase.fail_addr != MTD_FAIL_ADDR_UNKNOWN)
			done = erase.fail_addr - at;
	}

	change->done = change->first + done / size;
	return ret;
}

static void run_changer(struct work_struct *work)
{
	struct task *task = container_of(work, struct task, work);
	struct rig *rig = task->crowd->rig;
	struct change *change;
	u32 unit, first;
	int ret = 0;

	for (change = task->changes; !ret && change < task->changes + MAX_CHANGES; change++) {
		change->source = sim_random(&task->rng) % 3 ? sim_random(&task->rng) % SZ_64K :
				 BLANK;
		unit = change->source == BLANK ? rig->mtd->erasesize / rig_page(rig) : 1;
		first = rounddown(sim_random(&task->rng) % OWN_PAGES, unit);
		change->first = task->first_page + first;
		change->end = change->first + min_t(u32, OWN_PAGES - first,
						    roundup(1 + sim_random(&task->rng) % 40, unit));

		atomic_inc_return(&task->begun);
		ret = apply(rig, change);
		if (ret)
			expect_excused(task->crowd, ret);
		else
			atomic_inc_return(&task->ended);
	}
}

/* Whether @owner's page may read so, if @ended of its changes were over before the read. */
static bool is_possible(struct task *owner, u32 ended, u32 page, const u8 *bytes)
{
	u32 i, begun = atomic_read_acquire(&owner->begun);
	struct crowd *crowd = owner->crowd;
	bool possible = matches(crowd, bytes, crowd->sources[page]);

	for (i = 0; i < begun; i++) {
		if (!covers(&owner->changes[i], page))
			continue;

		/* A change that loses power can leave anything. */
		possible = (possible && i >= ended) || (i >= ended && loses_power(crowd)) ||
			   matches(crowd, bytes, source_of(crowd, &owner->changes[i], page));
	}

	return possible;
}

/* Each read lies among one changer's pages, or the static ones before them. */
static void run_reader(struct work_struct *work)
{
	struct task *owner, *task = container_of(work, struct task, work);
	struct crowd *crowd = task->crowd;
	u32 i, ended, first, count, size = rig_page(crowd->rig);
	size_t retlen;
	int ret;

	while (!READ_ONCE(crowd->stop)) {
		owner = &crowd->tasks[sim_random(&task->rng) % NR_CHANGERS];
		count = 1 + sim_random(&task->rng) % MAX_READ;
		first = owner->first_page + sim_random(&task->rng) % (OWN_PAGES - count);
		if (owner != &crowd->tasks[2])
			first -= sim_random(&task->rng) % 64;

		ended = atomic_read_acquire(&owner->ended);
		ret = mtd_read(crowd->rig->mtd, first * size, count * size, &retlen, task->buf);
		if (ret) {
			/* A torn page may be one that cannot be corrected. */
			expect_excused(crowd, ret == -EBADMSG ? -EIO : ret);
			return;
		}

		for (i = 0; i < count; i++)
			KUNIT_EXPECT_TRUE_MSG(crowd->rig->test,
					      is_possible(owner, ended, first + i,
							  task->buf + i * size),
					      "page %u in event %d", first + i, crowd->event);
		atomic_add(count, &crowd->pages_read);
		usleep_range(2000, 2100);
	}
}

static void cause_event(struct crowd *crowd)
{
	struct rig *rig = crowd->rig;
	struct kunit *test = rig->test;

	msleep(rig_random(rig, 150));
	if (loses_power(crowd)) {
		rig_inject(rig, crowd->event == CUT ? SIM_CUT : SIM_DIP, 1 + rig_random(rig, 300));
	} else if (crowd->event == UNBIND) {
		device_release_driver(&rig->spi->dev);
	} else if (crowd->event == SUSPEND) {
		SAME(rig_suspend(rig), 0);
		dataflash_sim_power_cycle(rig->chip);
		SAME(rig_resume(rig), 0);
	}
}

static void run_round(struct crowd *crowd)
{
	struct task *task;
	u32 i;

	crowd->stop = false;
	for (i = 0; i < ARRAY_SIZE(crowd->tasks); i++) {
		task = &crowd->tasks[i];
		task->crowd = crowd;
		task->first_page = first_pages[i % NR_CHANGERS];
		atomic_set(&task->begun, 0);
		atomic_set(&task->ended, 0);
		sim_seed(&task->rng, sim_random(&crowd->rig->rng));
		INIT_WORK(&task->work, i < NR_CHANGERS ? run_changer : run_reader);
		queue_work(system_unbound_wq, &task->work);
	}

	cause_event(crowd);
	for (i = 0; i < ARRAY_SIZE(crowd->tasks); i++) {
		WRITE_ONCE(crowd->stop, i >= NR_CHANGERS);
		flush_work(&crowd->tasks[i].work);
	}

	crowd->rig->chip->faults.countdown = 0;
	if (crowd->event == CUT || crowd->event == UNBIND)
		cut_and_boot(crowd->rig);
}

/* Bring the model up to date. Pages that lost power are erased, as a file system would. */
static void note_changes(struct crowd *crowd, struct task *task)
{
	u32 i, page, unit = crowd->rig->mtd->erasesize / rig_page(crowd->rig);
	struct kunit *test = crowd->rig->test;
	struct change *change = task->changes;

	for (i = 0; i < atomic_read(&task->begun); i++) {
		change = &task->changes[i];
		for (page = change->first; page < change->done; page++)
			crowd->sources[page] = source_of(crowd, change, page);
	}

	crowd->failures += atomic_read(&task->ended) < MAX_CHANGES;
	if (change->done == change->end || !loses_power(crowd))
		return;

	*change = (struct change){ rounddown(change->done, unit), roundup(change->end, unit),
				   BLANK };
	MUST(apply(crowd->rig, change));
	for (page = change->first; page < change->end; page++)
		crowd->sources[page] = BLANK;
}

static void check_model(struct crowd *crowd)
{
	struct rig *rig = crowd->rig;
	struct kunit *test = rig->test;
	u32 page, size = rig_page(rig);

	/* After a dip, a refresh may be left for the next read to finish. */
	MUST(rig_read(rig, 0, 1));
	for (page = 0; page < PAGE_COUNT; page++) {
		rig_peek(rig, page * size, size, rig->back);
		KUNIT_ASSERT_TRUE_MSG(test, matches(crowd, rig->back, crowd->sources[page]),
				      "page %u after event %d", page, crowd->event);
	}
}

/* Sectors 0 to 2 have so little time left that the rounds would take them past the limit. */
static void start_old(struct crowd *crowd)
{
	struct rig *rig = start_with_journal(crowd->rig);
	u32 i, size = rig_page(rig), age = rig->param.model->rewrite - 2200;
	struct kunit *test = rig->test;

	MUST(rig_erase(rig, 0, rig->mtd->erasesize));
	cut_power(rig);
	for (i = 0; i < PAGE_COUNT; i++) {
		crowd->sources[i] = i * 100;
		memcpy(sim_page(rig->chip, i), rig->data + crowd->sources[i], size);
	}

	/* Sector 0b has the first entry after the sectors'. */
	forge_age(rig, 8, age + 64);
	for (i = 0; i < 3; i++) {
		forge_age(rig, i, age + 64);
		rig->chip->ops[i] += age;
	}

	rig->chip->percent = 5;
	rig_open(rig);
}

static void run_crowd(struct kunit *test, const char *layout)
{
	struct crowd *crowd = kunit_kzalloc(test, sizeof(*crowd), GFP_KERNEL);
	struct rig *rig = rig_part(test, "at45db041e");
	u32 i, round;

	KUNIT_ASSERT_NOT_NULL(test, crowd);
	crowd->rig = rig;
	rig->param.layout = layout;
	start_old(crowd);

	for (round = 0; round < (rig->stride > 1 ? 2 * NR_EVENTS : ROUNDS); round++) {
		crowd->event = round % NR_EVENTS;
		run_round(crowd);
		for (i = 0; i < NR_CHANGERS; i++)
			note_changes(crowd, &crowd->tasks[i]);
		check_model(crowd);
	}

	kunit_info(test, "%d pages read, %u changes failed, %u erases suspended, oldest page %u\n",
		   atomic_read(&crowd->pages_read), crowd->failures, rig->chip->stats.suspends,
		   rig->chip->stats.oldest);
	SAME(rig->chip->stats.decayed, 0);
	EXPECT(atomic_read(&crowd->pages_read) && crowd->failures);

	/* Nothing but a refresh rewrites these. */
	EXPECT(rig->chip->stamp[8] && rig->chip->stamp[256] && rig->chip->stamp[704]);
}

static void in_the_page_layout(struct kunit *test)
{
	run_crowd(test, "page");
}

static void in_the_block_layout(struct kunit *test)
{
	run_crowd(test, "block");
}

static void in_the_ubi_layout(struct kunit *test)
{
	run_crowd(test, "ubi");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(in_the_page_layout),
	KUNIT_CASE(in_the_block_layout),
	KUNIT_CASE(in_the_ubi_layout),
	{ }
};

RIG_SUITE("crowd", cases);
