/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Atmel/Adesto serial flash: the driver's internal interfaces.
 *
 * The prototypes are grouped by file, lowest layer first. A file calls only
 * what is declared above its own group.
 */
#ifndef DATAFLASH_H
#define DATAFLASH_H

#include <linux/bitmap.h>
#include <linux/device.h>
#include <linux/kref.h>
#include <linux/ktime.h>
#include <linux/mtd/mtd.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <linux/sizes.h>
#include <linux/spi/spi-mem.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#define DATAFLASH_ID_LEN	5
#define DATAFLASH_OTP_SIZE	64	/* of the user area, and of the factory's */
#define DATAFLASH_MAX_SECTORS	65	/* 0a, 0b, and 1 to 63 */
#define DATAFLASH_BLOCK_PAGES	8	/* an AT45's block, and its sector 0a */
#define DATAFLASH_POWER_UP_MS	20	/* until any part may be written */
#define DATAFLASH_GENEROUS_WAKE_US 500	/* from power-down, for a part without a datasheet */
#define DATAFLASH_BUF_SIZE	SZ_8K
#define DATAFLASH_REG_SIZE	(2 * DATAFLASH_OTP_SIZE)

/* What a part can do, in &dataflash_part.features and &dataflash.features. */
#define DATAFLASH_BUFFER	BIT(0)	/* programs pages from SRAM, with or without erase */
#define DATAFLASH_TWO_BUFFERS	BIT(1)
#define DATAFLASH_BYTE_PROGRAM	BIT(2)	/* programs some erased bytes of a page */
#define DATAFLASH_FAST_READ	BIT(3)
#define DATAFLASH_DUAL_IO	BIT(4)
#define DATAFLASH_ERROR_BIT	BIT(5)
#define DATAFLASH_SUSPEND	BIT(6)
#define DATAFLASH_RESET		BIT(7)
#define DATAFLASH_DEEP		BIT(8)
#define DATAFLASH_ULTRA_DEEP	BIT(9)
#define DATAFLASH_MARKS		BIT(10)	/* sectors can be marked for protection */
#define DATAFLASH_ENFORCE	BIT(11)	/* the marks count only while switched on */
#define DATAFLASH_VOLATILE	BIT(12)	/* the marks are set at power-up, and can be locked */
#define DATAFLASH_LOCKDOWN	BIT(13)
#define DATAFLASH_FREEZE	BIT(14)
#define DATAFLASH_USER_OTP	BIT(15)
#define DATAFLASH_FACTORY_OTP	BIT(16)
#define DATAFLASH_RESIZE	BIT(17)	/* can be set to binary pages */
#define DATAFLASH_RESIZE_BACK	BIT(18)	/* ... at once, and back again */
#define DATAFLASH_WRITE_OTP	BIT(19)
#define DATAFLASH_DATASHEET	BIT(20)	/* the sector map is confirmed */

struct dataflash;
struct gpio_desc;
struct regulator;

/* The operations that keep a chip busy after their command has been sent. */
enum dataflash_op {
	/* In order of size. AT45: page, block, sector. AT25: 4, 32, 64 KiB. */
	DATAFLASH_ERASE_SMALL,
	DATAFLASH_ERASE_MEDIUM,
	DATAFLASH_ERASE_LARGE,
	DATAFLASH_ERASE_CHIP,
	DATAFLASH_PROGRAM,		/* an SRAM buffer into an erased page */
	DATAFLASH_REPROGRAM,		/* the same with built-in erase */
	DATAFLASH_REWRITE,		/* a page onto itself */
	DATAFLASH_PROGRAM_BYTES,
	/* The rest leave the array alone. */
	DATAFLASH_COMPARE,
	DATAFLASH_ERASE_MARKS,
	DATAFLASH_PROGRAM_MARKS,
	DATAFLASH_LOCK_DOWN,
	DATAFLASH_FREEZE_LOCKDOWN,
	DATAFLASH_PROGRAM_OTP,
	DATAFLASH_SET_PAGE_SIZE,
	DATAFLASH_FOREIGN,		/* one that this driver did not start */
	DATAFLASH_NR_OPS
};

enum dataflash_layout {
	DATAFLASH_LAYOUT_PAGE,
	DATAFLASH_LAYOUT_BLOCK,
	DATAFLASH_LAYOUT_SECTOR,
	DATAFLASH_LAYOUT_UBI,
};

enum dataflash_power_down {
	DATAFLASH_POWER_DOWN_NONE,
	DATAFLASH_POWER_DOWN_DEEP,
	DATAFLASH_POWER_DOWN_ULTRA_DEEP,
};

/* The two registers that say something of each sector. */
enum dataflash_register {
	DATAFLASH_REG_MARKS,
	DATAFLASH_REG_LOCKDOWN,
};

/**
 * struct dataflash_timing - how long an operation takes
 * @typ_us: typically
 * @max_us: at most; 0 for an erase that must not be used
 */
struct dataflash_timing {
	u32 typ_us;
	u32 max_us;
};

/**
 * struct dataflash_part - one model of chip
 * @name: its name in sysfs and in the log
 * @mtd_name: its name in MTD names, which boards match with mtdparts=
 * @binary_mtd_name: the same when it is set to binary pages
 * @family: how to talk to it
 * @timing: indexed by &enum dataflash_op, up to DATAFLASH_COMPARE
 * @features: DATAFLASH_* flags
 * @id: what its JEDEC ID starts with
 * @id_len: how many bytes of @id count; 0 if it is older than JEDEC IDs
 * @density: what an AT45 reports in &dataflash_status.density
 * @nr_pages: pages in the array
 * @page_size: bytes in a page, as shipped
 * @sector_pages: pages in a sector
 * @rewrite_limit: operations in a sector within which each of its pages must
 *	be rewritten; 0 if there is no such rule
 * @max_mhz: the fastest clock of any speed grade; 0 to trust the board
 * @slow_read_mhz: the fastest clock for a read without a dummy byte
 * @low_power_mhz: the fastest clock for the low-power read
 */
struct dataflash_part {
	const char *name;
	const char *mtd_name;
	const char *binary_mtd_name;
	const struct dataflash_family *family;
	const struct dataflash_timing *timing;
	u32 features;
	u8 id[DATAFLASH_ID_LEN - 1];
	u8 id_len;
	u8 density;
	u32 nr_pages;
	u16 page_size;
	u16 sector_pages;
	u16 rewrite_limit;
	u8 max_mhz;
	u8 slow_read_mhz;
	u8 low_power_mhz;
};

/**
 * struct dataflash_sectors - a set of sectors
 * @map: one bit each, in address order; an AT45's 0a and 0b are bits 0 and 1
 * @torn: those of them whose bits in the register are half written
 */
struct dataflash_sectors {
	DECLARE_BITMAP(map, DATAFLASH_MAX_SECTORS);
	DECLARE_BITMAP(torn, DATAFLASH_MAX_SECTORS);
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
 * @enforced: marked sectors, if there are any, refuse writes
 * @marks_locked: the marks cannot be changed (SPRL)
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
	bool enforced;
	bool marks_locked;
	bool wp;
	bool binary;
};

/**
 * struct dataflash_cmd - the arguments of an operation
 * @op: what to do
 * @page: the first page that it concerns
 * @nr_pages: how many it concerns
 * @offset: DATAFLASH_PROGRAM_BYTES: where in the page
 * @len: DATAFLASH_PROGRAM_BYTES: how many bytes, which the family lowers to
 *	what one message carries; DATAFLASH_SET_PAGE_SIZE: the new size
 * @buffer: the SRAM buffer to use, 0 or 1
 * @data: DATAFLASH_PROGRAM_BYTES, DATAFLASH_PROGRAM_OTP: any kernel memory
 * @marks: DATAFLASH_PROGRAM_MARKS: the new set
 */
struct dataflash_cmd {
	enum dataflash_op op;
	u32 page;
	u32 nr_pages;
	u32 offset;
	u32 len;
	u8 buffer;
	const u8 *data;
	const struct dataflash_sectors *marks;
};

/**
 * struct dataflash_family - the commands of one family
 * @erase_pages: pages in a small, medium and large erase; 0 means a sector
 * @split_sector0: whether sector 0 is protected in two parts, 0a and 0b
 * @init: choose the read command, drop the features that the controller cannot
 *	carry, and make the volatile settings; runs again after a loss of power
 * @read_status: fill &dataflash.status, or return -ENODEV if no chip answered;
 *	also runs before the part is known
 * @load: copy the page in &dataflash.buf to an SRAM buffer
 * @start: send the command that starts an operation
 * @reset: abort the running operation
 * @ultra_deep: enter ultra-deep power-down
 * @read_sectors: add those of the sectors @first to @last that a register names to
 *	@set, and leave its raw bytes in &dataflash.reg
 * @enforce: switch the marks on or off
 * @lock_marks: set or clear SPRL
 * @arm_lockdown: allow or forbid lockdown and freeze, where that takes a command
 * @lockdown_allowed: whether the last status says that they would be obeyed
 * @read_otp: read the security register's first @len bytes into &dataflash.buf
 *
 * All run under &dataflash.lock, none waits for the chip, and those that go
 * with a feature are called only for parts that have it.
 */
struct dataflash_family {
	u16 erase_pages[DATAFLASH_ERASE_CHIP];
	bool split_sector0;
	int (*init)(struct dataflash *df);
	int (*read_status)(struct dataflash *df);
	int (*load)(struct dataflash *df, u8 buffer);
	int (*start)(struct dataflash *df, struct dataflash_cmd *cmd);
	int (*reset)(struct dataflash *df);
	int (*ultra_deep)(struct dataflash *df);
	int (*read_sectors)(struct dataflash *df, enum dataflash_register reg,
			    u32 first, u32 last, struct dataflash_sectors *set);
	int (*enforce)(struct dataflash *df, bool on);
	int (*lock_marks)(struct dataflash *df, bool on);
	int (*arm_lockdown)(struct dataflash *df, bool on);
	bool (*lockdown_allowed)(const struct dataflash *df);
	int (*read_otp)(struct dataflash *df, u32 len);
};

/**
 * struct dataflash_job - the operation that was started last
 * @op: which
 * @page: its first page
 * @nr_pages: how many pages it concerns
 * @expect_us: when to look for its end
 * @learn: whether its duration says something of the next one's
 * @start: when it began, moved later by the time that it spent suspended
 * @resumed: when it last began or went on
 * @paused: when it was asked to suspend, or 0
 * @active: the chip has not been seen idle since
 * @taken: the chip was seen busy with it, and so did not ignore it
 * @lent: its owner has let go of &dataflash.lock while it sleeps
 */
struct dataflash_job {
	enum dataflash_op op;
	u32 page;
	u32 nr_pages;
	u32 expect_us;
	bool learn;
	ktime_t start;
	ktime_t resumed;
	ktime_t paused;
	bool active;
	bool taken;
	bool lent;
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
 * struct dataflash_wear - the page-rewrite rule's account of a physical sector
 * @ops: programs and erases since probe
 * @age: those since the sector's bits in &dataflash.fresh were cleared
 * @nr_fresh: how many of those bits are set
 * @credit: operations that no automatic refresh has paid for yet
 * @next: the page within the sector to refresh next
 * @started: @next has been chosen
 * @warned: the log has said that the limit is near
 */
struct dataflash_wear {
	u32 ops;
	u32 age;
	u32 nr_fresh;
	u32 credit;
	u32 next;
	bool started;
	bool warned;
};

/**
 * struct dataflash_config - a chip's settings, from properties and parameters
 * @layout: of the first MTD
 * @ubi_start_sector: where the second MTD starts; 0 for none
 * @protect: enforce the marks from probe on
 * @refresh: keep the page-rewrite rule
 * @power_down: what to do when idle
 */
struct dataflash_config {
	enum dataflash_layout layout;
	u32 ubi_start_sector;
	bool protect;
	bool refresh;
	enum dataflash_power_down power_down;
};

/**
 * struct dataflash_area - the pages behind one MTD
 * @first_page: where they start
 * @page_bytes: how many bytes of each are used
 * @trust_blank: a page that reads blank may be taken for erased
 */
struct dataflash_area {
	u32 first_page;
	u32 page_bytes;
	bool trust_blank;
};

/**
 * struct dataflash_mtd - one MTD of a chip
 * @mtd: what the MTD core sees
 * @ref: held by the driver and by each user, as users can outlast an unbind
 * @df: the chip, of which this holds a reference
 * @area: its pages
 * @layout: its layout
 * @regions: the erase regions of the sector layout
 * @registrar: the task that is registering it, while one is
 * @registered: the MTD core knows it
 * @retired: the driver has given it up
 * @reap: unregisters it, if that had to wait for its last user
 */
struct dataflash_mtd {
	struct mtd_info mtd;
	struct kref ref;
	struct dataflash *df;
	struct dataflash_area area;
	enum dataflash_layout layout;
	struct mtd_erase_region_info regions[2];
	struct task_struct *registrar;
	bool registered;
	bool retired;
	struct work_struct reap;
};

/**
 * struct dataflash - one chip
 * @ref: held by the binding and by each &struct dataflash_mtd
 * @dev: the SPI device, of which this holds a reference
 * @mem: the way to the chip; invalid once @gone is set and @gate has drained
 * @part: the model; NULL until it is known
 * @family: its commands
 * @features: those of @part that work on this controller
 * @id: the JEDEC ID as read
 * @config: the settings
 * @board_hz: the clock that the board asked for
 * @page_size: bytes in a page now
 * @read_op: the read command, less address and data
 * @wp_gpio: the WP pin, or NULL
 * @reset_gpio: the RESET pin, or NULL
 * @vcc: the supply, or NULL
 * @vcc_on: whether this driver has it enabled
 * @debugfs: the chip's directory
 * @mtd_lock: protects @mtds
 * @mtds: the registered MTDs
 * @users: how often they are open, or -1 while they are being replaced
 * @gate: read-held by every request, so that unbind and suspend can drain them
 * @gone: unbound or shut down
 * @frozen: the system is suspended
 * @wq: woken when @frozen is cleared, and when a job ends
 * @request_lock: held throughout every request but a read of the array
 * @queue: read-held by readers that want or have @lock; taking it for writing
 *	lets all those that are waiting go first
 * @lock: protects the chip and every member below
 * @buf: array and OTP data, safe for DMA
 * @reg: register data, safe for DMA
 * @status: as last read
 * @job: the last operation
 * @jobs_done: counts their ends, for readers that wait for one
 * @stats: for each kind of operation
 * @erased: the pages known to be erased
 * @tail_page: a page that is known to be erased from @tail_offset on
 * @tail_offset: 0 if there is none
 * @distrust_blank: an operation has failed, and may have left a page that
 *	reads blank without being erased
 * @fresh: the pages rewritten lately; see &struct dataflash_wear
 * @wear: for each physical sector
 * @probing: the chip is still as the boot loader left it
 * @asleep: the chip may be powered down
 * @resize_pending: a new page size waits for the next power-up
 * @enforce: this driver has switched the marks on
 * @lock_hint_given: the log has said how to do that
 * @restore_due: the chip has been through a system suspend, and not yet been restored
 * @saved: the next two could be read
 * @saved_status: as it was at system suspend
 * @saved_marks: likewise
 *
 * Locks nest in the order of this list, with the MTD core's between @mtd_lock and
 * @gate.
 */
struct dataflash {
	struct kref ref;
	struct device *dev;
	struct spi_mem *mem;
	const struct dataflash_part *part;
	const struct dataflash_family *family;
	u32 features;
	u8 id[DATAFLASH_ID_LEN];
	struct dataflash_config config;
	u32 board_hz;
	u32 page_size;
	struct spi_mem_op read_op;
	struct gpio_desc *wp_gpio;
	struct gpio_desc *reset_gpio;
	struct regulator *vcc;
	bool vcc_on;
	struct dentry *debugfs;

	struct mutex mtd_lock;		/* see above, as for the other locks */
	struct dataflash_mtd *mtds[2];
	atomic_t users;

	struct rw_semaphore gate;
	bool gone;
	bool frozen;
	wait_queue_head_t wq;
	struct mutex request_lock;	/* one writer at a time */
	struct rw_semaphore queue;

	struct mutex lock;		/* the chip */
	u8 *buf;
	u8 *reg;
	struct dataflash_status status;
	struct dataflash_job job;
	u32 jobs_done;
	struct dataflash_op_stats stats[DATAFLASH_NR_OPS];
	unsigned long *erased;
	u32 tail_page;
	u32 tail_offset;
	bool distrust_blank;
	unsigned long *fresh;
	struct dataflash_wear wear[DATAFLASH_MAX_SECTORS - 1];
	bool probing;
	bool asleep;
	bool resize_pending;
	bool enforce;
	bool lock_hint_given;
	bool restore_due;
	bool saved;
	struct dataflash_status saved_status;
	struct dataflash_sectors saved_marks;
};

/* Log the cause of a refusal or failure, and evaluate to @err. */
#define dataflash_error(df, err, fmt, ...) \
	({ dev_err_ratelimited((df)->dev, fmt, ##__VA_ARGS__); (err); })

static inline bool dataflash_has(const struct dataflash *df, u32 features)
{
	return (df->features & features) == features;
}

static inline bool dataflash_is_erase(enum dataflash_op op)
{
	return op <= DATAFLASH_ERASE_CHIP;
}

static inline bool dataflash_changes_array(enum dataflash_op op)
{
	return op < DATAFLASH_COMPARE;
}

static inline struct dataflash *dataflash_from_dev(struct device *dev)
{
	return spi_mem_get_drvdata(dev_get_drvdata(dev));
}

/* Many kernels hand a partition to the _get_device hook. */
static inline struct dataflash_mtd *to_dataflash_mtd(struct mtd_info *mtd)
{
	return container_of(mtd_get_master(mtd), struct dataflash_mtd, mtd);
}

/* The page that holds byte @offset of @area. */
static inline u32 dataflash_page_at(const struct dataflash_area *area, u32 offset)
{
	return area->first_page + offset / area->page_bytes;
}

/* The shapes of a command on the wire. */
#define DATAFLASH_BARE_OP(opcode) \
	((struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, 1), SPI_MEM_OP_NO_ADDR, \
				       SPI_MEM_OP_NO_DUMMY, SPI_MEM_OP_NO_DATA))
#define DATAFLASH_GET_OP(opcode, buf, len) \
	((struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, 1), SPI_MEM_OP_NO_ADDR, \
				       SPI_MEM_OP_NO_DUMMY, SPI_MEM_OP_DATA_IN(len, buf, 1)))
#define DATAFLASH_SET_OP(opcode, buf, len) \
	((struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, 1), SPI_MEM_OP_NO_ADDR, \
				       SPI_MEM_OP_NO_DUMMY, SPI_MEM_OP_DATA_OUT(len, buf, 1)))
#define DATAFLASH_ADDR_OP(opcode, addr) \
	((struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, 1), SPI_MEM_OP_ADDR(3, addr, 1), \
				       SPI_MEM_OP_NO_DUMMY, SPI_MEM_OP_NO_DATA))
#define DATAFLASH_READ_OP(opcode, addr, skip, buf, len) \
	((struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, 1), SPI_MEM_OP_ADDR(3, addr, 1), \
				       SPI_MEM_OP_DUMMY(skip, 1), SPI_MEM_OP_DATA_IN(len, buf, 1)))
#define DATAFLASH_WRITE_OP(opcode, addr, buf, len) \
	((struct spi_mem_op)SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, 1), SPI_MEM_OP_ADDR(3, addr, 1), \
				       SPI_MEM_OP_NO_DUMMY, SPI_MEM_OP_DATA_OUT(len, buf, 1)))

/* dataflash_sector.c */
u32 dataflash_reported_page_size(const struct dataflash *df);
u32 dataflash_nr_sectors(const struct dataflash *df);
u32 dataflash_sector_of(const struct dataflash *df, u32 page);
u32 dataflash_sector_start(const struct dataflash *df, u32 sector);
const char *dataflash_sector_name(const struct dataflash *df, u32 sector, char name[static 4]);

/* dataflash_bus.c */
int dataflash_exec(struct dataflash *df, struct spi_mem_op op);
int dataflash_exec_some(struct dataflash *df, struct spi_mem_op op);
bool dataflash_can_exec(struct dataflash *df, struct spi_mem_op op);
bool dataflash_try_read_op(struct dataflash *df, struct spi_mem_op op, u32 max_mhz);
u32 dataflash_address(const struct dataflash *df, u32 page, u32 offset);
int dataflash_read_array(struct dataflash *df, u32 page, u32 offset, u32 len);

/* dataflash_common.c */
int dataflash_read_id(struct dataflash *df, u8 id[static DATAFLASH_ID_LEN]);
int dataflash_check_id(struct dataflash *df);
int dataflash_send_suspend(struct dataflash *df);
int dataflash_send_resume(struct dataflash *df);
int dataflash_enter_deep(struct dataflash *df);
int dataflash_leave_deep(struct dataflash *df);

/* dataflash_at45.c */
extern const struct dataflash_family dataflash_at45;

/* dataflash_at25.c */
extern const struct dataflash_family dataflash_at25;

/* dataflash_parts.c */
const struct dataflash_part *dataflash_part_by_id(const u8 id[static DATAFLASH_ID_LEN]);
const struct dataflash_part *dataflash_part_by_density(u8 density);

/* dataflash_wear.c */
int dataflash_wear_init(struct dataflash *df);
void dataflash_wear_count(struct dataflash *df, u32 page, u32 nr_pages);

/* dataflash_job.c */
extern const char *const dataflash_op_names[DATAFLASH_NR_OPS];
int dataflash_poll(struct dataflash *df);
int dataflash_wake(struct dataflash *df);
int dataflash_settle(struct dataflash *df);
void dataflash_count_failure(struct dataflash *df, enum dataflash_op op);
int dataflash_launch(struct dataflash *df, struct dataflash_cmd *cmd);
int dataflash_finish(struct dataflash *df);
int dataflash_run(struct dataflash *df, struct dataflash_cmd *cmd);
int dataflash_pause_erase(struct dataflash *df);
int dataflash_continue_erase(struct dataflash *df);
void dataflash_forget_erased(struct dataflash *df);

/* dataflash_protect.c */
int dataflash_read_sectors(struct dataflash *df, enum dataflash_register reg,
			   struct dataflash_sectors *set);
int dataflash_read_protection(struct dataflash *df, struct dataflash_sectors *marks,
			      struct dataflash_sectors *down);
int dataflash_read_refusing(struct dataflash *df, u32 first, u32 last,
			    struct dataflash_sectors *set);
int dataflash_check_writable(struct dataflash *df, u32 first_page, u32 last_page);
int dataflash_set_marks(struct dataflash *df, const struct dataflash_sectors *marks);
int dataflash_set_enforced(struct dataflash *df, bool on);
int dataflash_set_marks_locked(struct dataflash *df, bool on);
int dataflash_set_wp(struct dataflash *df, bool on);

/* dataflash_lockdown.c */
int dataflash_check_permanently(struct dataflash *df, bool permanently);
int dataflash_lockdown_frozen(struct dataflash *df);
int dataflash_lock_down(struct dataflash *df, const struct dataflash_sectors *set);
int dataflash_set_lockdown_frozen(struct dataflash *df, bool on);

/* dataflash_restore.c */
int dataflash_set_vcc(struct dataflash *df, bool on);
bool dataflash_save(struct dataflash *df);
int dataflash_restore(struct dataflash *df);

/* dataflash_access.c */
int dataflash_check_bound(struct dataflash *df);
int dataflash_get(struct dataflash *df);
void dataflash_put(struct dataflash *df);
int dataflash_check_page_size(struct dataflash *df);
int dataflash_begin_any_size(struct dataflash *df);
int dataflash_begin(struct dataflash *df);
void dataflash_end(struct dataflash *df);
int dataflash_yield(struct dataflash *df);
void dataflash_set_frozen(struct dataflash *df, bool frozen);
void dataflash_drain(struct dataflash *df);
void dataflash_unref(struct dataflash *df);

/* dataflash_read.c */
int dataflash_fetch(struct dataflash *df, u32 page, u32 offset, u32 len);
int dataflash_count_blank(struct dataflash *df, u32 page, u32 nr_pages);
int dataflash_read_area(struct dataflash *df, const struct dataflash_area *area,
			u32 offset, size_t len, size_t *retlen, u8 *buf);

/* dataflash_verify.c */
int dataflash_verify(struct dataflash *df, const struct dataflash_cmd *cmd);

/* dataflash_erase.c */
int dataflash_erase_unit(struct dataflash *df, enum dataflash_op op, u32 page, u32 nr_pages);
int dataflash_erase_pages(struct dataflash *df, u32 *page, u32 end);

/* dataflash_write.c */
int dataflash_write_area(struct dataflash *df, const struct dataflash_area *area,
			 u32 offset, size_t len, size_t *retlen, const u8 *buf);

/* dataflash_refresh.c */
int dataflash_refresh_due(struct dataflash *df, u32 first_page, u32 last_page);
int dataflash_refresh_sectors(struct dataflash *df, const struct dataflash_sectors *set);

/* dataflash_otp.c */
int dataflash_read_unique_id(struct dataflash *df, u8 id[static DATAFLASH_OTP_SIZE]);
void dataflash_set_otp_ops(struct dataflash_mtd *dm);

/* dataflash_lock.c */
void dataflash_set_lock_ops(struct dataflash_mtd *dm);

/* dataflash_config.c */
extern const char *const dataflash_layout_names[];
int dataflash_read_config(struct dataflash *df);

/* dataflash_layout.c */
int dataflash_check_layout(struct dataflash *df);
void dataflash_lay_out(struct dataflash_mtd *dm, u32 first_page, u32 end_page);
bool dataflash_erase_aligned(const struct dataflash_mtd *dm, u32 offset);

/* dataflash_mtd.c */
void dataflash_set_io_ops(struct dataflash_mtd *dm);

/* dataflash_register.c */
int dataflash_mtd_init(void);
void dataflash_mtd_exit(void);
int dataflash_add_mtds(struct dataflash *df);
void dataflash_del_mtds(struct dataflash *df);

/* dataflash_page_size.c */
void dataflash_recall_resize(struct dataflash *df);
void dataflash_forget_resizes(void);
int dataflash_set_page_size(struct dataflash *df, u32 size, bool permanently);

/* dataflash_power.c */
extern const struct dev_pm_ops dataflash_pm_ops;
int dataflash_power_on(struct dataflash *df);
void dataflash_idle_start(struct dataflash *df);
void dataflash_quiesce(struct dataflash *df);

/* dataflash_detect.c */
int dataflash_detect(struct dataflash *df, const struct dataflash_family *likely);

/* dataflash_parse.c */
int dataflash_parse_bool(struct dataflash *df, const char *text, bool *value);
int dataflash_parse_sectors(struct dataflash *df, char *text, struct dataflash_sectors *set);
bool dataflash_cut_permanently(char *text);

/* dataflash_sysfs.c */
extern const struct attribute_group *dataflash_sysfs_groups[];

/* dataflash_debugfs.c */
void dataflash_debugfs_init(void);
void dataflash_debugfs_exit(void);
void dataflash_debugfs_add(struct dataflash *df);
void dataflash_debugfs_del(struct dataflash *df);

#endif /* DATAFLASH_H */
