// SPDX-License-Identifier: GPL-2.0-only
/*
 * Stands in for a driver that holds an nvmem device without a device link. It
 * reads the device once more as it is unloaded, and logs the result.
 */

#include <linux/device.h>
#include <linux/module.h>
#include <linux/nvmem-consumer.h>

static char *holder_name = "";
module_param_named(name, holder_name, charp, 0444);
MODULE_PARM_DESC(name, "the device in /sys/bus/nvmem/devices");

static struct nvmem_device *holder_nvmem;

static int __init holder_init(void)
{
	holder_nvmem = nvmem_device_find(holder_name, device_match_name);
	return PTR_ERR_OR_ZERO(holder_nvmem);
}
module_init(holder_init);

static void __exit holder_exit(void)
{
	u8 byte;

	pr_info("dataflash_holder: read gave %d\n", nvmem_device_read(holder_nvmem, 0, 1, &byte));
	nvmem_device_put(holder_nvmem);
}
module_exit(holder_exit);

MODULE_DESCRIPTION("A lasting nvmem consumer for the tests of dataflash");
MODULE_LICENSE("GPL");
