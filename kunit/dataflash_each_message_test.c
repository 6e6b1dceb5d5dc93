// SPDX-License-Identifier: GPL-2.0-only
/*
 * A fault at each message of each operation in turn. The operation must report
 * the fault, must not report more progress than it made, and must work when it
 * is tried again.
 *
 * lanes: x86 (debug)
 * long
 */

#include "dataflash_rig.h"

/**
 * struct operation - something that a user asks of the driver
 * @name: for the report
 * @file: skip the operation unless this sysfs file is writable; NULL to always run it
 * @fits: a further condition, or NULL
 * @prepare: brings the chip into the state to start from
 * @run: does it, and checks what its result claims
 * @once: it cannot be repeated after a fault
 */
struct operation {
	const char *name;
	const char *file;
	bool (*fits)(struct rig *rig);
	void (*prepare)(struct rig *rig);
	int (*run)(struct rig *rig);
	bool once;
};

/* Success must mean that the chip is in the state asked for. */
static int claims(struct rig *rig, int ret, bool done)
{
	KUNIT_EXPECT_TRUE(rig->test, ret || done);
	return ret;
}

/* A length that reaches into a third page. */
static u32 span(struct rig *rig)
{
	return 2 * rig_page(rig) + 9;
}

static void erased(struct rig *rig)
{
	struct kunit *test = rig->test;

	MUST(rig_erase(rig, 0, roundup(span(rig) + 3, rig->mtd->erasesize)));
}

static void written(struct rig *rig)
{
	struct kunit *test = rig->test;

	erased(rig);
	MUST(rig_write(rig, 3, span(rig), rig->data));
}

static int read_span(struct rig *rig)
{
	size_t retlen;
	int ret;

	memset(rig->back, 0, span(rig));
	ret = mtd_read(rig->mtd, 3, span(rig), &retlen, rig->back);
	KUNIT_EXPECT_EQ(rig->test, memcmp(rig->back, rig->data, retlen), 0);
	return claims(rig, ret, retlen == span(rig));
}

static int write_range(struct rig *rig, u32 offset, u32 len, const u8 *data)
{
	size_t retlen;
	int ret = mtd_write(rig->mtd, offset, len, &retlen, data);

	KUNIT_EXPECT_TRUE(rig->test, rig_holds(rig, offset, retlen, data));
	return claims(rig, ret, retlen == len);
}

static int write_span(struct rig *rig)
{
	return write_range(rig, 3, span(rig), rig->data);
}

/* Write zeros, which a NOR part can program over any data without an erase. */
static int overwrite_span(struct rig *rig)
{
	memset(rig->back, 0, span(rig));
	return write_range(rig, 3, span(rig), rig->back);
}

static int replace_block(struct rig *rig)
{
	return write_range(rig, 0, 8 * rig_page(rig), rig->data + 1);
}

static int erase_range(struct rig *rig, u32 offset, u32 len)
{
	struct erase_info erase = { .addr = offset, .len = len };
	int ret = mtd_erase(rig->mtd, &erase);

	if (ret) {
		KUNIT_ASSERT_LT(rig->test, erase.fail_addr - offset, len);
		len = erase.fail_addr - offset;
	}
	KUNIT_EXPECT_TRUE(rig->test, rig_blank(rig, offset, len));
	return ret;
}

/* Each erase starts with data in all of its range, so that no page is blank by chance. */
static void two_units_filled(struct rig *rig)
{
	written(rig);
	rig_fill(rig, 0, 2 * rig->mtd->erasesize);
}

static int erase_two_units(struct rig *rig)
{
	return erase_range(rig, 0, 2 * rig->mtd->erasesize);
}

static u32 block_size(struct rig *rig)
{
	return rig_is_nor(rig) ? SZ_32K : 8 * rig_page(rig);
}

static void block_filled(struct rig *rig)
{
	rig_fill(rig, 0, block_size(rig));
}

static int erase_block(struct rig *rig)
{
	return erase_range(rig, 0, block_size(rig));
}

static bool has_large_erases(struct rig *rig)
{
	return !strcmp(rig->param.model->name, "at45db081e");
}

static void two_sectors_filled(struct rig *rig)
{
	rig_fill(rig, 0, 2 * rig_sector(rig));
}

static int erase_two_sectors(struct rig *rig)
{
	return erase_range(rig, 0, 2 * rig_sector(rig));
}

static void chip_filled(struct rig *rig)
{
	rig_fill(rig, 0, rig->mtd->size);
}

static int erase_chip(struct rig *rig)
{
	return erase_range(rig, 0, rig->mtd->size);
}

static int refresh(struct rig *rig)
{
	int ret = rig_store(rig, "refresh_sectors", "0a");

	/* Without a journal, a refresh that loses power loses its page. */
	if (ret != -EIO)
		KUNIT_EXPECT_TRUE(rig->test, rig_holds(rig, 3, span(rig), rig->data));
	return ret;
}

/* As from the factory, and with nothing protected. */
static void unprotected(struct rig *rig)
{
	struct sim_registers *regs = rig->chip->cells.regs;

	memset(regs->protect, 0, sizeof(regs->protect));
	memset(regs->lockdown, 0, sizeof(regs->lockdown));
	memset(regs->otp, 0xff, 64);
	regs->otp_spent = 0;
	regs->frozen = 0;
	rig->chip->enabled = false;
	rig->chip->protected_sectors = 0;
	rig->chip->sprl = false;
}

static void protected(struct rig *rig)
{
	unprotected(rig);
	rig->chip->cells.regs->protect[1] = 0xff;
	rig->chip->enabled = true;
	rig->chip->protected_sectors = BIT(1);
}

/* Whether the sector protection register lists, of sectors 0 to 2, just those in @mask. */
static bool protects_only(struct rig *rig, u32 mask)
{
	const u8 *reg = rig->chip->cells.regs->protect;

	if (rig_is_nor(rig))
		return rig->chip->protected_sectors == mask;
	return !reg[0] && reg[1] == (mask & 2 ? 0xff : 0) && reg[2] == (mask & 4 ? 0xff : 0);
}

/* Protection is always enabled on a NOR part. A power cut disables it on an AT45. */
static bool protection_enabled(struct rig *rig)
{
	return rig_is_nor(rig) || rig->chip->enabled;
}

static int set_protected_sectors(struct rig *rig)
{
	int ret = rig_store(rig, "protected_sectors", "2");

	return claims(rig, ret, protects_only(rig, BIT(2)));
}

static int unlock(struct rig *rig)
{
	int ret = mtd_unlock(rig->mtd, 0, rig->mtd->size);

	return claims(rig, ret, protects_only(rig, 0) || !protection_enabled(rig));
}

static int lock(struct rig *rig)
{
	int ret = mtd_lock(rig->mtd, 2 * rig_sector(rig), rig_sector(rig));

	return claims(rig, ret, protects_only(rig, BIT(1) | BIT(2)));
}

static void protected_and_closed(struct rig *rig)
{
	struct kunit *test = rig->test;

	protected(rig);
	MUST(rig_store(rig, "protected_sectors", "1"));
}

/* However it ends, the sector is protected again by the time of the next request. */
static int unlock_part_and_write(struct rig *rig)
{
	u32 at = rig_sector(rig) + 3;
	int ret;

	memset(rig->back, 0, span(rig));
	ret = mtd_unlock(rig->mtd, at, span(rig)) ?: write_range(rig, at, span(rig), rig->back);
	return claims(rig, ret, protects_only(rig, BIT(1)) && protection_enabled(rig));
}

static int is_locked(struct rig *rig)
{
	int ret = mtd_is_locked(rig->mtd, rig_sector(rig), 1);

	return claims(rig, min(ret, 0), ret == protection_enabled(rig));
}

static int enable_protection(struct rig *rig)
{
	int ret = rig_store(rig, "protection_enabled", "1");

	return claims(rig, ret, rig->chip->enabled);
}

static int lock_protection_registers(struct rig *rig)
{
	int ret = rig_store(rig, "protection_locked", "1");

	return claims(rig, ret, rig->chip->sprl);
}

static int lock_down(struct rig *rig)
{
	const u8 *reg = rig->chip->cells.regs->lockdown;
	int ret = rig_store(rig, "locked_down_sectors", "1 permanently");

	KUNIT_EXPECT_TRUE(rig->test, !reg[0] && !memchr_inv(reg + 2, 0, SIM_MAX_SECTORS - 2));
	return claims(rig, ret, rig_is_nor(rig) ? reg[1] : reg[1] == 0xff);
}

static int freeze(struct rig *rig)
{
	int ret = rig_store(rig, "lockdown_frozen", "1 permanently");

	return claims(rig, ret, rig->chip->cells.regs->frozen);
}

static bool has_otp(struct rig *rig)
{
	return rig->param.model->has & (SIM_GEN_D | SIM_GEN_DL);
}

static int write_otp(struct rig *rig)
{
	size_t retlen;
	int ret = mtd_write_user_prot_reg(rig->mtd, 0, 1, &retlen, "a");

	KUNIT_EXPECT_EQ(rig->test, retlen, (size_t)!ret);
	return claims(rig, ret, rig->chip->cells.regs->otp[0] == 'a');
}

static int read_otp(struct rig *rig)
{
	size_t retlen;
	int ret = mtd_read_fact_prot_reg(rig->mtd, 0, 64, &retlen, rig->back);

	return claims(rig, ret, !memcmp(rig->back, rig->chip->cells.regs->otp + 64, 64));
}

static void asleep_without_power(struct rig *rig)
{
	struct kunit *test = rig->test;

	protected(rig);
	MUST(rig_suspend(rig));
	dataflash_sim_power_cycle(rig->chip);
}

static int resume(struct rig *rig)
{
	int ret = rig_resume(rig);

	return claims(rig, ret, protects_only(rig, BIT(1)) && protection_enabled(rig));
}

static bool is_at45(struct rig *rig)
{
	return !rig_is_nor(rig);
}

static const struct operation on_the_array[] = {
	{ .name = "read", .prepare = written, .run = read_span },
	{ .name = "write", .prepare = erased, .run = write_span },
	{ .name = "overwrite", .prepare = written, .run = overwrite_span },
	{ .name = "erase", .prepare = two_units_filled, .run = erase_two_units },
	{ }
};

static const struct operation on_more_of_it[] = {
	{ .name = "block erase", .prepare = block_filled, .run = erase_block },
	{ .name = "sector erase", .fits = has_large_erases, .prepare = two_sectors_filled,
	  .run = erase_two_sectors },
	{ .name = "chip erase", .fits = has_large_erases, .prepare = chip_filled,
	  .run = erase_chip },
	{ .name = "refresh", .file = "refresh_sectors", .prepare = written, .run = refresh },
	{ .name = "block write", .fits = is_at45, .prepare = written, .run = replace_block },
	{ }
};

static const struct operation on_registers[] = {
	{ .name = "protect sectors", .file = "protected_sectors", .prepare = protected,
	  .run = set_protected_sectors },
	{ .name = "unlock", .file = "protected_sectors", .prepare = protected, .run = unlock },
	{ .name = "lock", .file = "protected_sectors", .prepare = protected, .run = lock },
	{ .name = "partial unlock", .file = "protected_sectors", .prepare = protected_and_closed,
	  .run = unlock_part_and_write },
	{ .name = "is locked", .file = "protected_sectors", .prepare = protected,
	  .run = is_locked },
	{ .name = "enable protection", .file = "protection_enabled", .prepare = unprotected,
	  .run = enable_protection },
	{ .name = "SPRL", .file = "protection_locked", .prepare = unprotected,
	  .run = lock_protection_registers },
	{ .name = "lockdown", .file = "locked_down_sectors", .prepare = unprotected,
	  .run = lock_down },
	{ .name = "freeze", .file = "lockdown_frozen", .prepare = unprotected, .run = freeze },
	{ .name = "OTP write", .fits = has_otp, .prepare = unprotected, .run = write_otp,
	  .once = true },
	{ .name = "OTP read", .fits = has_otp, .prepare = unprotected, .run = read_otp },
	{ .name = "resume", .file = "protected_sectors", .prepare = asleep_without_power,
	  .run = resume },
	{ }
};

static int error_of(enum sim_event event)
{
	return event == SIM_VANISH || event == SIM_CUT ? -ENODEV : -ECOMM;
}

/* After a loss of power the driver can restore only the protection that it has seen. */
static void prepare_in_view(struct rig *rig, const struct operation *op)
{
	op->prepare(rig);
	if (op->prepare == protected || op->prepare == unprotected)
		rig_show(rig, "protected_sectors");
}

/* Run @op with a fault at message @n, then again without. Return whether it got that far. */
static bool inject(struct rig *rig, const struct operation *op, enum sim_event event, u32 n)
{
	struct kunit *test = rig->test;
	bool injected;
	int ret;

	if (event == SIM_CUT)
		prepare_in_view(rig, op);
	else
		op->prepare(rig);
	rig_inject(rig, event, n);
	ret = op->run(rig);
	injected = !rig->chip->faults.countdown;
	dataflash_sim_heal(rig->chip);
	KUNIT_ASSERT_EQ_MSG(test, ret, injected ? error_of(event) : 0,
			    "%s, event %d, message %u", op->name, event, n);

	if (injected && event == SIM_CUT)
		dataflash_sim_power_cycle(rig->chip);
	ret = op->once ? rig_read(rig, 0, 1) : op->run(rig);
	KUNIT_ASSERT_EQ_MSG(test, ret, 0, "%s again, event %d, message %u", op->name, event, n);
	return injected;
}

static bool applies(struct rig *rig, const struct operation *op)
{
	return (!op->file || rig_mode(rig, op->file) & 0200) && (!op->fits || op->fits(rig));
}

static void inject_at_each(struct rig *rig, const struct operation *op, enum sim_event event)
{
	u32 n;

	for (; op->name; op++) {
		if (!applies(rig, op))
			continue;

		for (n = 1; inject(rig, op, event, n); n += rig->stride)
			;
		KUNIT_EXPECT_GT_MSG(rig->test, n, 1, "%s", op->name);
	}
}

/* These cases make thousands of requests, which cost less CPU time through spi-mem. */
static struct rig *quick_start(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.mem_too = true;
	return rig_start(test);
}

/* A dip may pass unreported if the request has done nothing yet, but never pass for success. */
static void dip_at_each(struct rig *rig, const struct operation *op, enum sim_event event)
{
	struct kunit *test = rig->test;
	bool injected;
	int ret;
	u32 n;

	for (; op->name; op++) {
		if (!applies(rig, op))
			continue;

		for (n = 1, injected = true; injected; n += rig->stride) {
			prepare_in_view(rig, op);
			memset(rig->chip->cells.health, 0, rig->param.model->pages);
			rig_inject(rig, event, n);
			ret = op->run(rig);
			injected = !rig->chip->faults.countdown;
			dataflash_sim_heal(rig->chip);
			KUNIT_ASSERT_TRUE_MSG(test, ret == (ret && injected ? -EIO : 0),
					      "%s, message %u: %d", op->name, n, ret);
			KUNIT_ASSERT_TRUE_MSG(test, ret || !memchr_inv(rig->chip->cells.health, 0,
								       rig->param.model->pages),
					      "%s, message %u: a weak page", op->name, n);
			MUST(rig_read(rig, 0, 1));
		}
	}
}

static void vanish_at_each(struct rig *rig, const struct operation *ops)
{
	rig->chip->floating = 0xff;
	inject_at_each(rig, ops, SIM_VANISH);
	rig->chip->floating = 0x00;
	inject_at_each(rig, ops, SIM_VANISH);
}

static void bus_error_in_everyday_requests(struct kunit *test)
{
	struct rig *rig = quick_start(test);

	inject_at_each(rig, on_the_array, SIM_BUS_ERROR);
	inject_at_each(rig, on_the_array, SIM_BUS_ERROR_LATE);
}

/* As spi-atmel after an overrun, and spi-fsl-dspi after any error. */
static void message_breaks_off_in_everyday_requests(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->config.mem_too = false;
	rig->config.quirks = SIM_STAYS_SELECTED;
	inject_at_each(rig_start(test), on_the_array, SIM_OVERRUN);
}

static void chip_vanishes_in_everyday_requests(struct kunit *test)
{
	vanish_at_each(quick_start(test), on_the_array);
}

static void bus_error_in_other_requests(struct kunit *test)
{
	struct rig *rig = quick_start(test);

	rig->chip->percent = 3;
	inject_at_each(rig, on_more_of_it, SIM_BUS_ERROR);
	inject_at_each(rig, on_registers, SIM_BUS_ERROR);
}

static void other_faults_in_other_requests(struct kunit *test)
{
	struct rig *rig = quick_start(test);

	rig->chip->percent = 3;
	inject_at_each(rig, on_more_of_it, SIM_BUS_ERROR_LATE);
	vanish_at_each(rig, on_more_of_it);
	inject_at_each(rig, on_registers, SIM_BUS_ERROR_LATE);
	vanish_at_each(rig, on_registers);
}

static void supply_dips_in_everyday_requests(struct kunit *test)
{
	struct rig *rig = quick_start(test);

	dip_at_each(rig, on_the_array, SIM_DIP_IN_WAIT);
}

/* The AT45DB642's status cannot show a dip. */
static void supply_dips_on_parts_without_an_id(struct kunit *test)
{
	rig_part(test, "at45db021b");
	supply_dips_in_everyday_requests(test);
	rig_demolish(test->priv);
	rig_part(test, "at45db642");
	supply_dips_in_everyday_requests(test);
	dip_at_each(test->priv, on_more_of_it, SIM_DIP_IN_WAIT);
}

/* Either COMP or the buffer cannot show a dip on these chips. */
static void supply_dips_on_odd_chips(struct kunit *test)
{
	static const u32 oddities[] = {
		SIM_COMP_STARTS_SET, SIM_WRITES_CLEAR_COMP, SIM_COMP_SURVIVES, SIM_BUFFERS_SURVIVE,
	};
	struct rig *rig = test->priv;
	u32 i;

	rig->config.mem_too = true;
	for (i = 0; i < ARRAY_SIZE(oddities); i++) {
		rig_build(rig);
		rig->chip->oddities = oddities[i];
		dataflash_sim_power_cycle(rig->chip);
		dip_at_each(rig_start(test), on_the_array, SIM_DIP_IN_WAIT);
		rig_demolish(rig);
	}
}

static void supply_dips_in_other_requests(struct kunit *test)
{
	struct rig *rig = quick_start(test);

	dip_at_each(rig, on_the_array, SIM_DIP);
	rig->chip->percent = 3;
	dip_at_each(rig, on_more_of_it, SIM_DIP);
	dip_at_each(rig, on_more_of_it, SIM_DIP_IN_WAIT);
	dip_at_each(rig, on_registers, SIM_DIP);
	dip_at_each(rig, on_registers, SIM_DIP_IN_WAIT);
}

static void power_cut_in_register_updates(struct kunit *test)
{
	inject_at_each(quick_start(test), on_registers, SIM_CUT);
}

/* A new page size outlasts the binding, so each try gets a new board. */
static void fault_in_a_page_size_change(struct kunit *test)
{
	static const enum sim_event events[] = {
		SIM_BUS_ERROR, SIM_BUS_ERROR_LATE, SIM_VANISH, SIM_CUT
	};
	struct rig *rig = test->priv;
	u32 i, n, size = rounddown_pow_of_two(rig->param.model->page);
	char value[24];
	bool injected;
	int ret;

	snprintf(value, sizeof(value), "%u permanently", size);
	for (i = 0; i < ARRAY_SIZE(events); i++) {
		for (n = 1, injected = true; injected; n += rig->stride) {
			MUST(rig_bind(rig));
			rig->chip->percent = 3;
			rig_inject(rig, events[i], n);
			ret = rig_store(rig, "page_size", value);
			injected = !rig->chip->faults.countdown;
			dataflash_sim_heal(rig->chip);
			SAME(claims(rig, ret, rig->chip->cells.regs->binary),
			     injected ? error_of(events[i]) : 0);

			/* A D part applies the new size at power-up, so probe it again. */
			if (events[i] == SIM_CUT)
				dataflash_sim_power_cycle(rig->chip);
			if (events[i] == SIM_CUT && !sim_has(rig->chip, SIM_PAGE_BACK))
				rig_reboot(rig);
			rig_close(rig);
			MUST(rig_store(rig, "page_size", value));

			if (sim_has(rig->chip, SIM_PAGE_BACK))
				rig_open(rig);
			else
				rig_reboot(rig);
			SAME(rig->mtd->writesize, size);
			SAME(write_span(rig), 0);
			rig_demolish(rig);
		}
	}
}

static void bus_error_in_probe(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 n;

	rig_setting(rig, "protect", "1");
	rig->config.mem_too = true;
	rig_build(rig);
	for (n = 1; !rig->chip->faults.countdown; n += rig->stride) {
		int ret;

		rig_unbind(rig);
		dataflash_sim_power_cycle(rig->chip);
		rig_inject(rig, SIM_BUS_ERROR, n);

		/* The MTD core goes on if the unlock at registration fails. */
		ret = rig_bind(rig);
		EXPECT(ret == -ECOMM || (!ret && (rig_is_nor(rig) || rig->chip->faults.countdown)));
	}

	dataflash_sim_heal(rig->chip);
	rig_open(rig);
	SAME(write_span(rig), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(bus_error_in_everyday_requests, rig_all_parts),
	KUNIT_CASE_PARAM(message_breaks_off_in_everyday_requests, rig_five),
	KUNIT_CASE_PARAM(chip_vanishes_in_everyday_requests, rig_all_parts),
	KUNIT_CASE_PARAM(bus_error_in_other_requests, rig_all_parts),
	KUNIT_CASE_PARAM(other_faults_in_other_requests, rig_five),
	KUNIT_CASE_PARAM(supply_dips_in_everyday_requests, rig_five),
	KUNIT_CASE(supply_dips_on_parts_without_an_id),
	KUNIT_CASE_PARAM(supply_dips_on_odd_chips, rig_three_native),
	KUNIT_CASE_PARAM(supply_dips_in_other_requests, rig_five),
	KUNIT_CASE_PARAM(power_cut_in_register_updates, rig_five),
	KUNIT_CASE_PARAM(fault_in_a_page_size_change, rig_three_native),
	KUNIT_CASE_PARAM(bus_error_in_probe, rig_all_parts),
	{ }
};

RIG_SUITE("each_message", cases);
