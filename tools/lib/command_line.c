// SPDX-License-Identifier: GPL-2.0-only
/*
 * Choosing a command, reading its options, and printing help.
 */

#include <errno.h>
#include <getopt.h>

#include "tools.h"

/* What getopt_long() returns for a word that is no option, and for the first of the fields. */
#define NO_OPTION	1
#define FIRST_FIELD	256

static void add_word(struct list *list, const char *word)
{
	list->words[list->count++] = word;
}

static void set_option(void *options, const struct option_field *field, const char *value)
{
	void *member = (char *)options + field->offset;
	const char **text = member;

	if (field->type == OPTION_FLAG)
		*(bool *)member = true;
	else if (!*value)
		usage_err("--%s needs a value", field->name);
	else if (field->type == OPTION_LIST)
		add_word(member, value);
	else if (*text && strcmp(*text, value))
		usage_err("--%s is given twice", field->name);
	else
		*text = value;
}

/* Each list has room for every word of the command line, and then for a NULL. */
static void *new_options(const struct program *program, int argc)
{
	char *options = allocate(program->options_size);

	((struct list *)options)->words = allocate(argc * sizeof(char *));
	for (const struct option_field *field = program->fields; field->name; field++)
		if (field->type == OPTION_LIST)
			((struct list *)(options + field->offset))->words =
				allocate(argc * sizeof(char *));

	return options;
}

static const struct option *options_for_getopt(const struct option_field *fields,
					       const struct command *command, const char **letters)
{
	struct option *longs = allocate((strlen(command->options) + 2) * sizeof(*longs));
	struct option *next = longs;

	*letters = "-:h";
	*next++ = (struct option){ "help", no_argument, NULL, 'h' };
	for (int i = 0; fields[i].name; i++) {
		bool has_value = fields[i].type != OPTION_FLAG;

		if (!strstr(command->options, text_of(" %s ", fields[i].name)))
			continue;

		*next++ = (struct option){ fields[i].name, has_value, NULL, FIRST_FIELD + i };
		if (fields[i].letter)
			*letters = text_of("%s%c%s", *letters, fields[i].letter,
					   has_value ? ":" : "");
	}

	return longs;
}

/* Options may stand anywhere among the other words. Return NULL if they ask for help. */
static void *parse_options(const struct program *program, const struct command *command, int argc,
			   char **argv)
{
	const char *letters;
	const struct option *longs = options_for_getopt(program->fields, command, &letters);
	void *options = new_options(program, argc);
	int value, i;

	optind = 0;
	while ((value = getopt_long(argc, argv, letters, longs, NULL)) != -1) {
		bool is_short = optopt && optopt < FIRST_FIELD;

		if (value == 'h')
			return NULL;
		if (value == ':')
			usage_err("%s needs a value", argv[optind - 1]);
		if (value == '?')
			usage_err("%s has no option %s", command->name,
				  printable(is_short ? text_of("-%c", optopt) : argv[optind - 1]));
		if (value == NO_OPTION)
			add_word(options, optarg);

		for (i = 0; program->fields[i].name; i++)
			if (value == FIRST_FIELD + i || value == program->fields[i].letter)
				set_option(options, &program->fields[i], optarg);
	}

	while (optind < argc)
		add_word(options, argv[optind++]);
	return options;
}

static int run_command(const struct program *program, const struct command *command, int argc,
		       char **argv)
{
	void *options = parse_options(program, command, argc, argv);
	const struct list *arguments = options;

	if (!options) {
		printf("Usage: %s %s %s\n%c%s.\n\n%s", program_name, command->name, command->usage,
		       toupper(command->summary[0]), command->summary + 1, command->help);
		return EXIT_SUCCESS;
	}

	if (arguments->count < command->least || arguments->count > command->most)
		usage_err("%s takes %s", command->name, command->usage);
	return command->run(options);
}

static void print_help(const struct program *program)
{
	printf("%s\n\n", program->summary);
	for (const struct command *command = program->commands; command->name; command++)
		printf("%s %s %s\n    %s\n", program_name, command->name, command->usage,
		       command->summary);

	printf("%sFor more, see '%s COMMAND --help' and 'man %s'.\n", program->help, program_name,
	       program_name);
}

static const char *command_names(const struct command *command)
{
	const char *names = command->name;

	while ((++command)->name)
		names = text_of("%s%s%s", names, command[1].name ? ", " : " or ", command->name);
	return names;
}

/**
 * run_command_line() - do what the command line says
 * @program: the program's commands and options
 * @argc: the number of the line's words
 * @argv: those, from the program's name on
 *
 * Return: the exit status.
 */
int run_command_line(const struct program *program, int argc, char **argv)
{
	const struct command *command = program->commands;
	int status = EXIT_SUCCESS;

	if (argc < 2)
		usage_err("give a command: %s", command_names(command));
	while (command->name && strcmp(command->name, argv[1]))
		command++;

	if (command->name)
		status = run_command(program, command, argc - 1, argv + 1);
	else if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help"))
		print_help(program);
	else if (!strcmp(argv[1], "--version"))
		printf("%s " VERSION "\n", program_name);
	else
		usage_err("unknown command \"%s\": use %s", printable(argv[1]),
			  command_names(program->commands));

	if (fflush(stdout) || ferror(stdout))
		fatal_err("cannot write to standard output: %s", strerror(errno));
	return status;
}
