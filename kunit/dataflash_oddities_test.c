// SPDX-License-Identifier: GPL-2.0-only
/*
 * Chips that do the opposite of what the driver expects, where no datasheet forbids it.
 *
 * lanes: x86 minimal
 */

#include <linux/kmsg_dump.h>

#include "dataflash_journal_rig.h"

/**
 * struct oddity - one such chip
 * @name: for the report
 * @switches: its &sim_chip.oddities
 * @floating: what an undriven MISO reads as
 * @percent: its share of the typical times, if it is not @slowest
 * @slowest: it takes the datasheet's longest times
 */
struct oddity {
	const char *name;
	u32 switches;
	u8 floating;
	u32 percent;
	bool slowest;
};

#define ODDITY(switch_name)	{ .name = #switch_name, .switches = (switch_name), .percent = 100 }

static const struct oddity oddities[] = {
	ODDITY(SIM_COMP_STARTS_SET),
	ODDITY(SIM_WRITES_CLEAR_COMP),
	ODDITY(SIM_SLEEP_FORGETS),
	ODDITY(SIM_ERASE_SPOILS_BUFFERS),
	ODDITY(SIM_COMP_STARTS_SET | SIM_ERASE_SPOILS_BUFFERS),
	ODDITY(SIM_WRITES_CLEAR_COMP | SIM_ERASE_SPOILS_BUFFERS),
	ODDITY(SIM_OTHER_STATUS_BITS),
	ODDITY(SIM_LATE_BUSY),
	ODDITY(SIM_LATE_ERROR),
	ODDITY(SIM_NO_ERROR_BIT),
	ODDITY(SIM_SUSPEND_COSTS),
	{ .name = "MISO low", .floating = 0x00, .percent = 100 },
	{ .name = "MISO high", .floating = 0xff, .percent = 100 },
	{ .name = "no time at all" },
	{ .name = "the longest times", .slowest = true },
};

static struct rig *start_odd(struct rig *rig, const struct oddity *oddity)
{
	rig_build(rig);
	rig->chip->oddities = oddity->switches;
	rig->chip->floating = oddity->floating;
	rig->chip->percent = oddity->percent;
	rig->chip->slowest = oddity->slowest;
	dataflash_sim_power_cycle(rig->chip);
	return rig_start(rig->test);
}

static struct rig *start_with(struct kunit *test, const char *part, u32 switches)
{
	return start_odd(rig_part(test, part),
			 &(struct oddity){ .switches = switches, .percent = 100 });
}

/* Count the driver's lines that are more than information, from @log on. */
static u32 complaints(struct rig *rig, struct kmsg_dump_iter *log)
{
	u32 count = 0;
	size_t len;

	while (kmsg_dump_get_line(log, true, rig->text, sizeof(rig->text) - 1, &len)) {
		rig->text[len] = '\0';
		count += rig->text[1] < '6' && strstr(rig->text, "dataflash spi");
	}

	return count;
}

/* The pauses are long enough for the chip to be powered down. */
static bool reads_writes_and_erases(struct rig *rig)
{
	u32 size = rig->mtd->erasesize, len = max(size, 16 * rig_page(rig)), at = rig_sector(rig);

	if (rig_erase(rig, at, len) || !rig_blank(rig, at, len) ||
	    rig_write(rig, at + 3, len - 9, rig->data))
		return false;

	msleep(200);
	if (rig_read(rig, at + 3, len - 9) || memcmp(rig->back, rig->data, len - 9))
		return false;

	/* A NOR part can program zeros over any data. */
	msleep(200);
	memset(rig->back, 0, len);
	return !rig_write(rig, at + 5, 2 * rig_page(rig), rig->back) &&
	       rig_holds(rig, at + 5, 2 * rig_page(rig), rig->back) &&
	       !rig_erase(rig, at, size) && rig_blank(rig, at, size);
}

static void works_with_each(struct rig *rig)
{
	const struct oddity *oddity;
	struct kunit *test = rig->test;
	struct kmsg_dump_iter log;
	u32 round;

	if (rig->param.model->has & SIM_GEN_D || rig_is_nor(rig))
		rig_setting(rig, "power_down", "ultra-deep");

	for (oddity = oddities; oddity < oddities + ARRAY_SIZE(oddities); oddity++) {
		kmsg_dump_rewind(&log);
		log.cur_seq = log.next_seq;
		start_odd(rig, oddity);
		for (round = 0; round < 3; round++)
			KUNIT_EXPECT_TRUE_MSG(test, reads_writes_and_erases(rig), "%s",
					      oddity->name);

		KUNIT_EXPECT_LE_MSG(test, complaints(rig, &log), 1, "%s", oddity->name);
		KUNIT_EXPECT_STREQ_MSG(test, rig_show(rig, "health"), "ok", "%s", oddity->name);
		rig_demolish(rig);
	}
}

static void everyday_requests_work(struct kunit *test)
{
	works_with_each(test->priv);
}

static void they_work_on_the_oldest_parts(struct kunit *test)
{
	works_with_each(rig_part(test, "at45db041b"));
	works_with_each(rig_part(test, "at45db321c"));
	works_with_each(rig_part(test, "at45db642"));
}

static void they_work_with_a_journal_and_a_code(struct kunit *test)
{
	struct rig *rig = with_journal(test->priv);

	rig->param.layout = "ubi";
	works_with_each(rig);
}

static void giving_comp_up_is_logged(struct kunit *test)
{
	struct rig *rig = start_with(test, "at45db161e", SIM_WRITES_CLEAR_COMP);
	struct kmsg_dump_iter log;

	kmsg_dump_rewind(&log);
	log.cur_seq = log.next_seq;
	EXPECT(reads_writes_and_erases(rig));
	SAME(complaints(rig, &log), 1);
}

/*
 * Only COMP shows these dips, and it is not known yet whether a program keeps that. WP holds the
 * PROTECT bit up, and the bus is slow enough for a page to be patched inside the chip.
 */
static void torn_first_write_fails_though_the_buffer_survives(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 n, failed = 0;
	int ret;

	rig->info.max_speed_hz = 1000000;
	rig_setting(rig, "journal", "0");
	rig_setting(rig, "protect", "1");
	start_with(test, "at45db021e", SIM_BUFFERS_SURVIVE);
	for (n = 1; n < 24; n++) {
		rig->chip->wp = false;
		rig_reboot(rig);
		rig->chip->wp = true;
		rig_fill(rig, 0, 2 * 264);
		rig_inject(rig, SIM_DIP_IN_WAIT, n);
		ret = rig_write(rig, 264, 16, rig->data + 264);
		dataflash_sim_heal(rig->chip);
		EXPECT(ret == -EIO || (!ret && rig_holds(rig, 0, 2 * 264, rig->data)));
		failed += !!ret;
	}

	KUNIT_EXPECT_GT(test, failed, 0);
}

/* The first write shows that programs keep COMP, and the chip has an error bit to go by. */
static void torn_write_fails_though_comp_survives(struct kunit *test)
{
	struct rig *rig = start_with(test, "at45db161e", SIM_COMP_SURVIVES);
	u32 n, failed = 0;
	int ret;

	for (n = 1; n < 16; n++) {
		MUST(rig_write(rig, 0, 528, rig->data));
		rig_inject(rig, SIM_DIP_IN_WAIT, n);
		ret = rig_write(rig, 0, 528, rig->data + n);
		dataflash_sim_heal(rig->chip);
		EXPECT(ret == -EIO || (!ret && rig_holds(rig, 0, 528, rig->data + n)));
		failed += !!ret;
	}

	EXPECT(failed && rig->chip->stats.torn);
	SHOWS(rig, "errors", "0");
}

/* The refresh of a page under WP is ignored, and so leaves the buffer as it was. */
static void ignored_rewrite_is_no_dip(struct kunit *test)
{
	struct rig *rig = start_with(test, "at45db041b", 0);
	struct kmsg_dump_iter log;

	rig_fill(rig, 0, 8 * 264);
	rig->chip->wp = true;
	kmsg_dump_rewind(&log);
	log.cur_seq = log.next_seq;
	SAME(rig_store(rig, "refresh_sectors", "0a"), -EROFS);
	SAME(complaints(rig, &log), 1);
}

/* The driver cannot prevent that, but it fails the write, and no other page is harmed. */
static void cut_byte_program_can_spoil_its_page(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 n, spoiled = 0;

	rig->param.layout = "byte";
	start_with(test, "at45db161e", SIM_BYTES_SPOIL_PAGE);
	for (n = 1; n < 16; n++) {
		MUST(rig_erase(rig, 0, 8448));
		MUST(rig_write(rig, 0, 800, rig->data));
		rig_inject(rig, SIM_CUT, n);
		if (!rig_write(rig, 800, 200, rig->data + 800))
			EXPECT(rig_holds(rig, 0, 1000, rig->data));
		cut_and_boot(rig);
		EXPECT(rig_holds(rig, 0, 528, rig->data));
		spoiled += !rig_holds(rig, 0, 800, rig->data);
	}

	KUNIT_EXPECT_GT(test, spoiled, 0);
}

static void protection_outlasts_a_power_down_that_forgets_it(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_setting(rig, "power_down", "ultra-deep");
	start_with(test, "at45db161e", SIM_SLEEP_FORGETS);
	MUST(rig_protect(rig, "1"));
	msleep(200);
	EXPECT(!rig->chip->enabled);
	SAME(rig_write(rig, rig_sector(rig), 1, rig->data), -EROFS);
}

static void late_error_bit_is_seen(struct kunit *test)
{
	struct rig *rig = start_with(test, "at25dl161", SIM_LATE_ERROR);

	rig->chip->faults.marginal_page = 0;
	SAME(rig_write(rig, 0, 256, rig->data), -EIO);
	SAME(rig_erase(rig, 0, SZ_4K), -EIO);
}

static void failure_is_seen_without_an_error_bit(struct kunit *test)
{
	struct rig *rig = start_with(test, "at26df161", SIM_NO_ERROR_BIT);

	rig->chip->faults.bad_page = 0;
	SAME(rig_write(rig, 0, 256, rig->data), -EIO);
	SAME(rig_erase(rig, 0, SZ_4K), -EIO);
}

static void erase_ends_though_each_suspend_sets_it_back(struct kunit *test)
{
	struct rig *rig = start_with(test, "at45db161e", SIM_SUSPEND_COSTS);
	struct rig_job job;

	rig_fill(rig, rig_sector(rig), 8 * 528);
	rig_erase_behind(rig, &job, rig_sector(rig), 8 * 528);
	while (READ_ONCE(job.ret) == -EINPROGRESS && !rig_read(rig, 0, 16))
		usleep_range(100, 110);

	SAME(rig_join(&job), 0);
	EXPECT(rig_blank(rig, rig_sector(rig), 8 * 528));
	KUNIT_EXPECT_GT(test, rig->chip->stats.suspends, 10);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(everyday_requests_work, rig_five),
	KUNIT_CASE(they_work_on_the_oldest_parts),
	KUNIT_CASE_PARAM(they_work_with_a_journal_and_a_code, rig_small_at45),
	KUNIT_CASE(giving_comp_up_is_logged),
	KUNIT_CASE(torn_first_write_fails_though_the_buffer_survives),
	KUNIT_CASE(torn_write_fails_though_comp_survives),
	KUNIT_CASE(ignored_rewrite_is_no_dip),
	KUNIT_CASE(cut_byte_program_can_spoil_its_page),
	KUNIT_CASE(protection_outlasts_a_power_down_that_forgets_it),
	KUNIT_CASE(late_error_bit_is_seen),
	KUNIT_CASE(failure_is_seen_without_an_error_bit),
	KUNIT_CASE(erase_ends_though_each_suspend_sets_it_back),
	{ }
};

RIG_SUITE("oddities", cases);
