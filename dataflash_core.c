// SPDX-License-Identifier: GPL-2.0-only
/*
 * MTD driver for Atmel/Adesto serial flash: AT45DB, AT26DF161 and AT25DL161.
 *
 * This file binds and unbinds a chip.
 */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "dataflash.h"

static void dataflash_devm_unref(void *df)
{
	dataflash_unref(df);
}

static void dataflash_devm_power_off(void *df)
{
	dataflash_set_vcc(df, false);
}

/* For a probe that fails; an unbind has to do this sooner. */
static void dataflash_devm_quiesce(void *df)
{
	dataflash_quiesce(df);
}

static void dataflash_devm_restore_clock(void *data)
{
	struct dataflash *df = data;

	df->mem->spi->max_speed_hz = df->board_hz;
	spi_setup(df->mem->spi);
}

/*
 * Open MTDs outlive an unbind, so the state has its own count. What only
 * requests touch is devm, since the unbind ends those.
 */
static struct dataflash *dataflash_alloc(struct spi_mem *mem)
{
	struct device *dev = &mem->spi->dev;
	struct dataflash *df;

	df = kzalloc(sizeof(*df), GFP_KERNEL);
	if (!df)
		return NULL;

	kref_init(&df->ref);
	df->dev = get_device(dev);
	df->mem = mem;
	df->board_hz = mem->spi->max_speed_hz;
	mutex_init(&df->mtd_lock);
	init_rwsem(&df->gate);
	init_waitqueue_head(&df->wq);
	mutex_init(&df->request_lock);
	init_rwsem(&df->queue);
	mutex_init(&df->lock);
	spi_mem_set_drvdata(mem, df);
	if (devm_add_action_or_reset(dev, dataflash_devm_unref, df))
		return NULL;

	df->buf = devm_kmalloc(dev, DATAFLASH_BUF_SIZE, GFP_KERNEL);
	df->reg = devm_kmalloc(dev, DATAFLASH_REG_SIZE, GFP_KERNEL);
	return df->buf && df->reg ? df : NULL;
}

static int dataflash_find_chip(struct dataflash *df)
{
	const char *alias = df->mem->spi->modalias;
	bool nor = strstarts(alias, "at25") || strstarts(alias, "at26");
	int ret;

	ret = dataflash_power_on(df);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(df->dev, dataflash_devm_power_off, df);
	if (ret)
		return ret;

	ret = devm_add_action_or_reset(df->dev, dataflash_devm_restore_clock, df);
	if (ret)
		return ret;

	return dataflash_detect(df, nor ? &dataflash_at25 : &dataflash_at45);
}

static int dataflash_open_chip(struct dataflash *df)
{
	df->erased = devm_bitmap_zalloc(df->dev, df->part->nr_pages, GFP_KERNEL);
	if (!df->erased || dataflash_wear_init(df))
		return -ENOMEM;

	dataflash_recall_resize(df);
	dataflash_idle_start(df);
	return devm_add_action_or_reset(df->dev, dataflash_devm_quiesce, df);
}

static int dataflash_apply_protect(struct dataflash *df)
{
	int ret;

	if (!df->config.protect || dataflash_has(df, DATAFLASH_VOLATILE))
		return 0;

	if (!dataflash_has(df, DATAFLASH_ENFORCE)) {
		dev_warn(df->dev, "protect is ignored: this part has no protection to switch on\n");
		return 0;
	}

	ret = dataflash_begin(df);
	if (ret)
		return ret;

	ret = dataflash_set_enforced(df, true);
	dataflash_end(df);
	return ret;
}

static void dataflash_announce(struct dataflash *df)
{
	mutex_lock(&df->lock);
	dev_info(df->dev, "%s, %u-byte pages, %s layout, MTD %s%s%s, protection %s\n",
		 df->part->name, df->page_size, dataflash_layout_names[df->config.layout],
		 df->mtds[0]->mtd.name, df->mtds[1] ? " and " : "",
		 df->mtds[1] ? df->mtds[1]->mtd.name : "", df->status.enforced ? "on" : "off");
	mutex_unlock(&df->lock);
}

static int dataflash_mem_probe(struct spi_mem *mem)
{
	struct dataflash *df = dataflash_alloc(mem);
	int ret;

	if (!df)
		return -ENOMEM;

	ret = dataflash_read_config(df);
	if (ret)
		return ret;

	ret = dataflash_find_chip(df);
	if (ret)
		return ret;

	ret = dataflash_check_layout(df);
	if (ret)
		return ret;

	ret = dataflash_open_chip(df);
	if (ret)
		return ret;

	ret = dataflash_apply_protect(df);
	if (ret)
		return ret;

	mutex_lock(&df->mtd_lock);
	ret = dataflash_add_mtds(df);
	if (!ret)
		dataflash_announce(df);
	mutex_unlock(&df->mtd_lock);
	if (ret)
		return ret;

	dataflash_debugfs_add(df);
	return 0;
}

/* The MTDs go while the chip still works, so that their users can flush. */
static int dataflash_mem_remove(struct spi_mem *mem)
{
	struct dataflash *df = spi_mem_get_drvdata(mem);

	mutex_lock(&df->mtd_lock);
	dataflash_del_mtds(df);
	mutex_unlock(&df->mtd_lock);

	dataflash_quiesce(df);
	dataflash_debugfs_del(df);
	return 0;
}

static void dataflash_mem_shutdown(struct spi_mem *mem)
{
	dataflash_quiesce(spi_mem_get_drvdata(mem));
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

	ret = dataflash_mtd_init();
	if (ret)
		return ret;

	dataflash_debugfs_init();
	ret = spi_mem_driver_register(&dataflash_mem_driver);
	if (ret) {
		dataflash_debugfs_exit();
		dataflash_mtd_exit();
	}
	return ret;
}
module_init(dataflash_module_init);

static void __exit dataflash_module_exit(void)
{
	spi_mem_driver_unregister(&dataflash_mem_driver);
	dataflash_forget_resizes();
	dataflash_debugfs_exit();
	dataflash_mtd_exit();
}
module_exit(dataflash_module_exit);

MODULE_DESCRIPTION("MTD driver for AT45DB DataFlash, AT26DF161 and AT25DL161");
MODULE_LICENSE("GPL");
