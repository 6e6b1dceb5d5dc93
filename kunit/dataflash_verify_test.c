// SPDX-License-Identifier: GPL-2.0-only
/*
 * The verify setting: a bit that flips on the bus never passes for success.
 *
 * lanes: x86 (debug) minimal
 */

#include "dataflash_rig.h"

/* In the page address, the byte address and the data, of a message that has those. */
static const u32 bits[] = { 8 + 1, 16 + 4, 24 + 0, 32 + 3, 8 * 40 + 7 };

/* The request is for ten pages, less a few bytes at both ends. */
#define START(rig)	(7 * rig_page(rig) + 5)
#define LEN(rig)	(10 * rig_page(rig) - 9)

static int write_over_data(struct rig *rig)
{
	u32 end = START(rig) + LEN(rig);
	int ret = rig_write(rig, START(rig), LEN(rig), rig->data + 1);

	/* The old bytes in the first and the last page travel over the bus too. */
	if (ret || rig_is_nor(rig))
		return ret ?: !rig_holds(rig, START(rig), LEN(rig), rig->data + 1);
	return !rig_holds(rig, START(rig), LEN(rig), rig->data + 1) ||
	       !rig_holds(rig, 0, START(rig), rig->data) ||
	       !rig_holds(rig, end, 4, rig->data + end);
}

static int erase_data(struct rig *rig)
{
	return rig_erase(rig, 0, rig->mtd->erasesize) ?: !rig_blank(rig, 0, rig->mtd->erasesize);
}

/* Flip a bit in each message in turn, and count the requests that claim a false success. */
static u32 false_successes(struct rig *rig, int (*request)(struct rig *rig))
{
	u32 n, count = 0, size = rig->param.model->page;
	bool flipped = true;
	int ret;

	/* What a chip makes of a garbled command is not the driver's fault. */
	rig->chip->quiet = true;
	for (n = 0; flipped; n += rig->stride == 1 ? 1 : 7) {
		dataflash_sim_power_cycle(rig->chip);
		memset(rig->chip->cells.array, 0xff, 64 * size);
		memset(rig->chip->cells.health, 0, 64);
		if (request == erase_data || !rig_is_nor(rig))
			rig_fill(rig, 0, 32 * rig_page(rig));
		KUNIT_ASSERT_EQ(rig->test, rig_read(rig, 0, 1), 0);

		rig->chip->faults.flip_bit = bits[n % ARRAY_SIZE(bits)];
		rig_inject(rig, SIM_FLIP, 1 + n / ARRAY_SIZE(bits));
		ret = request(rig);
		count += ret > 0;
		flipped = !rig->chip->faults.countdown;
		dataflash_sim_heal(rig->chip);
	}

	/* The last request was over before the flip, and so must have worked. */
	KUNIT_EXPECT_EQ(rig->test, ret, 0);
	rig->chip->violations = 0;
	return count;
}

static struct rig *with_verify(struct kunit *test, const char *setting)
{
	struct rig *rig = test->priv;

	rig_setting(rig, "verify", setting);
	rig->config.mem_too = true;
	rig_start(test);
	rig->chip->percent = 10;
	return rig;
}

static void flipped_bit_is_never_a_success(struct kunit *test)
{
	struct rig *rig = with_verify(test, "1");

	SAME(false_successes(rig, write_over_data), 0);
	SAME(false_successes(rig, erase_data), 0);
}

static void neither_is_it_with_a_code(struct kunit *test)
{
	((struct rig *)test->priv)->param.layout = "ubi";
	flipped_bit_is_never_a_success(test);
}

static void without_the_setting_it_can_be(struct kunit *test)
{
	KUNIT_EXPECT_GT(test, false_successes(with_verify(test, "0"), write_over_data), 0);
}

static void stuck_bit_still_passes_with_a_code(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->param.layout = "ubi";
	with_verify(test, "1");
	rig->chip->faults.stuck_page = 1;
	rig->chip->faults.stuck_high = 0x01;
	memset(rig->back, 0, 3 * 512);
	MUST(rig_write(rig, 0, 3 * 512, rig->back));
	MUST(rig_read(rig, 0, 3 * 512));
	EXPECT(!memchr_inv(rig->back, 0, 3 * 512));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(flipped_bit_is_never_a_success, rig_five),
	KUNIT_CASE(neither_is_it_with_a_code),
	KUNIT_CASE(without_the_setting_it_can_be),
	KUNIT_CASE(stuck_bit_still_passes_with_a_code),
	{ }
};

RIG_SUITE("verify", cases);
