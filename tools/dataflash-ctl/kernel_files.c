// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading files in /sys and /proc.
 */

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <unistd.h>

#include "ctl.h"

/**
 * read_value() - read a small file of the kernel's
 * @path: the file
 *
 * Return: its text without the last newline, and then a NUL; or no data, with errno set.
 */
struct bytes read_value(const char *path)
{
	int error, fd = open(path, O_RDONLY);
	char text[4 * KIB];
	ssize_t len;

	if (fd < 0)
		return (struct bytes){ 0 };

	len = read(fd, text, sizeof(text));
	error = errno;
	close(fd);
	errno = error;
	if (len < 0)
		return (struct bytes){ 0 };

	len -= len && text[len - 1] == '\n';
	return (struct bytes){ memcpy(allocate(len + 1), text, len), len };
}

/**
 * paths_like() - list files
 * @pattern: as for the shell
 *
 * Return: their paths in order, and then NULL.
 */
char **paths_like(const char *pattern)
{
	glob_t found = { 0 };
	char **paths;

	if (glob(pattern, 0, NULL, &found) == GLOB_NOSPACE)
		fatal_err("out of memory");

	paths = allocate((found.gl_pathc + 1) * sizeof(*paths));
	for (size_t i = 0; i < found.gl_pathc; i++)
		paths[i] = text_of("%s", found.gl_pathv[i]);
	globfree(&found);
	return paths;
}
