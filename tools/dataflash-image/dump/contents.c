// SPDX-License-Identifier: GPL-2.0-only
/*
 * An image, for the code in format/ that looks for file systems as a probe does.
 */

#include "dump.h"

/**
 * struct image_contents - such an image
 * @contents: what that code sees
 * @image: the chip
 */
struct image_contents {
	struct dataflash_contents contents;
	struct bytes image;
};

static void read_at(struct dataflash_contents *contents, u32 page, u32 offset, u32 len, u8 *to)
{
	struct bytes image = ((struct image_contents *)contents)->image;

	memcpy(to, page_of(contents->geo, image, page).data + offset, len);
}

/**
 * contents_of() - let format/ read an image
 * @geo: the chip's geometry
 * @image: the chip
 *
 * Return: its contents.
 */
struct dataflash_contents *contents_of(const struct dataflash_geometry *geo, struct bytes image)
{
	struct image_contents *from = allocate(sizeof(*from));

	*from = (struct image_contents){ { geo, read_at }, image };
	return &from->contents;
}
