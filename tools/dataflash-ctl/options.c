// SPDX-License-Identifier: GPL-2.0-only
/*
 * The options of a command line.
 */

#include <getopt.h>
#include <stddef.h>

#include "ctl.h"

enum type { FLAG, TEXT, LIST };

#define OPTION(name, field, type)	{ name, offsetof(struct options, field), type }

static const struct {
	const char *name;
	size_t offset;
	enum type type;
} table[] = {
	OPTION("help", help, FLAG),
	OPTION("json", json, FLAG),
	OPTION("prometheus", prometheus, FLAG),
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
};

/* getopt's value for the first row, which is also that of -h. */
#define FIRST_VALUE	256
#define NR_ROWS		(sizeof(table) / sizeof(*table))

static void set_option(struct options *options, u32 row, const char *argument)
{
	void *field = (char *)options + table[row].offset;
	struct list *list = field;
	const char **text = field;

	if (table[row].type == FLAG)
		*(bool *)field = true;
	else if (!*argument)
		usage_err("--%s needs a value", table[row].name);
	else if (table[row].type == LIST)
		list->words[list->count++] = argument;
	else if (*text && strcmp(*text, argument))
		usage_err("--%s is given twice", table[row].name);
	else
		*text = argument;
}

static struct list new_list(int room)
{
	return (struct list){ .words = allocate(room * sizeof(char *)) };
}

/**
 * parse_options() - read a command's options, which may stand anywhere among its arguments
 * @argc: the number of words
 * @argv: the command's name, and the words after it
 * @allowed: the names of its options, each with a space before and after it
 *
 * Return: what they say. Each list ends in a NULL.
 */
struct options parse_options(int argc, char **argv, const char *allowed)
{
	struct options options = { .arguments = new_list(argc), .images = new_list(argc),
				   .protect = new_list(argc), .lock_down = new_list(argc) };
	struct option longs[NR_ROWS + 1] = { 0 };
	u32 row, count = 0;
	int value;

	for (row = 0; row < NR_ROWS; row++)
		if (!row || strstr(allowed, text_of(" %s ", table[row].name)))
			longs[count++] = (struct option){ table[row].name, table[row].type != FLAG,
							  NULL, FIRST_VALUE + row };

	while ((value = getopt_long(argc, argv, ":h", longs, NULL)) != -1) {
		if (value == ':')
			usage_err("%s needs a value", argv[optind - 1]);
		if (value == '?')
			usage_err("%s has no option %s", argv[0], optopt && optopt < FIRST_VALUE ?
				  text_of("-%c", optopt) : argv[optind - 1]);
		set_option(&options, value == 'h' ? 0 : value - FIRST_VALUE, optarg);
	}

	while (optind < argc)
		options.arguments.words[options.arguments.count++] = argv[optind++];
	return options;
}
