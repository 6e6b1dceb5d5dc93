// SPDX-License-Identifier: GPL-2.0-only
/*
 * Making a UBI with one UBIFS volume from a directory.
 */

#include "mkfs.h"

#define MAX_VOLUME_NAME		127

/* mkfs.ubifs wants a larger volume than the kernel does. Its number is only an upper limit. */
#define MKFS_MIN_LEBS		22

/* Below so many free blocks, UBIFS has no room for a write. */
#define MIN_FREE_LEBS		8

/* The fields of UBIFS's nodes. Numbers are stored low byte first. */
#define NODE_CRC		4
#define NODE_CHECKED		8
#define NODE_LENGTH		16
#define NODE_TYPE		20
#define NODE_HEADER_SIZE	24

#define TYPE_INODE		0
#define TYPE_ATTRIBUTE		3
#define INODE_ATIME		56
#define INODE_CTIME		64
#define INODE_MTIME		72
#define INODE_SIZE		160
#define TIME_SIZE		8

#define SUPERBLOCK_UUID		108
#define SUPERBLOCK_SIZE		4096
#define UUID_SIZE		16

static void seal_node(u8 *node)
{
	u32 len = get_unaligned_le32(node + NODE_LENGTH);

	put_unaligned_le32(ubi_crc(node + NODE_CHECKED, len - NODE_CHECKED), node + NODE_CRC);
}

/* Reading or copying a file changes its other times, so all become that of its last change. */
static void settle_times(struct bytes leb, u32 latest_time)
{
	u32 offset, len;
	u8 *node;

	for (offset = 0; offset + NODE_HEADER_SIZE <= leb.len; offset += round_up_to(len, 8)) {
		node = leb.data + offset;
		len = get_unaligned_le32(node + NODE_LENGTH);
		if (get_unaligned_le32(node) != UBIFS_MAGIC || len < NODE_HEADER_SIZE ||
		    len > leb.len - offset)
			return;
		if (node[NODE_TYPE] != TYPE_INODE || len < INODE_SIZE)
			continue;

		put_unaligned_le32(lesser(get_unaligned_le32(node + INODE_MTIME), latest_time),
				   node + INODE_MTIME);
		memcpy(node + INODE_ATIME, node + INODE_MTIME, TIME_SIZE);
		memcpy(node + INODE_CTIME, node + INODE_MTIME, TIME_SIZE);
		seal_node(node);
	}
}

/* Replace what differs from run to run. Return a number that depends on all the rest. */
static u32 make_repeatable(const struct recipe *recipe, struct bytes ubifs, u32 leb_size)
{
	u8 *uuid = ubifs.data + SUPERBLOCK_UUID;
	u32 offset, crc;

	if (ubifs.len < leb_size || get_unaligned_le32(ubifs.data) != UBIFS_MAGIC ||
	    get_unaligned_le32(ubifs.data + NODE_LENGTH) != SUPERBLOCK_SIZE)
		fatal_err("mkfs.ubifs made no UBIFS");

	for (offset = 0; offset + leb_size <= ubifs.len; offset += leb_size)
		settle_times(slice(ubifs, offset, leb_size), recipe->latest_time);

	crc = dataflash_crc(0, ubifs.data + leb_size, ubifs.len - leb_size);
	for (offset = 0; offset < UUID_SIZE; offset += 4) {
		crc = dataflash_crc(crc, (const u8 *)recipe->name, strlen(recipe->name));
		put_unaligned_le32(crc, uuid + offset);
	}
	seal_node(ubifs.data);
	return crc;
}

/* Only some builds of mkfs.ubifs store extended attributes, and none says whether it does. */
static bool has_attributes(struct bytes ubifs)
{
	for (u32 offset = 0; offset + NODE_HEADER_SIZE <= ubifs.len; offset += 8)
		if (get_unaligned_le32(ubifs.data + offset) == UBIFS_MAGIC &&
		    ubifs.data[offset + NODE_TYPE] == TYPE_ATTRIBUTE)
			return true;

	return false;
}

static noreturn void fail_full(const struct recipe *recipe)
{
	fatal_err("%s does not fit: as a UBIFS it needs more than the %u bytes of %s, which hold about %u KiB of files",
		  recipe->source, recipe->partition->size, recipe->partition->label,
	     ubifs_capacity(recipe->partition) / KIB);
}

/* The journal gets a twentieth of the volume, as when the kernel formats one. */
static struct bytes run_mkfs(const struct recipe *recipe, struct ubi_format format)
{
	u32 max_lebs = greater(format.nr_lebs + UBI_FASTMAP_BLOCKS, MKFS_MIN_LEBS);
	u32 journal_lebs = greater(format.nr_lebs / 20, 3);
	FILE *output = scratch_file((struct bytes){ NULL, 0 });
	const char *const argv[] = {
		"mkfs.ubifs", "-r", recipe->source, "-o", scratch_path(output), "-x", "zlib",
		"-m", text_of("%u", recipe->partition->area->write_size),
		"-e", text_of("%u", format.leb_size),
		"-c", text_of("%u", max_lebs),
		"-j", text_of("%u", journal_lebs * format.leb_size),
		"-l", text_of("%u", format.log_lebs),
		recipe->squash_uids ? "-U" : NULL, NULL
	};

	if (!run_program(argv, recipe->source, "max_leb_cnt too low"))
		fail_full(recipe);
	return read_scratch(output);
}

static struct bytes run_ubinize(const struct recipe *recipe, struct bytes ubifs, u32 size,
				u32 number)
{
	FILE *volume = scratch_file(ubifs), *output = scratch_file((struct bytes){ NULL, 0 });
	char *text = text_of("[volume]\nmode=ubi\nimage=%s\nvol_id=0\nvol_type=dynamic\n"
			     "vol_size=%u\nvol_flags=autoresize\nvol_name=\"%s\"\n",
			     scratch_path(volume), size, recipe->name);
	FILE *configuration = scratch_file((struct bytes){ (u8 *)text, strlen(text) });
	const char *const argv[] = {
		"ubinize", "-o", scratch_path(output),
		"-m", text_of("%u", recipe->partition->area->write_size),
		"-p", text_of("%u", recipe->partition->erase_size),
		"-Q", text_of("%u", number >> 1 | 1),
		scratch_path(configuration), NULL
	};

	if (!run_program(argv, recipe->source, NULL))
		fail_full(recipe);
	fclose(volume);
	fclose(configuration);
	return read_scratch(output);
}

/**
 * make_ubi() - fill a partition with a UBI, whose one volume is a UBIFS
 * @recipe: what to make
 * @target: the partition's bytes, which are blank
 */
void make_ubi(const struct recipe *recipe, struct bytes target)
{
	const struct partition *partition = recipe->partition;
	struct ubi_format format = ubi_format_of(partition);
	u32 offset, used, lebs, size = partition->erase_size;
	struct bytes ubifs, ubi;

	if (format.nr_lebs + UBI_FASTMAP_BLOCKS < UBIFS_MIN_LEBS)
		fatal_err("%s is too small for UBIFS: it has %u erase blocks of %u bytes, and needs %u",
			  partition->label, target.len / size, size,
			  UBIFS_MIN_LEBS + ubi_reserved_blocks(partition));
	if (!*recipe->name || strlen(recipe->name) > MAX_VOLUME_NAME ||
	    strpbrk(recipe->name, "\"\n"))
		fatal_err("\"%s\" cannot name a UBI volume: use 1 to %u characters, and no quotes",
			  recipe->name, MAX_VOLUME_NAME);

	check_files_for_ubifs(recipe);
	ubifs = run_mkfs(recipe, format);
	if (!has_attributes(ubifs))
		check_for_attributes(recipe, "a UBIFS from this mkfs.ubifs");

	used = ubifs.len / format.leb_size;
	lebs = greater(used, UBIFS_MIN_LEBS);
	if (lebs > format.nr_lebs + UBI_FASTMAP_BLOCKS)
		fail_full(recipe);
	if (lebs > format.nr_lebs)
		print_warn("%s mounts only under a kernel without CONFIG_MTD_UBI_FASTMAP, which the AT91 and i.MX defconfigs set. With it, it needs %u more bytes",
			   partition->label, (lebs - format.nr_lebs) * size);

	/* UBI lets a volume grow only where it can write. */
	if (partition->read_only || !is_aligned(partition))
		lebs = greater(lebs, format.nr_lebs);
	ubi = run_ubinize(recipe, ubifs, lebs * format.leb_size,
			  make_repeatable(recipe, ubifs, format.leb_size));
	if (ubi.len > target.len || !is_ubi_block(ubi, 0))
		fatal_err("ubinize made no UBI that fits %s", partition->label);
	memcpy(target.data, ubi.data, ubi.len);

	/* A header in each free block saves the first attach an erase. */
	for (offset = round_up_to(ubi.len, size); offset + size <= target.len; offset += size)
		memcpy(target.data + offset, ubi.data, UBI_HEADER_SIZE);

	if (!partition->read_only && used + MIN_FREE_LEBS > format.nr_lebs)
		print_warn("%s is so full that UBIFS will have little or no room to write: %u erase blocks are free",
			   partition->label, format.nr_lebs - lesser(used, format.nr_lebs));
}
