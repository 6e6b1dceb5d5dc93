// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deciding what on a board needs attention.
 */

#include <stdarg.h>

#include "ctl.h"

#define WORN_PERCENT		90

enum kind { FAILING, OVERDUE, DUE, NO_JOURNAL, WORN, LAYOUT, UNCHECKED_DATA, UNREADABLE };

const char *const finding_kinds[] = {
	[FAILING] = "failing",
	[OVERDUE] = "overdue",
	[DUE] = "due",
	[NO_JOURNAL] = "no-journal",
	[WORN] = "worn",
	[LAYOUT] = "layout",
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

/* The driver's log gives the same advice. */
static const char *how_to_refresh(const struct chip *chip, struct sectors set)
{
	if (count_sectors(in_both(set, get_sectors(chip, "locked_down_sectors"))))
		return "Some are locked down, so stop writing to the pages beside them.";
	return "Release WP, and run dataflash-ctl maintain --boot-code.";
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
		    "Sectors %s near the page-rewrite limit, and the driver cannot refresh them.",
		    sector_names(chip, due));
	if (wear >= WORN_PERCENT)
		add(list, WORN, "Write less often, and plan to replace the board.",
		    "The most worn sector has had %u%% of its rated erase cycles.", wear);
}

static bool holds_jffs2(const struct mtd *mtd)
{
	u32 offset, size = jffs2_format_of(&mtd->partition).block_size;
	struct jffs2_node node;

	/* In the ubi layout, a read of a torn page would count as an error. */
	if (mtd->partition.area->has_spare)
		return false;

	for (offset = 0; offset + size <= mtd->partition.size; offset += size)
		if (jffs2_node_at(read_flash(mtd, offset, JFFS2_HEADER_SIZE), 0, &node))
			return true;

	return false;
}

/* Whether an MTD has data in the chip's pages from @page on. */
static bool holds_data(const struct mtd *mtd, u32 page)
{
	const struct partition *partition = &mtd->partition;
	u32 offset = page > mtd->first_page ?
		     (page - mtd->first_page) * partition->area->page_bytes : 0;

	/* Such pages are not read either. */
	if (partition->area->has_spare)
		return offset < partition->size;

	for (; can_read(mtd) && offset < partition->size; offset += piece_size(mtd))
		if (!is_all(read_flash(mtd, offset,
				       lesser(piece_size(mtd), partition->size - offset)), ERASED))
			return true;

	return false;
}

static bool chip_holds_data(const struct chip *chip, u32 page)
{
	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next)
		if (!mtd->is_divided && holds_data(mtd, page))
			return true;

	return false;
}

/**
 * ages_are_known() - ask whether the counts say anything of what earlier boots did to the data
 * @chip: the chip
 *
 * Return: true if they do, or if there is nothing to know.
 */
bool ages_are_known(const struct chip *chip)
{
	return !chip->part->rewrite_limit || get_value(chip, "journal") ||
	       !chip_holds_data(chip, 0);
}

/* add-journal moves only a JFFS2, and would refuse other data in the chip's end. */
static const char *how_to_get_journal(const struct chip *chip)
{
	u32 first = dataflash_journal_start(&chip->geo);

	if (!has_file(chip, "health"))
		return "Use a driver with " UPKEEP_OPTION ".";

	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next) {
		const struct dataflash_area *area = mtd->partition.area;
		u32 offset = (first - lesser(first, mtd->first_page)) * area->page_bytes;

		if (!mtd->is_divided && area->layout != DATAFLASH_LAYOUT_UBI &&
		    holds_data(mtd, first) && !holds_jffs2(mtd))
			return text_of("Move the data out of %s from 0x%x on, and erase that part.",
				       mtd->name, offset);
	}

	return "Run dataflash-ctl add-journal.";
}

/* What an MTD holds that the driver will borrow no journal for, or NULL. */
static const char *needs_own_journal(const struct mtd *mtd, bool end_is_taken)
{
	struct user user = user_of(mtd);

	if (user.type && !strcmp(user.type, "ubi"))
		return "a UBI";

	/* One that is not mounted now counts as written, unless its partition is read-only. */
	if (user.type ? !user.writes : mtd->partition.read_only || mtd->is_divided)
		return NULL;
	if (user.type ? !strcmp(user.type, "jffs2") : can_read(mtd) && holds_jffs2(mtd))
		return "a JFFS2";
	return end_is_taken && holds_data(mtd, 0) ? "data" : NULL;
}

static void check_without_journal(const struct chip *chip, struct finding **list)
{
	/* A driver without upkeep borrows no journal, even if the end is blank. */
	bool end_is_taken = !has_file(chip, "health") ||
			    chip_holds_data(chip, dataflash_journal_start(&chip->geo));
	const char *cure = how_to_get_journal(chip), *what;

	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next) {
		what = needs_own_journal(mtd, end_is_taken);
		if (!what)
			continue;

		add(list, NO_JOURNAL, cure,
		    "%s holds %s that can be written, and the chip has no journal. Each boot forgets how old the pages are, so data that never change can be lost in time.",
		    mtd->name, what);
		return;
	}

	if (!strcmp(get_text(chip, "journal_state"), "unusable"))
		add(list, NO_JOURNAL,
		    "Run dataflash-ctl add-journal, unless dmesg names another cure.",
		    "The chip should have a journal, but none is working.");
	else if (!strcmp(get_text(chip, "health"), "no-journal"))
		add(list, NO_JOURNAL, cure,
		    "Writes have aged other data, and the chip has no journal. Each boot forgets how old the pages are, so data that never change can be lost in time.");
}

static void check_journal(const struct chip *chip, struct finding **list)
{
	if (!strcmp(get_text(chip, "journal_state"), "added"))
		add(list, NO_JOURNAL, "Reboot.",
		    "A journal has been added, but is not in use yet.");
	else if (!get_value(chip, "journal"))
		check_without_journal(chip, list);
	else if (!strcmp(get_text(chip, "health"), "no-journal"))
		add(list, NO_JOURNAL, "Release WP if it is asserted, and see dmesg.",
		    "The journal cannot be written, so nothing is counted for the next boot.");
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
	if (get_value(chip, "layout_overruled"))
		add(&list, LAYOUT,
		    "Correct the settings. To change the layout instead, erase every MTD of the chip, and reboot.",
		    "A file system on the chip needs layout=%s and ubi_start_sector=%u, so the driver uses those in place of its settings.",
		    get_text(chip, "layout"), get_value(chip, "ubi_start_sector"));

	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next) {
		const char *unchecked = user_of(mtd).unchecked;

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
