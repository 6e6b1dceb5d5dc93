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

static void insert(const char *name)
{
	unsigned int i = 0;
	void *store;

	sim_chip_init(&chip, report);
	do {
		chip.model = sim_model_at(i++);
	} while (strcmp(chip.model->name, name));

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

static void reports_a_violation_through_the_callback(void)
{
	insert("at45db161e");
	SEND(0x81, 0, 0, 0);
	ASK(1, 0x03, 0, 0, 0);
	assert(reports == 1 && strstr(chip.complaint, "while busy"));
	reports = 0;
}

#define CASE(function)	{ #function, function }

static const struct {
	const char *name;
	void (*run)(void);
} cases[] = {
	CASE(programs_and_reads_in_the_time_that_it_is_given),
	CASE(reports_a_violation_through_the_callback),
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
