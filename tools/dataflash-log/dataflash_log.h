/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A log of records on an MTD partition, which overwrites its oldest records when it is full.
 *
 * A function that fails returns a negative errno value, which dataflash_log_strerror() explains.
 * One thread at a time may use a handle. Times are milliseconds since 1970, in UTC.
 */
#ifndef DATAFLASH_LOG_H
#define DATAFLASH_LOG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most bytes in a record. */
#define DATAFLASH_LOG_MAX_RECORD	4096

/* What a block and a record take on the flash, beside the records' own bytes. */
#define DATAFLASH_LOG_HEADER_SIZE	48
#define DATAFLASH_LOG_FRAMING		13

#define DATAFLASH_LOG_MIN_BLOCKS	2

/* In place of a record's time: that of the system's clock. */
#define DATAFLASH_LOG_NOW		(-1)

/* In place of a record's number: the oldest that the log still holds. */
#define DATAFLASH_LOG_OLDEST		0

struct dataflash_log;

/**
 * struct dataflash_log_record - a record
 * @data: its bytes
 * @len: how many, from 0 to DATAFLASH_LOG_MAX_RECORD
 * @time: when it was made, up to the year 2248; it may be earlier than the record before
 * @number: counts up from 1, and never repeats; a power cut may make it skip a few
 * @overwritten: how many numbers before this record were overwritten before the reader came
 * @damaged: how many more are missing, since their records are damaged or were cut short
 */
struct dataflash_log_record {
	const void *data;
	size_t len;
	int64_t time;
	uint64_t number;
	uint64_t overwritten;
	uint64_t damaged;
};

/**
 * struct dataflash_log_status - what a log holds
 * @records: how many; one that was damaged after its block had been filled still counts
 * @first_number: that of the oldest record, or 0 if there is none
 * @last_number: that of the newest
 * @first_time: the oldest record's time
 * @last_time: the newest record's time
 * @span: the bytes of flash from the start of the oldest record to that of the newest
 * @size: the bytes of flash in the log
 * @cycles: how often its blocks have been erased since it was formatted, at most
 */
struct dataflash_log_status {
	uint64_t records;
	uint64_t first_number;
	uint64_t last_number;
	int64_t first_time;
	int64_t last_time;
	uint64_t span;
	uint64_t size;
	uint64_t cycles;
};

/**
 * struct dataflash_log_place - where a block lies in its log, in bytes
 * @offset: from the log's start to the block's
 * @block_size: the size of the block
 * @size: that of the log
 */
struct dataflash_log_place {
	uint32_t offset;
	uint32_t block_size;
	uint32_t size;
};

/**
 * dataflash_log_format() - make an empty log that fills a partition
 * @partition: its label, or a path such as /dev/mtd3
 * @force: erase what it holds; the numbers go on from those of a log that was there
 *
 * Return: 0; -EEXIST if it holds a log that has had records, or -ENOTEMPTY if it holds other data,
 * unless @force is set; -EBUSY if it is mounted, is attached to UBI or has a writer; or another
 * error.
 */
int dataflash_log_format(const char *partition, bool force);

/**
 * dataflash_log_open() - open a log, with its oldest record as the next to be read
 * @log: set to the handle
 * @partition: its label, or a path such as /dev/mtd3; for a reader also a file with its bytes
 * @writer: open it for appending too, which only one handle at a time can
 *
 * This never writes to the flash.
 *
 * Return: 0; -ENOMEDIUM if there is no log; -EBUSY if there is a writer already; or another error.
 */
int dataflash_log_open(struct dataflash_log **log, const char *partition, bool writer);

/**
 * dataflash_log_close() - close a log
 * @log: the handle, or NULL
 */
void dataflash_log_close(struct dataflash_log *log);

/**
 * dataflash_log_append() - store a record, with the time of the system's clock
 * @log: a writer's handle
 * @data: its bytes
 * @len: how many
 * @number: set to its number, unless this is NULL
 *
 * Return: 0 once the record is safe from a power cut, or an error. After an error the record may
 * or may not be in the log, and the handle can still be used.
 */
int dataflash_log_append(struct dataflash_log *log, const void *data, size_t len, uint64_t *number);

/**
 * dataflash_log_append_many() - store as many records as one write can take
 * @log: a writer's handle
 * @records: each has its data, len and time, and gets its number and any DATAFLASH_LOG_NOW replaced
 * @count: how many
 *
 * On a flash that writes only whole pages, these records share their pages.
 *
 * Return: how many of the first @records are now safe, which is 0 only if @count is; or an error,
 * as from dataflash_log_append().
 */
int dataflash_log_append_many(struct dataflash_log *log, struct dataflash_log_record *records,
			      size_t count);

/**
 * dataflash_log_read() - read the next record
 * @log: the handle
 * @record: set to the record; its data last until the next call with this handle
 *
 * To follow a log, call this again a while after it has returned 0.
 *
 * Return: 1, or an error, or 0 at the log's end. There @record has only the counts of what is
 * missing before the end, and the number that would follow. The next record has those counts too.
 */
int dataflash_log_read(struct dataflash_log *log, struct dataflash_log_record *record);

/**
 * dataflash_log_seek() - go on reading at a number
 * @log: the handle
 * @number: the number, or DATAFLASH_LOG_OLDEST; if its record is gone, the next one read says so
 *
 * Return: 0; -ERANGE if the log has not yet given out the number before it; or another error.
 */
int dataflash_log_seek(struct dataflash_log *log, uint64_t number);

/**
 * dataflash_log_seek_time() - go on reading at the first record that has some time, or a later one
 * @log: the handle
 * @time: the time
 *
 * All records after that one follow, even if the clock has stepped back for them.
 *
 * Return: 0 or an error.
 */
int dataflash_log_seek_time(struct dataflash_log *log, int64_t time);

/**
 * dataflash_log_seek_last() - go on reading with the newest records
 * @log: the handle
 * @count: how many of them
 *
 * Return: 0 or an error.
 */
int dataflash_log_seek_last(struct dataflash_log *log, uint64_t count);

/**
 * dataflash_log_status() - find out what a log holds, without reading all of it
 * @log: the handle
 * @status: set to that
 *
 * Return: 0 or an error.
 */
int dataflash_log_status(struct dataflash_log *log, struct dataflash_log_status *status);

/**
 * dataflash_log_is_truncated() - ask whether the partition or file ends before its log does
 * @log: the handle
 *
 * Return: true if so. Even the newest records may then be missing, and no writer can open it.
 */
bool dataflash_log_is_truncated(const struct dataflash_log *log);

/**
 * dataflash_log_block_size() - give the size of the blocks that a new log would have
 * @erase_size: the partition's erase size, which is not 0
 *
 * Return: the size.
 */
uint32_t dataflash_log_block_size(uint32_t erase_size);

/**
 * dataflash_log_recognise() - ask whether a block of a log starts somewhere in a dump
 * @bytes: DATAFLASH_LOG_HEADER_SIZE bytes from there
 * @place: set to what they say
 *
 * Return: true if one does.
 */
bool dataflash_log_recognise(const void *bytes, struct dataflash_log_place *place);

/**
 * dataflash_log_strerror() - explain an error
 * @error: what a function returned
 *
 * Return: the words.
 */
const char *dataflash_log_strerror(int error);

#ifdef __cplusplus
}
#endif

#endif /* DATAFLASH_LOG_H */
