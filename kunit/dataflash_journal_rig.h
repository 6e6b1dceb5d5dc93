/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the suites for the journal share. They read and forge records by the
 * manual's description, and with the kernel's CRC-32, not the driver's.
 */
#ifndef DATAFLASH_JOURNAL_RIG_H
#define DATAFLASH_JOURNAL_RIG_H

#include <linux/crc32.h>
#include <linux/mtd/partitions.h>

#include "../format/compat.h"
#include "dataflash_rig.h"

/* The thousands of requests are quicker without plain messages. */
static inline struct rig *with_journal(struct rig *rig)
{
	rig_setting(rig, "journal", "1");
	rig->config.mem_too = true;
	return rig;
}

static inline struct rig *start_with_journal(struct rig *rig)
{
	struct kunit *test = rig->test;

	rig_open(with_journal(rig));
	KUNIT_ASSERT_STREQ(test, rig_show(rig, "journal"), "1");
	return rig;
}

static inline u32 journal_start(const struct rig *rig)
{
	return rig->param.model->pages / 32 * 31;
}

/* Data in the chip's last byte keep a journal from being borrowed. */
static inline void fill_the_end(struct rig *rig)
{
	sim_page(rig->chip, rig->param.model->pages - 1)[rig->chip->page_size - 1] = 0x00;
}

/* The driver gets no chance to write anything as it goes. */
static inline void cut_power(struct rig *rig)
{
	rig->chip->faults.vanished = true;
	rig_unbind(rig);
	dataflash_sim_heal(rig->chip);
	dataflash_sim_power_cycle(rig->chip);
}

static inline void cut_and_boot(struct rig *rig)
{
	cut_power(rig);
	rig_open(rig);
}

/* Age a sector quickly, by erasing blocks from @first_page on. */
static inline void erase_blocks(struct rig *rig, u32 first_page, u32 nr_pages, u32 ops)
{
	struct kunit *test = rig->test;
	u32 done;

	for (done = 0; done < ops; done += nr_pages)
		MUST(rig_erase(rig, first_page * rig_page(rig), nr_pages * rig_page(rig)));
}

static inline u32 record_word(const u8 *record, u32 at)
{
	return record[at] | record[at + 1] << 8 | record[at + 2] << 16 | (u32)record[at + 3] << 24;
}

static inline u32 record_crc(const u8 *record)
{
	u32 len = clamp(record[6] | record[7] << 8, 16, 256);

	return ~crc32_le(crc32_le(~0, record, 12), record + 16, len - 16);
}

static inline void seal_record(u8 *record)
{
	__le32 crc = cpu_to_le32(record_crc(record));

	memcpy(record + 12, &crc, sizeof(crc));
}

/* The page with the newest whole record. */
static inline u32 newest_record(struct rig *rig)
{
	u32 page, newest = 0, sequence = 0;

	dataflash_sim_sync(rig->chip);
	for (page = journal_start(rig); page < rig->param.model->pages; page++) {
		const u8 *record = sim_page(rig->chip, page);

		if (!memcmp(record, "DFJL", 4) && record_word(record, 12) == record_crc(record) &&
		    record_word(record, 8) > sequence) {
			sequence = record_word(record, 8);
			newest = page;
		}
	}

	KUNIT_ASSERT_NE(rig->test, newest, 0);
	return newest;
}

/* The age of the entry with that index, in the newest record. */
static inline u32 recorded_age(struct rig *rig, u32 index)
{
	return record_word(sim_page(rig->chip, newest_record(rig)), 20 + 6 * index) & 0xffff;
}

/* Make that entry give another age, and no sweep. The newest record must be a counts record. */
static inline void forge_age(struct rig *rig, u32 index, u32 age)
{
	u8 *record = sim_page(rig->chip, newest_record(rig));
	__le16 entry[2] = { cpu_to_le16(age) };

	memcpy(record + 20 + 6 * index, entry, 3);
	record[20 + 6 * index + 3] &= 0x80;
	seal_record(record);
}

/* Give the chip partitions of whole pages: "a" up to @border, and "b" from there on. */
static inline void two_partitions(struct rig *rig, u32 border, bool a_writable, bool b_writable)
{
	static struct mtd_partition parts[2];
	static struct flash_platform_data pdata = { .parts = parts, .nr_parts = 2 };

	parts[0] = (struct mtd_partition){
		.name = "a", .size = border * rig->param.model->page,
		.mask_flags = a_writable ? 0 : MTD_WRITEABLE,
	};
	parts[1] = (struct mtd_partition){
		.name = "b", .offset = MTDPART_OFS_APPEND, .size = MTDPART_SIZ_FULL,
		.mask_flags = b_writable ? 0 : MTD_WRITEABLE,
	};
	rig->info.platform_data = &pdata;
}

/* Bind the chip if need be, and make a partition the rig's MTD. */
static inline void use_partition(struct rig *rig, const char *name)
{
	struct kunit *test = rig->test;

	rig_close(rig);
	if (!rig->spi || !rig->spi->dev.driver)
		MUST(rig_bind(rig));
	rig->mtd = rig_get_mtd(rig, name);
}

#endif /* DATAFLASH_JOURNAL_RIG_H */
