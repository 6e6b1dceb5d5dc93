// SPDX-License-Identifier: GPL-2.0-only
/*
 * The beginning and the end of a read or request: keeping the chip bound, awake
 * and protected as it should be.
 */

#include <linux/pm_runtime.h>

#include "io.h"

/**
 * dataflash_io_start() - allocate what requests need, until the unbind
 * @io: the requests to a chip whose part is known
 * @verify: read every program and erase back
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_io_start(struct dataflash_io *io, bool verify)
{
	struct dataflash_chip *chip = io->chip;

	io->verify = verify;
	io->erased.pages = devm_bitmap_zalloc(chip->dev, chip->geo.nr_pages, GFP_KERNEL);
	io->erased.doubtful_page = chip->geo.nr_pages;
	io->hidden = devm_bitmap_zalloc(chip->dev, chip->geo.nr_pages, GFP_KERNEL);
	io->images[0] = devm_kmalloc_array(chip->dev, 2, chip->part->page_size, GFP_KERNEL);
	if (!io->erased.pages || !io->hidden || !io->images[0])
		return -ENOMEM;

	io->images[1] = io->images[0] + chip->part->page_size;
	return 0;
}

/**
 * dataflash_keep_awake() - keep the chip bound and powered
 * @io: the chip's requests
 *
 * Waits while the system is suspended. Calls must not nest.
 *
 * Return: 0, after which the caller must call dataflash_allow_sleep(), or an error.
 */
int dataflash_keep_awake(struct dataflash_io *io)
{
	struct dataflash_chip *chip = io->chip;
	int ret;

	ret = dataflash_join_queue(io);
	if (ret)
		return ret;

	ret = chip->power_down ? pm_runtime_resume_and_get(chip->dev) : 0;
	if (ret)
		dataflash_leave_queue(io);
	return ret;
}

/**
 * dataflash_allow_sleep() - undo dataflash_keep_awake()
 * @io: the chip's requests
 */
void dataflash_allow_sleep(struct dataflash_io *io)
{
	if (io->chip->power_down) {
		pm_runtime_mark_last_busy(io->chip->dev);
		pm_runtime_put_autosuspend(io->chip->dev);
	}
	dataflash_leave_queue(io);
}

/**
 * dataflash_prepare_request() - prepare the chip, and forget what may no longer hold of it
 * @io: the chip's requests, with the locks of a request held
 *
 * Return: 0 or an error.
 */
int dataflash_prepare_request(struct dataflash_io *io)
{
	struct dataflash_erased_pages *erased = &io->erased;
	int ret = dataflash_prepare(io->chip);

	if (dataflash_check_epoch(io)) {
		erased->epoch = io->chip->epoch;
		bitmap_zero(erased->pages, io->chip->geo.nr_pages);
		erased->tail_offset = 0;
	}

	return ret;
}

/**
 * dataflash_begin_any_size() - start a request that sends no address
 * @io: the chip's requests
 *
 * Return: as dataflash_begin_request().
 */
int dataflash_begin_any_size(struct dataflash_io *io)
{
	int ret;

	ret = dataflash_keep_awake(io);
	if (ret)
		return ret;

	dataflash_lock_requests(io);
	ret = dataflash_check_bound(io);
	if (!ret)
		ret = dataflash_prepare_request(io);
	if (ret) {
		dataflash_unlock_requests(io);
		dataflash_allow_sleep(io);
	}
	return ret;
}

/**
 * dataflash_begin_request() - start a request
 * @io: the chip's requests
 *
 * Return: 0 with the chip locked and idle and &dataflash_chip.status fresh, after
 * which the caller must call dataflash_end_request(); or an error.
 */
int dataflash_begin_request(struct dataflash_io *io)
{
	int ret;

	ret = dataflash_begin_any_size(io);
	if (ret)
		return ret;

	ret = dataflash_check_page_size(io->chip);
	if (ret)
		dataflash_end_request(io);
	return ret;
}

/**
 * dataflash_end_request() - undo dataflash_begin_request()
 * @io: the chip's requests
 */
void dataflash_end_request(struct dataflash_io *io)
{
	/* The next request may be long in coming. If this fails, that one tries again. */
	if (dataflash_restore_is_due(io->chip))
		dataflash_prepare(io->chip);

	dataflash_unlock_requests(io);
	dataflash_allow_sleep(io);
}
