// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commands of the AT45DB family.
 */

#include <linux/log2.h>

#include "dataflash.h"

/* Reading */
#define AT45_READ_LOW_POWER	0x01
#define AT45_READ_SLOW		0x03
#define AT45_READ_FAST		0x0b
#define AT45_READ_LEGACY	0xe8

/* Programming; @buffer is 0 or 1 */
#define AT45_LOAD(buffer)	((buffer) ? 0x87 : 0x84)
#define AT45_PROGRAM(buffer)	((buffer) ? 0x89 : 0x88)
#define AT45_REPROGRAM(buffer)	((buffer) ? 0x86 : 0x83)
#define AT45_REWRITE(buffer)	((buffer) ? 0x59 : 0x58)
#define AT45_COMPARE(buffer)	((buffer) ? 0x61 : 0x60)
#define AT45_PROGRAM_BYTES	0x02

/* Erasing */
#define AT45_ERASE_PAGE		0x81
#define AT45_ERASE_BLOCK	0x50
#define AT45_ERASE_SECTOR	0x7c

/* Registers and power */
#define AT45_READ_STATUS	0xd7
#define AT45_READ_MARKS		0x32
#define AT45_READ_LOCKDOWN	0x35
#define AT45_READ_OTP		0x77
#define AT45_ULTRA_DEEP		0x79

/* Four-byte opcodes, whose last three bytes travel as an address */
#define AT45_ERASE_CHIP		0xc794809a
#define AT45_ENFORCE_ON		0x3d2a7fa9
#define AT45_ENFORCE_OFF	0x3d2a7f9a
#define AT45_ERASE_MARKS	0x3d2a7fcf
#define AT45_PROGRAM_MARKS	0x3d2a7ffc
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
#define AT45_SR1_PROTECT	BIT(1)
#define AT45_SR1_BINARY		BIT(0)
#define AT45_SR2_ERROR		BIT(5)
#define AT45_SR2_LOCKDOWN	BIT(3)
#define AT45_SR2_SUSPENDED	GENMASK(2, 0)

/* Sector 0's byte in the protection and lockdown registers */
#define AT45_SECTOR_0A		GENMASK(7, 6)
#define AT45_SECTOR_0B		GENMASK(5, 4)

/* A four-byte opcode, then @len bytes of &dataflash.reg. */
static struct spi_mem_op at45_sequence_op(struct dataflash *df, u32 sequence, u32 len)
{
	if (!len)
		return DATAFLASH_ADDR_OP(sequence >> 24, sequence & 0xffffff);
	return DATAFLASH_WRITE_OP(sequence >> 24, sequence & 0xffffff, df->reg, len);
}

static int at45_sequence(struct dataflash *df, u32 sequence, u32 len)
{
	return dataflash_exec(df, at45_sequence_op(df, sequence, len));
}

/* The three bytes after the opcode are dummies: a register has no address. */
static struct spi_mem_op at45_register_op(u8 opcode, u8 *buf, u32 len)
{
	return DATAFLASH_READ_OP(opcode, 0, 0, buf, len);
}

static u32 at45_register_len(const struct dataflash *df)
{
	return df->part->nr_pages / df->part->sector_pages;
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

static bool at45_try_read(struct dataflash *df, u8 opcode, u8 dummies, u32 max_mhz)
{
	return dataflash_try_read_op(df, DATAFLASH_READ_OP(opcode, 0, dummies, df->buf, 1),
				     max_mhz);
}

/* Registers cannot be read or programmed in pieces. */
static void at45_drop_oversized(struct dataflash *df)
{
	u32 len = at45_register_len(df);

	if (!dataflash_can_exec(df, at45_register_op(AT45_READ_MARKS, df->reg, len)) ||
	    !dataflash_can_exec(df, at45_sequence_op(df, AT45_PROGRAM_MARKS, len)))
		df->features &= ~(DATAFLASH_MARKS | DATAFLASH_LOCKDOWN);

	len = DATAFLASH_OTP_SIZE;
	if (!dataflash_can_exec(df, at45_register_op(AT45_READ_OTP, df->buf, len)) ||
	    !dataflash_can_exec(df, at45_sequence_op(df, AT45_PROGRAM_OTP, len)))
		df->features &= ~DATAFLASH_USER_OTP;

	if (!dataflash_can_exec(df, at45_register_op(AT45_READ_OTP, df->buf, 2 * len)))
		df->features &= ~DATAFLASH_FACTORY_OTP;
}

static int at45_init(struct dataflash *df)
{
	const struct dataflash_part *part = df->part;

	at45_drop_oversized(df);

	if (at45_try_read(df, AT45_READ_LOW_POWER, 0, part->low_power_mhz) ||
	    at45_try_read(df, AT45_READ_SLOW, 0, part->slow_read_mhz) ||
	    (dataflash_has(df, DATAFLASH_FAST_READ) &&
	     at45_try_read(df, AT45_READ_FAST, 1, U32_MAX)) ||
	    at45_try_read(df, AT45_READ_LEGACY, 4, U32_MAX))
		return 0;

	return -EOPNOTSUPP;
}

/* The AT45DB642 is known by the high bits alone. */
static u8 at45_density(u8 sr1)
{
	if ((sr1 & AT45_SR1_DENSITY_HIGH) == AT45_SR1_DENSITY_HIGH)
		return AT45_SR1_DENSITY;
	return sr1 & AT45_SR1_DENSITY;
}

static int at45_read_status(struct dataflash *df)
{
	u8 len = dataflash_has(df, DATAFLASH_ERROR_BIT) ? 2 : 1;
	u8 sr1, sr2;
	int ret;

	ret = dataflash_exec(df, DATAFLASH_GET_OP(AT45_READ_STATUS, df->reg, len));
	if (ret)
		return ret;

	sr1 = df->reg[0];
	sr2 = len > 1 ? df->reg[1] : 0;
	df->status = (struct dataflash_status){
		.raw = { sr1, sr2 },
		.len = len,
		.density = at45_density(sr1),
		.busy = !(sr1 & AT45_SR1_READY),
		.suspended = sr2 & AT45_SR2_SUSPENDED,
		.failed = sr2 & AT45_SR2_ERROR,
		.mismatch = sr1 & AT45_SR1_MISMATCH,
		.enforced = dataflash_has(df, DATAFLASH_ENFORCE) && (sr1 & AT45_SR1_PROTECT),
		.binary = dataflash_has(df, DATAFLASH_RESIZE) && (sr1 & AT45_SR1_BINARY),
	};

	if (!(sr1 & AT45_SR1_DENSITY_HIGH) ||
	    (df->part && ((sr1 ^ df->part->density) & AT45_SR1_DENSITY_HIGH)))
		return -ENODEV;

	/* A 64-Mbit part can send all ones in earnest. */
	return sr1 == 0xff ? dataflash_check_id(df) : 0;
}

static int at45_load(struct dataflash *df, u8 buffer)
{
	u32 done;
	int ret;

	for (done = 0; done < df->page_size; done += ret) {
		ret = dataflash_exec_some(df, DATAFLASH_WRITE_OP(AT45_LOAD(buffer), done,
								 df->buf + done,
								 df->page_size - done));
		if (ret < 0)
			return ret;
	}

	return 0;
}

static int at45_program_bytes(struct dataflash *df, struct dataflash_cmd *cmd, u32 addr)
{
	int ret;

	memcpy(df->buf, cmd->data, cmd->len);
	ret = dataflash_exec_some(df, DATAFLASH_WRITE_OP(AT45_PROGRAM_BYTES, addr, df->buf,
							 cmd->len));
	if (ret < 0)
		return ret;

	cmd->len = ret;
	return 0;
}

static int at45_program_marks(struct dataflash *df, const struct dataflash_sectors *marks)
{
	u32 sector;

	memset(df->reg, 0, at45_register_len(df));
	for_each_set_bit(sector, marks->map, dataflash_nr_sectors(df))
		df->reg[at45_sector_byte(sector)] |= at45_sector_bits(sector);

	return at45_sequence(df, AT45_PROGRAM_MARKS, at45_register_len(df));
}

static int at45_start(struct dataflash *df, struct dataflash_cmd *cmd)
{
	u32 addr = dataflash_address(df, cmd->page, cmd->offset);

	switch (cmd->op) {
	case DATAFLASH_ERASE_SMALL:
		return dataflash_exec(df, DATAFLASH_ADDR_OP(AT45_ERASE_PAGE, addr));
	case DATAFLASH_ERASE_MEDIUM:
		return dataflash_exec(df, DATAFLASH_ADDR_OP(AT45_ERASE_BLOCK, addr));
	case DATAFLASH_ERASE_LARGE:
		return dataflash_exec(df, DATAFLASH_ADDR_OP(AT45_ERASE_SECTOR, addr));
	case DATAFLASH_ERASE_CHIP:
		return at45_sequence(df, AT45_ERASE_CHIP, 0);
	case DATAFLASH_PROGRAM:
		return dataflash_exec(df, DATAFLASH_ADDR_OP(AT45_PROGRAM(cmd->buffer), addr));
	case DATAFLASH_REPROGRAM:
		return dataflash_exec(df, DATAFLASH_ADDR_OP(AT45_REPROGRAM(cmd->buffer), addr));
	case DATAFLASH_REWRITE:
		return dataflash_exec(df, DATAFLASH_ADDR_OP(AT45_REWRITE(cmd->buffer), addr));
	case DATAFLASH_PROGRAM_BYTES:
		return at45_program_bytes(df, cmd, addr);
	case DATAFLASH_COMPARE:
		return dataflash_exec(df, DATAFLASH_ADDR_OP(AT45_COMPARE(cmd->buffer), addr));
	case DATAFLASH_ERASE_MARKS:
		return at45_sequence(df, AT45_ERASE_MARKS, 0);
	case DATAFLASH_PROGRAM_MARKS:
		return at45_program_marks(df, cmd->marks);
	case DATAFLASH_LOCK_DOWN:
		df->reg[0] = addr >> 16;
		df->reg[1] = addr >> 8;
		df->reg[2] = addr;
		return at45_sequence(df, AT45_LOCK_DOWN, 3);
	case DATAFLASH_FREEZE_LOCKDOWN:
		return at45_sequence(df, AT45_FREEZE, 0);
	case DATAFLASH_PROGRAM_OTP:
		memcpy(df->reg, cmd->data, DATAFLASH_OTP_SIZE);
		return at45_sequence(df, AT45_PROGRAM_OTP, DATAFLASH_OTP_SIZE);
	case DATAFLASH_SET_PAGE_SIZE:
		return at45_sequence(df, is_power_of_2(cmd->len) ? AT45_BINARY_PAGES :
					 AT45_NATIVE_PAGES, 0);
	default:
		return -EOPNOTSUPP;
	}
}

static int at45_reset(struct dataflash *df)
{
	return at45_sequence(df, AT45_RESET, 0);
}

static int at45_ultra_deep(struct dataflash *df)
{
	return dataflash_exec(df, DATAFLASH_BARE_OP(AT45_ULTRA_DEEP));
}

static int at45_read_sectors(struct dataflash *df, enum dataflash_register reg,
			     u32 first, u32 last, struct dataflash_sectors *set)
{
	u8 opcode = reg == DATAFLASH_REG_MARKS ? AT45_READ_MARKS : AT45_READ_LOCKDOWN;
	u32 sector;
	int ret;

	ret = dataflash_exec(df, at45_register_op(opcode, df->reg, at45_sector_byte(last) + 1));
	if (ret)
		return ret;

	for (sector = first; sector <= last; sector++) {
		u8 bits = df->reg[at45_sector_byte(sector)] & at45_sector_bits(sector);

		if (!bits)
			continue;
		__set_bit(sector, set->map);
		if (bits != at45_sector_bits(sector))
			__set_bit(sector, set->torn);
	}

	return 0;
}

static int at45_enforce(struct dataflash *df, bool on)
{
	return at45_sequence(df, on ? AT45_ENFORCE_ON : AT45_ENFORCE_OFF, 0);
}

static bool at45_lockdown_allowed(const struct dataflash *df)
{
	return df->status.raw[1] & AT45_SR2_LOCKDOWN;
}

static int at45_read_otp(struct dataflash *df, u32 len)
{
	return dataflash_exec(df, at45_register_op(AT45_READ_OTP, df->buf, len));
}

const struct dataflash_family dataflash_at45 = {
	.erase_pages = { 1, DATAFLASH_BLOCK_PAGES, 0 },
	.split_sector0 = true,
	.init = at45_init,
	.read_status = at45_read_status,
	.load = at45_load,
	.start = at45_start,
	.reset = at45_reset,
	.ultra_deep = at45_ultra_deep,
	.read_sectors = at45_read_sectors,
	.enforce = at45_enforce,
	.lockdown_allowed = at45_lockdown_allowed,
	.read_otp = at45_read_otp,
};
