// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deciding whether a program or erase has worked.
 */

#include "dataflash.h"

/* Return 1 if the array differs from what @cmd was to leave there, 0, or an error. */
static int dataflash_differs(struct dataflash *df, const struct dataflash_cmd *cmd)
{
	struct dataflash_cmd compare = {
		.op = DATAFLASH_COMPARE,
		.page = cmd->page,
		.nr_pages = 1,
		.buffer = cmd->buffer,
	};
	int ret;

	if (dataflash_is_erase(cmd->op)) {
		ret = dataflash_count_blank(df, cmd->page, cmd->nr_pages);
		return ret < 0 ? ret : ret < cmd->nr_pages;
	}

	if (cmd->op == DATAFLASH_PROGRAM_BYTES) {
		ret = dataflash_fetch(df, cmd->page, cmd->offset, cmd->len);
		return ret ?: !!memcmp(df->buf, cmd->data, cmd->len);
	}

	return dataflash_run(df, &compare) ?: df->status.mismatch;
}

/* If WP is asserted as it starts, a chip erase runs and passes over the marked sectors. */
static int dataflash_check_marked_blank(struct dataflash *df)
{
	struct dataflash_sectors marks;
	u32 sector, page, pages;
	char name[4];
	int ret;

	ret = dataflash_read_sectors(df, DATAFLASH_REG_MARKS, &marks);
	if (ret)
		return ret;

	for_each_set_bit(sector, marks.map, DATAFLASH_MAX_SECTORS) {
		page = dataflash_sector_start(df, sector);
		pages = dataflash_sector_start(df, sector + 1) - page;
		ret = dataflash_count_blank(df, page, pages);
		if (ret < 0)
			return ret;
		if (ret < pages)
			return dataflash_error(df, -EROFS,
					       "WP kept sector %s out of a chip erase\n",
					       dataflash_sector_name(df, sector, name));
	}

	return 0;
}

static int dataflash_judge(struct dataflash *df, const struct dataflash_cmd *cmd)
{
	const char *name = dataflash_op_names[cmd->op];
	bool taken = df->job.taken;
	int ret;

	/* It was either over very soon, or ignored. */
	if (!taken) {
		ret = dataflash_check_writable(df, cmd->page, cmd->page + cmd->nr_pages - 1);
		if (ret)
			return ret;
	}

	if (df->status.failed)
		return dataflash_error(df, -EIO, "%s at page %u: the chip reports an error\n",
				       name, cmd->page);
	if (taken && dataflash_has(df, DATAFLASH_ERROR_BIT))
		return cmd->op == DATAFLASH_ERASE_CHIP ? dataflash_check_marked_blank(df) : 0;

	ret = dataflash_differs(df, cmd);
	if (ret <= 0)
		return ret;

	/* Where the registers cannot be read, this is all that shows of them. */
	if (!taken && df->status.enforced && !dataflash_has(df, DATAFLASH_MARKS))
		return dataflash_error(df, -EROFS, "%s at page %u: ignored, with protection on\n",
				       name, cmd->page);
	if (!taken && (df->part->features & ~df->features & DATAFLASH_LOCKDOWN))
		return dataflash_error(df, -EROFS, "%s at page %u: ignored, as if locked down\n",
				       name, cmd->page);

	return dataflash_error(df, -EIO, "%s at page %u: the array holds other data\n",
			       name, cmd->page);
}

/**
 * dataflash_verify() - finish the program or erase just launched, and check it
 * @df: the chip
 * @cmd: the operation, whose SRAM buffer must be unchanged
 *
 * Return: 0 if the array holds the result, -EROFS if the chip refused, -EIO if
 * it failed, or an error of dataflash_finish().
 */
int dataflash_verify(struct dataflash *df, const struct dataflash_cmd *cmd)
{
	int ret;

	ret = dataflash_finish(df);
	if (ret)
		return ret;

	ret = dataflash_judge(df, cmd);
	if (ret)
		dataflash_count_failure(df, cmd->op);
	return ret;
}
