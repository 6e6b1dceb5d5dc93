/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The chip model as the QEMU device "dataflash". On the machines of boards.patch, a
 * "-drive if=mtd" becomes one. The drive is a chip image, whose size says whether the pages are
 * native or binary. The other properties are set with "-global dataflash.NAME=VALUE":
 *
 *	part	the part, such as at45db161e
 *	regs	a drive that keeps the registers; it may start empty
 *	weak	likewise, one that keeps which pages an interrupted erase has left weak. The
 *		list that make run keeps in its .regs file is not read
 *	hz	the SPI clock, for bus times and the datasheet's limits; 20 MHz by default
 *	cut	kill QEMU during this program or erase, counted from 1, or just after it
 *	seed	decides the exact moment of that, and how operations tear
 *	control	the address of a port for tests; see control.c
 *
 * The chip stays busy on QEMU's virtual clock, and reports violations on standard error. It
 * ignores a pulse of the chip select that has no clock in it, since some controllers make one as
 * they set up their pins.
 *
 * Ending QEMU in any way is a power cut. While an operation runs, the drives already hold its
 * pages as a cut would tear them.
 */
#ifndef SIM_QEMU_DATAFLASH_H
#define SIM_QEMU_DATAFLASH_H

#include "exec/memory.h"
#include "hw/ssi/ssi.h"
#include "qemu/timer.h"
#include "sysemu/block-backend.h"

/* QEMU and the model each define a function of this name. */
#define is_power_of_2 sim_is_power_of_2
#include "../model/message.h"
#undef is_power_of_2

/**
 * struct sim_image - the drives that keep a chip when QEMU has ended
 * @array: every page at its size in effect
 * @regs: a &struct sim_registers, padded to SIM_STORE_ARRAY bytes; may be NULL
 * @weak: &sim_cells.health; may be NULL
 * @saved: a second chip, whose cells are what the drives hold
 * @page_size: of the pages in @array, or 0 if it has to be written anew
 * @ops: the running and the two suspended operations, when the chip was last saved
 */
struct sim_image {
	BlockBackend *array;
	BlockBackend *regs;
	BlockBackend *weak;
	struct sim_chip saved;
	u32 page_size;
	struct sim_op ops[3];
};

/**
 * struct sim_control - a port through which a guest's tests handle the chip
 * @address: where it is mapped, or 0 for nowhere
 * @region: its register
 * @request: the line that the guest is writing
 * @reply: what the guest has yet to read of the answer
 */
struct sim_control {
	uint64_t address;
	MemoryRegion region;
	GString *request;
	GString *reply;
};

/**
 * struct sim_device - a socket on an SSI bus, and the chip in it
 * @parent: QEMU's part
 * @part: the name of the part that it starts with
 * @hz: the bus clock, which QEMU's controllers do not model
 * @seed: decides how operations tear, and the moment of the cut
 * @cut: kill QEMU during or soon after this program or erase, counted from 1; or 0
 * @chip: the chip
 * @image: its drives
 * @control: its port for tests
 * @message: the last message
 * @in_message: it is still under way
 * @selected_at: when the chip select last fell
 * @ahead: how far the chip's clock is ahead of QEMU's
 * @end_timer: for the end of the running operation
 * @cut_timer: for the cut
 */
struct sim_device {
	SSIPeripheral parent;

	char *part;
	u32 hz;
	u32 seed;
	u32 cut;

	struct sim_chip chip;
	struct sim_image image;
	struct sim_control control;
	struct sim_message message;
	bool in_message;
	s64 selected_at;
	s64 ahead;
	QEMUTimer *end_timer;
	QEMUTimer *cut_timer;
};

s64 sim_device_now(const struct sim_device *device);
void sim_device_sync(struct sim_device *device);
void sim_device_power_cycle(struct sim_device *device);
bool sim_device_replace(struct sim_device *device, const char *part, bool binary, Error **errp);

void sim_image_new_chip(struct sim_image *image, struct sim_chip *chip, bool binary, u32 seed);
bool sim_image_load(struct sim_image *image, struct sim_chip *chip, Error **errp);
void sim_image_save(struct sim_image *image, const struct sim_chip *chip);

void sim_control_init(struct sim_device *device);

#endif /* SIM_QEMU_DATAFLASH_H */
