// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commands, and their help.
 */

#include "image.h"
#include "plan/plan.h"

#define BOARD_OPTIONS \
	" dtb node device part page-size layout ubi-start-sector journal no-journal bad-blocks mtdparts "

#define BOARD_HELP \
	"\nBOARD is a device tree, or options that stand for the driver's parameters:\n" \
	"  --dtb FILE            a compiled device tree or overlay\n" \
	"  --node PATH           the chip's node, if the tree has several\n" \
	"  --device spiB.C       the chip's bus and chip select, if mtdparts names several\n" \
	"  --part PART           such as at45db161e, or an ordering code\n" \
	"  --page-size N         if the chip is set to binary pages, such as 512\n" \
	"  --layout LAYOUT       page (the default), block, sector, ubi or byte\n" \
	"  --ubi-start-sector N  where a second MTD in the ubi layout starts\n" \
	"  --journal             the chip's last 1/32 is a journal; a dump shows that itself\n" \
	"  --no-journal          use no journal, and make none, as with journal=0\n" \
	"  --bad-blocks          the ubi area may have bad blocks, for which UBI reserves some\n" \
	"  --mtdparts STRING     the partitions, as on the kernel's command line\n"

#define LABEL_HELP \
	"A LABEL names a partition; so do mtd0, mtd1 and so on. A chip that is one MTD\n" \
	"without partitions takes any label.\n"

const char *const program_name = "dataflash-image";
const int failure_status = EXIT_FAILURE;

static const struct option_field fields[] = {
	{ "output", offsetof(struct options, output), OPTION_TEXT, 'o' },
	OPTION("dtb", dtb, TEXT),
	OPTION("node", node, TEXT),
	OPTION("device", device, TEXT),
	OPTION("part", part, TEXT),
	OPTION("page-size", page_size, TEXT),
	OPTION("layout", layout, TEXT),
	OPTION("ubi-start-sector", ubi_start_sector, TEXT),
	OPTION("journal", journal, FLAG),
	OPTION("no-journal", no_journal, FLAG),
	OPTION("bad-blocks", bad_blocks, FLAG),
	OPTION("no-bad-blocks", no_bad_blocks, FLAG),
	OPTION("mtdparts", mtdparts, TEXT),
	OPTION("partition", partition, FLAG),
	OPTION("squash-uids", squash_uids, FLAG),
	OPTION("big-endian", big_endian, FLAG),
	OPTION("drop-xattrs", drop_xattrs, FLAG),
	OPTION("json", json, FLAG),
	OPTION("from", from, TEXT),
	OPTION("to", to, TEXT),
	OPTION("linear", linear, FLAG),
	OPTION("repack", repack, TEXT),
	OPTION("cleanmarker", cleanmarker, TEXT),
	OPTION("only", only, TEXT),
	OPTION("slots", slots, TEXT),
	OPTION("record", record, TEXT),
	OPTION("rate", rate, TEXT),
	OPTION("history", history, TEXT),
	{ 0 }
};

static const struct command commands[] = {
	{
		"build", build_command, 0, ANY_NUMBER,
		BOARD_OPTIONS "output partition squash-uids big-endian drop-xattrs ",
		"BOARD -o CHIP.img [LABEL=FILE|DIRECTORY]...",
		"make the image of a whole chip, for a programmer",
		"A file goes into its partition as it is. A directory becomes a UBIFS in the ubi\n"
		"layout, in a volume named LABEL, and a JFFS2 elsewhere. The rest is blank.\n"
		LABEL_HELP "\n"
		"  --partition           write just the one partition, for flashcp or ubiformat\n"
		"  --squash-uids         make root the owner of all files\n"
		"  --big-endian          make JFFS2 for a big-endian board\n"
		"  --drop-xattrs         go on if extended attributes or capabilities are lost\n"
		BOARD_HELP,
	}, {
		"extract", extract_command, 2, 2, BOARD_OPTIONS "output ",
		"BOARD -o FILE CHIP.img LABEL",
		"give a partition as the driver would read it",
		"Flipped bits are corrected, and the journal's unfinished work is done. If a page\n"
		"cannot be corrected, FILE has it as it is, and the exit status is 3.\n"
		LABEL_HELP BOARD_HELP,
	}, {
		"inspect", inspect_command, 1, 1, BOARD_OPTIONS "json ",
		"[--json] [BOARD] CHIP.img",
		"tell what a dump holds, and which settings its contents call for",
		"With BOARD, it also warns of contents that do not suit that board.\n\n"
		"  --json                print the report for programs\n"
		BOARD_HELP,
	}, {
		"convert", convert_command, 1, 1,
		" output part from to linear layout ubi-start-sector repack cleanmarker ",
		"[--part PART] [--from FORM] [--to FORM] -o CHIP.img DUMP",
		"change a dump's format or page size, mend a short or padded one, or repack a JFFS2",
		"  --part PART           needed if the dump's size fits several chips, or none\n"
		"  --from FORM           native (528), binary (512), or padded to a power of two\n"
		"                        (1024). With --part, a short dump is filled up with FF\n"
		"  --to FORM             native or binary; by default the page size stays\n"
		"  --linear              outside the ubi layout, keep each byte's offset;\n"
		"                        by default each page keeps its number\n"
		"  --layout, --ubi-start-sector\n"
		"                        where the ubi layout is; by default as inspect says\n"
		"  --repack SIZE         DUMP is a JFFS2: lay it out in blocks of this size\n"
		"  --cleanmarker SIZE    and with these cleanmarkers, or 0; by default its own\n",
	}, {
		"plan", plan_command, 1, ANY_NUMBER,
		" device part page-size layout journal no-journal bad-blocks no-bad-blocks only slots record rate history ",
		"--part PART LABEL=SIZE,KIND...",
		"place partitions, and print the device tree and offsets for them",
		"A SIZE is such as 132k or 0x21000, or \"rest\". SIZE@OFFSET fixes the partition's\n"
		"place. The KIND is one of these, and may be left out if the label is its name:\n"
		"  boot                  boot code, which is read-only\n"
		"  bitstream             what an FPGA loads\n"
		"  kernel                an image that is only ever replaced as a whole\n"
		"  env                   a redundant U-Boot environment; SIZE is that of one copy\n"
		"  single-env            a U-Boot environment that has only one copy\n"
		"  squashfs              a read-only file system\n"
		"  data                  raw data that change\n"
		"  jffs2, ubifs          a file system\n"
		"  log                   a record log, for dataflash-log\n"
		"  logger                a JFFS2 that gets small records, each synced\n\n"
		"  --slots LABEL,...     make two of the kernel, and perhaps of the root file system,\n"
		"                        for updates that U-Boot can take back\n"
		"  --record SIZE         a record of those; by default 64 bytes\n"
		"  --rate RATE           such as 1/s (the default), 10/min, 1/15min or 1/day\n"
		"  --history TIME        what a log must hold, such as 24h or 30days\n"
		"  --page-size N         if the chip is set to binary pages, such as 512\n"
		"  --layout LAYOUT       for all but ubifs: page, block, sector or byte. By default\n"
		"                        page with a JFFS2 (sector on a NOR part), byte for a log\n"
		"                        on an E part, and else block\n"
		"  --journal, --no-journal\n"
		"                        by default, data, file systems and slots get a journal\n"
		"  --bad-blocks, --no-bad-blocks\n"
		"                        by default, ubifs may have bad blocks if it has the room\n"
		"  --device spiB.C       the chip's bus and chip select; by default spi0.0\n"
		"  --only SECTION        print only table, dts, cmdline, fw_env or offsets;\n"
		"                        with --slots also script, rauc or swupdate\n",
	},
	{ 0 }
};

const struct program image_program = {
	.summary = "Make and inspect images of AT45DB DataFlash, AT26DF161 and AT25DL161 chips.",
	.help = BOARD_HELP
		"\nFiles may be in Intel HEX or S-records. Name an output .hex or .srec for those.\n",
	.commands = commands,
	.fields = fields,
	.options_size = sizeof(struct options),
};
