/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The families' command tables, and the decoding of a command.
 */
#ifndef SIM_MODEL_COMMAND_H
#define SIM_MODEL_COMMAND_H

#include "part.h"

struct sim_chip;

/* &sim_command.flags */
#define SIM_WHEN_BUSY		BIT(0)	/* allowed during an operation on the array */
#define SIM_WHEN_REGISTER	BIT(1)	/* ... during one on a register */
#define SIM_WHEN_ERASE_SUSPENDED	BIT(2)
#define SIM_WHEN_PROGRAM_SUSPENDED	BIT(3)
#define SIM_WHEN_SUSPENDED	(SIM_WHEN_ERASE_SUSPENDED | SIM_WHEN_PROGRAM_SUSPENDED)
#define SIM_WHEN_ANY		(SIM_WHEN_BUSY | SIM_WHEN_REGISTER | SIM_WHEN_SUSPENDED)
#define SIM_TAKES_DATA		BIT(4)
#define SIM_DUAL		BIT(5)	/* the data travel on two lines */
#define SIM_WAKES		BIT(6)
#define SIM_NEEDS_WEL		BIT(7)

/**
 * struct sim_command - a row of a datasheet's command table
 * @code: its opcode, of one byte or four
 * @addr: address bytes that follow
 * @dummy: dummy bytes that follow those
 * @buffer: the SRAM buffer that it uses, 1 or 2, or 0
 * @needs: the groups of commands that a part must have
 * @flags: SIM_WHEN_* and others
 * @clock: its clock limit
 * @arg: for @done
 * @send: produce the next data bytes
 * @done: act when the chip select rises
 */
struct sim_command {
	u32 code;
	u8 addr;
	u8 dummy;
	u8 buffer;
	u32 needs;
	u32 flags;
	enum sim_clock clock;
	u32 arg;
	void (*send)(struct sim_chip *chip, u8 *out, u32 len);
	void (*done)(struct sim_chip *chip);
};

/**
 * struct sim_family - a command set
 * @commands: ends with a row that has no handler
 * @power_up: set the volatile state
 */
struct sim_family {
	const struct sim_command *commands;
	void (*power_up)(struct sim_chip *chip);
};

/**
 * struct sim_frame - what the chip has received since the chip select fell
 * @hz: the clock
 * @code: the opcode so far
 * @code_len: its bytes so far
 * @cmd: its row, once known
 * @header: address and dummy bytes so far
 * @addr: the address
 * @len: data bytes so far
 * @ignored: the chip ignores the rest of this frame
 * @data: the data bytes that the host has sent
 */
struct sim_frame {
	u32 hz;
	u32 code;
	u32 code_len;
	const struct sim_command *cmd;
	u32 header;
	u32 addr;
	u32 len;
	bool ignored;
	u8 data[SIM_MAX_PAGE];
};

extern const struct sim_family sim_at45;
extern const struct sim_family sim_at25;

void sim_select(struct sim_chip *chip, u32 hz);
void sim_transfer(struct sim_chip *chip, const u8 *tx, u8 *rx, u32 len, u32 lines);
void sim_deselect(struct sim_chip *chip);

#endif /* SIM_MODEL_COMMAND_H */
