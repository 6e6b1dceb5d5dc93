// SPDX-License-Identifier: GPL-2.0-only
/*
 * Passing on text that can hold any byte but NUL, such as a partition's label.
 */

#include "tools.h"

#define REPLACEMENT	"\xef\xbf\xbd"

/* The length of the UTF-8 character that starts here, or 0 if none does. */
static u32 character_size(const u8 *text)
{
	static const u32 least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	u32 i, code, size = *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;

	if (*text < 0xc0 || *text >= 0xf8)
		return *text < 0x80;

	for (code = *text & 0x7f >> size, i = 1; i < size; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}

	return code < least[size] || code > 0x10ffff ||
	       (code >= 0xd800 && code < 0xe000) ? 0 : size;
}

/* Make valid UTF-8, with a backslash before each of @quoted, and @control for a control code. */
static char *escaped(const char *text, const char *quoted, const char *(*control)(u8 code))
{
	char *result = allocate(sizeof("\\u0000") * strlen(text) + 1), *end = result;
	u32 size;

	for (; *text; text += size ?: 1) {
		size = character_size((const u8 *)text);
		if (strchr(quoted, *text))
			*end++ = '\\';

		if (!size)
			end = stpcpy(end, REPLACEMENT);
		else if (iscntrl((u8)*text))
			end = stpcpy(end, control(*text));
		else
			end = mempcpy(end, text, size);
	}

	return result;
}

static const char *for_terminal(u8 code)
{
	return text_of("\\x%02x", code);
}

static const char *for_json(u8 code)
{
	return text_of("\\u%04x", code);
}

static const char *for_prometheus(u8 code)
{
	return code == '\n' ? "\\n" : REPLACEMENT;
}

/**
 * printable() - make text safe for a terminal
 * @text: the text
 *
 * Return: it, on one line.
 */
char *printable(const char *text)
{
	return escaped(text, "", for_terminal);
}

/**
 * json_string() - make text a JSON string
 * @text: the text
 *
 * Return: the string, with its quotes.
 */
char *json_string(const char *text)
{
	return text_of("\"%s\"", escaped(text, "\"\\", for_json));
}

/**
 * prometheus_string() - make text the value of a label for Prometheus
 * @text: the text
 *
 * Return: the value, with its quotes.
 */
char *prometheus_string(const char *text)
{
	return text_of("\"%s\"", escaped(text, "\"\\", for_prometheus));
}

/**
 * hex_of() - give bytes in hex
 * @bytes: the bytes
 *
 * Return: two digits for each.
 */
char *hex_of(struct bytes bytes)
{
	char *text = allocate(2 * bytes.len + 1);

	for (u32 i = 0; i < bytes.len; i++)
		sprintf(text + 2 * i, "%02x", bytes.data[i]);
	return text;
}
