// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-image build: from files and directories to a chip.
 */

#include <unistd.h>

#include "image.h"

/**
 * struct filling - one LABEL=PATH
 * @label: as it was typed
 * @path: the file or directory
 * @partition: where it goes
 */
struct filling {
	const char *label;
	const char *path;
	const struct partition *partition;
};

static struct filling parse_filling(const struct board *board, const char *word)
{
	const char *equals = strchr(word, '='), *home = getenv("HOME");
	struct filling filling;

	if (!equals || equals == word || !equals[1])
		usage_err("\"%s\" is not LABEL=FILE or LABEL=DIRECTORY", word);

	filling.label = text_of("%.*s", (int)(equals - word), word);
	filling.partition = find_partition(board, filling.label);
	filling.path = equals + 1;

	/* Not every shell expands a ~ after an =. */
	if (home && !strncmp(filling.path, "~/", 2) && access(filling.path, F_OK))
		filling.path = text_of("%s%s", home, filling.path + 1);
	return filling;
}

/* One partition may lie within another, as long as only one of them is filled. */
static void check_partitions(const struct board *board)
{
	const struct partition *a, *b, *end = board->partitions + board->nr_partitions;

	for (a = board->partitions; a < end; a++) {
		for (b = a + 1; b < end; b++)
			if (shared_bytes(a, b) && shared_bytes(a, b) < lesser(a->size, b->size))
				fatal_err("partitions %s and %s overlap by %u bytes",
					  a->label, b->label, shared_bytes(a, b));

		if (!a->read_only && !is_aligned(a))
			print_warn("partition %s does not start and end on erase blocks of %u bytes, so Linux makes it read-only. It could start at %s, with a size of %s",
				   a->label, a->erase_size,
				   nearest_multiples(a->offset, a->erase_size, 0),
				   nearest_multiples(a->size, a->erase_size, 1));
	}
}

static struct filling *parse_fillings(const struct board *board, const struct options *options)
{
	struct filling *fillings = allocate(options->arguments.count * sizeof(*fillings));
	u32 i, j;

	for (i = 0; i < options->arguments.count; i++) {
		fillings[i] = parse_filling(board, options->arguments.words[i]);
		protect_input(fillings[i].path, options->output);

		for (j = 0; j < i; j++) {
			if (fillings[i].partition == fillings[j].partition)
				fatal_err("%s and %s would overlap: both go into %s",
					  fillings[j].path,
					  fillings[i].path, fillings[i].partition->label);
			if (shared_bytes(fillings[i].partition, fillings[j].partition))
				fatal_err("partitions %s and %s overlap, so only one of them can be filled",
					  fillings[j].label, fillings[i].label);
		}
	}

	return fillings;
}

static void fill_from_directory(const struct board *board, const struct options *options,
				const struct filling *filling, struct bytes target)
{
	const struct partition *partition = filling->partition;
	const char *epoch = getenv("SOURCE_DATE_EPOCH");
	struct recipe recipe = {
		.source = filling->path,
		.partition = partition,
		.name = partition->whole ? filling->label : partition->label,
		.latest_time = epoch && *epoch ? parse_number(epoch, "SOURCE_DATE_EPOCH") : ~0U,
		.squash_uids = options->squash_uids,
		.drop_xattrs = options->drop_xattrs,
		.big_endian = options->big_endian,
	};

	if (partition->area->layout != DATAFLASH_LAYOUT_UBI) {
		make_jffs2(&recipe, target);
		return;
	}

	make_ubi(&recipe, target);
	if (board->part->rewrite_limit && !board->journal && !partition->read_only)
		print_warn("the ubi area has no journal, and UBI will lose data if it is written much");
}

static void fill_from_file(const struct board *board, const struct filling *filling,
			   struct bytes target)
{
	const struct partition *partition = filling->partition;
	struct bytes file = read_filling(filling->path, partition, partition->label).bytes;

	memcpy(target.data, file.data, file.len);
	warn_of_misfits(board, partition, target);
}

/* ubiformat needs an image that leaves room for the bad blocks, and formats the rest itself. */
static struct bytes without_free_end(const struct partition *partition, struct bytes bytes)
{
	u32 size = partition->erase_size;

	while (partition->may_have_bad_blocks && bytes.len > size &&
	       is_free_ubi_block(slice(bytes, bytes.len - size, size)))
		bytes.len -= size;
	return bytes;
}

/**
 * build_command() - make the image of a chip, or of one partition
 * @options: the command line
 *
 * Return: the exit status.
 */
int build_command(const struct options *options)
{
	struct bytes areas[2], image, target = { NULL, 0 };
	const struct filling *fillings, *filling;
	const struct board *board;
	u32 i;

	check_output(options);
	if (options->partition && options->arguments.count != 1)
		usage_err("--partition needs exactly one LABEL=FILE or LABEL=DIRECTORY");

	board = describe_board(options, NULL);
	check_partitions(board);
	fillings = parse_fillings(board, options);
	for (i = 0; i < board->nr_areas; i++)
		areas[i] = allocate_erased(area_size(&board->areas[i]));

	for (filling = fillings; filling < fillings + options->arguments.count; filling++) {
		target = slice(areas[filling->partition->area - board->areas],
			       filling->partition->offset, filling->partition->size);
		if (is_directory(filling->path))
			fill_from_directory(board, options, filling, target);
		else
			fill_from_file(board, filling, target);
	}

	if (options->partition) {
		write_output(options->output, without_free_end(fillings->partition, target));
		return EXIT_SUCCESS;
	}

	image = allocate_erased(chip_size(&board->geo));
	for (i = 0; i < board->nr_areas; i++)
		write_area(board, image, i, areas[i]);
	if (board->journal)
		create_journal(&board->geo, image);

	write_output(options->output, image);
	return EXIT_SUCCESS;
}
