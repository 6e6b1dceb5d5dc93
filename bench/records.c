// SPDX-License-Identifier: GPL-2.0-only
/*
 * records WORK ARG...: time the record log on /dev/mtd0. Its records are a second apart.
 *
 *   fill BYTES          append records of that size in bulk, until the oldest are overwritten
 *   append BYTES COUNT  append them one by one, and print the longest time of one
 *   fewest BYTES        append until some are overwritten, and print how many are left
 *   find                print the longest times to open the log, and to read from some time on
 */

#include <sys/param.h>

#include <dataflash_log.h>

#include "timing.h"

#define BATCH		64
#define SEARCHES	50

static struct dataflash_log_record records[BATCH];
static struct dataflash_log_status status;
static struct dataflash_log *handle;

static int checked(int ret)
{
	if (ret < 0)
		errx(1, "%s", dataflash_log_strerror(ret));
	return ret;
}

static void append(int count)
{
	for (int i = 0; i < count; i++)
		records[i].time = status.last_time + 1000 * (i + 1);
	count = checked(dataflash_log_append_many(handle, records, count));
	status.last_time = records[count - 1].time;
}

static void fill(void)
{
	while (status.cycles < 2) {
		for (int i = 0; i < 16; i++)
			append(BATCH);
		checked(dataflash_log_status(handle, &status));
	}
}

static void append_each(unsigned long count)
{
	double longest = 0, ms;

	for (unsigned long i = 0; i < count; i++) {
		ms = now_ms();
		append(1);
		ms = now_ms() - ms;
		longest = MAX(longest, ms);
	}

	printf("%.1f\n", longest);
}

/* The log holds the fewest records just after it has overwritten some. */
static void hold_fewest(void)
{
	for (__u64 first = status.first_number; status.first_number == first;) {
		append(1);
		checked(dataflash_log_status(handle, &status));
	}

	printf("%llu\n", (__u64)status.records);
}

static void find(void)
{
	struct dataflash_log_record record;
	double opening = 0, finding = 0, ms;

	for (int i = 0; i < SEARCHES; i++) {
		__s64 time = status.first_time + status.records * i / SEARCHES * 1000;

		dataflash_log_close(handle);
		ms = now_ms();
		checked(dataflash_log_open(&handle, "/dev/mtd0", true));
		ms = now_ms() - ms;
		opening = MAX(opening, ms);

		ms = now_ms();
		checked(dataflash_log_seek_time(handle, time));
		if (!checked(dataflash_log_read(handle, &record)) || record.time != time)
			errx(1, "the wrong record was found");
		ms = now_ms() - ms;
		finding = MAX(finding, ms);
	}

	printf("%.1f %.1f\n", opening, finding);
}

int main(int argc, char **argv)
{
	for (int i = 0; argc > 2 && i < BATCH; i++) {
		records[i].len = atoi(argv[2]);
		records[i].data = noise(i, records[i].len);
	}

	checked(dataflash_log_open(&handle, "/dev/mtd0", true));
	checked(dataflash_log_status(handle, &status));
	if (argc == 3 && !strcmp(argv[1], "fill"))
		fill();
	else if (argc == 4 && !strcmp(argv[1], "append"))
		append_each(strtoul(argv[3], NULL, 10));
	else if (argc == 3 && !strcmp(argv[1], "fewest"))
		hold_fewest();
	else if (argc == 2 && !strcmp(argv[1], "find"))
		find();
	else
		errx(2, "usage: records WORK ARG...");
	return 0;
}
