// SPDX-License-Identifier: GPL-2.0-only
/*
 * Checking an image against its partition, and writing it there.
 */

#include "ctl.h"

static void check_jffs2(const struct mtd *mtd, const char *path, struct bytes image,
			const struct jffs2_node *first)
{
	struct jffs2_format format = jffs2_format_of(&mtd->partition);
	struct jffs2_fit fit = fit_jffs2(image, format);
	u32 blocks = mtd->partition.size / format.block_size, used = blocks * format.block_size;
	const u16 magic = DATAFLASH_JFFS2_MAGIC;
	struct jffs2_node last;
	const char *needed = text_of("blocks of %u bytes with %s", format.block_size,
				     format.marker_size ?
				     text_of("a cleanmarker of %u", format.marker_size) :
				     "no cleanmarkers");

	if (fit.crossing || fit.misplaced)
		fatal_err("%s is a JFFS2 of the wrong geometry, and would mount with damaged files: %s has %s. Make it with dataflash-image build --partition, or repack it with dataflash-image convert --repack %u --cleanmarker %u",
			  path, mtd->name, needed, format.block_size, format.marker_size);
	if (blocks < JFFS2_MIN_BLOCKS || (image.len > used && jffs2_node_at(image, used, &last)))
		fatal_err("%s does not fit: JFFS2 needs at least %u whole blocks of %u bytes, and uses only the %u that %s has",
			  path, JFFS2_MIN_BLOCKS, format.block_size, blocks, mtd->name);
	if (memcmp(image.data + first->offset, &magic, sizeof(magic)))
		fatal_err("%s is a %s-endian JFFS2, which this board cannot mount. Make it with dataflash-image build --partition",
			  path,
			  first->big_endian ? "big" : "little");
	if (fit.wrong_markers)
		print_warn("the files in %s will mount, but its cleanmarkers are wrong: %s has %s",
			   path, mtd->name, needed);
}

static void check_ubi(const struct mtd *mtd, const char *path, struct bytes image)
{
	const struct partition *partition = &mtd->partition;
	u32 write_size = partition->area->write_size;

	if (write_size != dataflash_binary_size(write_size))
		fatal_err("%s is a UBI, which cannot attach in the %s layout of %s. It needs the ubi layout",
			  path, dataflash_layout_names[partition->area->layout], mtd->name);
	if (!ubi_fits(image, partition) || !ubifs_fits(image, partition))
		fatal_err("%s is a UBI of the wrong geometry: %s needs mkfs.ubifs -m %u -e %u and ubinize -m %u -p %u. Make it with dataflash-image build --partition",
			  path, mtd->name, write_size, ubi_format_of(partition).leb_size,
			  write_size,
			  partition->erase_size);
}

/* UBI's blocks may lie in any order, so a free one can make way for each bad one. */
static struct bytes fit_around_bad_blocks(const struct mtd *mtd, const char *path,
					  struct bytes image, bool is_ubi)
{
	u32 size = mtd->partition.erase_size, offset = image.len / size * size;
	u32 room = mtd->partition.size - mtd->nr_bad_blocks * size;

	while (image.len > room && offset && is_ubi) {
		offset -= size;
		if (!is_free_ubi_block(slice(image, offset, size)))
			continue;

		image.len -= size;
		memmove(image.data + offset, image.data + offset + size, image.len - offset);
	}

	if (image.len > room)
		fatal_err("%s is too large: it has %u bytes, and %s has %u beside its bad blocks",
			  path, image.len, mtd->name, room);
	return image;
}

/* A file system's first blocks may be blank, and a power cut may have torn a page of them. */
static u32 find_start(const struct mtd *mtd, struct bytes image)
{
	struct jffs2_node node;
	u32 offset, others = 0;

	for (offset = 0; offset + 4 <= image.len && others <= mtd->chip->geo.page_size;
	     offset += 4) {
		if (jffs2_node_at(image, offset, &node) || is_ubi_block(image, offset))
			return offset;
		if (!is_all(slice(image, offset, 4), ERASED) && !is_all(slice(image, offset, 4), 0))
			others += 4;
	}

	return 0;
}

/**
 * read_image() - read a file, and end the program if it would not work in a partition
 * @mtd: the partition
 * @path: the file, or "-" for standard input
 *
 * Return: what the partition is to hold.
 */
struct input read_image(const struct mtd *mtd, const char *path)
{
	struct input input = read_filling(path, &mtd->partition, mtd->name);
	struct bytes image = input.bytes;
	u32 start = find_start(mtd, image);
	struct jffs2_node node;

	if (image.len >= sizeof(u32) && get_unaligned_le32(image.data) == UBIFS_MAGIC)
		fatal_err("%s is a UBIFS without a UBI around it, which cannot be mounted. Make it with dataflash-image build --partition",
			  input.name);
	if (jffs2_node_at(image, start, &node))
		check_jffs2(mtd, input.name, image, &node);
	if (is_ubi_block(image, start))
		check_ubi(mtd, input.name, image);

	input.bytes = fit_around_bad_blocks(mtd, input.name, image, is_ubi_block(image, start));
	return input;
}

/* What the piece at @offset is to hold, which is taken off the front of @rest. */
static struct bytes take_piece(const struct mtd *mtd, struct bytes *rest, u32 offset,
			       struct bytes room)
{
	u32 len = lesser(room.len, rest->len);

	memset(room.data, ERASED, room.len);
	memcpy(room.data, rest->data, len);
	*rest = slice(*rest, len, rest->len - len);
	return slice(room, 0, lesser(room.len, mtd->partition.size - offset));
}

/**
 * holds_image() - compare a partition with an image
 * @mtd: the partition
 * @image: the image
 *
 * Return: true if it holds that, and is blank after it. Bad blocks are passed over.
 */
bool holds_image(const struct mtd *mtd, struct bytes image)
{
	struct bytes room = allocate_erased(piece_size(mtd));
	u32 offset, size = mtd->partition.size;
	bool same = true;

	for (offset = 0; offset < size && same; offset += room.len) {
		show_progress("Comparing", offset, size);
		same = is_bad_block(mtd, offset) ||
		       flash_holds(mtd, offset, take_piece(mtd, &image, offset, room));
	}

	show_progress("Comparing", size, size);
	return same;
}

/**
 * check_replaceable() - end the program if a partition cannot be written now
 * @mtd: the partition
 */
void check_replaceable(const struct mtd *mtd)
{
	if (!strcmp(get_text(mtd->chip, "journal_state"), "added") &&
	    mtd->end_page > dataflash_journal_start(&mtd->chip->geo))
		fatal_err("%s reaches into the journal that has just been added: reboot first",
			  mtd->name);
	if (!is_aligned(&mtd->partition))
		fatal_err("%s cannot be erased: its offset and size must be multiples of %u bytes",
			  mtd->name, mtd->partition.erase_size);

	refuse_users(mtd->chip, mtd->first_page, mtd->end_page);
	refuse_locked_down(mtd->chip, sectors_of(mtd->chip, mtd->first_page, mtd->end_page),
			   mtd->name);
}

/**
 * write_image() - replace a partition's contents, whatever protects it, and check them
 * @mtd: the partition
 * @image: the image
 */
void write_image(const struct mtd *mtd, struct bytes image)
{
	struct bytes room = allocate_erased(piece_size(mtd)), rest = image;
	u32 offset, size = mtd->partition.size;

	lift_protection(mtd->chip, sectors_of(mtd->chip, mtd->first_page, mtd->end_page));
	lift_read_only(mtd);

	warn_if_cut_short(text_of("%s may be left incomplete. Write it again before you reboot",
				  mtd->name));
	for (offset = 0; offset < size; offset += room.len) {
		show_progress("Erasing", offset, size);
		if (!is_bad_block(mtd, offset))
			erase_flash(mtd, offset, lesser(room.len, size - offset));
	}

	for (offset = 0; rest.len; offset += room.len) {
		show_progress("Writing", image.len - rest.len, image.len);
		if (!is_bad_block(mtd, offset))
			write_flash(mtd, offset, take_piece(mtd, &rest, offset, room));
	}

	if (!holds_image(mtd, image))
		fatal_err("%s does not read back as it was written. See dmesg", mtd->name);
	warn_if_cut_short(NULL);
	put_back();
}
