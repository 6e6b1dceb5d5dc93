// SPDX-License-Identifier: GPL-2.0-only
/*
 * Replacing the MTDs when an AT45's page size changes.
 */

#include "control.h"

static int dataflash_request_size(struct dataflash_io *io, u32 size)
{
	int ret;

	ret = dataflash_begin_any_size(io);
	if (ret)
		return ret;

	ret = dataflash_vacate(io, io->chip->geo.nr_pages);
	if (!ret)
		ret = dataflash_change_page_size(io->chip, size);
	dataflash_end_request(io);
	return ret;
}

static int dataflash_resize(struct dataflash_control *control, u32 size)
{
	struct dataflash_chip *chip = control->chip;
	bool at_once = dataflash_has(chip, DATAFLASH_RESIZE_BACK);
	int err, ret;

	lockdep_assert_held(&control->lock);

	if (atomic_cmpxchg(&control->users, 0, -1))
		return dataflash_error(chip, -EBUSY,
				       "the page size cannot change while an MTD is in use\n");

	if (at_once)
		dataflash_del_mtds(control);

	ret = dataflash_request_size(control->io, size);
	atomic_set(&control->users, 0);
	err = at_once ? dataflash_add_mtds(control) : 0;
	return ret ? ret : err;
}

/* Return 1 if the change is to be made, 0 if there is none to make, or an error. */
static int dataflash_check_resize(struct dataflash_control *control, u32 size, bool permanently)
{
	struct dataflash_chip *chip = control->chip;
	u32 native = chip->part->page_size, binary = dataflash_binary_size(native);
	int ret;

	if (size != native && size != binary)
		return dataflash_error(chip, -EINVAL, "a page can have %u or %u bytes, not %u\n",
				       native, binary, size);

	/* An attempt that failed may have left the chip without MTDs. */
	if (dataflash_has(chip, DATAFLASH_RESIZE_BACK))
		return size != chip->geo.page_size || !control->mtds[0];

	if (size == native && (chip->resize_pending || chip->geo.page_size == binary))
		return dataflash_error(chip, -EPERM, "this part cannot go back to %u-byte pages\n",
				       native);
	if (size == chip->geo.page_size)
		return 0;

	ret = dataflash_check_permanently(chip, permanently);
	if (ret)
		return ret;

	return 1;
}

/**
 * dataflash_set_page_size() - reconfigure the chip
 * @control: the chip, with no lock held
 * @size: bytes in a page
 * @permanently: the user accepts a change that cannot be undone
 *
 * Return: 0, -EINVAL, -EPERM, -EBUSY, or another error.
 */
int dataflash_set_page_size(struct dataflash_control *control, u32 size, bool permanently)
{
	int ret;

	mutex_lock(&control->lock);
	ret = dataflash_check_resize(control, size, permanently);
	if (ret > 0)
		ret = dataflash_resize(control, size);
	mutex_unlock(&control->lock);
	return ret;
}
