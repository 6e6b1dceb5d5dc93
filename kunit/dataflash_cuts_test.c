// SPDX-License-Identifier: GPL-2.0-only
/*
 * Power cuts: completed requests keep their data, and only the pages of the
 * interrupted request are damaged.
 *
 * lanes: x86 (debug) minimal
 */

#include "dataflash_rig.h"

#define PAGES	64

struct request {
	u32 at;
	u32 len;
	const u8 *data;
};

/* A random write or erase. On a NOR part, a write to unerased bytes becomes an erase. */
static struct request random_request(struct rig *rig, const u8 *model, u32 size)
{
	u32 page = rig_page(rig), unit = rig->mtd->erasesize;
	struct request r = { .at = rig_random(rig, size), .len = 1 + rig_random(rig, 18 * page) };

	if (rig_random(rig, 2)) {
		r.at = rounddown(r.at, page);
		r.len = roundup(r.len, page);
	}
	r.len = min(r.len, size - r.at);
	r.data = rig->data + rig_random(rig, SZ_64K);

	if (!rig_random(rig, 3) || (rig_is_nor(rig) && memchr_inv(model + r.at, 0xff, r.len))) {
		r.at = rounddown(r.at, unit);
		r.len = min(roundup(r.len, unit), size - r.at);
		r.data = NULL;
	}

	return r;
}

/* Make requests until one fails, and return it, less the part that was acknowledged. */
static struct request run_until_cut(struct rig *rig, u8 *model, u32 size)
{
	for (;;) {
		struct request r = random_request(rig, model, size);
		size_t done = r.len;
		int ret;

		if (r.data) {
			ret = mtd_write(rig->mtd, r.at, r.len, &done, r.data);
			memcpy(model + r.at, r.data, done);
		} else {
			ret = rig_erase(rig, r.at, r.len);
			done = ret ? 0 : r.len;
			memset(model + r.at, 0xff, done);
		}

		if (ret) {
			KUNIT_EXPECT_EQ(rig->test, ret, -ENODEV);
			r.at += done;
			r.len -= done;
			return r;
		}
	}
}

/*
 * The pages of the interrupted request are lost. In the page layout they are
 * then simply written to again; in the others their users erase them first.
 */
static void cuts_harm_only_the_request(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	u32 page = rig_page(rig), unit = rig->mtd->erasesize, size = max(PAGES * page, unit);
	u8 *model = kunit_kmalloc(test, size, GFP_KERNEL);
	u32 round, from, to;

	KUNIT_ASSERT_NOT_NULL(test, model);
	memset(model, 0xff, size);

	/* These two borrow a journal, if they may. That takes more messages than a round has. */
	model[page] = 0;
	MUST(rig_write(rig, page, page, model + page));
	MUST(rig_write(rig, 0, page, model));

	for (round = 0; rig->chip->stats.torn < 12 / rig->stride; round++) {
		struct request lost;

		rig_inject(rig, SIM_CUT, 1 + rig_random(rig, 150));
		lost = run_until_cut(rig, model, size);
		rig_reboot(rig);

		from = rounddown(lost.at, page);
		to = roundup(lost.at + lost.len, page);
		KUNIT_ASSERT_TRUE_MSG(test, rig_holds(rig, 0, from, model) &&
				      rig_holds(rig, to, size - to, model + to), "round %u", round);

		if (rig->mtd->type != MTD_DATAFLASH) {
			from = rounddown(from, unit);
			to = roundup(to, unit);
			MUST(rig_erase(rig, from, to - from));
		}
		rig_peek(rig, from, to - from, model + from);
		KUNIT_ASSERT_LT(test, round, 300);
	}
}

static void so_they_do_without_a_journal(struct kunit *test)
{
	rig_setting(test->priv, "journal", "0");
	cuts_harm_only_the_request(test);
}

static void and_with_one_of_the_chips_own(struct kunit *test)
{
	rig_setting(test->priv, "journal", "1");
	cuts_harm_only_the_request(test);
}

static void ubi_header_goes_first(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 n, page, unit;

	rig->param.layout = "ubi";
	rig_start(test);
	page = rig_page(rig);
	unit = rig->mtd->erasesize;

	for (n = 0; n < 100 / rig->stride; n++) {
		rig_fill(rig, 0, unit);
		rig_inject(rig, SIM_CUT, 1 + n % 20);
		SAME(rig_erase(rig, 0, unit), -ENODEV);
		rig_reboot(rig);
		EXPECT(rig_blank(rig, 0, page) ||
		       rig_holds(rig, page, unit - page, rig->data + page));
	}
}

/* After a cut, a sector that is in both lists is still protected, and a retry succeeds. */
static void cut_protection_update_errs_on_the_safe_side(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	const u8 *reg = rig->chip->cells.regs->protect;
	u32 n;

	for (n = 0; n < 60 / rig->stride; n++) {
		MUST(rig_store(rig, "protected_sectors", "0a 1"));
		rig_inject(rig, SIM_CUT, 1 + n % 15);
		rig_store(rig, "protected_sectors", "0a 2");
		dataflash_sim_heal(rig->chip);
		rig_reboot(rig);
		SAME(reg[0] & 0xc0, 0xc0);

		MUST(rig_store(rig, "protected_sectors", "0a 2"));
		SAME(memcmp(reg, "\xc0\x00\xff\x00", 4), 0);
	}

	KUNIT_EXPECT_GT(test, rig->chip->stats.torn, 0);
}

static void half_done_lockdown_is_sent_again(struct kunit *test)
{
	struct rig *rig = rig_start(test);

	rig->chip->cells.regs->lockdown[1] = 0x17;
	rig->chip->cells.regs->lockdown[5] = 0x01;
	SAME(rig_store(rig, "locked_down_sectors", "1 permanently"), 0);
	SAME(rig->chip->cells.regs->lockdown[1], 0xff);
	SAME(rig->chip->cells.regs->lockdown[5], 0x01);
	SAME(rig_store(rig, "lockdown_frozen", "1 permanently"), -EIO);
	SHOWS(rig, "lockdown_frozen", "0");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(cuts_harm_only_the_request, rig_five_layouts),
	KUNIT_CASE_PARAM(so_they_do_without_a_journal, rig_three_at45),
	KUNIT_CASE_PARAM(and_with_one_of_the_chips_own, rig_three_at45),
	KUNIT_CASE_PARAM(ubi_header_goes_first, rig_three_at45),
	KUNIT_CASE_PARAM(cut_protection_update_errs_on_the_safe_side, rig_three_at45),
	KUNIT_CASE(half_done_lockdown_is_sent_again),
	{ }
};

RIG_SUITE("cuts", cases);
