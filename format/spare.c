// SPDX-License-Identifier: GPL-2.0-only
/*
 * The spare bytes of the ubi layout. Documentation/error-correction.rst specifies them.
 *
 * They hold the BCH parity of the data, then a checksum of the data and the parity,
 * then zeros. The checksum alone shows that a page is intact, which is much quicker
 * than decoding it. It also catches a correction that the BCH code got wrong.
 */

#include "format.h"

/**
 * dataflash_describe_code() - choose the code for a size of page
 * @code: gets its parameters, and keeps its functions
 * @page_size: the page's native size
 *
 * Return: false if the format has no code for that size.
 */
bool dataflash_describe_code(struct dataflash_code *code, u32 page_size)
{
	code->page_size = page_size;
	code->data_size = dataflash_binary_size(page_size);
	code->strength = code->data_size / 128;
	for (code->order = 1; 1U << code->order < 8 * page_size; code->order++)
		;
	code->parity_size = (code->order * code->strength + 7) / 8;

	return code->strength && code->strength <= DATAFLASH_MAX_STRENGTH &&
	       code->data_size + code->parity_size + DATAFLASH_CRC_SIZE < page_size;
}

/* Where the checksum lies, and where the zeros start. */
static u32 dataflash_crc_at(const struct dataflash_code *code)
{
	return code->data_size + code->parity_size;
}

static u32 dataflash_zeros_at(const struct dataflash_code *code)
{
	return dataflash_crc_at(code) + DATAFLASH_CRC_SIZE;
}

/**
 * dataflash_encode_page() - fill in a page's spare bytes
 * @code: the code
 * @page: the page, whose data are in place
 *
 * Data that are all FF get erased spare bytes, and so the page can stay erased.
 */
void dataflash_encode_page(const struct dataflash_code *code, u8 *page)
{
	u32 zero_bits = dataflash_count_flips(page, NULL, code->data_size, code->strength);
	u32 crc_at = dataflash_crc_at(code), zeros_at = dataflash_zeros_at(code);

	memset(page + code->data_size, 0xff, code->page_size - code->data_size);
	if (!zero_bits)
		return;

	if (code->encode) {
		code->encode(code, page, page + code->data_size);
		put_unaligned_le32(dataflash_crc(0, page, crc_at), page + crc_at);
	}

	/* Even with no code, a page of nearly all FF must not pass for an erased one. */
	if (code->encode || zero_bits <= code->strength)
		memset(page + zeros_at, 0, code->page_size - zeros_at);
}

static void dataflash_flip_bits(u8 *page, const u32 *bits, u32 count)
{
	while (count--)
		page[bits[count] / 8] ^= 1 << bits[count] % 8;
}

/* Correct the data, and return how many bits of it, the parity and the checksum had flipped. */
static int dataflash_decode(const struct dataflash_code *code, u8 *page)
{
	u8 check[2 * DATAFLASH_MAX_STRENGTH + DATAFLASH_CRC_SIZE];
	u32 bits[DATAFLASH_MAX_STRENGTH], in_data = 0, flips;
	int i, found = code->locate(code, page, page + code->data_size, bits);

	if (found < 0)
		return DATAFLASH_UNCORRECTABLE;

	for (i = 0; i < found; i++)
		if (bits[i] < 8 * code->data_size)
			bits[in_data++] = bits[i];
	dataflash_flip_bits(page, bits, in_data);

	code->encode(code, page, check);
	put_unaligned_le32(dataflash_crc(dataflash_crc(0, page, code->data_size), check,
					 code->parity_size),
			   check + code->parity_size);
	flips = in_data + dataflash_count_flips(page + code->data_size, check,
						code->parity_size + DATAFLASH_CRC_SIZE,
						code->strength);
	if (flips <= code->strength)
		return flips;

	dataflash_flip_bits(page, bits, in_data);
	return DATAFLASH_UNCORRECTABLE;
}

static u32 dataflash_count_ones(const u8 *bytes, u32 len)
{
	u32 count = 0;

	while (len--)
		count += hweight8(bytes[len]);

	return count;
}

/**
 * dataflash_correct_page() - correct a page's data in place
 * @code: the code; without its functions, errors are only detected
 * @page: the page as read; its spare bytes are left as they are
 *
 * A page that has no code is left as it is, and counts as having no flipped bits.
 *
 * Return: how many bits had flipped, but no more than the code's strength; or
 * DATAFLASH_UNCORRECTABLE, with the page unchanged.
 */
int dataflash_correct_page(const struct dataflash_code *code, u8 *page)
{
	u32 crc_at = dataflash_crc_at(code), zeros_at = dataflash_zeros_at(code);
	u32 strength = code->strength;
	int flips = 0;

	/* An erased page, and one that has no code, have no parity and no checksum. */
	if (dataflash_count_flips(page + code->data_size, NULL, zeros_at - code->data_size,
				  strength) <= strength) {
		flips = dataflash_count_flips(page, NULL, code->page_size, strength);
		if (!flips || !code->encode || (u32)flips > strength)
			return 0;

		memset(page, 0xff, code->data_size);
		return flips;
	}

	if (get_unaligned_le32(page + crc_at) != dataflash_crc(0, page, crc_at))
		flips = code->encode ? dataflash_decode(code, page) : DATAFLASH_UNCORRECTABLE;
	if (flips < 0 || !code->encode)
		return flips;

	flips += dataflash_count_ones(page + zeros_at, code->page_size - zeros_at);
	return (u32)flips < strength ? flips : (int)strength;
}
