/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the guest's test programs share.
 */
#ifndef TOOL_H
#define TOOL_H

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <mtd/mtd-user.h>

#define SIM	"/sys/kernel/debug/dataflash_sim.0/0/"
#define DRIVER	"/sys/bus/spi/drivers/dataflash/"

/* xorshift32; a state of 0 stays 0. */
static inline __u32 next_random(__u32 *state)
{
	*state ^= *state << 13;
	*state ^= *state >> 17;
	*state ^= *state << 5;
	return *state;
}

static inline __u32 seeded(__u32 seed)
{
	return seed * 2654435761U | 1;
}

/* Memory full of bytes that depend only on @seed, and do not compress. */
static inline __u8 *noise(__u32 seed, size_t len)
{
	__u32 *words = malloc(len + sizeof(*words)), state = seeded(seed);

	if (!words)
		err(1, "malloc");
	for (size_t i = 0; i <= len / sizeof(*words); i++)
		words[i] = next_random(&state);
	return (__u8 *)words;
}

static inline int open_or_die(const char *path, int flags)
{
	int fd = open(path, flags, 0644);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static inline void put(const char *text, const char *file)
{
	int fd = open_or_die(file, O_WRONLY);

	if (write(fd, text, strlen(text)) < 0 || close(fd))
		err(1, "%s", file);
}

static inline int mtd_ioctl(int fd, unsigned long request, __u32 start, __u32 length)
{
	struct erase_info_user range = { .start = start, .length = length };

	return ioctl(fd, request, &range);
}

/* A figure from the simulator's state file. */
static inline unsigned long long sim_figure(const char *name)
{
	int fd = open_or_die(SIM "state", O_RDONLY);
	char text[1024] = "\n", key[32], *line;

	if (read(fd, text + 1, sizeof(text) - 2) < 0)
		err(1, "state");
	close(fd);

	snprintf(key, sizeof(key), "\n%s ", name);
	line = strstr(text, key);
	if (!line)
		errx(1, "the simulator has no figure %s", name);
	return strtoull(line + strlen(key), NULL, 10);
}

#endif /* TOOL_H */
