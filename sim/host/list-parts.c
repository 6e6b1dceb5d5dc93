// SPDX-License-Identifier: GPL-2.0-only
/*
 * Print each simulated part's name, pages, page size and pages per sector.
 */

#include <stdio.h>

#include "../model/part.h"

int main(void)
{
	const struct sim_model *model;
	unsigned int i;

	for (i = 0; (model = sim_model_at(i)); i++)
		printf("%s %u %u %u\n", model->name, model->pages, model->page, model->sector);

	return 0;
}
