// SPDX-License-Identifier: GPL-2.0-only
/*
 * Probe: finding the chip in any state, and refusing what is not one.
 *
 * lanes: x86 debug arm
 */

#include <linux/mtd/partitions.h>
#include <linux/property.h>

#include "dataflash_rig.h"

static struct rig *built(struct kunit *test)
{
	rig_build(test->priv);
	return test->priv;
}

static void start_erase(struct rig *rig)
{
	if (rig_is_nor(rig)) {
		RIG_SEND(rig, 0x06);
		RIG_SEND(rig, 0x01, 0x00);
		RIG_SEND(rig, 0x06);
	}
	RIG_SEND(rig, rig_is_nor(rig) ? 0xd8 : 0x50, 0, 0, 0);
}

static void changes_nothing(struct kunit *test)
{
	struct rig *rig = built(test);
	u32 before = rig_checksum(rig);

	/* An undriven MISO may read as zeros, and the generic name gives no hint. */
	rig->chip->floating = 0x00;
	strscpy(rig->spi->modalias, "dataflash", sizeof(rig->spi->modalias));
	rig_open(rig);
	SHOWS(rig, "partname", rig->param.model->name);
	SAME(rig_checksum(rig), before);
	SAME(rig->chip->stats.protect_cycles + rig->chip->stats.irreversible, 0);
}

static void id_outranks_the_name(struct kunit *test)
{
	struct rig *rig = test->priv;

	strscpy(rig->info.modalias, rig_is_nor(rig) ? "at45" : "at25dl161", SPI_NAME_SIZE);
	rig_start(test);
	SHOWS(rig, "partname", rig->param.model->name);
}

static void finds_a_busy_chip(struct kunit *test)
{
	struct rig *rig = built(test);

	rig_fill(rig, 0, 16);
	start_erase(rig);
	rig_open(rig);
	SHOWS(rig, "partname", rig->param.model->name);
	EXPECT(rig_blank(rig, 0, 16));
}

static void waits_out_a_chip_erase_or_a_register_write(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db641e");

	/* Its chip erase is the longest of any part. */
	rig_build(rig);
	rig->chip->slowest = true;
	RIG_SEND(rig, 0xc7, 0x94, 0x80, 0x9a);
	rig_open(rig);
	SAME(rig->chip->stats.torn, 0);

	rig_unbind(rig);
	RIG_SEND(rig, 0x3d, 0x2a, 0x7f, 0xcf);
	rig_open(rig);
	SHOWS(rig, "partname", "at45db641e");
}

static void finds_a_suspended_chip(struct kunit *test)
{
	static const u8 program[100] = { 0x02, 0x08 };
	struct rig *rig = built(test);

	/* An erase, and within it a program in another sector. */
	rig_fill(rig, 0, 16);
	start_erase(rig);
	RIG_SEND(rig, 0xb0);
	usleep_range(100, 200);
	if (rig_is_nor(rig))
		RIG_SEND(rig, 0x06);
	rig_send(rig, program, sizeof(program), NULL, 0);
	RIG_SEND(rig, 0xb0);
	usleep_range(100, 200);
	dataflash_sim_sync(rig->chip);
	KUNIT_ASSERT_EQ(test, rig->chip->stats.suspends, 2);

	rig_open(rig);
	SAME(rig->chip->suspended[0].kind, SIM_IDLE);
	SAME(rig->chip->suspended[1].kind, SIM_IDLE);
	EXPECT(rig_blank(rig, 0, 16));
}

static void finds_a_chip_in_power_down(struct kunit *test)
{
	struct rig *rig = built(test);

	RIG_SEND(rig, 0xb9);
	usleep_range(10, 20);
	rig_open(rig);
	if (!sim_has(rig->chip, SIM_GEN_E))
		return;

	rig_unbind(rig);
	RIG_SEND(rig, 0x79);
	usleep_range(10, 20);
	rig->chip->floating = 0x00;
	rig_open(rig);
	MUST(rig_write(rig, 1, 1000, rig->data));
}

static void empty_socket_is_no_chip(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.chips[0] = "none";
	rig_build(rig);
	SAME(rig_bind(rig), -ENODEV);
	rig->chip->floating = 0x00;
	SAME(rig_bind(rig), -ENODEV);
}

/* A MISO that picks up the same byte each time can look like the status of a B part. */
static void status_alone_is_no_chip(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 byte;

	rig->config.chips[0] = "none";
	rig_build(rig);
	for (byte = 0x8c; byte <= 0xbc; byte += 8) {
		rig->chip->floating = byte;
		SAME(rig_bind(rig), -ENODEV);
	}
}

static void unknown_id_is_no_chip(struct kunit *test)
{
	struct rig *rig = built(test);
	struct sim_model *model = kunit_kmalloc(test, sizeof(*model), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, model);
	*model = *rig->chip->model;
	rig->chip->model = model;

	/* Its status would pass for an AT45DB161B's. */
	model->id[2] = 0x07;
	SAME(rig_bind(rig), -ENODEV);

	model->id[2] = 0x00;
	model->id[4] = 0x01;
	rig_open(rig);
	SHOWS(rig, "jedec_id", "1f26000101");
	rig_unbind(rig);

	/* An AT45DB1282, then an AT45DB642, whose datasheet also calls bit 2 undefined. */
	model->has = 0;
	model->status = 0x10;
	SAME(rig_bind(rig), -ENODEV);
	model->status = 0x38;
	model->pages /= 2;
	model->page *= 2;
	rig->chip->page_size = model->page;
	rig_open(rig);
	SHOWS(rig, "partname", "at45db642");
}

static void bad_settings_fail_the_probe(struct kunit *test)
{
	struct rig *rig = built(test);

	rig->param.layout = "pages";
	SAME(rig_bind(rig), -EINVAL);

	rig->param.layout = " UBI\r\n";
	rig_setting(rig, "ubi_start_sector", "1");
	SAME(rig_bind(rig), -EINVAL);

	rig->param.layout = " Block\r\n";
	rig_setting(rig, "ubi_start_sector", "16");
	SAME(rig_bind(rig), -EINVAL);

	rig_setting(rig, "ubi_start_sector", "15");
	rig_setting(rig, "power_down", "deeper");
	SAME(rig_bind(rig), -EINVAL);

	rig_setting(rig, "power_down", "none");
	rig_open(rig);
	SHOWS(rig, "layout", "block");
}

static void properties_without_a_value_fail_the_probe(struct kunit *test)
{
	static const char *const names[] = {
		"atmel,layout", "atmel,idle-power-down", "atmel,ubi-start-sector",
	};
	struct property_entry properties[2] = { };
	const struct software_node node = { .properties = properties };
	struct rig *rig = built(test);
	int i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		properties[0] = PROPERTY_ENTRY_BOOL(names[i]);
		MUST(device_add_software_node(&rig->spi->dev, &node));
		SAME(rig_bind(rig), -EINVAL);
		device_remove_software_node(&rig->spi->dev);
	}
	rig_open(rig);
}

static void split_chip_has_two_mtds(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 bytes = rounddown_pow_of_two(rig->param.model->page), per = rig->param.model->sector;
	struct mtd_info *ubi;
	size_t retlen;

	if (rig_in_layout(rig, "ubi"))
		kunit_skip(test, "the boot area needs another layout");

	rig_setting(rig, "ubi_start_sector", "1");
	rig_start_without_journal(test);
	SAME(rig->mtd->size, rig_sector(rig));
	MUST(rig_erase(rig, 0, rig_sector(rig)));

	snprintf(rig->text, sizeof(rig->text), "%s-ubi", rig->mtd->name);
	ubi = rig_get_mtd(rig, rig->text);
	SAME(ubi->size, (rig->param.model->pages - per) * bytes);
	SAME(ubi->numeraseregions, 0);
	EXPECT(!ubi->_read_user_prot_reg);

	SAME(mtd_write(ubi, bytes, bytes, &retlen, rig->data), 0);
	dataflash_sim_sync(rig->chip);
	SAME(memcmp(sim_page(rig->chip, per + 1), rig->data, bytes), 0);

	SAME(rig_protect(rig, ""), 0);
	SAME(mtd_lock(ubi, per * bytes, per * bytes), 0);
	SHOWS(rig, "protected_sectors", "2");
	SAME(mtd_is_locked(ubi, per * bytes, 1), 1);
	SAME(mtd_write(ubi, per * bytes, 1, &retlen, rig->data), -EROFS);
	put_mtd_device(ubi);
}

static void platform_partitions_open_only_writable_sectors(struct kunit *test)
{
	static struct mtd_partition parts[] = {
		{ .name = "boot", .size = SZ_256K + SZ_4K, .mask_flags = MTD_WRITEABLE },
		{ .name = "env", .offset = SZ_256K + SZ_4K, .size = SZ_4K },
		{ .name = "data", .offset = SZ_1M, .size = SZ_1M },
	};
	static struct flash_platform_data pdata = { .parts = parts, .nr_parts = ARRAY_SIZE(parts) };
	struct rig *rig = test->priv;

	rig->info.platform_data = &pdata;
	MUST(rig_bind(rig));
	SAME(rig->chip->protected_sectors, rig->param.model->sector == 512 ? 0x00fb : 0xffef);

	rig->mtd = rig_get_mtd(rig, "env");
	SAME(rig_write(rig, 0, SZ_4K, rig->data), 0);
	EXPECT(rig_holds(rig, SZ_256K + SZ_4K, SZ_4K, rig->data));
}

static void platform_data_names_the_mtds(struct kunit *test)
{
	static struct mtd_partition parts[] = {
		{ .name = "boot", .size = 4224 },
		{ .name = "rest", .offset = MTDPART_OFS_APPEND, .size = MTDPART_SIZ_FULL },
	};
	static struct flash_platform_data pdata = {
		.name = "board", .parts = parts, .nr_parts = ARRAY_SIZE(parts),
	};
	struct rig *rig = test->priv;

	rig->info.platform_data = &pdata;
	rig_setting(rig, "ubi_start_sector", "2");
	MUST(rig_bind(rig));

	rig->mtd = rig_get_mtd(rig, "rest");
	KUNIT_EXPECT_STREQ(test, mtd_get_master(rig->mtd)->name, "board");
	SAME(rig->mtd->size, 2 * 135168 - 4224);

	/* This is how many kernels open a partition. */
	MUST(mtd_get_master(rig->mtd)->_get_device(rig->mtd));
	mtd_get_master(rig->mtd)->_put_device(mtd_get_master(rig->mtd));
	rig_close(rig);

	rig->mtd = rig_get_mtd(rig, "board-ubi");
}

static void leaves_protection_as_found(struct kunit *test)
{
	struct rig *rig = built(test);

	rig->chip->cells.regs->protect[3] = 0xff;
	rig_open(rig);
	SHOWS(rig, "protection_enabled", "0");

	rig_unbind(rig);
	rig_setting(rig, "protect", "1");
	rig_open(rig);
	SHOWS(rig, "protection_enabled", "1");

	rig_unbind(rig);
	rig_setting(rig, "protect", "0");
	rig_open(rig);
	SHOWS(rig, "protection_enabled", "1");
	SHOWS(rig, "protected_sectors", "3");
}

static void settings_that_a_part_lacks_do_no_harm(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig_setting(rig, "protect", "1");
	rig_setting(rig, "refresh", "1");
	rig_setting(rig, "power_down", "ultra-deep");
	rig_start(test);
	msleep(200);
	MUST(rig_write(rig, 0, 3000, rig->data));
	EXPECT(rig_holds(rig, 0, 3000, rig->data));
}

static void offers_the_files_that_the_part_supports(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	const struct sim_model *model = rig->param.model;
	bool d = model->has & SIM_GEN_D, dl = model->has & SIM_GEN_DL, nor = rig_is_nor(rig);
	int final = strcmp(model->name, "at45db021d") ? 0644 : 0444;

	SHOWS(rig, "manufacturer", "atmel");
	SAME(rig_mode(rig, "jedec_id"), model->has & SIM_JEDEC ? 0444 : 0);
	SAME(rig_mode(rig, "unique_id"), (model->has & SIM_OTP_READ) || dl ? 0400 : 0);
	SAME(rig_mode(rig, "page_size"), d ? 0644 : 0);
	SAME(rig_mode(rig, "protected_sectors"), d || nor ? 0644 : 0);
	SAME(rig_mode(rig, "protection_enabled"), d ? 0644 : 0);
	SAME(rig_mode(rig, "protection_locked"), nor ? 0644 : 0);
	SAME(rig_mode(rig, "write_protect"), 0);
	SAME(rig_mode(rig, "locked_down_sectors"), d || dl ? final : 0);
	SAME(rig_mode(rig, "lockdown_frozen"), (model->has & SIM_GEN_E) || dl ? 0644 : 0);
	SAME(rig_mode(rig, "refresh_sectors"), nor ? 0 : 0200);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(changes_nothing, rig_all_sizes),
	KUNIT_CASE_PARAM(id_outranks_the_name, rig_all_parts),
	KUNIT_CASE_PARAM(finds_a_busy_chip, rig_all_parts),
	KUNIT_CASE(waits_out_a_chip_erase_or_a_register_write),
	KUNIT_CASE_PARAM(finds_a_suspended_chip, rig_with_suspend),
	KUNIT_CASE_PARAM(finds_a_chip_in_power_down, rig_with_protection),
	KUNIT_CASE_PARAM(empty_socket_is_no_chip, rig_five),
	KUNIT_CASE(status_alone_is_no_chip),
	KUNIT_CASE(unknown_id_is_no_chip),
	KUNIT_CASE(bad_settings_fail_the_probe),
	KUNIT_CASE(properties_without_a_value_fail_the_probe),
	KUNIT_CASE_PARAM(split_chip_has_two_mtds, rig_five_layouts),
	KUNIT_CASE_PARAM(platform_partitions_open_only_writable_sectors, rig_two_nor),
	KUNIT_CASE(platform_data_names_the_mtds),
	KUNIT_CASE(leaves_protection_as_found),
	KUNIT_CASE_PARAM(settings_that_a_part_lacks_do_no_harm, rig_all_parts),
	KUNIT_CASE_PARAM(offers_the_files_that_the_part_supports, rig_all_parts),
	{ }
};

RIG_SUITE("probe", cases);
