/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * chip/: one chip on one bus. A part is a row of data, a family is a table of
 * operations, and only the families' files and wiring.c know an opcode of just one family.
 *
 * Unless a function says otherwise, its caller holds &dataflash_chip.lock. Other folders
 * may read a chip's state, but for its buffers, and change it only through calls.
 */
#ifndef DATAFLASH_CHIP_H
#define DATAFLASH_CHIP_H

#include <linux/bitmap.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/lockdep.h>
#include <linux/rtmutex.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/spi/spi-mem.h>

#include "compat.h"
#include "parts.h"

#define DATAFLASH_OTP_SIZE	64	/* of the user area, and of the factory's */
#define DATAFLASH_OTP_USER	0
#define DATAFLASH_OTP_FACTORY	DATAFLASH_OTP_SIZE

/* No part has more physical sectors, and so no register has more bytes. */
#define DATAFLASH_MAX_REGISTER	64
#define DATAFLASH_MAX_SECTORS	(DATAFLASH_MAX_REGISTER + 1)	/* with 0a and 0b */

/* Enough that the commands around a read add little to its time, and for an AT45's block. */
#define DATAFLASH_BUF_SIZE	(SZ_16K - SZ_256)	/* devm's header fits in too */

struct dataflash_chip;
struct gpio_desc;
struct regulator;

/* How much of a page that is to be written is known to be erased. */
enum dataflash_erased {
	DATAFLASH_NOT_ERASED,
	DATAFLASH_BYTES_ERASED,		/* the bytes to be written are */
	DATAFLASH_PAGE_ERASED,
};

/* The two registers that say something of each sector. */
enum dataflash_register {
	DATAFLASH_REG_PROTECTION,
	DATAFLASH_REG_LOCKDOWN,
	DATAFLASH_NR_REGS
};

/* What an idle chip is sent into. */
enum dataflash_power_down {
	DATAFLASH_POWER_DOWN_NONE,
	DATAFLASH_POWER_DOWN_DEEP,
	DATAFLASH_POWER_DOWN_ULTRA_DEEP,
};

/**
 * struct dataflash_status - the status register, decoded
 * @raw: its bytes
 * @len: how many of them the part has
 * @density: an AT45's code for its size, or 0
 * @busy: an operation is running
 * @suspended: an operation is suspended
 * @failed: the last program or erase failed
 * @mismatch: the last compare found a difference
 * @protection_on: the sectors in the protection register, if any, refuse writes
 * @protection_locked: the protection register cannot be changed (SPRL)
 * @wp: the chip reports that WP is asserted
 * @binary: an AT45 has binary pages
 */
struct dataflash_status {
	u8 raw[2];
	u8 len;
	u8 density;
	bool busy;
	bool suspended;
	bool failed;
	bool mismatch;
	bool protection_on;
	bool protection_locked;
	bool wp;
	bool binary;
};

/**
 * struct dataflash_cmd - the arguments of an operation
 * @op: what to do
 * @page: the first page that it concerns
 * @nr_pages: how many it concerns
 * @offset: where in the page @data belong
 * @len: how many bytes a program writes, which for DATAFLASH_PROGRAM_BYTES the family
 *	lowers to what one message carries; DATAFLASH_SET_PAGE_SIZE: the new size
 * @buffer: the SRAM buffer to use, 0 or 1
 * @data: the bytes that a program is to leave, in any kernel memory
 * @sectors: DATAFLASH_PROGRAM_PROTECTION: the sectors to protect
 */
struct dataflash_cmd {
	enum dataflash_op op;
	u32 page;
	u32 nr_pages;
	u32 offset;
	u32 len;
	u8 buffer;
	const u8 *data;
	const unsigned long *sectors;
};

/**
 * struct dataflash_wire - a command as it goes over the bus
 * @opcode: its first byte
 * @addr_len: the bytes of @addr that follow: 0 or 3
 * @dummies: the bytes that follow those, and mean nothing
 * @in: the chip sends the data
 * @dual: they travel on two lines
 * @addr: the address
 * @buf: the data, in memory that is safe for DMA
 * @len: how many bytes they have
 *
 * A &struct spi_mem_op says the same in four times the room, and each command would build one.
 */
struct dataflash_wire {
	u8 opcode;
	u8 addr_len;
	u8 dummies;
	bool in : 1;
	bool dual : 1;
	u32 addr;
	u8 *buf;
	u32 len;
};

#define DATAFLASH_PATTERN	{ 0x00, 0xff, 0x5a, 0xa5, 0x01, 0x80, 0x3c, 0xe7 }

/**
 * struct dataflash_witness - bytes in an SRAM buffer, which a loss of power would change
 * @buffer: the buffer
 * @offset: where they lie in it
 * @len: how many they are; 0 for none
 * @bytes: their values
 */
struct dataflash_witness {
	u8 buffer;
	u32 offset;
	u32 len;
	u8 bytes[8];
};

/**
 * struct dataflash_protection_ops - how a family protects sectors
 * @read: read a register's entries for the sectors @first to @last into
 *	&dataflash_chip.sectors, and leave its raw bytes in &dataflash_chip.reg
 * @write: write the protection register
 * @enable: enable or disable protection; NULL if it is always enabled
 * @lift: let the sectors @first to @last be written until @restore is called,
 *	unless WP or SPRL forbids that
 * @lock: set or clear SPRL, which locks the protection register, or return -EPERM if WP keeps
 *	it set; NOR parts only
 * @wp_refused: whether the last @write may have had no effect because WP is asserted
 * @follows_wp: whether the last status fits a WP pin in this state
 * @restore: bring back the protection in &dataflash_chip.saved
 * @enable_lockdown: allow or forbid lockdown and freeze; NOR parts only
 * @lockdown_enabled: whether the last status says that they would be obeyed
 */
struct dataflash_protection_ops {
	int (*read)(struct dataflash_chip *chip, enum dataflash_register reg, u32 first, u32 last);
	int (*write)(struct dataflash_chip *chip, const unsigned long *sectors);
	int (*enable)(struct dataflash_chip *chip, bool on);
	int (*lift)(struct dataflash_chip *chip, u32 first, u32 last);
	int (*lock)(struct dataflash_chip *chip, bool on);
	bool (*wp_refused)(const struct dataflash_chip *chip);
	bool (*follows_wp)(const struct dataflash_chip *chip, bool asserted);
	int (*restore)(struct dataflash_chip *chip);
	int (*enable_lockdown)(struct dataflash_chip *chip, bool on);
	bool (*lockdown_enabled)(const struct dataflash_chip *chip);
};

/**
 * struct dataflash_family - the commands of one family
 * @is_nor: its array is read as a controller's spi-mem hook expects, every sector is protected
 *	after power-up, and a program can only clear bits
 * @identify: at probe, find &dataflash_chip.absent; NULL if the ID tells all
 * @init: choose the read command, drop the features that the controller cannot
 *	carry, and make the volatile settings; runs again after a loss of power
 * @check_hook: find out whether register reads and addresses get through a
 *	controller's spi-mem hook as they are, or return -EOPNOTSUPP
 * @read_status: fill &dataflash_chip.status, or return -ENODEV if no chip
 *	answered; also runs before the part is known
 * @recover_status: after -ENODEV from @read_status, return 0 if that was a chip's true
 *	status, which has now been changed; NULL if every status can be told from none
 * @signs_of_power: a bit for each thing in the last status that a loss of power would
 *	undo. Whatever undoes one on purpose first clears it in &dataflash_saved.signs.
 * @comp_sign: the one of those that is the COMP bit, or 0
 * @write_pattern: put DATAFLASH_PATTERN into SRAM buffer 0; NULL if the family has no buffer
 * @lost_witness: return 1 if some bytes are no longer in their buffer, 0 if they are, or an error
 * @choose_program: the operation that writes a whole page, or a part of one
 * @load: copy @len bytes of any kernel memory into an SRAM buffer, at @offset; NULL if
 *	there is none
 * @start: send the command that starts an operation
 * @was_ignored: for &dataflash_part.wp_pages, and an operation that was not seen busy:
 *	return 1 if it cannot have run, 0 if it may have, or an error; overwrites
 *	its SRAM buffer
 * @reset: abort the running operation
 * @ultra_deep: the opcode for ultra-deep power-down
 * @read_otp: read the security register's first @len bytes into &dataflash_chip.buf
 * @protection: how it protects sectors
 *
 * Those that go with a feature are called only for parts that have it.
 */
struct dataflash_family {
	bool is_nor;
	int (*identify)(struct dataflash_chip *chip);
	int (*init)(struct dataflash_chip *chip);
	int (*check_hook)(struct dataflash_chip *chip);
	int (*read_status)(struct dataflash_chip *chip);
	int (*recover_status)(struct dataflash_chip *chip);
	u32 (*signs_of_power)(const struct dataflash_chip *chip);
	u32 comp_sign;
	int (*write_pattern)(struct dataflash_chip *chip);
	int (*lost_witness)(struct dataflash_chip *chip, const struct dataflash_witness *witness);
	enum dataflash_op (*choose_program)(const struct dataflash_chip *chip, bool whole_page,
					    enum dataflash_erased erased);
	int (*load)(struct dataflash_chip *chip, u8 buffer, u32 offset, const u8 *data, u32 len);
	int (*start)(struct dataflash_chip *chip, struct dataflash_cmd *cmd);
	int (*was_ignored)(struct dataflash_chip *chip, const struct dataflash_cmd *cmd);
	int (*reset)(struct dataflash_chip *chip);
	u8 ultra_deep;
	int (*read_otp)(struct dataflash_chip *chip, u32 len);
	struct dataflash_protection_ops protection;
};

/**
 * enum dataflash_op_state - how far the last operation has got
 * @DATAFLASH_OP_ENDED: the chip has been seen ready since
 * @DATAFLASH_OP_RUNNING: it has not been seen to end; after an error, nobody may be waiting for it
 * @DATAFLASH_ERASE_INTERRUPTIBLE: it is an erase whose owner has released the
 *	lock and sleeps, so that a reader may suspend it
 */
enum dataflash_op_state {
	DATAFLASH_OP_ENDED,
	DATAFLASH_OP_RUNNING,
	DATAFLASH_ERASE_INTERRUPTIBLE,
};

/**
 * struct dataflash_operation - the operation that was started last
 * @state: how far it has got
 * @op: its kind
 * @page: its first page
 * @nr_pages: how many pages it concerns
 * @expect_us: when to look for its end
 * @start: when it began, moved later by the time that it spent suspended
 * @resumed_at: when it began, or was last resumed
 * @suspended_at: when it was asked to suspend, or 0
 * @first_status_us: the time from before its command to after the first status
 * @slice_us: for how long it was last suspended for a reader
 * @witness: what must still be in a buffer at its end
 * @seen_busy: the chip was seen busy with it, and so did not ignore it
 * @lost_comp: COMP was cleared meanwhile, perhaps by the operation itself
 * @went_silent: the chip has failed to answer since it began
 * @typical: it was neither short nor suspended, so its time predicts that of the next
 */
struct dataflash_operation {
	enum dataflash_op_state state;
	enum dataflash_op op;
	u32 page;
	u32 nr_pages;
	u32 expect_us;
	ktime_t start;
	ktime_t resumed_at;
	ktime_t suspended_at;
	u32 first_status_us;
	u32 slice_us;
	struct dataflash_witness witness;
	bool seen_busy;
	bool lost_comp;
	bool went_silent;
	bool typical;
};

/**
 * struct dataflash_op_stats - what has been seen of one kind of operation
 * @expect_us: how long the next is expected to take; 0 until one was timed
 * @early: how many in a row were over by the time expected
 * @count: how many were started
 * @errors: how many failed
 * @longest_us: the longest wait
 */
struct dataflash_op_stats {
	u32 expect_us;
	u32 early;
	u32 count;
	u32 errors;
	u32 longest_us;
};

/**
 * struct dataflash_sectors - the protection or lockdown register, decoded
 * @set: a bit for each sector that it names
 * @partial: those of them whose entries a power cut has left half written
 */
struct dataflash_sectors {
	DECLARE_BITMAP(set, DATAFLASH_MAX_SECTORS);
	DECLARE_BITMAP(partial, DATAFLASH_MAX_SECTORS);
};

/**
 * enum dataflash_power_state - what the driver knows of the chip's power state
 * @DATAFLASH_UNKNOWN_STATE: it is being probed, and is as the boot loader left it
 * @DATAFLASH_STANDBY: it is awake
 * @DATAFLASH_POWERED_DOWN: it was sent into power-down, and has not answered since
 */
enum dataflash_power_state {
	DATAFLASH_UNKNOWN_STATE,
	DATAFLASH_STANDBY,
	DATAFLASH_POWERED_DOWN,
};

/**
 * enum dataflash_restore_state - whether the chip's protection is as it was last seen
 * @DATAFLASH_RESTORE_NOTHING: it is intact, and whatever is read from the chip is saved
 * @DATAFLASH_PROTECTION_LIFTED: the request in hand has lifted it
 * @DATAFLASH_RESTORE_DUE: the chip may have lost power, or a change has failed halfway
 */
enum dataflash_restore_state {
	DATAFLASH_RESTORE_NOTHING,
	DATAFLASH_PROTECTION_LIFTED,
	DATAFLASH_RESTORE_DUE,
};

/**
 * struct dataflash_saved - the chip's protection as it was last seen
 * @state: whether it has to be restored
 * @signs: the &dataflash_family.signs_of_power that the next status must still show
 * @status: the status
 * @sectors: the protection register
 * @keep_enabled: this driver has enabled protection
 * @register_spoiled: a write to a non-volatile protection register has failed halfway
 */
struct dataflash_saved {
	enum dataflash_restore_state state;
	u32 signs;
	struct dataflash_status status;
	DECLARE_BITMAP(sectors, DATAFLASH_MAX_SECTORS);
	bool keep_enabled;
	bool register_spoiled;
};

/**
 * struct dataflash_observed - what this chip does where the datasheets promise nothing
 * @proven: a bit for each kind of operation that has run, and so has shown what it does to COMP
 * @clears_comp: an operation has cleared COMP, which is no longer used
 * @spoils_buffer: erases change the SRAM buffer, and so have no witness
 * @forgets_asleep: a sign of power was gone after a power-down
 */
struct dataflash_observed {
	unsigned long proven;
	bool clears_comp;
	bool spoils_buffer;
	bool forgets_asleep;
};

/**
 * struct dataflash_chip - one chip on one bus
 * @dev: the SPI device
 * @mem: the way to the chip, while the driver is bound
 * @hook_only: every command goes through the controller's spi-mem hook
 * @max_transfer: the controller's longest plain transfer
 * @max_message: its longest plain message
 * @board_hz: the clock that the board asked for
 * @board_delays: the chip select delays that the board asked for
 * @wp_gpio: the WP pin, or NULL
 * @reset_gpio: the RESET pin, or NULL
 * @vcc: the supply, or NULL
 * @id: the JEDEC ID as read
 * @part: the model; NULL until it is known
 * @family: its commands
 * @absent: the features of @part that this chip lacks, though it has that ID
 * @features: the others, as far as they work on this controller
 * @power_down: what it is sent into when idle
 * @gate: for dataflash_lock_in_turn()
 * @lock: protects the chip itself and all below; what is above is constant after probe
 * @memalloc_flags: those that the holder of @lock had before
 * @geo: its geometry, of which only the page size can change
 * @resize_pending: a new page size waits for the next power-up
 * @epoch: counts the times when the array, or the SRAM buffers, may have changed
 *	without the driver's doing
 * @read_op: the read command, less address and data
 * @read_by_page: one read command must not cross the end of a page
 * @header: the start of a plain message, safe for DMA
 * @buf: DATAFLASH_BUF_SIZE bytes for array and OTP data, safe for DMA
 * @reg: register data, safe for DMA
 * @status: as last read
 * @sectors: the protection and lockdown registers, as last read; but while protection is
 *	disabled, dataflash_read_refusals() clears the bits that it does not read
 * @protection_cycles: how often a non-volatile protection register was erased since probe
 * @frozen: 1 if lockdown is frozen, 0 if not, or the error that kept the chip from telling
 * @operation: the last one
 * @nr_operations: how many were started; any one may change either SRAM buffer
 * @stats: for each kind of operation
 * @power: its power state
 * @vcc_on: this driver has the supply enabled
 * @wp_released: WP was driven high, and is to be again when the supply is back
 * @saved: what has to outlast a loss of power
 * @observed: how it differs from what the driver expects
 */
struct dataflash_chip {
	struct device *dev;
	struct spi_mem *mem;
	bool hook_only;
	size_t max_transfer;
	size_t max_message;
	u32 board_hz;
	struct spi_delay board_delays[DATAFLASH_NR_SELECT_DELAYS];
	struct gpio_desc *wp_gpio;
	struct gpio_desc *reset_gpio;
	struct regulator *vcc;
	u8 id[DATAFLASH_ID_LEN];
	const struct dataflash_part *part;
	const struct dataflash_family *family;
	u32 absent;
	u32 features;
	enum dataflash_power_down power_down;

	struct rt_mutex gate;
	struct rt_mutex lock;
	unsigned int memalloc_flags;
	struct dataflash_geometry geo;
	bool resize_pending;
	u32 epoch;
	struct dataflash_wire read_op;
	bool read_by_page;
	u8 *header;
	u8 *buf;
	u8 *reg;
	struct dataflash_status status;
	struct dataflash_sectors sectors[DATAFLASH_NR_REGS];
	u32 protection_cycles;
	int frozen;
	struct dataflash_operation operation;
	u32 nr_operations;
	struct dataflash_op_stats stats[DATAFLASH_NR_OPS];
	enum dataflash_power_state power;
	bool vcc_on;
	bool wp_released;
	struct dataflash_saved saved;
	struct dataflash_observed observed;
};

/* log.c */
__printf(3, 4) __cold
void dataflash_log_error(const struct dataflash_chip *chip, struct ratelimit_state *limit,
			 const char *fmt, ...);

/* Log the cause of a refusal or failure, unless it keeps recurring, and evaluate to @err. */
#define dataflash_error(chip, err, fmt, ...) ({					\
	static DEFINE_RATELIMIT_STATE(limit_, DEFAULT_RATELIMIT_INTERVAL,	\
				      DEFAULT_RATELIMIT_BURST);			\
	dataflash_log_error(chip, &limit_, fmt, ##__VA_ARGS__);			\
	(err);									\
})

/*
 * Whoever waits for @lock holds @gate meanwhile. So a task that has just released @lock
 * cannot take it again first, however urgent it is, but lends its priority to the waiter.
 */
static inline void dataflash_lock_in_turn(struct rt_mutex *gate, struct rt_mutex *lock)
{
	rt_mutex_lock(gate);
	rt_mutex_lock(lock);
	rt_mutex_unlock(gate);
}

/* Reclaim may write to this chip, so whatever is allocated under its lock must not start I/O. */
static inline void dataflash_lock_chip(struct dataflash_chip *chip)
{
	dataflash_lock_in_turn(&chip->gate, &chip->lock);
	chip->memalloc_flags = memalloc_noio_save();
}

static inline void dataflash_unlock_chip(struct dataflash_chip *chip)
{
	memalloc_noio_restore(chip->memalloc_flags);
	rt_mutex_unlock(&chip->lock);
}

static inline bool dataflash_has(const struct dataflash_chip *chip, u32 features)
{
	return (chip->features & features) == features;
}

/* In a driver without these parts, the compiler drops whatever depends on this. */
static inline bool dataflash_is_nor(const struct dataflash_chip *chip)
{
	return IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_NOR) && chip->family->is_nor;
}

/* Whether the part has a feature that this controller's messages are too short for. */
static inline bool dataflash_controller_lacks(const struct dataflash_chip *chip, u32 feature)
{
	return chip->part->features & ~chip->absent & ~chip->features & feature;
}

/* Whether protection is enabled and disabled by a command. */
static inline bool dataflash_can_enable_protection(const struct dataflash_chip *chip)
{
	return (chip->part->features & DATAFLASH_PROTECTION) && chip->family->protection.enable;
}

static inline bool dataflash_is_erase(enum dataflash_op op)
{
	return op <= DATAFLASH_ERASE_CHIP;
}

/* The time that a page takes on the bus. */
static inline u32 dataflash_page_us(const struct dataflash_chip *chip)
{
	return DIV_ROUND_UP(chip->geo.page_size * BITS_PER_BYTE * USEC_PER_MSEC,
			    chip->mem->spi->max_speed_hz / MSEC_PER_SEC ?: 1);
}

/* bus.c */
const char *dataflash_op_name(enum dataflash_op op);
u32 dataflash_reported_page_size(const struct dataflash_chip *chip);
int dataflash_check_page_size(struct dataflash_chip *chip);

/* status.c */
int dataflash_poll(struct dataflash_chip *chip);
int dataflash_note_power_loss(struct dataflash_chip *chip);

/* Whether the chip is an AT45 whose COMP bit cannot show a loss of power; see status.c. */
static inline bool dataflash_lacks_comp(const struct dataflash_chip *chip)
{
	return chip->family->comp_sign & ~chip->saved.signs;
}

static inline bool dataflash_restore_is_due(const struct dataflash_chip *chip)
{
	return chip->saved.state == DATAFLASH_RESTORE_DUE;
}

/* operation.c */
int dataflash_start(struct dataflash_chip *chip, struct dataflash_cmd *cmd);
int dataflash_finish(struct dataflash_chip *chip, bool let_readers_in);
int dataflash_run(struct dataflash_chip *chip, struct dataflash_cmd *cmd);
void dataflash_count_failure(struct dataflash_chip *chip, enum dataflash_op op);

/*
 * Whether an erase that starts at @page may be suspended. A reset of the board would leave it
 * so, and its sector unreadable, which must not happen to the boot code in sector 0.
 */
static inline bool dataflash_may_suspend(const struct dataflash_chip *chip, u32 page)
{
	return dataflash_has(chip, DATAFLASH_SUSPEND) && page >= chip->geo.sector_pages;
}

static inline bool dataflash_erase_is_running(const struct dataflash_chip *chip)
{
	return chip->operation.state == DATAFLASH_ERASE_INTERRUPTIBLE;
}

/* dips.c */
int dataflash_check_power(struct dataflash_chip *chip, const struct dataflash_cmd *cmd);
void dataflash_learn_from_success(struct dataflash_chip *chip, enum dataflash_op op);

/* protection.c */
int dataflash_read_register(struct dataflash_chip *chip, enum dataflash_register reg);
int dataflash_read_registers(struct dataflash_chip *chip);
int dataflash_dump_register(struct dataflash_chip *chip, enum dataflash_register reg, u8 *bytes);
int dataflash_read_refusals(struct dataflash_chip *chip, u32 first, u32 last);
bool dataflash_refuses(const struct dataflash_chip *chip, u32 sector);
int dataflash_check_writable(struct dataflash_chip *chip, u32 first_page, u32 last_page);
int dataflash_set_protected(struct dataflash_chip *chip, const unsigned long *sectors);
int dataflash_enable_protection(struct dataflash_chip *chip, bool on);
int dataflash_set_wp(struct dataflash_chip *chip, bool on);

/* Whether a register named a sector when it was last read. */
static inline bool dataflash_in_register(const struct dataflash_chip *chip,
					 enum dataflash_register reg, u32 sector)
{
	return test_bit(sector, chip->sectors[reg].set);
}

/* lockdown.c */
int dataflash_lockdown_frozen(struct dataflash_chip *chip, bool may_write);
int dataflash_lock_down(struct dataflash_chip *chip, const unsigned long *sectors);
int dataflash_freeze_lockdown(struct dataflash_chip *chip, bool on);

/* otp.c */
int dataflash_read_otp(struct dataflash_chip *chip, u32 base, u8 data[static DATAFLASH_OTP_SIZE]);
int dataflash_program_otp(struct dataflash_chip *chip, u32 offset, u32 len, const u8 *buf);

/* power.c */
int dataflash_power_on(struct dataflash_chip *chip);
void dataflash_choose_power_down(struct dataflash_chip *chip, enum dataflash_power_down mode);
void dataflash_power_down(struct dataflash_chip *chip);

/* restore.c */
int dataflash_prepare(struct dataflash_chip *chip);
void dataflash_prepare_for_power_loss(struct dataflash_chip *chip);
int dataflash_lift_protection(struct dataflash_chip *chip, u32 first_page, u32 last_page);
int dataflash_reinstate_protection(struct dataflash_chip *chip, int ret);
int dataflash_can_lift_protection(struct dataflash_chip *chip, u32 first_page, u32 last_page);

/* array.c */

/**
 * struct dataflash_chip_contents - a chip that format/ reads
 * @contents: what format/ sees
 * @chip: the chip
 * @ret: the first error; from then on it reads as blank
 */
struct dataflash_chip_contents {
	struct dataflash_contents contents;
	struct dataflash_chip *chip;
	int ret;
};

struct dataflash_chip_contents dataflash_contents_of(struct dataflash_chip *chip);
int dataflash_check_contents(struct dataflash_chip_contents *c);
int dataflash_read_array(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, u8 *to);
int dataflash_fetch(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, u8 *to);
int dataflash_compare(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, const u8 *wanted,
		      u32 limit);
int dataflash_count_blank(struct dataflash_chip *chip, u32 page, u32 nr_pages);
int dataflash_read_any_time(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, u8 *to);
int dataflash_read_pages(struct dataflash_chip *chip, u32 page, u32 nr_pages,
			 void (*take)(void *data, u8 *bytes), void *data);

/* The most pages that one call may read. */
static inline u32 dataflash_max_read_pages(const struct dataflash_chip *chip)
{
	return DATAFLASH_BUF_SIZE / chip->geo.page_size;
}

/* page_size.c */
int dataflash_change_page_size(struct dataflash_chip *chip, u32 size);
void dataflash_forget_resizes(void);

/* detect.c */
void dataflash_chip_init(struct dataflash_chip *chip, struct spi_mem *mem);
int dataflash_detect(struct dataflash_chip *chip);

/* The rest is for the files of this folder alone. */

/* Both families have these commands. Probe needs some of them before it knows the family. */
#define DATAFLASH_CMD_READ_ID	0x9f
#define DATAFLASH_CMD_SUSPEND	0xb0
#define DATAFLASH_CMD_RESUME	0xd0
#define DATAFLASH_CMD_SLEEP	0xb9	/* deep power-down */
#define DATAFLASH_CMD_WAKE	0xab	/* its chip select also ends ultra-deep power-down */

/* The shapes of a command on the wire. */
#define DATAFLASH_GET_OP(code, to, size) \
	((struct dataflash_wire){ .opcode = (code), .in = true, .buf = (to), .len = (size) })
#define DATAFLASH_SET_OP(code, from, size) \
	((struct dataflash_wire){ .opcode = (code), .buf = (from), .len = (size) })
#define DATAFLASH_WRITE_OP(code, at, from, size) \
	((struct dataflash_wire){ .opcode = (code), .addr_len = 3, .addr = (at), .buf = (from), \
				  .len = (size) })
#define DATAFLASH_ADDR_OP(code, at)	DATAFLASH_WRITE_OP(code, at, NULL, 0)
#define DATAFLASH_READ_OP(code, at, skip, to, size) \
	((struct dataflash_wire){ .opcode = (code), .addr_len = 3, .addr = (at), \
				  .dummies = (skip), .in = true, .buf = (to), .len = (size) })

static inline bool dataflash_has_hook(const struct dataflash_chip *chip)
{
	const struct spi_controller_mem_ops *ops = chip->mem->spi->controller->mem_ops;

	return ops && ops->exec_op;
}

/* bus.c */
int dataflash_bus_init(struct dataflash_chip *chip);
int dataflash_refuse_hook(struct dataflash_chip *chip, const char *what);
int dataflash_exec(struct dataflash_chip *chip, struct dataflash_wire op);
int dataflash_send_opcode(struct dataflash_chip *chip, u8 opcode);
int dataflash_exec_some(struct dataflash_chip *chip, struct dataflash_wire op);
int dataflash_exec_all(struct dataflash_chip *chip, struct dataflash_wire op);
bool dataflash_can_exec(struct dataflash_chip *chip, struct dataflash_wire op);
bool dataflash_try_read_op(struct dataflash_chip *chip, struct dataflash_wire op, u32 max_mhz);
u32 dataflash_address(const struct dataflash_chip *chip, u32 page, u32 offset);
int dataflash_read_to_buf(struct dataflash_chip *chip, u32 page, u32 offset, u32 len);
int dataflash_read_with_proof(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, u8 *to);

/* id.c */
int dataflash_read_id(struct dataflash_chip *chip, u8 id[static DATAFLASH_ID_LEN]);
int dataflash_check_id(struct dataflash_chip *chip);

/* wiring.c */
int dataflash_check_wiring(struct dataflash_chip *chip);

/* at45.c and at25.c */
extern const struct dataflash_family dataflash_at45;
extern const struct dataflash_family dataflash_at25;

/* The part's times, or until it is known, those that suit any part. */
static inline const struct dataflash_times *dataflash_times(const struct dataflash_chip *chip)
{
	return chip->part ? chip->part->times : &dataflash_generous_times;
}

/* status.c */
int dataflash_place_witness(struct dataflash_chip *chip, const struct dataflash_cmd *cmd);
void dataflash_need_restore(struct dataflash_chip *chip);

/* operation.c */
void dataflash_sleep(u32 us);
int dataflash_wake(struct dataflash_chip *chip);
int dataflash_make_ready(struct dataflash_chip *chip);
int dataflash_suspend_erase(struct dataflash_chip *chip);
int dataflash_resume_erase(struct dataflash_chip *chip);

/* lockdown.c */
int dataflash_learn_frozen(struct dataflash_chip *chip);

/* power.c */
int dataflash_power_up(struct dataflash_chip *chip);
void dataflash_power_off(void *data);

/* page_size.c */
void dataflash_recall_resize(struct dataflash_chip *chip);

#endif /* DATAFLASH_CHIP_H */
