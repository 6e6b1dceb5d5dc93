// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding out what is mounted on an MTD, or attached to it.
 */

#include <errno.h>
#include <libgen.h>

#include "ctl.h"

/**
 * struct mount - a mounted file system
 * @device: such as "31:0"
 * @directory: where it is mounted
 * @type: its type
 * @options: its superblock's options, with a comma before and after each
 * @next: the next one, or NULL
 */
struct mount {
	const char *device;
	const char *directory;
	const char *type;
	const char *options;
	struct mount *next;
};

/* The kernel gives white space and backslashes in octal. */
static char *unescaped(const char *text)
{
	char *result = text_of("%s", text), *end = result;

	for (; *text; text++, end++) {
		*end = *text;
		if (*text == '\\' && sscanf(text + 1, "%3hho", (u8 *)end) == 1)
			text += 3;
	}

	*end = '\0';
	return result;
}

static struct mount *parse_mount(char *line, struct mount *next)
{
	char *rest = strstr(line, " - ") + strlen(" - "), *fields[5];
	struct mount *mount = allocate(sizeof(*mount));

	for (u32 i = 0; i < 5; i++)
		fields[i] = strsep(&line, " ");

	mount->device = text_of("%s", fields[2]);
	mount->directory = unescaped(fields[4]);
	mount->type = text_of("%s", strsep(&rest, " "));
	strsep(&rest, " ");
	mount->options = text_of(",%s,", strsep(&rest, "\n"));
	mount->next = next;
	return mount;
}

static const struct mount *all_mounts(void)
{
	static struct mount *mounts;
	FILE *stream;
	char *line = NULL;
	size_t size;

	if (mounts)
		return mounts;

	stream = fopen(MOUNTS, "r");
	if (!stream)
		fatal_err("cannot read " MOUNTS ": %s. Mount proc on /proc", strerror(errno));
	while (getline(&line, &size, stream) > 0)
		mounts = parse_mount(line, mounts);
	free(line);
	fclose(stream);
	return mounts;
}

/* The directory of the first of the files that holds the text, or NULL. */
static char *directory_with(const char *pattern, const char *text)
{
	for (char **path = paths_like(pattern); *path; path++)
		if (!strcmp((char *)read_value(*path).data ?: "", text))
			return dirname(*path);

	return NULL;
}

static struct user ubi_user(const char *ubi)
{
	const char *option = text_of(",ubi=%s,", strrchr(ubi, 'i') + 1);
	struct user user = { .type = "ubi", .writes = true };

	for (const struct mount *mount = all_mounts(); mount; mount = mount->next)
		if (!strcmp(mount->type, "ubifs") && strstr(mount->options, option) &&
		    !strstr(mount->options, ",chk_data_crc,"))
			user.unchecked = mount->directory;

	return user;
}

/**
 * user_of() - find what the kernel does with an MTD
 * @mtd: the MTD
 *
 * Return: its user.
 */
struct user user_of(const struct mtd *mtd)
{
	const char *ubi = directory_with("/sys/class/ubi/*/mtd_num", text_of("%u", mtd->number));
	/* A file system on an MTD has the device number of its mtdblock, even if there is none. */
	const char *device = text_of("%u:%u", MTD_BLOCK_MAJOR, mtd->number);
	struct user user = { 0 };

	if (ubi)
		return ubi_user(ubi);

	for (const struct mount *mount = all_mounts(); mount; mount = mount->next)
		if (!strcmp(mount->device, device))
			user = (struct user){ .type = mount->type, .directory = mount->directory,
					      .writes = strstr(mount->options, ",rw,") };

	/* A JFFS2 that is written has a thread, even if it is mounted in another namespace. */
	if (!user.type &&
	    directory_with("/proc/[0-9]*/comm", text_of("jffs2_gcd_mtd%u", mtd->number)))
		user = (struct user){ .type = "jffs2", .writes = true };
	return user;
}

/**
 * how_to_free() - say what keeps an MTD in use, and how to end that
 * @mtd: the MTD
 * @user: its user, which exists
 *
 * Return: the words.
 */
char *how_to_free(const struct mtd *mtd, struct user user)
{
	if (!strcmp(user.type, "ubi"))
		return text_of("UBI is attached to %s: unmount it, and run ubidetach -m %u",
			       mtd->name, mtd->number);

	return text_of("%s is mounted%s%s: unmount it", mtd->name, user.directory ? " on " : "",
		       printable(user.directory ?: ""));
}

/**
 * refuse_users() - end the program if the kernel uses any of some pages
 * @chip: the chip
 * @first_page: the first of them
 * @end_page: the page after the last
 */
void refuse_users(const struct chip *chip, u32 first_page, u32 end_page)
{
	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next) {
		struct user user = user_of(mtd);

		if (user.type && overlaps(mtd, first_page, end_page))
			fatal_err("%s", how_to_free(mtd, user));
	}
}
