// SPDX-License-Identifier: GPL-2.0-only
/*
 * What a driver does in upkeep's place, if it is built without that.
 *
 * Its writes would age pages that the board expects to be refreshed, and could overwrite a
 * journal that holds the only copy of a page. So where upkeep is expected, it only reads.
 */

#include "upkeep.h"

/* Return 1 if one of the chip's last pages starts as a record does, 0 if none, or an error. */
static int dataflash_finds_record(struct dataflash_io *io)
{
	struct dataflash_chip *chip = io->chip;
	u32 page = dataflash_journal_start(&chip->geo);
	u8 tag[DATAFLASH_TAG_SIZE];
	bool found = false;
	int ret;

	ret = dataflash_begin_request(io);
	if (ret)
		return ret;

	while (!ret && !found && page < chip->geo.nr_pages) {
		ret = dataflash_read_array(chip, page++, 0, sizeof(tag), tag);
		found = !memcmp(tag, DATAFLASH_RECORD_TAG, sizeof(tag));
	}
	if (!ret)
		ret = dataflash_poll(chip);

	dataflash_end_request(io);
	return ret ? ret : found;
}

/**
 * dataflash_do_without_upkeep() - make the MTDs read-only if the board or the chip needs upkeep
 * @control: the chip, with no lock held and no MTD registered
 *
 * Return: 0 or an error.
 */
int dataflash_do_without_upkeep(struct dataflash_control *control)
{
	struct dataflash_chip *chip = control->chip;
	struct dataflash_upkeep_settings settings = dataflash_read_upkeep_settings(chip->dev);
	const char *reason = NULL;
	int ret;

	if (!chip->part->rewrite_limit)
		return 0;

	if (settings.journal == DATAFLASH_USE_OR_CREATE) {
		reason = "the journal setting";
	} else if (settings.refresh) {
		reason = "the refresh setting";
	} else if (settings.journal == DATAFLASH_JOURNAL_AUTO) {
		ret = dataflash_finds_record(control->io);
		if (ret < 0)
			return ret;
		if (ret)
			reason = "the journal on the chip";
	}

	if (reason) {
		dev_err(chip->dev,
			"read-only: %s needs a driver with CONFIG_MTD_ATMEL_DATAFLASH_UPKEEP\n",
			reason);
		dataflash_start_read_only(control);
	}
	if (settings.bad_blocks)
		dataflash_warn_of_no_ubi_option(chip);
	return 0;
}
