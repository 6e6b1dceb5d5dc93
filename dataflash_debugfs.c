// SPDX-License-Identifier: GPL-2.0-only
/*
 * The files in debugfs, under dataflash/spiB.C/. They are no stable interface.
 */

#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "dataflash.h"

static struct dentry *dataflash_debugfs_root;

static int dataflash_show_register(struct seq_file *m, const char *name,
				   enum dataflash_register reg)
{
	struct dataflash *df = m->private;
	struct dataflash_sectors set = {};
	int ret;

	ret = df->family->read_sectors(df, reg, 0, dataflash_nr_sectors(df) - 1, &set);
	if (!ret)
		seq_printf(m, "%-11s %*ph\n", name, df->part->nr_pages / df->part->sector_pages,
			   df->reg);
	return ret;
}

/* This leaves a busy or silent chip as it is, since that is when one looks. */
static int dataflash_registers_show(struct seq_file *m, void *unused)
{
	struct dataflash *df = m->private;
	int ret;

	ret = dataflash_get(df);
	if (ret)
		return ret;
	mutex_lock(&df->lock);

	ret = df->family->read_status(df);
	seq_printf(m, "%-11s %*ph\n", "id", DATAFLASH_ID_LEN, df->id);
	seq_printf(m, "%-11s %*ph\n", "status", df->status.len, df->status.raw);
	if (!ret && !df->status.busy && dataflash_has(df, DATAFLASH_MARKS))
		ret = dataflash_show_register(m, "protection", DATAFLASH_REG_MARKS);
	if (!ret && !df->status.busy && dataflash_has(df, DATAFLASH_LOCKDOWN))
		ret = dataflash_show_register(m, "lockdown", DATAFLASH_REG_LOCKDOWN);

	mutex_unlock(&df->lock);
	dataflash_put(df);
	return ret == -ENODEV ? 0 : ret;
}
DEFINE_SHOW_ATTRIBUTE(dataflash_registers);

static const char *dataflash_sector_state(const struct dataflash *df, bool marked, bool down)
{
	if (down)
		return "locked-down";
	if (marked)
		return df->status.enforced ? "protected" : "marked";
	return "writable";
}

static int dataflash_sectors_show(struct seq_file *m, void *unused)
{
	struct dataflash_sectors marks, down;
	struct dataflash *df = m->private;
	char name[4];
	u32 i;
	int ret;

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	ret = dataflash_read_protection(df, &marks, &down);

	seq_puts(m, "sector    first     last state       operations        age limit\n");
	for (i = 0; !ret && i < dataflash_nr_sectors(df); i++) {
		u32 page = dataflash_sector_start(df, i);
		const struct dataflash_wear *wear = &df->wear[page / df->part->sector_pages];

		seq_printf(m, "%-6s %8u %8u %-11s %10u %10u %5u\n",
			   dataflash_sector_name(df, i, name), page * df->page_size,
			   dataflash_sector_start(df, i + 1) * df->page_size - 1,
			   dataflash_sector_state(df, test_bit(i, marks.map),
						  test_bit(i, down.map)),
			   wear->ops, wear->age, df->part->rewrite_limit);
	}

	dataflash_end(df);
	return ret;
}
DEFINE_SHOW_ATTRIBUTE(dataflash_sectors);

static int dataflash_operations_show(struct seq_file *m, void *unused)
{
	struct dataflash *df = m->private;
	int op;

	seq_puts(m, "operation          count     errors  expect_us longest_us\n");
	mutex_lock(&df->lock);
	for (op = 0; op < DATAFLASH_NR_OPS; op++) {
		const struct dataflash_op_stats *stats = &df->stats[op];

		seq_printf(m, "%-13s %10u %10u %10u %10u\n", dataflash_op_names[op], stats->count,
			   stats->errors, stats->expect_us, stats->longest_us);
	}
	mutex_unlock(&df->lock);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(dataflash_operations);

/**
 * dataflash_debugfs_add() - create a chip's directory
 * @df: the chip
 */
void dataflash_debugfs_add(struct dataflash *df)
{
	df->debugfs = debugfs_create_dir(dev_name(df->dev), dataflash_debugfs_root);
	debugfs_create_file("registers", 0400, df->debugfs, df, &dataflash_registers_fops);
	debugfs_create_file("sectors", 0400, df->debugfs, df, &dataflash_sectors_fops);
	debugfs_create_file("operations", 0400, df->debugfs, df, &dataflash_operations_fops);
}

/**
 * dataflash_debugfs_del() - remove a chip's directory, and wait for its readers
 * @df: the chip
 */
void dataflash_debugfs_del(struct dataflash *df)
{
	debugfs_remove_recursive(df->debugfs);
}

/**
 * dataflash_debugfs_init() - create the driver's directory
 */
void dataflash_debugfs_init(void)
{
	dataflash_debugfs_root = debugfs_create_dir("dataflash", NULL);
}

/**
 * dataflash_debugfs_exit() - remove the driver's directory
 */
void dataflash_debugfs_exit(void)
{
	debugfs_remove_recursive(dataflash_debugfs_root);
}
