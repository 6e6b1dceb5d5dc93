/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The few types and helpers of the kernel that format/ and chip/parts.c use, for programs
 * in user space.
 */
#ifndef DATAFLASH_KERNEL_SHIM_H
#define DATAFLASH_KERNEL_SHIM_H

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define u8		__UINT8_TYPE__
#define u16		__UINT16_TYPE__
#define u32		__UINT32_TYPE__
#define u64		__UINT64_TYPE__
#define BIT(n)		(1UL << (n))
#define BITS_PER_LONG	(8 * __SIZEOF_LONG__)

static inline u32 hweight8(u8 byte)
{
	return __builtin_popcount(byte);
}

static inline u32 rounddown_pow_of_two(u32 n)
{
	return 1U << (31 - __builtin_clz(n));
}

static inline u16 get_unaligned_be16(const u8 *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

static inline u32 get_unaligned_be32(const u8 *bytes)
{
	return (u32)get_unaligned_be16(bytes) << 16 | get_unaligned_be16(bytes + 2);
}

static inline u16 get_unaligned_le16(const u8 *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static inline u32 get_unaligned_le32(const u8 *bytes)
{
	return get_unaligned_le16(bytes) | (u32)get_unaligned_le16(bytes + 2) << 16;
}

static inline void put_unaligned_le16(u16 value, u8 *bytes)
{
	bytes[0] = value;
	bytes[1] = value >> 8;
}

static inline void put_unaligned_le32(u32 value, u8 *bytes)
{
	put_unaligned_le16(value, bytes);
	put_unaligned_le16(value >> 16, bytes + 2);
}

/* The first call fills a table, so it must not be made by two threads at once. */
static inline u32 crc32_le(u32 crc, const u8 *bytes, size_t len)
{
	static u32 table[256];

	for (u32 byte = 0; !table[255]; byte++) {
		table[byte] = byte;
		for (int bit = 0; bit < 8; bit++)
			table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xedb88320 : 0);
	}

	while (len--)
		crc = crc >> 8 ^ table[(crc ^ *bytes++) & 0xff];
	return crc;
}

#endif /* DATAFLASH_KERNEL_SHIM_H */
