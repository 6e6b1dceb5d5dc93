// SPDX-License-Identifier: GPL-2.0-only
/*
 * noise SEED BYTES: print repeatable random bytes.
 */

#include "tool.h"

int main(int argc, char **argv)
{
	size_t len;

	if (argc != 3)
		errx(2, "usage: noise SEED BYTES");

	len = strtoul(argv[2], NULL, 0);
	return fwrite(noise(atoi(argv[1]), len), 1, len, stdout) != len || fflush(stdout);
}
