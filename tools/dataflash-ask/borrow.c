// SPDX-License-Identifier: GPL-2.0-only
/*
 * Moving a chip from the dataflash driver to spidev, and back when the program ends.
 */

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "../dataflash-ctl/ctl.h"
#include "ask.h"

#define DRIVERS	"/sys/bus/spi/drivers"

struct target target = { .fd = -1 };

static const char *device, *old_override;

/**
 * cannot_ask() - end the program, though nothing is wrong with the chip
 * @why: the reason
 */
noreturn void cannot_ask(const char *why)
{
	printf("  not asked: %s\n", why);
	exit(EXIT_CANNOT_ASK);
}

static bool put_line(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);
	bool done = fd >= 0 && dprintf(fd, "%s\n", text) > 0;

	if (fd >= 0)
		close(fd);
	return done;
}

static char *override_path(void)
{
	return text_of(SPI_DEVICES "/%s/driver_override", device);
}

static void give_back(void)
{
	close(target.fd);
	put_line(DRIVERS "/spidev/unbind", device);
	put_line(override_path(), old_override);
	if (put_line(DRIVERS "/dataflash/bind", device))
		return;

	print_warn("the driver did not take %s back: see dmesg", device);
	_exit(EXIT_FAILURE);
}

/*
 * Writes behind the driver's back age their sector without its knowledge. So they go to a sector
 * that is rewritten whole at the end, and not to sector 0, where boot code lies. Nor do they go to
 * a borrowed journal, which a failure would leave in part.
 */
static u32 choose_sector(const struct mtd *mtd)
{
	const struct chip *chip = mtd->chip;
	u32 pages = chip->geo.rule_pages, end = mtd->end_page;

	if (!strcmp(get_text(chip, "journal_state"), "borrowed"))
		end = lesser(end, dataflash_journal_start(&chip->geo));
	end -= end % pages;

	if (mtd->partition.read_only)
		fatal_err("%s is read-only", mtd->name);
	if (mtd->nr_bad_blocks || end < mtd->first_page + pages)
		return 0;

	return end - pages;
}

/* A signal ends a wait for the user, but not the program, which has things to put back. */
static void carry_on(int number __always_unused)
{
}

static void outlast_signals(void)
{
	static const int numbers[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE };

	for (u32 i = 0; i < sizeof(numbers) / sizeof(*numbers); i++)
		sigaction(numbers[i], &(struct sigaction){ .sa_handler = carry_on }, NULL);
}

/**
 * borrow_chip() - fill &target, and take the chip from the driver until the program ends
 * @name: such as "spi0.0"
 * @scratch: a partition that may be written, or NULL
 */
void borrow_chip(const char *name, const char *scratch)
{
	const struct chip *chip = find_chip(name);
	const char *users = (char *)read_value("/sys/module/dataflash/refcnt").data, *node;

	target.part = chip->part;
	target.geo = chip->geo;
	if (scratch)
		target.first_page = choose_sector(find_mtd(chip, scratch));

	/* An unbind succeeds under a mounted or open MTD, and only this count knows of them all. */
	if (!users)
		cannot_ask("the driver must be a module, so that its users can be counted");
	if (strcmp(users, "0"))
		cannot_ask("an MTD of the driver is mounted, open, or attached to UBI");
	if (access(DRIVERS "/spidev", F_OK))
		cannot_ask("this needs spidev: load it, or set CONFIG_SPI_SPIDEV");

	device = chip->name;
	old_override = (char *)read_value(override_path()).data;
	if (!old_override || !strcmp(old_override, "(null)"))
		old_override = "";

	outlast_signals();
	if (!put_line(DRIVERS "/dataflash/unbind", device))
		fatal_err("cannot unbind %s: %s", device, strerror(errno));

	atexit(give_back);
	if (!put_line(override_path(), "spidev") || !put_line(DRIVERS "/spidev/bind", device))
		cannot_ask("spidev does not take the chip: see dmesg");

	node = text_of("/dev/spidev%s", device + strlen("spi"));
	target.fd = open(node, O_RDWR);
	if (target.fd < 0)
		cannot_ask(text_of("cannot open %s: %s", node, strerror(errno)));
}
