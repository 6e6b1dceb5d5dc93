// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writes that run in the pauses of a long erase or write.
 *
 * lanes: x86 debug
 */

#include "dataflash_journal_rig.h"

/* Erase the first pages, and start erasing some of sector 2, which hold data. */
static u32 start_erase(struct rig *rig, struct rig_job *job, u32 nr_pages)
{
	struct kunit *test = rig->test;
	u32 len = nr_pages * rig_page(rig);

	MUST(rig_erase(rig, 0, 16 * rig_page(rig)));
	rig_fill(rig, 2 * rig_sector(rig), len);
	rig_erase_behind(rig, job, 2 * rig_sector(rig), len);
	usleep_range(1500, 1600);
	return len;
}

static bool is_running(struct rig_job *job)
{
	return READ_ONCE(job->ret) == -EINPROGRESS;
}

static void write_to_an_erased_page_suspends_the_erase(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 len, erases, page = rig_page(rig);
	struct rig_job job;

	len = start_erase(rig, &job, 128);
	erases = rig->chip->stats.erases;
	MUST(rig_write(rig, 0, 2 * page, rig->data));
	MUST(rig_write(rig, 2 * page, 9, rig->data + 2 * page));
	SAME(rig->chip->stats.suspends, 2);
	SAME(rig->chip->stats.erases, erases);

	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, 0, 2 * page + 9, rig->data));
	EXPECT(rig_blank(rig, 2 * rig_sector(rig), len));
}

/* This one is too long for a suspend, or needs an erase of its own. */
static void any_write_waits_for_one_command(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 len, page = rig_page(rig);
	struct rig_job job;

	len = start_erase(rig, &job, rig_is_nor(rig) ? 112 : 120);
	MUST(rig_write(rig, 0, 16 * page, rig->data));
	if (!rig_is_nor(rig))
		MUST(rig_write(rig, 1, page, rig->data + 1));
	EXPECT(is_running(&job));

	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, 0, 16 * page, rig->data));
	EXPECT(rig_blank(rig, 2 * rig_sector(rig), len));
}

static void write_to_the_same_sector_waits_for_all(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job;
	u32 at;

	at = 2 * rig_sector(rig) + start_erase(rig, &job, 32) - 10;
	MUST(rig_write(rig, at, 10, rig->data));
	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, at, 10, rig->data));
}

static void write_gets_in_between_the_pages_of_another(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 i, page = rig_page(rig), len = 100 * page, at = 2 * rig_sector(rig);
	struct rig_job job;

	rig_write_behind(rig, &job, 0, len);
	for (i = 0; i < 3; i++)
		MUST(rig_write(rig, at + 2 * i * page, 2 * page, rig->data + len + 2 * i * page));
	EXPECT(is_running(&job));

	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, 0, len, rig->data));
	EXPECT(rig_holds(rig, at, 6 * page, rig->data + len));
}

/* The erase fails as the write waits for it, or before the write has begun. */
static void each_gets_its_own_error_bit(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job;

	rig->chip->faults.marginal_page = 2 * 256;
	start_erase(rig, &job, 8);
	MUST(rig_write(rig, 20 * 528, 528, rig->data));
	SAME(rig_join(&job), -EIO);

	rig->chip->faults.marginal_page = 21;
	start_erase(rig, &job, 8);
	SAME(rig_write(rig, 21 * 528, 528, rig->data), -EIO);
	SAME(rig_join(&job), 0);

	rig->chip->faults.marginal_page = ~0;
	start_erase(rig, &job, 8);
	rig->chip->faults.marginal_page = 0;
	SAME(rig_write(rig, 0, 528, rig->data), -EIO);
	SAME(rig_join(&job), 0);
}

/* The write's timeout resets the chip, which ends the suspended erase too. */
static void reset_fails_the_suspended_erase(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job, first;

	start_erase(rig, &job, 16);
	rig->chip->faults.hang = true;
	rig_write_behind(rig, &first, 0, rig_page(rig));
	usleep_range(300, 400);

	/* This one waits its turn, and must not hide the erase's error. */
	SAME(rig_write(rig, 8 * rig_page(rig), rig_page(rig), rig->data), 0);
	SAME(rig_join(&first), -ETIMEDOUT);
	SAME(rig_join(&job), -EIO);
}

/* Whatever says that it has worked, has. */
static void fault_at_every_message_of_the_write(struct kunit *test)
{
	static const enum sim_event events[] = { SIM_BUS_ERROR, SIM_BUS_ERROR_LATE, SIM_DIP };
	struct rig *rig = rig_start(test);
	const u8 *weak = &rig->chip->cells.health[2 * rig->param.model->sector];
	u32 n, len, at, failed = 0, worked = 0, page = rig_page(rig);
	struct rig_job job;
	int ret;

	for (n = 0; n < 3 * 2 * 24; n += rig->stride) {
		at = n / 3 % 2 && !rig_is_nor(rig) ? 20 * page : 0;
		len = start_erase(rig, &job, 16);
		rig_inject(rig, events[n % 3], 1 + n / 6);
		ret = rig_write(rig, at, page, rig->data + n);
		KUNIT_EXPECT_TRUE_MSG(test, ret || rig_holds(rig, at, page, rig->data + n),
				      "round %u", n);

		if (!rig_join(&job))
			KUNIT_EXPECT_TRUE_MSG(test, rig_blank(rig, 2 * rig_sector(rig), len) &&
					      !*weak, "round %u", n);
		rig->chip->faults.countdown = 0;
		failed += !!ret;
		worked += !ret;
	}

	EXPECT(failed && worked);
}

static void journal_counts_the_paused_erase(struct kunit *test)
{
	struct rig *rig = start_with_journal(rig_part(test, "at45db161e"));
	struct rig_job job;
	u32 i, len;

	len = start_erase(rig, &job, 256);
	for (i = 0; i < 16; i++)
		MUST(rig_write(rig, i * 528, 528, rig->data + i * 528));
	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, 0, 16 * 528, rig->data));
	EXPECT(rig_blank(rig, 2 * rig_sector(rig), len));

	/* The age of sector 2, in the newest counts record */
	KUNIT_EXPECT_GE(test, record_word(sim_page(rig->chip, newest_record(rig)), 32) & 0xffff,
			256);
}

/* Boot with other bytes in the last sector, which is so old that each write refreshes there. */
static void boot_with_old_last_sector(struct rig *rig, u8 byte)
{
	__le16 entry[3] = { cpu_to_le16(18500) };
	u8 *record;

	cut_power(rig);
	record = sim_page(rig->chip, newest_record(rig));
	memcpy(record + 20 + 15 * sizeof(entry), entry, sizeof(entry));
	seal_record(record);
	memset(sim_page(rig->chip, 15 * 256), byte, 16 * 528);
	rig_open(rig);
}

/* Were it finished later, its copies would replace what the paused write has stored. */
static void refresh_that_fails_in_a_pause_is_finished_first(struct kunit *test)
{
	struct rig *rig = start_with_journal(rig_part(test, "at45db161e"));
	u32 n, failed_in_pause = 0, at = 15 * rig_sector(rig), len = 16 * 528;
	struct rig_job job;
	int short_write;

	MUST(rig_write(rig, 0, 528, rig->data));
	for (n = 1; n < 600; n += 5 * rig->stride) {
		boot_with_old_last_sector(rig, n);
		rig_write_behind(rig, &job, at, len);
		rig_inject(rig, SIM_BUS_ERROR, n);
		short_write = rig_write(rig, 0, 528, rig->data);
		rig_join(&job);

		rig->chip->faults.countdown = 0;
		MUST(rig_write(rig, 0, 528, rig->data));
		KUNIT_EXPECT_TRUE_MSG(test, job.ret || rig_holds(rig, at, len, rig->data),
				      "message %u", n);
		failed_in_pause += short_write && !job.ret;
	}

	if (rig->stride == 1)
		KUNIT_EXPECT_GT(test, failed_in_pause, 0);
}

static void protection_is_lifted_only_after_the_command(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 len, at = rig_sector(rig);
	struct rig_job job;

	MUST(rig_protect(rig, "1"));
	MUST(mtd_unlock(rig->mtd, at, rig->mtd->erasesize));
	len = start_erase(rig, &job, 16);
	MUST(rig_write(rig, at, 16, rig->data));
	SAME(rig_write(rig, at + rig->mtd->erasesize, 16, rig->data), -EROFS);

	MUST(rig_join(&job));
	EXPECT(rig_holds(rig, at, 16, rig->data));
	EXPECT(rig_blank(rig, 2 * rig_sector(rig), len));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(write_to_an_erased_page_suspends_the_erase, rig_with_suspend),
	KUNIT_CASE_PARAM(any_write_waits_for_one_command, rig_five),
	KUNIT_CASE_PARAM(write_to_the_same_sector_waits_for_all, rig_five),
	KUNIT_CASE_PARAM(write_gets_in_between_the_pages_of_another, rig_five),
	KUNIT_CASE(each_gets_its_own_error_bit),
	KUNIT_CASE_PARAM(reset_fails_the_suspended_erase, rig_with_suspend),
	KUNIT_CASE_PARAM(fault_at_every_message_of_the_write, rig_with_suspend),
	KUNIT_CASE(journal_counts_the_paused_erase),
	KUNIT_CASE(refresh_that_fails_in_a_pause_is_finished_first),
	KUNIT_CASE_PARAM(protection_is_lifted_only_after_the_command, rig_with_suspend),
	{ }
};

RIG_SUITE("pause", cases);
