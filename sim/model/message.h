/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The SPI bus as a front end drives it. A message is all that happens under one
 * chip select: sim_message_begin(), any number of sim_message_add(), and
 * sim_message_end().
 */
#ifndef SIM_MODEL_MESSAGE_H
#define SIM_MODEL_MESSAGE_H

#include "chip.h"

/**
 * struct sim_message - a message under way
 * @chip: its chip
 * @hz: its clock
 * @start: when the chip select fell
 * @clocks: the cycles so far
 * @bytes: the bytes so far
 * @reaches: the chip receives it
 * @flips: &sim_faults.flip_bit applies to it
 * @pulse: WP is asserted until its end
 * @overruns: only half of its data get through
 * @bus_error: the controller is to report a failure
 */
struct sim_message {
	struct sim_chip *chip;
	u32 hz;
	s64 start;
	u64 clocks;
	u32 bytes;
	bool reaches;
	bool flips;
	bool pulse;
	bool overruns;
	bool bus_error;
};

/* Whether the next message needs &sim_chip.snapshot, which is not there yet. */
static inline bool sim_needs_snapshot(const struct sim_chip *chip)
{
	return chip->model && !chip->snapshot && chip->faults.event == SIM_CUT_LATER &&
	       chip->faults.countdown == 1;
}

void sim_message_begin(struct sim_message *msg, struct sim_chip *chip, s64 now, u32 hz);
void sim_message_add(struct sim_message *msg, const u8 *tx, u8 *rx, u32 len, u32 lines);
s64 sim_message_end(struct sim_message *msg);

#endif /* SIM_MODEL_MESSAGE_H */
