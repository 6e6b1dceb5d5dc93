// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading Intel HEX and S-records.
 */

#include "tools.h"

#define HEX_DIGITS	"0123456789ABCDEF"
#define COMMENT_MARKS	"#;/*"

/* The digits of the shortest record in either format, and the bytes of the longest. */
#define MIN_DIGITS	9
#define MAX_RECORD	260

#define MAX_SPAN	(16 * KIB * KIB)

/**
 * struct reader - a file of records, and how far it has been read
 * @name: what messages call it
 * @rest: the text after the current line
 * @number: that line's number
 * @line: the line in capitals, without white space and without a comment at its end. Each
 *	control character has become FF.
 * @base: what Intel HEX adds to each address
 * @nr_data: how many S-records had data
 * @has_ended: a record has come that may be the last
 * @first_text: the first line that is neither a record nor marked as a comment, or 0
 */
struct reader {
	const char *name;
	struct bytes rest;
	u32 number;
	char line[2 * MAX_RECORD + 4];
	u32 base;
	u32 nr_data;
	bool has_ended;
	u32 first_text;
};

static bool next_line(struct reader *reader)
{
	const u8 *text = reader->rest.data;
	u32 i, len = 0, end = reader->rest.len;
	bool in_comment = false;

	for (i = 0; i < end && text[i] != '\n' && text[i] != '\r'; i++) {
		/* A semicolon before a digit may be a damaged colon. */
		bool may_be_colon = !len && text[i] == ';' && i + 1 < end && isxdigit(text[i + 1]);

		in_comment |= text[i] && strchr(COMMENT_MARKS, text[i]) && !may_be_colon;
		if (!in_comment && !isspace(text[i]) && len + 1 < sizeof(reader->line))
			reader->line[len++] = iscntrl(text[i]) ? ERASED : toupper(text[i]);
	}

	i += i + 1 < end && text[i] == '\r' && text[i + 1] == '\n';
	i += i < end;
	reader->line[len] = '\0';
	reader->rest = slice(reader->rest, i, end - i);
	reader->number++;
	return i;
}

static bool starts_like_record(const char *line)
{
	return line[0] == ':' || (line[0] == 'S' && isdigit((u8)line[1]));
}

/* Whether a line has many hex digits, and no more than @others other characters. */
static bool is_digits(const char *line, u32 others)
{
	u32 len, digits = 0;

	for (len = 0; line[len]; len++)
		digits += !!isxdigit((u8)line[len]);
	return digits >= MIN_DIGITS && len - digits <= others;
}

/**
 * format_of() - find whether a file is made of records
 * @file: its bytes, or the first of them
 *
 * Return: the format of its first record, if nothing but text comes before that.
 */
enum file_format format_of(struct bytes file)
{
	struct reader reader = { .rest = text_within(file) };
	const u8 *start = reader.rest.data;

	for (; next_line(&reader); start = reader.rest.data) {
		if (!is_text((struct bytes){ (u8 *)start, reader.rest.data - start }))
			break;
		if (starts_like_record(reader.line) && is_digits(reader.line, 1))
			return reader.line[0] == ':' ? FORMAT_IHEX : FORMAT_SREC;
	}

	return FORMAT_BINARY;
}

static noreturn void refuse_line(const struct reader *reader, const char *fault)
{
	fatal_err("%s: line %u %s", reader->name, reader->number, fault);
}

/* The first byte counts all but @uncounted of the bytes, and the last makes their sum @sum. */
static struct bytes decode(const struct reader *reader, const char *digits, u32 uncounted, u8 sum)
{
	static u8 bytes[MAX_RECORD + 1];
	u32 i, count = strlen(digits);

	if (digits[strspn(digits, HEX_DIGITS)])
		refuse_line(reader, "has an unexpected character");

	for (i = 0; i < count; i++)
		bytes[i / 2] = bytes[i / 2] << 4 | (strchr(HEX_DIGITS, digits[i]) - HEX_DIGITS);
	if (count != 2 * (bytes[0] + uncounted))
		refuse_line(reader, "is truncated, or longer than it says");

	for (i = 0; i < count / 2; i++)
		sum -= bytes[i];
	if (sum)
		refuse_line(reader, "has a bad checksum");
	return (struct bytes){ bytes + 1, count / 2 - 1 };
}

/* After its length, a record has two bytes of address, its type, its data and its checksum. */
static struct bytes read_ihex(struct reader *reader, u64 *address)
{
	struct bytes record = decode(reader, reader->line + 1, 5, 0);
	struct bytes data = slice(record, 3, record.len - 4);
	u8 type = record.data[2];

	*address = (u64)reader->base + get_number(record.data, 2, true);
	if (type == IHEX_DATA)
		return data;

	if (type == IHEX_END && !data.len)
		reader->has_ended = true;
	else if ((type == IHEX_SEGMENT || type == IHEX_UPPER_HALF) && data.len == 2)
		reader->base = get_number(data.data, 2, true) << (type == IHEX_SEGMENT ? 4 : 16);
	else if (type != IHEX_SEGMENT_ENTRY && type != IHEX_ENTRY)
		refuse_line(reader, "is a record of an unknown kind");
	return slice(data, 0, 0);
}

/* S1 to S3 have data after an address of two to four bytes. S5 and S6 count those records. */
static struct bytes read_srec(struct reader *reader, u64 *address)
{
	struct bytes record = decode(reader, reader->line + 2, 1, 0xff);
	u32 type = reader->line[1] - '0', width = type + 1, count;

	if (type == 4 || record.len < 3 || (type < 4 && record.len <= width))
		refuse_line(reader, "is a record of an unknown kind");

	reader->has_ended = type > 4;
	if (type >= 1 && type <= 3) {
		reader->nr_data++;
		*address = get_number(record.data, width, true);
		return slice(record, width, record.len - width - 1);
	}

	count = get_number(record.data, record.len - 1, true);
	if ((type == 5 || type == 6) && count != reader->nr_data && count != (u16)reader->nr_data)
		refuse_line(reader, text_of("counts %u records with data, but %u come before it",
					    count, reader->nr_data));
	return slice(record, 0, 0);
}

/* Return the data of the next record that has any, or no bytes at the file's end. */
static struct bytes next_data(struct reader *reader, u64 *address)
{
	const char *line = reader->line;
	struct bytes data = { 0 };

	while (!data.len && next_line(reader)) {
		if (!starts_like_record(line)) {
			if (is_digits(line, 2))
				refuse_line(reader, "is a record whose start is damaged");
			if (!reader->has_ended && strchr(line, ERASED))
				refuse_line(reader, "is not text");
			if (*line && *line != ';' && !reader->first_text)
				reader->first_text = reader->number;
			continue;
		}

		/* The entry point of S-records comes after their count. */
		if (reader->has_ended && (line[0] != 'S' || line[1] < '5'))
			fatal_err("%s goes on after the record that ends it. If it is several files, give each its own partition",
				  reader->name);
		data = line[0] == ':' ? read_ihex(reader, address) : read_srec(reader, address);
	}

	return data;
}

/**
 * decode_records() - replace a file's records by the bytes that they give
 * @input: the file. Bytes that have no record become FF.
 */
void decode_records(struct input *input)
{
	const struct reader start = { .name = input->name, .rest = text_within(input->bytes) };
	u64 address, first = ~0ULL, end = 0;
	struct reader reader = start;
	struct bytes data;
	u8 *is_given;
	u32 i, at;

	while ((data = next_data(&reader, &address)).len) {
		if (address < first)
			first = address;
		if (address + data.len > end)
			end = address + data.len;
	}

	if (!reader.has_ended)
		fatal_err("%s is truncated: it lacks the record that ends the file", input->name);
	if (!end)
		fatal_err("%s has no data", input->name);
	if (end - first > MAX_SPAN)
		fatal_err("%s has data at 0x%x and at 0x%x, which no chip spans", input->name,
			  (u32)first, (u32)end - 1);
	if (reader.first_text)
		print_warn("%s: line %u is no record, and such lines are taken for comments",
			   input->name, reader.first_text);

	input->start = first;
	input->bytes = allocate_erased(end - first);
	is_given = allocate(input->bytes.len / 8 + 1);
	for (reader = start; (data = next_data(&reader, &address)).len;)
		for (i = 0, at = address - first; i < data.len; i++, at++) {
			if (is_given[at / 8] & BIT(at % 8))
				fatal_err("%s has two records for the address 0x%x", input->name,
					  input->start + at);
			is_given[at / 8] |= BIT(at % 8);
			input->bytes.data[at] = data.data[i];
		}
}

/**
 * format_by_name() - find the format that a file's name promises
 * @path: the file
 *
 * Return: the format.
 */
enum file_format format_by_name(const char *path)
{
	const char *end = text_of(" %s ", strrchr(path, '.') ?: "none");

	if (strcasestr(" .hex .ihex .ihx .mcs ", end))
		return FORMAT_IHEX;
	return strcasestr(" .srec .s19 .s28 .s37 .mot ", end) ? FORMAT_SREC : FORMAT_BINARY;
}
