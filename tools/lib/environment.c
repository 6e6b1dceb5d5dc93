// SPDX-License-Identifier: GPL-2.0-only
/*
 * Recognising a U-Boot environment: a checksum, in a redundant one a byte of flags, and
 * then "name=value" strings. Nothing in it says how long it is.
 */

#include "tools.h"

#define CRC_SIZE	4
#define MAX_NAME	64
#define MAX_SIZE	(264 * KIB)

/**
 * starts_environment() - ask quickly whether bytes look like the start of an environment
 * @bytes: the bytes
 *
 * Return: true if a name and "=" follow the checksum.
 */
bool starts_environment(struct bytes bytes)
{
	u32 i;

	for (i = CRC_SIZE + 1; i < lesser(bytes.len, MAX_NAME) && isgraph(bytes.data[i]); i++)
		if (bytes.data[i] == '=')
			return true;

	return false;
}

/**
 * environment_size() - find the length at which an environment's checksum is right
 * @bytes: bytes for which starts_environment() is true
 *
 * Return: its size, or 0 if it is none.
 */
u32 environment_size(struct bytes bytes)
{
	u32 little = get_number(bytes.data, CRC_SIZE, false), size, plain = 0, redundant = 0;
	u32 big = get_number(bytes.data, CRC_SIZE, true), flags = 1;

	for (size = CRC_SIZE; size + 4 <= lesser(bytes.len, MAX_SIZE); size += 4, flags = 0) {
		plain = dataflash_crc(plain, bytes.data + size, 4);
		redundant = dataflash_crc(redundant, bytes.data + size + flags, 4 - flags);
		if (plain == little || plain == big || redundant == little || redundant == big)
			return size + 4;
	}

	return 0;
}

/**
 * environment_strings() - find the strings of an environment, whatever its checksum
 * @bytes: bytes for which starts_environment() is true
 *
 * Return: them, each with its NUL; no bytes unless all are name=value, up to an empty one.
 */
struct bytes environment_strings(struct bytes bytes)
{
	u32 start = CRC_SIZE + !isalpha(bytes.data[CRC_SIZE]), i = start;
	bool has_value = false;

	for (; i + 1 < lesser(bytes.len, MAX_SIZE) && bytes.data[i] != ERASED; i++) {
		if (bytes.data[i]) {
			has_value |= bytes.data[i] == '=';
			continue;
		}

		if (!has_value)
			break;
		if (!bytes.data[i + 1])
			return slice(bytes, start, i + 1 - start);
		has_value = false;
	}

	return slice(bytes, 0, 0);
}
