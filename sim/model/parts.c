// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulated parts, one row each.
 */

#include "command.h"

#define MS	1000
#define UA	1000
#define MA	1000000

/*
 * Where a datasheet has two supply ranges, typical times, currents and the fastest
 * clock are those at 3 V, and every maximum time is the longer one. Of two
 * revisions, the stricter counts.
 */
static const struct sim_sheet sheet_011d = {
	.us = {
		[T_EP] = { 14 * MS, 35 * MS }, [T_P] = { 2 * MS, 4 * MS },
		[T_PE] = { 13 * MS, 32 * MS }, [T_BE] = { 18 * MS, 35 * MS },
		[T_SE] = { 400 * MS, 700 * MS }, [T_CE] = { 1200 * MS, 3000 * MS },
		[T_XFR] = { 0, 200 }, [T_COMP] = { 0, 200 }, [T_OTPP] = { 2 * MS, 4 * MS },
		[T_EDPD] = { 0, 3 }, [T_RDPD] = { 0, 35 },
		[T_VCSL] = { 0, 1 * MS }, [T_PUW] = { 0, 20 * MS },
	},
	.mhz = { [F_ANY] = 66, [F_CONTINUOUS] = 66, [F_SLOW] = 33 },
	.na = { 25 * UA, 7 * MA, 12 * MA, 12 * MA, 15 * UA },
	.mv = 3000,
};

static const struct sim_sheet sheet_021e = {
	.us = {
		[T_EP] = { 10 * MS, 35 * MS }, [T_P] = { 1500, 3 * MS }, [T_BP] = { 8 },
		[T_PE] = { 6 * MS, 25 * MS }, [T_BE] = { 25 * MS, 35 * MS },
		[T_SE] = { 350 * MS, 550 * MS }, [T_CE] = { 3000 * MS, 4000 * MS },
		[T_XFR] = { 0, 100 }, [T_COMP] = { 0, 100 }, [T_OTPP] = { 200, 500 },
		[T_LOCK] = { 0, 200 }, [T_SWRST] = { 0, 35 },
		[T_EDPD] = { 0, 2 }, [T_RDPD] = { 0, 35 },
		[T_EUDPD] = { 0, 3 }, [T_XUDPD] = { 0, 240 },
		[T_VCSL] = { 0, 70 }, [T_PUW] = { 0, 3 * MS },
	},
	.mhz = { [F_ANY] = 70, [F_CONTINUOUS] = 85, [F_SLOW] = 33, [F_LOW_POWER] = 15 },
	.na = { 25 * UA, 7 * MA, 10 * MA, 8 * MA, 5 * UA, 350 },
	.mv = 3000,
};

static const struct sim_sheet sheet_041d = {
	.us = {
		[T_EP] = { 14 * MS, 35 * MS }, [T_P] = { 2 * MS, 4 * MS },
		[T_PE] = { 13 * MS, 32 * MS }, [T_BE] = { 30 * MS, 75 * MS },
		[T_SE] = { 1600 * MS, 5000 * MS },
		[T_XFR] = { 0, 200 }, [T_COMP] = { 0, 200 }, [T_OTPP] = { 2 * MS, 4 * MS },
		[T_EDPD] = { 0, 3 }, [T_RDPD] = { 0, 35 },
		[T_VCSL] = { 0, 70 }, [T_PUW] = { 0, 20 * MS },
	},
	.mhz = { [F_ANY] = 66, [F_CONTINUOUS] = 66, [F_SLOW] = 33 },
	.na = { 25 * UA, 7 * MA, 12 * MA, 12 * MA, 5 * UA },
	.mv = 3000,
};

static const struct sim_sheet sheet_041e = {
	.us = {
		[T_EP] = { 15 * MS, 25 * MS }, [T_P] = { 1500, 3 * MS }, [T_BP] = { 8 },
		[T_PE] = { 12 * MS, 25 * MS }, [T_BE] = { 30 * MS, 35 * MS },
		[T_SE] = { 700 * MS, 1100 * MS }, [T_CE] = { 5000 * MS, 17000 * MS },
		[T_XFR] = { 0, 100 }, [T_COMP] = { 0, 100 }, [T_OTPP] = { 200, 500 },
		[T_LOCK] = { 0, 200 }, [T_SUSP] = { 20, 30 }, [T_RES] = { 20, 30 },
		[T_SWRST] = { 0, 35 }, [T_EDPD] = { 0, 2 }, [T_RDPD] = { 0, 35 },
		[T_EUDPD] = { 0, 3 }, [T_XUDPD] = { 0, 240 },
		[T_VCSL] = { 0, 70 }, [T_PUW] = { 0, 3 * MS },
	},
	.mhz = { [F_ANY] = 85, [F_CONTINUOUS] = 85, [F_SLOW] = 40, [F_LOW_POWER] = 15 },
	.na = { 25 * UA, 7 * MA, 14 * MA, 8 * MA, 5 * UA, 400 },
	.mv = 3000,
};

static const struct sim_sheet sheet_081e = {
	.us = {
		[T_EP] = { 15 * MS, 55 * MS }, [T_P] = { 2 * MS, 4 * MS }, [T_BP] = { 8 },
		[T_PE] = { 12 * MS, 50 * MS }, [T_BE] = { 30 * MS, 75 * MS },
		[T_SE] = { 700 * MS, 1300 * MS }, [T_CE] = { 10000 * MS, 20000 * MS },
		[T_XFR] = { 0, 200 }, [T_COMP] = { 0, 200 }, [T_OTPP] = { 200, 500 },
		[T_LOCK] = { 0, 200 }, [T_SUSP] = { 20, 40 }, [T_RES] = { 3, 5 },
		[T_SWRST] = { 0, 50 }, [T_EDPD] = { 0, 3 }, [T_RDPD] = { 0, 35 },
		[T_EUDPD] = { 0, 3 }, [T_XUDPD] = { 0, 100 },
		[T_VCSL] = { 0, 70 }, [T_PUW] = { 0, 3 * MS }, [T_PWD] = { 0, 300 },
	},
	.mhz = { [F_ANY] = 133, [F_CONTINUOUS] = 133, [F_SLOW] = 50, [F_LOW_POWER] = 20 },
	.na = { 25 * UA, 11 * MA, 14 * MA, 8 * MA, 4500, 400 },
	.mv = 3000,
};

/* The AT45DB642D's differs only in its currents. */
static const struct sim_sheet sheet_161d = {
	.us = {
		[T_EP] = { 17 * MS, 40 * MS }, [T_P] = { 3 * MS, 6 * MS },
		[T_PE] = { 15 * MS, 35 * MS }, [T_BE] = { 45 * MS, 100 * MS },
		[T_SE] = { 1600 * MS, 5000 * MS },
		[T_XFR] = { 0, 400 }, [T_COMP] = { 0, 400 }, [T_OTPP] = { 3 * MS, 6 * MS },
		[T_EDPD] = { 0, 3 }, [T_RDPD] = { 0, 35 },
		[T_VCSL] = { 0, 50 }, [T_PUW] = { 0, 20 * MS },
	},
	.mhz = { [F_ANY] = 66, [F_CONTINUOUS] = 66, [F_SLOW] = 33 },
	.na = { 25 * UA, 7 * MA, 12 * MA, 12 * MA, 9 * UA },
	.mv = 3000,
};

static const struct sim_sheet sheet_161e = {
	.us = {
		[T_EP] = { 15 * MS, 40 * MS }, [T_P] = { 3 * MS, 6 * MS }, [T_BP] = { 8 },
		[T_PE] = { 12 * MS, 35 * MS }, [T_BE] = { 45 * MS, 100 * MS },
		[T_SE] = { 1400 * MS, 3500 * MS }, [T_CE] = { 22000 * MS, 40000 * MS },
		[T_XFR] = { 0, 200 }, [T_COMP] = { 0, 220 }, [T_OTPP] = { 200, 500 },
		[T_LOCK] = { 0, 200 }, [T_SUSP] = { 20, 40 }, [T_RES] = { 20, 40 },
		[T_SWRST] = { 0, 35 }, [T_EDPD] = { 0, 3 }, [T_RDPD] = { 0, 35 },
		[T_EUDPD] = { 0, 4 }, [T_XUDPD] = { 0, 180 },
		[T_VCSL] = { 0, 70 }, [T_PUW] = { 0, 5 * MS },
	},
	.mhz = { [F_ANY] = 70, [F_CONTINUOUS] = 85, [F_SLOW] = 40, [F_LOW_POWER] = 10 },
	.na = { 25 * UA, 11 * MA, 12 * MA, 14 * MA, 3 * UA, 400 },
	.mv = 3000,
};

static const struct sim_sheet sheet_321e = {
	.us = {
		[T_EP] = { 17 * MS, 35 * MS }, [T_P] = { 3 * MS, 4 * MS }, [T_BP] = { 8 },
		[T_PE] = { 12 * MS, 35 * MS }, [T_BE] = { 45 * MS, 100 * MS },
		[T_SE] = { 700 * MS, 1400 * MS }, [T_CE] = { 45000 * MS, 80000 * MS },
		[T_XFR] = { 0, 200 }, [T_COMP] = { 0, 200 }, [T_OTPP] = { 200, 500 },
		[T_LOCK] = { 0, 100 }, [T_SUSP] = { 20, 30 }, [T_RES] = { 20, 30 },
		[T_SWRST] = { 0, 35 }, [T_EDPD] = { 0, 2 }, [T_RDPD] = { 0, 35 },
		[T_EUDPD] = { 0, 4 }, [T_XUDPD] = { 0, 180 },
		[T_VCSL] = { 0, 85 }, [T_PUW] = { 0, 3 * MS },
	},
	.mhz = { [F_ANY] = 70, [F_CONTINUOUS] = 85, [F_SLOW] = 50, [F_LOW_POWER] = 15 },
	.na = { 25 * UA, 7 * MA, 12 * MA, 12 * MA, 5 * UA, 400 },
	.mv = 3000,
};

static const struct sim_sheet sheet_641e = {
	.us = {
		[T_EP] = { 8 * MS, 35 * MS }, [T_P] = { 1500, 5 * MS }, [T_BP] = { 8 },
		[T_PE] = { 7 * MS, 35 * MS }, [T_BE] = { 25 * MS, 50 * MS },
		[T_SE] = { 2500 * MS, 6500 * MS }, [T_CE] = { 80000 * MS, 208000 * MS },
		[T_XFR] = { 0, 180 }, [T_COMP] = { 0, 180 }, [T_OTPP] = { 200, 500 },
		[T_LOCK] = { 0, 200 }, [T_SUSP] = { 20, 30 }, [T_RES] = { 3, 5 },
		[T_SWRST] = { 0, 35 }, [T_EDPD] = { 0, 2 }, [T_RDPD] = { 0, 35 },
		[T_EUDPD] = { 0, 3 }, [T_XUDPD] = { 0, 100 },
		[T_VCSL] = { 0, 70 }, [T_PUW] = { 0, 3 * MS }, [T_PWD] = { 0, 300 },
	},
	.mhz = { [F_ANY] = 85, [F_CONTINUOUS] = 85, [F_SLOW] = 40, [F_LOW_POWER] = 15 },
	.na = { 25 * UA, 7 * MA, 14 * MA, 8 * MA, 6 * UA, 400 },
	.mv = 3000,
};

/* Its datasheet gives no typical times. */
static const struct sim_sheet sheet_642 = {
	.us = {
		[T_EP] = { 0, 20 * MS }, [T_P] = { 0, 14 * MS },
		[T_PE] = { 0, 8 * MS }, [T_BE] = { 0, 12 * MS },
		[T_XFR] = { 0, 700 }, [T_COMP] = { 0, 700 },
		[T_VCSL] = { 0, 20 * MS }, [T_PUW] = { 0, 20 * MS },
	},
	.mhz = { [F_ANY] = 20, [F_CONTINUOUS] = 15 },
	.na = { 2 * UA, 4 * MA, 20 * MA, 20 * MA },
	.mv = 3600,
};

static const struct sim_sheet sheet_26df = {
	.us = {
		[T_P] = { 1500, 5 * MS }, [T_4K] = { 50 * MS, 200 * MS },
		[T_32K] = { 350 * MS, 600 * MS }, [T_64K] = { 700 * MS, 1000 * MS },
		[T_EDPD] = { 0, 3 }, [T_RDPD] = { 0, 3 },
		[T_VCSL] = { 0, 50 }, [T_PUW] = { 0, 10 * MS },
	},
	.mhz = { [F_ANY] = 66, [F_SLOW] = 33 },
	.na = { 25 * UA, 7 * MA, 12 * MA, 14 * MA, 4 * UA },
	.mv = 3000,
};

static const struct sim_sheet sheet_25dl = {
	.us = {
		[T_P] = { 1 * MS, 3 * MS }, [T_BP] = { 8 }, [T_4K] = { 50 * MS, 200 * MS },
		[T_32K] = { 250 * MS, 600 * MS }, [T_64K] = { 550 * MS, 950 * MS },
		[T_CE] = { 16000 * MS, 28000 * MS }, [T_OTPP] = { 200, 500 },
		[T_LOCK] = { 0, 200 }, [T_SUSP] = { 25, 40 }, [T_RES] = { 12, 20 },
		[T_SWRST] = { 0, 30 }, [T_EDPD] = { 0, 3 }, [T_RDPD] = { 0, 35 },
		[T_VCSL] = { 0, 70 }, [T_PUW] = { 0, 10 * MS },
	},
	.mhz = { [F_ANY] = 85, [F_SLOW] = 40, [F_DUAL] = 66 },
	.na = { 25 * UA, 10 * MA, 17 * MA, 14 * MA, 8 * UA },
	.mv = 1800,
};

#define GEN_C	(SIM_JEDEC | SIM_OTP_READ)
#define GEN_D	(GEN_C | SIM_GEN_D | SIM_SECURITY)
#define GEN_E	(GEN_D | SIM_PAGE_BACK | SIM_GEN_E | SIM_CHIP_ERASE)
#define GEN_PE	((GEN_E & ~SIM_SECURITY) | SIM_GEN_PE)

/* What the 2-Mbit parts lack */
#define LARGE_E	(SIM_BUFFER2 | SIM_READ_1B | SIM_SUSPEND)
#define LARGE_PE	(SIM_BUFFER2 | SIM_READ_1B)

/*
 * A part whose datasheet was not at hand has only the commands that it is known
 * to have, and uses the times and currents of a similar part. Undefined status
 * bits are set, so that a driver that trusts them goes wrong.
 */
static const struct sim_model sim_models[] = {
	{ .name = "at45db011d", .pages = 512, .page = 264, .sector = 128, .family = &sim_at45,
	  .has = GEN_D | SIM_CHIP_ERASE, .id = { 0x1f, 0x22, 0x00, 0x00 },
	  .status = 0x0c, .rewrite = 10000, .sheet = &sheet_011d },
	{ .name = "at45db021d", .pages = 1024, .page = 264, .sector = 128, .family = &sim_at45,
	  .has = GEN_D | SIM_CHIP_ERASE, .id = { 0x1f, 0x23, 0x00, 0x00 },
	  .status = 0x14, .rewrite = 10000, .sheet = &sheet_011d },
	{ .name = "at45db021e", .pages = 1024, .page = 264, .sector = 128, .family = &sim_at45,
	  .has = GEN_E, .id = { 0x1f, 0x23, 0x00, 0x01 },
	  .status = 0x14, .rewrite = 50000, .sheet = &sheet_021e },
	{ .name = "at45db041d", .pages = 2048, .page = 264, .sector = 256, .family = &sim_at45,
	  .has = GEN_D | SIM_BUFFER2, .id = { 0x1f, 0x24, 0x00, 0x00 },
	  .status = 0x1c, .rewrite = 10000, .sheet = &sheet_041d },
	{ .name = "at45db041e", .pages = 2048, .page = 264, .sector = 256, .family = &sim_at45,
	  .has = GEN_E | LARGE_E, .id = { 0x1f, 0x24, 0x00, 0x01 },
	  .status = 0x1c, .rewrite = 50000, .sheet = &sheet_041e },
	{ .name = "at45db081d", .pages = 4096, .page = 264, .sector = 256, .family = &sim_at45,
	  .has = GEN_D | SIM_BUFFER2, .id = { 0x1f, 0x25, 0x00, 0x00 },
	  .status = 0x24, .rewrite = 10000, .sheet = &sheet_041d },
	{ .name = "at45db081e", .pages = 4096, .page = 264, .sector = 256, .family = &sim_at45,
	  .has = GEN_E | LARGE_E, .id = { 0x1f, 0x25, 0x00, 0x01 },
	  .status = 0x24, .rewrite = 50000, .sheet = &sheet_081e },
	{ .name = "at45db161d", .pages = 4096, .page = 528, .sector = 256, .family = &sim_at45,
	  .has = GEN_D | SIM_BUFFER2, .id = { 0x1f, 0x26, 0x00, 0x00 },
	  .status = 0x2c, .rewrite = 10000, .sheet = &sheet_161d },
	{ .name = "at45db161e", .pages = 4096, .page = 528, .sector = 256, .family = &sim_at45,
	  .has = GEN_E | LARGE_E, .id = { 0x1f, 0x26, 0x00, 0x01 },
	  .status = 0x2c, .rewrite = 20000, .sheet = &sheet_161e },
	{ .name = "at45db321c", .pages = 8192, .page = 528, .sector = 128, .family = &sim_at45,
	  .true_sector = 512,
	  .has = GEN_C | SIM_BUFFER2, .id = { 0x1f, 0x27, 0x00, 0x00 },
	  .status = 0x35, .status_mhz = 25, .rewrite = 10000, .sheet = &sheet_161e },
	{ .name = "at45db321d", .pages = 8192, .page = 528, .sector = 128, .family = &sim_at45,
	  .has = GEN_D | SIM_BUFFER2, .id = { 0x1f, 0x27, 0x01, 0x00 },
	  .status = 0x34, .rewrite = 10000, .sheet = &sheet_161d },
	{ .name = "at45db321e", .pages = 8192, .page = 528, .sector = 128, .family = &sim_at45,
	  .has = GEN_E | LARGE_E, .id = { 0x1f, 0x27, 0x01, 0x01 },
	  .status = 0x34, .rewrite = 50000, .sheet = &sheet_321e },
	{ .name = "at45db641e", .pages = 32768, .page = 264, .sector = 1024, .family = &sim_at45,
	  .has = GEN_E | LARGE_E, .id = { 0x1f, 0x28, 0x00, 0x01 },
	  .status = 0x3c, .rewrite = 50000, .sheet = &sheet_641e },
	{ .name = "at45db642d", .pages = 8192, .page = 1056, .sector = 256, .family = &sim_at45,
	  .has = GEN_D | SIM_BUFFER2, .id = { 0x1f, 0x28, 0x00, 0x00 },
	  .status = 0x3c, .rewrite = 10000, .sheet = &sheet_161d },
	{ .name = "at45db011b", .pages = 512, .page = 264, .sector = 128, .family = &sim_at45,
	  .true_sector = 512,
	  .status = 0x0f, .wp_pages = 256, .rewrite = 10000, .sheet = &sheet_011d },
	{ .name = "at45db021b", .pages = 1024, .page = 264, .sector = 128, .family = &sim_at45,
	  .true_sector = 512,
	  .has = SIM_BUFFER2,
	  .status = 0x17, .wp_pages = 256, .rewrite = 10000, .sheet = &sheet_011d },
	{ .name = "at45db041b", .pages = 2048, .page = 264, .sector = 256, .family = &sim_at45,
	  .true_sector = 512,
	  .has = SIM_BUFFER2,
	  .status = 0x1f, .wp_pages = 256, .rewrite = 10000, .sheet = &sheet_011d },
	{ .name = "at45db081b", .pages = 4096, .page = 264, .sector = 256, .family = &sim_at45,
	  .true_sector = 512,
	  .has = SIM_BUFFER2,
	  .status = 0x27, .wp_pages = 256, .rewrite = 10000, .sheet = &sheet_011d },
	{ .name = "at45db161b", .pages = 4096, .page = 528, .sector = 256, .family = &sim_at45,
	  .has = SIM_BUFFER2,
	  .status = 0x2f, .wp_pages = 256, .rewrite = 10000, .sheet = &sheet_161e },
	{ .name = "at45db321b", .pages = 8192, .page = 528, .sector = 128, .family = &sim_at45,
	  .true_sector = 512,
	  .has = SIM_BUFFER2,
	  .status = 0x37, .wp_pages = 256, .rewrite = 10000, .sheet = &sheet_161e },
	{ .name = "at45db642", .pages = 8192, .page = 1056, .sector = 256, .family = &sim_at45,
	  .has = SIM_BUFFER2,
	  .status = 0x3f, .wp_pages = 256, .rewrite = 10000, .sheet = &sheet_642 },
	{ .name = "at25pe20", .pages = 1024, .page = 264, .sector = 128, .family = &sim_at45,
	  .has = GEN_PE, .id = { 0x1f, 0x23, 0x00, 0x01 },
	  .status = 0x14, .rewrite = 50000, .sheet = &sheet_021e },
	{ .name = "at25pe40", .pages = 2048, .page = 264, .sector = 256, .family = &sim_at45,
	  .has = GEN_PE | LARGE_PE, .id = { 0x1f, 0x24, 0x00, 0x01 },
	  .status = 0x1c, .rewrite = 50000, .sheet = &sheet_041e },
	{ .name = "at25pe80", .pages = 4096, .page = 264, .sector = 256, .family = &sim_at45,
	  .has = GEN_PE | LARGE_PE, .id = { 0x1f, 0x25, 0x00, 0x01 },
	  .status = 0x24, .rewrite = 50000, .sheet = &sheet_081e },
	{ .name = "at25pe16", .pages = 4096, .page = 528, .sector = 256, .family = &sim_at45,
	  .has = GEN_PE | LARGE_PE, .id = { 0x1f, 0x26, 0x00, 0x01 },
	  .status = 0x2c, .rewrite = 20000, .sheet = &sheet_161e },
	{ .name = "at26df161", .pages = 8192, .page = 256, .sector = 512, .family = &sim_at25,
	  .has = SIM_JEDEC, .id = { 0x1f, 0x46, 0x00, 0x00 }, .sheet = &sheet_26df },
	{ .name = "at25dl161", .pages = 8192, .page = 256, .sector = 256, .family = &sim_at25,
	  .has = SIM_JEDEC | SIM_GEN_DL | SIM_SUSPEND | SIM_CHIP_ERASE,
	  .id = { 0x1f, 0x46, 0x03, 0x01 }, .sheet = &sheet_25dl },
};

/**
 * sim_model_at() - list the simulated parts
 * @index: counts from 0
 *
 * Return: a part, or NULL after the last.
 */
const struct sim_model *sim_model_at(unsigned int index)
{
	return index < ARRAY_SIZE(sim_models) ? &sim_models[index] : NULL;
}
