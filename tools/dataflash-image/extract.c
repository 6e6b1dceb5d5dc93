// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-image extract: from a chip to one partition's bytes.
 */

#include "image.h"

/**
 * extract_command() - write a partition as the driver would read it
 * @options: the command line
 *
 * Return: the exit status.
 */
int extract_command(const struct options *options)
{
	const struct partition *partition;
	struct bit_errors errors = { 0 };
	const struct board *board;
	struct bytes bytes;
	struct dump dump;
	u32 at;

	check_output(options);
	protect_input(options->arguments.words[0], options->output);
	dump = read_dump(options->arguments.words[0]);
	board = describe_board(options, &dump);
	partition = find_partition(board, options->arguments.words[1]);

	probe_journal(board, dump.image);
	bytes = read_partition(board, dump.image, partition, &errors);
	warn_of_misfits(board, partition, bytes);
	write_output(options->output, bytes);

	if (errors.corrected_bits)
		print_warn("%u flipped bits in %u pages were corrected", errors.corrected_bits,
			   errors.corrected_pages);
	if (!errors.uncorrectable)
		return EXIT_SUCCESS;

	at = (errors.first_uncorrectable - partition->area->first_page) *
	     partition->area->page_bytes;
	print_warn("%u pages cannot be corrected, and are given as they are. The first is page %u, at 0x%x of the partition",
		   errors.uncorrectable, errors.first_uncorrectable,
		   at - lesser(at, partition->offset));
	return EXIT_UNCORRECTABLE;
}
