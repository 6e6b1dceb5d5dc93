// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-ctl write: replacing a partition's contents.
 */

#include "ctl.h"

/* A read-only view of the whole chip does not make all that lies within it read-only. */
static void refuse_read_only(const struct mtd *mtd)
{
	for (const struct mtd *other = mtd->chip->mtds; other; other = other->next) {
		bool surrounds = other->first_page <= mtd->first_page &&
				 other->end_page >= mtd->end_page &&
				 other->partition.size > mtd->partition.size;

		if (other->partition.read_only && !surrounds &&
		    overlaps(other, mtd->first_page, mtd->end_page))
			fatal_err("%s is read-only. To write it all the same, give --ignore-read-only",
				  other->name);
	}
}

/**
 * write_command() - write a file to a partition
 * @options: the command line
 *
 * Return: the exit status.
 */
int write_command(const struct options *options)
{
	const char *label = options->arguments.words[0], *path = options->arguments.words[1];
	struct bytes image = { 0 };
	const struct mtd *mtd;

	if (!path && !options->dry_run)
		usage_err("write takes a partition and a file");

	begin_changes(find_mtd(NULL, label)->chip);
	mtd = find_mtd(NULL, label);
	if (path)
		image = read_image(mtd, path).bytes;
	check_replaceable(mtd);
	if (!options->ignore_read_only)
		refuse_read_only(mtd);
	if (options->dry_run)
		return EXIT_SUCCESS;

	write_image(mtd, image);
	printf("%u bytes were written to %s, and read back\n", image.len, mtd->name);
	return EXIT_SUCCESS;
}
