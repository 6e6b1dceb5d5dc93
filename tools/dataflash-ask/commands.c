// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chips' commands, sent through spidev. An AT45's go through its first SRAM buffer.
 */

#include <errno.h>
#include <linux/spi/spidev.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <time.h>

#include "ask.h"

#define READ_ID			0x9f
#define SUSPEND			0xb0
#define RESUME			0xd0
#define RESET			0xf0
#define ENTER_DEEP		0xb9
#define LEAVE_DEEP		0xab

#define AT45_READ_STATUS	0xd7
#define AT45_READ_PAGE		0xd2
#define AT45_READ_BUFFER	0xd4
#define AT45_WRITE_BUFFER	0x84
#define AT45_ULTRA_DEEP		0x79
#define AT45_READY		0x8000
#define AT45_DENSITY		0x3800
#define AT45_SUSPENDED		0x0001

#define AT25_READ_STATUS	0x05
#define AT25_READ		0x0b
#define AT25_WRITE_ENABLE	0x06
#define AT25_CONFIRM		0xd0
#define AT25_BUSY		0x0100
#define AT25_SUSPENDED		0x0002

#define MHZ			1000000

/* The SPI core gives this for a controller with nothing but spi-mem. No header has it. */
#define ENOTSUPP		524

static const u8 at45_opcodes[DATAFLASH_NR_OPS] = {
	[DATAFLASH_ERASE_SMALL] = 0x81,
	[DATAFLASH_ERASE_MEDIUM] = 0x50,
	[DATAFLASH_ERASE_LARGE] = 0x7c,
	[DATAFLASH_PROGRAM] = 0x88,
	[DATAFLASH_REPROGRAM] = 0x83,
	[DATAFLASH_PROGRAM_BYTES] = 0x02,
	[DATAFLASH_COMPARE] = 0x60,
	[DATAFLASH_TRANSFER] = 0x53,
};

static const u8 at25_opcodes[DATAFLASH_NR_OPS] = {
	[DATAFLASH_ERASE_SMALL] = 0x20,
	[DATAFLASH_ERASE_MEDIUM] = 0x52,
	[DATAFLASH_ERASE_LARGE] = 0xd8,
	[DATAFLASH_PROGRAM_BYTES] = 0x02,
};

/* Send a header, and then send @out or receive @in. */
static void exchange(const u8 *header, u32 header_len, const u8 *out, u8 *in, u32 len)
{
	struct spi_ioc_transfer transfers[] = {
		{ .tx_buf = (uintptr_t)header, .len = header_len },
		{ .tx_buf = (uintptr_t)out, .rx_buf = (uintptr_t)in, .len = len },
	};

	if (ioctl(target.fd, len ? SPI_IOC_MESSAGE(2) : SPI_IOC_MESSAGE(1), transfers) >= 0)
		return;

	if (errno == EMSGSIZE || errno == EINVAL || errno == EOPNOTSUPP || errno == ENOTSUPP)
		cannot_ask(text_of("the controller takes no plain message of %u bytes",
				   header_len + len));
	fatal_err("the SPI controller failed command %02xh: %s", header[0], strerror(errno));
}

#define SEND(...) exchange((u8[]){ __VA_ARGS__ }, sizeof((u8[]){ __VA_ARGS__ }), NULL, NULL, 0)

static void exchange_at(u8 opcode, u32 address, u32 dummies, const u8 *out, u8 *in, u32 len)
{
	u8 header[8] = { opcode };

	put_number(header + 1, 3, true, address);
	exchange(header, 4 + dummies, out, in, len);
}

static u32 address_of(u32 page)
{
	u32 size = target.geo.page_size, binary = dataflash_binary_size(size);

	return page * (size == binary ? size : 2 * binary);
}

/**
 * open_bus() - set the clock, and see that the chip answers
 * @id: gets its ID, and what follows that
 *
 * Return: the clock in Hz.
 */
u32 open_bus(u8 id[static LONG_ID_LEN])
{
	u32 hz;

	/* Otherwise each sleep may last 50 us longer. */
	prctl(PR_SET_TIMERSLACK, 1UL);

	if (ioctl(target.fd, SPI_IOC_RD_MAX_SPEED_HZ, &hz))
		fatal_err("cannot read the clock: %s", strerror(errno));
	if (target.part->max_mhz && (!hz || hz > target.part->max_mhz * MHZ))
		hz = target.part->max_mhz * MHZ;

	/* Parts without an ID need 250 ns around each message, which half a cycle then gives. */
	if (!target.part->id_len && (!hz || hz > MHZ))
		hz = MHZ;
	if (hz && ioctl(target.fd, SPI_IOC_WR_MAX_SPEED_HZ, &hz))
		fatal_err("cannot set the clock to %u Hz: %s", hz, strerror(errno));

	exchange((u8[]){ READ_ID }, 1, NULL, id, LONG_ID_LEN);
	if (is_all((struct bytes){ id, LONG_ID_LEN }, id[0]) &&
	    (target.part->id_len || ((read_status() ^ target.part->density << 8) & AT45_DENSITY)))
		cannot_ask("the chip is silent without the driver, which may switch its supply");
	return hz;
}

/**
 * now_us() - read the clock
 *
 * Return: microseconds, from any start.
 */
u64 now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

/**
 * sleep_until() - sleep, whatever signals come
 * @us: the end, as now_us() counts
 */
void sleep_until(u64 us)
{
	struct timespec end = { .tv_sec = us / 1000000, .tv_nsec = us % 1000000 * 1000 };

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL) == EINTR)
		;
}

/**
 * has_right_id() - read the ID
 *
 * Return: true if it is the part's, or if the part has none.
 */
bool has_right_id(void)
{
	u8 id[DATAFLASH_ID_LEN];

	if (!target.part->id_len)
		return true;

	exchange((u8[]){ READ_ID }, 1, NULL, id, sizeof(id));
	return !memcmp(id, target.part->id, target.part->id_len);
}

/**
 * repeat_status() - read the status, which a chip repeats for as long as it is clocked
 * @bytes: the result
 * @len: how many bytes to read
 */
void repeat_status(u8 *bytes, u32 len)
{
	exchange((u8[]){ is_nor() ? AT25_READ_STATUS : AT45_READ_STATUS }, 1, NULL, bytes, len);
}

/**
 * read_status() - read the status once
 *
 * Return: its first byte times 256, plus the second if the part has one.
 */
u32 read_status(void)
{
	u8 bytes[2] = { 0 };

	repeat_status(bytes, has(DATAFLASH_ERROR_BIT) ? 2 : 1);
	return get_number(bytes, 2, true);
}

/**
 * is_busy() - decode a status
 * @status: as from read_status()
 *
 * Return: true if an operation is running.
 */
bool is_busy(u32 status)
{
	return is_nor() ? status & AT25_BUSY : !(status & AT45_READY);
}

/**
 * write_buffer() - fill an AT45's buffer
 * @data: a page of bytes
 */
void write_buffer(const u8 *data)
{
	exchange_at(AT45_WRITE_BUFFER, 0, 0, data, NULL, target.geo.page_size);
}

/**
 * read_buffer() - read an AT45's buffer
 * @data: room for a page
 */
void read_buffer(u8 *data)
{
	exchange_at(AT45_READ_BUFFER, 0, 1, NULL, data, target.geo.page_size);
}

/**
 * read_page() - read the array
 * @page: the page
 * @data: room for it
 */
void read_page(u32 page, u8 *data)
{
	exchange_at(is_nor() ? AT25_READ : AT45_READ_PAGE, address_of(page), is_nor() ? 1 : 4, NULL,
		    data, target.geo.page_size);
}

/**
 * send_operation() - start an operation
 * @op: its kind
 * @page: its first page
 * @offset: for DATAFLASH_PROGRAM_BYTES, where in the page it starts; otherwise 0
 * @data: likewise its bytes, or NULL
 * @len: how many they are
 */
void send_operation(enum dataflash_op op, u32 page, u32 offset, const u8 *data, u32 len)
{
	if (is_nor())
		SEND(AT25_WRITE_ENABLE);
	exchange_at((is_nor() ? at25_opcodes : at45_opcodes)[op], address_of(page) + offset, 0,
		    data, NULL, len);
}

/**
 * suspend_erase() - suspend the running erase
 *
 * Return: false if it has ended, or if the chip ignores the command.
 */
bool suspend_erase(void)
{
	SEND(SUSPEND);
	sleep_until(now_us() + 2 * target.part->times->suspend_us);
	return read_status() & (is_nor() ? AT25_SUSPENDED : AT45_SUSPENDED);
}

/**
 * resume_erase() - undo suspend_erase()
 */
void resume_erase(void)
{
	SEND(RESUME);
	sleep_until(now_us() + target.part->times->resume_us + 1);
}

/**
 * reset_chip() - abort the running operation
 */
void reset_chip(void)
{
	if (is_nor())
		SEND(RESET, AT25_CONFIRM);
	else
		SEND(RESET, 0, 0, 0);
	sleep_until(now_us() + 2 * target.part->times->reset_us);
}

/**
 * power_down_and_wake() - let the chip sleep for a moment
 * @ultra: in ultra-deep power-down
 */
void power_down_and_wake(bool ultra)
{
	SEND(ultra ? AT45_ULTRA_DEEP : ENTER_DEEP);
	sleep_until(now_us() + 100000);
	SEND(LEAVE_DEEP);
	sleep_until(now_us() + 1000);
}

/**
 * is_protected() - read whether an AT45's sector protection is enabled
 *
 * Return: true if it is; false also for a part that has none to enable.
 */
bool is_protected(void)
{
	return can_enable_protection() && (read_status() & AT45_PROTECT);
}

/**
 * enable_protection() - enable or disable an AT45's sector protection
 * @on: which
 */
void enable_protection(bool on)
{
	SEND(0x3d, 0x2a, 0x7f, on ? 0xa9 : 0x9a);
}
