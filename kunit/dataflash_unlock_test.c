// SPDX-License-Identifier: GPL-2.0-only
/*
 * Unlocking a part of a protected sector, and protection that an error or a dip of
 * the supply must not change.
 *
 * lanes: x86 (debug) minimal
 */

#include "dataflash_journal_rig.h"

/* Sectors 1 and 2 are protected. */
static struct rig *protected(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);

	MUST(rig_protect(rig, "1 2"));
	return rig;
}

static bool writable(struct rig *rig, u32 offset, u32 len)
{
	int ret;

	memset(rig->back, 0, len);
	ret = rig_write(rig, offset, len, rig->back);
	KUNIT_EXPECT_TRUE(rig->test, ret ? ret == -EROFS : rig_holds(rig, offset, len, rig->back));
	return !ret;
}

static void is_still_protected(struct rig *rig)
{
	struct kunit *test = rig->test;

	if (rig_is_nor(rig))
		SAME(rig->chip->protected_sectors, BIT(1) | BIT(2));
	else
		EXPECT(rig->chip->enabled &&
		       !memcmp(rig->chip->cells.regs->protect, "\0\xff\xff", 4));
}

static void opens_just_those_bytes(struct kunit *test)
{
	struct rig *rig = protected(test);
	u32 at = rig_sector(rig) + 1000, cycles = rig->chip->stats.protect_cycles;

	MUST(mtd_unlock(rig->mtd, at, 100));
	EXPECT(!writable(rig, at - 1, 2) && !writable(rig, at + 99, 2));
	SAME(commands(rig), 0);
	EXPECT(writable(rig, at, 100));
	EXPECT(rig_blank(rig, rig_sector(rig), 1000) && rig_blank(rig, at + 100, 5000));
	SAME(rig->chip->stats.erases, 0);

	SAME(mtd_is_locked(rig->mtd, at + 99, 2), 0);
	SAME(mtd_is_locked(rig->mtd, at + 100, rig_sector(rig)), 1);
	SAME(mtd_is_locked(rig->mtd, at - 100, 100), 1);
	is_still_protected(rig);
	SAME(rig->chip->stats.protect_cycles, cycles);
}

/* As swupdate does it. */
static void one_erase_block_after_the_other(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 at, unit = rig->mtd->numeraseregions ? 8 * rig_page(rig) : rig->mtd->erasesize;

	rig_fill(rig, 0, rig_sector(rig));
	MUST(rig_protect(rig, "0"));
	for (at = 0; at < min(4 * unit, rig_sector(rig)); at += unit) {
		SAME(mtd_is_locked(rig->mtd, at, unit), 1);
		MUST(mtd_unlock(rig->mtd, at, unit));
		MUST(rig_erase(rig, at, unit));
	}

	MUST(rig_write(rig, 0, at, rig->data + 1));
	EXPECT(rig_holds(rig, 0, at, rig->data + 1));
	EXPECT(rig_holds(rig, at, rig_sector(rig) - at, rig->data + at));
}

/* Against a flag for each of some bytes on both sides of the border between the sectors. */
static void random_locks_and_unlocks(struct kunit *test)
{
	struct rig *rig = protected(test);
	u32 round, at, len, base = 2 * rig_sector(rig) - 100;
	u8 open[200] = {};

	for (round = 0; round < 300 / rig->stride; round++) {
		at = rig_random(rig, sizeof(open));
		len = 1 + rig_random(rig, min_t(u32, 40, sizeof(open) - at));
		switch (rig_random(rig, 5)) {
		case 0:
			MUST(mtd_lock(rig->mtd, base + at, len));
			memset(open + at, 0, len);
			break;
		case 1:
		case 2:
			MUST(mtd_unlock(rig->mtd, base + at, len));
			memset(open + at, 1, len);
			break;
		default:
			SAME(mtd_is_locked(rig->mtd, base + at, len), !memchr(open + at, 1, len));
			SAME(writable(rig, base + at, len), !memchr(open + at, 0, len));
		}
	}

	is_still_protected(rig);
}

static void closes_at_the_protection_files_and_at_unbind(struct kunit *test)
{
	struct rig *rig = test->priv;
	const char *const writes[][2] = {
		{ "protected_sectors", "1 2" }, { "protection_enabled", "1" },
		{ "protection_locked", "0" }, { "write_protect", "0" },
	};
	u32 i, at;

	rig->config.gpios = true;
	at = rig_sector(protected(test));
	for (i = 0; i < ARRAY_SIZE(writes); i++) {
		if (!rig_mode(rig, writes[i][0]))
			continue;

		MUST(mtd_unlock(rig->mtd, at, 10));
		SAME(rig_store(rig, writes[i][0], "junk"), -EINVAL);
		EXPECT(writable(rig, at, 10));
		MUST(rig_store(rig, writes[i][0], writes[i][1]));
		EXPECT(!writable(rig, at, 10));
	}

	MUST(mtd_unlock(rig->mtd, at, 10));
	rig_unbind(rig);
	is_still_protected(rig);
	rig_open(rig);
	EXPECT(rig_is_nor(rig) || !writable(rig, at, 10));
}

static void fails_under_wp_or_sprl(struct kunit *test)
{
	struct rig *rig = protected(test);
	u32 at = rig_sector(rig), before;

	MUST(mtd_unlock(rig->mtd, at, 10));
	rig->chip->wp = !rig_is_nor(rig);
	rig->chip->sprl = rig_is_nor(rig);
	before = rig_checksum(rig);

	SAME(mtd_unlock(rig->mtd, at + 10, 10), -EPERM);
	SAME(mtd_unlock(rig->mtd, at, at + 10), -EPERM);
	SAME(mtd_is_locked(rig->mtd, at, 20), 1);
	EXPECT(!writable(rig, at, 10) && !writable(rig, at + 10, 10));
	SAME(rig_checksum(rig), before);
	is_still_protected(rig);
}

static void fails_under_lockdown(struct kunit *test)
{
	struct rig *rig = protected(test);
	u32 at = rig_sector(rig);

	MUST(mtd_unlock(rig->mtd, at, 10));
	MUST(rig_store(rig, "locked_down_sectors", "1 permanently"));
	SAME(mtd_unlock(rig->mtd, at + 10, 10), -EPERM);
	SAME(mtd_is_locked(rig->mtd, at, 10), 1);
	EXPECT(!writable(rig, at, 10));
	is_still_protected(rig);
}

/* The environment shares its sector with the boot loader, and the journal keeps both. */
static void unlocked_bytes_earn_refreshes(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	skip_if_slow(test);
	start_with_journal(rig);
	rig_fill(rig, 0, 120 * 264);
	MUST(rig_protect(rig, "0 3"));
	MUST(mtd_unlock(rig->mtd, 120 * 264, 8 * 264));
	erase_blocks(rig, 120, 8, 11000);
	SAME(rig->chip->stats.decayed, 0);
	EXPECT(rig_holds(rig, 0, 120 * 264, rig->data) && rig->chip->enabled);
	SHOWS(rig, "health", "ok");
}

static void error_in_a_lock_protects_nothing_else(struct kunit *test)
{
	static const enum sim_event events[] = { SIM_BUS_ERROR, SIM_BUS_ERROR_LATE, SIM_VANISH };
	struct rig *rig = rig_start(test);
	u32 n, sector = rig_sector(rig);
	int ret = -1;

	for (n = 3; ret; n++) {
		MUST(rig_protect(rig, "0a"));
		rig_inject(rig, events[n % 3], n / 3);
		ret = mtd_lock(rig->mtd, 3 * sector, sector);
		dataflash_sim_heal(rig->chip);
		MUST(mtd_lock(rig->mtd, 3 * sector, sector));
		SHOWS(rig, "protected_sectors", "0a 3");
	}
}

static void next_request_after_a_dip_restores_protection(struct kunit *test)
{
	static const char *const modes[] = { "none", "deep", "ultra-deep" };
	struct rig *rig = test->priv;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(modes); i++) {
		rig_setting(rig, "power_down", modes[i]);
		protected(test);
		if (rig_is_nor(rig))
			MUST(rig_store(rig, "protection_locked", "1"));

		msleep(300);
		dataflash_sim_power_cycle(rig->chip);
		EXPECT(!writable(rig, rig_sector(rig), 10));
		EXPECT(writable(rig, 0, 10));

		msleep(300);
		dataflash_sim_power_cycle(rig->chip);
		MUST(rig_read(rig, 0, 10));
		is_still_protected(rig);
		SAME(rig->chip->sprl, rig_is_nor(rig));
		rig_demolish(rig);
	}
}

/* The boot loader has enabled it, and the driver has only seen that. */
static void dip_restores_protection_that_the_driver_did_not_set(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_build(rig);
	memcpy(rig->chip->cells.regs->protect, "\0\xff\xff", 3);
	rig->chip->enabled = true;
	rig_open(rig);
	dataflash_sim_power_cycle(rig->chip);
	EXPECT(!writable(rig, rig_sector(rig), 10));
}

static void dip_ends_the_trust_in_erased_pages(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 page = rig_page(rig);

	MUST(rig_erase(rig, 0, 8 * page));
	rig_fill(rig, 0, 8 * page);
	dataflash_sim_power_cycle(rig->chip);
	memset(rig->back, 0xff, page);
	MUST(rig_write(rig, 0, page, rig->back));
	EXPECT(rig_blank(rig, 0, page));
}

/* The reader is the one to notice, and has the chip restored before the write goes on. */
static void dip_that_a_reader_notices_fails_the_request(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 n, failed = 0, len = 24 * rig_page(rig);
	struct rig_job job;

	for (n = 1; n < 60; n += rig->stride) {
		rig_fill(rig, 1, len);
		rig_write_behind(rig, &job, 0, len);
		rig_inject(rig, SIM_DIP_IN_WAIT, n * 3);
		while (READ_ONCE(job.ret) == -EINPROGRESS)
			rig_read(rig, 2 * rig_sector(rig), 16);

		EXPECT(rig_join(&job) == -EIO || rig_holds(rig, 0, len, rig->data));
		failed += job.ret == -EIO;
		dataflash_sim_heal(rig->chip);
	}

	KUNIT_EXPECT_GT(test, failed, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(opens_just_those_bytes, rig_five_layouts),
	KUNIT_CASE_PARAM(one_erase_block_after_the_other, rig_five_layouts),
	KUNIT_CASE_PARAM(random_locks_and_unlocks, rig_five),
	KUNIT_CASE_PARAM(closes_at_the_protection_files_and_at_unbind, rig_five),
	KUNIT_CASE_PARAM(fails_under_wp_or_sprl, rig_five),
	KUNIT_CASE_PARAM(fails_under_lockdown, rig_with_lockdown),
	KUNIT_CASE(unlocked_bytes_earn_refreshes),
	KUNIT_CASE_PARAM(error_in_a_lock_protects_nothing_else, rig_three_native),
	KUNIT_CASE_PARAM(next_request_after_a_dip_restores_protection, rig_five),
	KUNIT_CASE_PARAM(dip_restores_protection_that_the_driver_did_not_set, rig_three_native),
	KUNIT_CASE_PARAM(dip_ends_the_trust_in_erased_pages, rig_three_native),
	KUNIT_CASE_PARAM(dip_that_a_reader_notices_fails_the_request, rig_three_native),
	{ }
};

RIG_SUITE("unlock", cases);
