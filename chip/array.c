// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the array, and handing the bytes to other folders.
 *
 * Unless a function says otherwise, the chip is idle, and a length is at most that of
 * dataflash_max_read_pages() pages.
 */

#include <linux/string.h>

#include "chip.h"

static int dataflash_fetch_to_buf(struct dataflash_chip *chip, u32 page, u32 offset, u32 len)
{
	int ret;

	ret = dataflash_read_to_buf(chip, page, offset, len);
	if (ret)
		return ret;

	return dataflash_poll(chip);
}

/**
 * dataflash_read_array() - read bytes, which are valid only if dataflash_poll() then succeeds
 * @chip: the chip
 * @page: the first page
 * @offset: where to start in it
 * @len: how many bytes
 * @to: any kernel memory
 *
 * Return: 0 or a bus error.
 */
int dataflash_read_array(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, u8 *to)
{
	int ret = dataflash_read_to_buf(chip, page, offset, len);

	memcpy(to, chip->buf, len);
	return ret;
}

/**
 * dataflash_fetch() - read bytes, and see that the chip has sent them
 * @chip: the chip
 * @page: the first page
 * @offset: where to start in it
 * @len: how many bytes
 * @to: any kernel memory
 *
 * Return: 0, or an error, also if the chip turns out to be gone.
 */
int dataflash_fetch(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, u8 *to)
{
	int ret;

	ret = dataflash_read_array(chip, page, offset, len, to);
	if (ret)
		return ret;

	return dataflash_poll(chip);
}

static void dataflash_read_contents(struct dataflash_contents *contents, u32 page, u32 offset,
				    u32 len, u8 *to)
{
	struct dataflash_chip_contents *c = container_of(contents, typeof(*c), contents);

	if (!c->ret)
		c->ret = dataflash_read_array(c->chip, page, offset, len, to);
	if (c->ret)
		memset(to, 0xff, len);
}

/**
 * dataflash_contents_of() - let format/ read the array
 * @chip: the chip
 *
 * Return: its contents. What they show counts only once dataflash_check_contents() has worked.
 */
struct dataflash_chip_contents dataflash_contents_of(struct dataflash_chip *chip)
{
	return (struct dataflash_chip_contents){ { &chip->geo, dataflash_read_contents }, chip };
}

/**
 * dataflash_check_contents() - see that the chip has sent all that was read
 * @c: from dataflash_contents_of()
 *
 * Return: 0 or an error.
 */
int dataflash_check_contents(struct dataflash_chip_contents *c)
{
	return c->ret ? c->ret : dataflash_poll(c->chip);
}

/**
 * dataflash_compare() - count the bits in which the array differs from what it should hold
 * @chip: the chip
 * @page: the first page
 * @offset: where to start in it
 * @len: how many bytes
 * @wanted: what they should be, or NULL for all FF
 * @limit: the count may stop as soon as it is above this
 *
 * Return: the count, or an error.
 */
int dataflash_compare(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, const u8 *wanted,
		      u32 limit)
{
	int ret;

	ret = dataflash_fetch_to_buf(chip, page, offset, len);
	if (ret)
		return ret;

	return dataflash_count_flips(chip->buf, wanted, len, limit);
}

/**
 * dataflash_count_blank() - count pages up to the first that is not all FF
 * @chip: the chip
 * @page: the first page
 * @nr_pages: how many to look at; any number
 *
 * Return: the count, or an error.
 */
int dataflash_count_blank(struct dataflash_chip *chip, u32 page, u32 nr_pages)
{
	u32 done, n, size = chip->geo.page_size;
	u8 *found;
	int ret;

	for (done = 0; done < nr_pages; done += n) {
		n = min(nr_pages - done, dataflash_max_read_pages(chip));
		ret = dataflash_fetch_to_buf(chip, page + done, 0, n * size);
		if (ret)
			return ret;

		found = memchr_inv(chip->buf, 0xff, n * size);
		if (found)
			return done + (u32)(found - chip->buf) / size;
	}

	return nr_pages;
}

/* Whether a read could start without a look at the status. */
static bool dataflash_is_known_idle(const struct dataflash_chip *chip)
{
	return chip->operation.state == DATAFLASH_OP_ENDED && chip->power == DATAFLASH_STANDBY &&
	       !dataflash_restore_is_due(chip) && !chip->resize_pending &&
	       dataflash_reported_page_size(chip) == chip->geo.page_size;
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
	if (ret)
		return ret;

	return chip->status.busy || chip->status.suspended || !dataflash_is_known_idle(chip);
}

static int dataflash_fetch_when_ready(struct dataflash_chip *chip, u32 page, u32 offset, u32 len)
{
	int ret;

	ret = dataflash_prepare(chip);
	if (ret)
		return ret;

	ret = dataflash_check_page_size(chip);
	if (ret)
		return ret;

	return dataflash_fetch_to_buf(chip, page, offset, len);
}

static int dataflash_fetch_in_erase(struct dataflash_chip *chip, u32 page, u32 offset, u32 len)
{
	int ret, err;

	ret = dataflash_suspend_erase(chip);
	if (!ret)
		ret = dataflash_read_to_buf(chip, page, offset, len);
	err = dataflash_resume_erase(chip);
	return ret ? ret : err;
}

/**
 * dataflash_read_any_time() - read the array, whatever state the chip is in
 * @chip: the chip; if dataflash_erase_is_running(), then in another physical sector
 * @page: the first page
 * @offset: where to start in it
 * @len: how many bytes
 * @to: any kernel memory
 *
 * Return: 0 or an error.
 */
int dataflash_read_any_time(struct dataflash_chip *chip, u32 page, u32 offset, u32 len, u8 *to)
{
	int ret;

	if (dataflash_is_known_idle(chip)) {
		ret = dataflash_fetch_at_once(chip, page, offset, len, to);
		if (ret <= 0)
			return ret;
	}

	if (dataflash_erase_is_running(chip))
		ret = dataflash_fetch_in_erase(chip, page, offset, len);
	else
		ret = dataflash_fetch_when_ready(chip, page, offset, len);
	if (!ret && to != chip->buf)
		memcpy(to, chip->buf, len);
	return ret;
}

/**
 * dataflash_read_pages() - read whole pages in any state of the chip, and pass them to a callback
 * @chip: the chip
 * @page: the first page
 * @nr_pages: how many
 * @take: is given their bytes unless the read fails, and may change them; they are
 *	gone when it returns
 * @data: for @take
 *
 * Return: 0 or an error.
 */
int dataflash_read_pages(struct dataflash_chip *chip, u32 page, u32 nr_pages,
			 void (*take)(void *data, u8 *bytes), void *data)
{
	int ret = dataflash_read_any_time(chip, page, 0, nr_pages * chip->geo.page_size, chip->buf);

	if (!ret)
		take(data, chip->buf);
	return ret;
}
