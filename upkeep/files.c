// SPDX-License-Identifier: GPL-2.0-only
/*
 * Upkeep's files in the SPI device's "dataflash" directory.
 */

#include <linux/sysfs.h>

#include "upkeep.h"

static struct dataflash_upkeep *dataflash_upkeep_of(struct dataflash_control *control)
{
	return control->io->client;
}

static int dataflash_store_refresh_sectors(struct dataflash_control *control,
					   const struct dataflash_input *in)
{
	int ret;

	ret = dataflash_input_sectors(control->chip, in);
	if (ret)
		return ret;

	return dataflash_refresh_sectors(dataflash_upkeep_of(control), in->sectors);
}

static int dataflash_show_journal(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%d\n", dataflash_has_journal(dataflash_upkeep_of(control)));
}

static int dataflash_show_journal_state(struct dataflash_control *control, char *buf)
{
	static const char *const names[] = {
		[DATAFLASH_JOURNAL_NONE] = "none",
		[DATAFLASH_JOURNAL_MISSING] = "unusable",
		[DATAFLASH_JOURNAL_ADDED] = "added",
		[DATAFLASH_JOURNAL_NEWER] = "unusable",
		[DATAFLASH_JOURNAL_ACTIVE] = "own",
		[DATAFLASH_JOURNAL_UNWRITABLE] = "own",
	};
	const struct dataflash_journal *journal = &dataflash_upkeep_of(control)->journal;
	const char *name = names[READ_ONCE(journal->state)];

	return sysfs_emit(buf, "%s\n", READ_ONCE(journal->borrowed) ? "borrowed" : name);
}

static int dataflash_show_health(struct dataflash_control *control, char *buf)
{
	enum dataflash_health health = dataflash_health(dataflash_upkeep_of(control));

	return sysfs_emit(buf, "%s\n", dataflash_health_names[health]);
}

static int dataflash_show_due_sectors(struct dataflash_control *control, char *buf)
{
	return dataflash_emit_sectors(&control->chip->geo, buf,
				      dataflash_upkeep_of(control)->due_sectors);
}

static int dataflash_show_errors(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%u\n", dataflash_errors(dataflash_upkeep_of(control)));
}

static int dataflash_store_errors(struct dataflash_control *control,
				  const struct dataflash_input *in)
{
	u32 count;

	if (kstrtou32(in->text, 0, &count) || count)
		return dataflash_error(control->chip, -EINVAL, "errors can only be set to 0\n");

	return dataflash_clear_errors(dataflash_upkeep_of(control));
}

static int dataflash_show_wear_percent(struct dataflash_control *control, char *buf)
{
	u32 cycles = READ_ONCE(dataflash_upkeep_of(control)->max_cycles);

	return sysfs_emit(buf, "%u\n", mult_frac(cycles, 100, control->chip->part->endurance));
}

static int dataflash_show_hours_left(struct dataflash_control *control, char *buf)
{
	s64 hours;

	dataflash_lock_requests(control->io);
	hours = dataflash_hours_left(dataflash_upkeep_of(control));
	dataflash_unlock_requests(control->io);
	return hours < 0 ? sysfs_emit(buf, "\n") : sysfs_emit(buf, "%lld\n", hours);
}

static int dataflash_show_rewrite_limit(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%u\n", dataflash_upkeep_of(control)->limit);
}

/* The counts are in memory, so a chip that sleeps is not woken. */
static int dataflash_emit_counts(struct dataflash_control *control, char *buf, bool cycles)
{
	struct dataflash_upkeep *upkeep = dataflash_upkeep_of(control);
	const struct dataflash_sector *sector = upkeep->sectors;
	u32 i, count;
	int len = 0;

	dataflash_lock_requests(control->io);
	for (i = 0; i < dataflash_nr_sectors(&control->chip->geo); i++, sector++) {
		count = cycles ? dataflash_account_of(upkeep, sector->first_page)->cycles :
				 sector->age;
		len += sysfs_emit_at(buf, len, "%s%u", len ? " " : "", count);
	}
	dataflash_unlock_requests(control->io);
	return len + sysfs_emit_at(buf, len, "\n");
}

static int dataflash_show_sector_ages(struct dataflash_control *control, char *buf)
{
	return dataflash_emit_counts(control, buf, false);
}

static int dataflash_show_sector_cycles(struct dataflash_control *control, char *buf)
{
	return dataflash_emit_counts(control, buf, true);
}

static int dataflash_store_add_journal(struct dataflash_control *control,
				       const struct dataflash_input *in)
{
	bool add;
	int ret;

	ret = dataflash_input_bool(control->chip, in, &add);
	if (ret || !add)
		return ret;

	mutex_lock(&control->lock);
	ret = dataflash_add_journal(dataflash_upkeep_of(control));
	mutex_unlock(&control->lock);
	return ret;
}

static int dataflash_store_drop_journal(struct dataflash_control *control,
					const struct dataflash_input *in)
{
	bool drop;
	int ret;

	ret = dataflash_input_bool(control->chip, in, &drop);
	if (ret || !drop)
		return ret;

	return dataflash_drop_journal(dataflash_upkeep_of(control));
}

static bool dataflash_has_rewrite_rule(const struct dataflash_chip *chip)
{
	return chip->part->rewrite_limit;
}

static struct dataflash_attribute dataflash_upkeep_files[] = {
	DATAFLASH_FILE_RO(health),
	DATAFLASH_FILE_RW(errors),
	DATAFLASH_FILE_RO(wear_percent),
	DATAFLASH_FILE_RO(sector_cycles),
	DATAFLASH_FILE_RO(hours_left, .exists = dataflash_has_rewrite_rule),
	DATAFLASH_FILE_RO(rewrite_limit, .exists = dataflash_has_rewrite_rule),
	DATAFLASH_FILE_RO(sector_ages, .exists = dataflash_has_rewrite_rule),
	DATAFLASH_FILE_RO(due_sectors, .exists = dataflash_has_rewrite_rule),
	DATAFLASH_FILE_WO(refresh_sectors, .exists = dataflash_has_rewrite_rule),
	DATAFLASH_FILE_RO(journal, .exists = dataflash_has_rewrite_rule),
	DATAFLASH_FILE_RO(journal_state, .exists = dataflash_has_rewrite_rule),
	DATAFLASH_FILE_WO(add_journal, .exists = dataflash_has_rewrite_rule),
	DATAFLASH_FILE_WO(drop_journal, .exists = dataflash_has_rewrite_rule),
};

/*
 * An unbind first waits for the writes to the sysfs files, and only then calls the
 * driver. A write to refresh_sectors can take minutes, so it is told from here.
 */
static int dataflash_notice_unbind(struct notifier_block *nb, unsigned long action, void *data)
{
	struct device *dev = data;

	if (action == BUS_NOTIFY_UNBIND_DRIVER && dev->driver &&
	    dev->driver->dev_groups == dataflash_sysfs_groups)
		WRITE_ONCE(dataflash_upkeep_of(dataflash_from_dev(dev))->unbinding, true);
	return NOTIFY_DONE;
}

static struct notifier_block dataflash_unbind_notifier = {
	.notifier_call = dataflash_notice_unbind,
};

/**
 * dataflash_upkeep_init() - give each chip these files
 *
 * Return: 0 or an error.
 */
int __init dataflash_upkeep_init(void)
{
	dataflash_add_files(dataflash_upkeep_files, ARRAY_SIZE(dataflash_upkeep_files));
	return bus_register_notifier(&spi_bus_type, &dataflash_unbind_notifier);
}

/**
 * dataflash_upkeep_exit() - undo dataflash_upkeep_init()
 */
void dataflash_upkeep_exit(void)
{
	bus_unregister_notifier(&spi_bus_type, &dataflash_unbind_notifier);
}
