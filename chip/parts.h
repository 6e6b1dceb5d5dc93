/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The table of parts. The driver gets this through chip.h; it stands apart
 * because it needs no kernel, so that programs on the host can compile parts.c.
 */
#ifndef DATAFLASH_PARTS_H
#define DATAFLASH_PARTS_H

#include "../format/format.h"

#define DATAFLASH_ID_LEN	5

/* What a part can do, in &dataflash_part.features and &dataflash_chip.features. */
#define DATAFLASH_TWO_BUFFERS		BIT(0)
#define DATAFLASH_BYTE_PROGRAM		BIT(1)	/* program some erased bytes of a page */
#define DATAFLASH_FAST_READ		BIT(2)
#define DATAFLASH_DUAL_IO		BIT(3)
#define DATAFLASH_ERROR_BIT		BIT(4)
#define DATAFLASH_SUSPEND		BIT(5)
#define DATAFLASH_RESET			BIT(6)
#define DATAFLASH_DEEP			BIT(7)
#define DATAFLASH_ULTRA_DEEP		BIT(8)
#define DATAFLASH_PROTECTION		BIT(9)	/* has a sector protection register */
#define DATAFLASH_READ_LOCKDOWN		BIT(10)
#define DATAFLASH_WRITE_LOCKDOWN	BIT(11)
#define DATAFLASH_FREEZE		BIT(12)
#define DATAFLASH_USER_OTP		BIT(13)
#define DATAFLASH_FACTORY_OTP		BIT(14)
#define DATAFLASH_WRITE_OTP		BIT(15)
#define DATAFLASH_RESIZE		BIT(16)	/* can be set to binary pages */
#define DATAFLASH_RESIZE_BACK		BIT(17)	/* ... at once, and back again */
#define DATAFLASH_AT25PE_ID		BIT(18)	/* an AT25PE has the same ID */

/* The operations that keep a chip busy after their command has been sent. */
enum dataflash_op {
	DATAFLASH_ERASE_SMALL = DATAFLASH_UNIT_SMALL,
	DATAFLASH_ERASE_MEDIUM = DATAFLASH_UNIT_MEDIUM,
	DATAFLASH_ERASE_LARGE = DATAFLASH_UNIT_LARGE,
	DATAFLASH_ERASE_CHIP = DATAFLASH_UNIT_CHIP,
	DATAFLASH_PROGRAM,		/* an SRAM buffer into an erased page */
	DATAFLASH_REPROGRAM,		/* the same with built-in erase */
	DATAFLASH_REWRITE,		/* a page onto itself, which takes as long */
	DATAFLASH_PROGRAM_BYTES,
	/* The rest leave the array alone. */
	DATAFLASH_COMPARE,
	DATAFLASH_TRANSFER,		/* a page into an SRAM buffer, as quick as a compare */
	DATAFLASH_ERASE_PROTECTION,
	DATAFLASH_PROGRAM_PROTECTION,
	DATAFLASH_LOCK_DOWN,
	DATAFLASH_FREEZE_LOCKDOWN,
	DATAFLASH_PROGRAM_OTP,
	DATAFLASH_SET_PAGE_SIZE,
	DATAFLASH_FOREIGN,		/* one that the chip was found busy with */
	DATAFLASH_NR_OPS
};

/**
 * struct dataflash_duration - how long an operation takes
 * @typ_us: typically, or else at most; 0 for one that the part lacks, or that must not be used
 * @max_us: at most
 */
struct dataflash_duration {
	u32 typ_us;
	u32 max_us;
};

/**
 * struct dataflash_times - a part's times
 * @op: for each &enum dataflash_op up to DATAFLASH_COMPARE
 * @lock_us: the longest that a lockdown or its freeze takes (tP, tLOCK)
 * @power_down_us: to enter either power-down (tEDPD, tEUDPD)
 * @wake_us: to leave deep power-down (tRDPD)
 * @wake_ultra_us: to leave ultra-deep power-down (tXUDPD)
 * @suspend_us: to suspend an erase (tSUSP)
 * @resume_us: to resume it (tRES)
 * @reset_us: to recover from a reset (tSWRST, tREC)
 */
struct dataflash_times {
	struct dataflash_duration op[DATAFLASH_COMPARE + 1];
	u16 lock_us;
	u16 power_down_us;
	u16 wake_us;
	u16 wake_ultra_us;
	u16 suspend_us;
	u16 resume_us;
	u16 reset_us;
};

enum dataflash_family_id {
	DATAFLASH_AT45,
	DATAFLASH_AT25,			/* and the AT26 */
};

/**
 * struct dataflash_part - one model of chip
 * @name: its name in sysfs and in the log
 * @mtd_name: its name in MTD names, which boards match with mtdparts=
 * @binary_mtd_name: the same when it is set to binary pages
 * @family: how to talk to it
 * @times: how long it takes
 * @features: DATAFLASH_* flags
 * @id: what its JEDEC ID starts with
 * @id_len: how many bytes of @id count; 0 if it is older than JEDEC IDs
 * @density: what an AT45 reports in &dataflash_status.density
 * @nr_pages: pages in the array
 * @page_size: bytes in a page, as shipped
 * @sector_pages: pages in a physical sector
 * @rule_pages: as in &struct dataflash_geometry; 0 if that is @sector_pages
 * @wp_pages: WP guards so many pages at the start, and no status bit shows it
 * @rewrite_limit: operations in a sector within which each of its pages must
 *	be rewritten; 0 if there is no such rule
 * @endurance: the erase cycles that a page is rated for
 * @max_mhz: the fastest clock of any speed grade; 0 to trust the board
 * @continuous_mhz: the fastest clock for a read across pages; 0 if it is @max_mhz
 * @slow_read_mhz: the fastest clock for a read without a dummy byte
 * @low_power_mhz: the fastest clock for the low-power read
 * @dual_read_mhz: the fastest clock for a read on two lines
 */
struct dataflash_part {
	const char *name;
	const char *mtd_name;
	const char *binary_mtd_name;
	enum dataflash_family_id family;
	const struct dataflash_times *times;
	u32 features;
	u8 id[DATAFLASH_ID_LEN - 1];
	u8 id_len;
	u8 density;
	u16 nr_pages;
	u16 page_size;
	u16 sector_pages;
	u16 rule_pages;
	u16 wp_pages;
	u16 rewrite_limit;
	u32 endurance;
	u8 max_mhz;
	u8 continuous_mhz;
	u8 slow_read_mhz;
	u8 low_power_mhz;
	u8 dual_read_mhz;
};

/* The last row has no name. */
extern const struct dataflash_part dataflash_parts[];
extern const struct dataflash_times dataflash_generous_times;
const struct dataflash_part *dataflash_part_by_id(const u8 id[static DATAFLASH_ID_LEN]);
const struct dataflash_part *dataflash_part_by_density(u8 density);
struct dataflash_geometry dataflash_part_geometry(const struct dataflash_part *part);

#endif /* DATAFLASH_PARTS_H */
