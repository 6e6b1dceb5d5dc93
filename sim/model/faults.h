/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The faults that a test can inject.
 */
#ifndef SIM_MODEL_FAULTS_H
#define SIM_MODEL_FAULTS_H

#include "portable.h"

#define SIM_NO_PAGE	U32_MAX

struct sim_chip;

/* The fault that is injected when &sim_faults.countdown reaches 0 */
enum sim_event {
	SIM_CUT,		/* the power goes */
	SIM_CUT_LATER,		/* the next power cycle finds what a cut here would leave */
	SIM_DIP,		/* the power has gone and come back just before this message */
	SIM_DIP_IN_WAIT,	/* ... just after the message before */
	SIM_FLIP,		/* one bit that the host sends arrives inverted */
	SIM_VANISH,		/* the chip is disconnected from the bus */
	SIM_BUS_ERROR,		/* the message fails without reaching the chip */
	SIM_BUS_ERROR_LATE,	/* ... after reaching it */
	SIM_WP_PULSE,		/* WP is asserted for this one message */
	SIM_WP_ON,		/* ... from this message on */
};

/**
 * struct sim_faults - what goes wrong
 * @countdown: @event is injected at this message from now; 0 for never
 * @event: what happens then
 * @flip_bit: for SIM_FLIP, the bit; 0 is the lowest of the message's first byte
 * @vanished: the chip is off the bus
 * @hang: the next operation does not end
 * @silent_lockdown: an AT45's status does not show a lockdown as busy
 * @ignored_opcode: an opcode that the chip ignores, or 0
 * @bad_page: a page that fails to program or erase, or SIM_NO_PAGE
 * @marginal_page: a page that sets the error bit but reads correctly, or SIM_NO_PAGE
 * @stuck_page: a page with stuck bits, or SIM_NO_PAGE
 * @stuck_byte: the byte in it
 * @stuck_low: its bits that read 0
 * @stuck_high: its bits that read 1
 * @stuck_register: a mask of bits that keep their value in every byte of a register
 */
struct sim_faults {
	u32 countdown;
	enum sim_event event;
	u32 flip_bit;
	bool vanished;
	bool hang;
	bool silent_lockdown;
	u32 ignored_opcode;
	u32 bad_page;
	u32 marginal_page;
	u32 stuck_page;
	u32 stuck_byte;
	u8 stuck_low;
	u8 stuck_high;
	u8 stuck_register;
};

void sim_heal(struct sim_chip *chip);

#endif /* SIM_MODEL_FAULTS_H */
