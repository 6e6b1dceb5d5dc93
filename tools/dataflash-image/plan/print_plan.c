// SPDX-License-Identifier: GPL-2.0-only
/*
 * Printing a plan for each program that has to know it.
 */

#include "plan.h"

#define TABS	"\t\t\t\t\t\t"
#define LINK_COMMAND \
	"#   ln -sf \"/dev/$(grep -F '\"%s\"' /proc/mtd | cut -d : -f 1)\" " BY_NAME "/%s\n"

const char *const purpose_names[] = {
	[PURPOSE_BOOT] = "boot",
	[PURPOSE_BITSTREAM] = "bitstream",
	[PURPOSE_KERNEL] = "kernel",
	[PURPOSE_ENV] = "env",
	[PURPOSE_SQUASHFS] = "squashfs",
	[PURPOSE_DATA] = "data",
	[PURPOSE_LOG] = "log",
	[PURPOSE_JFFS2] = "jffs2",
	[PURPOSE_LOGGER] = "logger",
	[PURPOSE_UBIFS] = "ubifs",
	[PURPOSE_SINGLE_ENV] = "single-env",
	NULL
};

static const char *sector_at(const struct board *board, const struct partition *partition,
			     u32 offset)
{
	u32 page = dataflash_page_at(partition->area, partition->offset + offset);

	return text_of("%u", page / board->geo.sector_pages);
}

/* What a file system would hold on the partition's pages, in the layout that it needs. */
static const char *capacity_as(const struct board *board, const struct partition *partition,
			       enum purpose purpose)
{
	enum dataflash_layout layout = partition->area->layout;
	struct partition other = *partition;
	struct dataflash_area area;
	u32 bytes;

	if (purpose == PURPOSE_UBIFS)
		layout = DATAFLASH_LAYOUT_UBI;
	else if (layout == DATAFLASH_LAYOUT_UBI)
		layout = layout_for_jffs2(board->part);

	area = dataflash_lay_out(&board->geo, layout, 0, board->geo.nr_pages);
	if (layout != partition->area->layout)
		other = (struct partition){
			.area = &area,
			.size = partition->size / partition->area->page_bytes * area.page_bytes,
			.erase_size = area.erase_size,
		};

	bytes = purpose == PURPOSE_UBIFS ? ubifs_capacity(&other) : jffs2_capacity(&other);
	return bytes ? text_of("about %u KiB", bytes / KIB) : "nothing";
}

static void print_table(const struct board *board, const struct wish *wishes, struct logger logger)
{
	u32 i;

	printf("%-6s %-12s %-9s %-9s %-9s %-8s %s\n", "MTD", "Label", "Kind", "Offset", "Size",
	       "Sectors", "Holds");
	for (i = 0; i < board->nr_partitions; i++) {
		const struct partition *partition = &board->partitions[i];
		enum purpose purpose = wishes[i].purpose;
		enum purpose other = purpose == PURPOSE_JFFS2 ? PURPOSE_UBIFS : PURPOSE_JFFS2;

		printf("mtd%-3u %-12s %-9s 0x%-7x 0x%-7x %-8s ", i, partition->label,
		       purpose_names[purpose], partition->offset, partition->size,
		       text_of("%s-%s", sector_at(board, partition, 0),
			       sector_at(board, partition, partition->size - 1)));
		if (purpose == PURPOSE_LOG)
			printf("%u records\n", log_capacity(partition, logger));
		else if (purpose == PURPOSE_LOGGER)
			puts(capacity_as(board, partition, purpose));
		else if (purpose >= PURPOSE_JFFS2)
			printf("%s; as %s, %s\n", capacity_as(board, partition, purpose),
			       purpose_names[other], capacity_as(board, partition, other));
		else if (purpose == PURPOSE_ENV)
			printf("%s of %u bytes\n", wishes[i].copies > 1 ? "two copies" : "one copy",
			       wishes[i].size);
		else
			printf("%u bytes\n", partition->size);
	}

	for (i = 0; i < board->nr_partitions; i++)
		if (wishes[i].purpose == PURPOSE_LOG)
			print_log(board, &board->partitions[i], logger);
		else if (wishes[i].purpose == PURPOSE_LOGGER)
			print_logger(&board->partitions[i], logger);
}

static void print_partitions(const struct board *board, u32 index, int depth)
{
	u32 i;

	printf("%.*spartitions {\n", depth++, TABS);
	printf("%.*scompatible = \"fixed-partitions\";\n", depth, TABS);
	printf("%.*s#address-cells = <1>;\n", depth, TABS);
	printf("%.*s#size-cells = <1>;\n", depth, TABS);

	for (i = 0; i < board->nr_partitions; i++) {
		const struct partition *partition = &board->partitions[i];

		if (partition->area != &board->areas[index])
			continue;

		printf("\n%.*spartition@%x {\n", depth, TABS, partition->offset);
		printf("%.*slabel = \"%s\";\n", depth + 1, TABS, partition->label);
		printf("%.*sreg = <0x%x 0x%x>;\n", depth + 1, TABS, partition->offset,
		       partition->size);
		if (partition->read_only)
			printf("%.*sread-only;\n", depth + 1, TABS);
		printf("%.*s};\n", depth, TABS);
	}

	printf("%.*s};\n", depth - 1, TABS);
}

static void print_dts(const struct board *board)
{
	int chip_select = board->chip_select == UNKNOWN ? 0 : board->chip_select;

	printf("flash@%x {\n\tcompatible = \"atmel,%s\"", chip_select, board->part->name);
	if (board->part->family == DATAFLASH_AT45)
		fputs(", \"atmel,at45\", \"atmel,dataflash\"", stdout);
	printf(";\n\treg = <%d>;\n\tspi-max-frequency = <20000000>;\n", chip_select);
	printf("\tatmel,layout = \"%s\";\n", dataflash_layout_names[board->layout]);
	if (board->ubi_start_sector)
		printf("\tatmel,ubi-start-sector = <%u>;\n", board->ubi_start_sector);
	if (board->journal)
		puts("\tatmel,journal;");
	if (board->bad_blocks)
		puts("\tatmel,bad-blocks;");

	putchar('\n');
	print_partitions(board, 0, 1);
	if (board->nr_areas > 1) {
		puts("\n\tubi {");
		print_partitions(board, 1, 2);
		puts("\t};");
	}
	puts("};");
}

static void print_links(const struct board *board, const struct wish *wishes)
{
	puts("# udev makes these links. Without it, run this at each boot:\n"
	     "#   mkdir -p " BY_NAME);
	for (u32 i = 0; i < board->nr_partitions; i++)
		if (wishes[i].purpose == PURPOSE_ENV || wishes[i].slot)
			printf(LINK_COMMAND, wishes[i].label, wishes[i].label);
}

/* Where the second copy of an environment starts in its partition. */
static u32 second_copy(const struct wish *wish, const struct partition *partition)
{
	if (wish->has_own_sectors)
		return partition->size / 2;
	return round_up_to(wish->size, partition->erase_size);
}

/* It takes only NOR and NAND flash, and SWUpdate reaches the environment through it. */
static bool suits_libubootenv(const struct board *board)
{
	return board->areas[0].erase_size != board->areas[0].page_bytes;
}

static void print_fw_env(const struct board *board, const struct wish *wishes)
{
	u32 i, copy;

	if (!suits_libubootenv(board))
		puts("# Use the fw_setenv of U-Boot's tools/env.\n"
		     "# That of libubootenv refuses the page layout.");
	print_links(board, wishes);

	for (i = 0; i < board->nr_partitions; i++) {
		const struct partition *partition = &board->partitions[i];

		for (copy = 0; wishes[i].purpose == PURPOSE_ENV && copy < wishes[i].copies; copy++)
			printf(BY_NAME "/%s 0x%x 0x%x 0x%x\n", wishes[i].label,
			       copy * second_copy(&wishes[i], partition), wishes[i].size,
			       partition->erase_size);
	}
}

static void print_env_options(const struct board *board, const struct wish *wish,
			      const struct partition *partition)
{
	if (board->part->family == DATAFLASH_AT45)
		puts("CONFIG_SPI_FLASH_DATAFLASH=y");
	puts("CONFIG_ENV_IS_IN_SPI_FLASH=y");
	if (board->bus != UNKNOWN)
		printf("CONFIG_ENV_SPI_BUS=%d\nCONFIG_ENV_SPI_CS=%d\n", board->bus,
		       board->chip_select);
	printf("CONFIG_ENV_OFFSET=0x%x\nCONFIG_ENV_SIZE=0x%x\nCONFIG_ENV_SECT_SIZE=0x%x\n",
	       partition->offset, wish->size, partition->erase_size);

	/* U-Boot has renamed that switch, and ignores the name that it does not know. */
	if (wish->copies > 1) {
		puts("CONFIG_SYS_REDUNDAND_ENVIRONMENT=y\nCONFIG_ENV_REDUNDANT=y");
		printf("CONFIG_ENV_OFFSET_REDUND=0x%x\n",
		       partition->offset + second_copy(wish, partition));
	}
}

/* Boot loaders count every byte of a page, as the boot area does, and cannot read ubi. */
static void print_offsets(const struct board *board, const struct wish *wishes)
{
	u32 i;

	for (i = 0; i < board->nr_partitions && wishes[i].purpose != PURPOSE_UBIFS; i++) {
		const struct partition *partition = &board->partitions[i];

		printf("# %s: offset 0x%x, size 0x%x, from page %u\n", partition->label,
		       partition->offset, partition->size,
		       dataflash_page_at(partition->area, partition->offset));
		if (wishes[i].purpose == PURPOSE_ENV)
			print_env_options(board, &wishes[i], partition);
		if (wishes[i].purpose == PURPOSE_KERNEL && wishes[i].slot == 'b')
			puts("CONFIG_BOOTCOUNT_LIMIT=y\nCONFIG_BOOTCOUNT_ENV=y\n"
			     "CONFIG_HUSH_PARSER=y\nCONFIG_CMD_SF=y\nCONFIG_FIT=y");
	}
}

/* Those from SECTION_SCRIPT on are for a plan with slots. */
enum section {
	SECTION_TABLE,
	SECTION_DTS,
	SECTION_CMDLINE,
	SECTION_FW_ENV,
	SECTION_OFFSETS,
	SECTION_SCRIPT,
	SECTION_RAUC,
	SECTION_SWUPDATE,
};

/* Return whether a section is to be printed. Among others, it gets a title. */
static bool start_section(enum section section, int only, const char *title)
{
	if (only < 0)
		printf("%s%s:\n\n", section == SECTION_TABLE ? "" : "\n", title);
	return only < 0 || only == (int)section;
}

/**
 * print_plan() - print a plan
 * @board: the board, with its partitions
 * @wishes: what each partition is for
 * @logger: what a partition of that kind gets
 * @only: the name of the one section to print, without a title; NULL for all
 */
void print_plan(const struct board *board, const struct wish *wishes, struct logger logger,
		const char *only)
{
	static const char *const names[] = {
		"table", "dts", "cmdline", "fw_env", "offsets", "script", "rauc", "swupdate", NULL
	};
	int section = only ? dataflash_parse_choice(only, names) : -1;
	bool has_env = false, has_slots = false;

	for (u32 i = 0; i < board->nr_partitions; i++) {
		has_env |= wishes[i].purpose == PURPOSE_ENV;
		has_slots |= !!wishes[i].slot;
	}

	if (only && section < 0)
		fatal_err("--only: unknown section \"%s\": use table, dts, cmdline, fw_env, offsets, script, rauc or swupdate",
			  only);
	if (section == SECTION_FW_ENV && !has_env)
		fatal_err("--only %s: no partition is of the kind env", only);
	if (section == SECTION_OFFSETS && wishes[0].purpose == PURPOSE_UBIFS)
		fatal_err("--only %s: all partitions are in the ubi area, which no boot loader reads",
			  only);
	if (section >= SECTION_SCRIPT && !has_slots)
		fatal_err("--only %s needs --slots, as in --slots kernel", only);
	if (section == SECTION_SWUPDATE && !suits_libubootenv(board))
		fatal_err("--only %s: SWUpdate cannot change the environment in the page layout. Give --layout block",
			  only);

	if (start_section(SECTION_TABLE, section, text_of("An %s", chip_name(board))))
		print_table(board, wishes, logger);
	if (start_section(SECTION_DTS, section, "For the device tree, inside the SPI controller"))
		print_dts(board);
	if (start_section(SECTION_CMDLINE, section, "Or for the kernel's command line"))
		puts(parameters_of(board));
	if (has_env && start_section(SECTION_FW_ENV, section, "For /etc/fw_env.config"))
		print_fw_env(board, wishes);
	if (wishes[0].purpose != PURPOSE_UBIFS &&
	    start_section(SECTION_OFFSETS, section, "For the boot loader"))
		print_offsets(board, wishes);
	if (has_slots && start_section(SECTION_SCRIPT, section, "For U-Boot's environment"))
		print_boot_script(board, wishes);
	if (has_slots && start_section(SECTION_RAUC, section, "For RAUC's system.conf"))
		print_rauc(board, wishes);
	if (has_slots && suits_libubootenv(board) &&
	    start_section(SECTION_SWUPDATE, section, "For SWUpdate's sw-description"))
		print_swupdate(board, wishes);
}
