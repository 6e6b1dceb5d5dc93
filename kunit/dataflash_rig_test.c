// SPDX-License-Identifier: GPL-2.0-only
/*
 * The rig itself: it leaves the rest of the machine as it found it.
 *
 * lanes: x86 (debug) arm
 */

#include <linux/mtd/partitions.h>

#include "dataflash_rig.h"

/*
 * The neighbour stands for a board's real flash. It comes first, so on a machine
 * with no other flash it is MTD 0 and spi1.0. Return its checksum.
 */
static u32 start_neighbour(struct rig *rig)
{
	struct rig *neighbour = rig_add_neighbour(rig);

	rig_open(neighbour);
	rig_fill(neighbour, 0, RIG_BUF_SIZE);
	kunit_info(rig->test, "the neighbour is mtd%d on %s\n", neighbour->mtd->index,
		   dev_name(&neighbour->spi->dev));
	neighbour->chip->stats.messages = 0;
	return rig_checksum(neighbour);
}

static void neighbour_is_untouched(struct rig *rig, u32 checksum)
{
	struct kunit *test = rig->test;

	SAME(rig->neighbour->chip->stats.messages, 0);
	SAME(rig_checksum(rig->neighbour), checksum);
	EXPECT(rig->neighbour->spi->dev.driver);
}

static void another_chip_on_the_first_mtd_and_bus_is_untouched(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 checksum = start_neighbour(rig);

	rig_start(test);
	KUNIT_EXPECT_GT(test, rig->mtd->index, rig->neighbour->mtd->index);
	KUNIT_EXPECT_GT(test, rig->config.bus_num, rig->neighbour->config.bus_num);

	MUST(rig_erase(rig, 0, rig->mtd->size));
	rig_reboot(rig);
	MUST(rig_write(rig, 0, 1000, rig->data + 1));
	MUST(rig_protect(rig, "1"));
	EXPECT(rig_holds(rig, 0, 1000, rig->data + 1));
	SAME(rig->chip->cells.regs->protect[1], 0xff);

	rig_demolish(rig);
	neighbour_is_untouched(rig, checksum);
}

static void another_chips_partition_of_the_same_name_is_untouched(struct kunit *test)
{
	static struct mtd_partition parts[] = {
		{ .name = "boot", .size = 4224 },
		{ .name = "env", .offset = 4224, .size = 4224 },
	};
	static struct flash_platform_data pdata = { .parts = parts, .nr_parts = ARRAY_SIZE(parts) };
	struct rig *rig = test->priv;
	u32 checksum;

	rig->info.platform_data = &pdata;
	checksum = start_neighbour(rig);
	MUST(rig_bind(rig));
	rig->mtd = rig_get_mtd(rig, "env");
	MUST(rig_write(rig, 0, 1000, rig->data));
	EXPECT(rig_holds(rig, 4224, 1000, rig->data));
	neighbour_is_untouched(rig, checksum);
}

static void parameters_are_put_back(struct kunit *test)
{
	static const char *const rows[][3] = {
		{ "layout", "sector", "ubi" }, { "ubi_start_sector", "3", "4" },
		{ "refresh", "N", "Y" }, { "power_down", "deep", "ultra-deep" },
	};
	char before[ARRAY_SIZE(rows)][64];
	struct rig *rig = test->priv;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		strscpy(before[i], rig_get_setting(rig, rows[i][0]), sizeof(before[i]));
		rig_setting(rig, rows[i][0], rows[i][1]);
		rig_setting(rig, rows[i][0], rows[i][2]);
		KUNIT_EXPECT_STREQ(test, rig_get_setting(rig, rows[i][0]), rows[i][2]);
	}

	rig_exit(test);
	for (i = 0; i < ARRAY_SIZE(rows); i++)
		KUNIT_EXPECT_STREQ(test, rig_get_setting(rig, rows[i][0]), (char *)before[i]);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(another_chip_on_the_first_mtd_and_bus_is_untouched),
	KUNIT_CASE(another_chips_partition_of_the_same_name_is_untouched),
	KUNIT_CASE(parameters_are_put_back),
	{ }
};

RIG_SUITE("rig", cases);
