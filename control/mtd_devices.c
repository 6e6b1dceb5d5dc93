// SPDX-License-Identifier: GPL-2.0-only
/*
 * Registering a chip's MTDs, and counting their users.
 */

#include <linux/module.h>
#include <linux/mtd/partitions.h>
#include <linux/of.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/spi/flash.h>

#include "workarounds/workarounds.h"

/* A partition that is open outlives an unbind, and the core lets others open it. */
static int dataflash_mtd_get_device(struct mtd_info *mtd)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);

	if (dataflash_mtd_is_removed(dm) || dataflash_mtd_turns_away(dm))
		return -ENODEV;
	if (!atomic_inc_unless_negative(&dm->control->users))
		return -EBUSY;

	if (kref_get_unless_zero(&dm->ref))
		return 0;

	atomic_dec(&dm->control->users);
	return -ENODEV;
}

static void dataflash_mtd_put_device(struct mtd_info *mtd)
{
	struct dataflash_mtd *dm = to_dataflash_mtd(mtd);

	atomic_dec(&dm->control->users);
	dataflash_mtd_unref(dm);
}

/* mtdparts= must match the same name as under mtd_dataflash, which ignores a node's label. */
static char *dataflash_mtd_name(const struct dataflash_chip *chip, const char *suffix)
{
	const struct flash_platform_data *pdata = dev_get_platdata(chip->dev);
	const struct dataflash_part *part = chip->part;
	struct spi_device *spi = chip->mem->spi;
	bool native = chip->geo.page_size == part->page_size;

	if (pdata && pdata->name)
		return kasprintf(GFP_KERNEL, "%s%s", pdata->name, suffix);

	return kasprintf(GFP_KERNEL, "spi%d.%d-%s%s", spi->controller->bus_num,
			 spi_get_chipselect(spi, 0),
			 native ? part->mtd_name : part->binary_mtd_name, suffix);
}

/*
 * JFFS2 takes the erase size of an MTD_DATAFLASH for the size of a page, so the
 * layouts with larger erase blocks call themselves NOR. Without MTD_BIT_WRITEABLE,
 * it never writes a byte twice there, whatever the write size.
 */
static void dataflash_set_geometry(struct dataflash_mtd *dm)
{
	const struct dataflash_area *area = &dm->area;
	u32 size = area->nr_pages * area->page_bytes;
	struct mtd_info *mtd = &dm->mtd;

	mtd->type = area->erase_size == area->page_bytes ? MTD_DATAFLASH : MTD_NORFLASH;
	mtd->flags = area->is_nor ? MTD_CAP_NORFLASH : MTD_WRITEABLE;
	mtd->size = size;
	mtd->erasesize = area->erase_size;
	mtd->writesize = area->write_size;
	mtd->writebufsize = area->page_bytes;

	/*
	 * A page may stay in use with a few stuck bits. The threshold lies above that number, or
	 * UBI would scrub its block again and again.
	 */
	mtd->ecc_strength = dataflash_strength(dm->control->io, area);
	mtd->ecc_step_size = mtd->ecc_strength ? area->page_bytes : 0;
	mtd->bitflip_threshold = DIV_ROUND_UP(3 * mtd->ecc_strength, 4);
	if (!area->head_size)
		return;

	dm->regions[0] = (struct mtd_erase_region_info){
		.erasesize = area->head_erase_size,
		.numblocks = area->head_size / area->head_erase_size,
	};
	dm->regions[1] = (struct mtd_erase_region_info){
		.offset = area->head_size,
		.erasesize = area->erase_size,
		.numblocks = (size - area->head_size) / area->erase_size,
	};
	mtd->eraseregions = dm->regions;
	mtd->numeraseregions = ARRAY_SIZE(dm->regions);
}

static struct dataflash_mtd *dataflash_alloc_mtd(struct dataflash_control *control,
						 u32 index, const char *suffix)
{
	struct dataflash_chip *chip = control->chip;
	struct dataflash_mtd *dm;
	struct mtd_info *mtd;

	dm = kzalloc(sizeof(*dm), GFP_KERNEL);
	if (!dm)
		return NULL;

	mtd = &dm->mtd;
	mtd->name = dataflash_mtd_name(chip, suffix);
	if (!mtd->name) {
		kfree(dm);
		return NULL;
	}

	kref_init(&dm->ref);
	kref_get(&control->ref);
	dm->control = control;
	INIT_LIST_HEAD(&dm->unlocked);
	dm->area = dataflash_area_of(control, index, chip->geo.nr_pages - control->nr_kept_pages);
	dataflash_set_geometry(dm);
	dataflash_keep_ubi_from_nor(dm);

	mtd->owner = THIS_MODULE;
	mtd->dev.parent = chip->dev;
	mtd->_get_device = dataflash_mtd_get_device;
	mtd->_put_device = dataflash_mtd_put_device;
	dataflash_set_io_ops(mtd);
	dataflash_set_lock_ops(dm);
	if (control->read_only)
		mtd->flags &= ~MTD_WRITEABLE;
	if (dataflash_has_client(control->io) && (index || !control->settings.ubi_start_sector))
		control->io->client_ops->before_register(control->io, mtd);
	return dm;
}

static void dataflash_del_mtd(struct dataflash_mtd **slot)
{
	dataflash_unregister_safely(*slot);
	*slot = NULL;
}

/* The core calls back into the driver from here, so no chip lock may be held. */
static int dataflash_register_mtd(struct dataflash_control *control, u32 index,
				  struct device_node *np, bool unpartitioned)
{
	const struct flash_platform_data *pdata = NULL;
	struct dataflash_mtd *dm;
	struct mtd_info *mtd;
	int ret;

	dm = dataflash_alloc_mtd(control, index, index ? "-ubi" : "");
	if (!dm)
		return -ENOMEM;

	mtd = &dm->mtd;
	mtd_set_of_node(mtd, np);
	if (!index) {
		pdata = dev_get_platdata(control->chip->dev);
		dataflash_set_otp_ops(dm);
	}

	ret = dataflash_register_safely(dm, pdata ? pdata->parts : NULL,
					pdata ? pdata->nr_parts : 0, unpartitioned);
	if (!ret)
		control->mtds[index] = dm;
	return ret;
}

/* After dataflash_mtd_turns_away() has refused a user, the MTD is added anew for it. */
static int dataflash_add_mtd(struct dataflash_control *control, u32 index, struct device_node *np)
{
	struct dataflash_mtd **slot = &control->mtds[index];
	int ret;

	ret = dataflash_register_mtd(control, index, np, false);
	if (ret || !dataflash_is_nor(control->chip) || !(*slot)->turned_away)
		return ret;

	if (mtd_has_partitions(&(*slot)->mtd)) {
		dev_warn(control->chip->dev,
			 "%s has partitions, so nothing was attached to the whole of it\n",
			 (*slot)->mtd.name);
		return 0;
	}

	dataflash_del_mtd(slot);
	return dataflash_register_mtd(control, index, np, true);
}

static int dataflash_add_ubi_mtd(struct dataflash_control *control)
{
	struct device_node *np = of_get_child_by_name(dev_of_node(control->chip->dev), "ubi");
	int ret = dataflash_add_mtd(control, 1, np);

	of_node_put(np);
	return ret;
}

static int dataflash_add_each_mtd(struct dataflash_control *control)
{
	u32 end_page = control->chip->geo.nr_pages - control->nr_kept_pages;
	struct dataflash_area last = dataflash_last_area(control, end_page);
	bool with_ubi = IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI);
	int ret;

	ret = with_ubi ? dataflash_use_code(control->io, &last) : 0;
	if (ret)
		return ret;

	ret = dataflash_add_mtd(control, 0, dev_of_node(control->chip->dev));
	if (ret || !with_ubi || !control->settings.ubi_start_sector)
		return ret;

	return dataflash_add_ubi_mtd(control);
}

/**
 * dataflash_add_mtds() - register the chip's one or two MTDs
 * @control: the chip, with &dataflash_control.lock held and no other lock
 *
 * Return: 0, or an error with none registered.
 */
int dataflash_add_mtds(struct dataflash_control *control)
{
	int ret;

	lockdep_assert_held(&control->lock);

	ret = dataflash_add_each_mtd(control);
	if (!ret)
		return 0;

	dataflash_del_mtds(control);
	return dev_err_probe(control->chip->dev, ret, "cannot register the MTD\n");
}

/**
 * dataflash_del_mtds() - unregister the chip's MTDs
 * @control: the chip, with &dataflash_control.lock held and no other lock
 *
 * Each lives on until its last user has closed it.
 */
void dataflash_del_mtds(struct dataflash_control *control)
{
	int i;

	lockdep_assert_held(&control->lock);

	for (i = ARRAY_SIZE(control->mtds) - 1; i >= 0; i--)
		if (control->mtds[i])
			dataflash_del_mtd(&control->mtds[i]);
}

/**
 * dataflash_control_init() - set up a chip that has no settings and no MTDs yet
 * @control: zeroed memory, which gets its first reference
 * @io: the chip's requests
 * @release: see &dataflash_control.release
 */
void dataflash_control_init(struct dataflash_control *control, struct dataflash_io *io,
			    void (*release)(struct kref *ref))
{
	kref_init(&control->ref);
	control->release = release;
	control->io = io;
	control->chip = io->chip;
	mutex_init(&control->lock);
}
