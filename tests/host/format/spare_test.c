// SPDX-License-Identifier: GPL-2.0-only
/*
 * The spare bytes: what they hold, what they correct, and that nothing more passes.
 */

#include "test.h"
#include "../../../tools/dataflash-image/dump/bch.h"

#define MAX_PAGE		1056
#define TRIALS_PAST_STRENGTH	300000
#define TRIALS_PER_COUNT	500

/* From Documentation/error-correction.rst. */
static const struct format {
	u32 page_size;
	u32 strength;
	u32 checked_size;	/* the data, the parity and the checksum */
	u8 example[32];
} formats[] = {
	{ 264, 2, 263,
	  { 0x9a, 0x9a, 0x79, 0xd4, 0xba, 0x59, 0x1c } },
	{ 528, 4, 523,
	  { 0xec, 0xd0, 0xe0, 0xa7, 0x51, 0xc4, 0x90, 0x0d, 0xe9, 0x4f, 0xe4 } },
	{ 1056, 8, 1042,
	  { 0xc5, 0x29, 0x05, 0xa3, 0x27, 0x88, 0x49, 0xba, 0xff, 0x1c, 0xc7, 0x1c, 0x3a, 0x7e,
	    0xbd, 0x9d, 0x0b, 0xa9 } },
};

static const struct format *format;
static const struct dataflash_code *bch;
static struct dataflash_code code;

/* A page as it was written, as it is read, and after the correction. */
static u8 written[MAX_PAGE], damaged[MAX_PAGE], page[MAX_PAGE];

/* How often the BCH code has named bits whose correction gives other data. */
static u32 miscorrections;

static void flip(u8 *bytes, u32 bit)
{
	bytes[bit / 8] ^= 1 << bit % 8;
}

static void bch_encode(const struct dataflash_code *code, const u8 *data, u8 *parity)
{
	bch_code_for(code->page_size)->encode(bch, data, parity);
}

static int locate_and_judge(const struct dataflash_code *code, const u8 *data, const u8 *parity,
			    u32 *bits)
{
	int i, found = bch->locate(bch, data, parity, bits);
	static u8 trusted[MAX_PAGE];

	if (found < 0)
		return found;

	memcpy(trusted, data, code->data_size);
	for (i = 0; i < found; i++)
		flip(trusted, bits[i]);
	miscorrections += !!memcmp(trusted, written, code->data_size);
	return found;
}

static void with_each_format(void (*run)(void))
{
	for (format = formats; format < formats + ARRAY_SIZE(formats); format++) {
		TRYING("%u-byte pages", format->page_size);
		EXPECT(dataflash_describe_code(&code, format->page_size));
		EXPECT_EQ(code.strength, format->strength);
		bch = bch_code_for(format->page_size);
		code.encode = bch_encode;
		code.locate = locate_and_judge;
		miscorrections = 0;
		run();
	}
}

static void write_random_page(void)
{
	u32 i;

	for (i = 0; i < code.data_size; i++)
		written[i] = random_below(256);
	dataflash_encode_page(&code, written);
}

/* Flip @count different bits from byte @from on. Return how many the checksum covers. */
static u32 damage(u32 from, u32 count)
{
	u32 bit, checked = 0;

	memcpy(damaged, written, code.page_size);
	while (count) {
		bit = 8 * from + random_below(8 * (code.page_size - from));
		if ((damaged[bit / 8] ^ written[bit / 8]) >> bit % 8 & 1)
			continue;

		flip(damaged, bit);
		checked += bit < 8 * format->checked_size;
		count--;
	}

	return checked;
}

static void expect_read(int result, const u8 *data)
{
	u32 spare_size = code.page_size - code.data_size;

	memcpy(page, damaged, code.page_size);
	EXPECT_EQ(dataflash_correct_page(&code, page), result);
	EXPECT(!memcmp(page, data, code.data_size));
	EXPECT(!memcmp(page + code.data_size, damaged + code.data_size, spare_size));
}

/* Return whether the flips were too many. Those in the closing zeros only count. */
static bool try_flips(u32 from, u32 count)
{
	bool too_many = damage(from, count) > code.strength;

	if (too_many)
		expect_read(DATAFLASH_UNCORRECTABLE, damaged);
	else
		expect_read(count < code.strength ? count : code.strength, written);
	return too_many;
}

static void example(void)
{
	u32 i;

	for (i = 0; i < code.data_size; i++)
		written[i] = i;
	dataflash_encode_page(&code, written);
	EXPECT(!memcmp(written + code.data_size, format->example, code.page_size - code.data_size));
}

static void spare_bytes_are_the_manuals(void)
{
	with_each_format(example);
}

static void every_count(void)
{
	u32 count, trial;

	for (count = 0; count <= 4 * code.strength + 8; count++) {
		TRYING("%u flips in %u bytes", count, code.page_size);
		for (trial = 0; trial < TRIALS_PER_COUNT; trial++) {
			write_random_page();
			try_flips(0, count);
			try_flips(code.data_size, count);
		}
	}
}

static void every_count_of_flips_is_corrected_or_reported(void)
{
	with_each_format(every_count);
}

static void past_the_strength(void)
{
	u32 trials = 0, round, count;

	for (round = 0; trials < TRIALS_PAST_STRENGTH; round++) {
		if (round % 64 == 0)
			write_random_page();
		count = code.strength + 1 + round % (3 * code.strength + 8);
		TRYING("%u flips in %u bytes", count, code.page_size);
		trials += try_flips(0, count);
	}

	printf("# %u-byte pages, %u to %u flips: BCH alone miscorrects %u of %u\n", code.page_size,
	       code.strength + 1, 4 * code.strength + 8, miscorrections, trials);

	/* The strongest code errs too seldom for these trials to put the checksum to the test. */
	EXPECT(miscorrections || code.strength == DATAFLASH_MAX_STRENGTH);
}

static void too_many_flips_never_pass_for_good_data(void)
{
	with_each_format(past_the_strength);
}

/* In a miscorrection, data and parity lie a full strength away from those of another page. */
static void other_codeword(void)
{
	u32 trial, i;

	for (trial = 0; trial < TRIALS_PER_COUNT; trial++) {
		write_random_page();
		memcpy(damaged, written, code.page_size);
		flip(damaged, random_below(8 * code.data_size));
		bch_encode(&code, damaged, damaged + code.data_size);
		for (i = 0; i < code.strength; i++)
			flip(damaged, 1024 * i + random_below(1024));
		expect_read(DATAFLASH_UNCORRECTABLE, damaged);
	}

	EXPECT_EQ(miscorrections, TRIALS_PER_COUNT);
}

static void checksum_catches_a_planted_miscorrection(void)
{
	with_each_format(other_codeword);
}

static void erased(void)
{
	u32 count, trial;

	memset(written, 0xff, code.page_size);
	for (count = 0; count <= code.strength; count++) {
		TRYING("%u flips in %u bytes", count, code.page_size);
		for (trial = 0; trial < TRIALS_PER_COUNT; trial++) {
			damage(trial % 2 ? code.data_size : 0, count);
			expect_read(count, written);
		}
	}

	/* With one more it cannot be told from a page without a code. */
	memset(damaged, 0xff, code.page_size);
	memset(damaged, 0xfe, code.strength + 1);
	expect_read(0, damaged);
}

static void erased_page_reads_blank_up_to_the_strength(void)
{
	with_each_format(erased);
}

static void no_code(void)
{
	u32 count, trial;

	for (count = 0; count <= code.strength; count++) {
		TRYING("%u flips in the spare bytes of %u", count, code.page_size);
		for (trial = 0; trial < TRIALS_PER_COUNT; trial++) {
			write_random_page();
			memset(written + code.data_size, 0xff, code.page_size - code.data_size);
			damage(code.data_size, count);
			expect_read(0, written);
		}
	}
}

static void page_without_a_code_reads_as_it_is(void)
{
	with_each_format(no_code);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(spare_bytes_are_the_manuals),
		CASE(every_count_of_flips_is_corrected_or_reported),
		CASE(too_many_flips_never_pass_for_good_data),
		CASE(checksum_catches_a_planted_miscorrection),
		CASE(erased_page_reads_blank_up_to_the_strength),
		CASE(page_without_a_code_reads_as_it_is),
	};

	return run_cases(cases, ARRAY_SIZE(cases), argc, argv);
}
