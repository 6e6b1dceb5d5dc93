// SPDX-License-Identifier: GPL-2.0-only
/*
 * Comparing bytes bit by bit.
 */

#include "format.h"

/**
 * dataflash_count_flips() - count the bits in which bytes differ from what they should be
 * @bytes: the bytes
 * @wanted: what they should be, or NULL for all FF
 * @len: how many
 * @limit: the count may stop as soon as it is above this
 *
 * Return: the count.
 */
u32 dataflash_count_flips(const u8 *bytes, const u8 *wanted, u32 len, u32 limit)
{
	u32 i, count = 0;

	/* Most pages are as they should be, and memcmp() finds that soonest. */
	if (!len || (wanted ? !memcmp(bytes, wanted, len) :
			      bytes[0] == 0xff && !memcmp(bytes, bytes + 1, len - 1)))
		return 0;

	for (i = 0; i < len && count <= limit; i++)
		count += hweight8(bytes[i] ^ (wanted ? wanted[i] : 0xff));

	return count;
}
