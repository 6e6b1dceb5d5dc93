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
	SIM_OVERRUN,		/* ... half way through its second transfer */
	SIM_WP_PULSE,		/* WP is asserted for this one message */
	SIM_WP_ON,		/* ... from this message on */
};

/* What no datasheet rules out, for &sim_chip.oddities. */
#define SIM_COMP_STARTS_SET	BIT(0)	/* power-up sets COMP */
#define SIM_WRITES_CLEAR_COMP	BIT(1)	/* each program and erase clears it */
#define SIM_SLEEP_FORGETS	BIT(2)	/* power-down has the effect of a power-up */
#define SIM_ERASE_SPOILS_BUFFERS BIT(3)
#define SIM_OTHER_STATUS_BITS	BIT(4)	/* an AT45's undefined and reserved bits are inverted */
#define SIM_LATE_BUSY		BIT(5)	/* busy shows only after SIM_BUSY_DELAY_NS */
#define SIM_LATE_ERROR		BIT(6)	/* a NOR part's first ready status lacks the error bit */
#define SIM_NO_ERROR_BIT	BIT(7)	/* an AT26DF161 never sets it */
#define SIM_SUSPEND_COSTS	BIT(8)	/* each suspend undoes SIM_SUSPEND_LOSS_NS of an erase */
#define SIM_UNEVEN_ERASE	BIT(9)	/* a cut finds each page of an erase at its own stage */
#define SIM_COMP_SURVIVES	BIT(10)	/* a dip leaves COMP as it was */
#define SIM_BUFFERS_SURVIVE	BIT(11)	/* or the SRAM buffers */
#define SIM_BYTES_SPOIL_PAGE	BIT(12)	/* a cut in a byte program harms all of the page */

#define SIM_BUSY_DELAY_NS	30000
#define SIM_SUSPEND_LOSS_NS	5000000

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
 * @max_programs: a page ignores programs beyond so many since its erase; 0 for no limit
 * @swapped: SI and SO are swapped, so that neither side hears the other
 * @loose_si: one in so many data bytes that the host sends has a wrong bit; 0 for none
 * @loose_so: the same for the bytes that it receives
 * @max_hz: above this clock, what the host receives is one bit late; 0 for no limit
 * @max_transfer: the controller drops what a transfer has beyond so many bytes, and reports
 *	success, as spi-ch341 does; 0 for no limit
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
	u32 max_programs;
	bool swapped;
	u32 loose_si;
	u32 loose_so;
	u32 max_hz;
	u32 max_transfer;
};

void sim_heal(struct sim_chip *chip);

#endif /* SIM_MODEL_FAULTS_H */
