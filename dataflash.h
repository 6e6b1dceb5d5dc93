/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * MTD driver for Atmel/Adesto serial flash: AT45DB, AT26DF161 and AT25DL161.
 *
 * Each folder has one header, and owns its part of a chip's state. Includes and
 * calls go down this list only:
 *
 *	upkeep/		keeping data alive for years; an optional client of the rest, the core
 *	control/	what people and tools set and see
 *	io/		requests: whose turn it is, read, write, erase, verify
 *	chip/		one chip on one bus
 *	format/		which bytes lie where
 *
 * Locks are taken in this order:
 *
 *	&dataflash_control.lock
 *	the MTD core's locks
 *	&dataflash_io.request_lock, or &dataflash_queue.reader_lock
 *	&dataflash_chip.lock
 *	&dataflash_queue.lock
 *
 * Documentation/architecture.rst says what each protects, and names the module's other lock.
 */
#ifndef DATAFLASH_H
#define DATAFLASH_H

#include "upkeep/upkeep.h"

/**
 * struct dataflash - all the state of one chip
 * @control: its settings and MTDs, and the count of references to all of this
 * @upkeep: the ages of its pages
 * @io: its requests
 * @chip: the chip itself
 * @debugfs: its directory
 */
struct dataflash {
	struct dataflash_control control;
	struct dataflash_upkeep upkeep;
	struct dataflash_io io;
	struct dataflash_chip chip;
	struct dentry *debugfs;
};

/* dataflash_debugfs.c */
#ifdef CONFIG_MTD_ATMEL_DATAFLASH_DEBUG
void dataflash_debugfs_init(void);
void dataflash_debugfs_exit(void);
void dataflash_debugfs_add(struct dataflash *df);
void dataflash_debugfs_del(struct dataflash *df);
#else
static inline void dataflash_debugfs_init(void) { }
static inline void dataflash_debugfs_exit(void) { }
static inline void dataflash_debugfs_add(struct dataflash *df) { }
static inline void dataflash_debugfs_del(struct dataflash *df) { }
#endif

#endif /* DATAFLASH_H */
