// SPDX-License-Identifier: GPL-2.0-only
/*
 * The time that a message takes, what a bad bus does to it, and the faults that are injected
 * at a given one.
 */

#include "message.h"

/* The longest opcode, address and dummy bytes. */
#define SIM_MAX_HEADER	8

/*
 * The supply has been back for long enough, and the SRAM buffers hold garbage. The
 * host cannot know of it yet, so whatever this one message does is no violation.
 */
static void sim_dip(struct sim_message *msg)
{
	struct sim_chip *chip = msg->chip;
	bool mismatch = chip->mismatch;
	u32 i, byte;

	chip->in_dip = true;
	sim_set_power(chip, false);
	sim_set_power(chip, true);
	chip->in_dip = false;
	chip->ready_at = 0;
	chip->write_after = 0;
	chip->excused = true;

	if (chip->oddities & SIM_COMP_SURVIVES)
		chip->mismatch = mismatch;
	for (i = 0; i < 2 && !(chip->oddities & SIM_BUFFERS_SURVIVE); i++) {
		for (byte = 0; byte < chip->page_size; byte++) {
			chip->buffers[i].data[byte] = sim_random(&chip->rng);
			chip->buffers[i].defined[byte] = true;
		}
		chip->buffers[i].nr_defined = chip->page_size;
	}
}

static void sim_inject(struct sim_message *msg)
{
	struct sim_chip *chip = msg->chip;

	switch (chip->faults.event) {
	case SIM_CUT:
		sim_set_power(chip, false);
		chip->cut = true;
		break;
	case SIM_CUT_LATER:
		sim_cut_later(chip);
		chip->cut = true;
		break;
	case SIM_DIP:
	case SIM_DIP_IN_WAIT:
		sim_dip(msg);
		break;
	case SIM_FLIP:
		msg->flips = true;
		break;
	case SIM_VANISH:
		chip->faults.vanished = true;
		break;
	case SIM_BUS_ERROR:
		msg->reaches = false;
		msg->bus_error = true;
		break;
	case SIM_BUS_ERROR_LATE:
		msg->bus_error = true;
		break;
	case SIM_OVERRUN:
		msg->overruns = true;
		msg->bus_error = true;
		break;
	case SIM_WP_PULSE:
		msg->pulse = true;
		chip->wp = true;
		break;
	case SIM_WP_ON:
		chip->wp = true;
		break;
	}
}

/**
 * sim_message_begin() - lower the chip select
 * @msg: the message to set up
 * @chip: the chip, or an empty socket
 * @now: the time
 * @hz: the clock
 */
void sim_message_begin(struct sim_message *msg, struct sim_chip *chip, s64 now, u32 hz)
{
	bool due;

	*msg = (struct sim_message){ .chip = chip, .hz = hz, .start = now, .reaches = chip->model };

	chip->stats.messages++;
	if (!chip->model)
		return;

	due = chip->faults.countdown && !--chip->faults.countdown;
	if (chip->faults.event != SIM_DIP_IN_WAIT || !due)
		sim_advance(chip, now, false);
	if (due)
		sim_inject(msg);
	if (due && chip->faults.event == SIM_DIP_IN_WAIT)
		sim_advance(chip, now, false);

	/* A host that gets wrong answers cannot know the chip's state, or even its part. */
	if (chip->faults.loose_so || (chip->faults.max_hz && hz > chip->faults.max_hz))
		chip->excused = true;
	if (chip->faults.swapped)
		msg->reaches = false;
	if (msg->reaches)
		sim_select(chip, hz);
}

static u8 sim_garble(struct sim_chip *chip, u8 byte, u32 odds)
{
	if (sim_random(&chip->rng) % odds)
		return byte;

	return byte ^ BIT(sim_random(&chip->rng) % 8);
}

static void sim_send_loosely(struct sim_chip *chip, const u8 *tx, u32 len, u32 lines)
{
	u8 byte;

	for (; len; len--) {
		byte = sim_garble(chip, *tx++, chip->faults.loose_si);
		sim_transfer(chip, &byte, NULL, 1, lines);
	}
}

/* Turn what the chip has sent into what the host receives. */
static void sim_spoil_received(struct sim_message *msg, u8 *rx, u32 len)
{
	struct sim_chip *chip = msg->chip;
	u32 i;

	if (chip->faults.max_hz && msg->hz > chip->faults.max_hz)
		for (i = len; i--;)
			rx[i] = rx[i] >> 1 | (i ? rx[i - 1] : chip->floating) << 7;

	for (i = 0; chip->faults.loose_so && i < len; i++)
		rx[i] = sim_garble(chip, rx[i], chip->faults.loose_so);
}

/**
 * sim_message_add() - clock bytes in and out
 * @msg: the message
 * @tx: what the host sends, or NULL
 * @rx: what it receives, or NULL
 * @len: how many bytes
 * @lines: on how many data lines, 1 or 2
 */
void sim_message_add(struct sim_message *msg, const u8 *tx, u8 *rx, u32 len, u32 lines)
{
	u32 bit = msg->chip->faults.flip_bit, at = bit / 8 - msg->bytes;
	u32 max_transfer = msg->chip->faults.max_transfer;
	bool loose = msg->chip->faults.loose_si && msg->bytes;
	u8 flipped;

	if (max_transfer && len > max_transfer)
		len = max_transfer;
	if (msg->overruns && msg->bytes)
		len = msg->bytes > SIM_MAX_HEADER ? 0 : (len + 1) / 2;

	msg->bytes += len;
	msg->clocks += lines == 2 ? 4ULL * len : 8ULL * len;

	if (msg->flips && tx && !rx && at < len) {
		flipped = tx[at] ^ 1 << bit % 8;
		sim_transfer(msg->chip, tx, NULL, at, lines);
		sim_transfer(msg->chip, &flipped, NULL, 1, lines);
		sim_transfer(msg->chip, tx + at + 1, NULL, len - at - 1, lines);
	} else if (msg->reaches && loose && tx && !rx) {
		sim_send_loosely(msg->chip, tx, len, lines);
	} else if (msg->reaches) {
		sim_transfer(msg->chip, tx, rx, len, lines);
	} else if (rx) {
		memset(rx, msg->chip->floating, len);
	}

	if (rx)
		sim_spoil_received(msg, rx, len);
}

/**
 * sim_message_end() - raise the chip select
 * @msg: the message
 *
 * Return: the time when its last bit was clocked. The next must not begin earlier.
 */
s64 sim_message_end(struct sim_message *msg)
{
	s64 ns = div_u64(msg->clocks * 1000000000, msg->hz);
	struct sim_chip *chip = msg->chip;

	chip->stats.bus_ns += ns;
	if (msg->reaches) {
		sim_advance(chip, msg->start + ns, true);
		sim_deselect(chip);
	}
	if (msg->pulse)
		chip->wp = false;
	chip->excused = false;
	return msg->start + ns;
}
