/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * dataflash-image: what the files of its commands offer each other.
 *
 * Each folder has one header, and calls only those whose headers that includes.
 */
#ifndef DATAFLASH_IMAGE_H
#define DATAFLASH_IMAGE_H

#include "dump/dump.h"
#include "mkfs/mkfs.h"
#include "options.h"

#define EXIT_UNCORRECTABLE	3

/* output.c */

bool is_directory(const char *path);
void protect_input(const char *input, const char *output);
void check_output(const struct options *options);
void write_file(const char *path, struct bytes bytes);

/* write_records.c */

void write_output(const char *path, struct bytes bytes);

/* describe.c */

struct board *describe_board(const struct options *options, struct dump *dump);

/* The commands, each in the file of its name. They return the exit status. */

int build_command(const struct options *options);
int extract_command(const struct options *options);
int inspect_command(const struct options *options);
int convert_command(const struct options *options);

/* commands.c */

extern const struct program image_program;

#endif /* DATAFLASH_IMAGE_H */
