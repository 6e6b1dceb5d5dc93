// SPDX-License-Identifier: GPL-2.0-only
/*
 * The MTD read, write and erase operations.
 *
 * The MTD core has checked that each lies inside the device. A write or erase is a row of
 * slices, each of which is a request for all that is left. So the first checks the
 * protection of the whole range, and a refusal changes no byte.
 */

#include "control.h"

/* How many times to try a write or erase that fails with -EIO, on an MTD with bad blocks. */
#define DATAFLASH_DIP_TRIES	3

/* An nvmem consumer or mtdoops can hold on to an MTD without counting as a user. */
static int dataflash_check_present(const struct dataflash_mtd *dm)
{
	if (dataflash_mtd_is_removed(dm))
		return dataflash_error(dm->control->chip, -ENODEV, "the MTD has been removed\n");
	return 0;
}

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

	*retlen = 0;
	ret = dataflash_check_present(dm);
	if (ret)
		return ret;

	if (dataflash_has_client(io))
		io->client_ops->before_read(io);

	ret = dataflash_keep_awake(io);
	if (ret)
		return ret;

	ret = dataflash_read_area(io, &reader);
	if (reader.found_bad && dataflash_has_client(io))
		io->client_ops->after_bad_read(io);
	dataflash_allow_sleep(io);

	/* A change of the page size meanwhile has removed the MTD, and moved its bytes. */
	if (dataflash_check_present(dm))
		return -ENODEV;

	*retlen = reader.done;
	if (ret)
		return ret;

	return reader.failed ? -EBADMSG : reader.max_flips;
}

/* Do one slice of @write or of @erasure, which has the bytes from @start up to @end left. */
static int dataflash_do_slice(struct dataflash_mtd *dm, u32 start, u32 end,
			      struct dataflash_write *write, struct dataflash_erasure *erasure)
{
	struct dataflash_io *io = dm->control->io;
	const struct dataflash_client_ops *client = io->client_ops;
	int ret;

	ret = dataflash_check_present(dm);
	if (ret)
		return ret;

	ret = dataflash_begin_request(io);
	if (ret)
		return ret;

	ret = dataflash_make_writable(dm, start, end);
	if (!ret && dataflash_has_client(io))
		ret = write ? client->before_write(io, write) : client->before_erase(io, erasure);
	if (!ret)
		ret = write ? dataflash_write_slice(io, write) : dataflash_erase_slice(io, erasure);

	ret = dataflash_reinstate_protection(io->chip, ret);
	if (dataflash_has_client(io))
		ret = client->after_slice(io, ret);

	dataflash_end_request(io);
	return ret;
}

/*
 * UBI and its tools mark a block bad for good after an -EIO. So on an MTD with bad blocks, only a
 * failure of the cells may give that. After a dip of the supply or a bus error, return 0 to try
 * again while any of @tries are left, and then -EAGAIN.
 */
static int dataflash_judge_slice(struct dataflash_mtd *dm, int ret, u32 *tries)
{
	if (ret != -EIO || !mtd_can_have_bb(&dm->mtd))
		return dataflash_user_error(ret);

	return --*tries ? 0 : -EAGAIN;
}

static int dataflash_mtd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen,
			       const u_char *buf)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	struct dataflash_write write = { .area = &dm->area, .offset = to, .len = len, .buf = buf };
	u32 tries = DATAFLASH_DIP_TRIES;
	int ret = 0;

	/* A second try could not bring back the rest of a page that the first has torn. */
	if ((u32)to % dm->area.page_bytes || len % dm->area.page_bytes)
		tries = 1;

	while (!ret && write.done < len) {
		ret = dataflash_do_slice(dm, to + write.done, to + len, &write, NULL);
		ret = dataflash_judge_slice(dm, ret, &tries);
	}

	*retlen = write.done;
	return ret;
}

static int dataflash_mtd_erase(struct mtd_info *mtd, struct erase_info *instr)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);
	const struct dataflash_area *area = &dm->area;
	u32 at = instr->addr, end = at + instr->len;
	struct dataflash_erasure erasure = {
		.area = area,
		.page = dataflash_page_at(area, at),
		.end = dataflash_page_at(area, end),
	};
	u32 tries = DATAFLASH_DIP_TRIES;
	int ret = 0;

	if (!dataflash_erase_aligned(area, at) || !dataflash_erase_aligned(area, end))
		return dataflash_error(dm->control->chip, -EINVAL,
				       "cannot erase bytes %u to %u: not whole erase blocks\n",
				       at, end);

	while (!ret && at < end) {
		ret = dataflash_do_slice(dm, at, end, NULL, &erasure);
		ret = dataflash_judge_slice(dm, ret, &tries);
		at = (erasure.page - area->first_page) * area->page_bytes;
	}

	if (at < end)
		instr->fail_addr = at;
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
