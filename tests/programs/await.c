// SPDX-License-Identifier: GPL-2.0-only
/*
 * await FILE: print a sysfs file, and again when poll() says that it has changed.
 */

#include <poll.h>

#include "tool.h"

#define TIMEOUT_MS	(1000 * 1000)

static void print(int fd)
{
	char text[256];
	ssize_t len = pread(fd, text, sizeof(text), 0);

	if (len < 0 || write(STDOUT_FILENO, text, len) != len)
		err(1, "copying the file");
}

int main(int argc, char **argv)
{
	struct pollfd file = { .events = POLLPRI };

	if (argc != 2)
		errx(2, "usage: await FILE");

	file.fd = open_or_die(argv[1], O_RDONLY);
	print(file.fd);
	if (poll(&file, 1, TIMEOUT_MS) != 1)
		errx(1, "%s has not changed", argv[1]);
	print(file.fd);
	return 0;
}
