// SPDX-License-Identifier: GPL-2.0-only
/*
 * saves FILE OFFSET LEN TIMES [erase]: save new bytes in one place again and again, as a
 * counter or a boot loader's environment does. FILE may be an MTD, which can be erased first.
 */

#include "tool.h"

int main(int argc, char **argv)
{
	__u32 offset, len;
	int fd;

	if (argc < 5)
		errx(2, "usage: saves FILE OFFSET LEN TIMES [erase]");

	fd = open_or_die(argv[1], O_WRONLY | O_DSYNC);
	offset = strtoul(argv[2], NULL, 0);
	len = strtoul(argv[3], NULL, 0);
	for (int left = atoi(argv[4]); left > 0; left--) {
		__u8 *bytes = noise(left, len);

		if (argc > 5 && mtd_ioctl(fd, MEMERASE, offset, len))
			err(1, "erase");
		if (pwrite(fd, bytes, len, offset) != (ssize_t)len)
			err(1, "write");
		free(bytes);
	}

	return 0;
}
