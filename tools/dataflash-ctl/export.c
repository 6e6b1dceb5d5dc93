// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip's status for programs: JSON, and the text format of Prometheus.
 */

#include <errno.h>

#include "ctl.h"

/* The driver's files that hold one number. A JEDEC ID may look like one, but is text. */
static const struct {
	const char *file;
	const char *help;
} numbers[] = {
	{ "errors", "Failed programs and erases, and pages that cannot be corrected" },
	{ "hours_left", "Hours until a page has had its rated cycles, at the rate since probe" },
	{ "journal", "1 if a journal is in use" },
	{ "layout_overruled", "1 if a file system on the chip has overruled the settings" },
	{ "lockdown_frozen", "1 if no further sector can be locked down" },
	{ "page_size", "Bytes in a page" },
	{ "protection_enabled", "1 if sector protection is enabled" },
	{ "protection_half_written", "1 if a power cut has spoiled the protection register" },
	{ "protection_locked", "1 if the protected sectors cannot change" },
	{ "rewrite_limit", "The age that no page may pass" },
	{ "ubi_start_sector", "Where the second MTD starts, or 0" },
	{ "wear_percent", "Share of its rated erase cycles that the most worn sector has had" },
	{ "write_protect", "1 if the WP pin is asserted" },
	{ 0 }
};

static bool is_number(const char *file)
{
	for (u32 i = 0; numbers[i].file; i++)
		if (!strcmp(numbers[i].file, file))
			return true;

	return false;
}

/* Return NULL for a file that does not exist, is write-only, or is kept from this user. */
static const char *value_of(const struct chip *chip, const char *file)
{
	const char *text = (char *)read_value(path_of(chip, file)).data;

	if (!text && errno != ENOENT && errno != EACCES && errno != EPERM)
		return get_text(chip, file);
	return text;
}

static const char *truth(bool value)
{
	return value ? "true" : "false";
}

static void print_json_partitions(const struct chip *chip)
{
	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next) {
		const struct partition *partition = &mtd->partition;

		printf("    {\"mtd\": %u, \"label\": %s, \"layout\": \"%s\", ", mtd->number,
		       json_string(partition->label),
		       dataflash_layout_names[partition->area->layout]);
		printf("\"offset\": %u, \"size\": %u, \"read_only\": %s, ", partition->offset,
		       partition->size, truth(partition->read_only));
		printf("\"bad_blocks\": %u, ", mtd->nr_bad_blocks);
		printf("\"corrected_bits\": %u, \"ecc_failures\": %u}%s\n",
		       get_mtd_value(mtd, "corrected_bits"), get_mtd_value(mtd, "ecc_failures"),
		       mtd->next ? "," : "");
	}
}

static void print_json_sectors(const struct chip *chip)
{
	u32 *ages = get_counts(chip, "sector_ages"), *cycles = get_counts(chip, "sector_cycles");
	u32 count = dataflash_nr_sectors(&chip->geo);

	for (u32 i = 0; i < count; i++)
		printf("    {\"name\": \"%s\", \"age\": %u, \"cycles\": %u}%s\n",
		       dataflash_sector_name(&chip->geo, i).text, ages[i], cycles[i],
		       i + 1 < count ? "," : "");
}

/**
 * print_json() - print one object
 * @chip: the chip
 * @findings: what needs attention
 */
void print_json(const struct chip *chip, const struct finding *findings)
{
	printf("{\n  \"chip\": %s,\n  \"needs_attention\": %s,\n", json_string(chip->name),
	       truth(findings));
	for (char **path = paths_like(path_of(chip, "*")); *path; path++) {
		const char *file = strrchr(*path, '/') + 1, *value = value_of(chip, file);

		if (value && is_number(file))
			printf("  \"%s\": %s,\n", file, *value ? value : "null");
		else if (value)
			printf("  \"%s\": %s,\n", file, json_string(value));
	}

	puts("  \"partitions\": [");
	print_json_partitions(chip);
	puts("  ],\n  \"sectors\": [");
	print_json_sectors(chip);
	puts("  ],\n  \"findings\": [");
	for (; findings; findings = findings->next)
		printf("    {\"kind\": \"%s\", \"problem\": %s, \"cure\": %s}%s\n", findings->kind,
		       json_string(findings->problem), json_string(findings->cure),
		       findings->next ? "," : "");
	puts("  ]\n}");
}

/* Start a metric, and return what each of its samples starts with. */
static char *begin_metric(const struct chip *chip, const char *name, const char *help)
{
	printf("# HELP dataflash_%s %s.\n# TYPE dataflash_%s %s\n", name, help, name,
	       strstr(name, "_total") ? "counter" : "gauge");
	return text_of("dataflash_%s{chip=%s", name, prometheus_string(chip->name));
}

static void print_sector_metric(const struct chip *chip, const char *name, const char *file,
				const char *help)
{
	const char *start = begin_metric(chip, name, help);
	u32 *counts = get_counts(chip, file);

	for (u32 i = 0; i < dataflash_nr_sectors(&chip->geo); i++)
		printf("%s,sector=\"%s\"} %u\n", start, dataflash_sector_name(&chip->geo, i).text,
		       counts[i]);
}

static void print_mtd_metric(const struct chip *chip, const char *file, const char *help)
{
	const char *start = begin_metric(chip, text_of("%s_total", file), help);

	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next)
		printf("%s,mtd=\"%u\",label=%s} %u\n", start, mtd->number,
		       prometheus_string(mtd->partition.label), get_mtd_value(mtd, file));
}

static void print_finding_metric(const struct chip *chip, const struct finding *findings)
{
	const char *start = begin_metric(chip, "findings", "Things that need attention, by kind");

	for (const char *const *kind = finding_kinds; *kind; kind++) {
		u32 count = 0;

		for (const struct finding *finding = findings; finding; finding = finding->next)
			count += finding->kind == *kind;
		printf("%s,kind=\"%s\"} %u\n", start, *kind, count);
	}
}

/**
 * print_prometheus() - print metrics, as the node exporter's textfile collector reads them
 * @chip: the chip
 * @findings: what needs attention
 */
void print_prometheus(const struct chip *chip, const struct finding *findings)
{
	printf("%s,part=\"%s\",layout=\"%s\",health=\"%s\"} 1\n",
	       begin_metric(chip, "info", "The part, its layout and its health"), chip->part->name,
	       get_text(chip, "layout"), get_text(chip, "health"));
	printf("%s} %d\n", begin_metric(chip, "needs_attention", "1 if there is any finding"),
	       !!findings);
	print_finding_metric(chip, findings);

	for (u32 i = 0; numbers[i].file; i++) {
		const char *value = value_of(chip, numbers[i].file);

		if (value && *value)
			printf("%s} %s\n", begin_metric(chip, numbers[i].file, numbers[i].help),
			       value);
	}

	if (has_file(chip, "sector_ages"))
		print_sector_metric(chip, "sector_age", "sector_ages",
				    "Operations in the sector since its oldest page was rewritten");
	if (has_file(chip, "sector_cycles"))
		print_sector_metric(chip, "sector_cycles", "sector_cycles",
				    "Erase cycles of the sector's most worn page");
	print_mtd_metric(chip, "bad_blocks", "Erase blocks that are marked bad");
	print_mtd_metric(chip, "corrected_bits", "Flipped bits that reads have corrected");
	print_mtd_metric(chip, "ecc_failures", "Reads of pages that could not be corrected");
}
