// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sets of sectors.
 */

#include "ctl.h"

/**
 * get_sectors() - read a file that lists sectors
 * @chip: the chip
 * @file: the file's name
 *
 * Return: the set, which is empty if the chip has no such file.
 */
struct sectors get_sectors(const struct chip *chip, const char *file)
{
	const char *names = text_of(" %s ", get_text(chip, file));
	struct sectors set = { 0 };

	for (u32 i = 0; i < dataflash_nr_sectors(&chip->geo); i++)
		set.has[i] = strstr(names,
				    text_of(" %s ", dataflash_sector_name(&chip->geo, i).text));
	return set;
}

/**
 * sectors_of() - find the sectors that some pages touch
 * @chip: the chip
 * @first_page: the first of them
 * @end_page: the page after the last
 *
 * Return: the set.
 */
struct sectors sectors_of(const struct chip *chip, u32 first_page, u32 end_page)
{
	struct sectors set = { 0 };

	for (u32 page = first_page; page < end_page; page++)
		set.has[dataflash_sector_of(&chip->geo, page)] = true;
	return set;
}

/**
 * in_either() - join two sets
 * @a: one
 * @b: the other
 *
 * Return: their union.
 */
struct sectors in_either(struct sectors a, struct sectors b)
{
	for (u32 i = 0; i < MAX_SECTORS; i++)
		a.has[i] |= b.has[i];
	return a;
}

/**
 * without() - take one set from another
 * @a: the set
 * @b: the sectors to leave out
 *
 * Return: the rest.
 */
struct sectors without(struct sectors a, struct sectors b)
{
	for (u32 i = 0; i < MAX_SECTORS; i++)
		a.has[i] &= !b.has[i];
	return a;
}

/**
 * in_both() - find what two sets share
 * @a: one
 * @b: the other
 *
 * Return: their intersection.
 */
struct sectors in_both(struct sectors a, struct sectors b)
{
	return without(a, without(a, b));
}

/**
 * count_sectors() - size a set
 * @set: the set
 *
 * Return: how many sectors it has.
 */
u32 count_sectors(struct sectors set)
{
	u32 count = 0;

	for (u32 i = 0; i < MAX_SECTORS; i++)
		count += set.has[i];
	return count;
}

/**
 * sector_names() - list a set, for people and for the driver
 * @chip: the chip
 * @set: the set
 *
 * Return: such as "0a 0b 3", or "none".
 */
char *sector_names(const struct chip *chip, struct sectors set)
{
	char *names = "";

	for (u32 i = 0; i < MAX_SECTORS; i++)
		if (set.has[i])
			names = text_of("%s %s", names, dataflash_sector_name(&chip->geo, i).text);
	return *names ? names + 1 : "none";
}

/**
 * get_counts() - read a file that has a number for each sector
 * @chip: the chip
 * @file: the file's name
 *
 * Return: the numbers, which are 0 if the chip has no such file.
 */
u32 *get_counts(const struct chip *chip, const char *file)
{
	u32 *counts = allocate(MAX_SECTORS * sizeof(*counts));
	char *text = get_text(chip, file);

	for (u32 i = 0; i < dataflash_nr_sectors(&chip->geo); i++)
		counts[i] = strtoul(text, &text, 10);
	return counts;
}

/**
 * old_sectors() - find the sectors that are past 3/4 of the page-rewrite limit
 * @chip: the chip
 *
 * Return: the set.
 */
struct sectors old_sectors(const struct chip *chip)
{
	u32 *ages = get_counts(chip, "sector_ages"), limit = get_value(chip, "rewrite_limit");
	struct sectors set = { 0 };

	for (u32 i = 0; limit && i < MAX_SECTORS; i++)
		set.has[i] = ages[i] >= limit / 4 * 3;
	return set;
}

/**
 * boot_sectors() - find the sectors that may hold what the board needs before Linux runs
 * @chip: the chip
 *
 * Return: sector 0, and those with pages that are protected, read-only or in no partition.
 */
struct sectors boot_sectors(const struct chip *chip)
{
	struct sectors set = in_either(sectors_of(chip, 0, chip->geo.sector_pages),
				       in_either(get_sectors(chip, "protected_sectors"),
						 get_sectors(chip, "locked_down_sectors")));

	for (u32 page = 0; page < end_of_mtds(chip); page++) {
		bool writable = false, read_only = false;

		for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next)
			if (!mtd->is_divided && overlaps(mtd, page, page + 1))
				*(mtd->partition.read_only ? &read_only : &writable) = true;
		set.has[dataflash_sector_of(&chip->geo, page)] |= read_only || !writable;
	}

	return set;
}
