// SPDX-License-Identifier: GPL-2.0-only
/*
 * attribute FILE [VALUE]: print a file's extended attribute user.test, or set it.
 */

#include <sys/xattr.h>

#include "tool.h"

#define NAME	"user.test"

int main(int argc, char **argv)
{
	char value[4096] = "";

	if (argc != 2 && argc != 3)
		errx(2, "usage: attribute FILE [VALUE]");

	if (argc == 3) {
		if (setxattr(argv[1], NAME, argv[2], strlen(argv[2]), 0))
			err(1, "%s", argv[1]);
		return 0;
	}

	if (getxattr(argv[1], NAME, value, sizeof(value) - 1) < 0)
		err(1, "%s", argv[1]);
	puts(value);
	return 0;
}
