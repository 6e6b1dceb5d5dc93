// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding out which part is there, in whatever state it was left.
 */

#include <linux/delay.h>
#include <linux/string.h>
#include <linux/units.h>

#include "dataflash.h"

/* Slow enough for every part. */
#define DATAFLASH_DETECT_HZ	(10 * HZ_PER_MHZ)

#define DATAFLASH_VENDOR	0x1f

/* Run at the board's clock, but at most at @max_hz unless that is 0. */
static int dataflash_set_clock(struct dataflash *df, u32 max_hz)
{
	struct spi_device *spi = df->mem->spi;
	int ret;

	spi->max_speed_hz = min_not_zero(df->board_hz, max_hz);
	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(df->dev, ret, "cannot set the clock to %u Hz\n",
				     spi->max_speed_hz);
	return 0;
}

/*
 * The status is the one thing that a busy chip may be asked, so it comes first.
 * Returns -ENODEV if the chip did not answer it, which leaves the ID to try.
 */
static int dataflash_rouse(struct dataflash *df)
{
	int ret = dataflash_settle(df);

	/* The timeout has pulsed RESET, if the board can. */
	if (ret == -ETIMEDOUT && df->reset_gpio)
		ret = dataflash_settle(df);
	if (ret != -ENODEV)
		return ret;

	/* That has stirred a chip in ultra-deep power-down, which is now deaf for a while. */
	fsleep(DATAFLASH_GENEROUS_WAKE_US);
	return dataflash_wake(df) ?: dataflash_settle(df);
}

static int dataflash_identify_as(struct dataflash *df, const struct dataflash_family *family)
{
	bool has_status;
	int ret;

	df->family = family;
	ret = dataflash_rouse(df);
	if (ret && ret != -ENODEV)
		return ret;
	has_status = !ret;

	ret = dataflash_read_id(df, df->id);
	if (ret)
		return ret;

	if (df->id[0] == DATAFLASH_VENDOR)
		df->part = dataflash_part_by_id(df->id);
	else if (has_status)
		df->part = dataflash_part_by_density(df->status.density);
	return 0;
}

static int dataflash_identify(struct dataflash *df, const struct dataflash_family *likely)
{
	const struct dataflash_family *other =
		likely == &dataflash_at45 ? &dataflash_at25 : &dataflash_at45;
	u8 status;
	int ret;

	ret = dataflash_identify_as(df, likely);
	status = df->status.raw[0];
	if (!ret && !df->part && (df->id[0] == 0x00 || df->id[0] == 0xff))
		ret = dataflash_identify_as(df, other);
	if (ret || df->part)
		return ret;

	dev_err(df->dev, "no known chip: its ID reads %*ph, and its status %02x\n",
		DATAFLASH_ID_LEN, df->id, status);
	return -ENODEV;
}

static void dataflash_report_lost(struct dataflash *df, u32 feature, const char *what)
{
	if (df->part->features & ~df->features & feature)
		dev_notice(df->dev, "the controller's messages are too short for the %s\n", what);
}

static int dataflash_adopt_part(struct dataflash *df)
{
	const struct dataflash_part *part = df->part;
	int ret;

	df->family = part->family;
	df->features = part->features;

	/* Only now can it show that an operation is suspended. */
	ret = dataflash_set_clock(df, part->max_mhz * HZ_PER_MHZ) ?: dataflash_settle(df);
	if (ret)
		return ret;
	df->page_size = dataflash_reported_page_size(df);

	ret = df->family->init(df);
	if (ret)
		return dev_err_probe(df->dev, ret, "cannot set the chip up on this controller\n");

	dataflash_report_lost(df, DATAFLASH_MARKS, "protection register");
	dataflash_report_lost(df, DATAFLASH_USER_OTP, "user OTP area");
	dataflash_report_lost(df, DATAFLASH_FACTORY_OTP, "factory OTP area");
	return 0;
}

/**
 * dataflash_detect() - identify the chip, and make it ready for requests
 * @df: the chip, powered
 * @likely: the family that the board names; the ID has the last word
 *
 * Lowers the SPI device's clock if the part needs that.
 *
 * Return: 0, -ENODEV if there is no known chip, or another error.
 */
int dataflash_detect(struct dataflash *df, const struct dataflash_family *likely)
{
	u32 slow_hz = max_t(u32, DATAFLASH_DETECT_HZ, df->mem->spi->controller->min_speed_hz);
	int ret;

	mutex_lock(&df->lock);
	df->probing = true;
	ret = dataflash_set_clock(df, slow_hz);
	if (!ret)
		ret = dataflash_identify(df, likely);
	if (!ret)
		ret = dataflash_adopt_part(df);
	df->probing = false;
	mutex_unlock(&df->lock);
	return ret;
}
