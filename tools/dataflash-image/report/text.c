// SPDX-License-Identifier: GPL-2.0-only
/*
 * The report of inspect, for people.
 */

#include "report.h"

#define RANGES_PER_LINE	6

static const char *details_of(const struct item *item)
{
	struct jffs2_node node = { 0 };
	const char *names = "";

	if (item->content == CONTENT_LOG)
		return log_details(item->bytes);
	if (item->content == CONTENT_JFFS2 && jffs2_next_node(item->bytes, &node))
		return node.big_endian ? ", big-endian" : ", little-endian";

	if (item->content == CONTENT_UBI)
		names = ubi_volume_names(item->bytes, ubi_block_size(item->bytes, item->area));
	return *names ? text_of(", volumes: %s", names) : "";
}

static const char *label_of(const struct board *board, int index)
{
	if (index == UNKNOWN)
		return "(none)";
	if (board->partitions[index].whole)
		return text_of("mtd%d", index);
	return printable(board->partitions[index].label);
}

static void print_map(const struct board *board, const struct item *item)
{
	u32 first = dataflash_journal_start(&board->geo), size = board->geo.page_size;

	printf("\n  %-8s  %-11s  %8s  %-12s %s\n", "In image", "   Pages", "Bytes", "Partition",
	       "Contents");
	for (; item; item = item->next)
		printf("  0x%06x  %5u-%-5u  %8u  %-12s %s%s\n", item->in_image, item->first_page,
		       item->last_page, item->bytes.len, label_of(board, item->partition),
		       content_names[item->content].text, details_of(item));

	if (board->journal)
		printf("  0x%06x  %5u-%-5u  %8u  %-12s journal\n", first * size, first,
		       board->geo.nr_pages - 1, (board->geo.nr_pages - first) * size, "-");
	putchar('\n');
}

static bool is_bad_page(const struct board *board, struct bytes image, struct partition area,
			u32 index)
{
	struct bit_errors errors = { 0 };

	area.offset = index * area.area->page_bytes;
	area.size = index < area.area->nr_pages ? area.area->page_bytes : 0;
	read_partition(board, image, &area, &errors);
	return errors.uncorrectable;
}

static void print_bad_pages(const struct board *board, struct bytes image, struct partition area)
{
	u32 i, first, count = 0;

	for (i = 0; i < area.area->nr_pages; i++) {
		for (first = i; is_bad_page(board, image, area, i);)
			i++;
		if (i == first)
			continue;

		printf("%s%u", count++ % RANGES_PER_LINE ? ", " : "\n" INDENT "bad pages: ",
		       area.area->first_page + first);
		if (i - first > 1)
			printf("-%u", area.area->first_page + i - 1);
	}
}

static void print_bit_errors(const struct board *board, struct bytes image,
			     struct bit_errors errors)
{
	struct partition area = whole_area(board, board->nr_areas - 1);

	if (!area.area->has_spare) {
		puts("Bit errors: unknown, since only the ubi layout with native pages has a code");
		return;
	}

	printf("Bit errors: %u corrected in %u pages; %u pages cannot be corrected",
	       errors.corrected_bits, errors.corrected_pages, errors.uncorrectable);
	if (errors.uncorrectable)
		print_bad_pages(board, image, area);
	printf("\n" INDENT "%u pages have a code, and %u have data but none\n", errors.coded,
	       errors.uncoded);
}

static void print_counts(const struct dataflash_geometry *geo, const u8 *record)
{
	struct dataflash_counts counts = dataflash_get_counts(record);
	struct dataflash_entry entry, oldest = { 0 };
	u32 i, cycles = 0;

	if (!counts.nr_entries)
		return;

	for (i = 0; i < counts.nr_entries; i++) {
		entry = dataflash_get_entry(geo, record, i);
		if (entry.age > oldest.age && entry.first_page < dataflash_journal_start(geo))
			oldest = entry;
		if (entry.cycles > cycles)
			cycles = entry.cycles;
	}

	printf(INDENT "%u errors, and at most %u erase cycles\n", counts.errors, cycles);
	printf(INDENT "the oldest pages, in sector %s, have an age of at most %u of %u\n",
	       dataflash_sector_name(geo, dataflash_sector_of(geo, oldest.first_page)).text,
	       oldest.age, counts.limit);
}

static void print_unfinished(const char *what, u32 page, bool stale)
{
	printf(INDENT "%s at page %u is unfinished: %s\n", what, page,
	       stale ? "it is dropped, as something else has written there since" :
			   "the next probe finishes it");
}

static void print_journal(const struct board *board, const struct journal *journal)
{
	const struct dataflash_ring *ring = &journal->ring;
	u32 i;

	if (!journal->nr_records || ring->newer) {
		printf("Journal:    %s\n", ring->newer ? "of a newer format" : "none");
		return;
	}

	printf("Journal:    %u valid record%s\n", journal->nr_records,
	       journal->nr_records == 1 ? "" : "s");
	if (ring->borrowed)
		puts(INDENT "it is borrowed from the MTD, in which its pages read as blank");
	if (ring->foreign_page && !ring->borrowed) {
		printf(INDENT "it is not used, since page %u holds other data\n",
		       ring->foreign_page);
		return;
	}

	if (ring->erased_in_part)
		puts(INDENT "something else has erased part of it, so its counts may be too low");
	if (ring->ages_unknown)
		puts(INDENT "it has just been added, so all pages count as old");
	if (ring->counts_page)
		print_counts(&board->geo, journal->counts);
	for (i = 0; i < journal->marks.count; i++)
		printf(INDENT "the block at page %u is marked bad, and counts as blank\n",
		       journal->marks.pages[i]);
	if (ring->erase.nr_pages)
		print_unfinished("an erase", ring->erase.first_page, false);
	if (ring->refresh_page)
		print_unfinished("a refresh", ring->refresh.copies[0].page, journal->dropped);
}

static const char *for_a_shell(const char *text)
{
	const char *quoted = "";

	for (; strchr(text, '\''); text = strchr(text, '\'') + 1)
		quoted = text_of("%s%.*s'\\''", quoted, (int)strcspn(text, "'"), text);
	return text_of("'%s%s'", quoted, text);
}

static void print_settings(const struct board *board, const char *heading)
{
	const char *layout = dataflash_layout_names[board->layout], *mtdparts = mtdparts_of(board);
	u32 sector = board->ubi_start_sector;

	printf("\n%s\n", heading);
	printf("Kernel:     %s\n", parameters_of(board));
	printf("Options:    --part %s --page-size %u --layout %s%s%s%s%s\n", board->part->name,
	       board->geo.page_size, layout,
	       sector ? text_of(" --ubi-start-sector %u", sector) : "",
	       board->journal ? " --journal" : "", board->bad_blocks ? " --bad-blocks" : "",
	       *mtdparts ? text_of(" --mtdparts %s", for_a_shell(mtdparts)) : "");
}

/**
 * print_report() - print a report for people
 * @report: the report
 */
void print_report(const struct report *report)
{
	static const char *const headings[] = {
		[SOURCE_DESCRIPTION] = "The board's description gives these settings.",
		[SOURCE_ENVIRONMENT] =
			"Its contents call for these settings. The partitions are U-Boot's.",
		[SOURCE_GUESS] =
			"Its contents call for these settings. The partitions are guesses.",
	};
	const struct board *board = report->board;

	printf("Chip:       %s%s%s\n", report->others ? "likely " : "", chip_name(board),
	       report->others ?: "");
	if (report->others && *report->others)
		puts(INDENT "Its contents do not tell which: give --part and --page-size.");

	print_map(board, report->items);
	print_bit_errors(board, report->image, report->errors);
	print_journal(board, &report->journal);
	print_settings(report->advised, headings[report->source]);
	for (u32 i = 0; i < report->warnings.count; i++)
		printf("Warning: %s\n", report->warnings.words[i]);
}
