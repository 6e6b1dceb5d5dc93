/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * SIM_CUT_LATER: a power cut that takes effect at the next power cycle.
 *
 * A real cut stops the host too, which a test cannot do. So the chip keeps working
 * and a file system can be unmounted cleanly, but the next power cycle discards
 * everything that happened after the cut.
 */
#ifndef SIM_MODEL_SNAPSHOT_H
#define SIM_MODEL_SNAPSHOT_H

#include "part.h"

struct sim_chip;

size_t sim_snapshot_size(const struct sim_model *model);
void sim_cut_later(struct sim_chip *chip);
void sim_return_to_cut(struct sim_chip *chip);

#endif /* SIM_MODEL_SNAPSHOT_H */
