/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What inspect has found in a dump, and how that is printed.
 */
#ifndef DATAFLASH_IMAGE_REPORT_H
#define DATAFLASH_IMAGE_REPORT_H

#include "../dump/dump.h"

/**
 * struct item - one line of a dump's map
 * @content: what lies there
 * @bytes: its bytes
 * @area: their area
 * @partition: the number of their partition, or UNKNOWN if they lie in none
 * @offset: where they start in that partition, or else in the area
 * @in_image: where they start in the chip's image
 * @first_page: the page that has the first of them
 * @last_page: that of the last
 * @next: the next line, or NULL
 */
struct item {
	enum content content;
	struct bytes bytes;
	const struct dataflash_area *area;
	int partition;
	u32 offset;
	u32 in_image;
	u32 first_page;
	u32 last_page;
	struct item *next;
};

enum source { SOURCE_DESCRIPTION, SOURCE_ENVIRONMENT, SOURCE_GUESS };

/**
 * struct report - what is known of a dump
 * @format: how its file is written
 * @image: the chip
 * @board: the board as it was described, or else @advised
 * @advised: the board that the contents call for, unless the description has partitions
 * @source: where the partitions of @advised are from
 * @others: a line for each chip that is as likely; NULL if the chip was described
 * @items: the map, by the partitions of @board
 * @errors: what the codes of its last area show
 * @journal: its journal
 * @warnings: the warnings
 */
struct report {
	enum file_format format;
	struct bytes image;
	struct board *board;
	struct board *advised;
	enum source source;
	const char *others;
	const struct item *items;
	struct bit_errors errors;
	struct journal journal;
	struct list warnings;
};

/* items.c */

struct item *list_items(const struct board *board, struct bytes image);

/* text.c and json.c */

void print_report(const struct report *report);
void print_report_as_json(const struct report *report);

#endif /* DATAFLASH_IMAGE_REPORT_H */
