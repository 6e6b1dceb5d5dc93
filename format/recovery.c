// SPDX-License-Identifier: GPL-2.0-only
/*
 * Deciding what is left to do of a refresh or an erase that was cut short.
 *
 * The chip may have been written since, by a boot loader or a programmer. Then the copies
 * could be stale. But a page that the cut has destroyed exists only in its copy, so it takes
 * strong evidence to give that up.
 */

#include "format.h"

/* Other data are most unlikely to have this many 0 bits, all where a copy has them. */
#define DATAFLASH_REMAINING_BITS	64

/**
 * struct dataflash_damage - which pages of a refresh are not as they should be, a bit for each
 * @spoiled: those that are neither as they were nor as they are to be
 * @torn: those of them that look half erased or half programmed
 * @remains: those of these that still have so much of their data that nobody has written them
 */
struct dataflash_damage {
	u8 spoiled;
	u8 torn;
	u8 remains;
};

/**
 * dataflash_turned_crc() - compute the checksum of a page, from its second half on
 * @bytes: the page
 * @page_size: its size
 *
 * A page with a code holds its own CRC, so a CRC from byte 0 on is the same for all such pages.
 *
 * Return: the checksum.
 */
u32 dataflash_turned_crc(const u8 *bytes, u32 page_size)
{
	u32 half = page_size / 2;

	return dataflash_crc(dataflash_crc(0, bytes + half, half), bytes, half);
}

static u32 dataflash_page_crc(const struct dataflash_source *source,
			      const struct dataflash_copy *copy, const u8 *bytes)
{
	u32 size = source->geo->page_size;

	return copy->flags & DATAFLASH_COPY_TURNED ? dataflash_turned_crc(bytes, size) :
						     dataflash_crc(0, bytes, size);
}

static int dataflash_read_page(struct dataflash_source *source, u32 page)
{
	return source->read(source, page, source->geo->page_size, source->page);
}

/**
 * dataflash_read_copy() - get what a page of a refresh is to hold
 * @source: the chip
 * @copy: the page's part of the record
 * @to: room for it
 *
 * Return: 0, 1 if the copy is damaged, or an error of @source.
 */
int dataflash_read_copy(struct dataflash_source *source, const struct dataflash_copy *copy, u8 *to)
{
	u32 size = source->geo->page_size;
	int ret;

	memset(to, 0xff, size);
	if (copy->copy_page) {
		ret = source->read(source, copy->copy_page, size, to);
		if (ret)
			return ret;
		dataflash_undisguise(copy, to, size);
	}

	if (dataflash_page_crc(source, copy, to) != copy->new_crc)
		source->renew(source, copy->page, to);
	return dataflash_page_crc(source, copy, to) != copy->new_crc;
}

/**
 * dataflash_note_neighbours() - fill in the checksums of a refresh's neighbours, as they are now
 * @source: the chip
 * @refresh: the refresh, with its pages
 *
 * Return: 0 or an error of @source.
 */
int dataflash_note_neighbours(struct dataflash_source *source, struct dataflash_refresh *refresh)
{
	u32 page;
	int ret;

	refresh->joint_crc = 0;
	refresh->nr_neighbours = 0;
	for (page = refresh->first_page; page < refresh->end_page; page++) {
		if (!dataflash_is_neighbour(refresh, page))
			continue;

		ret = dataflash_read_page(source, page);
		if (ret)
			return ret;

		if (refresh->has_joint_crc)
			refresh->joint_crc = dataflash_crc(refresh->joint_crc, source->page,
							   source->geo->page_size);
		source->renew(source, page, source->page);
		refresh->neighbour_crcs[refresh->nr_neighbours++] =
			dataflash_turned_crc(source->page, source->geo->page_size);
	}

	return 0;
}

static int dataflash_find_damage(struct dataflash_source *source,
				 const struct dataflash_refresh *refresh,
				 struct dataflash_damage *damage)
{
	const struct dataflash_copy *copy = refresh->copies;
	u32 i, crc, zeros, size = source->geo->page_size;
	bool torn;
	int ret;

	*damage = (struct dataflash_damage){ 0 };
	for (i = 0; i < refresh->nr_copies; i++, copy++) {
		ret = dataflash_read_page(source, copy->page);
		if (ret)
			return ret;

		crc = dataflash_page_crc(source, copy, source->page);
		if (crc == copy->old_crc || crc == copy->new_crc ||
		    (copy->flags & DATAFLASH_COPY_STALE))
			continue;

		ret = dataflash_read_copy(source, copy, source->other);
		if (ret < 0)
			return ret;

		torn = dataflash_is_torn_from(source->page, source->other, size);
		zeros = dataflash_count_flips(source->page, NULL, size, DATAFLASH_REMAINING_BITS);
		source->renew(source, copy->page, source->page);
		if (dataflash_page_crc(source, copy, source->page) != copy->new_crc) {
			damage->spoiled |= BIT(i);
			damage->torn |= torn ? BIT(i) : 0;
			damage->remains |= torn && zeros >= DATAFLASH_REMAINING_BITS ? BIT(i) : 0;
		}
	}

	return 0;
}

/**
 * dataflash_find_spoiled() - find the pages of a refresh that hold neither old nor new bytes
 * @source: the chip
 * @refresh: the refresh
 *
 * Return: a bit for each of &dataflash_refresh.copies whose page does, or an error of @source.
 */
int dataflash_find_spoiled(struct dataflash_source *source, const struct dataflash_refresh *refresh)
{
	struct dataflash_damage damage;
	int ret;

	ret = dataflash_find_damage(source, refresh, &damage);
	if (ret)
		return ret;

	return damage.spoiled;
}

/* Return 1 if most neighbours have changed, 0 if not, or an error. */
static int dataflash_was_reflashed(struct dataflash_source *source,
				   const struct dataflash_refresh *refresh, bool *doubtful)
{
	struct dataflash_refresh now = *refresh;
	int ret = dataflash_note_neighbours(source, &now);
	u32 i, changed = 0;

	for (i = 0; i < refresh->nr_neighbours; i++)
		changed += now.neighbour_crcs[i] != refresh->neighbour_crcs[i];

	/* Version 1 cannot tell one changed neighbour from all. */
	*doubtful |= now.joint_crc != refresh->joint_crc;
	if (ret)
		return ret;

	return changed > 1 && 2 * changed > refresh->nr_neighbours;
}

/**
 * dataflash_judge_refresh() - mark the copies that must not be written back
 * @source: the chip
 * @refresh: a refresh that is not done; such copies get DATAFLASH_COPY_STALE
 * @doubtful: something else is known to have written to the chip
 *
 * Each attempt can have spoiled one page. If more are spoiled, or in doubt, only those are
 * restored that look torn. If the pages around them have changed, a blank one does not count as
 * torn, since it may have been erased on purpose.
 *
 * Return: 0 if the refresh is to be finished, 1 if it is dropped, or an error of @source.
 */
int dataflash_judge_refresh(struct dataflash_source *source, struct dataflash_refresh *refresh,
			    bool doubtful)
{
	u32 i, stale = 0, most = refresh->attempts + 1;
	struct dataflash_damage damage;
	int ret;

	if (refresh->page_size != source->geo->page_size)
		return 1;

	ret = dataflash_find_damage(source, refresh, &damage);
	if (ret || !damage.spoiled)
		return ret;

	ret = dataflash_was_reflashed(source, refresh, &doubtful);
	if (ret < 0)
		return ret;

	if (ret)
		stale = damage.spoiled & ~damage.remains;
	else if (doubtful || hweight8(damage.spoiled) > most)
		stale = damage.spoiled & ~damage.torn;
	if (stale == damage.spoiled || hweight8(damage.torn) > most)
		return 1;

	for (i = 0; i < refresh->nr_copies; i++)
		if (stale & BIT(i))
			refresh->copies[i].flags |= DATAFLASH_COPY_STALE;
	return 0;
}

/**
 * dataflash_is_half_erased() - ask whether a recorded erase has to be finished
 * @source: the chip
 * @erase: the erase
 *
 * Return: 1 if JFFS2 would take its block for empty, though a page is still as it was
 * before; 0 if not; or an error of @source.
 */
int dataflash_is_half_erased(struct dataflash_source *source, const struct dataflash_erase *erase)
{
	u32 i;
	int ret;

	if (erase->page_size != source->geo->page_size)
		return 0;

	ret = dataflash_read_page(source, erase->first_page);
	if (ret || !dataflash_jffs2_sees_empty(source->page))
		return ret;

	for (i = 1; !ret && i < erase->nr_pages; i++) {
		ret = dataflash_read_page(source, erase->first_page + i);
		if (!ret && dataflash_count_flips(source->page, NULL, erase->page_size, 0) &&
		    dataflash_crc(0, source->page, erase->page_size) == erase->crcs[i])
			return 1;
	}

	return ret;
}
