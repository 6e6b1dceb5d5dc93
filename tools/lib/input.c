// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the files that a user gives.
 */

#include <errno.h>
#include <sys/stat.h>

#include "tools.h"

#define PIECE	(64 * KIB)

/* Add to @bytes, which are the latest allocation, until they are more than @limit. */
static struct bytes read_more(FILE *stream, const char *name, struct bytes bytes, u32 limit)
{
	while (bytes.len <= limit && !feof(stream)) {
		u32 len = greater(PIECE, bytes.len / 4);

		bytes.data = enlarge(bytes.data, bytes.len + len);
		if (!bytes.data)
			fatal_err("%s is too large: the memory ran out after %u bytes", name,
				  bytes.len);

		bytes.len += fread(bytes.data + bytes.len, 1, len, stream);
		if (ferror(stream))
			fatal_err("cannot read %s: %s", name, strerror(errno));
	}

	return bytes;
}

static struct bytes read_rest(FILE *stream, const char *name, struct bytes bytes)
{
	bytes = read_more(stream, name, bytes, MAX_FILE_SIZE);
	if (bytes.len > MAX_FILE_SIZE)
		fatal_err("%s is too large: it has more than %u MiB, and no chip comes near that",
			  name, MAX_FILE_SIZE / KIB / KIB);

	if (stream != stdin)
		fclose(stream);
	return bytes;
}

/* A stream need not have been read to its end. */
static noreturn void refuse_size(const struct input *input, FILE *stream, u32 room,
				 const char *place)
{
	unsigned long long size = input->bytes.len;
	struct stat status;

	if (is_transcript(input))
		refuse_packed_file(input);
	if (stream && !feof(stream)) {
		if (fstat(fileno(stream), &status) || (u64)status.st_size <= room)
			fatal_err("%s is too large: it has more than the %u bytes of %s",
				  input->name, room, place);
		size = status.st_size;
	}

	fatal_err("%s is too large: it has %llu bytes, and %s has %u", input->name, size, place,
		  room);
}

/**
 * read_stream() - read a file or a pipe to its end
 * @stream: the stream, which is closed
 * @name: what messages call it
 *
 * Return: its bytes, which may be none.
 */
struct bytes read_stream(FILE *stream, const char *name)
{
	return read_rest(stream, name, (struct bytes){ allocate(0), 0 });
}

/**
 * read_input_for() - read a file of bytes or of records, which must fit somewhere
 * @path: the file, or "-" for standard input
 * @room: the most bytes that it may give
 * @place: what has that room, for a message
 *
 * Return: its contents, which are not empty.
 */
struct input read_input_for(const char *path, u32 room, const char *place)
{
	bool is_stdin = !strcmp(path, "-");
	struct input input = { .name = is_stdin ? "the input" : path };
	FILE *stream = is_stdin ? stdin : fopen(path, "rb");

	if (!stream)
		fatal_err("cannot read %s: %s", input.name, strerror(errno));

	/* Records take more room than the bytes that they give. */
	input.bytes = read_more(stream, input.name, (struct bytes){ allocate(0), 0 }, room);
	if (place && input.bytes.len > room && format_of(input.bytes) == FORMAT_BINARY)
		refuse_size(&input, stream, room, place);

	input.bytes = read_rest(stream, input.name, input.bytes);
	if (!input.bytes.len)
		fatal_err("%s is empty", input.name);

	input.format = format_of(input.bytes);
	if (input.format != FORMAT_BINARY) {
		decode_records(&input);
	} else if (format_by_name(path) != FORMAT_BINARY) {
		refuse_packed_file(&input);
		if (is_text(input.bytes))
			fatal_err("%s has no record of Intel HEX or S-records. If it is to be taken as it is, rename it",
				  path);
		print_warn("%s is binary in spite of its name, and is taken as it is", path);
	}

	if (input.bytes.len > room)
		refuse_size(&input, NULL, room, place);
	return input;
}

/**
 * read_input() - the same, for a file of any size that a dump may have
 * @path: the file, or "-" for standard input
 *
 * Return: its contents.
 */
struct input read_input(const char *path)
{
	return read_input_for(path, MAX_FILE_SIZE, NULL);
}

/**
 * read_filling() - read what is to go into a partition, and warn if it seems not to be meant
 * @path: the file, or "-" for standard input
 * @partition: the partition
 * @name: what messages call that
 *
 * The addresses of records may be the chip's, the partition's, or those that a program runs at.
 *
 * Return: the contents, from the partition's first byte on.
 */
struct input read_filling(const char *path, const struct partition *partition, const char *name)
{
	struct input input = read_input_for(path, partition->size, name);
	const struct dataflash_area *area = partition->area;
	u32 in_chip = area->first_page * area->page_bytes + partition->offset;
	u32 room = partition->size - input.bytes.len, offset = 0;
	struct bytes bytes = input.bytes;

	warn_of_foreign_file(&input);
	if (!area->has_spare && input.start >= in_chip && input.start - in_chip <= room)
		offset = input.start - in_chip;
	else if (input.start <= room)
		offset = input.start;

	if (input.start && (input.start != in_chip || area->has_spare))
		print_warn("%s starts at the address 0x%x, which is put at the offset 0x%x of %s",
			   input.name, input.start, offset, name);
	if (offset) {
		input.bytes = allocate_erased(offset + bytes.len);
		memcpy(input.bytes.data + offset, bytes.data, bytes.len);
	}
	return input;
}
