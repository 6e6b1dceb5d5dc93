// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding a chip and its MTDs in sysfs.
 */

#include <errno.h>
#include <libgen.h>
#include <mtd/mtd-user.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl.h"

#define DRIVERS	"/sys/bus/spi/drivers"

/**
 * path_of() - give the path of one of the driver's files
 * @chip: the chip
 * @file: the file's name
 *
 * Return: the path.
 */
char *path_of(const struct chip *chip, const char *file)
{
	return text_of(SPI_DEVICES "/%s/dataflash/%s", chip->name, file);
}

/**
 * has_file() - ask whether the driver has a file for a chip
 * @chip: the chip
 * @file: the file's name
 *
 * Return: true if it does.
 */
bool has_file(const struct chip *chip, const char *file)
{
	return !access(path_of(chip, file), F_OK);
}

/**
 * can_change() - ask whether it has one that root may write
 * @chip: the chip
 * @file: the file's name
 *
 * Return: true if it does.
 */
bool can_change(const struct chip *chip, const char *file)
{
	struct stat status;

	return !stat(path_of(chip, file), &status) && (status.st_mode & 0200);
}

/* A file that does not exist is one that does not apply, and reads as empty. */
static char *text_at(const char *path)
{
	char *text = (char *)read_value(path).data;

	if (!text && errno != ENOENT)
		fatal_err("cannot read %s: %s%s", path, strerror(errno),
			  errno == EPERM ? ". Is WP asserted?" : "");
	return text ?: allocate(1);
}

static u32 value_at(const char *directory, const char *file)
{
	return strtoul(text_at(text_of("%s/%s", directory, file)), NULL, 0);
}

/**
 * get_text() - read one of the driver's files
 * @chip: the chip
 * @file: the file's name
 *
 * Return: its line, which is empty if the chip has no such file.
 */
char *get_text(const struct chip *chip, const char *file)
{
	return text_at(path_of(chip, file));
}

/**
 * get_value() - read one that holds a number
 * @chip: the chip
 * @file: the file's name
 *
 * Return: the number, or 0 if the chip has no such file.
 */
u32 get_value(const struct chip *chip, const char *file)
{
	return strtoul(get_text(chip, file), NULL, 0);
}

/**
 * get_mtd_value() - read such a file of an MTD
 * @mtd: the MTD
 * @file: the file's name
 *
 * Return: the number.
 */
u32 get_mtd_value(const struct mtd *mtd, const char *file)
{
	return value_at(text_of("/sys/class/mtd/mtd%u", mtd->number), file);
}

static struct mtd *add_mtd(struct chip *chip, const char *path, u32 number, u32 parent_offset)
{
	struct mtd *mtd = allocate(sizeof(*mtd)), **place = &chip->mtds;
	struct partition *partition = &mtd->partition;

	*partition = (struct partition){
		.label = text_at(text_of("%s/name", path)),
		.offset = parent_offset + value_at(path, "offset"),
		.size = value_at(path, "size"),
		.erase_size = value_at(path, "erasesize"),
		.read_only = !(value_at(path, "flags") & MTD_WRITEABLE),
	};

	/* The two areas never have the same erase size. */
	partition->area = &chip->areas[chip->nr_areas > 1 &&
				       partition->erase_size == chip->areas[1].erase_size];
	mtd->chip = chip;
	mtd->number = number;
	mtd->nr_bad_blocks = value_at(path, "bad_blocks");
	mtd->name = text_of("mtd%u (%s)", number, printable(partition->label));
	mtd->first_page = dataflash_page_at(partition->area, partition->offset);
	mtd->end_page = dataflash_page_at(partition->area,
					  partition->offset + partition->size - 1) + 1;

	while (*place && (*place)->number < number)
		place = &(*place)->next;
	mtd->next = *place;
	*place = mtd;
	return mtd;
}

/* Return true if the directory has any. One that lies beyond its area's end has no bytes. */
static bool add_mtds(struct chip *chip, const char *directory, u32 offset)
{
	char **path = paths_like(text_of("%s/mtd[0-9]*", directory));
	bool found = false;

	for (; *path; path++) {
		char *rest;
		u32 number = strtoul(strrchr(*path, '/') + strlen("/mtd"), &rest, 10);
		struct mtd *mtd;

		if (*rest || !value_at(*path, "size"))
			continue;

		mtd = add_mtd(chip, *path, number, offset);
		mtd->is_divided = add_mtds(chip, *path, mtd->partition.offset);
		found = true;
	}

	return found;
}

static struct chip *load_chip(char *path)
{
	struct chip *chip = allocate(sizeof(*chip));
	u32 split, end;
	int layout;

	chip->name = basename(path);
	chip->part = dataflash_parts;
	while (chip->part->name && strcmp(chip->part->name, get_text(chip, "partname")))
		chip->part++;

	layout = dataflash_parse_choice(get_text(chip, "layout"), dataflash_layout_names);
	if (!chip->part->name || layout < 0)
		fatal_err("%s has a part or layout that this program does not know: update it",
			  chip->name);
	if (!has_file(chip, "layout_overruled"))
		fatal_err("the driver is older than this program: update it, and reboot");

	chip->geo = dataflash_part_geometry(chip->part);
	chip->geo.page_size = get_value(chip, "page_size") ?: chip->geo.page_size;
	chip->has_own_journal = !strcmp(get_text(chip, "journal_state"), "own");

	split = get_value(chip, "ubi_start_sector");
	end = chip->has_own_journal ? dataflash_journal_start(&chip->geo) : chip->geo.nr_pages;
	for (; chip->nr_areas < (split ? 2 : 1); chip->nr_areas++)
		chip->areas[chip->nr_areas] = dataflash_lay_out_mtd(&chip->geo, layout, split,
								    chip->nr_areas, end);

	add_mtds(chip, text_of(SPI_DEVICES "/%s/mtd", chip->name), 0);
	if (!chip->mtds)
		fatal_err("%s has no MTD: see dmesg", chip->name);
	return chip;
}

static char **chip_paths(void)
{
	char **paths = paths_like(DRIVERS "/dataflash/spi*");

	if (*paths)
		return paths;
	if (*paths_like(DRIVERS "/mtd_dataflash/spi*"))
		fatal_err("the kernel's mtd_dataflash has the chip: move it to the dataflash driver first");
	if (access("/sys/bus", F_OK))
		fatal_err("sysfs is not mounted on /sys");
	fatal_err("the dataflash driver has no chip: load it, and see dmesg");
}

/**
 * find_chip() - read what the driver says of a chip
 * @name: such as "spi0.0", or its directory in sysfs; NULL for the only one
 *
 * Return: the chip.
 */
struct chip *find_chip(const char *name)
{
	char **paths = chip_paths(), *names = "";

	for (char **path = paths; *path; path++) {
		if (name ? !strcasecmp(basename(*path), basename(text_of("%s", name))) : !paths[1])
			return load_chip(*path);
		names = text_of("%s%s%s", names, *names ? ", " : "", basename(*path));
	}

	if (name)
		fatal_err("the driver has no chip \"%s\", but %s", printable(name), names);
	usage_err("there are several chips: name one of %s", names);
}

/**
 * struct matches - the MTDs that a label may mean
 * @found: the last of them
 * @count: how many they are
 * @names: the names of all that were looked at
 */
struct matches {
	struct mtd *found;
	u32 count;
	const char *names;
};

static void match_mtds(const struct chip *chip, const char *label, struct matches *matches)
{
	for (struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next) {
		const char *device = text_of("/dev/mtd%u", mtd->number);
		char *real = realpath(label, NULL);

		if (!strcmp(label, mtd->partition.label) || !strcmp(label, strrchr(device, 'm')) ||
		    !strcmp(label, text_of("mtd:%s", mtd->partition.label)) ||
		    !strcmp(real ?: label, device)) {
			matches->found = mtd;
			matches->count++;
		}
		free(real);
		matches->names = text_of("%s\n  %s", matches->names, mtd->name);
	}
}

/**
 * find_mtd() - find a partition
 * @chip: its chip, or NULL for any
 * @label: its label, "mtdN", or its device
 *
 * Return: its MTD.
 */
struct mtd *find_mtd(const struct chip *chip, const char *label)
{
	struct matches matches = { .names = "" };

	if (chip)
		match_mtds(chip, label, &matches);
	else
		for (char **path = chip_paths(); *path; path++)
			match_mtds(load_chip(*path), label, &matches);

	if (matches.count > 1)
		fatal_err("\"%s\" names several partitions. Give /dev/mtdN for one of these:%s",
			  printable(label), matches.names);
	if (!matches.count)
		fatal_err("there is no partition \"%s\", only these:%s", printable(label),
			  matches.names);
	return matches.found;
}

/**
 * require_upkeep() - end the program if the driver was built without the page-rewrite rule
 * @chip: the chip
 */
void require_upkeep(const struct chip *chip)
{
	if (!has_file(chip, "health"))
		fatal_err("this needs a driver with " UPKEEP_OPTION);
}
