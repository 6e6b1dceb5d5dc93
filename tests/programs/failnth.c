// SPDX-License-Identifier: GPL-2.0-only
/*
 * failnth N FILE TEXT: write TEXT to FILE while the kernel's Nth allocation
 * fails. Prints "worked", the error, or "unreached" if there were fewer.
 */

#include "tool.h"

int main(int argc, char **argv)
{
	int control, file, error = 0;
	char left[16] = "";

	if (argc != 4)
		errx(2, "usage: failnth N FILE TEXT");

	control = open_or_die("/proc/self/fail-nth", O_RDWR);
	file = open_or_die(argv[2], O_WRONLY);
	if (write(control, argv[1], strlen(argv[1])) < 0)
		err(1, "fail-nth");
	if (write(file, argv[3], strlen(argv[3])) < 0)
		error = errno;
	if (pread(control, left, sizeof(left) - 1, 0) < 0 || write(control, "0", 1) < 0)
		err(1, "fail-nth");

	puts(error ? strerror(error) : atoi(left) ? "unreached" : "worked");
	return 0;
}
