// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commands of the NOR-style parts, AT25DL and AT26DF.
 */

#include <linux/delay.h>

#include "chip.h"

/* Reading */
#define AT25_READ_SLOW		0x03
#define AT25_READ_FAST		0x0b
#define AT25_READ_DUAL		0x3b

/* Programming and erasing */
#define AT25_WRITE_ENABLE	0x06
#define AT25_WRITE_DISABLE	0x04
#define AT25_PROGRAM		0x02
#define AT25_PROGRAM_DUAL	0xa2
#define AT25_ERASE_4K		0x20
#define AT25_ERASE_32K		0x52
#define AT25_ERASE_64K		0xd8
#define AT25_RESET		0xf0

/* Protection and security */
#define AT25_PROTECT		0x36
#define AT25_UNPROTECT		0x39
#define AT25_READ_PROTECTION	0x3c
#define AT25_LOCK_DOWN		0x33
#define AT25_FREEZE		0x34
#define AT25_FREEZE_KEY		0x55aa40
#define AT25_READ_LOCKDOWN	0x35
#define AT25_PROGRAM_OTP	0x9b
#define AT25_READ_OTP		0x77
#define AT25_CONFIRM		0xd0	/* ends a lockdown, freeze or reset */

/* Status */
#define AT25_READ_STATUS	0x05
#define AT25_WRITE_SR1		0x01
#define AT25_WRITE_SR2		0x31

#define AT25_SR1_SPRL		BIT(7)
#define AT25_SR1_ZERO		BIT(6)
#define AT25_SR1_ERROR		BIT(5)
#define AT25_SR1_WP_HIGH	BIT(4)
#define AT25_SR1_PROTECTED	GENMASK(3, 2)
#define AT25_SR1_SOME_PROTECTED	BIT(2)	/* alone; with bit 3 it means all */
#define AT25_SR1_WEL		BIT(1)
#define AT25_SR1_BUSY		BIT(0)
#define AT25_SR2_RSTE		BIT(4)
#define AT25_SR2_SLE		BIT(3)
#define AT25_SR2_SUSPENDED	GENMASK(2, 1)

/* Written to bits 5 to 2 of the first status byte */
#define AT25_UNPROTECT_ALL	0x00
#define AT25_PROTECT_ALL	0x3c
#define AT25_KEEP_PROTECTION	0x0c

/* After power-up RSTE and SPRL are 0, and all sectors are protected. */
#define AT25_SIGN_RSTE		BIT(0)
#define AT25_SIGN_UNPROTECTED	BIT(1)	/* some sector is not protected */
#define AT25_SIGN_CHANGED	BIT(2)	/* that, or SPRL is set */

#define AT25_WRITE_STATUS_NS	200

/*
 * The error bit is sent before the busy bit, and an operation can end between the two. So it
 * is taken from the first byte's repetition.
 */
static int at25_read_status(struct dataflash_chip *chip)
{
	u8 len = dataflash_has(chip, DATAFLASH_SUSPEND) ? 2 : 1;
	u8 sr1, sr2;
	int ret;

	ret = dataflash_exec(chip, DATAFLASH_GET_OP(AT25_READ_STATUS, chip->reg, len + 1));
	if (ret)
		return ret;

	sr1 = chip->reg[0];
	sr2 = len > 1 ? chip->reg[1] : 0;
	chip->status = (struct dataflash_status){
		.raw = { sr1, sr2 },
		.len = len,
		.busy = sr1 & AT25_SR1_BUSY,
		.suspended = sr2 & AT25_SR2_SUSPENDED,
		.failed = chip->reg[len] & AT25_SR1_ERROR,
		.protection_on = sr1 & AT25_SR1_PROTECTED,
		.protection_locked = sr1 & AT25_SR1_SPRL,
		.wp = !(sr1 & AT25_SR1_WP_HIGH),
	};

	if (sr1 & AT25_SR1_ZERO)
		return -ENODEV;

	/* An idle, unprotected chip with WP asserted really sends all zeros. */
	return sr1 || sr2 ? 0 : dataflash_check_id(chip);
}

static u32 at25_signs_of_power(const struct dataflash_chip *chip)
{
	const u8 *raw = chip->status.raw;

	return (raw[1] & AT25_SR2_RSTE ? AT25_SIGN_RSTE : 0) |
	       (raw[0] & AT25_SR1_SPRL ? AT25_SIGN_CHANGED : 0) |
	       (~raw[0] & AT25_SR1_PROTECTED ? AT25_SIGN_UNPROTECTED | AT25_SIGN_CHANGED : 0);
}

static int at25_check_latch(struct dataflash_chip *chip, bool set)
{
	int ret = at25_read_status(chip);

	if (ret == -ENODEV)
		return dataflash_error(chip, ret, "the chip does not answer around a write\n");
	if (!ret && !(chip->status.raw[0] & AT25_SR1_WEL) == set)
		return dataflash_error(chip, -EIO, "the chip ignored %s\n",
				       set ? "write enable" : "a write to its status");
	return ret;
}

/*
 * Send a command that needs write enable. Its data must be in
 * &dataflash_chip.buf, as the check of the latch overwrites &dataflash_chip.reg.
 * Returns how many of them were sent.
 */
static int at25_modify_some(struct dataflash_chip *chip, struct dataflash_wire op)
{
	int ret;

	ret = dataflash_send_opcode(chip, AT25_WRITE_ENABLE);
	if (!ret)
		ret = at25_check_latch(chip, true);
	if (!ret)
		ret = op.len ? dataflash_exec_some(chip, op) : dataflash_exec(chip, op);

	/* Clear the latch, or noise on the bus could pass for a write. */
	if (ret < 0 && !at25_read_status(chip) && !chip->status.busy &&
	    (chip->status.raw[0] & AT25_SR1_WEL))
		dataflash_send_opcode(chip, AT25_WRITE_DISABLE);
	return ret;
}

/* The same for a command that is known to fit into a message. */
static int at25_modify(struct dataflash_chip *chip, struct dataflash_wire op)
{
	int ret = at25_modify_some(chip, op);

	return min(ret, 0);
}

/* A write that arrived clears the latch, which tells a refused bit from a lost command. */
static int at25_write_status(struct dataflash_chip *chip, u8 opcode, u8 value)
{
	int ret;

	chip->buf[0] = value;
	ret = at25_modify(chip, DATAFLASH_SET_OP(opcode, chip->buf, 1));
	if (ret)
		return ret;

	ndelay(AT25_WRITE_STATUS_NS);
	ret = at25_check_latch(chip, false);
	if (ret == -EIO)
		dataflash_send_opcode(chip, AT25_WRITE_DISABLE);
	return ret;
}

static int at25_confirmed(struct dataflash_chip *chip, u8 opcode, u32 addr)
{
	chip->buf[0] = AT25_CONFIRM;
	return at25_modify(chip, DATAFLASH_WRITE_OP(opcode, addr, chip->buf, 1));
}

static struct dataflash_wire at25_program_otp_op(struct dataflash_chip *chip)
{
	return DATAFLASH_WRITE_OP(AT25_PROGRAM_OTP, 0, chip->buf, DATAFLASH_OTP_SIZE);
}

/*
 * With SPRL set, WP can block a write of the status. SLE then stays 0, just as after a
 * freeze. So RSTE is inverted in the same write, to show whether that was obeyed.
 */
static int at25_enable_lockdown_under_sprl(struct dataflash_chip *chip)
{
	u8 bits = AT25_SR2_SLE | (~chip->status.raw[1] & AT25_SR2_RSTE);
	int ret;

	chip->saved.signs &= ~AT25_SIGN_RSTE;
	ret = at25_write_status(chip, AT25_WRITE_SR2, bits);
	if (ret || (chip->status.raw[1] & AT25_SR2_SLE) ||
	    !((chip->status.raw[1] ^ bits) & AT25_SR2_RSTE))
		return ret;

	return dataflash_error(chip, -EPERM,
			       "lockdown cannot be used or queried while WP is asserted and protection_locked is set\n");
}

/* Reset stays enabled, as it could not be enabled once the chip hangs. */
static int at25_enable_lockdown(struct dataflash_chip *chip, bool on)
{
	if (on && chip->status.protection_locked)
		return at25_enable_lockdown_under_sprl(chip);

	return at25_write_status(chip, AT25_WRITE_SR2, AT25_SR2_RSTE | (on ? AT25_SR2_SLE : 0));
}

static bool at25_lockdown_enabled(const struct dataflash_chip *chip)
{
	return chip->status.raw[1] & AT25_SR2_SLE;
}

static bool at25_choose_read(struct dataflash_chip *chip)
{
	struct dataflash_wire dual = DATAFLASH_READ_OP(AT25_READ_DUAL, 0, 1, chip->buf, 1);

	dual.dual = true;
	return (dataflash_has(chip, DATAFLASH_DUAL_IO) &&
		dataflash_try_read_op(chip, dual, chip->part->dual_read_mhz)) ||
	       dataflash_try_read_op(chip, DATAFLASH_READ_OP(AT25_READ_SLOW, 0, 0, chip->buf, 1),
				     chip->part->slow_read_mhz) ||
	       dataflash_try_read_op(chip, DATAFLASH_READ_OP(AT25_READ_FAST, 0, 1, chip->buf, 1),
				     U32_MAX);
}

static int at25_init(struct dataflash_chip *chip)
{
	if (!at25_choose_read(chip))
		return -EOPNOTSUPP;

	/* The user area takes a single program. */
	if (!dataflash_can_exec(chip, at25_program_otp_op(chip)))
		chip->features &= ~DATAFLASH_USER_OTP;

	return dataflash_has(chip, DATAFLASH_RESET) ? at25_enable_lockdown(chip, false) : 0;
}

static enum dataflash_op at25_choose_program(const struct dataflash_chip *chip, bool whole_page,
					     enum dataflash_erased erased)
{
	return DATAFLASH_PROGRAM_BYTES;
}

static int at25_program(struct dataflash_chip *chip, struct dataflash_cmd *cmd, u32 addr)
{
	struct dataflash_wire op = DATAFLASH_WRITE_OP(AT25_PROGRAM, addr, chip->buf, cmd->len);
	struct dataflash_wire dual = DATAFLASH_WRITE_OP(AT25_PROGRAM_DUAL, addr, chip->buf, 1);
	int ret;

	dual.dual = true;
	if (dataflash_has(chip, DATAFLASH_DUAL_IO) && dataflash_can_exec(chip, dual)) {
		op = dual;
		op.len = cmd->len;
	}

	memcpy(chip->buf, cmd->data, cmd->len);
	ret = at25_modify_some(chip, op);
	if (ret < 0)
		return ret;

	cmd->len = ret;
	return 0;
}

static u32 at25_sector_address(const struct dataflash_chip *chip, u32 sector)
{
	return dataflash_address(chip, dataflash_sector_start(&chip->geo, sector), 0);
}

/* Sector by sector, so that none that is to stay protected is ever unprotected. */
static int at25_program_protection(struct dataflash_chip *chip, const unsigned long *sectors)
{
	u32 sector, nr_sectors = dataflash_nr_sectors(&chip->geo);
	int ret = 0;

	if (bitmap_empty(sectors, nr_sectors))
		return at25_write_status(chip, AT25_WRITE_SR1, AT25_UNPROTECT_ALL);
	if (bitmap_full(sectors, nr_sectors)) {
		chip->saved.signs &= AT25_SIGN_RSTE;
		return at25_write_status(chip, AT25_WRITE_SR1, AT25_PROTECT_ALL);
	}

	for (sector = 0; sector < nr_sectors && !ret; sector++) {
		u8 opcode = test_bit(sector, sectors) ? AT25_PROTECT : AT25_UNPROTECT;

		ret = at25_modify(chip,
				  DATAFLASH_ADDR_OP(opcode, at25_sector_address(chip, sector)));
	}

	return ret;
}

static int at25_start(struct dataflash_chip *chip, struct dataflash_cmd *cmd)
{
	u32 addr = dataflash_address(chip, cmd->page, cmd->offset);

	switch (cmd->op) {
	case DATAFLASH_ERASE_SMALL:
		return at25_modify(chip, DATAFLASH_ADDR_OP(AT25_ERASE_4K, addr));
	case DATAFLASH_ERASE_MEDIUM:
		return at25_modify(chip, DATAFLASH_ADDR_OP(AT25_ERASE_32K, addr));
	case DATAFLASH_ERASE_LARGE:
		return at25_modify(chip, DATAFLASH_ADDR_OP(AT25_ERASE_64K, addr));
	case DATAFLASH_PROGRAM_BYTES:
		return at25_program(chip, cmd, addr);
	case DATAFLASH_PROGRAM_PROTECTION:
		return at25_program_protection(chip, cmd->sectors);
	case DATAFLASH_LOCK_DOWN:
		return at25_confirmed(chip, AT25_LOCK_DOWN, addr);
	case DATAFLASH_FREEZE_LOCKDOWN:
		return at25_confirmed(chip, AT25_FREEZE, AT25_FREEZE_KEY);
	case DATAFLASH_PROGRAM_OTP:
		memcpy(chip->buf, cmd->data, DATAFLASH_OTP_SIZE);
		return at25_modify(chip, at25_program_otp_op(chip));
	default:
		return -EOPNOTSUPP;
	}
}

static int at25_reset(struct dataflash_chip *chip)
{
	chip->reg[0] = AT25_CONFIRM;
	return dataflash_exec(chip, DATAFLASH_SET_OP(AT25_RESET, chip->reg, 1));
}

static int at25_read_otp(struct dataflash_chip *chip, u32 len)
{
	return dataflash_exec_all(chip, DATAFLASH_READ_OP(AT25_READ_OTP, 0, 2, chip->buf, len));
}

static int at25_read_register(struct dataflash_chip *chip, enum dataflash_register reg,
			      u32 first, u32 last)
{
	u8 opcode = reg == DATAFLASH_REG_PROTECTION ? AT25_READ_PROTECTION : AT25_READ_LOCKDOWN;
	u32 sector, addr;
	int ret;

	for (sector = first; sector <= last; sector++) {
		addr = at25_sector_address(chip, sector);
		ret = dataflash_exec(chip,
				     DATAFLASH_READ_OP(opcode, addr, 0, chip->reg + sector, 1));
		if (ret)
			return ret;
		__assign_bit(sector, chip->sectors[reg].set, chip->reg[sector]);
	}

	return 0;
}

/* See that the protection register says the same as the status: no sector, some, or all. */
static int at25_check_register(struct dataflash_chip *chip)
{
	const unsigned long *set = chip->sectors[DATAFLASH_REG_PROTECTION].set;
	u32 i, nr_sectors = dataflash_nr_sectors(&chip->geo);
	u8 expected;
	int ret;

	ret = at25_read_register(chip, DATAFLASH_REG_PROTECTION, 0, nr_sectors - 1);
	if (ret)
		return ret;

	for (i = 0; i < nr_sectors; i++)
		if (chip->reg[i] && chip->reg[i] != 0xff)
			return dataflash_refuse_hook(chip, "register reads");

	expected = bitmap_empty(set, nr_sectors) ? 0 :
		   bitmap_full(set, nr_sectors) ? AT25_SR1_PROTECTED : AT25_SR1_SOME_PROTECTED;
	ret = at25_read_status(chip);
	if (!ret && (chip->status.raw[0] & AT25_SR1_PROTECTED) != expected)
		return dataflash_refuse_hook(chip, "register reads");
	return ret;
}

/*
 * A hook may turn a read of the protection register into one of the array. A blank array would then
 * pass for a chip with every sector protected. So if all sectors are alike, change the last one's
 * protection for a moment, and check that the register shows it.
 */
static int at25_check_hook(struct dataflash_chip *chip)
{
	u32 last = at25_sector_address(chip, dataflash_nr_sectors(&chip->geo) - 1);
	int ret, err;
	bool all;

	ret = at25_check_register(chip);
	if (ret || chip->status.protection_locked ||
	    (chip->status.raw[0] & AT25_SR1_PROTECTED) == AT25_SR1_SOME_PROTECTED)
		return ret;

	all = chip->status.protection_on;
	ret = at25_modify(chip, DATAFLASH_ADDR_OP(all ? AT25_UNPROTECT : AT25_PROTECT, last));
	if (!ret)
		ret = at25_check_register(chip);
	err = at25_modify(chip, DATAFLASH_ADDR_OP(all ? AT25_PROTECT : AT25_UNPROTECT, last));
	return ret ? ret : err;
}

/* This takes a command for each sector. After an error among them, the old value comes back. */
static int at25_write_protection(struct dataflash_chip *chip, const unsigned long *sectors)
{
	struct dataflash_cmd program = { .op = DATAFLASH_PROGRAM_PROTECTION, .sectors = sectors };
	int ret = dataflash_run(chip, &program);

	if (ret)
		dataflash_need_restore(chip);
	return ret;
}

static int at25_lift_protection(struct dataflash_chip *chip, u32 first, u32 last)
{
	int ret = 0;

	for (; first <= last && !ret && !chip->status.protection_locked; first++)
		ret = at25_modify(chip, DATAFLASH_ADDR_OP(AT25_UNPROTECT,
							  at25_sector_address(chip, first)));

	return ret;
}

static int at25_lock_protection(struct dataflash_chip *chip, bool on)
{
	int ret;

	if (chip->status.protection_locked == on)
		return 0;
	if (!on && chip->status.wp)
		return dataflash_error(chip, -EPERM,
				       "protection_locked stays set while WP is asserted\n");

	if (!on)
		chip->saved.signs &= ~AT25_SIGN_CHANGED;
	ret = at25_write_status(chip, AT25_WRITE_SR1,
				AT25_KEEP_PROTECTION | (on ? AT25_SR1_SPRL : 0));
	if (!ret)
		ret = dataflash_make_ready(chip);
	if (!ret && chip->status.protection_locked != on)
		return dataflash_error(chip, -EIO, "protection_locked reads back wrong\n");
	return ret;
}

/* WP guards only SPRL, which the status shows, so it never blocks a write unnoticed. */
static bool at25_wp_refused(const struct dataflash_chip *chip)
{
	return false;
}

static bool at25_follows_wp(const struct dataflash_chip *chip, bool asserted)
{
	return chip->status.wp == asserted;
}

static int at25_restore_protection(struct dataflash_chip *chip)
{
	int ret;

	ret = dataflash_set_protected(chip, chip->saved.sectors);
	if (ret)
		return ret;

	return at25_lock_protection(chip, chip->saved.status.protection_locked);
}

const struct dataflash_family dataflash_at25 = {
	.is_nor = true,
	.init = at25_init,
	.check_hook = at25_check_hook,
	.read_status = at25_read_status,
	.signs_of_power = at25_signs_of_power,
	.choose_program = at25_choose_program,
	.start = at25_start,
	.reset = at25_reset,
	.read_otp = at25_read_otp,
	.protection = {
		.read = at25_read_register,
		.write = at25_write_protection,
		.lift = at25_lift_protection,
		.lock = at25_lock_protection,
		.wp_refused = at25_wp_refused,
		.follows_wp = at25_follows_wp,
		.restore = at25_restore_protection,
		.enable_lockdown = at25_enable_lockdown,
		.lockdown_enabled = at25_lockdown_enabled,
	},
};
