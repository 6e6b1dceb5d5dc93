// SPDX-License-Identifier: GPL-2.0-only
/*
 * The OTP areas, as nvmem devices.
 *
 * The core's fault: the MTD core makes these children of the SPI device. An nvmem device
 * that has no node takes its parent's, and the flash's node describes the array: its
 * cells would be read from the OTP area, and its partitions be taken for cells.
 * So each area gets a parent of its own here, which has the area's node or none.
 */

#include <linux/module.h>
#include <linux/nvmem-consumer.h>
#include <linux/nvmem-provider.h>
#include <linux/of.h>
#include <linux/slab.h>

#include "workarounds.h"

static int dataflash_nvmem_read_user(void *mtd, unsigned int offset, void *buf, size_t len)
{
	size_t retlen;
	int ret;

	ret = mtd_read_user_prot_reg(mtd, offset, len, &retlen, buf);
	if (ret)
		return ret;

	return retlen == len ? 0 : -EIO;
}

static int dataflash_nvmem_read_factory(void *mtd, unsigned int offset, void *buf, size_t len)
{
	size_t retlen;
	int ret;

	ret = mtd_read_fact_prot_reg(mtd, offset, len, &retlen, buf);
	if (ret)
		return ret;

	return retlen == len ? 0 : -EIO;
}

static void dataflash_otp_parent_release(struct device *parent)
{
	of_node_put(parent->of_node);
	kfree(parent);
}

/* A parent can outlast an unbind, so the next one needs another name. */
static struct device *dataflash_add_otp_parent(struct device *dev, const char *compatible)
{
	struct device *parent = kzalloc(sizeof(*parent), GFP_KERNEL);
	static atomic_t serial;
	int ret;

	if (!parent)
		return ERR_PTR(-ENOMEM);

	device_initialize(parent);
	device_set_pm_not_required(parent);
	parent->parent = dev;
	parent->release = dataflash_otp_parent_release;
	parent->of_node = of_get_compatible_child(dev_of_node(dev), compatible);

	ret = dev_set_name(parent, "otp.%u", atomic_fetch_inc(&serial));
	if (!ret)
		ret = device_add(parent);
	if (!ret)
		return parent;

	put_device(parent);
	return ERR_PTR(ret);
}

/* Scripts find a chip's areas in its own directory, where the MTD core would put them. */
static int dataflash_link_otp(struct device *dev, const struct dataflash_otp_nvmem *otp)
{
	struct device *target = device_find_child_by_name(otp->parent, nvmem_dev_name(otp->nvmem));
	int ret = sysfs_create_link(&dev->kobj, &target->kobj, dev_name(target));

	put_device(target);
	return ret;
}

static int dataflash_add_otp_nvmem(struct dataflash_mtd *dm, struct dataflash_otp_nvmem *otp,
				   const char *name, nvmem_reg_read_t read)
{
	struct device *dev = dm->control->chip->dev;
	struct nvmem_config config = {
		.name = name,
		.id = NVMEM_DEVID_AUTO,
		.owner = THIS_MODULE,
		.type = NVMEM_TYPE_OTP,
		.root_only = true,
		.size = DATAFLASH_OTP_SIZE,
		.reg_read = read,
		.priv = &dm->mtd,
	};
	struct nvmem_device *nvmem;

	config.dev = dataflash_add_otp_parent(dev, name);
	if (IS_ERR(config.dev))
		return PTR_ERR(config.dev);
	otp->parent = config.dev;

	dataflash_nvmem_use_child_cells(&config);
	nvmem = nvmem_register(&config);
	if (IS_ERR(nvmem))
		return PTR_ERR(nvmem);
	otp->nvmem = nvmem;

	return dataflash_link_otp(dev, otp);
}

/**
 * dataflash_add_otp_nvmems() - register an nvmem device for each OTP area
 * @dm: an MTD that has its OTP operations, and is not yet registered
 *
 * Return: 0 or an error. In both cases, dataflash_remove_otp_nvmems() must follow.
 */
int dataflash_add_otp_nvmems(struct dataflash_mtd *dm)
{
	int ret = 0;

	if (!IS_ENABLED(CONFIG_NVMEM))
		return 0;

	if (dm->mtd._read_user_prot_reg)
		ret = dataflash_add_otp_nvmem(dm, &dm->otp[0], "user-otp",
					      dataflash_nvmem_read_user);
	if (!ret && dm->mtd._read_fact_prot_reg)
		ret = dataflash_add_otp_nvmem(dm, &dm->otp[1], "factory-otp",
					      dataflash_nvmem_read_factory);
	return ret;
}

/**
 * dataflash_remove_otp_nvmems() - unregister the nvmem devices of the OTP areas
 * @dm: their MTD, of which each device that a consumer still holds keeps a reference
 */
void dataflash_remove_otp_nvmems(struct dataflash_mtd *dm)
{
	struct dataflash_otp_nvmem *otp;

	for (otp = dm->otp; otp < dm->otp + ARRAY_SIZE(dm->otp); otp++) {
		if (!otp->nvmem)
			continue;

		sysfs_remove_link(&dm->control->chip->dev->kobj, nvmem_dev_name(otp->nvmem));
		dataflash_remove_nvmem(dm, otp->parent, &otp->nvmem);
	}
}
