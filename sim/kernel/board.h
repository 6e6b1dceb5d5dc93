/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The kernel front end: a simulated SPI controller with chips on it.
 */
#ifndef SIM_KERNEL_BOARD_H
#define SIM_KERNEL_BOARD_H

#include <linux/gpio/driver.h>
#include <linux/spi/spi.h>

#include "compat.h"
#include "socket.h"

#define SIM_MAX_CHIPS	8

/* The ways of some real controllers, for &sim_config.quirks. The first three are of spi-mem. */
#define SIM_RESTARTS_READS	BIT(0)	/* every 256 bytes, at the address plus 256 */
#define SIM_ONLY_ARRAY_READS	BIT(1)	/* each read with an address is sent as 0Bh */
#define SIM_SMALL_WINDOW	BIT(2)	/* a read keeps only 20 bits of its address */
#define SIM_DROPS_SELECT	BIT(3)	/* the chip select rises after a plain transfer */
#define SIM_REFUSES_PLAIN	BIT(4)	/* plain messages fail */
#define SIM_DUAL_IN_TWO		BIT(5)	/* a dual read must be just two transfers */
#define SIM_KEEPS_CLOCK		BIT(6)	/* spi-mem stays at the clock of its first message */
#define SIM_STAYS_SELECTED	BIT(7)	/* after a failed message, until spi_setup() */

/**
 * struct sim_config - a board
 * @bus_num: the controller's number
 * @chips: for each chip select "part", "part:binary", "none", or NULL to end
 * @max_message: the longest message in bytes, or 0
 * @mem_only: the controller has nothing but spi-mem
 * @mem_too: it has spi-mem beside plain messages
 * @quirks: SIM_RESTARTS_READS and the like
 * @pio: it takes buffers that are unsafe for DMA
 * @dual: it has two data lines each way
 * @gpios: the chips' WP and RESET pins are wired to GPIOs
 * @vcc: each chip has a switched supply, which starts off
 * @store: the physical address of memory that holds the first chip, or 0
 */
struct sim_config {
	int bus_num;
	const char *chips[SIM_MAX_CHIPS];
	u32 max_message;
	bool mem_only;
	bool mem_too;
	u32 quirks;
	bool pio;
	bool dual;
	bool gpios;
	bool vcc;
	unsigned long store;
};

/**
 * struct sim_board - a controller with its chips
 * @config: what it was made from
 * @dev: its platform device
 * @host: the controller
 * @mem_hz: the clock of the last spi-mem message
 * @longest_mem: the most data bytes in any spi-mem message
 * @gpio: lines 2n and 2n + 1 are chip n's WP and RESET
 * @nr_chips: sockets
 * @chips: what is in them
 */
struct sim_board {
	struct sim_config config;
	struct device *dev;
	struct spi_controller *host;
	u32 mem_hz;
	u32 longest_mem;
	struct gpio_chip gpio;
	u32 nr_chips;
	struct sim_chip *chips[SIM_MAX_CHIPS];
};

int sim_board_build(struct sim_board *board);
int sim_bus_add(struct sim_board *board);
int sim_debugfs_add(struct sim_board *board);

const struct sim_model *dataflash_sim_model(unsigned int index);
struct sim_board *dataflash_sim_create(const struct sim_config *config);
void dataflash_sim_destroy(struct sim_board *board);

#endif /* SIM_KERNEL_BOARD_H */
