// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MTD read, write and erase operations.
 *
 * The MTD core has checked that each request lies inside the device.
 */

#include "dataflash.h"

static int dataflash_mtd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen,
			      u_char *buf)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	int ret;

	/* An nvmem consumer can hold on to an MTD without counting as a user. */
	*retlen = 0;
	if (READ_ONCE(dm->retired))
		return dataflash_error(dm->df, -ENODEV, "the MTD has been removed\n");

	ret = dataflash_get(dm->df);
	if (ret)
		return ret;

	ret = dataflash_read_area(dm->df, &dm->area, from, len, retlen, buf);
	dataflash_put(dm->df);
	return ret;
}

static int dataflash_mtd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen,
			       const u_char *buf)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	u32 first = dataflash_page_at(&dm->area, to);
	u32 last = dataflash_page_at(&dm->area, to + len - 1);
	struct dataflash *df = dm->df;
	int ret;

	*retlen = 0;
	if (!len)
		return 0;

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	ret = dataflash_check_writable(df, first, last);
	if (ret)
		goto out_end;

	ret = dataflash_write_area(df, &dm->area, to, len, retlen, buf);
	if (ret)
		goto out_end;

	ret = dataflash_refresh_due(df, first, last);
out_end:
	dataflash_end(df);
	return ret;
}

/*
 * UBI counts on an interrupted erase to destroy an erase block's first page,
 * with its header, before any other. A block erase promises no order. UBI
 * erases one erase block at a time, and on plain NOR clears the headers itself.
 */
static int dataflash_erase_header(struct dataflash_mtd *dm, u32 page, u32 len)
{
	if (dm->layout != DATAFLASH_LAYOUT_UBI || len != dm->mtd.erasesize ||
	    dm->mtd.writesize == 1 || test_bit(page, dm->df->erased))
		return 0;

	return dataflash_erase_unit(dm->df, DATAFLASH_ERASE_SMALL, page, 1);
}

static int dataflash_mtd_erase(struct mtd_info *mtd, struct erase_info *instr)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	u32 start = instr->addr, len = instr->len;
	u32 first = dataflash_page_at(&dm->area, start);
	u32 end = dataflash_page_at(&dm->area, start + len);
	struct dataflash *df = dm->df;
	u32 page = first;
	int ret;

	if (!dataflash_erase_aligned(dm, start) || !dataflash_erase_aligned(dm, start + len))
		return dataflash_error(df, -EINVAL,
				       "cannot erase bytes %u to %u: not whole erase blocks\n",
				       start, start + len);

	ret = dataflash_begin(df);
	if (ret)
		goto out_locate;

	ret = dataflash_check_writable(df, first, end - 1);
	if (ret)
		goto out_end;

	ret = dataflash_erase_header(dm, first, len);
	if (ret)
		goto out_end;

	ret = dataflash_erase_pages(df, &page, end);
	if (ret)
		goto out_end;

	ret = dataflash_refresh_due(df, first, end - 1);
out_end:
	dataflash_end(df);
out_locate:
	if (page < end)
		instr->fail_addr = start + (page - first) * dm->area.page_bytes;
	return ret;
}

/**
 * dataflash_set_io_ops() - install the read, write and erase operations
 * @dm: an MTD that is not yet registered
 */
void dataflash_set_io_ops(struct dataflash_mtd *dm)
{
	dm->mtd._read = dataflash_mtd_read;
	dm->mtd._write = dataflash_mtd_write;
	dm->mtd._erase = dataflash_mtd_erase;
}
