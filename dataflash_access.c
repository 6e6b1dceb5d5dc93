// SPDX-License-Identifier: GPL-2.0-only
/*
 * Who may use the chip, and when.
 *
 * Reads of the array need only dataflash_get(), and share the chip with one
 * other request. Everything else goes between dataflash_begin() and
 * dataflash_end().
 */

#include <linux/pm_runtime.h>
#include <linux/slab.h>

#include "dataflash.h"

/**
 * dataflash_check_bound() - ask whether a request may go on
 * @df: the chip
 *
 * Return: 0, or -ENODEV once an unbind or shutdown has begun.
 */
int dataflash_check_bound(struct dataflash *df)
{
	if (READ_ONCE(df->gone))
		return dataflash_error(df, -ENODEV, "the driver has let go of the chip\n");
	return 0;
}

/**
 * dataflash_get() - keep the chip bound and powered
 * @df: the chip
 *
 * Waits while the system is suspended. Calls must not nest.
 *
 * Return: 0, after which dataflash_put() is owed, or an error.
 */
int dataflash_get(struct dataflash *df)
{
	int ret;

	down_read(&df->gate);
	while (df->frozen) {
		up_read(&df->gate);
		wait_event(df->wq, !READ_ONCE(df->frozen));
		down_read(&df->gate);
	}

	ret = dataflash_check_bound(df);
	if (!ret && df->config.power_down)
		ret = pm_runtime_resume_and_get(df->dev);
	if (ret) {
		up_read(&df->gate);
		return ret;
	}

	ret = dataflash_restore(df);
	if (ret)
		dataflash_put(df);
	return ret;
}

/**
 * dataflash_put() - undo dataflash_get()
 * @df: the chip
 */
void dataflash_put(struct dataflash *df)
{
	if (df->config.power_down) {
		pm_runtime_mark_last_busy(df->dev);
		pm_runtime_put_autosuspend(df->dev);
	}
	up_read(&df->gate);
}

/* Readers that already wait get the chip first; those that come later do not. */
static void dataflash_lock_behind_readers(struct dataflash *df)
{
	down_write(&df->queue);
	mutex_lock(&df->lock);
	up_write(&df->queue);
}

/**
 * dataflash_check_page_size() - ask whether addresses still mean what they did
 * @df: the chip, locked, with a fresh status
 *
 * A D part takes a new page size when it loses power, and an E part may have
 * taken one from a request that then failed.
 *
 * Return: 0 or -ENODEV.
 */
int dataflash_check_page_size(struct dataflash *df)
{
	if (dataflash_reported_page_size(df) != df->page_size)
		return dataflash_error(df, -ENODEV,
				       "the page size has changed: bind the chip anew\n");
	return 0;
}

/**
 * dataflash_begin_any_size() - start a request that sends no address
 * @df: the chip
 *
 * Return: as dataflash_begin().
 */
int dataflash_begin_any_size(struct dataflash *df)
{
	int ret;

	ret = dataflash_get(df);
	if (ret)
		return ret;

	mutex_lock(&df->request_lock);
	dataflash_lock_behind_readers(df);
	ret = dataflash_check_bound(df) ?: dataflash_settle(df);
	if (ret)
		dataflash_end(df);
	return ret;
}

/**
 * dataflash_begin() - start a request
 * @df: the chip
 *
 * Return: 0 with the chip locked and idle and &dataflash.status fresh, after
 * which dataflash_end() is owed; or an error.
 */
int dataflash_begin(struct dataflash *df)
{
	int ret;

	ret = dataflash_begin_any_size(df);
	if (ret)
		return ret;

	ret = dataflash_check_page_size(df);
	if (ret)
		dataflash_end(df);
	return ret;
}

/**
 * dataflash_end() - undo dataflash_begin()
 * @df: the chip
 */
void dataflash_end(struct dataflash *df)
{
	mutex_unlock(&df->lock);
	mutex_unlock(&df->request_lock);
	dataflash_put(df);
}

/**
 * dataflash_yield() - let waiting readers in between two operations
 * @df: the chip, idle
 *
 * They overwrite &dataflash.buf, and leave the SRAM buffers alone.
 *
 * Return: 0, or -ENODEV if the request must stop because of an unbind.
 */
int dataflash_yield(struct dataflash *df)
{
	if (rwsem_is_locked(&df->queue)) {
		mutex_unlock(&df->lock);
		dataflash_lock_behind_readers(df);
	}

	return dataflash_check_bound(df);
}

/**
 * dataflash_set_frozen() - hold requests back over a system suspend
 * @df: the chip
 * @frozen: true to wait for those under way and stop others; false to go on
 */
void dataflash_set_frozen(struct dataflash *df, bool frozen)
{
	down_write(&df->gate);
	WRITE_ONCE(df->frozen, frozen);
	up_write(&df->gate);
	wake_up_all(&df->wq);
}

/**
 * dataflash_drain() - end all requests, for good
 * @df: the chip
 *
 * Those under way stop after their current operation.
 */
void dataflash_drain(struct dataflash *df)
{
	WRITE_ONCE(df->gone, true);
	dataflash_set_frozen(df, false);
}

static void dataflash_release(struct kref *ref)
{
	struct dataflash *df = container_of(ref, struct dataflash, ref);

	put_device(df->dev);
	kfree(df);
}

/**
 * dataflash_unref() - drop a reference to the chip's state
 * @df: the chip
 */
void dataflash_unref(struct dataflash *df)
{
	kref_put(&df->ref, dataflash_release);
}
