// SPDX-License-Identifier: GPL-2.0-only
/*
 * The files in the SPI device's "dataflash" directory.
 */

#include <linux/capability.h>
#include <linux/gpio/consumer.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "control.h"

/**
 * struct dataflash_input - what was written to a file
 * @text: the value, without the white space around it
 * @permanently: the word followed it, and has been cut off
 * @sectors: an empty set, for a value that is a list of sectors
 */
struct dataflash_input {
	char *text;
	bool permanently;
	unsigned long *sectors;
};

/**
 * struct dataflash_attribute - a file
 * @attr: what sysfs sees
 * @features: what a part needs for the file to exist
 * @exists: a further condition for that, or NULL
 * @write_features: what a part needs for the file to be writable
 * @irreversible: a write may end in the word "permanently"
 * @relocks: a write ends what MEMUNLOCK has done to parts of sectors
 * @show: print the value
 * @store: act on a write
 */
struct dataflash_attribute {
	struct device_attribute attr;
	u32 features;
	bool (*exists)(const struct dataflash_chip *chip);
	u32 write_features;
	bool irreversible;
	bool relocks;
	int (*show)(struct dataflash_control *control, char *buf);
	int (*store)(struct dataflash_control *control, const struct dataflash_input *in);
};

static int dataflash_input_bool(struct dataflash_chip *chip, const struct dataflash_input *in,
				bool *value)
{
	if (kstrtobool(in->text, value))
		return dataflash_error(chip, -EINVAL, "\"%*pE\" is neither 0 nor 1\n",
				       (int)strnlen(in->text, 24), in->text);
	return 0;
}

static int dataflash_input_sectors(struct dataflash_chip *chip, const struct dataflash_input *in)
{
	const struct dataflash_geometry *geo = &chip->geo;
	const char *wrong = dataflash_parse_sectors(geo, in->text, in->sectors);

	if (!wrong)
		return 0;
	if (!*wrong)
		return dataflash_error(chip, -EINVAL, "the list names no sector: write \"none\"\n");

	return dataflash_error(chip, -EINVAL,
			       "\"%*pE\" is not a sector or a rising range of %s-%s\n",
			       (int)strnlen(wrong, 24), wrong, dataflash_sector_name(geo, 0).text,
			       dataflash_sector_name(geo, dataflash_nr_sectors(geo) - 1).text);
}

static int dataflash_store_bool(struct dataflash_io *io, const struct dataflash_input *in,
				int (*apply)(struct dataflash_chip *chip, bool on))
{
	bool on;

	return dataflash_input_bool(io->chip, in, &on) ?: dataflash_apply_bool(io, on, apply);
}

/* @read returns 0, 1 or an error. */
static int dataflash_show_bool(struct dataflash_io *io, char *buf,
			       int (*read)(struct dataflash_chip *chip))
{
	int ret;

	ret = dataflash_begin(io);
	if (ret)
		return ret;

	ret = read(io->chip);
	dataflash_end(io);
	return ret < 0 ? ret : sysfs_emit(buf, "%d\n", ret);
}

static int dataflash_apply_sectors(struct dataflash_io *io, const unsigned long *sectors,
				   int (*apply)(struct dataflash_chip *chip,
						const unsigned long *sectors))
{
	int ret;

	ret = dataflash_begin(io);
	if (ret)
		return ret;

	ret = apply(io->chip, sectors);
	dataflash_end(io);
	return ret;
}

static int dataflash_emit_sectors(const struct dataflash_geometry *geo, char *buf,
				  const unsigned long *sectors)
{
	u32 sector;
	int len = 0;

	for_each_set_bit(sector, sectors, dataflash_nr_sectors(geo))
		len += sysfs_emit_at(buf, len, "%s%s", len ? " " : "",
				     dataflash_sector_name(geo, sector).text);
	return len + sysfs_emit_at(buf, len, "\n");
}

static int dataflash_emit_register(struct dataflash_io *io, char *buf, enum dataflash_register reg)
{
	struct dataflash_chip *chip = io->chip;
	int ret;

	ret = dataflash_begin(io);
	if (ret)
		return ret;

	ret = dataflash_read_register(chip, reg) ?:
	      dataflash_emit_sectors(&chip->geo, buf, chip->sectors[reg].set);
	dataflash_end(io);
	return ret;
}

static int dataflash_show_manufacturer(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "atmel\n");
}

static int dataflash_show_partname(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%s\n", control->chip->part->name);
}

/* The fourth byte counts the extended bytes that follow it. */
static int dataflash_show_jedec_id(struct dataflash_control *control, char *buf)
{
	const u8 *id = control->chip->id;

	return sysfs_emit(buf, "%*phN\n", DATAFLASH_ID_LEN - (id[3] != 1), id);
}

static int dataflash_show_layout(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%s\n", dataflash_layout_names[control->settings.layout]);
}

static int dataflash_show_unique_id(struct dataflash_control *control, char *buf)
{
	u8 id[DATAFLASH_OTP_SIZE];

	return dataflash_read_unique_id(control->io, id) ?:
	       sysfs_emit(buf, "%*phN\n", (int)sizeof(id), id);
}

static int dataflash_show_page_size(struct dataflash_control *control, char *buf)
{
	int ret;

	ret = dataflash_begin_any_size(control->io);
	if (ret)
		return ret;

	ret = sysfs_emit(buf, "%u\n", dataflash_reported_page_size(control->chip));
	dataflash_end(control->io);
	return ret;
}

static int dataflash_store_page_size(struct dataflash_control *control,
				     const struct dataflash_input *in)
{
	u32 size;

	if (kstrtou32(in->text, 0, &size))
		return dataflash_error(control->chip, -EINVAL,
				       "\"%*pE\" is not a page size in bytes\n",
				       (int)strnlen(in->text, 24), in->text);

	return dataflash_set_page_size(control, size, in->permanently);
}

static int dataflash_show_protected_sectors(struct dataflash_control *control, char *buf)
{
	return dataflash_emit_register(control->io, buf, DATAFLASH_REG_PROTECTION);
}

static int dataflash_store_protected_sectors(struct dataflash_control *control,
					     const struct dataflash_input *in)
{
	return dataflash_input_sectors(control->chip, in) ?:
	       dataflash_apply_sectors(control->io, in->sectors, dataflash_set_protected);
}

static int dataflash_is_protection_on(struct dataflash_chip *chip)
{
	return chip->status.protection_on;
}

static int dataflash_show_protection_enabled(struct dataflash_control *control, char *buf)
{
	return dataflash_show_bool(control->io, buf, dataflash_is_protection_on);
}

static int dataflash_store_protection_enabled(struct dataflash_control *control,
					      const struct dataflash_input *in)
{
	return dataflash_store_bool(control->io, in, dataflash_enable_protection);
}

static int dataflash_is_protection_locked(struct dataflash_chip *chip)
{
	return chip->status.protection_locked;
}

static int dataflash_show_protection_locked(struct dataflash_control *control, char *buf)
{
	return dataflash_show_bool(control->io, buf, dataflash_is_protection_locked);
}

static int dataflash_store_protection_locked(struct dataflash_control *control,
					     const struct dataflash_input *in)
{
	return dataflash_store_bool(control->io, in, dataflash_lock_protection);
}

static int dataflash_is_wp_asserted(struct dataflash_chip *chip)
{
	return gpiod_get_value_cansleep(chip->wp_gpio);
}

static int dataflash_show_write_protect(struct dataflash_control *control, char *buf)
{
	return dataflash_show_bool(control->io, buf, dataflash_is_wp_asserted);
}

static int dataflash_store_write_protect(struct dataflash_control *control,
					 const struct dataflash_input *in)
{
	return dataflash_store_bool(control->io, in, dataflash_set_wp);
}

static int dataflash_show_locked_down_sectors(struct dataflash_control *control, char *buf)
{
	return dataflash_emit_register(control->io, buf, DATAFLASH_REG_LOCKDOWN);
}

static int dataflash_store_locked_down_sectors(struct dataflash_control *control,
					       const struct dataflash_input *in)
{
	struct dataflash_chip *chip = control->chip;
	int ret;

	ret = dataflash_input_sectors(chip, in);
	if (ret || bitmap_empty(in->sectors, dataflash_nr_sectors(&chip->geo)))
		return ret;

	return dataflash_check_permanently(chip, in->permanently) ?:
	       dataflash_apply_sectors(control->io, in->sectors, dataflash_lock_down);
}

static int dataflash_is_lockdown_frozen(struct dataflash_chip *chip)
{
	return dataflash_lockdown_frozen(chip, ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN));
}

static int dataflash_show_lockdown_frozen(struct dataflash_control *control, char *buf)
{
	return dataflash_show_bool(control->io, buf, dataflash_is_lockdown_frozen);
}

static int dataflash_store_lockdown_frozen(struct dataflash_control *control,
					   const struct dataflash_input *in)
{
	bool on;
	int ret;

	ret = dataflash_input_bool(control->chip, in, &on);
	if (!ret && on)
		ret = dataflash_check_permanently(control->chip, in->permanently);

	return ret ?: dataflash_apply_bool(control->io, on, dataflash_freeze_lockdown);
}

static int dataflash_store_refresh_sectors(struct dataflash_control *control,
					   const struct dataflash_input *in)
{
	return dataflash_input_sectors(control->chip, in) ?:
	       dataflash_refresh_sectors(control->upkeep, in->sectors);
}

static int dataflash_show_journal(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%d\n", dataflash_has_journal(control->upkeep));
}

static int dataflash_show_journal_state(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%s\n", dataflash_journal_state_name(control->upkeep));
}

static int dataflash_show_health(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%s\n", dataflash_health_names[dataflash_health(control->upkeep)]);
}

static int dataflash_show_due_sectors(struct dataflash_control *control, char *buf)
{
	return dataflash_emit_sectors(&control->chip->geo, buf, control->upkeep->due_sectors);
}

static int dataflash_show_errors(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%u\n", dataflash_errors(control->upkeep));
}

static int dataflash_store_errors(struct dataflash_control *control,
				  const struct dataflash_input *in)
{
	u32 count;

	if (kstrtou32(in->text, 0, &count) || count)
		return dataflash_error(control->chip, -EINVAL, "errors can only be set to 0\n");

	return dataflash_clear_errors(control->upkeep);
}

static int dataflash_show_wear_percent(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%u\n", dataflash_wear_percent(control->upkeep));
}

static int dataflash_show_hours_left(struct dataflash_control *control, char *buf)
{
	s64 hours;

	dataflash_enter(control->io);
	hours = dataflash_hours_left(control->upkeep);
	dataflash_leave(control->io);
	return hours < 0 ? sysfs_emit(buf, "\n") : sysfs_emit(buf, "%lld\n", hours);
}

static int dataflash_show_layout_overruled(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%d\n", control->settings.overruled);
}

static int dataflash_show_ubi_start_sector(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%u\n", control->settings.ubi_start_sector);
}

static int dataflash_show_rewrite_limit(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%u\n", control->upkeep->limit);
}

/* The counts are in memory, so a chip that sleeps is not woken. */
static int dataflash_emit_counts(struct dataflash_control *control, char *buf,
				 u32 (*count)(struct dataflash_upkeep *upkeep, u32 sector))
{
	u32 sector;
	int len = 0;

	dataflash_enter(control->io);
	for (sector = 0; sector < dataflash_nr_sectors(&control->chip->geo); sector++)
		len += sysfs_emit_at(buf, len, "%s%u", len ? " " : "",
				     count(control->upkeep, sector));
	dataflash_leave(control->io);
	return len + sysfs_emit_at(buf, len, "\n");
}

static int dataflash_show_sector_ages(struct dataflash_control *control, char *buf)
{
	return dataflash_emit_counts(control, buf, dataflash_sector_age);
}

static int dataflash_show_sector_cycles(struct dataflash_control *control, char *buf)
{
	return dataflash_emit_counts(control, buf, dataflash_sector_cycles);
}

static int dataflash_store_add_journal(struct dataflash_control *control,
				       const struct dataflash_input *in)
{
	struct dataflash_area last;
	bool add;
	int ret;

	ret = dataflash_input_bool(control->chip, in, &add);
	if (ret || !add)
		return ret;

	mutex_lock(&control->lock);
	last = dataflash_last_area(control, dataflash_journal_start(&control->chip->geo));
	ret = dataflash_check_room(control, &last) ?:
	      dataflash_add_journal(control->upkeep, last.first_page + last.nr_pages);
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

	return dataflash_drop_journal(control->upkeep);
}

static int dataflash_store_mtd_read_only(struct dataflash_control *control,
					 const struct dataflash_input *in)
{
	struct dataflash_input rest = { .text = in->text };
	char *number = strsep(&rest.text, " \t");
	bool read_only;
	int index;

	if (!capable(CAP_SYS_RAWIO))
		return -EPERM;
	if (!rest.text || kstrtoint(number, 10, &index))
		return dataflash_error(control->chip, -EINVAL,
				       "mtd_read_only takes an MTD's number, and then 0 or 1\n");

	rest.text = skip_spaces(rest.text);
	return dataflash_input_bool(control->chip, &rest, &read_only) ?:
	       dataflash_set_read_only(control, index, read_only);
}

static bool dataflash_has_id(const struct dataflash_chip *chip)
{
	return chip->part->id_len;
}

static bool dataflash_has_sprl(const struct dataflash_chip *chip)
{
	return chip->family->protection.lock;
}

static bool dataflash_has_wp_gpio(const struct dataflash_chip *chip)
{
	return chip->wp_gpio;
}

static bool dataflash_has_rewrite_rule(const struct dataflash_chip *chip)
{
	return chip->part->rewrite_limit;
}

static umode_t dataflash_file_mode(const struct dataflash_chip *chip,
				   const struct dataflash_attribute *file)
{
	if (!dataflash_has(chip, file->features) || (file->exists && !file->exists(chip)))
		return 0;

	return file->attr.attr.mode & (dataflash_has(chip, file->write_features) ? 0777 : 0555);
}

static ssize_t dataflash_attr_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct dataflash_attribute *file = container_of(attr, struct dataflash_attribute, attr);

	return file->show ? file->show(dataflash_from_dev(dev), buf) : -EACCES;
}

static ssize_t dataflash_attr_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct dataflash_attribute *file = container_of(attr, struct dataflash_attribute, attr);
	struct dataflash_control *control = dataflash_from_dev(dev);
	struct dataflash_chip *chip = control->chip;
	struct dataflash_input in;
	int ret = -ENOMEM;
	char *copy;

	/* Root can change a file's mode. */
	if (!(dataflash_file_mode(chip, file) & 0200))
		return -EACCES;

	/* sysfs cuts a longer write to a page, and that part must not be acted on. */
	if (count >= PAGE_SIZE || memchr(buf, '\0', count))
		return dataflash_error(chip, -EINVAL,
				       "the value for %s is too long or holds a NUL\n",
				       attr->attr.name);

	copy = kmemdup_nul(buf, count, GFP_KERNEL);
	in.sectors = bitmap_zalloc(dataflash_nr_sectors(&chip->geo), GFP_KERNEL);
	if (copy && in.sectors) {
		in.text = strim(copy);
		in.permanently = file->irreversible && dataflash_cut_permanently(in.text);
		ret = file->store(control, &in);
	}

	if (!ret && file->relocks) {
		mutex_lock(&control->lock);
		dataflash_lock_all_ranges(control);
		mutex_unlock(&control->lock);
	}

	bitmap_free(in.sectors);
	kfree(copy);
	return ret ?: count;
}

#define DATAFLASH_ATTR(_name, _mode, ...) \
	static struct dataflash_attribute dataflash_attr_##_name = { \
		.attr = __ATTR(_name, _mode, dataflash_attr_show, dataflash_attr_store), \
		__VA_ARGS__ \
	}
#define DATAFLASH_ATTR_RW(_name, ...) \
	DATAFLASH_ATTR(_name, 0644, .show = dataflash_show_##_name, \
		       .store = dataflash_store_##_name, __VA_ARGS__)

DATAFLASH_ATTR(manufacturer, 0444, .show = dataflash_show_manufacturer);
DATAFLASH_ATTR(partname, 0444, .show = dataflash_show_partname);
DATAFLASH_ATTR(jedec_id, 0444, .show = dataflash_show_jedec_id, .exists = dataflash_has_id);
DATAFLASH_ATTR(layout, 0444, .show = dataflash_show_layout);
DATAFLASH_ATTR(layout_overruled, 0444, .show = dataflash_show_layout_overruled);
DATAFLASH_ATTR(unique_id, 0400, .show = dataflash_show_unique_id,
	       .features = DATAFLASH_FACTORY_OTP);
DATAFLASH_ATTR_RW(page_size, .features = DATAFLASH_RESIZE, .irreversible = true);
DATAFLASH_ATTR_RW(protected_sectors, .features = DATAFLASH_PROTECTION, .relocks = true);
DATAFLASH_ATTR_RW(protection_enabled, .exists = dataflash_can_enable_protection, .relocks = true);
DATAFLASH_ATTR_RW(protection_locked, .exists = dataflash_has_sprl, .relocks = true);
DATAFLASH_ATTR_RW(write_protect, .exists = dataflash_has_wp_gpio, .relocks = true);
DATAFLASH_ATTR_RW(locked_down_sectors, .features = DATAFLASH_READ_LOCKDOWN,
		  .write_features = DATAFLASH_WRITE_LOCKDOWN, .irreversible = true);
DATAFLASH_ATTR_RW(lockdown_frozen, .features = DATAFLASH_FREEZE, .irreversible = true);
DATAFLASH_ATTR(refresh_sectors, 0200, .store = dataflash_store_refresh_sectors,
	       .exists = dataflash_has_rewrite_rule);
DATAFLASH_ATTR(journal, 0444, .show = dataflash_show_journal, .exists = dataflash_has_rewrite_rule);
DATAFLASH_ATTR(journal_state, 0444, .show = dataflash_show_journal_state,
	       .exists = dataflash_has_rewrite_rule);
DATAFLASH_ATTR(health, 0444, .show = dataflash_show_health);
DATAFLASH_ATTR(due_sectors, 0444, .show = dataflash_show_due_sectors,
	       .exists = dataflash_has_rewrite_rule);
DATAFLASH_ATTR_RW(errors);
DATAFLASH_ATTR(wear_percent, 0444, .show = dataflash_show_wear_percent);
DATAFLASH_ATTR(hours_left, 0444, .show = dataflash_show_hours_left,
	       .exists = dataflash_has_rewrite_rule);
DATAFLASH_ATTR(ubi_start_sector, 0444, .show = dataflash_show_ubi_start_sector);
DATAFLASH_ATTR(rewrite_limit, 0444, .show = dataflash_show_rewrite_limit,
	       .exists = dataflash_has_rewrite_rule);
DATAFLASH_ATTR(sector_ages, 0444, .show = dataflash_show_sector_ages,
	       .exists = dataflash_has_rewrite_rule);
DATAFLASH_ATTR(sector_cycles, 0444, .show = dataflash_show_sector_cycles);
DATAFLASH_ATTR(add_journal, 0200, .store = dataflash_store_add_journal,
	       .exists = dataflash_has_rewrite_rule);
DATAFLASH_ATTR(drop_journal, 0200, .store = dataflash_store_drop_journal,
	       .exists = dataflash_has_rewrite_rule);
DATAFLASH_ATTR(mtd_read_only, 0200, .store = dataflash_store_mtd_read_only);

static struct attribute *dataflash_attrs[] = {
	&dataflash_attr_manufacturer.attr.attr,
	&dataflash_attr_partname.attr.attr,
	&dataflash_attr_jedec_id.attr.attr,
	&dataflash_attr_layout.attr.attr,
	&dataflash_attr_layout_overruled.attr.attr,
	&dataflash_attr_unique_id.attr.attr,
	&dataflash_attr_page_size.attr.attr,
	&dataflash_attr_protected_sectors.attr.attr,
	&dataflash_attr_protection_enabled.attr.attr,
	&dataflash_attr_protection_locked.attr.attr,
	&dataflash_attr_write_protect.attr.attr,
	&dataflash_attr_locked_down_sectors.attr.attr,
	&dataflash_attr_lockdown_frozen.attr.attr,
	&dataflash_attr_refresh_sectors.attr.attr,
	&dataflash_attr_journal.attr.attr,
	&dataflash_attr_journal_state.attr.attr,
	&dataflash_attr_health.attr.attr,
	&dataflash_attr_due_sectors.attr.attr,
	&dataflash_attr_errors.attr.attr,
	&dataflash_attr_wear_percent.attr.attr,
	&dataflash_attr_hours_left.attr.attr,
	&dataflash_attr_ubi_start_sector.attr.attr,
	&dataflash_attr_rewrite_limit.attr.attr,
	&dataflash_attr_sector_ages.attr.attr,
	&dataflash_attr_sector_cycles.attr.attr,
	&dataflash_attr_add_journal.attr.attr,
	&dataflash_attr_drop_journal.attr.attr,
	&dataflash_attr_mtd_read_only.attr.attr,
	NULL
};

static umode_t dataflash_attr_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	return dataflash_file_mode(dataflash_from_dev(kobj_to_dev(kobj))->chip,
				   container_of(attr, struct dataflash_attribute, attr.attr));
}

static const struct attribute_group dataflash_sysfs_group = {
	.name = "dataflash",
	.attrs = dataflash_attrs,
	.is_visible = dataflash_attr_is_visible,
};

const struct attribute_group *dataflash_sysfs_groups[] = {
	&dataflash_sysfs_group,
	NULL
};
