// SPDX-License-Identifier: GPL-2.0-only
/*
 * write-once TEXT FILE: write to a file with one call. A shell would try again after EINTR.
 */

#include "tool.h"

int main(int argc, char **argv)
{
	if (argc != 3)
		errx(2, "usage: write-once TEXT FILE");

	if (write(open_or_die(argv[2], O_WRONLY), argv[1], strlen(argv[1])) < 0)
		err(1, "%s", argv[2]);
	return 0;
}
