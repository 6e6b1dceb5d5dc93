// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SPI device's "dataflash" directory: what all its files have in common.
 */

#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "control.h"

#define DATAFLASH_MAX_FILES	32

static struct attribute *dataflash_attrs[DATAFLASH_MAX_FILES + 1];

/**
 * dataflash_input_bool() - read 0 or 1
 * @chip: the chip
 * @in: what was written
 * @value: the result
 *
 * Return: 0, or -EINVAL with the cause logged.
 */
int dataflash_input_bool(struct dataflash_chip *chip, const struct dataflash_input *in,
			 bool *value)
{
	if (kstrtobool(in->text, value))
		return dataflash_error(chip, -EINVAL, "\"%*pE\" is neither 0 nor 1\n",
				       (int)strnlen(in->text, 24), in->text);
	return 0;
}

/**
 * dataflash_input_sectors() - read a list of sectors into &dataflash_input.sectors
 * @chip: the chip
 * @in: what was written
 *
 * Return: 0, or -EINVAL with the cause logged.
 */
int dataflash_input_sectors(struct dataflash_chip *chip, const struct dataflash_input *in)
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

/**
 * dataflash_emit_sectors() - print a list of sectors
 * @geo: the chip's geometry
 * @buf: the page that sysfs has given
 * @sectors: a bit for each
 *
 * Return: the length.
 */
int dataflash_emit_sectors(const struct dataflash_geometry *geo, char *buf,
			   const unsigned long *sectors)
{
	u32 sector;
	int len = 0;

	for_each_set_bit(sector, sectors, dataflash_nr_sectors(geo))
		len += sysfs_emit_at(buf, len, "%s%s", len ? " " : "",
				     dataflash_sector_name(geo, sector).text);
	return len + sysfs_emit_at(buf, len, "\n");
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
	DECLARE_BITMAP(sectors, DATAFLASH_MAX_SECTORS) = { };
	struct dataflash_input in = { .sectors = sectors };
	char *copy;
	int ret;

	/* Root can change a file's mode. */
	if (!(dataflash_file_mode(chip, file) & 0200))
		return -EACCES;

	/* sysfs cuts a longer write to a page, and that part must not be acted on. */
	if (count >= PAGE_SIZE || memchr(buf, '\0', count))
		return dataflash_error(chip, -EINVAL,
				       "the value for %s is too long or holds a NUL\n",
				       attr->attr.name);

	copy = kmemdup_nul(buf, count, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;

	in.text = strim(copy);
	in.permanently = file->irreversible && dataflash_cut_permanently(in.text);
	ret = file->store(control, &in);
	kfree(copy);
	if (ret)
		return ret;

	if (file->relocks) {
		mutex_lock(&control->lock);
		dataflash_lock_all_ranges(control);
		mutex_unlock(&control->lock);
	}

	return count;
}

/**
 * dataflash_add_files() - add files to the directory, before the driver is registered
 * @files: the files
 * @count: how many they are
 */
void __init dataflash_add_files(struct dataflash_attribute *files, u32 count)
{
	static u32 used __initdata;

	for (; count && !WARN_ON(used == DATAFLASH_MAX_FILES); count--, files++) {
		files->attr.show = dataflash_attr_show;
		files->attr.store = dataflash_attr_store;
		dataflash_attrs[used++] = &files->attr.attr;
	}
}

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
