/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * MTD driver for Atmel/Adesto serial flash: AT45DB, AT26DF161 and AT25DL161.
 *
 * Each folder has one header, and owns its part of a chip's state. Includes and
 * calls go down this list only:
 *
 *	control/	what people and tools set and see
 *	upkeep/		keeping data alive for years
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
 *	&dataflash_queue.lock, or the lock of the codes that chips share
 *
 * Documentation/architecture.rst says what each protects, and names the module's other lock.
 */
#ifndef DATAFLASH_H
#define DATAFLASH_H

#include "control/control.h"

/**
 * struct dataflash - all the state of one chip
 * @control: its settings and MTDs, and the count of references to all of this
 * @upkeep: the ages of its pages
 * @io: its requests
 * @chip: the chip itself
 */
struct dataflash {
	struct dataflash_control control;
	struct dataflash_upkeep upkeep;
	struct dataflash_io io;
	struct dataflash_chip chip;
};

/* dataflash_mtd.c */
void dataflash_set_io_ops(struct mtd_info *mtd);

#endif /* DATAFLASH_H */
