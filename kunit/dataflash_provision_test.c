// SPDX-License-Identifier: GPL-2.0-only
/*
 * Provisioning, most of which cannot be undone: lockdown, the OTP areas, the page size.
 *
 * lanes: x86 (debug) minimal
 */

#include "dataflash_rig.h"

static void lockdown_hits_only_its_sectors(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 sector = rig_sector(rig), last = (u32)rig->mtd->size / sector - 1;
	const char *first = rig_is_nor(rig) ? "0" : "0b";
	char list[32];

	snprintf(list, sizeof(list), "%s %u", first, last);
	SAME(rig_store(rig, "locked_down_sectors", list), -EPERM);
	SAME(rig->chip->stats.irreversible, 0);

	snprintf(list, sizeof(list), "%s %u permanently\n", first, last);
	MUST(rig_store(rig, "locked_down_sectors", list));
	MUST(rig_store(rig, "locked_down_sectors", list));
	MUST(rig_store(rig, "locked_down_sectors", "2 permanently"));
	SAME(rig->chip->stats.irreversible, 3);
	EXPECT(!rig->chip->sle);

	rig_reboot(rig);
	snprintf(list, sizeof(list), "%s 2 %u", first, last);
	SHOWS(rig, "locked_down_sectors", list);
	SAME(rig_write(rig, sector - 1, 1, rig->data), -EROFS);
	SAME(rig_write(rig, sector, 1, rig->data), 0);
	SAME(rig_erase(rig, 0, rig->mtd->size), -EROFS);
	SAME(mtd_is_locked(rig->mtd, 2 * sector, sector), 1);
	SAME(mtd_unlock(rig->mtd, 2 * sector, sector), -EPERM);
}

static void freeze_ends_lockdown(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	if (!(rig->param.model->has & (SIM_GEN_E | SIM_GEN_DL)))
		kunit_skip(test, "the part has no freeze");

	SHOWS(rig, "lockdown_frozen", "0");
	SAME(rig_store(rig, "lockdown_frozen", "1"), -EPERM);
	SAME(rig_store(rig, "lockdown_frozen", "0 permanently"), 0);
	SAME(rig_store(rig, "lockdown_frozen", "permanently"), -EINVAL);
	SAME(rig->chip->stats.irreversible, 0);
	EXPECT(!rig->chip->sle);

	MUST(rig_store(rig, "locked_down_sectors", "1 permanently"));
	MUST(rig_store(rig, "lockdown_frozen", "yes permanently"));
	rig_reboot(rig);
	SHOWS(rig, "lockdown_frozen", "1");
	SAME(rig_store(rig, "lockdown_frozen", "1 permanently"), 0);
	SAME(rig_store(rig, "lockdown_frozen", "0"), -EPERM);
	SAME(rig_store(rig, "locked_down_sectors", "1 permanently"), 0);
	SAME(rig_store(rig, "locked_down_sectors", "1 2 permanently"), -EPERM);
	SAME(rig->chip->stats.irreversible, 2);
}

static void lockdown_need_not_show_busy(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	rig->chip->faults.silent_lockdown = true;
	rig->chip->slowest = true;
	MUST(rig_store(rig, "locked_down_sectors", "1 2 permanently"));
	SHOWS(rig, "locked_down_sectors", "1 2");
}

/* These messages are too short for the lockdown register of most AT45s. */
static void no_freeze_without_lockdown(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.max_message = 19;
	rig_start(test);
	SAME(rig_mode(rig, "lockdown_frozen"), rig_mode(rig, "locked_down_sectors"));
}

static void hardware_locking_is_no_freeze(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at25dl161");
	u32 boots;

	rig_start(test);
	MUST(rig_store(rig, "protection_locked", "1"));
	SHOWS(rig, "lockdown_frozen", "0");
	rig->chip->wp = true;

	/* The second time as a boot loader would leave it. */
	for (boots = 0; boots < 2; boots++) {
		SHOWS(rig, "lockdown_frozen", "error -1");
		SAME(rig_store(rig, "lockdown_frozen", "1 permanently"), -EPERM);
		SAME(rig_store(rig, "locked_down_sectors", "1 permanently"), -EPERM);
		SAME(rig_write(rig, boots, 1, rig->data), 0);
		rig_unbind(rig);
		rig->chip->rste = false;
		rig_open(rig);
	}
	SAME(rig->chip->stats.irreversible, 0);

	rig->chip->wp = false;
	SHOWS(rig, "lockdown_frozen", "0");
	MUST(rig_store(rig, "lockdown_frozen", "1 permanently"));
	SHOWS(rig, "lockdown_frozen", "1");
	EXPECT(rig->chip->cells.regs->frozen && rig->chip->rste);
}

static void glitch_on_wp_is_no_freeze(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at25dl161");
	u32 n = 0;

	rig_start(test);
	MUST(rig_store(rig, "protection_locked", "1"));
	do {
		rig_inject(rig, SIM_WP_PULSE, ++n);
		KUNIT_EXPECT_STRNEQ(test, rig_show(rig, "lockdown_frozen"), "1");
	} while (!rig->chip->faults.countdown);
}

static void unconfirmed_parts_get_no_lockdown(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db021d");

	rig_start(test);
	rig->chip->cells.regs->lockdown[7] = 0xff;
	SHOWS(rig, "locked_down_sectors", "7");
	SAME(rig_store(rig, "locked_down_sectors", "1 permanently"), -EACCES);
	SAME(rig->chip->stats.irreversible, 0);
}

static void reading_files_changes_nothing(struct kunit *test)
{
	static const char *const files[] = {
		"jedec_id", "unique_id", "page_size", "protected_sectors", "protection_enabled",
		"protection_locked", "locked_down_sectors", "lockdown_frozen",
	};
	struct rig *rig = rig_start(test);
	struct sim_registers before = *rig->chip->cells.regs;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(files); i++)
		if (rig_mode(rig, files[i]))
			EXPECT(!strstarts(rig_show(rig, files[i]), "error"));

	SAME(memcmp(&before, rig->chip->cells.regs, sizeof(before)), 0);
	SAME(rig->chip->stats.irreversible, 0);
}

static int otp_locked(struct rig *rig)
{
	struct otp_info info;
	size_t retlen;

	return mtd_get_user_prot_info(rig->mtd, sizeof(info), &retlen, &info) ?: info.locked;
}

static void user_otp_takes_one_program(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct mtd_info *mtd = rig->mtd;
	u8 expected[64] = { [10] = 'a', 'b', 'c' };
	size_t retlen;

	memset(rig->back, 0xff, 64);
	SAME(mtd_write_user_prot_reg(mtd, 0, 65, &retlen, rig->data), -ENOSPC);
	SAME(mtd_write_user_prot_reg(mtd, 63, 2, &retlen, rig->data), -ENOSPC);
	SAME(mtd_write_user_prot_reg(mtd, 1LL << 32, 1, &retlen, rig->data), -ENOSPC);
	SAME(mtd_write_user_prot_reg(mtd, 3, 8, &retlen, rig->back), 0);
	SAME(mtd_lock_user_prot_reg(mtd, 0, 64), -EINVAL);
	SAME(otp_locked(rig), 0);
	SAME(rig->chip->stats.irreversible, 0);

	MUST(mtd_write_user_prot_reg(mtd, 10, 3, &retlen, "abc"));
	SAME(retlen, 3);
	SAME(memcmp(rig->chip->cells.regs->otp, expected, 64), 0);
	SAME(otp_locked(rig), 1);
	SAME(mtd_lock_user_prot_reg(mtd, 0, 64), 0);
	SAME(mtd_lock_user_prot_reg(mtd, 0, 65), -EINVAL);
	SAME(mtd_write_user_prot_reg(mtd, 20, 1, &retlen, "d"), -EROFS);

	MUST(mtd_read_user_prot_reg(mtd, 11, 100, &retlen, rig->back));
	SAME(retlen, 53);
	SAME(memcmp(rig->back, expected + 11, 53), 0);
	MUST(mtd_read_user_prot_reg(mtd, 64, 1, &retlen, rig->back));
	SAME(retlen, 0);

	/* The program has used an SRAM buffer. */
	MUST(rig_write(rig, 5, 5, rig->data));
}

static void second_otp_write_is_refused_wherever_the_first_lies(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	size_t retlen;

	rig->chip->cells.regs->otp[63] = 0xfe;
	rig->chip->cells.regs->otp_spent = 1;
	SAME(mtd_write_user_prot_reg(rig->mtd, 0, 1, &retlen, "a"), -EROFS);
	SAME(otp_locked(rig), 1);
}

static void shows_the_factory_bytes(struct rig *rig)
{
	struct kunit *test = rig->test;
	char hex[129] = "";

	bin2hex(hex, rig->chip->cells.regs->otp + 64, 64);
	SHOWS(rig, "unique_id", hex);
}

static void factory_otp_is_the_unique_id(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct otp_info info;
	size_t retlen;

	MUST(mtd_get_fact_prot_info(rig->mtd, sizeof(info), &retlen, &info));
	EXPECT(info.start == 0 && info.length == 64 && info.locked);
	SAME(mtd_get_fact_prot_info(rig->mtd, 1, &retlen, &info), -ENOSPC);
	MUST(mtd_read_fact_prot_reg(rig->mtd, 0, 64, &retlen, rig->back));
	SAME(memcmp(rig->back, rig->chip->cells.regs->otp + 64, 64), 0);
	shows_the_factory_bytes(rig);
}

/* An AT45 can read its register only from the start, and an AT25 from anywhere. */
static void otp_with_room_for_half_the_register(struct kunit *test)
{
	struct rig *rig = test->priv;
	size_t retlen;

	rig->config.max_message = 100;
	rig_start(test);
	MUST(mtd_write_user_prot_reg(rig->mtd, 0, 1, &retlen, "a"));
	if (rig_is_nor(rig))
		shows_the_factory_bytes(rig);
	else
		SAME(rig_mode(rig, "unique_id"), 0);
}

static void otp_is_never_programmed_in_pieces(struct kunit *test)
{
	struct rig *rig = test->priv;
	size_t retlen;

	rig->config.max_message = 64;
	rig_start(test);
	SAME(mtd_write_user_prot_reg(rig->mtd, 0, 1, &retlen, "a"), -EOPNOTSUPP);
	SAME(rig_mode(rig, "unique_id"), rig_is_nor(rig) ? 0400 : 0);
	SAME(rig_mode(rig, "protected_sectors"), 0644);
}

static void every_change_is_read_back(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	size_t retlen;

	rig->chip->faults.ignored_opcode = 0x9b000000;
	SAME(mtd_write_user_prot_reg(rig->mtd, 0, 1, &retlen, "a"), -EIO);
	rig->chip->faults.ignored_opcode = 0x3d2a7f30;
	SAME(rig_store(rig, "locked_down_sectors", "1 permanently"), -EIO);
	rig->chip->faults.ignored_opcode = 0x3455aa40;
	SAME(rig_store(rig, "lockdown_frozen", "1 permanently"), -EIO);

	rig_close(rig);
	rig->chip->faults.ignored_opcode = 0x3d2a80a6;
	SAME(rig_store(rig, "page_size", "512"), -EIO);
	rig_open(rig);
	SAME(rig->mtd->writesize, 528);
}

static void stuck_register_bits_are_seen(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	size_t retlen;

	rig->chip->faults.stuck_register = 0x01;
	SAME(rig_store(rig, "locked_down_sectors", "1 permanently"), -EIO);
	SAME(mtd_write_user_prot_reg(rig->mtd, 0, 1, &retlen, "a"), -EIO);
}

static void ignored_lockdown_enable_is_no_freeze(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at25dl161");

	rig_start(test);
	rig->chip->faults.ignored_opcode = 0x31;
	SAME(rig_store(rig, "lockdown_frozen", "1 permanently"), -EIO);
	SHOWS(rig, "lockdown_frozen", "0");
	EXPECT(!rig->chip->wel);
}

static void rev_c_otp_is_read_only(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db321c");
	size_t retlen;

	rig_start(test);
	SAME(mtd_read_user_prot_reg(rig->mtd, 0, 64, &retlen, rig->back), 0);
	SAME(mtd_write_user_prot_reg(rig->mtd, 0, 1, &retlen, "a"), -EOPNOTSUPP);
}

static void mtd_is_named(struct rig *rig, const char *part)
{
	char name[40];

	snprintf(name, sizeof(name), "spi%d.0-%s", rig->config.bus_num, part);
	KUNIT_EXPECT_STREQ(rig->test, rig->mtd->name, (char *)name);
}

static void e_part_changes_page_size_at_once(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_write(rig, 528, 528, rig->data));
	SAME(rig_store(rig, "page_size", "512"), -EBUSY);
	SAME(rig_store(rig, "page_size", "528"), 0);
	rig_close(rig);
	SAME(rig_store(rig, "page_size", "256"), -EINVAL);
	SAME(rig_store(rig, "page_size", "half"), -EINVAL);

	MUST(rig_store(rig, "page_size", " 512\n"));
	SHOWS(rig, "page_size", "512");
	rig_open(rig);
	mtd_is_named(rig, "at45db161d");
	SAME(rig->mtd->size, SZ_2M);
	MUST(rig_read(rig, 512, 512));
	SAME(memcmp(rig->back, rig->data, 512), 0);

	/* This erase misses the spare bytes, so the 528-byte page must not count as erased. */
	MUST(rig_erase(rig, 512, 512));
	rig_close(rig);
	MUST(rig_store(rig, "page_size", "528 permanently"));
	rig_open(rig);
	mtd_is_named(rig, "AT45DB161x");
	MUST(rig_write(rig, 528, 528, rig->data + 1));
	EXPECT(rig_holds(rig, 528, 528, rig->data + 1));
}

static void d_part_changes_page_size_at_power_up(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	rig_start(test);
	SAME(rig_store(rig, "page_size", "256 permanently"), -EBUSY);
	rig_close(rig);
	SAME(rig_store(rig, "page_size", "256"), -EPERM);
	SAME(rig_store(rig, "page_size", "264"), 0);
	SAME(rig->chip->stats.irreversible, 0);

	rig->chip->faults.ignored_opcode = 0x3d2a80a6;
	SAME(rig_store(rig, "page_size", "256 permanently"), -EIO);
	dataflash_sim_heal(rig->chip);

	MUST(rig_store(rig, "page_size", "256 permanently"));
	SHOWS(rig, "page_size", "264");
	SAME(rig_store(rig, "page_size", "264 permanently"), -EPERM);
	SAME(rig_store(rig, "locked_down_sectors", "1 permanently"), -EROFS);
	rig_open(rig);
	SAME(rig_write(rig, 0, 1, rig->data), -EROFS);
	SAME(rig_erase(rig, 0, 264), -EROFS);
	SAME(mtd_is_locked(rig->mtd, 0, 1), 1);
	SAME(rig_read(rig, 0, 1), 0);

	rig_unbind(rig);
	rig_open(rig);
	SAME(rig_write(rig, 0, 1, rig->data), -EROFS);

	rig_reboot(rig);
	SHOWS(rig, "page_size", "256");
	SAME(rig_write(rig, 0, 1, rig->data), 0);
	SAME(rig_store(rig, "page_size", "264 permanently"), -EPERM);
	SAME(rig_store(rig, "page_size", "256"), 0);
	SAME(rig->chip->stats.irreversible, 1);
}

static void page_size_that_came_with_a_brown_out_stops_requests(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	MUST(rig_bind(rig));
	MUST(rig_store(rig, "page_size", "256 permanently"));
	rig_open(rig);
	dataflash_sim_power_cycle(rig->chip);
	SAME(rig_read(rig, 264, 1), -ENODEV);
	SAME(mtd_is_locked(rig->mtd, 264, 1), -ENODEV);
	SHOWS(rig, "page_size", "256");
}

/* Anyone may read the file, and an AT25DL161 answers only if its status is written. */
static void reading_lockdown_frozen_writes_nothing(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at25dl161");
	u32 frozen, *write_enables;

	rig_start(test);
	write_enables = &rig->chip->stats.opcodes[0x06];
	for (frozen = 0; frozen < 2; frozen++) {
		*write_enables = 0;
		SHOWS(rig, "lockdown_frozen", frozen ? "1" : "0");
		SAME(*write_enables, 0);
		MUST(rig_store(rig, "lockdown_frozen", "1 permanently"));
		rig_reboot(rig);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(reading_lockdown_frozen_writes_nothing),
	KUNIT_CASE_PARAM(lockdown_hits_only_its_sectors, rig_all_with_lockdown),
	KUNIT_CASE_PARAM(freeze_ends_lockdown, rig_all_with_lockdown),
	KUNIT_CASE_PARAM(lockdown_need_not_show_busy, rig_all_with_lockdown),
	KUNIT_CASE_PARAM(no_freeze_without_lockdown, rig_with_error_bit),
	KUNIT_CASE(hardware_locking_is_no_freeze),
	KUNIT_CASE(glitch_on_wp_is_no_freeze),
	KUNIT_CASE(unconfirmed_parts_get_no_lockdown),
	KUNIT_CASE_PARAM(reading_files_changes_nothing, rig_all_parts),
	KUNIT_CASE_PARAM(user_otp_takes_one_program, rig_with_lockdown),
	KUNIT_CASE_PARAM(second_otp_write_is_refused_wherever_the_first_lies, rig_with_lockdown),
	KUNIT_CASE_PARAM(factory_otp_is_the_unique_id, rig_with_lockdown),
	KUNIT_CASE_PARAM(otp_with_room_for_half_the_register, rig_with_lockdown),
	KUNIT_CASE_PARAM(otp_is_never_programmed_in_pieces, rig_with_lockdown),
	KUNIT_CASE(every_change_is_read_back),
	KUNIT_CASE_PARAM(stuck_register_bits_are_seen, rig_three_native),
	KUNIT_CASE(ignored_lockdown_enable_is_no_freeze),
	KUNIT_CASE(rev_c_otp_is_read_only),
	KUNIT_CASE(e_part_changes_page_size_at_once),
	KUNIT_CASE(d_part_changes_page_size_at_power_up),
	KUNIT_CASE(page_size_that_came_with_a_brown_out_stops_requests),
	{ }
};

RIG_SUITE("provision", cases);
