/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The description of a simulated part.
 */
#ifndef SIM_MODEL_PART_H
#define SIM_MODEL_PART_H

#include "portable.h"

#define SIM_MAX_PAGE		1056
#define SIM_MAX_SECTORS		64

/* Groups of commands that a part may have: &sim_model.has and &sim_command.needs */
#define SIM_JEDEC	BIT(0)
#define SIM_BUFFER2	BIT(1)
#define SIM_OTP_READ	BIT(2)
#define SIM_GEN_D	BIT(3)
#define SIM_PAGE_BACK	BIT(4)	/* the page size changes at once, both ways */
#define SIM_GEN_E	BIT(5)
#define SIM_CHIP_ERASE	BIT(6)	/* absent also where an erratum forbids it */
#define SIM_GEN_DL	BIT(7)
#define SIM_SUSPEND	BIT(8)
#define SIM_SECURITY	BIT(9)	/* an AT45's lockdown, and the user's half of its OTP */
#define SIM_READ_1B	BIT(10)
#define SIM_GEN_PE	BIT(11)	/* ignores 35h and B0h, which its ID promises */

/* The times of a datasheet, by its symbols */
enum sim_time {
	T_EP, T_P, T_BP, T_PE, T_BE, T_SE, T_CE, T_4K, T_32K, T_64K, T_XFR, T_COMP,
	T_OTPP, T_LOCK, T_SUSP, T_RES, T_SWRST, T_EDPD, T_RDPD, T_EUDPD, T_XUDPD,
	T_VCSL, T_PUW, T_PWD, T_COUNT
};

/* The clock limits of a datasheet. F_CONTINUOUS is for an AT45's reads with dummy bytes. */
enum sim_clock { F_ANY, F_CONTINUOUS, F_SLOW, F_LOW_POWER, F_DUAL, F_COUNT };

/* What draws current */
enum sim_load { I_STANDBY, I_BUS, I_PROGRAM, I_ERASE, I_DEEP, I_ULTRA, I_OFF, I_COUNT };

/**
 * struct sim_sheet - the figures of a datasheet
 * @us: typical and maximum times; where one of the two is 0, the other is used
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
 * @sector: pages in a physical sector, in which 0a and 0b count as one
 * @true_sector: the most pages that age each other, where @sector is only nominal; or 0
 * @family: its family's command table
 * @has: the groups of those commands that it has
 * @id: its JEDEC ID, of which the fourth byte counts those that follow
 * @status: the fixed bits of an AT45's status
 * @status_mhz: above this clock a dummy byte comes before the status; 0 if it never does
 * @wp_pages: WP guards so many pages at the start, on a part without sector protection
 * @rewrite: the limit of the page-rewrite rule, or 0
 * @sheet: its datasheet's figures, or those of the most similar part
 */
struct sim_model {
	const char *name;
	u32 pages;
	u32 page;
	u32 sector;
	u32 true_sector;
	const struct sim_family *family;
	u32 has;
	u8 id[5];
	u8 status;
	u32 status_mhz;
	u32 wp_pages;
	u32 rewrite;
	const struct sim_sheet *sheet;
};

const struct sim_model *sim_model_at(unsigned int index);

#endif /* SIM_MODEL_PART_H */
