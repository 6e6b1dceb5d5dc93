// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deciding what on a board needs attention.
 */

#include <stdarg.h>

#include "ctl.h"

#define WORN_PERCENT		90

/* How much of a page tells whether an environment starts there, and how long one may be. */
#define ENVIRONMENT_START	64
#define ENVIRONMENT_MAX		(264 * KIB)

enum kind { FAILING, OVERDUE, DUE, NO_JOURNAL, WORN, ENVIRONMENT, UNCHECKED_DATA, UNREADABLE };

const char *const finding_kinds[] = {
	[FAILING] = "failing",
	[OVERDUE] = "overdue",
	[DUE] = "due",
	[NO_JOURNAL] = "no-journal",
	[WORN] = "worn",
	[ENVIRONMENT] = "environment",
	[UNCHECKED_DATA] = "unchecked-data",
	[UNREADABLE] = "unreadable",
	NULL
};

static __printf(4, 5) void add(struct finding **list, enum kind kind, const char *cure,
			       const char *format, ...)
{
	char problem[4 * KIB];
	va_list args;

	va_start(args, format);
	vsnprintf(problem, sizeof(problem), format, args);
	va_end(args);

	while (*list)
		list = &(*list)->next;
	*list = allocate(sizeof(**list));
	**list = (struct finding){ finding_kinds[kind], text_of("%s", problem), cure, NULL };
}

static const char *how_to_refresh(const struct chip *chip, struct sectors set)
{
	if (count_sectors(in_both(set, get_sectors(chip, "locked_down_sectors"))))
		return "Some are locked down, so stop writing to the pages beside them.";
	if (count_sectors(in_both(set, boot_sectors(chip))))
		return "While the power is safe, run dataflash-ctl maintain --boot-code.";
	return "Run dataflash-ctl maintain.";
}

static void check_counts(const struct chip *chip, struct finding **list)
{
	u32 *ages = get_counts(chip, "sector_ages"), limit = get_value(chip, "rewrite_limit");
	u32 errors = get_value(chip, "errors"), wear = get_value(chip, "wear_percent");
	struct sectors due = get_sectors(chip, "due_sectors"), overdue = { 0 };

	for (u32 i = 0; i < MAX_SECTORS; i++)
		overdue.has[i] = due.has[i] && ages[i] > limit;
	due = without(due, overdue);

	if (errors)
		add(list, FAILING,
		    "Back the data up, and see dmesg. Once the cause is dealt with, write 0 to the errors file.",
		    "The chip has failed to program, erase or read a page %u time%s.", errors,
		    errors == 1 ? "" : "s");
	if (count_sectors(overdue))
		add(list, OVERDUE, how_to_refresh(chip, overdue),
		    "Sectors %s have passed the page-rewrite limit, and may have lost bits. Compare them with a good copy, or write them anew. They must also be refreshed.",
		    sector_names(chip, overdue));
	if (count_sectors(due))
		add(list, DUE, how_to_refresh(chip, due),
		    "Sectors %s will lose data unless they are refreshed.",
		    sector_names(chip, due));
	if (wear >= WORN_PERCENT)
		add(list, WORN, "Write less often, and plan to replace the board.",
		    "The most worn sector has had %u%% of its rated erase cycles.", wear);
}

static bool holds_jffs2(const struct mtd *mtd)
{
	u32 offset, size = jffs2_format_of(&mtd->partition).block_size;
	struct jffs2_node node;

	for (offset = 0; offset + size <= mtd->partition.size; offset += size)
		if (jffs2_node_at(read_flash(mtd, offset, JFFS2_HEADER_SIZE), 0, &node))
			return true;

	return false;
}

/* One that is not mounted now counts as written, unless its partition is read-only. */
static bool is_written_jffs2(const struct mtd *mtd, struct user user)
{
	if (user.type)
		return user.writes && !strcmp(user.type, "jffs2");
	return !mtd->partition.read_only && !mtd->is_divided && can_read(mtd) && holds_jffs2(mtd);
}

static void check_journal(const struct chip *chip, struct finding **list)
{
	const char *cure = "Run dataflash-ctl add-journal, and reboot.";
	bool reported = false;

	for (const struct mtd *mtd = chip->mtds; mtd && !chip->has_journal; mtd = mtd->next) {
		struct user user = user_of(mtd);
		bool is_ubi = user.type && !strcmp(user.type, "ubi");

		if (!is_ubi && !is_written_jffs2(mtd, user))
			continue;

		add(list, NO_JOURNAL, cure,
		    "%s holds a %s that is written, and the chip has no journal. Data that never change will be lost in time.",
		    mtd->name, is_ubi ? "UBI" : "JFFS2");
		reported = true;
	}

	if (!reported && !strcmp(get_text(chip, "health"), "no-journal"))
		add(list, NO_JOURNAL, cure,
		    "The chip should have a journal, but none is working. dmesg says why.");
}

static bool holds_environment(const struct mtd *mtd, u32 first_page, u32 end_page)
{
	const struct partition *partition = &mtd->partition;
	const struct dataflash_area *area = partition->area;

	if (strcasestr(partition->label, "env") && mtd->first_page)
		return true;

	/* An environment in the chip's first page leaves no room for boot code. */
	for (u32 page = first_page ?: 1; page < end_page && can_read(mtd); page++) {
		u32 offset = (page - area->first_page) * area->page_bytes - partition->offset;
		u32 rest = partition->size - offset;

		if (offset < partition->size &&
		    starts_environment(read_flash(mtd, offset, lesser(rest, ENVIRONMENT_START))) &&
		    environment_size(read_flash(mtd, offset, lesser(rest, ENVIRONMENT_MAX))))
			return true;
	}

	return false;
}

/* Boot code starts the chip, or has a read-only partition. */
static bool has_boot_code_beside(const struct mtd *mtd, u32 first_page, u32 end_page)
{
	for (const struct mtd *other = mtd->chip->mtds; other; other = other->next)
		if (other != mtd && !other->is_divided && overlaps(other, first_page, end_page) &&
		    (other->partition.read_only || !other->first_page) &&
		    !strcasestr(other->partition.label, "env"))
			return true;

	return !first_page && !mtd->first_page && can_read(mtd) && !user_of(mtd).type &&
	       !is_all(read_flash(mtd, 0, lesser(mtd->partition.size, ENVIRONMENT_START)), ERASED);
}

static void check_environment(const struct mtd *mtd, struct finding **list)
{
	u32 page, pages = mtd->chip->geo.rule_pages;

	/* No boot loader reads the ubi layout, and a torn page there would count as an error. */
	if (mtd->is_divided || mtd->partition.area->has_spare)
		return;

	for (page = mtd->first_page / pages * pages; page < mtd->end_page; page += pages)
		if (has_boot_code_beside(mtd, page, page + pages) &&
		    holds_environment(mtd, page, page + pages))
			add(list, ENVIRONMENT,
			    "Give the environment a sector of its own. Until then, save it rarely, or only from Linux.",
			    "An environment in %s shares sector %u with boot code. Each save ages that code, and the boot loader's own saves are not counted.",
			    mtd->name, page / mtd->chip->geo.sector_pages);
}

/**
 * find_problems() - look at a chip and at what uses it, and change nothing
 * @chip: the chip
 *
 * Return: what needs attention, with the worst first; NULL if nothing does.
 */
struct finding *find_problems(const struct chip *chip)
{
	struct finding *list = NULL;

	check_counts(chip, &list);
	if (chip->part->rewrite_limit)
		check_journal(chip, &list);

	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next) {
		const char *unchecked = user_of(mtd).unchecked;

		if (chip->part->rewrite_limit)
			check_environment(mtd, &list);
		if (unchecked)
			add(&list, UNCHECKED_DATA,
			    "Add chk_data_crc to its mount options, or rootflags=chk_data_crc to the kernel's command line.",
			    "The UBIFS on %s is mounted without chk_data_crc, so it would serve damaged data without an error.",
			    printable(unchecked));
	}

	if (chip->part->rewrite_limit && !can_read(chip->mtds))
		add(&list, UNREADABLE, "Run this as root, with devtmpfs on /dev.",
		    "/dev/mtd%u cannot be read, so what the partitions hold was not checked.",
		    chip->mtds->number);
	return list;
}
