// SPDX-License-Identifier: GPL-2.0-only
/*
 * Making a partition read-only, or writable.
 */

#include "control.h"

/**
 * dataflash_set_read_only() - override whether one of the chip's MTDs may be written
 * @control: the chip, with no lock held
 * @index: the MTD's number
 * @read_only: which
 *
 * The MTD core looks at the flag for each open, write and erase.
 *
 * Return: 0, or -ENODEV if the chip has no such MTD.
 */
int dataflash_set_read_only(struct dataflash_control *control, int index, bool read_only)
{
	struct mtd_info *mtd = index < 0 ? ERR_PTR(-ENODEV) : get_mtd_device(NULL, index);
	bool own = !IS_ERR(mtd) && mtd_get_master(mtd)->dev.parent == control->chip->dev;

	if (own)
		WRITE_ONCE(mtd->flags,
			   (mtd->flags & ~MTD_WRITEABLE) | (read_only ? 0 : MTD_WRITEABLE));
	if (!IS_ERR(mtd))
		put_mtd_device(mtd);

	return own ? 0 :
	       dataflash_error(control->chip, -ENODEV, "mtd%d is not on this chip\n", index);
}
