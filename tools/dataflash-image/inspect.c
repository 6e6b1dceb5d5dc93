// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-image inspect: a report on a dump.
 */

#include "image.h"

#define RANGES_PER_LINE	6

static const char *details_of(enum content content, struct bytes bytes,
			      const struct dataflash_area *area)
{
	struct jffs2_node node = { 0 };
	const char *names;

	if (content == CONTENT_JFFS2 && jffs2_next_node(bytes, &node))
		return node.big_endian ? ", big-endian" : ", little-endian";

	names = content == CONTENT_UBI ? ubi_volume_names(bytes, ubi_block_size(bytes, area)) : "";
	return *names ? text_of(", volumes: %s", names) : "";
}

static void print_region(const struct board *board, const struct partition *partition,
			 const struct region *region, struct bytes bytes)
{
	const struct dataflash_area *area = partition->area;
	u32 offset = partition->offset + region->offset, page = dataflash_page_at(area, offset);

	printf("  0x%06x  %5u-%-5u  %8u  %-12s %s%s\n",
	       page * board->geo.page_size + offset % area->page_bytes, page,
	       dataflash_page_at(area, offset + region->len - 1), region->len,
	       partition->whole ? text_of("mtd%u", (u32)(partition - board->partitions)) :
				  partition->label,
	       content_names[region->content],
	       details_of(region->content, slice(bytes, region->offset, region->len), area));
}

static void print_regions(const struct board *board, struct bytes image,
			  const struct partition *partition, bool with_blank)
{
	struct bytes bytes = read_partition(board, image, partition, NULL);
	const struct region *region;

	for (region = map_contents(bytes, partition->area); region; region = region->next)
		if (with_blank || region->content != CONTENT_BLANK)
			print_region(board, partition, region, bytes);
}

/* Move @gap on to the next bytes of its area that lie in no partition. Return false if none do. */
static bool next_gap(const struct board *board, struct partition *gap)
{
	const struct partition *partition = board->partitions;
	u32 start = gap->offset + gap->size, end = area_size(gap->area);

	while (partition < board->partitions + board->nr_partitions) {
		if (partition->area == gap->area && start - partition->offset < partition->size) {
			start = partition->offset + partition->size;
			end = area_size(gap->area);
			partition = board->partitions;
			continue;
		}

		if (partition->area == gap->area && partition->offset > start && partition->size)
			end = lesser(end, partition->offset);
		partition++;
	}

	gap->offset = start;
	gap->size = end - start;
	return gap->size;
}

static void print_map(const struct board *board, struct bytes image)
{
	u32 i, first = dataflash_journal_start(&board->geo), size = board->geo.page_size;

	printf("\n  %-8s  %-11s  %8s  %-12s %s\n", "In image", "   Pages", "Bytes", "Partition",
	       "Contents");
	for (i = 0; i < board->nr_partitions; i++)
		print_regions(board, image, &board->partitions[i], true);

	for (i = 0; i < board->nr_areas; i++) {
		struct partition gap = { .label = "(none)", .area = &board->areas[i] };

		while (next_gap(board, &gap))
			print_regions(board, image, &gap, false);
	}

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

static void print_bit_errors(const struct board *board, struct bytes image)
{
	struct partition area = whole_area(board, board->nr_areas - 1);
	struct bit_errors errors = { 0 };

	if (!area.area->has_spare) {
		puts("Bit errors: unknown, since only the ubi layout with native pages has a code");
		return;
	}

	read_partition(board, image, &area, &errors);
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

static void print_journal(const struct board *board, struct bytes image,
			  const struct journal *journal)
{
	const struct dataflash_ring *ring = &journal->ring;
	u32 i;

	if (!journal->nr_records || ring->newer) {
		printf("Journal:    %s\n", ring->newer ? "of a newer format" : "none");
		return;
	}

	printf("Journal:    %u valid record%s\n", journal->nr_records,
	       journal->nr_records == 1 ? "" : "s");
	if (ring->foreign_page) {
		printf(INDENT "it is not used, since page %u holds other data\n",
		       ring->foreign_page);
		return;
	}

	if (ring->erased_in_part)
		puts(INDENT "something else has erased part of it, so its counts may be too low");
	if (ring->ages_unknown)
		puts(INDENT "it has just been added, so all pages count as old");
	if (ring->counts_page)
		print_counts(&board->geo, page_of(&board->geo, image, ring->counts_page).data);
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

static bool has_description(const struct options *options)
{
	return options->dtb || options->node || options->device || options->part ||
	       options->page_size || options->layout || options->ubi_start_sector ||
	       options->journal || options->no_journal || options->bad_blocks || options->mtdparts;
}

/**
 * inspect_command() - report what a dump holds
 * @options: the command line
 *
 * Return: the exit status.
 */
int inspect_command(const struct options *options)
{
	const char *others = "", *heading = "The device tree gives these settings.";
	struct board *board = NULL, *advised;
	struct journal journal;
	struct bytes image;
	struct dump dump;
	u32 i, evidence;

	dump = read_dump(options->arguments.words[0]);
	warn_on_stdout();
	if (has_description(options)) {
		board = describe_board(options, &dump);
		advised = options->dtb ? board : guess_settings(board->part, board->geo.page_size,
								dump.image, &evidence);
		printf("Chip:       %s\n", chip_name(board));
	} else {
		advised = guess_chip(&dump, &others);
		printf("Chip:       likely %s%s\n", chip_name(advised), others);
		if (*others)
			puts(INDENT "Its contents do not tell which: give --part and --page-size.");
	}

	board = board ?: advised;
	image = image_of_size(&dump, chip_size(&board->geo));
	journal = probe_journal(board, image);
	if (!options->dtb)
		heading = guess_partitions(advised, image) ?
			"Its contents call for these settings. The partitions are U-Boot's." :
			"Its contents call for these settings. The partitions are guesses.";

	print_map(board, image);
	print_bit_errors(board, image);
	print_journal(board, image, &journal);
	print_settings(advised, heading);

	for (i = 0; i < board->nr_partitions; i++)
		warn_of_misfits(board, &board->partitions[i],
				read_partition(board, image, &board->partitions[i], NULL));
	return EXIT_SUCCESS;
}
