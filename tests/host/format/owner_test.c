// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whose the journal's pages are, for rings as version 1 left them. Its copies are the pages
 * themselves, here those of a JFFS2.
 */

#include "test.h"

#define ROUNDS		3000
#define PAGE		528
#define START		3968
#define RING		128

static const struct dataflash_geometry *const geo = &at45db161e;
static u8 chip[4096][PAGE];
static u32 next, sequence;

static int read_chip(struct dataflash_source *source, u32 page, u32 len, u8 *to)
{
	(void)source;
	memcpy(to, chip[page], len);
	return 0;
}

static struct dataflash_ring search(void)
{
	u8 page[PAGE], other[PAGE];
	struct dataflash_source source = { geo, read_chip, NULL, page, other };
	struct dataflash_slot slots[RING];
	struct dataflash_ring ring;

	EXPECT_EQ(dataflash_search_ring(&source, START, slots, &ring), 0);
	return ring;
}

static void fill(u8 *page, bool starts_with_node)
{
	for (u32 i = 0; i < PAGE; i += 4)
		put_unaligned_le32(random_below(~0U), page + i);
	if (starts_with_node)
		put_unaligned_le16(DATAFLASH_JFFS2_MAGIC, page);
}

static u8 *take_page(void)
{
	return chip[START + next++ % RING];
}

/* A counts record with no body, or the refresh of page 0 with no copy. */
static void write_record(u8 type)
{
	struct dataflash_header header = {
		.version = 1, .type = type, .len = type == DATAFLASH_RECORD_COUNTS ? 16 : 42,
		.sequence = ++sequence,
	};
	u8 *page = take_page();

	memset(page, 0, PAGE);
	put_unaligned_le16(1, page + 22);
	dataflash_seal_record(geo, page, &header);
}

static void write_copies(u32 count)
{
	while (count--)
		memcpy(take_page(), chip[random_below(64)], PAGE);
}

/* The journal is in its first or second round, and lost power while it made copies. */
static void make_ring(u32 round)
{
	u32 end = 1 + random_below(2 * RING);

	TRYING("round %u", round);
	for (u32 page = 0; !round && page < 64; page++)
		fill(chip[page], page % 2);

	memset(chip[START], 0xff, RING * PAGE);
	next = 0;
	sequence = 0;
	write_record(DATAFLASH_RECORD_COUNTS);
	while (next < end) {
		if (random_below(3)) {
			write_copies(random_below(DATAFLASH_BATCH + 1));
			write_record(DATAFLASH_RECORD_REFRESH);
		}
		write_record(DATAFLASH_RECORD_COUNTS);
	}

	write_copies(random_below(DATAFLASH_BATCH + 1));
	if (random_below(2))
		fill(take_page(), false);
}

static bool has_copy_at(u32 page)
{
	return dataflash_look_at(chip[page]) >= DATAFLASH_LOOKS_FILE_SYSTEM;
}

static void a_ring_that_nobody_touched_is_its_own(void)
{
	for (u32 round = 0; round < ROUNDS; round++) {
		struct dataflash_ring ring;

		make_ring(round);
		ring = search();
		EXPECT_EQ(ring.sequence, sequence);
		EXPECT_EQ(ring.foreign_page, 0);
		EXPECT(!ring.erased_in_part);

		for (u32 ahead = ring.nr_to_replace + 1; ahead < RING; ahead++)
			EXPECT(!has_copy_at(START + (ring.newest_page + ahead) % RING));
	}
}

static void a_block_with_new_nodes_is_always_found(void)
{
	for (u32 round = 0; round < ROUNDS; round++) {
		u32 pages = 8 << random_below(3),
			block = START + pages * random_below(RING / pages);
		struct dataflash_ring ring;

		make_ring(round);
		memset(chip[block], 0xff, pages * PAGE);
		for (u32 i = 0, used = 1 + random_below(pages); i < used; i++)
			fill(chip[block + i], !i || random_below(2));

		ring = search();
		EXPECT(ring.foreign_page || !ring.newest_page);
	}
}

/* JFFS2 may have kept a copy in another block, and have erased its original. */
static void an_erased_block_beside_copies_is_found(void)
{
	u32 found = 0;

	for (u32 round = 0; round < ROUNDS; round++) {
		u32 block = START + 16 * random_below(RING / 16), copies = 0;
		struct dataflash_ring ring;

		make_ring(round);
		if (next <= RING + DATAFLASH_BATCH + 1)
			continue;

		memset(chip[block], 0xff, 16 * PAGE);
		for (u32 page = START; page < START + RING; page++)
			copies += has_copy_at(page);

		ring = search();
		EXPECT(ring.erased_in_part);
		EXPECT_EQ(!!ring.foreign_page, !!copies);
		found++;
	}

	EXPECT(found > ROUNDS / 4);
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(a_ring_that_nobody_touched_is_its_own),
		CASE(a_block_with_new_nodes_is_always_found),
		CASE(an_erased_block_beside_copies_is_found),
	};

	return run_cases(cases, ARRAY_SIZE(cases), argc, argv);
}
