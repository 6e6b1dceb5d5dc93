// SPDX-License-Identifier: GPL-2.0-only
/*
 * Programming one whole page through an SRAM buffer.
 */

#include <linux/string.h>

#include "io.h"

/**
 * dataflash_page_cmd() - describe an operation on a whole page
 * @io: the chip's requests
 * @op: the operation
 * @page: the page
 * @buffer: the SRAM buffer, whose image in &dataflash_io.images the page is to hold
 *
 * Return: its arguments.
 */
struct dataflash_cmd dataflash_page_cmd(const struct dataflash_io *io, enum dataflash_op op,
					u32 page, u8 buffer)
{
	return (struct dataflash_cmd){
		.op = op,
		.page = page,
		.nr_pages = 1,
		.len = io->chip->geo.page_size,
		.buffer = buffer,
		.data = io->images[buffer],
	};
}

/**
 * dataflash_load_image() - send one of &dataflash_io.images to its SRAM buffer
 * @io: the requests to a chip with SRAM buffers, within the request
 * @buffer: which
 *
 * Return: 0 or an error.
 */
int dataflash_load_image(struct dataflash_io *io, u8 buffer)
{
	struct dataflash_chip *chip = io->chip;

	return chip->family->load(chip, buffer, 0, io->images[buffer], chip->geo.page_size);
}

/**
 * dataflash_store_page() - program all bytes of a page and read them back, or erase it
 * @io: the requests to a chip with SRAM buffers, within the request
 * @op: DATAFLASH_PROGRAM, DATAFLASH_REPROGRAM or DATAFLASH_ERASE_SMALL
 * @page: the page
 * @data: for a program, its bytes, with the spare ones
 *
 * &dataflash_observer.before is not called.
 *
 * Return: 0 or an error.
 */
int dataflash_store_page(struct dataflash_io *io, enum dataflash_op op, u32 page, const u8 *data)
{
	struct dataflash_cmd cmd = dataflash_page_cmd(io, op, page, 0);

	dataflash_assert_request(io);

	if (dataflash_is_erase(op))
		return dataflash_change(io, &cmd, 0);

	io->preloaded_page = DATAFLASH_NO_PAGE;
	memcpy(io->images[0], data, cmd.len);
	return dataflash_load_image(io, 0) ?: dataflash_change(io, &cmd, DATAFLASH_READ_BACK);
}

/**
 * dataflash_rewrite_in_place() - write a page anew with what it holds, corrected
 * @io: the requests to a chip with SRAM buffers, within the request
 * @page: the page, which a power cut meanwhile destroys
 *
 * &dataflash_observer.before is not called.
 *
 * Return: 0 or an error.
 */
int dataflash_rewrite_in_place(struct dataflash_io *io, u32 page)
{
	struct dataflash_cmd cmd = dataflash_page_cmd(io, DATAFLASH_REWRITE, page, 0);
	u8 *found = io->images[0], *renewed = io->images[1];
	int ret;

	dataflash_assert_request(io);

	io->preloaded_page = DATAFLASH_NO_PAGE;
	ret = dataflash_fetch(io->chip, page, 0, cmd.len, found);
	if (ret)
		return ret;

	memcpy(renewed, found, cmd.len);
	dataflash_renew_page(io, page, renewed);

	/* A blank page is erased, so that it stays fit for a plain program. */
	if (!memchr_inv(renewed, 0xff, cmd.len))
		return dataflash_store_page(io, DATAFLASH_ERASE_SMALL, page, NULL);

	/* Where the status has no sign of power, the data that were loaded have to serve as one. */
	if (memcmp(renewed, found, cmd.len) || !dataflash_status_shows_dips(io->chip))
		return dataflash_store_page(io, DATAFLASH_REPROGRAM, page, renewed);

	return dataflash_change(io, &cmd, 0);
}
