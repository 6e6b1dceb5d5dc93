// SPDX-License-Identifier: GPL-2.0-only
/*
 * The files in the SPI device's "dataflash" directory.
 */

#include <linux/gpio/consumer.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "dataflash.h"

/**
 * struct dataflash_input - what was written to a file
 * @text: the value, without the white space around it
 * @permanently: the word followed it, and has been cut off
 */
struct dataflash_input {
	char *text;
	bool permanently;
};

/**
 * struct dataflash_attribute - a file
 * @attr: what sysfs sees
 * @features: what a part needs for the file to exist
 * @final: a write may end in the word "permanently"
 * @show: print the value
 * @store: act on a write
 */
struct dataflash_attribute {
	struct device_attribute attr;
	u32 features;
	bool final;
	int (*show)(struct dataflash *df, char *buf);
	int (*store)(struct dataflash *df, const struct dataflash_input *in);
};

static int dataflash_apply_bool(struct dataflash *df, bool on,
				int (*apply)(struct dataflash *df, bool on))
{
	int ret;

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	ret = apply(df, on);
	dataflash_end(df);
	return ret;
}

static int dataflash_store_bool(struct dataflash *df, const struct dataflash_input *in,
				int (*apply)(struct dataflash *df, bool on))
{
	bool on;

	return dataflash_parse_bool(df, in->text, &on) ?: dataflash_apply_bool(df, on, apply);
}

/* @read returns 0, 1 or an error. */
static int dataflash_show_bool(struct dataflash *df, char *buf, int (*read)(struct dataflash *df))
{
	int ret;

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	ret = read(df);
	dataflash_end(df);
	return ret < 0 ? ret : sysfs_emit(buf, "%d\n", ret);
}

static int dataflash_apply_sectors(struct dataflash *df, const struct dataflash_sectors *set,
				   int (*apply)(struct dataflash *df,
						const struct dataflash_sectors *set))
{
	int ret;

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	ret = apply(df, set);
	dataflash_end(df);
	return ret;
}

static int dataflash_show_sectors(struct dataflash *df, char *buf, enum dataflash_register reg)
{
	struct dataflash_sectors set;
	int ret, len = 0;
	char name[4];
	u32 sector;

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	ret = dataflash_read_sectors(df, reg, &set);
	dataflash_end(df);
	if (ret)
		return ret;

	for_each_set_bit(sector, set.map, DATAFLASH_MAX_SECTORS)
		len += sysfs_emit_at(buf, len, "%s%s", len ? " " : "",
				     dataflash_sector_name(df, sector, name));
	return len + sysfs_emit_at(buf, len, "\n");
}

static int dataflash_show_manufacturer(struct dataflash *df, char *buf)
{
	return sysfs_emit(buf, "atmel\n");
}

static int dataflash_show_partname(struct dataflash *df, char *buf)
{
	return sysfs_emit(buf, "%s\n", df->part->name);
}

/* The fourth byte counts the extended bytes that follow it. */
static int dataflash_show_jedec_id(struct dataflash *df, char *buf)
{
	return sysfs_emit(buf, "%*phN\n", DATAFLASH_ID_LEN - (df->id[3] != 1), df->id);
}

static int dataflash_show_layout(struct dataflash *df, char *buf)
{
	return sysfs_emit(buf, "%s\n", dataflash_layout_names[df->config.layout]);
}

static int dataflash_show_unique_id(struct dataflash *df, char *buf)
{
	u8 id[DATAFLASH_OTP_SIZE];

	return dataflash_read_unique_id(df, id) ?: sysfs_emit(buf, "%*phN\n", (int)sizeof(id), id);
}

static int dataflash_show_page_size(struct dataflash *df, char *buf)
{
	int ret;

	ret = dataflash_begin_any_size(df);
	if (ret)
		return ret;

	ret = sysfs_emit(buf, "%u\n", dataflash_reported_page_size(df));
	dataflash_end(df);
	return ret;
}

static int dataflash_store_page_size(struct dataflash *df, const struct dataflash_input *in)
{
	u32 size;

	if (kstrtou32(in->text, 0, &size))
		return dataflash_error(df, -EINVAL, "\"%*pE\" is not a page size in bytes\n",
				       (int)strnlen(in->text, 24), in->text);

	return dataflash_set_page_size(df, size, in->permanently);
}

static int dataflash_show_protected_sectors(struct dataflash *df, char *buf)
{
	return dataflash_show_sectors(df, buf, DATAFLASH_REG_MARKS);
}

static int dataflash_store_protected_sectors(struct dataflash *df,
					     const struct dataflash_input *in)
{
	struct dataflash_sectors set;

	return dataflash_parse_sectors(df, in->text, &set) ?:
	       dataflash_apply_sectors(df, &set, dataflash_set_marks);
}

static int dataflash_is_enforced(struct dataflash *df)
{
	return df->status.enforced;
}

static int dataflash_show_protection_enabled(struct dataflash *df, char *buf)
{
	return dataflash_show_bool(df, buf, dataflash_is_enforced);
}

static int dataflash_store_protection_enabled(struct dataflash *df,
					      const struct dataflash_input *in)
{
	return dataflash_store_bool(df, in, dataflash_set_enforced);
}

static int dataflash_are_marks_locked(struct dataflash *df)
{
	return df->status.marks_locked;
}

static int dataflash_show_protection_locked(struct dataflash *df, char *buf)
{
	return dataflash_show_bool(df, buf, dataflash_are_marks_locked);
}

static int dataflash_store_protection_locked(struct dataflash *df,
					     const struct dataflash_input *in)
{
	return dataflash_store_bool(df, in, dataflash_set_marks_locked);
}

static int dataflash_is_wp_asserted(struct dataflash *df)
{
	return gpiod_get_value_cansleep(df->wp_gpio);
}

static int dataflash_show_write_protect(struct dataflash *df, char *buf)
{
	return dataflash_show_bool(df, buf, dataflash_is_wp_asserted);
}

static int dataflash_store_write_protect(struct dataflash *df, const struct dataflash_input *in)
{
	return dataflash_store_bool(df, in, dataflash_set_wp);
}

static int dataflash_show_locked_down_sectors(struct dataflash *df, char *buf)
{
	return dataflash_show_sectors(df, buf, DATAFLASH_REG_LOCKDOWN);
}

static int dataflash_store_locked_down_sectors(struct dataflash *df,
					       const struct dataflash_input *in)
{
	struct dataflash_sectors set;
	int ret;

	ret = dataflash_parse_sectors(df, in->text, &set);
	if (ret || bitmap_empty(set.map, DATAFLASH_MAX_SECTORS))
		return ret;

	return dataflash_check_permanently(df, in->permanently) ?:
	       dataflash_apply_sectors(df, &set, dataflash_lock_down);
}

static int dataflash_show_lockdown_frozen(struct dataflash *df, char *buf)
{
	return dataflash_show_bool(df, buf, dataflash_lockdown_frozen);
}

static int dataflash_store_lockdown_frozen(struct dataflash *df, const struct dataflash_input *in)
{
	bool on;
	int ret;

	ret = dataflash_parse_bool(df, in->text, &on);
	if (!ret && on)
		ret = dataflash_check_permanently(df, in->permanently);

	return ret ?: dataflash_apply_bool(df, on, dataflash_set_lockdown_frozen);
}

static int dataflash_store_refresh_sectors(struct dataflash *df, const struct dataflash_input *in)
{
	struct dataflash_sectors set;

	return dataflash_parse_sectors(df, in->text, &set) ?: dataflash_refresh_sectors(df, &set);
}

static umode_t dataflash_file_mode(const struct dataflash *df,
				   const struct dataflash_attribute *file)
{
	if (!dataflash_has(df, file->features) ||
	    (file->show == dataflash_show_jedec_id && !df->part->id_len) ||
	    (file->show == dataflash_show_write_protect && !df->wp_gpio))
		return 0;

	/* On an unconfirmed sector map, a lockdown could hit the wrong pages. */
	if ((file->features & DATAFLASH_LOCKDOWN) && !dataflash_has(df, DATAFLASH_DATASHEET))
		return 0444;

	return file->attr.attr.mode;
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
	struct dataflash *df = dataflash_from_dev(dev);
	struct dataflash_input in;
	char *copy;
	int ret;

	/* Root can change a file's mode. */
	if (!(dataflash_file_mode(df, file) & 0200))
		return -EACCES;

	/* sysfs cuts a longer write to a page, and its start must not pass for it. */
	if (count >= PAGE_SIZE || memchr(buf, '\0', count))
		return dataflash_error(df, -EINVAL, "the value for %s is too long or holds a NUL\n",
				       attr->attr.name);

	copy = kmemdup_nul(buf, count, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;

	in.text = strim(copy);
	in.permanently = file->final && dataflash_cut_permanently(in.text);
	ret = file->store(df, &in);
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
DATAFLASH_ATTR(jedec_id, 0444, .show = dataflash_show_jedec_id);
DATAFLASH_ATTR(layout, 0444, .show = dataflash_show_layout);
DATAFLASH_ATTR(unique_id, 0400, .show = dataflash_show_unique_id,
	       .features = DATAFLASH_FACTORY_OTP);
DATAFLASH_ATTR_RW(page_size, .features = DATAFLASH_RESIZE, .final = true);
DATAFLASH_ATTR_RW(protected_sectors, .features = DATAFLASH_MARKS);
DATAFLASH_ATTR_RW(protection_enabled, .features = DATAFLASH_ENFORCE);
DATAFLASH_ATTR_RW(protection_locked, .features = DATAFLASH_VOLATILE);
DATAFLASH_ATTR_RW(write_protect);
DATAFLASH_ATTR_RW(locked_down_sectors, .features = DATAFLASH_LOCKDOWN, .final = true);
DATAFLASH_ATTR_RW(lockdown_frozen, .features = DATAFLASH_FREEZE, .final = true);
DATAFLASH_ATTR(refresh_sectors, 0200, .store = dataflash_store_refresh_sectors,
	       .features = DATAFLASH_BUFFER);

static struct attribute *dataflash_attrs[] = {
	&dataflash_attr_manufacturer.attr.attr,
	&dataflash_attr_partname.attr.attr,
	&dataflash_attr_jedec_id.attr.attr,
	&dataflash_attr_layout.attr.attr,
	&dataflash_attr_unique_id.attr.attr,
	&dataflash_attr_page_size.attr.attr,
	&dataflash_attr_protected_sectors.attr.attr,
	&dataflash_attr_protection_enabled.attr.attr,
	&dataflash_attr_protection_locked.attr.attr,
	&dataflash_attr_write_protect.attr.attr,
	&dataflash_attr_locked_down_sectors.attr.attr,
	&dataflash_attr_lockdown_frozen.attr.attr,
	&dataflash_attr_refresh_sectors.attr.attr,
	NULL
};

static umode_t dataflash_attr_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	return dataflash_file_mode(dataflash_from_dev(kobj_to_dev(kobj)),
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
