// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing output whole or not at all.
 */

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "image.h"

/**
 * is_directory() - ask whether a path leads to a directory
 * @path: the path
 *
 * Return: true if it does.
 */
bool is_directory(const char *path)
{
	struct stat status;

	return !stat(path, &status) && S_ISDIR(status.st_mode);
}

static bool is_same_file(const char *a, const char *b)
{
	struct stat first, second;

	return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

/* The file that a path leads to, through any symbolic links, if there is one. */
static char *resolved(const char *path)
{
	return realpath(path, allocate(PATH_MAX)) ?: text_of("%s", path);
}

/**
 * protect_input() - refuse an output that would replace an input, or become part of it
 * @input: a file or a directory; NULL for none
 * @output: the output file
 */
void protect_input(const char *input, const char *output)
{
	char *above;

	if (!input || !strcmp(output, "-"))
		return;
	if (is_same_file(input, output))
		fatal_err("the output %s is also an input: choose another name", output);

	for (above = resolved(dirname(resolved(output))); above[0] == '/' && above[1];
	     above = dirname(above))
		if (is_same_file(input, above))
			fatal_err("the output %s lies inside the input %s: put it elsewhere",
				  output, input);
}

/**
 * check_output() - refuse a command line whose output is missing, or would replace the device tree
 * @options: the command line
 */
void check_output(const struct options *options)
{
	if (!options->output)
		usage_err("the command needs a file to write: give -o FILE");
	protect_input(options->dtb, options->output);
}

static bool write_all(int fd, struct bytes bytes)
{
	while (bytes.len) {
		ssize_t done = write(fd, bytes.data, bytes.len);

		if (done <= 0)
			return false;
		bytes = slice(bytes, done, bytes.len - done);
	}

	return true;
}

/* Write a new file beside @path, and rename it. Return 0 or an error number. */
static int replace_file(const char *path, mode_t mode, struct bytes bytes)
{
	char *temporary = text_of("%s/.dataflash-image.XXXXXX", dirname(text_of("%s", path)));
	int fd = mkstemp(temporary), error = 0;

	if (fd < 0)
		return errno;

	/* Some file systems have no modes, and that is no reason to fail. */
	fchmod(fd, mode);
	if (!write_all(fd, bytes) || fsync(fd))
		error = errno;
	if (close(fd) && !error)
		error = errno;
	if (!error && rename(temporary, path))
		error = errno;
	if (error)
		unlink(temporary);
	return error;
}

/**
 * write_file() - write the output, or else leave what was there before
 * @path: the file; a pipe or /dev/null; or "-" for standard output
 * @bytes: its contents
 */
void write_file(const char *path, struct bytes bytes)
{
	mode_t mask = umask(0);
	struct stat status;
	sigset_t all, old;
	bool exists;
	int error;

	umask(mask);
	if (!strcmp(path, "-")) {
		if (!write_all(STDOUT_FILENO, bytes))
			fatal_err("cannot write to standard output: %s", strerror(errno));
		return;
	}

	exists = !stat(path, &status);
	if (exists && !S_ISREG(status.st_mode)) {
		int fd = open(path, O_WRONLY);

		if (fd < 0 || !write_all(fd, bytes) || close(fd))
			fatal_err("cannot write %s: %s", path, strerror(errno));
		return;
	}

	if (exists && access(path, W_OK))
		fatal_err("cannot write %s: %s", path, strerror(errno));

	/* No signal may leave the temporary file behind. */
	signal(SIGXFSZ, SIG_IGN);
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &old);
	error = replace_file(resolved(path), exists ? status.st_mode & 0777 : 0666 & ~mask, bytes);
	sigprocmask(SIG_SETMASK, &old, NULL);
	if (error)
		fatal_err("cannot write %s: %s", path, strerror(error));
}
