// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-image convert: from one form of dump to a chip image.
 */

#include "image.h"

/**
 * struct form - how a dump is laid out
 * @part: the part that it is from
 * @stride: the bytes that each page takes in it: native, binary, or padded
 */
struct form {
	const struct dataflash_part *part;
	u32 stride;
};

enum { FORM_NATIVE, FORM_BINARY, FORM_PADDED, NR_FORMS };

static const char *const form_names[] = { "native", "binary", "padded", NULL };

/* The bytes of a page in one form of dump, or 0 if the part has no such form. */
static u32 stride_of(const struct dataflash_part *part, int form)
{
	u32 binary = dataflash_binary_size(part->page_size);

	if (form == FORM_NATIVE)
		return part->page_size;
	if (form == FORM_BINARY)
		return part->binary_mtd_name ? binary : 0;
	return binary == part->page_size ? 0 : 2 * binary;
}

static bool is_allowed(const struct options *options, const struct dataflash_part *part, int form)
{
	u32 page_size;
	int named;

	if (!stride_of(part, form))
		return false;
	if (options->part ? part != parse_part(options->part, &page_size) :
			    !stands_for_its_size(part))
		return false;
	if (!options->from)
		return true;

	named = dataflash_parse_choice(options->from, form_names);
	return named < 0 ? parse_size(options->from, "--from") == stride_of(part, form) :
			   named == form;
}

/* The size decides, if it is that of a whole chip. Otherwise the options must. */
static struct form find_form(const struct options *options, const struct dump *from)
{
	struct bytes dump = from->image;
	const char *path = from->path;
	struct form whole = { 0 }, any = { 0 };
	const struct dataflash_part *part;
	u32 nr_whole = 0, nr_any = 0;
	const char *choices = "";
	int form;

	for (part = dataflash_parts; part->name; part++)
		for (form = 0; form < NR_FORMS; form++) {
			if (!is_allowed(options, part, form))
				continue;

			any = (struct form){ part, stride_of(part, form) };
			nr_any++;
			if (dump.len != part->nr_pages * any.stride)
				continue;

			whole = any;
			nr_whole++;
			choices = text_of("%s\n  --part %s, with %s pages", choices, part->name,
					  form_names[form]);
		}

	if (nr_whole == 1)
		return whole;
	if (nr_whole)
		fatal_err("the size of %s fits several chips. Say which it is from:%s",
			  path, choices);
	if (!nr_any)
		fatal_err("--from: no dump of %s has %s pages", options->part ?: "any part",
			  options->from);
	if (!options->part || nr_any > 1)
		fatal_err("%s has %u bytes, which is no whole chip. If it is a short dump, give --part, and --from native, binary or padded",
			  path, dump.len);
	if (dump.len > any.part->nr_pages * any.stride)
		fatal_err("%s is too large: it has %u bytes, and such a dump of an %s has %u", path,
			  dump.len, any.part->name, any.part->nr_pages * any.stride);

	if (!from->may_be_short)
		print_warn("%s is %u bytes short, and the rest is taken to be blank", path,
			   any.part->nr_pages * any.stride - dump.len);
	return any;
}

/* Copy the start of each page into pages of another size. */
static struct bytes repage(struct bytes from, u32 from_size, u32 nr_pages, u32 to_size)
{
	struct bytes to = allocate_erased(nr_pages * to_size);
	u32 page, len = lesser(from_size, to_size);

	for (page = 0; page * from_size < from.len; page++)
		memcpy(to.data + page * to_size, from.data + page * from_size,
		       lesser(len, from.len - page * from_size));

	return to;
}

/* Outside the ubi layout, every byte of a page is data. */
static void carry_plain(const struct options *options, const struct board *from,
			struct bytes bytes, const struct board *to, struct bytes image)
{
	u32 old_size = from->geo.page_size, new_size = to->geo.page_size;
	u32 page, room = area_size(&to->areas[0]);

	if (options->linear) {
		if (bytes.len > room && !is_all(slice(bytes, room, bytes.len - room), ERASED))
			fatal_err("the data do not fit: with %u-byte pages they must end at 0x%x",
				  new_size, room);
		memset(image.data, ERASED, room);
		memcpy(image.data, bytes.data, lesser(bytes.len, room));
		return;
	}

	for (page = 0; new_size < old_size && page < from->areas[0].nr_pages; page++)
		if (!is_all(slice(bytes, page * old_size + new_size, old_size - new_size), ERASED))
			fatal_err("page %u has data in its last %u bytes, which would be lost. To keep the bytes in order instead, give --linear",
				  page, old_size - new_size);

	if (!is_all(bytes, ERASED))
		print_warn("each page stays in place, so the offsets of data outside the ubi layout change. To keep the offsets instead, give --linear");
}

/* The ubi layout is the same with either page size, but for the codes. */
static u32 change_page_size(const struct options *options, const struct board *from,
			    struct bytes old, u32 page_size, struct bytes *image)
{
	struct board *to = new_board(from->part, page_size);
	struct bit_errors errors = { 0 };
	u32 index;

	to->layout = from->layout;
	to->ubi_start_sector = from->ubi_start_sector;
	to->journal = from->journal;
	lay_out_board(to);

	probe_journal(from, old);
	*image = repage(old, from->geo.page_size, from->geo.nr_pages, page_size);
	for (index = 0; index < from->nr_areas; index++) {
		struct partition area = whole_area(from, index);
		struct bytes bytes = read_partition(from, old, &area, &errors);

		if (area.area->layout == DATAFLASH_LAYOUT_UBI)
			write_area(to, *image, index, bytes);
		else
			carry_plain(options, from, bytes, to, *image);
	}

	if (errors.uncorrectable)
		print_warn("%u pages cannot be corrected, and are given as they are. The first is page %u",
			   errors.uncorrectable, errors.first_uncorrectable);
	return errors.uncorrectable;
}

static struct board *find_settings(const struct options *options, struct form form,
				   u32 page_size, struct bytes image)
{
	u32 evidence;
	struct board *board = guess_settings(form.part, page_size, image, &evidence);

	if (options->layout || options->ubi_start_sector) {
		board->layout = parse_layout(options->layout ?: "page", "--layout");
		board->ubi_start_sector = parse_number(options->ubi_start_sector ?: "0",
						       "--ubi-start-sector");
	}

	/* Its erase blocks do not matter here, and this layout leaves out only the journal. */
	if (board->layout != DATAFLASH_LAYOUT_UBI)
		board->layout = DATAFLASH_LAYOUT_PAGE;
	lay_out_board(board);
	return board;
}

static int convert_jffs2(const struct options *options)
{
	struct jffs2_format format;
	struct input source;

	if (!options->repack || options->part || options->from || options->to)
		usage_err("--repack goes with no other option than --cleanmarker, which needs it");

	source = read_input(options->arguments.words[0]);
	refuse_packed_file(&source);
	format.block_size = parse_size(options->repack, "--repack");
	format.marker_size = options->cleanmarker ?
			     parse_size(options->cleanmarker, "--cleanmarker") :
			     jffs2_marker_size(source.bytes);
	write_output(options->output, repack_jffs2(source.name, source.bytes, format));
	return EXIT_SUCCESS;
}

/**
 * convert_command() - make a chip image from a dump
 * @options: the command line
 *
 * Return: the exit status.
 */
int convert_command(const struct options *options)
{
	u32 page_size, new_size, uncorrectable = 0;
	const struct board *board;
	struct bytes image;
	struct dump dump;
	struct form form;

	check_output(options);
	if (!options->to && (options->linear || options->layout || options->ubi_start_sector))
		usage_err("--linear, --layout and --ubi-start-sector need --to");

	protect_input(options->arguments.words[0], options->output);
	if (options->repack || options->cleanmarker)
		return convert_jffs2(options);

	dump = read_dump(options->arguments.words[0]);
	form = find_form(options, &dump);
	page_size = lesser(form.stride, form.part->page_size);
	new_size = options->to ? parse_page_size(form.part, options->to, "--to") : page_size;

	image = repage(dump.image, form.stride, form.part->nr_pages, page_size);
	if (new_size != page_size) {
		board = find_settings(options, form, page_size, image);
		uncorrectable = change_page_size(options, board, image, new_size, &image);
	}

	write_output(options->output, image);
	return uncorrectable ? EXIT_UNCORRECTABLE : EXIT_SUCCESS;
}
