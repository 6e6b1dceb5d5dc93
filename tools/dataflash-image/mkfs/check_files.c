// SPDX-License-Identifier: GPL-2.0-only
/*
 * Refusing files that mtd-utils would change without a word, or would take minutes to refuse.
 */

#include <ftw.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>

#include "mkfs.h"

#define MAX_OWNER		0xffff
#define MAX_DEVICE_NUMBER	0xff
#define MAX_NAME		254
#define MAX_ATTRIBUTE_NAMES	(64 * KIB)
#define OPEN_DIRECTORIES	16

/* mkfs.jffs2 makes a node for each so many bytes of a file, even for those of a hole. */
#define NODE_DATA		4096

/* mkfs.ubifs leaves holes out, but reads all of them. */
#define MAX_UBIFS_FILE		(4ULL * KIB * KIB * KIB)

/**
 * struct walk - a check of all files of a directory
 * @recipe: what is to be made of them
 * @check: what checks one
 * @loser: the file system that would lose attributes, for a message
 * @least_size: what a JFFS2 needs at least for the files so far
 * @has_warned: there has been a warning of SELinux labels
 */
struct walk {
	const struct recipe *recipe;
	void (*check)(const char *path, const struct stat *status);
	const char *loser;
	u64 least_size;
	bool has_warned;
};

/* nftw() has no argument for it. */
static struct walk walk;

static int visit(const char *path, const struct stat *real __always_unused,
		 int kind __always_unused, struct FTW *place __always_unused)
{
	struct stat status;

	/* fakeroot does not see the calls that nftw() makes itself. */
	if (!lstat(path, &status))
		walk.check(path, &status);
	return 0;
}

/* A directory that cannot be read is left to mtd-utils, which say why. */
static void check_all(struct walk how)
{
	walk = how;
	nftw(text_of("%s/.", how.recipe->source), visit, OPEN_DIRECTORIES, FTW_PHYS);
}

static noreturn void refuse_size(const char *path, const struct stat *status)
{
	fatal_err("%s does not fit into the %u bytes of %s: %s has %llu bytes, with any holes",
		  walk.recipe->source, walk.recipe->partition->size, walk.recipe->partition->label,
		  path, (unsigned long long)status->st_size);
}

static void check_for_jffs2(const char *path, const struct stat *status)
{
	const char *name = strrchr(path, '/') + 1;

	/* The image has no node for the root directory. */
	if (!strcmp(name, "."))
		return;

	if (!walk.recipe->squash_uids && (status->st_uid > MAX_OWNER || status->st_gid > MAX_OWNER))
		fatal_err("%s belongs to %u:%u, and JFFS2 has no owner above %u. Give --squash-uids, or change it",
			  path, status->st_uid, status->st_gid, MAX_OWNER);
	if ((S_ISCHR(status->st_mode) || S_ISBLK(status->st_mode)) &&
	    (major(status->st_rdev) | minor(status->st_rdev)) > MAX_DEVICE_NUMBER)
		fatal_err("%s is the device %u:%u, and mkfs.jffs2 takes no number above %u", path,
			  major(status->st_rdev), minor(status->st_rdev), MAX_DEVICE_NUMBER);
	if (strlen(name) > MAX_NAME)
		fatal_err("%s has a name of more than %u bytes, which JFFS2 cannot look up", path,
			  MAX_NAME);

	if (S_ISREG(status->st_mode))
		walk.least_size += status->st_size / NODE_DATA * JFFS2_INODE_SIZE /
				   greater(status->st_nlink, 1);
	if (walk.least_size > walk.recipe->partition->size)
		refuse_size(path, status);
}

static void check_for_ubifs(const char *path, const struct stat *status)
{
	if (S_ISREG(status->st_mode) && (u64)status->st_size > MAX_UBIFS_FILE)
		refuse_size(path, status);
}

/* A host with SELinux labels every file, whatever the board needs. */
static void check_attributes(const char *path, const struct stat *status __always_unused)
{
	static char names[MAX_ATTRIBUTE_NAMES];
	ssize_t len = llistxattr(path, names, sizeof(names));

	for (const char *name = names; name - names < len; name += strlen(name) + 1) {
		if (strcmp(name, "security.selinux"))
			fatal_err("%s has the extended attribute %s, which %s would lose. Give --drop-xattrs, and set it on the board if it is needed",
				  path, printable(name), walk.loser);
		if (!walk.has_warned)
			print_warn("%s has SELinux labels, which %s loses", walk.recipe->source,
				   walk.loser);
		walk.has_warned = true;
	}
}

/**
 * check_files_for_jffs2() - end the program if a JFFS2 cannot hold a file as it is
 * @recipe: what is to be made
 */
void check_files_for_jffs2(const struct recipe *recipe)
{
	check_all((struct walk){ .recipe = recipe, .check = check_for_jffs2 });
}

/**
 * check_files_for_ubifs() - the same, for a UBIFS
 * @recipe: what is to be made
 */
void check_files_for_ubifs(const struct recipe *recipe)
{
	check_all((struct walk){ .recipe = recipe, .check = check_for_ubifs });
}

/**
 * check_for_attributes() - end the program if extended attributes would be lost unasked
 * @recipe: what is being made, without them
 * @loser: what a message calls that
 */
void check_for_attributes(const struct recipe *recipe, const char *loser)
{
	struct walk how = { .recipe = recipe, .check = check_attributes, .loser = loser };

	if (!recipe->drop_xattrs)
		check_all(how);
}
