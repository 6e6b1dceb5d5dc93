// SPDX-License-Identifier: GPL-2.0-only
/*
 * Files in Intel HEX and S-records, which objcopy checks and makes.
 */

#include "image.h"

#define HEX_DIGITS	"0123456789ABCDEF"
#define BYTE_ORDER_MARK	"\xef\xbb\xbf"
#define END_OF_TEXT	0x1a

/* The digits of the shortest record in either format, after its first character. */
#define MIN_DIGITS	9

/* An S3 record has these digits before its data: its type, its length and its address. */
#define S3_HEADER	12

/* Its length also counts the address and the checksum. */
#define S3_OVERHEAD	5

#define MAX_SPAN	(16 * KIB * KIB)

/* Return objcopy's name for the format that a file's name asks for, or NULL for none. */
static const char *format_by_name(const char *path)
{
	const char *end = text_of(" %s ", strrchr(path, '.') ?: "none");

	if (strcasestr(" .hex .ihex .ihx .mcs ", end))
		return "ihex";
	return strcasestr(" .srec .s19 .s28 .s37 .mot ", end) ? "srec" : NULL;
}

/* One record on each line, in capitals, and with none of the white space that editors add. */
static char *tidied(struct bytes file)
{
	char *text = allocate(file.len + 2), *to = text;
	u32 i = strlen(BYTE_ORDER_MARK);

	if (file.len < i || memcmp(file.data, BYTE_ORDER_MARK, i))
		i = 0;

	for (; i < file.len && file.data[i] != END_OF_TEXT; i++) {
		u8 c = file.data[i];

		if (c == '\n' || (c == '\r' && (i + 1 == file.len || file.data[i + 1] != '\n')))
			*to++ = '\n';
		else if (!isspace(c))
			*to++ = c ? toupper(c) : '?';
	}

	*to = '\n';
	return text;
}

static const char *format_by_contents(struct bytes file)
{
	const char *text = tidied(slice(file, 0, lesser(file.len, KIB)));
	size_t digits;

	text += strspn(text, "\n");
	digits = *text ? strspn(text + 1, HEX_DIGITS) : 0;
	if (digits < MIN_DIGITS || text[1 + digits] != '\n')
		return NULL;
	return *text == ':' ? "ihex" : *text == 'S' ? "srec" : NULL;
}

/* objcopy takes a file that was cut short, and ignores what follows the last record. */
static void check_end(const char *path, const char *text)
{
	static const char *const last_records[] = { ":00000001FF\n", "\nS7", "\nS8", "\nS9", "\nS5",
						    "\nS6", NULL };
	const char *const *record;
	const char *end = NULL;

	for (record = last_records; !end && *record; record++)
		end = strstr(text, *record);
	if (!end)
		fatal_err("%s is truncated: it lacks the record that ends the file", path);

	end = strchr(end + 1, '\n');
	if (end[strspn(end, "\n")])
		fatal_err("%s goes on after the record that ends it. If it is several files, give each its own partition",
			  path);
}

static u32 hex_value(const char *digits, u32 count)
{
	u32 value = 0;

	while (count--)
		value = value << 4 | (strchr(HEX_DIGITS, *digits++) - HEX_DIGITS);
	return value;
}

/* Place the data of objcopy's own S3 records, which come in rising order. */
static struct input place_records(const char *path, struct bytes records)
{
	struct input input = { .bytes = allocate_erased(MAX_SPAN), .has_addresses = true };
	const char *line = text_of("%.*s", (int)records.len, records.data);
	u32 i, len, at, end = 0;

	for (; (line = strchr(line, 'S')); line++) {
		if (line[1] != '3')
			continue;

		len = hex_value(line + 2, 2) - S3_OVERHEAD;
		input.start = end ? input.start : hex_value(line + 4, 8);
		at = hex_value(line + 4, 8) - input.start;
		if (at > MAX_SPAN - len)
			fatal_err("%s has data at 0x%x and at 0x%x, which no chip spans", path,
				  input.start, input.start + at);
		if (at < end)
			fatal_err("%s has two records for the address 0x%x", path,
				  input.start + at);

		for (i = 0; i < len; i++)
			input.bytes.data[at + i] = hex_value(line + S3_HEADER + 2 * i, 2);
		end = at + len;
	}

	if (!end)
		fatal_err("%s has no data", path);
	input.bytes.len = end;
	return input;
}

static struct bytes run_objcopy(const char *path, struct bytes contents, const char *from,
				const char *to, const char *option)
{
	FILE *input = scratch_file(contents), *output = scratch_file((struct bytes){ NULL, 0 });
	const char *const argv[] = {
		"objcopy", "-I", from, "-O", to, scratch_path(input), scratch_path(output), option,
		NULL
	};

	if (!run_program(argv, path, NULL))
		fatal_err("%s is too large", path);
	fclose(input);
	return read_scratch(output);
}

/**
 * read_input() - read a file of bytes, or of records
 * @path: the file
 *
 * Return: its contents, with FF between the records.
 */
struct input read_input(const char *path)
{
	struct bytes file = read_file(path);
	const char *format = format_by_contents(file);
	char *text;

	if (!format && format_by_name(path)) {
		refuse_packed_file(path, file);
		if (is_text(file))
			fatal_err("%s starts with no record of Intel HEX or S-records. If it is to be taken as it is, rename it",
				  path);
		print_warn("%s is binary in spite of its name, and is taken as it is", path);
	}
	if (!format)
		return (struct input){ .bytes = file };

	text = tidied(file);
	check_end(path, text);
	text += strspn(text, "\n");
	return place_records(path, run_objcopy(path, (struct bytes){ (u8 *)text, strlen(text) },
					       format, "srec", "--srec-forceS3"));
}

/**
 * write_output() - write some bytes, as records if the file's name asks for that
 * @path: as for write_file()
 * @bytes: the bytes, of which the first gets the address 0
 */
void write_output(const char *path, struct bytes bytes)
{
	const char *format = format_by_name(path);

	if (format)
		bytes = run_objcopy(path, bytes, "binary", format,
				    strcasecmp(strrchr(path, '.'), ".s37") ? NULL :
									     "--srec-forceS3");
	write_file(path, bytes);
}
