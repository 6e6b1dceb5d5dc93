/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the programs share, which needs only the C library. Calls go up this header only.
 *
 * Each program runs one command and ends. So a function that meets bad input calls
 * fatal_err(), which does not return, and memory is freed at the end, all at once.
 */
#ifndef DATAFLASH_TOOLS_H
#define DATAFLASH_TOOLS_H

#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <stdnoreturn.h>

#include "../../chip/parts.h"

#define __printf(text, first)	__attribute((format(printf, text, first)))
#define __always_unused		__attribute((unused))

#define KIB			1024
#define ERASED			0xff
#define WHITE_SPACE		" \t\n\v\f\r"

/* No chip, dump or file system comes near this size. */
#define MAX_FILE_SIZE		(64 * KIB * KIB)

#define EXIT_USAGE		2

/**
 * struct bytes - a piece of memory
 * @data: where it starts
 * @len: its length
 */
struct bytes {
	u8 *data;
	u32 len;
};

static inline struct bytes slice(struct bytes bytes, u32 offset, u32 len)
{
	return (struct bytes){ bytes.data + offset, len };
}

static inline bool is_all(struct bytes bytes, u8 value)
{
	return !bytes.len ||
	       (bytes.data[0] == value && !memcmp(bytes.data, bytes.data + 1, bytes.len - 1));
}

static inline u32 lesser(u32 a, u32 b)
{
	return a < b ? a : b;
}

static inline u32 greater(u32 a, u32 b)
{
	return a > b ? a : b;
}

static inline u32 round_up_to(u32 value, u32 unit)
{
	return (value + unit - 1) / unit * unit;
}

static inline u32 get_number(const u8 *bytes, u32 len, bool big_endian)
{
	u32 i, value = 0;

	for (i = 0; i < len; i++)
		value = value << 8 | bytes[big_endian ? i : len - 1 - i];
	return value;
}

static inline void put_number(u8 *bytes, u32 len, bool big_endian, u32 value)
{
	u32 i;

	for (i = 0; i < len; i++, value >>= 8)
		bytes[big_endian ? len - 1 - i : i] = value;
}

/**
 * struct partition - one MTD that Linux shows: a partition, or an area that has none
 * @label: its name
 * @area: the area that it lies in
 * @offset: where it starts there
 * @size: its bytes; 0 if it lies beyond the area's end
 * @erase_size: its erase size
 * @read_only: the description makes it so
 * @whole: it is an area that has no partitions
 * @may_have_bad_blocks: UBI reserves blocks for that
 */
struct partition {
	const char *label;
	const struct dataflash_area *area;
	u32 offset;
	u32 size;
	u32 erase_size;
	bool read_only;
	bool whole;
	bool may_have_bad_blocks;
};

/* Linux makes a partition read-only unless it starts and ends on its erase blocks. */
static inline bool is_aligned(const struct partition *partition)
{
	return !(partition->offset % partition->erase_size) &&
	       !(partition->size % partition->erase_size);
}

/* report.c */

/* Each program defines these: its name, and the exit status of fatal_err(). */
extern const char *const program_name;
extern const int failure_status;

noreturn __printf(1, 2) void fatal_err(const char *format, ...);
noreturn __printf(1, 2) void usage_err(const char *format, ...);
__printf(1, 2) void print_warn(const char *format, ...);
void divert_warnings(void (*take)(const char *text));

/* memory.c */

void *allocate(size_t size);
void *enlarge(void *memory, size_t size);
struct bytes allocate_erased(u32 len);
__printf(1, 0) char *text_from(const char *format, va_list args);
__printf(1, 2) char *text_of(const char *format, ...);
void free_all(void);

/* text.c */

char *printable(const char *text);
char *json_string(const char *text);
char *prometheus_string(const char *text);
char *hex_of(struct bytes bytes);

/* words.c */

char *trimmed(const char *text);
u32 parse_size(const char *text, const char *what);
u32 parse_number(const char *text, const char *what);
char *nearest_multiples(u32 value, u32 unit, u32 least);
enum dataflash_layout parse_layout(const char *text, const char *what);

/* part_names.c */

const struct dataflash_part *find_part(const char *text, const char **others);
bool stands_for_its_size(const struct dataflash_part *part);
const struct dataflash_part *parse_part(const char *text, u32 *page_size);
bool has_page_size(const struct dataflash_part *part, u32 size);
u32 parse_page_size(const struct dataflash_part *part, const char *text, const char *what);

/* command_line.c */

/**
 * struct list - the values of an option that may be repeated, or the words that are no options
 * @words: them
 * @count: how many
 */
struct list {
	const char **words;
	u32 count;
};

/* Each program defines this. Its first member is a struct list: the words that are no options. */
struct options;

enum option_type { OPTION_FLAG, OPTION_TEXT, OPTION_LIST };

/**
 * struct option_field - an option, and the member of struct options that it sets
 * @name: its name, without "--"
 * @offset: where the member lies
 * @type: whether that is a bool, a string, or a struct list for an option that may be repeated
 * @letter: the option's short form, or 0
 */
struct option_field {
	const char *name;
	size_t offset;
	enum option_type type;
	char letter;
};

/**
 * struct command - one of a program's commands
 * @name: its name
 * @run: does it, and returns the exit status
 * @least: the fewest words that it takes beside its options
 * @most: the most, or ANY_NUMBER
 * @options: the names of its options, each with a space before and after it
 * @usage: what follows its name on a command line
 * @summary: what it does, in one line
 * @help: the rest of its help
 */
struct command {
	const char *name;
	int (*run)(const struct options *options);
	u32 least;
	u32 most;
	const char *options;
	const char *usage;
	const char *summary;
	const char *help;
};

#define ANY_NUMBER	(~0U)

/**
 * struct program - a program's command line
 * @summary: the first line of its help
 * @help: what follows the list of commands there
 * @commands: its commands, up to one without a name
 * @fields: the options of all commands, up to one without a name
 * @options_size: the size of its struct options
 */
struct program {
	const char *summary;
	const char *help;
	const struct command *commands;
	const struct option_field *fields;
	size_t options_size;
};

#define OPTION(word, member, kind) \
	{ .name = word, .offset = offsetof(struct options, member), .type = OPTION_##kind }

int run_command_line(const struct program *program, int argc, char **argv);

/* foreign.c */

enum file_format { FORMAT_BINARY, FORMAT_IHEX, FORMAT_SREC };

/**
 * struct input - what a file holds
 * @name: what messages call the file
 * @format: how it is written
 * @bytes: its bytes, or those that its records give, from the lowest address on
 * @start: the lowest address
 */
struct input {
	const char *name;
	enum file_format format;
	struct bytes bytes;
	u32 start;
};

struct bytes text_within(struct bytes file);
bool is_text(struct bytes bytes);
void warn_of_foreign_file(const struct input *input);
void refuse_packed_file(const struct input *input);
bool is_transcript(const struct input *input);

/* records.c */

/* The types of Intel HEX's records. */
enum { IHEX_DATA, IHEX_END, IHEX_SEGMENT, IHEX_SEGMENT_ENTRY, IHEX_UPPER_HALF, IHEX_ENTRY };

enum file_format format_of(struct bytes file);
void decode_records(struct input *input);
enum file_format format_by_name(const char *path);

/* input.c */

struct bytes read_stream(FILE *stream, const char *name);
struct input read_input_for(const char *path, u32 room, const char *place);
struct input read_input(const char *path);
struct input read_filling(const char *path, const struct partition *partition, const char *name);

/* jffs2.c */

#define JFFS2_HEADER_SIZE	DATAFLASH_JFFS2_HEADER_SIZE
#define JFFS2_INODE_SIZE	68
#define JFFS2_DIRENT_SIZE	40
#define JFFS2_MIN_BLOCKS	5

/* Where a directory entry has the checksum of the fields before it. */
#define JFFS2_DIRENT_CRC	32

/* What a summary takes at the end of a block, for itself and for each node. */
#define JFFS2_SUMMARY_FRAME	40
#define JFFS2_SUMMARY_ENTRY	18

#define JFFS2_CLEANMARKER	DATAFLASH_JFFS2_CLEANMARKER
#define JFFS2_PADDING		DATAFLASH_JFFS2_PADDING
#define JFFS2_SUMMARY		DATAFLASH_JFFS2_SUMMARY

/* Where the fields of a node's header lie, and those that follow it in an inode node. */
enum jffs2_field {
	JFFS2_TYPE = 2,
	JFFS2_LENGTH = 4,
	JFFS2_HEADER_CRC = 8,
	JFFS2_VERSION = 16,
	JFFS2_MODE = 20,
	JFFS2_ATIME = 32,
	JFFS2_MTIME = 36,
	JFFS2_CTIME = 40,
	JFFS2_OFFSET = 44,
	JFFS2_STORED_SIZE = 48,
	JFFS2_DATA_SIZE = 52,
	JFFS2_COMPRESSION = 56,
	JFFS2_DATA_CRC = 60,
	JFFS2_NODE_CRC = 64,
};

/**
 * struct jffs2_format - how the kernel's JFFS2 divides an MTD
 * @block_size: no node may cross the end of a block
 * @marker_size: the size of the cleanmarker that starts each block; 0 for none
 */
struct jffs2_format {
	u32 block_size;
	u32 marker_size;
};

/**
 * struct jffs2_node - a node whose header is valid
 * @offset: where it starts
 * @len: its bytes, which may run past the end of what was searched
 * @type: its type, as it was before the node became obsolete
 * @big_endian: its byte order
 */
struct jffs2_node {
	u32 offset;
	u32 len;
	u32 type;
	bool big_endian;
};

/**
 * struct jffs2_fit - how well a JFFS2 suits a format
 * @nodes: its nodes, but for cleanmarkers
 * @markers: its cleanmarkers
 * @crossing: the nodes that cross the end of a block
 * @first_crossing: where the first of them starts
 * @wrong_markers: cleanmarkers of another size or at another place, and missing ones
 * @misplaced: cleanmarkers that start no block, and summaries that end none
 * @damaged: nodes whose data have a wrong checksum
 */
struct jffs2_fit {
	u32 nodes;
	u32 markers;
	u32 crossing;
	u32 first_crossing;
	u32 wrong_markers;
	u32 misplaced;
	u32 damaged;
};

struct jffs2_format jffs2_format_of(const struct partition *partition);
u32 jffs2_crc(const u8 *bytes, u32 len);
bool jffs2_node_at(struct bytes bytes, u32 offset, struct jffs2_node *node);
bool jffs2_next_node(struct bytes bytes, struct jffs2_node *node);
bool jffs2_is_damaged(struct bytes bytes, const struct jffs2_node *node);
bool jffs2_has_wrong_node_crc(struct bytes bytes, const struct jffs2_node *node);
struct jffs2_fit fit_jffs2(struct bytes bytes, struct jffs2_format format);
u32 jffs2_marker_size(struct bytes bytes);
u32 jffs2_reserved_blocks(const struct partition *partition);
u32 jffs2_capacity(const struct partition *partition);

/* ubi.c */

#define UBI_HEADER_SIZE		64
#define UBIFS_MAGIC		0x06101831
#define UBIFS_MIN_LEBS		17

/* With CONFIG_MTD_UBI_FASTMAP, UBI reserves these even where it makes no fastmap. */
#define UBI_FASTMAP_BLOCKS	2

/**
 * struct ubi_format - how UBI and UBIFS divide an MTD
 * @vid_offset: where the second header of an erase block lies
 * @data_offset: where its data start
 * @leb_size: how many bytes they are
 * @nr_lebs: the logical erase blocks of a volume that fills the MTD, under any kernel
 * @log_lebs: those that UBIFS takes for its log
 */
struct ubi_format {
	u32 vid_offset;
	u32 data_offset;
	u32 leb_size;
	u32 nr_lebs;
	u32 log_lebs;
};

u32 ubi_reserved_blocks(const struct partition *partition);
struct ubi_format ubi_format_of(const struct partition *partition);
u32 ubi_crc(const u8 *bytes, u32 len);
bool is_ubi_block(struct bytes bytes, u32 offset);
bool is_free_ubi_block(struct bytes block);
u32 ubi_block_size(struct bytes bytes, const struct dataflash_area *area);
u32 ubi_image_number(const u8 *block);
bool ubi_block_fits(const u8 *block, const struct partition *partition);
bool ubi_fits(struct bytes bytes, const struct partition *partition);
bool ubifs_fits(struct bytes bytes, const struct partition *partition);
char *ubi_volume_names(struct bytes bytes, u32 erase_size);
u32 ubifs_capacity(const struct partition *partition);

/* environment.c */

bool starts_environment(struct bytes bytes);
u32 environment_size(struct bytes bytes);
struct bytes environment_strings(struct bytes bytes);

#endif /* DATAFLASH_TOOLS_H */
