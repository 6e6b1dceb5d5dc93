// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commands of the AT45DB family.
 */

#include <linux/log2.h>

#include "chip.h"

/* Reading */
#define AT45_READ_LOW_POWER	0x01
#define AT45_READ_SLOW		0x03
#define AT45_READ_FAST		0x0b
#define AT45_READ_LEGACY	0xe8
#define AT45_READ_PAGE		0xd2
#define AT45_READ_BUFFER(buffer) ((buffer) ? 0xd6 : 0xd4)

/* Programming; @buffer is 0 or 1 */
#define AT45_LOAD(buffer)	((buffer) ? 0x87 : 0x84)
#define AT45_PROGRAM(buffer)	((buffer) ? 0x89 : 0x88)
#define AT45_REPROGRAM(buffer)	((buffer) ? 0x86 : 0x83)
#define AT45_TRANSFER(buffer)	((buffer) ? 0x55 : 0x53)
#define AT45_PROGRAM_BYTES	0x02
#define AT45_REWRITE		0x58	/* these two go through buffer 0 */
#define AT45_COMPARE		0x60

/* Erasing */
#define AT45_ERASE_PAGE		0x81
#define AT45_ERASE_BLOCK	0x50
#define AT45_ERASE_SECTOR	0x7c

/* Registers and power */
#define AT45_READ_STATUS	0xd7
#define AT45_READ_PROTECTION	0x32
#define AT45_READ_LOCKDOWN	0x35
#define AT45_READ_OTP		0x77
#define AT45_ULTRA_DEEP		0x79

/* Four-byte opcodes, whose last three bytes travel as an address */
#define AT45_ERASE_CHIP		0xc794809a
#define AT45_ENABLE_PROTECTION	0x3d2a7fa9
#define AT45_DISABLE_PROTECTION	0x3d2a7f9a
#define AT45_ERASE_PROTECTION	0x3d2a7fcf
#define AT45_PROGRAM_PROTECTION	0x3d2a7ffc
#define AT45_LOCK_DOWN		0x3d2a7f30
#define AT45_FREEZE		0x3455aa40
#define AT45_PROGRAM_OTP	0x9b000000
#define AT45_BINARY_PAGES	0x3d2a80a6
#define AT45_NATIVE_PAGES	0x3d2a80a7
#define AT45_RESET		0xf0000000

#define AT45_SR1_READY		BIT(7)
#define AT45_SR1_MISMATCH	BIT(6)
#define AT45_SR1_DENSITY	GENMASK(5, 2)
#define AT45_SR1_DENSITY_HIGH	GENMASK(5, 3)	/* the oldest parts leave bit 2 open */
#define AT45_SR1_DENSITY_1282	0x10
#define AT45_SR1_PROTECT	BIT(1)
#define AT45_SR1_BINARY		BIT(0)
#define AT45_SR2_ERROR		BIT(5)
#define AT45_SR2_LOCKDOWN	BIT(3)
#define AT45_SR2_SUSPENDED	GENMASK(2, 0)

/* The protection register lasts 10,000 cycles. So many in one boot are worth a warning. */
#define AT45_MANY_CYCLES	16

/* Sector 0's byte in the protection and lockdown registers */
#define AT45_SECTOR_0A		GENMASK(7, 6)
#define AT45_SECTOR_0B		GENMASK(5, 4)

/* What an AT25PE is sold without. Its "user" OTP bytes are programmed in the factory. */
#define AT25PE_LACKS		(DATAFLASH_READ_LOCKDOWN | DATAFLASH_WRITE_LOCKDOWN | \
				 DATAFLASH_FREEZE | DATAFLASH_SUSPEND | DATAFLASH_WRITE_OTP)

/* Every part that shares its ID with an AT25PE has at least so many sectors. */
#define AT25PE_MIN_SECTORS	8

static int at45_command(struct dataflash_chip *chip, u8 opcode, u32 addr)
{
	return dataflash_exec(chip, DATAFLASH_ADDR_OP(opcode, addr));
}

/* A four-byte opcode, then @len bytes of &dataflash_chip.reg. */
static struct dataflash_wire at45_sequence_op(struct dataflash_chip *chip, u32 sequence, u32 len)
{
	return DATAFLASH_WRITE_OP(sequence >> 24, sequence & 0xffffff, chip->reg, len);
}

static int at45_sequence(struct dataflash_chip *chip, u32 sequence, u32 len)
{
	return dataflash_exec(chip, at45_sequence_op(chip, sequence, len));
}

/* The three bytes after the opcode are dummies: a register has no address. */
static struct dataflash_wire at45_register_op(u8 opcode, u8 *buf, u32 len)
{
	return DATAFLASH_READ_OP(opcode, 0, 0, buf, len);
}

static u32 at45_register_len(const struct dataflash_chip *chip)
{
	return dataflash_nr_physical_sectors(&chip->geo);
}

static u32 at45_sector_byte(u32 sector)
{
	return sector ? sector - 1 : 0;
}

static u8 at45_sector_bits(u32 sector)
{
	if (sector > 1)
		return 0xff;
	return sector ? AT45_SECTOR_0B : AT45_SECTOR_0A;
}

static bool at45_try_read(struct dataflash_chip *chip, u8 opcode, u8 dummies, u32 max_mhz)
{
	return dataflash_try_read_op(chip, DATAFLASH_READ_OP(opcode, 0, dummies, chip->buf, 1),
				     max_mhz);
}

/* Registers cannot be read or programmed in pieces. */
static void at45_drop_oversized(struct dataflash_chip *chip)
{
	u32 len = at45_register_len(chip);

	if (!dataflash_can_exec(chip, at45_register_op(AT45_READ_PROTECTION, chip->reg, len)) ||
	    !dataflash_can_exec(chip, at45_sequence_op(chip, AT45_PROGRAM_PROTECTION, len)))
		chip->features &= ~(DATAFLASH_PROTECTION | DATAFLASH_READ_LOCKDOWN |
				    DATAFLASH_WRITE_LOCKDOWN | DATAFLASH_FREEZE);

	len = DATAFLASH_OTP_SIZE;
	if (!dataflash_can_exec(chip, at45_register_op(AT45_READ_OTP, chip->buf, len)) ||
	    !dataflash_can_exec(chip, at45_sequence_op(chip, AT45_PROGRAM_OTP, len)))
		chip->features &= ~DATAFLASH_USER_OTP;

	if (!dataflash_can_exec(chip, at45_register_op(AT45_READ_OTP, chip->buf, 2 * len)))
		chip->features &= ~DATAFLASH_FACTORY_OTP;
}

/*
 * An AT25PE may ignore the command that reads the lockdown register. A real register
 * never reads all ones, as sector 0 uses only half of its byte. Where an undriven
 * MISO reads as zeros, the chip passes for an E part with nothing locked down.
 */
static int at45_identify(struct dataflash_chip *chip)
{
	struct dataflash_wire op;
	int ret;

	op = at45_register_op(AT45_READ_LOCKDOWN, chip->reg, AT25PE_MIN_SECTORS);
	if (!dataflash_has(chip, DATAFLASH_AT25PE_ID) || !dataflash_can_exec(chip, op))
		return 0;

	ret = dataflash_exec(chip, op);
	if (ret || memchr_inv(chip->reg, 0xff, AT25PE_MIN_SECTORS))
		return ret;

	ret = dataflash_poll(chip);
	if (ret)
		return ret;

	dev_info(chip->dev, "an AT25PE, without lockdown, erase suspend or OTP programming\n");
	chip->absent = AT25PE_LACKS;
	chip->features &= ~chip->absent;
	return 0;
}

static bool at45_choose_read(struct dataflash_chip *chip)
{
	const struct dataflash_part *part = chip->part;

	if (part->continuous_mhz) {
		if (at45_try_read(chip, AT45_READ_LEGACY, 4, part->continuous_mhz))
			return true;

		chip->read_by_page = true;
		return at45_try_read(chip, AT45_READ_PAGE, 4, U32_MAX);
	}

	return at45_try_read(chip, AT45_READ_LOW_POWER, 0, part->low_power_mhz) ||
	       at45_try_read(chip, AT45_READ_SLOW, 0, part->slow_read_mhz) ||
	       (dataflash_has(chip, DATAFLASH_FAST_READ) &&
		at45_try_read(chip, AT45_READ_FAST, 1, U32_MAX)) ||
	       at45_try_read(chip, AT45_READ_LEGACY, 4, U32_MAX);
}

/*
 * The oldest parts leave density bit 2 undefined. Only the AT45DB1282 needs it, to be told apart.
 */
static u8 at45_density(u8 sr1)
{
	if ((sr1 & AT45_SR1_DENSITY) == AT45_SR1_DENSITY_1282)
		return AT45_SR1_DENSITY_1282;
	return (sr1 | ~AT45_SR1_DENSITY_HIGH) & AT45_SR1_DENSITY;
}

static int at45_read_status(struct dataflash_chip *chip)
{
	u8 len = dataflash_has(chip, DATAFLASH_ERROR_BIT) ? 2 : 1;
	u8 sr1, sr2;
	int ret;

	ret = dataflash_exec(chip, DATAFLASH_GET_OP(AT45_READ_STATUS, chip->reg, len));
	if (ret)
		return ret;

	sr1 = chip->reg[0];
	sr2 = len > 1 ? chip->reg[1] : 0;
	chip->status = (struct dataflash_status){
		.raw = { sr1, sr2 },
		.len = len,
		.density = at45_density(sr1),
		.busy = !(sr1 & AT45_SR1_READY),
		.suspended = dataflash_has(chip, DATAFLASH_SUSPEND) && (sr2 & AT45_SR2_SUSPENDED),
		.failed = sr2 & AT45_SR2_ERROR,
		.mismatch = sr1 & AT45_SR1_MISMATCH,
		.protection_on = (sr1 & AT45_SR1_PROTECT) && chip->part &&
				 dataflash_can_enable_protection(chip),
		.binary = dataflash_has(chip, DATAFLASH_RESIZE) && (sr1 & AT45_SR1_BINARY),
	};

	if (!(sr1 & AT45_SR1_DENSITY_HIGH) ||
	    (chip->part && ((sr1 ^ chip->part->density) & AT45_SR1_DENSITY_HIGH)))
		return -ENODEV;

	/* A 64-Mbit part can really send all ones, just as an undriven MISO does. */
	return sr1 == 0xff ? dataflash_check_id(chip) : 0;
}

static enum dataflash_op at45_choose_program(const struct dataflash_chip *chip, bool whole_page,
					     enum dataflash_erased erased)
{
	if (!whole_page && erased != DATAFLASH_NOT_ERASED &&
	    dataflash_has(chip, DATAFLASH_BYTE_PROGRAM))
		return DATAFLASH_PROGRAM_BYTES;

	return erased == DATAFLASH_PAGE_ERASED ? DATAFLASH_PROGRAM : DATAFLASH_REPROGRAM;
}

static int at45_load_buf(struct dataflash_chip *chip, u8 buffer, u32 offset, u32 len)
{
	return dataflash_exec_all(chip, DATAFLASH_WRITE_OP(AT45_LOAD(buffer), offset, chip->buf,
							   len));
}

static int at45_load(struct dataflash_chip *chip, u8 buffer, u32 offset, const u8 *data, u32 len)
{
	memcpy(chip->buf, data, len);
	return at45_load_buf(chip, buffer, offset, len);
}

static const struct dataflash_witness at45_pattern = {
	.len = sizeof(at45_pattern.bytes),
	.bytes = DATAFLASH_PATTERN,
};

static int at45_write_pattern(struct dataflash_chip *chip)
{
	memcpy(chip->reg, at45_pattern.bytes, at45_pattern.len);
	return dataflash_exec(chip,
			      DATAFLASH_WRITE_OP(AT45_LOAD(0), 0, chip->reg, at45_pattern.len));
}

static int at45_lost_witness(struct dataflash_chip *chip, const struct dataflash_witness *witness)
{
	int ret;

	ret = dataflash_exec(chip, DATAFLASH_READ_OP(AT45_READ_BUFFER(witness->buffer),
						     witness->offset, 1, chip->reg, witness->len));
	if (ret)
		return ret;

	return !!memcmp(chip->reg, witness->bytes, witness->len);
}

/* Copy a page into SRAM buffer 0. */
static int at45_transfer(struct dataflash_chip *chip, u32 page)
{
	struct dataflash_cmd transfer = { .op = DATAFLASH_TRANSFER, .page = page, .nr_pages = 1 };

	return dataflash_run(chip, &transfer);
}

/*
 * The AT45DB642 has undefined status bits, so with COMP set its status can be FF. It
 * has no ID by which that could be told from an undriven MISO.
 */
static bool at45_is_642(const struct dataflash_part *part)
{
	return !part->id_len && part->density == AT45_SR1_DENSITY;
}

/* Transfer or compare page 0 of an AT45DB642, whose status may be of no use yet. */
static int at45_run_blindly(struct dataflash_chip *chip, u8 opcode)
{
	const struct dataflash_part *part = dataflash_part_by_density(AT45_SR1_DENSITY);
	int ret = at45_command(chip, opcode, 0);

	dataflash_sleep(part->times->op[DATAFLASH_COMPARE].max_us);
	return ret;
}

static int at45_clear_comp_bit(struct dataflash_chip *chip)
{
	int ret;

	ret = at45_run_blindly(chip, AT45_TRANSFER(0));
	if (ret)
		return ret;

	return at45_run_blindly(chip, AT45_COMPARE);
}

/* The SRAM buffer has to answer first: to a NOR flash, the compare's opcode is a chip erase. */
static int at45_recover_status(struct dataflash_chip *chip)
{
	int ret;

	if (chip->status.raw[0] != 0xff || (chip->part && !at45_is_642(chip->part)))
		return -ENODEV;

	chip->epoch++;
	ret = at45_run_blindly(chip, AT45_TRANSFER(0));
	if (!ret)
		ret = at45_write_pattern(chip);
	if (!ret)
		ret = at45_lost_witness(chip, &at45_pattern);
	if (ret)
		return ret > 0 ? -ENODEV : ret;

	dev_info(chip->dev, "the chip is there: a failed compare had made its status all ones\n");
	return at45_clear_comp_bit(chip);
}

/*
 * The driver has no other use for compares. So after one that is made to fail, the COMP
 * bit shows that the chip has had power ever since; but see status.c. The AT45DB642 must
 * go without.
 */
static int at45_set_comp_bit(struct dataflash_chip *chip)
{
	struct dataflash_cmd compare = { .op = DATAFLASH_COMPARE, .nr_pages = 1 };
	int ret;

	if (at45_is_642(chip->part))
		return chip->status.mismatch ? at45_clear_comp_bit(chip) : 0;

	if (chip->status.mismatch || chip->observed.clears_comp)
		return 0;

	memset(chip->buf, 0, chip->geo.page_size);
	ret = dataflash_read_to_buf(chip, 0, 0, 1);
	if (ret)
		return ret;

	chip->buf[0] = ~chip->buf[0];
	ret = at45_load_buf(chip, 0, 0, chip->geo.page_size);
	if (ret)
		return ret;

	return dataflash_run(chip, &compare);
}

static int at45_init(struct dataflash_chip *chip)
{
	at45_drop_oversized(chip);
	if (!at45_choose_read(chip))
		return -EOPNOTSUPP;

	/* A D part may have come back with another page size, and then takes no requests. */
	if (dataflash_reported_page_size(chip) != chip->geo.page_size)
		return 0;

	return at45_set_comp_bit(chip);
}

static int at45_read_buffer(struct dataflash_chip *chip, u8 buffer, u8 *page, u32 from)
{
	return dataflash_exec_all(chip, DATAFLASH_READ_OP(AT45_READ_BUFFER(buffer), from, 1,
							  page + from, chip->geo.page_size - from));
}

/* As at45_transfer(), with the address sent as data, which no controller would change. */
static int at45_transfer_verbatim(struct dataflash_chip *chip, u32 page)
{
	int ret;

	put_unaligned_be24(dataflash_address(chip, page, 0), chip->reg);
	ret = dataflash_exec(chip, DATAFLASH_SET_OP(AT45_TRANSFER(0), chip->reg, 3));
	if (ret)
		return ret;

	return dataflash_make_ready(chip);
}

/* A torn page can read a little differently each time, but not by a bit in every byte. */
static int at45_expect_same_page(struct dataflash_chip *chip, const u8 *wanted)
{
	u32 size = chip->geo.page_size;

	return dataflash_count_flips(chip->buf, wanted, size, size) > size ?
	       dataflash_refuse_hook(chip, "addresses") : 0;
}

/*
 * A pattern in the SRAM buffer shows that a read with an address keeps its opcode. Pages
 * whose numbers cover every address bit are then read in three ways, which on a blank
 * chip proves nothing.
 */
static int at45_check_hook(struct dataflash_chip *chip)
{
	static const u32 pages[] = { U32_MAX, 0x5555, 0xaaaa };
	u32 i, page, size = chip->geo.page_size;
	u8 *other = chip->buf + DATAFLASH_BUF_SIZE / 2;
	int ret;

	if (!at45_choose_read(chip))
		return dataflash_refuse_hook(chip, "any read command");

	for (i = 0; i < size; i++)
		chip->buf[i] = i + i / 256;
	ret = at45_load_buf(chip, 0, 0, size);
	if (!ret)
		ret = at45_read_buffer(chip, 0, other, 0);
	if (!ret)
		ret = at45_read_buffer(chip, 0, other, size - 3);
	if (!ret && memcmp(chip->buf, other, size))
		return dataflash_refuse_hook(chip, "register reads");

	for (i = 0; !ret && i < ARRAY_SIZE(pages); i++) {
		page = pages[i] % chip->geo.nr_pages;
		ret = at45_transfer_verbatim(chip, page);
		if (!ret)
			ret = at45_read_buffer(chip, 0, other, 0);
		if (!ret)
			ret = at45_transfer(chip, page);
		if (!ret)
			ret = at45_read_buffer(chip, 0, chip->buf, 0);
		if (!ret)
			ret = at45_expect_same_page(chip, other);
		if (!ret)
			ret = dataflash_read_to_buf(chip, page, 0, size);
		if (!ret)
			ret = at45_expect_same_page(chip, other);
	}

	return ret;
}

/* The PROTECT bit counts only if this driver has set it, since WP can set and clear it too. */
static u32 at45_signs_of_power(const struct dataflash_chip *chip)
{
	if (at45_is_642(chip->part))
		return 0;

	return chip->status.raw[0] &
	       ((chip->observed.clears_comp ? 0 : AT45_SR1_MISMATCH) |
		(chip->saved.keep_enabled ? AT45_SR1_PROTECT : 0));
}

static int at45_program_bytes(struct dataflash_chip *chip, struct dataflash_cmd *cmd, u32 addr)
{
	int ret;

	memcpy(chip->buf, cmd->data, cmd->len);
	ret = dataflash_exec_some(chip, DATAFLASH_WRITE_OP(AT45_PROGRAM_BYTES, addr, chip->buf,
							   cmd->len));
	if (ret < 0)
		return ret;

	cmd->len = ret;
	return 0;
}

static int at45_program_protection(struct dataflash_chip *chip, const unsigned long *sectors)
{
	u32 sector;

	memset(chip->reg, 0, at45_register_len(chip));
	for_each_set_bit(sector, sectors, dataflash_nr_sectors(&chip->geo))
		chip->reg[at45_sector_byte(sector)] |= at45_sector_bits(sector);

	return at45_sequence(chip, AT45_PROGRAM_PROTECTION, at45_register_len(chip));
}

/* The operations whose command is just an opcode for each SRAM buffer, and a page's address. */
static const u8 at45_opcodes[][2] = {
	[DATAFLASH_ERASE_SMALL] = { AT45_ERASE_PAGE, AT45_ERASE_PAGE },
	[DATAFLASH_ERASE_MEDIUM] = { AT45_ERASE_BLOCK },
	[DATAFLASH_ERASE_LARGE] = { AT45_ERASE_SECTOR },
	[DATAFLASH_PROGRAM] = { AT45_PROGRAM(0), AT45_PROGRAM(1) },
	[DATAFLASH_REPROGRAM] = { AT45_REPROGRAM(0), AT45_REPROGRAM(1) },
	[DATAFLASH_REWRITE] = { AT45_REWRITE },
	[DATAFLASH_COMPARE] = { AT45_COMPARE },
	[DATAFLASH_TRANSFER] = { AT45_TRANSFER(0), AT45_TRANSFER(1) },
};

static int at45_start(struct dataflash_chip *chip, struct dataflash_cmd *cmd)
{
	u32 addr = dataflash_address(chip, cmd->page, 0);

	switch (cmd->op) {
	case DATAFLASH_ERASE_CHIP:
		return at45_sequence(chip, AT45_ERASE_CHIP, 0);
	case DATAFLASH_PROGRAM_BYTES:
		return at45_program_bytes(chip, cmd, addr | cmd->offset);
	case DATAFLASH_ERASE_PROTECTION:
		return at45_sequence(chip, AT45_ERASE_PROTECTION, 0);
	case DATAFLASH_PROGRAM_PROTECTION:
		return at45_program_protection(chip, cmd->sectors);
	case DATAFLASH_LOCK_DOWN:
		put_unaligned_be24(addr, chip->reg);
		return at45_sequence(chip, AT45_LOCK_DOWN, 3);
	case DATAFLASH_FREEZE_LOCKDOWN:
		return at45_sequence(chip, AT45_FREEZE, 0);
	case DATAFLASH_PROGRAM_OTP:
		memcpy(chip->reg, cmd->data, DATAFLASH_OTP_SIZE);
		return at45_sequence(chip, AT45_PROGRAM_OTP, DATAFLASH_OTP_SIZE);
	case DATAFLASH_SET_PAGE_SIZE:
		return at45_sequence(chip, is_power_of_2(cmd->len) ? AT45_BINARY_PAGES :
					 AT45_NATIVE_PAGES, 0);
	default:
		return at45_command(chip, at45_opcodes[cmd->op][cmd->buffer], addr);
	}
}

/*
 * A chip that was ready at the first status has ignored the command, unless this task
 * was held up until the operation was over. A transfer is far quicker than any program
 * or erase, so if even that lasts longer than the status took, the command was ignored.
 */
static int at45_was_ignored(struct dataflash_chip *chip, const struct dataflash_cmd *cmd)
{
	bool busy;
	int ret;

	if (chip->operation.first_status_us >= chip->part->times->op[DATAFLASH_COMPARE].max_us)
		return 0;

	/* Bypass dataflash_start(), which would overwrite &dataflash_chip.operation. */
	ret = at45_command(chip, AT45_TRANSFER(cmd->buffer), 0);
	if (ret)
		return ret;

	dataflash_sleep(chip->operation.first_status_us);
	ret = dataflash_poll(chip);
	busy = chip->status.busy;
	if (ret)
		return ret;

	ret = dataflash_make_ready(chip);
	if (ret)
		return ret;

	return busy;
}

static int at45_reset(struct dataflash_chip *chip)
{
	return at45_sequence(chip, AT45_RESET, 0);
}

static int at45_read_otp(struct dataflash_chip *chip, u32 len)
{
	return dataflash_exec(chip, at45_register_op(AT45_READ_OTP, chip->buf, len));
}

static int at45_read_register(struct dataflash_chip *chip, enum dataflash_register reg,
			      u32 first, u32 last)
{
	u8 opcode = reg == DATAFLASH_REG_PROTECTION ? AT45_READ_PROTECTION : AT45_READ_LOCKDOWN;
	struct dataflash_sectors *sectors = &chip->sectors[reg];
	u32 sector;
	int ret;

	ret = dataflash_exec(chip, at45_register_op(opcode, chip->reg, at45_sector_byte(last) + 1));
	if (ret)
		return ret;

	for (sector = first; sector <= last; sector++) {
		u8 bits = chip->reg[at45_sector_byte(sector)] & at45_sector_bits(sector);

		__assign_bit(sector, sectors->set, bits);
		__assign_bit(sector, sectors->partial, bits && bits != at45_sector_bits(sector));
	}

	return 0;
}

static void at45_count_protection_cycle(struct dataflash_chip *chip)
{
	u32 cycles = ++chip->protection_cycles;

	if (cycles >= AT45_MANY_CYCLES && is_power_of_2(cycles))
		dev_warn(chip->dev,
			 "the sector protection register has been rewritten %u times since probe, and lasts 10,000 times\n",
			 cycles);
}

/*
 * The register must be erased first, which protects every sector. The program
 * follows at once, so that a power cut has little time to leave it so. After an
 * error in between, the register gets its old value back.
 */
static int at45_write_protection(struct dataflash_chip *chip, const unsigned long *sectors)
{
	struct dataflash_cmd erase = { .op = DATAFLASH_ERASE_PROTECTION };
	struct dataflash_cmd program = { .op = DATAFLASH_PROGRAM_PROTECTION, .sectors = sectors };
	int ret = dataflash_run(chip, &erase);

	if (!ret && chip->operation.seen_busy)
		at45_count_protection_cycle(chip);

	if (!ret)
		ret = dataflash_run(chip, &program);
	if (ret) {
		chip->saved.register_spoiled = true;
		dataflash_need_restore(chip);
	}
	return ret;
}

static int at45_enable_protection(struct dataflash_chip *chip, bool on)
{
	chip->saved.signs &= on ? ~0 : ~AT45_SR1_PROTECT;
	return at45_sequence(chip, on ? AT45_ENABLE_PROTECTION : AT45_DISABLE_PROTECTION, 0);
}

/* Rewriting the protection register would wear it out, so disable protection for all sectors. */
static int at45_lift_protection(struct dataflash_chip *chip, u32 first, u32 last)
{
	return at45_enable_protection(chip, false);
}

/* WP has no status bit of its own. It turns protection on, and writes are ignored. */
static bool at45_wp_refused(const struct dataflash_chip *chip)
{
	return chip->status.protection_on && !chip->operation.seen_busy;
}

static bool at45_follows_wp(const struct dataflash_chip *chip, bool asserted)
{
	return !asserted || chip->status.protection_on || !dataflash_can_enable_protection(chip);
}

/* If the chip refuses this, nothing more can be done, and the log has said why. */
static int at45_mend_register(struct dataflash_chip *chip)
{
	int ret = dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);

	if (ret)
		return ret;

	chip->saved.register_spoiled = false;
	ret = dataflash_set_protected(chip, chip->saved.sectors);
	if (ret && ret != -EPERM && ret != -EIO)
		chip->saved.register_spoiled = true;
	return chip->saved.register_spoiled ? ret : 0;
}

/*
 * The status shows the WP pin and the enable command alike. If protection was on
 * and still is, that may be due to the pin alone, and must then end with the pin.
 */
static int at45_restore_protection(struct dataflash_chip *chip)
{
	const struct dataflash_saved *saved = &chip->saved;
	int ret = saved->register_spoiled ? at45_mend_register(chip) : 0;

	if (ret || !saved->status.protection_on ||
	    (chip->status.protection_on && !saved->keep_enabled))
		return ret;

	return dataflash_enable_protection(chip, true);
}

static bool at45_lockdown_enabled(const struct dataflash_chip *chip)
{
	return chip->status.raw[1] & AT45_SR2_LOCKDOWN;
}

const struct dataflash_family dataflash_at45 = {
	.identify = at45_identify,
	.init = at45_init,
	.check_hook = at45_check_hook,
	.read_status = at45_read_status,
	.recover_status = at45_recover_status,
	.signs_of_power = at45_signs_of_power,
	.comp_sign = AT45_SR1_MISMATCH,
	.write_pattern = at45_write_pattern,
	.lost_witness = at45_lost_witness,
	.choose_program = at45_choose_program,
	.load = at45_load,
	.start = at45_start,
	.was_ignored = at45_was_ignored,
	.reset = at45_reset,
	.ultra_deep = AT45_ULTRA_DEEP,
	.read_otp = at45_read_otp,
	.protection = {
		.read = at45_read_register,
		.write = at45_write_protection,
		.enable = at45_enable_protection,
		.lift = at45_lift_protection,
		.wp_refused = at45_wp_refused,
		.follows_wp = at45_follows_wp,
		.restore = at45_restore_protection,
		.lockdown_enabled = at45_lockdown_enabled,
	},
};
