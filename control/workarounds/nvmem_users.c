// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping an MTD for as long as another driver holds one of its nvmem devices.
 *
 * The core's fault: each MTD, partition and OTP area is an nvmem device, but the MTD core
 * does not count their consumers as users, though each of their reads goes to the MTD.
 * And the only way to learn of a consumer is to unregister the device and see whether it goes.
 * So the driver does that itself, before it unregisters the MTD.
 */

#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/nvmem-consumer.h>
#include <linux/nvmem-provider.h>
#include <linux/slab.h>

#include "workarounds.h"

/**
 * struct dataflash_nvmem - an nvmem device that was unregistered, and has not yet gone
 * @node: in dataflash_nvmems, until the last reference to @nvmem is dropped
 * @nvmem: the nvmem device
 * @dev: its struct device, of which this holds a reference
 * @dm: its MTD, likewise
 * @remover: the task that is unregistering it, or NULL once that is done
 * @unused: it went at once, since it had no consumer
 * @holds_module: this holds a reference to the module, which it cannot during rmmod
 * @handed_over: the remover has finished with this structure
 * @cleanup: drops the references, once the last consumer has let go
 */
struct dataflash_nvmem {
	struct list_head node;
	struct nvmem_device *nvmem;
	struct device *dev;
	struct dataflash_mtd *dm;
	struct task_struct *remover;
	bool unused;
	bool holds_module;
	struct completion handed_over;
	struct work_struct cleanup;
};

static LIST_HEAD(dataflash_nvmems);
static DEFINE_SPINLOCK(dataflash_nvmems_lock);
static DECLARE_WAIT_QUEUE_HEAD(dataflash_nvmems_gone);

static void dataflash_nvmem_free(struct dataflash_nvmem *dn)
{
	put_device(dn->dev);
	dataflash_mtd_unref(dn->dm);
	if (dn->holds_module)
		module_put(THIS_MODULE);
	kfree(dn);
}

static void dataflash_nvmem_cleanup(struct work_struct *work)
{
	struct dataflash_nvmem *dn = container_of(work, struct dataflash_nvmem, cleanup);

	wait_for_completion(&dn->handed_over);

	/*
	 * The nvmem core gives notice before it deletes the device, and none after.
	 * Until it has, the device refers to the MTD, and its sysfs file can be read.
	 */
	while (dn->dev && kref_read(&dn->dev->kobj.kref) > 1)
		msleep(20);

	dataflash_nvmem_free(dn);
}

static int dataflash_nvmem_notice(struct notifier_block *nb, unsigned long event, void *nvmem)
{
	struct dataflash_nvmem *dn;

	if (event != NVMEM_REMOVE)
		return NOTIFY_DONE;

	spin_lock(&dataflash_nvmems_lock);
	list_for_each_entry(dn, &dataflash_nvmems, node) {
		if (dn->nvmem != nvmem)
			continue;

		list_del(&dn->node);
		if (READ_ONCE(dn->remover) == current)
			dn->unused = true;
		else
			queue_work(dataflash_late_removals, &dn->cleanup);
		break;
	}
	spin_unlock(&dataflash_nvmems_lock);

	wake_up(&dataflash_nvmems_gone);
	return NOTIFY_DONE;
}

static struct notifier_block dataflash_nvmem_notifier = {
	.notifier_call = dataflash_nvmem_notice,
};

/**
 * dataflash_remove_nvmem() - unregister an nvmem device
 * @dm: its MTD, of which it keeps a reference for as long as a consumer holds it
 * @parent: its parent
 * @slot: holds the device or NULL, and is cleared
 *
 * Return: whether a consumer holds it.
 */
bool dataflash_remove_nvmem(struct dataflash_mtd *dm, struct device *parent,
			    struct nvmem_device **slot)
{
	struct dataflash_nvmem *dn;

	if (!*slot)
		return false;

	/* An unbind cannot fail. */
	dn = kzalloc(sizeof(*dn), GFP_KERNEL | __GFP_NOFAIL);
	dn->nvmem = *slot;
	dn->dev = device_find_child_by_name(parent, nvmem_dev_name(dn->nvmem));
	dn->dm = dm;
	dn->remover = current;
	init_completion(&dn->handed_over);
	INIT_WORK(&dn->cleanup, dataflash_nvmem_cleanup);
	kref_get(&dm->ref);

	spin_lock(&dataflash_nvmems_lock);
	list_add(&dn->node, &dataflash_nvmems);
	spin_unlock(&dataflash_nvmems_lock);

	*slot = NULL;
	nvmem_unregister(dn->nvmem);
	WRITE_ONCE(dn->remover, NULL);
	if (dn->unused) {
		dataflash_nvmem_free(dn);
		return false;
	}

	dn->holds_module = try_module_get(THIS_MODULE);
	dev_warn(dm->control->chip->dev, "nvmem device %s is still in use by another driver\n",
		 dev_name(dn->dev ?: parent));
	complete(&dn->handed_over);
	return true;
}

static bool dataflash_remove_nvmem_tree(struct dataflash_mtd *dm, struct mtd_info *mtd)
{
	bool held = dataflash_remove_nvmem(dm, &mtd->dev, &mtd->nvmem);
	struct mtd_info *child;

	list_for_each_entry(child, &mtd->partitions, part.node)
		held |= dataflash_remove_nvmem_tree(dm, child);
	return held;
}

/**
 * dataflash_remove_array_nvmems() - unregister those of an MTD and its partitions
 * @dm: a registered MTD, with &dataflash_control.lock held and no other lock
 *
 * Each device that a consumer still holds keeps a reference to @dm.
 *
 * Return: whether the MTD must stay registered for now. That is so if a consumer holds
 * a device of the array, whose parent the MTD core would clear or free.
 */
bool dataflash_remove_array_nvmems(struct dataflash_mtd *dm)
{
	struct mtd_info *mtd = &dm->mtd;
	bool held;

	lockdep_assert_held(&dm->control->lock);

	mutex_lock(&mtd->master.partitions_lock);
	held = dataflash_remove_nvmem_tree(dm, mtd);
	mutex_unlock(&mtd->master.partitions_lock);
	return held;
}

/**
 * dataflash_nvmem_init() - start to watch for nvmem devices that go
 *
 * Return: 0 or an error.
 */
int dataflash_nvmem_init(void)
{
	return IS_ENABLED(CONFIG_NVMEM) ? nvmem_register_notifier(&dataflash_nvmem_notifier) : 0;
}

/**
 * dataflash_nvmem_exit() - wait until every consumer has let go
 *
 * A consumer of the array holds the MTD core's module and not this one. So rmmod can get
 * this far, and by then it cannot be refused.
 */
void dataflash_nvmem_exit(void)
{
	wait_event_idle(dataflash_nvmems_gone, list_empty(&dataflash_nvmems));
	nvmem_unregister_notifier(&dataflash_nvmem_notifier);
}
