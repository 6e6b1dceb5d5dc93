// SPDX-License-Identifier: GPL-2.0-only
/*
 * Running operations, and timing them.
 */

#include "ask.h"

/* A chip that has not shown busy by then has ignored the command, or has finished. */
#define BUSY_DELAY_US	500
#define TIMEOUT_US	20000000

/**
 * struct timing - what was measured of one kind of operation
 * @name: what the report calls it
 * @count: how many were timed
 * @least_us: the shortest
 * @most_us: the longest
 */
struct timing {
	const char *name;
	u32 count;
	u32 least_us;
	u32 most_us;
};

static struct timing timings[DATAFLASH_TRANSFER + 1] = {
	[DATAFLASH_ERASE_SMALL] = { .name = "erase, smallest" },
	[DATAFLASH_ERASE_MEDIUM] = { .name = "erase, medium" },
	[DATAFLASH_ERASE_LARGE] = { .name = "erase, largest" },
	[DATAFLASH_PROGRAM] = { .name = "program" },
	[DATAFLASH_REPROGRAM] = { .name = "erase and program" },
	[DATAFLASH_PROGRAM_BYTES] = { .name = "byte program of a page" },
	[DATAFLASH_COMPARE] = { .name = "compare" },
	[DATAFLASH_TRANSFER] = { .name = "page to buffer" },
};

static u32 soonest_look_us = TIMEOUT_US, latest_idle_us;
static bool was_late;

/**
 * wait_until_ready() - wait for the end of an operation
 * @start: when it began, as now_us() counts
 *
 * Return: the microseconds that it took, to within a hundredth.
 */
u32 wait_until_ready(u64 start)
{
	while (is_busy(read_status())) {
		u64 elapsed = now_us() - start;

		if (elapsed > TIMEOUT_US)
			fatal_err("the chip is still busy after %u s", TIMEOUT_US / 1000000);
		if (elapsed > BUSY_DELAY_US)
			sleep_until(start + elapsed + elapsed / 100);
	}

	return now_us() - start;
}

/* Return false if the chip never shows busy. */
static bool wait_until_busy(u64 start)
{
	u32 idle_us = 0, looks = 0;

	for (; !is_busy(read_status()); looks++) {
		idle_us = now_us() - start;
		if (idle_us > BUSY_DELAY_US)
			return false;
	}

	soonest_look_us = lesser(soonest_look_us, now_us() - start);
	latest_idle_us = greater(latest_idle_us, idle_us);
	was_late |= looks;
	return true;
}

/* Return the time of the operation whose command has just been sent, or 0 if none was seen. */
static u32 finish(void)
{
	u64 start = now_us();

	return wait_until_busy(start) ? wait_until_ready(start) : 0;
}

static u32 note_time(enum dataflash_op op, u32 us)
{
	struct timing *timing = &timings[op];

	if (us) {
		timing->least_us = timing->count++ ? lesser(timing->least_us, us) : us;
		timing->most_us = greater(timing->most_us, us);
	}
	return us;
}

/**
 * run() - run and time an operation that has no data
 * @op: its kind
 * @page: its first page
 *
 * Return: its microseconds, or 0 if the chip was not seen busy.
 */
u32 run(enum dataflash_op op, u32 page)
{
	send_operation(op, page, 0, NULL, 0);
	return note_time(op, finish());
}

/**
 * program_bytes() - run a byte program
 * @page: the page
 * @offset: where in it
 * @data: the bytes
 * @len: how many they are
 *
 * Return: as for run().
 */
u32 program_bytes(u32 page, u32 offset, const u8 *data, u32 len)
{
	u32 us;

	send_operation(DATAFLASH_PROGRAM_BYTES, page, offset, data, len);
	us = finish();
	if (len == target.geo.page_size)
		note_time(DATAFLASH_PROGRAM_BYTES, us);
	return us;
}

/**
 * program_page() - program a page without erasing it
 * @page: the page
 * @data: its bytes
 */
void program_page(u32 page, const u8 *data)
{
	if (is_nor()) {
		program_bytes(page, 0, data, target.geo.page_size);
		return;
	}

	write_buffer(data);
	run(DATAFLASH_PROGRAM, page);
}

/**
 * page_holds() - read a page back
 * @page: the page
 * @data: what it should hold
 *
 * Return: true if it does.
 */
bool page_holds(u32 page, const u8 *data)
{
	u8 back[MAX_PAGE_SIZE];

	read_page(page, back);
	return !memcmp(back, data, target.geo.page_size);
}

/**
 * set_comp() - set or clear an AT45's COMP bit by a compare, which overwrites the buffer
 * @set: which of the two
 */
void set_comp(bool set)
{
	u8 data[MAX_PAGE_SIZE];

	run(DATAFLASH_TRANSFER, 0);
	read_buffer(data);
	data[0] ^= set;
	write_buffer(data);
	run(DATAFLASH_COMPARE, 0);

	/* This must not end the program, which may have a sector to put back. */
	if (set != !!(read_status() & AT45_COMP))
		puts("  COMP did not show the result of a compare, so distrust the answers on it");
}

/**
 * random_page() - make test data, which are the same in each run of the program
 *
 * Return: a page of them.
 */
u8 *random_page(void)
{
	u8 *data = allocate(target.geo.page_size);

	for (u32 i = 0; i < target.geo.page_size; i++)
		data[i] = random();
	return data;
}

/**
 * late_busy_answer() - say how soon the operations so far have shown busy
 *
 * Return: the words, or NULL if none did.
 */
char *late_busy_answer(void)
{
	if (was_late)
		return text_of("yes: still ready %u us after a command", latest_idle_us);
	if (soonest_look_us == TIMEOUT_US)
		return NULL;

	return text_of("no: busy at the first look, after %u us%s", soonest_look_us,
		       target.first_page ? "" : "; no write was tried");
}

/**
 * print_times() - print the times of the operations so far, beside the datasheet's
 */
void print_times(void)
{
	const struct dataflash_times *times = target.part->times;

	printf("  %-24s %5s %9s %9s   datasheet: %7s %9s\n", "Times in us", "count", "least",
	       "most", "typical", "most");
	for (u32 op = 0; op <= DATAFLASH_TRANSFER; op++) {
		const struct dataflash_duration *sheet = &times->op[lesser(op, DATAFLASH_COMPARE)];
		const struct timing *timing = &timings[op];

		if (!timing->count)
			continue;

		printf("  %-24s %5u %9u %9u", timing->name, timing->count, timing->least_us,
		       timing->most_us);
		if (times == &dataflash_generous_times)
			printf(" %20s\n", "unknown");
		else
			printf(" %20u %9u\n", sheet->typ_us, sheet->max_us);
	}
	if (!target.first_page)
		printf("  Programs and erases are timed with --scratch.\n");
}
