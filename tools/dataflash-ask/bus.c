// SPDX-License-Identifier: GPL-2.0-only
/*
 * A longer test of the bus than probe has time for.
 */

#include "ask.h"

#define ROUNDS		200

/* The most that spidev takes by default, less room for the opcode. */
#define LONG_READ	(4096 - 128)

static bool crosses_intact(void)
{
	const u8 *data = random_page();
	u8 back[MAX_PAGE_SIZE];

	/* Where even the ID is garbled, the opcode of a buffer write could arrive as an erase. */
	if (!has_right_id())
		return false;
	if (is_nor())
		return true;

	write_buffer(data);
	read_buffer(back);
	return !memcmp(back, data, target.geo.page_size);
}

/**
 * test_bus() - end the program if the bus changes data, or cuts a long read short
 * @hz: its clock
 */
void test_bus(u32 hz)
{
	u8 status[LONG_READ], defined = target.part->id_len ? 0xff : 0xf8;

	for (u32 round = 0; round < ROUNDS; round++)
		if (!crosses_intact())
			fatal_err("data were garbled at %u Hz, after %u good rounds: %s", hz, round,
				  "look for a loose wire, or lower spi-max-frequency");

	repeat_status(status, sizeof(status));
	for (u32 i = 2; i < sizeof(status); i++)
		if ((status[i] ^ status[i % 2]) & defined)
			fatal_err("a long read went wrong after %u bytes: %s", i,
				  "the controller cuts transfers short, or a wire is loose");

	printf("  ok    %u %s, and one long read, at %u Hz\n", ROUNDS,
	       is_nor() ? "IDs" : "pages through the SRAM buffer", hz);
}
