// SPDX-License-Identifier: GPL-2.0-only
/*
 * requests WORK ARG...: time single requests on /dev/mtd0, and print milliseconds.
 *
 *   read LEN, write LEN   the mean of many, each in another block
 *   in-erase              the longest write of an erased page in the first sector, while the
 *                         chip's last half is erased
 *   half-sector PAGES     the longest of many writes of sector 1's first half, which has so
 *                         many pages, less the shortest
 *   write-beside READERS  a write of 64 erased pages, while so many threads read
 *   erase-beside READERS  an erase of 64 pages, likewise
 *   log SECONDS           a synced append to /mnt/log each second: the mean, the 99th
 *                         percentile and the longest
 */

#include <pthread.h>
#include <stdatomic.h>

#include "timing.h"

#define ROUNDS		24
#define STRIDE_PAGES	16
#define JOB_PAGES	64
#define READ_SIZE	65536
#define MAX_SIZE	(4 * READ_SIZE)
#define RECORD_SIZE	64
#define LARGE_WRITES	200

static struct mtd_info_user info;
static atomic_bool stop;
static __u8 *data;
static int mtd;

static double timed_io(bool write, size_t len, off_t at)
{
	double start = now_ms();

	if ((write ? pwrite(mtd, data, len, at) : pread(mtd, data, len, at)) != (ssize_t)len)
		err(1, write ? "write" : "read");
	return now_ms() - start;
}

static double timed_erase(off_t at, size_t len)
{
	double start = now_ms();

	if (mtd_ioctl(mtd, MEMERASE, at, len))
		err(1, "erase");
	return now_ms() - start;
}

/* The first round warms the caches, and does not count. */
static double mean_io(bool write, size_t len)
{
	double sum = 0;

	timed_io(write, len, 0);
	for (int i = 1; i <= ROUNDS; i++)
		sum += timed_io(write, len, i * STRIDE_PAGES * info.writesize);

	return sum / ROUNDS;
}

static void *erase_last_half(void *unused)
{
	timed_erase(info.size / 2, info.size / 2);
	return unused;
}

static double longest_write_in_erase(void)
{
	double ms, longest = 0;
	__u32 state = seeded(1);
	pthread_t eraser;

	timed_erase(0, JOB_PAGES * info.writesize);
	pthread_create(&eraser, NULL, erase_last_half, NULL);
	for (int page = 0; page < JOB_PAGES; page++) {
		usleep(1000 + next_random(&state) % 9000);
		ms = timed_io(true, info.writesize, page * info.writesize);
		longest = ms > longest ? ms : longest;
	}

	pthread_join(eraser, NULL);
	return longest;
}

static double longest_wait_of_large_writes(int pages)
{
	size_t len = pages * info.writesize;
	double ms, shortest = 1e9, longest = 0;

	for (int i = 0; i < LARGE_WRITES; i++) {
		ms = timed_io(true, len, 2 * len);
		shortest = ms < shortest ? ms : shortest;
		longest = ms > longest ? ms : longest;
	}

	return longest - shortest;
}

static void *read_on(void *unused)
{
	void *buf = malloc(READ_SIZE);

	while (!stop)
		if (pread(mtd, buf, READ_SIZE, 0) != READ_SIZE)
			err(1, "read");

	free(buf);
	return unused;
}

static double beside_readers(bool write, int nr_readers)
{
	size_t len = JOB_PAGES * info.writesize;
	pthread_t *readers = calloc(nr_readers + 1, sizeof(*readers));
	double ms;

	if (write)
		timed_erase(info.size / 2, len);
	else
		timed_io(true, len, info.size / 2);

	for (int i = 0; i < nr_readers; i++)
		pthread_create(&readers[i], NULL, read_on, NULL);
	usleep(100000);
	ms = write ? timed_io(true, len, info.size / 2) : timed_erase(info.size / 2, len);

	stop = true;
	for (int i = 0; i < nr_readers; i++)
		pthread_join(readers[i], NULL);
	free(readers);
	return ms;
}

static int compare(const void *a, const void *b)
{
	const double *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

static void print_log_times(int count)
{
	int fd = open_or_die("/mnt/log", O_WRONLY | O_CREAT | O_APPEND);
	double sum = 0, *times = calloc(count, sizeof(*times));

	for (int i = 0; i < count; i++) {
		sleep(1);
		times[i] = now_ms();
		if (write(fd, data + i, RECORD_SIZE) != RECORD_SIZE || fsync(fd))
			err(1, "/mnt/log");
		times[i] = now_ms() - times[i];
		sum += times[i];
	}

	qsort(times, count, sizeof(*times), compare);
	printf("%.2f %.2f %.2f\n", sum / count, times[count * 99 / 100], times[count - 1]);
	free(times);
}

int main(int argc, char **argv)
{
	const char *work = argc > 1 ? argv[1] : "";
	int arg = argc > 2 ? atoi(argv[2]) : 0;

	mtd = open_or_die("/dev/mtd0", O_RDWR);
	if (ioctl(mtd, MEMGETINFO, &info))
		err(1, "MEMGETINFO");
	data = noise(1, MAX_SIZE);

	if (!strcmp(work, "read") || !strcmp(work, "write"))
		printf("%.4f\n", mean_io(work[0] == 'w', arg));
	else if (!strcmp(work, "in-erase"))
		printf("%.2f\n", longest_write_in_erase());
	else if (!strcmp(work, "half-sector") && arg > 0 && arg * info.writesize <= MAX_SIZE)
		printf("%.2f\n", longest_wait_of_large_writes(arg));
	else if (!strcmp(work, "write-beside") || !strcmp(work, "erase-beside"))
		printf("%.2f\n", beside_readers(work[0] == 'w', arg));
	else if (!strcmp(work, "log") && arg > 0)
		print_log_times(arg);
	else
		errx(2, "cannot measure '%s'", work);
	return 0;
}
