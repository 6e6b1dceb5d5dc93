// SPDX-License-Identifier: GPL-2.0-only
/*
 * The way into all work that may write the journal.
 *
 * An error can leave an erase or a refresh recorded and not done, or a borrowed journal half
 * given back. A new record would say that those are over, so they come first.
 */

#include "upkeep.h"

static int dataflash_finish_giving_back(struct dataflash_upkeep *upkeep)
{
	bool needed = upkeep->request.end_page > upkeep->journal.first_page;
	int ret;

	if (!needed && !upkeep->journal.ending)
		return 0;

	ret = dataflash_finish_refresh(upkeep);
	if (!ret || dataflash_refresh_state(&upkeep->journal) == DATAFLASH_REFRESH_REWRITTEN)
		ret = dataflash_give_back(upkeep);
	if (ret != -EROFS && ret != -EDQUOT)
		return ret;
	if (!needed)
		return 0;

	return dataflash_error(upkeep->chip, -EROFS,
			       "write refused: the borrowed journal cannot be given back. Release WP\n");
}

/**
 * dataflash_begin_work() - make a request the one in hand, and clear the way for it
 * @upkeep: the chip's upkeep
 * @request: the write or erase; NULL for work that changes no page of an MTD
 *
 * Return: 0, -EROFS if the request's pages must not change, or another error.
 */
int dataflash_begin_work(struct dataflash_upkeep *upkeep, const struct dataflash_request *request)
{
	struct dataflash_journal *journal = &upkeep->journal;
	int ret;

	dataflash_assert_request(upkeep->io);

	upkeep->request = request ? *request : (struct dataflash_request){};
	if (journal->kept_from && upkeep->request.end_page > journal->kept_from)
		return dataflash_error(upkeep->chip, -EROFS,
				       "write refused: the pages from %u on are the new journal's. Reboot first\n",
				       journal->kept_from);
	if (!dataflash_has_journal(upkeep))
		return 0;

	ret = dataflash_finish_erase(upkeep);
	if (ret)
		return ret;

	ret = dataflash_finish_refresh_near(upkeep, upkeep->request.first_page,
					    upkeep->request.end_page);
	if (ret)
		return ret;

	return journal->borrowed ? dataflash_finish_giving_back(upkeep) : 0;
}
