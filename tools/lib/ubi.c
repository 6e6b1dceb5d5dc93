// SPDX-License-Identifier: GPL-2.0-only
/*
 * UBI's erase blocks and volumes, and the room that they leave UBIFS.
 */

#include "tools.h"

/* The fields of the two headers. Numbers are stored high byte first. */
#define EC_MAGIC		"UBI#"
#define EC_VID_OFFSET		16
#define EC_DATA_OFFSET		20
#define EC_IMAGE_NUMBER		24
#define VID_MAGIC		"UBI!"
#define VID_VOLUME		8
#define VID_SEQUENCE		44	/* its lower half */
#define HEADER_CRC		60

/* The volume that holds the table of volumes, and the fields of that table's records. */
#define LAYOUT_VOLUME		0x7fffefff
#define MAX_VOLUMES		128
#define RECORD_SIZE		172
#define RECORD_NAME		16
#define RECORD_NAME_SIZE	127
#define RECORD_CRC		168

/* Where a UBIFS node has its type, and where a superblock has the sizes that it was made for. */
#define UBIFS_TYPE		20
#define UBIFS_SUPERBLOCK	6
#define UBIFS_IO_SIZE		32
#define UBIFS_LEB_SIZE		36
#define UBIFS_MIN_IO_SIZE	8

/* Beside its log: the superblock, two master blocks, two for the properties, one for orphans. */
#define UBIFS_FIXED_LEBS	6

/* Of the other blocks, UBIFS keeps so many for its journal, its index and garbage. */
#define UBIFS_SPARE_LEBS	9

/* A block of a file, the header of its node, and what is set aside to index it. */
#define UBIFS_BLOCK_SIZE	4096
#define UBIFS_NODE_HEADER	48
#define UBIFS_INDEX_SHARE	100

/* Two for the table of volumes, one for wear levelling, and one for atomic changes. */
#define OWN_BLOCKS		4

/* CONFIG_MTD_UBI_BEB_LIMIT's default: so many in 1024 of the whole area's blocks may go bad. */
#define BAD_BLOCK_SHARE		20

static u32 get32(const u8 *bytes)
{
	return get_number(bytes, 4, true);
}

/**
 * ubi_reserved_blocks() - count the erase blocks that UBI keeps for itself
 * @partition: the partition
 *
 * Return: the count, for a kernel with CONFIG_MTD_UBI_FASTMAP.
 */
u32 ubi_reserved_blocks(const struct partition *partition)
{
	u32 all = partition->area->nr_pages * partition->area->page_bytes / partition->erase_size;

	return OWN_BLOCKS + UBI_FASTMAP_BLOCKS +
	       partition->may_have_bad_blocks * round_up_to(all * BAD_BLOCK_SHARE, KIB) / KIB;
}

/**
 * ubi_format_of() - find how UBI and UBIFS would divide a partition
 * @partition: the partition
 *
 * Return: the format.
 */
struct ubi_format ubi_format_of(const struct partition *partition)
{
	u32 header = round_up_to(UBI_HEADER_SIZE, partition->area->write_size);
	u32 blocks = partition->size / partition->erase_size;
	u32 lebs = blocks - lesser(blocks, ubi_reserved_blocks(partition));

	/* As when the kernel formats a volume, a small one does without a third block of log. */
	return (struct ubi_format){
		.vid_offset = header,
		.data_offset = 2 * header,
		.leb_size = partition->erase_size - 2 * header,
		.nr_lebs = lebs,
		.log_lebs = lebs > UBIFS_MIN_LEBS + 8 ? 3 : 2,
	};
}

/**
 * ubi_crc() - compute a checksum as UBI and UBIFS do
 * @bytes: the bytes
 * @len: how many
 *
 * Return: the checksum.
 */
u32 ubi_crc(const u8 *bytes, u32 len)
{
	return ~dataflash_crc(0, bytes, len);
}

static bool is_header(struct bytes bytes, u64 offset, const char *magic)
{
	return offset + UBI_HEADER_SIZE <= bytes.len &&
	       !memcmp(bytes.data + offset, magic, strlen(magic)) &&
	       get32(bytes.data + offset + HEADER_CRC) == ubi_crc(bytes.data + offset, HEADER_CRC);
}

/**
 * is_ubi_block() - ask whether an erase block of UBI starts somewhere
 * @bytes: the bytes
 * @offset: the place in them
 *
 * Return: true if its first header is there.
 */
bool is_ubi_block(struct bytes bytes, u32 offset)
{
	return is_header(bytes, offset, EC_MAGIC);
}

/**
 * is_free_ubi_block() - ask whether an erase block holds nothing that UBI needs
 * @block: its bytes
 *
 * Return: true if it is blank, or has only its first header.
 */
bool is_free_ubi_block(struct bytes block)
{
	u32 header = is_ubi_block(block, 0) ? UBI_HEADER_SIZE : 0;

	return is_all(slice(block, header, block.len - header), ERASED);
}

/**
 * ubi_block_size() - find the size of erase block that a UBI was made for
 * @bytes: bytes that hold the UBI
 * @area: their area
 *
 * Return: the least distance between two headers, or else the area's erase size.
 */
u32 ubi_block_size(struct bytes bytes, const struct dataflash_area *area)
{
	u32 offset, last = 0, size = 0;
	bool seen = false;

	for (offset = 0; offset < bytes.len; offset += 8) {
		if (!is_ubi_block(bytes, offset))
			continue;

		/* A volume may hold an image of another UBI. */
		if (seen && offset - last < area->erase_size &&
		    ubi_image_number(bytes.data + offset) != ubi_image_number(bytes.data + last))
			continue;

		if (seen && (!size || offset - last < size))
			size = offset - last;
		last = offset;
		seen = true;
	}

	return size ?: area->erase_size;
}

/**
 * ubi_image_number() - read the number that all erase blocks of one UBI share
 * @block: one for which is_ubi_block() is true
 *
 * Return: the number.
 */
u32 ubi_image_number(const u8 *block)
{
	return get32(block + EC_IMAGE_NUMBER);
}

/**
 * ubi_block_fits() - ask whether an erase block was made for a partition's write size
 * @block: one for which is_ubi_block() is true
 * @partition: the partition
 *
 * Return: true if its second header and its data lie where UBI looks for them.
 */
bool ubi_block_fits(const u8 *block, const struct partition *partition)
{
	struct ubi_format format = ubi_format_of(partition);

	return get32(block + EC_VID_OFFSET) == format.vid_offset &&
	       get32(block + EC_DATA_OFFSET) == format.data_offset;
}

/**
 * ubi_fits() - ask whether a UBI was made for a partition's erase size and write size
 * @bytes: the UBI
 * @partition: the partition
 *
 * Return: false if it was made for others.
 */
bool ubi_fits(struct bytes bytes, const struct partition *partition)
{
	u32 offset, size = ubi_block_size(bytes, partition->area);

	for (offset = 0; offset < bytes.len; offset += 8)
		if (is_ubi_block(bytes, offset))
			return size == partition->erase_size && !(offset % size) &&
			       ubi_block_fits(bytes.data + offset, partition);

	return true;
}

/**
 * ubifs_fits() - ask the same of each UBIFS in a UBI
 * @bytes: a UBI for which ubi_fits() is true
 * @partition: the partition
 *
 * Return: false if a superblock names other sizes.
 */
bool ubifs_fits(struct bytes bytes, const struct partition *partition)
{
	u32 offset, io_size = round_up_to(UBIFS_MIN_IO_SIZE, partition->area->write_size);
	struct ubi_format format = ubi_format_of(partition);

	for (offset = format.data_offset; offset + UBIFS_LEB_SIZE + 4 <= bytes.len;
	     offset += partition->erase_size) {
		const u8 *node = bytes.data + offset;

		if (get_unaligned_le32(node) == UBIFS_MAGIC &&
		    node[UBIFS_TYPE] == UBIFS_SUPERBLOCK &&
		    (get_unaligned_le32(node + UBIFS_IO_SIZE) != io_size ||
		     get_unaligned_le32(node + UBIFS_LEB_SIZE) != format.leb_size))
			return false;
	}

	return true;
}

/* Find the newest copy of the table of volumes. */
static struct bytes find_table(struct bytes bytes, u32 erase_size)
{
	struct bytes table = { NULL, 0 }, block;
	u32 offset, vid, data, newest = 0;

	for (offset = 0; offset + erase_size <= bytes.len; offset += erase_size) {
		block = slice(bytes, offset, erase_size);
		if (!is_ubi_block(block, 0))
			continue;

		vid = get32(block.data + EC_VID_OFFSET);
		data = get32(block.data + EC_DATA_OFFSET);
		if (data < erase_size && is_header(block, vid, VID_MAGIC) &&
		    get32(block.data + vid + VID_VOLUME) == LAYOUT_VOLUME &&
		    get32(block.data + vid + VID_SEQUENCE) >= newest) {
			newest = get32(block.data + vid + VID_SEQUENCE);
			table = slice(block, data, erase_size - data);
		}
	}

	return table;
}

/**
 * ubi_volume_names() - list the volumes of a UBI
 * @bytes: the UBI
 * @erase_size: the size of its erase blocks
 *
 * Return: their names, with commas between them; empty if there are none.
 */
char *ubi_volume_names(struct bytes bytes, u32 erase_size)
{
	struct bytes table = find_table(bytes, erase_size);
	char *names = text_of("%s", ""), *c;
	u32 i;

	for (i = 0; i < lesser(table.len / RECORD_SIZE, MAX_VOLUMES); i++) {
		const u8 *record = table.data + i * RECORD_SIZE;

		if (get32(record) && get32(record + RECORD_CRC) == ubi_crc(record, RECORD_CRC))
			names = text_of("%s%s%.*s", names, *names ? ", " : "", RECORD_NAME_SIZE,
					record + RECORD_NAME);
	}

	/* A dump must not be able to command the terminal. */
	for (c = names; *c; c++)
		if (!isprint((u8)*c))
			*c = '?';
	return names;
}

/**
 * ubifs_capacity() - estimate what a UBIFS would hold
 * @partition: its partition, in the ubi layout
 *
 * Return: the size of the largest file of random bytes; 0 if the partition is too small.
 */
u32 ubifs_capacity(const struct partition *partition)
{
	struct ubi_format format = ubi_format_of(partition);
	u32 taken = UBIFS_FIXED_LEBS + format.log_lebs + UBIFS_SPARE_LEBS;
	u32 per_leb = format.leb_size / (UBIFS_BLOCK_SIZE + UBIFS_NODE_HEADER);
	u32 blocks;

	if (format.nr_lebs <= taken)
		return 0;

	blocks = (u64)(format.nr_lebs - taken) * per_leb * format.leb_size /
		 (format.leb_size + per_leb * UBIFS_INDEX_SHARE);

	/* The file's name and inode take the place of one block. */
	return (blocks - 1) * UBIFS_BLOCK_SIZE;
}
