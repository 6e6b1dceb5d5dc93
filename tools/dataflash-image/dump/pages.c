// SPDX-License-Identifier: GPL-2.0-only
/*
 * Between a chip's pages and the bytes of its MTDs.
 */

#include "bch.h"
#include "dump.h"

/**
 * has_intact_code() - ask whether a page was written in the ubi layout, and is unharmed
 * @page: the page
 *
 * Return: true if its spare bytes hold the right checksum.
 */
bool has_intact_code(struct bytes page)
{
	const struct dataflash_code *code = bch_code_for(page.len);
	u32 len = code ? code->data_size + code->parity_size : 0;

	return code && get_unaligned_le32(page.data + len) == dataflash_crc(0, page.data, len);
}

static void correct_page(const struct dataflash_code *code, u8 *bytes, u32 page,
			 struct bit_errors *errors)
{
	int flips = dataflash_correct_page(code, bytes);

	if (flips == DATAFLASH_UNCORRECTABLE) {
		if (!errors->uncorrectable++)
			errors->first_uncorrectable = page;
		return;
	}

	errors->corrected_pages += !!flips;
	errors->corrected_bits += flips;
	if (dataflash_count_flips(bytes + code->data_size, NULL, code->parity_size + sizeof(u32),
				  code->strength) > code->strength)
		errors->coded++;
	else if (!is_all((struct bytes){ bytes, code->data_size }, ERASED))
		errors->uncoded++;
}

/**
 * read_partition() - read a partition as the driver would
 * @board: the board
 * @image: the chip
 * @partition: the partition
 * @errors: what its pages' codes show is added to this, unless it is NULL
 *
 * Return: a copy of its bytes. A page that cannot be corrected is as it was.
 */
struct bytes read_partition(const struct board *board, struct bytes image,
			    const struct partition *partition, struct bit_errors *errors)
{
	const struct dataflash_area *area = partition->area;
	u32 page_size = board->geo.page_size, skip = partition->offset % area->page_bytes;
	u32 page = dataflash_page_at(area, partition->offset), done;
	u8 *bytes = allocate(skip + partition->size + page_size);
	struct bit_errors ignored = { 0 };

	/* Each page goes over the spare bytes of the one before. */
	for (done = 0; done < skip + partition->size; done += area->page_bytes, page++) {
		memcpy(bytes + done, page_of(&board->geo, image, page).data, page_size);
		if (area->has_spare)
			correct_page(bch_code_for(page_size), bytes + done, page,
				     errors ?: &ignored);
	}

	return (struct bytes){ bytes + skip, partition->size };
}

/**
 * write_area() - write all of an area as the driver would
 * @board: the board
 * @image: the chip
 * @index: the area
 * @contents: the bytes of its MTD
 */
void write_area(const struct board *board, struct bytes image, u32 index, struct bytes contents)
{
	const struct dataflash_area *area = &board->areas[index];
	u32 i;

	for (i = 0; i < area->nr_pages; i++) {
		struct bytes page = page_of(&board->geo, image, area->first_page + i);

		memcpy(page.data, contents.data + i * area->page_bytes, area->page_bytes);
		if (area->has_spare)
			dataflash_encode_page(bch_code_for(page.len), page.data);
	}
}
