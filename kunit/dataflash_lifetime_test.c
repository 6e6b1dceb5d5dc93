// SPDX-License-Identifier: GPL-2.0-only
/*
 * Kernel users that come early or leave late: those that attach while an MTD is
 * being registered, and nvmem consumers, which the MTD core does not count.
 *
 * lanes: x86 debug arm
 */

#include <linux/mtd/partitions.h>
#include <linux/nvmem-consumer.h>

#include "dataflash_rig.h"

/* The boundary suits both page sizes of an AT45DB161E. */
static struct mtd_partition at45_parts[] = {
	{ .name = "boot", .size = 16896 },
	{ .name = "rest", .offset = MTDPART_OFS_APPEND, .size = MTDPART_SIZ_FULL },
};

static struct flash_platform_data at45_pdata = {
	.parts = at45_parts, .nr_parts = ARRAY_SIZE(at45_parts),
};

/**
 * struct provider - an nvmem device for a case to hold
 * @name: the start of its name
 * @partitioned: the chip has partitions, and "mtd" means the first
 */
struct provider {
	const char *name;
	bool partitioned;
};

static const struct provider providers[] = {
	{ "mtd" }, { "user-otp" }, { "factory-otp" },
	{ "mtd", true }, { "user-otp", true }, { "factory-otp", true },
};

static void provider_desc(const struct provider *provider, char *desc)
{
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s, %s", provider->name,
		 provider->partitioned ? "partitions" : "whole chip");
}

KUNIT_ARRAY_PARAM(provider, providers, provider_desc);

/* The rig would take a row of this suite's table for one of its own. */
static int lifetime_init(struct kunit *test)
{
	const void *row = test->param_value;
	int ret;

	test->param_value = NULL;
	ret = rig_init(test);
	test->param_value = row;
	return ret;
}

static bool is_array(const struct provider *provider)
{
	return !strcmp(provider->name, "mtd");
}

static int match_provider(struct device *dev, const void *data)
{
	const struct rig *rig = data;
	const struct provider *provider = rig->test->param_value;

	if (!strstarts(dev_name(dev), provider->name))
		return false;
	if (is_array(provider))
		return dev->parent == &rig->mtd->dev;
	return dev->parent->parent == &rig->spi->dev;
}

static struct nvmem_device *hold(struct kunit *test)
{
	const struct provider *provider = test->param_value;
	struct rig *rig = test->priv;
	struct nvmem_device *nvmem;

	if (provider->partitioned)
		rig->info.platform_data = &at45_pdata;
	MUST(rig_bind(rig));
	rig->mtd = rig_get_mtd(rig, provider->partitioned ? "boot" : NULL);
	nvmem = nvmem_device_find(rig, match_provider);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, nvmem);
	rig_close(rig);

	SAME(nvmem_device_read(nvmem, 0, 16, rig->back), 16);
	return nvmem;
}

static int count_child(struct device *dev, void *count)
{
	++*(int *)count;
	return 0;
}

static int children(struct rig *rig)
{
	int count = 0;

	device_for_each_child(&rig->spi->dev, &count, count_child);
	return count;
}

/* What was kept for the consumer goes soon after it has let go. */
static void let_go(struct kunit *test, struct nvmem_device *nvmem)
{
	nvmem_device_put(nvmem);
	msleep(200);
}

static void nvmem_outlives_an_unbind(struct kunit *test)
{
	struct nvmem_device *nvmem = hold(test);
	struct rig *rig = test->priv;

	rig_unbind(rig);
	SAME(nvmem_device_read(nvmem, 0, 16, rig->back), -ENODEV);

	rig_open(rig);
	SAME(rig_read(rig, 0, 16), 0);
	SAME(nvmem_device_read(nvmem, 0, 16, rig->back), -ENODEV);
	rig_unbind(rig);

	let_go(test, nvmem);
	SAME(children(rig), 0);
}

/* The array's offsets mean something else afterwards. The OTP areas are as they were. */
static void nvmem_outlives_a_page_size(struct kunit *test)
{
	struct nvmem_device *nvmem = hold(test);
	struct rig *rig = test->priv;
	int before = children(rig);

	SAME(rig_store(rig, "page_size", "512"), 0);
	SAME(nvmem_device_read(nvmem, 0, 16, rig->back),
	     is_array(test->param_value) ? -ENODEV : 16);

	let_go(test, nvmem);
	SAME(children(rig), before);
	rig_open(rig);
	SAME(rig->mtd->writesize, 512);
}

/* mtdoops, for one, uses an MTD without opening it, until the MTD is unregistered. */
static void a_replaced_mtd_changes_nothing(struct kunit *test)
{
	struct rig *rig = rig_start(test);
	struct erase_info erase = { .len = rig->mtd->erasesize };
	struct mtd_info *old = rig->mtd;
	struct nvmem_device *nvmem;
	size_t retlen;

	test->param_value = &providers[0];
	nvmem = nvmem_device_find(rig, match_provider);
	test->param_value = NULL;
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, nvmem);
	rig_close(rig);

	SAME(rig_store(rig, "page_size", "512"), 0);
	SAME(mtd_write(old, 0, 16, &retlen, rig->data), -ENODEV);
	SAME(mtd_erase(old, &erase), -ENODEV);
	let_go(test, nvmem);
}

/**
 * struct early_user - attaches to an MTD as it is announced, as UBI does for "linux,ubi"
 * @rig: the board whose MTDs it wants
 * @mtd: the last one that it could open and write
 * @failed_writes: how many writable ones it could open but not write
 * @always_protected: the sectors that were protected at every announcement
 */
static struct early_user {
	struct rig *rig;
	struct mtd_info *mtd;
	int failed_writes;
	u32 always_protected;
} early;

static void early_add(struct mtd_info *mtd)
{
	size_t retlen;

	if (mtd_get_master(mtd)->dev.parent != &early.rig->spi->dev)
		return;

	if ((mtd->flags & MTD_WRITEABLE) && !__get_mtd_device(mtd)) {
		if (mtd_write(mtd, 0, 256, &retlen, early.rig->data))
			early.failed_writes++;
		else
			early.mtd = mtd;
		__put_mtd_device(mtd);
	}
	early.always_protected &= early.rig->chip->protected_sectors;
}

static void early_remove(struct mtd_info *mtd)
{
	if (early.mtd == mtd)
		early.mtd = NULL;
}

static void bind_with_early_user(struct kunit *test)
{
	struct mtd_notifier notifier = { .add = early_add, .remove = early_remove };
	struct rig *rig = rig_part(test, "at25dl161");
	bool attached;
	int ret;

	rig_build(rig);
	early = (struct early_user){ .rig = rig, .always_protected = U32_MAX };
	register_mtd_user(&notifier);
	ret = rig_bind(rig);
	attached = early.mtd;
	unregister_mtd_user(&notifier);

	MUST(ret);
	EXPECT(attached);
	SAME(early.failed_writes, 0);
}

static void an_early_user_can_write_a_whole_nor(struct kunit *test)
{
	struct rig *rig = test->priv;

	bind_with_early_user(test);
	EXPECT(rig_holds(rig, 0, 256, rig->data));
}

static void an_early_user_cannot_write_a_read_only_partition(struct kunit *test)
{
	static struct mtd_partition parts[] = {
		{ .name = "boot", .size = SZ_128K, .mask_flags = MTD_WRITEABLE },
		{ .name = "data", .offset = SZ_128K, .size = MTDPART_SIZ_FULL },
	};
	static struct flash_platform_data pdata = { .parts = parts, .nr_parts = ARRAY_SIZE(parts) };
	struct rig *rig = test->priv;

	rig->info.platform_data = &pdata;
	bind_with_early_user(test);
	SAME(early.always_protected, 0x3);
	SAME(rig->chip->protected_sectors, 0x3);
	EXPECT(rig_blank(rig, 0, SZ_128K));
	EXPECT(rig_holds(rig, SZ_128K, 256, rig->data));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(an_early_user_can_write_a_whole_nor),
	KUNIT_CASE(an_early_user_cannot_write_a_read_only_partition),
	KUNIT_CASE_PARAM(nvmem_outlives_an_unbind, provider_gen_params),
	KUNIT_CASE_PARAM(nvmem_outlives_a_page_size, provider_gen_params),
	KUNIT_CASE(a_replaced_mtd_changes_nothing),
	{ }
};

RIG_SUITE_WITH_INIT("lifetime", cases, lifetime_init);
