/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The BCH codes of the spare bytes, for programs on the host.
 */
#ifndef DATAFLASH_IMAGE_BCH_H
#define DATAFLASH_IMAGE_BCH_H

#include "../../../format/format.h"

const struct dataflash_code *bch_code_for(u32 page_size);

#endif /* DATAFLASH_IMAGE_BCH_H */
