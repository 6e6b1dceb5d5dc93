// SPDX-License-Identifier: GPL-2.0-only
/*
 * Decoding what happens under one chip select, and checking that the chip's state
 * allows it.
 */

#include "chip.h"

/* The commands that identify a chip: either family's status, the JEDEC ID, and wake-up. */
static bool sim_asks_identity(u32 code)
{
	return code == 0xd7 || code == 0x05 || code == 0x9f || code == 0xab;
}

/* Sets @partial if @frame holds the start of a four-byte opcode. */
static const struct sim_command *sim_find(const struct sim_chip *chip, bool *partial)
{
	const struct sim_frame *frame = &chip->frame;
	const struct sim_command *cmd;

	*partial = false;
	for (cmd = chip->model->family->commands; cmd->send || cmd->done; cmd++) {
		u32 missing = cmd->code > 0xff ? 4 - frame->code_len : 0;

		if (cmd->code >> (8 * missing) != frame->code || !sim_has(chip, cmd->needs) ||
		    (cmd->buffer == 2 && !sim_has(chip, SIM_BUFFER2)))
			continue;

		*partial = missing;
		return missing ? NULL : cmd;
	}

	return NULL;
}

static void sim_check_activity(struct sim_chip *chip, const struct sim_command *cmd)
{
	const struct sim_op *op = &chip->op, *program = &chip->suspended[1];
	u32 allowed = op->kind == SIM_REGISTER ? SIM_WHEN_REGISTER : SIM_WHEN_BUSY;

	/* The host may try to free a hung chip with any command that a busy chip takes. */
	if (op->end == SIM_NEVER)
		allowed |= SIM_WHEN_BUSY;

	if (op->kind != SIM_IDLE && !(cmd->flags & allowed))
		sim_violation(chip, "not allowed while busy");
	else if (op->kind != SIM_IDLE && cmd->buffer && cmd->buffer == op->buffer)
		sim_violation(chip, "buffer %u is in use", cmd->buffer);
	else if (chip->suspended[0].kind != SIM_IDLE && !(cmd->flags & SIM_WHEN_ERASE_SUSPENDED))
		sim_violation(chip, "not allowed while an erase is suspended");
	else if (program->kind != SIM_IDLE &&
		 (!(cmd->flags & SIM_WHEN_PROGRAM_SUSPENDED) ||
		  (cmd->buffer && cmd->buffer == program->buffer && !cmd->send)))
		sim_violation(chip, "not allowed while a program is suspended");
}

static void sim_check_command(struct sim_chip *chip, const struct sim_command *cmd)
{
	u32 max_mhz = chip->model->sheet->mhz[cmd->clock];
	struct sim_frame *frame = &chip->frame;

	if (chip->power == SIM_DEEP && !(cmd->flags & SIM_WAKES)) {
		frame->ignored = true;
		if (!sim_asks_identity(frame->code))
			sim_violation(chip, "not obeyed in deep power-down");
	} else if (frame->hz > max_mhz * 1000000) {
		sim_violation(chip, "%u Hz is above its limit of %u MHz", frame->hz, max_mhz);
	} else if (chip->resumed && !(cmd->flags & SIM_WHEN_REGISTER)) {
		sim_violation(chip, "within tRES of a resume");
	} else {
		sim_check_activity(chip, cmd);
	}

	if (cmd->code == chip->faults.ignored_opcode)
		frame->ignored = true;
}

static void sim_receive_opcode(struct sim_chip *chip, u8 byte)
{
	struct sim_frame *frame = &chip->frame;
	bool partial;

	if (!frame->code_len++)
		chip->stats.opcodes[byte]++;
	frame->code = frame->code << 8 | byte;

	if (chip->power == SIM_ULTRA) {
		frame->ignored = true;
		if (!sim_asks_identity(byte))
			sim_violation(chip, "not obeyed in ultra-deep power-down");
		return;
	}

	frame->cmd = sim_find(chip, &partial);
	if (frame->cmd) {
		chip->identified |= !sim_asks_identity(frame->code);
		sim_check_command(chip, frame->cmd);
	} else if (!partial) {
		/* Until it has identified the part, a host may ask for any ID or status. */
		frame->ignored = true;
		if (chip->identified || !sim_asks_identity(frame->code))
			sim_violation(chip, "the part has no such command");
	}
}

/**
 * sim_select() - the chip select falls
 * @chip: the chip, which has caught up with the clock
 * @hz: the clock that will follow
 */
void sim_select(struct sim_chip *chip, u32 hz)
{
	struct sim_frame *frame = &chip->frame;

	memset(frame, 0, offsetof(struct sim_frame, data));
	frame->hz = hz;
	frame->ignored = chip->power == SIM_OFF || chip->faults.vanished;
	if (frame->ignored)
		return;

	if (chip->in_reset)
		sim_violation(chip, "selected while RESET is asserted");
	else if (chip->now < chip->ready_at && !chip->resumed)
		sim_violation(chip, "selected too soon after a change of power state, or a reset");
}

static void sim_receive_data(struct sim_chip *chip, const u8 *tx, u8 *rx, u32 len, u32 lines)
{
	struct sim_frame *frame = &chip->frame;
	const struct sim_command *cmd = frame->cmd;

	if (lines != (cmd->flags & SIM_DUAL ? 2 : 1))
		sim_violation(chip, "data on %u lines", lines);
	else if (cmd->send && rx)
		cmd->send(chip, rx, len);
	else if (!tx || !(cmd->flags & SIM_TAKES_DATA))
		sim_violation(chip, "data that it has no use for");
	else if (frame->len + len > chip->page_size)
		sim_violation(chip, "more data than a page");
	else
		memcpy(frame->data + frame->len, tx, len);

	frame->len += len;
}

/**
 * sim_transfer() - clock bytes in and out
 * @chip: the chip
 * @tx: what the host sends, or NULL
 * @rx: what it receives, or NULL
 * @len: how many bytes
 * @lines: on how many lines
 */
void sim_transfer(struct sim_chip *chip, const u8 *tx, u8 *rx, u32 len, u32 lines)
{
	struct sim_frame *frame = &chip->frame;
	u32 at;

	for (at = 0; at < len && !frame->ignored; at++) {
		const struct sim_command *cmd = frame->cmd;

		if (cmd && frame->header == cmd->addr + cmd->dummy)
			break;

		if (lines != 1 || !tx)
			sim_violation(chip, "its opcode or address is cut short");
		else if (!cmd)
			sim_receive_opcode(chip, tx[at]);
		else if (frame->header++ < cmd->addr)
			frame->addr = frame->addr << 8 | tx[at];
	}

	if (at < len && !frame->ignored)
		sim_receive_data(chip, tx ? tx + at : NULL, rx ? rx + at : NULL, len - at, lines);
	if (rx)
		memset(rx, chip->floating, frame->ignored ? len : at);
}

/**
 * sim_deselect() - the chip select rises
 * @chip: the chip, which has caught up with the clock
 */
void sim_deselect(struct sim_chip *chip)
{
	struct sim_frame *frame = &chip->frame;
	const struct sim_command *cmd = frame->cmd;

	if (chip->power == SIM_ULTRA && !chip->faults.vanished)
		sim_wake(chip);
	if (frame->ignored)
		return;

	if (!cmd || frame->header < cmd->addr + cmd->dummy) {
		sim_violation(chip, "its opcode or address is cut short");
	} else if ((cmd->flags & SIM_TAKES_DATA) && !frame->len) {
		sim_violation(chip, "its data are missing");
	} else if ((cmd->flags & SIM_NEEDS_WEL) && !chip->wel) {
		sim_violation(chip, "no write enable before it");
	} else if (cmd->done) {
		chip->wel &= !(cmd->flags & SIM_NEEDS_WEL);
		cmd->done(chip);
	}
}
