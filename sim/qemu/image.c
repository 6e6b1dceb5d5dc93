// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping a chip in QEMU's drives.
 *
 * However QEMU ends, that is a power cut, and it may get no chance to save anything.
 * So the drives always hold what a cut would leave: an operation's pages are written
 * torn when it starts, and whole when it ends. The tearing is done on a second chip.
 */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"

#include "dataflash.h"

static void sim_allocate(struct sim_chip *chip, bool binary)
{
	void *store = g_malloc(sim_store_size(chip->model));

	sim_format_store(chip->model, store);
	sim_cells_init(chip, store, g_malloc(sim_history_size(chip->model)), binary);
}

/**
 * sim_image_new_chip() - give a chip erased cells, which the next save writes whole
 * @image: the drives
 * @chip: the chip, with its model set; the caller frees its registers and history
 * @binary: it has binary pages
 * @seed: decides how the saved operations tear
 */
void sim_image_new_chip(struct sim_image *image, struct sim_chip *chip, bool binary, u32 seed)
{
	struct sim_chip *saved = &image->saved;

	g_free(saved->cells.regs);
	g_free(saved->history);
	sim_chip_init(saved, NULL);
	sim_seed(&saved->rng, seed);
	saved->model = chip->model;
	sim_allocate(saved, binary);
	sim_allocate(chip, binary);

	/* Only the first chip ages and wears. */
	saved->rewrite_limit = 0;
	saved->endurance = 0;
	image->page_size = 0;
	memset(image->ops, 0, sizeof(image->ops));
}

static bool sim_open(BlockBackend *drive, Error **errp)
{
	return !drive || !blk_set_perm(drive, BLK_PERM_CONSISTENT_READ | BLK_PERM_WRITE |
				       BLK_PERM_RESIZE, BLK_PERM_CONSISTENT_READ, errp);
}

/* A drive that is missing or empty leaves @data as it is. */
static bool sim_read(BlockBackend *drive, void *data, u32 len, Error **errp)
{
	int ret;

	if (!drive || !blk_getlength(drive))
		return true;

	if (blk_getlength(drive) != len) {
		error_setg(errp, "the drive '%s' must be empty or have %u bytes", blk_name(drive),
			   len);
		return false;
	}

	ret = blk_pread(drive, 0, len, data, 0);
	if (ret < 0)
		error_setg_errno(errp, -ret, "cannot read the drive '%s'", blk_name(drive));
	return ret >= 0;
}

/* The image's size says which page size the chip has, whatever its registers do. */
static bool sim_choose_page_size(struct sim_image *image, struct sim_chip *chip, Error **errp)
{
	const struct sim_model *model = chip->model;
	u32 native = model->pages * model->page;
	u32 binary = model->pages * rounddown_pow_of_two(model->page);
	bool has_both = binary != native && sim_has(chip, SIM_GEN_D);
	s64 size = blk_getlength(image->array);

	chip->cells.regs->binary = has_both && size == binary;
	if (size == native || chip->cells.regs->binary)
		return true;

	error_setg(errp, "the image has %lld bytes, but an %s has %u", size, model->name, native);
	if (has_both)
		error_append_hint(errp, "With binary pages it has %u.\n", binary);
	return false;
}

/**
 * sim_image_load() - fill a new chip from the drives
 * @image: the drives
 * @chip: the chip, which has no power yet
 * @errp: the error
 *
 * Return: true if the drives can be read and written, and fit the part.
 */
bool sim_image_load(struct sim_image *image, struct sim_chip *chip, Error **errp)
{
	g_autofree u8 *data = NULL;
	u32 pages = chip->model->pages, size, page;
	struct sim_registers new = *chip->cells.regs;

	if (!sim_open(image->array, errp) || !sim_open(image->regs, errp) ||
	    !sim_open(image->weak, errp) ||
	    !sim_read(image->regs, chip->cells.regs, SIM_STORE_ARRAY, errp) ||
	    !sim_read(image->weak, chip->cells.health, pages, errp))
		return false;

	if (!chip->cells.regs->made)
		*chip->cells.regs = new;
	if (!sim_choose_page_size(image, chip, errp))
		return false;

	size = sim_configured_size(chip);
	data = g_malloc(pages * size);
	if (!sim_read(image->array, data, pages * size, errp))
		return false;

	for (page = 0; page < pages; page++)
		memcpy(sim_page(chip, page), data + page * size, size);
	return true;
}

/* A guest must never take for stored what is not, so a failure ends QEMU. */
static void sim_write(BlockBackend *drive, u32 offset, const void *data, u32 len)
{
	int ret = drive ? blk_pwrite(drive, offset, len, data, 0) : 0;

	if (ret < 0) {
		error_report("cannot write the drive '%s': %s", blk_name(drive), strerror(-ret));
		exit(EXIT_FAILURE);
	}
}

static void sim_resize(BlockBackend *drive, u32 len)
{
	if (drive && blk_getlength(drive) != len)
		blk_truncate(drive, len, true, PREALLOC_MODE_OFF, 0, &error_fatal);
}

static void sim_write_pages(struct sim_image *image, u32 first, u32 count)
{
	g_autofree u8 *data = g_malloc(count * image->page_size);
	u32 size = image->page_size, i;

	for (i = 0; i < count; i++)
		memcpy(data + i * size, sim_page(&image->saved, first + i), size);
	sim_write(image->array, first * size, data, count * size);
	sim_write(image->weak, first, image->saved.cells.health + first, count);
}

static bool sim_page_is_saved(const struct sim_chip *saved, const struct sim_chip *chip, u32 page)
{
	return saved->cells.health[page] == chip->cells.health[page] &&
	       !memcmp(sim_page(saved, page), sim_page(chip, page), chip->model->page);
}

static void sim_copy_pages(struct sim_chip *saved, const struct sim_chip *chip, u32 first,
			   u32 count)
{
	memcpy(sim_page(saved, first), sim_page(chip, first), count * chip->model->page);
	memcpy(saved->cells.health + first, chip->cells.health + first, count);
}

/* Save the cells of an operation as they are, or as a cut would leave them. */
static void sim_save_operation(struct sim_image *image, const struct sim_chip *chip,
			       const struct sim_op *op, bool torn)
{
	struct sim_chip *saved = &image->saved;

	if (!sim_can_tear(op))
		return;

	*saved->cells.regs = *chip->cells.regs;
	if (op->kind != SIM_REGISTER)
		sim_copy_pages(saved, chip, op->page, op->pages);

	saved->page_size = chip->page_size;
	if (torn)
		sim_cells_tear(saved, op);

	if (op->kind == SIM_REGISTER)
		sim_write(image->regs, 0, saved->cells.regs, SIM_STORE_ARRAY);
	else
		sim_write_pages(image, op->page, op->pages);
}

/* The end of an operation may make other pages of its sector decay. */
static void sim_save_decay(struct sim_image *image, const struct sim_chip *chip,
			   const struct sim_op *op)
{
	u32 first = round_down(op->page, sim_ageing_pages(chip)), page;

	if (op->kind == SIM_IDLE || !chip->stats.decayed)
		return;

	for (page = first; page < first + sim_ageing_pages(chip); page++) {
		if (!sim_page_is_saved(&image->saved, chip, page)) {
			sim_copy_pages(&image->saved, chip, page, 1);
			sim_write_pages(image, page, 1);
		}
	}
}

static void sim_save_all(struct sim_image *image, const struct sim_chip *chip)
{
	u32 pages = chip->model->pages;

	image->page_size = sim_configured_size(chip);
	sim_copy_pages(&image->saved, chip, 0, pages);
	sim_resize(image->array, pages * image->page_size);
	sim_resize(image->regs, SIM_STORE_ARRAY);
	sim_resize(image->weak, pages);
	sim_write_pages(image, 0, pages);
	sim_write(image->regs, 0, chip->cells.regs, SIM_STORE_ARRAY);
}

/**
 * sim_image_save() - bring the drives up to date
 * @image: the drives
 * @chip: the chip, after each message and at the end of each operation
 */
void sim_image_save(struct sim_image *image, const struct sim_chip *chip)
{
	const struct sim_op *ops[] = { &chip->op, &chip->suspended[0], &chip->suspended[1] };
	bool changed = false;
	u32 i;

	if (image->page_size != sim_configured_size(chip))
		sim_save_all(image, chip);

	for (i = 0; i < ARRAY_SIZE(ops); i++)
		changed |= ops[i]->kind != image->ops[i].kind || ops[i]->end != image->ops[i].end;
	if (!changed)
		return;

	for (i = 0; i < ARRAY_SIZE(ops); i++) {
		sim_save_operation(image, chip, &image->ops[i], false);
		sim_save_decay(image, chip, &image->ops[i]);
	}
	for (i = 0; i < ARRAY_SIZE(ops); i++) {
		sim_save_operation(image, chip, ops[i], true);
		image->ops[i] = *ops[i];
	}
}
