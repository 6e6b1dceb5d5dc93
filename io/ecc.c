// SPDX-License-Identifier: GPL-2.0-only
/*
 * Error correction in the ubi layout: lib/bch behind format/spare.c.
 *
 * The tables of a code take up to 81 KiB, so chips with the same page size share them.
 */

#include <linux/bch.h>
#include <linux/slab.h>

#include "io.h"

/* A kernel that was set up for one fixed code cannot make ours. */
#define DATAFLASH_HAVE_BCH	(IS_REACHABLE(CONFIG_BCH) && !IS_ENABLED(CONFIG_BCH_CONST_PARAMS))

/**
 * struct dataflash_shared_code - the code for one page size
 * @code: what format/ sees
 * @node: in dataflash_codes
 * @users: the chips that use it
 * @bch: its tables, and scratch space
 */
struct dataflash_shared_code {
	struct dataflash_code code;
	struct list_head node;
	u32 users;
	struct bch_control *bch;
};

static LIST_HEAD(dataflash_codes);

/* Protects that list, and the scratch space of each code. Nothing nests inside it. */
static DEFINE_MUTEX(dataflash_codes_lock);

static struct dataflash_shared_code *to_shared_code(const struct dataflash_code *code)
{
	return container_of(code, struct dataflash_shared_code, code);
}

static void dataflash_bch_encode(const struct dataflash_code *code, const u8 *data, u8 *parity)
{
	memset(parity, 0, code->parity_size);
	mutex_lock(&dataflash_codes_lock);
	bch_encode(to_shared_code(code)->bch, data, code->data_size, parity);
	mutex_unlock(&dataflash_codes_lock);
}

static int dataflash_bch_locate(const struct dataflash_code *code, const u8 *data,
				const u8 *parity, u32 *bits)
{
	int ret;

	mutex_lock(&dataflash_codes_lock);
	ret = bch_decode(to_shared_code(code)->bch, data, code->data_size, parity, NULL, NULL,
			 bits);
	mutex_unlock(&dataflash_codes_lock);
	return ret;
}

static struct dataflash_shared_code *dataflash_new_code(u32 page_size)
{
	struct dataflash_shared_code *shared = kzalloc(sizeof(*shared), GFP_KERNEL);

	lockdep_assert_held(&dataflash_codes_lock);

	if (!shared || WARN_ON(!dataflash_describe_code(&shared->code, page_size)))
		goto err_free;

	if (DATAFLASH_HAVE_BCH) {
		shared->bch = bch_init(shared->code.order, shared->code.strength, 0, false);
		if (!shared->bch)
			goto err_free;

		shared->code.encode = dataflash_bch_encode;
		shared->code.locate = dataflash_bch_locate;
	}

	list_add(&shared->node, &dataflash_codes);
	return shared;

err_free:
	kfree(shared);
	return NULL;
}

static struct dataflash_shared_code *dataflash_get_code(u32 page_size)
{
	struct dataflash_shared_code *shared, *found = NULL;

	mutex_lock(&dataflash_codes_lock);
	list_for_each_entry(shared, &dataflash_codes, node)
		if (shared->code.page_size == page_size)
			found = shared;

	if (!found)
		found = dataflash_new_code(page_size);
	if (found)
		found->users++;
	mutex_unlock(&dataflash_codes_lock);
	return found;
}

static void dataflash_put_code(void *data)
{
	struct dataflash_shared_code *shared = data;

	mutex_lock(&dataflash_codes_lock);
	if (!--shared->users) {
		list_del(&shared->node);
		if (DATAFLASH_HAVE_BCH)
			bch_free(shared->bch);
		kfree(shared);
	}
	mutex_unlock(&dataflash_codes_lock);
}

static int dataflash_attach_code(struct dataflash_io *io)
{
	struct dataflash_shared_code *shared = dataflash_get_code(io->chip->geo.page_size);
	struct device *dev = io->chip->dev;

	if (!shared || devm_add_action_or_reset(dev, dataflash_put_code, shared))
		return -ENOMEM;

	io->bad.pages = devm_bitmap_zalloc(dev, io->chip->geo.nr_pages, GFP_KERNEL);
	io->bad.renewed = devm_bitmap_zalloc(dev, io->chip->geo.nr_pages, GFP_KERNEL);
	if (!io->bad.pages || !io->bad.renewed)
		return -ENOMEM;

	if (!DATAFLASH_HAVE_BCH)
		dev_notice(dev,
			   "no error correction: the kernel lacks CONFIG_BCH, which CONFIG_MTD_NAND_ECC_SW_BCH selects\n");
	io->code = &shared->code;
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
