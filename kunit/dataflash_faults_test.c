// SPDX-License-Identifier: GPL-2.0-only
/*
 * Failing chips: the driver reports each fault accurately, and works again once
 * the fault is gone.
 *
 * lanes: x86 (debug) minimal
 */

#include "dataflash_rig.h"

/* Four pages, or on NOR four erase blocks. */
static u32 span(struct rig *rig)
{
	return 4 * rig->mtd->erasesize;
}

static void works_again(struct rig *rig)
{
	struct kunit *test = rig->test;

	dataflash_sim_heal(rig->chip);
	MUST(rig_erase(rig, 0, rig->mtd->erasesize));
	MUST(rig_write(rig, 0, rig_page(rig), rig->data));
	EXPECT(rig_holds(rig, 0, rig_page(rig), rig->data));
}

static void failing_page_is_located(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct erase_info erase = { .len = 32 * rig_page(rig) };
	u32 page = rig_page(rig);
	size_t retlen;

	MUST(mtd_erase(rig->mtd, &erase));
	SAME(erase.fail_addr, MTD_FAIL_ADDR_UNKNOWN);

	rig->chip->faults.bad_page = 19;
	SAME(mtd_write(rig->mtd, 5, 30 * page, &retlen, rig->data), -EIO);
	SAME(retlen, 19 * page - 5);
	EXPECT(rig_holds(rig, 5, retlen, rig->data));

	SAME(mtd_erase(rig->mtd, &erase), -EIO);
	SAME(erase.fail_addr, 19 * page);
	EXPECT(rig_blank(rig, 0, 19 * page));
	works_again(rig);
}

static void error_bit_counts_though_the_array_reads_right(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct erase_info erase = { .len = rig->mtd->erasesize };
	size_t retlen;

	rig->chip->faults.marginal_page = 0;
	SAME(mtd_erase(rig->mtd, &erase), -EIO);
	SAME(erase.fail_addr, 0);
	SAME(mtd_write(rig->mtd, 0, 10, &retlen, rig->data), -EIO);
	SAME(retlen, 0);
	works_again(rig);
}

static void stuck_bits_are_reported(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct sim_faults *faults = &rig->chip->faults;
	struct erase_info erase = { .len = span(rig) };
	u32 page = rig_page(rig);
	size_t retlen;

	MUST(mtd_erase(rig->mtd, &erase));
	faults->stuck_page = 2;
	faults->stuck_byte = page - 1;
	faults->stuck_high = 0x40;
	memset(rig->back, 0, 4 * page);
	SAME(mtd_write(rig->mtd, 0, 4 * page, &retlen, rig->back), -EIO);
	SAME(retlen, 2 * page);
	SAME(mtd_erase(rig->mtd, &erase), 0);

	faults->stuck_high = 0;
	faults->stuck_low = 0x01;
	rig_fill(rig, 0, 1);
	SAME(mtd_erase(rig->mtd, &erase), -EIO);
	SAME(erase.fail_addr, 2 * page);
	works_again(rig);
}

static void stuck_chip_times_out(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct erase_info erase = { .addr = span(rig), .len = rig->mtd->erasesize };
	bool resets = rig->param.model->has & (SIM_GEN_E | SIM_GEN_DL);
	ktime_t start;
	size_t retlen;

	MUST(rig_erase(rig, 0, span(rig)));
	start = ktime_get();
	rig->chip->faults.hang = true;
	SAME(mtd_write(rig->mtd, 0, 600, &retlen, rig->data), -ETIMEDOUT);
	SAME(retlen, 0);
	SAME(rig_read(rig, 0, 1), resets ? 0 : -ETIMEDOUT);

	dataflash_sim_heal(rig->chip);
	rig->chip->faults.hang = true;
	SAME(mtd_erase(rig->mtd, &erase), -ETIMEDOUT);
	SAME(erase.fail_addr, span(rig));

	/* The clock is virtual, so this is a bound on the timeouts. */
	KUNIT_EXPECT_LT(test, ktime_ms_delta(ktime_get(), start), 5000);
	works_again(rig);
}

static void reset_pin_frees_a_stuck_chip(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	rig->config.gpios = true;
	rig_start(test);
	rig->chip->faults.hang = true;
	SAME(rig_erase(rig, 0, 264), -ETIMEDOUT);
	SAME(rig_read(rig, 0, 1), 0);
}

static void reset_pin_frees_a_chip_that_is_stuck_at_probe(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	rig->config.gpios = true;
	rig_build(rig);
	rig->chip->faults.hang = true;
	RIG_SEND(rig, 0x81, 0, 0, 0);
	rig_open(rig);
	works_again(rig);
}

static void reader_of_a_stuck_erase_times_out(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job;

	rig->chip->faults.hang = true;
	rig_erase_behind(rig, &job, rig_sector(rig), rig->mtd->erasesize);
	SAME(rig_read(rig, 0, 1), -ETIMEDOUT);
	SAME(rig_join(&job), -ETIMEDOUT);
	works_again(rig);
}

static void failure_ends_the_trust_in_blank_pages(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->param.layout = "block";
	rig_start(test);
	rig->chip->faults.hang = true;
	SAME(rig_erase(rig, 0, 4224), -ETIMEDOUT);
	memset(rig->chip->cells.health, SIM_WEAK, 8);

	MUST(rig_write(rig, 528, 528, rig->data));
	rig_reboot(rig);
	EXPECT(rig_holds(rig, 528, 528, rig->data));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(failing_page_is_located, rig_all_parts),
	KUNIT_CASE_PARAM(error_bit_counts_though_the_array_reads_right, rig_with_error_bit),
	KUNIT_CASE_PARAM(stuck_bits_are_reported, rig_all_parts),
	KUNIT_CASE_PARAM(stuck_chip_times_out, rig_all_parts),
	KUNIT_CASE(reset_pin_frees_a_stuck_chip),
	KUNIT_CASE(reset_pin_frees_a_chip_that_is_stuck_at_probe),
	KUNIT_CASE_PARAM(reader_of_a_stuck_erase_times_out, rig_with_suspend),
	KUNIT_CASE(failure_ends_the_trust_in_blank_pages),
	{ }
};

RIG_SUITE("faults", cases);
