// SPDX-License-Identifier: GPL-2.0-only
/*
 * The record log's reader under libFuzzer. The file named by BASE holds a log, and each input is a
 * list of changes to it: three bytes of offset, one of length, and the new bytes. An offset with
 * its top bit set lies in a block's header, whose checksum is then mended. A length of 0 ends the
 * file there.
 */

#include <sys/mman.h>
#include <sys/param.h>
#include <zlib.h>

#include <dataflash_log.h>

#include "../programs/tool.h"

#define MAX_SIZE	(128 * 1024)
#define BLOCK_SIZE	8192
#define HEADER_CRC	44

static __u8 base[MAX_SIZE], image[MAX_SIZE + 256];
static ssize_t base_size;

static size_t change(const __u8 *input, size_t len)
{
	size_t size = base_size;

	memcpy(image, base, base_size);
	for (size_t count; len >= 4; input += 4 + count, len -= 4 + count) {
		__u32 offset = (input[0] << 16 | input[1] << 8 | input[2]) % base_size;
		__u8 *block = image + offset - offset % BLOCK_SIZE;
		bool in_header = input[0] & 0x80;
		__u32 crc;

		count = MIN(input[3], len - 4);
		memcpy(in_header ? block + offset % HEADER_CRC : image + offset, input + 4, count);
		if (!input[3])
			size = offset;

		crc = crc32(0, block, HEADER_CRC);
		for (int i = 0; in_header && i < 4; i++)
			block[HEADER_CRC + i] = crc >> 8 * i;
	}

	return size;
}

/* Whatever the bytes, a read must end, and the numbers must rise by the gaps that it names. */
static void read_some(struct dataflash_log *log, __u32 count)
{
	struct dataflash_log_record record;
	__u64 next = 0;

	for (; count && dataflash_log_read(log, &record) > 0; count--, next = record.number + 1) {
		if (next && (record.number < next ||
			     record.number != next + record.overwritten + record.damaged))
			abort();
		if (record.len > DATAFLASH_LOG_MAX_RECORD)
			abort();
		memcpy(image, record.data, record.len);
	}
}

int try_input(const __u8 *input, size_t len)
{
	struct dataflash_log_status status = { 0 };
	struct dataflash_log *log;
	char path[32];
	ssize_t size;
	int fd;

	if (!base_size)
		base_size = read(open_or_die(getenv("BASE"), O_RDONLY), base, sizeof(base));

	size = change(input, len);
	fd = memfd_create("log", 0);
	if (fd < 0 || write(fd, image, size) != size)
		err(1, "a temporary file");

	snprintf(path, sizeof(path), "/dev/fd/%d", fd);
	if (!dataflash_log_open(&log, path, false)) {
		read_some(log, ~0U);
		dataflash_log_status(log, &status);
		dataflash_log_seek(log, status.first_number + len);
		read_some(log, 2);
		dataflash_log_seek_time(log, (status.first_time + status.last_time) / 2);
		read_some(log, 2);
		dataflash_log_seek_last(log, len);
		read_some(log, 2);
		dataflash_log_close(log);
	}

	close(fd);
	return 0;
}
