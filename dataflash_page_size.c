// SPDX-License-Identifier: GPL-2.0-only
/*
 * Changing an AT45's page size, and with it the MTDs.
 */

#include <linux/log2.h>
#include <linux/xarray.h>

#include "dataflash.h"

/* The D parts that were sent a page size. They do not tell, so this outlasts an unbind. */
static DEFINE_XARRAY(dataflash_resized_devices);

static int dataflash_send_page_size(struct dataflash *df, u32 size)
{
	struct dataflash_cmd cmd = { .op = DATAFLASH_SET_PAGE_SIZE, .len = size };

	return dataflash_run(df, &cmd);
}

/**
 * dataflash_recall_resize() - find out whether a new page size is still pending
 * @df: the chip, being bound
 */
void dataflash_recall_resize(struct dataflash *df)
{
	df->resize_pending = df->page_size == df->part->page_size &&
			     xa_load(&dataflash_resized_devices, (unsigned long)df->dev);
}

/**
 * dataflash_forget_resizes() - let go of the devices, as the module goes
 */
void dataflash_forget_resizes(void)
{
	unsigned long index;
	struct device *dev;

	xa_for_each(&dataflash_resized_devices, index, dev)
		put_device(dev);
	xa_destroy(&dataflash_resized_devices);
}

static int dataflash_note_resize(struct dataflash *df)
{
	int ret = xa_insert(&dataflash_resized_devices, (unsigned long)df->dev, df->dev,
			    GFP_KERNEL);

	if (!ret)
		get_device(df->dev);
	else if (ret != -EBUSY)
		return ret;

	df->resize_pending = true;
	return 0;
}

/*
 * A D part shows the new size only after a power cycle, and what is written
 * before that may read back wrong. So writes stop as soon as the command may
 * have reached the chip. All that shows of it is the busy time, and it may be
 * repeated.
 */
static int dataflash_resize_at_power_up(struct dataflash *df, u32 size)
{
	int ret = dataflash_note_resize(df) ?: dataflash_send_page_size(df, size);

	if (!ret && !df->job.taken)
		ret = dataflash_send_page_size(df, size);
	if (ret)
		return ret;
	if (!df->job.taken)
		return dataflash_error(df, -EIO,
				       "the chip showed no sign of taking the page size\n");

	dev_info(df->dev, "pages will have %u bytes after the next power cycle\n", size);
	return 0;
}

/* After a failure the chip may have either size, so it is asked each time. */
static int dataflash_resize_at_once(struct dataflash *df, u32 size)
{
	int ret = 0;

	if (size != dataflash_reported_page_size(df))
		ret = dataflash_send_page_size(df, size);

	dataflash_forget_erased(df);
	if (!ret || !dataflash_settle(df))
		df->page_size = dataflash_reported_page_size(df);

	if (!ret && df->page_size != size)
		return dataflash_error(df, -EIO, "the page size reads back as %u\n", df->page_size);
	return ret;
}

static int dataflash_resize(struct dataflash *df, u32 size)
{
	bool at_once = dataflash_has(df, DATAFLASH_RESIZE_BACK);
	int ret, err;

	if (atomic_cmpxchg(&df->users, 0, -1))
		return dataflash_error(df, -EBUSY,
				       "the page size cannot change while an MTD is in use\n");

	if (at_once)
		dataflash_del_mtds(df);

	ret = dataflash_begin_any_size(df);
	if (!ret) {
		ret = at_once ? dataflash_resize_at_once(df, size) :
				dataflash_resize_at_power_up(df, size);
		dataflash_end(df);
	}

	atomic_set(&df->users, 0);
	err = at_once ? dataflash_add_mtds(df) : 0;
	return ret ?: err;
}

/* Return 1 if the change is to be made, 0 if there is none to make, or an error. */
static int dataflash_check_resize(struct dataflash *df, u32 size, bool permanently)
{
	u32 native = df->part->page_size, binary = rounddown_pow_of_two(native);

	if (size != native && size != binary)
		return dataflash_error(df, -EINVAL, "a page can have %u or %u bytes, not %u\n",
				       native, binary, size);

	/* An attempt that failed may have left the chip without MTDs. */
	if (dataflash_has(df, DATAFLASH_RESIZE_BACK))
		return size != df->page_size || !df->mtds[0];

	if (size == native && (df->resize_pending || df->page_size == binary))
		return dataflash_error(df, -EPERM, "this part cannot go back to %u-byte pages\n",
				       native);
	if (size == df->page_size)
		return 0;

	return dataflash_check_permanently(df, permanently) ?: 1;
}

/**
 * dataflash_set_page_size() - reconfigure the chip
 * @df: the chip, not locked
 * @size: bytes in a page
 * @permanently: the user accepts a change that cannot be undone
 *
 * Return: 0, -EINVAL, -EPERM, -EBUSY, or another error.
 */
int dataflash_set_page_size(struct dataflash *df, u32 size, bool permanently)
{
	int ret;

	mutex_lock(&df->mtd_lock);
	ret = dataflash_check_resize(df, size, permanently);
	if (ret > 0)
		ret = dataflash_resize(df, size);
	mutex_unlock(&df->mtd_lock);
	return ret;
}
