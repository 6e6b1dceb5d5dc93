// SPDX-License-Identifier: GPL-2.0-only
/*
 * Refreshing without a journal.
 */

#include <linux/random.h>

#include "upkeep.h"

/* With the refresh setting, one refresh follows this many commands in an account. */
#define DATAFLASH_REFRESH_RATIO	6

static int dataflash_refresh_page(struct dataflash_upkeep *upkeep, u32 page)
{
	u32 size = upkeep->chip->geo.page_size;
	enum dataflash_op op = DATAFLASH_REWRITE;
	u8 *bytes = upkeep->journal.page;
	int ret;

	ret = dataflash_yield(upkeep->io);
	if (ret)
		return ret;

	ret = dataflash_read_page(upkeep, page);
	if (ret)
		return ret;

	/*
	 * The chip's own rewrite keeps the data off the bus, but cannot correct them. A blank page
	 * is erased, so that it stays fit for a plain program.
	 */
	memcpy(upkeep->scratch, bytes, size);
	dataflash_renew_page(upkeep->io, page, bytes);
	if (!memchr_inv(bytes, 0xff, size))
		op = DATAFLASH_ERASE_SMALL;
	else if (memcmp(upkeep->scratch, bytes, size))
		op = DATAFLASH_REPROGRAM;

	/* Noise on the bus must not be written into the page, so those two need a second read. */
	if (op != DATAFLASH_REWRITE)
		ret = dataflash_compare(upkeep->chip, page, 0, size, upkeep->scratch, 0);
	if (ret > 0) {
		op = DATAFLASH_REWRITE;
		ret = dataflash_read_page(upkeep, page);
	}
	if (ret)
		return ret;

	return dataflash_write_page_checked(upkeep, op, page);
}

/**
 * dataflash_refresh_in_place() - refresh pages with no copy, so that a power cut destroys one
 * @upkeep: the chip's upkeep
 * @pages: the pages
 * @nr_pages: how many
 *
 * Return: 0; -EHWPOISON if all are done, but one has failed; -EROFS under WP or lockdown;
 * or another error.
 */
int dataflash_refresh_in_place(struct dataflash_upkeep *upkeep, const u32 *pages, u32 nr_pages)
{
	int ret, result = 0;
	u32 i;

	for (i = 0; i < nr_pages; i++) {
		ret = dataflash_refresh_page(upkeep, pages[i]);
		if (!ret)
			continue;
		if (ret != -EHWPOISON)
			return ret;

		/* Nothing more can be done for it, and the other pages must not be held up. */
		dataflash_note_rewritten(upkeep, pages[i], pages[i] + 1);
		result = ret;
	}

	return result;
}

/**
 * dataflash_earn_refresh() - count a command of the request, for the refresh setting
 * @upkeep: the chip's upkeep
 * @account: an account that it ages
 * @nr_pages: how many pages it erases or programs there
 *
 * Without a journal, nothing is known of earlier boots. So the setting has writes earn
 * refreshes, which go round the account. With both the page and the credit chosen at
 * random, a board that writes only a little in each boot still refreshes at the same rate,
 * and favours no page. The choice waits for the first write, since at probe a small board
 * may draw the same numbers in every boot.
 */
void dataflash_earn_refresh(struct dataflash_upkeep *upkeep, struct dataflash_account *account,
			    u32 nr_pages)
{
	const struct dataflash_geometry *geo = &upkeep->chip->geo;
	u32 ops = min(nr_pages, geo->unit_pages[DATAFLASH_UNIT_MEDIUM]);

	if (!account->next_page) {
		account->next_page = 1 + get_random_u32() % geo->rule_pages;
		account->credit = get_random_u32() % DATAFLASH_REFRESH_RATIO;
	}

	/* A block erase counts as more where block erases alone would outrun the refreshes. */
	account->credit += DIV_ROUND_UP(ops * DATAFLASH_REFRESH_RATIO * geo->rule_pages,
					dataflash_due_age(upkeep));
}

/**
 * dataflash_refresh_earned() - do the refreshes that an account has earned
 * @upkeep: the chip's upkeep
 * @account: the account
 *
 * They rest on no count, so they leave the sectors in the protection register alone, even
 * while protection is disabled. A page that refuses or fails is not the request's fault.
 *
 * Return: 0, or the error of a bus or chip that has failed.
 */
int dataflash_refresh_earned(struct dataflash_upkeep *upkeep, struct dataflash_account *account)
{
	struct dataflash_chip *chip = upkeep->chip;
	u32 page;
	int ret;

	while (account->credit >= DATAFLASH_REFRESH_RATIO && !dataflash_is_closed(upkeep->io)) {
		page = account->first_page + account->next_page++ % chip->geo.rule_pages;
		account->credit -= DATAFLASH_REFRESH_RATIO;

		ret = dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);
		if (ret)
			return ret;
		if (page >= upkeep->journal.first_page ||
		    dataflash_in_register(chip, DATAFLASH_REG_PROTECTION,
					  dataflash_sector_of(&chip->geo, page)))
			continue;

		ret = dataflash_refresh_in_place(upkeep, &page, 1);
		if (ret && ret != -EROFS && ret != -EHWPOISON)
			return ret;
	}

	return 0;
}
