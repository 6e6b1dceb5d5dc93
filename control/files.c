// SPDX-License-Identifier: GPL-2.0-only
/*
 * The core's files in the SPI device's "dataflash" directory.
 */

#include <linux/capability.h>
#include <linux/gpio/consumer.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "control.h"

static int dataflash_store_bool(struct dataflash_io *io, const struct dataflash_input *in,
				int (*apply)(struct dataflash_chip *chip, bool on))
{
	bool on;
	int ret;

	ret = dataflash_input_bool(io->chip, in, &on);
	if (ret)
		return ret;

	return dataflash_apply_bool(io, on, apply);
}

/* @read returns 0, 1 or an error. */
static int dataflash_show_bool(struct dataflash_io *io, char *buf,
			       int (*read)(struct dataflash_chip *chip))
{
	int ret;

	ret = dataflash_begin_request(io);
	if (ret)
		return ret;

	ret = read(io->chip);
	dataflash_end_request(io);
	return ret < 0 ? ret : sysfs_emit(buf, "%d\n", ret);
}

static int dataflash_emit_register(struct dataflash_io *io, char *buf, enum dataflash_register reg)
{
	struct dataflash_chip *chip = io->chip;
	int ret;

	ret = dataflash_begin_request(io);
	if (ret)
		return ret;

	ret = dataflash_read_register(chip, reg);
	if (!ret)
		ret = dataflash_emit_sectors(&chip->geo, buf, chip->sectors[reg].set);
	dataflash_end_request(io);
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
	int ret;

	ret = dataflash_read_unique_id(control->io, id);
	if (ret)
		return ret;

	return sysfs_emit(buf, "%*phN\n", (int)sizeof(id), id);
}

static int dataflash_show_page_size(struct dataflash_control *control, char *buf)
{
	int ret;

	ret = dataflash_begin_any_size(control->io);
	if (ret)
		return ret;

	ret = sysfs_emit(buf, "%u\n", dataflash_reported_page_size(control->chip));
	dataflash_end_request(control->io);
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
	int ret;

	ret = dataflash_input_sectors(control->chip, in);
	if (ret)
		return ret;

	ret = dataflash_begin_request(control->io);
	if (ret)
		return ret;

	ret = dataflash_set_protected(control->chip, in->sectors);
	dataflash_end_request(control->io);
	return ret;
}

static int dataflash_is_half_written(struct dataflash_chip *chip)
{
	int ret;

	ret = dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);
	if (ret)
		return ret;

	return !bitmap_empty(chip->sectors[DATAFLASH_REG_PROTECTION].partial,
			     dataflash_nr_sectors(&chip->geo));
}

static int dataflash_show_protection_half_written(struct dataflash_control *control, char *buf)
{
	return dataflash_show_bool(control->io, buf, dataflash_is_half_written);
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
	return dataflash_store_bool(control->io, in, control->chip->family->protection.lock);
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
	u32 last, nr_sectors = dataflash_nr_sectors(&chip->geo);
	int ret;

	ret = dataflash_input_sectors(chip, in);
	if (ret || bitmap_empty(in->sectors, nr_sectors))
		return ret;

	ret = dataflash_check_permanently(chip, in->permanently);
	if (ret)
		return ret;

	ret = dataflash_begin_request(control->io);
	if (ret)
		return ret;

	last = find_last_bit(in->sectors, nr_sectors);
	ret = dataflash_vacate(control->io, dataflash_sector_start(&chip->geo, last + 1));
	if (!ret)
		ret = dataflash_lock_down(chip, in->sectors);
	dataflash_end_request(control->io);
	return ret;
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
	if (ret)
		return ret;

	return dataflash_apply_bool(control->io, on, dataflash_freeze_lockdown);
}

static int dataflash_show_layout_overruled(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%d\n", control->settings.overruled);
}

static int dataflash_show_ubi_start_sector(struct dataflash_control *control, char *buf)
{
	return sysfs_emit(buf, "%u\n", control->settings.ubi_start_sector);
}

/* The MTD core looks at the flag for each open, write and erase. */
static int dataflash_set_read_only(struct dataflash_chip *chip, int index, bool read_only)
{
	struct mtd_info *mtd = index < 0 ? ERR_PTR(-ENODEV) : get_mtd_device(NULL, index);
	bool own = !IS_ERR(mtd) && mtd_get_master(mtd)->dev.parent == chip->dev;

	if (own)
		WRITE_ONCE(mtd->flags,
			   (mtd->flags & ~MTD_WRITEABLE) | (read_only ? 0 : MTD_WRITEABLE));
	if (!IS_ERR(mtd))
		put_mtd_device(mtd);

	return own ? 0 : dataflash_error(chip, -ENODEV, "mtd%d is not on this chip\n", index);
}

static int dataflash_store_mtd_read_only(struct dataflash_control *control,
					 const struct dataflash_input *in)
{
	struct dataflash_input rest = { .text = in->text };
	char *number = strsep(&rest.text, " \t");
	bool read_only;
	int index;
	int ret;

	if (!capable(CAP_SYS_RAWIO))
		return -EPERM;
	if (!rest.text || kstrtoint(number, 10, &index))
		return dataflash_error(control->chip, -EINVAL,
				       "mtd_read_only takes an MTD's number, and then 0 or 1\n");

	rest.text = skip_spaces(rest.text);
	ret = dataflash_input_bool(control->chip, &rest, &read_only);
	if (ret)
		return ret;

	return dataflash_set_read_only(control->chip, index, read_only);
}

static bool dataflash_has_id(const struct dataflash_chip *chip)
{
	return chip->part->id_len;
}

static bool dataflash_has_wp_gpio(const struct dataflash_chip *chip)
{
	return chip->wp_gpio;
}

static struct dataflash_attribute dataflash_core_files[] = {
	DATAFLASH_FILE_RO(manufacturer),
	DATAFLASH_FILE_RO(partname),
	DATAFLASH_FILE_RO(jedec_id, .exists = dataflash_has_id),
	DATAFLASH_FILE_RO(layout),
	DATAFLASH_FILE_RO(layout_overruled),
	DATAFLASH_FILE_RO(ubi_start_sector),
	DATAFLASH_FILE(unique_id, 0400, .show = dataflash_show_unique_id,
		       .features = DATAFLASH_FACTORY_OTP),
	DATAFLASH_FILE_RW(page_size, .features = DATAFLASH_RESIZE, .irreversible = true),
	DATAFLASH_FILE_RW(protected_sectors, .features = DATAFLASH_PROTECTION, .relocks = true),
	DATAFLASH_FILE_RW(protection_enabled, .exists = dataflash_can_enable_protection,
			  .relocks = true),
	DATAFLASH_FILE_RO(protection_half_written, .exists = dataflash_can_enable_protection),
	DATAFLASH_FILE_RW(protection_locked, .exists = dataflash_is_nor, .relocks = true),
	DATAFLASH_FILE_RW(write_protect, .exists = dataflash_has_wp_gpio, .relocks = true),
	DATAFLASH_FILE_RW(locked_down_sectors, .features = DATAFLASH_READ_LOCKDOWN,
			  .write_features = DATAFLASH_WRITE_LOCKDOWN, .irreversible = true),
	DATAFLASH_FILE_RW(lockdown_frozen, .features = DATAFLASH_FREEZE, .irreversible = true),
	DATAFLASH_FILE_WO(mtd_read_only),
};

/**
 * dataflash_add_core_files() - give each chip these files
 */
void __init dataflash_add_core_files(void)
{
	dataflash_add_files(dataflash_core_files, ARRAY_SIZE(dataflash_core_files));
}
