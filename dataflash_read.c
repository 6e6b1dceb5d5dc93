// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the array, also in the middle of another request's erase.
 */

#include <linux/string.h>

#include "dataflash.h"

/* A suspended erase waits for about a millisecond of bus time, or one page. */
#define DATAFLASH_PAUSES_PER_SEC	1000

/**
 * dataflash_fetch() - read the array into &dataflash.buf
 * @df: the chip, locked and idle
 * @page: the first page
 * @offset: where to start in it
 * @len: at most DATAFLASH_BUF_SIZE
 *
 * Return: 0, or an error, also if the chip turns out to be gone.
 */
int dataflash_fetch(struct dataflash *df, u32 page, u32 offset, u32 len)
{
	return dataflash_read_array(df, page, offset, len) ?: dataflash_poll(df);
}

/**
 * dataflash_count_blank() - count pages up to the first that is not all FF
 * @df: the chip, locked and idle
 * @page: the first page
 * @nr_pages: how many to look at
 *
 * Return: the count, or an error.
 */
int dataflash_count_blank(struct dataflash *df, u32 page, u32 nr_pages)
{
	u32 done, n;
	u8 *dirt;
	int ret;

	for (done = 0; done < nr_pages; done += n) {
		n = min(nr_pages - done, DATAFLASH_BUF_SIZE / df->page_size);
		ret = dataflash_fetch(df, page + done, 0, n * df->page_size);
		if (ret)
			return ret;

		dirt = memchr_inv(df->buf, 0xff, n * df->page_size);
		if (dirt)
			return done + (u32)(dirt - df->buf) / df->page_size;
	}

	return nr_pages;
}

/* A suspended erase makes its whole physical sector unreadable, 0a and 0b both. */
static bool dataflash_can_interrupt(const struct dataflash *df, u32 page)
{
	u32 sector_pages = df->part->sector_pages;

	return dataflash_has(df, DATAFLASH_SUSPEND) && df->job.op != DATAFLASH_ERASE_CHIP &&
	       page / sector_pages != df->job.page / sector_pages;
}

static void dataflash_take_turn(struct dataflash *df, u32 page)
{
	down_read(&df->queue);
	mutex_lock(&df->lock);
	while (df->job.lent && !dataflash_can_interrupt(df, page)) {
		u32 jobs_done = df->jobs_done;

		mutex_unlock(&df->lock);
		wait_event(df->wq, READ_ONCE(df->jobs_done) != jobs_done);
		mutex_lock(&df->lock);
	}
}

static void dataflash_end_turn(struct dataflash *df)
{
	mutex_unlock(&df->lock);
	up_read(&df->queue);
}

/* How many pages from @page on one turn may read. */
static u32 dataflash_turn_pages(const struct dataflash *df, u32 page)
{
	u32 sector_pages = df->part->sector_pages;
	u32 bytes = DATAFLASH_BUF_SIZE;

	if (df->job.lent)
		bytes = clamp(df->mem->spi->max_speed_hz / BITS_PER_BYTE / DATAFLASH_PAUSES_PER_SEC,
			      df->page_size, bytes);

	return min(bytes / df->page_size, sector_pages - page % sector_pages);
}

static int dataflash_fetch_shared(struct dataflash *df, u32 page, u32 offset, u32 len)
{
	int ret, err;

	if (!df->job.lent) {
		ret = dataflash_settle(df) ?: dataflash_check_page_size(df);
		return ret ?: dataflash_fetch(df, page, offset, len);
	}

	ret = dataflash_pause_erase(df) ?: dataflash_read_array(df, page, offset, len);
	err = dataflash_continue_erase(df);

	return ret ?: err;
}

/* Read as much as one turn allows, and return how much that was. */
static int dataflash_read_turn(struct dataflash *df, const struct dataflash_area *area,
			       u32 page, u32 offset, size_t len, u8 *buf)
{
	u32 spare = df->page_size - area->page_bytes;
	const u8 *from = df->buf;
	u32 done, n, total;
	int ret;

	total = min_t(size_t, len, dataflash_turn_pages(df, page) * area->page_bytes - offset);
	ret = dataflash_fetch_shared(df, page, offset,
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
 * @df: the chip, held by dataflash_get() and not locked
 * @area: the area
 * @offset: where in it
 * @len: how many
 * @retlen: starts at 0, and counts the bytes read
 * @buf: any kernel memory
 *
 * Return: 0 or an error.
 */
int dataflash_read_area(struct dataflash *df, const struct dataflash_area *area,
			u32 offset, size_t len, size_t *retlen, u8 *buf)
{
	while (*retlen < len) {
		u32 at = offset + *retlen;
		u32 page = dataflash_page_at(area, at);
		int ret;

		ret = dataflash_check_bound(df);
		if (ret)
			return ret;

		dataflash_take_turn(df, page);
		ret = dataflash_read_turn(df, area, page, at % area->page_bytes, len - *retlen,
					  buf + *retlen);
		dataflash_end_turn(df);
		if (ret < 0)
			return ret;

		*retlen += ret;
	}

	return 0;
}
