// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-image inspect: finding out what a dump holds.
 */

#include "image.h"
#include "report/report.h"

/* A few for each partition, and for the board. */
#define MAX_WARNINGS	(8 * MAX_PARTITIONS)

static const char *warnings[MAX_WARNINGS];
static u32 nr_warnings;

static void keep_warning(const char *text)
{
	if (nr_warnings < MAX_WARNINGS)
		warnings[nr_warnings++] = text;
}

static bool has_description(const struct options *options)
{
	return options->dtb || options->node || options->device || options->part ||
	       options->page_size || options->layout || options->ubi_start_sector ||
	       options->journal || options->no_journal || options->bad_blocks || options->mtdparts;
}

static void find_boards(const struct options *options, struct dump *dump, struct report *report)
{
	struct board *advised;
	u32 evidence;

	if (has_description(options))
		report->board = describe_board(options, dump);
	if (options->dtb || options->mtdparts) {
		report->advised = report->board;
		return;
	}

	if (report->board)
		advised = guess_settings(report->board->part, report->board->geo.page_size,
					 dump->image, &evidence);
	else
		advised = guess_chip(dump, &report->others);

	dump->image = image_of_size(dump, chip_size(&advised->geo));
	report->advised = advised;
	if (!report->board)
		report->board = advised;
}

/**
 * inspect_command() - report what a dump holds
 * @options: the command line
 *
 * Return: the exit status.
 */
int inspect_command(const struct options *options)
{
	struct report report = { .source = SOURCE_DESCRIPTION };
	const struct board *board;
	struct partition area;
	struct dump dump;

	nr_warnings = 0;
	dump = read_dump(options->arguments.words[0]);
	divert_warnings(keep_warning);
	find_boards(options, &dump, &report);
	board = report.board;

	report.format = dump.format;
	report.image = dump.image;
	report.journal = probe_journal(board, dump.image);
	if (!options->dtb && !options->mtdparts)
		report.source = guess_partitions(report.advised, dump.image) ? SOURCE_ENVIRONMENT :
									       SOURCE_GUESS;

	report.items = list_items(board, dump.image);
	area = whole_area(board, board->nr_areas - 1);
	read_partition(board, dump.image, &area, &report.errors);
	for (u32 i = 0; i < board->nr_partitions; i++)
		warn_of_misfits(board, &board->partitions[i],
				read_partition(board, dump.image, &board->partitions[i], NULL));

	divert_warnings(NULL);
	report.warnings = (struct list){ warnings, nr_warnings };
	if (options->json)
		print_report_as_json(&report);
	else
		print_report(&report);
	return EXIT_SUCCESS;
}
