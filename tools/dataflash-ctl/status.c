// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-ctl status: whether a board's data are safe, for people.
 */

#include "ctl.h"

#define WIDTH		78
#define HOURS_PER_YEAR	8766.0

static void print_wrapped(const char *first, const char *text)
{
	for (; *text; first = "  ") {
		const char *end = strlen(text) > WIDTH ? memrchr(text, ' ', WIDTH) : NULL;
		int len = end ? end - text : (int)strlen(text);

		printf("%s%.*s\n", first, len, text);
		text += len + !!end;
	}
}

static const char *protection_of(const struct chip *chip)
{
	struct sectors set = get_sectors(chip, "protected_sectors");
	const char *names = sector_names(chip, set);

	if (!has_file(chip, "protected_sectors"))
		return text_of("the WP pin guards the first %u pages", chip->part->wp_pages);
	if (!count_sectors(set))
		return "no sector is protected";
	if (has_file(chip, "protection_enabled") && !get_value(chip, "protection_enabled"))
		return text_of("disabled; once it is enabled, sectors %s", names);
	return text_of("sectors %s%s", names,
		       get_value(chip, "protection_locked") ? ", locked" : "");
}

static const char *journal_of(const struct chip *chip)
{
	if (!chip->part->rewrite_limit)
		return "this part needs none";
	if (chip->has_own_journal)
		return "in use";
	return get_value(chip, "journal") ? "borrowed from the chip's blank end" : "none";
}

static void print_life(const struct chip *chip)
{
	double years = get_value(chip, "hours_left") / HOURS_PER_YEAR;

	if (*get_text(chip, "hours_left"))
		printf("Life:        about %.*f years left, at the rate of wear since probe\n",
		       years < 1 ? 3 : years < 10, years);
}

static void print_summary(const struct chip *chip)
{
	const char *since = get_value(chip, "journal") ? "since the journal began" : "since probe";
	u32 split = get_value(chip, "ubi_start_sector");

	printf("Chip:        %s, %s with %u-byte pages\n", chip->name, chip->part->name,
	       chip->geo.page_size);
	printf("Layout:      %s%s\n", get_text(chip, "layout"),
	       split ? text_of(", and ubi from sector %u on", split) : "");
	printf("Journal:     %s\n", journal_of(chip));
	printf("Protection:  %s%s\n", protection_of(chip),
	       get_value(chip, "write_protect") ? "; WP is asserted" : "");
	if (has_file(chip, "locked_down_sectors"))
		printf("Locked down: %s\n",
		       sector_names(chip, get_sectors(chip, "locked_down_sectors")));
	if (!has_file(chip, "health")) {
		puts("Health:      unknown, since the driver lacks " UPKEEP_OPTION);
		return;
	}

	printf("Health:      %s\n", get_text(chip, "health"));
	printf("Errors:      %u %s\n", get_value(chip, "errors"), since);
	printf("Wear:        %u%% %s\n", get_value(chip, "wear_percent"), since);
	print_life(chip);
}

static const char *use_of(const struct mtd *mtd)
{
	struct user user = user_of(mtd);

	if (!user.type)
		return "";
	if (!user.directory)
		return text_of(", used by %s", user.type);
	return text_of(", %s on %s%s", user.type, printable(user.directory),
		       user.writes ? "" : " (ro)");
}

static void print_partitions(const struct chip *chip)
{
	printf("\n%-6s %-6s %9s %-8s %14s %13s  %s\n", "MTD", "Layout", "Bytes", "Sectors",
	       "Corrected bits", "Uncorrectable", "Label");
	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next) {
		u32 first = dataflash_sector_of(&chip->geo, mtd->first_page);
		u32 last = dataflash_sector_of(&chip->geo, mtd->end_page - 1);

		printf("mtd%-3u %-6s %9u %-8s %14u %13u  %s%s%s\n", mtd->number,
		       dataflash_layout_names[mtd->partition.area->layout], mtd->partition.size,
		       text_of("%s-%s", dataflash_sector_name(&chip->geo, first).text,
			       dataflash_sector_name(&chip->geo, last).text),
		       get_mtd_value(mtd, "corrected_bits"), get_mtd_value(mtd, "ecc_failures"),
		       printable(mtd->partition.label),
		       mtd->partition.read_only ? ", read-only" : "",
		       use_of(mtd));
	}
}

static void print_bad_blocks(const struct mtd *mtd)
{
	const struct partition *partition = &mtd->partition;

	printf("%s has %u bad block%s", mtd->name, mtd->nr_bad_blocks,
	       mtd->nr_bad_blocks == 1 ? "" : "s");
	for (u32 offset = 0; can_read(mtd) && offset < partition->size;
	     offset += partition->erase_size)
		if (is_bad_block(mtd, offset))
			printf(", at page %u",
			       dataflash_page_at(partition->area, partition->offset + offset));
	putchar('\n');
}

/* Unless @all is set, only those that are due. */
static void print_sectors(const struct chip *chip, bool all)
{
	u32 *ages = get_counts(chip, "sector_ages"), *cycles = get_counts(chip, "sector_cycles");
	struct sectors due = get_sectors(chip, "due_sectors");
	u32 limit = get_value(chip, "rewrite_limit");

	if (!has_file(chip, "health") || (!all && !count_sectors(due)))
		return;

	printf("\n%-6s %16s %24s\n", "Sector", limit ? text_of("Age, of %u", limit) : "Age",
	       text_of("Erase cycles, of %u", chip->part->endurance));
	for (u32 i = 0; i < dataflash_nr_sectors(&chip->geo); i++)
		if (all || due.has[i])
			printf("%-6s %16s %24u%s\n", dataflash_sector_name(&chip->geo, i).text,
			       limit ? text_of("%u", ages[i]) : "-", cycles[i],
			       !due.has[i] ? "" : ages[i] > limit ? "  overdue" : "  due");
}

static void print_verdict(const struct chip *chip, const struct finding *findings)
{
	if (findings)
		puts("The data on this chip need attention:");
	else if (has_file(chip, "health") && ages_are_known(chip))
		puts("All is well: nothing was found that puts the data at risk.");
	else
		puts("Nothing needs attention now, but no journal knows how old the data are.");

	for (; findings; findings = findings->next) {
		print_wrapped("- ", findings->problem);
		print_wrapped("  ", findings->cure);
	}
	putchar('\n');
}

static void print_report(const struct chip *chip, const struct finding *findings, bool all_sectors)
{
	print_verdict(chip, findings);
	print_summary(chip);
	print_partitions(chip);
	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next)
		if (mtd->nr_bad_blocks)
			print_bad_blocks(mtd);
	print_sectors(chip, all_sectors);
}

/**
 * status_command() - report on a chip
 * @options: the command line
 *
 * Return: the exit status.
 */
int status_command(const struct options *options)
{
	const struct finding *findings;
	const struct chip *chip;

	if (options->json && options->prometheus)
		usage_err("give only one of --json and --prometheus");

	chip = given_chip(options);
	findings = find_problems(chip);
	if (options->json)
		print_json(chip, findings);
	else if (options->prometheus)
		print_prometheus(chip, findings);
	else
		print_report(chip, findings, options->sectors);
	return findings ? EXIT_ATTENTION : EXIT_SUCCESS;
}
