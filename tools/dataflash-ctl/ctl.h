/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * dataflash-ctl: what its files offer each other. Calls go up this header only.
 */
#ifndef DATAFLASH_CTL_H
#define DATAFLASH_CTL_H

#include <linux/major.h>
#include <tools.h>

#define UPKEEP_OPTION	"CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP"

#define EXIT_ATTENTION	1
#define EXIT_ERROR	2

#define SPI_DEVICES	"/sys/bus/spi/devices"
#define MOUNTS		"/proc/self/mountinfo"

/* kernel_files.c */

struct bytes read_value(const char *path);
char **paths_like(const char *pattern);

/* chip.c */

/**
 * struct mtd - one of a chip's MTDs
 * @partition: its label, and where it lies
 * @chip: the chip
 * @number: the N of /dev/mtdN
 * @name: what messages call it
 * @first_page: the chip's page that holds its first byte
 * @end_page: the page after that of its last
 * @nr_bad_blocks: how many of its erase blocks are marked bad
 * @is_divided: it has partitions of its own
 * @next: the chip's next MTD, or NULL
 */
struct mtd {
	struct partition partition;
	const struct chip *chip;
	u32 number;
	const char *name;
	u32 first_page;
	u32 end_page;
	u32 nr_bad_blocks;
	bool is_divided;
	struct mtd *next;
};

/**
 * struct chip - a chip that the driver has
 * @name: such as "spi0.0"
 * @part: the part
 * @geo: its geometry, with the page size in effect
 * @has_own_journal: a journal of its own is in use, and has shortened the last area
 * @areas: what lies behind the driver's one or two MTDs
 * @nr_areas: how many
 * @mtds: all of its MTDs, in the order of their numbers
 */
struct chip {
	const char *name;
	const struct dataflash_part *part;
	struct dataflash_geometry geo;
	bool has_own_journal;
	struct dataflash_area areas[2];
	u32 nr_areas;
	struct mtd *mtds;
};

static inline bool overlaps(const struct mtd *mtd, u32 first_page, u32 end_page)
{
	return mtd->first_page < end_page && first_page < mtd->end_page;
}

static inline u32 end_of_mtds(const struct chip *chip)
{
	const struct dataflash_area *last = &chip->areas[chip->nr_areas - 1];

	return last->first_page + last->nr_pages;
}

char *path_of(const struct chip *chip, const char *file);
bool has_file(const struct chip *chip, const char *file);
void require_upkeep(const struct chip *chip);
bool can_change(const struct chip *chip, const char *file);
char *get_text(const struct chip *chip, const char *file);
u32 get_value(const struct chip *chip, const char *file);
u32 get_mtd_value(const struct mtd *mtd, const char *file);
struct chip *find_chip(const char *name);
struct mtd *find_mtd(const struct chip *chip, const char *label);

/* sectors.c */

/* No part has more. */
#define MAX_SECTORS	128

/**
 * struct sectors - a set of sectors
 * @has: for each index, whether it is in the set
 */
struct sectors {
	bool has[MAX_SECTORS];
};

struct sectors get_sectors(const struct chip *chip, const char *file);
struct sectors sectors_of(const struct chip *chip, u32 first_page, u32 end_page);
struct sectors in_either(struct sectors a, struct sectors b);
struct sectors in_both(struct sectors a, struct sectors b);
struct sectors without(struct sectors a, struct sectors b);
u32 count_sectors(struct sectors set);
char *sector_names(const struct chip *chip, struct sectors set);
u32 *get_counts(const struct chip *chip, const char *file);
struct sectors old_sectors(const struct chip *chip);
struct sectors boot_sectors(const struct chip *chip);

/* users.c */

/**
 * struct user - what the kernel does with an MTD
 * @type: the type of the file system that is mounted on it, "ubi", or NULL for nothing
 * @directory: where that is mounted, or NULL if it is not known
 * @writes: it may write to the MTD
 * @unchecked: where a UBIFS of that UBI is mounted without chk_data_crc, or NULL
 */
struct user {
	const char *type;
	const char *directory;
	bool writes;
	const char *unchecked;
};

struct user user_of(const struct mtd *mtd);
char *how_to_free(const struct mtd *mtd, struct user user);
void refuse_users(const struct chip *chip, u32 first_page, u32 end_page);

/* changes.c */

void begin_changes(const struct chip *chip);
void heed_signals(void);
bool try_put(const struct chip *chip, const char *file, const char *value);
void put_text(const struct chip *chip, const char *file, const char *value);
void put_later(const struct chip *chip, const char *file, const char *value);
void put_for_now(const struct chip *chip, const char *file, const char *value);
void put_back(void);
void keep_changes(void);
void warn_if_cut_short(const char *text);

/* protection.c */

void refuse_locked_down(const struct chip *chip, struct sectors set, const char *what);
void unlock_registers(const struct chip *chip);
void lift_protection(const struct chip *chip, struct sectors set);
void lift_read_only(const struct mtd *mtd);

/* progress.c */

void show_progress(const char *work, u32 done, u32 all);

/* flash.c */

#define OTP_SIZE	64

bool can_read(const struct mtd *mtd);
bool is_bad_block(const struct mtd *mtd, u32 offset);
struct bytes read_flash(const struct mtd *mtd, u32 offset, u32 len);
void write_flash(const struct mtd *mtd, u32 offset, struct bytes bytes);
void erase_flash(const struct mtd *mtd, u32 offset, u32 len);
bool flash_holds(const struct mtd *mtd, u32 offset, struct bytes bytes);
u32 piece_size(const struct mtd *mtd);
struct bytes read_otp(const struct mtd *mtd);
void write_otp(const struct mtd *mtd, struct bytes bytes);

/* findings.c */

/**
 * struct finding - something that needs attention
 * @kind: a name for programs, which does not change
 * @problem: what is wrong
 * @cure: what to do
 * @next: the next one, or NULL
 */
struct finding {
	const char *kind;
	const char *problem;
	const char *cure;
	struct finding *next;
};

extern const char *const finding_kinds[];

struct finding *find_problems(const struct chip *chip);
bool ages_are_known(const struct chip *chip);

/* export.c */

void print_json(const struct chip *chip, const struct finding *findings);
void print_prometheus(const struct chip *chip, const struct finding *findings);

/* image.c */

struct input read_image(const struct mtd *mtd, const char *path);
bool holds_image(const struct mtd *mtd, struct bytes image);
void check_replaceable(const struct mtd *mtd);
void write_image(const struct mtd *mtd, struct bytes image);

/* main.c */

/**
 * struct options - the command line; an option that was not given is NULL, false or empty
 * @arguments: the words that are no options
 * @images: --image
 * @protect: --protect
 * @lock_down: --lock-down
 * @page_size: --page-size
 * @otp: --otp
 * @mac: --mac
 * @serial: --serial
 * @json: --json
 * @prometheus: --prometheus
 * @sectors: --sectors
 * @boot_code: --boot-code
 * @ignore_read_only: --ignore-read-only
 * @freeze: --freeze
 * @dry_run: --dry-run
 * @permanently: --permanently
 */
struct options {
	struct list arguments, images, protect, lock_down;
	const char *page_size, *otp, *mac, *serial;
	bool json, prometheus, sectors, boot_code, ignore_read_only, freeze, dry_run, permanently;
};

/* The CHIP of a command that has no other argument. */
static inline struct chip *given_chip(const struct options *options)
{
	return find_chip(options->arguments.words[0]);
}

/* goal.c */

/**
 * struct image - what a partition is to hold
 * @mtd: the partition
 * @bytes: the file's contents
 * @is_transcript: the file only lists bytes, as text
 * @is_there: it holds them already
 */
struct image {
	const struct mtd *mtd;
	struct bytes bytes;
	bool is_transcript;
	bool is_there;
};

/**
 * struct goal - what provision is to leave on a chip, after its page size
 * @images: the partitions' contents, up to one that has no MTD
 * @otp: the user's OTP area; no bytes to leave it alone
 * @protect: the sectors to protect
 * @lock_down: the sectors to lock down
 * @freeze: lockdown is to be frozen
 */
struct goal {
	struct image *images;
	struct bytes otp;
	struct sectors protect;
	struct sectors lock_down;
	bool freeze;
};

struct goal read_goal(const struct chip *chip, const struct options *options);
void check_names(const struct chip *chip, const struct options *options);
void place_goal(const struct chip *chip, const struct options *options, struct goal *goal);

/* The commands, each in the file of its name. They return the exit status. */

int status_command(const struct options *options);
int maintain_command(const struct options *options);
int add_journal_command(const struct options *options);
int write_command(const struct options *options);
int provision_command(const struct options *options);

#endif /* DATAFLASH_CTL_H */
