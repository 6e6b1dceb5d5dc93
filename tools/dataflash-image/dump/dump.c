// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading what a programmer has saved of a chip.
 */

#include "dump.h"

/* Some programmers give the chip a place in a larger address space, at a multiple of this. */
#define WINDOW_SIZE	(16 * KIB * KIB)

/**
 * part_of_size() - find a part by the size of its image
 * @size: the size
 *
 * Return: the first part that may have it, or NULL.
 */
const struct dataflash_part *part_of_size(u32 size)
{
	const struct dataflash_part *part;

	for (part = dataflash_parts; part->name; part++)
		if (!(size % part->nr_pages) && has_page_size(part, size / part->nr_pages))
			return part;

	return NULL;
}

/**
 * read_dump() - read a dump
 * @path: its file
 *
 * Return: the dump, from the chip's first byte on.
 */
struct dump read_dump(const char *path)
{
	struct input input = read_input(path);
	struct dump dump = { .path = input.name, .format = input.format, .image = input.bytes };
	u32 start = input.start % WINDOW_SIZE;

	if (start) {
		dump.image = allocate_erased(start + input.bytes.len);
		memcpy(dump.image.data + start, input.bytes.data, input.bytes.len);
	}
	if (part_of_size(dump.image.len))
		return dump;

	dump.may_be_short = input.format != FORMAT_BINARY;
	refuse_packed_file(&input);
	return dump;
}

/**
 * image_of_size() - take a dump for that of a chip of some size
 * @dump: the dump
 * @size: the chip's bytes
 *
 * Return: the chip's image; no bytes if the dump cannot be from such a chip.
 */
struct bytes image_of_size(const struct dump *dump, u32 size)
{
	struct bytes image = { NULL, 0 };

	if (dump->image.len == size)
		return dump->image;

	if (dump->may_be_short && dump->image.len < size) {
		image = allocate_erased(size);
		memcpy(image.data, dump->image.data, dump->image.len);
	}
	return image;
}
