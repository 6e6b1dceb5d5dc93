// SPDX-License-Identifier: GPL-2.0-only
/*
 * The AT26DF161 and the AT25DL161.
 */

#include "chip.h"

static u32 at25_page(const struct sim_chip *chip)
{
	return (chip->frame.addr >> 8) % chip->model->pages;
}

static u32 at25_sector(const struct sim_chip *chip)
{
	return at25_page(chip) / chip->model->sector;
}

static u32 at25_all_sectors(const struct sim_chip *chip)
{
	return U32_MAX >> (32 - chip->model->pages / chip->model->sector);
}

static bool at25_refuses(const struct sim_chip *chip, u32 page, u32 pages)
{
	u32 sector = page / chip->model->sector;

	for (; sector * chip->model->sector < page + pages; sector++)
		if ((chip->protected_sectors & BIT(sector)) || chip->cells.regs->lockdown[sector])
			return true;

	return false;
}

static void at25_send_status(struct sim_chip *chip, u8 *out, u32 len)
{
	u32 sectors = chip->protected_sectors;
	u8 swp = sectors == at25_all_sectors(chip) ? 3 : !!sectors;
	u8 status[2];
	u32 at;

	status[0] = chip->sprl << 7 | chip->failed << 5 | !chip->wp << 4 | swp << 2 |
		    chip->wel << 1 | sim_busy(chip);
	status[1] = status[0];
	if (sim_has(chip, SIM_GEN_DL))
		status[1] = chip->rste << 4 | chip->sle << 3 | sim_is_suspended(chip, 1) << 2 |
			    sim_is_suspended(chip, 0) << 1 | sim_busy(chip);

	for (at = chip->frame.len; len; len--, at++) {
		bool late = !at && chip->just_ended && (chip->oddities & SIM_LATE_ERROR);
		bool never = !sim_has(chip, SIM_GEN_DL) && (chip->oddities & SIM_NO_ERROR_BIT);

		*out++ = status[at % 2] & (late || never ? ~0x20 : 0xff);
	}
	chip->just_ended = false;
}

static void at25_send_array(struct sim_chip *chip, u8 *out, u32 len)
{
	sim_send_array(chip, at25_page(chip), (chip->frame.addr & 0xff) + chip->frame.len, out,
		       len);
}

static void at25_send_protection(struct sim_chip *chip, u8 *out, u32 len)
{
	memset(out, chip->protected_sectors & BIT(at25_sector(chip)) ? 0xff : 0x00, len);
}

static void at25_send_lockdown(struct sim_chip *chip, u8 *out, u32 len)
{
	memset(out, chip->cells.regs->lockdown[at25_sector(chip)] ? 0xff : 0x00, len);
}

static void at25_send_otp(struct sim_chip *chip, u8 *out, u32 len)
{
	u32 at;

	for (at = chip->frame.addr + chip->frame.len; len; len--)
		*out++ = chip->cells.regs->otp[at++ % 128];
}

static void at25_set_latch(struct sim_chip *chip)
{
	chip->wel = chip->frame.cmd->arg;
}

/*
 * The datasheets speak only of programming erased bytes. JFFS2 and UBI also
 * clear further bits in programmed ones, as on any NOR flash, so only an attempt
 * to set a bit counts as a violation.
 */
static void at25_program(struct sim_chip *chip)
{
	u32 page = at25_page(chip), byte = chip->frame.addr & 0xff, len = chip->frame.len;
	const u8 *old = sim_page(chip, page);
	u32 i;

	if (byte + len > 256) {
		sim_violation(chip, "%u bytes from byte %u on do not fit a page", len, byte);
		return;
	}
	if (at25_refuses(chip, page, 1))
		return;

	for (i = memchr_inv(old + byte, 0xff, len) ? 0 : len; i < len; i++) {
		if (chip->frame.data[i] & ~old[byte + i]) {
			sim_violation(chip, "a program of unerased bytes in page %u", page);
			return;
		}
	}

	memcpy(chip->op.data, old, 256);
	memcpy(chip->op.data + byte, chip->frame.data, len);
	sim_start(chip, SIM_PROGRAM, page, 1,
		  (len == 1 ? sim_ns(chip, T_BP) : 0) ?: sim_ns(chip, T_P));
}

static void at25_erase(struct sim_chip *chip)
{
	static const u32 size[T_COUNT] = { [T_4K] = 16, [T_32K] = 128, [T_64K] = 256 };
	enum sim_time time = chip->frame.cmd->arg;
	u32 pages = size[time] ?: chip->model->pages;
	u32 page = round_down(at25_page(chip), pages);

	if (!at25_refuses(chip, page, pages))
		sim_start(chip, SIM_ERASE, page, pages, sim_ns(chip, time));
}

static void at25_set_protection(struct sim_chip *chip)
{
	u32 bit = BIT(at25_sector(chip));

	if (chip->sprl)
		return;

	if (chip->frame.cmd->arg)
		chip->protected_sectors |= bit;
	else
		chip->protected_sectors &= ~bit;
}

static void at25_write_status1(struct sim_chip *chip)
{
	u8 value = chip->frame.data[0], global = value >> 2 & 0xf;

	if (chip->sprl && chip->wp)
		return;

	if (!chip->sprl && (global == 0x0 || global == 0xf))
		chip->protected_sectors = global ? at25_all_sectors(chip) : 0;
	chip->sprl = value & 0x80;
}

/* The datasheet says that hardware locking blocks status writes, and excepts neither byte. */
static void at25_write_status2(struct sim_chip *chip)
{
	if (chip->sprl && chip->wp)
		return;

	chip->rste = chip->frame.data[0] & 0x10;
	chip->sle = (chip->frame.data[0] & 0x08) && !chip->cells.regs->frozen;
}

static bool at25_confirmed(struct sim_chip *chip)
{
	if (chip->frame.data[0] != 0xd0)
		sim_violation(chip, "the confirmation byte is wrong");
	return !chip->frame.ignored;
}

static void at25_lock_down(struct sim_chip *chip)
{
	chip->stats.irreversible++;
	if (at25_confirmed(chip) && chip->sle)
		sim_start_lock(chip, &chip->cells.regs->lockdown[at25_sector(chip)], 0xff);
}

static void at25_freeze(struct sim_chip *chip)
{
	chip->stats.irreversible++;
	if (at25_confirmed(chip) && chip->sle) {
		sim_start_lock(chip, &chip->cells.regs->frozen, 1);
		chip->sle = false;
	}
}

static void at25_program_otp(struct sim_chip *chip)
{
	u32 byte = chip->frame.addr % 64;
	u8 data[64];

	if (byte + chip->frame.len > sizeof(data)) {
		sim_violation(chip, "more than 64 bytes for the security register");
		return;
	}

	memset(data, 0xff, sizeof(data));
	memcpy(data + byte, chip->frame.data, chip->frame.len);
	sim_program_otp(chip, data);
}

static void at25_reset(struct sim_chip *chip)
{
	if (at25_confirmed(chip) && chip->rste)
		sim_abort(chip);
}

static void at25_power_up(struct sim_chip *chip)
{
	chip->protected_sectors = at25_all_sectors(chip);
	chip->sprl = false;
	chip->sle = false;
	chip->rste = false;
}

#define ASK(_code, _dummy, _send, ...) \
	{ .code = _code, .addr = 3, .dummy = _dummy, .send = _send, \
	  .flags = SIM_WHEN_SUSPENDED, __VA_ARGS__ }
#define ACT(_code, _done, _flags, ...) \
	{ .code = _code, .done = _done, .flags = _flags, __VA_ARGS__ }
#define CHANGE(_code, _done, _flags, ...) ACT(_code, _done, SIM_NEEDS_WEL | (_flags), __VA_ARGS__)

static const struct sim_command at25_commands[] = {
	{ .code = 0x05, .send = at25_send_status, .flags = SIM_WHEN_ANY },
	ACT(0x06, at25_set_latch, SIM_WHEN_ERASE_SUSPENDED, .arg = true),
	ACT(0x04, at25_set_latch, SIM_WHEN_ERASE_SUSPENDED, .arg = false),
	CHANGE(0x02, at25_program, SIM_TAKES_DATA | SIM_WHEN_ERASE_SUSPENDED, .addr = 3),
	CHANGE(0xa2, at25_program, SIM_TAKES_DATA | SIM_WHEN_ERASE_SUSPENDED | SIM_DUAL, .addr = 3,
	       .needs = SIM_GEN_DL),

	ASK(0x03, 0, at25_send_array, .clock = F_SLOW),
	ASK(0x0b, 1, at25_send_array),
	ASK(0x1b, 2, at25_send_array, .needs = SIM_GEN_DL),
	{ .code = 0x3b, .addr = 3, .dummy = 1, .send = at25_send_array, .clock = F_DUAL,
	  .needs = SIM_GEN_DL, .flags = SIM_WHEN_SUSPENDED | SIM_DUAL },
	ASK(0x3c, 0, at25_send_protection),
	ASK(0x35, 0, at25_send_lockdown, .needs = SIM_GEN_DL),
	ASK(0x77, 2, at25_send_otp, .needs = SIM_GEN_DL),
	{ .code = 0x9f, .send = sim_send_id, .flags = SIM_WHEN_SUSPENDED },

	CHANGE(0x20, at25_erase, 0, .addr = 3, .arg = T_4K),
	CHANGE(0x52, at25_erase, 0, .addr = 3, .arg = T_32K),
	CHANGE(0xd8, at25_erase, 0, .addr = 3, .arg = T_64K),
	CHANGE(0x60, at25_erase, 0, .arg = T_CE, .needs = SIM_CHIP_ERASE),
	CHANGE(0xc7, at25_erase, 0, .arg = T_CE, .needs = SIM_CHIP_ERASE),
	ACT(0xb0, sim_suspend, SIM_WHEN_BUSY | SIM_WHEN_ERASE_SUSPENDED, .needs = SIM_SUSPEND),
	ACT(0xd0, sim_resume, SIM_WHEN_SUSPENDED, .needs = SIM_SUSPEND),
	ACT(0xf0, at25_reset, SIM_TAKES_DATA | SIM_WHEN_BUSY | SIM_WHEN_SUSPENDED,
	    .needs = SIM_GEN_DL),

	CHANGE(0x36, at25_set_protection, 0, .addr = 3, .arg = true),
	CHANGE(0x39, at25_set_protection, 0, .addr = 3, .arg = false),
	CHANGE(0x01, at25_write_status1, SIM_TAKES_DATA),
	CHANGE(0x31, at25_write_status2, SIM_TAKES_DATA, .needs = SIM_GEN_DL),
	CHANGE(0x33, at25_lock_down, SIM_TAKES_DATA, .addr = 3, .needs = SIM_GEN_DL),
	CHANGE(0x3455aa40, at25_freeze, SIM_TAKES_DATA, .needs = SIM_GEN_DL),
	CHANGE(0x9b, at25_program_otp, SIM_TAKES_DATA, .addr = 3, .needs = SIM_GEN_DL),

	ACT(0xb9, sim_sleep, 0, .arg = SIM_DEEP),
	ACT(0xab, sim_wake, SIM_WAKES),
	{ }
};

const struct sim_family sim_at25 = {
	.commands = at25_commands,
	.power_up = at25_power_up,
};
