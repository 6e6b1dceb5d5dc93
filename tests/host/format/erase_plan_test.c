// SPDX-License-Identifier: GPL-2.0-only
/*
 * Erase planning, against a search through every way to cover a range.
 */

#include "test.h"

#define ROUNDS		400
#define MAX_PAGES	8192

static const struct dataflash_geometry *const chips[] = {
	&at45db011d, &at45db161e, &at45db321e, &at26df161, &at25dl161,
};

/* The pages that a command erases from @page on, or 0. This uses nothing of format/. */
static u32 unit_size(const struct dataflash_geometry *geo, u32 unit, u32 page)
{
	u32 size = unit == DATAFLASH_UNIT_CHIP ? geo->nr_pages : geo->unit_pages[unit];

	if (!size && page == 0)
		return geo->sector_0a_pages;
	if (!size && page == geo->sector_0a_pages)
		return geo->sector_pages - page;
	if (!size)
		size = geo->sector_pages;
	return page % size ? 0 : size;
}

/* Work back from the end, and try every command at every page. */
static u64 least_cost(const struct dataflash_geometry *geo, const u32 *cost, u32 first, u32 end)
{
	static u64 best[MAX_PAGES + 1];
	u32 page, unit, size;

	best[end] = 0;
	for (page = end; page-- > first;) {
		best[page] = 1ULL << 62;
		for (unit = 0; unit < DATAFLASH_NR_UNITS; unit++) {
			size = unit_size(geo, unit, page);
			if (cost[unit] && size && page + size <= end &&
			    cost[unit] + best[page + size] < best[page])
				best[page] = cost[unit] + best[page + size];
		}
	}

	return best[first];
}

/* Follow the plan, which must erase exactly the range and use only permitted commands. */
static u64 planned_cost(const struct dataflash_geometry *geo, const u32 *cost, u32 page, u32 end)
{
	u64 sum = 0;

	while (page < end) {
		enum dataflash_unit unit = dataflash_choose_unit(geo, cost, page, end);
		u32 size = unit_size(geo, unit, page);

		EXPECT(cost[unit] && size && page + size <= end);
		sum += cost[unit];
		page += size;
	}

	return sum;
}

/* A border of the smallest unit, and often of a sector or of the chip too. */
static u32 random_border(const struct dataflash_geometry *geo)
{
	u32 steps[] = { geo->unit_pages[0], geo->unit_pages[1], geo->sector_pages, geo->nr_pages };
	u32 step = steps[random_below(ARRAY_SIZE(steps))];

	return step * random_below(geo->nr_pages / step + 1);
}

/* Each unit costs about as much as its pieces, so that either may win. Some are forbidden. */
static void random_costs(const struct dataflash_geometry *geo, u32 *cost)
{
	u32 unit, size, last_size = geo->unit_pages[0], last = 1 + random_below(20000);

	cost[DATAFLASH_UNIT_SMALL] = last;
	for (unit = DATAFLASH_UNIT_MEDIUM; unit < DATAFLASH_NR_UNITS; unit++) {
		size = unit_size(geo, unit, geo->nr_pages);
		last = 1 + (u64)last * (size / last_size) * (70 + random_below(50)) / 100;
		last_size = size;
		cost[unit] = random_below(5) ? last : 0;
	}
}

static void units_start_where_the_chip_has_them(void)
{
	u32 chip, unit, page;

	for (chip = 0; chip < ARRAY_SIZE(chips); chip++) {
		for (unit = 0; unit < DATAFLASH_NR_UNITS; unit++) {
			for (page = 0; page < chips[chip]->nr_pages; page++) {
				TRYING("chip %u, unit %u, page %u", chip, unit, page);
				EXPECT_EQ(dataflash_unit_at(chips[chip], unit, page),
					  unit_size(chips[chip], unit, page));
			}
		}
	}
}

static void choices_with_the_at45db161e_times(void)
{
	static const u32 cost[] = { 12000, 45000, 1400000, 22000000 };

	EXPECT_EQ(dataflash_choose_unit(&at45db161e, cost, 0, 7), DATAFLASH_UNIT_SMALL);
	EXPECT_EQ(dataflash_choose_unit(&at45db161e, cost, 0, 4095), DATAFLASH_UNIT_MEDIUM);
	EXPECT_EQ(dataflash_choose_unit(&at45db161e, cost, 8, 256), DATAFLASH_UNIT_MEDIUM);
	EXPECT_EQ(dataflash_choose_unit(&at45db161e, cost, 256, 512), DATAFLASH_UNIT_LARGE);
	EXPECT_EQ(dataflash_choose_unit(&at45db161e, cost, 0, 4096), DATAFLASH_UNIT_CHIP);
}

static void a_tie_goes_to_the_smaller_unit(void)
{
	static const u32 cost[] = { 50000, 350000, 700000, 0 };

	EXPECT_EQ(dataflash_choose_unit(&at26df161, cost, 0, 8192), DATAFLASH_UNIT_MEDIUM);
}

static void random_ranges_take_the_least_time(void)
{
	u32 cost[DATAFLASH_NR_UNITS], round, a, b;

	for (round = 0; round < ROUNDS * ARRAY_SIZE(chips); round++) {
		const struct dataflash_geometry *geo = chips[round % ARRAY_SIZE(chips)];
		u32 first, end;

		random_costs(geo, cost);
		a = random_border(geo);
		b = random_border(geo);
		first = a < b ? a : b;
		end = a < b ? b : a;

		TRYING("round %u: pages %u to %u, costs %u %u %u %u", round, first, end,
		       cost[0], cost[1], cost[2], cost[3]);
		EXPECT_EQ(planned_cost(geo, cost, first, end), least_cost(geo, cost, first, end));
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(units_start_where_the_chip_has_them),
		CASE(choices_with_the_at45db161e_times),
		CASE(a_tie_goes_to_the_smaller_unit),
		CASE(random_ranges_take_the_least_time),
	};

	return run_cases(cases, ARRAY_SIZE(cases), argc, argv);
}
