// SPDX-License-Identifier: GPL-2.0-only
/*
 * Changing an AT45's page size.
 */

#include <linux/xarray.h>

#include "chip.h"

/*
 * The D parts that were sent a new page size. A chip does not show that it has
 * one pending, so this list outlasts an unbind.
 */
static DEFINE_XARRAY(dataflash_resized_devices);

static int dataflash_send_page_size(struct dataflash_chip *chip, u32 size)
{
	struct dataflash_cmd cmd = { .op = DATAFLASH_SET_PAGE_SIZE, .len = size };

	return dataflash_run(chip, &cmd);
}

/**
 * dataflash_recall_resize() - find out whether a new page size is still pending
 * @chip: the chip, being bound
 */
void dataflash_recall_resize(struct dataflash_chip *chip)
{
	chip->resize_pending = chip->geo.page_size == chip->part->page_size &&
			       xa_load(&dataflash_resized_devices, (unsigned long)chip->dev);
}

/**
 * dataflash_forget_resizes() - drop the list's references, when the module is unloaded
 */
void dataflash_forget_resizes(void)
{
	unsigned long index;
	struct device *dev;

	xa_for_each(&dataflash_resized_devices, index, dev)
		put_device(dev);
	xa_destroy(&dataflash_resized_devices);
}

static int dataflash_note_resize(struct dataflash_chip *chip)
{
	int ret = xa_insert(&dataflash_resized_devices, (unsigned long)chip->dev, chip->dev,
			    GFP_KERNEL);

	if (!ret)
		get_device(chip->dev);
	else if (ret != -EBUSY)
		return ret;

	chip->resize_pending = true;
	return 0;
}

/*
 * A D part shows the new size only after a power cycle, and what is written
 * before that may read back wrong. So writes stop as soon as the command may
 * have reached the chip. The only sign that it did is that the chip becomes busy;
 * without that sign the command is sent once more, which does no harm.
 */
static int dataflash_resize_at_power_up(struct dataflash_chip *chip, u32 size)
{
	int ret;

	ret = dataflash_note_resize(chip);
	if (ret)
		return ret;

	ret = dataflash_send_page_size(chip, size);
	if (!ret && !chip->operation.seen_busy)
		ret = dataflash_send_page_size(chip, size);
	if (ret)
		return ret;
	if (!chip->operation.seen_busy)
		return dataflash_error(chip, -EIO,
				       "the chip showed no sign of taking the page size\n");

	dev_info(chip->dev, "pages will have %u bytes after the next power cycle\n", size);
	return 0;
}

/* After a failure the chip may have either size, so it is asked each time. */
static int dataflash_resize_at_once(struct dataflash_chip *chip, u32 size)
{
	int ret = 0;

	if (size != dataflash_reported_page_size(chip))
		ret = dataflash_send_page_size(chip, size);

	chip->epoch++;
	if (!ret || !dataflash_make_ready(chip))
		chip->geo.page_size = dataflash_reported_page_size(chip);

	/* If it lost power while its size was in doubt, the chip was only partly set up again. */
	dataflash_need_restore(chip);

	if (!ret && chip->geo.page_size != size)
		return dataflash_error(chip, -EIO, "the page size reads back as %u\n",
				       chip->geo.page_size);
	if (ret)
		return ret;

	return dataflash_prepare(chip);
}

/**
 * dataflash_change_page_size() - give the chip another page size
 * @chip: the chip, idle, with no MTD in use
 * @size: one that the part has. Without DATAFLASH_RESIZE_BACK this is for good, and
 *	takes effect at the next power-up.
 *
 * Return: 0 or an error.
 */
int dataflash_change_page_size(struct dataflash_chip *chip, u32 size)
{
	lockdep_assert_held(&chip->lock);

	if (dataflash_has(chip, DATAFLASH_RESIZE_BACK))
		return dataflash_resize_at_once(chip, size);
	return dataflash_resize_at_power_up(chip, size);
}
