/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The real driver on a simulated chip, for the KUnit suites.
 *
 * The suites see the driver as its users do, through the MTD API, sysfs and its
 * parameters, and they look at what reached the chip.
 *
 * The machine may have real flash too. So a case reaches MTDs and sysfs files only
 * through the rig, which looks for them below its own SPI device. It starts with
 * the driver's parameters as they were found, and leaves them so.
 */
#ifndef DATAFLASH_RIG_H
#define DATAFLASH_RIG_H

#include <kunit/test.h>
#include <linux/delay.h>
#include <linux/log2.h>
#include <linux/module.h>
#include <linux/mtd/mtd.h>
#include <linux/sizes.h>
#include <linux/spi/flash.h>

#include "../sim/kernel/board.h"

#define RIG_BUF_SIZE	SZ_256K

/**
 * struct rig_param - a row of a table of configurations
 * @model: the part
 * @binary: it is set to binary pages
 * @layout: the driver's parameter
 */
struct rig_param {
	const struct sim_model *model;
	bool binary;
	const char *layout;
};

/**
 * struct rig - a case's board
 * @test: the case
 * @param: its configuration, which it may change before rig_build()
 * @config: likewise the board's
 * @info: likewise the SPI device's
 * @board: the board
 * @chip: its chip
 * @spi: the chip's device
 * @mtd: the first MTD while it is open
 * @rng: seeded alike for every run
 * @data: random bytes to write, in vmalloc memory
 * @back: room to read into, likewise
 * @stride: loops take only one in this many rounds: 1, or more on a slow kernel
 * @settings: the parameters that rig_setting() has changed, with their old values
 * @neighbour: a second board, from rig_add_neighbour()
 * @draws: how many seeded numbers get_random_u32() has returned to the case
 * @text: what rig_show() read last
 */
struct rig {
	struct kunit *test;
	struct rig_param param;
	struct sim_config config;
	struct spi_board_info info;
	struct sim_board *board;
	struct sim_chip *chip;
	struct spi_device *spi;
	struct mtd_info *mtd;
	struct sim_rng rng;
	const u8 *data;
	u8 *back;
	u32 stride;
	struct list_head settings;
	struct rig *neighbour;
	u32 draws;
	char text[512];
};

/**
 * struct rig_job - a request in the background
 * @rig: its board
 * @offset: where
 * @len: how much
 * @ret: its result
 * @work: runs it
 */
struct rig_job {
	struct rig *rig;
	u32 offset;
	u32 len;
	int ret;
	struct work_struct work;
};

/*
 * Tables for KUNIT_CASE_PARAM(). "Checked" are the parts that were checked against
 * their datasheets. "Five" of them, three AT45s and two NOR parts, stand for all in
 * the cases that do not depend on a part's figures; so also in rig_with_lockdown().
 */
const void *rig_all_layouts(const void *prev, char *desc);
const void *rig_all_sizes(const void *prev, char *desc);
const void *rig_all_parts(const void *prev, char *desc);
const void *rig_five_layouts(const void *prev, char *desc);
const void *rig_five(const void *prev, char *desc);
const void *rig_all_at45(const void *prev, char *desc);
const void *rig_at45_layouts(const void *prev, char *desc);
const void *rig_small_at45(const void *prev, char *desc);
const void *rig_three_page_sizes(const void *prev, char *desc);
const void *rig_three_at45(const void *prev, char *desc);
const void *rig_three_native(const void *prev, char *desc);
const void *rig_two_nor(const void *prev, char *desc);
const void *rig_with_protection(const void *prev, char *desc);
const void *rig_with_lockdown(const void *prev, char *desc);
const void *rig_all_with_lockdown(const void *prev, char *desc);
const void *rig_with_error_bit(const void *prev, char *desc);
const void *rig_with_suspend(const void *prev, char *desc);
const void *rig_checked(const void *prev, char *desc);
const void *rig_without_id(const void *prev, char *desc);
const void *rig_at25pe(const void *prev, char *desc);

int rig_init(struct kunit *test);
int rig_init_seeded(struct kunit *test);
void rig_exit(struct kunit *test);

#define RIG_SUITE(_name, _cases)	RIG_SUITE_WITH_INIT(_name, _cases, rig_init)

/* Give rig_init_seeded as @_init if the cases depend on the driver's random choices. */
#define RIG_SUITE_WITH_INIT(_name, _cases, _init) \
	static struct kunit_suite rig_suite = { \
		.name = "dataflash_" _name, .init = _init, .exit = rig_exit, \
		.test_cases = _cases, \
	}; \
	kunit_test_suite(rig_suite); \
	MODULE_DESCRIPTION("A KUnit suite for dataflash"); \
	MODULE_LICENSE("GPL")

/* Setting up. A case without a table gets an AT45DB161E in the page layout. */
struct rig *rig_part(struct kunit *test, const char *name);
void rig_setting(struct rig *rig, const char *name, const char *value);
const char *rig_get_setting(struct rig *rig, const char *name);
struct rig *rig_add_neighbour(struct rig *rig);
void rig_build(struct rig *rig);
int rig_bind(struct rig *rig);
struct mtd_info *rig_get_mtd(struct rig *rig, const char *name);
void rig_open(struct rig *rig);
void rig_close(struct rig *rig);
void rig_unbind(struct rig *rig);
struct rig *rig_start(struct kunit *test);
void rig_reboot(struct rig *rig);
void rig_demolish(struct rig *rig);

/* Using the driver */
int rig_write(struct rig *rig, u32 offset, u32 len, const u8 *data);
int rig_read(struct rig *rig, u32 offset, u32 len);
int rig_erase(struct rig *rig, u32 offset, u32 len);
void rig_erase_behind(struct rig *rig, struct rig_job *job, u32 offset, u32 len);
void rig_write_behind(struct rig *rig, struct rig_job *job, u32 offset, u32 len);
int rig_join(struct rig_job *job);
int rig_store_bytes(struct rig *rig, const char *file, const char *value, size_t len);
const char *rig_show(struct rig *rig, const char *file);
int rig_mode(struct rig *rig, const char *file);
int rig_suspend(struct rig *rig);
int rig_resume(struct rig *rig);

/* Reaching the chip without the driver */
void rig_send(struct rig *rig, const u8 *tx, u32 tx_len, u8 *rx, u32 rx_len);
void rig_fill(struct rig *rig, u32 offset, u32 len);
void rig_peek(struct rig *rig, u32 offset, u32 len, u8 *out);
bool rig_holds(struct rig *rig, u32 offset, u32 len, const u8 *data);
u32 rig_checksum(struct rig *rig);

#define RIG_SEND(rig, ...) \
	rig_send(rig, (const u8[]){ __VA_ARGS__ }, sizeof((const u8[]){ __VA_ARGS__ }), NULL, 0)

/* Shorter forms of KUnit's own, for a case with a "test". */
#define MUST(call)		KUNIT_ASSERT_EQ(test, (int)(call), 0)
#define SAME(actual, expected)	KUNIT_EXPECT_EQ(test, (s64)(actual), (s64)(expected))
#define EXPECT(condition)		KUNIT_EXPECT_TRUE(test, condition)
#define SHOWS(rig, file, value)	KUNIT_EXPECT_STREQ(test, rig_show(rig, file), value)

static inline int rig_store(struct rig *rig, const char *file, const char *value)
{
	return rig_store_bytes(rig, file, value, strlen(value));
}

/* For cases that count the chip's commands, or look at its last pages. */
static inline struct rig *rig_start_without_journal(struct kunit *test)
{
	rig_setting(test->priv, "journal", "0");
	return rig_start(test);
}

static inline bool rig_blank(struct rig *rig, u32 offset, u32 len)
{
	return rig_holds(rig, offset, len, NULL);
}

static inline u32 rig_random(struct rig *rig, u32 below)
{
	return sim_random(&rig->rng) % below;
}

static inline bool rig_is_nor(const struct rig *rig)
{
	return !rig->param.model->status;
}

static inline bool rig_in_layout(const struct rig *rig, const char *layout)
{
	return !strcmp(rig->param.layout, layout);
}

/* The bytes of each page that the layout uses. */
static inline u32 rig_page(const struct rig *rig)
{
	u32 size = rig->chip->page_size;

	return rig_in_layout(rig, "ubi") ? rounddown_pow_of_two(size) : size;
}

static inline u32 rig_sector(const struct rig *rig)
{
	return rig->param.model->sector * rig_page(rig);
}

/* A skip cancels the expectations that have failed, so this must come before any. */
static inline void skip_if_slow(struct kunit *test)
{
	if (((struct rig *)test->priv)->stride > 1)
		kunit_skip(test, "thousands of writes take too long on this kernel");
}

/* The commands that have erased or programmed. */
static inline u32 commands(const struct rig *rig)
{
	return rig->chip->stats.programs + rig->chip->stats.erases;
}

static inline void rig_inject(struct rig *rig, enum sim_event event, u32 message)
{
	rig->chip->faults.event = event;
	rig->chip->faults.countdown = message;
}

/* Protect sectors. An AT45 also needs its protection enabled. */
static inline int rig_protect(struct rig *rig, const char *sectors)
{
	return rig_store(rig, "protected_sectors", sectors) ?:
	       rig_is_nor(rig) ? 0 : rig_store(rig, "protection_enabled", "1");
}

#endif /* DATAFLASH_RIG_H */
