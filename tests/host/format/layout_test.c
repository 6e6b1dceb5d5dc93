// SPDX-License-Identifier: GPL-2.0-only
/*
 * The layouts, against the figures that the manual promises.
 */

#include "test.h"

#define PAGE	DATAFLASH_LAYOUT_PAGE
#define BLOCK	DATAFLASH_LAYOUT_BLOCK
#define SECTOR	DATAFLASH_LAYOUT_SECTOR
#define UBI	DATAFLASH_LAYOUT_UBI
#define BYTE	DATAFLASH_LAYOUT_BYTE

static void whole_chips(void)
{
	static const struct {
		const struct dataflash_geometry *geo;
		enum dataflash_layout layout;
		u32 page_bytes, write_size, erase_size, head_size, head_erase_size;
	} rows[] = {
		{ &at45db011d, PAGE, 264, 264, 264, 0, 0 },
		{ &at45db011d, BLOCK, 264, 264, 2112, 0, 0 },
		{ &at45db011d, SECTOR, 264, 264, 33792, 33792, 2112 },
		{ &at45db011d, UBI, 256, 256, 16384, 0, 0 },
		{ &at45db161e, PAGE, 528, 528, 528, 0, 0 },
		{ &at45db161e, BLOCK, 528, 528, 4224, 0, 0 },
		{ &at45db161e, SECTOR, 528, 528, 135168, 135168, 4224 },
		{ &at45db161e, UBI, 512, 512, 16384, 0, 0 },
		{ &at45db161e, BYTE, 528, 1, 8448, 0, 0 },
		{ &at45db161e_binary, BYTE, 512, 1, 8192, 0, 0 },
		{ &at45db161e_binary, PAGE, 512, 512, 512, 0, 0 },
		{ &at45db161e_binary, BLOCK, 512, 512, 4096, 0, 0 },
		{ &at45db161e_binary, SECTOR, 512, 512, 131072, 131072, 4096 },
		{ &at45db161e_binary, UBI, 512, 512, 16384, 0, 0 },
		{ &at45db642d, PAGE, 1056, 1056, 1056, 0, 0 },
		{ &at45db642d, BLOCK, 1056, 1056, 8448, 0, 0 },
		{ &at45db642d, SECTOR, 1056, 1056, 270336, 270336, 8448 },
		{ &at45db642d, UBI, 1024, 1024, 32768, 0, 0 },
		{ &at26df161, PAGE, 256, 1, 4096, 0, 0 },
		{ &at26df161, BLOCK, 256, 1, 4096, 0, 0 },
		{ &at26df161, BYTE, 256, 1, 4096, 0, 0 },
		{ &at26df161, SECTOR, 256, 1, 131072, 0, 0 },
		{ &at26df161, UBI, 256, 1, 32768, 0, 0 },
		{ &at25dl161, SECTOR, 256, 1, 65536, 0, 0 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		const struct dataflash_geometry *geo = rows[i].geo;
		struct dataflash_area area;

		TRYING("row %zu", i);
		area = dataflash_lay_out(geo, rows[i].layout, 0, geo->nr_pages);
		EXPECT_EQ(area.layout, rows[i].layout);
		EXPECT_EQ(area.nr_pages, geo->nr_pages);
		EXPECT_EQ(area.page_bytes, rows[i].page_bytes);
		EXPECT_EQ(area.write_size, rows[i].write_size);
		EXPECT_EQ(area.erase_size, rows[i].erase_size);
		EXPECT_EQ(area.head_size, rows[i].head_size);
		EXPECT_EQ(area.head_erase_size, rows[i].head_erase_size);
	}
}

static void a_single_sector_is_erased_by_block(void)
{
	struct dataflash_area area = dataflash_lay_out(&at45db161e, SECTOR, 0, 256);

	EXPECT_EQ(area.erase_size, 4224);
	EXPECT_EQ(area.head_size, 0);
}

static void a_second_area_counts_from_its_own_start(void)
{
	struct dataflash_area area = dataflash_lay_out(&at45db161e, UBI, 512, 4096);

	EXPECT_EQ(area.nr_pages, 3584);
	EXPECT_EQ(dataflash_page_at(&area, 0), 512);
	EXPECT_EQ(dataflash_page_at(&area, 511), 512);
	EXPECT_EQ(dataflash_page_at(&area, 512), 513);
	EXPECT_EQ(dataflash_page_at(&area, 1835007), 4095);
}

static void the_page_layout_never_trusts_a_blank_page(void)
{
	EXPECT(!dataflash_lay_out(&at45db161e, PAGE, 0, 4096).trust_blank);
	EXPECT(dataflash_lay_out(&at45db161e, BLOCK, 0, 4096).trust_blank);
	EXPECT(dataflash_lay_out(&at45db161e, SECTOR, 0, 4096).trust_blank);
	EXPECT(dataflash_lay_out(&at45db161e, UBI, 0, 4096).trust_blank);
}

static void erase_borders_in_both_regions(void)
{
	static const u32 borders[] = { 0, 4224, 130944, 135168, 270336, 2162688 };
	static const u32 others[] = { 1, 528, 4223, 135167, 139392, 2158464 };
	struct dataflash_area area = dataflash_lay_out(&at45db161e, SECTOR, 0, 4096);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(borders); i++) {
		TRYING("byte %u", borders[i]);
		EXPECT(dataflash_erase_aligned(&area, borders[i]));
	}
	for (i = 0; i < ARRAY_SIZE(others); i++) {
		TRYING("byte %u", others[i]);
		EXPECT(!dataflash_erase_aligned(&area, others[i]));
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(whole_chips),
		CASE(a_single_sector_is_erased_by_block),
		CASE(a_second_area_counts_from_its_own_start),
		CASE(the_page_layout_never_trusts_a_blank_page),
		CASE(erase_borders_in_both_regions),
	};

	return run_cases(cases, ARRAY_SIZE(cases), argc, argv);
}
