// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MTD read, write and erase operations.
 *
 * The MTD core has checked that each request lies inside the device.
 */

#include "dataflash.h"

/* The MTD core turns a count of corrected bits that reaches the threshold into -EUCLEAN. */
static int dataflash_mtd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen,
			      u_char *buf)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	struct dataflash_io *io = dm->control->io;
	struct dataflash_reader reader = {
		.area = &dm->area,
		.stats = &dm->mtd.ecc_stats,
		.offset = from,
		.len = len,
		.buf = buf,
	};
	int ret;

	/* An nvmem consumer can hold on to an MTD without counting as a user. */
	*retlen = 0;
	if (dataflash_mtd_is_removed(dm))
		return dataflash_error(io->chip, -ENODEV, "the MTD has been removed\n");

	dataflash_before_read(dm->control->upkeep);
	ret = dataflash_get(io);
	if (ret)
		return ret;

	ret = dataflash_read_area(io, &reader);
	dataflash_put(io);
	*retlen = reader.done;
	if (!reader.nr_failed)
		return ret ?: reader.max_flips;

	dataflash_after_bad_read(dm->control->upkeep, reader.nr_failed);
	return ret ?: -EBADMSG;
}

static int dataflash_mtd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen,
			       const u_char *buf)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	u32 first = dataflash_page_at(&dm->area, to);
	u32 last = dataflash_page_at(&dm->area, to + len - 1);
	struct dataflash_upkeep *upkeep = dm->control->upkeep;
	struct dataflash_io *io = dm->control->io;
	int ret;

	*retlen = 0;
	if (!len)
		return 0;

	ret = dataflash_begin(io);
	if (ret)
		return ret;

	ret = dataflash_check_writable(io->chip, first, last) ?:
	      dataflash_before_change(upkeep, first, last + 1, false) ?:
	      dataflash_write_area(io, &dm->area, to, len, retlen, buf);
	ret = dataflash_after_change(upkeep, ret);
	dataflash_end(io);
	return ret;
}

static int dataflash_mtd_erase(struct mtd_info *mtd, struct erase_info *instr)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	const struct dataflash_area *area = &dm->area;
	u32 start = instr->addr, len = instr->len;
	u32 first = dataflash_page_at(area, start), end = dataflash_page_at(area, start + len);
	struct dataflash_upkeep *upkeep = dm->control->upkeep;
	struct dataflash_io *io = dm->control->io;
	u32 page = first;
	int ret;

	if (!dataflash_erase_aligned(area, start) || !dataflash_erase_aligned(area, start + len))
		return dataflash_error(io->chip, -EINVAL,
				       "cannot erase bytes %u to %u: not whole erase blocks\n",
				       start, start + len);

	ret = dataflash_begin(io);
	if (!ret) {
		ret = dataflash_check_writable(io->chip, first, end - 1) ?:
		      dataflash_before_change(upkeep, first, end, true) ?:
		      dataflash_erase_area(io, area, &page, end);
		ret = dataflash_after_change(upkeep, ret);
		dataflash_end(io);
	}

	if (page < end)
		instr->fail_addr = start + (page - first) * area->page_bytes;
	return ret;
}

/**
 * dataflash_set_io_ops() - install the read, write and erase operations
 * @mtd: an MTD that is not yet registered
 */
void dataflash_set_io_ops(struct mtd_info *mtd)
{
	mtd->_read = dataflash_mtd_read;
	mtd->_write = dataflash_mtd_write;
	mtd->_erase = dataflash_mtd_erase;
}
