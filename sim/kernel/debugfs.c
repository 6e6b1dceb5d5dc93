// SPDX-License-Identifier: GPL-2.0-only
/*
 * The controls for scripts, in debugfs under dataflash_sim.B/C/ for bus B and
 * chip select C. Documentation/testing.rst lists them.
 */

#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "blackout.h"
#include "board.h"

static u32 sim_weak_pages(const struct sim_chip *chip)
{
	u32 page, count = 0;

	for (page = 0; page < chip->model->pages; page++)
		count += !!chip->cells.health[page];

	return count;
}

static int sim_state_show(struct seq_file *m, void *unused)
{
	static const char *const power[] = { "off", "on", "deep", "ultra-deep" };
	struct sim_chip *chip = m->private;
	const struct sim_stats *stats = &chip->stats;

	sim_lock_and_sync(chip);
	seq_printf(m, "part %s\npower %s\nbusy %d\nsuspended %d\ncut %d\nviolations %u\n",
		   chip->model->name, power[chip->power], chip->op.kind != SIM_IDLE,
		   sim_is_suspended(chip, 0) || sim_is_suspended(chip, 1), chip->cut,
		   chip->violations);
	seq_printf(m, "messages %llu\nbus_ns %llu\ncharge_pc %llu\nmillivolts %u\n",
		   stats->messages, stats->bus_ns, stats->charge_pc, chip->model->sheet->mv);
	seq_printf(m, "programs %u\nerases %u\nsuspends %u\nprotect_cycles %u\n",
		   stats->programs, stats->erases, stats->suspends, stats->protect_cycles);
	seq_printf(m, "irreversible %u\ntorn %u\ndecayed %u\noldest %u\n",
		   stats->irreversible, stats->torn, stats->decayed, stats->oldest);
	seq_printf(m, "weak %u\n", sim_weak_pages(chip));
	sim_unlock(chip);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(sim_state);

static int sim_pages_show(struct seq_file *m, void *unused)
{
	struct sim_chip *chip = m->private;
	u32 page;

	sim_lock_and_sync(chip);
	for (page = 0; page < chip->model->pages && !seq_has_overflowed(m); page++)
		seq_printf(m, "%u %u %u\n", page, sim_page_age(chip, page),
			   chip->wear[page].cycles);
	sim_unlock(chip);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(sim_pages);

static ssize_t sim_array_read(struct file *file, char __user *buf, size_t len, loff_t *pos)
{
	struct sim_chip *chip = file->private_data;

	dataflash_sim_sync(chip);
	return simple_read_from_buffer(buf, len, pos, chip->cells.array,
				       chip->model->pages * chip->model->page);
}

static ssize_t sim_array_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	struct sim_chip *chip = file->private_data;

	return simple_write_to_buffer(chip->cells.array, chip->model->pages * chip->model->page,
				      pos, buf, len) ?: -ENOSPC;
}

static const struct file_operations sim_array_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.read = sim_array_read,
	.write = sim_array_write,
	.llseek = default_llseek,
};

static int sim_power_cycle_set(void *chip, u64 unused)
{
	dataflash_sim_power_cycle(chip);
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_power_cycle_fops, NULL, sim_power_cycle_set, "%llu\n");

static int sim_dip_set(void *data, u64 messages)
{
	struct sim_chip *chip = data;

	sim_lock(chip);
	chip->faults.event = SIM_DIP;
	chip->faults.countdown = messages;
	sim_unlock(chip);
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_dip_fops, NULL, sim_dip_set, "%llu\n");

static int sim_cut_set(void *data, u64 messages)
{
	struct sim_chip *chip = data;

	sim_lock(chip);
	chip->faults.event = SIM_CUT_LATER;
	chip->faults.countdown = messages;
	sim_seed(&chip->rng, messages);
	sim_unlock(chip);
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_cut_fops, NULL, sim_cut_set, "%llu\n");

static int sim_blackout_set(void *chip, u64 unused)
{
	sim_lock_and_sync(chip);
	sim_blackout(chip);
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_blackout_fops, NULL, sim_blackout_set, "%llu\n");

static int sim_plan_blackout(struct sim_chip *chip, u64 operations, bool runs_on)
{
	if (operations > INT_MAX)
		return -EINVAL;

	sim_lock(chip);
	sim_blackout_after(chip, operations, runs_on);
	sim_unlock(chip);
	return 0;
}

static int sim_cut_after_set(void *chip, u64 operations)
{
	return sim_plan_blackout(chip, operations, true);
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_cut_after_fops, NULL, sim_cut_after_set, "%llu\n");

static int sim_blackout_after_set(void *chip, u64 operations)
{
	return sim_plan_blackout(chip, operations, false);
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_blackout_after_fops, NULL, sim_blackout_after_set, "%llu\n");

static int sim_flip_set(void *data, u64 bit)
{
	struct sim_chip *chip = data;

	if (bit >= 8ULL * chip->model->pages * chip->model->page)
		return -EINVAL;

	sim_lock_and_sync(chip);
	chip->cells.array[bit >> 3] ^= BIT(bit & 7);
	sim_unlock(chip);
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(sim_flip_fops, NULL, sim_flip_set, "%llu\n");

static void sim_debugfs_add_chip(struct sim_chip *chip, struct dentry *dir)
{
	debugfs_create_file("state", 0400, dir, chip, &sim_state_fops);
	debugfs_create_file("pages", 0400, dir, chip, &sim_pages_fops);
	debugfs_create_file("array", 0600, dir, chip, &sim_array_fops);
	debugfs_create_file_unsafe("power_cycle", 0200, dir, chip, &sim_power_cycle_fops);
	debugfs_create_file_unsafe("dip", 0200, dir, chip, &sim_dip_fops);
	debugfs_create_file_unsafe("cut", 0200, dir, chip, &sim_cut_fops);
	debugfs_create_file_unsafe("cut_after", 0200, dir, chip, &sim_cut_after_fops);
	debugfs_create_file_unsafe("blackout", 0200, dir, chip, &sim_blackout_fops);
	debugfs_create_file_unsafe("blackout_after", 0200, dir, chip, &sim_blackout_after_fops);
	debugfs_create_u32("percent", 0600, dir, &chip->percent);
	debugfs_create_u32("rewrite_limit", 0600, dir, &chip->rewrite_limit);
	debugfs_create_u32("endurance", 0600, dir, &chip->endurance);
	debugfs_create_x32("oddities", 0600, dir, &chip->oddities);
	debugfs_create_bool("slowest", 0600, dir, &chip->slowest);
	debugfs_create_bool("wp", 0600, dir, &chip->wp);
	debugfs_create_bool("vanished", 0600, dir, &chip->faults.vanished);
	debugfs_create_u32("bad_page", 0600, dir, &chip->faults.bad_page);
	debugfs_create_file_unsafe("flip", 0200, dir, chip, &sim_flip_fops);
	debugfs_create_u32("stuck_page", 0600, dir, &chip->faults.stuck_page);
	debugfs_create_u32("stuck_byte", 0600, dir, &chip->faults.stuck_byte);
	debugfs_create_x8("stuck_low", 0600, dir, &chip->faults.stuck_low);
	debugfs_create_x8("stuck_high", 0600, dir, &chip->faults.stuck_high);
	debugfs_create_u32("max_programs", 0600, dir, &chip->faults.max_programs);
	debugfs_create_x8("floating", 0600, dir, &chip->floating);
	debugfs_create_bool("swapped", 0600, dir, &chip->faults.swapped);
	debugfs_create_u32("loose_si", 0600, dir, &chip->faults.loose_si);
	debugfs_create_u32("loose_so", 0600, dir, &chip->faults.loose_so);
	debugfs_create_u32("max_hz", 0600, dir, &chip->faults.max_hz);
	debugfs_create_u32("max_transfer", 0600, dir, &chip->faults.max_transfer);
}

static void sim_debugfs_del(void *dir)
{
	debugfs_remove_recursive(dir);
}

/**
 * sim_debugfs_add() - create a board's directory
 * @board: the board
 *
 * Return: 0 or -ENOMEM.
 */
int sim_debugfs_add(struct sim_board *board)
{
	struct dentry *dir;
	char name[32];
	u32 cs;

	snprintf(name, sizeof(name), "dataflash_sim.%d", board->config.bus_num);
	dir = debugfs_create_dir(name, NULL);

	for (cs = 0; cs < board->nr_chips; cs++) {
		snprintf(name, sizeof(name), "%u", cs);
		if (board->chips[cs]->model)
			sim_debugfs_add_chip(board->chips[cs], debugfs_create_dir(name, dir));
	}

	return devm_add_action_or_reset(board->dev, sim_debugfs_del, dir);
}
