// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chip model, driven byte by byte on a clock that the cases move by hand.
 *
 * Usage: model [CASE]. Without an argument it lists the cases.
 */

#include <assert.h>
#include <stdlib.h>

#include "../../sim/model/message.h"

#define MS	1000000LL

static struct sim_chip chip;
static s64 now;
static u32 reports;
static u8 reply[SIM_MAX_PAGE];

static void report(const struct sim_chip *misused)
{
	printf("violation: %s\n", misused->complaint);
	reports++;
}

static const struct sim_model *find(const char *name)
{
	unsigned int i = 0;

	while (strcmp(sim_model_at(i)->name, name))
		i++;
	return sim_model_at(i);
}

static void insert(const char *name)
{
	void *store;

	sim_chip_init(&chip, report);
	chip.model = find(name);
	store = malloc(sim_store_size(chip.model));
	chip.snapshot = malloc(sim_snapshot_size(chip.model));
	sim_format_store(chip.model, store);
	sim_cells_init(&chip, store, malloc(sim_history_size(chip.model)), false);
	sim_chip_start(&chip, now, true);
}

/* One message at 8 MHz, where a byte takes a microsecond. */
static void exchange(const u8 *tx, u32 tx_len, u32 rx_len)
{
	struct sim_message msg;

	sim_message_begin(&msg, &chip, now, 8000000);
	sim_message_add(&msg, tx, NULL, tx_len, 1);
	sim_message_add(&msg, NULL, reply, rx_len, 1);
	now = sim_message_end(&msg);
}

#define ASK(rx_len, ...) \
	exchange((const u8[]){ __VA_ARGS__ }, sizeof((const u8[]){ __VA_ARGS__ }), rx_len)
#define SEND(...)	ASK(0, __VA_ARGS__)

static u8 status(void)
{
	ASK(1, 0xd7);
	return reply[0];
}

static void programs_and_reads_in_the_time_that_it_is_given(void)
{
	s64 started;

	insert("at45db161e");
	SEND(0x53, 0x00, 0x04, 0x00);
	now += MS;
	SEND(0x82, 0x00, 0x04, 0x02, 'h', 'i');
	started = now;
	assert(started == MS + 10000);

	/* tEP is 15 ms. */
	now = started + 15 * MS - 2000;
	assert(status() == 0x2c);
	assert(status() == 0xac);

	ASK(5, 0x03, 0x00, 0x04, 0x00);
	assert(!memcmp(reply, "\xff\xffhi\xff", 5));
	assert(!memcmp(sim_page(&chip, 1) + 2, "hi", 2));
}

static void complains(const char *text)
{
	assert(reports == 1 && strstr(chip.complaint, text));
	reports = 0;
}

static void reports_a_violation_through_the_callback(void)
{
	insert("at45db161e");
	SEND(0x81, 0, 0, 0);
	ASK(1, 0x03, 0, 0, 0);
	complains("while busy");
}

/* What follows is for an AT45DB161E: 256 pages to a sector, 528 bytes to a page. */
#define PAGE_ERASE		0x81
#define BLOCK_ERASE		0x50
#define SECTOR_ERASE		0x7c
#define PROGRAM			0x88
#define ERASE_AND_PROGRAM	0x83
#define AUTO_REWRITE		0x58

static void start(u8 opcode, u32 page)
{
	SEND(opcode, page >> 6, page << 2, 0);
}

static void wait_until_ready(void)
{
	now += 60000 * MS;
	sim_advance(&chip, now, false);
}

static void run(u8 opcode, u32 page, u32 times)
{
	while (times--) {
		start(opcode, page);
		wait_until_ready();
	}
}

static void power_cycle(void)
{
	sim_advance(&chip, now, false);
	sim_set_power(&chip, false);
	sim_set_power(&chip, true);
	wait_until_ready();
}

static u32 zero_bits(u32 page, u32 from)
{
	u32 count = 0;

	for (; from < 528; from++)
		count += 8 - __builtin_popcount(sim_page(&chip, page)[from]);
	return count;
}

static void counts_each_page_of_an_operation(void)
{
	insert("at45db161e");
	run(BLOCK_ERASE, 8, 1);
	assert(sim_page_age(&chip, 0) == 8 && sim_page_age(&chip, 256) == 0);
	assert(sim_page_age(&chip, 8) == 0 && sim_page_age(&chip, 15) == 0);

	run(AUTO_REWRITE, 8, 1);
	run(ERASE_AND_PROGRAM, 9, 1);
	run(PROGRAM, 10, 1);
	assert(sim_page_age(&chip, 0) == 11 && sim_page_age(&chip, 8) == 2);
	assert(sim_page_age(&chip, 9) == 1 && sim_page_age(&chip, 10) == 3);

	/* Sector 0b ages 0a. A chip erase passes over 0a when that is protected. */
	run(SECTOR_ERASE, 8, 1);
	assert(sim_page_age(&chip, 0) == 11 + 248);
	chip.cells.regs->lockdown[0] = 0xc0;
	SEND(0xc7, 0x94, 0x80, 0x9a);
	wait_until_ready();
	assert(sim_page_age(&chip, 0) == 11 + 2 * 248 && sim_page_age(&chip, 4095) == 0);

	chip.cells.regs->lockdown[0] = 0;
	run(BLOCK_ERASE, 0, 1);
	assert(sim_page_age(&chip, 0) == 0 && chip.stats.oldest == 11 + 2 * 248);
}

static void a_byte_program_leaves_its_page_old(void)
{
	insert("at45db161e");
	run(PAGE_ERASE, 1, 5);
	SEND(0x02, 0, 0, 0, 'x');
	wait_until_ready();
	assert(sim_page_age(&chip, 0) == 6 && sim_page_age(&chip, 1) == 1);
}

static void a_torn_operation_counts_but_rewrites_nothing(void)
{
	insert("at45db161e");
	start(BLOCK_ERASE, 8);
	power_cycle();
	assert(sim_page_age(&chip, 0) == 8 && sim_page_age(&chip, 8) == 8);

	start(AUTO_REWRITE, 0);
	SEND(0xf0, 0, 0, 0);
	assert(sim_page_age(&chip, 0) == 9 && chip.stats.torn == 2);
}

static void a_page_decays_further_as_it_ages(void)
{
	u32 bits, page, spare = 0;

	insert("at45db161e");
	assert(chip.rewrite_limit == 20000);
	chip.rewrite_limit = 160;
	run(PAGE_ERASE, 255, 160);
	assert(zero_bits(0, 0) == 0 && chip.stats.decayed == 0);

	for (bits = 1; bits <= 300; bits++) {
		run(PAGE_ERASE, 255, 1);
		assert(zero_bits(0, 0) == bits);
		run(PAGE_ERASE, 255, 9);
		assert(zero_bits(0, 0) == bits);
	}

	assert(sim_page_age(&chip, 0) == 3160 && chip.stats.oldest == 3160);
	assert(chip.stats.decayed == 255);
	for (page = 0; page < 255; page++) {
		assert(zero_bits(page, 0) == 300);
		spare += zero_bits(page, 512);
	}
	assert(spare);
}

/* The model's shortcuts, against ages that are counted for each page in turn. */
static void random_erases_age_pages_as_plain_counting_does(void)
{
	u32 age[256] = { 0 }, oldest = 0, decayed = 0, round, page;
	struct sim_rng rng;

	insert("at45db161e");
	chip.rewrite_limit = 320;
	sim_seed(&rng, 13);
	for (round = 0; round < 1500; round++) {
		u32 pages = sim_random(&rng) % 4 ? 1 : 8;
		u32 first = round_down(sim_random(&rng) % 256, pages);

		run(pages == 1 ? PAGE_ERASE : BLOCK_ERASE, first, 1);
		for (page = 0; page < 256; page++) {
			u32 next = page - first < pages ? 0 : age[page] + pages;

			decayed += age[page] <= 320 && next > 320;
			age[page] = next;
			oldest = max(oldest, next);
			assert(sim_page_age(&chip, page) == next);
			if (page % 16 == round % 16)
				assert(zero_bits(page, 0) == (next > 320 ? (next - 301) / 20 : 0));
		}
		assert(chip.stats.oldest == oldest && chip.stats.decayed == decayed);
	}
	assert(decayed);
}

static void a_later_cut_takes_the_counts_back_with_the_array(void)
{
	insert("at45db161e");
	chip.rewrite_limit = 16;
	run(PAGE_ERASE, 1, 3);
	start(BLOCK_ERASE, 8);
	chip.faults.event = SIM_CUT_LATER;
	chip.faults.countdown = 1;
	status();
	wait_until_ready();
	run(PAGE_ERASE, 1, 20);
	assert(zero_bits(0, 0) && chip.stats.decayed);

	power_cycle();
	assert(!zero_bits(0, 0) && !chip.stats.decayed && chip.stats.oldest == 11);
	assert(sim_page_age(&chip, 0) == 11 && sim_page_age(&chip, 1) == 8);
	assert(sim_page_age(&chip, 8) == 11 && chip.stats.torn == 1);
	assert(chip.wear[1].cycles == 3 && chip.wear[8].cycles == 1);

	run(PAGE_ERASE, 1, 6);
	assert(zero_bits(0, 0) == 1);
}

static bool error_bit(void)
{
	ASK(2, 0xd7);
	return reply[1] & 0x20;
}

static void a_worn_page_gets_more_and_more_stuck_bits(void)
{
	static const u8 zeros[4 + 528] = { 0x84 };

	insert("at45db161e");
	assert(chip.endurance == 100000);
	chip.endurance = 32;
	run(BLOCK_ERASE, 0, 10);
	run(AUTO_REWRITE, 0, 10);
	run(ERASE_AND_PROGRAM, 0, 12);
	run(PROGRAM, 0, 1);
	assert(chip.wear[0].cycles == 32 && chip.wear[7].cycles == 10 && !chip.wear[8].cycles);
	assert(!error_bit() && !zero_bits(0, 0));

	run(PAGE_ERASE, 0, 1);
	assert(error_bit() && zero_bits(0, 0) == 1);

	/* At 51 and 52 cycles ten bits are stuck, five of them at each value. */
	run(PAGE_ERASE, 0, 18);
	assert(zero_bits(0, 0) == 5);
	exchange(zeros, sizeof(zeros), 0);
	run(ERASE_AND_PROGRAM, 0, 1);
	assert(error_bit() && zero_bits(0, 0) == 8 * 528 - 5);

	run(ERASE_AND_PROGRAM, 1, 1);
	assert(!error_bit());
}

static void a_torn_erase_damages_blank_pages_at_one_stage(void)
{
	u32 round, page, seen_intact = 0, seen_weak = 0, seen_unerased = 0;

	insert("at45db161e");
	for (round = 0; round < 100; round++) {
		u32 intact = 0, weak = 0;

		run(BLOCK_ERASE, 0, 1);
		start(BLOCK_ERASE, 0);
		power_cycle();
		for (page = 0; page < 8; page++) {
			bool blank = !zero_bits(page, 0);

			intact += blank && !chip.cells.health[page];
			weak += blank && chip.cells.health[page];
			seen_unerased += !blank;
		}

		assert(!intact || !weak);
		assert(!zero_bits(8, 0) && !chip.cells.health[8]);
		seen_intact += intact;
		seen_weak += weak;
	}
	assert(seen_intact && seen_weak && seen_unerased);
}

static void ultra_deep_power_down_takes_the_longest_time_of_any_revision(void)
{
	static const struct { const char *part; s64 us; } rows[] = {
		{ "at45db021e", 240 }, { "at45db041e", 240 }, { "at45db161e", 180 },
		{ "at45db321e", 180 }, { "at45db641e", 100 },
	};
	u32 i;

	insert("at45db161e");
	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		chip.model = find(rows[i].part);
		SEND(0x79);
		now += 4000;
		SEND(0xab);
		now += rows[i].us * 1000 - 1;
		status();
		complains("too soon");
		assert(status() & 0x80);
	}
}

static void a_freeze_shows_no_busy_but_takes_its_time(void)
{
	insert("at45db161e");
	SEND(0x34, 0x55, 0xaa, 0x40);
	ASK(2, 0xd7);
	assert(reply[1] == 0x88);
	ASK(1, 0x35, 0, 0, 0);
	complains("while busy");

	now += 200000;
	ASK(2, 0xd7);
	assert(reply[1] == 0x80);
}

static void the_supply_has_rules_for_the_host(void)
{
	insert("at45db641e");
	sim_drive_pin(&chip, SIM_PIN_WP, SIM_HIGH);
	sim_switch_supply(&chip, false);
	complains("WP is driven high");
	sim_drive_pin(&chip, SIM_PIN_WP, SIM_RELEASED);
	sim_drive_pin(&chip, SIM_PIN_RESET, SIM_HIGH);
	complains("RESET is driven high");
	sim_drive_pin(&chip, SIM_PIN_RESET, SIM_LOW);

	sim_advance(&chip, now + 299000, false);
	sim_switch_supply(&chip, true);
	complains("tPWD");
}

static void an_at45db642_can_show_all_ones_and_guards_256_pages(void)
{
	insert("at45db642");
	SEND(0x53, 0, 0, 0);
	wait_until_ready();
	SEND(0x84, 0, 0, 0, 'x');
	SEND(0x60, 0, 0, 0);
	wait_until_ready();
	assert(status() == 0xff);

	chip.wp = true;
	SEND(0x83, 0x07, 0xf8, 0);
	SEND(0x83, 0x08, 0x00, 0);
	wait_until_ready();
	assert(*sim_page(&chip, 255) == 0xff && *sim_page(&chip, 256) == 'x');
}

#define CASE(function)	{ #function, function }

static const struct {
	const char *name;
	void (*run)(void);
} cases[] = {
	CASE(programs_and_reads_in_the_time_that_it_is_given),
	CASE(reports_a_violation_through_the_callback),
	CASE(counts_each_page_of_an_operation),
	CASE(a_byte_program_leaves_its_page_old),
	CASE(a_torn_operation_counts_but_rewrites_nothing),
	CASE(a_page_decays_further_as_it_ages),
	CASE(random_erases_age_pages_as_plain_counting_does),
	CASE(a_later_cut_takes_the_counts_back_with_the_array),
	CASE(a_worn_page_gets_more_and_more_stuck_bits),
	CASE(a_torn_erase_damages_blank_pages_at_one_stage),
	CASE(ultra_deep_power_down_takes_the_longest_time_of_any_revision),
	CASE(a_freeze_shows_no_busy_but_takes_its_time),
	CASE(the_supply_has_rules_for_the_host),
	CASE(an_at45db642_can_show_all_ones_and_guards_256_pages),
};

int main(int argc, char **argv)
{
	u32 i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		if (argc < 2) {
			puts(cases[i].name);
		} else if (!strcmp(argv[1], cases[i].name)) {
			cases[i].run();
			return reports != 0;
		}
	}

	return argc >= 2;
}
