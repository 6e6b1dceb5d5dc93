// SPDX-License-Identifier: GPL-2.0-only
/*
 * Recognising files that people give in place of the bytes for a chip.
 */

#include "image.h"

#define NAME_CHARACTERS \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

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
	{ 0, "\xff\xfe:", true, "text in UTF-16", "save it as ASCII" },
	{ 0, "\xff\xfeS", true, "text in UTF-16", "save it as ASCII" },
	{ 257, "ustar", false, "a tar file",
	  "unpack it with tar -xf, under fakeroot to keep the owners, and give the directory" },
	{ 0, "\177ELF", false, "an ELF file", "convert it with objcopy -O binary" },
	{ 0 }
}, environment = {
	.name = "the text of an environment",
	.cure = "convert it with mkenvimage -s SIZE, and with -r if it is redundant",
};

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
static bool is_environment_text(struct bytes bytes)
{
	const char *line = text_of("%.*s", (int)lesser(bytes.len, 64 * KIB), bytes.data);

	for (line += strspn(line, "\xef\xbb\xbf" WHITE_SPACE); *line == '#';
	     line += strspn(line, WHITE_SPACE))
		line += strcspn(line, "\r\n");

	return strspn(line, NAME_CHARACTERS) && line[strspn(line, NAME_CHARACTERS)] == '=' &&
	       is_text(bytes);
}

static const struct kind *kind_of(struct bytes bytes)
{
	const struct kind *kind;

	for (kind = kinds; kind->magic; kind++)
		if (bytes.len >= kind->offset + strlen(kind->magic) &&
		    !memcmp(bytes.data + kind->offset, kind->magic, strlen(kind->magic)))
			return kind;

	return is_environment_text(bytes) ? &environment : NULL;
}

/**
 * warn_of_foreign_file() - warn if a file is of a kind that usually needs converting
 * @path: the file
 * @bytes: its contents
 */
void warn_of_foreign_file(const char *path, struct bytes bytes)
{
	const struct kind *kind = kind_of(bytes);

	if (kind)
		print_warn("%s is %s, and is taken as it is. If that is not meant, %s", path,
			   kind->name, kind->cure);
}

/**
 * refuse_packed_file() - end the program if a file has to be unpacked first
 * @path: the file
 * @bytes: its contents
 */
void refuse_packed_file(const char *path, struct bytes bytes)
{
	const struct kind *kind = kind_of(bytes);

	if (kind && kind->is_packed)
		fatal_err("%s is %s: %s", path, kind->name, kind->cure);
}
