// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ways of real SPI controllers; see Documentation/controllers.rst.
 *
 * lanes: x86 arm
 */

#include <linux/mtd/partitions.h>

#include "dataflash_rig.h"

#define ASSUMES_NOR	(SIM_RESTARTS_READS | SIM_ONLY_ARRAY_READS)

static struct rig *with_controller(struct kunit *test, bool mem_only, u32 quirks)
{
	struct rig *rig = test->priv;

	rig->config.mem_only = mem_only;
	rig->config.mem_too = !mem_only;
	rig->config.quirks = quirks;
	return rig;
}

/* Read, erase and write at the chip's end, and protect a sector. */
static void works(struct rig *rig)
{
	struct kunit *test = rig->test;
	u32 len, at;

	rig_open(rig);
	len = max(rig->mtd->erasesize, 32 * rig_page(rig));
	at = rig->mtd->size - len;

	rig_fill(rig, at, len);
	MUST(rig_read(rig, at + 3, len - 3));
	SAME(memcmp(rig->back, rig->data + 3, len - 3), 0);

	MUST(rig_erase(rig, at, len));
	EXPECT(rig_blank(rig, at, len));
	MUST(rig_write(rig, at + 5, len - 9, rig->data));
	EXPECT(rig_holds(rig, at + 5, len - 9, rig->data));

	if (rig_mode(rig, "protected_sectors") <= 0)
		return;

	MUST(rig_protect(rig, "1"));
	SHOWS(rig, "protected_sectors", "1");
	SAME(rig_write(rig, rig_sector(rig), 1, rig->data), -EROFS);
}

/* As spi-bcm-qspi and spi-ti-qspi. */
static void hook_that_assumes_nor_is_avoided(struct kunit *test)
{
	struct rig *rig = with_controller(test, false, ASSUMES_NOR);

	works(rig);
	if (!rig_is_nor(rig))
		SAME(rig->board->longest_mem, 0);
}

static void spi_mem_alone_may_restart_reads(struct kunit *test)
{
	struct rig *rig = with_controller(test, true, SIM_RESTARTS_READS);

	works(rig);
	if (!rig_is_nor(rig))
		KUNIT_EXPECT_LE(test, rig->board->longest_mem, rig->chip->page_size);
}

/* The simulator reports any command that is too fast. */
static void first_clock_suits_the_part_that_the_board_names(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db321c");

	with_controller(test, true, 0);
	rig->info.max_speed_hz = 40000000;
	works(rig);
	SAME(rig->spi->max_speed_hz, 25000000);
}

static void is_refused(struct rig *rig)
{
	struct kunit *test = rig->test;
	u32 before = rig_checksum(rig);

	SAME(rig_bind(rig), -EOPNOTSUPP);
	SAME(rig_checksum(rig), before);
	SAME(rig->chip->stats.protect_cycles + rig->chip->stats.irreversible, 0);
}

static void spi_mem_alone_must_pass_register_reads(struct kunit *test)
{
	struct rig *rig = with_controller(test, true, ASSUMES_NOR);

	rig_build(rig);
	is_refused(rig);
	rig_fill(rig, 0, 2 * rig_sector(rig));
	is_refused(rig);
}

static void spi_mem_alone_must_pass_addresses(struct kunit *test)
{
	struct rig *rig = with_controller(test, true, SIM_SMALL_WINDOW);
	u32 last = (rig->param.model->pages - 1) * rig->param.model->page;

	rig_build(rig);
	rig_fill(rig, last, rig->param.model->page);
	is_refused(rig);
}

/* Its check leaves a NOR part's protection as it was, whatever that is. */
static void spi_mem_alone_finds_the_protection_unchanged(struct kunit *test)
{
	static struct mtd_partition part = { .name = "all", .mask_flags = MTD_WRITEABLE };
	static struct flash_platform_data pdata = { .parts = &part, .nr_parts = 1 };
	static const char *const sets[] = { "\n", "0-15", "15", "0-14" };
	struct rig *rig = with_controller(test, true, 0);
	char before[64];
	u32 i;

	/* Probe unprotects only writable partitions. */
	rig->info.platform_data = &pdata;
	MUST(rig_bind(rig_part(test, "at26df161")));
	for (i = 0; i < ARRAY_SIZE(sets); i++) {
		MUST(rig_store(rig, "protected_sectors", sets[i]));
		strscpy(before, rig_show(rig, "protected_sectors"), sizeof(before));
		rig_unbind(rig);
		MUST(rig_bind(rig));
		SHOWS(rig, "protected_sectors", before);
	}
}

/* As spi-dw on its own chip select, whose spi-mem runs with interrupts off. */
static void plain_messages_may_fall_apart(struct kunit *test)
{
	struct rig *rig = with_controller(test, false, SIM_DROPS_SELECT);

	works(rig);
	KUNIT_EXPECT_LE(test, rig->board->longest_mem, max(rig->chip->page_size, 625U));
}

/* As spi-stm32-qspi on its own chip select. */
static void plain_messages_may_be_refused(struct kunit *test)
{
	works(with_controller(test, false, SIM_REFUSES_PLAIN));
}

/* As spi-fsl-espi. */
static void dual_read_is_two_transfers(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at25dl161");

	rig->config.mem_too = false;
	rig->config.quirks = SIM_DUAL_IN_TWO;
	rig->config.dual = true;
	rig->info.mode = SPI_RX_DUAL;
	works(rig);
	KUNIT_EXPECT_GT(test, rig->chip->stats.opcodes[0x3b], 0);

	/* Two undriven lines may rest at different levels. */
	rig->chip->faults.vanished = true;
	rig->chip->floating = 0x55;
	SAME(rig_read(rig, 0, 16), -ENODEV);
}

/* As spi-fsl-qspi. */
static void first_clock_may_be_kept(struct kunit *test)
{
	struct rig *rig = with_controller(test, true, SIM_KEEPS_CLOCK);

	rig->info.max_speed_hz = 50000000;
	works(rig);
	SAME(rig->board->mem_hz, 50000000);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(hook_that_assumes_nor_is_avoided, rig_five),
	KUNIT_CASE_PARAM(spi_mem_alone_may_restart_reads, rig_all_parts),
	KUNIT_CASE(first_clock_suits_the_part_that_the_board_names),
	KUNIT_CASE_PARAM(spi_mem_alone_must_pass_register_reads, rig_five),
	KUNIT_CASE(spi_mem_alone_must_pass_addresses),
	KUNIT_CASE(spi_mem_alone_finds_the_protection_unchanged),
	KUNIT_CASE_PARAM(plain_messages_may_fall_apart, rig_five),
	KUNIT_CASE_PARAM(plain_messages_may_be_refused, rig_five),
	KUNIT_CASE(dual_read_is_two_transfers),
	KUNIT_CASE(first_clock_may_be_kept),
	{ }
};

RIG_SUITE("controller", cases);
