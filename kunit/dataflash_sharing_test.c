// SPDX-License-Identifier: GPL-2.0-only
/*
 * Readers during an erase or a write, and an unbind under them.
 *
 * lanes: x86 debug minimal
 */

#include "dataflash_rig.h"

static void reads_suspend_an_erase_elsewhere(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 sector = rig_sector(rig), reads = 0;
	struct rig_job job;

	rig_fill(rig, 0, RIG_BUF_SIZE);
	rig_fill(rig, 2 * sector, sector);
	rig_erase_behind(rig, &job, 2 * sector, 64 * rig_page(rig));

	/* Reads that each need more than one suspend must not starve the erase. */
	while (READ_ONCE(job.ret) == -EINPROGRESS && reads++ < 1000) {
		SAME(rig_read(rig, 100, 6000), 0);
		SAME(memcmp(rig->back, rig->data + 100, 6000), 0);
	}

	KUNIT_EXPECT_LT(test, reads, 1000);
	MUST(rig_join(&job));
	KUNIT_EXPECT_GE(test, rig->chip->stats.suspends, reads);
	EXPECT(rig_blank(rig, 2 * sector, 64 * rig_page(rig)));
}

/* At 1 MHz the erase spends far longer suspended than its timeout. */
static void suspended_time_does_not_count_against_an_erase(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct rig_job job;

	rig->info.max_speed_hz = 1000000;
	rig_start(test);
	rig->chip->slowest = true;
	rig_erase_behind(rig, &job, rig_sector(rig), 8 * 528);
	while (READ_ONCE(job.ret) == -EINPROGRESS)
		SAME(rig_read(rig, 0, 2000), 0);
	SAME(rig_join(&job), 0);
}

static void reader_of_the_erased_sector_waits(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);
	u32 unit = rig_is_nor(rig) ? SZ_4K : 8 * rig_page(rig);
	struct rig_job job;

	rig_fill(rig, rig_sector(rig), 2 * unit);
	rig_erase_behind(rig, &job, rig_sector(rig), unit);
	SAME(rig_read(rig, rig_sector(rig) + unit, 16), 0);
	SAME(memcmp(rig->back, rig->data + unit, 16), 0);
	EXPECT(rig_blank(rig, rig_sector(rig), unit));
	SAME(rig_join(&job), 0);

	/* This read starts in the sector before. */
	rig_erase_behind(rig, &job, rig_sector(rig), unit);
	SAME(rig_read(rig, rig_sector(rig) - 8, 16), 0);
	SAME(rig_join(&job), 0);
}

/* A reset of the board would leave the boot code unreadable. */
static void erase_in_sector_0_is_never_suspended(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 reads, half = rig_sector(rig) / 2;
	struct rig_job job;

	rig_erase_behind(rig, &job, half, half);
	for (reads = 0; READ_ONCE(job.ret) == -EINPROGRESS; reads++)
		SAME(rig_read(rig, 4 * half, 16), 0);

	MUST(rig_join(&job));
	KUNIT_EXPECT_GT(test, reads, 0);
	SAME(rig->chip->stats.suspends, 0);
}

static void read_that_cannot_be_corrected_waits_for_no_erase(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct rig_job job;
	u32 erases;

	rig->param.layout = "ubi";
	rig_start_without_journal(test);
	MUST(rig_write(rig, 0, 512, rig->data));
	memset(sim_page(rig->chip, 0), 0x55, 16);
	rig_erase_behind(rig, &job, rig_sector(rig), rig_sector(rig));
	erases = rig->chip->stats.erases;

	SAME(rig_read(rig, 0, 1), -EBADMSG);
	SAME(rig->chip->stats.erases, erases);
	SAME(rig->chip->stats.suspends, 1);
	MUST(rig_join(&job));
	SHOWS(rig, "errors", "1");
}

static void reader_waits_out_a_chip_erase(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job;

	rig_fill(rig, SZ_1M, 16);
	rig_erase_behind(rig, &job, 0, rig->mtd->size);
	SAME(rig_read(rig, SZ_1M, 16), 0);
	EXPECT(!memchr_inv(rig->back, 0xff, 16));
	SAME(rig_join(&job), 0);
}

static void reads_get_in_between_erase_commands(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job;

	rig_erase_behind(rig, &job, 0, 3 * rig_sector(rig));
	SAME(rig_read(rig, 0, 16), 0);
	KUNIT_EXPECT_LE(test, rig->chip->stats.erases, 2);
	SAME(rig_join(&job), 0);
}

static void reads_get_in_between_pages(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 len = 128 * rig_page(rig), reads = 0;
	struct rig_job job;

	MUST(rig_erase(rig, 0, len));
	rig_fill(rig, len, 1000);
	rig_write_behind(rig, &job, 0, len);
	for (; READ_ONCE(job.ret) == -EINPROGRESS; reads++) {
		SAME(rig_read(rig, len, 1000), 0);
		SAME(memcmp(rig->back, rig->data, 1000), 0);
	}

	MUST(rig_join(&job));
	KUNIT_EXPECT_GE(test, reads, 100);
	EXPECT(rig_holds(rig, 0, len, rig->data));
}

/* Zeros over zeros: a page that is erased or half written would show as something else. */
static void readers_see_each_page_old_or_new(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 len, reads = 0;
	struct rig_job job;
	u8 *zeros;

	rig->config.max_message = 128;
	rig_start(test);
	len = 32 * rig_page(rig);
	zeros = kunit_kzalloc(test, len, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, zeros);
	if (!rig_is_nor(rig))
		MUST(rig_write(rig, 0, len, zeros));

	rig->data = zeros;
	rig_write_behind(rig, &job, 0, len);
	for (; READ_ONCE(job.ret) == -EINPROGRESS; reads++) {
		u32 i, page = rig_page(rig);

		SAME(rig_read(rig, 4 * page, 24 * page), 0);
		for (i = 0; i < 24; i++)
			EXPECT(!memchr_inv(rig->back + i * page, 0x00, page) ||
			       (rig_is_nor(rig) && !memchr_inv(rig->back + i * page, 0xff, page)));
	}

	MUST(rig_join(&job));
	KUNIT_EXPECT_GT(test, reads, 0);
}

/* The suspend, a poll, the read or the resume fails, and the erase still ends well. */
static void bus_error_in_a_reader_spares_the_erase(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 unit = rig_is_nor(rig) ? SZ_4K : 8 * rig_page(rig), n;
	struct rig_job job;

	for (n = 0; n < 12; n++) {
		rig_fill(rig, rig_sector(rig), unit);
		rig_erase_behind(rig, &job, rig_sector(rig), unit);
		usleep_range(2000, 2100);
		rig_inject(rig, n % 2 ? SIM_BUS_ERROR : SIM_BUS_ERROR_LATE, 1 + n / 2);
		SAME(rig_read(rig, 0, 16), -ECOMM);
		SAME(rig_join(&job), 0);
		EXPECT(rig_blank(rig, rig_sector(rig), unit));
	}
}

/* The chip loses power during an erase, and is back before the erase's next poll. */
static void brown_out_that_a_reader_saw_fails_the_erase(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job;

	rig_fill(rig, rig_sector(rig), 4224);
	rig_erase_behind(rig, &job, rig_sector(rig), 4224);
	usleep_range(2000, 2100);
	rig_inject(rig, SIM_CUT, 1);
	SAME(rig_read(rig, 0, 1), -ENODEV);
	dataflash_sim_power_cycle(rig->chip);
	SAME(rig_join(&job), -EIO);
}

/* The reader uses up the chip's sign of the dip, and some torn erases read back as blank. */
static void dip_that_a_reader_saw_fails_an_erase_that_looks_done(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 n, torn, looked_done = 0;
	struct rig_job job;

	for (n = 0; n < 64; n++) {
		MUST(rig_erase(rig, rig_sector(rig), 4224));
		rig_fill(rig, rig_sector(rig), 4224);
		torn = rig->chip->stats.torn;
		rig_erase_behind(rig, &job, rig_sector(rig), 4224);
		usleep_range(2000, 2100);
		dataflash_sim_power_cycle(rig->chip);
		rig_read(rig, 0, 1);
		rig_join(&job);
		if (rig->chip->stats.torn == torn)
			continue;

		SAME(job.ret, -EIO);
		looked_done += rig_blank(rig, rig_sector(rig), 4224);
	}

	KUNIT_EXPECT_GT(test, looked_done, 0);
}

static void unbind_stops_an_erase_and_outlasts_its_users(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job;
	size_t retlen;

	rig_erase_behind(rig, &job, 0, 3 * rig_sector(rig));
	device_release_driver(&rig->spi->dev);
	SAME(rig->chip->op.kind, SIM_IDLE);
	SAME(rig_join(&job), -ENODEV);
	SAME(rig->chip->stats.torn, 0);

	/* The old MTD stays dead beside the new one. */
	MUST(rig_bind(rig));
	SAME(rig_read(rig, 0, 1), -ENODEV);
	SAME(rig_write(rig, 0, 1, rig->data), -ENODEV);
	SAME(mtd_unlock(rig->mtd, 0, 1), -ENODEV);
	SAME(mtd_is_locked(rig->mtd, 0, 1), -ENODEV);
	if (rig->mtd->_read_user_prot_reg)
		SAME(mtd_read_user_prot_reg(rig->mtd, 0, 1, &retlen, rig->back), -ENODEV);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(reads_suspend_an_erase_elsewhere, rig_with_suspend),
	KUNIT_CASE(suspended_time_does_not_count_against_an_erase),
	KUNIT_CASE_PARAM(reader_of_the_erased_sector_waits, rig_five),
	KUNIT_CASE_PARAM(erase_in_sector_0_is_never_suspended, rig_with_suspend),
	KUNIT_CASE(read_that_cannot_be_corrected_waits_for_no_erase),
	KUNIT_CASE(reader_waits_out_a_chip_erase),
	KUNIT_CASE_PARAM(reads_get_in_between_erase_commands, rig_five),
	KUNIT_CASE_PARAM(reads_get_in_between_pages, rig_five),
	KUNIT_CASE_PARAM(readers_see_each_page_old_or_new, rig_five),
	KUNIT_CASE_PARAM(bus_error_in_a_reader_spares_the_erase, rig_with_suspend),
	KUNIT_CASE(brown_out_that_a_reader_saw_fails_the_erase),
	KUNIT_CASE(dip_that_a_reader_saw_fails_an_erase_that_looks_done),
	KUNIT_CASE_PARAM(unbind_stops_an_erase_and_outlasts_its_users, rig_five),
	{ }
};

RIG_SUITE("sharing", cases);
