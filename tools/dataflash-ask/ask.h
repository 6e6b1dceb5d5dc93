/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * dataflash-ask: what its files offer each other. Calls go up this header only.
 *
 * The driver hides what a chip does where no datasheet promises anything, and has no use for
 * experiments. So this program borrows the chip from it, and sends its own commands through spidev.
 */
#ifndef DATAFLASH_ASK_H
#define DATAFLASH_ASK_H

#include <tools.h>

#define EXIT_CANNOT_ASK	3
#define MAX_PAGE_SIZE	1056

/* borrow.c */

/**
 * struct target - the chip that is asked
 * @part: its part
 * @geo: its geometry, with the page size in effect
 * @fd: its spidev device
 * @first_page: the start of the &dataflash_geometry.rule_pages that may be written; 0 for none
 */
struct target {
	const struct dataflash_part *part;
	struct dataflash_geometry geo;
	int fd;
	u32 first_page;
};

extern struct target target;

static inline bool has(u32 feature)
{
	return target.part->features & feature;
}

static inline bool is_nor(void)
{
	return target.part->family == DATAFLASH_AT25;
}

static inline bool can_enable_protection(void)
{
	return !is_nor() && has(DATAFLASH_PROTECTION);
}

noreturn void cannot_ask(const char *why);
void borrow_chip(const char *name, const char *scratch);

/* commands.c */

/* The first status byte is the high one. */
#define AT45_COMP		0x4000
#define AT45_PROTECT		0x0200
#define AT25_ALL_PROTECTED	0x0c00
#define AT25_RSTE		0x0010

#define LONG_ID_LEN		16

u32 open_bus(u8 id[static LONG_ID_LEN]);
u64 now_us(void);
void sleep_until(u64 us);
bool has_right_id(void);
void repeat_status(u8 *bytes, u32 len);
u32 read_status(void);
bool is_busy(u32 status);
void write_buffer(const u8 *data);
void read_buffer(u8 *data);
void read_page(u32 page, u8 *data);
void send_operation(enum dataflash_op op, u32 page, u32 offset, const u8 *data, u32 len);
bool suspend_erase(void);
void resume_erase(void);
void reset_chip(void);
void power_down_and_wake(bool ultra);
bool is_protected(void);
void enable_protection(bool on);

/* operations.c */

u32 wait_until_ready(u64 start);
u32 run(enum dataflash_op op, u32 page);
u32 program_bytes(u32 page, u32 offset, const u8 *data, u32 len);
void program_page(u32 page, const u8 *data);
bool page_holds(u32 page, const u8 *data);
void set_comp(bool set);
u8 *random_page(void);
char *late_busy_answer(void);
void print_times(void);

/* answers.c */

enum guess {
	COMP_STARTS_SET,
	WRITES_CLEAR_COMP,
	SLEEP_FORGETS,
	ERASE_SPOILS_BUFFER,
	UNDEFINED_BITS,
	LATE_BUSY,
	LATE_ERROR,
	NO_ERROR_BIT,
	SUSPEND_COSTS,
	UNEVEN_ERASE,
	COMP_SURVIVES,
	BUFFER_SURVIVES,
	BYTES_SPOIL_PAGE,
	FLOATING_LEVEL,
	FEW_BYTE_PROGRAMS,
	BYTES_WEAR,
	BYTES_AGE,
	FF_IS_SPENT,
	BITS_STAY_SET,
	SHALLOW_DIP,
	DIP_LEAVES_NO_SIGN,
	FLOATING_NOISE,
	NR_GUESSES
};

bool applies(enum guess guess);
void answer(enum guess guess, const char *text);
void answer_yes_if(enum guess guess, bool yes, const char *detail);
void print_answers(void);

/* bus.c, state.c and writes.c */

void test_bus(u32 hz);
void ask_of_idle_chip(const u8 id[static LONG_ID_LEN]);
void ask_with_dips(void);
void ask_with_writes(void);

#endif /* DATAFLASH_ASK_H */
