// SPDX-License-Identifier: GPL-2.0-only
/*
 * The guesses about a chip's status and buffers. Asking them leaves the array alone.
 */

#include "ask.h"

/* After its ID, a chip lets go of SO. */
static void ask_floating(const u8 id[static LONG_ID_LEN])
{
	struct bytes tail = { (u8 *)id + LONG_ID_LEN / 2, LONG_ID_LEN / 2 };
	const char *detail = text_of("it reads %s", hex_of(tail));

	answer_yes_if(FLOATING_LEVEL, is_all(tail, 0), detail);
	answer_yes_if(FLOATING_NOISE, !is_all(tail, 0) && !is_all(tail, 0xff), "");
}

static u32 undefined_bits(void)
{
	if (has(DATAFLASH_ERROR_BIT))
		return has(DATAFLASH_SUSPEND) ? 0x0050 : 0x0057;
	if (has(DATAFLASH_PROTECTION))
		return 0;

	return target.part->id_len ? 0x0100 : 0x0300;
}

static bool forgets_asleep(bool ultra)
{
	u32 before = read_status();

	power_down_and_wake(ultra);
	return read_status() != before;
}

/* COMP's value at power-up is a guess too, so try both. */
static bool at45_forgets_asleep(bool ultra)
{
	set_comp(false);
	if (forgets_asleep(ultra))
		return true;

	set_comp(true);
	return forgets_asleep(ultra);
}

static void ask_sleep(void)
{
	if (is_nor()) {
		if ((read_status() & (AT25_ALL_PROTECTED | AT25_RSTE)) != AT25_ALL_PROTECTED)
			answer_yes_if(SLEEP_FORGETS, forgets_asleep(false), "");
	} else if (at45_forgets_asleep(false)) {
		answer(SLEEP_FORGETS, "yes: in deep power-down");
	} else if (has(DATAFLASH_ULTRA_DEEP) && at45_forgets_asleep(true)) {
		answer(SLEEP_FORGETS, "yes: in ultra-deep power-down only");
	} else {
		answer(SLEEP_FORGETS, "no");
	}
}

/**
 * ask_of_idle_chip() - ask what needs no write and no help
 * @id: as from open_bus()
 */
void ask_of_idle_chip(const u8 id[static LONG_ID_LEN])
{
	u32 status = read_status();

	ask_floating(id);
	if (applies(UNDEFINED_BITS) && undefined_bits())
		answer_yes_if(UNDEFINED_BITS, status & undefined_bits(),
			      text_of("%04x, of which %04x are undefined", status,
				      undefined_bits()));

	/* This also times a compare, on a part that has no power-down. */
	if (!is_nor())
		set_comp(true);
	if (applies(SLEEP_FORGETS))
		ask_sleep();
}

/* Set COMP and the buffer, and wait for the user. Return false if the user gives up. */
static bool await_dip(bool comp, const u8 *data)
{
	int key;

	set_comp(comp);
	write_buffer(data);
	fprintf(stderr, "Take the chip's VCC wire off, put it back at once, and press Enter.\n");
	do {
		key = getchar();
	} while (key != '\n' && key != EOF);

	if (key != EOF && !has_right_id())
		fatal_err("the chip does not answer: is VCC back?");
	return key != EOF;
}

/**
 * ask_with_dips() - ask what a loss of power does, with the user's help
 */
void ask_with_dips(void)
{
	bool starts_set, keeps_comp, keeps_buffer;
	const u8 *data = random_page();
	u8 back[MAX_PAGE_SIZE];

	if (!applies(COMP_STARTS_SET) || !await_dip(false, data))
		return;

	starts_set = read_status() & AT45_COMP;
	answer_yes_if(COMP_STARTS_SET, starts_set, "");
	if (!await_dip(true, data))
		return;

	keeps_comp = read_status() & AT45_COMP;
	read_buffer(back);
	keeps_buffer = !memcmp(back, data, target.geo.page_size);
	answer_yes_if(COMP_SURVIVES, keeps_comp && !starts_set, "");
	answer_yes_if(BUFFER_SURVIVES, keeps_buffer, "");
	answer_yes_if(DIP_LEAVES_NO_SIGN, keeps_comp && keeps_buffer,
		      keeps_comp && keeps_buffer ? "unless it had power all along" : "");
}
