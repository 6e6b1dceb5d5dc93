// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading, writing and erasing through /dev/mtdN.
 */

#include <errno.h>
#include <fcntl.h>
#include <mtd/mtd-user.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "ctl.h"

/* Long work is done in pieces of at least so many pages, with a look at signals in between. */
#define PIECE_PAGES	64

#define MTD_CHAR_MAJOR	90

static char *device_of(const struct mtd *mtd)
{
	static char path[sizeof("/dev/mtd4294967295")];

	sprintf(path, "/dev/mtd%u", mtd->number);
	return path;
}

/* It is closed after each request, since an open MTD would keep the page size from changing. */
static int open_mtd(const struct mtd *mtd, int mode)
{
	int fd = open(device_of(mtd), mode);
	struct stat status;

	if (fd < 0)
		fatal_err("cannot open %s: %s", device_of(mtd), strerror(errno));

	/* Without devtmpfs, a "cp" to a missing device leaves a plain file in its place. */
	if (fstat(fd, &status) || !S_ISCHR(status.st_mode) ||
	    status.st_rdev != makedev(MTD_CHAR_MAJOR, 2 * mtd->number))
		fatal_err("%s is not the device of %s: mount devtmpfs on /dev", device_of(mtd),
			  mtd->name);
	return fd;
}

static void close_mtd(const struct mtd *mtd, int fd, bool done, const char *verb, u32 offset)
{
	if (!done) {
		heed_signals();
		fatal_err("cannot %s %s at 0x%x: %s. %s", verb, mtd->name, offset, strerror(errno),
			  errno == EROFS ? "Release the WP pin, and see dmesg" : "See dmesg");
	}
	close(fd);
}

/* A request that stops early tells why when it is repeated. */
static void transfer(const struct mtd *mtd, int fd, bool writing, u32 offset, struct bytes bytes)
{
	ssize_t len = 1;

	while (bytes.len && len > 0) {
		errno = EIO;
		len = writing ? pwrite(fd, bytes.data, bytes.len, offset) :
				pread(fd, bytes.data, bytes.len, offset);
		if (len > 0) {
			bytes = slice(bytes, len, bytes.len - len);
			offset += len;
		}
	}

	close_mtd(mtd, fd, !bytes.len, writing ? "write" : "read", offset);
}

/**
 * can_read() - ask whether the user may read an MTD
 * @mtd: the MTD
 *
 * Return: true if so.
 */
bool can_read(const struct mtd *mtd)
{
	return !access(device_of(mtd), R_OK);
}

/**
 * is_bad_block() - ask whether an erase block is marked bad
 * @mtd: the MTD
 * @offset: where the block starts
 *
 * Return: true if so.
 */
bool is_bad_block(const struct mtd *mtd, u32 offset)
{
	__kernel_loff_t at = offset;
	int fd, is_bad;

	if (!mtd->nr_bad_blocks)
		return false;

	fd = open_mtd(mtd, O_RDONLY);
	is_bad = ioctl(fd, MEMGETBADBLOCK, &at);
	close_mtd(mtd, fd, is_bad >= 0, "look for a bad block in", offset);
	return is_bad;
}

/**
 * piece_size() - size the pieces of long work
 * @mtd: the MTD
 *
 * Return: a multiple of its erase size; just that if it has bad blocks.
 */
u32 piece_size(const struct mtd *mtd)
{
	return round_up_to(mtd->nr_bad_blocks ? 1 : PIECE_PAGES * mtd->partition.area->page_bytes,
			   mtd->partition.erase_size);
}

/**
 * read_flash() - read some bytes
 * @mtd: the MTD
 * @offset: where they start
 * @len: how many
 *
 * Return: them.
 */
struct bytes read_flash(const struct mtd *mtd, u32 offset, u32 len)
{
	struct bytes bytes = { allocate(len), len };

	for (u32 done = 0, size; done < len; done += size) {
		size = lesser(piece_size(mtd), len - done);
		transfer(mtd, open_mtd(mtd, O_RDONLY), false, offset + done,
			 slice(bytes, done, size));
		if (size < len)
			show_progress("Reading", done + size, len);
	}

	return bytes;
}

/**
 * write_flash() - write some bytes
 * @mtd: the MTD
 * @offset: where they go
 * @bytes: them
 */
void write_flash(const struct mtd *mtd, u32 offset, struct bytes bytes)
{
	transfer(mtd, open_mtd(mtd, O_RDWR), true, offset, bytes);
}

/**
 * erase_flash() - erase some erase blocks
 * @mtd: the MTD
 * @offset: where they start
 * @len: their bytes
 */
void erase_flash(const struct mtd *mtd, u32 offset, u32 len)
{
	struct erase_info_user range = { offset, len };
	int fd = open_mtd(mtd, O_RDWR);

	close_mtd(mtd, fd, !ioctl(fd, MEMERASE, &range), "erase", offset);
}

/**
 * flash_holds() - compare some bytes with the chip
 * @mtd: the MTD
 * @offset: where they belong
 * @bytes: them
 *
 * Return: true if they are there.
 */
bool flash_holds(const struct mtd *mtd, u32 offset, struct bytes bytes)
{
	u8 found[16 * KIB];

	for (u32 done = 0, size; done < bytes.len; done += size) {
		size = lesser(sizeof(found), bytes.len - done);
		transfer(mtd, open_mtd(mtd, O_RDONLY), false, offset + done,
			 (struct bytes){ found, size });
		if (memcmp(found, bytes.data + done, size))
			return false;
	}

	return true;
}

static int open_otp(const struct mtd *mtd, int mode)
{
	int fd = open_mtd(mtd, mode), area = MTD_OTP_USER;

	if (ioctl(fd, OTPSELECT, &area))
		fatal_err("cannot select the OTP area of %s: %s", mtd->name, strerror(errno));
	return fd;
}

/**
 * read_otp() - read the user's OTP area
 * @mtd: any MTD of the chip
 *
 * Return: its bytes.
 */
struct bytes read_otp(const struct mtd *mtd)
{
	struct bytes bytes = { allocate(OTP_SIZE), OTP_SIZE };

	transfer(mtd, open_otp(mtd, O_RDONLY), false, 0, bytes);
	return bytes;
}

/**
 * write_otp() - program it, which the driver checks
 * @mtd: any MTD of the chip that is writable
 * @bytes: all its bytes
 */
void write_otp(const struct mtd *mtd, struct bytes bytes)
{
	transfer(mtd, open_otp(mtd, O_RDWR), true, 0, bytes);
}
