// SPDX-License-Identifier: GPL-2.0-only
/*
 * chip-control LINE: send a line to the port of QEMU's chip, and print the answer.
 * See sim/qemu/control.c. The build defines PORT, its address.
 */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

int main(int argc, char **argv)
{
	char answer[512] = "", *port;
	size_t i;

	if (argc != 2)
		errx(2, "usage: chip-control LINE");

	port = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_SHARED, open("/dev/mem", O_RDWR | O_SYNC),
		    PORT);
	if (port == MAP_FAILED)
		err(1, "/dev/mem");

	for (i = 0; i <= strlen(argv[1]); i++)
		__atomic_store_n(port, argv[1][i] ?: '\n', __ATOMIC_RELAXED);

	for (i = 0; i < sizeof(answer) - 1; i++) {
		answer[i] = __atomic_load_n(port, __ATOMIC_RELAXED);
		if (!answer[i])
			break;
	}

	fputs(answer, stdout);
	return !strncmp(answer, "error", strlen("error"));
}
