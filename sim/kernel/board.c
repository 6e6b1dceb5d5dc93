// SPDX-License-Identifier: GPL-2.0-only
/*
 * The board around the chips: their sockets, pins and supplies.
 */

#include <linux/gpio/machine.h>
#include <linux/ktime.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/machine.h>

#include "board.h"

/**
 * struct sim_supply - a chip's regulator
 * @desc: what it is
 * @init: what may be done with it, on a board without a device tree
 * @consumer: by whom
 */
struct sim_supply {
	struct regulator_desc desc;
	struct regulator_init_data init;
	struct regulator_consumer_supply consumer;
};

static const struct sim_model *sim_find_model(const char *name, size_t len)
{
	const struct sim_model *model;
	unsigned int i;

	for (i = 0; (model = sim_model_at(i)); i++)
		if (strlen(model->name) == len && !strncasecmp(model->name, name, len))
			break;

	return model;
}

static int sim_add_chip(struct sim_board *board, u32 cs)
{
	const char *name = board->config.chips[cs], *option = strchrnul(name, ':');
	struct sim_chip *chip = sim_socket_create(board->dev);
	int ret;

	if (!chip)
		return -ENOMEM;

	board->chips[cs] = chip;
	if (!strcmp(name, "none"))
		return 0;

	chip->model = sim_find_model(name, option - name);
	if (!chip->model || (*option && (strcmp(option, ":binary") || !sim_has(chip, SIM_GEN_D))))
		return dev_err_probe(board->dev, -EINVAL, "no such chip: %s\n", name);

	ret = sim_socket_populate(chip, board->dev, cs ? 0 : board->config.store, *option);
	if (ret)
		return ret;

	sim_chip_start(chip, ktime_get(), !board->config.vcc);
	return 0;
}

static int sim_gpio_get(struct gpio_chip *gc, unsigned int line)
{
	struct sim_board *board = gpiochip_get_data(gc);
	struct sim_chip *chip = board->chips[line / 2];

	return !(line % 2 ? chip->in_reset : chip->wp);
}

static int sim_gpio_drive(struct gpio_chip *gc, unsigned int line, enum sim_level level)
{
	struct sim_board *board = gpiochip_get_data(gc);
	struct sim_chip *chip = board->chips[line / 2];

	sim_lock_and_sync(chip);
	sim_drive_pin(chip, line % 2 ? SIM_PIN_RESET : SIM_PIN_WP, level);
	sim_unlock(chip);
	return 0;
}

static int sim_gpio_input(struct gpio_chip *gc, unsigned int line)
{
	return sim_gpio_drive(gc, line, SIM_RELEASED);
}

static int sim_gpio_output(struct gpio_chip *gc, unsigned int line, int level)
{
	return sim_gpio_drive(gc, line, level ? SIM_HIGH : SIM_LOW);
}

static void sim_gpio_set(struct gpio_chip *gc, unsigned int line, int level)
{
	sim_gpio_output(gc, line, level);
}

static char *sim_device_name(struct sim_board *board, u32 cs)
{
	return devm_kasprintf(board->dev, GFP_KERNEL, "spi%d.%u", board->config.bus_num, cs);
}

static void sim_unwire_pins(void *table)
{
	gpiod_remove_lookup_table(table);
}

static int sim_wire_pins(struct sim_board *board, u32 cs)
{
	const struct gpiod_lookup lines[] = {
		GPIO_LOOKUP(board->gpio.label, 2 * cs, "wp", GPIO_ACTIVE_LOW),
		GPIO_LOOKUP(board->gpio.label, 2 * cs + 1, "reset", GPIO_ACTIVE_LOW),
		{ }
	};
	struct gpiod_lookup_table *pins;

	pins = devm_kzalloc(board->dev, struct_size(pins, table, ARRAY_SIZE(lines)), GFP_KERNEL);
	if (!pins)
		return -ENOMEM;

	memcpy(pins->table, lines, sizeof(lines));
	pins->dev_id = sim_device_name(board, cs);
	if (!pins->dev_id)
		return -ENOMEM;

	gpiod_add_lookup_table(pins);
	return devm_add_action_or_reset(board->dev, sim_unwire_pins, pins);
}

static int sim_add_gpios(struct sim_board *board)
{
	u32 cs;
	int ret;

	board->gpio = (struct gpio_chip){
		.label = dev_name(board->dev),
		.parent = board->dev,
		.base = -1,
		.ngpio = 2 * board->nr_chips,
		.can_sleep = true,
		.get = sim_gpio_get,
		.set = SIM_GPIO_SETTER(sim_gpio_set, sim_gpio_output),
		.direction_input = sim_gpio_input,
		.direction_output = sim_gpio_output,
	};

	ret = devm_gpiochip_add_data(board->dev, &board->gpio, board);
	for (cs = 0; cs < board->nr_chips && !ret && !board->dev->of_node; cs++)
		ret = sim_wire_pins(board, cs);
	return ret;
}

static int sim_supply_switch(struct regulator_dev *rdev, bool on)
{
	struct sim_chip *chip = rdev_get_drvdata(rdev);

	sim_lock_and_sync(chip);
	sim_switch_supply(chip, on);
	sim_unlock(chip);
	return 0;
}

static int sim_supply_enable(struct regulator_dev *rdev)
{
	return sim_supply_switch(rdev, true);
}

static int sim_supply_disable(struct regulator_dev *rdev)
{
	return sim_supply_switch(rdev, false);
}

static int sim_supply_is_enabled(struct regulator_dev *rdev)
{
	struct sim_chip *chip = rdev_get_drvdata(rdev);

	return chip->power != SIM_OFF;
}

static const struct regulator_ops sim_supply_ops = {
	.enable = sim_supply_enable,
	.disable = sim_supply_disable,
	.is_enabled = sim_supply_is_enabled,
};

static int sim_add_supply(struct sim_board *board, u32 cs)
{
	struct regulator_config config = { .dev = board->dev, .driver_data = board->chips[cs] };
	struct sim_supply *supply = devm_kzalloc(board->dev, sizeof(*supply), GFP_KERNEL);

	if (!supply)
		return -ENOMEM;

	supply->desc.name = devm_kasprintf(board->dev, GFP_KERNEL, "vcc%u", cs);
	supply->desc.of_match = supply->desc.name;
	supply->desc.ops = &sim_supply_ops;
	supply->consumer.supply = "vcc";
	supply->consumer.dev_name = sim_device_name(board, cs);
	supply->init.constraints.valid_ops_mask = REGULATOR_CHANGE_STATUS;
	supply->init.consumer_supplies = &supply->consumer;
	supply->init.num_consumer_supplies = 1;
	if (!supply->desc.name || !supply->consumer.dev_name)
		return -ENOMEM;

	if (!board->dev->of_node)
		config.init_data = &supply->init;
	return PTR_ERR_OR_ZERO(devm_regulator_register(board->dev, &supply->desc, &config));
}

/**
 * sim_board_build() - make a board's chips, pins and supplies
 * @board: the board, with its device and configuration set
 *
 * Return: 0 or an error.
 */
int sim_board_build(struct sim_board *board)
{
	const struct sim_config *config = &board->config;
	int ret;
	u32 cs;

	for (cs = 0; cs < SIM_MAX_CHIPS && config->chips[cs]; cs++) {
		ret = sim_add_chip(board, cs);
		if (!ret && !board->chips[cs]->model && (config->vcc || config->gpios))
			ret = dev_err_probe(board->dev, -EINVAL, "an empty socket has no pins\n");
		if (!ret && config->vcc)
			ret = sim_add_supply(board, cs);
		if (ret)
			return ret;
	}

	board->nr_chips = cs;
	return config->gpios ? sim_add_gpios(board) : 0;
}
