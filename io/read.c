// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the array, also in the middle of a request.
 *
 * A read is a row of turns at the chip. The request lets one in between two operations,
 * and during an erase, which the reader then suspends.
 */

#include <linux/string.h>

#include "io.h"

/*
 * How long a reader may keep the chip: while an erase is suspended, while others wait, and when
 * nobody waits. It always gets at least one page.
 */
#define DATAFLASH_SUSPENDED_TURN_US	1000
#define DATAFLASH_SHARED_TURN_US	2000
#define DATAFLASH_LONE_TURN_US		20000

/**
 * struct dataflash_turn - the part of a read that is done in one turn
 * @io: the chip's requests
 * @reader: the read
 * @page: its first page
 * @offset: where it starts in that
 * @len: how many of the area's bytes it has
 */
struct dataflash_turn {
	struct dataflash_io *io;
	struct dataflash_reader *reader;
	u32 page;
	u32 offset;
	u32 len;
};

/* How many pages from @page on one turn may read. The next sector may be unreadable. */
static u32 dataflash_turn_pages(const struct dataflash_io *io, u32 page)
{
	const struct dataflash_chip *chip = io->chip;
	u32 pages = chip->geo.sector_pages - page % chip->geo.sector_pages;
	u32 us = DATAFLASH_LONE_TURN_US;

	if (dataflash_erase_is_running(chip))
		us = DATAFLASH_SUSPENDED_TURN_US;
	else if (READ_ONCE(io->queue.nr_users) > 1)
		us = DATAFLASH_SHARED_TURN_US;
	if (io->pending_end && page < io->pending_page)
		pages = min(pages, io->pending_page - page);

	return min3(pages, us / dataflash_page_us(chip) ?: 1, dataflash_max_read_pages(chip));
}

/* Correct whole pages, and copy out the bytes that were asked for. */
static void dataflash_take_pages(void *data, u8 *bytes)
{
	const struct dataflash_turn *turn = data;
	u32 done, n, page = turn->page, offset = turn->offset;
	struct dataflash_reader *r = turn->reader;
	struct dataflash_io *io = turn->io;
	int flips;

	for (done = 0; done < turn->len; done += n, page++, offset = 0) {
		flips = dataflash_correct_page(io->code, bytes);
		if (flips == DATAFLASH_UNCORRECTABLE) {
			dev_err_ratelimited(io->chip->dev, "page %u cannot be corrected\n", page);
			r->stats->failed++;
			r->failed = true;
			r->found_bad |= dataflash_note_bad_page(io, page);
		} else if (flips) {
			r->stats->corrected += flips;
			r->max_flips = max_t(u32, r->max_flips, flips);
		}

		/* An erased page with a flipped bit is not fit for a plain program. */
		if (flips)
			__clear_bit(page, io->erased.pages);

		n = min(turn->len - done, r->area->page_bytes - offset);
		memcpy(r->buf + r->done + done, bytes + offset, n);
		bytes += io->code->page_size;
	}
}

static void dataflash_blank_hidden(const struct dataflash_turn *turn, u32 end_page)
{
	struct dataflash_reader *r = turn->reader;
	u32 from, size = r->area->page_bytes, page = turn->page, end = turn->offset + turn->len;

	for_each_set_bit_from(page, turn->io->hidden, end_page) {
		from = (page - turn->page) * size;
		memset(r->buf + r->done + max(from, turn->offset) - turn->offset, 0xff,
		       dataflash_overlap(from, from + size, turn->offset, end));
	}
}

/* Read as much from @page on as one turn allows. */
static int dataflash_read_turn(struct dataflash_io *io, struct dataflash_reader *r, u32 page)
{
	u32 nr_pages, page_bytes = r->area->page_bytes, offset = (r->offset + r->done) % page_bytes;
	struct dataflash_turn turn = { .io = io, .reader = r, .page = page, .offset = offset };
	struct dataflash_chip *chip = io->chip;
	int ret;

	turn.len = min_t(size_t, r->len - r->done,
			 dataflash_turn_pages(io, page) * page_bytes - offset);
	nr_pages = DIV_ROUND_UP(offset + turn.len, page_bytes);
	if (dataflash_has_client(io) &&
	    dataflash_overlap(page, page + nr_pages, io->damaged_page, io->damaged_end))
		return dataflash_error(chip, -EIO,
				       "page %u cannot be read until its refresh has been finished\n",
				       io->damaged_page);

	/* A code covers a whole page. */
	if (dataflash_has_code(r->area))
		ret = dataflash_read_pages(chip, page, nr_pages, dataflash_take_pages, &turn);
	else
		ret = dataflash_read_any_time(chip, page, offset, turn.len, r->buf + r->done);
	if (ret)
		return ret;

	if (dataflash_has_client(io))
		dataflash_blank_hidden(&turn, page + nr_pages);
	r->done += turn.len;
	return 0;
}

/* A suspended erase makes its whole physical sector unreadable, 0a and 0b both. */
static bool dataflash_request_is_in_the_way(const struct dataflash_io *io, u32 page)
{
	const struct dataflash_chip *chip = io->chip;
	u32 sector_pages = chip->geo.sector_pages;

	return dataflash_overlap(page, page + 1, io->pending_page, io->pending_end) ||
	       (dataflash_erase_is_running(chip) &&
		page / sector_pages == chip->operation.page / sector_pages);
}

/* Where the request is in the way, the turn waits for the end of its slice, as a request does. */
static int dataflash_read_next(struct dataflash_io *io, struct dataflash_reader *r)
{
	u32 page = dataflash_page_at(r->area, r->offset + r->done);
	int ret;

	dataflash_lock_as_reader(io);
	ret = dataflash_request_is_in_the_way(io, page) ? 1 : dataflash_read_turn(io, r, page);
	dataflash_unlock_as_reader(io);
	if (ret <= 0)
		return ret;

	dataflash_lock_requests(io);
	ret = dataflash_read_turn(io, r, page);
	dataflash_unlock_requests(io);
	return ret;
}

/**
 * dataflash_read_area() - read bytes of an area
 * @io: the chip's requests, held by dataflash_keep_awake()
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
		ret = dataflash_check_bound(io);
		if (!ret)
			ret = dataflash_read_next(io, r);
	}

	return ret;
}
