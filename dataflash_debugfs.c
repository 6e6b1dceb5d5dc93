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
	struct dataflash_chip *chip = ((struct dataflash_control *)m->private)->chip;
	u8 bytes[DATAFLASH_MAX_REGISTER];
	int ret;

	ret = dataflash_dump_register(chip, reg, bytes);
	if (!ret)
		seq_printf(m, "%-11s %*ph\n", name, dataflash_nr_physical_sectors(&chip->geo),
			   bytes);
	return ret;
}

/* This must work on a chip that hangs or does not answer, so it is no request. */
static int dataflash_registers_show(struct seq_file *m, void *unused)
{
	struct dataflash_control *control = m->private;
	struct dataflash_chip *chip = control->chip;
	int ret;

	ret = dataflash_keep_awake(control->io);
	if (ret)
		return ret;
	dataflash_lock_as_reader(control->io);

	ret = chip->family->read_status(chip);
	seq_printf(m, "%-11s %*ph\n", "id", DATAFLASH_ID_LEN, chip->id);
	seq_printf(m, "%-11s %*ph\n", "status", chip->status.len, chip->status.raw);
	if (!ret && !chip->status.busy && dataflash_has(chip, DATAFLASH_PROTECTION))
		ret = dataflash_show_register(m, "protection", DATAFLASH_REG_PROTECTION);
	if (!ret && !chip->status.busy && dataflash_has(chip, DATAFLASH_READ_LOCKDOWN))
		ret = dataflash_show_register(m, "lockdown", DATAFLASH_REG_LOCKDOWN);

	dataflash_unlock_as_reader(control->io);
	dataflash_allow_sleep(control->io);
	return ret == -ENODEV ? 0 : ret;
}
DEFINE_SHOW_ATTRIBUTE(dataflash_registers);

static const char *dataflash_sector_state(const struct dataflash_chip *chip, u32 sector)
{
	if (dataflash_in_register(chip, DATAFLASH_REG_LOCKDOWN, sector))
		return "locked-down";
	if (dataflash_in_register(chip, DATAFLASH_REG_PROTECTION, sector))
		return chip->status.protection_on ? "protected" : "if-enabled";
	return "writable";
}

static int dataflash_sectors_show(struct seq_file *m, void *unused)
{
	struct dataflash_control *control = m->private;
	struct dataflash_upkeep *upkeep = control->io->client;
	struct dataflash_chip *chip = control->chip;
	u32 i;
	int ret;

	ret = dataflash_begin_request(control->io);
	if (ret)
		return ret;

	ret = dataflash_read_registers(chip);

	seq_puts(m, "sector    first     last state       operations        age limit\n");
	for (i = 0; !ret && i < dataflash_nr_sectors(&chip->geo); i++) {
		u32 page = dataflash_sector_start(&chip->geo, i);

		seq_printf(m, "%-6s %8u %8u %-11s",
			   dataflash_sector_name(&chip->geo, i).text, page * chip->geo.page_size,
			   dataflash_sector_start(&chip->geo, i + 1) * chip->geo.page_size - 1,
			   dataflash_sector_state(chip, i));
		if (upkeep)
			seq_printf(m, " %10u %10u %5u", dataflash_account_of(upkeep, page)->ops,
				   upkeep->sectors[i].age, upkeep->limit);
		seq_putc(m, '\n');
	}

	dataflash_end_request(control->io);
	return ret;
}
DEFINE_SHOW_ATTRIBUTE(dataflash_sectors);

static int dataflash_operations_show(struct seq_file *m, void *unused)
{
	struct dataflash_control *control = m->private;
	struct dataflash_chip *chip = control->chip;
	int op;

	seq_puts(m, "operation               count     errors  expect_us longest_us\n");
	dataflash_lock_as_reader(control->io);
	for (op = 0; op < DATAFLASH_NR_OPS; op++) {
		const struct dataflash_op_stats *stats = &chip->stats[op];

		seq_printf(m, "%-18s %10u %10u %10u %10u\n", dataflash_op_name(op), stats->count,
			   stats->errors, stats->expect_us, stats->longest_us);
	}
	dataflash_unlock_as_reader(control->io);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(dataflash_operations);

static int dataflash_observed_show(struct seq_file *m, void *unused)
{
	struct dataflash_control *control = m->private;
	const struct dataflash_observed *seen = &control->chip->observed;
	int op;

	dataflash_lock_as_reader(control->io);
	seq_puts(m, "tried");
	for_each_set_bit(op, &seen->proven, DATAFLASH_COMPARE)
		seq_printf(m, " %s", dataflash_op_name(op));
	seq_printf(m, "\nclears_comp %d\nspoils_buffer %d\nforgets_asleep %d\n", seen->clears_comp,
		   seen->spoils_buffer, seen->forgets_asleep);
	dataflash_unlock_as_reader(control->io);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(dataflash_observed);

/**
 * dataflash_debugfs_add() - create a chip's directory
 * @df: the chip
 */
void dataflash_debugfs_add(struct dataflash *df)
{
	struct dentry *dir = debugfs_create_dir(dev_name(df->chip.dev), dataflash_debugfs_root);
	struct dataflash_control *control = &df->control;

	debugfs_create_file("registers", 0400, dir, control, &dataflash_registers_fops);
	debugfs_create_file("sectors", 0400, dir, control, &dataflash_sectors_fops);
	debugfs_create_file("operations", 0400, dir, control, &dataflash_operations_fops);
	debugfs_create_file("observed", 0400, dir, control, &dataflash_observed_fops);
	df->debugfs = dir;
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
