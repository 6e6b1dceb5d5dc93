// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the array, also in the middle of another request's erase.
 */

#include <linux/string.h>

#include "io.h"

/* For how long one turn reads, or one page: in a suspended erase, when others wait, and alone. */
#define DATAFLASH_SUSPENDED_TURN_US	1000
#define DATAFLASH_SHARED_TURN_US	2000
#define DATAFLASH_LONE_TURN_US		20000

/**
 * dataflash_fetch() - read the array into &dataflash_chip.buf
 * @chip: the chip, locked and idle
 * @page: the first page
 * @offset: where to start in it
 * @len: at most &dataflash_chip.buf_size
 *
 * Return: 0, or an error, also if the chip turns out to be gone.
 */
int dataflash_fetch(struct dataflash_chip *chip, u32 page, u32 offset, u32 len)
{
	return dataflash_read_array(chip, page, offset, len) ?: dataflash_poll(chip);
}

/**
 * dataflash_count_blank() - count pages up to the first that is not all FF
 * @chip: the chip, locked and idle
 * @page: the first page
 * @nr_pages: how many to look at
 *
 * Return: the count, or an error.
 */
int dataflash_count_blank(struct dataflash_chip *chip, u32 page, u32 nr_pages)
{
	u32 done, n, size = chip->geo.page_size;
	u8 *found;
	int ret;

	for (done = 0; done < nr_pages; done += n) {
		n = min(nr_pages - done, chip->buf_size / size);
		ret = dataflash_fetch(chip, page + done, 0, n * size);
		if (ret)
			return ret;

		found = memchr_inv(chip->buf, 0xff, n * size);
		if (found)
			return done + (u32)(found - chip->buf) / size;
	}

	return nr_pages;
}

static bool dataflash_erase_is_running(const struct dataflash_chip *chip)
{
	return chip->operation.state == DATAFLASH_ERASE_INTERRUPTIBLE;
}

/* How many pages from @page on one turn may read. The next sector may be unreadable. */
static u32 dataflash_turn_pages(const struct dataflash_io *io, u32 page)
{
	const struct dataflash_chip *chip = io->chip;
	u32 sector_pages = chip->geo.sector_pages;
	u32 us = dataflash_erase_is_running(chip) ? DATAFLASH_SUSPENDED_TURN_US :
		 list_empty(&io->queue.waiters) ? DATAFLASH_LONE_TURN_US : DATAFLASH_SHARED_TURN_US;

	return min3(us / dataflash_page_us(chip) ?: 1, chip->buf_size / chip->geo.page_size,
		    sector_pages - page % sector_pages);
}

/* Return 0 if the data are good, 1 if the chip was not as idle as it seemed, or an error. */
static int dataflash_fetch_at_once(struct dataflash_chip *chip, u32 page, u32 offset, u32 len,
				   u8 *to)
{
	int ret = dataflash_read_with_proof(chip, page, offset, len, to);

	if (ret <= 0)
		return ret;

	ret = dataflash_poll(chip);
	if (dataflash_restore_is_due(chip))
		return 1;
	return ret ?: chip->status.busy || chip->status.suspended || !dataflash_is_known_idle(chip);
}

static int dataflash_fetch_when_ready(struct dataflash_chip *chip, u32 page, u32 offset, u32 len)
{
	int ret, err;

	if (!dataflash_erase_is_running(chip)) {
		ret = dataflash_prepare(chip) ?: dataflash_check_page_size(chip);
		return ret ?: dataflash_fetch(chip, page, offset, len);
	}

	ret = dataflash_suspend_erase(chip) ?: dataflash_read_array(chip, page, offset, len);
	err = dataflash_resume_erase(chip);

	return ret ?: err;
}

/* @to is any kernel memory, or &dataflash_chip.buf. */
static int dataflash_fetch_in_turn(struct dataflash_chip *chip, u32 page, u32 offset, u32 len,
				   u8 *to)
{
	int ret = 1;

	if (dataflash_is_known_idle(chip))
		ret = dataflash_fetch_at_once(chip, page, offset, len, to);
	if (ret <= 0)
		return ret;

	ret = dataflash_fetch_when_ready(chip, page, offset, len);
	if (!ret && to != chip->buf)
		memcpy(to, chip->buf, len);
	return ret;
}

/* Correct the pages in &dataflash_chip.buf, and copy out @total bytes from @offset on. */
static void dataflash_copy_corrected(struct dataflash_io *io, struct dataflash_reader *r, u32 page,
				     u32 offset, u32 total)
{
	u8 *bytes = io->chip->buf;
	u32 done, n;
	int flips;

	lockdep_assert_held(&io->chip->lock);

	for (done = 0; done < total; done += n, page++, bytes += io->code->page_size, offset = 0) {
		flips = dataflash_correct_page(io->code, bytes);
		if (flips == DATAFLASH_UNCORRECTABLE) {
			dev_err_ratelimited(io->chip->dev, "page %u cannot be corrected\n", page);
			r->stats->failed++;
			r->nr_failed++;
		} else if (flips) {
			r->stats->corrected += flips;
			r->max_flips = max_t(u32, r->max_flips, flips);
		}

		/* An erased page with a flipped bit is not fit for a plain program. */
		if (flips)
			__clear_bit(page, io->erased.pages);

		n = min(total - done, r->area->page_bytes - offset);
		memcpy(r->buf + r->done + done, bytes + offset, n);
	}
}

/* Read as much from @page on as one turn allows. */
static int dataflash_read_turn(struct dataflash_io *io, struct dataflash_reader *r, u32 page)
{
	u32 page_bytes = r->area->page_bytes, offset = (r->offset + r->done) % page_bytes;
	struct dataflash_chip *chip = io->chip;
	u32 total, nr_pages;
	int ret;

	nr_pages = dataflash_turn_pages(io, page);
	if (io->pending_end && page < io->pending_page)
		nr_pages = min(nr_pages, io->pending_page - page);

	total = min_t(size_t, r->len - r->done, nr_pages * page_bytes - offset);
	nr_pages = DIV_ROUND_UP(offset + total, page_bytes);
	if (page < io->damaged_end && page + nr_pages > io->damaged_page)
		return dataflash_error(chip, -EIO,
				       "page %u cannot be read until its refresh has been finished\n",
				       io->damaged_page);

	/* A code covers a whole page. */
	if (r->area->has_spare)
		ret = dataflash_fetch_in_turn(chip, page, 0, nr_pages * chip->geo.page_size,
					      chip->buf);
	else
		ret = dataflash_fetch_in_turn(chip, page, offset, total, r->buf + r->done);
	if (ret)
		return ret;

	if (r->area->has_spare)
		dataflash_copy_corrected(io, r, page, offset, total);
	r->done += total;
	return 0;
}

/**
 * dataflash_read_area() - read bytes of an area
 * @io: the chip's requests, held by dataflash_get()
 * @r: the read
 *
 * A page that cannot be corrected gives its bytes as they are, and the read goes on.
 *
 * Return: 0 or an error.
 */
int dataflash_read_area(struct dataflash_io *io, struct dataflash_reader *r)
{
	int ret = 0;

	while (!ret && r->done < r->len) {
		u32 page = dataflash_page_at(r->area, r->offset + r->done);

		ret = dataflash_check_bound(io);
		if (ret)
			break;

		dataflash_take_turn(io, page);
		ret = dataflash_read_turn(io, r, page);
		dataflash_end_turn(io);
	}

	return ret;
}
