// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two slots for what is updated, and what U-Boot, RAUC and SWUpdate must know of them.
 *
 * The variable "slot" names the one that has been confirmed, and nothing but a confirmation
 * changes it. While "upgrade_available" is 1, U-Boot counts its boots and tries the other slot.
 * So a change of either variable leaves a board that boots, and they need not change together.
 */

#include "plan.h"

static bool can_be_root(const struct wish *wish)
{
	return wish->purpose == PURPOSE_SQUASHFS || wish->purpose == PURPOSE_JFFS2 ||
	       wish->purpose == PURPOSE_UBIFS;
}

/* Turn the wish with that label into slot a, put slot b after it, and return the former. */
static const struct wish *split_wish(struct wish *wishes, u32 count, const char *label)
{
	struct wish *wish = wishes, *end = wishes + count;

	while (wish < end && (wish->slot || strcmp(wish->label, label)))
		wish++;
	if (wish == end)
		fatal_err("--slots: \"%s\" is no partition's label, or is given twice", label);

	wish->has_own_sectors = true;
	memmove(wish + 1, wish, (end - wish) * sizeof(*wish));
	wish[0].slot = 'a';
	wish[0].label = text_of("%s_a", label);
	wish[1].slot = 'b';
	wish[1].label = text_of("%s_b", label);
	wish[1].is_fixed = false;
	return wish;
}

/**
 * add_slots() - make two slots of some wishes
 * @board: the board
 * @wishes: the wishes, with room for twice as many
 * @count: how many there are
 * @labels: the value of --slots
 *
 * Each copy of the environment also gets sectors of its own. U-Boot's saves then age nothing but
 * the pages that they rewrite. And while Linux replaces one copy, the driver has no cause to
 * refresh the other, where a power cut would leave U-Boot with neither.
 *
 * Return: how many wishes there are now.
 */
u32 add_slots(const struct board *board, struct wish *wishes, u32 count, const char *labels)
{
	u32 kernels = 0, roots = 0, others = 0, copies = 0, environments = 0;
	char *rest = text_of("%s", labels), *label;
	const struct wish *wish;

	while ((label = strsep(&rest, ", "))) {
		if (!*label)
			continue;

		wish = split_wish(wishes, count++, label);
		if (wish->purpose == PURPOSE_KERNEL)
			kernels++;
		else if (can_be_root(wish))
			roots++;
		else
			others++;
	}
	if (kernels != 1 || roots > 1 || others)
		fatal_err("--slots takes one partition of the kind kernel, and at most one root file system of the kind squashfs, jffs2 or ubifs. Put a device tree or a bitstream into the kernel's FIT image");

	for (u32 i = 0; i < count; i++)
		if (wishes[i].purpose == PURPOSE_ENV) {
			wishes[i].has_own_sectors = board->part->rewrite_limit;
			copies += wishes[i].copies;
			environments++;
		}
	if (environments != 1 || copies != 2)
		fatal_err("--slots needs one redundant environment, as in env=8k");

	return count;
}

/* A UBIFS goes by its volume's number, so that one image serves for both slots. */
static const char *root_arguments(const struct wish *root, u32 mtd)
{
	if (root->purpose == PURPOSE_UBIFS)
		return text_of(" ubi.mtd=%s root=ubi0_0 rootfstype=ubifs rootflags=chk_data_crc",
			       root->label);
	if (root->purpose == PURPOSE_JFFS2)
		return text_of(" root=mtd:%s rootfstype=jffs2", root->label);
	return text_of(" root=/dev/mtdblock%u rootfstype=squashfs", mtd);
}

static void print_boot_command(const struct board *board, const struct wish *wishes, char slot)
{
	const char *kernel = "", *root = "", *device = "";

	for (u32 i = 0; i < board->nr_partitions; i++) {
		const struct partition *partition = &board->partitions[i];

		if (wishes[i].slot == slot && wishes[i].purpose == PURPOSE_KERNEL)
			kernel = text_of("0x%x 0x%x", partition->offset, partition->size);
		else if (wishes[i].slot == slot)
			root = root_arguments(&wishes[i], i);
	}
	if (board->bus != UNKNOWN)
		device = text_of(" %d:%d", board->bus, board->chip_select);

	printf("boot_%c=setenv bootargs panic=1 ${common_args} rauc.slot=%c%s; ", slot, slot, root);
	printf("sf probe%s && sf read ${loadaddr} %s && bootm ${loadaddr}\n", device, kernel);
}

/**
 * print_boot_script() - print U-Boot's variables, as mkenvimage takes them
 * @board: the board, with its partitions
 * @wishes: what each is for
 */
void print_boot_script(const struct board *board, const struct wish *wishes)
{
	puts("# Add loadaddr, and your own arguments for the kernel as common_args.\n"
	     "slot=a\nupgrade_available=0\nbootlimit=1");
	print_boot_command(board, wishes, 'a');
	print_boot_command(board, wishes, 'b');
	puts("boot_idle=if test ${slot} = a; then run boot_b; else run boot_a; fi\n"
	     "boot_confirmed=run boot_${slot}; run boot_idle; reset\n"
	     "bootcmd=if test ${upgrade_available} = 1; then run boot_idle; run altbootcmd; else run boot_confirmed; fi\n"
	     "altbootcmd=setenv upgrade_available 0; saveenv; run boot_confirmed");
}

/* What an update calls the contents of a partition, whatever its label. */
static const char *image_name(const struct wish *wish)
{
	return wish->purpose == PURPOSE_KERNEL ? "kernel" : "rootfs";
}

/**
 * print_rauc() - print the slots for RAUC
 * @board: the board, with its partitions
 * @wishes: what each is for
 */
void print_rauc(const struct board *board, const struct wish *wishes)
{
	puts("# Add compatible and the keyring. The backend is packaging/rauc-backend.\n"
	     "[system]\nbootloader=custom\n\n"
	     "[handlers]\nbootloader-custom-backend=/usr/lib/rauc/rauc-backend");

	for (const struct wish *wish = wishes; wish < wishes + board->nr_partitions; wish++) {
		if (!wish->slot)
			continue;

		printf("\n[slot.%s.%d]\ndevice=" BY_NAME "/%s\ntype=nor\n", image_name(wish),
		       wish->slot - 'a', wish->label);
		if (wish->purpose == PURPOSE_KERNEL)
			printf("bootname=%c\n", wish->slot);
		else
			printf("parent=kernel.%d\n", wish->slot - 'a');
	}
}

static void print_swupdate_slot(const struct board *board, const struct wish *wishes, char slot)
{
	const char *arguments = text_of("%c", slot), *separator = "";

	printf("\t%c = {\n\t\timages = (", slot);
	for (const struct wish *wish = wishes; wish < wishes + board->nr_partitions; wish++) {
		if (wish->slot != slot)
			continue;

		printf("%s{\n\t\t\tfilename = \"%s.img\";\n", separator, image_name(wish));
		printf("\t\t\tsha256 = \"$swupdate_get_sha256(%s.img)\";\n", image_name(wish));
		printf("\t\t\ttype = \"flash\";\n\t\t\tmtdname = \"%s\";\n\t\t}", wish->label);
		arguments = text_of("%s %s", arguments, wish->label);
		separator = ", ";
	}

	printf(");\n\t\tscripts = ({\n\t\t\tfilename = \"swupdate-preinstall\";\n"
	       "\t\t\tsha256 = \"$swupdate_get_sha256(swupdate-preinstall)\";\n"
	       "\t\t\ttype = \"preinstall\";\n\t\t\tdata = \"%s\";\n\t\t});\n", arguments);
	puts("\t\tbootenv = ({ name = \"bootcount\"; value = \"0\"; },\n"
	     "\t\t\t   { name = \"upgrade_available\"; value = \"1\"; });\n\t};");
}

/**
 * print_swupdate() - print the slots for SWUpdate
 * @board: the board, with its partitions
 * @wishes: what each is for
 */
void print_swupdate(const struct board *board, const struct wish *wishes)
{
	puts("# Put this inside software = { }. Name the idle slot: swupdate -B uboot -e slots,b\n"
	     "# The script is packaging/swupdate-preinstall.\n"
	     "slots = {");
	print_swupdate_slot(board, wishes, 'a');
	print_swupdate_slot(board, wishes, 'b');
	puts("};");
}
