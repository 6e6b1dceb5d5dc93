// SPDX-License-Identifier: GPL-2.0-only
/*
 * Error correction in the ubi layout. The ARM kernel has no CONFIG_BCH.
 *
 * lanes: x86 debug arm
 */

#include "dataflash_journal_rig.h"

static struct rig *in_ubi_layout(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->param.layout = "ubi";
	rig->config.mem_too = true;
	return rig_start(test);
}

static struct rig *with_code(struct kunit *test)
{
	if (!IS_ENABLED(CONFIG_BCH))
		kunit_skip(test, "the kernel has no CONFIG_BCH");
	return in_ubi_layout(test);
}

static u32 strength(const struct rig *rig)
{
	return rig_page(rig) / 128;
}

/* Flip @count different bits among the page's bytes from @from on. */
static void flip_from(struct rig *rig, u32 page, u32 from, u32 count)
{
	u32 i, bits[64], n = 0, size = rig->chip->page_size;

	while (n < count) {
		bits[n] = 8 * from + rig_random(rig, 8 * (size - from));
		for (i = 0; bits[i] != bits[n]; i++)
			;
		n += i == n;
	}

	for (i = 0; i < count; i++)
		sim_page(rig->chip, page)[bits[i] / 8] ^= BIT(bits[i] % 8);
}

static int read_page(struct rig *rig, u32 page)
{
	size_t retlen;
	int ret = mtd_read(rig->mtd, page * rig_page(rig), rig_page(rig), &retlen, rig->back);

	KUNIT_EXPECT_EQ(rig->test, retlen, (size_t)rig_page(rig));
	return ret;
}

static bool read_gave(struct rig *rig, const u8 *data)
{
	return data ? !memcmp(rig->back, data, rig_page(rig)) :
		      !memchr_inv(rig->back, 0xff, rig_page(rig));
}

static bool spare_is_erased(struct rig *rig, u32 page)
{
	return !memchr_inv(sim_page(rig->chip, page) + rig_page(rig), 0xff, rig_page(rig) / 32);
}

/* The page reads as @data with no bit to correct. */
static bool is_flawless(struct rig *rig, u32 page, const u8 *data)
{
	u32 before = rig->mtd->ecc_stats.corrected;

	return !read_page(rig, page) && read_gave(rig, data) &&
	       rig->mtd->ecc_stats.corrected == before;
}

static void only_native_pages_in_ubi_have_a_code(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	bool coded = IS_ENABLED(CONFIG_BCH) && rig_page(rig) < rig->chip->page_size;

	SAME(rig->mtd->ecc_strength, coded ? strength(rig) : 0);
	SAME(rig->mtd->ecc_step_size, coded ? rig_page(rig) : 0);
	SAME(rig->mtd->bitflip_threshold, coded ? (3 * strength(rig) + 3) / 4 : 0);
}

/* The manual's example: the bytes 00 to FF, twice. */
static const u8 example_spare[16] = {
	0xec, 0xd0, 0xe0, 0xa7, 0x51, 0xc4, 0x90, 0x0d,
	0xe9, 0x4f, 0xe4, 0x00, 0x00, 0x00, 0x00, 0x00,
};

static void fill_example(u8 *bytes)
{
	u32 i;

	for (i = 0; i < 512; i++)
		bytes[i] = i;
}

static void spare_bytes_are_the_manuals(struct kunit *test)
{
	struct rig *rig = with_code(test);

	fill_example(rig->back);
	MUST(rig_write(rig, 0, 512, rig->back));
	KUNIT_EXPECT_EQ_MSG(test, memcmp(sim_page(rig->chip, 0) + 512, example_spare, 16), 0,
			    "%16ph", sim_page(rig->chip, 0) + 512);
}

static void every_count_of_flips_is_corrected_or_reported(struct kunit *test)
{
	struct rig *rig = with_code(test);
	u32 size = rig->chip->page_size, t = strength(rig), count, round;
	struct mtd_ecc_stats *stats = &rig->mtd->ecc_stats, before;
	u8 *good = kunit_kmalloc(test, size, GFP_KERNEL), *cells = sim_page(rig->chip, 3);
	int ret;

	KUNIT_ASSERT_NOT_NULL(test, good);
	for (count = 0; count <= 3 * t + 4; count++) {
		MUST(rig_write(rig, 3 * rig_page(rig), rig_page(rig), rig->data + count));
		memcpy(good, cells, size);

		/* A third of the rounds put all the flips into the page's end. */
		for (round = 0; round < 60 / rig->stride; round++) {
			memcpy(cells, good, size);
			flip_from(rig, 3, round % 3 ? 0 : rig_page(rig) - 4, count);
			before = *stats;
			ret = read_page(rig, 3);

			if (count > t && ret == -EBADMSG) {
				EXPECT(read_gave(rig, cells));
				SAME(stats->failed - before.failed, 1);
				continue;
			}

			/* Flips among the zeros at the end use none of the strength. */
			EXPECT(read_gave(rig, good));
			SAME(ret, count >= rig->mtd->bitflip_threshold ? -EUCLEAN : 0);
			SAME(stats->corrected - before.corrected, min(count, t));
		}
	}

	KUNIT_EXPECT_GT(test, stats->failed, 0);
	SHOWS(rig, "errors", "1");
	SHOWS(rig, "health", "failing");
}

static void every_single_bit_is_corrected(struct kunit *test)
{
	struct rig *rig = with_code(test);
	u32 bit, size = rig->chip->page_size, count = 0;

	MUST(rig_write(rig, 0, rig_page(rig), rig->data));
	for (bit = 0; bit < 8 * size; bit += bit < 8 * rig_page(rig) - 37 ? 37 : 1, count++) {
		sim_page(rig->chip, 0)[bit / 8] ^= BIT(bit % 8);
		KUNIT_ASSERT_TRUE_MSG(test, !read_page(rig, 0) && read_gave(rig, rig->data),
				      "bit %u", bit);
		sim_page(rig->chip, 0)[bit / 8] ^= BIT(bit % 8);
	}

	SAME(rig->mtd->ecc_stats.corrected, count);
}

static void long_read_goes_on_past_a_bad_page(struct kunit *test)
{
	struct rig *rig = with_code(test);
	size_t retlen;

	MUST(rig_write(rig, 0, 40 * 512, rig->data));
	flip_from(rig, 1, 0, 2);
	flip_from(rig, 30, 0, 2);
	SAME(mtd_read(rig->mtd, 7, 39 * 512, &retlen, rig->back), 0);
	SAME(memcmp(rig->back, rig->data + 7, 39 * 512), 0);

	memset(sim_page(rig->chip, 2), 0, 8);
	SAME(mtd_read(rig->mtd, 7, 39 * 512, &retlen, rig->back), -EBADMSG);
	SAME(retlen, 39 * 512);
	SAME(memcmp(rig->back + 3 * 512 - 7, rig->data + 3 * 512, 36 * 512), 0);
}

static void partitions_have_their_own_counts(struct kunit *test)
{
	struct rig *rig = test->priv;

	/* 32 pages of 528 bytes are 33 of 512. */
	two_partitions(rig, 32 * 32, true, true);
	with_code(test);
	use_partition(rig, "b");
	MUST(rig_write(rig, 0, 512, rig->data));
	flip_from(rig, 33 * 32, 0, 3);
	SAME(read_page(rig, 0), -EUCLEAN);
	SAME(rig->mtd->ecc_stats.corrected, 3);
	SAME(rig->mtd->ecc_strength, 4);
	use_partition(rig, "a");
	SAME(rig->mtd->ecc_stats.corrected, 0);
}

static void erased_page_with_flips_reads_blank_and_is_erased_again(struct kunit *test)
{
	struct rig *rig = with_code(test);
	u32 count, page, size = rig_page(rig);

	for (count = 1; count <= strength(rig); count++) {
		MUST(rig_erase(rig, 0, 2 * rig->mtd->erasesize));
		for (page = 1; page <= 3; page++)
			flip_from(rig, page, page == 2 ? size : 0, count);

		rig->mtd->ecc_stats.corrected = 0;
		for (page = 1; page <= 2; page++) {
			SAME(read_page(rig, page),
			     count >= rig->mtd->bitflip_threshold ? -EUCLEAN : 0);
			EXPECT(read_gave(rig, NULL));
		}
		SAME(rig->mtd->ecc_stats.corrected, 2 * count);

		/* The simulator objects to a plain program. A short write needs no read first. */
		MUST(rig_write(rig, 3 * size, size, rig->data));
		MUST(rig_write(rig, 0, 2 * rig->mtd->erasesize, rig->data));
		EXPECT(is_flawless(rig, 1, rig->data + size));
	}
}

static void all_ff_stays_unprogrammed(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 size;

	rig->param.layout = "ubi";
	size = rig_page(rig_start_without_journal(test));
	MUST(rig_write(rig, size, size, rig->data));
	memset(rig->back, 0xff, 2 * size);
	MUST(rig_write(rig, 0, 2 * size, rig->back));
	SAME(rig->chip->stats.programs, 1);
	EXPECT(rig_blank(rig, 0, 2 * size) && spare_is_erased(rig, 0) && spare_is_erased(rig, 1));
}

static void page_with_one_zero_bit_is_no_erased_page(struct kunit *test)
{
	struct rig *rig = in_ubi_layout(test);

	MUST(rig_write(rig, 5, 1, "\xfe"));
	EXPECT(!spare_is_erased(rig, 0));
	MUST(read_page(rig, 0));
	SAME(rig->back[5], 0xfe);
}

static void page_without_a_code_reads_as_it_is_and_gains_one(struct kunit *test)
{
	struct rig *rig = with_code(test);
	u32 page, size = rig_page(rig);

	rig_fill(rig, 0, 3 * size);
	flip_from(rig, 1, size, 1);
	for (page = 0; page < 3; page++)
		EXPECT(is_flawless(rig, page, rig->data + page * size));

	MUST(rig_write(rig, 9, 1, rig->data + 9));
	EXPECT(!spare_is_erased(rig, 0) && spare_is_erased(rig, 2));
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	for (page = 0; page < 3; page++) {
		flip_from(rig, page, 0, 1);
		MUST(read_page(rig, page));
		EXPECT(read_gave(rig, rig->data + page * size));
	}
}

/* Page 0 has flips that can be corrected, page 1 too many, and page 2 is erased with one. */
static void spoil_three_pages(struct rig *rig)
{
	struct kunit *test = rig->test;

	MUST(rig_write(rig, 0, 2 * rig_page(rig), rig->data));
	flip_from(rig, 0, 0, strength(rig));
	flip_from(rig, 1, 0, 40);
	flip_from(rig, 2, 0, 1);
}

static void short_write_copies_no_error(struct kunit *test)
{
	struct rig *rig = with_code(test);
	u32 size = rig_page(rig), before;

	spoil_three_pages(rig);
	MUST(rig_write(rig, 3, 1, rig->data + 3));
	EXPECT(is_flawless(rig, 0, rig->data));
	MUST(rig_write(rig, 2 * size, 10, rig->data));
	EXPECT(rig_blank(rig, 2 * size + 10, size - 10));

	before = rig_checksum(rig);
	SAME(rig_write(rig, size + 3, 1, rig->data), -EBADMSG);
	SAME(rig_checksum(rig), before);
	MUST(rig_write(rig, size, size, rig->data));
	EXPECT(is_flawless(rig, 1, rig->data));
}

static void refresh_copies_no_error(struct kunit *test)
{
	struct rig *rig = with_code(test);

	spoil_three_pages(rig);
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	EXPECT(is_flawless(rig, 0, rig->data));
	SAME(read_page(rig, 1), -EBADMSG);
	EXPECT(is_flawless(rig, 2, NULL));
}

static void journal_copies_no_error(struct kunit *test)
{
	with_journal(test->priv);
	refresh_copies_no_error(test);
	SHOWS((struct rig *)test->priv, "journal", "1");
}

/* Each page changes in the refresh, and probe must not take that for someone else's write. */
static void journal_recovers_pages_that_it_was_correcting(struct kunit *test)
{
	struct rig *rig = with_journal(rig_part(test, "at45db011d"));
	bool cut = true;
	u32 n, page;

	with_code(test);
	for (n = 1; cut; n += 2 * rig->stride) {
		MUST(rig_write(rig, 0, 8 * 256, rig->data));
		for (page = 0; page < 8; page++)
			flip_from(rig, page, 0, 1);

		rig_inject(rig, SIM_CUT, n);
		cut = rig_store(rig, "refresh_sectors", "0a");
		cut_and_boot(rig);
		MUST(rig_read(rig, 0, 8 * 256));
		KUNIT_ASSERT_EQ_MSG(test, memcmp(rig->back, rig->data, 8 * 256), 0,
				    "message %u", n);
	}
}

static void stuck_bits_pass_up_to_half_the_strength(struct kunit *test)
{
	struct rig *rig = with_code(test);
	struct sim_faults *faults = &rig->chip->faults;
	u32 size = rig_page(rig), unit = rig->mtd->erasesize, half = strength(rig) / 2;
	u8 *data = kunit_kmalloc(test, 12 * size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, data);
	memcpy(data, rig->data, 12 * size);
	data[9 * size + 17] = 0x0f;
	faults->stuck_page = 9;
	faults->stuck_byte = 17;

	faults->stuck_low = GENMASK(half - 1, 0);
	MUST(rig_erase(rig, 0, unit));
	EXPECT(!read_page(rig, 9) && read_gave(rig, NULL));
	MUST(rig_write(rig, 0, 12 * size, data));
	EXPECT(!read_page(rig, 9) && read_gave(rig, data + 9 * size));
	MUST(rig_store(rig, "refresh_sectors", "0"));

	faults->stuck_low = 0;
	faults->stuck_high = GENMASK(half - 1, 0) << 4;
	MUST(rig_erase(rig, 0, unit));
	MUST(rig_write(rig, 0, 12 * size, data));
	EXPECT(!read_page(rig, 9) && read_gave(rig, data + 9 * size));
	SHOWS(rig, "errors", "0");

	faults->stuck_low = 0x01;
	SAME(rig_write(rig, 9 * size, size, data + 9 * size), -EIO);
	faults->stuck_high = 0;
	faults->stuck_low = GENMASK(half, 0);
	SAME(rig_erase(rig, 0, unit), -EIO);
	SHOWS(rig, "errors", "2");
}

static void error_bit_without_a_wrong_bit_still_fails(struct kunit *test)
{
	struct rig *rig = in_ubi_layout(test);

	rig->chip->faults.marginal_page = 0;
	SAME(rig_write(rig, 0, 512, rig->data), -EIO);
}

static void code_comes_and_goes_with_the_page_size(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->param.binary = true;
	with_code(test);
	rig_close(rig);
	MUST(rig_store(rig, "page_size", "528"));
	rig_open(rig);
	MUST(rig_write(rig, 0, 512, rig->data));
	EXPECT(!spare_is_erased(rig, 0));

	rig_close(rig);
	MUST(rig_store(rig, "page_size", "512"));
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	rig_open(rig);
	SAME(rig->mtd->ecc_strength, 0);
	EXPECT(is_flawless(rig, 0, rig->data));
}

static void without_bch_checksums_are_checked_and_no_code_is_written(struct kunit *test)
{
	struct rig *rig = in_ubi_layout(test);
	u8 *cells = sim_page(rig->chip, 0);

	if (IS_ENABLED(CONFIG_BCH))
		kunit_skip(test, "the kernel has CONFIG_BCH");

	fill_example(cells);
	memcpy(cells + 512, example_spare, 16);
	MUST(rig_store(rig, "refresh_sectors", "0a"));
	EXPECT(is_flawless(rig, 0, cells) && !spare_is_erased(rig, 0));
	cells[100] ^= 1;
	SAME(read_page(rig, 0), -EBADMSG);
	cells[100] ^= 1;

	MUST(rig_write(rig, 0, 1, "x"));
	MUST(rig_write(rig, 512, 512, rig->data));
	EXPECT(spare_is_erased(rig, 0) && spare_is_erased(rig, 1));
	EXPECT(is_flawless(rig, 1, rig->data));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(only_native_pages_in_ubi_have_a_code, rig_five_layouts),
	KUNIT_CASE(spare_bytes_are_the_manuals),
	KUNIT_CASE_PARAM(every_count_of_flips_is_corrected_or_reported, rig_three_page_sizes),
	KUNIT_CASE_PARAM(every_single_bit_is_corrected, rig_three_page_sizes),
	KUNIT_CASE(long_read_goes_on_past_a_bad_page),
	KUNIT_CASE(partitions_have_their_own_counts),
	KUNIT_CASE_PARAM(erased_page_with_flips_reads_blank_and_is_erased_again,
			 rig_three_page_sizes),
	KUNIT_CASE_PARAM(all_ff_stays_unprogrammed, rig_three_page_sizes),
	KUNIT_CASE_PARAM(page_with_one_zero_bit_is_no_erased_page, rig_three_page_sizes),
	KUNIT_CASE_PARAM(page_without_a_code_reads_as_it_is_and_gains_one, rig_three_page_sizes),
	KUNIT_CASE_PARAM(short_write_copies_no_error, rig_three_page_sizes),
	KUNIT_CASE_PARAM(refresh_copies_no_error, rig_three_page_sizes),
	KUNIT_CASE_PARAM(journal_copies_no_error, rig_three_page_sizes),
	KUNIT_CASE(journal_recovers_pages_that_it_was_correcting),
	KUNIT_CASE_PARAM(stuck_bits_pass_up_to_half_the_strength, rig_three_page_sizes),
	KUNIT_CASE(error_bit_without_a_wrong_bit_still_fails),
	KUNIT_CASE(code_comes_and_goes_with_the_page_size),
	KUNIT_CASE(without_bch_checksums_are_checked_and_no_code_is_written),
	{ }
};

RIG_SUITE("ecc", cases);
