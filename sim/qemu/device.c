// SPDX-License-Identifier: GPL-2.0-only
/*
 * The SSI device "dataflash": its properties, the bus, and the clock.
 *
 * QEMU's controllers move bytes in no time, but the model charges each bit its time
 * on the bus. So the chip's clock is QEMU's virtual clock, plus the bus time that the
 * guest has not had to wait for.
 */

#include "qemu/osdep.h"
#include "hw/qdev-properties-system.h"
#include "hw/qdev-properties.h"
#include "qapi/error.h"
#include "qemu/error-report.h"

#include "dataflash.h"

#define TYPE_DATAFLASH		"dataflash"
#define SIM_MAX_REPORTS		20

static struct sim_device *sim_device(void *object)
{
	return container_of(object, struct sim_device, parent);
}

static void sim_report(const struct sim_chip *chip)
{
	if (chip->violations <= SIM_MAX_REPORTS)
		error_printf("dataflash_sim: VIOLATION: %s, command %02xh: %s\n",
			     chip->model->name, chip->frame.code, chip->complaint);
}

/**
 * sim_device_now() - read the chip's clock
 * @device: the device
 *
 * Return: the time in nanoseconds.
 */
s64 sim_device_now(const struct sim_device *device)
{
	return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + device->ahead;
}

/**
 * sim_device_sync() - let the chip catch up with the clock, and the drives with the chip
 * @device: the device
 */
void sim_device_sync(struct sim_device *device)
{
	struct sim_chip *chip = &device->chip;

	if (!chip->model)
		return;

	sim_advance(chip, sim_device_now(device), device->in_message);
	sim_image_save(&device->image, chip);
	if (chip->op.kind != SIM_IDLE)
		timer_mod(device->end_timer, chip->op.end - device->ahead);
}

static void sim_operation_ends(void *device)
{
	sim_device_sync(device);
}

static void sim_cut(void *opaque)
{
	struct sim_device *device = opaque;

	sim_device_sync(device);
	error_printf("\ndataflash_sim: the power is cut while the chip is %s\n",
		     device->chip.op.kind == SIM_IDLE ? "idle" : "busy");
	kill(getpid(), SIGKILL);
}

/* Four cuts in five fall into the operation that has just started. */
static void sim_plan_cut(struct sim_device *device)
{
	struct sim_chip *chip = &device->chip;
	struct sim_rng rng;

	if (!device->cut || chip->stats.programs + chip->stats.erases < device->cut)
		return;

	device->cut = 0;
	sim_seed(&rng, device->seed);
	timer_mod(device->cut_timer, chip->now - device->ahead +
		  (chip->op.end - chip->now) * (sim_random(&rng) % 125) / 100);
}

static void sim_end_message(struct sim_device *device)
{
	s64 end;

	/* A command starts when the chip select rises, however long after its last bit. */
	sim_device_sync(device);
	end = sim_message_end(&device->message);
	device->ahead += MAX(end - sim_device_now(device), 0);
	device->in_message = false;

	sim_device_sync(device);
	sim_plan_cut(device);
}

static void sim_begin_message(struct sim_device *device)
{
	sim_message_begin(&device->message, &device->chip, device->selected_at, device->hz);
	device->in_message = true;
}

/*
 * Controllers and GPIO drivers pulse the chip select as they set up their pins. Without
 * a clock that is no command, but it does end ultra-deep power-down.
 */
static int sim_set_cs(SSIPeripheral *ssi, bool high)
{
	struct sim_device *device = sim_device(ssi);

	if (!high) {
		sim_device_sync(device);
		device->selected_at = sim_device_now(device);
		if (device->chip.power == SIM_ULTRA)
			sim_begin_message(device);
	} else if (device->in_message) {
		sim_end_message(device);
	}
	return 0;
}

static u32 sim_exchange(SSIPeripheral *ssi, u32 word)
{
	struct sim_device *device = sim_device(ssi);
	u8 tx = word, rx;

	if (!device->in_message)
		sim_begin_message(device);
	sim_message_add(&device->message, &tx, &rx, 1, 1);
	return rx;
}

/**
 * sim_device_power_cycle() - switch the chip off and on, and let its power-up delays pass
 * @device: the device
 */
void sim_device_power_cycle(struct sim_device *device)
{
	sim_device_sync(device);
	sim_set_power(&device->chip, false);
	sim_chip_start(&device->chip, sim_device_now(device), true);
	sim_device_sync(device);
}

static const struct sim_model *sim_find_part(const char *name, Error **errp)
{
	const struct sim_model *model;
	unsigned int i;

	for (i = 0; (model = sim_model_at(i)); i++)
		if (!g_ascii_strcasecmp(model->name, name))
			return model;

	error_setg(errp, "there is no part '%s'", name);
	error_append_hint(errp, "The parts are:");
	for (i = 0; (model = sim_model_at(i)); i++)
		error_append_hint(errp, " %s", model->name);
	error_append_hint(errp, "\n");
	return NULL;
}

/**
 * sim_device_replace() - put a new, erased chip into the socket
 * @device: the device
 * @part: its part, or NULL to leave the socket empty
 * @binary: it has binary pages
 * @errp: the error
 *
 * The chip is still without power, and the drives are as they were.
 *
 * Return: true if there is such a part, with such pages.
 */
bool sim_device_replace(struct sim_device *device, const char *part, bool binary, Error **errp)
{
	const struct sim_model *model = part ? sim_find_part(part, errp) : NULL;
	struct sim_chip *chip = &device->chip;

	if (part && !model)
		return false;
	if (binary && (model->has & SIM_GEN_D) != SIM_GEN_D) {
		error_setg(errp, "an %s cannot have binary pages", model->name);
		return false;
	}

	g_free(chip->cells.regs);
	g_free(chip->history);
	sim_chip_init(chip, sim_report);
	sim_seed(&chip->rng, device->seed);
	chip->model = model;
	if (model)
		sim_image_new_chip(&device->image, chip, binary, device->seed);
	return true;
}

static void sim_realize(SSIPeripheral *ssi, Error **errp)
{
	struct sim_device *device = sim_device(ssi);

	if (!device->part || !device->image.array || !device->hz) {
		error_setg(errp, "a dataflash needs a part, a drive, and a clock above 0 Hz");
		return;
	}
	if (!sim_device_replace(device, device->part, false, errp) ||
	    !sim_image_load(&device->image, &device->chip, errp))
		return;

	/* The chip select has a pull-up. */
	ssi->cs = true;
	device->end_timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, sim_operation_ends, device);
	device->cut_timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, sim_cut, device);
	sim_control_init(device);
	sim_device_power_cycle(device);
}

static Property sim_properties[] = {
	DEFINE_PROP_STRING("part", struct sim_device, part),
	DEFINE_PROP_DRIVE("drive", struct sim_device, image.array),
	DEFINE_PROP_DRIVE("regs", struct sim_device, image.regs),
	DEFINE_PROP_DRIVE("weak", struct sim_device, image.weak),
	DEFINE_PROP_UINT32("hz", struct sim_device, hz, 20000000),
	DEFINE_PROP_UINT32("seed", struct sim_device, seed, 1),
	DEFINE_PROP_UINT32("cut", struct sim_device, cut, 0),
	DEFINE_PROP_UINT64("control", struct sim_device, control.address, 0),
	DEFINE_PROP_END_OF_LIST(),
};

/* There is no reset handler: as on a real board, the chip sees nothing of a warm reset. */
static void sim_class_init(ObjectClass *class, void *data)
{
	SSIPeripheralClass *ssi = SSI_PERIPHERAL_CLASS(class);

	ssi->realize = sim_realize;
	ssi->transfer = sim_exchange;
	ssi->set_cs = sim_set_cs;
	ssi->cs_polarity = SSI_CS_LOW;
	DEVICE_CLASS(class)->desc = "Atmel/Adesto serial flash";
	device_class_set_props(DEVICE_CLASS(class), sim_properties);
}

static const TypeInfo sim_types[] = {
	{
		.name = TYPE_DATAFLASH,
		.parent = TYPE_SSI_PERIPHERAL,
		.instance_size = sizeof(struct sim_device),
		.class_init = sim_class_init,
	},
};

DEFINE_TYPES(sim_types)
