// SPDX-License-Identifier: GPL-2.0-only
/*
 * Running one program or erase, and deciding whether it has worked.
 */

#include "io.h"

/*
 * Read back what an operation has left. Return the most bits that are wrong in any
 * one page, where anything above @limit may be too low; or an error.
 */
static int dataflash_count_wrong_bits(struct dataflash_chip *chip, const struct dataflash_cmd *cmd,
				      u32 limit)
{
	u32 page, most = 0, end = cmd->page + cmd->nr_pages;
	int ret;

	if (!dataflash_is_erase(cmd->op))
		return dataflash_compare(chip, cmd->page, cmd->offset, cmd->len, cmd->data, limit);

	for (page = cmd->page; page < end && most <= limit; page++) {
		ret = dataflash_count_blank(chip, page, end - page);
		if (ret < 0)
			return ret;

		page += ret;
		if (page == end)
			break;

		/* The page has just read as not blank, so count at least one wrong bit. */
		ret = dataflash_compare(chip, page, 0, chip->geo.page_size, NULL, limit);
		if (ret < 0)
			return ret;
		most = max3(most, 1U, (u32)ret);
	}

	return most;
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

static int dataflash_blame_wp(struct dataflash_chip *chip, const struct dataflash_cmd *cmd)
{
	return dataflash_error(chip, -EROFS, "%s at page %u: ignored, as if WP were asserted\n",
			       dataflash_op_name(cmd->op), cmd->page);
}

static int dataflash_check_not_ignored(struct dataflash_io *io, const struct dataflash_cmd *cmd)
{
	int ret;

	ret = dataflash_check_writable(io->chip, cmd->page, cmd->page + cmd->nr_pages - 1);
	if (ret || cmd->page >= io->chip->part->wp_pages)
		return ret;

	/* On the oldest parts, WP shows in nothing but an ignored command. */
	ret = io->chip->family->was_ignored(io->chip, cmd);
	return ret > 0 ? dataflash_blame_wp(io->chip, cmd) : ret;
}

static int dataflash_explain_wrong_bits(struct dataflash_chip *chip,
					const struct dataflash_cmd *cmd)
{
	const char *name = dataflash_op_name(cmd->op);
	bool ignored = !chip->operation.seen_busy;

	if (chip->operation.lost_comp)
		return dataflash_note_power_loss(chip);

	/* Where the registers cannot be read, protection shows only as an ignored command. */
	if (ignored && chip->status.protection_on && !dataflash_has(chip, DATAFLASH_PROTECTION))
		return dataflash_error(chip, -EROFS, "%s at page %u: ignored, with protection on\n",
				       name, cmd->page);
	if (ignored && dataflash_controller_lacks(chip, DATAFLASH_READ_LOCKDOWN))
		return dataflash_error(chip, -EROFS, "%s at page %u: ignored, as if locked down\n",
				       name, cmd->page);
	if (ignored && cmd->page < chip->part->wp_pages)
		return dataflash_blame_wp(chip, cmd);

	return dataflash_error(chip, -EHWPOISON, "%s at page %u: the array holds other data\n",
			       name, cmd->page);
}

/* A page with stuck bits stays in use while half of its code's strength is left. */
static u32 dataflash_stuck_bits_allowed(const struct dataflash_io *io, u32 page)
{
	return dataflash_is_coded(io, page) && io->code->encode ? io->code->strength / 2 : 0;
}

/* Return how many stuck bits were let pass in the worst page, or an error. */
static int dataflash_verify_result(struct dataflash_io *io, const struct dataflash_cmd *cmd,
				   bool read_back)
{
	u32 allowed = dataflash_stuck_bits_allowed(io, cmd->page);
	struct dataflash_chip *chip = io->chip;
	bool failed = chip->status.failed;
	int ret = 0;

	/* An operation that was never seen running was either very quick, or ignored. */
	if (!chip->operation.seen_busy)
		ret = dataflash_check_not_ignored(io, cmd);
	else if (cmd->op == DATAFLASH_ERASE_CHIP && !failed)
		ret = dataflash_check_protected_blank(chip);
	if (ret)
		return ret;

	/* If the chip reports a failure, read back only where ECC may make up for it. */
	read_back |= !chip->operation.seen_busy || !dataflash_has(chip, DATAFLASH_ERROR_BIT);
	if (failed ? allowed : read_back)
		ret = dataflash_count_wrong_bits(chip, cmd, allowed);
	if (ret < 0)
		return ret;

	/* If the error bit is set and all bits read right, some of them are only weak. */
	if (failed && (!ret || ret > allowed))
		return dataflash_error(chip, -EHWPOISON,
				       "%s at page %u: the chip reports an error\n",
				       dataflash_op_name(cmd->op), cmd->page);

	return ret > allowed ? dataflash_explain_wrong_bits(chip, cmd) : ret;
}

static int dataflash_note_result(struct dataflash_io *io, const struct dataflash_cmd *cmd, int ret)
{
	if (ret < 0) {
		dataflash_count_failure(io->chip, cmd->op);
		io->erased.distrust_blank = true;
	} else if (!ret && dataflash_is_erase(cmd->op)) {
		bitmap_set(io->erased.pages, cmd->page, cmd->nr_pages);
	}

	if (IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_UBI) && ret >= 0 && dataflash_is_erase(cmd->op))
		dataflash_note_renewed(io, cmd->page, cmd->nr_pages);

	if (dataflash_has_client(io))
		io->client_ops->after_operation(io, cmd, min(ret, 0));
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

	ret = dataflash_check_epoch(io);
	if (ret)
		return ret;

	bitmap_clear(erased->pages, cmd->page, cmd->nr_pages);
	if (io->code)
		bitmap_clear(io->bad.renewed, cmd->page, cmd->nr_pages);
	if (erased->tail_page - cmd->page < cmd->nr_pages)
		erased->tail_offset = 0;

	ret = dataflash_start(io->chip, cmd);
	return ret ? dataflash_note_result(io, cmd, ret) : 0;
}

/**
 * dataflash_finish_change() - wait for the program or erase just started, and check it
 * @io: the chip's requests, within the request
 * @cmd: the operation
 * @flags: DATAFLASH_READ_BACK, DATAFLASH_LET_READERS_IN, or 0
 *
 * Return: 0 if the array holds the result; a positive number if it does but for stuck
 * bits that the code corrects; -EROFS if the chip refused; -EHWPOISON if it failed;
 * or an error of dataflash_finish().
 */
int dataflash_finish_change(struct dataflash_io *io, const struct dataflash_cmd *cmd,
			    unsigned int flags)
{
	int ret;

	dataflash_assert_request(io);

	ret = dataflash_finish(io->chip, flags & DATAFLASH_LET_READERS_IN);
	if (!ret)
		ret = dataflash_check_power(io->chip, cmd);
	if (ret >= 0)
		ret = dataflash_verify_result(io, cmd,
					      ret || (flags & DATAFLASH_READ_BACK) || io->verify);
	if (ret >= 0)
		dataflash_learn_from_success(io->chip, cmd->op);
	return dataflash_note_result(io, cmd, ret);
}

/**
 * dataflash_change() - run a program or erase, and check it
 * @io: the chip's requests, within the request
 * @cmd: the operation; its length may be lowered
 * @flags: see dataflash_finish_change()
 *
 * Return: 0, also with stuck bits that the code corrects, or an error as there.
 */
int dataflash_change(struct dataflash_io *io, struct dataflash_cmd *cmd, unsigned int flags)
{
	int ret;

	ret = dataflash_start_change(io, cmd);
	if (ret)
		return ret;

	ret = dataflash_finish_change(io, cmd, flags);
	return min(ret, 0);
}

/**
 * dataflash_erase_unit() - erase with one command, and check the result
 * @io: the chip's requests, within the request
 * @op: the command
 * @page: its unit's first page
 * @nr_pages: its unit's size
 *
 * Readers of other sectors may suspend it.
 *
 * Return: 0 or an error.
 */
int dataflash_erase_unit(struct dataflash_io *io, enum dataflash_op op, u32 page, u32 nr_pages)
{
	struct dataflash_cmd cmd = { .op = op, .page = page, .nr_pages = nr_pages };
	int ret;

	ret = dataflash_announce_operation(io, op, page, nr_pages);
	if (ret)
		return ret;

	return dataflash_change(io, &cmd, DATAFLASH_LET_READERS_IN);
}

/**
 * dataflash_store_page() - change all bytes of a page, outside of any write
 * @io: the requests to a chip with SRAM buffers, within the request
 * @op: DATAFLASH_PROGRAM or DATAFLASH_REPROGRAM, which are read back; DATAFLASH_REWRITE; or
 *	DATAFLASH_ERASE_SMALL
 * @page: the page
 * @data: its new bytes, with the spare ones; for a rewrite, those that it holds
 *
 * &dataflash_client_ops.before_operation is not called.
 *
 * Return: 0 or an error.
 */
int dataflash_store_page(struct dataflash_io *io, enum dataflash_op op, u32 page, const u8 *data)
{
	struct dataflash_cmd cmd = dataflash_page_cmd(io, op, page, data);
	int ret;

	dataflash_assert_request(io);

	if (dataflash_is_erase(op) || op == DATAFLASH_REWRITE)
		return dataflash_change(io, &cmd, 0);

	ret = io->chip->family->load(io->chip, 0, 0, data, cmd.len);
	if (ret)
		return ret;

	return dataflash_change(io, &cmd, DATAFLASH_READ_BACK);
}
