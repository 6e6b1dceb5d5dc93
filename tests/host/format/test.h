/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the tests of format/ share: assertions, seeded random numbers and some chips.
 *
 * A test's main() hands its table of cases to run_cases(). The program then lists
 * the cases, or runs the one that its argument names.
 */
#ifndef FORMAT_TEST_H
#define FORMAT_TEST_H

#include <stdlib.h>

#include "../../../format/format.h"

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))

#define CASE(function)		{ #function, function }
#define EXPECT(condition)	expect_eq(!!(condition), 1, #condition, __FILE__, __LINE__)
#define EXPECT_EQ(got, want)	expect_eq(got, want, #got, __FILE__, __LINE__)
#define EXPECT_STR(got, want)	expect_str(got, want, #got, __FILE__, __LINE__)

/* Describe the input that is being tried, for the report of a failure. */
#define TRYING(...)		snprintf(test_input, sizeof(test_input), __VA_ARGS__)

struct test_case {
	const char *name;
	void (*run)(void);
};

/* Pages, page size, pages in a sector, pages in sector 0a, pages in each erase unit */
static const struct dataflash_geometry at45db011d = { 512, 264, 128, 8, { 1, 8, 0 }, 128 };
static const struct dataflash_geometry at45db161e = { 4096, 528, 256, 8, { 1, 8, 0 }, 256 };
static const struct dataflash_geometry at45db161e_binary = { 4096, 512, 256, 8, { 1, 8, 0 }, 256 };
static const struct dataflash_geometry at45db321e = { 8192, 528, 128, 8, { 1, 8, 0 }, 128 };
static const struct dataflash_geometry at45db642d = { 8192, 1056, 256, 8, { 1, 8, 0 }, 256 };
static const struct dataflash_geometry at26df161 = { 8192, 256, 512, 0, { 16, 128, 256 }, 512 };
static const struct dataflash_geometry at25dl161 = { 8192, 256, 256, 0, { 16, 128, 256 }, 256 };

static char test_input[256];
static u64 test_seed = 1, test_random_state;

/* A number from 0 to @limit - 1. Each case starts from the same seed. */
static inline u32 random_below(u32 limit)
{
	test_random_state = test_random_state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (test_random_state >> 32) * limit >> 32;
}

static inline void fail_case(const char *file, int line)
{
	fprintf(stderr, "at %s:%d, with SEED=%llu, trying: %s\n", file, line,
		(unsigned long long)test_seed, test_input);
	exit(EXIT_FAILURE);
}

static inline void expect_eq(long long got, long long want, const char *what,
			     const char *file, int line)
{
	if (got == want)
		return;

	fprintf(stderr, "%s is %lld, not %lld\n", what, got, want);
	fail_case(file, line);
}

/* Either string may be NULL. */
static inline void expect_str(const char *got, const char *want, const char *what,
			      const char *file, int line)
{
	if (got && want ? !strcmp(got, want) : got == want)
		return;

	fprintf(stderr, "%s is \"%s\", not \"%s\"\n", what, got ?: "(NULL)", want ?: "(NULL)");
	fail_case(file, line);
}

static inline int run_cases(const struct test_case *cases, size_t nr_cases, int argc, char **argv)
{
	const char *name = argc > 1 ? argv[1] : NULL;
	const char *seed = getenv("SEED");
	size_t i;

	if (seed && *seed)
		test_seed = strtoull(seed, NULL, 0);
	test_random_state = test_seed;

	for (i = 0; i < nr_cases; i++) {
		if (!name) {
			puts(cases[i].name);
		} else if (!strcmp(name, cases[i].name)) {
			cases[i].run();
			return EXIT_SUCCESS;
		}
	}

	if (name)
		fprintf(stderr, "there is no case %s\n", name);
	return name ? EXIT_FAILURE : EXIT_SUCCESS;
}

#endif /* FORMAT_TEST_H */
