// SPDX-License-Identifier: GPL-2.0-only
/*
 * The port through which a guest's tests handle the chip. It is one register. The
 * guest writes a line to it, byte by byte, and reads the answer up to a zero byte:
 *
 *	new PART[:binary]	replace the chip with an erased one; "none" removes it
 *	cycle			switch its power off and on
 *	wp 1, wp 0		assert or release its WP pin
 *	state			its clock, and the counters of dataflash_sim's state file
 *
 * The answer to a line that fails starts with "error".
 */

#include "qemu/osdep.h"
#include "exec/address-spaces.h"
#include "qapi/error.h"

#include "dataflash.h"

static void sim_control_new(struct sim_device *device, char *part, Error **errp)
{
	bool binary = g_str_has_suffix(part, ":binary");

	if (binary)
		*strrchr(part, ':') = '\0';
	if (!strcmp(part, "none"))
		sim_device_replace(device, NULL, false, errp);
	else if (sim_device_replace(device, part, binary, errp))
		sim_device_power_cycle(device);
}

static void sim_control_state(struct sim_device *device)
{
	const struct sim_stats *stats = &device->chip.stats;

	sim_device_sync(device);
	g_string_printf(device->control.reply,
			"virtual_ms %lld\nprograms %u\nerases %u\nsuspends %u\n"
			"protect_cycles %u\nirreversible %u\n",
			(sim_device_now(device) - device->ahead) / SCALE_MS, stats->programs,
			stats->erases, stats->suspends, stats->protect_cycles, stats->irreversible);
}

static void sim_control_run(struct sim_device *device, char *line, Error **errp)
{
	if (device->in_message)
		error_setg(errp, "a message is under way");
	else if (g_str_has_prefix(line, "new "))
		sim_control_new(device, line + strlen("new "), errp);
	else if (!strcmp(line, "cycle") && device->chip.model)
		sim_device_power_cycle(device);
	else if (!strcmp(line, "wp 1") || !strcmp(line, "wp 0"))
		device->chip.wp = !strcmp(line, "wp 1");
	else if (!strcmp(line, "state"))
		sim_control_state(device);
	else
		error_setg(errp, "cannot do '%s'", line);
}

static void sim_control_write(void *opaque, hwaddr offset, uint64_t byte, unsigned int size)
{
	struct sim_device *device = opaque;
	struct sim_control *control = &device->control;
	Error *error = NULL;

	if (byte != '\n') {
		g_string_append_c(control->request, byte);
		return;
	}

	g_string_truncate(control->reply, 0);
	sim_control_run(device, control->request->str, &error);
	g_string_truncate(control->request, 0);
	if (error) {
		g_string_printf(control->reply, "error: %s\n", error_get_pretty(error));
		error_free(error);
	}
}

static uint64_t sim_control_read(void *opaque, hwaddr offset, unsigned int size)
{
	struct sim_device *device = opaque;
	u8 byte = *device->control.reply->str;

	if (byte)
		g_string_erase(device->control.reply, 0, 1);
	return byte;
}

static const MemoryRegionOps sim_control_ops = {
	.read = sim_control_read,
	.write = sim_control_write,
};

/**
 * sim_control_init() - map the port, if it has an address
 * @device: the device
 */
void sim_control_init(struct sim_device *device)
{
	struct sim_control *control = &device->control;

	if (!control->address)
		return;

	control->request = g_string_new(NULL);
	control->reply = g_string_new(NULL);
	memory_region_init_io(&control->region, OBJECT(device), &sim_control_ops, device,
			      "dataflash.control", 1);
	memory_region_add_subregion_overlap(get_system_memory(), control->address,
					    &control->region, 1);
}
