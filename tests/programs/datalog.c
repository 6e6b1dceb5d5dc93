// SPDX-License-Identifier: GPL-2.0-only
/*
 * A data logger in /mnt, which appends records and syncs each. They have 64 bytes, or as many as
 * RECORD says in the environment.
 *
 *   datalog N append FIRST END   write the records from FIRST up to END
 *   datalog N check END          check those that are still kept of the records up to END
 *
 * They fill two files of N records in turn, and each is removed before it is begun again.
 * With FILES=1 in the environment there is only one.
 */

#include "tool.h"

#define MAX_RECORD	4096

static __u32 file_records, record_size, nr_files;

static const char *file_of(__u32 record)
{
	return record / file_records % nr_files ? "/mnt/log.1" : "/mnt/log.0";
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
			__u8 *data = noise(record, record_size);

			if (write(fd, data, record_size) != (ssize_t)record_size || fsync(fd))
				err(1, "record %u", record);
			free(data);
		} while (++record < end && record % file_records);
		close(fd);
	}
}

static void check(__u32 end)
{
	__u32 newest = (end - 1) / file_records;
	__u8 found[MAX_RECORD];

	for (__u32 record = (newest - (newest && nr_files > 1)) * file_records; record < end;
	     record++) {
		int fd = open_or_die(file_of(record), O_RDONLY);
		__u8 *data = noise(record, record_size);

		if (pread(fd, found, record_size, record % file_records * record_size) !=
		    (ssize_t)record_size || memcmp(found, data, record_size))
			errx(1, "record %u is lost", record);
		free(data);
		close(fd);
	}
}

int main(int argc, char **argv)
{
	record_size = atoi(getenv("RECORD") ?: "64");
	if (!record_size || record_size > MAX_RECORD)
		errx(2, "RECORD must be from 1 to %d", MAX_RECORD);

	nr_files = strcmp(getenv("FILES") ?: "", "1") ? 2 : 1;
	file_records = argc > 1 ? atoi(argv[1]) : 0;
	if (file_records && argc == 5 && !strcmp(argv[2], "append"))
		append(atoi(argv[3]), atoi(argv[4]));
	else if (file_records && argc == 4 && !strcmp(argv[2], "check"))
		check(atoi(argv[3]));
	else
		errx(2, "usage: datalog N append FIRST END, or datalog N check END");
	return 0;
}
