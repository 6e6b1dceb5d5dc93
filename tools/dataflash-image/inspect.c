// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-image inspect: a report on a dump.
 */

#include "image.h"

/* Where the text after a heading such as "Journal:" starts. */
#define INDENT	"            "

/* The likeliest chip of the dump's size. @others is set to those that are as likely. */
static struct board *guess_chip(struct bytes image, const char *path, const char **others)
{
	const struct dataflash_part *part;
	struct board *board, *best = NULL;
	u32 evidence, most = 0, page_size;

	for (part = dataflash_parts; part->name; part++) {
		page_size = image.len / part->nr_pages;
		if (!stands_for_its_size(part) || image.len % part->nr_pages ||
		    !has_page_size(part, page_size))
			continue;

		board = guess_settings(part, page_size, image, &evidence);
		if (!best || evidence > most) {
			best = board;
			most = evidence;
			*others = "";
		} else if (evidence == most) {
			*others = text_of("%s\n" INDENT "or %s", *others, chip_name(board));
		}
	}

	if (!best)
		fatal_err("%s has %u bytes, and no chip has that size. It is truncated, or no dump; for a short or padded dump, see 'dataflash-image convert --help'",
			  path, image.len);
	return best;
}

static void print_region(const struct board *board, const struct partition *partition,
			 const struct region *region, struct bytes bytes)
{
	const struct dataflash_area *area = partition->area;
	u32 offset = partition->offset + region->offset, page = dataflash_page_at(area, offset);
	const char *names = "";

	if (region->content == CONTENT_UBI) {
		bytes = slice(bytes, region->offset, region->len);
		names = ubi_volume_names(bytes, ubi_block_size(bytes, area));
	}

	printf("  0x%06x  %5u-%-5u  %8u  %-12s %s%s%s\n",
	       page * board->geo.page_size + offset % area->page_bytes, page,
	       dataflash_page_at(area, offset + region->len - 1), region->len,
	       partition->whole ? text_of("mtd%u", (u32)(partition - board->partitions)) :
				  partition->label,
	       content_names[region->content], *names ? ", volumes: " : "", names);
}

static void print_map(const struct board *board, struct bytes image)
{
	u32 i, first = dataflash_journal_start(&board->geo), size = board->geo.page_size;
	const struct region *region;

	printf("\n  %-8s  %-11s  %8s  %-12s %s\n", "In image", "   Pages", "Bytes", "Partition",
	       "Contents");
	for (i = 0; i < board->nr_partitions; i++) {
		const struct partition *partition = &board->partitions[i];
		struct bytes bytes = read_partition(board, image, partition, NULL);

		for (region = map_contents(bytes, partition->area); region; region = region->next)
			print_region(board, partition, region, bytes);
	}

	if (board->journal)
		printf("  0x%06x  %5u-%-5u  %8u  %-12s journal\n", first * size, first,
		       board->geo.nr_pages - 1, (board->geo.nr_pages - first) * size, "-");
	putchar('\n');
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
		printf(", the first is page %u", errors.first_uncorrectable);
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

static void print_settings(const struct board *board)
{
	const char *layout = dataflash_layout_names[board->layout], *mtdparts = mtdparts_of(board);
	u32 sector = board->ubi_start_sector;

	puts("\nIts contents would mount with these settings. The partitions are guesses.");
	printf("Kernel:     %s\n", parameters_of(board));
	printf("Options:    --part %s --page-size %u --layout %s%s%s%s\n", board->part->name,
	       board->geo.page_size, layout,
	       sector ? text_of(" --ubi-start-sector %u", sector) : "",
	       board->journal ? " --journal" : "",
	       *mtdparts ? text_of(" --mtdparts '%s'", mtdparts) : "");
}

/**
 * inspect_command() - report what a dump holds
 * @options: the command line
 *
 * Return: the exit status.
 */
int inspect_command(const struct options *options)
{
	struct board *board = NULL, *guess;
	const char *path, *others = "";
	struct journal journal;
	struct bytes image;
	u32 i, evidence;

	if (options->nr_arguments != 1)
		usage_err("inspect needs one image of a chip");

	path = options->arguments[0];
	image = read_file(path);
	warn_on_stdout();
	if (options->dtb || options->part || options->node || options->page_size ||
	    options->layout || options->ubi_start_sector || options->journal ||
	    options->no_journal || options->bad_blocks || options->mtdparts) {
		board = describe_board(options, image, path);
		guess = guess_settings(board->part, board->geo.page_size, image, &evidence);
		printf("Chip:       %s\n", chip_name(board));
	} else {
		guess = guess_chip(image, path, &others);
		printf("Chip:       likely %s%s\n", chip_name(guess), others);
		if (*others)
			puts(INDENT "Its contents do not tell which: give --part and --page-size.");
	}

	journal = probe_journal(board ?: guess, image);
	guess_partitions(guess, image);
	board = board ?: guess;
	print_map(board, image);
	print_bit_errors(board, image);
	print_journal(board, image, &journal);
	print_settings(guess);

	for (i = 0; i < board->nr_partitions; i++)
		warn_of_misfits(board, &board->partitions[i],
				read_partition(board, image, &board->partitions[i], NULL));
	return EXIT_SUCCESS;
}
