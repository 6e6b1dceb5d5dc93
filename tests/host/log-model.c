// SPDX-License-Identifier: GPL-2.0-only
/*
 * log-model FILE SEED RUNS: the record log against a model, on a flash that tears its writes and
 * erases, fails, and flips bits. FILE stands for the device, and ends up with the last flash.
 *
 * The model knows each record and where it lies, so it knows which ones a fault may cost. One
 * handle writes. Another follows the log, and the two also run in the middle of each other's I/O.
 *
 * The linker puts the functions fake_*() in place of the library's system calls.
 */

#include <sys/param.h>

#include <dataflash_log.h>

#include "../programs/tool.h"

#define HEADER		DATAFLASH_LOG_HEADER_SIZE
#define FRAMING		DATAFLASH_LOG_FRAMING
#define MAX_FLASH	(48 * 8448)
#define MAX_NUMBER	400000
#define MAX_BATCH	60
#define STEPS		500
#define PAGE		88
#define NOWHERE		(~0U)

#define expect(condition) \
	((condition) ? (void)0 : errx(1, "run %u, line %d: not %s", run, __LINE__, #condition))

static const struct geometry {
	__u32 erase_size, write_size, nr_blocks;
} geometries[] = {
	{ 8448, 1, 12 }, { 4224, 528, 9 }, { 264, 264, 48 }, { 4096, 1, 2 }, { 16384, 512, 3 },
	{ 33792, 1, 8 }, { 8192, 1, 41 },
}, *geometry;

/**
 * struct entry - what is known of a number
 * @seed: what its record's bytes are made from
 * @len: their length
 * @offset: where it lies, once it is acknowledged
 * @time: its time
 * @known: it has been acknowledged or read, so the number is spent
 * @safe: it is acknowledged, and neither damaged nor overwritten
 * @erased: it was acknowledged, and its block's erase has begun
 */
static struct entry {
	__u32 seed, len, offset;
	__s64 time;
	bool known, safe, erased;
} entries[MAX_NUMBER];

static __u8 flash[MAX_FLASH], programmed[MAX_FLASH], weak[MAX_FLASH];
static __u8 copy[DATAFLASH_LOG_MAX_RECORD];
static __u32 run, state, size, block_size, last_write, until_cut, bad_block, bad_header, faults;
static struct dataflash_log *writer, *follower;
static __u64 highest, followed, first_safe, nr_acked, nr_cuts, nr_damaged, nr_overwritten;
static bool is_off, interleaves, is_faultless;
static const char *path;
static __s64 clock_ms;

static void append(void);
static void follow(int count);

static __u32 below(__u32 limit)
{
	return next_random(&state) / 16 % limit;
}

/* Whether the power goes during this program or erase. */
static bool is_cut(void)
{
	is_off = until_cut && !--until_cut;
	return is_off;
}

static int fail_with(int error)
{
	errno = error;
	return -1;
}

ssize_t fake_pread(int fd __attribute((unused)), __u8 *bytes, size_t len, off_t offset)
{
	size_t part = below(len);

	expect(offset + len <= size);
	if (is_off)
		return fail_with(ENODEV);

	memcpy(bytes, flash + offset, part);
	if (interleaves && len > HEADER && !below(3)) {
		interleaves = false;
		for (int i = below(4); i >= 0; i--)
			append();
		interleaves = true;
	}
	memcpy(bytes + part, flash + offset + part, len - part);
	return len;
}

static void program(const __u8 *bytes, __u32 offset, __u32 len, bool torn)
{
	for (__u32 i = 0; i < len; i++) {
		expect(!programmed[offset + i]);
		expect(!weak[offset + i]);
		flash[offset + i] &= bytes[i] | (torn ? below(256) : 0);
		programmed[offset + i] = flash[offset + i] != 0xff;
	}
}

ssize_t fake_pwrite(int fd __attribute((unused)), const __u8 *bytes, size_t len, off_t offset)
{
	bool fails = offset / block_size == bad_block || (faults && !below(faults));
	__u32 part = below(len + 1);

	expect(offset + len <= size && !(offset % geometry->write_size) &&
	       !(len % geometry->write_size));
	if (is_off)
		return fail_with(ENODEV);

	last_write = offset;
	program(bytes, offset, part, false);
	if (is_cut() || (fails && below(2))) {
		program(bytes + part, offset + part, below(MIN(300, len - part) + 1), true);
		return fail_with(is_off ? ENODEV : EIO);
	}

	if (follower && !below(8))
		follow(1 + below(200));
	program(bytes + part, offset + part, len - part, false);
	return fails ? fail_with(EIO) : (ssize_t)len;
}

/* Each page of a torn erase keeps its data, or has some bits set, or reads FF. All are weak. */
static void tear_erase(__u32 start, __u32 len)
{
	for (__u32 at = start, stage = 0; at < start + len; at++) {
		if (at == start || !(at % (3 * PAGE)))
			stage = below(3);
		flash[at] |= stage == 2 ? 0xff : stage * below(256);
		weak[at] = true;
	}
}

static int erase(__u32 start, __u32 len)
{
	bool passed_one = false;

	expect(start + len <= size && !(start % geometry->erase_size) &&
	       !(len % geometry->erase_size));
	if (is_off)
		return fail_with(ENODEV);

	/* Only the oldest records make room. */
	while (first_safe < highest && !entries[first_safe].safe)
		first_safe++;
	for (struct entry *entry = entries + first_safe; entry <= entries + highest; entry++) {
		if (!entry->safe)
			continue;
		if (entry->offset - start >= len) {
			passed_one = true;
			continue;
		}

		expect(!passed_one);
		entry->safe = false;
		entry->erased = true;
	}

	if (is_cut()) {
		tear_erase(start, len);
		return fail_with(ENODEV);
	}
	if (start / block_size == bad_block && below(3)) {
		if (below(2))
			tear_erase(start, len);
		return fail_with(EIO);
	}

	memset(flash + start, 0xff, len);
	memset(programmed + start, 0, len);
	memset(weak + start, 0, len);
	if (start == bad_header)
		bad_header = NOWHERE;
	return 0;
}

int fake_ioctl(int fd __attribute((unused)), unsigned long request, void *argument)
{
	struct erase_info_user *range = argument;

	if (request == MEMGETINFO)
		*(struct mtd_info_user *)argument = (struct mtd_info_user){
			.size = size,
			.erasesize = geometry->erase_size,
			.writesize = geometry->write_size,
		};
	return request == MEMERASE ? erase(range->start, range->length) : 0;
}

/* A record is noise, or FF, or zeros, or a copy of a block's header and first records. */
static __u8 *bytes_of(__u32 seed, __u32 len)
{
	__u8 *bytes = noise(seed, len);

	if (seed == 2)
		memcpy(bytes, copy, len);
	else if (seed < 2)
		memset(bytes, seed ? 0xff : 0, len);
	return bytes;
}

static __s64 next_time(void)
{
	if (!below(300))
		clock_ms = below(3) ? below(1000000) : 8000000000000;
	else if (clock_ms > 2000000000000 || !below(100))
		clock_ms = 1800000000000 + 1000LL * highest;
	clock_ms += below(3) * below(1000);
	return clock_ms;
}

/* The numbers of a write are known only afterwards, but the follower may get there sooner. */
static struct dataflash_log_record batch[MAX_BATCH];
static __u32 seeds[MAX_BATCH], batch_len;

static void note_batch(void)
{
	for (__u32 i = 0; i < batch_len && batch[i].number; i++) {
		struct entry *entry = entries + batch[i].number;

		if (seeds[i] == NOWHERE)
			continue;

		expect(batch[i].number < MAX_NUMBER && !entry->known);
		*entry = (struct entry){ seeds[i], batch[i].len, .time = batch[i].time };
		highest = MAX(highest, batch[i].number);
		seeds[i] = NOWHERE;
	}
}

static void append(void)
{
	static const __u32 longest[] = { 1, 20, 100, 100, 700, DATAFLASH_LOG_MAX_RECORD + 1 };
	__u32 offset, limit = longest[below(6)];
	int stored;

	batch_len = below(3) ? 1 : 1 + below(MAX_BATCH);
	for (__u32 i = 0; i < batch_len; i++) {
		seeds[i] = below(4) ? 3 + below(1000000) : below(2 + !!*copy);
		batch[i] = (struct dataflash_log_record){ .len = below(limit) };
		batch[i].time = next_time();
		batch[i].data = bytes_of(seeds[i], batch[i].len);
	}

	stored = dataflash_log_append_many(writer, batch, batch_len);
	expect(stored > 0 || (stored == -ENODEV && is_off) || (stored == -EIO && !is_faultless));
	note_batch();

	offset = last_write + (last_write % block_size ? 0 : HEADER);
	for (int i = 0; i < stored; offset += FRAMING + batch[i++].len, nr_acked++) {
		struct entry *entry = entries + batch[i].number;

		expect(!i || batch[i].number == batch[i - 1].number + 1);
		entry->known = true;
		entry->safe = true;
		entry->offset = offset;
	}

	while (batch_len)
		free((void *)batch[--batch_len].data);
}

/* Check what a read gave, and that it skipped only what it may since @from, and said so. */
static void check_read(const struct dataflash_log_record *record, int found, __u64 from)
{
	__u64 number = record->number;
	struct entry *entry = entries + number;
	__u8 *bytes;

	note_batch();
	expect(found >= 0);
	expect(number < MAX_NUMBER);
	expect(!from || number == from + record->overwritten + record->damaged);
	for (__u64 missed = from ?: first_safe; missed < number; missed++)
		expect(!entries[missed].safe);
	if (is_faultless)
		expect(!record->damaged);
	if (!found)
		return;

	expect(number <= highest && record->len == entry->len && record->time == entry->time);
	bytes = bytes_of(entry->seed, entry->len);
	expect(!memcmp(record->data, bytes, record->len));
	free(bytes);
	entry->known = true;
}

static void follow(int count)
{
	struct dataflash_log *log = follower;
	struct dataflash_log_record record;
	int found = 1;

	follower = NULL;
	while (found && count--) {
		found = dataflash_log_read(log, &record);
		check_read(&record, found, followed);
		if (!found)
			break;

		followed = record.number + 1;
		nr_damaged += record.damaged;
		nr_overwritten += record.overwritten;
	}
	follower = log;
}

static __u64 number_read(struct dataflash_log *log)
{
	struct dataflash_log_record record;
	int found = dataflash_log_read(log, &record);

	expect(found >= 0);
	return found ? record.number : 0;
}

/* Each search must agree with the list of all records, which ends in a 0. */
static void check_searches(struct dataflash_log *log, const __u64 *all, __u32 count)
{
	__u64 number = 1 + below(all[count - 1]), last = below(2) ? below(3) : below(count + 5);
	__s64 time = entries[all[below(count)]].time + below(3) - 1;
	struct dataflash_log_status status;
	__u32 i;

	for (i = 0; all[i] < number;)
		i++;
	expect(!dataflash_log_seek(log, number) && number_read(log) == all[i]);

	for (i = 0; all[i] && entries[all[i]].time < time;)
		i++;
	expect(!dataflash_log_seek_time(log, time) && number_read(log) == all[i]);

	expect(!dataflash_log_seek_last(log, last) &&
	       number_read(log) == all[count - MIN(last, count)]);
	expect(dataflash_log_seek(log, MAX_NUMBER) == -ERANGE);

	expect(!dataflash_log_status(log, &status));
	expect(status.first_number == all[0] && status.last_number == all[count - 1]);
	expect(status.first_time == entries[all[0]].time);
	expect(status.last_time == entries[all[count - 1]].time);
	expect(!is_faultless || status.records == count);
}

static void check_all(void)
{
	static __u64 all[MAX_FLASH / FRAMING];
	struct dataflash_log_record record;
	struct dataflash_log *log;
	__u64 from = 0;
	__u32 count = 0;
	int found;

	expect(!dataflash_log_open(&log, path, false));
	do {
		found = dataflash_log_read(log, &record);
		check_read(&record, found, from);
		from = record.number + 1;
		all[count] = found ? record.number : 0;
		count += found;
	} while (found);

	for (from = record.number; from <= highest; from++)
		expect(!entries[from].safe);
	if (count)
		check_searches(log, all, count);
	dataflash_log_close(log);
}

/* Flip a bit, or fill a page with noise. */
static void damage(void)
{
	__u32 len = below(2) ? 1 : PAGE, start = below(size - len), newest = NOWHERE;
	__u32 block = start - start % block_size;

	if (below(2))
		start = MIN(last_write + below(200), size - len);
	else if (!below(3))
		start = block + below(HEADER);
	block = start - start % block_size;
	len = MIN(len, block + block_size - start);

	/* The newest block must keep its header or a record, and the log must keep a header. */
	if (start - block < HEADER || block == bad_header) {
		for (__u64 number = first_safe; number <= highest; number++)
			if (entries[number].safe && (entries[number].offset >= start + len ||
						     entries[number].offset < block))
				newest = number;
		if (bad_header != NOWHERE || newest != highest || geometry->nr_blocks < 8)
			return;
		bad_header = block;
	}

	for (struct entry *entry = entries + first_safe; entry <= entries + highest; entry++)
		if (entry->offset < start + len && start < entry->offset + FRAMING + entry->len)
			entry->safe = false;
	if (len == 1 && (flash[start] ^ 1 << start % 8) != 0xff)
		flash[start] ^= 1 << start % 8;
	else
		for (__u32 at = start; at < start + len; at++)
			flash[at] = below(255);
}

static void reboot(void)
{
	struct dataflash_log *second;

	dataflash_log_close(writer);
	nr_cuts += is_off;
	is_off = false;
	expect(!dataflash_log_open(&writer, path, true));
	expect(dataflash_log_open(&second, path, true) == -EBUSY);
}

static void step(void)
{
	__u32 choice = below(100);

	if (choice < 75) {
		append();
	} else if (choice < 84) {
		interleaves = !until_cut;
		follow(1 + below(100));
		interleaves = false;
	} else if (choice < 87) {
		check_all();
	} else if (choice < 89) {
		reboot();
	} else if (is_faultless) {
		return;
	} else if (choice < 96) {
		until_cut = 1 + below(4);
	} else if (choice < 99) {
		damage();
	} else if (geometry->nr_blocks > 3) {
		bad_block = below(2 * geometry->nr_blocks);
	}

	if (is_off)
		reboot();
}

static void live(void)
{
	geometry = &geometries[run % (sizeof(geometries) / sizeof(*geometries))];
	block_size = dataflash_log_block_size(geometry->erase_size);
	size = geometry->nr_blocks * block_size;
	is_faultless = run % 4 == 0;
	memset(entries, 0, (highest + 1) * sizeof(*entries));
	memset(flash, 0xff, size);
	memset(programmed, 0, size);
	memset(weak, true, size);
	bad_block = NOWHERE;
	bad_header = NOWHERE;
	until_cut = 0;
	faults = 0;
	highest = 0;
	followed = 0;
	first_safe = 1;

	expect(dataflash_log_open(&writer, path, true) == -ENOMEDIUM);
	expect(!dataflash_log_format(path, false));
	expect(!dataflash_log_open(&follower, path, false));
	faults = run % 4 == 1 ? 20 : 0;
	reboot();
	*copy = 0;
	for (int i = 0; i < STEPS; i++) {
		step();
		if (i >= 10 && !*copy)
			memcpy(copy, flash + block_size, sizeof(copy));
	}
	check_all();
	dataflash_log_close(follower);
	dataflash_log_close(writer);
	follower = NULL;
}

int main(int argc, char **argv)
{
	int fd;

	if (argc != 4)
		errx(2, "usage: log-model FILE SEED RUNS");

	path = argv[1];
	fd = open_or_die(path, O_WRONLY | O_CREAT | O_TRUNC);
	state = seeded(atoi(argv[2]));
	for (run = 0; run < (__u32)atoi(argv[3]); run++)
		live();

	expect(write(fd, flash, size) == size);
	printf("# %llu records, %llu cuts; the follower missed %llu overwritten, %llu damaged\n",
	       nr_acked, nr_cuts, nr_overwritten, nr_damaged);
	return 0;
}
