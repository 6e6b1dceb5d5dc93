// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-ask: the part of dataflash-check that talks to the chip itself.
 */

#include "ask.h"

const char *const program_name = "dataflash-ask";
const int failure_status = EXIT_FAILURE;

/**
 * struct options - the command line
 * @arguments: the chip
 * @scratch: a partition that may be written, or NULL
 * @dips: the user will interrupt the supply when asked
 */
struct options {
	struct list arguments;
	const char *scratch;
	bool dips;
};

static int bus_command(const struct options *options)
{
	u8 id[LONG_ID_LEN];

	borrow_chip(options->arguments.words[0], NULL);
	test_bus(open_bus(id));
	return EXIT_SUCCESS;
}

static int guesses_command(const struct options *options)
{
	u8 id[LONG_ID_LEN];
	bool was_protected;

	borrow_chip(options->arguments.words[0], options->scratch);
	open_bus(id);
	if (!has_right_id())
		fatal_err("the chip's ID is garbled: run dataflash-ask bus");

	was_protected = is_protected();

	/* The writes come first, since a NOR part that forgets its status is then protected. */
	if (target.first_page)
		ask_with_writes();
	ask_of_idle_chip(id);
	if (options->dips)
		ask_with_dips();
	if (can_enable_protection() && was_protected != is_protected())
		enable_protection(was_protected);

	answer(LATE_BUSY, late_busy_answer());
	print_answers();
	print_times();
	return EXIT_SUCCESS;
}

static const struct option_field fields[] = {
	OPTION("scratch", scratch, TEXT),
	OPTION("dips", dips, FLAG),
	{ 0 }
};

static const struct command commands[] = {
	{
		"bus", bus_command, 1, 1, "", "CHIP",
		"send data to and fro, and compare them",
		"This changes nothing in the array.\n",
	}, {
		"guesses", guesses_command, 1, 1, " scratch dips ",
		"[--scratch PARTITION] [--dips] CHIP",
		"find out what the chip does where no datasheet promises anything",
		"  --scratch PARTITION   write to one sector of it, and put that back. No backup\n"
		"                        is kept on disk: dataflash-check does that\n"
		"  --dips                ask you twice to interrupt the chip's supply\n",
	},
	{ 0 }
};

static const struct program program = {
	.summary = "Borrow a chip from the dataflash driver, and test it through spidev.",
	.help = "\nCHIP is such as spi0.0. dataflash-check runs both commands.\n",
	.commands = commands,
	.fields = fields,
	.options_size = sizeof(struct options),
};

int main(int argc, char **argv)
{
	atexit(free_all);
	setlinebuf(stdout);
	return run_command_line(&program, argc, argv);
}
