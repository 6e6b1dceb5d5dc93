// SPDX-License-Identifier: GPL-2.0-only
/*
 * Upkeep's settings. A driver that is built without upkeep knows them too, to say what it lacks.
 */

#include <linux/module.h>
#include <linux/property.h>

#include "upkeep.h"

static enum dataflash_journal_setting dataflash_param_journal;

/* It is a bool that can also be "auto", as it is until it is set. */
static int dataflash_set_journal_param(const char *value, const struct kernel_param *kp)
{
	bool on = true;

	if (value && !dataflash_parse_choice(value, (const char *const []){ "auto", NULL })) {
		dataflash_param_journal = DATAFLASH_JOURNAL_AUTO;
		return 0;
	}
	if (value && kstrtobool(value, &on))
		return -EINVAL;

	dataflash_param_journal = on ? DATAFLASH_USE_OR_CREATE : DATAFLASH_IGNORE;
	return 0;
}

static int dataflash_get_journal_param(char *buf, const struct kernel_param *kp)
{
	if (dataflash_param_journal == DATAFLASH_JOURNAL_AUTO)
		return sprintf(buf, "auto\n");

	return sprintf(buf, "%c\n", dataflash_param_journal == DATAFLASH_USE_OR_CREATE ? 'Y' : 'N');
}

static const struct kernel_param_ops dataflash_journal_param_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = dataflash_set_journal_param,
	.get = dataflash_get_journal_param,
};
module_param_cb(journal, &dataflash_journal_param_ops, NULL, 0644);
MODULE_PARM_DESC(journal,
		 "a journal in an AT45's last 1/32: 1 uses or creates it, 0 ignores it, auto (default) uses one that is there, or gets one where the chip has room");

static bool dataflash_param_refresh;
module_param_named(refresh, dataflash_param_refresh, bool, 0644);
MODULE_PARM_DESC(refresh,
		 "without a journal, also refresh pages at random, at the risk of a page in a power cut (default off)");

static bool dataflash_param_bad_blocks;
module_param_named(bad_blocks, dataflash_param_bad_blocks, bool, 0644);
MODULE_PARM_DESC(bad_blocks, "let UBI mark blocks bad; needs a journal (default off)");

/**
 * dataflash_read_upkeep_settings() - read a chip's properties, or else the module's parameters
 * @dev: the chip's device
 *
 * Return: the settings.
 */
struct dataflash_upkeep_settings dataflash_read_upkeep_settings(struct device *dev)
{
	struct dataflash_upkeep_settings settings = {
		.journal = READ_ONCE(dataflash_param_journal),
		.refresh = READ_ONCE(dataflash_param_refresh),
		.bad_blocks = READ_ONCE(dataflash_param_bad_blocks),
	};

	if (device_property_read_bool(dev, "atmel,journal"))
		settings.journal = DATAFLASH_USE_OR_CREATE;
	settings.refresh |= device_property_read_bool(dev, "atmel,auto-refresh");
	settings.bad_blocks |= device_property_read_bool(dev, "atmel,bad-blocks");
	return settings;
}
