// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-ctl: looking after a chip on the board. The commands, and their help.
 */

#include "ctl.h"

const char *const program_name = "dataflash-ctl";
const int failure_status = EXIT_ERROR;

#define COMMANDS	"status, maintain, add-journal, write or provision"
#define CHIP_HELP	"CHIP is such as spi0.0, and may be left out where there is one.\n"

static const struct command {
	const char *name;
	int (*run)(const struct options *options);
	u32 least, most;
	const char *options;
	const char *usage;
	const char *summary;
	const char *help;
} commands[] = {
	{
		"status", status_command, 0, 1, " json prometheus ",
		"[--json | --prometheus] [CHIP]",
		"say whether the data are safe, and what to do if not",
		"The exit status is 0 if all is well, 1 if something needs attention, and 2 after\n"
		"an error.\n\n"
		"  --json                print JSON, with each sysfs file's value under its name\n"
		"  --prometheus          print metrics for Prometheus\n\n" CHIP_HELP,
	}, {
		"maintain", maintain_command, 0, 1, " boot-code ",
		"[--boot-code] [CHIP]",
		"refresh the sectors that are due",
		"  --boot-code           also sector 0, and sectors with read-only or protected\n"
		"                        pages. A power cut meanwhile can keep the board from\n"
		"                        booting\n\n" CHIP_HELP,
	}, {
		"add-journal", add_journal_command, 0, 1, "",
		"[CHIP]",
		"give a chip that is in use a journal, and keep its files",
		"It moves JFFS2's blocks out of the chip's last 1/32. That JFFS2 must be unmounted,\n"
		"or mounted read-only. If it is cut short, run it again. Reboot afterwards.\n\n"
		CHIP_HELP,
	}, {
		"write", write_command, 2, 2, " ignore-read-only ",
		"[--ignore-read-only] PARTITION FILE",
		"replace a partition's contents, and read them back",
		"PARTITION is a label, or /dev/mtdN. Its protection is lifted, and put back. A JFFS2\n"
		"or UBI that was made for another geometry is refused.\n\n"
		"  --ignore-read-only    write a partition that is marked read-only\n",
	}, {
		"provision", provision_command, 0, 1,
		" page-size image otp mac serial protect lock-down freeze dry-run permanently ",
		"[OPTION]... [CHIP]",
		"bring a new board's chip to a stated end",
		"It shows its plan, skips what is already so, and ends with one line of JSON that\n"
		"has the chip's unique ID.\n\n"
		"  --page-size N         such as 512; for good on a D part\n"
		"  --image LABEL=FILE    write a partition, even a read-only one\n"
		"  --protect LABEL       protect a partition's sectors\n"
		"  --otp FILE            program the OTP area with up to 64 bytes, for good\n"
		"  --mac ADDRESS, --serial TEXT\n"
		"                        or with these, at its bytes 0 and 6\n"
		"  --lock-down LABEL     make a partition's sectors read-only, for good\n"
		"  --freeze              forbid any further lockdown, for good\n"
		"  --dry-run             check, and show the plan only\n"
		"  --permanently         allow the steps that cannot be undone\n\n"
		"--image, --protect and --lock-down may be repeated.\n" CHIP_HELP,
	},
	{ 0 }
};

static void print_help(void)
{
	puts("Look after an AT45DB DataFlash, AT26DF161 or AT25DL161 on the board.\n");
	for (const struct command *command = commands; command->name; command++)
		printf("dataflash-ctl %s %s\n    %s\n", command->name, command->usage,
		       command->summary);

	fputs("\n" CHIP_HELP, stdout);
	puts("For more, see 'dataflash-ctl COMMAND --help' and 'man dataflash-ctl'.");
}

static int run_command(const struct command *command, int argc, char **argv)
{
	struct options options = parse_options(argc, argv, command->options);

	if (options.help) {
		printf("Usage: dataflash-ctl %s %s\n%c%s.\n\n%s", command->name, command->usage,
		       toupper(command->summary[0]), command->summary + 1, command->help);
		return EXIT_SUCCESS;
	}

	if (options.arguments.count < command->least || options.arguments.count > command->most)
		usage_err("%s takes %s", command->name, command->usage);
	return command->run(&options);
}

int main(int argc, char **argv)
{
	const struct command *command = commands;
	int status = EXIT_SUCCESS;

	atexit(free_all);
	setlinebuf(stdout);
	if (argc < 2)
		usage_err("give a command: " COMMANDS);
	while (command->name && strcmp(command->name, argv[1]))
		command++;

	if (command->name)
		status = run_command(command, argc - 1, argv + 1);
	else if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help"))
		print_help();
	else if (!strcmp(argv[1], "--version"))
		puts("dataflash-ctl " VERSION);
	else
		usage_err("unknown command \"%s\": use " COMMANDS, printable(argv[1]));

	if (fflush(stdout) || ferror(stdout))
		fatal_err("cannot write to standard output");
	return status;
}
