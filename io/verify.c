// SPDX-License-Identifier: GPL-2.0-only
/*
 * Running one program or erase, and deciding whether it has worked.
 */

#include "io.h"

/* Return 1 if the array differs from what @cmd was to leave there, 0, or an error. */
static int dataflash_differs(struct dataflash_chip *chip, const struct dataflash_cmd *cmd)
{
	struct dataflash_cmd compare = {
		.op = DATAFLASH_COMPARE,
		.page = cmd->page,
		.nr_pages = 1,
		.buffer = cmd->buffer,
	};
	int ret;

	if (dataflash_is_erase(cmd->op)) {
		ret = dataflash_count_blank(chip, cmd->page, cmd->nr_pages);
		return ret < 0 ? ret : ret < cmd->nr_pages;
	}

	if (cmd->op == DATAFLASH_PROGRAM_BYTES) {
		ret = dataflash_fetch(chip, cmd->page, cmd->offset, cmd->len);
		return ret ?: !!memcmp(chip->buf, cmd->data, cmd->len);
	}

	return dataflash_run(chip, &compare) ?: chip->status.mismatch;
}

/* If WP is asserted as it starts, a chip erase runs and passes over the protected sectors. */
static int dataflash_check_protected_blank(struct dataflash_chip *chip)
{
	const struct dataflash_geometry *geo = &chip->geo;
	u32 sector, page, pages;
	int ret;

	ret = dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);
	if (ret)
		return ret;

	for_each_set_bit(sector, chip->sectors[DATAFLASH_REG_PROTECTION].set,
			 dataflash_nr_sectors(geo)) {
		page = dataflash_sector_start(geo, sector);
		pages = dataflash_sector_start(geo, sector + 1) - page;
		ret = dataflash_count_blank(chip, page, pages);
		if (ret < 0)
			return ret;
		if (ret < pages)
			return dataflash_error(chip, -EROFS,
					       "WP kept sector %s out of a chip erase\n",
					       dataflash_sector_name(geo, sector).text);
	}

	return 0;
}

static int dataflash_verify_result(struct dataflash_chip *chip, const struct dataflash_cmd *cmd)
{
	const char *name = dataflash_op_names[cmd->op];
	bool seen_busy = chip->operation.seen_busy;
	int ret;

	/* An operation that was never seen running was either very quick, or ignored. */
	if (!seen_busy) {
		ret = dataflash_check_writable(chip, cmd->page, cmd->page + cmd->nr_pages - 1);
		if (ret)
			return ret;
	}

	if (chip->status.failed)
		return dataflash_error(chip, -EHWPOISON,
				       "%s at page %u: the chip reports an error\n",
				       name, cmd->page);
	if (seen_busy && dataflash_has(chip, DATAFLASH_ERROR_BIT))
		return cmd->op == DATAFLASH_ERASE_CHIP ? dataflash_check_protected_blank(chip) : 0;

	ret = dataflash_differs(chip, cmd);
	if (ret <= 0)
		return ret;

	/* Where the registers cannot be read, protection shows only as an ignored command. */
	if (!seen_busy && chip->status.protection_on && !dataflash_has(chip, DATAFLASH_PROTECTION))
		return dataflash_error(chip, -EROFS, "%s at page %u: ignored, with protection on\n",
				       name, cmd->page);
	if (!seen_busy && dataflash_lost(chip, DATAFLASH_READ_LOCKDOWN))
		return dataflash_error(chip, -EROFS, "%s at page %u: ignored, as if locked down\n",
				       name, cmd->page);

	return dataflash_error(chip, -EHWPOISON, "%s at page %u: the array holds other data\n",
			       name, cmd->page);
}

static int dataflash_note_result(struct dataflash_io *io, const struct dataflash_cmd *cmd, int ret)
{
	if (ret) {
		io->chip->stats[cmd->op].errors++;
		io->erased.distrust_blank = true;
	}

	io->observer->after(io->observer, cmd, ret);
	return ret;
}

/**
 * dataflash_start_change() - start a program or erase
 * @io: the chip's requests, within the request
 * @cmd: the operation; its length may be lowered
 *
 * Return: 0, after which the caller must call dataflash_finish_change(), or an error.
 */
int dataflash_start_change(struct dataflash_io *io, struct dataflash_cmd *cmd)
{
	struct dataflash_erased_pages *erased = &io->erased;
	int ret;

	dataflash_assert_request(io);

	bitmap_clear(erased->pages, cmd->page, cmd->nr_pages);
	if (erased->tail_page - cmd->page < cmd->nr_pages)
		erased->tail_offset = 0;

	ret = dataflash_start(io->chip, cmd);
	return ret ? dataflash_note_result(io, cmd, ret) : 0;
}

static void dataflash_let_readers_in(void *io, ktime_t until)
{
	dataflash_end_turn(io);
	dataflash_sleep_until(until);
	dataflash_take_turn(io, DATAFLASH_NO_PAGE);
}

/**
 * dataflash_finish_change() - wait for the program or erase just started, and check it
 * @io: the chip's requests, within the request
 * @cmd: the operation, whose SRAM buffer must be unchanged
 *
 * During an erase readers get their turns, and overwrite &dataflash_chip.buf.
 *
 * Return: 0 if the array holds the result, -EROFS if the chip refused, -EHWPOISON
 * if it failed, or an error of dataflash_finish().
 */
int dataflash_finish_change(struct dataflash_io *io, const struct dataflash_cmd *cmd)
{
	bool erase = dataflash_is_erase(cmd->op);
	int ret;

	dataflash_assert_request(io);

	ret = dataflash_finish(io->chip, erase ? dataflash_let_readers_in : NULL, io) ?:
	      dataflash_verify_result(io->chip, cmd);
	return dataflash_note_result(io, cmd, ret);
}

/**
 * dataflash_change() - run a program or erase, and check it
 * @io: the chip's requests, within the request
 * @cmd: the operation; its length may be lowered
 *
 * Return: as dataflash_finish_change().
 */
int dataflash_change(struct dataflash_io *io, struct dataflash_cmd *cmd)
{
	return dataflash_start_change(io, cmd) ?: dataflash_finish_change(io, cmd);
}
