// SPDX-License-Identifier: GPL-2.0-only
/*
 * The journal's records and their checksum, with seeded random input.
 *
 * Each page is allocated at its exact size, so that ASan sees any access past it.
 */

#include "test.h"

#define ROUNDS		300
#define JUNK_ROUNDS	30000
#define MAX_ENTRIES	((1024 - 20) / 6)
#define MAX_CYCLES	0x1ffff

static const struct dataflash_geometry at45db641e = { 32768, 264, 1024, 8, { 1, 8, 0 }, 1024 };

static const struct dataflash_geometry *const chips[] = {
	&at45db011d, &at45db161e, &at45db161e_binary, &at45db321e, &at45db641e, &at45db642d,
};

static const u32 limits[] = { 10000, 20000, 50000 };

static const struct dataflash_geometry *geo;
static u8 *page;

/* What was put into the page. */
static struct dataflash_header header;
static struct dataflash_counts counts;
static struct dataflash_entry entries[MAX_ENTRIES];
static struct dataflash_refresh refresh;
static struct dataflash_erase erase;

static void start_round(u32 round)
{
	geo = chips[round % ARRAY_SIZE(chips)];
	TRYING("round %u, with %u pages of %u bytes", round, geo->nr_pages, geo->page_size);
	free(page);
	page = malloc(geo->page_size);
	for (u32 i = 0; i < geo->page_size; i++)
		page[i] = random_below(256);
}

static void seal(u8 type, u32 len)
{
	header = (struct dataflash_header){
		.version = DATAFLASH_JOURNAL_VERSION,
		.type = type,
		.len = len,
		.sequence = 1 + random_below(~0U),
	};
	dataflash_seal_record(geo, page, &header);
}

static void make_counts(void)
{
	u32 nr_sectors = dataflash_nr_physical_sectors(geo), border = 0, len;

	counts.limit = limits[random_below(ARRAY_SIZE(limits))];
	counts.errors = random_below(0x20000);
	counts.nr_entries = nr_sectors + random_below(4);
	for (u32 i = 0; i < DATAFLASH_MAX_BAD_PAGES; i++)
		counts.bad_pages[i] = random_below(0x10000);
	counts.chip_id = dataflash_chip_id(page, 64);
	counts.marks.count = random_below(DATAFLASH_MAX_MARKS + 1);
	while (counts.nr_entries > dataflash_max_entries(geo, counts.marks.count))
		counts.marks.count--;
	for (u32 i = 0; i < counts.marks.count; i++)
		counts.marks.pages[i] = random_below(0x10000);
	len = dataflash_put_counts(page, &counts);

	for (u32 i = 0; i < counts.nr_entries; i++) {
		struct dataflash_entry *entry = &entries[i];

		if (i >= nr_sectors) {
			border += 1 + random_below(geo->nr_pages / 4);
			border -= border % geo->sector_pages ? 0 : 1;
			if (border == entry[-1].first_page)
				border += 2;
		}

		entry->first_page = i < nr_sectors ? i * geo->sector_pages : border;
		entry->cycles = i < nr_sectors ? random_below(2 * MAX_CYCLES) : 0;
		entry->age = random_below(random_below(2) ? counts.limit : 0x20000);
		entry->sweep_start = random_below(entry->age + 1);
		entry->nr_swept = random_below(geo->sector_pages);
		dataflash_put_entry(geo, page, i, entry);
	}

	seal(DATAFLASH_RECORD_COUNTS, len);
}

static void make_refresh(void)
{
	u32 journal = dataflash_journal_start(geo), next;

	memset(&refresh, 0, sizeof(refresh));
	refresh.page_size = geo->page_size;
	refresh.attempts = random_below(0x10000);
	refresh.first_page = 16 * random_below(journal / 16);
	refresh.end_page = refresh.first_page + 16;
	refresh.nr_copies = 1 + random_below(DATAFLASH_BATCH);
	refresh.nr_neighbours = random_below(2 * DATAFLASH_NEIGHBOURS * refresh.nr_copies + 1);
	for (u32 i = 0; i < refresh.nr_neighbours; i++)
		refresh.neighbour_crcs[i] = random_below(~0U);

	next = refresh.first_page;
	for (u32 i = 0; i < refresh.nr_copies; i++) {
		struct dataflash_copy *copy = &refresh.copies[i];

		copy->page = next + random_below(4);
		if (random_below(4))
			copy->copy_page = journal + random_below(geo->nr_pages - journal);
		copy->flags = random_below(16);
		copy->key = random_below(0x10000);
		put_unaligned_le32(random_below(~0U), copy->head);
		copy->old_crc = random_below(~0U);
		copy->new_crc = random_below(~0U);
		next = copy->page + 1;
	}

	seal(DATAFLASH_RECORD_REFRESH, dataflash_put_refresh(page, &refresh));
}

static void make_erase(void)
{
	erase.page_size = geo->page_size;
	erase.nr_pages = 1 + random_below(DATAFLASH_MAX_ERASE);
	erase.first_page = random_below(dataflash_journal_start(geo) - erase.nr_pages + 1);
	for (u32 i = 0; i < erase.nr_pages; i++)
		erase.crcs[i] = random_below(~0U);

	seal(DATAFLASH_RECORD_ERASE, dataflash_put_erase(page, &erase));
}

static void make_any(void)
{
	static void (*const makers[])(void) = { make_counts, make_refresh, make_erase };

	makers[random_below(ARRAY_SIZE(makers))]();
}

static void expect_header(void)
{
	struct dataflash_header found;

	EXPECT(dataflash_check_record(geo, page, &found));
	EXPECT_EQ(found.version, 2);
	EXPECT_EQ(found.type, header.type);
	EXPECT_EQ(found.len, header.len);
	EXPECT_EQ(found.sequence, header.sequence);
	for (u32 i = header.len; i < geo->page_size; i++)
		EXPECT_EQ(page[i], 0xff);
}

static u32 at_most(u32 value, u32 most)
{
	return value < most ? value : most;
}

static u32 crc_bit_by_bit(const u8 *bytes, u32 len)
{
	u32 crc = ~0U;

	for (u32 bit = 0; bit < 8 * len; bit++)
		crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1 ? 0xedb88320 : 0);
	return ~crc;
}

static void the_checksum_is_crc_32(void)
{
	EXPECT_EQ(dataflash_crc(0, (const u8 *)"123456789", 9), 0xcbf43926);

	for (u32 round = 0; round < ROUNDS; round++) {
		u32 len, split;

		start_round(round);
		len = random_below(geo->page_size + 1);
		split = random_below(len + 1);
		EXPECT_EQ(dataflash_crc(dataflash_crc(0, page, split), page + split, len - split),
			  crc_bit_by_bit(page, len));
	}
}

static void pages_that_hold_their_own_crc_are_told_apart(void)
{
	u32 last = 0, crc;

	for (u32 round = 0; round < ROUNDS; round++) {
		start_round(round);
		put_unaligned_le32(dataflash_crc(0, page, 252), page + 252);
		EXPECT_EQ(dataflash_crc(0, page, 256), 0x2144df1c);
		crc = dataflash_turned_crc(page, 256);
		EXPECT(crc != last);
		last = crc;
	}
}

/* These bytes are in Documentation/journal-format.rst, and on every chip with a journal. */
static void the_first_record_is_as_specified(void)
{
	start_round(0);
	dataflash_put_first_record(geo, page, true);
	EXPECT(!memcmp(page, "DFJL\x02\x01\x10\x00\x01\x00\x00\x00\x01\x97\x4b\x98", 16));
	EXPECT(dataflash_check_record(geo, page, &header));

	dataflash_put_first_record(geo, page, false);
	EXPECT(!memcmp(page, "DFJL\x01\x01\x10\x00\x01\x00\x00\x00\xe2\x90\xc4\x16", 16));
	EXPECT(dataflash_check_record(geo, page, &header));
	EXPECT_EQ(dataflash_get_counts(page).nr_entries, 0);
}

/* A swept page's age is the entry's less its sweep_start, so a lower start means older. */
static void counts_come_back_and_never_younger(void)
{
	for (u32 round = 0; round < ROUNDS; round++) {
		start_round(round);
		make_counts();
		expect_header();
		EXPECT_EQ(dataflash_get_counts(page).limit, counts.limit);
		EXPECT_EQ(dataflash_get_counts(page).errors, at_most(counts.errors, 0xffff));
		EXPECT_EQ(dataflash_get_counts(page).nr_entries, counts.nr_entries);
		for (u32 i = 0; i < DATAFLASH_MAX_BAD_PAGES; i++)
			EXPECT_EQ(dataflash_get_counts(page).bad_pages[i], counts.bad_pages[i]);
		EXPECT_EQ(dataflash_get_counts(page).chip_id, counts.chip_id);
		EXPECT_EQ(dataflash_get_counts(page).marks.count, counts.marks.count);
		for (u32 i = 0; i < counts.marks.count; i++)
			EXPECT_EQ(dataflash_get_counts(page).marks.pages[i], counts.marks.pages[i]);

		for (u32 i = 0; i < counts.nr_entries; i++) {
			struct dataflash_entry found = dataflash_get_entry(geo, page, i);
			const struct dataflash_entry *put = &entries[i];

			EXPECT_EQ(found.first_page, put->first_page);
			EXPECT_EQ(found.cycles, at_most(put->cycles, MAX_CYCLES));
			EXPECT_EQ(found.age, at_most(put->age, 0xffff));
			EXPECT(found.sweep_start <= put->sweep_start);
			EXPECT(at_most(put->sweep_start, counts.limit) <=
			       found.sweep_start + counts.limit / 32);
			EXPECT_EQ(found.nr_swept, found.sweep_start ? put->nr_swept : 0);
		}
	}
}

static void a_refresh_comes_back(void)
{
	struct dataflash_refresh found;

	for (u32 round = 0; round < ROUNDS; round++) {
		start_round(round);
		make_refresh();
		expect_header();
		dataflash_get_refresh(page, &found);
		EXPECT_EQ(found.page_size, refresh.page_size);
		EXPECT_EQ(found.attempts, refresh.attempts);
		EXPECT_EQ(found.first_page, refresh.first_page);
		EXPECT_EQ(found.end_page, refresh.end_page);
		EXPECT_EQ(found.nr_copies, refresh.nr_copies);
		EXPECT_EQ(found.nr_neighbours, refresh.nr_neighbours);
		EXPECT(!memcmp(found.copies, refresh.copies, sizeof(found.copies)));
		EXPECT(!memcmp(found.neighbour_crcs, refresh.neighbour_crcs,
			       sizeof(found.neighbour_crcs)));
	}
}

static void an_erase_comes_back(void)
{
	struct dataflash_erase found;

	for (u32 round = 0; round < ROUNDS; round++) {
		start_round(round);
		make_erase();
		expect_header();
		dataflash_get_erase(page, &found);
		EXPECT_EQ(found.page_size, erase.page_size);
		EXPECT_EQ(found.first_page, erase.first_page);
		EXPECT_EQ(found.nr_pages, erase.nr_pages);
		EXPECT(!memcmp(found.crcs, erase.crcs, erase.nr_pages * sizeof(u32)));
	}
}

static void every_flipped_bit_is_refused(void)
{
	struct dataflash_header found;

	for (u32 round = 0; round < ROUNDS; round++) {
		start_round(round);
		make_any();
		for (u32 bit = 0; bit < 8 * header.len; bit++) {
			page[bit / 8] ^= 1 << bit % 8;
			EXPECT(!dataflash_check_record(geo, page, &found));
			page[bit / 8] ^= 1 << bit % 8;
		}
		expect_header();
	}
}

static void repair_checksum(void)
{
	u32 len = get_unaligned_le16(page + 6);

	if (len >= 16 && len <= geo->page_size)
		put_unaligned_le32(dataflash_crc(dataflash_crc(0, page, 12), page + 16, len - 16),
				   page + 12);
}

static void expect_sound_counts(void)
{
	u32 nr_entries = dataflash_get_counts(page).nr_entries;

	EXPECT(!nr_entries || nr_entries >= dataflash_nr_physical_sectors(geo));
	EXPECT(nr_entries <= dataflash_max_entries(geo, 0));
	EXPECT(dataflash_get_counts(page).marks.count <= DATAFLASH_MAX_MARKS);
	for (u32 i = 0; i < nr_entries; i++) {
		struct dataflash_entry entry = dataflash_get_entry(geo, page, i);

		EXPECT(entry.first_page < geo->nr_pages);
		EXPECT(entry.sweep_start <= entry.age);
	}
}

static void expect_sound_refresh(void)
{
	u32 journal = dataflash_journal_start(geo);
	struct dataflash_refresh found;

	dataflash_get_refresh(page, &found);
	EXPECT(found.nr_copies >= 1 && found.nr_copies <= DATAFLASH_BATCH);
	EXPECT(found.first_page < found.end_page && found.end_page <= journal);
	EXPECT_EQ(found.first_page / geo->sector_pages, (found.end_page - 1) / geo->sector_pages);
	for (u32 i = 0; i < found.nr_copies; i++) {
		const struct dataflash_copy *copy = &found.copies[i];

		EXPECT(copy->page >= found.first_page && copy->page < found.end_page);
		EXPECT(!i || copy->page > copy[-1].page);
		EXPECT(!copy->copy_page ||
		       (copy->copy_page >= journal && copy->copy_page < geo->nr_pages));
	}
}

static void expect_sound_erase(void)
{
	struct dataflash_erase found;

	dataflash_get_erase(page, &found);
	EXPECT(found.nr_pages >= 1 && found.nr_pages <= DATAFLASH_MAX_ERASE);
	EXPECT(found.first_page + found.nr_pages <= dataflash_journal_start(geo));
}

/* Pure junk would fail at its first field, so most rounds spoil a few bytes of a good record. */
static void junk_with_a_good_checksum_stays_in_range(void)
{
	u32 passed[DATAFLASH_RECORD_ERASE + 1] = { 0 }, refused = 0;
	struct dataflash_header found;

	for (u32 round = 0; round < JUNK_ROUNDS; round++) {
		start_round(round);
		make_any();
		for (u32 n = 1 + random_below(random_below(8) ? 3 : header.len); n; n--)
			page[5 + random_below(header.len - 5)] = random_below(256);
		if (!random_below(8))
			page[4] = 1;
		if (!random_below(4))
			put_unaligned_le16(random_below(geo->page_size + 16), page + 6);
		repair_checksum();

		if (!dataflash_check_record(geo, page, &found)) {
			refused++;
			continue;
		}

		if (found.type == DATAFLASH_RECORD_COUNTS) {
			expect_sound_counts();
		} else if (found.type == DATAFLASH_RECORD_ERASE) {
			expect_sound_erase();
		} else {
			EXPECT_EQ(found.type, DATAFLASH_RECORD_REFRESH);
			expect_sound_refresh();
		}
		passed[found.type]++;
	}

	EXPECT(refused > JUNK_ROUNDS / 10);
	EXPECT(passed[DATAFLASH_RECORD_COUNTS] > JUNK_ROUNDS / 20);
	EXPECT(passed[DATAFLASH_RECORD_REFRESH] > JUNK_ROUNDS / 20);
	EXPECT(passed[DATAFLASH_RECORD_ERASE] > JUNK_ROUNDS / 20);
}

/* Each round's page rules out one key for each four of its bytes. */
static void a_copy_is_no_record_and_no_node(void)
{
	struct dataflash_header found;
	struct dataflash_copy copy = { 0 };
	u8 original[1056];

	for (u32 round = 0; round < ROUNDS; round++) {
		start_round(round);
		for (u32 i = 0; i < geo->page_size; i += 4)
			put_unaligned_le16((round % 4 ? 0x1985 : 0x8519) ^ ~(i / 4), page + i);
		if (round % 5 == 0)
			make_any();
		memcpy(original, page, geo->page_size);

		dataflash_disguise(&copy, page, geo->page_size);
		EXPECT(!dataflash_get_header(page, &found));
		EXPECT_EQ(dataflash_look_at(page), DATAFLASH_LOOKS_COPY);
		for (u32 i = 0; i < geo->page_size; i += 4)
			EXPECT(!dataflash_has_jffs2_magic(page + i));

		dataflash_undisguise(&copy, page, geo->page_size);
		EXPECT(!memcmp(page, original, geo->page_size));
	}
}

int main(int argc, char **argv)
{
	static const struct test_case cases[] = {
		CASE(the_checksum_is_crc_32),
		CASE(pages_that_hold_their_own_crc_are_told_apart),
		CASE(the_first_record_is_as_specified),
		CASE(counts_come_back_and_never_younger),
		CASE(a_refresh_comes_back),
		CASE(an_erase_comes_back),
		CASE(every_flipped_bit_is_refused),
		CASE(junk_with_a_good_checksum_stays_in_range),
		CASE(a_copy_is_no_record_and_no_node),
	};

	return run_cases(cases, ARRAY_SIZE(cases), argc, argv);
}
