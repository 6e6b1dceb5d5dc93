/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * control/: what people and tools set and see. Settings, the MTD devices with their
 * operations, sysfs and power management.
 */
#ifndef DATAFLASH_CONTROL_H
#define DATAFLASH_CONTROL_H

#include <linux/kref.h>
#include <linux/mtd/mtd.h>
#include <linux/sched.h>
#include <linux/workqueue.h>

#include "../io/io.h"
#include "compat.h"

/**
 * struct dataflash_settings - a chip's settings, from properties and parameters
 * @layout: of the first MTD
 * @ubi_start_sector: where the second MTD starts; 0 for none
 * @overruled: those two come from the chip's contents, and differ from what was set
 * @protect: enable sector protection at probe
 * @verify: read every write and erase back
 * @power_down: what to do when idle
 */
struct dataflash_settings {
	enum dataflash_layout layout;
	u32 ubi_start_sector;
	bool overruled;
	bool protect;
	bool verify;
	enum dataflash_power_down power_down;
};

/**
 * enum dataflash_mtd_state - where an MTD is in its life
 * @DATAFLASH_MTD_REGISTERING: the MTD core is adding it, and may call it already
 * @DATAFLASH_MTD_REGISTERED: it is in service
 * @DATAFLASH_MTD_REMOVAL_PENDING: the driver has given it up, but the MTD core
 *	must keep it until its last user has closed it
 * @DATAFLASH_MTD_REMOVED: the MTD core has forgotten it; users may still hold it
 */
enum dataflash_mtd_state {
	DATAFLASH_MTD_REGISTERING,
	DATAFLASH_MTD_REGISTERED,
	DATAFLASH_MTD_REMOVAL_PENDING,
	DATAFLASH_MTD_REMOVED,
};

/**
 * struct dataflash_otp_nvmem - an OTP area, as the nvmem core sees it
 * @parent: has the area's node, if there is one
 * @nvmem: the nvmem device, or NULL once it has been unregistered
 */
struct dataflash_otp_nvmem {
	struct device *parent;
	struct nvmem_device *nvmem;
};

/**
 * struct dataflash_mtd - one MTD of a chip
 * @mtd: what the MTD core sees
 * @ref: held by the driver, each user and each nvmem device that outlasts an unbind
 * @control: the chip, of which this holds a reference
 * @area: its pages
 * @regions: the erase regions of the sector layout
 * @otp: the user's OTP area and the factory's
 * @unlocked: the parts of protected sectors that are writable; this and the next two
 *	are protected by &dataflash_io.request_lock
 * @last_unlock_start: where the last MEMUNLOCK started
 * @last_unlock_end: where it ended
 * @state: changed under &dataflash_control.lock, and read without it
 * @registrar: the task that registers it
 * @may_be_partitioned: it powered up protected, and will be announced before the MTD
 *	core has looked for its partitions
 * @turned_away: a kernel user asked for it during that announcement, and was refused
 * @late_removal: unregisters it, if that had to wait for its last user
 */
struct dataflash_mtd {
	struct mtd_info mtd;
	struct kref ref;
	struct dataflash_control *control;
	struct dataflash_area area;
	struct mtd_erase_region_info regions[2];
	struct dataflash_otp_nvmem otp[2];
	struct list_head unlocked;
	u32 last_unlock_start;
	u32 last_unlock_end;
	enum dataflash_mtd_state state;
	struct task_struct *registrar;
	bool may_be_partitioned;
	bool turned_away;
	struct work_struct late_removal;
};

/**
 * struct dataflash_control - one chip, as its users see it
 * @ref: held by the binding and by each &struct dataflash_mtd
 * @release: frees the whole of the chip's state once @ref has dropped
 * @io: the chip's requests
 * @chip: the chip
 * @settings: its settings
 * @nr_kept_pages: so many pages at the chip's end belong to no MTD
 * @read_only: the MTDs start read-only; this and the members above do not change after probe
 * @lock_hint_given: the log has said that locking needs protection enabled;
 *	protected by &dataflash_io.request_lock
 * @users: how often the MTDs are open, or -1 while they are being replaced
 * @lock: protects @mtds
 * @mtds: the registered MTDs
 */
struct dataflash_control {
	struct kref ref;
	void (*release)(struct kref *ref);
	struct dataflash_io *io;
	struct dataflash_chip *chip;
	struct dataflash_settings settings;
	u32 nr_kept_pages;
	bool read_only;
	bool lock_hint_given;
	atomic_t users;

	struct mutex lock;	/* the set of MTDs */
	struct dataflash_mtd *mtds[2];
};

static inline struct dataflash_control *dataflash_from_dev(struct device *dev)
{
	return spi_mem_get_drvdata(dev_get_drvdata(dev));
}

/* Many kernels hand a partition to the _get_device hook. */
static inline struct dataflash_mtd *to_dataflash_mtd(struct mtd_info *mtd)
{
	return container_of(mtd_get_master(mtd), struct dataflash_mtd, mtd);
}

static inline bool dataflash_mtd_is_removed(const struct dataflash_mtd *dm)
{
	return READ_ONCE(dm->state) >= DATAFLASH_MTD_REMOVAL_PENDING;
}

/* settings.c */
int dataflash_read_settings(struct dataflash_control *control);
int dataflash_check_settings(struct dataflash_control *control);
int dataflash_choose_layout(struct dataflash_control *control);
int dataflash_apply_protect(struct dataflash_control *control);
struct dataflash_area dataflash_area_of(const struct dataflash_control *control, u32 index,
					u32 end_page);

static inline struct dataflash_area dataflash_last_area(const struct dataflash_control *control,
							u32 end_page)
{
	return dataflash_area_of(control, !!control->settings.ubi_start_sector, end_page);
}

/* These two are for the client, before the MTDs are registered. */
static inline void dataflash_keep_last_pages(struct dataflash_control *control, u32 nr_pages)
{
	control->nr_kept_pages = nr_pages;
}

static inline void dataflash_start_read_only(struct dataflash_control *control)
{
	control->read_only = true;
}

/* mtd_devices.c */
void dataflash_control_init(struct dataflash_control *control, struct dataflash_io *io,
			    void (*release)(struct kref *ref));
int dataflash_add_mtds(struct dataflash_control *control);
void dataflash_del_mtds(struct dataflash_control *control);

/* workarounds/mtd_core.c */
int dataflash_workarounds_init(void);
void dataflash_workarounds_exit(void);

/* pm.c */
extern const struct dev_pm_ops dataflash_pm_ops;
void dataflash_start_idle_power_down(struct dataflash_control *control);
void dataflash_shut_down(struct dataflash_control *control);

/* sysfs.c */

/**
 * struct dataflash_input - what was written to a file
 * @text: the value, without the white space around it
 * @permanently: the value was followed by the word "permanently", which has been cut off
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

#define DATAFLASH_FILE(_name, _mode, ...) \
	{ .attr = { .attr = { .name = #_name, .mode = _mode } }, __VA_ARGS__ }
#define DATAFLASH_FILE_RO(_name, ...) \
	DATAFLASH_FILE(_name, 0444, .show = dataflash_show_##_name, __VA_ARGS__)
#define DATAFLASH_FILE_WO(_name, ...) \
	DATAFLASH_FILE(_name, 0200, .store = dataflash_store_##_name, __VA_ARGS__)
#define DATAFLASH_FILE_RW(_name, ...) \
	DATAFLASH_FILE(_name, 0644, .show = dataflash_show_##_name, \
		       .store = dataflash_store_##_name, __VA_ARGS__)

extern const struct attribute_group *dataflash_sysfs_groups[];
void dataflash_add_files(struct dataflash_attribute *files, u32 count);
int dataflash_input_bool(struct dataflash_chip *chip, const struct dataflash_input *in,
			 bool *value);
int dataflash_input_sectors(struct dataflash_chip *chip, const struct dataflash_input *in);
int dataflash_emit_sectors(const struct dataflash_geometry *geo, char *buf,
			   const unsigned long *sectors);

/* files.c */
void dataflash_add_core_files(void);

/* The rest is for the files of this folder alone. */

/* Switch something of the chip on or off, in a request of its own. */
static inline int dataflash_apply_bool(struct dataflash_io *io, bool on,
				       int (*apply)(struct dataflash_chip *chip, bool on))
{
	int ret;

	ret = dataflash_begin_request(io);
	if (ret)
		return ret;

	ret = apply(io->chip, on);
	dataflash_end_request(io);
	return ret;
}

/* Refuse a change that cannot be undone, unless the user's input ended in "permanently". */
static inline int dataflash_check_permanently(struct dataflash_chip *chip, bool permanently)
{
	if (permanently)
		return 0;

	return dataflash_error(chip, -EPERM,
			       "this cannot be undone: end the value with the word \"permanently\"\n");
}

static inline u32 dataflash_sector_at(const struct dataflash_mtd *dm, u32 offset)
{
	return dataflash_sector_of(&dm->control->chip->geo, dataflash_page_at(&dm->area, offset));
}

/* Where a sector starts in an MTD. The last one ends with the MTD, which may be sooner. */
static inline u32 dataflash_sector_offset(const struct dataflash_mtd *dm, u32 sector)
{
	u32 page = dataflash_sector_start(&dm->control->chip->geo, sector);

	return min(page - dm->area.first_page, dm->area.nr_pages) * dm->area.page_bytes;
}

/* unlocked_ranges.c */
int dataflash_make_writable(struct dataflash_mtd *dm, u32 start, u32 end);
int dataflash_unlock_range(struct dataflash_mtd *dm, u32 start, u32 end);
void dataflash_lock_range(struct dataflash_mtd *dm, u32 start, u32 end);
void dataflash_lock_all_ranges(struct dataflash_control *control);
void dataflash_free_ranges(struct dataflash_mtd *dm);
u32 dataflash_count_unlocked(const struct dataflash_mtd *dm, u32 start, u32 end);

/* mtd_protection.c */
void dataflash_set_lock_ops(struct dataflash_mtd *dm);

/* mtd_io.c */
void dataflash_set_io_ops(struct mtd_info *mtd);

/* mtd_otp.c */
int dataflash_read_unique_id(struct dataflash_io *io, u8 id[static DATAFLASH_OTP_SIZE]);
void dataflash_set_otp_ops(struct dataflash_mtd *dm);

/* page_size.c */
int dataflash_set_page_size(struct dataflash_control *control, u32 size, bool permanently);

#endif /* DATAFLASH_CONTROL_H */
