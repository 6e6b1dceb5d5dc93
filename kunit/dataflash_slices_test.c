// SPDX-License-Identifier: GPL-2.0-only
/*
 * Requests beside a long erase or write, which makes way for them at the border of a block.
 *
 * lanes: x86 debug
 */

#include <linux/kthread.h>
#include <linux/sched/mm.h>
#include <linux/sched/rt.h>

#include "dataflash_journal_rig.h"

/* Start erasing sectors 2 and 3, which hold data. */
static u32 start_erase(struct rig *rig, struct rig_job *job)
{
	u32 len = 2 * rig_sector(rig);

	rig_fill(rig, len, len);
	rig_erase_behind(rig, job, len, len);
	return len;
}

static bool is_running(struct rig_job *job)
{
	return READ_ONCE(job->ret) == -EINPROGRESS;
}

/* The erase is at its next command when the other request returns, so it may be one more. */
static void any_request_waits_for_one_erase_command(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);
	const u32 *erases = &rig->chip->stats.erases;
	u32 len, before, page = rig_page(rig);
	struct rig_job job;

	len = start_erase(rig, &job);
	before = *erases;
	MUST(rig_write(rig, 1, 2 * page, rig->data));
	KUNIT_EXPECT_LE(test, *erases, before + 1);
	MUST(rig_erase(rig, len / 2, rig->mtd->erasesize));
	KUNIT_EXPECT_LE(test, *erases, before + 3);
	SAME(mtd_is_locked(rig->mtd, 0, 1), 0);
	KUNIT_EXPECT_LE(test, *erases, before + 4);
	SAME(rig->chip->stats.suspends + rig->chip->stats.opcodes[0x7c], 0);

	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, 1, 2 * page, rig->data));
	EXPECT(rig_blank(rig, len, len));
}

static void erase_from_page_0_goes_on_in_blocks_once_it_has_made_way(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job;

	rig_erase_behind(rig, &job, 0, 4 * rig_sector(rig));
	MUST(rig_write(rig, 5 * rig_sector(rig), 1, rig->data));
	MUST(rig_join(&job));
	SAME(rig->chip->stats.opcodes[0x7c], 0);
}

static void two_long_writes_take_turns(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 page = rig_page(rig), len = 100 * page, at = 2 * rig_sector(rig) + 3;
	struct rig_job job;

	rig_write_behind(rig, &job, 0, len);
	MUST(rig_write(rig, at, len / 2, rig->data + len));
	EXPECT(is_running(&job));
	EXPECT(rig_holds(rig, 0, 40 * page, rig->data));

	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, 0, len, rig->data));
	EXPECT(rig_holds(rig, at, len / 2, rig->data + len));
}

static void refusal_changes_no_byte_whoever_waits(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 sector = rig_sector(rig);
	struct rig_job job;

	MUST(rig_protect(rig, "1"));
	rig_fill(rig, 0, sector);
	start_erase(rig, &job);
	SAME(rig_erase(rig, 0, 2 * sector), -EROFS);
	SAME(rig_write(rig, sector / 2, sector, rig->data + 1), -EROFS);
	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, 0, sector, rig->data));
}

static void protection_is_back_between_two_slices(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 at = rig_sector(rig), len = at / 4;
	struct rig_job job;

	MUST(rig_protect(rig, "1"));
	MUST(mtd_unlock(rig->mtd, at, len));
	rig_write_behind(rig, &job, at, len);
	SAME(rig_write(rig, at + len, 16, rig->data), -EROFS);
	EXPECT(is_running(&job));

	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, at, len, rig->data));
}

static void stop_overwrites(struct kunit *test, void (*stop)(struct rig *rig))
{
	struct rig *rig = rig_start(test);
	u32 round, page, size = rig_page(rig);
	const u8 *old = rig->data + SZ_64K;
	struct rig_job job;

	for (round = 0; round < 14; round += rig->stride) {
		MUST(rig_write(rig, 0, 64 * size, old));
		rig_write_behind(rig, &job, 0, 64 * size);
		usleep_range(round * 5000, round * 5000 + 1);
		stop(rig);
		SAME(rig_join(&job), -ENODEV);
		for (page = 0; page < 64; page++)
			EXPECT(rig_holds(rig, page * size, size, old + page * size) ||
			       rig_holds(rig, page * size, size, rig->data + page * size));
		rig_reboot(rig);
	}
}

static void unbind(struct rig *rig)
{
	device_release_driver(&rig->spi->dev);
}

static void unbind_leaves_each_page_old_or_new(struct kunit *test)
{
	stop_overwrites(test, unbind);
}

static void shut_down(struct rig *rig)
{
	to_spi_driver(rig->spi->dev.driver)->shutdown(rig->spi);
}

static void shutdown_leaves_each_page_old_or_new(struct kunit *test)
{
	stop_overwrites(test, shut_down);
}

static void journal_counts_every_slice(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);
	struct rig_job job;
	u32 i, len;

	len = start_erase(rig, &job);
	for (i = 0; i < 40; i++)
		MUST(rig_write(rig, i * 528, 528, rig->data + i * 528));
	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, 0, 40 * 528, rig->data));
	EXPECT(rig_blank(rig, len, len));
	KUNIT_EXPECT_GE(test, min(recorded_age(rig, 2), recorded_age(rig, 3)), 256);
}

/* Were it finished later, its copies would replace what the long write has stored. */
static void refresh_that_fails_between_slices_is_finished_first(struct kunit *test)
{
	struct rig *rig = start_with_journal(test->priv);
	u32 n, failed_between = 0, at = 15 * rig_sector(rig), len = 24 * 528;
	struct rig_job job;
	int short_write;

	MUST(rig_write(rig, 0, 528, rig->data));
	for (n = 1; n < 700; n += 5 * rig->stride) {
		/*
		 * The last sector gets other bytes, and is so old that each write refreshes
		 * there.
		 */
		cut_power(rig);
		forge_age(rig, 15, 18500);
		memset(sim_page(rig->chip, 15 * 256), n, len);
		rig_open(rig);

		rig_write_behind(rig, &job, at, len);
		rig_inject(rig, SIM_BUS_ERROR, n);
		short_write = rig_write(rig, 0, 528, rig->data);
		rig_join(&job);

		rig->chip->faults.countdown = 0;
		MUST(rig_write(rig, 0, 528, rig->data));
		KUNIT_EXPECT_TRUE_MSG(test, job.ret || rig_holds(rig, at, len, rig->data),
				      "message %u", n);
		failed_between += short_write && !job.ret;
	}

	if (rig->stride == 1)
		KUNIT_EXPECT_GT(test, failed_between, 0);
}

static int write_urgently(void *data)
{
	struct rig_job *job = data;

	sched_set_fifo(current);
	usleep_range(10000, 10100);
	WRITE_ONCE(job->ret, rig_write(job->rig, 0, 1, job->rig->data));
	return 0;
}

/* Runs beside the case's own erase. */
static int watch_priority(void *task)
{
	bool raised = false;

	while (!kthread_should_stop()) {
		raised |= rt_prio(READ_ONCE(((struct task_struct *)task)->prio));
		usleep_range(1000, 1100);
	}

	return raised;
}

static void request_inherits_the_priority_of_one_that_waits(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job = { .rig = rig, .ret = -EINPROGRESS };
	struct task_struct *watcher = kthread_run(watch_priority, current, "watcher");

	KUNIT_ASSERT_FALSE(test, IS_ERR(watcher));
	EXPECT(!IS_ERR(kthread_run(write_urgently, &job, "writer")));
	SAME(rig_erase(rig, rig_sector(rig), rig_sector(rig)), 0);
	SAME(READ_ONCE(job.ret), 0);
	SAME(kthread_stop(watcher), 1);
}

static int overwrite_urgently(void *data)
{
	struct rig_job *job = data;

	sched_set_fifo(current);
	WRITE_ONCE(job->ret, rig_write(job->rig, 0, job->len, job->rig->data));
	return 0;
}

static void urgent_write_lets_others_in(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job = { .rig = rig, .len = 100 * 528, .ret = -EINPROGRESS };

	KUNIT_ASSERT_FALSE(test, IS_ERR(kthread_run(overwrite_urgently, &job, "writer")));
	msleep(20);
	SAME(rig_read(rig, rig_sector(rig), 1), 0);
	SAME(rig_write(rig, rig_sector(rig), 1, rig->data), 0);
	EXPECT(is_running(&job));
	while (is_running(&job))
		msleep(20);
	SAME(job.ret, 0);
}

/* lockdep is told that reclaim writes to the chip, and then watches each allocation. */
static void nothing_that_a_write_waits_for_waits_for_reclaim(struct kunit *test)
{
	struct rig *rig = with_journal(rig_part(test, "at45db041d"));
	int ret;

	if (!IS_ENABLED(CONFIG_LOCKDEP))
		kunit_skip(test, "the kernel has no lockdep");

	rig->param.layout = "ubi";
	rig_start(test);
	fs_reclaim_acquire(GFP_KERNEL);
	ret = rig_write(rig, 0, 256, rig->data) ?: rig_read(rig, 0, 256);
	fs_reclaim_release(GFP_KERNEL);
	MUST(ret);

	rig->chip->faults.stuck_page = 0;
	rig->chip->faults.stuck_low = 0xff;
	SAME(rig_erase(rig, 0, rig->mtd->erasesize), -EIO);
	SHOWS(rig, "health", "failing");
	dataflash_sim_heal(rig->chip);

	rig_reboot(rig);
	MUST(rig_protect(rig, "1"));
	MUST(mtd_unlock(rig->mtd, rig_sector(rig), 3 * SZ_16K));
	MUST(mtd_lock(rig->mtd, rig_sector(rig) + SZ_16K, SZ_16K));
	rig_close(rig);
	MUST(rig_store(rig, "page_size", "256 permanently"));
	EXPECT(debug_locks);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(any_request_waits_for_one_erase_command, rig_five),
	KUNIT_CASE(erase_from_page_0_goes_on_in_blocks_once_it_has_made_way),
	KUNIT_CASE_PARAM(two_long_writes_take_turns, rig_five),
	KUNIT_CASE_PARAM(refusal_changes_no_byte_whoever_waits, rig_five),
	KUNIT_CASE_PARAM(protection_is_back_between_two_slices, rig_five),
	KUNIT_CASE_PARAM(unbind_leaves_each_page_old_or_new, rig_three_native),
	KUNIT_CASE_PARAM(shutdown_leaves_each_page_old_or_new, rig_three_native),
	KUNIT_CASE(journal_counts_every_slice),
	KUNIT_CASE(refresh_that_fails_between_slices_is_finished_first),
	KUNIT_CASE(request_inherits_the_priority_of_one_that_waits),
	KUNIT_CASE(urgent_write_lets_others_in),
	KUNIT_CASE(nothing_that_a_write_waits_for_waits_for_reclaim),
	{ }
};

RIG_SUITE("slices", cases);
