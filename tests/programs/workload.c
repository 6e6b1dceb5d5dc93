// SPDX-License-Identifier: GPL-2.0-only
/*
 * workload jffs2|ubifs MTD CUTS SEED [NEIGHBOUR]: cut the power under a file system
 * again and again. Each round boots, checks the files against what was synced before
 * the last cut, and changes them until the simulator has cut the power again.
 *
 * Each file has versions, which are replaced by rename. Every seventh is the
 * file's absence. After a cut a file must be a whole version, from the last that
 * was synced to the last that was begun.
 *
 * NEIGHBOUR is an MTD that shares a sector with the file system. It is erased until
 * the journal refreshes pages there, so that many cuts fall into refreshes.
 *
 * One boot in three leaves the journal setting out. At the end the health must be ok.
 *
 * This is one program because starting others would take most of the time.
 */

#include <sys/mount.h>
#include <sys/param.h>
#include <sys/statvfs.h>

#include <mtd/ubi-user.h>

#include "tool.h"

#define SETTING		"/sys/module/dataflash/parameters/journal"
#define HEALTH		"/sys/bus/spi/devices/spi0.0/dataflash/health"

/* A cut comes within so many messages of the start of a boot, of the changes, or of a sweep. */
#define PROBE_MESSAGES	250
#define BOOT_MESSAGES	1500
#define WORK_MESSAGES	800
#define SWEEP_MESSAGES	300

/* So many erases of the neighbour are more than any page-rewrite limit. */
#define MAX_ERASES	1000

/* After so many erases in all, the neighbour is left alone. It would wear out in a long run. */
#define MAX_CYCLES	30000

#define FILES		8
#define STATIC_FILES	2	/* written once, and then moved only by the file system */
#define MAX_LEN		12000

struct history {
	__u32 synced;
	__u32 begun;
};

static struct history histories[FILES];
static const char *fs, *neighbour;
static unsigned int mtd, round_nr, finished, cycles;
static __u32 random_state, max_len;
static char path[32];

static bool is_absent(__u32 version)
{
	return version % 7 == 0;
}

static __u8 *content(int file, __u32 version, size_t *len)
{
	__u32 seed = version * FILES + file, state = seeded(seed);

	next_random(&state);
	*len = 4 + next_random(&state) % (version % 2 ? max_len - 4 : 600);
	return noise(seed, *len);
}

static void check(int file, const struct history *history)
{
	static __u8 found[MAX_LEN + 1];
	ssize_t found_len = -1;
	bool matches = false;
	int fd;

	snprintf(path, sizeof(path), "/mnt/%d", file);
	fd = open(path, O_RDONLY);
	if (fd < 0 && errno != ENOENT)
		err(1, "%s", path);
	if (fd >= 0) {
		found_len = read(fd, found, sizeof(found));
		if (found_len < 0 || close(fd))
			err(1, "%s", path);
	}

	for (__u32 version = history->synced; version <= history->begun; version++) {
		size_t len;
		__u8 *data = content(file, version, &len);

		if (is_absent(version) ? fd < 0 :
		    found_len == (ssize_t)len && !memcmp(found, data, len))
			matches = true;
		free(data);
	}

	if (!matches)
		errx(1, "%s has %zd bytes, and is none of versions %u to %u", path, found_len,
		     history->synced, history->begun);
}

static void remove_if_there(const char *name)
{
	if (unlink(name) && errno != ENOENT)
		err(1, "%s", name);
}

static void change(int file, __u32 version, int dir)
{
	size_t len;
	__u8 *data = content(file, version, &len);
	int fd;

	snprintf(path, sizeof(path), "/mnt/%d", file);
	if (is_absent(version)) {
		remove_if_there(path);
	} else {
		/* A cut in JFFS2's rename can leave this a second name of a live file. */
		remove_if_there("/mnt/new");
		fd = open_or_die("/mnt/new", O_WRONLY | O_CREAT | O_EXCL);
		/* A short write sets no errno; the next one says why. */
		for (ssize_t n, done = 0; done < (ssize_t)len; done += n) {
			n = write(fd, data + done, len - done);
			if (n < 0)
				err(1, "writing %s", path);
		}
		if (fsync(fd) || close(fd) || rename("/mnt/new", path))
			err(1, "%s", path);
	}

	free(data);
	if (fsync(dir) || syncfs(dir))
		err(1, "sync");
}

static __u32 random_below(__u32 limit)
{
	return next_random(&random_state) / 16 % limit;
}

static void cut_within(__u32 messages)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", 1 + random_below(messages));
	put(text, SIM "cut");
}

static void control_ubi(unsigned long request, const void *arg)
{
	int fd = open_or_die("/dev/ubi_ctrl", O_RDONLY);

	if (ioctl(fd, request, arg) < 0 || close(fd))
		err(1, "attaching or detaching UBI");
}

static void mount_fs(void)
{
	snprintf(path, sizeof(path), "mtd%u", mtd);
	if (!strcmp(fs, "ubifs")) {
		control_ubi(UBI_IOCATT, &(struct ubi_attach_req){ .mtd_num = mtd });
		snprintf(path, sizeof(path), "ubi0:data");
	}
	if (mount(path, "/mnt", fs, 0, NULL))
		err(1, "mount");
}

/* All files and one new version must fit at their longest, with a quarter to spare. */
static __u32 longest_that_fits(void)
{
	struct statvfs empty;

	if (statvfs("/mnt", &empty))
		err(1, "/mnt");
	return MIN(MAX_LEN, empty.f_bavail * empty.f_frsize * 3 / 4 / (FILES + 1));
}

static void unmount_fs(void)
{
	if (umount("/mnt"))
		err(1, "umount");
	if (!strcmp(fs, "ubifs"))
		control_ubi(UBI_IOCDET, &(__s32){ 0 });
}

/* Nothing else writes to the chip, so the only good end of an interrupted refresh is this. */
static void read_log(int log)
{
	char line[2048];
	ssize_t len;

	while ((len = read(log, line, sizeof(line) - 1)) > 0) {
		line[len] = 0;
		if (!strstr(line, "an interrupted refresh at page"))
			continue;
		if (!strstr(line, "has been finished"))
			errx(1, "%s", line);
		finished++;
	}
}

/* Return whether pages were refreshed: an erase needs one record at most, and a refresh two. */
static bool erase_neighbour(void)
{
	unsigned long long programs = sim_figure("programs");
	int fd = open_or_die(neighbour, O_RDWR);
	struct mtd_info_user info;

	if (ioctl(fd, MEMGETINFO, &info))
		err(1, "%s", neighbour);

	if (mtd_ioctl(fd, MEMERASE, 0, info.size) || close(fd))
		err(1, "%s", neighbour);
	cycles++;
	return sim_figure("programs") - programs >= 2;
}

static void age_until_cut(void)
{
	for (int erases = 0; !erase_neighbour(); erases++)
		if (erases == MAX_ERASES)
			errx(1, "nothing is refreshed");

	cut_within(SWEEP_MESSAGES);
	while (!sim_figure("cut"))
		erase_neighbour();
}

static void change_a_file(void)
{
	int file, dir = open_or_die("/mnt", O_RDONLY);

	do
		file = random_below(FILES);
	while (file < STATIC_FILES && histories[file].synced);

	change(file, ++histories[file].begun, dir);
	if (!sim_figure("cut"))
		histories[file].synced = histories[file].begun;
	close(dir);
}

/* What is written after the cut, such as the records of a clean end, is undone at power-up. */
static void boot_and_check(int log, bool during_boot)
{
	put(random_below(3) ? "1" : "auto", SETTING);
	put("spi0.0", DRIVER "unbind");
	put("1", SIM "power_cycle");
	if (sim_figure("decayed"))
		errx(1, "pages have decayed");

	if (during_boot)
		cut_within(random_below(2) ? PROBE_MESSAGES : BOOT_MESSAGES);
	put("spi0.0", DRIVER "bind");
	read_log(log);
	mount_fs();
	if (!round_nr)
		max_len = longest_that_fits();
	for (int file = 0; file < FILES; file++)
		check(file, &histories[file]);
}

static void live_once(int log)
{
	bool during_boot = !random_below(5);

	boot_and_check(log, during_boot);
	if (!during_boot && neighbour && cycles < MAX_CYCLES) {
		change_a_file();
		age_until_cut();
	} else if (!during_boot) {
		cut_within(WORK_MESSAGES);
	}
	while (!sim_figure("cut"))
		change_a_file();
	unmount_fs();
}

/* UBI gets the time to erase what the last cut has torn. */
static void expect_health(int log)
{
	char health[16] = "";

	boot_and_check(log, false);
	sleep(10);
	if (read(open_or_die(HEALTH, O_RDONLY), health, sizeof(health) - 1) < 0)
		err(1, HEALTH);
	if (strcmp(health, "ok\n"))
		errx(1, "the health is %s", health);
	unmount_fs();
}

static void name_round(int status, void *cuts)
{
	if (status)
		warnx("that was after %u cuts", *(unsigned int *)cuts);
}

int main(int argc, char **argv)
{
	int log = open_or_die("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	unsigned int cuts, torn = 0;

	if (argc != 5 && argc != 6)
		errx(2, "usage: workload jffs2|ubifs MTD CUTS SEED [NEIGHBOUR]");

	fs = argv[1];
	mtd = atoi(argv[2]);
	cuts = atoi(argv[3]);
	random_state = seeded(atoi(argv[4]));
	neighbour = argv[5];
	lseek(log, 0, SEEK_END);
	on_exit(name_round, &round_nr);

	/*
	 * A short run goes on until a cut has torn an operation and, with a neighbour, until
	 * one has interrupted a refresh.
	 */
	for (;; round_nr++) {
		torn = sim_figure("torn");
		live_once(log);
		if (round_nr >= cuts && torn && (finished || !neighbour))
			break;
		if (round_nr > cuts + 500)
			errx(1, "the cuts miss the operations or the refreshes");
	}

	expect_health(log);
	printf("# %u cuts tore %u operations; %u probes finished a refresh\n",
	       round_nr, torn, finished);
	return 0;
}
