// SPDX-License-Identifier: GPL-2.0-only
/*
 * The guesses about a chip's status and buffers. Asking them leaves the array alone.
 */

#include "ask.h"

#define WITNESS_LEN	8

static const enum guess dip_guesses[] = {
	COMP_STARTS_SET, COMP_SURVIVES, BUFFER_SURVIVES, DIP_LEAVES_NO_SIGN
};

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

static bool await_enter(const char *prompt)
{
	int key;

	fprintf(stderr, "%s, and press Enter.\n", prompt);
	do {
		key = getchar();
	} while (key != '\n' && key != EOF);

	return key != EOF;
}

/*
 * Set COMP and the buffer, and wait for the user. Return false if the user gives up, or if the
 * chip has not lost power. The datasheets promise that a power-up disables protection.
 */
static bool await_dip(bool comp, const u8 *data)
{
	set_comp(comp);
	write_buffer(data);
	if (can_enable_protection())
		enable_protection(true);
	if (!await_enter("Take the chip's VCC wire off, put it back at once"))
		return false;

	while (!has_right_id())
		if (!await_enter("The chip does not answer. Check its VCC wire"))
			return false;
	if (!is_protected())
		return true;

	for (u32 i = 0; i < sizeof(dip_guesses) / sizeof(*dip_guesses); i++)
		answer(dip_guesses[i], "not seen: WP is low, or the other wires kept it powered");
	return false;
}

/* The driver looks at so many bytes of the buffer. Count the runs of them that are whole. */
static u32 count_whole_runs(const u8 *data)
{
	u8 back[MAX_PAGE_SIZE];
	u32 count = 0;

	read_buffer(back);
	for (u32 i = 0; i < target.geo.page_size; i += WITNESS_LEN)
		count += !memcmp(back + i, data + i, WITNESS_LEN);
	return count;
}

/**
 * ask_with_dips() - ask what a loss of power does, with the user's help
 */
void ask_with_dips(void)
{
	const char *doubt = can_enable_protection() ? "" : "if it did lose power";
	const u8 *data = random_page();
	bool starts_set, keeps_comp;
	u32 runs;

	if (!applies(COMP_STARTS_SET) || !await_dip(false, data))
		return;

	starts_set = read_status() & AT45_COMP;
	answer_yes_if(COMP_STARTS_SET, starts_set, doubt);
	if (!await_dip(true, data))
		return;

	keeps_comp = read_status() & AT45_COMP;
	runs = count_whole_runs(data);
	answer_yes_if(COMP_SURVIVES, keeps_comp, doubt);
	if (starts_set)
		answer(COMP_SURVIVES, "cannot be told, since power-up sets it");
	answer_yes_if(BUFFER_SURVIVES, runs,
		      text_of("%u of %u bytes%s%s", runs * WITNESS_LEN, target.geo.page_size,
			      *doubt ? ", " : "", doubt));
	answer_yes_if(DIP_LEAVES_NO_SIGN, keeps_comp && runs, doubt);
}
