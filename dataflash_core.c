// SPDX-License-Identifier: GPL-2.0-only
/*
 * Binding and unbinding a chip.
 */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "dataflash.h"

static void dataflash_release(struct kref *ref)
{
	struct dataflash *df = container_of(ref, struct dataflash, control.ref);

	put_device(df->chip.dev);
	kfree(df);
}

static void dataflash_devm_unref(void *ref)
{
	kref_put(ref, dataflash_release);
}

/*
 * Open MTDs outlive an unbind, so this state has a count of references. The memory
 * that only requests use is devm, since the unbind ends all requests.
 */
static struct dataflash *dataflash_alloc(struct spi_mem *mem)
{
	struct device *dev = &mem->spi->dev;
	struct dataflash *df;

	df = kzalloc(sizeof(*df), GFP_KERNEL);
	if (!df)
		return NULL;

	get_device(dev);
	dataflash_chip_init(&df->chip, mem);
	dataflash_io_init(&df->io, &df->chip);
	dataflash_control_init(&df->control, &df->io, dataflash_release);

	spi_mem_set_drvdata(mem, &df->control);
	return devm_add_action_or_reset(dev, dataflash_devm_unref, &df->control.ref) ? NULL : df;
}

static int dataflash_find_chip(struct dataflash_chip *chip)
{
	int ret;

	ret = dataflash_power_on(chip);
	if (ret)
		return ret;

	dataflash_lock_chip(chip);
	ret = dataflash_detect(chip);
	dataflash_unlock_chip(chip);
	return ret;
}

static void dataflash_announce(struct dataflash *df)
{
	struct dataflash_mtd *first = df->control.mtds[0], *second = df->control.mtds[1];
	struct dataflash_chip *chip = &df->chip;

	lockdep_assert_held(&df->control.lock);

	dataflash_lock_chip(chip);
	dev_info(chip->dev, "%s, %u-byte pages, %s layout, MTD %s%s%s, protection %s%s\n",
		 chip->part->name, chip->geo.page_size, dataflash_layout_names[first->area.layout],
		 first->mtd.name, second ? " and " : "", second ? second->mtd.name : "",
		 chip->status.protection_on ? "on" : "off", dataflash_upkeep_remark(&df->upkeep));
	dataflash_unlock_chip(chip);
}

/* The part of probe that makes requests. */
static int dataflash_publish(struct dataflash *df)
{
	struct dataflash_control *control = &df->control;
	int ret;

	ret = dataflash_choose_layout(control);
	if (ret)
		return ret;

	ret = dataflash_apply_protect(control);
	if (ret)
		return ret;

	ret = dataflash_attach_upkeep(&df->upkeep, control);
	if (ret)
		return ret;

	mutex_lock(&control->lock);
	ret = dataflash_add_mtds(control);
	if (!ret)
		dataflash_announce(df);
	mutex_unlock(&control->lock);
	return ret;
}

static int dataflash_mem_probe(struct spi_mem *mem)
{
	struct dataflash *df = dataflash_alloc(mem);
	struct dataflash_control *control;
	int ret;

	if (!df)
		return -ENOMEM;
	control = &df->control;

	ret = dataflash_read_settings(control);
	if (ret)
		return ret;

	ret = dataflash_find_chip(&df->chip);
	if (ret)
		return ret;

	ret = dataflash_check_settings(control);
	if (ret)
		return ret;

	ret = dataflash_io_start(&df->io, control->settings.verify);
	if (ret)
		return ret;

	dataflash_start_idle_power_down(control);
	ret = dataflash_publish(df);
	if (ret) {
		dataflash_shut_down(control);
		return ret;
	}

	dataflash_debugfs_add(df);
	return 0;
}

/* The MTDs go while the chip still works, so that their users can flush. */
static int dataflash_mem_remove(struct spi_mem *mem)
{
	struct dataflash_control *control = spi_mem_get_drvdata(mem);

	mutex_lock(&control->lock);
	dataflash_del_mtds(control);
	mutex_unlock(&control->lock);

	dataflash_shut_down(control);
	dataflash_debugfs_del(container_of(control, struct dataflash, control));
	return 0;
}

static void dataflash_mem_shutdown(struct spi_mem *mem)
{
	dataflash_shut_down(spi_mem_get_drvdata(mem));
}

static const struct of_device_id dataflash_of_match[] = {
	{ .compatible = "atmel,at45" },
	{ .compatible = "atmel,dataflash" },
	{ .compatible = "atmel,at26df161" },
	{ .compatible = "atmel,at25dl161" },
	{ }
};
MODULE_DEVICE_TABLE(of, dataflash_of_match);

/* Autoloading goes by a node's first compatible, which is usually its model. */
static const struct spi_device_id dataflash_id_table[] = {
	{ "at45" }, { "dataflash" }, { "at26df161" }, { "at25dl161" },
	{ "at45db011" }, { "at45db011b" }, { "at45db011d" },
	{ "at45db021" }, { "at45db021b" }, { "at45db021d" }, { "at45db021e" },
	{ "at45db041" }, { "at45db041b" }, { "at45db041d" }, { "at45db041e" },
	{ "at45db081" }, { "at45db081b" }, { "at45db081d" }, { "at45db081e" },
	{ "at45db161" }, { "at45db161b" }, { "at45db161d" }, { "at45db161e" },
	{ "at45db321" }, { "at45db321b" }, { "at45db321c" }, { "at45db321d" }, { "at45db321e" },
	{ "at45db641e" }, { "at45db642" }, { "at45db642d" },
	{ }
};
MODULE_DEVICE_TABLE(spi, dataflash_id_table);

static struct spi_mem_driver dataflash_mem_driver = {
	.spidrv = {
		.driver = {
			.name = "dataflash",
			.of_match_table = dataflash_of_match,
			.dev_groups = dataflash_sysfs_groups,
			.pm = pm_ptr(&dataflash_pm_ops),
		},
		.id_table = dataflash_id_table,
	},
	.probe = dataflash_mem_probe,
	.remove = dataflash_mem_remove,
	.shutdown = dataflash_mem_shutdown,
};

static int __init dataflash_module_init(void)
{
	int ret;

	ret = dataflash_workarounds_init();
	if (ret)
		return ret;

	dataflash_add_core_files();
	ret = dataflash_upkeep_init();
	if (ret)
		goto err_workarounds_exit;

	dataflash_debugfs_init();
	ret = spi_mem_driver_register(&dataflash_mem_driver);
	if (ret)
		goto err_debugfs_exit;

	return 0;

err_debugfs_exit:
	dataflash_debugfs_exit();
	dataflash_upkeep_exit();
err_workarounds_exit:
	dataflash_workarounds_exit();
	return ret;
}
module_init(dataflash_module_init);

static void __exit dataflash_module_exit(void)
{
	spi_mem_driver_unregister(&dataflash_mem_driver);
	dataflash_forget_resizes();
	dataflash_debugfs_exit();
	dataflash_upkeep_exit();
	dataflash_workarounds_exit();
}
module_exit(dataflash_module_exit);

MODULE_DESCRIPTION("MTD driver for AT45DB DataFlash, AT26DF161 and AT25DL161");
MODULE_LICENSE("GPL");
