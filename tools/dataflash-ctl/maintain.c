// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-ctl maintain: refreshing old sectors at a time of the owner's choice.
 */

#include <errno.h>

#include "ctl.h"

/* Return false if the chip failed. The sectors after such a one still need their refresh. */
static bool refresh(const struct chip *chip, u32 sector)
{
	const char *name = text_of("%s", dataflash_sector_name(&chip->geo, sector).text);
	struct sectors set = { 0 };
	bool done;

	set.has[sector] = true;
	lift_protection(chip, set);
	done = try_put(chip, "refresh_sectors", name);
	if (!done) {
		heed_signals();
		print_warn("sector %s could not be refreshed: %s. See dmesg", name,
			   strerror(errno));
	}

	put_back();
	return done;
}

static bool refresh_all(const struct chip *chip, struct sectors set)
{
	u32 *ages = get_counts(chip, "sector_ages"), done = 0;
	bool fine = true;

	printf("Refreshing sectors %s of %s\n", sector_names(chip, set), chip->name);
	if (!get_value(chip, "journal"))
		print_warn("the chip has no journal, so a power cut now can destroy one page");

	for (u32 i = 0; i < MAX_SECTORS; i++) {
		if (!set.has[i])
			continue;

		if (ages[i] > get_value(chip, "rewrite_limit"))
			print_warn("sector %s is past the page-rewrite limit, and a refresh keeps any bits that it has lost wrong. Compare it with a good copy",
				   dataflash_sector_name(&chip->geo, i).text);
		fine &= refresh(chip, i);
		show_progress("Refreshing", ++done, count_sectors(set));
	}

	return fine;
}

/**
 * maintain_command() - refresh what is old
 * @options: the command line
 *
 * Return: the exit status.
 */
int maintain_command(const struct options *options)
{
	struct sectors due, left, locked, tried = { 0 };
	const struct chip *chip;
	bool fine = true;

	require_upkeep(given_chip(options));
	begin_changes(given_chip(options));
	chip = given_chip(options);
	locked = get_sectors(chip, "locked_down_sectors");
	left = options->boot_code ? locked : boot_sectors(chip);

	/* The refresh of 0a ages 0b, and the journal's records age the last sector. */
	for (;;) {
		due = without(old_sectors(chip), in_either(left, tried));
		if (!count_sectors(due))
			break;
		fine &= refresh_all(chip, due);
		tried = in_either(tried, due);
	}

	due = old_sectors(chip);
	left = without(in_both(due, left), locked);
	locked = in_both(get_sectors(chip, "due_sectors"), locked);
	if (count_sectors(left))
		print_warn("sectors %s are old too, but may hold boot code. To refresh them before the driver does, while the power is safe, run dataflash-ctl maintain --boot-code",
			   sector_names(chip, left));
	if (count_sectors(locked))
		print_warn("sectors %s are due, but locked down. Stop writing to the pages beside them",
			   sector_names(chip, locked));
	if (!count_sectors(in_either(in_either(left, locked), tried)))
		printf("No sector of %s needs a refresh\n", chip->name);
	return fine ? EXIT_SUCCESS : EXIT_ERROR;
}
