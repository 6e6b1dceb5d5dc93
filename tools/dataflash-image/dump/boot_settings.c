// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the U-Boot environment in a dump says of the board.
 */

#include "dump.h"

#define KEY		"mtdparts="

/* In a redundant environment this byte is higher in the newer copy, until it wraps round. */
#define FLAGS		4

/* The kernel's command line goes first, since that is what Linux went by. */
static char *mtdparts_in(struct bytes environment)
{
	struct bytes strings = environment_strings(environment);
	char *string, *value, *found = NULL;
	u32 offset;

	for (offset = 0; offset < strings.len; offset += strlen(string) + 1) {
		string = (char *)strings.data + offset;
		value = strstr(string, KEY);
		if (!value)
			continue;

		while (!strncmp(value, KEY, strlen(KEY)))
			value += strlen(KEY);
		value = text_of("%.*s", (int)strcspn(value, WHITE_SPACE "\"'"), value);
		if (strchr(value, ':') && !strchr(value, '$') &&
		    (!found || !strncmp(string, "bootargs=", strlen("bootargs="))))
			found = value;
	}

	return found;
}

/**
 * mtdparts_in_dump() - find the partitions that the boot loader gives Linux
 * @board: the board, laid out
 * @image: the chip
 *
 * Return: the value of mtdparts= in the newest whole environment that has one, or NULL.
 */
char *mtdparts_in_dump(const struct board *board, struct bytes image)
{
	struct partition area = whole_area(board, 0);
	struct bytes bytes = read_partition(board, image, &area, NULL), environment;
	const struct region *region;
	char *value, *found = NULL;
	u8 newest = 0;

	for (region = map_contents(bytes, area.area); region; region = region->next) {
		environment = slice(bytes, region->offset, region->len);
		value = region->content == CONTENT_ENVIRONMENT ? mtdparts_in(environment) : NULL;
		if (value && (!found || (u8)(environment.data[FLAGS] - newest) == 1)) {
			found = value;
			newest = environment.data[FLAGS];
		}
	}

	return found;
}
