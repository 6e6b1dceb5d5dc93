// SPDX-License-Identifier: GPL-2.0-only
/*
 * Recognising the file systems of block devices, which boards put on mtdblock.
 */

#include "dump.h"

#define SQUASHFS_VERSION	28
#define SQUASHFS_BYTES_USED	40
#define SQUASHFS_HEADER		96

/* mksquashfs fills an image up with zeros to a multiple of this. */
#define SQUASHFS_PADDING	4096

#define EXT2_BLOCKS		1028
#define EXT2_BLOCK_ORDER	1048
#define EXT2_MAGIC		1080
#define EXT2_REVISION		1100
#define EXT2_GROUP		1114

#define FAT_SECTOR_SIZE		11
#define FAT_SECTORS		19
#define FAT_MANY_SECTORS	32
#define FAT_TYPE		54
#define FAT_SIGNATURE		510

static u64 squashfs_size(struct bytes bytes)
{
	u32 used, padded;

	if (bytes.len < SQUASHFS_HEADER || memcmp(bytes.data, "hsqs", 4) ||
	    get_unaligned_le16(bytes.data + SQUASHFS_VERSION) != 4)
		return 0;

	used = lesser(get_unaligned_le32(bytes.data + SQUASHFS_BYTES_USED), MAX_FILE_SIZE);
	padded = round_up_to(used, SQUASHFS_PADDING);
	return padded <= bytes.len && is_all(slice(bytes, used, padded - used), 0) ? padded : used;
}

/* Each later group of blocks has a copy of the superblock, with its own number. */
static u64 ext2_size(struct bytes bytes)
{
	u32 order;

	if (bytes.len < 2 * KIB || get_unaligned_le16(bytes.data + EXT2_MAGIC) != 0xef53)
		return 0;

	order = get_unaligned_le32(bytes.data + EXT2_BLOCK_ORDER);
	if (order > 2 || get_unaligned_le32(bytes.data + EXT2_REVISION) > 1 ||
	    get_unaligned_le16(bytes.data + EXT2_GROUP))
		return 0;
	return (u64)get_unaligned_le32(bytes.data + EXT2_BLOCKS) * KIB << order;
}

static u64 fat_size(struct bytes bytes)
{
	u32 sectors;

	if (bytes.len < KIB || get_unaligned_le16(bytes.data + FAT_SIGNATURE) != 0xaa55 ||
	    memcmp(bytes.data + FAT_TYPE, "FAT", 3))
		return 0;

	sectors = get_unaligned_le16(bytes.data + FAT_SECTORS);
	if (!sectors)
		sectors = get_unaligned_le32(bytes.data + FAT_MANY_SECTORS);
	return (u64)sectors * get_unaligned_le16(bytes.data + FAT_SECTOR_SIZE);
}

/**
 * read_superblock() - ask whether some bytes start with a squashfs, an ext2 or a FAT
 * @bytes: the bytes
 * @content: set to which, if they do
 *
 * Return: its size, as far as @bytes reach; or 0.
 */
u32 read_superblock(struct bytes bytes, enum content *content)
{
	u64 size = squashfs_size(bytes);

	*content = CONTENT_SQUASHFS;
	if (!size) {
		size = ext2_size(bytes);
		*content = CONTENT_EXT2;
	}
	if (!size) {
		size = fat_size(bytes);
		*content = CONTENT_FAT;
	}

	return size > MAX_FILE_SIZE ? 0 : lesser(size, bytes.len);
}
