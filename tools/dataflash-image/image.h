/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * dataflash-image: what its files offer each other. Calls go up this header only.
 */
#ifndef DATAFLASH_IMAGE_H
#define DATAFLASH_IMAGE_H

#include <tools.h>

#define WHITE_SPACE		" \t\n\v\f\r"

#define EXIT_UNCORRECTABLE	3

/* Where the text after a heading such as "Journal:" starts. */
#define INDENT			"            "

/* files.c */

bool is_directory(const char *path);
void protect_input(const char *input, const char *output);
void write_file(const char *path, struct bytes bytes);

/* run.c */

FILE *scratch_file(struct bytes contents);
char *scratch_path(FILE *file);
struct bytes read_scratch(FILE *file);
bool run_program(const char *const *argv, const char *input, const char *full_message);

/* foreign.c */

bool is_text(struct bytes bytes);
void warn_of_foreign_file(const char *path, struct bytes bytes);
void refuse_packed_file(const char *path, struct bytes bytes);

/* records.c */

/**
 * struct input - what a file holds
 * @bytes: its bytes, or those that its records give, from the lowest address on
 * @has_addresses: it is in Intel HEX or S-records
 * @start: the lowest address
 */
struct input {
	struct bytes bytes;
	bool has_addresses;
	u32 start;
};

struct input read_input(const char *path);
void write_output(const char *path, struct bytes bytes);

/* words.c */

char *trimmed(const char *text);
u32 parse_size(const char *text, const char *what);
u32 parse_number(const char *text, const char *what);
char *nearest_multiples(u32 value, u32 unit, u32 least);
enum dataflash_layout parse_layout(const char *text, const char *what);
const struct dataflash_part *find_part(const char *name);
bool stands_for_its_size(const struct dataflash_part *part);
const struct dataflash_part *parse_part(const char *text);
bool has_page_size(const struct dataflash_part *part, u32 size);
u32 parse_page_size(const struct dataflash_part *part, const char *text, const char *what);

/* dump.c */

/**
 * struct dump - what was saved of a chip
 * @path: its file
 * @image: its bytes
 * @may_be_short: it is made of records, which may leave a blank end out
 */
struct dump {
	const char *path;
	struct bytes image;
	bool may_be_short;
};

struct dump read_dump(const char *path);
struct bytes image_of_size(const struct dump *dump, u32 size);

/* options.c */

/**
 * struct options - the command line; an option that was not given is NULL or false
 * @dtb: --dtb
 * @node: --node
 * @device: --device
 * @part: --part
 * @page_size: --page-size
 * @layout: --layout
 * @ubi_start_sector: --ubi-start-sector
 * @mtdparts: --mtdparts
 * @output: --output
 * @only: --only
 * @record: --record
 * @rate: --rate
 * @from: --from
 * @to: --to
 * @repack: --repack
 * @cleanmarker: --cleanmarker
 * @journal: --journal
 * @no_journal: --no-journal
 * @bad_blocks: --bad-blocks
 * @no_bad_blocks: --no-bad-blocks
 * @partition: --partition
 * @squash_uids: --squash-uids
 * @big_endian: --big-endian
 * @linear: --linear
 * @help: --help
 * @arguments: the words that are no options
 * @nr_arguments: how many
 */
struct options {
	const char *dtb, *node, *device, *part, *page_size, *layout, *ubi_start_sector, *mtdparts;
	const char *output, *only, *record, *rate, *from, *to, *repack, *cleanmarker;
	bool journal, no_journal, bad_blocks, no_bad_blocks;
	bool partition, squash_uids, big_endian, linear, help;
	char **arguments;
	u32 nr_arguments;
};

struct options parse_options(int argc, char **argv, const char *allowed);

/* board.c */

#define MAX_PARTITIONS	256
#define UNKNOWN		(-1)

/**
 * struct board - a chip, as the driver would set it up
 * @part: the part
 * @geo: its geometry, with the page size in effect
 * @bus: the number of its SPI bus, or UNKNOWN
 * @chip_select: likewise
 * @layout: the setting
 * @ubi_start_sector: the setting
 * @other_settings: the words for the kernel's command line that change no geometry
 * @journal: it has a journal, and uses it
 * @bad_blocks: its ubi area may have bad blocks
 * @areas: what lies behind the driver's one or two MTDs
 * @nr_areas: how many
 * @partitions: in the order of their MTD numbers
 * @nr_partitions: how many
 */
struct board {
	const struct dataflash_part *part;
	struct dataflash_geometry geo;
	int bus;
	int chip_select;
	enum dataflash_layout layout;
	u32 ubi_start_sector;
	const char *other_settings;
	bool journal;
	bool bad_blocks;
	struct dataflash_area areas[2];
	u32 nr_areas;
	struct partition partitions[MAX_PARTITIONS];
	u32 nr_partitions;
};

static inline u32 chip_size(const struct dataflash_geometry *geo)
{
	return geo->nr_pages * geo->page_size;
}

static inline u32 area_size(const struct dataflash_area *area)
{
	return area->nr_pages * area->page_bytes;
}

static inline const struct dataflash_area *last_area(const struct board *board)
{
	return &board->areas[board->nr_areas - 1];
}

/* On a NOR part the byte layout is the block layout. */
static inline bool has_byte_layout(const struct dataflash_part *part)
{
	return part->family != DATAFLASH_AT45 || (part->features & DATAFLASH_BYTE_PROGRAM);
}

struct board *new_board(const struct dataflash_part *part, u32 page_size);
const char *read_device(const char *text, int *bus, int *chip_select);
void set_device(struct board *board, const char *text);
void lay_out_board(struct board *board);
char *chip_name(const struct board *board);
char *mtd_name(const struct board *board, u32 index);
struct partition *add_partition(struct board *board, const struct partition *parent,
				const char *label, u64 offset, u64 size);
struct partition whole_area(const struct board *board, u32 index);
u32 shared_bytes(const struct partition *a, const struct partition *b);
const struct partition *find_partition(const struct board *board, const char *label);

/* mtdparts.c */

bool find_device(struct board *board, const char *text);
bool add_mtdparts(struct board *board, u32 index, const char *text, bool strict);
bool add_found_mtdparts(struct board *board, u32 index, const char *text);
char *mtdparts_of(const struct board *board);
char *parameters_of(const struct board *board);

/* dtb.c */

/**
 * struct device_tree - a chip's node, and what it says
 * @blob: the whole tree
 * @path: its file
 * @node: the node's offset
 * @part: the part that it names, or NULL
 * @bus: the number that an alias gives its SPI bus, or UNKNOWN
 * @chip_select: its reg, or UNKNOWN
 * @other_settings: as in &struct board
 * @layout: the setting, as text, or NULL
 * @ubi_start_sector: likewise
 * @journal: the setting is 1
 * @no_journal: it is 0
 * @bad_blocks: the setting
 * @mtdparts: the value of mtdparts= in the tree's bootargs, or NULL
 */
struct device_tree {
	const void *blob;
	const char *path;
	int node;
	const struct dataflash_part *part;
	int bus;
	int chip_select;
	const char *other_settings;
	const char *layout;
	const char *ubi_start_sector;
	bool journal;
	bool no_journal;
	bool bad_blocks;
	const char *mtdparts;
};

struct device_tree parse_dtb(struct bytes blob, const char *path, const char *node);
void add_dtb_partitions(struct board *board, u32 index, const struct device_tree *tree);

/* pages.c */

/**
 * struct bit_errors - what reading some pages met
 * @coded: pages with a code
 * @uncoded: pages with data and no code
 * @corrected_pages: pages with flipped bits that were corrected
 * @corrected_bits: those bits
 * @uncorrectable: pages that could not be corrected
 * @first_uncorrectable: the first of those
 */
struct bit_errors {
	u32 coded;
	u32 uncoded;
	u32 corrected_pages;
	u32 corrected_bits;
	u32 uncorrectable;
	u32 first_uncorrectable;
};

static inline struct bytes page_of(const struct dataflash_geometry *geo, struct bytes image,
				   u32 page)
{
	return slice(image, page * geo->page_size, geo->page_size);
}

bool has_intact_code(struct bytes page);
struct bytes read_partition(const struct board *board, struct bytes image,
			    const struct partition *partition, struct bit_errors *errors);
void write_area(const struct board *board, struct bytes image, u32 index, struct bytes contents);

/* journal.c */

/**
 * struct journal - the journal in an image
 * @ring: what it says; its erase has pages only if a probe would finish it
 * @nr_records: its valid records; 0 if there is no journal
 * @marks: its bad blocks
 * @dropped: the chip was reflashed, so a probe would drop the refresh that is not done
 */
struct journal {
	struct dataflash_ring ring;
	u32 nr_records;
	struct dataflash_marks marks;
	bool dropped;
};

void create_journal(const struct dataflash_geometry *geo, struct bytes image);
struct journal read_journal(const struct dataflash_geometry *geo, struct bytes image,
			    const struct board *board);
struct journal probe_journal(const struct board *board, struct bytes image);
u32 page_in_journals_way(const struct board *board, struct bytes image);

/* pack_jffs2.c */

/**
 * struct recipe - a file system to be made
 * @source: the directory or the image that has its files
 * @partition: where it goes
 * @name: the name of its UBI volume
 * @latest_time: later times of files are set to this
 * @squash_uids: all files are to belong to root
 * @big_endian: the board's byte order, which only JFFS2 minds
 */
struct recipe {
	const char *source;
	const struct partition *partition;
	const char *name;
	u32 latest_time;
	bool squash_uids;
	bool big_endian;
};

noreturn void fail_full_jffs2(const struct recipe *recipe);
u32 pack_jffs2(const struct recipe *recipe, struct jffs2_format format, const struct bytes *nodes,
	       struct bytes target);

/* repack_jffs2.c */

u32 jffs2_marker_size(struct bytes bytes);
struct bytes *jffs2_live_nodes(const struct recipe *recipe, struct bytes bytes);
struct bytes repack_jffs2(const char *path, struct bytes source, struct jffs2_format format);

/* make_jffs2.c and make_ubi.c */

void make_jffs2(const struct recipe *recipe, struct bytes target);
void make_ubi(const struct recipe *recipe, struct bytes target);

/* map.c */

enum content {
	CONTENT_BLANK,
	CONTENT_DATA,
	CONTENT_ENVIRONMENT,
	CONTENT_DAMAGED_ENVIRONMENT,
	CONTENT_JFFS2,
	CONTENT_UBI,
};

/**
 * struct region - pages that hold one kind of content
 * @content: the kind
 * @offset: where they start
 * @len: their bytes
 * @next: the region after them, or NULL
 */
struct region {
	enum content content;
	u32 offset;
	u32 len;
	struct region *next;
};

extern const char *const content_names[];

struct region *map_contents(struct bytes bytes, const struct dataflash_area *area);

/* misfits.c */

int jffs2_layout(const struct board *board, const struct partition *partition, struct bytes bytes);
void warn_of_misfits(const struct board *board, const struct partition *partition,
		     struct bytes bytes);

/* boot_settings.c */

char *mtdparts_in_dump(const struct board *board, struct bytes image);

/* guess.c */

struct board *guess_settings(const struct dataflash_part *part, u32 page_size, struct bytes image,
			     u32 *evidence);
struct board *guess_chip(const struct dump *dump, const char **others);
bool guess_partitions(struct board *board, struct bytes image);

/* describe.c */

struct board *describe_board(const struct options *options, struct dump *dump);

/* logger.c */

/**
 * struct logger - a program that appends records to a JFFS2, and syncs each
 * @size: the bytes of a record
 * @rate: how many come in a second
 */
struct logger {
	u32 size;
	double rate;
};

struct logger parse_logger(const struct options *options);
void print_logger(const struct board *board, const struct partition *partition,
		  struct logger logger);

/* print_plan.c */

enum purpose {
	PURPOSE_BOOT,
	PURPOSE_KERNEL,
	PURPOSE_ENV,
	PURPOSE_DATA,
	PURPOSE_JFFS2,
	PURPOSE_LOGGER,
	PURPOSE_UBIFS,
	PURPOSE_SINGLE_ENV,
};

/**
 * struct wish - a partition that is wanted
 * @label: its name
 * @purpose: what it is for; never PURPOSE_SINGLE_ENV
 * @copies: how often it holds @size: twice for a redundant environment
 * @is_fixed: it must start at @start, and must not grow
 * @start: an offset in the chip's image
 * @size: its least size, or that of one copy of an environment; 0 for all that is left
 * @offset: where it has been placed in its area
 * @room: its size there
 */
struct wish {
	const char *label;
	enum purpose purpose;
	u32 copies;
	bool is_fixed;
	u32 start;
	u32 size;
	u32 offset;
	u32 room;
};

extern const char *const purpose_names[];

void print_plan(const struct board *board, const struct wish *wishes, struct logger logger,
		const char *only);

/* check_plan.c */

void check_places(const struct board *board, const struct wish *wishes, u32 count);
void check_plan(const struct board *board, const struct wish *wishes,
		const struct options *options);

/* The commands, each in the file of its name. They return the exit status. */

int build_command(const struct options *options);
int extract_command(const struct options *options);
int inspect_command(const struct options *options);
int convert_command(const struct options *options);
int plan_command(const struct options *options);

/* commands.c */

int run_command_line(int argc, char **argv);

#endif /* DATAFLASH_IMAGE_H */
