// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the nodes of a JFFS2 say together: whether they can be one file system, and how much of
 * it is in use.
 */

#include "moves.h"

/* Both kinds of node start with an inode's number. A directory entry has its directory's. */
#define NODE_INODE	12
#define INODE_FILE_SIZE	28
#define DIRENT_CHILD	20

#define FILE_TYPE_MASK	0170000

/**
 * struct file_node - an inode node or a directory entry
 * @place: its offset in the partition
 * @len: its bytes
 * @inode: the file or directory that it belongs to
 * @version: counts the changes to that
 * @name: a directory entry's; empty for an inode node
 * @child: the inode that a directory entry names, or 0 if it deletes the name
 * @file_type: an inode node's bits of the mode that never change
 * @file_size: the size that an inode node gives its file
 * @start: where its data start in the file
 * @end: where they end
 * @data_crc: their checksum
 * @is_dead: a later node has replaced it
 */
struct file_node {
	u32 place;
	u32 len;
	u32 inode;
	u32 version;
	struct bytes name;
	u32 child;
	u32 file_type;
	u32 file_size;
	u32 start;
	u32 end;
	u32 data_crc;
	bool is_dead;
};

static struct file_node read_node(const struct survey *survey, u32 block,
				  const struct jffs2_node *header)
{
	u32 place = block * survey->format.block_size + header->offset;
	u8 *bytes = survey->bytes.data + place;
	bool big = header->big_endian;
	struct file_node node = {
		.place = place,
		.len = header->len,
		.inode = get_number(bytes + NODE_INODE, 4, big),
		.version = get_number(bytes + JFFS2_VERSION, 4, big),
		.name = { bytes, 0 },
	};

	if (header->type == DATAFLASH_JFFS2_DIRENT) {
		node.name = (struct bytes){ bytes + JFFS2_DIRENT_SIZE,
					    header->len - JFFS2_DIRENT_SIZE };
		node.child = get_number(bytes + DIRENT_CHILD, 4, big);
		return node;
	}

	node.file_type = get_number(bytes + JFFS2_MODE, 4, big) & FILE_TYPE_MASK;
	node.file_size = get_number(bytes + INODE_FILE_SIZE, 4, big);
	node.start = get_number(bytes + JFFS2_OFFSET, 4, big);
	node.end = node.start + get_number(bytes + JFFS2_DATA_SIZE, 4, big);
	node.data_crc = get_number(bytes + JFFS2_DATA_CRC, 4, big);
	return node;
}

static bool is_file_node(const struct jffs2_node *node)
{
	return node->type == DATAFLASH_JFFS2_INODE || node->type == DATAFLASH_JFFS2_DIRENT;
}

/* Count the nodes, and store them if there is room for them. */
static void scan_blocks(struct survey *survey)
{
	survey->nr_nodes = 0;
	for (u32 i = 0; i < survey->bytes.len / survey->format.block_size; i++) {
		struct bytes block = block_of(survey, i);
		struct jffs2_node node = { 0 };

		while (!is_ignored(block) && jffs2_next_node(block, &node)) {
			if (!is_file_node(&node) || jffs2_is_damaged(block, &node) ||
			    jffs2_has_wrong_node_crc(block, &node))
				continue;

			if (survey->nodes)
				survey->nodes[survey->nr_nodes] = read_node(survey, i, &node);
			survey->nr_nodes++;
		}
	}
}

/**
 * list_nodes() - find the nodes that a mount would
 * @survey: gets them
 */
void list_nodes(struct survey *survey)
{
	scan_blocks(survey);
	survey->nodes = allocate(survey->nr_nodes * sizeof(*survey->nodes));
	scan_blocks(survey);
}

static int compare(u32 a, u32 b)
{
	return (a > b) - (a < b);
}

static int compare_names(const struct file_node *a, const struct file_node *b)
{
	if (a->name.len != b->name.len)
		return compare(a->name.len, b->name.len);
	return memcmp(a->name.data, b->name.data, a->name.len);
}

/* The three orders keep an inode's nodes together, and put the newer of two equals first. */
static int by_version(const void *first, const void *second)
{
	const struct file_node *a = first, *b = second;

	return a->inode != b->inode ? compare(a->inode, b->inode) : compare(b->version, a->version);
}

static int by_name(const void *first, const void *second)
{
	const struct file_node *a = first, *b = second;

	return a->inode == b->inode && compare_names(a, b) ? compare_names(a, b) : by_version(a, b);
}

static int by_start(const void *first, const void *second)
{
	const struct file_node *a = first, *b = second;

	return a->inode == b->inode && a->start != b->start ? compare(a->start, b->start) :
							      by_version(a, b);
}

static void sort_nodes(struct survey *survey, int (*order)(const void *, const void *))
{
	qsort(survey->nodes, survey->nr_nodes, sizeof(*survey->nodes), order);
}

/*
 * The garbage collector's copy of a node may have other times, but has the same data or name.
 * An entry that a power cut has left without its inode is forgotten, and its version may be used
 * again. So only an entry of another name for the same inode proves anything.
 */
static bool clash(const struct file_node *a, const struct file_node *b)
{
	if (a->inode != b->inode)
		return false;
	if (a->name.len && b->name.len)
		return a->version == b->version && a->child == b->child && compare_names(a, b);
	if (a->name.len || b->name.len)
		return false;
	if (a->file_type != b->file_type)
		return true;

	return a->version == b->version &&
	       (a->start != b->start || a->end != b->end || a->data_crc != b->data_crc);
}

/**
 * find_clash() - look for two nodes that cannot belong to one file system
 * @survey: the partition
 *
 * Return: the offset of the later of them, or -1.
 */
int find_clash(struct survey *survey)
{
	const struct file_node *nodes = survey->nodes;

	sort_nodes(survey, by_version);
	for (u32 i = 1; i < survey->nr_nodes; i++)
		if (clash(&nodes[i - 1], &nodes[i]))
			return greater(nodes[i - 1].place, nodes[i].place);

	return -1;
}

static int by_number(const void *a, const void *b)
{
	return compare(*(const u32 *)a, *(const u32 *)b);
}

/* Only the newest entry of a name counts, and only an inode that such an entry names. */
static void mark_deleted(struct survey *survey)
{
	u32 *named = allocate(survey->nr_nodes * sizeof(*named)), count = 0;
	struct file_node *node, *end = survey->nodes + survey->nr_nodes;

	sort_nodes(survey, by_name);
	for (node = survey->nodes; node < end; node++) {
		if (!node->name.len)
			continue;

		node->is_dead = !node->child ||
				(node > survey->nodes && node[-1].inode == node->inode &&
				 !compare_names(node - 1, node));
		if (!node->is_dead)
			named[count++] = node->child;
	}

	qsort(named, count, sizeof(*named), by_number);
	for (node = survey->nodes; node < end; node++)
		if (!node->name.len)
			node->is_dead = !bsearch(&node->inode, named, count, sizeof(*named),
						 by_number);
}

/* An older node is dead if it has no data, or the file has since been too short for them. */
static void mark_truncated(struct survey *survey)
{
	u32 inode = 0, least_size = 0;

	sort_nodes(survey, by_version);
	for (u32 i = 0; i < survey->nr_nodes; i++) {
		struct file_node *node = &survey->nodes[i];

		if (node->name.len)
			continue;

		if (node->inode != inode)
			least_size = node->file_size;
		else if (node->start == node->end || node->start >= least_size)
			node->is_dead = true;
		least_size = lesser(least_size, node->file_size);
		inode = node->inode;
	}
}

/* A node that only several newer ones cover together still counts, which errs on the safe side. */
static void mark_overwritten(struct survey *survey)
{
	const struct file_node *cover = NULL;

	sort_nodes(survey, by_start);
	for (u32 i = 0; i < survey->nr_nodes; i++) {
		struct file_node *node = &survey->nodes[i];

		if (node->is_dead || node->start == node->end)
			continue;

		if (cover && cover->inode == node->inode && cover->end >= node->end &&
		    cover->version >= node->version)
			node->is_dead = true;
		else
			cover = node;
	}
}

/**
 * count_live_bytes() - measure what the garbage collector could not free
 * @survey: the partition
 *
 * Return: at least the bytes of the files' nodes, with their entries in the summaries.
 */
u32 count_live_bytes(struct survey *survey)
{
	u32 bytes = 0;

	mark_deleted(survey);
	mark_truncated(survey);
	mark_overwritten(survey);
	for (u32 i = 0; i < survey->nr_nodes; i++) {
		const struct file_node *node = &survey->nodes[i];

		if (!node->is_dead)
			bytes += round_up_to(node->len, 4) + JFFS2_SUMMARY_ENTRY + node->name.len;
	}

	return bytes;
}

/**
 * has_node_from() - ask whether a file or directory has a node in the partition's end
 * @survey: the partition
 * @inode: the inode's number
 * @offset: where the end starts
 *
 * Return: true if it does.
 */
bool has_node_from(const struct survey *survey, u32 inode, u32 offset)
{
	for (u32 i = 0; i < survey->nr_nodes; i++)
		if (survey->nodes[i].inode == inode && survey->nodes[i].place >= offset)
			return true;

	return false;
}
