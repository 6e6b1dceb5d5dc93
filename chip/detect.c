// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding out which part is there, in whatever state it was left.
 */

#include <linux/delay.h>
#include <linux/string.h>
#include <linux/units.h>

#include "chip.h"

/* Clocks for detection: one that suits any part and wire, and one for the D and E parts. */
#define DATAFLASH_DETECT_HZ		(1 * HZ_PER_MHZ)
#define DATAFLASH_HOOK_DETECT_HZ	(66 * HZ_PER_MHZ)

#define DATAFLASH_VENDOR	0x1f

/* The parts without an ID need so long before, after and between their messages. */
#define DATAFLASH_OLD_SELECT_NS	250

static const struct dataflash_family *const dataflash_families[] = {
	[DATAFLASH_AT45] = &dataflash_at45,
	[DATAFLASH_AT25] = PTR_IF(IS_ENABLED(CONFIG_MTD_ATMEL_DATAFLASH_NOR), &dataflash_at25),
};

static void dataflash_set_select_delays(struct dataflash_chip *chip, bool slow)
{
	struct spi_delay *delay;
	u32 i;

	for (i = 0; i < DATAFLASH_NR_SELECT_DELAYS; i++) {
		delay = dataflash_select_delay(chip->mem->spi, i);
		*delay = chip->board_delays[i];
		if (slow && spi_delay_to_ns(delay, NULL) < DATAFLASH_OLD_SELECT_NS)
			*delay = (struct spi_delay){DATAFLASH_OLD_SELECT_NS, SPI_DELAY_UNIT_NSECS};
	}
}

/* Run at the board's clock, but at most at @max_hz unless that is 0. */
static int dataflash_set_clock(struct dataflash_chip *chip, u32 max_hz)
{
	struct spi_device *spi = chip->mem->spi;
	int ret;

	spi->max_speed_hz = min_not_zero(chip->board_hz, max_hz);
	ret = spi_setup(spi);
	if (ret)
		return dev_err_probe(chip->dev, ret, "cannot set the clock to %u Hz\n",
				     spi->max_speed_hz);
	return 0;
}

/*
 * The status is the one thing that a busy chip may be asked, so it comes first.
 * Returns -ENODEV if the chip did not answer it, which leaves the ID to try.
 */
static int dataflash_wait_for_status(struct dataflash_chip *chip)
{
	int ret = dataflash_make_ready(chip);

	/* The timeout has pulsed RESET, if the board can. */
	if (ret == -ETIMEDOUT && chip->reset_gpio)
		ret = dataflash_make_ready(chip);
	if (ret != -ENODEV)
		return ret;

	/* Any message starts to wake a chip from ultra-deep power-down, which takes time. */
	fsleep(dataflash_times(chip)->wake_ultra_us);
	ret = dataflash_wake(chip);
	if (ret)
		return ret;

	return dataflash_make_ready(chip);
}

static int dataflash_identify_as(struct dataflash_chip *chip,
				 const struct dataflash_family *family)
{
	bool has_status;
	int ret;

	chip->family = family;
	ret = dataflash_wait_for_status(chip);
	if (ret && ret != -ENODEV)
		return ret;
	has_status = !ret;

	ret = dataflash_read_id(chip, chip->id);
	if (ret)
		return ret;

	if (chip->id[0] == DATAFLASH_VENDOR)
		chip->part = dataflash_part_by_id(chip->id);
	else if (has_status)
		chip->part = dataflash_part_by_density(chip->status.density);
	return 0;
}

static bool dataflash_nothing_answered(const struct dataflash_chip *chip)
{
	return !chip->part && (chip->id[0] == 0x00 || chip->id[0] == 0xff);
}

/* An AT45DB642's status can read FF. Finding it takes writes to its buffer, so try this last. */
static int dataflash_identify_by_buffer(struct dataflash_chip *chip)
{
	int ret;

	chip->family = &dataflash_at45;
	ret = dataflash_poll(chip);
	if (ret != -ENODEV)
		return ret;

	ret = chip->family->recover_status(chip);
	if (!ret)
		ret = dataflash_make_ready(chip);
	if (!ret)
		chip->part = dataflash_part_by_density(chip->status.density);
	return ret == -ENODEV ? 0 : ret;
}

/*
 * The family that the board names is tried first, but the ID decides. @status is set to
 * what that family's status read as. Finding no part is not an error.
 */
static int dataflash_try_families(struct dataflash_chip *chip, u32 max_hz, u8 *status)
{
	const struct spi_device *spi = chip->mem->spi;
	const struct dataflash_family *first = &dataflash_at45;
	const struct dataflash_family *second = dataflash_families[DATAFLASH_AT25];
	int ret;

	if (second && (strstarts(spi->modalias, "at25d") || strstarts(spi->modalias, "at26")))
		swap(first, second);

	ret = dataflash_set_clock(chip, max(max_hz, spi->controller->min_speed_hz));
	if (!ret)
		ret = dataflash_identify_as(chip, first);
	*status = chip->status.raw[0];
	if (!ret && second && dataflash_nothing_answered(chip))
		ret = dataflash_identify_as(chip, second);
	return ret;
}

/* The slowest parts cannot send their status at 66 MHz, so go by the part that the board names. */
static u32 dataflash_full_detect_hz(const struct dataflash_chip *chip)
{
	const struct dataflash_part *part;

	for (part = dataflash_parts; part->name; part++)
		if (part->max_mhz && !strcasecmp(part->name, chip->mem->spi->modalias))
			return min_t(u32, part->max_mhz * HZ_PER_MHZ, DATAFLASH_HOOK_DETECT_HZ);

	return DATAFLASH_HOOK_DETECT_HZ;
}

/*
 * Some controllers that have only spi-mem keep the clock of their first message, so
 * those start at full speed. Some that have plain messages too refuse them on their own
 * chip select, or raise it between the transfers, and must use spi-mem after all.
 */
static int dataflash_identify(struct dataflash_chip *chip)
{
	bool needs_hook;
	u8 status;
	int ret;

	ret = dataflash_try_families(chip, chip->hook_only ? dataflash_full_detect_hz(chip) :
					   DATAFLASH_DETECT_HZ, &status);
	needs_hook = chip->hook_only || ret == -EOPNOTSUPP;
	if (!chip->part && (!ret || ret == -EOPNOTSUPP) && dataflash_has_hook(chip)) {
		chip->hook_only = true;
		ret = dataflash_try_families(chip, DATAFLASH_DETECT_HZ, &status);
	}
	if (!ret && dataflash_nothing_answered(chip)) {
		chip->hook_only = needs_hook;
		ret = dataflash_identify_by_buffer(chip);
	}
	if (ret || chip->part)
		return ret;

	dev_err(chip->dev, "no known chip: its ID reads %*ph, and its status %02x. %s\n",
		DATAFLASH_ID_LEN, chip->id, status, dataflash_nothing_answered(chip) ?
		"Nothing answers: check VCC, RESET and CS, and whether SI and SO are swapped" :
		"That is another part, a loose wire, or a clock that is too fast");
	return -ENODEV;
}

static void dataflash_report_lack(struct dataflash_chip *chip, u32 feature, const char *what)
{
	if (dataflash_controller_lacks(chip, feature))
		dev_notice(chip->dev, "the controller's messages are too short for the %s\n", what);
}

static int dataflash_adopt_part(struct dataflash_chip *chip)
{
	const struct dataflash_part *part = chip->part;
	int ret;

	if (!dataflash_families[part->family])
		return dev_err_probe(chip->dev, -EOPNOTSUPP,
				     "the %s needs a driver with CONFIG_MTD_ATMEL_DATAFLASH_NOR\n",
				     part->name);

	chip->family = dataflash_families[part->family];
	chip->features = part->features;
	chip->geo = dataflash_part_geometry(part);

	dataflash_set_select_delays(chip, !part->id_len);

	/* Only now is all of the status read, which may show a suspended operation. */
	ret = dataflash_make_ready(chip);
	if (!ret)
		ret = dataflash_set_clock(chip, part->max_mhz * HZ_PER_MHZ);
	if (!ret)
		ret = dataflash_check_wiring(chip);
	if (!ret && chip->family->identify)
		ret = chip->family->identify(chip);
	if (ret)
		return ret;
	chip->geo.page_size = dataflash_reported_page_size(chip);
	chip->power = DATAFLASH_STANDBY;
	dataflash_recall_resize(chip);

	ret = chip->hook_only ? chip->family->check_hook(chip) : 0;
	if (!ret)
		ret = chip->family->init(chip);
	if (ret)
		return dev_err_probe(chip->dev, ret, "cannot set the chip up on this controller\n");

	dataflash_report_lack(chip, DATAFLASH_PROTECTION, "protection register");
	dataflash_report_lack(chip, DATAFLASH_USER_OTP, "user OTP area");
	dataflash_report_lack(chip, DATAFLASH_FACTORY_OTP, "factory OTP area");

	/* From here on a loss of power is noticed, and this is what will be restored. */
	ret = dataflash_poll(chip);
	if (ret)
		return ret;

	ret = dataflash_read_register(chip, DATAFLASH_REG_PROTECTION);
	if (ret)
		return ret;

	return dataflash_learn_frozen(chip);
}

static void dataflash_restore_clock(void *chip)
{
	dataflash_set_select_delays(chip, false);
	dataflash_set_clock(chip, 0);
}

/**
 * dataflash_chip_init() - set up the state of a chip that is not known yet
 * @chip: zeroed memory
 * @mem: the way to the chip
 */
void dataflash_chip_init(struct dataflash_chip *chip, struct spi_mem *mem)
{
	chip->dev = &mem->spi->dev;
	chip->mem = mem;
	rt_mutex_init(&chip->gate);
	rt_mutex_init(&chip->lock);
}

/**
 * dataflash_detect() - identify the chip, and make it ready for requests
 * @chip: the chip, powered
 *
 * If the part needs that, the SPI device is slowed down until the unbind.
 *
 * Return: 0, -ENODEV if there is no known chip, or another error.
 */
int dataflash_detect(struct dataflash_chip *chip)
{
	struct spi_device *spi = chip->mem->spi;
	u32 i;
	int ret;

	lockdep_assert_held(&chip->lock);

	chip->board_hz = spi->max_speed_hz;
	for (i = 0; i < DATAFLASH_NR_SELECT_DELAYS; i++)
		chip->board_delays[i] = *dataflash_select_delay(spi, i);

	ret = devm_add_action(chip->dev, dataflash_restore_clock, chip);
	if (ret)
		return ret;

	dataflash_set_select_delays(chip, true);
	ret = dataflash_bus_init(chip);
	if (ret)
		return ret;

	ret = dataflash_identify(chip);
	if (ret)
		return ret;

	return dataflash_adopt_part(chip);
}
