// SPDX-License-Identifier: GPL-2.0-only
/*
 * Registering a chip's MTDs, and keeping each for as long as it is in use.
 */

#include <linux/module.h>
#include <linux/mtd/partitions.h>
#include <linux/of.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/spi/flash.h>
#include <linux/workqueue.h>

#include "dataflash.h"
#include "dataflash_compat.h"

static struct workqueue_struct *dataflash_reaper;

static void dataflash_mtd_free(struct dataflash_mtd *dm)
{
	dataflash_unref(dm->df);
	kfree(dm->mtd.name);
	kfree(dm);
}

static void dataflash_mtd_reap(struct work_struct *work)
{
	struct dataflash_mtd *dm = container_of(work, struct dataflash_mtd, reap);

	if (!dataflash_mtd_unregister(&dm->mtd))
		dataflash_mtd_free(dm);
}

/* The last user lets go under the MTD core's lock, which unregistering takes too. */
static void dataflash_mtd_release(struct kref *ref)
{
	struct dataflash_mtd *dm = container_of(ref, struct dataflash_mtd, ref);

	if (dm->registered)
		queue_work(dataflash_reaper, &dm->reap);
	else
		dataflash_mtd_free(dm);
}

static void dataflash_mtd_unref(void *data)
{
	struct dataflash_mtd *dm = data;

	kref_put(&dm->ref, dataflash_mtd_release);
}

/* A partition that is open outlives an unbind, and the core lets others open it. */
static int dataflash_mtd_get_device(struct mtd_info *mtd)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);

	if (READ_ONCE(dm->retired))
		return -ENODEV;
	if (!atomic_inc_unless_negative(&dm->df->users))
		return -EBUSY;

	if (kref_get_unless_zero(&dm->ref))
		return 0;

	atomic_dec(&dm->df->users);
	return -ENODEV;
}

static void dataflash_mtd_put_device(struct mtd_info *mtd)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);

	atomic_dec(&dm->df->users);
	dataflash_mtd_unref(dm);
}

/* As in mtd_dataflash, whose names mtdparts= must go on matching: no label counts. */
static char *dataflash_mtd_name(const struct dataflash *df, const char *suffix)
{
	const struct flash_platform_data *pdata = dev_get_platdata(df->dev);
	const struct dataflash_part *part = df->part;
	struct spi_device *spi = df->mem->spi;

	if (pdata && pdata->name)
		return kasprintf(GFP_KERNEL, "%s%s", pdata->name, suffix);

	return kasprintf(GFP_KERNEL, "spi%d.%d-%s%s", spi->controller->bus_num,
			 spi_get_chipselect(spi, 0),
			 df->page_size == part->page_size ? part->mtd_name : part->binary_mtd_name,
			 suffix);
}

static struct dataflash_mtd *dataflash_alloc_mtd(struct dataflash *df, const char *suffix,
						 enum dataflash_layout layout,
						 u32 first_page, u32 end_page)
{
	struct dataflash_mtd *dm;
	struct mtd_info *mtd;

	dm = kzalloc(sizeof(*dm), GFP_KERNEL);
	if (!dm)
		return NULL;

	mtd = &dm->mtd;
	mtd->name = dataflash_mtd_name(df, suffix);
	if (!mtd->name) {
		kfree(dm);
		return NULL;
	}

	kref_init(&dm->ref);
	INIT_WORK(&dm->reap, dataflash_mtd_reap);
	kref_get(&df->ref);
	dm->df = df;
	dm->layout = layout;
	dataflash_lay_out(dm, first_page, end_page);

	mtd->owner = THIS_MODULE;
	mtd->dev.parent = df->dev;
	mtd->_get_device = dataflash_mtd_get_device;
	mtd->_put_device = dataflash_mtd_put_device;
	dataflash_set_io_ops(dm);
	dataflash_set_lock_ops(dm);

	/* One that a new page size replaces stays too, for its nvmem consumers. */
	return devm_add_action_or_reset(df->dev, dataflash_mtd_unref, dm) ? NULL : dm;
}

/* The core calls back into the driver from here, so no chip lock may be held. */
static int dataflash_register_mtd(struct dataflash_mtd *dm, struct dataflash_mtd **slot,
				  const struct flash_platform_data *pdata)
{
	struct mtd_info *mtd = &dm->mtd;
	int ret;

	WRITE_ONCE(dm->registrar, current);
	ret = mtd_device_register(mtd, pdata ? pdata->parts : NULL, pdata ? pdata->nr_parts : 0);
	if (ret)
		return ret;

	/* See dataflash_mtd_unlock(). A failure is logged, and reads still work. */
	if (IS_ENABLED(CONFIG_MTD_PARTITIONED_MASTER) && (mtd->flags & MTD_POWERUP_LOCK) &&
	    !mtd_has_partitions(mtd))
		mtd_unlock(mtd, 0, mtd->size);

	WRITE_ONCE(dm->registrar, NULL);
	dm->registered = true;
	*slot = dm;
	return 0;
}

static int dataflash_add_main_mtd(struct dataflash *df, u32 end_page)
{
	struct dataflash_mtd *dm = dataflash_alloc_mtd(df, "", df->config.layout, 0, end_page);

	if (!dm)
		return -ENOMEM;

	mtd_set_of_node(&dm->mtd, dev_of_node(df->dev));
	dataflash_set_otp_ops(dm);
	return dataflash_register_mtd(dm, &df->mtds[0], dev_get_platdata(df->dev));
}

static int dataflash_add_ubi_mtd(struct dataflash *df, u32 first_page)
{
	struct dataflash_mtd *dm = dataflash_alloc_mtd(df, "-ubi", DATAFLASH_LAYOUT_UBI,
						       first_page, df->part->nr_pages);
	struct device_node *np;
	int ret;

	if (!dm)
		return -ENOMEM;

	np = of_get_child_by_name(dev_of_node(df->dev), "ubi");
	mtd_set_of_node(&dm->mtd, np);
	ret = dataflash_register_mtd(dm, &df->mtds[1], NULL);
	of_node_put(np);
	return ret;
}

/**
 * dataflash_add_mtds() - register the chip's one or two MTDs
 * @df: the chip, with &dataflash.mtd_lock held and no other lock
 *
 * Return: 0, or an error with none registered.
 */
int dataflash_add_mtds(struct dataflash *df)
{
	u32 split = df->config.ubi_start_sector * df->part->sector_pages;
	int ret;

	ret = dataflash_add_main_mtd(df, split ?: df->part->nr_pages);
	if (!ret && split)
		ret = dataflash_add_ubi_mtd(df, split);
	if (!ret)
		return 0;

	dataflash_del_mtds(df);
	return dev_err_probe(df->dev, ret, "cannot register the MTD\n");
}

static int dataflash_is_ubi(struct device *dev, void *unused)
{
	return dev->class && !strcmp(dev->class->name, "ubi");
}

/*
 * UBI may hang its device below an MTD's. The core counts no reference for an
 * unpartitioned master, and would wipe that device under it and leave its number
 * pointing at freed memory. So such an MTD stays registered until UBI detaches,
 * as an open partition does.
 */
static bool dataflash_mtd_is_pinned(struct dataflash_mtd *dm)
{
	return !IS_ENABLED(CONFIG_MTD_PARTITIONED_MASTER) && device_is_registered(&dm->mtd.dev) &&
	       device_for_each_child(&dm->mtd.dev, NULL, dataflash_is_ubi);
}

/**
 * dataflash_del_mtds() - unregister the chip's MTDs
 * @df: the chip, with &dataflash.mtd_lock held and no other lock
 *
 * Each lives on until its last user has closed it.
 */
void dataflash_del_mtds(struct dataflash *df)
{
	int i;

	for (i = ARRAY_SIZE(df->mtds) - 1; i >= 0; i--) {
		struct dataflash_mtd *dm = df->mtds[i];

		if (!dm)
			continue;

		if (!dataflash_mtd_is_pinned(dm))
			dm->registered = dataflash_mtd_unregister(&dm->mtd) != 0;
		WRITE_ONCE(dm->retired, true);
		df->mtds[i] = NULL;
	}
}

/**
 * dataflash_mtd_init() - prepare for MTDs that are unregistered late
 *
 * Return: 0 or -ENOMEM.
 */
int dataflash_mtd_init(void)
{
	dataflash_reaper = alloc_ordered_workqueue("dataflash", 0);
	return dataflash_reaper ? 0 : -ENOMEM;
}

/**
 * dataflash_mtd_exit() - wait for them
 */
void dataflash_mtd_exit(void)
{
	/*
	 * The core drops the module before it calls dataflash_mtd_put_device(). A
	 * search for no MTD takes the core's lock, and so waits for that call.
	 */
	get_mtd_device(NULL, -1);
	destroy_workqueue(dataflash_reaper);
}
