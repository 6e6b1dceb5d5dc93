/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * upkeep/: keeping data alive for years.
 *
 * All state here is protected by &dataflash_io.request_lock.
 */
#ifndef DATAFLASH_UPKEEP_H
#define DATAFLASH_UPKEEP_H

#include "../io/io.h"

/**
 * struct dataflash_wear - the page-rewrite rule's account of a physical sector
 * @ops: programs and erases since probe
 * @age: those since the sector's bits in &dataflash_upkeep.rewritten were cleared
 * @nr_rewritten: how many of those bits are set
 * @credit: operations that no automatic refresh has made up for yet
 * @next: the page within the sector to refresh next
 * @started: @next has been chosen
 * @warned: the log has said that the limit is near
 */
struct dataflash_wear {
	u32 ops;
	u32 age;
	u32 nr_rewritten;
	u32 credit;
	u32 next;
	bool started;
	bool warned;
};

/**
 * struct dataflash_upkeep - what keeps one chip's data alive
 * @io: the chip's requests
 * @observer: counts each program and erase
 * @auto_refresh: writes earn refreshes
 * @rewritten: the pages rewritten lately
 * @wear: for each physical sector
 */
struct dataflash_upkeep {
	struct dataflash_io *io;
	struct dataflash_observer observer;
	bool auto_refresh;
	unsigned long *rewritten;
	struct dataflash_wear *wear;
};

/* age.c */
int dataflash_upkeep_init(struct dataflash_upkeep *upkeep, bool auto_refresh);

/* refresh.c */
int dataflash_refresh_earned(struct dataflash_upkeep *upkeep, u32 first_page, u32 last_page);
int dataflash_refresh_sectors(struct dataflash_upkeep *upkeep, const unsigned long *sectors);

#endif /* DATAFLASH_UPKEEP_H */
