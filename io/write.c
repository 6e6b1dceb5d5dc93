// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing: each page gets the quickest program that is safe for it.
 *
 * A plain program is five times faster than one with built-in erase, but lasts
 * only in a page that was erased completely. An erase that lost power can leave
 * pages that read FF and are not erased. So a page counts as erased if the driver
 * has erased it since probe, or if it reads FF in an area whose users repeat
 * interrupted erases themselves. In the byte layout, the same goes for a part of a page.
 */

#include <linux/string.h>

#include "io.h"

/* If a page takes longer than this on the bus, a look at its first bytes comes first. */
#define DATAFLASH_SLOW_PAGE_US		1000
#define DATAFLASH_FIRST_LOOK		16

/**
 * struct dataflash_writer - a slice of a write
 * @io: the chip's requests
 * @write: the write
 * @area: its area
 * @data: the bytes still to write
 * @left: how many those are
 * @page: the page that is next
 * @offset: where in it they start
 * @len: how many go into it
 * @buffer: the SRAM buffer to use for it
 * @preloaded_page: a page whose new bytes were loaded into that in advance
 * @preloaded_in: &dataflash_chip.nr_operations then; after any later one, they may be gone
 * @load_error: why the page could not be loaded in advance, kept until the
 *	page before has been counted
 * @erased_end: the page after a block that was erased to be replaced
 * @first: it is the slice's first page
 * @bytes_erased: the bytes to be written in it have been found erased
 */
struct dataflash_writer {
	struct dataflash_io *io;
	const struct dataflash_write *write;
	const struct dataflash_area *area;
	const u8 *data;
	size_t left;
	u32 page;
	u32 offset;
	u32 len;
	u8 buffer;
	u32 preloaded_page;
	u32 preloaded_in;
	int load_error;
	u32 erased_end;
	bool first;
	bool bytes_erased;
};

static enum dataflash_erased dataflash_how_erased(const struct dataflash_writer *w)
{
	const struct dataflash_erased_pages *erased = &w->io->erased;

	if (test_bit(w->page, erased->pages))
		return DATAFLASH_PAGE_ERASED;
	if (w->bytes_erased)
		return DATAFLASH_BYTES_ERASED;
	if (erased->tail_offset && erased->tail_page == w->page && erased->tail_offset <= w->offset)
		return DATAFLASH_BYTES_ERASED;
	return DATAFLASH_NOT_ERASED;
}

static enum dataflash_op dataflash_choose_program(const struct dataflash_writer *w)
{
	const struct dataflash_chip *chip = w->io->chip;
	/* A code is for a whole page. */
	bool whole_page = w->len == w->area->page_bytes || dataflash_has_code(w->area);

	return chip->family->choose_program(chip, whole_page, dataflash_how_erased(w));
}

static bool dataflash_trusts_blank(const struct dataflash_writer *w)
{
	const struct dataflash_erased_pages *erased = &w->io->erased;

	return w->area->trust_blank && !erased->distrust_blank && w->page < erased->doubtful_page;
}

/* Whether a block erase and plain programs beat programs with built-in erase. */
static bool dataflash_block_erase_pays(const struct dataflash_writer *w, u32 block_pages)
{
	const struct dataflash_duration *time = w->io->chip->part->times->op;
	u32 page, unerased = 0;

	for (page = w->page; page < w->page + block_pages; page++)
		unerased += !test_bit(page, w->io->erased.pages);

	return unerased * (time[DATAFLASH_REPROGRAM].typ_us - time[DATAFLASH_PROGRAM].typ_us) >
	       time[DATAFLASH_ERASE_MEDIUM].typ_us;
}

/* Return 1 if the page reads FF, 0 if not, or an error. */
static int dataflash_page_blank(const struct dataflash_writer *w)
{
	struct dataflash_chip *chip = w->io->chip;
	int ret;

	if (dataflash_page_us(chip) > DATAFLASH_SLOW_PAGE_US) {
		ret = dataflash_compare(chip, w->page, 0, DATAFLASH_FIRST_LOOK, NULL, 0);
		if (ret)
			return min(ret, 0);
	}

	return dataflash_count_blank(chip, w->page, 1);
}

/*
 * Try to do without the built-in erase: find the page erased, or erase its block.
 * A power cut in an erase can harm even blank pages, so a block is erased only if the
 * write replaces all of it.
 */
static int dataflash_avoid_built_in_erase(struct dataflash_writer *w)
{
	struct dataflash_io *io = w->io;
	u32 block_pages = io->chip->geo.unit_pages[DATAFLASH_UNIT_MEDIUM];
	int ret;

	if (dataflash_trusts_blank(w)) {
		ret = dataflash_page_blank(w);
		if (ret > 0)
			__set_bit(w->page, io->erased.pages);
		if (ret)
			return min(ret, 0);
	}

	if (w->page % block_pages || w->offset || w->left < block_pages * w->area->page_bytes ||
	    !dataflash_block_erase_pays(w, block_pages))
		return 0;

	/*
	 * Reading back a block that was blank would not show an erase that hit another address. So
	 * with verify set, do not erase such a block.
	 */
	if (io->verify) {
		ret = dataflash_count_blank(io->chip, w->page, block_pages);
		if (ret < 0 || ret == block_pages)
			return min(ret, 0);
	}

	w->erased_end = w->page + block_pages;
	return dataflash_erase_unit(io, DATAFLASH_ERASE_MEDIUM, w->page, block_pages);
}

/* Put @len bytes into the image of a page, and that with its spare bytes into an SRAM buffer. */
static int dataflash_load(const struct dataflash_writer *w, u32 offset, const u8 *data, u32 len)
{
	struct dataflash_chip *chip = w->io->chip;
	u8 *image = w->io->images[w->buffer];

	memcpy(image + offset, data, len);
	if (dataflash_has_code(w->area))
		dataflash_encode_page(w->io->code, image);
	return chip->family->load(chip, w->buffer, 0, image, chip->geo.page_size);
}

/* Start the image of a page that is written in part with the bytes that it holds. */
static int dataflash_read_old_bytes(const struct dataflash_writer *w)
{
	struct dataflash_chip *chip = w->io->chip;
	u8 *image = w->io->images[w->buffer];
	int ret;

	if (dataflash_how_erased(w) == DATAFLASH_PAGE_ERASED) {
		memset(image, 0xff, chip->geo.page_size);
		return 0;
	}

	ret = dataflash_fetch(chip, w->page, 0, chip->geo.page_size, image);
	if (!ret && w->io->verify)
		ret = dataflash_compare(chip, w->page, 0, chip->geo.page_size, image, 0);
	if (ret < 0)
		return ret;
	if (ret)
		return dataflash_error(chip, -EIO, "page %u reads differently each time\n",
				       w->page);

	/* A new code would make the bad bytes pass for good. */
	if (dataflash_has_code(w->area) &&
	    dataflash_correct_page(w->io->code, image) == DATAFLASH_UNCORRECTABLE)
		return dataflash_error(chip, -EBADMSG,
				       "page %u cannot be corrected: write all of it, or erase it\n",
				       w->page);
	return 0;
}

/*
 * On a slow bus, a page that is written in part is quicker to patch inside the chip. The
 * driver then never sees its other bytes, and so needs an error bit to go by.
 */
static bool dataflash_patches_in_chip(const struct dataflash_writer *w, enum dataflash_op op)
{
	const struct dataflash_chip *chip = w->io->chip;

	return op == DATAFLASH_REPROGRAM && w->len < w->area->page_bytes &&
	       !dataflash_has_code(w->area) && !w->io->verify &&
	       dataflash_has(chip, DATAFLASH_ERROR_BIT) && !dataflash_lacks_comp(chip) &&
	       (chip->observed.proven & BIT(op)) &&
	       dataflash_page_us(chip) > 2 * chip->part->times->op[DATAFLASH_COMPARE].typ_us;
}

static int dataflash_patch_in_chip(const struct dataflash_writer *w, struct dataflash_cmd *program)
{
	struct dataflash_cmd transfer = *program;
	struct dataflash_chip *chip = w->io->chip;
	int ret;

	transfer.op = DATAFLASH_TRANSFER;
	ret = dataflash_run(chip, &transfer);
	if (ret)
		return ret;

	program->offset = w->offset;
	program->len = w->len;
	program->data = w->data;
	return chip->family->load(chip, w->buffer, w->offset, w->data, w->len);
}

/*
 * Program a page from one SRAM buffer, and meanwhile load the next into the other.
 * Return as dataflash_finish_change().
 */
static int dataflash_program_page(struct dataflash_writer *w, enum dataflash_op op)
{
	struct dataflash_cmd cmd = dataflash_page_cmd(w->io, op, w->page, w->io->images[w->buffer]);
	u32 page_bytes = w->area->page_bytes;
	struct dataflash_io *io = w->io;
	int ret;

	cmd.buffer = w->buffer;
	if (dataflash_patches_in_chip(w, op)) {
		ret = dataflash_patch_in_chip(w, &cmd);
	} else {
		ret = w->len < page_bytes ? dataflash_read_old_bytes(w) : 0;
		if (!ret && (w->preloaded_page != w->page ||
			     w->preloaded_in != io->chip->nr_operations))
			ret = dataflash_load(w, w->offset, w->data, w->len);
	}
	if (ret)
		return ret;

	/* A page of all FF may later be taken for erased and get a plain program, so erase it. */
	if ((dataflash_has_code(w->area) || (op == DATAFLASH_REPROGRAM && w->len == page_bytes)) &&
	    !memchr_inv(cmd.data, 0xff, cmd.len))
		cmd.op = DATAFLASH_ERASE_SMALL;

	ret = dataflash_start_change(io, &cmd);
	if (ret)
		return ret;

	if (dataflash_has(io->chip, DATAFLASH_TWO_BUFFERS) && !dataflash_is_erase(cmd.op) &&
	    w->left - w->len >= page_bytes) {
		w->preloaded_page = w->page + 1;
		w->preloaded_in = io->chip->nr_operations;
		w->buffer = !w->buffer;
		w->load_error = dataflash_load(w, 0, w->data + w->len, page_bytes);
	}

	return dataflash_finish_change(io, &cmd, 0);
}

/* A program without an erase can only clear bits, and must not be said to have set one. */
static int dataflash_check_clears_only(const struct dataflash_writer *w)
{
	struct dataflash_chip *chip = w->io->chip;
	u8 *old = w->io->images[w->buffer];
	int ret;
	u32 i;

	ret = dataflash_fetch(chip, w->page, w->offset, w->len, old);
	if (ret || !memchr_inv(old, 0xff, w->len))
		return ret;

	for (i = 0; i < w->len; i++)
		if (w->data[i] & ~old[i])
			return dataflash_error(chip, -EIO, "byte %#x must be erased first\n",
					       w->page * chip->geo.page_size + w->offset + i);

	return 0;
}

/* Program only the bytes given, or as many as one message carries. */
static int dataflash_program_bytes(struct dataflash_writer *w)
{
	struct dataflash_cmd cmd = {
		.op = DATAFLASH_PROGRAM_BYTES,
		.page = w->page,
		.nr_pages = 1,
		.offset = w->offset,
		.len = w->len,
		.data = w->data,
	};
	bool erased = dataflash_how_erased(w) != DATAFLASH_NOT_ERASED;
	int ret;

	/* An AT45 gets this command only for bytes that are erased. */
	ret = dataflash_is_nor(w->io->chip) && !erased ? dataflash_check_clears_only(w) : 0;
	if (!ret)
		ret = dataflash_change(w->io, &cmd, 0);
	if (ret)
		return ret;

	/* The next write often goes on where this one ends. */
	w->len = cmd.len;
	if (erased && !w->bytes_erased) {
		w->io->erased.tail_page = w->page;
		w->io->erased.tail_offset = w->offset + w->len;
	}

	return 0;
}

/*
 * A bit can flip in a page while it waits erased, as UBI's free blocks do for months.
 * Those are filled by short writes, so a short write looks first. For a long write,
 * which as a rule follows its erase at once, that would take too much time. With
 * verify set, a write of FF looks too, since it sends nothing that could be read back.
 */
static int dataflash_check_still_erased(const struct dataflash_writer *w)
{
	int ret;

	if (dataflash_how_erased(w) != DATAFLASH_PAGE_ERASED ||
	    !((dataflash_has_code(w->area) && w->write->len <= w->area->erase_size) ||
	      (w->io->verify && !memchr_inv(w->data, 0xff, w->len))))
		return 0;

	ret = dataflash_count_blank(w->io->chip, w->page, 1);
	if (!ret)
		__clear_bit(w->page, w->io->erased.pages);
	return min(ret, 0);
}

/*
 * In the byte layout, see whether the bytes are erased although their page is not known to be.
 * A failed or torn erase can leave a page that only reads FF, but not one that has data too.
 *
 * Return 1 if they are, 0 if not, or an error.
 */
static int dataflash_finds_bytes_erased(const struct dataflash_writer *w)
{
	struct dataflash_chip *chip = w->io->chip;
	int ret;

	if (w->area->layout != DATAFLASH_LAYOUT_BYTE || w->area->is_nor ||
	    w->len == w->area->page_bytes || dataflash_how_erased(w) != DATAFLASH_NOT_ERASED)
		return 0;

	ret = dataflash_compare(chip, w->page, w->offset, w->len, NULL, 0);
	if (!ret && !dataflash_trusts_blank(w))
		ret = dataflash_count_blank(chip, w->page, 1);
	return ret < 0 ? ret : !ret;
}

/* Store &dataflash_writer.len bytes, or lower it to what was stored. */
static int dataflash_write_page(struct dataflash_writer *w)
{
	enum dataflash_op op;
	int ret;

	ret = dataflash_check_still_erased(w);
	if (!ret)
		ret = dataflash_finds_bytes_erased(w);
	if (ret < 0)
		return ret;

	w->bytes_erased = ret;
	if (dataflash_how_erased(w) == DATAFLASH_NOT_ERASED &&
	    dataflash_choose_program(w) == DATAFLASH_REPROGRAM) {
		ret = dataflash_avoid_built_in_erase(w);
		if (ret)
			return ret;
	}

	/* Erased bytes hold FF already. Leaving them so lets UBIFS fill them later. */
	if (dataflash_how_erased(w) != DATAFLASH_NOT_ERASED && !memchr_inv(w->data, 0xff, w->len))
		return 0;

	op = dataflash_choose_program(w);
	ret = dataflash_announce_operation(w->io, op, w->page, 1);
	if (ret)
		return ret;

	if (op == DATAFLASH_PROGRAM_BYTES)
		return dataflash_program_bytes(w);

	ret = dataflash_program_page(w, op);
	if (ret <= 0 || !w->io->verify)
		return min(ret, 0);

	/* The wrong bits may have flipped on the bus. If they are stuck, they will come again. */
	ret = dataflash_announce_operation(w->io, DATAFLASH_REPROGRAM, w->page, 1);
	if (ret)
		return ret;

	ret = dataflash_program_page(w, DATAFLASH_REPROGRAM);
	return min(ret, 0);
}

/*
 * UBIFS recovers a torn write only if the damage ends at the next multiple of a page, counted
 * from the start of its data. On a NOR part that lies half a page into the erase block. It
 * aligns long writes itself, but a short one must not be torn across the middle of a page.
 */
static u32 dataflash_program_size(const struct dataflash_writer *w)
{
	const struct dataflash_area *area = w->area;
	bool suits_ubifs = area->layout == DATAFLASH_LAYOUT_UBI ||
			   area->layout == DATAFLASH_LAYOUT_SECTOR;

	if (dataflash_is_nor(w->io->chip) && suits_ubifs && w->write->len < area->page_bytes)
		return area->page_bytes / 2;
	return area->page_bytes;
}

/* Point @w at the bytes of its write that come next. */
static void dataflash_advance(struct dataflash_writer *w)
{
	const struct dataflash_write *write = w->write;
	u32 size = dataflash_program_size(w);
	u32 at = write->offset + write->done;

	w->data = write->buf + write->done;
	w->left = write->len - write->done;
	w->page = dataflash_page_at(w->area, at);
	w->offset = at % w->area->page_bytes;
	w->len = min_t(size_t, w->left, size - at % size);
	w->bytes_erased = false;
}

/**
 * dataflash_write_slice() - go on with a write, until it or the slice ends
 * @io: the chip's requests, within the request
 * @write: the write, which has bytes left
 *
 * A slice ends only at a block's border, so never between its erase and its programs.
 *
 * Return: 0, with at least one byte written, or an error.
 */
int dataflash_write_slice(struct dataflash_io *io, struct dataflash_write *write)
{
	struct dataflash_writer w = { .io = io, .write = write, .area = write->area,
				      .preloaded_page = DATAFLASH_NO_PAGE, .first = true };
	int ret;

	dataflash_assert_request(io);

	dataflash_advance(&w);
	do {
		/* Readers wait for a page that is erased for this write, or written in part. */
		io->pending_page = w.page;
		io->pending_end = max(w.erased_end, w.page + (w.offset && !w.first));

		ret = dataflash_yield(io);
		if (!ret)
			ret = dataflash_write_page(&w);
		if (ret)
			break;

		if (dataflash_has_code(w.area))
			dataflash_note_renewed(io, w.page, 1);
		write->done += w.len;
		ret = w.load_error;
		w.first = false;
		dataflash_advance(&w);
	} while (!ret && w.left && (w.offset || !dataflash_slice_ends(io, w.page)));

	io->pending_end = 0;
	return ret;
}
