// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping the files of a mounted JFFS2 right while its blocks are moved under it.
 *
 * It goes on looking for the moved nodes in their old place, and takes a node that is missing
 * there for a hole. So each file and directory that has such a node is read into memory first, and
 * a process stays behind to hold them there until the file system is unmounted.
 */

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "moves.h"

/* From <linux/mount.h>, which clashes with some C libraries' headers. */
#define CLONE_MOUNT	1

#define ROOT_INODE	1

/* nftw() passes nothing on to its function. */
static const struct moves *planned;

static noreturn void cannot_hold(const char *what)
{
	fatal_err("cannot keep %s in memory while %s is mounted: %s. Unmount it, and run this again",
		  what, planned->survey->mtd->name, strerror(errno));
}

/* What is opened or mapped here stays so. */
static int hold_file(const char *path, const struct stat *status, int type, struct FTW *place)
{
	bool has_data = type == FTW_F && S_ISREG(status->st_mode) && status->st_size;
	int fd;

	(void)place;
	heed_signals();

	/* An extended attribute has nodes of its own. JFFS2 caches one that it has listed. */
	llistxattr(path, NULL, 0);
	if (type == FTW_NS || !has_node_from(planned->survey, status->st_ino, planned->start))
		return 0;

	fd = open(path, has_data ? O_RDONLY : O_PATH | O_NOFOLLOW);
	if (fd < 0)
		cannot_hold("a file");
	if (has_data) {
		if (mmap(NULL, status->st_size, PROT_READ, MAP_SHARED, fd, 0) == MAP_FAILED)
			cannot_hold("a file");
		close(fd);
	}
	return 0;
}

static bool is_mounted(dev_t device)
{
	FILE *mounts = fopen(MOUNTS, "r");
	unsigned int high, low;
	bool found = false;

	/* A doubt is no reason to let the files go. */
	if (!mounts)
		return true;

	while (fscanf(mounts, "%*u %*u %u:%u %*[^\n]", &high, &low) == 2)
		found |= makedev(high, low) == device;
	fclose(mounts);
	return found;
}

/* The descriptors below @tree are the terminal's, and the lock that other runs wait for. */
static noreturn void stay_behind(int tree, int mounts, dev_t device)
{
	struct pollfd change = { .fd = mounts, .events = POLLPRI };

	setsid();
	for (int fd = 0; fd < tree; fd++)
		close(fd);
	if (chdir("/") || mlockall(MCL_CURRENT))
		_exit(EXIT_ERROR);

	while (is_mounted(device) && poll(&change, 1, -1) > 0)
		;
	_exit(EXIT_SUCCESS);
}

/**
 * hold_moved_files() - make a mounted JFFS2 independent of the blocks that are to be moved
 * @moves: the plan
 * @directory: where it is mounted, read-only
 */
void hold_moved_files(const struct moves *moves, const char *directory)
{
	struct rlimit limit;
	struct stat root;
	int tree, mounts;
	pid_t holder;

	planned = moves;
	getrlimit(RLIMIT_NOFILE, &limit);
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);

	/* A mount of its own shows what other mounts cover, and does not keep the user's busy. */
	tree = syscall(SYS_open_tree, AT_FDCWD, directory, CLONE_MOUNT);
	mounts = open(MOUNTS, O_RDONLY);
	if (tree < 0 || mounts < 0 || fstat(tree, &root))
		cannot_hold("the files");
	if (root.st_ino != ROOT_INODE || major(root.st_dev) != MTD_BLOCK_MAJOR ||
	    minor(root.st_dev) != moves->survey->mtd->number)
		fatal_err("%s does not show all of %s. Unmount it, and run this again",
			  printable(directory), moves->survey->mtd->name);

	if (nftw(text_of("/proc/self/fd/%d/.", tree), hold_file, 16, FTW_PHYS) ||
	    mlockall(MCL_CURRENT))
		cannot_hold("the files");

	holder = fork();
	if (holder < 0)
		cannot_hold("the files");
	if (!holder)
		stay_behind(tree, mounts, root.st_dev);
	printf("Process %d keeps the moved files in memory until %s is unmounted.\n", holder,
	       printable(directory));
}
