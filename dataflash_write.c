// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing: each page gets the cheapest program that is safe for it.
 *
 * A plain program is five times faster than one with built-in erase, but holds
 * only in a page that was erased to the end. An erase that lost power can leave
 * pages that read blank and are not. So a page counts as erased if this driver
 * instance erased it, or if it reads blank in an area whose users repeat
 * interrupted erases themselves.
 */

#include <linux/string.h>

#include "dataflash.h"

/**
 * struct dataflash_writer - a write in progress
 * @df: the chip
 * @area: the area written to
 * @data: the bytes still to write
 * @left: how many those are
 * @page: the page that is next
 * @offset: where in it they start
 * @len: how many go into it
 * @buffer: the SRAM buffer to use for it
 * @loaded: that buffer holds the page already
 * @load_error: why it does not, kept until the page before has been counted
 * @first: it is the write's first page
 */
struct dataflash_writer {
	struct dataflash *df;
	const struct dataflash_area *area;
	const u8 *data;
	size_t left;
	u32 page;
	u32 offset;
	u32 len;
	u8 buffer;
	bool loaded;
	int load_error;
	bool first;
};

static bool dataflash_page_erased(const struct dataflash_writer *w)
{
	return test_bit(w->page, w->df->erased);
}

static bool dataflash_bytes_erased(const struct dataflash_writer *w)
{
	const struct dataflash *df = w->df;

	return dataflash_page_erased(w) ||
	       (df->tail_offset && df->tail_page == w->page && df->tail_offset <= w->offset);
}

/* Whether a block erase and plain programs beat programs with built-in erase. */
static bool dataflash_block_erase_pays(const struct dataflash *df, u32 block)
{
	const struct dataflash_timing *timing = df->part->timing;
	u32 dirty = DATAFLASH_BLOCK_PAGES - hweight8(bitmap_get_value8(df->erased, block));

	return dirty * (timing[DATAFLASH_REPROGRAM].typ_us - timing[DATAFLASH_PROGRAM].typ_us) >
	       timing[DATAFLASH_ERASE_MEDIUM].typ_us;
}

/* Return 1 if the page's whole block reads blank, 0 if not, or an error. */
static int dataflash_block_blank(const struct dataflash_writer *w, u32 block)
{
	/* A look at the page itself usually settles it. */
	int ret = dataflash_count_blank(w->df, w->page, 1);

	if (ret <= 0)
		return ret;

	ret = dataflash_count_blank(w->df, block, DATAFLASH_BLOCK_PAGES);
	return ret < 0 ? ret : ret == DATAFLASH_BLOCK_PAGES;
}

/*
 * Get an AT45's page erased where that is cheap, and where a power cut can harm
 * only pages that are to be replaced or a block that holds nothing.
 */
static int dataflash_prepare_page(const struct dataflash_writer *w)
{
	u32 block = round_down(w->page, DATAFLASH_BLOCK_PAGES);
	struct dataflash *df = w->df;
	int ret;

	if (w->area->trust_blank && !df->distrust_blank && !dataflash_bytes_erased(w)) {
		ret = dataflash_count_blank(df, w->page, 1);
		if (ret < 0)
			return ret;
		if (ret)
			__set_bit(w->page, df->erased);
	}

	/* A block is judged once, when the write enters it. */
	if (dataflash_bytes_erased(w) || (w->page != block && !w->first) ||
	    !dataflash_block_erase_pays(df, block))
		return 0;

	if (w->page != block || w->offset ||
	    w->left < DATAFLASH_BLOCK_PAGES * w->area->page_bytes) {
		ret = dataflash_block_blank(w, block);
		if (ret <= 0)
			return ret;
	}

	return dataflash_erase_unit(df, DATAFLASH_ERASE_MEDIUM, block, DATAFLASH_BLOCK_PAGES);
}

/* Fill an SRAM buffer with a whole page of @data, and erased spare bytes. */
static int dataflash_load_page(const struct dataflash_writer *w, const u8 *data, u8 buffer)
{
	u32 bytes = w->area->page_bytes;
	struct dataflash *df = w->df;

	memcpy(df->buf, data, bytes);
	memset(df->buf + bytes, 0xff, df->page_size - bytes);
	return df->family->load(df, buffer);
}

/* Fill an SRAM buffer with the new bytes amid the page's old ones. */
static int dataflash_load_patched(const struct dataflash_writer *w)
{
	struct dataflash *df = w->df;
	int ret;

	memset(df->buf, 0xff, df->page_size);
	if (!dataflash_page_erased(w)) {
		ret = dataflash_fetch(df, w->page, 0, w->area->page_bytes);
		if (ret)
			return ret;
	}

	memcpy(df->buf + w->offset, w->data, w->len);
	return df->family->load(df, w->buffer);
}

/* Program a page from one SRAM buffer, and meanwhile load the next into the other. */
static int dataflash_program_page(struct dataflash_writer *w)
{
	struct dataflash_cmd cmd = {
		.op = dataflash_page_erased(w) ? DATAFLASH_PROGRAM : DATAFLASH_REPROGRAM,
		.page = w->page,
		.nr_pages = 1,
		.buffer = w->buffer,
	};
	struct dataflash *df = w->df;
	int ret = 0;

	if (w->len < w->area->page_bytes)
		ret = dataflash_load_patched(w);
	else if (!w->loaded)
		ret = dataflash_load_page(w, w->data, w->buffer);
	if (!ret)
		ret = dataflash_launch(df, &cmd);
	if (ret)
		return ret;

	w->loaded = dataflash_has(df, DATAFLASH_TWO_BUFFERS) &&
		    w->left - w->len >= w->area->page_bytes;
	if (w->loaded) {
		w->buffer = !w->buffer;
		w->load_error = dataflash_load_page(w, w->data + w->len, w->buffer);
	}

	return dataflash_verify(df, &cmd);
}

/* Plain NOR can only clear bits, and must not be said to have set one. */
static int dataflash_check_clears_only(const struct dataflash_writer *w)
{
	struct dataflash *df = w->df;
	int ret;
	u32 i;

	ret = dataflash_fetch(df, w->page, w->offset, w->len);
	if (ret || !memchr_inv(df->buf, 0xff, w->len))
		return ret;

	for (i = 0; i < w->len; i++)
		if (w->data[i] & ~df->buf[i])
			return dataflash_error(df, -EIO, "byte %#x must be erased first\n",
					       w->page * df->page_size + w->offset + i);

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
	bool erased = dataflash_bytes_erased(w);
	struct dataflash *df = w->df;
	int ret;

	ret = erased ? 0 : dataflash_check_clears_only(w);
	if (!ret)
		ret = dataflash_launch(df, &cmd) ?: dataflash_verify(df, &cmd);
	if (ret)
		return ret;

	/* The next write often goes on where this one ends. */
	w->len = cmd.len;
	if (erased) {
		df->tail_page = w->page;
		df->tail_offset = w->offset + w->len;
	}

	return 0;
}

/* Store &dataflash_writer.len bytes, or lower it to what was stored. */
static int dataflash_write_page(struct dataflash_writer *w)
{
	struct dataflash *df = w->df;
	int ret;

	if (!dataflash_has(df, DATAFLASH_BUFFER))
		return dataflash_program_bytes(w);

	ret = dataflash_prepare_page(w);
	if (ret)
		return ret;

	if (!dataflash_bytes_erased(w))
		return dataflash_program_page(w);

	/* Padding costs nothing, and leaves the page erased. */
	if (!memchr_inv(w->data, 0xff, w->len)) {
		w->loaded = false;
		return 0;
	}

	if (w->len < w->area->page_bytes && dataflash_has(df, DATAFLASH_BYTE_PROGRAM))
		return dataflash_program_bytes(w);
	return dataflash_program_page(w);
}

/**
 * dataflash_write_area() - write bytes of an area
 * @df: the chip, between dataflash_begin() and dataflash_end()
 * @area: the area
 * @offset: where in it
 * @len: how many
 * @retlen: starts at 0, and counts the bytes known to be in the array
 * @buf: any kernel memory
 *
 * Return: 0 or an error.
 */
int dataflash_write_area(struct dataflash *df, const struct dataflash_area *area,
			 u32 offset, size_t len, size_t *retlen, const u8 *buf)
{
	struct dataflash_writer w = { .df = df, .area = area };
	int ret;

	while (*retlen < len) {
		u32 at = offset + *retlen;

		w.first = !*retlen;
		w.data = buf + *retlen;
		w.left = len - *retlen;
		w.page = dataflash_page_at(area, at);
		w.offset = at % area->page_bytes;
		w.len = min_t(size_t, w.left, area->page_bytes - w.offset);

		ret = dataflash_yield(df) ?: dataflash_write_page(&w);
		if (ret)
			return ret;

		*retlen += w.len;
		if (w.load_error)
			return w.load_error;
	}

	return 0;
}
