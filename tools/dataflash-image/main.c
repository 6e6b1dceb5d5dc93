// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-image: making and inspecting chip images on the host.
 */

#include "image.h"

int main(int argc, char **argv)
{
	atexit(free_all);
	return run_command_line(&image_program, argc, argv);
}
