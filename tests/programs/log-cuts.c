// SPDX-License-Identifier: GPL-2.0-only
/*
 * log-cuts PARTITION CUTS SEED: cut the power under a record log again and again. Each round boots,
 * reads the whole log, and appends until the simulator has cut the power again.
 *
 * The log must have every record that was acknowledged, except the oldest, which it may overwrite
 * if it is then still full but for three blocks. No number may be used for two records.
 */

#include <sys/param.h>

#include <dataflash_log.h>

#include "tool.h"

/* A cut comes within so many messages of a boot, or in one of so many programs and erases. */
#define BOOT_MESSAGES	600
#define OPERATIONS	40

/* The longest record often needs a new block, which so many first operations erase. */
#define FIRST_OPERATIONS	4

#define MAX_BATCH	8

/* More numbers than any of the tests' logs spans. */
#define WINDOW		131072

static struct entry {
	__u64 number;
	__u32 seed, len;
	bool acknowledged, seen;
} entries[WINDOW];

static struct dataflash_log *handle;
static unsigned int round_nr, torn_erases;
static __u64 oldest, last_acknowledged, nr_acknowledged, cut_at;
static __u32 random_state, block_size;

static __u32 random_below(__u32 limit)
{
	return next_random(&random_state) / 16 % limit;
}

static int checked(int ret)
{
	if (ret < 0)
		errx(1, "after %u cuts: %s", round_nr, dataflash_log_strerror(ret));
	return ret;
}

static __u32 cut_within(__u32 count, const char *file)
{
	char text[16];

	count = 1 + random_below(count);
	snprintf(text, sizeof(text), "%u", count);
	put(text, file);
	return count;
}

static __u64 operations(void)
{
	return sim_figure("programs") + sim_figure("erases");
}

static bool is_cut(void)
{
	return cut_at ? operations() >= cut_at : sim_figure("cut");
}

static void expect_none_between(__u64 from, __u64 end)
{
	for (; from < end; from++)
		if (entries[from % WINDOW].number == from && entries[from % WINDOW].acknowledged)
			errx(1, "after %u cuts: record %llu is lost", round_nr, from);
}

static void check(void)
{
	struct dataflash_log_record record;
	__u64 next = oldest;

	while (checked(dataflash_log_read(handle, &record))) {
		struct entry *entry = &entries[record.number % WINDOW];
		__u8 *data = noise(entry->seed, entry->len);

		if (entry->number != record.number || entry->len != record.len ||
		    memcmp(data, record.data, record.len))
			errx(1, "after %u cuts: record %llu is wrong", round_nr, entry->number);
		free(data);
		entry->seen = true;
		expect_none_between(next, record.number);
		next = MAX(next, record.number + 1);
	}

	expect_none_between(next, last_acknowledged + 1);
}

/* What is written after the cut is undone at power-up, so only the writes before it count. */
static void append(bool is_long)
{
	static const __u32 longest[] = { 20, 100, 100, 700, 700, DATAFLASH_LOG_MAX_RECORD + 1 };
	int i, stored, count = random_below(4) ? 1 : 1 + random_below(MAX_BATCH);
	struct dataflash_log_record records[MAX_BATCH];
	__u32 seed = next_random(&random_state);
	bool in_time;

	for (i = 0; i < count; i++) {
		records[i].len = random_below(longest[random_below(6)]);
		if (is_long)
			records[i].len = DATAFLASH_LOG_MAX_RECORD;
		records[i].data = noise(seed + i, records[i].len);
		records[i].time = DATAFLASH_LOG_NOW;
	}

	stored = checked(dataflash_log_append_many(handle, records, count));
	in_time = !is_cut();
	for (i = 0; i < stored; i++) {
		__u64 number = records[i].number;
		struct entry *entry = &entries[number % WINDOW];

		if (entry->number == number && (entry->acknowledged || entry->seen))
			errx(1, "after %u cuts: number %llu is used again", round_nr, number);
		*entry = (struct entry){ number, seed + i, records[i].len, in_time, false };
		if (!in_time)
			continue;

		last_acknowledged = number;
		nr_acknowledged++;
	}

	while (count)
		free((void *)records[--count].data);
}

/* The chip runs on after the cut, so this also sees what an erase that was cut short was for. */
static void note_overwritten(void)
{
	struct dataflash_log_status status;

	checked(dataflash_log_status(handle, &status));
	if (status.span + 3 * block_size >= status.size)
		oldest = MAX(oldest, status.first_number);
}

static void boot_and_check(const char *partition, bool cut_early)
{
	unsigned long long weak = sim_figure("weak");

	dataflash_log_close(handle);
	put("spi0.0", DRIVER "unbind");
	put("1", SIM "power_cycle");
	torn_erases += sim_figure("weak") > weak;
	if (sim_figure("decayed"))
		errx(1, "pages have decayed");

	if (cut_early)
		cut_within(BOOT_MESSAGES, SIM "cut");
	put("spi0.0", DRIVER "bind");
	checked(dataflash_log_open(&handle, partition, true));
	check();
}

int main(int argc, char **argv)
{
	struct mtd_info_user info;
	unsigned int cuts;
	int fd;

	if (argc != 4)
		errx(2, "usage: log-cuts PARTITION CUTS SEED");

	cuts = atoi(argv[2]);
	random_state = seeded(atoi(argv[3]));
	fd = open_or_die(argv[1], O_RDONLY);
	if (ioctl(fd, MEMGETINFO, &info) || close(fd))
		err(1, "%s", argv[1]);
	block_size = dataflash_log_block_size(info.erasesize);
	checked(dataflash_log_format(argv[1], false));

	/* A short run goes on until a cut has left an erase half done. */
	for (; round_nr < cuts || !torn_erases; round_nr++) {
		bool cut_early = !random_below(8), at_erase = !random_below(3);

		boot_and_check(argv[1], cut_early);
		cut_at = 0;
		if (!cut_early)
			cut_at = operations() + cut_within(at_erase ? FIRST_OPERATIONS : OPERATIONS,
							   SIM "cut_after");
		while (!is_cut())
			append(at_erase);
		note_overwritten();
		if (round_nr > cuts + 1000)
			errx(1, "the cuts miss the erases");
	}

	boot_and_check(argv[1], false);
	printf("# %u cuts tore %llu operations, and %u left pages weak; %llu records\n", round_nr,
	       sim_figure("torn"), torn_erases, nr_acknowledged);
	return 0;
}
