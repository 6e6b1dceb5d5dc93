// SPDX-License-Identifier: GPL-2.0-only
/*
 * A data logger in /mnt, which appends 64-byte records and syncs each.
 *
 *   datalog N append FIRST END   write the records from FIRST up to END
 *   datalog N check END          check those that are still kept of the records up to END
 *
 * They fill two files of N records in turn, and each is removed before it is begun again.
 */

#include "tool.h"

#define RECORD_SIZE	64

static __u32 file_records;

static const char *file_of(__u32 record)
{
	return record / file_records % 2 ? "/mnt/log.1" : "/mnt/log.0";
}

static void append(__u32 record, __u32 end)
{
	while (record < end) {
		const char *path = file_of(record);
		int fd;

		if (!(record % file_records) && unlink(path) && errno != ENOENT)
			err(1, "%s", path);

		fd = open_or_die(path, O_WRONLY | O_CREAT | O_APPEND);
		do {
			__u8 *data = noise(record, RECORD_SIZE);

			if (write(fd, data, RECORD_SIZE) != RECORD_SIZE || fsync(fd))
				err(1, "record %u", record);
			free(data);
		} while (++record < end && record % file_records);
		close(fd);
	}
}

static void check(__u32 end)
{
	__u32 newest = (end - 1) / file_records;
	__u8 found[RECORD_SIZE];

	for (__u32 record = (newest ? newest - 1 : 0) * file_records; record < end; record++) {
		int fd = open_or_die(file_of(record), O_RDONLY);
		__u8 *data = noise(record, RECORD_SIZE);

		if (pread(fd, found, RECORD_SIZE, record % file_records * RECORD_SIZE) !=
		    RECORD_SIZE || memcmp(found, data, RECORD_SIZE))
			errx(1, "record %u is lost", record);
		free(data);
		close(fd);
	}
}

int main(int argc, char **argv)
{
	file_records = argc > 1 ? atoi(argv[1]) : 0;
	if (file_records && argc == 5 && !strcmp(argv[2], "append"))
		append(atoi(argv[3]), atoi(argv[4]));
	else if (file_records && argc == 4 && !strcmp(argv[2], "check"))
		check(atoi(argv[3]));
	else
		errx(2, "usage: datalog N append FIRST END, or datalog N check END");
	return 0;
}
