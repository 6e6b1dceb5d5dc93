// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-ctl: looking after a chip on the board. The commands, and their help.
 */

#include "ctl.h"

const char *const program_name = "dataflash-ctl";
const int failure_status = EXIT_ERROR;

#define CHIP_HELP	"CHIP is such as spi0.0, and may be left out where there is one.\n"

static const struct option_field fields[] = {
	OPTION("json", json, FLAG),
	OPTION("prometheus", prometheus, FLAG),
	OPTION("sectors", sectors, FLAG),
	OPTION("boot-code", boot_code, FLAG),
	OPTION("ignore-read-only", ignore_read_only, FLAG),
	OPTION("page-size", page_size, TEXT),
	OPTION("image", images, LIST),
	OPTION("otp", otp, TEXT),
	OPTION("mac", mac, TEXT),
	OPTION("serial", serial, TEXT),
	OPTION("protect", protect, LIST),
	OPTION("lock-down", lock_down, LIST),
	OPTION("freeze", freeze, FLAG),
	OPTION("dry-run", dry_run, FLAG),
	OPTION("permanently", permanently, FLAG),
	{ 0 }
};

static const struct command commands[] = {
	{
		"status", status_command, 0, 1, " json prometheus sectors ",
		"[--sectors | --json | --prometheus] [CHIP]",
		"say whether the data are safe, and what to do if not",
		"The exit status is 0 if nothing needs attention, 1 if something does, and 2 after\n"
		"an error.\n\n"
		"  --sectors             list the age and wear of every sector\n"
		"  --json                print JSON, with each sysfs file's value under its name\n"
		"  --prometheus          print metrics for Prometheus\n\n" CHIP_HELP,
	}, {
		"maintain", maintain_command, 0, 1, " boot-code ",
		"[--boot-code] [CHIP]",
		"refresh old sectors now, before the driver does",
		"  --boot-code           also sector 0, and sectors with read-only or protected\n"
		"                        pages. A power cut meanwhile can keep the board from\n"
		"                        booting\n\n" CHIP_HELP,
	}, {
		"add-journal", add_journal_command, 0, 1, "",
		"[CHIP]",
		"give a chip that is in use a journal, and keep its files",
		"It moves JFFS2's blocks out of the chip's last 1/32. That JFFS2 must be unmounted,\n"
		"or mounted read-only, and the board's partitions must be in effect. If it is cut\n"
		"short, run it again. Reboot afterwards. ext2, FAT and raw data do not need it.\n\n"
		CHIP_HELP,
	}, {
		"write", write_command, 1, 2, " ignore-read-only dry-run ",
		"[--ignore-read-only] [--dry-run] PARTITION FILE",
		"replace a partition's contents, and read them back",
		"PARTITION is a label, or /dev/mtdN. Its protection is lifted, and put back. A JFFS2\n"
		"or UBI that was made for another geometry is refused. FILE may be in Intel HEX or\n"
		"S-records, or - for standard input.\n\n"
		"  --ignore-read-only    write a partition that is marked read-only\n"
		"  --dry-run             only check the partition, and FILE if it is given\n",
	}, {
		"provision", provision_command, 0, 1,
		" page-size image otp mac serial protect lock-down freeze dry-run permanently ",
		"[OPTION]... [CHIP]",
		"bring a new board's chip to a stated end",
		"It shows its plan, skips what is already so, and ends with one line of JSON that\n"
		"has the chip's unique ID.\n\n"
		"  --page-size N         such as 512 or binary; for good on a D part\n"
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

static const struct program program = {
	.summary = "Look after an AT45DB DataFlash, AT26DF161 or AT25DL161 on the board.",
	.help = "\n" CHIP_HELP,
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
