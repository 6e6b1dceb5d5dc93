// SPDX-License-Identifier: GPL-2.0-only
/*
 * Noticing a file system that was made for another geometry than its partition's.
 */

#include "dump.h"

#define USUAL_CAUSE	". \"mkfs.jffs2 -e 528\" and Buildroot's 528-byte preset make such images"

/**
 * jffs2_layout() - find the layout that a JFFS2 was made for
 * @board: the board
 * @partition: where it lies. Only layouts that put its bytes in the same place are tried.
 * @bytes: the JFFS2, from the start of a block
 *
 * Return: the layout, or -1 if it fits none.
 */
int jffs2_layout(const struct board *board, const struct partition *partition, struct bytes bytes)
{
	int layout, best = -1;
	u32 best_size = 0;

	for (layout = 0; dataflash_layout_names[layout]; layout++) {
		struct dataflash_area area = dataflash_lay_out(&board->geo, layout, 0,
							       board->geo.nr_pages);
		struct partition other = { .area = &area, .erase_size = area.erase_size };
		struct jffs2_format format = jffs2_format_of(&other);
		struct jffs2_fit fit;

		if (area.page_bytes != partition->area->page_bytes ||
		    (layout == DATAFLASH_LAYOUT_BYTE && !has_byte_layout(board->part)))
			continue;

		/* Cleanmarkers that suit two sizes of block were made for the larger. */
		fit = fit_jffs2(bytes, format);
		if (!fit.crossing && !fit.wrong_markers &&
		    (best < 0 || (fit.markers > 1 && format.block_size > best_size))) {
			best = layout;
			best_size = format.block_size;
		}
	}

	return best;
}

static void check_jffs2(const struct board *board, const struct partition *partition,
			struct bytes bytes)
{
	const char *layout = dataflash_layout_names[partition->area->layout];
	struct jffs2_format format = jffs2_format_of(partition);
	struct jffs2_fit fit = fit_jffs2(bytes, format);
	int made_for = -1;

	/* JFFS2 counts them as dirt, and mounts no partition that has nothing else. */
	if (!fit.nodes && fit.wrong_markers && !partition->area->is_nor &&
	    jffs2_marker_size(bytes) == JFFS2_HEADER_SIZE) {
		print_warn("%s has the cleanmarkers of flash_erase -j, and will not mount. Erase it without -j",
			   partition->label);
		return;
	}

	if (fit.crossing || fit.wrong_markers)
		made_for = jffs2_layout(board, partition, bytes);

	if (fit.crossing)
		print_warn("%s: %u JFFS2 nodes cross the ends of the %u-byte blocks of the %s layout, the first at 0x%x. Mounted so, it serves damaged files%s",
			   partition->label, fit.crossing, format.block_size, layout,
			   fit.first_crossing, made_for < 0 ? USUAL_CAUSE : "");

	if (made_for >= 0)
		print_warn("%s: its JFFS2 was made for another layout, %s. Do not mount it in %s",
			   partition->label, dataflash_layout_names[made_for], layout);
	else if (fit.wrong_markers)
		print_warn("%s: its JFFS2 was made for another layout or chip: the %s layout has %s",
			   partition->label, layout,
		     format.marker_size ? text_of("a cleanmarker of %u bytes every %u",
						  format.marker_size, format.block_size) :
					  "no cleanmarkers");

	if (fit.crossing || fit.wrong_markers)
		print_warn("%s: to repack that JFFS2 for this layout, run dataflash-image convert --repack %u --cleanmarker %u -o NEW OLD",
			   partition->label, format.block_size, format.marker_size);
	if (fit.damaged)
		print_warn("%s: %u of %u JFFS2 nodes have damaged data. Each power cut can leave one",
			   partition->label, fit.damaged, fit.nodes);
}

static void check_ubi(const struct partition *partition, struct bytes bytes)
{
	u32 write_size = partition->area->write_size;

	if (write_size != dataflash_binary_size(write_size))
		print_warn("%s: UBI cannot attach in the %s layout. It needs the ubi layout, and an image that was built for that",
			   partition->label, dataflash_layout_names[partition->area->layout]);
	else if (!ubi_fits(bytes, partition))
		print_warn("%s: its UBI was made for another geometry. Here ubinize needs -m %u -p %u",
			   partition->label, write_size, partition->erase_size);
	else if (!ubifs_fits(bytes, partition))
		print_warn("%s: its UBIFS was made for another geometry. Here mkfs.ubifs needs -m %u -e %u",
			   partition->label, write_size, ubi_format_of(partition).leb_size);
}

static bool has_codes(const struct partition *partition, struct bytes bytes)
{
	u32 offset, size = partition->area->page_bytes;

	for (offset = 0; offset + size <= bytes.len; offset += size)
		if (has_intact_code(slice(bytes, offset, size)))
			return true;

	return false;
}

/**
 * warn_of_misfits() - warn if a partition's contents would not work there
 * @board: the board
 * @partition: the partition
 * @bytes: its contents
 */
void warn_of_misfits(const struct board *board, const struct partition *partition,
		     struct bytes bytes)
{
	const struct region *region = map_contents(bytes, partition->area), *first = NULL;
	bool has_jffs2 = false, has_other = false;

	if (has_codes(partition, bytes)) {
		print_warn("%s was written in another layout, ubi. In %s its spare bytes pass for data, and damage its files",
			   partition->label, dataflash_layout_names[partition->area->layout]);
		return;
	}

	for (; region; region = region->next) {
		if (region->content == CONTENT_BLANK)
			continue;
		first = first ?: region;
		has_jffs2 |= region->content == CONTENT_JFFS2;
		has_other |= region->content != CONTENT_JFFS2;
	}

	if (bytes.len >= sizeof(u32) && get_unaligned_le32(bytes.data) == UBIFS_MAGIC)
		print_warn("%s holds a UBIFS without a UBI around it, which cannot be mounted: build it from its directory instead",
			   partition->label);
	if (has_jffs2 && has_other && !partition->read_only)
		print_warn("%s holds other data beside a JFFS2, which would erase them if it were mounted",
			   partition->label);
	if (first && first->content == CONTENT_JFFS2)
		check_jffs2(board, partition, bytes);
	if (first && first->content == CONTENT_UBI)
		check_ubi(partition, bytes);
}
