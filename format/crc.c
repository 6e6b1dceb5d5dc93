// SPDX-License-Identifier: GPL-2.0-only
/*
 * The CRC-32 of IEEE 802.3 and zlib.
 *
 * The kernel has one, but a module that is built outside its tree cannot select
 * CONFIG_CRC32, and programs on the host need the same function.
 */

#include "format.h"

#define DATAFLASH_CRC_POLYNOMIAL	0xedb88320

/* Entry [n][b] is the effect of the byte b when n further bytes follow it. */
static u32 dataflash_crc_table[4][256];

/**
 * dataflash_crc_init() - fill the tables, once, before the first dataflash_crc()
 */
void dataflash_crc_init(void)
{
	u32 byte, n, bit, crc;

	for (byte = 0; byte < 256; byte++) {
		crc = byte;
		for (n = 0; n < 4; n++) {
			for (bit = 0; bit < 8; bit++)
				crc = crc >> 1 ^ (crc & 1 ? DATAFLASH_CRC_POLYNOMIAL : 0);
			dataflash_crc_table[n][byte] = crc;
		}
	}
}

/**
 * dataflash_crc() - compute a checksum, or continue one
 * @crc: 0, or the checksum of the bytes before
 * @bytes: the bytes
 * @len: how many
 *
 * Return: the checksum.
 */
u32 dataflash_crc(u32 crc, const u8 *bytes, u32 len)
{
	crc = ~crc;
	for (; len >= 4; len -= 4, bytes += 4) {
		crc ^= dataflash_get32(bytes);
		crc = dataflash_crc_table[3][crc & 0xff] ^ dataflash_crc_table[2][crc >> 8 & 0xff] ^
		      dataflash_crc_table[1][crc >> 16 & 0xff] ^ dataflash_crc_table[0][crc >> 24];
	}
	while (len--)
		crc = crc >> 8 ^ dataflash_crc_table[0][(crc ^ *bytes++) & 0xff];

	return ~crc;
}
