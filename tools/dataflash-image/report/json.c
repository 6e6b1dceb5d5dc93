// SPDX-License-Identifier: GPL-2.0-only
/*
 * The report of inspect, for programs. The man page describes it.
 */

#include "report.h"

static const char *boolean(bool value)
{
	return value ? "true" : "false";
}

static void print_board(const char *name, const struct board *board)
{
	u32 i;

	printf("  \"%s\": {\n    \"layout\": \"%s\", \"ubi_start_sector\": %u, \"journal\": %s,\n",
	       name, dataflash_layout_names[board->layout], board->ubi_start_sector,
	       boolean(board->journal));
	printf("    \"parameters\": %s,\n    \"mtds\": [", json_string(settings_of(board)));
	for (i = 0; i < board->nr_areas; i++)
		printf("%s\n      {\"name\": \"%s\", \"mtdparts\": %s}", i ? "," : "",
		       mtd_name(board, i), json_string(list_of(board, i)));

	fputs("],\n    \"partitions\": [", stdout);
	for (i = 0; i < board->nr_partitions; i++) {
		const struct partition *partition = &board->partitions[i];

		printf("%s\n      {\"label\": %s, \"mtd\": %u, ", i ? "," : "",
		       json_string(partition->label), (u32)(partition->area - board->areas));
		printf("\"offset\": %u, \"size\": %u, \"read_only\": %s}", partition->offset,
		       partition->size, boolean(partition->read_only));
	}
	puts("]\n  },");
}

/**
 * print_report_as_json() - print a report as one JSON object
 * @report: the report
 */
void print_report_as_json(const struct report *report)
{
	static const char *const formats[] = {
		[FORMAT_BINARY] = "binary", [FORMAT_IHEX] = "ihex", [FORMAT_SREC] = "srec",
	};
	static const char *const sources[] = {
		[SOURCE_DESCRIPTION] = "description", [SOURCE_ENVIRONMENT] = "environment",
		[SOURCE_GUESS] = "guess",
	};
	const struct board *board = report->board;
	const struct item *item;

	printf("{\n  \"format\": \"%s\", \"part\": \"%s\", \"page_size\": %u, \"ambiguous\": %s,\n",
	       formats[report->format], board->part->name, board->geo.page_size,
	       boolean(report->others && *report->others));
	print_board("board", board);
	print_board("advised", report->advised);

	printf("  \"advised_from\": \"%s\",\n  \"contents\": [", sources[report->source]);
	for (item = report->items; item; item = item->next) {
		printf("\n    {\"type\": \"%s\", \"partition\": %s, ",
		       content_names[item->content].word,
		       item->partition == UNKNOWN ? "null" : text_of("%d", item->partition));
		printf("\"offset\": %u, \"size\": %u, \"in_image\": %u}%s", item->offset,
		       item->bytes.len, item->in_image, item->next ? "," : "");
	}

	printf("],\n  \"corrected_bits\": %u, \"uncorrectable_pages\": %u,\n",
	       report->errors.corrected_bits, report->errors.uncorrectable);
	printf("  \"journal_records\": %u,\n", report->journal.nr_records);
	fputs("  \"warnings\": [", stdout);
	for (u32 i = 0; i < report->warnings.count; i++)
		printf("%s\n    %s", i ? "," : "", json_string(report->warnings.words[i]));
	puts("]\n}");
}
