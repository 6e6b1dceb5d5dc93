// SPDX-License-Identifier: GPL-2.0-only
/*
 * interrupted TEXT FILE: write to a file, and catch a signal a second later.
 * It succeeds if that ends the write with EINTR.
 */

#include <signal.h>

#include "tool.h"

static sig_atomic_t caught;

static void note(int signal)
{
	caught = signal;
}

int main(int argc, char **argv)
{
	int fd;

	if (argc != 3)
		errx(2, "usage: interrupted TEXT FILE");

	fd = open_or_die(argv[2], O_WRONLY);
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = note }, NULL);
	alarm(1);
	if (write(fd, argv[1], strlen(argv[1])) >= 0)
		errx(1, "the write went on to its end");
	if (errno != EINTR || caught != SIGALRM)
		err(1, "%s", argv[2]);
	return 0;
}
