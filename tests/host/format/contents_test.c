// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a chip's contents say of its layout, on made-up chips. tests/scenarios/layouts.sh has
 * the file systems that the kernel writes.
 */

#include "test.h"

#define PAGE	DATAFLASH_LAYOUT_PAGE
#define BLOCK	DATAFLASH_LAYOUT_BLOCK
#define SECTOR	DATAFLASH_LAYOUT_SECTOR
#define UBI	DATAFLASH_LAYOUT_UBI
#define BYTE	DATAFLASH_LAYOUT_BYTE

#define FOR_EACH_CHIP	for (u32 chip = 0; chip < ARRAY_SIZE(chips) && (geo = chips[chip]); chip++)
#define FOR_EACH_SET	for (int set = PAGE; set <= BYTE; set++)
#define FOR_EACH_MADE	for (int made = PAGE; made <= BYTE; made++)
#define FOR_EACH_OLD	for (int old = PAGE; old <= BYTE; old++)

static const struct dataflash_geometry at45db641e = { 32768, 264, 1024, 8, { 1, 8, 0 }, 1024 };
static const struct dataflash_geometry *const chips[] = {
	&at45db161e, &at45db161e_binary, &at45db321e, &at45db642d, &at45db641e, &at25dl161,
};

static const struct dataflash_geometry *geo;
static u8 array[32768 * 264];
static u32 nr_reads;
static bool big_endian;

static void read_array(struct dataflash_contents *contents, u32 page, u32 offset, u32 len, u8 *to)
{
	EXPECT(page < geo->nr_pages && offset < contents->geo->page_size);
	EXPECT(page * geo->page_size + offset + len <= geo->nr_pages * geo->page_size);
	memcpy(to, array + page * geo->page_size + offset, len);
	nr_reads++;
}

/* The pages of some eighths of the chip. */
static u32 eighths(u32 count)
{
	return count * geo->nr_pages / 8;
}

static u32 sector_at(u32 page)
{
	return page / geo->sector_pages;
}

static void erase(u32 page, u32 end)
{
	memset(array + page * geo->page_size, 0xff, (end - page) * geo->page_size);
}

static void put_noise(u32 page, u32 end)
{
	for (u32 i = page * geo->page_size; i < end * geo->page_size; i++)
		array[i] = random_below(256);
}

/* Erase some pages, and lay them out. */
static struct dataflash_area partition(int layout, u32 page, u32 end)
{
	struct dataflash_area area = dataflash_lay_out(geo, layout, 0, geo->nr_pages);

	area.first_page = page;
	area.nr_pages = end - page;
	erase(page, end);
	return area;
}

static void put(const struct dataflash_area *area, u32 offset, u32 value, u32 size, bool big)
{
	for (u32 i = 0; i < size; i++, offset++)
		array[dataflash_page_at(area, offset) * geo->page_size +
		      offset % area->page_bytes] = value >> 8 * (big ? size - 1 - i : i);
}

static void put_node(const struct dataflash_area *area, u32 offset, u32 type, u32 len)
{
	u8 header[8];

	for (u32 i = 0; i < 4; i++) {
		header[big_endian ? 1 - i % 2 + i / 2 * 2 : i] = (type << 16 | 0x1985) >> 8 * i;
		header[big_endian ? 7 - i : 4 + i] = len >> 8 * i;
	}
	for (u32 i = 0; i < sizeof(header); i++)
		put(area, offset + i, header[i], 1, false);
	put(area, offset + 8, crc32_le(0, header, sizeof(header)), 4, big_endian);
	for (u32 i = 12; i < len && type == DATAFLASH_JFFS2_INODE; i += 4)
		put(area, offset + i, random_below(~0U), 4, false);
}

/* Fill a block up to @end. With @synced, the kernel pads some nodes to the end of their page. */
static void put_nodes(const struct dataflash_area *area, u32 offset, u32 end, bool synced)
{
	for (u32 len; offset + 68 <= end; offset += len) {
		len = 68 + 4 * random_below(random_below(2) ? 20 : 1024);
		len = len < end - offset ? len : end - offset;
		put_node(area, offset, DATAFLASH_JFFS2_INODE, len);

		offset += len;
		len = area->page_bytes - offset % area->page_bytes;
		if (synced && offset < end && len >= 12)
			put_node(area, offset, DATAFLASH_JFFS2_PADDING, len);
		else
			len = 0;
	}
}

/* The last @used blocks get nodes, and the one of them that is filled last only some. */
static void put_jffs2(int layout, u32 page, u32 end, u32 used)
{
	struct dataflash_area area = partition(layout, page, end);
	u32 size = dataflash_jffs2_block_pages(&area) * area.page_bytes;
	u32 marker = dataflash_jffs2_marker_size(&area);

	for (u32 block = (end - page) * area.page_bytes / size; block--; used -= !!used) {
		if (marker)
			put_node(&area, block * size, DATAFLASH_JFFS2_CLEANMARKER, marker);
		if (used)
			put_nodes(&area, block * size + marker,
				  block * size + (used > 1 ? size : size / 2 + 36), true);
	}
}

/* What mkfs.jffs2 makes for blocks of @size bytes, as raw data. */
static void store_jffs2(u32 page, u32 size, u32 marker, u32 bytes)
{
	struct dataflash_area area = partition(PAGE, page, page + bytes / geo->page_size + 1);

	for (u32 offset = 0; offset < bytes; offset += size) {
		if (marker)
			put_node(&area, offset, DATAFLASH_JFFS2_CLEANMARKER, marker);
		put_nodes(&area, offset + marker, offset + size < bytes ? offset + size : bytes,
			  false);
	}
}

/* A UBI with one volume that fills it. The table lies in the last of the @used blocks. */
static void put_ubi_blocks(const struct dataflash_area *area, u32 size, u32 header, u32 used)
{
	u32 number = random_below(~0U), blocks = area->nr_pages * area->page_bytes / size;

	for (u32 block = 0, at = 0; block < blocks; block++, at += size) {
		put(area, at, 0x55424923, 4, true);
		put(area, at + 16, header, 4, true);
		put(area, at + 20, 2 * header, 4, true);
		put(area, at + 24, number, 4, true);
		if (block >= used)
			continue;

		put(area, at + header, 0x55424921, 4, true);
		put(area, at + header + 8, block + 2 >= used ? 0x7fffefff : 0, 4, true);
		for (u32 i = 0; i < 64; i++)
			put(area, at + 2 * header + 172 * i, i ? 0 : blocks - 4, 4, true);
	}
}

static void put_ubi(u32 page, u32 end)
{
	struct dataflash_area area = partition(UBI, page, end);

	put_ubi_blocks(&area, area.erase_size, area.is_nor ? 64 : area.page_bytes,
		       area.nr_pages * area.page_bytes / area.erase_size - 2);
}

/* With the first two as settings, the chip comes up with the geometry of the last two. */
static void expect(int set, u32 set_sector, int wanted, u32 wanted_sector)
{
	struct dataflash_contents contents = { geo, read_array };
	enum dataflash_layout layout = set;
	u32 sector = set_sector;
	struct dataflash_area got, area = dataflash_lay_out(geo, wanted, 0, geo->nr_pages);

	TRYING("%u pages of %u bytes, set to %s and %u, wanting %s and %u", geo->nr_pages,
	       geo->page_size, dataflash_layout_names[set], set_sector,
	       dataflash_layout_names[wanted], wanted_sector);
	nr_reads = 0;
	dataflash_fit_layout(&contents, &layout, &sector);
	got = dataflash_lay_out(geo, layout, 0, geo->nr_pages);
	EXPECT_EQ(sector, wanted_sector);
	if (set == wanted || !area.is_nor)
		EXPECT_EQ(layout, wanted);
	EXPECT_EQ(got.erase_size, area.erase_size);
}

static void expect_from_any(int wanted, u32 sector)
{
	FOR_EACH_SET {
		expect(set, 0, wanted, sector);
		for (u32 i = 1; i < 8 && set != UBI; i += 2)
			expect(set, sector_at(eighths(i)), wanted, sector);
	}
}

static void expect_any_setting_to_hold(void)
{
	FOR_EACH_SET {
		expect(set, 0, set, 0);
		if (set != UBI)
			expect(set, 1, set, 1);
	}
}

static void jffs2_decides(void)
{
	FOR_EACH_CHIP FOR_EACH_MADE {
		big_endian = random_below(2);
		put_jffs2(made, 0, geo->nr_pages, 1 + random_below(4));
		expect_from_any(made, 0);
	}
}

static void ubi_decides(void)
{
	FOR_EACH_CHIP {
		put_ubi(0, geo->nr_pages);
		expect_from_any(UBI, 0);
	}
}

static void both_areas_are_found(void)
{
	FOR_EACH_CHIP FOR_EACH_MADE {
		if (made == UBI)
			continue;

		put_noise(0, eighths(1));
		put_jffs2(made, eighths(1), eighths(4), 3);
		put_ubi(eighths(4), geo->nr_pages);
		expect_from_any(made, sector_at(eighths(4)));

		/* An erase of UBI's first block was cut short. */
		erase(eighths(4), eighths(4) + 8);
		expect(made, 0, made, sector_at(eighths(4)));
	}
}

static void ubi_behind_raw_data_is_found(void)
{
	FOR_EACH_CHIP {
		put_noise(0, eighths(4));
		put_ubi(eighths(4), geo->nr_pages);
		expect(BLOCK, 0, BLOCK, sector_at(eighths(4)));
		expect(BLOCK, sector_at(eighths(6)), BLOCK, sector_at(eighths(4)));

		/* The raw data may be a partition of the ubi area. */
		expect(UBI, 0, UBI, 0);
		expect(BLOCK, 1, BLOCK, 1);
	}
}

static void jffs2_that_has_marked_few_blocks_decides(void)
{
	FOR_EACH_CHIP FOR_EACH_MADE {
		struct dataflash_area area = partition(made, 0, geo->nr_pages);

		put_jffs2(made, geo->nr_pages - 2 * dataflash_jffs2_block_pages(&area),
			  geo->nr_pages, 2);
		FOR_EACH_SET {
			expect(set, 0, made, 0);
		}
	}
}

static void half_erased_block_is_no_jffs2_in_page(void)
{
	geo = &at45db161e;
	for (int round = 0; round < 50; round++) {
		put_jffs2(BYTE, 0, geo->nr_pages, 4);
		erase(geo->nr_pages - 32, geo->nr_pages - 24);
		expect(PAGE, 0, BYTE, 0);
	}
}

static void blank_and_raw_chips_keep_their_settings(void)
{
	FOR_EACH_CHIP {
		erase(0, geo->nr_pages);
		expect_any_setting_to_hold();
		put_noise(0, geo->nr_pages);
		expect_any_setting_to_hold();
	}
}

/* The new file system takes the place of half of the old. */
static void remains_overrule_nothing(void)
{
	FOR_EACH_CHIP FOR_EACH_OLD FOR_EACH_MADE {
		put_jffs2(old, 0, geo->nr_pages, 40);
		put_jffs2(made, 0, eighths(4), 3);
		expect(made, 0, made, 0);

		/* In ubi, such a chip is the same as one with a boot area. */
		if (made == UBI)
			continue;

		put_jffs2(old, 0, geo->nr_pages, 40);
		put_jffs2(made, eighths(2), geo->nr_pages - geo->sector_pages, 3);
		expect(made, 0, made, 0);
	}
}

static void remains_of_ubi_overrule_nothing(void)
{
	FOR_EACH_CHIP FOR_EACH_MADE {
		if (made == UBI)
			continue;

		put_ubi(0, geo->nr_pages);
		put_noise(0, eighths(1));
		expect(made, 0, made, 0);
		put_jffs2(made, 0, eighths(4), 3);
		expect(made, 0, made, 0);

		put_ubi(0, geo->nr_pages);
		put_jffs2(made, eighths(4), geo->nr_pages, 3);
		expect(made, 0, made, 0);

		put_ubi(0, geo->nr_pages);
		put_ubi(eighths(4), geo->nr_pages);
		expect(made, sector_at(eighths(4)), made, sector_at(eighths(4)));
	}
}

static void images_for_other_flash_overrule_nothing(void)
{
	static const u32 jffs2[][2] = { { 65536, 12 }, { 16384, 0 }, { 131072, 0 }, { 8192, 12 } };
	static const u32 ubi[][2] = { { 131072, 2048 }, { 16384, 512 }, { 65536, 64 } };
	struct dataflash_area area;

	FOR_EACH_CHIP {
		/* An AT25 is such a flash itself. With binary pages, page has blocks of 8 KiB. */
		for (u32 k = 0; geo != &at25dl161 && k < ARRAY_SIZE(jffs2); k++) {
			if (geo == &at45db161e_binary && jffs2[k][0] == 8192)
				continue;

			erase(0, geo->nr_pages);
			store_jffs2(eighths(2), jffs2[k][0], jffs2[k][1], 300000);
			expect_any_setting_to_hold();
		}

		for (u32 k = 0; k < ARRAY_SIZE(ubi); k++) {
			erase(0, geo->nr_pages);
			area = partition(PAGE, eighths(2), eighths(6));
			put_ubi_blocks(&area, ubi[k][0], ubi[k][1],
				       area.nr_pages * area.page_bytes / ubi[k][0]);
			put_jffs2(BLOCK, 0, eighths(2), 3);
			expect(BLOCK, 0, BLOCK, 0);
		}
	}
}

static void image_without_cleanmarkers_stays_where_it_works(void)
{
	geo = &at45db161e;
	erase(0, geo->nr_pages);
	store_jffs2(256, 8448, 0, 50000);
	expect(BYTE, 0, BYTE, 0);
	expect(BLOCK, 0, PAGE, 0);
	expect(SECTOR, 0, PAGE, 0);
	expect(UBI, 0, PAGE, 0);
}

static void partition_within_sector_0_suits_the_sector_layout(void)
{
	geo = &at45db161e;
	erase(0, geo->nr_pages);
	put_jffs2(BLOCK, 8, 256, 3);
	expect(SECTOR, 0, SECTOR, 0);
	put_jffs2(SECTOR, 256, geo->nr_pages, 3);
	expect(PAGE, 0, SECTOR, 0);
}

static void journal_is_no_evidence(void)
{
	geo = &at45db161e;
	erase(0, geo->nr_pages);
	put_jffs2(PAGE, 4000, 4016, 1);
	expect(BLOCK, 0, PAGE, 0);
	dataflash_put_first_record(geo, array + 3970 * 528, false);
	expect(BLOCK, 0, BLOCK, 0);
}

static void right_setting_takes_few_reads(void)
{
	FOR_EACH_CHIP FOR_EACH_MADE {
		put_jffs2(made, 0, geo->nr_pages, 40);
		expect(made, 0, made, 0);
		EXPECT(nr_reads <= (made == PAGE ? 280 : 48));
	}
}

/* For each page at which the partition can start, and so each place of its last block. */
static void cut_block_is_found_only_if_it_is_used(void)
{
	struct dataflash_contents contents = { &at45db011d, read_array };
	struct dataflash_area area;
	u32 cut, end = 496;

	geo = contents.geo;
	for (u32 round = 0; round < 640; round++) {
		u32 first = round % 64;

		TRYING("a partition from page %u", first);
		put_noise(0, first);
		erase(first, geo->nr_pages);
		cut = end - (end - first) % 32;
		put_jffs2(PAGE, first, cut, random_below(11));
		EXPECT_EQ(dataflash_find_cut_block(&contents, end), 0);

		area = partition(PAGE, cut, end);
		put_nodes(&area, 0, (1 + random_below(end - cut)) * 264 * (cut < end), true);
		EXPECT_EQ(dataflash_find_cut_block(&contents, end), cut < end ? cut : 0);
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(jffs2_decides),
		CASE(ubi_decides),
		CASE(both_areas_are_found),
		CASE(ubi_behind_raw_data_is_found),
		CASE(jffs2_that_has_marked_few_blocks_decides),
		CASE(half_erased_block_is_no_jffs2_in_page),
		CASE(blank_and_raw_chips_keep_their_settings),
		CASE(remains_overrule_nothing),
		CASE(remains_of_ubi_overrule_nothing),
		CASE(images_for_other_flash_overrule_nothing),
		CASE(image_without_cleanmarkers_stays_where_it_works),
		CASE(partition_within_sector_0_suits_the_sector_layout),
		CASE(journal_is_no_evidence),
		CASE(right_setting_takes_few_reads),
		CASE(cut_block_is_found_only_if_it_is_used),
	};

	return run_cases(cases, ARRAY_SIZE(cases), argc, argv);
}
