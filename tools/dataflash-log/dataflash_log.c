// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The record log. Documentation/log-format.rst describes its bytes, and the reasons for them.
 *
 * The partition is a ring of blocks. Each turn of a block has a sequence number, which also gives
 * its place in the ring. The writer erases a block just before it first writes there, whatever the
 * block seems to hold, so a header or a record proves that the erase was completed.
 */

#undef _GNU_SOURCE
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#define _GNU_SOURCE
#define _FILE_OFFSET_BITS 64
#define _TIME_BITS 64

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <time.h>
#include <unistd.h>

#include <mtd/mtd-user.h>

#include "dataflash_log.h"

#define MAGIC		"DFRL"
#define FORMAT_VERSION	1
#define ERASED		0xff
#define HEADER_SIZE	DATAFLASH_LOG_HEADER_SIZE
#define FRAMING		DATAFLASH_LOG_FRAMING

#define MIN_BLOCK_SIZE	8192
#define MAX_BLOCK_SIZE	(384 * 1024)
#define MAX_LOG_SIZE	(1024 * 1024 * 1024)
#define MAX_COUNTER	(INT64_C(1) << 62)

/* A record starts with 56 bits that hold its length and its time. */
#define LENGTH_BITS	13
#define MAX_TIME	((INT64_C(1) << 43) - 1)

/* The writer passes over blocks that fail, but its next block is never further away than this. */
#define MAX_STEP	32

/* The last bytes that a torn write reached may still read FF, so this many are left after it. */
#define TORN_MARGIN	64

/* How often a reader looks again for records that a writer keeps overwriting. */
#define MAX_LOOKS	64

/* A file system on an MTD has the device number of its mtdblock, even if there is none. */
#define MTD_BLOCK_MAJOR	31

enum header_field {
	HEADER_VERSION = 4,
	HEADER_COUNT = 6,
	HEADER_BLOCK_SIZE = 8,
	HEADER_NR_BLOCKS = 12,
	HEADER_SEQUENCE = 16,
	HEADER_FIRST = 24,
	HEADER_LATEST = 32,
	HEADER_SKIPPED = 40,
	HEADER_CRC = 44,
};

enum record_field { RECORD_NUMBER = 7, RECORD_DATA = 9 };

/* What the start of a block holds. */
enum start { START_BLANK, START_DAMAGED, START_OTHER_TURN, START_HEADER };

/**
 * struct header - the start of a block
 * @block_size: the bytes in each block of the log
 * @nr_blocks: how many blocks it has
 * @sequence: the block's sequence number
 * @first: the least number of a record in it
 * @count: how many records were written together with the header
 * @latest: no record in an earlier block of this lap of the ring has a later time
 * @skipped: how many numbers below @first have no record, modulo 2^32
 */
struct header {
	uint32_t block_size;
	uint32_t nr_blocks;
	int64_t sequence;
	uint64_t first;
	uint32_t count;
	int64_t latest;
	uint32_t skipped;
};

/**
 * struct block - a copy of a block, and how far its records have been gone through
 * @bytes: the copy
 * @header: its header; if that is damaged, what a neighbour's tells of it
 * @has_header: it is intact
 * @was_complete: a later block had been begun when it was copied
 * @offset: the end of the last record that was found
 * @next: the least number that the next record can have
 * @limit: no record in the block has this number, or a higher one
 */
struct block {
	uint8_t *bytes;
	struct header header;
	bool has_header;
	bool was_complete;
	uint32_t offset;
	uint64_t next;
	uint64_t limit;
};

/**
 * struct dataflash_log - an open log
 * @fd: its device or file
 * @mtd: what the kernel says of that; a file has only a size
 * @writer: this handle may append
 * @block_size: the bytes in a block
 * @nr_blocks: the blocks in the ring
 * @newest: the sequence number of the newest block
 * @offset: where the next record goes in that
 * @next: the next record's number
 * @latest: as in &struct header, for a block that would follow
 * @skipped: likewise
 * @failed: the last append failed, so the five members above must be found anew
 * @wanted: the number of the record to be read next
 * @cursor: the block that is being read
 * @scratch: any other block
 */
struct dataflash_log {
	int fd;
	struct mtd_info_user mtd;
	bool writer;
	uint32_t block_size;
	uint32_t nr_blocks;
	int64_t newest;
	uint32_t offset;
	uint64_t next;
	int64_t latest;
	uint32_t skipped;
	bool failed;
	uint64_t wanted;
	struct block cursor;
	struct block scratch;
};

/* The bytes of headers and records */

static uint64_t get_le(const uint8_t *bytes, int len)
{
	uint64_t value = 0;

	while (len--)
		value = value << 8 | bytes[len];
	return value;
}

static void put_le(uint8_t *bytes, int len, uint64_t value)
{
	for (int i = 0; i < len; i++)
		bytes[i] = value >> 8 * i;
}

static bool is_blank(const uint8_t *bytes, size_t len)
{
	return bytes[0] == ERASED && !memcmp(bytes, bytes + 1, len - 1);
}

/* The CRC-32 of zlib, four bits at a time. */
static uint32_t crc_of(uint32_t crc, const uint8_t *bytes, size_t len)
{
	static const uint32_t table[] = {
		0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4, 0x4db26158,
		0x5005713c, 0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c, 0x9b64c2b0, 0x86d3d2d4,
		0xa00ae278, 0xbdbdf21c,
	};

	for (crc = ~crc; len--; bytes++) {
		crc ^= *bytes;
		crc = crc >> 4 ^ table[crc & 15];
		crc = crc >> 4 ^ table[crc & 15];
	}

	return ~crc;
}

static void put_header(uint8_t *bytes, const struct header *header)
{
	memcpy(bytes, MAGIC, HEADER_VERSION);
	put_le(bytes + HEADER_VERSION, 2, FORMAT_VERSION);
	put_le(bytes + HEADER_COUNT, 2, header->count);
	put_le(bytes + HEADER_BLOCK_SIZE, 4, header->block_size);
	put_le(bytes + HEADER_NR_BLOCKS, 4, header->nr_blocks);
	put_le(bytes + HEADER_SEQUENCE, 8, header->sequence);
	put_le(bytes + HEADER_FIRST, 8, header->first);
	put_le(bytes + HEADER_LATEST, 8, header->latest);
	put_le(bytes + HEADER_SKIPPED, 4, header->skipped);
	put_le(bytes + HEADER_CRC, 4, crc_of(0, bytes, HEADER_CRC));
}

/* Return 1 for a valid header, 0 for none, or -EPROTONOSUPPORT. */
static int get_header(const uint8_t *bytes, struct header *header)
{
	if (memcmp(bytes, MAGIC, HEADER_VERSION) ||
	    get_le(bytes + HEADER_CRC, 4) != crc_of(0, bytes, HEADER_CRC))
		return 0;
	if (get_le(bytes + HEADER_VERSION, 2) != FORMAT_VERSION)
		return -EPROTONOSUPPORT;

	header->count = get_le(bytes + HEADER_COUNT, 2);
	header->block_size = get_le(bytes + HEADER_BLOCK_SIZE, 4);
	header->nr_blocks = get_le(bytes + HEADER_NR_BLOCKS, 4);
	header->sequence = get_le(bytes + HEADER_SEQUENCE, 8);
	header->first = get_le(bytes + HEADER_FIRST, 8);
	header->latest = get_le(bytes + HEADER_LATEST, 8);
	header->skipped = get_le(bytes + HEADER_SKIPPED, 4);

	return header->block_size >= MIN_BLOCK_SIZE && header->block_size <= MAX_BLOCK_SIZE &&
	       header->nr_blocks >= DATAFLASH_LOG_MIN_BLOCKS &&
	       header->nr_blocks <= MAX_LOG_SIZE / header->block_size &&
	       header->sequence >= 0 && header->sequence < MAX_COUNTER &&
	       header->first && header->first < MAX_COUNTER;
}

/* The checksum covers a record's place too, so a stale record or a copy in another is no record. */
static uint32_t record_crc(int64_t sequence, uint32_t offset, uint64_t number,
			   const uint8_t *bytes, size_t len)
{
	uint8_t place[20];

	put_le(place, 8, sequence);
	put_le(place + 8, 4, offset);
	put_le(place + 12, 8, number);
	return crc_of(crc_of(0, place, sizeof(place)), bytes, RECORD_DATA + len);
}

static void put_record(uint8_t *block, int64_t sequence, uint32_t offset,
		       const struct dataflash_log_record *record)
{
	uint8_t *bytes = block + offset;

	put_le(bytes, RECORD_NUMBER, (uint64_t)record->time << LENGTH_BITS | record->len);
	put_le(bytes + RECORD_NUMBER, 2, record->number);
	if (record->len)
		memcpy(bytes + RECORD_DATA, record->data, record->len);
	put_le(bytes + RECORD_DATA + record->len, 4,
	       record_crc(sequence, offset, record->number, bytes, record->len));
}

/* Find a block's next record. Padding and damage are passed over alike, a byte at a time. */
static bool next_record(struct block *block, struct dataflash_log_record *record)
{
	uint32_t size = block->header.block_size;

	for (uint32_t at = block->offset; at + FRAMING <= size; at++) {
		const uint8_t *bytes = block->bytes + at;
		size_t len = get_le(bytes, 2) % (1 << LENGTH_BITS);
		uint64_t number;

		if (len > DATAFLASH_LOG_MAX_RECORD || at + FRAMING + len > size)
			continue;

		number = block->next + (uint16_t)(get_le(bytes + RECORD_NUMBER, 2) - block->next);
		if (number >= block->limit ||
		    get_le(bytes + RECORD_DATA + len, 4) !=
		    record_crc(block->header.sequence, at, number, bytes, len))
			continue;

		*record = (struct dataflash_log_record){
			.data = bytes + RECORD_DATA,
			.len = len,
			.time = get_le(bytes, RECORD_NUMBER) >> LENGTH_BITS,
			.number = number,
		};
		block->offset = at + FRAMING + len;
		block->next = number + 1;
		return true;
	}

	return false;
}

/* The device */

/* Bytes beyond the end of a truncated log read as erased. */
static int read_bytes(const struct dataflash_log *log, uint32_t offset, uint8_t *bytes, size_t len)
{
	while (len && offset < log->mtd.size) {
		ssize_t done = pread(log->fd, bytes, MIN(len, log->mtd.size - offset), offset);

		if (done <= 0)
			return done ? -errno : -EIO;
		offset += done;
		bytes += done;
		len -= done;
	}

	memset(bytes, ERASED, len);
	return 0;
}

/* A bit may have flipped while the bytes waited erased, and not every driver checks its writes. */
static int write_bytes(const struct dataflash_log *log, uint32_t offset, const uint8_t *bytes,
		       size_t len)
{
	ssize_t written = pwrite(log->fd, bytes, len, offset);
	uint8_t found[2048];
	int ret;

	if (written != (ssize_t)len)
		return written < 0 ? -errno : -EIO;

	for (size_t done = 0, part; done < len; done += part) {
		part = MIN(len - done, sizeof(found));
		ret = read_bytes(log, offset + done, found, part);
		if (ret)
			return ret;
		if (memcmp(found, bytes + done, part))
			return -EIO;
	}

	return 0;
}

static int erase_bytes(const struct dataflash_log *log, uint32_t offset, uint32_t len)
{
	struct erase_info_user range = { .start = offset, .length = len };

	for (int64_t at = offset; at < offset + len; at += log->mtd.erasesize)
		if (ioctl(log->fd, MEMGETBADBLOCK, &at) > 0)
			return -EIO;

	return ioctl(log->fd, MEMERASE, &range) ? -errno : 0;
}

/* Whether another block may do better. */
static bool is_fault_of_block(int error)
{
	return error == -EIO || error == -EBADMSG || error == -ETIMEDOUT;
}

/*
 * The writer locks byte 0 of the device while it has it open. During an append it also locks all
 * bytes from the next record's number on, which tells readers what is still being written.
 */
static int set_lock(const struct dataflash_log *log, uint64_t start, short type)
{
	struct flock lock = { .l_type = type, .l_start = start, .l_len = start ? 0 : 1 };

	if (!fcntl(log->fd, F_OFD_SETLK, &lock))
		return 0;
	return errno == EAGAIN ? -EBUSY : -errno;
}

static bool is_being_written(const struct dataflash_log *log, uint64_t number)
{
	struct flock lock = { .l_type = F_RDLCK, .l_start = number, .l_len = 1 };

	return !fcntl(log->fd, F_OFD_GETLK, &lock) && lock.l_type != F_UNLCK;
}

/* Return how many lines of a file give @value when they are scanned with @format. */
static int count_lines(const char *path, const char *format, int value)
{
	FILE *file = fopen(path, "re");
	int found, count = 0;
	char *line = NULL;
	size_t size;

	if (!file)
		return -errno;

	while (getline(&line, &size, file) > 0)
		count += sscanf(line, format, &found) == 1 && found == value;
	free(line);
	fclose(file);
	return count;
}

/* The kernel lets a program write to an MTD under a mounted file system, or under UBI. */
static int check_unused(const struct dataflash_log *log)
{
	struct stat device;
	char format[32];
	int mtd, users;
	glob_t ubis;

	if (fstat(log->fd, &device))
		return -errno;

	mtd = minor(device.st_rdev) / 2;
	snprintf(format, sizeof(format), "%%*d %%*d %d:%%d", MTD_BLOCK_MAJOR);
	users = count_lines("/proc/self/mountinfo", format, mtd);
	if (!glob("/sys/class/ubi/*/mtd_num", 0, NULL, &ubis)) {
		for (size_t i = 0; !users && i < ubis.gl_pathc; i++)
			users = count_lines(ubis.gl_pathv[i], "%d", mtd);
		globfree(&ubis);
	}

	return users > 0 ? -EBUSY : users;
}

/* Return how many MTDs have a label, or a name such as mtd3, and give the path of one. */
static int find_label(const char *label, char path[static 32])
{
	FILE *file = fopen("/proc/mtd", "re");
	char line[512], name[16], quoted[sizeof(line)];
	int start, count = 0;

	if (!file)
		return 0;

	snprintf(quoted, sizeof(quoted), "\"%s\"\n", label);
	while (fgets(line, sizeof(line), file)) {
		start = 0;
		if (sscanf(line, "%15[mtd0-9]: %*x %*x %n", name, &start) != 1 ||
		    (strcmp(line + start, quoted) && strcmp(name, label)))
			continue;

		snprintf(path, 32, "/dev/%s", name);
		count++;
	}

	fclose(file);
	return count;
}

static int open_device(struct dataflash_log *log, const char *partition)
{
	char path[32];
	int matches = find_label(partition, path);
	struct stat file;

	if (matches > 1)
		return -ENOTUNIQ;

	log->fd = open(matches ? path : partition,
		       (log->writer ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	if (log->fd < 0 || fstat(log->fd, &file))
		return -errno;

	if (ioctl(log->fd, MEMGETINFO, &log->mtd)) {
		if (log->writer || !S_ISREG(file.st_mode))
			return -ENOTTY;
		log->mtd.size = MIN(file.st_size, MAX_LOG_SIZE);
	}

	log->mtd.size = MIN(log->mtd.size, MAX_LOG_SIZE);
	log->mtd.erasesize = MAX(log->mtd.erasesize, 1);
	log->mtd.writesize = MAX(log->mtd.writesize, 1);
	return log->writer ? set_lock(log, 0, F_WRLCK) : 0;
}

/* Finding blocks */

static uint32_t offset_of(const struct dataflash_log *log, int64_t sequence)
{
	return sequence % log->nr_blocks * log->block_size;
}

static int64_t oldest_block(const struct dataflash_log *log)
{
	return MAX(log->newest - log->nr_blocks + 1, 0);
}

/* Return what @bytes are, as the start of the block with that sequence number; or an error. */
static int judge_start(const struct dataflash_log *log, int64_t sequence, const uint8_t *bytes,
		       struct header *header)
{
	int ret = get_header(bytes, header);

	if (ret < 0)
		return ret;
	if (!ret || header->block_size != log->block_size || header->nr_blocks != log->nr_blocks ||
	    offset_of(log, header->sequence) != offset_of(log, sequence))
		return is_blank(bytes, HEADER_SIZE) ? START_BLANK : START_DAMAGED;
	return header->sequence == sequence ? START_HEADER : START_OTHER_TURN;
}

static int read_start(const struct dataflash_log *log, int64_t sequence, struct header *header)
{
	uint8_t bytes[HEADER_SIZE];
	int ret = read_bytes(log, offset_of(log, sequence), bytes, sizeof(bytes));

	return ret ? ret : judge_start(log, sequence, bytes, header);
}

/* A block uses up a number for each of its records, and as many again after a torn first write. */
static uint64_t numbers_in_block(const struct dataflash_log *log)
{
	return 2 * (log->block_size / FRAMING);
}

/* Without its header, the nearest other header tells which numbers a block's records can have. */
static int ask_neighbours(const struct dataflash_log *log, struct block *block)
{
	int64_t sequence = block->header.sequence;
	struct header other;

	for (int i = 0; i < 2 * MAX_STEP; i++) {
		int distance = i / 2 + 1, step = i % 2 ? distance : -distance;
		uint64_t spread = distance * numbers_in_block(log);
		int ret = sequence + step < 0 ? START_BLANK :
						read_start(log, sequence + step, &other);

		if (ret < 0)
			return ret;
		if (ret != START_HEADER)
			continue;

		block->header.first = other.first - (step < 0 ? 0 : MIN(spread, other.first - 1));
		block->header.skipped = other.skipped;
		block->limit = block->header.first + spread + numbers_in_block(log);
		break;
	}

	return 0;
}

/* The records of a write that failed count only in the later block, where it was repeated. */
static int drop_repeated(const struct dataflash_log *log, struct block *block)
{
	int64_t at = block->header.sequence, last = MIN(at + MAX_STEP, log->newest);
	struct header later;
	int ret = 0;

	while (ret >= 0 && ret != START_HEADER && ++at <= last)
		ret = read_start(log, at, &later);
	if (ret == START_HEADER)
		block->limit = MIN(block->limit, later.first);
	return ret;
}

static void rewind_block(struct block *block)
{
	block->offset = HEADER_SIZE;
	block->next = block->header.first;
}

/* If the block has gone on to another turn, or cannot be read, the copy yields no records. */
static int load_block(const struct dataflash_log *log, struct block *block, int64_t sequence)
{
	struct header header;
	int ret;

	*block = (struct block){ .bytes = block->bytes, .header.sequence = sequence };
	if (offset_of(log, sequence) >= log->mtd.size)
		return 0;

	ret = read_bytes(log, offset_of(log, sequence), block->bytes, log->block_size);
	if (ret)
		return ret;

	ret = judge_start(log, sequence, block->bytes, &header);
	if (ret == START_HEADER) {
		block->header = header;
		block->has_header = true;
		block->was_complete = sequence < log->newest;
		block->limit = header.first + numbers_in_block(log);
	} else if (ret == START_DAMAGED ||
		   (ret == START_BLANK && !is_blank(block->bytes, log->block_size))) {
		block->header.block_size = log->block_size;
		block->header.latest = MAX_TIME;
		ret = ask_neighbours(log, block);
	}

	if (ret >= 0 && block->limit)
		ret = drop_repeated(log, block);
	if (ret < 0)
		block->limit = 0;
	rewind_block(block);
	return MIN(ret, 0);
}

/*
 * Search the blocks from @from to @to for the first record that has at least some number and time.
 * Return 1 with @block just after it, 0 if there is none, or an error.
 */
static int search(const struct dataflash_log *log, struct block *block, int64_t from, int64_t to,
		  uint64_t number, int64_t time, struct dataflash_log_record *record)
{
	for (; from <= to; from++) {
		int ret = load_block(log, block, from);

		if (ret)
			return ret;
		while (next_record(block, record))
			if (record->number >= number && record->time >= time)
				return 1;
	}

	return 0;
}

/*
 * Return the last block from @from to @to whose header shows that no record before it has reached
 * @number or @time; or @from if there is none; or an error.
 */
static int64_t bisect(const struct dataflash_log *log, int64_t from, int64_t to, uint64_t number,
		      int64_t time)
{
	int64_t best = from, middle, at;
	struct header header;
	int ret;

	while (from < to) {
		middle = to - (to - from) / 2;
		for (at = middle; at > from; at--) {
			ret = read_start(log, at, &header);
			if (ret < 0)
				return ret;
			if (ret == START_HEADER)
				break;
		}

		if (at == from) {
			from = middle;
		} else if (header.first <= number || header.latest < time) {
			best = at;
			from = middle;
		} else {
			to = at - 1;
		}
	}

	return best;
}

/*
 * Find the newest block, given an older one. A block that failed can look like the end of the log,
 * so this also looks beyond each end that it finds, at up to @reach blocks.
 */
static int find_newest(struct dataflash_log *log, uint32_t reach)
{
	struct dataflash_log_record record;
	uint32_t step = 0, older = 0;
	struct header header;
	int64_t at;
	int ret;

	while (++step < log->nr_blocks && step <= reach && older < MAX_STEP) {
		at = log->newest + step;
		ret = read_start(log, at, &header);
		if (ret >= START_OTHER_TURN && header.sequence < at) {
			older++;
			continue;
		}

		if (ret >= START_OTHER_TURN)
			at = header.sequence;
		else if (ret >= 0 && (step == 1 || (ret == START_DAMAGED && step <= MAX_STEP)))
			ret = search(log, &log->scratch, at, at, 0, 0, &record);
		else if (ret >= 0)
			continue;
		if (ret < 0)
			return ret;
		if (!ret)
			continue;

		/* Leap ahead in ever smaller steps, as long as they land on newer blocks. */
		for (step = log->nr_blocks; step > 1;) {
			step -= step / 2;
			ret = read_start(log, at + step, &header);
			if (ret < 0)
				return ret;
			if (ret == START_HEADER)
				at += step;
		}

		log->newest = at;
		step = 0;
		older = 0;
	}

	return 0;
}

/* Find out where the next record goes, and which number it gets. */
static int find_end(struct dataflash_log *log, uint32_t reach)
{
	struct block *block = &log->scratch;
	struct dataflash_log_record record;
	uint32_t count = 0;
	uint64_t first;
	int ret;

	ret = find_newest(log, reach);
	if (ret)
		return ret;

	ret = load_block(log, block, log->newest);
	if (ret)
		return ret;
	if (!block->limit)
		return -ESTALE;

	first = block->header.first;
	log->latest = block->header.latest;
	for (; next_record(block, &record); count++) {
		log->latest = MAX(log->latest, record.time);
		if (!count && !block->has_header)
			first = record.number;
	}

	/*
	 * Whatever follows the last record may have been records once, so their numbers are not
	 * given out again. Each would have a byte that is not FF, and those lie FRAMING apart.
	 */
	log->next = MAX(block->next, block->header.first + block->header.count);
	log->offset = block->offset;
	for (uint32_t at = block->offset; at < block->header.block_size; at++) {
		if (block->bytes[at] == ERASED)
			continue;

		at += FRAMING - 1;
		log->offset = at + 1 + TORN_MARGIN;
		log->next++;
	}

	log->offset = roundup(log->offset, log->mtd.writesize);
	if (!block->has_header)
		log->offset = log->block_size;
	log->skipped = block->header.skipped + (log->next - first - count);
	return 0;
}

/* Return 1 and the first header that lies in its own place among some bytes, 0, or an error. */
static int find_header(const struct dataflash_log *log, uint32_t from, uint32_t to,
		       struct header *header)
{
	uint8_t bytes[1024 + HEADER_SIZE], *end = bytes + 1024;
	int ret;

	for (; from < to; from += end - bytes) {
		ret = read_bytes(log, from, bytes, sizeof(bytes));
		if (ret)
			return ret;

		for (uint8_t *at = bytes; (at = memchr(at, *MAGIC, end - at)); at++) {
			uint32_t offset = from + (at - bytes);

			ret = offset < to ? get_header(at, header) : 0;
			if (ret < 0 && !offset)
				return ret;
			if (ret > 0 &&
			    header->sequence % header->nr_blocks * header->block_size == offset)
				return 1;
		}
	}

	return 0;
}

static int set_geometry(struct dataflash_log *log, uint32_t block_size, uint32_t nr_blocks)
{
	free(log->cursor.bytes);
	free(log->scratch.bytes);
	log->cursor = (struct block){ .bytes = malloc(block_size) };
	log->scratch = (struct block){ .bytes = malloc(block_size) };
	log->block_size = block_size;
	log->nr_blocks = nr_blocks;
	return log->cursor.bytes && log->scratch.bytes ? 0 : -ENOMEM;
}

static int find_log(struct dataflash_log *log)
{
	struct header header;
	int ret;

	ret = find_header(log, 0, log->mtd.size, &header);
	if (ret <= 0)
		return ret ? ret : -ENOMEDIUM;

	ret = set_geometry(log, header.block_size, header.nr_blocks);
	if (ret)
		return ret;

	log->newest = header.sequence;
	return find_end(log, log->nr_blocks);
}

/* Catch up with what has happened since the last look, which may even be a new format. */
static int update(struct dataflash_log *log)
{
	int ret = find_end(log, MAX_STEP);

	return ret == -ESTALE && !log->writer ? find_log(log) : ret;
}

/* Opening */

bool dataflash_log_is_truncated(const struct dataflash_log *log)
{
	return log->nr_blocks * log->block_size > log->mtd.size;
}

static bool suits_partition(const struct dataflash_log *log)
{
	return !dataflash_log_is_truncated(log) && !(log->block_size % log->mtd.erasesize) &&
	       !(log->block_size % log->mtd.writesize);
}

static void release(struct dataflash_log *log)
{
	if (log->fd >= 0)
		close(log->fd);
	free(log->cursor.bytes);
	free(log->scratch.bytes);
}

void dataflash_log_close(struct dataflash_log *log)
{
	if (log)
		release(log);
	free(log);
}

int dataflash_log_open(struct dataflash_log **handle, const char *partition, bool writer)
{
	struct dataflash_log *log = malloc(sizeof(*log));
	int ret;

	*handle = NULL;
	if (!log)
		return -ENOMEM;

	*log = (struct dataflash_log){ .fd = -1, .writer = writer };
	ret = open_device(log, partition);
	if (!ret)
		ret = find_log(log);
	if (!ret && writer && !suits_partition(log))
		ret = -EMEDIUMTYPE;

	if (ret)
		dataflash_log_close(log);
	else
		*handle = log;
	return ret;
}

/* Writing */

static int check_record(const struct dataflash_log_record *record)
{
	if (record->len > DATAFLASH_LOG_MAX_RECORD)
		return -EMSGSIZE;
	return record->time < DATAFLASH_LOG_NOW || record->time > MAX_TIME ? -EOVERFLOW : 0;
}

static int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_REALTIME, &time);
	return MIN(MAX(time.tv_sec * INT64_C(1000) + time.tv_nsec / 1000000, 0), MAX_TIME);
}

/*
 * Write as many records as fit, at the end of the newest block, or with a header into a later block
 * that has just been erased. Return how many, or an error.
 */
static int write_records(struct dataflash_log *log, int64_t sequence,
			 struct dataflash_log_record *records, size_t count)
{
	struct header header = {
		.block_size = log->block_size,
		.nr_blocks = log->nr_blocks,
		.sequence = sequence,
		.first = log->next,
		.skipped = log->skipped,
	};
	uint32_t start = sequence == log->newest ? log->offset : 0;
	uint32_t at = MAX(start, HEADER_SIZE), end;
	uint8_t *bytes = log->scratch.bytes;
	int64_t latest;
	int ret;

	if (sequence / log->nr_blocks == log->newest / log->nr_blocks)
		header.latest = log->latest;

	for (latest = header.latest; header.count < count; header.count++, records++) {
		if (check_record(records) || at + FRAMING + records->len > log->block_size)
			break;

		if (records->time == DATAFLASH_LOG_NOW)
			records->time = now();
		records->number = log->next + header.count;
		put_record(bytes, sequence, at, records);
		at += FRAMING + records->len;
		latest = MAX(latest, records->time);
	}

	if (!start)
		put_header(bytes, &header);
	end = roundup(at, log->mtd.writesize);
	memset(bytes + at, ERASED, end - at);
	ret = write_bytes(log, offset_of(log, sequence) + start, bytes + start, end - start);
	if (ret)
		return ret;

	log->newest = sequence;
	log->offset = end;
	log->next += header.count;
	log->latest = latest;
	return header.count;
}

/* Write to the next block that works. If none does, half of the log is still left. */
static int start_block(struct dataflash_log *log, struct dataflash_log_record *records,
		       size_t count)
{
	uint32_t steps = MIN(MAX_STEP, (log->nr_blocks + 1) / 2);
	int ret = -EIO;

	for (uint32_t step = 1; step <= steps && is_fault_of_block(ret); step++) {
		ret = erase_bytes(log, offset_of(log, log->newest + step), log->block_size);
		if (!ret)
			ret = write_records(log, log->newest + step, records, count);
	}

	return ret;
}

/* A write that fails is repeated with the same numbers, so a reader gets each record only once. */
static int store(struct dataflash_log *log, struct dataflash_log_record *records, size_t count)
{
	int ret = -EIO;

	if (log->offset + FRAMING + records->len <= log->block_size)
		ret = write_records(log, log->newest, records, count);
	return is_fault_of_block(ret) ? start_block(log, records, count) : ret;
}

int dataflash_log_append_many(struct dataflash_log *log, struct dataflash_log_record *records,
			      size_t count)
{
	int ret;

	if (!log->writer)
		return -EBADF;
	if (!count)
		return 0;

	ret = check_record(records);
	if (!ret && log->failed)
		ret = update(log);
	if (!ret)
		ret = set_lock(log, log->next, F_WRLCK);
	if (ret)
		return ret;

	ret = store(log, records, count);
	log->failed = ret < 0;
	set_lock(log, 1, F_UNLCK);
	return ret;
}

int dataflash_log_append(struct dataflash_log *log, const void *data, size_t len, uint64_t *number)
{
	struct dataflash_log_record record = { data, len, .time = DATAFLASH_LOG_NOW };
	int ret = dataflash_log_append_many(log, &record, 1);

	if (ret > 0 && number)
		*number = record.number;
	return MIN(ret, 0);
}

/* Formatting */

uint32_t dataflash_log_block_size(uint32_t erase_size)
{
	return roundup(MIN_BLOCK_SIZE, erase_size);
}

/* Return the start of the first block from @offset on that is not blank, the end, or an error. */
static int64_t skip_blank(const struct dataflash_log *log, uint32_t offset)
{
	for (; offset < log->mtd.size; offset += log->block_size) {
		int ret = read_bytes(log, offset, log->scratch.bytes, log->block_size);

		if (ret)
			return ret;
		if (!is_blank(log->scratch.bytes, log->block_size))
			break;
	}

	return MIN(offset, log->mtd.size);
}

/* A block that cannot be erased does no harm, unless it keeps the header of an old log. */
static int erase_from(const struct dataflash_log *log, int64_t at)
{
	struct header header;
	uint32_t len;
	int ret;

	for (; at >= 0 && at < log->mtd.size; at = skip_blank(log, at + len)) {
		len = MIN(log->block_size, log->mtd.size - at);
		ret = erase_bytes(log, at, len);
		if (ret && (!is_fault_of_block(ret) || find_header(log, at, at + len, &header)))
			return ret;
	}

	return MIN(at, 0);
}

static int format(struct dataflash_log *log, bool force)
{
	uint32_t size = dataflash_log_block_size(log->mtd.erasesize);
	int64_t used;
	int ret;

	if (size > MAX_BLOCK_SIZE || size % log->mtd.writesize ||
	    log->mtd.size / size < DATAFLASH_LOG_MIN_BLOCKS)
		return -ENOSPC;

	ret = set_geometry(log, size, log->mtd.size / size);
	if (ret)
		return ret;

	used = skip_blank(log, 0);
	if (used < 0)
		return used;

	ret = used < log->mtd.size ? find_log(log) : -ENOMEDIUM;
	if (ret && ret != -ENOMEDIUM && ret != -EPROTONOSUPPORT)
		return ret;
	if (!force && !ret)
		return log->next == 1 && suits_partition(log) ? 0 : -EEXIST;
	if (!force && used < log->mtd.size)
		return -ENOTEMPTY;

	ret = set_geometry(log, size, log->mtd.size / size);
	if (!ret)
		ret = erase_from(log, used);
	if (ret)
		return ret;

	/* Two blocks get a header, so that even a new log does not depend on a single one. */
	log->newest = -1;
	log->next = MAX(log->next, 1);
	log->latest = 0;
	ret = start_block(log, NULL, 0);
	return ret ? ret : start_block(log, NULL, 0);
}

int dataflash_log_format(const char *partition, bool force)
{
	struct dataflash_log log = { .fd = -1, .writer = true };
	int ret = open_device(&log, partition);

	if (!ret)
		ret = check_unused(&log);
	if (!ret)
		ret = format(&log, force);
	release(&log);
	return ret;
}

/* Reading */

static void move_cursor(struct dataflash_log *log, uint64_t number)
{
	log->wanted = number;
	log->cursor = (struct block){ .bytes = log->cursor.bytes };
}

/* Give the number from which on nothing has been overwritten. */
static int find_oldest(struct dataflash_log *log, uint64_t *number)
{
	struct dataflash_log_record record;
	struct block *block = &log->scratch;

	for (int64_t at = oldest_block(log); at <= log->newest; at++) {
		int ret = load_block(log, block, at);

		if (ret)
			return ret;
		if (block->has_header || next_record(block, &record)) {
			*number = block->has_header ? block->header.first : record.number;
			return 0;
		}
	}

	return -ESTALE;
}

/* Return true if the copy of the cursor's block is enough to give the next record. */
static bool read_on(struct dataflash_log *log, struct dataflash_log_record *record)
{
	struct block *cursor = &log->cursor;
	struct header header;

	do {
		if (!next_record(cursor, record))
			return false;
	} while (record->number < log->wanted);

	/* A gap is for good if the block was neither being written nor erased. */
	record->damaged = record->number - log->wanted;
	return !record->damaged ||
	       (cursor->was_complete && cursor->header.first <= log->wanted &&
		read_start(log, cursor->header.sequence, &header) == START_HEADER);
}

/* Search the flash as it is now for the wanted record or a later one. Return as for a read. */
static int look(struct dataflash_log *log, struct dataflash_log_record *record)
{
	uint64_t oldest, wanted = log->wanted;
	int64_t from;
	int found, ret;

	ret = update(log);
	if (ret)
		return ret;

	from = bisect(log, oldest_block(log), log->newest, wanted, INT64_MIN);
	if (from < 0)
		return from;

	found = search(log, &log->cursor, from, log->newest, wanted, 0, record);
	if (!found)
		*record = (struct dataflash_log_record){ .number = MAX(log->next, wanted) };
	if (found < 0 || record->number == wanted)
		return found;

	ret = find_oldest(log, &oldest);
	if (ret)
		return ret;

	oldest = MIN(MAX(oldest, wanted), record->number);
	record->overwritten = wanted == DATAFLASH_LOG_OLDEST ? 0 : oldest - wanted;
	record->damaged = record->number - oldest;
	return found;
}

/*
 * A block that is read while the writer works on it can seem damaged. So damage counts only if it
 * is seen again after the writer has finished with those numbers.
 */
static int look_until_sure(struct dataflash_log *log, struct dataflash_log_record *record)
{
	uint64_t settled = 0;
	int ret;

	for (int looks = 1;; looks++) {
		ret = look(log, record);
		if (ret == -ESTALE && looks < MAX_LOOKS)
			continue;
		if (ret < 0 || !record->damaged || record->number <= settled || looks == MAX_LOOKS)
			return ret;

		if (is_being_written(log, record->number - 1)) {
			record->number -= record->damaged;
			record->damaged = 0;
			move_cursor(log, log->wanted);
			return 0;
		}
		settled = record->number;
	}
}

int dataflash_log_read(struct dataflash_log *log, struct dataflash_log_record *record)
{
	struct block *cursor = &log->cursor;
	int ret = read_on(log, record);

	if (!ret && cursor->has_header && cursor->next == log->wanted &&
	    cursor->header.sequence < log->newest) {
		ret = load_block(log, cursor, cursor->header.sequence + 1);
		if (!ret)
			ret = read_on(log, record);
	}
	if (!ret)
		ret = look_until_sure(log, record);

	if (ret > 0)
		log->wanted = record->number + 1;
	else if (!ret && log->wanted == DATAFLASH_LOG_OLDEST)
		log->wanted = record->number - record->damaged;
	return ret;
}

int dataflash_log_seek(struct dataflash_log *log, uint64_t number)
{
	int ret = number > log->next ? update(log) : 0;

	if (ret)
		return ret;
	if (number > log->next)
		return -ERANGE;

	move_cursor(log, number);
	return 0;
}

/* The headers' times never fall within a lap of the ring, so each lap is searched by itself. */
int dataflash_log_seek_time(struct dataflash_log *log, int64_t time)
{
	struct dataflash_log_record record;
	int ret = update(log);
	int64_t from, to;

	for (from = oldest_block(log); !ret && from <= log->newest; from = to + 1) {
		to = MIN(from - from % log->nr_blocks + log->nr_blocks - 1, log->newest);
		from = bisect(log, from, to, 0, time);
		if (from < 0)
			return from;

		ret = search(log, &log->scratch, from, to, 0, time, &record);
	}
	if (ret < 0)
		return ret;

	move_cursor(log, ret ? record.number : MAX(log->scratch.next, 1));
	return 0;
}

/* Return 1 with the scratch block just after the record @count from the end, 0, or an error. */
static int find_from_end(struct dataflash_log *log, uint64_t count,
			 struct dataflash_log_record *record)
{
	struct block *block = &log->scratch;
	uint64_t found;

	for (int64_t at = log->newest; at >= oldest_block(log); at--) {
		int ret = load_block(log, block, at);

		if (ret)
			return ret;

		for (found = 0; next_record(block, record);)
			found++;
		if (found < count) {
			count -= found;
			continue;
		}

		for (rewind_block(block); found >= count; found--)
			next_record(block, record);
		return 1;
	}

	return 0;
}

int dataflash_log_seek_last(struct dataflash_log *log, uint64_t count)
{
	struct dataflash_log_record record;
	int ret = update(log);

	if (!ret)
		ret = find_from_end(log, MAX(count, 1), &record);
	if (ret < 0)
		return ret;

	move_cursor(log, ret ? record.number + !count : DATAFLASH_LOG_OLDEST);
	return 0;
}

/* Where the record that was last found in the scratch block starts, in all that was written. */
static uint64_t position_of(const struct dataflash_log *log,
			    const struct dataflash_log_record *record)
{
	return (uint64_t)log->scratch.header.sequence * log->block_size + log->scratch.offset -
	       record->len;
}

int dataflash_log_status(struct dataflash_log *log, struct dataflash_log_status *status)
{
	struct dataflash_log_record first, last;
	const struct block *block = &log->scratch;
	uint32_t skipped;
	uint64_t start;
	int ret;

	ret = update(log);
	if (ret)
		return ret;

	*status = (struct dataflash_log_status){
		.size = log->nr_blocks * log->block_size,
		.cycles = log->newest / log->nr_blocks + 1,
	};
	ret = search(log, &log->scratch, oldest_block(log), log->newest, 0, 0, &first);
	if (ret <= 0)
		return ret;

	start = position_of(log, &first);
	skipped = log->skipped - block->header.skipped;
	if (block->has_header)
		skipped -= MIN(skipped, first.number - block->header.first);
	ret = find_from_end(log, 1, &last);
	if (ret <= 0)
		return ret;

	status->records = MAX(log->next, first.number + skipped + 1) - first.number - skipped;
	status->first_number = first.number;
	status->last_number = last.number;
	status->first_time = first.time;
	status->last_time = last.time;
	status->span = position_of(log, &last) - start;
	return 0;
}

bool dataflash_log_recognise(const void *bytes, struct dataflash_log_place *place)
{
	struct header header;

	if (get_header(bytes, &header) <= 0)
		return false;

	place->offset = header.sequence % header.nr_blocks * header.block_size;
	place->block_size = header.block_size;
	place->size = header.nr_blocks * header.block_size;
	return true;
}

const char *dataflash_log_strerror(int error)
{
	static const struct {
		int error;
		const char *text;
	} texts[] = {
		{ ENOENT, "no partition or file has that name" },
		{ ENOTUNIQ, "several partitions have that label" },
		{ ENOTTY, "it is no MTD character device" },
		{ EACCES, "it is read-only, or the permission is denied" },
		{ EBUSY, "it is in use by a writer, a file system or UBI" },
		{ ENOMEDIUM, "it holds no log" },
		{ EPROTONOSUPPORT, "its log is of a newer format" },
		{ EMEDIUMTYPE, "its log was made for a larger partition, or another erase size" },
		{ EEXIST, "it holds a log already" },
		{ ENOTEMPTY, "it holds other data" },
		{ ENOSPC, "a log needs two blocks of whole erase blocks, each of 8 to 384 KiB" },
		{ EMSGSIZE, "a record has at most 4096 bytes" },
		{ EOVERFLOW, "a record's time must lie between 1970 and 2248" },
		{ ERANGE, "the log has not reached that number" },
		{ ESTALE, "its newest block has been erased meanwhile" },
		{ EROFS, "the flash is protected" },
	};

	for (size_t i = 0; i < sizeof(texts) / sizeof(*texts); i++)
		if (texts[i].error == -error)
			return texts[i].text;

	return strerror(-error);
}
