/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The command line of dataflash-image.
 */
#ifndef DATAFLASH_IMAGE_OPTIONS_H
#define DATAFLASH_IMAGE_OPTIONS_H

#include <tools.h>

/**
 * struct options - the command line; an option that was not given is NULL or false
 * @arguments: the words that are no options
 * @dtb: --dtb
 * @node: --node
 * @device: --device
 * @part: --part
 * @page_size: --page-size
 * @layout: --layout
 * @ubi_start_sector: --ubi-start-sector
 * @mtdparts: --mtdparts
 * @output: --output
 * @only: --only
 * @slots: --slots
 * @record: --record
 * @rate: --rate
 * @history: --history
 * @from: --from
 * @to: --to
 * @repack: --repack
 * @cleanmarker: --cleanmarker
 * @journal: --journal
 * @no_journal: --no-journal
 * @bad_blocks: --bad-blocks
 * @no_bad_blocks: --no-bad-blocks
 * @partition: --partition
 * @squash_uids: --squash-uids
 * @big_endian: --big-endian
 * @linear: --linear
 * @json: --json
 * @drop_xattrs: --drop-xattrs
 */
struct options {
	struct list arguments;
	const char *dtb, *node, *device, *part, *page_size, *layout, *ubi_start_sector, *mtdparts;
	const char *output, *only, *slots, *record, *rate, *history;
	const char *from, *to, *repack, *cleanmarker;
	bool journal, no_journal, bad_blocks, no_bad_blocks;
	bool partition, squash_uids, big_endian, linear, json, drop_xattrs;
};

#endif /* DATAFLASH_IMAGE_OPTIONS_H */
