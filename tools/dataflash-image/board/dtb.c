// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading a chip's settings and partitions from a device tree, as Linux would.
 */

#include <libfdt.h>

#include "board.h"

#define VENDOR		"atmel,"
#define MAX_NESTING	8
#define MAX_CHIP_SELECT	255

static const char *path_of(const struct device_tree *tree, int node)
{
	char path[512];

	return text_of("%s", fdt_get_path(tree->blob, node, path, sizeof(path)) ? "?" : path);
}

static bool has_property(const struct device_tree *tree, int node, const char *name)
{
	return fdt_getprop(tree->blob, node, name, NULL);
}

static const char *get_string(const struct device_tree *tree, int node, const char *name)
{
	const char *value;

	if (!has_property(tree, node, name))
		return NULL;

	value = fdt_stringlist_get(tree->blob, node, name, 0, NULL);
	if (!value)
		fatal_err("%s: %s of %s must be a string", tree->path, name, path_of(tree, node));
	return value;
}

static bool is_enabled(const struct device_tree *tree, int node)
{
	const char *status;

	for (; node >= 0; node = fdt_parent_offset(tree->blob, node)) {
		status = get_string(tree, node, "status");
		if (status && strcmp(status, "okay") && strcmp(status, "ok"))
			return false;
	}

	return true;
}

/* Whether the driver would bind to a node. @part is set to the part that it names, or NULL. */
static bool is_chip(const struct device_tree *tree, int node, const struct dataflash_part **part)
{
	const char *name, *others;
	bool ours = false;
	int i;

	*part = NULL;
	for (i = 0; (name = fdt_stringlist_get(tree->blob, node, "compatible", i, NULL)); i++) {
		ours |= !strcmp(name, VENDOR "at45") || !strcmp(name, VENDOR "dataflash");
		if (!*part)
			*part = find_part(strchr(name, ',') ? strchr(name, ',') + 1 : name,
					  &others);
	}

	return ours || *part;
}

static void find_chip(struct device_tree *tree, const char *wanted)
{
	const struct dataflash_part *part;
	int node, disabled = -1;

	tree->node = -1;
	for (node = 0; node >= 0; node = fdt_next_node(tree->blob, node, NULL)) {
		if (!is_chip(tree, node, &part))
			continue;
		if (wanted && strcmp(wanted, path_of(tree, node)) &&
		    strcmp(wanted, fdt_get_name(tree->blob, node, NULL) ?: ""))
			continue;
		if (!wanted && !is_enabled(tree, node)) {
			disabled = node;
			continue;
		}

		if (tree->node >= 0)
			fatal_err("%s has several chips: choose one, as with --node %s or --node %s",
				  tree->path, path_of(tree, tree->node), path_of(tree, node));
		tree->node = node;
		tree->part = part;
	}

	if (tree->node < 0 && disabled >= 0)
		fatal_err("%s: the chip is disabled. To use it all the same, give --node %s",
			  tree->path, path_of(tree, disabled));
	if (tree->node < 0)
		fatal_err("%s has no node%s%s that is compatible with atmel,at45 or another of the driver's chips",
			  tree->path, wanted ? " " : "", wanted ?: "");
}

/* Cut the next word off a kernel command line, without its quotes. */
static char *take_word(const char **line)
{
	const char *from = *line + strspn(*line, WHITE_SPACE);
	char *word = text_of("%s", from), *to = word;
	bool quoted = false;

	for (; *from && (quoted || !strchr(WHITE_SPACE, *from)); from++)
		if (*from == '"')
			quoted = !quoted;
		else
			*to++ = *from;

	*to = '\0';
	*line = from;
	return word;
}

static bool is_true(const char *value)
{
	return !value || strspn(value, "1yYtT") || !strncasecmp(value, "on", 2);
}

static void read_journal_parameter(struct device_tree *tree, const char *value)
{
	tree->journal = is_true(value);
	tree->no_journal = !tree->journal && strcasecmp(value, "auto");
}

static void read_bootargs(struct device_tree *tree)
{
	int chosen = fdt_path_offset(tree->blob, "/chosen");
	const char *line = chosen < 0 ? NULL : get_string(tree, chosen, "bootargs");
	char *value, *name, *dash;

	while (line && *line) {
		value = take_word(&line);
		if (!strcmp(value, "--"))
			break;

		name = strsep(&value, "=");
		while ((dash = strchr(name, '-')))
			*dash = '_';

		if (!strcmp(name, "mtdparts") || !strcmp(name, "cmdlinepart.mtdparts"))
			tree->mtdparts = value;
		else if (!strcmp(name, "dataflash.layout"))
			tree->layout = value;
		else if (!strcmp(name, "dataflash.ubi_start_sector"))
			tree->ubi_start_sector = value;
		else if (!strcmp(name, "dataflash.journal"))
			read_journal_parameter(tree, value);
		else if (!strcmp(name, "dataflash.bad_blocks"))
			tree->bad_blocks = is_true(value);
	}
}

static void read_place(struct device_tree *tree)
{
	int property, len, bus, controller = fdt_parent_offset(tree->blob, tree->node);
	const fdt32_t *cell = fdt_getprop(tree->blob, tree->node, "reg", &len);
	const char *name, *path;

	if (cell && len >= (int)sizeof(*cell) && fdt32_ld(cell) <= MAX_CHIP_SELECT)
		tree->chip_select = fdt32_ld(cell);

	fdt_for_each_property_offset(property, tree->blob,
				     fdt_path_offset(tree->blob, "/aliases")) {
		path = fdt_getprop_by_offset(tree->blob, property, &name, &len);
		if (path && sscanf(name, "spi%5d", &bus) == 1 && bus >= 0 &&
		    !strcmp(text_of("%.*s", len, path), path_of(tree, controller)))
			tree->bus = bus;
	}
}

static void read_other_settings(struct device_tree *tree)
{
	const char *power_down = get_string(tree, tree->node, VENDOR "idle-power-down");

	tree->other_settings =
		text_of("%s%s%s%s%s",
			has_property(tree, tree->node, VENDOR "enable-protection") ?
			" dataflash.protect=1" : "",
			has_property(tree, tree->node, VENDOR "auto-refresh") ?
			" dataflash.refresh=1" : "",
			has_property(tree, tree->node, VENDOR "verify-writes") ?
			" dataflash.verify=1" : "",
			power_down ? " dataflash.power_down=" : "", power_down ?: "");
}

/* A property takes the place of a parameter. */
static void read_properties(struct device_tree *tree)
{
	const fdt32_t *cell;
	int len;

	tree->layout = get_string(tree, tree->node, VENDOR "layout") ?: tree->layout;
	tree->journal |= has_property(tree, tree->node, VENDOR "journal");
	tree->bad_blocks |= has_property(tree, tree->node, VENDOR "bad-blocks");

	cell = fdt_getprop(tree->blob, tree->node, VENDOR "ubi-start-sector", &len);
	if (cell && len < (int)sizeof(*cell))
		fatal_err("%s: " VENDOR "ubi-start-sector must be one cell", tree->path);
	if (cell)
		tree->ubi_start_sector = text_of("%u", fdt32_ld(cell));
}

/* libfdt 1.6 goes round for ever if a property's length leads back to an earlier tag. */
static int check_tree(struct bytes blob)
{
	int offset = 0, next, error = fdt_check_header(blob.data);

	if (error || fdt_totalsize(blob.data) > blob.len)
		return error ?: -FDT_ERR_TRUNCATED;

	for (; fdt_next_tag(blob.data, offset, &next) != FDT_END; offset = next)
		if (next <= offset)
			return -FDT_ERR_BADSTRUCTURE;

	return fdt_check_full(blob.data, blob.len);
}

/**
 * parse_dtb() - find the chip in a device tree or an overlay
 * @blob: the tree
 * @path: its file
 * @node: the path or name of the chip's node; NULL if there is only one chip
 *
 * Return: what the node and the tree's bootargs say.
 */
struct device_tree parse_dtb(struct bytes blob, const char *path, const char *node)
{
	struct device_tree tree = { .blob = blob.data, .path = path, .bus = UNKNOWN,
				    .chip_select = UNKNOWN };
	int error = -FDT_ERR_TRUNCATED;

	if (blob.len < sizeof(fdt32_t) || fdt_magic(blob.data) != FDT_MAGIC)
		fatal_err("%s is no compiled device tree. If it is a source, compile it with dtc",
			  path);

	/* Older trees than this name their nodes in a way that libfdt does not check. */
	if (blob.len >= sizeof(struct fdt_header))
		error = fdt_version(blob.data) < FDT_LAST_SUPPORTED_VERSION ?
			-FDT_ERR_BADVERSION : check_tree(blob);
	if (error)
		fatal_err("%s is a %s device tree (%s)", path,
			  error == -FDT_ERR_TRUNCATED ? "truncated" : "damaged",
			  fdt_strerror(error));

	find_chip(&tree, node);
	read_place(&tree);
	read_bootargs(&tree);
	read_properties(&tree);
	read_other_settings(&tree);
	return tree;
}

/* Linux looks for #address-cells and #size-cells in all of a node's ancestors. */
static u32 count_cells(const struct device_tree *tree, int node, const char *name)
{
	const fdt32_t *cell;
	int len;

	while ((node = fdt_parent_offset(tree->blob, node)) >= 0) {
		cell = fdt_getprop(tree->blob, node, name, &len);
		if (cell && len >= (int)sizeof(*cell))
			return fdt32_ld(cell);
	}

	return 1;
}

static u64 read_cells(const fdt32_t *cells, u32 count)
{
	u64 value = 0;

	while (count--)
		value = value << 32 | fdt32_ld(cells++);
	return value;
}

static bool is_table(const struct device_tree *tree, int node)
{
	return !fdt_node_check_compatible(tree->blob, node, "fixed-partitions");
}

/* Without a table of their own, partitions are the children that have a reg and no compatible. */
static void add_children(struct board *board, const struct partition *parent,
			 const struct device_tree *tree, int table, bool dedicated, u32 depth)
{
	u32 address_cells, size_cells;
	struct partition *partition;
	const fdt32_t *reg;
	const char *name;
	int node, len;

	if (depth > MAX_NESTING)
		fatal_err("%s: partitions are nested more than %u deep", tree->path, MAX_NESTING);

	fdt_for_each_subnode(node, tree->blob, table) {
		reg = fdt_getprop(tree->blob, node, "reg", &len);
		if (!dedicated && (!reg || has_property(tree, node, "compatible")))
			continue;

		address_cells = count_cells(tree, node, "#address-cells");
		size_cells = count_cells(tree, node, "#size-cells") ?: !dedicated;
		if (!reg || len / sizeof(*reg) != (u64)address_cells + size_cells)
			fatal_err("%s: the reg of %s must be an offset of %u cells and a size of %u",
				  tree->path, path_of(tree, node), address_cells, size_cells);

		name = fdt_get_name(tree->blob, node, NULL) ?: "";
		name = get_string(tree, node, "label") ?:
		       text_of("%.*s", (int)strcspn(name, "@"), name);
		partition = add_partition(board, parent, name, read_cells(reg, address_cells),
					  read_cells(reg + address_cells, size_cells));
		partition->read_only |= has_property(tree, node, "read-only");
		if (is_table(tree, node))
			add_children(board, partition, tree, node, true, depth + 1);
	}
}

/**
 * add_dtb_partitions() - add the partitions that a device tree gives an area
 * @board: the board
 * @index: the area
 * @tree: the tree
 */
void add_dtb_partitions(struct board *board, u32 index, const struct device_tree *tree)
{
	int node = index ? fdt_subnode_offset(tree->blob, tree->node, "ubi") : tree->node;
	struct partition area = whole_area(board, index);
	int table;

	if (node < 0)
		return;

	table = fdt_subnode_offset(tree->blob, node, "partitions");
	if (table < 0)
		add_children(board, &area, tree, node, false, 0);
	else if (is_table(tree, table))
		add_children(board, &area, tree, table, true, 0);
	else
		fatal_err("%s: %s is not compatible with fixed-partitions: give the partitions with --mtdparts",
			  tree->path, path_of(tree, table));
}
