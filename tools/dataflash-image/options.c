// SPDX-License-Identifier: GPL-2.0-only
/*
 * The options of a command line.
 */

#include <getopt.h>
#include <stddef.h>

#include "image.h"

#define OPTION(name, field, argument) \
	{ { name, argument, NULL, 0 }, offsetof(struct options, field) }

/* An option with an argument sets a string in struct options, and one without sets a bool. */
static const struct {
	struct option option;
	size_t offset;
} table[] = {
	OPTION("output", output, required_argument),
	OPTION("help", help, no_argument),
	OPTION("dtb", dtb, required_argument),
	OPTION("node", node, required_argument),
	OPTION("device", device, required_argument),
	OPTION("part", part, required_argument),
	OPTION("page-size", page_size, required_argument),
	OPTION("layout", layout, required_argument),
	OPTION("ubi-start-sector", ubi_start_sector, required_argument),
	OPTION("journal", journal, no_argument),
	OPTION("no-journal", no_journal, no_argument),
	OPTION("bad-blocks", bad_blocks, no_argument),
	OPTION("no-bad-blocks", no_bad_blocks, no_argument),
	OPTION("mtdparts", mtdparts, required_argument),
	OPTION("partition", partition, no_argument),
	OPTION("squash-uids", squash_uids, no_argument),
	OPTION("big-endian", big_endian, no_argument),
	OPTION("from", from, required_argument),
	OPTION("to", to, required_argument),
	OPTION("linear", linear, no_argument),
	OPTION("repack", repack, required_argument),
	OPTION("cleanmarker", cleanmarker, required_argument),
	OPTION("only", only, required_argument),
	OPTION("record", record, required_argument),
	OPTION("rate", rate, required_argument),
};

/* The rows of -o and -h, and getopt's value for the first row. */
#define ROW_OUTPUT	0
#define ROW_HELP	1
#define FIRST_VALUE	256
#define NR_ROWS		(sizeof(table) / sizeof(*table))

static void set_option(struct options *options, u32 row, const char *argument)
{
	void *field = (char *)options + table[row].offset;
	const char **text = field;

	if (table[row].option.has_arg == no_argument) {
		*(bool *)field = true;
		return;
	}

	if (!*argument)
		usage_err("--%s needs a value", table[row].option.name);
	if (*text && strcmp(*text, argument))
		usage_err("--%s is given twice", table[row].option.name);
	*text = argument;
}

/**
 * parse_options() - read a command's options, which may stand anywhere among its arguments
 * @argc: the number of words
 * @argv: the command's name, and the words after it
 * @allowed: the names of its options, each with a space before and after it
 *
 * Return: what they say.
 */
struct options parse_options(int argc, char **argv, const char *allowed)
{
	struct options options = { .arguments = allocate(argc * sizeof(*argv)) };
	struct option longs[NR_ROWS + 1] = { 0 };
	int value;
	u32 row;

	for (row = 0; row < NR_ROWS; row++) {
		longs[row] = table[row].option;
		longs[row].val = FIRST_VALUE + row;
	}

	optind = 0;
	while ((value = getopt_long(argc, argv, "-:o:h", longs, NULL)) != -1) {
		if (value == ':')
			usage_err("%s needs a value", argv[optind - 1]);
		if (value == '?')
			usage_err("unknown option %s", optopt && optopt < FIRST_VALUE ?
				   text_of("-%c", optopt) : argv[optind - 1]);
		if (value == 1) {
			options.arguments[options.nr_arguments++] = optarg;
			continue;
		}

		row = value == 'o' ? ROW_OUTPUT : value == 'h' ? ROW_HELP : value - FIRST_VALUE;
		if (row != ROW_HELP && !strstr(allowed, text_of(" %s ", longs[row].name)))
			usage_err("%s has no option --%s", argv[0], longs[row].name);
		set_option(&options, row, optarg);
	}

	while (optind < argc)
		options.arguments[options.nr_arguments++] = argv[optind++];
	return options;
}
