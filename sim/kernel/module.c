// SPDX-License-Identifier: GPL-2.0-only
/*
 * The simulator's module: boards made by tests, and one made from parameters.
 *
 * The latter is bus 0. If the device tree has a "dataflash,simulator" node, its
 * SPI devices come from there; otherwise they are made here.
 */

#include <linux/module.h>
#include <linux/mtd/partitions.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/regulator/machine.h>
#include <linux/spi/flash.h>

#include "blackout.h"
#include "board.h"

#define SIM_NAME	"dataflash_sim"
#define SIM_COMPATIBLE	"dataflash,simulator"

static char *sim_chips[SIM_MAX_CHIPS];
module_param_array_named(chips, sim_chips, charp, NULL, 0444);
MODULE_PARM_DESC(chips, "a part for each chip select, such as at45db161e,at45db081e:binary,none");

static struct sim_config sim_params;
module_param_named(max_message, sim_params.max_message, uint, 0444);
MODULE_PARM_DESC(max_message, "the controller's longest message, at least 16 bytes");
module_param_named(mem_only, sim_params.mem_only, bool, 0444);
MODULE_PARM_DESC(mem_only, "the controller has nothing but spi-mem");
module_param_named(mem_too, sim_params.mem_too, bool, 0444);
MODULE_PARM_DESC(mem_too, "the controller has spi-mem beside plain messages");
module_param_named(pio, sim_params.pio, bool, 0444);
MODULE_PARM_DESC(pio, "the controller takes buffers that are unsafe for DMA");
module_param_named(dual, sim_params.dual, bool, 0444);
MODULE_PARM_DESC(dual, "controller and board have two data lines");
module_param_named(gpios, sim_params.gpios, bool, 0444);
MODULE_PARM_DESC(gpios, "WP and RESET are wired to GPIOs");
module_param_named(vcc, sim_params.vcc, bool, 0444);
MODULE_PARM_DESC(vcc, "each chip has a switched supply");
module_param_named(store, sim_params.store, ulong, 0444);
MODULE_PARM_DESC(store, "the physical address of reserved memory that holds the first chip");

static uint sim_hz = 20000000;
module_param_named(hz, sim_hz, uint, 0444);
MODULE_PARM_DESC(hz, "the SPI devices' clock");

static char *sim_modalias;
module_param_named(modalias, sim_modalias, charp, 0444);
MODULE_PARM_DESC(modalias, "the SPI devices' name, by default at45 or a NOR part's own");

static uint sim_boot_size;
module_param_named(boot_size, sim_boot_size, uint, 0444);
MODULE_PARM_DESC(boot_size, "platform data give each chip a partition of so many bytes, and the rest");

static bool sim_suspend_cuts;
module_param_named(suspend_cuts, sim_suspend_cuts, bool, 0644);
MODULE_PARM_DESC(suspend_cuts, "the chips lose power during system suspend");

static struct sim_board *sim_default_board;

static int sim_probe(struct platform_device *pdev)
{
	const struct sim_config *config = dev_get_platdata(&pdev->dev) ?: &sim_params;
	struct sim_board *board = devm_kzalloc(&pdev->dev, sizeof(*board), GFP_KERNEL);
	int ret;

	if (!board)
		return -ENOMEM;
	if (!config->chips[0] || (config->max_message && config->max_message < 16))
		return dev_err_probe(&pdev->dev, -EINVAL, "no chips, or max_message below 16\n");

	board->config = *config;
	board->dev = &pdev->dev;
	platform_set_drvdata(pdev, board);
	ret = sim_board_build(board);
	if (ret)
		return ret;

	if (config->store && board->chips[0]->model)
		sim_store_power_on(board->chips[0]);
	return sim_debugfs_add(board) ?: sim_bus_add(board);
}

static int sim_set_board_power(struct device *dev, bool on)
{
	struct sim_board *board = dev_get_drvdata(dev);
	u32 cs;

	for (cs = 0; cs < board->nr_chips && sim_suspend_cuts; cs++) {
		struct sim_chip *chip = board->chips[cs];

		if (!chip->model)
			continue;

		sim_lock_and_sync(chip);
		sim_set_power(chip, on);
		sim_unlock(chip);
	}

	return 0;
}

static int sim_board_suspend(struct device *dev)
{
	return sim_set_board_power(dev, false);
}

static int sim_board_resume(struct device *dev)
{
	return sim_set_board_power(dev, true);
}

/* By now the drivers have shut down, and the boot ROM is next. */
static void sim_shutdown(struct platform_device *pdev)
{
	struct sim_board *board = platform_get_drvdata(pdev);
	u32 cs;

	for (cs = 0; cs < board->nr_chips; cs++) {
		struct sim_chip *chip = board->chips[cs];

		if (!chip->model)
			continue;

		sim_lock_and_sync(chip);
		if (chip->power > SIM_ON || chip->op.kind != SIM_IDLE ||
		    sim_is_suspended(chip, 0) || sim_is_suspended(chip, 1))
			sim_violation(chip, "left asleep, busy or suspended at shutdown");
		if (board->config.store && !cs)
			sim_store_power_off(chip);
		sim_unlock(chip);
	}
}

static DEFINE_SIMPLE_DEV_PM_OPS(sim_pm_ops, sim_board_suspend, sim_board_resume);

static const struct of_device_id sim_of_match[] = {
	{ .compatible = SIM_COMPATIBLE },
	{ }
};

static struct platform_driver sim_driver = {
	.driver = {
		.name = SIM_NAME,
		.of_match_table = sim_of_match,
		.pm = pm_sleep_ptr(&sim_pm_ops),
	},
	.probe = sim_probe,
	.shutdown = sim_shutdown,
};

/**
 * dataflash_sim_model() - list the simulated parts
 * @index: counts from 0
 *
 * Return: a part, or NULL after the last.
 */
const struct sim_model *dataflash_sim_model(unsigned int index)
{
	return sim_model_at(index);
}
EXPORT_SYMBOL_GPL(dataflash_sim_model);

/**
 * dataflash_sim_create() - make a board, without SPI devices
 * @config: its description
 *
 * Return: the board, or an error pointer.
 */
struct sim_board *dataflash_sim_create(const struct sim_config *config)
{
	struct platform_device *pdev;

	pdev = platform_device_register_data(NULL, SIM_NAME, config->bus_num, config,
					     sizeof(*config));
	if (IS_ERR(pdev))
		return ERR_CAST(pdev);
	if (pdev->dev.driver)
		return platform_get_drvdata(pdev);

	platform_device_unregister(pdev);
	return ERR_PTR(-EINVAL);
}
EXPORT_SYMBOL_GPL(dataflash_sim_create);

/**
 * dataflash_sim_destroy() - remove a board and its SPI devices
 * @board: the board
 */
void dataflash_sim_destroy(struct sim_board *board)
{
	platform_device_unregister(to_platform_device(board->dev));
}
EXPORT_SYMBOL_GPL(dataflash_sim_destroy);

static struct mtd_partition sim_partitions[] = {
	{ .name = "boot" },
	{ .name = "rest", .offset = MTDPART_OFS_APPEND, .size = MTDPART_SIZ_FULL },
};

static struct flash_platform_data sim_flash_data = {
	.parts = sim_partitions,
	.nr_parts = ARRAY_SIZE(sim_partitions),
};

static int sim_add_device(struct sim_board *board, u32 cs)
{
	const struct sim_model *model = board->chips[cs]->model;
	const char *name = model && model->family == &sim_at25 ? model->name : "at45";
	struct spi_board_info info = {
		.chip_select = cs,
		.max_speed_hz = sim_hz,
		.mode = board->config.dual ? SPI_TX_DUAL | SPI_RX_DUAL : 0,
		.platform_data = sim_boot_size ? &sim_flash_data : NULL,
	};

	sim_partitions[0].size = sim_boot_size;
	strscpy(info.modalias, sim_modalias ?: name, sizeof(info.modalias));
	return spi_new_device(board->host, &info) ? 0 : -ENODEV;
}

static int __init sim_add_default_board(void)
{
	struct device_node *np = of_find_compatible_node(NULL, NULL, SIM_COMPATIBLE);
	struct sim_board *board;
	int ret = 0;
	u32 cs;

	of_node_put(np);
	if (np || !sim_chips[0])
		return 0;

	board = dataflash_sim_create(&sim_params);
	if (IS_ERR(board))
		return PTR_ERR(board);

	for (cs = 0; cs < board->nr_chips && !ret; cs++)
		ret = sim_add_device(board, cs);

	if (ret)
		dataflash_sim_destroy(board);
	else
		sim_default_board = board;
	return ret;
}

static int __init sim_init(void)
{
	int ret;

	regulator_has_full_constraints();
	memcpy(sim_params.chips, sim_chips, sizeof(sim_chips));
	ret = platform_driver_register(&sim_driver);
	if (ret)
		return ret;

	ret = sim_add_default_board();
	if (ret)
		platform_driver_unregister(&sim_driver);
	return ret;
}
module_init(sim_init);

static void __exit sim_exit(void)
{
	if (sim_default_board)
		dataflash_sim_destroy(sim_default_board);
	platform_driver_unregister(&sim_driver);
}
module_exit(sim_exit);

MODULE_DESCRIPTION("Simulated SPI controller with Atmel/Adesto serial flash");
MODULE_LICENSE("GPL");
