// SPDX-License-Identifier: GPL-2.0-only
/*
 * Recognising files that people give in place of the bytes for a chip.
 */

#include "tools.h"

#define NAME_CHARACTERS \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

#define BYTE_ORDER_MARK	"\xef\xbb\xbf"
#define END_OF_TEXT	0x1a

/* A packed file is never a dump. A chip may well start like one of the others. */
static const struct kind {
	u32 offset;
	const char *magic;
	bool is_packed;
	const char *name;
	const char *cure;
} kinds[] = {
	{ 0, "\x1f\x8b\x08", true, "compressed with gzip", "unpack it with gunzip" },
	{ 0, "\3757zXZ", true, "compressed with xz", "unpack it with unxz" },
	{ 4, "1AY&SY", true, "compressed with bzip2", "unpack it with bunzip2" },
	{ 0, "\x28\xb5\x2f\xfd", true, "compressed with zstd", "unpack it with unzstd" },
	{ 0, "PK\3\4", true, "a zip archive", "unpack it with unzip" },
	{ 257, "ustar", false, "a tar file",
	  "unpack it with tar -xf, under fakeroot to keep the owners, and give the directory" },
	{ 0, "\177ELF", false, "an ELF file", "convert it with objcopy -O binary" },
	{ 0 }
}, environment = {
	.name = "the text of an environment",
	.cure = "convert it with mkenvimage -s SIZE, and with -r if it is redundant",
}, listing = {
	.is_packed = true,
	.name = "text of hex digits, but neither Intel HEX nor S-records",
	.cure = "convert it with xxd -r or srec_cat",
}, wide_text = {
	.is_packed = true,
	.name = "text in UTF-16",
	.cure = "save it as ASCII",
};

/**
 * text_within() - take off what editors and old programs put around a text
 * @file: the file's bytes
 *
 * Return: those after a byte order mark, and before a Ctrl-Z.
 */
struct bytes text_within(struct bytes file)
{
	const u8 *end = memchr(file.data, END_OF_TEXT, file.len);
	u32 mark = strlen(BYTE_ORDER_MARK);

	if (end)
		file.len = end - file.data;
	if (file.len < mark || memcmp(file.data, BYTE_ORDER_MARK, mark))
		return file;
	return slice(file, mark, file.len - mark);
}

/**
 * is_text() - ask whether some bytes are text
 * @bytes: the bytes
 *
 * Return: true if they have no control character but white space, and no FF.
 */
bool is_text(struct bytes bytes)
{
	u32 i;

	for (i = 0; i < bytes.len; i++)
		if (bytes.data[i] == ERASED || (iscntrl(bytes.data[i]) && !isspace(bytes.data[i])))
			return false;

	return true;
}

/* Its first line that is no comment is name=value. */
static bool is_environment(struct bytes text)
{
	const char *line = text_of("%.*s", (int)lesser(text.len, 64 * KIB), text.data);

	for (line += strspn(line, WHITE_SPACE); *line == '#'; line += strspn(line, WHITE_SPACE))
		line += strcspn(line, "\r\n");

	return strspn(line, NAME_CHARACTERS) && line[strspn(line, NAME_CHARACTERS)] == '=';
}

/* Most of it is hex digits. Unlike a table of decimal numbers, it has letters or addresses. */
static bool is_listing(struct bytes text)
{
	u32 i, visible = 0, digits = 0, signs = 0;

	for (i = 0; i < text.len; i++) {
		visible += !isspace(text.data[i]);
		digits += isxdigit(text.data[i]) || text.data[i] == 'x';
		signs += !!strchr("abcdefABCDEFx:@|*", text.data[i]);
	}

	return digits >= 16 && digits >= visible / 2 && signs > digits / 100;
}

/* A byte order mark, and then characters of which one byte is zero. */
static bool is_wide_text(struct bytes file)
{
	bool big_endian = file.data[0] == 0xfe;
	u32 i, len = 16;

	if (file.len < len || get_number(file.data, 2, big_endian) != 0xfeff)
		return false;

	for (i = 2; i < len; i += 2)
		if (file.data[i + !big_endian] || !is_text(slice(file, i + big_endian, 1)))
			return false;
	return true;
}

static const struct kind *kind_of(const struct input *input)
{
	struct bytes file = input->bytes, text = text_within(file);
	const struct kind *kind;

	if (input->format != FORMAT_BINARY)
		return NULL;

	for (kind = kinds; kind->magic; kind++)
		if (file.len >= kind->offset + strlen(kind->magic) &&
		    !memcmp(file.data + kind->offset, kind->magic, strlen(kind->magic)))
			return kind;

	if (is_wide_text(file))
		return &wide_text;
	if (!is_text(text) || text.len < file.len / 2)
		return NULL;
	if (is_environment(text))
		return &environment;
	return is_listing(text) ? &listing : NULL;
}

/**
 * warn_of_foreign_file() - warn if a file is of a kind that usually needs converting
 * @input: the file
 */
void warn_of_foreign_file(const struct input *input)
{
	const struct kind *kind = kind_of(input);

	if (kind)
		print_warn("%s is %s, and is taken as it is. If that is not meant, %s", input->name,
			   kind->name, kind->cure);
}

/**
 * refuse_packed_file() - end the program if a file has to be unpacked or converted first
 * @input: the file
 *
 * There is a warning of the other kinds.
 */
void refuse_packed_file(const struct input *input)
{
	const struct kind *kind = kind_of(input);

	if (kind && kind->is_packed)
		fatal_err("%s is %s: %s", input->name, kind->name, kind->cure);
	warn_of_foreign_file(input);
}

/**
 * is_transcript() - ask whether a file is of a kind that no boot loader can use
 * @input: the file
 *
 * Return: true for a listing of hex digits, and for text in UTF-16.
 */
bool is_transcript(const struct input *input)
{
	const struct kind *kind = kind_of(input);

	return kind == &listing || kind == &wide_text;
}
