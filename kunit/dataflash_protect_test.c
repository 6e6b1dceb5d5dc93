// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sector protection, through sysfs, the lock operations and the WP pin.
 *
 * lanes: x86 (debug) arm minimal
 */

#include "dataflash_rig.h"

static void refused_requests_change_nothing(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 sector = rig_sector(rig), unit = rig->mtd->erasesize, size = rig->mtd->size;
	size_t retlen;

	rig_fill(rig, sector - unit, 2 * unit);
	snprintf(rig->back, 32, "1 %u", size / sector - 1);
	MUST(rig_protect(rig, rig->back));
	SHOWS(rig, "protected_sectors", (char *)rig->back);

	SAME(mtd_write(rig->mtd, sector - 10, 11, &retlen, rig->data), -EROFS);
	SAME(retlen, 0);
	SAME(rig_write(rig, 2 * sector - 1, 2, rig->data), -EROFS);
	SAME(rig_write(rig, size - 1, 1, rig->data), -EROFS);
	SAME(rig_erase(rig, sector - unit, 2 * unit), -EROFS);
	SAME(rig_erase(rig, 0, size), -EROFS);
	SAME(commands(rig), 0);

	SAME(rig_erase(rig, sector - unit, unit), 0);
	SAME(rig_write(rig, sector - 10, 10, rig->data), 0);
	SAME(rig_write(rig, 2 * sector, 10, rig->data), 0);
}

static void halves_of_sector_0_are_apart(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 border = 8 * rig_page(rig);

	MUST(rig_protect(rig, "0a"));
	SAME(rig->chip->cells.regs->protect[0], 0xc0);
	SAME(rig_write(rig, border - 1, 1, rig->data), -EROFS);
	SAME(rig_write(rig, border, 1, rig->data), 0);

	MUST(rig_protect(rig, "0b"));
	SAME(rig->chip->cells.regs->protect[0], 0x30);
	SAME(rig_write(rig, border - 1, 1, rig->data), 0);
	SAME(rig_write(rig, border, 1, rig->data), -EROFS);
}

static void protection_behind_its_back_is_seen(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 sector = rig_sector(rig);

	rig->chip->cells.regs->protect[1] = 0xff;
	SAME(rig_write(rig, sector, 1, rig->data), 0);

	rig->chip->wp = true;
	SAME(rig_write(rig, sector - 1, 2, rig->data), -EROFS);
	rig->chip->wp = false;
	RIG_SEND(rig, 0x3d, 0x2a, 0x7f, 0xa9);
	SAME(rig_write(rig, sector - 1, 2, rig->data), -EROFS);

	MUST(rig_store(rig, "protection_enabled", "0"));
	rig->chip->cells.regs->lockdown[1] = 0xff;
	SAME(rig_write(rig, sector - 1, 2, rig->data), -EROFS);
	EXPECT(rig_blank(rig, sector - 1, 1));
}

/* Assert WP at each message of a request in turn, for that message or from then on. */
static void race_wp(struct rig *rig, enum sim_event event, u32 len, bool erase)
{
	struct kunit *test = rig->test;
	u32 n, refused = 0;
	int ret;

	for (n = 1; n < 40 / min(rig->stride, 3U); n++) {
		rig->chip->wp = false;
		rig_reboot(rig);

		/* The first request of a boot spends its first messages on a look at the sector. */
		MUST(rig_write(rig, 0, rig_page(rig), rig->data));
		rig_fill(rig, 0, len);
		rig_inject(rig, event, n);
		ret = erase ? rig_erase(rig, 0, len) : rig_write(rig, 0, len, rig->data + 1);
		rig->chip->faults.countdown = 0;

		refused += !!ret;
		if (!ret)
			EXPECT(rig_holds(rig, 0, len, erase ? NULL : rig->data + 1));
		else if (event == SIM_WP_ON)
			SAME(ret, -EROFS);
		else
			EXPECT(ret == -EROFS || ret == -EIO);
	}

	KUNIT_EXPECT_GT(test, refused, 0);
}

static void wp_in_mid_request_is_never_a_success(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);

	MUST(rig_store(rig, "protected_sectors", "0a"));
	race_wp(rig, SIM_WP_ON, 2 * rig_page(rig), false);
	race_wp(rig, SIM_WP_PULSE, 2 * rig_page(rig), false);
	race_wp(rig, SIM_WP_ON, 2 * rig_page(rig), true);
	race_wp(rig, SIM_WP_PULSE, 2 * rig_page(rig), true);
}

static void wp_at_the_start_of_a_chip_erase_is_seen(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_store(rig, "protected_sectors", "0a"));
	rig->chip->percent = 1;
	race_wp(rig, SIM_WP_ON, rig->mtd->size, true);
	race_wp(rig, SIM_WP_PULSE, rig->mtd->size, true);
}

static void chip_erase_checks_all_of_a_protected_sector(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 n, last = 2 * rig_sector(rig) - 1;

	MUST(rig_store(rig, "protected_sectors", "1"));
	rig->chip->percent = 1;
	rig_fill(rig, last, 1);
	for (n = 1; !rig->chip->stats.opcodes[0xc7]; n++) {
		rig->chip->wp = false;
		rig_inject(rig, SIM_WP_ON, n);
		KUNIT_ASSERT_EQ(test, rig_erase(rig, 0, rig->mtd->size), -EROFS);
	}
}

static void unreadable_protection_register_still_gives_erofs(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db321d");

	rig->config.max_message = 64;
	rig_start(test);
	SAME(rig_mode(rig, "protected_sectors"), 0);
	rig->chip->cells.regs->protect[0] = 0xc0;
	rig->chip->wp = true;
	SAME(rig_write(rig, 0, 10, rig->data), -EROFS);

	rig->chip->wp = false;
	rig->chip->cells.regs->lockdown[1] = 0xff;
	SAME(rig_write(rig, 0, 10, rig->data), 0);
	SAME(rig_write(rig, rig_sector(rig), 10, rig->data), -EROFS);
}

static void ioctls_never_enable_or_disable_protection(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 sector = rig_sector(rig);

	MUST(rig_store(rig, "protected_sectors", "1"));
	SAME(mtd_is_locked(rig->mtd, sector, sector), 0);
	SAME(mtd_unlock(rig->mtd, sector + 1, 1), 0);
	SAME(mtd_unlock(rig->mtd, 0, rig->mtd->size), 0);
	SAME(mtd_lock(rig->mtd, sector, sector), -EOPNOTSUPP);
	SAME(mtd_lock(rig->mtd, 0, sector), -EOPNOTSUPP);

	SHOWS(rig, "protected_sectors", "1");
	SHOWS(rig, "protection_enabled", "0");
	SAME(rig->chip->stats.protect_cycles, 1);
}

static void ioctls_protect_whole_sectors_only(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 sector = rig_sector(rig), cycles;
	struct mtd_info *mtd = rig->mtd;

	MUST(rig_protect(rig, "none"));
	SAME(mtd_lock(mtd, sector, sector - 1), -EINVAL);
	SAME(mtd_lock(mtd, sector, sector + 1), -EINVAL);
	SAME(mtd_lock(mtd, sector + 1, sector - 1), -EINVAL);
	SHOWS(rig, "protected_sectors", "");

	MUST(mtd_lock(mtd, sector, sector));
	MUST(mtd_lock(mtd, 2 * sector - 1, sector + 1));
	SHOWS(rig, "protected_sectors", "1 2");
	SAME(mtd_is_locked(mtd, sector + 5, 2 * sector - 5), 1);
	SAME(mtd_is_locked(mtd, sector + 5, 2 * sector - 4), 0);
	SAME(mtd_is_locked(mtd, sector - 1, 2), 0);

	cycles = rig->chip->stats.protect_cycles;
	SAME(mtd_lock(mtd, sector + 7, 100), 0);
	SAME(mtd_unlock(mtd, 7, 100), 0);
	SAME(mtd_unlock(mtd, sector + 7, 100), 0);
	SAME(rig_store(rig, "protected_sectors", "2,1"), 0);
	SAME(rig->chip->stats.protect_cycles, cycles);

	MUST(mtd_unlock(mtd, 7, 2 * sector - 7));
	SHOWS(rig, "protected_sectors", "2");
	MUST(mtd_lock(mtd, 0, mtd->size));
	SAME(mtd_is_locked(mtd, 0, mtd->size), 1);
	MUST(mtd_unlock(mtd, 0, mtd->size));
	SHOWS(rig, "protected_sectors", "");
}

static void wp_keeps_protection_from_changing(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.gpios = true;
	rig_start(test);
	MUST(rig_store(rig, "protected_sectors", "1"));
	SHOWS(rig, "write_protect", "0");
	MUST(rig_store(rig, "write_protect", "on\n"));
	SHOWS(rig, "write_protect", "1");
	SHOWS(rig, "protection_enabled", "1");

	SAME(rig_store(rig, "protected_sectors", "2"), -EPERM);
	SAME(rig_store(rig, "protected_sectors", "1"), 0);
	SAME(rig_store(rig, "protection_enabled", "0"), -EPERM);
	SAME(mtd_unlock(rig->mtd, 0, rig->mtd->size), -EPERM);

	/* Probe leaves the pin as it finds it. */
	rig_unbind(rig);
	rig_open(rig);
	SHOWS(rig, "write_protect", "1");
	MUST(rig_store(rig, "write_protect", "0"));
	SHOWS(rig, "protection_enabled", "0");
	SHOWS(rig, "protected_sectors", "1");
}

static void sprl_locks_protection_and_wp_locks_sprl(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.gpios = true;
	rig_start(test);
	MUST(rig_protect(rig, "0 3"));
	MUST(rig_store(rig, "protection_locked", "1"));
	SHOWS(rig, "protection_locked", "1");
	SHOWS(rig, "protected_sectors", "0 3");
	SAME(rig_protect(rig, "3"), -EPERM);
	SAME(mtd_unlock(rig->mtd, 0, rig->mtd->size), -EPERM);

	MUST(rig_store(rig, "write_protect", "1"));
	SAME(rig_store(rig, "protection_locked", "0"), -EPERM);
	SAME(rig_store(rig, "protection_locked", "1"), 0);

	/* A boot loader's lock does not stop the probe. */
	rig_unbind(rig);
	rig_open(rig);
	SHOWS(rig, "protected_sectors", "0 3");

	MUST(rig_store(rig, "write_protect", "0"));
	MUST(rig_store(rig, "protection_locked", "0"));
	SHOWS(rig, "protected_sectors", "0 3");
	SAME(rig_protect(rig, "none"), 0);

	/* Now the status reads as all zeros. */
	MUST(rig_store(rig, "write_protect", "1"));
	SAME(rig_write(rig, 0, 300, rig->data), 0);
}

static void wp_that_the_line_cannot_release_is_seen(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.gpios = true;
	rig_start(test);

	/* The second message reads the status after the driver has released the line. */
	rig_inject(rig, SIM_WP_ON, 2);
	SAME(rig_store(rig, "write_protect", "0"), -EIO);
}

static void at45_changes_are_read_back(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	rig->chip->faults.ignored_opcode = 0x3d2a7fa9;
	SAME(rig_store(rig, "protection_enabled", "1"), -EIO);
	rig->chip->faults.ignored_opcode = 0x3d2a7ffc;
	SAME(rig_store(rig, "protected_sectors", "1"), -EIO);
}

static void nor_changes_are_read_back(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	rig->chip->faults.ignored_opcode = 0x06;
	SAME(rig_write(rig, 0, 10, rig->data), -EIO);
	SAME(rig_erase(rig, 0, SZ_4K), -EIO);
	rig->chip->faults.ignored_opcode = 0x36;
	SAME(rig_protect(rig, "1"), -EIO);
	rig->chip->faults.ignored_opcode = 0x01;
	SAME(rig_store(rig, "protection_locked", "1"), -EIO);
}

static void half_written_protection_is_written_again(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	rig->chip->cells.regs->protect[2] = 0x17;
	SHOWS(rig, "protected_sectors", "2");
	MUST(rig_store(rig, "protected_sectors", "2"));
	SAME(rig->chip->cells.regs->protect[2], 0xff);

	rig->chip->cells.regs->protect[2] = 0x17;
	MUST(rig_store(rig, "protection_enabled", "1"));
	MUST(mtd_lock(rig->mtd, 2 * rig_sector(rig), 1));
	SAME(rig->chip->cells.regs->protect[2], 0xff);
}

static void change_that_fails_halfway_is_undone(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 n;
	int ret = -1;

	for (n = 1; ret; n += rig->stride) {
		MUST(rig_store(rig, "protected_sectors", "1 3"));
		rig_inject(rig, SIM_BUS_ERROR, n);
		ret = rig_store(rig, "protected_sectors", "2");
		rig->chip->faults.countdown = 0;

		rig_show(rig, "protected_sectors");
		KUNIT_EXPECT_TRUE_MSG(test, !strcmp(rig->text, "2") ||
				      (ret && !strcmp(rig->text, "1 3")), "message %u: %s", n,
				      rig->text);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(change_that_fails_halfway_is_undone, rig_five),
	KUNIT_CASE_PARAM(refused_requests_change_nothing, rig_with_protection),
	KUNIT_CASE_PARAM(halves_of_sector_0_are_apart, rig_three_at45),
	KUNIT_CASE_PARAM(protection_behind_its_back_is_seen, rig_three_at45),
	KUNIT_CASE_PARAM(wp_in_mid_request_is_never_a_success, rig_three_at45),
	KUNIT_CASE(wp_at_the_start_of_a_chip_erase_is_seen),
	KUNIT_CASE(chip_erase_checks_all_of_a_protected_sector),
	KUNIT_CASE(unreadable_protection_register_still_gives_erofs),
	KUNIT_CASE_PARAM(ioctls_never_enable_or_disable_protection, rig_three_at45),
	KUNIT_CASE_PARAM(ioctls_protect_whole_sectors_only, rig_five_layouts),
	KUNIT_CASE_PARAM(wp_keeps_protection_from_changing, rig_three_at45),
	KUNIT_CASE_PARAM(sprl_locks_protection_and_wp_locks_sprl, rig_two_nor),
	KUNIT_CASE_PARAM(wp_that_the_line_cannot_release_is_seen, rig_two_nor),
	KUNIT_CASE(at45_changes_are_read_back),
	KUNIT_CASE_PARAM(nor_changes_are_read_back, rig_two_nor),
	KUNIT_CASE(half_written_protection_is_written_again),
	{ }
};

RIG_SUITE("protect", cases);
