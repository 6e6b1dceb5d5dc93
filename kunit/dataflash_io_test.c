// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads, writes and erases: their results, and the commands chosen for them.
 *
 * lanes: x86 (debug) arm minimal
 */

#include "dataflash_journal_rig.h"

static void geometry_is_the_layouts(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);
	u32 page = rig_page(rig), sector = rig_sector(rig), erasesize;
	struct mtd_info *mtd = rig->mtd;
	bool nor = rig_is_nor(rig);

	if (rig_in_layout(rig, "sector"))
		erasesize = sector;
	else if (rig_in_layout(rig, "ubi"))
		erasesize = nor || page == 1024 ? SZ_32K : SZ_16K;
	else
		erasesize = nor ? SZ_4K : rig_in_layout(rig, "block") ? 8 * page : page;

	SAME(mtd->size, rig->param.model->pages * page);
	SAME(mtd->erasesize, erasesize);
	SAME(mtd->writesize, nor ? 1 : page);
	SAME(mtd->writebufsize, page);
	SAME(mtd->type, !nor && rig_in_layout(rig, "page") ? MTD_DATAFLASH : MTD_NORFLASH);
	SAME(mtd->flags, nor ? MTD_CAP_NORFLASH | MTD_POWERUP_LOCK : MTD_WRITEABLE);
	SHOWS(rig, "partname", rig->param.model->name);
	SHOWS(rig, "layout", rig->param.layout);

	KUNIT_ASSERT_EQ(test, mtd->numeraseregions, !nor && rig_in_layout(rig, "sector") ? 2 : 0);
	if (!mtd->numeraseregions)
		return;

	SAME(mtd->eraseregions[0].offset, 0);
	SAME(mtd->eraseregions[0].erasesize, 8 * page);
	SAME(mtd->eraseregions[0].numblocks, rig->param.model->sector / 8);
	SAME(mtd->eraseregions[1].offset, sector);
	SAME(mtd->eraseregions[1].erasesize, sector);
	SAME(mtd->eraseregions[1].numblocks, (u32)mtd->size / sector - 1);
}

/* Random requests on @size bytes from @base, against a plain array. */
static void run_model(struct rig *rig, u32 base, u32 size, u32 steps)
{
	u32 unit = rig->mtd->erasesize, page = rig_page(rig), end = 0, i;
	struct kunit *test = rig->test;
	u8 *model = kunit_kmalloc(test, size, GFP_KERNEL);
	u8 *data = kunit_kmalloc(test, 20 * page, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, model);
	KUNIT_ASSERT_NOT_NULL(test, data);
	rig_fill(rig, base, size / 2);
	rig_peek(rig, base, size, model);

	for (steps /= rig->stride; steps; steps--) {
		u32 kind = rig_random(rig, 8), at = rig_random(rig, size);
		u32 len = 1 + rig_random(rig, rig_random(rig, 3) ? 2 * page : 20 * page);

		if (kind == 0) {
			at = rounddown(at, unit);
			len = min(roundup(len, unit), size - at);
			MUST(rig_erase(rig, base + at, len));
			memset(model + at, 0xff, len);
			end = at;
			continue;
		}

		/* Some writes append, as a log does, and some are whole pages. */
		if (kind <= 2)
			at = end % size;
		if (kind == 3) {
			at = rounddown(at, page);
			len = roundup(len, page);
		}
		len = min(len, size - at);

		if (kind >= 6) {
			MUST(rig_read(rig, base + at, len));
			MUST(memcmp(rig->back, model + at, len));
			continue;
		}

		memcpy(data, rig->data + rig_random(rig, SZ_64K), len);
		if (!rig_random(rig, 8))
			memset(data, 0xff, len / 2);
		for (i = 0; rig_is_nor(rig) && i < len; i++)
			data[i] &= model[at + i];

		MUST(rig_write(rig, base + at, len, data));
		memcpy(model + at, data, len);
		end = at + len;
	}

	EXPECT(rig_holds(rig, base, size, model));
}

static void matches_a_byte_array(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);
	u32 size = max(rig->mtd->erasesize, 128 * rig_page(rig));

	/* The chip's end, where the top address bits count. */
	run_model(rig, rig->mtd->size - size, size, 40);
	EXPECT(rig_blank(rig, 0, size));
}

static void matches_a_byte_array_across_sectors(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	run_model(rig, 0, 2 * rig_sector(rig), 200);
}

static void works_with_short_messages(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.max_message = 64;
	rig_start(test);
	run_model(rig, 0, 64 * rig_page(rig), 30);
}

static void works_with_spi_mem_alone(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.mem_only = true;
	rig->config.max_message = 256;
	rig->info.mode = SPI_MODE_3;
	rig_start(test);
	run_model(rig, 0, 64 * rig_page(rig), 30);
}

static void works_at_the_slowest_times(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	rig->chip->slowest = true;
	run_model(rig, 0, 64 * rig_page(rig), 30);
	MUST(rig_erase(rig, 0, 2 * rig_sector(rig)));
}

/* As under a loaded CPU, which never sees the chip busy. */
static void works_when_operations_seem_instant(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	rig->chip->percent = 0;
	run_model(rig, 0, 64 * rig_page(rig), 60);
}

static void takes_stack_buffers(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u8 out[40] = "on the stack", in[40];
	size_t retlen;

	MUST(rig_write(rig, 500, sizeof(out), out));
	MUST(mtd_read(rig->mtd, 500, sizeof(in), &retlen, in));
	SAME(memcmp(in, out, sizeof(in)), 0);
	MUST(rig_write(rig, 500, 0, out));
}

/* Such memory goes to the controller, but for its ends. The rig's own is from vmalloc. */
static void reads_into_kmalloc_memory_at_any_alignment(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u8 *buf = kunit_kmalloc(test, SZ_32K, GFP_KERNEL);
	u32 round, at, skip, len;
	size_t retlen;

	KUNIT_ASSERT_NOT_NULL(test, buf);
	rig_fill(rig, 0, SZ_32K);
	for (round = 0; round < 40; round++) {
		at = rig_random(rig, 2000);
		skip = 1 + rig_random(rig, 200);
		len = 1 + rig_random(rig, round % 8 ? 1000 : 30000);
		memset(buf, 0x5a, skip + len + 200);
		MUST(mtd_read(rig->mtd, at, len, &retlen, buf + skip));
		SAME(memcmp(buf + skip, rig->data + at, len), 0);
		EXPECT(!memchr_inv(buf, 0x5a, skip) && !memchr_inv(buf + skip + len, 0x5a, 200));
	}
}

static void misaligned_erase_is_refused(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 unit = rig->mtd->erasesize;

	SAME(rig_erase(rig, unit + unit / 2, unit / 2), -EINVAL);
	SAME(rig_erase(rig, unit, unit / 2), -EINVAL);
	SAME(rig_erase(rig, 1, unit - 1), -EINVAL);
	SAME(rig->chip->stats.erases, 0);
}

static void erase_may_span_regions(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->param.layout = "sector";
	rig_start(test);
	rig_fill(rig, 0, 3 * 135168);
	SAME(rig_erase(rig, 528, 4224), -EINVAL);
	MUST(rig_erase(rig, 4224, 2 * 135168 - 4224));
	EXPECT(rig_holds(rig, 0, 4224, rig->data));
	EXPECT(rig_blank(rig, 4224, 2 * 135168 - 4224));
	EXPECT(!rig_blank(rig, 2 * 135168, 16));
}

/* The commands that erase pages @first to @end, as "opcode:count" words. */
static const char *erase_mix(struct rig *rig, u32 first, u32 end)
{
	static const u8 opcodes[] = { 0x81, 0x50, 0x7c, 0x20, 0x52, 0xd8, 0x60, 0xc7 };
	u32 page = rig_page(rig), *count = rig->chip->stats.opcodes, i;
	u32 from = first ? first - 1 : 0, to = min(end + 1, rig->param.model->pages);
	struct kunit *test = rig->test;
	int len = 0;

	rig_fill(rig, from * page, (to - from) * page);
	memset(count, 0, sizeof(rig->chip->stats.opcodes));
	MUST(rig_erase(rig, first * page, (end - first) * page));
	EXPECT(rig_blank(rig, first * page, (end - first) * page));
	EXPECT(from == first || !rig_blank(rig, from * page, page));
	EXPECT(to == end || !rig_blank(rig, end * page, page));

	for (i = 0; i < ARRAY_SIZE(opcodes); i++)
		if (count[opcodes[i]])
			len += sprintf(rig->text + len, " %02x:%u", opcodes[i], count[opcodes[i]]);
	return rig->text + 1;
}

#define MIX(first, end, expected) KUNIT_EXPECT_STREQ(test, erase_mix(rig, first, end), expected)

static void cheapest_erase_161e(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MIX(0, 4096, "c7:1");
	MIX(0, 256, "50:32");
	MIX(5, 19, "81:6 50:1");
	MIX(0, 777, "81:1 50:33 7c:2");
	MIX(247, 777, "81:2 50:66");
}

static void cheapest_erase_081e(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db081e");

	rig_start(test);
	MIX(0, 4096, "c7:1");
	MIX(0, 256, "50:1 7c:1");
	MIX(8, 256, "50:31");
	MIX(16, 256, "50:30");
	MIX(0, 4095, "81:7 50:32 7c:15");
}

static void sector_layout_gets_sector_erases_anywhere(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db081e");

	rig->param.layout = "sector";
	rig_start(test);
	MIX(8, 256, "7c:1");
	MIX(512, 1024, "7c:2");
}

static void cheapest_erase_011d(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");

	rig_start(test);
	MIX(0, 512, "50:64");
}

static void cheapest_erase_021e(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db021e");

	rig_start(test);
	MIX(0, 1024, "50:1 7c:8");
	MIX(120, 264, "50:18");
}

/* Its sector erase is slower than blocks, and its chip erase is under an erratum. */
static void cheapest_erase_041d(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db041d");

	rig_start(test);
	MIX(0, 2048, "50:256");
}

static void cheapest_erase_041e(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db041e");

	rig_start(test);
	MIX(0, 2048, "c7:1");
	MIX(0, 520, "50:2 7c:2");
}

static void cheapest_erase_321e(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db321e");

	rig_start(test);
	MIX(0, 8192, "50:16 7c:63");
	MIX(7928, 8072, "50:18");
}

static void cheapest_erase_641e(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db641e");

	rig_start(test);
	MIX(0, 32768, "50:1 7c:32");
	MIX(30712, 31752, "50:130");
}

static void cheapest_erase_nor(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MIX(0, 8192, "52:64");
	MIX(112, 416, "20:3 52:2");
}

static void unconfirmed_sector_map_gets_block_erases(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db021d");

	rig_start(test);
	MIX(0, 1024, "50:128");
}

static u32 plain(const struct rig *rig)
{
	return rig->chip->stats.opcodes[0x88] + rig->chip->stats.opcodes[0x89];
}

static u32 with_erase(const struct rig *rig)
{
	return rig->chip->stats.opcodes[0x83] + rig->chip->stats.opcodes[0x86];
}

static void erased_pages_get_plain_programs(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 page = rig_page(rig);

	MUST(rig_erase(rig, 0, 16 * page));
	MUST(rig_write(rig, 0, 16 * page, rig->data));
	SAME(plain(rig), 16);
	SAME(rig->chip->stats.opcodes[0x89], sim_has(rig->chip, SIM_BUFFER2) ? 8 : 0);

	MUST(rig_write(rig, page, page, rig->data));
	SAME(with_erase(rig), 1);
	SAME(rig->chip->stats.erases, 2);
}

static void replaced_blocks_are_erased_whole(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);
	u32 page = rig_page(rig);

	rig_fill(rig, 0, 32 * page);
	MUST(rig_write(rig, 7 * page, 24 * page + 1, rig->data + 1));
	SAME(rig->chip->stats.opcodes[0x50], 2);
	SAME(plain(rig), 16);
	SAME(with_erase(rig), 9);
	EXPECT(rig_holds(rig, 7 * page, 24 * page + 1, rig->data + 1));
	EXPECT(rig_holds(rig, 31 * page + 1, page - 1, rig->data + 31 * page + 1));
}

static void block_is_not_erased_under_a_byte_that_stays(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 block = 8 * rig_page(rig);

	rig_fill(rig, 0, 4 * block);
	MUST(rig_write(rig, 0, block - 1, rig->data + block));
	MUST(rig_write(rig, 2 * block + 1, block, rig->data));
	SAME(rig->chip->stats.opcodes[0x50], 0);
	EXPECT(rig_holds(rig, block - 1, block + 2, rig->data + block - 1));
}

static void page_layout_trusts_no_blank_page(struct kunit *test)
{
	struct rig *rig = rig_start_without_journal(test);
	u32 page = rig_page(rig);

	/* Block 0 is wholly blank, and block 1 holds one byte. */
	memset(rig->chip->cells.health, SIM_WEAK, 16);
	rig_fill(rig, 16 * page - 1, 1);
	MUST(rig_write(rig, page, 6 * page, rig->data));
	MUST(rig_write(rig, 7 * page, page, rig->data));
	MUST(rig_write(rig, 9 * page, 6 * page, rig->data));
	SAME(rig->chip->stats.erases, 0);
	SAME(plain(rig), 0);

	rig_reboot(rig);
	EXPECT(rig_holds(rig, page, 6 * page, rig->data));
	EXPECT(rig_holds(rig, 7 * page, page, rig->data));
	EXPECT(rig_holds(rig, 9 * page, 6 * page, rig->data));
	EXPECT(rig_holds(rig, 16 * page - 1, 1, rig->data));
}

/* An erase of the whole block would be quicker, but a cut in it could harm the blank pages. */
static void write_erases_no_page_beyond_itself(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 i, page = rig_page(rig);

	for (i = 0; i < 41; i++)
		MUST(rig_write(rig, i * page, page, rig->data + i * page));
	MUST(rig_write(rig, 48 * page, 7 * page, rig->data));
	for (i = 0; i < 56; i++)
		SAME(rig->chip->wear[i].cycles, i < 41 || (i >= 48 && i < 55));
	EXPECT(rig_holds(rig, 0, 41 * page, rig->data));
}

static void slow_bus_patches_a_page_inside_the_chip(struct kunit *test)
{
	struct rig *rig = test->priv;
	u64 before;

	rig->info.max_speed_hz = 1000000;
	rig_start(test);
	rig_fill(rig, 0, 3 * 528);

	/* The first write of a boot also looks for a journal to borrow. */
	fill_the_end(rig);
	MUST(rig_write(rig, 700, 1, "y"));
	before = rig->chip->stats.bus_ns;
	MUST(rig_write(rig, 700, 1, "x"));
	KUNIT_EXPECT_LT(test, rig->chip->stats.bus_ns - before, 528 * 8 * 1000);
	EXPECT(rig_holds(rig, 0, 700, rig->data) && rig_holds(rig, 700, 1, "x") &&
	       rig_holds(rig, 701, 800, rig->data + 701));

	run_model(rig, 0, 24 * 528, 30);
	rig->chip->percent = 0;
	run_model(rig, 24 * 528, 24 * 528, 30);
}

static void read_that_proves_itself_is_one_message(struct kunit *test)
{
	struct rig *rig = test->priv;
	u64 before;

	/* A hook might split the read, and so gets no such trust. */
	rig->config.mem_too = false;
	rig_start(test);
	before = rig->chip->stats.messages;
	memcpy(sim_page(rig->chip, 0), "0123456789", 10);
	MUST(rig_read(rig, 0, 9));
	SAME(rig->chip->stats.messages - before, 1);

	/* The byte after these is FF, as from an undriven MISO. */
	MUST(rig_read(rig, 0, 10));
	SAME(rig->chip->stats.messages - before, 3);

	rig->chip->faults.vanished = true;
	SAME(rig_read(rig, 0, 9), -ENODEV);
	rig->chip->floating = 0x00;
	SAME(rig_read(rig, 0, 9), -ENODEV);
}

/* Pages that merely read FF may be weak. */
static void blank_pages_are_erased_all_the_same(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_erase(rig, 0, rig_sector(rig)));
	rig->chip->cells.health[3] = SIM_WEAK;
	MUST(rig_erase(rig, 0, rig_sector(rig)));
	SAME(rig->chip->cells.health[3], 0);
}

static void block_layout_trusts_blank_pages(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->param.layout = "block";
	rig_start(test);
	MUST(rig_write(rig, 0, 12 * rig_page(rig), rig->data));
	SAME(plain(rig), 12);
	SAME(rig->chip->stats.erases, 0);
}

static void appending_to_a_page_needs_no_erase(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_erase(rig, 0, 528));
	MUST(rig_write(rig, 0, 100, rig->data));
	MUST(rig_write(rig, 100, 100, rig->data + 100));
	SAME(rig->chip->stats.opcodes[0x02], 2);

	MUST(rig_write(rig, 199, 329, rig->data + 199));
	SAME(with_erase(rig), 1);
	MUST(rig_write(rig, 300, 10, rig->data + 300));
	SAME(with_erase(rig), 2);
	EXPECT(rig_holds(rig, 0, 528, rig->data));
}

static void part_of_an_erased_page_gets_a_byte_program(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_erase(rig, 0, rig->mtd->erasesize));
	MUST(rig_write(rig, 10, 100, rig->data));
	SAME(rig->chip->stats.opcodes[0x02], 1);
	EXPECT(rig_holds(rig, 10, 100, rig->data));
}

static void nor_never_claims_to_set_a_bit(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	MUST(rig_write(rig, 10, 2, "\xf0\xf0"));
	MUST(rig_write(rig, 10, 1, "\x30"));
	SAME(rig_write(rig, 10, 2, "\x10\xf1"), -EIO);
	EXPECT(rig_holds(rig, 10, 2, "\x30\xf0"));
}

/* UBIFS puts a node of 64 bytes here in its log, and would not mount if both halves tore. */
static void nor_programs_the_halves_of_a_page_apart_for_ubifs(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->param.layout = "ubi";
	rig_start(test);
	MUST(rig_write(rig, 128 + 224, 64, rig->data));
	SAME(rig->chip->stats.programs, 2);
	EXPECT(rig_holds(rig, 128 + 224, 64, rig->data));

	MUST(rig_write(rig, 1024, 512, rig->data));
	SAME(rig->chip->stats.programs, 4);
}

static void read_command_suits_the_clock(struct kunit *test)
{
	static const struct { const char *part; u32 mhz; bool dual; u8 opcode; } rows[] = {
		{ "at45db161e", 10, false, 0x01 }, { "at45db161e", 40, false, 0x03 },
		{ "at45db161e", 41, false, 0x0b }, { "at45db161e", 100, false, 0x0b },
		{ "at45db081e", 20, false, 0x01 }, { "at45db081e", 50, false, 0x03 },
		{ "at45db081e", 150, false, 0x0b }, { "at45db011d", 1, false, 0x03 },
		{ "at45db011d", 34, false, 0x0b }, { "at45db011d", 80, false, 0x0b },
		{ "at45db321d", 20, false, 0x0b }, { "at45db321c", 20, false, 0xe8 },
		{ "at45db161d", 33, false, 0x03 }, { "at45db642d", 80, false, 0x0b },
		{ "at45db321c", 40, false, 0xe8 }, { "at45db021e", 15, false, 0x01 },
		{ "at45db021e", 33, false, 0x03 }, { "at45db021e", 34, false, 0x0b },
		{ "at45db041d", 33, false, 0x03 }, { "at45db041e", 16, false, 0x03 },
		{ "at45db041e", 41, false, 0x0b }, { "at45db321e", 50, false, 0x03 },
		{ "at45db641e", 15, false, 0x01 }, { "at45db641e", 41, false, 0x0b },
		{ "at45db642", 15, false, 0xe8 }, { "at45db642", 16, false, 0xd2 },
		{ "at26df161", 33, true, 0x03 }, { "at26df161", 80, false, 0x0b },
		{ "at25dl161", 40, false, 0x03 }, { "at25dl161", 66, true, 0x3b },
		{ "at25dl161", 100, true, 0x0b },
	};
	struct rig *rig = test->priv;
	u32 i;

	rig->config.dual = true;
	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		rig_part(test, rows[i].part);
		rig->info.max_speed_hz = rows[i].mhz * 1000000;
		rig->info.mode = rows[i].dual ? SPI_RX_DUAL | SPI_TX_DUAL : 0;
		rig_start(test);

		MUST(rig_write(rig, 500, 600, rig->data));
		MUST(rig_read(rig, 500, 600));
		SAME(memcmp(rig->back, rig->data, 600), 0);
		KUNIT_EXPECT_GT_MSG(test, rig->chip->stats.opcodes[rows[i].opcode], 0, "row %u", i);
		SAME(!!rig->chip->stats.opcodes[0xa2],
		     rows[i].dual && sim_has(rig->chip, SIM_GEN_DL));

		rig_unbind(rig);
		SAME(rig->spi->max_speed_hz, rig->info.max_speed_hz);
		rig_demolish(rig);
	}
}

static void fast_board_gets_the_parts_fastest_clock(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->info.max_speed_hz = 150000000;
	rig_start(test);
	SAME(rig->spi->max_speed_hz, rig->param.model->sheet->mhz[F_ANY] * 1000000);
	run_model(rig, 0, 16 * rig_page(rig), 10);
}

/* The 33.3 MHz that many SoCs divide down to is above 33. */
static void a_fraction_of_a_megahertz_counts(struct kunit *test)
{
	struct rig *rig = rig_part(test, "at45db011d");
	u32 before;

	rig->info.max_speed_hz = 33333333;
	rig_start(test);
	before = rig->chip->stats.opcodes[0x0b];
	MUST(rig_read(rig, 0, 1));
	SAME(rig->chip->stats.opcodes[0x0b], before + 1);
	SAME(rig->chip->stats.opcodes[0x03], 0);
}

/* Few messages for each page show that the driver has learned how long to sleep. */
static void waits_are_spent_asleep(struct kunit *test)
{
	static const u32 percents[] = { 100, 66, 180 };
	struct rig *rig = rig_start(test);
	u64 before;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(percents); i++) {
		rig->chip->percent = percents[i];
		MUST(rig_erase(rig, 0, 256 * 528));
		before = rig->chip->stats.messages;
		MUST(rig_write(rig, 0, 256 * 528, rig->data));
		KUNIT_EXPECT_LE(test, rig->chip->stats.messages - before, 6 * 256);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(geometry_is_the_layouts, rig_all_layouts),
	KUNIT_CASE_PARAM(matches_a_byte_array, rig_all_layouts),
	KUNIT_CASE_PARAM(matches_a_byte_array_across_sectors, rig_five_layouts),
	KUNIT_CASE_PARAM(works_with_short_messages, rig_all_parts),
	KUNIT_CASE_PARAM(works_with_spi_mem_alone, rig_all_parts),
	KUNIT_CASE_PARAM(works_at_the_slowest_times, rig_all_parts),
	KUNIT_CASE_PARAM(works_when_operations_seem_instant, rig_five),
	KUNIT_CASE_PARAM(takes_stack_buffers, rig_five),
	KUNIT_CASE_PARAM(reads_into_kmalloc_memory_at_any_alignment, rig_five),
	KUNIT_CASE_PARAM(misaligned_erase_is_refused, rig_five_layouts),
	KUNIT_CASE(erase_may_span_regions),
	KUNIT_CASE(cheapest_erase_161e),
	KUNIT_CASE(cheapest_erase_081e),
	KUNIT_CASE(sector_layout_gets_sector_erases_anywhere),
	KUNIT_CASE(cheapest_erase_011d),
	KUNIT_CASE(cheapest_erase_021e),
	KUNIT_CASE(cheapest_erase_041d),
	KUNIT_CASE(cheapest_erase_041e),
	KUNIT_CASE(cheapest_erase_321e),
	KUNIT_CASE(cheapest_erase_641e),
	KUNIT_CASE_PARAM(cheapest_erase_nor, rig_two_nor),
	KUNIT_CASE(unconfirmed_sector_map_gets_block_erases),
	KUNIT_CASE_PARAM(erased_pages_get_plain_programs, rig_three_at45),
	KUNIT_CASE_PARAM(replaced_blocks_are_erased_whole, rig_three_at45),
	KUNIT_CASE_PARAM(block_is_not_erased_under_a_byte_that_stays, rig_three_at45),
	KUNIT_CASE_PARAM(page_layout_trusts_no_blank_page, rig_three_at45),
	KUNIT_CASE_PARAM(write_erases_no_page_beyond_itself, rig_three_at45),
	KUNIT_CASE(slow_bus_patches_a_page_inside_the_chip),
	KUNIT_CASE_PARAM(read_that_proves_itself_is_one_message, rig_five),
	KUNIT_CASE_PARAM(blank_pages_are_erased_all_the_same, rig_five),
	KUNIT_CASE_PARAM(block_layout_trusts_blank_pages, rig_three_at45),
	KUNIT_CASE(appending_to_a_page_needs_no_erase),
	KUNIT_CASE_PARAM(part_of_an_erased_page_gets_a_byte_program, rig_with_error_bit),
	KUNIT_CASE_PARAM(nor_never_claims_to_set_a_bit, rig_two_nor),
	KUNIT_CASE_PARAM(nor_programs_the_halves_of_a_page_apart_for_ubifs, rig_two_nor),
	KUNIT_CASE(read_command_suits_the_clock),
	KUNIT_CASE_PARAM(fast_board_gets_the_parts_fastest_clock, rig_checked),
	KUNIT_CASE(a_fraction_of_a_megahertz_counts),
	KUNIT_CASE(waits_are_spent_asleep),
	{ }
};

RIG_SUITE("io", cases);
