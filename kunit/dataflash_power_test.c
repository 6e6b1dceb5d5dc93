// SPDX-License-Identifier: GPL-2.0-only
/*
 * Power-down when idle, system suspend, and shutdown.
 *
 * lanes: x86 debug arm minimal
 */

#include "dataflash_rig.h"

static enum sim_power when_idle(struct rig *rig)
{
	msleep(300);
	return rig->chip->power;
}

/* The rig leaves power_down as the driver was loaded, which is with its default. */
static void stays_awake_by_default(struct kunit *test)
{
	SAME(when_idle(rig_start(test)), SIM_ON);
}

static void sleeps_and_wakes(struct rig *rig, const char *setting, enum sim_power state)
{
	struct kunit *test = rig->test;

	rig_setting(rig, "power_down", setting);
	rig_open(rig);
	SAME(when_idle(rig), state);
	MUST(rig_write(rig, 7, 1000, rig->data));
	SAME(when_idle(rig), state);
	MUST(rig_read(rig, 7, 1000));
	SAME(memcmp(rig->back, rig->data, 1000), 0);
	SAME(when_idle(rig), state);
	SHOWS(rig, "protected_sectors", "");

	SAME(when_idle(rig), state);
	rig_unbind(rig);
	SAME(when_idle(rig), SIM_ON);
}

static void sleeps_when_idle(struct kunit *test)
{
	struct rig *rig = test->priv;

	sleeps_and_wakes(rig, "deep", SIM_DEEP);
	sleeps_and_wakes(rig, "ultra-deep", sim_has(rig->chip, SIM_GEN_E) ? SIM_ULTRA : SIM_DEEP);
}

static void failed_wake_is_tried_again(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_setting(rig, "power_down", "deep");
	rig_start(test);
	when_idle(rig);
	rig->chip->faults.vanished = true;
	SAME(rig_read(rig, 0, 1), -ENODEV);
	msleep(300);
	SAME(rig_read(rig, 0, 1), -ENODEV);

	dataflash_sim_heal(rig->chip);
	SAME(rig_read(rig, 0, 1), 0);
	SAME(when_idle(rig), SIM_DEEP);
}

static void bus_error_on_the_way_to_sleep_passes(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 n;

	rig_setting(rig, "power_down", "deep");
	rig_start(test);
	for (n = 0; n < 4; n++) {
		MUST(rig_read(rig, 0, 1));
		rig_inject(rig, n % 2 ? SIM_BUS_ERROR : SIM_BUS_ERROR_LATE, 1 + n / 2);
		when_idle(rig);
		SAME(rig->chip->faults.countdown, 0);
	}

	MUST(rig_read(rig, 0, 1));
	SAME(when_idle(rig), SIM_DEEP);
}

static void shutdown_leaves_the_chip_fit_to_boot_from(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct rig_job job;

	rig_setting(rig, "power_down", "ultra-deep");
	rig_start(test);
	KUNIT_ASSERT_NE(test, when_idle(rig), SIM_ON);
	to_spi_driver(rig->spi->dev.driver)->shutdown(rig->spi);
	SAME(when_idle(rig), SIM_ON);

	rig_reboot(rig);
	rig_erase_behind(rig, &job, 0, 2 * rig_sector(rig));
	to_spi_driver(rig->spi->dev.driver)->shutdown(rig->spi);
	SAME(rig->chip->op.kind, SIM_IDLE);
	SAME(rig_join(&job), -ENODEV);
}

static void resume_restores_protection(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.vcc = true;
	rig->config.gpios = true;
	rig_setting(rig, "power_down", "ultra-deep");
	rig_start(test);
	MUST(rig_protect(rig, "1"));
	if (rig_is_nor(rig))
		MUST(rig_store(rig, "protection_locked", "1"));

	MUST(rig_suspend(rig));
	SAME(rig->chip->power, SIM_OFF);
	MUST(rig_resume(rig));

	SAME(rig_write(rig, 0, 1000, rig->data), 0);
	SAME(rig_write(rig, rig_sector(rig), 1, rig->data), -EROFS);
	SHOWS(rig, "protected_sectors", "1");
	SAME(rig->chip->sprl, rig_is_nor(rig));
	SAME(rig->chip->rste, sim_has(rig->chip, SIM_GEN_DL));
	KUNIT_EXPECT_NE(test, when_idle(rig), SIM_ON);

	rig_unbind(rig);
	SAME(rig->chip->power, SIM_OFF);
}

/* The simulator checks the time for which the supply is off, and the pins meanwhile. */
static void supply_and_pins_are_switched_in_order(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db641e");
	u32 wp;

	rig->config.vcc = true;
	rig->config.gpios = true;
	rig_start(test);
	for (wp = 0; wp < 2; wp++) {
		MUST(rig_store(rig, "write_protect", wp ? "1" : "0"));
		MUST(rig_suspend(rig));
		SAME(rig->chip->power, SIM_OFF);
		MUST(rig_resume(rig));
		SAME(rig->chip->driven_high[SIM_PIN_WP], !wp);
		EXPECT(rig->chip->driven_high[SIM_PIN_RESET]);
		SAME(rig->chip->wp, wp);

		rig_unbind(rig);
		SAME(rig->chip->power, SIM_OFF);
		rig_open(rig);
		SHOWS(rig, "protection_enabled", wp ? "1" : "0");
	}
}

static void suspend_without_power(struct rig *rig)
{
	struct kunit *test = rig->test;

	MUST(rig_suspend(rig));
	dataflash_sim_power_cycle(rig->chip);
	MUST(rig_resume(rig));
}

static void resume_tells_the_command_from_the_pin(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	suspend_without_power(rig);
	EXPECT(!rig->chip->enabled);

	rig->chip->wp = true;
	suspend_without_power(rig);
	EXPECT(!rig->chip->enabled);

	MUST(rig_store(rig, "protection_enabled", "1"));
	suspend_without_power(rig);
	EXPECT(rig->chip->enabled);

	/* As a boot loader would. */
	rig->chip->wp = false;
	MUST(rig_store(rig, "protection_enabled", "0"));
	RIG_SEND(rig, 0x3d, 0x2a, 0x7f, 0xa9);
	suspend_without_power(rig);
	EXPECT(rig->chip->enabled);
}

static void requests_wait_for_the_resume(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct rig_job job;

	rig_erase_behind(rig, &job, 0, 16 * 528);
	MUST(rig_suspend(rig));
	SAME(rig->chip->stats.erases, 2);
	SAME(rig_join(&job), 0);

	/* Firmware may write while the system sleeps. */
	rig_fill(rig, 0, 528);
	rig_write_behind(rig, &job, 1, 10);
	SAME(rig->chip->stats.programs, 0);
	SAME(rig_resume(rig), 0);
	SAME(rig_join(&job), 0);
	EXPECT(rig_holds(rig, 11, 517, rig->data + 11));
}

static void failed_chip_does_not_keep_the_system_awake(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_protect(rig, "1"));
	rig->chip->faults.vanished = true;
	MUST(rig_suspend(rig));
	dataflash_sim_heal(rig->chip);
	dataflash_sim_power_cycle(rig->chip);
	MUST(rig_resume(rig));
	SAME(rig_write(rig, rig_sector(rig), 1, rig->data), -EROFS);
}

/* Protect sector 1. On an AT45, enable protection without the driver's knowledge. */
static void protect_like_a_boot_loader(struct rig *rig)
{
	struct kunit *test = rig->test;

	MUST(rig_store(rig, "protected_sectors", "1"));
	if (!rig_is_nor(rig))
		RIG_SEND(rig, 0x3d, 0x2a, 0x7f, 0xa9);
}

static void protection_is_as_it_was(struct rig *rig)
{
	struct kunit *test = rig->test;

	SAME(rig_write(rig, 0, 1, rig->data), 0);
	SAME(rig_write(rig, rig_sector(rig), 1, rig->data), -EROFS);
}

static void bus_error_at_suspend_costs_no_protection(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 n;

	protect_like_a_boot_loader(rig);
	for (n = 1; n <= 3; n++) {
		rig_inject(rig, SIM_BUS_ERROR, n);
		MUST(rig_suspend(rig));
		SAME(rig->chip->faults.countdown, 0);
		dataflash_sim_power_cycle(rig->chip);
		MUST(rig_resume(rig));
		protection_is_as_it_was(rig);
	}
}

static void chip_that_cannot_be_saved_keeps_its_supply(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.vcc = true;
	protect_like_a_boot_loader(rig_start(test));
	rig->chip->faults.vanished = true;
	MUST(rig_suspend(rig));
	SAME(rig->chip->power, SIM_ON);
	dataflash_sim_heal(rig->chip);
	MUST(rig_resume(rig));
	protection_is_as_it_was(rig);
}

static void failed_resume_is_made_up_for(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_protect(rig, "1"));
	MUST(rig_suspend(rig));
	dataflash_sim_power_cycle(rig->chip);
	rig->chip->faults.vanished = true;
	SAME(rig_resume(rig), -ENODEV);
	SAME(rig_read(rig, 0, 1), -ENODEV);

	dataflash_sim_heal(rig->chip);
	suspend_without_power(rig);
	SAME(rig_write(rig, 0, 1, rig->data), 0);
	SAME(rig_write(rig, rig_sector(rig), 1, rig->data), -EROFS);

	MUST(rig_suspend(rig));
	dataflash_sim_power_cycle(rig->chip);
	rig_inject(rig, SIM_BUS_ERROR, 1);
	SAME(rig_resume(rig), -ECOMM);
	SAME(rig_write(rig, rig_sector(rig), 1, rig->data), -EROFS);
	SHOWS(rig, "protected_sectors", "1");
}

static void page_size_that_changed_in_suspend_stops_requests(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	MUST(rig_bind(rig));
	MUST(rig_store(rig, "page_size", "256 permanently"));
	suspend_without_power(rig);
	rig_open(rig);
	SAME(rig_read(rig, 264, 1), -ENODEV);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(stays_awake_by_default, rig_five),
	KUNIT_CASE_PARAM(sleeps_when_idle, rig_with_protection),
	KUNIT_CASE_PARAM(failed_wake_is_tried_again, rig_five),
	KUNIT_CASE_PARAM(bus_error_on_the_way_to_sleep_passes, rig_five),
	KUNIT_CASE_PARAM(shutdown_leaves_the_chip_fit_to_boot_from, rig_five),
	KUNIT_CASE_PARAM(resume_restores_protection, rig_five),
	KUNIT_CASE(supply_and_pins_are_switched_in_order),
	KUNIT_CASE(resume_tells_the_command_from_the_pin),
	KUNIT_CASE(requests_wait_for_the_resume),
	KUNIT_CASE(failed_chip_does_not_keep_the_system_awake),
	KUNIT_CASE_PARAM(bus_error_at_suspend_costs_no_protection, rig_five),
	KUNIT_CASE_PARAM(chip_that_cannot_be_saved_keeps_its_supply, rig_five),
	KUNIT_CASE_PARAM(failed_resume_is_made_up_for, rig_five),
	KUNIT_CASE(page_size_that_changed_in_suspend_stops_requests),
	{ }
};

RIG_SUITE("power", cases);
