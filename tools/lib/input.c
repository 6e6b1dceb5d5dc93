// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading input.
 */

#include <errno.h>
#include <sys/stat.h>

#include "tools.h"

/**
 * read_stream() - read a file or a pipe to its end
 * @stream: the stream, which is closed
 * @name: what messages call it
 *
 * Return: its bytes, which may be none.
 */
struct bytes read_stream(FILE *stream, const char *name)
{
	struct bytes bytes = { NULL, 0 };
	struct stat status;
	u32 room = 0;

	if (!fstat(fileno(stream), &status) && S_ISREG(status.st_mode))
		room = status.st_size < MAX_FILE_SIZE ? status.st_size : MAX_FILE_SIZE;

	for (room++; !feof(stream); room = lesser(2 * room + 64 * KIB, MAX_FILE_SIZE + 1)) {
		u8 *larger = allocate(room);

		if (bytes.len)
			memcpy(larger, bytes.data, bytes.len);
		bytes.data = larger;
		bytes.len += fread(bytes.data + bytes.len, 1, room - bytes.len, stream);
		if (ferror(stream))
			fatal_err("cannot read %s: %s", name, strerror(errno));
		if (bytes.len > MAX_FILE_SIZE)
			fatal_err("%s is too large: it has more than %u MiB, and no chip comes near that",
				  name, MAX_FILE_SIZE / KIB / KIB);
	}

	fclose(stream);
	return bytes;
}

/**
 * read_file() - read a file that must not be empty
 * @path: the file
 *
 * Return: its bytes.
 */
struct bytes read_file(const char *path)
{
	FILE *stream = fopen(path, "rb");
	struct bytes bytes;

	if (!stream)
		fatal_err("cannot read %s: %s", path, strerror(errno));

	bytes = read_stream(stream, path);
	if (!bytes.len)
		fatal_err("%s is empty", path);
	return bytes;
}
