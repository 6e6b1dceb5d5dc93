// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the array, also in the middle of another request's erase.
 */

#include <linux/string.h>

#include "io.h"

/* A suspended erase waits while about a millisecond of data is read, or one page. */
#define DATAFLASH_SUSPENDS_PER_SEC	1000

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
static u32 dataflash_turn_pages(const struct dataflash_chip *chip, u32 page)
{
	u32 bytes_per_sec = chip->mem->spi->max_speed_hz / BITS_PER_BYTE;
	u32 sector_pages = chip->geo.sector_pages;
	u32 bytes = chip->buf_size;

	if (dataflash_erase_is_running(chip))
		bytes = clamp(bytes_per_sec / DATAFLASH_SUSPENDS_PER_SEC, chip->geo.page_size,
			      bytes);

	return min(bytes / chip->geo.page_size, sector_pages - page % sector_pages);
}

static int dataflash_fetch_in_turn(struct dataflash_chip *chip, u32 page, u32 offset, u32 len)
{
	int ret, err;

	if (!dataflash_erase_is_running(chip)) {
		ret = dataflash_make_ready(chip) ?: dataflash_check_page_size(chip);
		return ret ?: dataflash_fetch(chip, page, offset, len);
	}

	ret = dataflash_suspend_erase(chip) ?: dataflash_read_array(chip, page, offset, len);
	err = dataflash_resume_erase(chip);

	return ret ?: err;
}

/* Read as much as one turn allows, and return how much that was. */
static int dataflash_read_turn(struct dataflash_io *io, const struct dataflash_area *area,
			       u32 page, u32 offset, size_t len, u8 *buf)
{
	struct dataflash_chip *chip = io->chip;
	u32 spare = chip->geo.page_size - area->page_bytes;
	const u8 *from = chip->buf;
	u32 done, n, total;
	int ret;

	total = min_t(size_t, len, dataflash_turn_pages(chip, page) * area->page_bytes - offset);
	if (page < io->damaged_end &&
	    page + (offset + total - 1) / area->page_bytes >= io->damaged_page)
		return dataflash_error(chip, -EIO,
				       "page %u cannot be read until its refresh has been finished\n",
				       io->damaged_page);

	ret = dataflash_fetch_in_turn(chip, page, offset,
				      total + (offset + total - 1) / area->page_bytes * spare);
	if (ret)
		return ret;

	for (done = 0; done < total; done += n) {
		n = min(total - done, area->page_bytes - offset);
		memcpy(buf + done, from, n);
		from += n + spare;
		offset = 0;
	}

	return total;
}

/**
 * dataflash_read_area() - read bytes of an area
 * @io: the chip's requests, held by dataflash_get()
 * @area: the area
 * @offset: where in it
 * @len: how many
 * @retlen: starts at 0, and counts the bytes read
 * @buf: any kernel memory
 *
 * Return: 0 or an error.
 */
int dataflash_read_area(struct dataflash_io *io, const struct dataflash_area *area,
			u32 offset, size_t len, size_t *retlen, u8 *buf)
{
	while (*retlen < len) {
		u32 at = offset + *retlen;
		u32 page = dataflash_page_at(area, at);
		int ret;

		ret = dataflash_check_bound(io);
		if (ret)
			return ret;

		dataflash_take_turn(io, page);
		ret = dataflash_read_turn(io, area, page, at % area->page_bytes,
					  len - *retlen, buf + *retlen);
		dataflash_end_turn(io);
		if (ret < 0)
			return ret;

		*retlen += ret;
	}

	return 0;
}
