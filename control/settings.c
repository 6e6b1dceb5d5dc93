// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip's settings: its node's properties, or else the module's parameters.
 */

#include <linux/module.h>
#include <linux/property.h>

#include "control.h"

static char *dataflash_param_layout = "page";
module_param_named(layout, dataflash_param_layout, charp, 0644);
MODULE_PARM_DESC(layout, DATAFLASH_LAYOUT_CHOICES " (default page)");

static unsigned int dataflash_param_ubi_start_sector;
module_param_named(ubi_start_sector, dataflash_param_ubi_start_sector, uint, 0644);
MODULE_PARM_DESC(ubi_start_sector,
		 "first sector of a second MTD in the ubi layout (default 0: none)");

static bool dataflash_param_protect;
module_param_named(protect, dataflash_param_protect, bool, 0644);
MODULE_PARM_DESC(protect, "enable an AT45's sector protection at probe (default off)");

static bool dataflash_param_verify;
module_param_named(verify, dataflash_param_verify, bool, 0644);
MODULE_PARM_DESC(verify, "read every write and erase back (default off)");

static char *dataflash_param_power_down = "none";
module_param_named(power_down, dataflash_param_power_down, charp, 0644);
MODULE_PARM_DESC(power_down, "when idle: none (default), deep or ultra-deep");

static const char *const dataflash_power_down_names[] = {
	[DATAFLASH_POWER_DOWN_NONE] = "none",
	[DATAFLASH_POWER_DOWN_DEEP] = "deep",
	[DATAFLASH_POWER_DOWN_ULTRA_DEEP] = "ultra-deep",
	NULL
};

/* Return the index in @names of the property's value, or else of @value. */
static int dataflash_read_choice(struct device *dev, const char *property, const char *value,
				 const char *const *names, const char *choices)
{
	int i;

	if (device_property_present(dev, property) &&
	    device_property_read_string(dev, property, &value))
		return dev_err_probe(dev, -EINVAL, "%s must be a string: %s\n", property, choices);

	i = dataflash_parse_choice(value, names);
	if (i >= 0)
		return i;

	return dev_err_probe(dev, -EINVAL, "unknown value \"%.*s\" for %s: use %s\n",
			     (int)strcspn(value, "\r\n"), value, property, choices);
}

static int dataflash_read_properties(struct device *dev, struct dataflash_settings *settings)
{
	int ret;

	ret = dataflash_read_choice(dev, "atmel,layout", dataflash_param_layout,
				    dataflash_layout_names, DATAFLASH_LAYOUT_CHOICES);
	if (ret < 0)
		return ret;
	settings->layout = ret;

	ret = dataflash_read_choice(dev, "atmel,idle-power-down", dataflash_param_power_down,
				    dataflash_power_down_names, "none, deep or ultra-deep");
	if (ret < 0)
		return ret;
	settings->power_down = ret;

	settings->ubi_start_sector = dataflash_param_ubi_start_sector;
	if (device_property_present(dev, "atmel,ubi-start-sector") &&
	    device_property_read_u32(dev, "atmel,ubi-start-sector", &settings->ubi_start_sector))
		return dev_err_probe(dev, -EINVAL, "atmel,ubi-start-sector must be one cell\n");

	if (device_property_present(dev, "label"))
		dev_notice(dev, "label is ignored, as by mtd_dataflash: give it to a partition\n");

	settings->protect = dataflash_param_protect ||
			    device_property_read_bool(dev, "atmel,enable-protection");
	settings->verify = dataflash_param_verify ||
			   device_property_read_bool(dev, "atmel,verify-writes");
	return 0;
}

/**
 * dataflash_read_settings() - fill &dataflash_control.settings
 * @control: the chip, being probed
 *
 * A parameter that is changed later counts from the next probe on.
 *
 * Return: 0 or -EINVAL.
 */
int dataflash_read_settings(struct dataflash_control *control)
{
	int ret;

	kernel_param_lock(THIS_MODULE);
	ret = dataflash_read_properties(control->chip->dev, &control->settings);
	kernel_param_unlock(THIS_MODULE);
	return ret;
}

static int dataflash_check_byte_layout(struct dataflash_chip *chip)
{
	if (dataflash_is_nor(chip))
		return 0;
	if (!dataflash_has(chip, DATAFLASH_BYTE_PROGRAM))
		return dev_err_probe(chip->dev, -EINVAL,
				     "the byte layout needs a byte program command, which the %s lacks: use block\n",
				     chip->part->name);

	if (!IS_ENABLED(CONFIG_JFFS2_FS_WRITEBUFFER))
		dev_warn(chip->dev,
			 "do not mount JFFS2 in the byte layout: without CONFIG_JFFS2_FS_WRITEBUFFER it rewrites bytes in place\n");
	return 0;
}

/**
 * dataflash_check_settings() - check the settings against the part
 * @control: the chip, whose part is known
 *
 * Return: 0 or -EINVAL.
 */
int dataflash_check_settings(struct dataflash_control *control)
{
	u32 nr_sectors = dataflash_nr_physical_sectors(&control->chip->geo);
	u32 start = control->settings.ubi_start_sector;
	struct device *dev = control->chip->dev;

	if (start && control->settings.layout == DATAFLASH_LAYOUT_UBI)
		return dev_err_probe(dev, -EINVAL,
				     "ubi_start_sector needs a boot area in the page, block or sector layout, or in byte\n");
	if (start >= nr_sectors)
		return dev_err_probe(dev, -EINVAL,
				     "ubi_start_sector %u is out of range: use 1 to %u\n",
				     start, nr_sectors - 1);

	return control->settings.layout == DATAFLASH_LAYOUT_BYTE ?
	       dataflash_check_byte_layout(control->chip) : 0;
}

static int dataflash_check_option(struct dataflash_control *control)
{
	const struct dataflash_settings *settings = &control->settings;

	if (IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI) ||
	    (settings->layout != DATAFLASH_LAYOUT_UBI && !settings->ubi_start_sector))
		return 0;

	return dev_err_probe(control->chip->dev, -EOPNOTSUPP,
			     "a ubi area needs a driver with CONFIG_MTD_ATMEL_DATAFLASH_UBI\n");
}

/**
 * dataflash_choose_layout() - overrule the settings if a file system on the chip needs others
 * @control: the chip, with no lock held, before its client starts
 *
 * This cannot wait until the partitions are known, as UBI may attach as soon as one is registered.
 *
 * Return: 0 or an error.
 */
int dataflash_choose_layout(struct dataflash_control *control)
{
	struct dataflash_settings *settings = &control->settings;
	enum dataflash_layout layout = settings->layout;
	struct dataflash_chip *chip = control->chip;
	u32 start = settings->ubi_start_sector;
	struct dataflash_chip_contents c = dataflash_contents_of(chip);
	int ret;

	ret = dataflash_begin_request(control->io);
	if (ret)
		return ret;

	dataflash_fit_layout(&c.contents, &layout, &start);
	ret = dataflash_check_contents(&c);
	dataflash_end_request(control->io);
	if (ret)
		return ret;
	if (layout == settings->layout && start == settings->ubi_start_sector)
		return dataflash_check_option(control);

	/* The contents may be a dump of an E part, in a layout that this older part cannot use. */
	if (layout == DATAFLASH_LAYOUT_BYTE && !dataflash_is_nor(chip) &&
	    !dataflash_has(chip, DATAFLASH_BYTE_PROGRAM))
		return dataflash_check_option(control);

	dev_warn(chip->dev,
		 "using layout=%s ubi_start_sector=%u in place of %s and %u, for the file system on the chip. To change the layout, erase the chip and probe it again\n",
		 dataflash_layout_names[layout], start, dataflash_layout_names[settings->layout],
		 settings->ubi_start_sector);
	settings->layout = layout;
	settings->ubi_start_sector = start;
	settings->overruled = true;
	return dataflash_check_option(control);
}

/**
 * dataflash_area_of() - lay one of the chip's MTDs out as the settings say
 * @control: the chip
 * @index: 0 for the first MTD, 1 for the one that ubi_start_sector adds
 * @end_page: the first page that no MTD may hold
 *
 * Return: its area.
 */
struct dataflash_area dataflash_area_of(const struct dataflash_control *control, u32 index,
					u32 end_page)
{
	return dataflash_lay_out_mtd(&control->chip->geo, control->settings.layout,
				     control->settings.ubi_start_sector, index, end_page);
}

/**
 * dataflash_apply_protect() - enable sector protection, if the settings ask for that
 * @control: the chip, with no lock held
 *
 * Return: 0 or an error.
 */
int dataflash_apply_protect(struct dataflash_control *control)
{
	struct dataflash_chip *chip = control->chip;

	/* A NOR part's protection is always enabled. */
	if (!control->settings.protect || dataflash_is_nor(chip))
		return 0;

	if (!dataflash_can_enable_protection(chip)) {
		dev_warn(chip->dev, "protect is ignored: this part has no sector protection\n");
		return 0;
	}

	return dataflash_apply_bool(control->io, true, dataflash_enable_protection);
}
