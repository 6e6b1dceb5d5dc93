// SPDX-License-Identifier: GPL-2.0-only
/*
 * The guesses about programs and erases. They are asked in one sector, which is then put back.
 *
 * A program cannot cut the power, so the reset command interrupts operations in its place.
 */

#include "ask.h"

/* An operation is interrupted or suspended at so many points, spread over its time. */
#define TRIALS		8

#define AT_ONCE		"as read back at once"

static const u8 *blank;

/* The erase that is suspended and interrupted: the quickest that covers several pages. */
static enum dataflash_op block_erase(void)
{
	return is_nor() ? DATAFLASH_ERASE_SMALL : DATAFLASH_ERASE_MEDIUM;
}

static u32 block_pages(void)
{
	return target.geo.unit_pages[block_erase()];
}

static void fill_block(const u8 *data)
{
	run(block_erase(), target.first_page);
	for (u32 i = 0; i < block_pages(); i++)
		program_page(target.first_page + i, data);
}

/* Return the time of a block's erase. The datasheet's would be too rough a measure. */
static u32 time_block_erase(const u8 *data)
{
	fill_block(data);
	return run(block_erase(), target.first_page);
}

static void ask_comp_and_buffer(u32 page, const u8 *data)
{
	static const enum dataflash_op ops[] = {
		DATAFLASH_ERASE_SMALL, DATAFLASH_PROGRAM, DATAFLASH_REPROGRAM,
		DATAFLASH_ERASE_MEDIUM,
	};
	bool clears_comp = false, spoils_buffer = false;
	u8 back[MAX_PAGE_SIZE];

	for (u32 i = 0; i < sizeof(ops) / sizeof(*ops); i++) {
		set_comp(true);
		write_buffer(data);
		run(ops[i], page);
		clears_comp |= !(read_status() & AT45_COMP);
		read_buffer(back);
		spoils_buffer |= ops[i] <= DATAFLASH_ERASE_CHIP &&
				 memcmp(back, data, target.geo.page_size);
	}

	if (has(DATAFLASH_BYTE_PROGRAM)) {
		set_comp(true);
		program_bytes(page, 0, data, target.geo.page_size);
		clears_comp |= !(read_status() & AT45_COMP);
	}

	answer_yes_if(WRITES_CLEAR_COMP, clears_comp, "");
	answer_yes_if(ERASE_SPOILS_BUFFER, spoils_buffer, "buffer 1, in page and block erases");
}

/* Program @first and then @second, which has no bit set that @first lacks. */
static bool takes_second_program(u32 page, const u8 *first, const u8 *second)
{
	run(DATAFLASH_ERASE_SMALL, page);
	program_page(page, first);
	program_page(page, second);
	return page_holds(page, second);
}

static void ask_second_programs(u32 page, const u8 *data)
{
	u8 *fewer = random_page();

	answer_yes_if(FF_IS_SPENT, !takes_second_program(page, blank, data), AT_ONCE);
	if (!applies(BITS_STAY_SET))
		return;

	for (u32 i = 0; i < target.geo.page_size; i++)
		fewer[i] &= data[i];
	answer_yes_if(BITS_STAY_SET, !takes_second_program(page, data, fewer), AT_ONCE);
}

static void ask_many_byte_programs(u32 page, const u8 *data)
{
	u8 *wanted = allocate_erased(target.geo.page_size).data;
	u32 done;

	run(DATAFLASH_ERASE_SMALL, page);
	for (done = 0; done < target.geo.page_size; done++) {
		wanted[done] = data[done] & 0x7f;
		program_bytes(page, done, wanted + done, 1);
		if (!page_holds(page, wanted))
			break;
	}

	answer_yes_if(FEW_BYTE_PROGRAMS, done < target.geo.page_size,
		      text_of("it took %u of one byte each", done));
}

static void reset_in_trial(u32 trial, u32 duration_us)
{
	sleep_until(now_us() + duration_us * (trial + 1) / (TRIALS + 1));
	reset_chip();
	wait_until_ready(now_us());
}

/* The first half of the page is stored, and the program of the second is interrupted. */
static void ask_torn_byte_program(u32 page, const u8 *data)
{
	u32 half = target.geo.page_size / 2, torn = 0, spoiled = 0;
	u8 back[MAX_PAGE_SIZE];

	for (u32 trial = 0; trial < TRIALS; trial++) {
		u32 program_us;

		run(DATAFLASH_ERASE_SMALL, page);
		program_us = program_bytes(page, 0, data, half);
		send_operation(DATAFLASH_PROGRAM_BYTES, page, half, data + half, half);
		reset_in_trial(trial, program_us);
		read_page(page, back);
		torn += !!memcmp(back + half, data + half, half);
		spoiled += !!memcmp(back, data, half);
	}

	if (!torn && !spoiled)
		answer(BYTES_SPOIL_PAGE, "not seen: no reset came in time to interrupt one");
	else
		answer_yes_if(BYTES_SPOIL_PAGE, spoiled,
			      text_of("of %u resets, %u tore the new bytes and %u harmed the old",
				      TRIALS, torn, spoiled));
}

/* For each trial, a letter a page: its Data are whole, it is Torn, or it reads Blank. */
static void ask_torn_erase(const u8 *data)
{
	u32 erase_us = time_block_erase(data);
	const char *trials = "";
	bool uneven = false, seen = false;

	for (u32 trial = 0; trial < TRIALS; trial++) {
		char *stages = allocate(block_pages() + 1);

		fill_block(data);
		send_operation(block_erase(), target.first_page, 0, NULL, 0);
		reset_in_trial(trial, erase_us);
		for (u32 i = 0; i < block_pages(); i++) {
			stages[i] = page_holds(target.first_page + i, data) ? 'D' : 'T';
			if (page_holds(target.first_page + i, blank))
				stages[i] = 'B';
		}

		uneven |= strchr(stages, 'D') && strchr(stages, 'B');
		seen |= uneven || strchr(stages, 'T');
		trials = text_of("%s %s", trials, stages);
	}

	if (!seen) {
		answer(UNEVEN_ERASE, "not seen: no reset left an erase half done");
		return;
	}

	answer_yes_if(UNEVEN_ERASE, uneven,
		      text_of("after ever later resets, pages had Data, were Torn or Blank:%s",
			      trials));
}

static void ask_suspends(const u8 *data)
{
	u32 plain_us = time_block_erase(data), count, us;
	u64 start;

	fill_block(data);
	send_operation(block_erase(), target.first_page, 0, NULL, 0);
	start = now_us();
	for (count = 0; count < TRIALS; count++) {
		u64 suspended_at;

		sleep_until(now_us() + plain_us / (TRIALS + 2));
		suspended_at = now_us();
		if (!suspend_erase())
			break;

		resume_erase();
		start += now_us() - suspended_at;
	}
	us = wait_until_ready(start);

	if (!count)
		answer(SUSPEND_COSTS, "not seen: it did not suspend");
	else
		answer_yes_if(SUSPEND_COSTS, us > plain_us + plain_us / 4,
			      text_of("it ran for %u us with %u suspends, and %u us without", us,
				      count, plain_us));
}

static void ask_all(u32 page, const u8 *data)
{
	ask_second_programs(page, data);
	if (applies(WRITES_CLEAR_COMP))
		ask_comp_and_buffer(page, data);
	if (applies(FEW_BYTE_PROGRAMS))
		ask_many_byte_programs(page, data);
	if (applies(BYTES_SPOIL_PAGE))
		ask_torn_byte_program(page, data);
	if (applies(SUSPEND_COSTS))
		ask_suspends(data);
	if (has(DATAFLASH_RESET))
		ask_torn_erase(data);

	/* On a NOR part, nothing else has timed it. */
	run(DATAFLASH_ERASE_MEDIUM, page);
}

static void put_sector_back(const u8 *saved)
{
	bool has_large = target.part->times->op[DATAFLASH_ERASE_LARGE].typ_us;
	enum dataflash_op erase = has_large ? DATAFLASH_ERASE_LARGE : DATAFLASH_ERASE_MEDIUM;
	u32 step = target.geo.unit_pages[erase] ?: target.geo.sector_pages;
	u32 size = target.geo.page_size;

	for (u32 i = 0; i < target.geo.rule_pages; i += step)
		run(erase, target.first_page + i);

	for (u32 i = 0; i < target.geo.rule_pages; i++)
		if (memcmp(saved + i * size, blank, size))
			program_page(target.first_page + i, saved + i * size);

	for (u32 i = 0; i < target.geo.rule_pages; i++)
		if (!page_holds(target.first_page + i, saved + i * size))
			fatal_err("page %u could not be put back", target.first_page + i);
}

/**
 * ask_with_writes() - ask what needs programs and erases
 */
void ask_with_writes(void)
{
	u32 page = target.first_page, size = target.geo.page_size;
	u8 *saved = allocate(target.geo.rule_pages * size);
	const u8 *data = random_page();
	bool takes_writes;

	blank = allocate_erased(size).data;
	for (u32 i = 0; i < target.geo.rule_pages; i++) {
		read_page(page + i, saved + i * size);
		if (!page_holds(page + i, saved + i * size))
			fatal_err("page %u reads differently each time, and cannot be saved",
				  page + i);
	}

	run(DATAFLASH_ERASE_SMALL, page);
	program_page(page, data);
	takes_writes = page_holds(page, data);
	if (takes_writes)
		ask_all(page, data);

	put_sector_back(saved);
	if (!takes_writes)
		fatal_err("page %u does not take a write: is its sector protected?", page);
}
