// SPDX-License-Identifier: GPL-2.0-only
/*
 * measure WORK [ARG]: do one piece of work on /dev/mtd0, and print its cost as
 * "milliseconds cpu_ms bus_ms messages microjoules".
 *
 *   erase, write, read   the whole chip, in one request
 *   file BYTES           write a file in /mnt, and sync it
 *   run COMMAND          a shell command
 *   idle                 nothing, for a second
 *   wait                 the time is the longest extra wait of a one-page read of
 *                        the first sector, while the chip's last half is erased
 *   busy PAGE            the time is the longest of BUSY_WRITES writes of that page
 *   save PAGE            write 16 bytes into that page
 *   bind                 probe the chip, which is unbound
 */

#include <pthread.h>
#include <sys/resource.h>

#include "timing.h"

/* Twice the AT45DB161E's page-rewrite limit. */
#define BUSY_WRITES	40000

static struct mtd_info_user info;
static __u8 *data, *back;
static int mtd;

static double cpu_ms(int who)
{
	struct rusage use;

	getrusage(who, &use);
	return (use.ru_utime.tv_sec + use.ru_stime.tv_sec) * 1e3 +
	       (use.ru_utime.tv_usec + use.ru_stime.tv_usec) / 1e3;
}

static void *erase_last_half(void *unused)
{
	if (mtd_ioctl(mtd, MEMERASE, info.size / 2, info.size / 2))
		err(1, "erase");
	return unused;
}

static double read_page_ms(void)
{
	size_t len = info.writesize > 1 ? info.writesize : 256;
	double start = now_ms();

	if (pread(mtd, back, len, 0) != (ssize_t)len)
		err(1, "read");
	return now_ms() - start;
}

static double longest_extra_wait(void)
{
	double alone, longest = 0;
	__u32 state = seeded(1);
	pthread_t eraser;

	read_page_ms();
	alone = read_page_ms();
	pthread_create(&eraser, NULL, erase_last_half, NULL);
	do {
		double ms;

		usleep(next_random(&state) % 3000);
		ms = read_page_ms();
		longest = ms > longest ? ms : longest;
	} while (pthread_tryjoin_np(eraser, NULL));

	return longest - alone;
}

static double longest_write(off_t page)
{
	double longest = 0;

	for (int i = 0; i < BUSY_WRITES; i++) {
		double ms = now_ms();

		if (pwrite(mtd, data + i, info.writesize, page * info.writesize) !=
		    (ssize_t)info.writesize)
			err(1, "write");
		ms = now_ms() - ms;
		longest = ms > longest ? ms : longest;
	}

	return longest;
}

static bool bind_chip(void)
{
	int fd = open_or_die("/sys/bus/spi/drivers/dataflash/bind", O_WRONLY);

	return write(fd, "spi0.0", 6) == 6;
}

static bool write_file(size_t len)
{
	int fd = open_or_die("/mnt/file", O_WRONLY | O_CREAT);

	return write(fd, data, len) == (ssize_t)len && !fsync(fd) && !close(fd);
}

static bool work(const char *what, const char *arg)
{
	if (!strcmp(what, "erase"))
		return !mtd_ioctl(mtd, MEMERASE, 0, info.size);
	if (!strcmp(what, "write"))
		return pwrite(mtd, data, info.size, 0) == (ssize_t)info.size;
	if (!strcmp(what, "read"))
		return pread(mtd, back, info.size, 0) == (ssize_t)info.size;
	if (!strcmp(what, "bind"))
		return bind_chip();
	if (!strcmp(what, "idle"))
		return !sleep(1);
	if (arg && !strcmp(what, "file"))
		return write_file(strtoul(arg, NULL, 0));
	if (arg && !strcmp(what, "save"))
		return pwrite(mtd, data, 16, atoi(arg) * info.writesize) == 16;
	if (arg && !strcmp(what, "run"))
		return !system(arg);

	errx(2, "cannot measure '%s'", what);
}

int main(int argc, char **argv)
{
	unsigned long long bus_ns, messages, charge_pc;
	double ms, cpu;

	if (argc < 2)
		errx(2, "usage: measure WORK [ARG]");

	if (strcmp(argv[1], "bind")) {
		mtd = open_or_die("/dev/mtd0", O_RDWR);
		if (ioctl(mtd, MEMGETINFO, &info))
			err(1, "MEMGETINFO");
	}
	data = noise(1, info.size);
	back = noise(2, info.size);

	bus_ns = sim_figure("bus_ns");
	messages = sim_figure("messages");
	charge_pc = sim_figure("charge_pc");
	cpu = cpu_ms(RUSAGE_SELF);
	ms = now_ms();

	if (!strcmp(argv[1], "wait"))
		ms = longest_extra_wait();
	else if (argc == 3 && !strcmp(argv[1], "busy"))
		ms = longest_write(atoi(argv[2]));
	else if (work(argv[1], argv[2]))
		ms = now_ms() - ms;
	else
		err(1, "%s", argv[1]);

	cpu = cpu_ms(RUSAGE_SELF) + cpu_ms(RUSAGE_CHILDREN) - cpu;
	charge_pc = sim_figure("charge_pc") - charge_pc;
	if (!strcmp(argv[1], "read") && memcmp(data, back, info.size))
		errx(1, "the chip does not hold what was written");

	printf("%.2f %.1f %.1f %llu %.2f\n", ms, cpu, (sim_figure("bus_ns") - bus_ns) / 1e6,
	       sim_figure("messages") - messages, charge_pc / 1e9 * sim_figure("millivolts"));
	return 0;
}
