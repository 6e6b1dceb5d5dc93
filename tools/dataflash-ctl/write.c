// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-ctl write: replacing a partition's contents.
 */

#include "ctl.h"

/**
 * write_command() - write a file to a partition
 * @options: the command line
 *
 * Return: the exit status.
 */
int write_command(const struct options *options)
{
	const char *label = options->arguments.words[0];
	const struct mtd *mtd;
	struct bytes image;

	begin_changes(find_mtd(NULL, label)->chip);
	mtd = find_mtd(NULL, label);
	image = read_image(mtd, options->arguments.words[1]);
	check_replaceable(mtd);

	for (const struct mtd *other = mtd->chip->mtds; other; other = other->next)
		if (other->partition.read_only && !options->ignore_read_only &&
		    other->first_page >= mtd->first_page && other->end_page <= mtd->end_page)
			fatal_err("%s is read-only. To write it all the same, give --ignore-read-only",
				  other->name);

	write_image(mtd, image);
	printf("%u bytes were written to %s, and read back\n", image.len, mtd->name);
	return EXIT_SUCCESS;
}
