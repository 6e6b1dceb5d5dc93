// SPDX-License-Identifier: GPL-2.0-only
/*
 * The parts, one row each.
 */

#include "parts.h"

#define AT45_BLOCK_PAGES	8

/*
 * What each generation of the AT45 has; the B parts have none of it. A D part gets
 * DATAFLASH_WRITE_LOCKDOWN only if its sector map has been checked, since a
 * lockdown of the wrong pages cannot be undone.
 */
#define AT45_C	(DATAFLASH_USER_OTP | DATAFLASH_FACTORY_OTP)
#define AT45_D	(AT45_C | DATAFLASH_FAST_READ | DATAFLASH_DEEP | DATAFLASH_PROTECTION | \
		 DATAFLASH_READ_LOCKDOWN | DATAFLASH_WRITE_OTP | DATAFLASH_RESIZE)
#define AT45_E	(AT45_D | DATAFLASH_BYTE_PROGRAM | DATAFLASH_ERROR_BIT | DATAFLASH_RESET | \
		 DATAFLASH_ULTRA_DEEP | DATAFLASH_WRITE_LOCKDOWN | DATAFLASH_FREEZE | \
		 DATAFLASH_RESIZE_BACK)
#define AT45_E_LARGE	(AT45_E | DATAFLASH_TWO_BUFFERS | DATAFLASH_SUSPEND)

/* The AT26DF161's datasheet has an error bit only since its revision F, so writes are read back. */
#define AT26_DF	(DATAFLASH_DEEP | DATAFLASH_PROTECTION)
#define AT25_DL	(AT26_DF | DATAFLASH_ERROR_BIT | DATAFLASH_DUAL_IO | DATAFLASH_SUSPEND | \
		 DATAFLASH_RESET | DATAFLASH_READ_LOCKDOWN | DATAFLASH_WRITE_LOCKDOWN | \
		 DATAFLASH_FREEZE | DATAFLASH_USER_OTP | DATAFLASH_FACTORY_OTP | \
		 DATAFLASH_WRITE_OTP)

/*
 * Typical times are those at 3 V. A maximum is the longest of any supply range, and
 * of any revision, since revisions share an ID.
 */
static const struct dataflash_times at45db011d_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 13000, .max_us = 32000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 18000, .max_us = 35000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 400000, .max_us = 700000 },
		[DATAFLASH_ERASE_CHIP] = { .typ_us = 1200000, .max_us = 3000000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 2000, .max_us = 4000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 14000, .max_us = 35000 },
		[DATAFLASH_COMPARE] = { .typ_us = 200, .max_us = 200 },
	},
	.lock_us = 4000, .power_down_us = 3, .wake_us = 35, .reset_us = 1,
};

static const struct dataflash_times at45db021e_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 6000, .max_us = 25000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 25000, .max_us = 35000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 350000, .max_us = 550000 },
		[DATAFLASH_ERASE_CHIP] = { .typ_us = 3000000, .max_us = 4000000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 1500, .max_us = 3000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 10000, .max_us = 35000 },
		[DATAFLASH_PROGRAM_BYTES] = { .typ_us = 1500, .max_us = 3000 },
		[DATAFLASH_COMPARE] = { .typ_us = 100, .max_us = 100 },
	},
	.lock_us = 3000, .power_down_us = 3, .wake_us = 35, .wake_ultra_us = 240, .reset_us = 35,
};

/* The AT45DB081D has these too. No chip erase: an erratum forbids it. */
static const struct dataflash_times at45db041d_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 13000, .max_us = 32000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 30000, .max_us = 75000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 1600000, .max_us = 5000000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 2000, .max_us = 4000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 14000, .max_us = 35000 },
		[DATAFLASH_COMPARE] = { .typ_us = 200, .max_us = 200 },
	},
	.lock_us = 4000, .power_down_us = 3, .wake_us = 35, .reset_us = 1,
};

static const struct dataflash_times at45db041e_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 12000, .max_us = 25000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 30000, .max_us = 35000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 700000, .max_us = 1100000 },
		[DATAFLASH_ERASE_CHIP] = { .typ_us = 5000000, .max_us = 17000000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 1500, .max_us = 3000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 15000, .max_us = 25000 },
		[DATAFLASH_PROGRAM_BYTES] = { .typ_us = 1500, .max_us = 3000 },
		[DATAFLASH_COMPARE] = { .typ_us = 100, .max_us = 100 },
	},
	.lock_us = 3000, .power_down_us = 3, .wake_us = 35, .wake_ultra_us = 240,
	.suspend_us = 30, .resume_us = 30, .reset_us = 35,
};

static const struct dataflash_times at45db081e_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 12000, .max_us = 50000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 30000, .max_us = 75000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 700000, .max_us = 1300000 },
		[DATAFLASH_ERASE_CHIP] = { .typ_us = 10000000, .max_us = 20000000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 2000, .max_us = 4000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 15000, .max_us = 55000 },
		[DATAFLASH_PROGRAM_BYTES] = { .typ_us = 2000, .max_us = 4000 },
		[DATAFLASH_COMPARE] = { .typ_us = 200, .max_us = 200 },
	},
	.lock_us = 4000, .power_down_us = 3, .wake_us = 35, .wake_ultra_us = 100,
	.suspend_us = 40, .resume_us = 5, .reset_us = 50,
};

/* The AT45DB642D has these too. No chip erase: an erratum forbids it. */
static const struct dataflash_times at45db161d_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 15000, .max_us = 35000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 45000, .max_us = 100000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 1600000, .max_us = 5000000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 3000, .max_us = 6000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 17000, .max_us = 40000 },
		[DATAFLASH_COMPARE] = { .typ_us = 400, .max_us = 400 },
	},
	.lock_us = 6000, .power_down_us = 3, .wake_us = 35, .reset_us = 1,
};

static const struct dataflash_times at45db161e_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 12000, .max_us = 35000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 45000, .max_us = 100000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 1400000, .max_us = 3500000 },
		[DATAFLASH_ERASE_CHIP] = { .typ_us = 22000000, .max_us = 40000000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 3000, .max_us = 6000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 15000, .max_us = 40000 },
		[DATAFLASH_PROGRAM_BYTES] = { .typ_us = 3000, .max_us = 6000 },
		[DATAFLASH_COMPARE] = { .typ_us = 220, .max_us = 220 },
	},
	.lock_us = 6000, .power_down_us = 4, .wake_us = 35, .wake_ultra_us = 180,
	.suspend_us = 40, .resume_us = 40, .reset_us = 35,
};

static const struct dataflash_times at45db321e_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 12000, .max_us = 35000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 45000, .max_us = 100000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 700000, .max_us = 1400000 },
		[DATAFLASH_ERASE_CHIP] = { .typ_us = 45000000, .max_us = 80000000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 3000, .max_us = 4000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 17000, .max_us = 35000 },
		[DATAFLASH_PROGRAM_BYTES] = { .typ_us = 3000, .max_us = 4000 },
		[DATAFLASH_COMPARE] = { .typ_us = 200, .max_us = 200 },
	},
	.lock_us = 4000, .power_down_us = 4, .wake_us = 35, .wake_ultra_us = 180,
	.suspend_us = 30, .resume_us = 30, .reset_us = 35,
};

/* No chip erase: it would save 25 ms of 80 s, and shut readers out all that time. */
static const struct dataflash_times at45db641e_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 7000, .max_us = 35000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 25000, .max_us = 50000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 2500000, .max_us = 6500000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 1500, .max_us = 5000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 8000, .max_us = 35000 },
		[DATAFLASH_PROGRAM_BYTES] = { .typ_us = 1500, .max_us = 5000 },
		[DATAFLASH_COMPARE] = { .typ_us = 180, .max_us = 180 },
	},
	.lock_us = 5000, .power_down_us = 3, .wake_us = 35, .wake_ultra_us = 100,
	.suspend_us = 30, .resume_us = 5, .reset_us = 35,
};

static const struct dataflash_times at45db642_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 8000, .max_us = 8000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 12000, .max_us = 12000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 14000, .max_us = 14000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 20000, .max_us = 20000 },
		[DATAFLASH_COMPARE] = { .typ_us = 700, .max_us = 700 },
	},
	.reset_us = 1,
};

/*
 * For a part that is not known yet, and those that were not checked against a
 * datasheet. They get no sector erase, which would destroy data if the sector map
 * were wrong, and no chip erase, which is under an erratum on several.
 */
const struct dataflash_times dataflash_generous_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 12000, .max_us = 200000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 45000, .max_us = 500000 },
		[DATAFLASH_PROGRAM] = { .typ_us = 3000, .max_us = 100000 },
		[DATAFLASH_REPROGRAM] = { .typ_us = 15000, .max_us = 200000 },
		[DATAFLASH_COMPARE] = { .typ_us = 250, .max_us = 10000 },
	},
	.lock_us = 20000, .power_down_us = 3, .wake_us = 500, .wake_ultra_us = 500,
	.resume_us = 40, .reset_us = 50,
};

/* No chip erase: an erratum forbids it. */
static const struct dataflash_times at26df161_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 50000, .max_us = 200000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 350000, .max_us = 600000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 700000, .max_us = 1000000 },
		[DATAFLASH_PROGRAM_BYTES] = { .typ_us = 1500, .max_us = 5000 },
	},
	.power_down_us = 3, .wake_us = 3,
};

/* No chip erase: it is no faster than 32 KiB erases, and would shut readers out. */
static const struct dataflash_times at25dl161_times = {
	.op = {
		[DATAFLASH_ERASE_SMALL] = { .typ_us = 50000, .max_us = 200000 },
		[DATAFLASH_ERASE_MEDIUM] = { .typ_us = 250000, .max_us = 600000 },
		[DATAFLASH_ERASE_LARGE] = { .typ_us = 550000, .max_us = 950000 },
		[DATAFLASH_PROGRAM_BYTES] = { .typ_us = 1000, .max_us = 3000 },
	},
	.lock_us = 200, .power_down_us = 3, .wake_us = 35,
	.suspend_us = 40, .resume_us = 20, .reset_us = 30,
};

/*
 * The AT45s' MTD names are those that mtd_dataflash gives, which are the same for
 * all generations of one size. The AT45DB321C and the B parts get the sectors of
 * their successors, on which no command depends. Their true ones are given for the
 * page-rewrite rule, or 512 pages where no datasheet was found.
 */
const struct dataflash_part dataflash_parts[] = {
	{
		.name = "at45db011d", .mtd_name = "AT45DB011B", .binary_mtd_name = "at45db011d",
		.id = { 0x1f, 0x22, 0x00, 0x00 }, .id_len = 4, .density = 0x0c,
		.nr_pages = 512, .page_size = 264, .sector_pages = 128, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db011d_times,
		.features = AT45_D | DATAFLASH_WRITE_LOCKDOWN,
		.max_mhz = 66, .slow_read_mhz = 33,
	}, {
		.name = "at45db021d", .mtd_name = "AT45DB021B", .binary_mtd_name = "at45db021d",
		.id = { 0x1f, 0x23, 0x00, 0x00 }, .id_len = 4, .density = 0x14,
		.nr_pages = 1024, .page_size = 264, .sector_pages = 128, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &dataflash_generous_times,
		.features = AT45_D,
		.max_mhz = 66,
	}, {
		.name = "at45db021e", .mtd_name = "AT45DB021B", .binary_mtd_name = "at45db021d",
		.id = { 0x1f, 0x23, 0x00, 0x01 }, .id_len = 4, .density = 0x14,
		.nr_pages = 1024, .page_size = 264, .sector_pages = 128, .rewrite_limit = 50000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db021e_times,
		.features = AT45_E | DATAFLASH_AT25PE_ID,
		.max_mhz = 70, .slow_read_mhz = 33, .low_power_mhz = 15,
	}, {
		.name = "at45db041d", .mtd_name = "AT45DB041x", .binary_mtd_name = "at45db041d",
		.id = { 0x1f, 0x24, 0x00, 0x00 }, .id_len = 4, .density = 0x1c,
		.nr_pages = 2048, .page_size = 264, .sector_pages = 256, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db041d_times,
		.features = AT45_D | DATAFLASH_TWO_BUFFERS | DATAFLASH_WRITE_LOCKDOWN,
		.max_mhz = 66, .slow_read_mhz = 33,
	}, {
		.name = "at45db041e", .mtd_name = "AT45DB041x", .binary_mtd_name = "at45db041d",
		.id = { 0x1f, 0x24, 0x00, 0x01 }, .id_len = 4, .density = 0x1c,
		.nr_pages = 2048, .page_size = 264, .sector_pages = 256, .rewrite_limit = 50000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db041e_times,
		.features = AT45_E_LARGE | DATAFLASH_AT25PE_ID,
		.max_mhz = 85, .slow_read_mhz = 40, .low_power_mhz = 15,
	}, {
		.name = "at45db081d", .mtd_name = "AT45DB081B", .binary_mtd_name = "at45db081d",
		.id = { 0x1f, 0x25, 0x00, 0x00 }, .id_len = 4, .density = 0x24,
		.nr_pages = 4096, .page_size = 264, .sector_pages = 256, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db041d_times,
		.features = AT45_D | DATAFLASH_TWO_BUFFERS | DATAFLASH_WRITE_LOCKDOWN,
		.max_mhz = 66, .slow_read_mhz = 33,
	}, {
		.name = "at45db081e", .mtd_name = "AT45DB081B", .binary_mtd_name = "at45db081d",
		.id = { 0x1f, 0x25, 0x00, 0x01 }, .id_len = 4, .density = 0x24,
		.nr_pages = 4096, .page_size = 264, .sector_pages = 256, .rewrite_limit = 50000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db081e_times,
		.features = AT45_E_LARGE | DATAFLASH_AT25PE_ID,
		.max_mhz = 133, .slow_read_mhz = 50, .low_power_mhz = 20,
	}, {
		.name = "at45db161d", .mtd_name = "AT45DB161x", .binary_mtd_name = "at45db161d",
		.id = { 0x1f, 0x26, 0x00, 0x00 }, .id_len = 4, .density = 0x2c,
		.nr_pages = 4096, .page_size = 528, .sector_pages = 256, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db161d_times,
		.features = AT45_D | DATAFLASH_TWO_BUFFERS | DATAFLASH_WRITE_LOCKDOWN,
		.max_mhz = 66, .slow_read_mhz = 33,
	}, {
		.name = "at45db161e", .mtd_name = "AT45DB161x", .binary_mtd_name = "at45db161d",
		.id = { 0x1f, 0x26, 0x00, 0x01 }, .id_len = 4, .density = 0x2c,
		.nr_pages = 4096, .page_size = 528, .sector_pages = 256, .rewrite_limit = 20000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db161e_times,
		.features = AT45_E_LARGE | DATAFLASH_AT25PE_ID,
		.max_mhz = 70, .slow_read_mhz = 40, .low_power_mhz = 10,
	}, {
		.name = "at45db321c", .mtd_name = "AT45DB321x",
		.id = { 0x1f, 0x27, 0x00 }, .id_len = 3, .density = 0x34, .rule_pages = 512,
		.nr_pages = 8192, .page_size = 528, .sector_pages = 128, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &dataflash_generous_times,
		.features = AT45_C | DATAFLASH_TWO_BUFFERS,
		/* U-Boot notes that at a faster clock a dummy byte comes before its status. */
		.max_mhz = 25,
	}, {
		.name = "at45db321d", .mtd_name = "AT45DB321x", .binary_mtd_name = "at45db321d",
		.id = { 0x1f, 0x27, 0x01, 0x00 }, .id_len = 4, .density = 0x34,
		.nr_pages = 8192, .page_size = 528, .sector_pages = 128, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &dataflash_generous_times,
		.features = AT45_D | DATAFLASH_TWO_BUFFERS | DATAFLASH_WRITE_LOCKDOWN,
		.max_mhz = 66,
	}, {
		.name = "at45db321e", .mtd_name = "AT45DB321x", .binary_mtd_name = "at45db321d",
		.id = { 0x1f, 0x27, 0x01, 0x01 }, .id_len = 4, .density = 0x34,
		.nr_pages = 8192, .page_size = 528, .sector_pages = 128, .rewrite_limit = 50000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db321e_times,
		.features = AT45_E_LARGE,
		.max_mhz = 70, .slow_read_mhz = 50, .low_power_mhz = 15,
	}, {
		.name = "at45db641e", .mtd_name = "AT45DB641E", .binary_mtd_name = "at45db641e",
		.id = { 0x1f, 0x28, 0x00, 0x01 }, .id_len = 4, .density = 0x3c,
		.nr_pages = 32768, .page_size = 264, .sector_pages = 1024, .rewrite_limit = 50000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db641e_times,
		.features = AT45_E_LARGE,
		.max_mhz = 85, .slow_read_mhz = 40, .low_power_mhz = 15,
	}, {
		.name = "at45db642d", .mtd_name = "AT45DB642x", .binary_mtd_name = "at45db642d",
		.id = { 0x1f, 0x28, 0x00, 0x00 }, .id_len = 4, .density = 0x3c,
		.nr_pages = 8192, .page_size = 1056, .sector_pages = 256, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db161d_times,
		.features = AT45_D | DATAFLASH_TWO_BUFFERS | DATAFLASH_WRITE_LOCKDOWN,
		.max_mhz = 66, .slow_read_mhz = 33,
	}, {
		.name = "at45db011b", .mtd_name = "AT45DB011B",
		.density = 0x0c, .wp_pages = 256, .rule_pages = 512,
		.nr_pages = 512, .page_size = 264, .sector_pages = 128, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &dataflash_generous_times,
	}, {
		.name = "at45db021b", .mtd_name = "AT45DB021B",
		.density = 0x14, .wp_pages = 256, .rule_pages = 512,
		.nr_pages = 1024, .page_size = 264, .sector_pages = 128, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &dataflash_generous_times,
		.features = DATAFLASH_TWO_BUFFERS,
	}, {
		.name = "at45db041b", .mtd_name = "AT45DB041x",
		.density = 0x1c, .wp_pages = 256, .rule_pages = 512,
		.nr_pages = 2048, .page_size = 264, .sector_pages = 256, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &dataflash_generous_times,
		.features = DATAFLASH_TWO_BUFFERS,
	}, {
		.name = "at45db081b", .mtd_name = "AT45DB081B",
		.density = 0x24, .wp_pages = 256, .rule_pages = 512,
		.nr_pages = 4096, .page_size = 264, .sector_pages = 256, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &dataflash_generous_times,
		.features = DATAFLASH_TWO_BUFFERS,
	}, {
		.name = "at45db161b", .mtd_name = "AT45DB161x",
		.density = 0x2c, .wp_pages = 256,
		.nr_pages = 4096, .page_size = 528, .sector_pages = 256, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &dataflash_generous_times,
		.features = DATAFLASH_TWO_BUFFERS,
	}, {
		.name = "at45db321b", .mtd_name = "AT45DB321x",
		.density = 0x34, .wp_pages = 256, .rule_pages = 512,
		.nr_pages = 8192, .page_size = 528, .sector_pages = 128, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &dataflash_generous_times,
		.features = DATAFLASH_TWO_BUFFERS,
	}, {
		.name = "at45db642", .mtd_name = "AT45DB642x",
		.density = 0x3c, .wp_pages = 256,
		.nr_pages = 8192, .page_size = 1056, .sector_pages = 256, .rewrite_limit = 10000,
		.endurance = 100000, .family = DATAFLASH_AT45, .times = &at45db642_times,
		.features = DATAFLASH_TWO_BUFFERS,
		.max_mhz = 20, .continuous_mhz = 15,
	}, {
		.name = "at26df161", .mtd_name = "at26df161",
		.id = { 0x1f, 0x46, 0x00, 0x00 }, .id_len = 4,
		.nr_pages = 8192, .page_size = 256, .sector_pages = 512, .endurance = 100000,
		.family = DATAFLASH_AT25, .times = &at26df161_times,
		.features = AT26_DF,
		.max_mhz = 66, .slow_read_mhz = 33,
	}, {
		.name = "at25dl161", .mtd_name = "at25dl161",
		.id = { 0x1f, 0x46, 0x03, 0x01 }, .id_len = 4,
		.nr_pages = 8192, .page_size = 256, .sector_pages = 256, .endurance = 100000,
		.family = DATAFLASH_AT25, .times = &at25dl161_times,
		.features = AT25_DL,
		.max_mhz = 85, .slow_read_mhz = 40, .dual_read_mhz = 66,
	},
	{ }
};

/**
 * dataflash_part_by_id() - look a part up by its JEDEC ID
 * @id: the ID as read
 *
 * The last byte is a revision, and does not count.
 *
 * Return: the part, or NULL.
 */
const struct dataflash_part *dataflash_part_by_id(const u8 id[static DATAFLASH_ID_LEN])
{
	const struct dataflash_part *part;

	for (part = dataflash_parts; part->name; part++)
		if (part->id_len && !memcmp(id, part->id, part->id_len))
			return part;

	return NULL;
}

/**
 * dataflash_part_by_density() - look up a part that is older than JEDEC IDs
 * @density: from its status
 *
 * Return: the part, or NULL.
 */
const struct dataflash_part *dataflash_part_by_density(u8 density)
{
	const struct dataflash_part *part;

	for (part = dataflash_parts; part->name; part++)
		if (!part->id_len && part->density == density)
			return part;

	return NULL;
}

/**
 * dataflash_part_geometry() - work out how a part's array is divided
 * @part: the part
 *
 * Return: its geometry, with the page size that it is shipped with.
 */
struct dataflash_geometry dataflash_part_geometry(const struct dataflash_part *part)
{
	struct dataflash_geometry geo = {
		.nr_pages = part->nr_pages,
		.page_size = part->page_size,
		.sector_pages = part->sector_pages,
		.rule_pages = part->rule_pages ?: part->sector_pages,
	};

	if (part->family == DATAFLASH_AT45) {
		geo.sector_0a_pages = AT45_BLOCK_PAGES;
		geo.unit_pages[DATAFLASH_UNIT_SMALL] = 1;
		geo.unit_pages[DATAFLASH_UNIT_MEDIUM] = AT45_BLOCK_PAGES;
	} else {
		geo.unit_pages[DATAFLASH_UNIT_SMALL] = 4 * 1024 / part->page_size;
		geo.unit_pages[DATAFLASH_UNIT_MEDIUM] = 32 * 1024 / part->page_size;
		geo.unit_pages[DATAFLASH_UNIT_LARGE] = 64 * 1024 / part->page_size;
	}
	return geo;
}
