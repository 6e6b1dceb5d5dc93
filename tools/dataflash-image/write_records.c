// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing Intel HEX and S-records.
 */

#include "image.h"

#define LINE_BYTES	16

/* No line has more characters. */
#define MAX_LINE	48

/* Add a line with @header, @data, and a checksum that makes the sum of all its bytes @sum. */
static char *put_line(char *text, const char *start, u64 header, u32 header_len, struct bytes data,
		      u8 sum)
{
	text = stpcpy(text, start);
	for (u32 i = 0; i <= header_len + data.len; i++) {
		u8 byte = sum;

		if (i < header_len)
			byte = header >> 8 * (header_len - 1 - i);
		else if (i < header_len + data.len)
			byte = data.data[i - header_len];
		sum -= byte;
		*text++ = "0123456789ABCDEF"[byte >> 4];
		*text++ = "0123456789ABCDEF"[byte & 0xf];
	}

	return stpcpy(text, "\r\n");
}

static char *put_ihex(char *text, u8 type, u16 address, struct bytes data)
{
	return put_line(text, ":", data.len << 24 | address << 8 | type, 4, data, 0);
}

static char *put_srec(char *text, u32 type, u32 width, u32 address, struct bytes data)
{
	const char start[] = { 'S', '0' + type, '\0' };

	return put_line(text, start, (u64)(width + data.len + 1) << 8 * width | address, width + 1,
			data, 0xff);
}

static struct bytes line_at(struct bytes bytes, u32 at)
{
	return slice(bytes, at, lesser(LINE_BYTES, bytes.len - at));
}

static char *write_ihex(char *text, struct bytes bytes)
{
	for (u32 at = 0; at < bytes.len; at += LINE_BYTES) {
		u8 upper[] = { at >> 24, at >> 16 };

		if (at && !(u16)at)
			text = put_ihex(text, IHEX_UPPER_HALF, 0, (struct bytes){ upper, 2 });
		text = put_ihex(text, IHEX_DATA, at, line_at(bytes, at));
	}

	return put_ihex(text, IHEX_END, 0, slice(bytes, 0, 0));
}

/* Addresses of two, three and four bytes go with S1 and S9, S2 and S8, and S3 and S7. */
static char *write_srec(char *text, struct bytes bytes, u32 width)
{
	while (width < 4 && (bytes.len - 1) >> 8 * width)
		width++;

	text = put_srec(text, 0, 2, 0, slice(bytes, 0, 0));
	for (u32 at = 0; at < bytes.len; at += LINE_BYTES)
		text = put_srec(text, width - 1, width, at, line_at(bytes, at));
	return put_srec(text, 11 - width, width, 0, slice(bytes, 0, 0));
}

/**
 * write_output() - write some bytes, as records if the file's name asks for that
 * @path: as for write_file()
 * @bytes: the bytes, of which the first gets the address 0
 */
void write_output(const char *path, struct bytes bytes)
{
	enum file_format format = format_by_name(path);
	char *text, *end;

	if (format == FORMAT_BINARY) {
		write_file(path, bytes);
		return;
	}

	text = allocate((bytes.len / LINE_BYTES + 3) * (MAX_LINE + 1));
	if (format == FORMAT_IHEX)
		end = write_ihex(text, bytes);
	else
		end = write_srec(text, bytes, strcasecmp(strrchr(path, '.'), ".s37") ? 2 : 4);
	write_file(path, (struct bytes){ (u8 *)text, end - text });
}
