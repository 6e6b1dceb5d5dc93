// SPDX-License-Identifier: GPL-2.0-only
/*
 * Error correction in the ubi layout: lib/bch behind format/spare.c.
 */

#include <linux/bch.h>

#include "io.h"

/* A kernel that was set up for one fixed code cannot make ours. */
#define DATAFLASH_HAVE_BCH	(IS_REACHABLE(CONFIG_BCH) && !IS_ENABLED(CONFIG_BCH_CONST_PARAMS))

/**
 * struct dataflash_bch - a chip's code
 * @code: what format/ sees
 * @bch: its tables, and scratch space that &dataflash_chip.lock protects
 */
struct dataflash_bch {
	struct dataflash_code code;
	struct bch_control *bch;
};

static struct bch_control *to_bch(const struct dataflash_code *code)
{
	return container_of(code, struct dataflash_bch, code)->bch;
}

static void dataflash_bch_encode(const struct dataflash_code *code, const u8 *data, u8 *parity)
{
	memset(parity, 0, code->parity_size);
	bch_encode(to_bch(code), data, code->data_size, parity);
}

static int dataflash_bch_locate(const struct dataflash_code *code, const u8 *data,
				const u8 *parity, u32 *bits)
{
	return bch_decode(to_bch(code), data, code->data_size, parity, NULL, NULL, bits);
}

static void dataflash_bch_free(void *bch)
{
	bch_free(bch);
}

static int dataflash_attach_code(struct dataflash_io *io)
{
	struct device *dev = io->chip->dev;
	struct dataflash_bch *own;

	own = devm_kzalloc(dev, sizeof(*own), GFP_KERNEL);
	io->bad.pages = devm_bitmap_zalloc(dev, io->chip->geo.nr_pages, GFP_KERNEL);
	io->bad.renewed = devm_bitmap_zalloc(dev, io->chip->geo.nr_pages, GFP_KERNEL);
	if (!own || !io->bad.pages || !io->bad.renewed)
		return -ENOMEM;
	if (WARN_ON(!dataflash_describe_code(&own->code, io->chip->geo.page_size)))
		return -EINVAL;

	if (DATAFLASH_HAVE_BCH) {
		own->bch = bch_init(own->code.order, own->code.strength, 0, false);
		if (!own->bch || devm_add_action_or_reset(dev, dataflash_bch_free, own->bch))
			return -ENOMEM;

		own->code.encode = dataflash_bch_encode;
		own->code.locate = dataflash_bch_locate;
	} else {
		dev_notice(dev,
			   "no error correction: the kernel lacks CONFIG_BCH, which CONFIG_MTD_NAND_ECC_SW_BCH selects\n");
	}

	io->code = &own->code;
	return 0;
}

/**
 * dataflash_use_code() - say which pages have spare bytes with a code
 * @io: the chip's requests, with no lock held and no MTD registered
 * @area: the chip's last area, which is the only one that can have them
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_use_code(struct dataflash_io *io, const struct dataflash_area *area)
{
	int ret = 0;

	dataflash_lock_requests(io);
	if (area->has_spare && !io->code)
		ret = dataflash_attach_code(io);

	io->coded_page = area->first_page;
	io->nr_coded = area->has_spare && !ret ? area->nr_pages : 0;
	if (!io->nr_coded)
		dataflash_forget_bad_pages(io);
	dataflash_unlock_requests(io);
	return ret;
}

/**
 * dataflash_renew_code() - correct a page's bytes, and give them a new code
 * @io: the chip's requests, within the request
 * @bytes: all the bytes, as read, of a page that has a code
 *
 * A page that cannot be corrected is left as it is, and so still reads as bad. So
 * is every page if the kernel cannot make a code, since the page may have one.
 */
void dataflash_renew_code(struct dataflash_io *io, u8 *bytes)
{
	dataflash_assert_request(io);

	if (io->code->encode && dataflash_correct_page(io->code, bytes) != DATAFLASH_UNCORRECTABLE)
		dataflash_encode_page(io->code, bytes);
}

/**
 * dataflash_note_bad_page() - note that a page cannot be corrected
 * @io: the chip's requests, with the chip locked
 * @page: the page, which has a code
 *
 * Return: true if the page was not known to be bad.
 */
bool dataflash_note_bad_page(struct dataflash_io *io, u32 page)
{
	lockdep_assert_held(&io->chip->lock);

	if (__test_and_set_bit(page, io->bad.pages))
		return false;

	WRITE_ONCE(io->bad.count, io->bad.count + 1);
	return true;
}

/**
 * dataflash_check_bad_page() - find out whether a page that was bad before probe still is
 * @io: the chip's requests, within the request
 * @page: the page, which has a code
 *
 * Return: 0 or an error.
 */
int dataflash_check_bad_page(struct dataflash_io *io, u32 page)
{
	int ret;

	ret = dataflash_fetch(io->chip, page, 0, io->chip->geo.page_size, io->images[0]);
	if (!ret && dataflash_correct_page(io->code, io->images[0]) == DATAFLASH_UNCORRECTABLE)
		dataflash_note_bad_page(io, page);
	return ret;
}

/**
 * dataflash_note_renewed() - note that pages have been erased, or written with new data
 * @io: the chip's requests, within the request
 * @page: the first of them
 * @nr_pages: how many
 */
void dataflash_note_renewed(struct dataflash_io *io, u32 page, u32 nr_pages)
{
	u32 end = page + nr_pages;

	if (!io->code)
		return;

	bitmap_set(io->bad.renewed, page, nr_pages);
	for_each_set_bit_from(page, io->bad.pages, end) {
		__clear_bit(page, io->bad.pages);
		WRITE_ONCE(io->bad.count, io->bad.count - 1);
	}
}

/**
 * dataflash_forget_bad_pages() - count no page as bad, until it is read again
 * @io: the chip's requests, within the request
 */
void dataflash_forget_bad_pages(struct dataflash_io *io)
{
	if (io->bad.count)
		bitmap_zero(io->bad.pages, io->chip->geo.nr_pages);
	WRITE_ONCE(io->bad.count, 0);
}

/**
 * dataflash_has_decayed_page() - ask whether a page is bad that no power cut can have torn
 * @io: the requests to a chip that has bad pages, with the chip locked
 *
 * Return: true if one is.
 */
bool dataflash_has_decayed_page(const struct dataflash_io *io)
{
	return bitmap_intersects(io->bad.pages, io->bad.renewed, io->chip->geo.nr_pages);
}
