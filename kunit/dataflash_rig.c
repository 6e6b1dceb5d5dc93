// SPDX-License-Identifier: GPL-2.0-only
/*
 * The real driver on a simulated chip; see dataflash_rig.h.
 */

#include <linux/crc32.h>
#include <linux/fs.h>
#include <linux/kprobes.h>
#include <linux/namei.h>
#include <linux/vmalloc.h>

#include "dataflash_rig.h"

#define RIG_PARAMETERS	"/sys/module/dataflash/parameters/"
#define RIG_PATH_LEN	96

static const char *const rig_layouts[] = { "page", "block", "sector", "ubi" };

static const char *const rig_five_names[] = {
	"at45db011d", "at45db081e", "at45db161e", "at26df161", "at25dl161"
};

static const char *const rig_other_names[] = {
	"at45db021e", "at45db041d", "at45db041e", "at45db081d", "at45db161d", "at45db321e",
	"at45db641e", "at45db642", "at45db642d"
};

static bool rig_few;
module_param_named(few, rig_few, bool, 0444);
MODULE_PARM_DESC(few, "three parts, two layouts and fewer rounds, for slow kernels");

static bool rig_minimal;
module_param_named(minimal, rig_minimal, bool, 0444);
MODULE_PARM_DESC(minimal, "the driver was built with MINIMAL=1: skip what needs an option");

static bool rig_halt;
module_param_named(halt, rig_halt, bool, 0444);
MODULE_PARM_DESC(halt, "panic after the first case that fails, so that no time goes to the others");

static u8 *rig_memory;

/* A skip would cancel the expectations that have failed so far. */
static void rig_needs_option(struct rig *rig, bool needs)
{
	if (!rig_minimal || !needs)
		return;

	KUNIT_ASSERT_NE(rig->test, rig->test->status, KUNIT_FAILURE);
	kunit_skip(rig->test, "the driver lacks an option");
}

/* Whether @name is one of the words of @list. */
static bool rig_is_among(const char *name, const char *list)
{
	char word[32];

	snprintf(word, sizeof(word), " %s ", name);
	return strstr(list, word);
}

static bool rig_is_at25pe(const struct sim_model *model)
{
	return model->has & SIM_GEN_PE;
}

/* The AT25PE parts differ little from the E parts, and are only in a table of their own. */
static bool rig_any(const struct sim_model *model)
{
	return !rig_is_at25pe(model);
}

static bool rig_is_five(const struct sim_model *model)
{
	return match_string(rig_five_names, ARRAY_SIZE(rig_five_names), model->name) >= 0;
}

static bool rig_is_checked(const struct sim_model *model)
{
	return rig_is_five(model) ||
	       match_string(rig_other_names, ARRAY_SIZE(rig_other_names), model->name) >= 0;
}

static bool rig_is_three(const struct sim_model *model)
{
	return rig_is_five(model) && model->status;
}

static bool rig_is_at45(const struct sim_model *model)
{
	return model->status && rig_any(model);
}

/* A D part and an E part, for cases whose time grows with the size. */
static bool rig_is_small(const struct sim_model *model)
{
	return !strcmp(model->name, "at45db011d") || !strcmp(model->name, "at45db041e");
}

/* Pages of 264 bytes with and without an error bit, of 528, and of 1056. */
static bool rig_has_own_page_size(const struct sim_model *model)
{
	return rig_is_three(model) || !strcmp(model->name, "at45db642d");
}

static bool rig_is_two(const struct sim_model *model)
{
	return !model->status;
}

static bool rig_has_protection(const struct sim_model *model)
{
	return !model->status || (model->has & SIM_SECURITY);
}

static bool rig_has_lockdown(const struct sim_model *model)
{
	return (rig_is_checked(model) || !strcmp(model->name, "at45db321d")) &&
	       (model->has & (SIM_SECURITY | SIM_GEN_DL));
}

static bool rig_is_five_with_lockdown(const struct sim_model *model)
{
	return rig_is_five(model) && rig_has_lockdown(model);
}

static bool rig_has_error_bit(const struct sim_model *model)
{
	return rig_any(model) && (model->has & (SIM_GEN_E | SIM_GEN_DL));
}

static bool rig_has_no_id(const struct sim_model *model)
{
	return !(model->has & SIM_JEDEC);
}

static bool rig_has_suspend(const struct sim_model *model)
{
	return model->has & SIM_SUSPEND;
}

/* A D part, an E part and a NOR part. */
static bool rig_is_few(const struct rig_param *param)
{
	return strstr("at45db011d at45db081e at25dl161", param->model->name) && !param->binary &&
	       strstr("page ubi", param->layout);
}

/* Counts through parts, page sizes and layouts. Cases run one at a time. */
static const void *rig_next(const void *prev, char *desc, bool (*fits)(const struct sim_model *),
			    bool sizes, bool layouts)
{
	static struct rig_param param;
	static unsigned int next;

	for (next = prev ? next : 0; (param.model = dataflash_sim_model(next / 8)); next++) {
		param.binary = next & 4;
		param.layout = rig_layouts[next % 4];
		if (!fits(param.model) || (rig_few && !rig_is_few(&param)) ||
		    (next % 4 && !layouts) ||
		    (param.binary && !(sizes && (param.model->has & SIM_GEN_D))))
			continue;

		snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s%s %s", param.model->name,
			 param.binary ? ":binary" : "", param.layout);
		next++;
		return &param;
	}

	return NULL;
}

const void *rig_all_layouts(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_any, true, true);
}
EXPORT_SYMBOL_GPL(rig_all_layouts);

const void *rig_all_sizes(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_any, true, false);
}
EXPORT_SYMBOL_GPL(rig_all_sizes);

const void *rig_all_parts(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_any, false, false);
}
EXPORT_SYMBOL_GPL(rig_all_parts);

const void *rig_five_layouts(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_five, false, true);
}
EXPORT_SYMBOL_GPL(rig_five_layouts);

const void *rig_five(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_five, false, false);
}
EXPORT_SYMBOL_GPL(rig_five);

const void *rig_all_at45(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_at45, false, false);
}
EXPORT_SYMBOL_GPL(rig_all_at45);

const void *rig_at45_layouts(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_at45, true, true);
}
EXPORT_SYMBOL_GPL(rig_at45_layouts);

const void *rig_small_at45(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_small, false, false);
}
EXPORT_SYMBOL_GPL(rig_small_at45);

const void *rig_three_page_sizes(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_has_own_page_size, false, false);
}
EXPORT_SYMBOL_GPL(rig_three_page_sizes);

const void *rig_three_at45(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_three, true, false);
}
EXPORT_SYMBOL_GPL(rig_three_at45);

const void *rig_three_native(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_three, false, false);
}
EXPORT_SYMBOL_GPL(rig_three_native);

const void *rig_two_nor(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_two, false, false);
}
EXPORT_SYMBOL_GPL(rig_two_nor);

const void *rig_with_protection(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_has_protection, true, false);
}
EXPORT_SYMBOL_GPL(rig_with_protection);

const void *rig_with_lockdown(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_five_with_lockdown, true, false);
}
EXPORT_SYMBOL_GPL(rig_with_lockdown);

const void *rig_all_with_lockdown(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_has_lockdown, true, false);
}
EXPORT_SYMBOL_GPL(rig_all_with_lockdown);

const void *rig_with_error_bit(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_has_error_bit, false, false);
}
EXPORT_SYMBOL_GPL(rig_with_error_bit);

const void *rig_checked(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_checked, false, false);
}
EXPORT_SYMBOL_GPL(rig_checked);

const void *rig_without_id(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_has_no_id, false, false);
}
EXPORT_SYMBOL_GPL(rig_without_id);

const void *rig_at25pe(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_is_at25pe, true, false);
}
EXPORT_SYMBOL_GPL(rig_at25pe);

const void *rig_with_suspend(const void *prev, char *desc)
{
	return rig_next(prev, desc, rig_has_suspend, false, false);
}
EXPORT_SYMBOL_GPL(rig_with_suspend);

static ssize_t rig_file_io(const char *path, char *buf, size_t len, bool write)
{
	struct file *file = filp_open(path, write ? O_WRONLY : O_RDONLY, 0);
	loff_t pos = 0;
	ssize_t ret;

	if (IS_ERR(file))
		return PTR_ERR(file);

	ret = write ? kernel_write(file, buf, len, &pos) : kernel_read(file, buf, len, &pos);
	filp_close(file, NULL);
	return ret;
}

static bool rig_path_exists(const char *name)
{
	struct path path;

	if (kern_path(name, LOOKUP_FOLLOW, &path))
		return false;

	path_put(&path);
	return true;
}

/* Read a file into @text without its line end, or else put "error N" there. */
static int rig_read_line(const char *path, char *text, size_t size)
{
	ssize_t ret = rig_file_io(path, text, size, false);

	if (ret > 0 && text[ret - 1] == '\n') {
		text[ret - 1] = '\0';
		return 0;
	}

	snprintf(text, size, "error %zd", ret);
	return -EIO;
}

/**
 * struct rig_saved_setting - a parameter of the driver, before a case changed it
 * @node: in &rig.settings
 * @path: its file
 * @value: what it was
 */
struct rig_saved_setting {
	struct list_head node;
	char path[RIG_PATH_LEN];
	char value[64];
};

static void rig_save_setting(struct rig *rig, const char *path)
{
	struct rig_saved_setting *saved;
	struct kunit *test = rig->test;

	list_for_each_entry(saved, &rig->settings, node)
		if (!strcmp(saved->path, path))
			return;

	saved = kunit_kzalloc(test, sizeof(*saved), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, saved);
	strscpy(saved->path, path, sizeof(saved->path));
	MUST(rig_read_line(path, saved->value, sizeof(saved->value)));
	list_add(&saved->node, &rig->settings);
}

static void rig_restore_settings(struct rig *rig)
{
	struct rig_saved_setting *saved;

	/* An empty value is written as its terminator, since sysfs ignores an empty write. */
	list_for_each_entry(saved, &rig->settings, node)
		KUNIT_EXPECT_GT(rig->test, rig_file_io(saved->path, saved->value,
						       strlen(saved->value) ?: 1, true), 0);
	INIT_LIST_HEAD(&rig->settings);
}

/* Set a parameter of the driver until the end of the case. */
void rig_setting(struct rig *rig, const char *name, const char *value)
{
	char path[RIG_PATH_LEN];

	rig_needs_option(rig, strcmp(value, "0") &&
			 rig_is_among(name, " journal refresh bad_blocks ubi_start_sector "));
	snprintf(path, sizeof(path), RIG_PARAMETERS "%s", name);
	rig_save_setting(rig->test->priv, path);
	KUNIT_ASSERT_GT(rig->test, rig_file_io(path, (char *)value, strlen(value), true), 0);
}
EXPORT_SYMBOL_GPL(rig_setting);

const char *rig_get_setting(struct rig *rig, const char *name)
{
	char path[RIG_PATH_LEN];

	snprintf(path, sizeof(path), RIG_PARAMETERS "%s", name);
	KUNIT_ASSERT_EQ(rig->test, rig_read_line(path, rig->text, sizeof(rig->text)), 0);
	return rig->text;
}
EXPORT_SYMBOL_GPL(rig_get_setting);

struct rig *rig_part(struct kunit *test, const char *name)
{
	struct rig *rig = test->priv;
	unsigned int i = 0;

	do {
		rig->param.model = dataflash_sim_model(i++);
		KUNIT_ASSERT_NOT_NULL(test, rig->param.model);
	} while (strcmp(rig->param.model->name, name));

	return rig;
}
EXPORT_SYMBOL_GPL(rig_part);

int rig_init(struct kunit *test)
{
	struct rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);

	if (!rig)
		return -ENOMEM;

	test->priv = rig;
	rig->test = test;
	rig->data = rig_memory;
	rig->back = rig_memory + RIG_BUF_SIZE;
	sim_seed(&rig->rng, 45);
	INIT_LIST_HEAD(&rig->settings);
	rig->config.mem_too = rig_few;
	rig->stride = rig_few ? 5 : 1;
	rig->info.max_speed_hz = 20000000;

	rig->param.layout = "page";
	if (test->param_value)
		rig->param = *(const struct rig_param *)test->param_value;
	else
		rig_part(test, "at45db161e");

	return 0;
}
EXPORT_SYMBOL_GPL(rig_init);

/*
 * The driver calls get_random_u32(), and has no hook for tests. So a kretprobe
 * replaces that function's result, in the case's own task only. Architectures
 * with error injection are those that have regs_set_return_value().
 */
#if defined(CONFIG_KRETPROBES) && defined(CONFIG_HAVE_FUNCTION_ERROR_INJECTION)
static struct kretprobe rig_random_probe;
static struct task_struct *rig_seeded_task;
static struct rig *rig_seeded;

static int rig_random_entered(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	/* A result other than 0 leaves this call alone. */
	return !in_task() || current != rig_seeded_task;
}

static int rig_random_returned(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	regs_set_return_value(regs, sim_random(&rig_seeded->rng));
	rig_seeded->draws++;
	return 0;
}

static int rig_seed_driver(struct rig *rig)
{
	int ret;

	rig_random_probe = (struct kretprobe){
		.kp.symbol_name = "get_random_u32",
		.entry_handler = rig_random_entered,
		.handler = rig_random_returned,
	};
	ret = register_kretprobe(&rig_random_probe);
	if (ret)
		return ret;

	rig_seeded = rig;
	rig_seeded_task = current;
	return 0;
}

static void rig_unseed_driver(void)
{
	if (!rig_seeded_task)
		return;

	rig_seeded_task = NULL;
	unregister_kretprobe(&rig_random_probe);
}
#else
static int rig_seed_driver(struct rig *rig)
{
	kunit_skip(rig->test, "seeding the driver's random numbers needs kretprobes");
	return 0;
}

static void rig_unseed_driver(void)
{
}
#endif

/* As rig_init(), and the driver's random numbers then come from &rig.rng. */
int rig_init_seeded(struct kunit *test)
{
	return rig_init(test) ?: rig_seed_driver(test->priv);
}
EXPORT_SYMBOL_GPL(rig_init_seeded);

/* Remove the board. The case fails if the chip has recorded a violation. */
void rig_demolish(struct rig *rig)
{
	if (rig->spi) {
		dataflash_sim_heal(rig->chip);
		rig_unbind(rig);
		KUNIT_EXPECT_EQ_MSG(rig->test, rig->chip->violations, 0, "%s",
				    rig->chip->complaint);
	}
	if (rig->board)
		dataflash_sim_destroy(rig->board);

	rig->spi = NULL;
	rig->board = NULL;
	rig->config.chips[0] = NULL;
}
EXPORT_SYMBOL_GPL(rig_demolish);

void rig_exit(struct kunit *test)
{
	struct rig *rig = test->priv;

	if (!rig)
		return;

	rig_unseed_driver();
	rig_demolish(rig);
	if (rig->neighbour)
		rig_demolish(rig->neighbour);
	rig_restore_settings(rig);
	if (rig_halt && test->status == KUNIT_FAILURE)
		panic("%s has failed", test->name);
}
EXPORT_SYMBOL_GPL(rig_exit);

/* A second board, configured like @rig, which must not have been built yet. */
struct rig *rig_add_neighbour(struct rig *rig)
{
	struct rig *neighbour = kunit_kmalloc(rig->test, sizeof(*rig), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(rig->test, neighbour);
	KUNIT_ASSERT_TRUE(rig->test, !rig->board && !rig->neighbour);
	*neighbour = *rig;
	INIT_LIST_HEAD(&neighbour->settings);
	rig->neighbour = neighbour;
	return neighbour;
}
EXPORT_SYMBOL_GPL(rig_add_neighbour);

/*
 * Bus 0 is left to the simulator's default board. If another controller takes the
 * number in the meantime, the board cannot be created and the case fails.
 */
static int rig_free_bus(void)
{
	char path[RIG_PATH_LEN];
	int bus = 0;

	do {
		snprintf(path, sizeof(path), "/sys/class/spi_master/spi%d", ++bus);
	} while (rig_path_exists(path));

	return bus;
}

/* The SPI device gets its real modalias only after it is added, so no driver binds yet. */
void rig_build(struct rig *rig)
{
	struct spi_board_info info = rig->info;
	struct sim_board *board;

	snprintf(rig->text, sizeof(rig->text), "%s%s", rig->param.model->name,
		 rig->param.binary ? ":binary" : "");
	rig->config.chips[0] = rig->config.chips[0] ?: rig->text;
	rig->config.bus_num = rig_free_bus();
	board = dataflash_sim_create(&rig->config);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, board);
	rig->board = board;
	rig->chip = board->chips[0];

	strscpy(info.modalias, "unbound", sizeof(info.modalias));
	rig->spi = spi_new_device(board->host, &info);
	KUNIT_ASSERT_NOT_NULL(rig->test, rig->spi);
	strscpy(rig->spi->modalias, *rig->info.modalias ? rig->info.modalias :
		rig->param.model->name, sizeof(rig->spi->modalias));
}
EXPORT_SYMBOL_GPL(rig_build);

int rig_bind(struct rig *rig)
{
	char name[32];
	ssize_t ret;

	rig_needs_option(rig, rig_is_nor(rig) || rig_in_layout(rig, "ubi"));
	if (!rig->board)
		rig_build(rig);

	rig_setting(rig, "layout", rig->param.layout);
	strscpy(name, dev_name(&rig->spi->dev), sizeof(name));
	ret = rig_file_io("/sys/bus/spi/drivers/dataflash/bind", name, strlen(name), true);
	return min_t(ssize_t, ret, 0);
}
EXPORT_SYMBOL_GPL(rig_bind);

/**
 * struct rig_search - a search for an MTD
 * @name: its name, or NULL for any
 * @mtd: the result, opened
 */
struct rig_search {
	const char *name;
	struct mtd_info *mtd;
};

static int rig_search_below(struct device *dev, void *data)
{
	struct rig_search *search = data;
	struct mtd_info *mtd;

	/* The class also has a device for each /dev/mtdNro, which has no type. */
	if (!dev->class || strcmp(dev->class->name, "mtd") || !dev->type)
		return 0;

	mtd = container_of(dev, struct mtd_info, dev);
	if ((!search->name || !strcmp(mtd->name, search->name)) &&
	    !IS_ERR(get_mtd_device(mtd, -1))) {
		search->mtd = mtd;
		return 1;
	}

	return device_for_each_child(dev, search, rig_search_below);
}

/* Open the MTD or partition of the rig's own chip that has @name, or its first if NULL. */
struct mtd_info *rig_get_mtd(struct rig *rig, const char *name)
{
	struct rig_search search = { .name = name };

	device_for_each_child(&rig->spi->dev, &search, rig_search_below);
	KUNIT_ASSERT_NOT_NULL_MSG(rig->test, search.mtd, "no MTD %s", name ?: "at all");
	return search.mtd;
}
EXPORT_SYMBOL_GPL(rig_get_mtd);

void rig_open(struct rig *rig)
{
	if (!rig->spi || !rig->spi->dev.driver)
		KUNIT_ASSERT_EQ(rig->test, rig_bind(rig), 0);

	rig->mtd = rig_get_mtd(rig, NULL);
}
EXPORT_SYMBOL_GPL(rig_open);

void rig_close(struct rig *rig)
{
	if (rig->mtd)
		put_mtd_device(rig->mtd);
	rig->mtd = NULL;
}
EXPORT_SYMBOL_GPL(rig_close);

void rig_unbind(struct rig *rig)
{
	rig_close(rig);
	device_release_driver(&rig->spi->dev);
}
EXPORT_SYMBOL_GPL(rig_unbind);

struct rig *rig_start(struct kunit *test)
{
	rig_open(test->priv);
	return test->priv;
}
EXPORT_SYMBOL_GPL(rig_start);

void rig_reboot(struct rig *rig)
{
	rig_unbind(rig);
	dataflash_sim_power_cycle(rig->chip);
	rig_open(rig);
}
EXPORT_SYMBOL_GPL(rig_reboot);

int rig_write(struct rig *rig, u32 offset, u32 len, const u8 *data)
{
	size_t retlen;
	int ret = mtd_write(rig->mtd, offset, len, &retlen, data);

	if (!ret)
		KUNIT_EXPECT_EQ(rig->test, retlen, (size_t)len);
	return ret;
}
EXPORT_SYMBOL_GPL(rig_write);

int rig_read(struct rig *rig, u32 offset, u32 len)
{
	size_t retlen;
	int ret = mtd_read(rig->mtd, offset, len, &retlen, rig->back);

	if (!ret)
		KUNIT_EXPECT_EQ(rig->test, retlen, (size_t)len);
	return ret;
}
EXPORT_SYMBOL_GPL(rig_read);

int rig_erase(struct rig *rig, u32 offset, u32 len)
{
	struct erase_info erase = { .addr = offset, .len = len };

	return mtd_erase(rig->mtd, &erase);
}
EXPORT_SYMBOL_GPL(rig_erase);

static void rig_erase_work(struct work_struct *work)
{
	struct rig_job *job = container_of(work, struct rig_job, work);

	job->ret = rig_erase(job->rig, job->offset, job->len);
}

static void rig_write_work(struct work_struct *work)
{
	struct rig_job *job = container_of(work, struct rig_job, work);

	job->ret = rig_write(job->rig, job->offset, job->len, job->rig->data);
}

/* Returns once the chip is busy with the job's first operation, or after a second. */
static void rig_behind(struct rig *rig, struct rig_job *job, u32 offset, u32 len, work_func_t fn)
{
	u32 tries = 10000;

	*job = (struct rig_job){ .rig = rig, .offset = offset, .len = len, .ret = -EINPROGRESS };
	INIT_WORK(&job->work, fn);
	queue_work(system_unbound_wq, &job->work);
	while (READ_ONCE(rig->chip->op.kind) == SIM_IDLE && tries--)
		usleep_range(100, 110);
}

void rig_erase_behind(struct rig *rig, struct rig_job *job, u32 offset, u32 len)
{
	rig_behind(rig, job, offset, len, rig_erase_work);
}
EXPORT_SYMBOL_GPL(rig_erase_behind);

void rig_write_behind(struct rig *rig, struct rig_job *job, u32 offset, u32 len)
{
	rig_behind(rig, job, offset, len, rig_write_work);
}
EXPORT_SYMBOL_GPL(rig_write_behind);

int rig_join(struct rig_job *job)
{
	flush_work(&job->work);
	return job->ret;
}
EXPORT_SYMBOL_GPL(rig_join);

static const char *rig_path(struct rig *rig, char *path, const char *file)
{
	rig_needs_option(rig, rig_is_among(file, " health errors journal refresh_sectors "));
	snprintf(path, RIG_PATH_LEN, "/sys/bus/spi/devices/%s/dataflash/%s",
		 dev_name(&rig->spi->dev), file);
	return path;
}

int rig_store_bytes(struct rig *rig, const char *file, const char *value, size_t len)
{
	char path[RIG_PATH_LEN];
	ssize_t ret = rig_file_io(rig_path(rig, path, file), (char *)value, len, true);

	if (ret >= 0)
		KUNIT_EXPECT_EQ(rig->test, ret, (ssize_t)len);
	return min_t(ssize_t, ret, 0);
}
EXPORT_SYMBOL_GPL(rig_store_bytes);

/* The value without its line end, or "error N". */
const char *rig_show(struct rig *rig, const char *file)
{
	char path[RIG_PATH_LEN];

	rig_read_line(rig_path(rig, path, file), rig->text, sizeof(rig->text));
	return rig->text;
}
EXPORT_SYMBOL_GPL(rig_show);

/* A file's permissions, or 0 if it is absent. */
int rig_mode(struct rig *rig, const char *file)
{
	char name[RIG_PATH_LEN];
	struct path path;
	int mode;

	if (kern_path(rig_path(rig, name, file), LOOKUP_FOLLOW, &path))
		return 0;

	mode = d_inode(path.dentry)->i_mode & 0777;
	path_put(&path);
	return mode;
}
EXPORT_SYMBOL_GPL(rig_mode);

int rig_suspend(struct rig *rig)
{
	return rig->spi->dev.driver->pm->suspend(&rig->spi->dev);
}
EXPORT_SYMBOL_GPL(rig_suspend);

int rig_resume(struct rig *rig)
{
	return rig->spi->dev.driver->pm->resume(&rig->spi->dev);
}
EXPORT_SYMBOL_GPL(rig_resume);

void rig_send(struct rig *rig, const u8 *tx, u32 tx_len, u8 *rx, u32 rx_len)
{
	KUNIT_ASSERT_EQ(rig->test, spi_write_then_read(rig->spi, tx, tx_len, rx, rx_len), 0);
}
EXPORT_SYMBOL_GPL(rig_send);

/* Map MTD offsets to the array without the driver: each page's first bytes, in order. */
static void rig_copy(struct rig *rig, u32 offset, u32 len, u8 *buf, bool to_chip)
{
	u32 n, bytes = rig_page(rig);

	dataflash_sim_sync(rig->chip);
	for (; len; len -= n, offset += n, buf += n) {
		u8 *cells = sim_page(rig->chip, offset / bytes) + offset % bytes;

		n = min(len, bytes - offset % bytes);
		memcpy(to_chip ? cells : buf, to_chip ? buf : cells, n);
	}
}

/* Fill a range with &rig.data, as an earlier boot might have. */
void rig_fill(struct rig *rig, u32 offset, u32 len)
{
	u32 done;

	for (done = 0; done < len; done += RIG_BUF_SIZE)
		rig_copy(rig, offset + done, min_t(u32, len - done, RIG_BUF_SIZE), rig_memory,
			 true);
}
EXPORT_SYMBOL_GPL(rig_fill);

void rig_peek(struct rig *rig, u32 offset, u32 len, u8 *out)
{
	rig_copy(rig, offset, len, out, false);
}
EXPORT_SYMBOL_GPL(rig_peek);

/* Whether the array holds @data, or is blank if that is NULL. */
bool rig_holds(struct rig *rig, u32 offset, u32 len, const u8 *data)
{
	u32 done, n, bytes = rig_page(rig);

	dataflash_sim_sync(rig->chip);
	for (done = 0; done < len; done += n, offset += n) {
		const u8 *cells = sim_page(rig->chip, offset / bytes) + offset % bytes;

		n = min(len - done, bytes - offset % bytes);
		if (data ? memcmp(cells, data + done, n) : !!memchr_inv(cells, 0xff, n))
			return false;
	}

	return true;
}
EXPORT_SYMBOL_GPL(rig_holds);

/* Of the array and the registers. */
u32 rig_checksum(struct rig *rig)
{
	const struct sim_chip *chip = rig->chip;

	dataflash_sim_sync(rig->chip);
	return crc32(crc32(0, chip->cells.regs, sizeof(*chip->cells.regs)), chip->cells.array,
		     chip->model->pages * chip->model->page);
}
EXPORT_SYMBOL_GPL(rig_checksum);

static int __init rig_module_init(void)
{
	struct sim_rng rng;
	u32 i;

	rig_memory = vmalloc(2 * RIG_BUF_SIZE);
	if (!rig_memory)
		return -ENOMEM;

	sim_seed(&rng, 26);
	for (i = 0; i < RIG_BUF_SIZE / sizeof(u32); i++)
		((u32 *)rig_memory)[i] = sim_random(&rng);
	return 0;
}
module_init(rig_module_init);

static void __exit rig_module_exit(void)
{
	vfree(rig_memory);
}
module_exit(rig_module_exit);

MODULE_DESCRIPTION("Shared set-up of the KUnit suites for dataflash");
MODULE_LICENSE("GPL");
