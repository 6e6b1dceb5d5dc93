// SPDX-License-Identifier: GPL-2.0-only
/*
 * Making a board from the options that describe it.
 */

#include "image.h"

/* A dump's size shows the page size in effect, which may not be the one that the part came with. */
static bool fit_page_size(struct board *board, const struct dump *dump)
{
	u32 size = dump->image.len / board->geo.nr_pages;

	if (dump->image.len % board->geo.nr_pages || !has_page_size(board->part, size))
		return image_of_size(dump, chip_size(&board->geo)).len;

	board->geo.page_size = size;
	return true;
}

/* A tree often does not say which part the chip is. */
static struct board *chip_of_dump(const struct options *options, const struct dump *dump)
{
	const char *others;
	struct board *board = guess_chip(dump, &others);

	if (*others)
		fatal_err("neither %s nor %s says which part the chip is: give --part too",
			  options->dtb ?: "an option", dump->path);
	return named_board(board->part->name,
			   options->page_size ?: text_of("%u", board->geo.page_size));
}

static struct board *choose_chip(const struct options *options, const struct device_tree *tree,
				 const struct dump *dump)
{
	const struct dataflash_part *part;
	struct board *board = NULL;

	if (options->part || tree->part)
		board = named_board(options->part ?: tree->part->name, options->page_size);

	/* A truncated dump may have the size of binary pages, so only a report goes by the size. */
	if (board && dump && !options->page_size) {
		if (!options->part && !fit_page_size(board, dump))
			board = NULL;
		else if (!options->output)
			fit_page_size(board, dump);
	}

	if (!board && dump && (options->dtb || options->mtdparts))
		board = chip_of_dump(options, dump);
	if (!board && options->dtb)
		fatal_err("%s does not say which part the chip is: give --part too", options->dtb);
	if (!board)
		usage_err("describe the board with --dtb or --part");
	part = board->part;

	/* The driver goes by the chip's ID, so a tree may well name another part. */
	if (tree->part &&
	    (tree->part->nr_pages != part->nr_pages || tree->part->page_size != part->page_size))
		print_warn("%s names an %s, but %s an %s", options->dtb, tree->part->name,
			   options->part ? "--part" : "the dump is from", part->name);

	if (tree->blob) {
		board->bus = tree->bus;
		board->chip_select = tree->chip_select;
		board->other_settings = tree->other_settings;
	}
	set_device(board, options->device);
	return board;
}

/* The options stand for the module's parameters, which cannot override the tree. */
static void choose_settings(struct board *board, const struct options *options,
			    const struct device_tree *tree)
{
	if (options->layout)
		board->layout = parse_layout(options->layout, "--layout");
	if (tree->layout) {
		enum dataflash_layout layout = parse_layout(tree->layout, tree->path);

		if (options->layout && layout != board->layout)
			fatal_err("--layout %s contradicts %s, which says %s", options->layout,
				  tree->path, tree->layout);
		board->layout = layout;
	}

	if (options->ubi_start_sector)
		board->ubi_start_sector = parse_number(options->ubi_start_sector,
						       "--ubi-start-sector");
	if (tree->ubi_start_sector) {
		u32 sector = parse_number(tree->ubi_start_sector, tree->path);

		if (options->ubi_start_sector && sector != board->ubi_start_sector)
			fatal_err("--ubi-start-sector %u contradicts %s, which says %u",
				  board->ubi_start_sector, tree->path, sector);
		board->ubi_start_sector = sector;
	}

	if (options->no_journal && (options->journal || tree->journal))
		fatal_err("--no-journal contradicts %s",
			  options->journal ? "--journal" : tree->path);
	board->journal = options->journal || tree->journal;
	board->no_journal = !board->journal && (options->no_journal || tree->no_journal);
	board->bad_blocks = options->bad_blocks || tree->bad_blocks;
}

static struct bytes whole_image(const struct board *board, const struct dump *dump)
{
	struct bytes image = dump->image, whole = image_of_size(dump, chip_size(&board->geo));
	u32 size = chip_size(&board->geo), page_size = image.len / board->geo.nr_pages;
	const char *advice = image.len < size ? "It is truncated, or from another part" :
						"It has padded pages, or is from another part";

	if (whole.len)
		return whole;

	if (part_of_size(image.len))
		advice = text_of("%s: its size fits an %s", advice, part_of_size(image.len)->name);
	if (!(image.len % board->geo.nr_pages) && has_page_size(board->part, page_size))
		advice = text_of("If the chip has %u-byte pages, give --page-size %u", page_size,
				 page_size);
	else
		advice = text_of("%s; see 'dataflash-image convert --help'", advice);

	fatal_err("%s has %u bytes, but an %s has %u. %s", dump->path, image.len, chip_name(board),
		  size, advice);
}

/* Where the driver cannot have a journal, it brings the chip up without one. */
static bool can_have_journal(const struct board *board, struct bytes image)
{
	u32 page;

	if (!last_area(board)->nr_pages) {
		if (!image.len)
			fatal_err("the journal would take all of the ubi area: lower the UBI start sector");
		print_warn("there is no journal, since it would take all of the ubi area");
		return false;
	}

	page = image.len ? page_in_journals_way(board, image) : 0;
	if (page)
		print_warn("there is no journal, and none can be created: page %u holds data",
			   page);
	return !page;
}

static void drop_journal(struct board *board)
{
	board->journal = false;
	board->nr_partitions = 0;
	lay_out_board(board);
}

/* As in the kernel, mtdparts= goes before the tree, for each MTD that it names. */
static void add_partitions(struct board *board, const struct options *options,
			   const struct device_tree *tree)
{
	const char *mtdparts = options->mtdparts ?: tree->mtdparts;
	bool used = false;
	u32 index, before;

	if (mtdparts)
		find_device(board, mtdparts);
	for (index = 0; index < board->nr_areas; index++) {
		before = board->nr_partitions;
		used |= mtdparts && add_mtdparts(board, index, mtdparts, !options->mtdparts);
		if (board->nr_partitions == before && tree->blob)
			add_dtb_partitions(board, index, tree);
		if (board->nr_partitions == before)
			board->partitions[board->nr_partitions++] = whole_area(board, index);
	}

	if (options->mtdparts && !used)
		fatal_err("--mtdparts has no partitions for this chip, which Linux calls %s",
			  mtd_name(board, 0));
}

/**
 * describe_board() - find the MTDs that Linux would show
 * @options: the description
 * @dump: what the chip holds, which is brought to its size; NULL for a chip that is to be made
 *
 * Return: the board.
 */
struct board *describe_board(const struct options *options, struct dump *dump)
{
	struct device_tree tree = { 0 };
	struct bytes image = { NULL, 0 };
	struct board *board;

	if (options->dtb) {
		struct input input = read_input(options->dtb);

		refuse_packed_file(&input);
		tree = parse_dtb(input.bytes, input.name, options->node);
	} else if (options->node) {
		usage_err("--node needs --dtb");
	}

	board = choose_chip(options, &tree, dump);
	if (dump) {
		image = whole_image(board, dump);
		dump->image = image;
	}

	choose_settings(board, options, &tree);
	if (image.len && board->part->rewrite_limit && !options->no_journal && !tree.no_journal)
		board->journal |= read_journal(&board->geo, image, NULL).is_own;

	lay_out_board(board);
	if (!dump && !board->no_journal && gets_journal_unasked(board)) {
		board->journal = true;
		lay_out_board(board);
	}

	if (board->journal && !can_have_journal(board, image))
		drop_journal(board);
	add_partitions(board, options, &tree);

	/* Only the partitions show where JFFS2's blocks lie. */
	if (board->journal && !can_have_journal(board, image)) {
		drop_journal(board);
		add_partitions(board, options, &tree);
	}
	return board;
}
