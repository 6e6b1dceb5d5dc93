// SPDX-License-Identifier: GPL-2.0-only
/*
 * The AT45DB family, and the AT25PE parts, which have its commands.
 */

#include "chip.h"

/* The bits that the byte address takes up below the page address. */
static u32 at45_byte_bits(const struct sim_chip *chip)
{
	return fls(chip->page_size - 1);
}

static u32 at45_page(const struct sim_chip *chip)
{
	return (chip->frame.addr >> at45_byte_bits(chip)) % chip->model->pages;
}

/* Check that @len bytes from the addressed one on lie in the page. */
static bool at45_byte(struct sim_chip *chip, u32 len, u32 *byte)
{
	*byte = chip->frame.addr & (BIT(at45_byte_bits(chip)) - 1);
	if (*byte + len <= chip->page_size)
		return true;

	sim_violation(chip, "%u bytes from byte %u on do not fit a page", len, *byte);
	return false;
}

static u8 *at45_buffer(struct sim_chip *chip)
{
	return chip->buffers[chip->frame.cmd->buffer - 1].data;
}

static void at45_define_bytes(struct sim_chip *chip, u32 byte, u32 len)
{
	struct sim_buffer *buffer = &chip->buffers[chip->frame.cmd->buffer - 1];

	for (; len && buffer->nr_defined < chip->page_size; len--, byte++) {
		buffer->nr_defined += !buffer->defined[byte];
		buffer->defined[byte] = true;
	}
}

static bool at45_buffer_defined(struct sim_chip *chip, u32 byte, u32 len)
{
	const struct sim_buffer *buffer = &chip->buffers[chip->frame.cmd->buffer - 1];

	if (buffer->nr_defined == chip->page_size || !memchr(buffer->defined + byte, false, len))
		return true;

	sim_violation(chip, "the buffer holds undefined data");
	return false;
}

static u8 at45_sector_mask(const struct sim_chip *chip, u32 page)
{
	if (page >= chip->model->sector)
		return 0xff;
	return page < 8 ? 0xc0 : 0x30;
}

/* A half-programmed register byte protects its sector. */
static bool at45_refuses(const struct sim_chip *chip, u32 page)
{
	const struct sim_registers *regs = chip->cells.regs;
	u32 sector = page / chip->model->sector;
	u8 bits = regs->lockdown[sector];

	if (chip->wp && page < chip->model->wp_pages)
		return true;
	if (chip->enabled || chip->wp)
		bits |= regs->protect[sector];
	return bits & at45_sector_mask(chip, page);
}

static u8 at45_inverted_bits(const struct sim_chip *chip, bool second_byte)
{
	if (!(chip->oddities & SIM_OTHER_STATUS_BITS) || sim_has(chip, SIM_GEN_PE))
		return 0;
	if (sim_has(chip, SIM_GEN_E))
		return !second_byte ? 0 : sim_has(chip, SIM_SUSPEND) ? 0x50 : 0x57;
	if (sim_has(chip, SIM_GEN_D))
		return 0;
	return sim_has(chip, SIM_JEDEC) ? 0x01 : 0x07;
}

static void at45_send_status(struct sim_chip *chip, u8 *out, u32 len)
{
	u8 ready = sim_busy(chip) ? 0 : 0x80;
	u8 status[2] = { ready | chip->model->status | chip->mismatch << 6 };
	bool sle = sim_has(chip, SIM_SECURITY) && !chip->cells.regs->frozen;
	u32 at, max_mhz = chip->model->status_mhz;

	if (max_mhz && chip->frame.hz > max_mhz * 1000000) {
		sim_violation(chip, "above %u MHz a dummy byte comes before the status", max_mhz);
		return;
	}

	if (sim_has(chip, SIM_GEN_D))
		status[0] |= (chip->enabled || chip->wp) << 1 | is_power_of_2(chip->page_size);

	status[1] = status[0];
	if (sim_has(chip, SIM_GEN_E))
		status[1] = ready | chip->failed << 5 | sle << 3 |
			    sim_is_suspended(chip, 1) << chip->suspended[1].buffer |
			    sim_is_suspended(chip, 0);

	for (at = chip->frame.len; len; len--, at++)
		*out++ = status[at % 2] ^ at45_inverted_bits(chip, at % 2);
}

static void at45_send_array(struct sim_chip *chip, u8 *out, u32 len)
{
	u32 byte;

	if (at45_byte(chip, 1, &byte))
		sim_send_array(chip, at45_page(chip), byte + chip->frame.len, out, len);
}

static void at45_send_page(struct sim_chip *chip, u8 *out, u32 len)
{
	u32 byte;

	if (at45_byte(chip, chip->frame.len + len, &byte))
		at45_send_array(chip, out, len);
}

static void at45_send_buffer(struct sim_chip *chip, u8 *out, u32 len)
{
	u32 byte;

	if (at45_byte(chip, chip->frame.len + len, &byte) &&
	    at45_buffer_defined(chip, byte + chip->frame.len, len))
		memcpy(out, at45_buffer(chip) + byte + chip->frame.len, len);
}

static void at45_send_register(struct sim_chip *chip, u8 *out, u32 len)
{
	const struct sim_registers *regs = chip->cells.regs;
	u32 size = chip->model->pages / chip->model->sector;
	const u8 *reg = chip->frame.code == 0x32 ? regs->protect : regs->lockdown;

	if (chip->frame.code == 0x77) {
		reg = regs->otp;
		size = sizeof(regs->otp);
	}

	if (chip->frame.len + len > size)
		sim_violation(chip, "a read beyond the register's %u bytes", size);
	else
		memcpy(out, reg + chip->frame.len, len);
}

static void at45_send_nothing(struct sim_chip *chip, u8 *out, u32 len)
{
	memset(out, chip->floating, len);
}

static void at45_ignore(struct sim_chip *chip)
{
	chip->frame.ignored = true;
}

static void at45_write_buffer(struct sim_chip *chip)
{
	u32 byte;

	if (at45_byte(chip, chip->frame.len, &byte)) {
		memcpy(at45_buffer(chip) + byte, chip->frame.data, chip->frame.len);
		at45_define_bytes(chip, byte, chip->frame.len);
	}
}

static void at45_fill_buffer(struct sim_chip *chip)
{
	memcpy(at45_buffer(chip), sim_page(chip, at45_page(chip)), chip->page_size);
	at45_define_bytes(chip, 0, chip->page_size);
}

static void at45_transfer(struct sim_chip *chip)
{
	at45_fill_buffer(chip);
	sim_start(chip, SIM_INTERNAL, at45_page(chip), 1, sim_ns(chip, T_XFR));
}

static void at45_compare(struct sim_chip *chip)
{
	u32 page = at45_page(chip);

	if (!at45_buffer_defined(chip, 0, chip->page_size))
		return;

	sim_start(chip, SIM_INTERNAL, page, 1, sim_ns(chip, T_COMP));
	chip->mismatch = memcmp(at45_buffer(chip), sim_page(chip, page), chip->page_size);
}

static bool at45_erased(struct sim_chip *chip, u32 page, u32 byte, u32 len)
{
	if (!memchr_inv(sim_page(chip, page) + byte, 0xff, len))
		return true;

	sim_violation(chip, "a program of unerased bytes in page %u", page);
	return false;
}

/* The command's argument is T_EP if it has a built-in erase, and T_P if not. */
static void at45_program(struct sim_chip *chip)
{
	enum sim_time time = chip->frame.cmd->arg;
	u32 page = at45_page(chip);

	if (!at45_buffer_defined(chip, 0, chip->page_size) || at45_refuses(chip, page) ||
	    (time == T_P && !at45_erased(chip, page, 0, chip->page_size)))
		return;

	memcpy(chip->op.data, at45_buffer(chip), chip->page_size);
	sim_start(chip, time == T_P ? SIM_PROGRAM : SIM_ERASE_PROGRAM, page, 1, sim_ns(chip, time));
}

static void at45_write_and_program(struct sim_chip *chip)
{
	struct sim_buffer *buffer = &chip->buffers[chip->frame.cmd->buffer - 1];
	u32 byte;

	/* A real chip obeys this after power-up too, with whatever the rest of the buffer holds. */
	for (byte = 0; byte < chip->page_size; byte++)
		if (!buffer->defined[byte] && buffer->nr_defined < chip->page_size)
			buffer->data[byte] = sim_random(&chip->rng);
	at45_define_bytes(chip, 0, chip->page_size);

	at45_write_buffer(chip);
	if (!chip->frame.ignored)
		at45_program(chip);
}

static void at45_rewrite(struct sim_chip *chip)
{
	if (at45_refuses(chip, at45_page(chip)))
		return;

	at45_fill_buffer(chip);
	at45_program(chip);
	chip->op.can_suspend = false;
}

static void at45_program_bytes(struct sim_chip *chip)
{
	u32 byte, len = chip->frame.len, page = at45_page(chip);

	at45_write_buffer(chip);
	if (chip->frame.ignored || !at45_byte(chip, len, &byte) || at45_refuses(chip, page) ||
	    !at45_erased(chip, page, byte, len))
		return;

	memcpy(chip->op.data, sim_page(chip, page), chip->page_size);
	memcpy(chip->op.data + byte, chip->frame.data, len);
	sim_start(chip, SIM_PROGRAM, page, 1, min(len * sim_ns(chip, T_BP), sim_ns(chip, T_P)));
	chip->op.spoils_page = chip->oddities & SIM_BYTES_SPOIL_PAGE;
}

static void at45_erase(struct sim_chip *chip)
{
	enum sim_time time = chip->frame.cmd->arg;
	u32 page = at45_page(chip), pages = time == T_PE ? 1 : 8;

	if (time == T_SE && page >= 8)
		pages = chip->model->sector;
	page = round_down(page, pages);

	/* Sector 0b is sector 0 without its first eight pages, which are 0a. */
	if (!page && pages > 8) {
		page = 8;
		pages -= 8;
	}

	if (!at45_refuses(chip, page))
		sim_start(chip, SIM_ERASE, page, pages, sim_ns(chip, time));
}

static void at45_erase_chip(struct sim_chip *chip)
{
	u32 page;

	sim_start(chip, SIM_ERASE, 0, chip->model->pages, sim_ns(chip, T_CE));
	for (page = 0; page < chip->model->pages; page += 8)
		chip->op.skip[sim_unit(chip, page)] = at45_refuses(chip, page);
}

static void at45_set_protection(struct sim_chip *chip)
{
	if (chip->frame.cmd->arg || !chip->wp)
		chip->enabled = chip->frame.cmd->arg;
}

static void at45_erase_protection(struct sim_chip *chip)
{
	u32 size = chip->model->pages / chip->model->sector;

	if (chip->wp)
		return;

	chip->stats.protect_cycles++;
	memset(chip->frame.data, 0xff, size);
	sim_start_register(chip, chip->cells.regs->protect, chip->frame.data, size, T_PE);
}

static bool at45_protection_valid(const u8 *data, u32 size)
{
	u32 i;

	for (i = 1; i < size; i++)
		if (data[i] != 0x00 && data[i] != 0xff)
			return false;

	return (data[0] >> 6) % 3 == 0 && (data[0] >> 4 & 3) % 3 == 0;
}

static void at45_program_protection(struct sim_chip *chip)
{
	u32 size = chip->model->pages / chip->model->sector;
	u8 *reg = chip->cells.regs->protect;

	sim_lose_buffers(chip, 1);
	if (chip->frame.len != size || !at45_protection_valid(chip->frame.data, size))
		sim_violation(chip, "not %u valid bytes for the protection register", size);
	else if (!chip->wp && memchr_inv(reg, 0xff, size))
		sim_violation(chip, "the protection register is not erased");
	else if (!chip->wp)
		sim_start_register(chip, reg, chip->frame.data, size, T_P);
}

static void at45_lock_down(struct sim_chip *chip)
{
	u32 page = at45_page(chip);
	u8 *reg = &chip->cells.regs->lockdown[page / chip->model->sector];
	u8 value = *reg | at45_sector_mask(chip, page);

	chip->stats.irreversible++;
	if (chip->cells.regs->frozen)
		return;

	sim_start_register(chip, reg, &value, 1, T_P);
	chip->op.shows_busy = !chip->faults.silent_lockdown;
}

static void at45_freeze(struct sim_chip *chip)
{
	chip->stats.irreversible++;
	sim_start_lock(chip, &chip->cells.regs->frozen, 1);
}

static void at45_program_otp(struct sim_chip *chip)
{
	sim_lose_buffers(chip, 1);
	if (chip->frame.len == 64)
		sim_program_otp(chip, chip->frame.data);
	else
		sim_violation(chip, "not 64 bytes for the security register");
}

static void at45_configure(struct sim_chip *chip)
{
	bool at_once = sim_has(chip, SIM_PAGE_BACK);
	u8 binary = chip->frame.cmd->arg;

	chip->stats.irreversible += !at_once;
	sim_start_register(chip, &chip->cells.regs->binary, &binary, 1, at_once ? T_EP : T_P);
	if (at_once) {
		chip->page_size = binary ? rounddown_pow_of_two(chip->model->page) :
					   chip->model->page;
		sim_lose_buffers(chip, 2);
	}
}

static void at45_power_up(struct sim_chip *chip)
{
	chip->enabled = false;
	chip->mismatch = chip->oddities & SIM_COMP_STARTS_SET;
	if (!chip->in_dip)
		sim_lose_buffers(chip, 2);
}

#define ASK(_code, _dummy, _send, ...) \
	{ .code = _code, .addr = 3, .dummy = _dummy, .send = _send, \
	  .flags = SIM_WHEN_SUSPENDED, __VA_ARGS__ }
#define ACT(_code, _done, ...)		{ .code = _code, .done = _done, __VA_ARGS__ }
#define ACT_AT(_code, _done, ...)	ACT(_code, _done, .addr = 3, __VA_ARGS__)

/* The commands that a write uses most come first. */
static const struct sim_command at45_commands[] = {
	{ .code = 0xd7, .send = at45_send_status, .flags = SIM_WHEN_ANY },
	ACT_AT(0x84, at45_write_buffer, .buffer = 1,
	       .flags = SIM_TAKES_DATA | SIM_WHEN_BUSY | SIM_WHEN_SUSPENDED),
	ACT_AT(0x87, at45_write_buffer, .buffer = 2,
	       .flags = SIM_TAKES_DATA | SIM_WHEN_BUSY | SIM_WHEN_SUSPENDED),
	ACT_AT(0x88, at45_program, .buffer = 1, .arg = T_P, .flags = SIM_WHEN_ERASE_SUSPENDED),
	ACT_AT(0x89, at45_program, .buffer = 2, .arg = T_P, .flags = SIM_WHEN_ERASE_SUSPENDED),
	ACT_AT(0x83, at45_program, .buffer = 1, .arg = T_EP),
	ACT_AT(0x86, at45_program, .buffer = 2, .arg = T_EP),
	ACT_AT(0x82, at45_write_and_program, .buffer = 1, .arg = T_EP, .flags = SIM_TAKES_DATA),
	ACT_AT(0x85, at45_write_and_program, .buffer = 2, .arg = T_EP, .flags = SIM_TAKES_DATA),
	ACT_AT(0x02, at45_program_bytes, .buffer = 1, .needs = SIM_GEN_E,
	       .flags = SIM_TAKES_DATA | SIM_WHEN_ERASE_SUSPENDED),
	ACT_AT(0x58, at45_rewrite, .buffer = 1, .arg = T_EP),
	ACT_AT(0x59, at45_rewrite, .buffer = 2, .arg = T_EP),
	ACT_AT(0x53, at45_transfer, .buffer = 1, .flags = SIM_WHEN_SUSPENDED),
	ACT_AT(0x55, at45_transfer, .buffer = 2, .flags = SIM_WHEN_SUSPENDED),
	ACT_AT(0x60, at45_compare, .buffer = 1, .flags = SIM_WHEN_SUSPENDED),
	ACT_AT(0x61, at45_compare, .buffer = 2, .flags = SIM_WHEN_SUSPENDED),

	ASK(0x01, 0, at45_send_array, .needs = SIM_GEN_E, .clock = F_LOW_POWER),
	ASK(0x03, 0, at45_send_array, .needs = SIM_GEN_D, .clock = F_SLOW),
	ASK(0x0b, 1, at45_send_array, .needs = SIM_GEN_D, .clock = F_CONTINUOUS),
	ASK(0x1b, 2, at45_send_array, .needs = SIM_READ_1B, .clock = F_CONTINUOUS),
	ASK(0xe8, 4, at45_send_array, .clock = F_CONTINUOUS),
	ASK(0xd2, 4, at45_send_page),
	ASK(0xd4, 1, at45_send_buffer, .buffer = 1),
	ASK(0xd6, 1, at45_send_buffer, .buffer = 2),
	ASK(0xd1, 0, at45_send_buffer, .buffer = 1, .needs = SIM_GEN_D, .clock = F_SLOW),
	ASK(0xd3, 0, at45_send_buffer, .buffer = 2, .needs = SIM_GEN_D, .clock = F_SLOW),
	ASK(0x32, 0, at45_send_register, .needs = SIM_GEN_D),
	ASK(0x35, 0, at45_send_register, .needs = SIM_SECURITY),
	ASK(0x35, 0, at45_send_nothing, .needs = SIM_GEN_PE),
	ASK(0x77, 0, at45_send_register, .needs = SIM_OTP_READ),
	{ .code = 0x9f, .send = sim_send_id, .needs = SIM_JEDEC,
	  .flags = SIM_WHEN_BUSY | SIM_WHEN_SUSPENDED },

	ACT_AT(0x81, at45_erase, .arg = T_PE),
	ACT_AT(0x50, at45_erase, .arg = T_BE),
	ACT_AT(0x7c, at45_erase, .arg = T_SE, .needs = SIM_GEN_D),
	ACT(0xc794809a, at45_erase_chip, .needs = SIM_CHIP_ERASE),
	ACT(0xb0, sim_suspend, .needs = SIM_SUSPEND,
	    .flags = SIM_WHEN_BUSY | SIM_WHEN_ERASE_SUSPENDED),
	ACT(0xb0, at45_ignore, .needs = SIM_GEN_PE, .flags = SIM_WHEN_BUSY),
	ACT(0xd0, sim_resume, .needs = SIM_SUSPEND, .flags = SIM_WHEN_SUSPENDED),
	ACT(0xf0000000, sim_abort, .needs = SIM_GEN_E,
	    .flags = SIM_WHEN_BUSY | SIM_WHEN_SUSPENDED),

	ACT(0x3d2a7fa9, at45_set_protection, .arg = true, .needs = SIM_GEN_D),
	ACT(0x3d2a7f9a, at45_set_protection, .arg = false, .needs = SIM_GEN_D),
	ACT(0x3d2a7fcf, at45_erase_protection, .needs = SIM_GEN_D),
	ACT(0x3d2a7ffc, at45_program_protection, .needs = SIM_GEN_D, .flags = SIM_TAKES_DATA),
	ACT_AT(0x3d2a7f30, at45_lock_down, .needs = SIM_SECURITY),
	ACT(0x3455aa40, at45_freeze, .needs = SIM_GEN_E | SIM_SECURITY),
	ACT(0x9b000000, at45_program_otp, .needs = SIM_SECURITY, .flags = SIM_TAKES_DATA),
	ACT(0x3d2a80a6, at45_configure, .arg = true, .needs = SIM_GEN_D),
	ACT(0x3d2a80a7, at45_configure, .arg = false, .needs = SIM_PAGE_BACK),

	ACT(0xb9, sim_sleep, .arg = SIM_DEEP, .needs = SIM_GEN_D),
	ACT(0x79, sim_sleep, .arg = SIM_ULTRA, .needs = SIM_GEN_E),
	ACT(0xab, sim_wake, .needs = SIM_GEN_D, .flags = SIM_WAKES),
	{ }
};

const struct sim_family sim_at45 = {
	.commands = at45_commands,
	.power_up = at45_power_up,
};
