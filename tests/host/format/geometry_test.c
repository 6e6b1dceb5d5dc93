// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pages and sectors, against the sector maps of the datasheets.
 */

#include "test.h"

static void binary_page_sizes(void)
{
	static const u32 rows[][2] = {
		{ 264, 256 }, { 528, 512 }, { 1056, 1024 },
		{ 256, 256 }, { 512, 512 }, { 1024, 1024 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(rows); i++)
		EXPECT_EQ(dataflash_binary_size(rows[i][0]), rows[i][1]);
}

static void sector_counts(void)
{
	static const struct {
		const struct dataflash_geometry *geo;
		u32 physical, sectors;
	} rows[] = {
		{ &at45db011d, 4, 5 }, { &at45db161e, 16, 17 }, { &at45db321e, 64, 65 },
		{ &at45db642d, 32, 33 }, { &at26df161, 16, 16 }, { &at25dl161, 32, 32 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		TRYING("row %zu", i);
		EXPECT_EQ(dataflash_nr_physical_sectors(rows[i].geo), rows[i].physical);
		EXPECT_EQ(dataflash_nr_sectors(rows[i].geo), rows[i].sectors);
	}
}

static void names_and_pages_of_sectors(void)
{
	static const struct {
		const struct dataflash_geometry *geo;
		u32 index;
		const char *name;
		u32 first, last;
	} rows[] = {
		{ &at45db011d, 0, "0a", 0, 7 },
		{ &at45db011d, 1, "0b", 8, 127 },
		{ &at45db011d, 2, "1", 128, 255 },
		{ &at45db011d, 4, "3", 384, 511 },
		{ &at45db161e, 0, "0a", 0, 7 },
		{ &at45db161e, 1, "0b", 8, 255 },
		{ &at45db161e, 2, "1", 256, 511 },
		{ &at45db161e, 16, "15", 3840, 4095 },
		{ &at45db321e, 64, "63", 8064, 8191 },
		{ &at26df161, 0, "0", 0, 511 },
		{ &at26df161, 1, "1", 512, 1023 },
		{ &at26df161, 15, "15", 7680, 8191 },
		{ &at25dl161, 31, "31", 7936, 8191 },
	};
	size_t i;
	u32 page;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		const struct dataflash_geometry *geo = rows[i].geo;

		TRYING("row %zu", i);
		EXPECT_STR(dataflash_sector_name(geo, rows[i].index).text, rows[i].name);
		EXPECT_EQ(dataflash_sector_start(geo, rows[i].index), rows[i].first);
		EXPECT_EQ(dataflash_sector_start(geo, rows[i].index + 1), rows[i].last + 1);
		for (page = rows[i].first; page <= rows[i].last; page++)
			EXPECT_EQ(dataflash_sector_of(geo, page), rows[i].index);
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(binary_page_sizes),
		CASE(sector_counts),
		CASE(names_and_pages_of_sectors),
	};

	return run_cases(cases, ARRAY_SIZE(cases), argc, argv);
}
