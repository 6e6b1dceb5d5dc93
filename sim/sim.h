/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A simulated SPI controller with Atmel/Adesto serial flash on it.
 *
 * It is written from the datasheets and shares nothing with the driver, so that
 * one misreading cannot cancel itself out. Tests may read and set the members
 * of a chip directly while no request is under way.
 */
#ifndef DATAFLASH_SIM_H
#define DATAFLASH_SIM_H

#include <linux/gpio/driver.h>
#include <linux/hash.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/prandom.h>
#include <linux/spi/spi.h>

#define SIM_MAX_CHIPS		8
#define SIM_MAX_PAGE		1056
#define SIM_MAX_SECTORS		64
#define SIM_STORE_ARRAY		4096	/* where the array starts in a store */
#define SIM_NO_PAGE		U32_MAX

/* Sets of commands, in &sim_model.has and &sim_command.needs */
#define SIM_JEDEC	BIT(0)
#define SIM_BUFFER2	BIT(1)
#define SIM_OTP_READ	BIT(2)
#define SIM_GEN_D	BIT(3)
#define SIM_PAGE_BACK	BIT(4)	/* the page size changes at once, both ways */
#define SIM_GEN_E	BIT(5)
#define SIM_CHIP_ERASE	BIT(6)	/* absent also where an erratum forbids it */
#define SIM_GEN_DL	BIT(7)

/* The times of a datasheet, by its symbols */
enum sim_time {
	T_EP, T_P, T_BP, T_PE, T_BE, T_SE, T_CE, T_4K, T_32K, T_64K, T_XFR, T_COMP,
	T_OTPP, T_LOCK, T_SUSP, T_RES, T_SWRST, T_RDPD, T_XUDPD, T_VCSL, T_PUW, T_COUNT
};

/* The clock limits of a datasheet */
enum sim_clock { F_ANY, F_SLOW, F_LOW_POWER, F_DUAL, F_COUNT };

/* What draws current */
enum sim_load { I_STANDBY, I_BUS, I_PROGRAM, I_ERASE, I_DEEP, I_ULTRA, I_OFF, I_COUNT };

/**
 * struct sim_sheet - the figures of a datasheet
 * @us: typical and maximum times; a 0 in either stands for the other
 * @mhz: clock limits
 * @na: typical currents, at 20 MHz
 * @mv: the supply voltage that they go with
 */
struct sim_sheet {
	u32 us[T_COUNT][2];
	u32 mhz[F_COUNT];
	u32 na[I_COUNT];
	u32 mv;
};

/**
 * struct sim_model - a part
 * @name: its name
 * @pages: pages in its array
 * @page: bytes in each
 * @sector: pages in a sector
 * @family: its commands
 * @has: which sets of them
 * @id: its JEDEC ID, of which the fourth byte counts those that follow
 * @status: the fixed bits of an AT45's status
 * @rewrite: the limit of the page-rewrite rule, or 0
 * @sheet: its figures, or those of its nearest sister
 */
struct sim_model {
	const char *name;
	u32 pages;
	u32 page;
	u32 sector;
	const struct sim_family *family;
	u32 has;
	u8 id[5];
	u8 status;
	u32 rewrite;
	const struct sim_sheet *sheet;
};

struct sim_chip;

/* &sim_command.flags */
#define SIM_WHEN_BUSY		BIT(0)	/* allowed during an operation on the array */
#define SIM_WHEN_REGISTER	BIT(1)	/* ... on a register */
#define SIM_WHEN_ERASE_SUSPENDED	BIT(2)	/* ... while an erase is suspended */
#define SIM_WHEN_PROGRAM_SUSPENDED	BIT(3)
#define SIM_WHEN_SUSPENDED		(SIM_WHEN_ERASE_SUSPENDED | SIM_WHEN_PROGRAM_SUSPENDED)
#define SIM_WHEN_ANY		(SIM_WHEN_BUSY | SIM_WHEN_REGISTER | SIM_WHEN_SUSPENDED)
#define SIM_TAKES_DATA		BIT(4)
#define SIM_DUAL		BIT(5)	/* the data travel on two lines */
#define SIM_WAKES		BIT(6)
#define SIM_NEEDS_WEL		BIT(7)

/**
 * struct sim_command - a row of a datasheet's command table
 * @code: its opcode, of one byte or four
 * @addr: address bytes that follow
 * @dummy: dummy bytes that follow those
 * @buffer: the SRAM buffer that it uses, 1 or 2, or 0
 * @needs: the sets that a part must have
 * @flags: SIM_WHEN_* and others
 * @clock: its clock limit
 * @arg: for @done
 * @send: produce the next data bytes
 * @done: act when the chip select rises
 */
struct sim_command {
	u32 code;
	u8 addr;
	u8 dummy;
	u8 buffer;
	u32 needs;
	u32 flags;
	enum sim_clock clock;
	u32 arg;
	void (*send)(struct sim_chip *chip, u8 *out, u32 len);
	void (*done)(struct sim_chip *chip);
};

/**
 * struct sim_family - a command set
 * @commands: ends with a row that has no handler
 * @power_up: set the volatile state
 */
struct sim_family {
	const struct sim_command *commands;
	void (*power_up)(struct sim_chip *chip);
};

/**
 * struct sim_frame - what has come since the chip select fell
 * @hz: the clock
 * @code: the opcode so far
 * @code_len: its bytes so far
 * @cmd: its row, once known
 * @header: address and dummy bytes so far
 * @addr: the address
 * @len: data bytes so far
 * @ignored: the chip takes no part in the rest
 * @data: those data bytes that came in
 */
struct sim_frame {
	u32 hz;
	u32 code;
	u32 code_len;
	const struct sim_command *cmd;
	u32 header;
	u32 addr;
	u32 len;
	bool ignored;
	u8 data[SIM_MAX_PAGE];
};

enum sim_kind {
	SIM_IDLE, SIM_ERASE, SIM_PROGRAM, SIM_ERASE_PROGRAM, SIM_INTERNAL, SIM_REGISTER
};

/**
 * struct sim_op - a self-timed operation
 * @kind: what it does when it ends
 * @page: its first page
 * @pages: how many; for SIM_REGISTER, how many bytes
 * @reg: for SIM_REGISTER, the first byte's offset in &struct sim_registers
 * @buffer: the SRAM buffer that it occupies, or 0
 * @can_suspend: it can be suspended
 * @end: when it ends, or while it is suspended the time that it still needs
 * @skip: sectors that a chip erase passes over, 0a and 0b as bits 0 and 1
 * @data: what the page or the register is to hold
 */
struct sim_op {
	enum sim_kind kind;
	u32 page;
	u32 pages;
	u32 reg;
	u8 buffer;
	bool can_suspend;
	ktime_t end;
	DECLARE_BITMAP(skip, SIM_MAX_SECTORS + 1);
	u8 data[SIM_MAX_PAGE];
};

/**
 * struct sim_registers - what outlasts power, besides the array
 * @made: 0 until the factory has filled this in
 * @binary: binary pages are configured
 * @frozen: lockdown is frozen
 * @otp_spent: the user OTP area has been programmed
 * @otp: the security register
 * @protect: an AT45's sector protection register
 * @lockdown: the sector lockdown register
 */
struct sim_registers {
	u8 made;
	u8 binary;
	u8 frozen;
	u8 otp_spent;
	u8 otp[128];
	u8 protect[SIM_MAX_SECTORS];
	u8 lockdown[SIM_MAX_SECTORS];
};

/* &sim_cells.health */
#define SIM_WEAK	BIT(0)	/* reads erased, but is not quite */
#define SIM_FADING	BIT(1)	/* programmed while weak: loses bits at power-off */

/**
 * struct sim_cells - all that outlasts power
 * @regs: the registers
 * @array: every page at its native size
 * @health: a byte for each page
 */
struct sim_cells {
	struct sim_registers *regs;
	u8 *array;
	u8 *health;
};

/* What &sim_faults.countdown sets off */
enum sim_event {
	SIM_CUT,		/* the power goes */
	SIM_CUT_LATER,		/* the chip goes on, but the next power cycle returns here */
	SIM_VANISH,		/* the wires come off */
	SIM_BUS_ERROR,		/* the message fails without reaching the chip */
	SIM_BUS_ERROR_LATE,	/* ... after reaching it */
	SIM_WP_PULSE,		/* WP is asserted for this one message */
	SIM_WP_ON,		/* ... from this message on */
};

/**
 * struct sim_faults - what goes wrong
 * @countdown: @event is injected at this message from now; 0 for never
 * @event: what happens then
 * @vanished: the chip is off the bus
 * @hang: the next operation does not end
 * @ignored_opcode: an opcode that the chip ignores, or 0
 * @bad_page: a page that fails to program or erase, or SIM_NO_PAGE
 * @marginal_page: one that sets the error bit and yet reads right, or SIM_NO_PAGE
 * @stuck_page: a page with stuck bits, or SIM_NO_PAGE
 * @stuck_byte: the byte in it
 * @stuck_low: its bits that read 0
 * @stuck_high: its bits that read 1
 * @stuck_register: the bits that no byte of a register changes in
 */
struct sim_faults {
	u32 countdown;
	enum sim_event event;
	bool vanished;
	bool hang;
	u32 ignored_opcode;
	u32 bad_page;
	u32 marginal_page;
	u32 stuck_page;
	u32 stuck_byte;
	u8 stuck_low;
	u8 stuck_high;
	u8 stuck_register;
};

/**
 * struct sim_stats - what the chip has seen
 * @messages: chip selects
 * @bus_ns: the time that they took
 * @charge_pc: what the chip has drawn, in picocoulombs
 * @opcodes: commands, by their first byte
 * @programs: programs of the array
 * @erases: erase commands
 * @suspends: operations suspended
 * @protect_cycles: erases of the protection register
 * @irreversible: commands that cannot be undone
 * @torn: operations cut short
 * @decayed: pages that lost a bit under the page-rewrite rule
 */
struct sim_stats {
	u64 messages;
	u64 bus_ns;
	u64 charge_pc;
	u32 opcodes[256];
	u32 programs;
	u32 erases;
	u32 suspends;
	u32 protect_cycles;
	u32 irreversible;
	u32 torn;
	u32 decayed;
};

enum sim_power { SIM_OFF, SIM_ON, SIM_DEEP, SIM_ULTRA };

/**
 * struct sim_chip - a chip
 * @model: its part; NULL for an empty socket
 * @lock: protects all below
 * @percent: busy times are scaled by this
 * @slowest: they are the datasheet's maxima
 * @floating: what an undriven MISO reads as
 * @wp: WP is asserted
 * @in_reset: RESET is asserted
 * @faults: what goes wrong
 * @rng: decides how operations tear
 * @stats: what it has seen
 * @violations: how often it was misused
 * @complaint: how it was last
 * @quiet: a test expects violations, so they are not logged
 * @cells: what outlasts power
 * @later: what the next power cycle finds, after SIM_CUT_LATER
 * @cut: a cut has happened since the last power-up
 * @ops: operations in each sector
 * @oldest: at most the least of @stamp in each sector
 * @stamp: its sector's count when each page was last rewritten
 * @now: the time up to which the chip has been simulated
 * @power: its power state
 * @ready_at: it is still powering up, waking, resuming or resetting
 * @write_after: the end of the power-up delay for programs and erases
 * @identified: the host has got past asking what it is
 * @page_size: in effect
 * @op: the running operation
 * @suspend_at: when it will be suspended, or 0
 * @suspended: the suspended erase, and the suspended program
 * @resumed: the index in @suspended that is being resumed until @ready_at, plus 1
 * @failed: the error bit
 * @frame: the current command
 * @buffers: an AT45's SRAM
 * @defined: the bytes of it that hold known data
 * @mismatch: an AT45's compare bit
 * @enabled: an AT45's protection command is in effect
 * @protected_sectors: an AT25's sector protection bits
 * @wel: an AT25's write enable latch
 * @sprl: ... lock on @protected_sectors
 * @sle: ... lockdown enable
 * @rste: ... reset enable
 */
struct sim_chip {
	const struct sim_model *model;
	struct mutex lock;	/* taken by the bus, the pins and debugfs */

	u32 percent;
	bool slowest;
	u8 floating;
	bool wp;
	bool in_reset;
	struct sim_faults faults;
	struct rnd_state rng;
	struct sim_stats stats;
	u32 violations;
	char complaint[96];
	bool quiet;

	struct sim_cells cells;
	struct sim_cells later;
	bool cut;
	u32 ops[SIM_MAX_SECTORS];
	u32 oldest[SIM_MAX_SECTORS];
	u32 *stamp;

	ktime_t now;
	enum sim_power power;
	ktime_t ready_at;
	ktime_t write_after;
	bool identified;
	u32 page_size;
	struct sim_op op;
	ktime_t suspend_at;
	struct sim_op suspended[2];
	u32 resumed;
	bool failed;
	struct sim_frame frame;

	u8 buffers[2][SIM_MAX_PAGE];
	unsigned long defined[2][BITS_TO_LONGS(SIM_MAX_PAGE)];
	bool mismatch;
	bool enabled;

	u32 protected_sectors;
	bool wel;
	bool sprl;
	bool sle;
	bool rste;
};

/**
 * struct sim_config - a board
 * @bus_num: the controller's number
 * @chips: for each chip select "part", "part:binary", "none", or NULL to end
 * @max_message: the longest message in bytes, or 0
 * @mem_only: the controller has nothing but spi-mem
 * @mem_too: it has spi-mem beside plain messages, which saves the CPU work
 * @pio: it takes buffers that are unsafe for DMA
 * @dual: it has two data lines each way
 * @gpios: the chips' WP and RESET pins are wired to GPIOs
 * @vcc: each chip has a switched supply, which starts off
 * @store: the physical address of memory that holds the first chip, or 0
 */
struct sim_config {
	int bus_num;
	const char *chips[SIM_MAX_CHIPS];
	u32 max_message;
	bool mem_only;
	bool mem_too;
	bool pio;
	bool dual;
	bool gpios;
	bool vcc;
	unsigned long store;
};

/**
 * struct sim_board - a controller with its chips
 * @config: what it was made from
 * @dev: its platform device
 * @host: the controller
 * @gpio: lines 2n and 2n + 1 are chip n's WP and RESET
 * @nr_chips: sockets
 * @chips: what is in them
 */
struct sim_board {
	struct sim_config config;
	struct device *dev;
	struct spi_controller *host;
	struct gpio_chip gpio;
	u32 nr_chips;
	struct sim_chip *chips[SIM_MAX_CHIPS];
};

static inline bool sim_has(const struct sim_chip *chip, u32 sets)
{
	return (chip->model->has & sets) == sets;
}

/* A seed with few bits set would give numbers with few bits set. */
static inline void sim_seed(struct rnd_state *rng, u64 seed)
{
	prandom_seed_state(rng, seed * GOLDEN_RATIO_64);
}

static inline u8 *sim_page(const struct sim_chip *chip, u32 page)
{
	return chip->cells.array + page * chip->model->page;
}

/* sim_models.c */
const struct sim_model *dataflash_sim_model(unsigned int index);

/* sim_cells.c */
int sim_cells_init(struct sim_chip *chip, struct device *dev, unsigned long store, bool binary);
u32 sim_unit(const struct sim_chip *chip, u32 page);
void sim_cells_complete(struct sim_chip *chip, const struct sim_op *op);
void sim_cells_tear(struct sim_chip *chip, struct sim_cells *cells, const struct sim_op *op);
bool sim_cells_fork(struct sim_chip *chip);
void sim_cells_power_up(struct sim_chip *chip);

/* sim_chip.c */
__printf(2, 3) void sim_violation(struct sim_chip *chip, const char *fmt, ...);
u64 sim_ns(const struct sim_chip *chip, enum sim_time time);
void sim_advance(struct sim_chip *chip, ktime_t now, bool selected);
void sim_lock(struct sim_chip *chip);
bool sim_busy(const struct sim_chip *chip);
bool sim_is_suspended(const struct sim_chip *chip, u32 index);
bool sim_page_suspended(const struct sim_chip *chip, u32 page);
void sim_start(struct sim_chip *chip, enum sim_kind kind, u32 page, u32 pages, u64 ns);
void sim_start_register(struct sim_chip *chip, const u8 *reg, const u8 *data, u32 len,
			enum sim_time time);
void sim_send_array(struct sim_chip *chip, u32 page, u32 offset, u8 *out, u32 len);
void sim_send_id(struct sim_chip *chip, u8 *out, u32 len);
void sim_suspend(struct sim_chip *chip);
void sim_resume(struct sim_chip *chip);
void sim_abort(struct sim_chip *chip);
void sim_sleep(struct sim_chip *chip);
void sim_wake(struct sim_chip *chip);
void sim_program_otp(struct sim_chip *chip, const u8 *data);
void sim_set_power(struct sim_chip *chip, bool on);
void sim_cut_later(struct sim_chip *chip);
void dataflash_sim_sync(struct sim_chip *chip);
void dataflash_sim_power_cycle(struct sim_chip *chip);
void dataflash_sim_heal(struct sim_chip *chip);

/* sim_at45.c */
extern const struct sim_family sim_at45;

/* sim_at25.c */
extern const struct sim_family sim_at25;

/* sim_frame.c */
void sim_select(struct sim_chip *chip, u32 hz);
void sim_transfer(struct sim_chip *chip, const u8 *tx, u8 *rx, u32 len, u32 lines);
void sim_deselect(struct sim_chip *chip);

/* sim_bus.c */
int sim_bus_add(struct sim_board *board);

/* sim_debugfs.c */
int sim_debugfs_add(struct sim_board *board);

/* sim_board.c */
int sim_board_build(struct sim_board *board);

/* sim_main.c */
struct sim_board *dataflash_sim_create(const struct sim_config *config);
void dataflash_sim_destroy(struct sim_board *board);

#endif /* DATAFLASH_SIM_H */
