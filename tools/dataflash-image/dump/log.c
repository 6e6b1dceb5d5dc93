// SPDX-License-Identifier: GPL-2.0-only
/*
 * Recognising a record log in a dump.
 */

#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

#include <duration.h>

#include "../../dataflash-log/dataflash_log.h"
#include "dump.h"

/**
 * log_around() - ask whether a block of a record log starts somewhere
 * @bytes: the bytes of an MTD
 * @offset: the place in them
 *
 * Return: the whole log, as far as it lies in @bytes; or no bytes.
 */
struct bytes log_around(struct bytes bytes, u32 offset)
{
	struct dataflash_log_place place;

	if (bytes.len - offset < DATAFLASH_LOG_HEADER_SIZE ||
	    !dataflash_log_recognise(bytes.data + offset, &place) || place.offset > offset)
		return slice(bytes, 0, 0);

	offset -= place.offset;
	return slice(bytes, offset, lesser(place.size, bytes.len - offset));
}

/* Return 0 or an error. The count in the library's status would include damaged records. */
static int read_log(const char *path, struct dataflash_log_status *status, u64 *missing)
{
	struct dataflash_log_record record;
	struct dataflash_log *log;
	int ret;

	ret = dataflash_log_open(&log, path, false);
	if (ret)
		return ret;

	ret = dataflash_log_status(log, status);
	status->records = 0;
	for (bool more = !ret; more; more = ret > 0) {
		ret = dataflash_log_read(log, &record);
		status->records += ret > 0;
		*missing += ret < 0 ? 0 : record.damaged;
	}

	dataflash_log_close(log);
	return ret;
}

/**
 * log_details() - say what a record log holds
 * @bytes: the log
 *
 * Return: words that can follow its name.
 */
const char *log_details(struct bytes bytes)
{
	int ret, fd = memfd_create("log", 0);
	struct dataflash_log_status status;
	u64 missing = 0;

	if (fd < 0 || write(fd, bytes.data, bytes.len) != (ssize_t)bytes.len)
		fatal_err("cannot make a temporary file: %s", strerror(errno));

	ret = read_log(text_of("/dev/fd/%d", fd), &status, &missing);
	close(fd);
	if (ret)
		return text_of(", but %s", dataflash_log_strerror(ret));
	if (!status.records)
		return ", empty";

	return text_of(", %ju record%s%s\n" INDENT "from number %ju at %s to %ju at %s\n"
		       INDENT "make unpack gives them, as does dataflash-log read after extract",
		       status.records, status.records == 1 ? "" : "s",
		       missing ? ", and some that are damaged or were cut short" : "",
		       status.first_number, time_text(status.first_time), status.last_number,
		       time_text(status.last_time));
}
