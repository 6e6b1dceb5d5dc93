// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-image plan: placing the partitions that are wanted.
 *
 * Each write ages all pages of its sector, and protection goes by sectors too. So only
 * boot code shares a sector, and only with other boot code. On the oldest parts those are
 * the true sectors, which are larger than their names suggest.
 */

#include "plan.h"

#define LABEL_CHARACTERS \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.+-"

static struct wish parse_wish(const char *word)
{
	static const char *const rest[] = { "-", "rest", NULL };
	char *size = text_of("%s", word), *label = strsep(&size, "="), *purpose = size, *start;
	struct wish wish = { .label = label };
	int choice;

	if (!size || !*label)
		usage_err("\"%s\" is not LABEL=SIZE,KIND", word);
	if (label[strspn(label, LABEL_CHARACTERS)])
		fatal_err("\"%s\" cannot be a label: use letters, digits and _.+-", label);

	strsep(&purpose, ",:");
	choice = dataflash_parse_choice(purpose ?: label, purpose_names);
	if (choice < 0)
		fatal_err("%s: say what it holds, as in %s=%s,KIND. The kinds are boot, bitstream, kernel, env, single-env, squashfs, data, log, jffs2, logger and ubifs",
			  word, label, size);
	wish.purpose = choice == PURPOSE_SINGLE_ENV ? PURPOSE_ENV : choice;
	wish.copies = choice == PURPOSE_ENV ? 2 : 1;

	start = size;
	strsep(&start, "@");
	wish.is_fixed = start;
	wish.start = start ? parse_size(start, label) : 0;
	if (wish.start > MAX_FILE_SIZE)
		fatal_err("%s: the offset %s is too large", label, start);

	if (dataflash_parse_choice(size, rest) < 0) {
		wish.size = parse_size(size, label);
		if (!wish.size || wish.size > MAX_FILE_SIZE)
			fatal_err("%s: the size %s is too %s", label, size,
				  wish.size ? "large" : "small");
	} else if (wish.purpose == PURPOSE_ENV) {
		fatal_err("%s: give the size of one copy of the environment", label);
	}

	return wish;
}

/*
 * The ubi area ends the chip, so its partitions come last. The others keep their order. The array
 * has room for a second slot of each.
 */
static struct wish *parse_wishes(const struct options *options)
{
	struct wish *wishes = allocate(2 * options->arguments.count * sizeof(*wishes)), wish;
	u32 pass, i, j, count = 0;

	for (pass = 0; pass < 2; pass++)
		for (i = 0; i < options->arguments.count; i++) {
			wish = parse_wish(options->arguments.words[i]);
			if (pass ? wish.purpose != PURPOSE_UBIFS : wish.purpose == PURPOSE_UBIFS)
				continue;

			for (j = 0; j < count; j++)
				if (!wishes[j].size && !wish.size)
					fatal_err("%s and %s cannot both take the rest",
						  wishes[j].label, wish.label);
			wishes[count++] = wish;
		}

	return wishes;
}

static void check_labels(const struct wish *wishes, u32 count)
{
	for (u32 i = 0; i < count; i++)
		for (u32 j = 0; j < i; j++)
			if (!strcmp(wishes[j].label, wishes[i].label))
				fatal_err("two partitions are called %s", wishes[i].label);
}

/* The pages that a wish needs, in whole erase blocks of @area. */
static u32 pages_for(const struct board *board, const struct wish *wish,
		     const struct dataflash_area *area, u32 rest)
{
	u32 pages = round_up_to(wish->size ?: rest, area->erase_size) / area->page_bytes;

	if (wish->has_own_sectors)
		pages = round_up_to(pages, board->geo.rule_pages);
	return wish->copies * pages;
}

/* The page by which a wish must end. */
static u32 limit_for(const struct board *board, const struct dataflash_area *area,
		     const struct wish *wish, const struct wish *end)
{
	u32 limit = area->first_page + area->nr_pages;

	/* The journal refreshes its own sector, and a boot ROM cannot finish that. */
	if (board->journal && wish->purpose <= PURPOSE_ENV && !(wish->is_fixed && wish->size))
		limit -= limit % board->geo.rule_pages;

	while (++wish < end)
		if (wish->is_fixed)
			limit = lesser(limit, wish->start / board->geo.page_size);
	return limit;
}

/*
 * Place the wishes, with @rest bytes for the one that has no size. Each that is not fixed grows
 * up to the next. Return the first that does not fit, or NULL.
 */
static const struct wish *place(struct board *board, struct wish *wishes, u32 count, u32 rest)
{
	const struct dataflash_geometry *geo = &board->geo;
	struct dataflash_area area = dataflash_lay_out(geo, board->layout, 0, geo->nr_pages);
	u32 page = 0, end, next, limit;
	struct wish *wish;

	board->ubi_start_sector = 0;
	for (wish = wishes; wish < wishes + count; wish++, page = next) {
		if (wish->is_fixed)
			page = wish->start / geo->page_size;
		if (page >= geo->nr_pages)
			return wish;

		if (wish->purpose == PURPOSE_UBIFS && area.layout != DATAFLASH_LAYOUT_UBI) {
			board->ubi_start_sector = page / geo->sector_pages;
			area = dataflash_lay_out(geo, DATAFLASH_LAYOUT_UBI, page, geo->nr_pages);
		}
		if (board->journal)
			dataflash_end_area_by(&area, dataflash_journal_start(geo));

		limit = limit_for(board, &area, wish, wishes + count);
		end = page + pages_for(board, wish, &area, rest);
		if (end > limit)
			return wish;

		next = end;
		if (wish + 1 == wishes + count || wish[0].purpose != PURPOSE_BOOT ||
		    wish[1].purpose != PURPOSE_BOOT)
			next = round_up_to(end, geo->rule_pages);
		if (!wish->is_fixed || !wish->size)
			end = lesser(next, limit);
		wish->offset = (page - area.first_page) * area.page_bytes;
		wish->room = (end - page) * area.page_bytes;
	}

	return NULL;
}

static void place_all(struct board *board, struct wish *wishes, u32 count)
{
	const struct wish *misfit = place(board, wishes, count, 1);
	const struct wish *later = misfit;
	u32 fits = 1, step;

	while (misfit && ++later < wishes + count)
		if (later->is_fixed)
			fatal_err("%s does not fit before %s, which starts at 0x%x. List the partitions in the order of their offsets",
				  misfit->label, later->label, later->start);
	if (misfit)
		fatal_err("%s does not fit on an %s, whose %u sectors of %u bytes are shared only by boot code%s",
			  misfit->label, chip_name(board),
			  board->geo.nr_pages / board->geo.rule_pages,
			  board->geo.rule_pages * board->geo.page_size,
			  board->journal ? ". The journal takes the chip's last 1/32" : "");

	for (step = MAX_FILE_SIZE; step; step /= 2)
		if (!place(board, wishes, count, fits + step))
			fits += step;
	place(board, wishes, count, fits);
}

static enum dataflash_layout default_layout(const struct board *board, const struct wish *wishes,
					    u32 count)
{
	for (u32 i = 0; i < count; i++)
		if (is_jffs2(&wishes[i]))
			return layout_for_jffs2(board->part);

	for (u32 i = 0; i < count; i++)
		if (wishes[i].purpose == PURPOSE_LOG && board->part->family == DATAFLASH_AT45 &&
		    has_byte_layout(board->part))
			return DATAFLASH_LAYOUT_BYTE;

	return DATAFLASH_LAYOUT_BLOCK;
}

static void choose_settings(struct board *board, const struct options *options,
			    const struct wish *wishes, u32 count)
{
	bool logs = false, has_log = false;
	u32 i;

	for (i = 0; i < count; i++) {
		has_log |= wishes[i].purpose == PURPOSE_LOG;
		logs |= has_log || wishes[i].purpose == PURPOSE_LOGGER;
	}
	if (!has_log && options->history)
		usage_err("--history describes a partition of the kind log, as in log=rest,log");
	if (!logs && (options->record || options->rate))
		usage_err("--record and --rate describe a partition of the kind log, as in log=rest,log");
	if (options->journal && options->no_journal)
		usage_err("--journal contradicts --no-journal");

	board->layout = default_layout(board, wishes, count);
	if (options->layout)
		board->layout = parse_layout(options->layout, "--layout");
	if (wishes[0].purpose == PURPOSE_UBIFS)
		board->layout = DATAFLASH_LAYOUT_UBI;
	else if (board->layout == DATAFLASH_LAYOUT_UBI)
		fatal_err("%s cannot be in the ubi layout. Leave --layout out, and ubifs gets an area of its own",
			  wishes[0].label);

	board->journal = options->journal ||
			 (board->layout == DATAFLASH_LAYOUT_BYTE && !options->no_journal);
	for (i = 0; i < count; i++)
		if (wishes[i].purpose >= PURPOSE_DATA || wishes[i].slot)
			board->journal |= !options->no_journal;
	board->journal &= !!board->part->rewrite_limit;
}

/*
 * The blocks that UBI reserves may cost a UBIFS a quarter of its room. And RAUC writes a slot with
 * flashcp, which cannot pass over a bad block.
 */
static void choose_bad_blocks(struct board *board, const struct options *options,
			      const struct wish *wishes, u32 count)
{
	bool possible = board->journal && last_area(board)->layout == DATAFLASH_LAYOUT_UBI;
	bool suits = true;
	u32 i, room;

	if (options->bad_blocks && options->no_bad_blocks)
		usage_err("--bad-blocks contradicts --no-bad-blocks");
	if (options->bad_blocks && !possible)
		fatal_err("--bad-blocks needs an AT45 with a journal and a partition of the kind ubifs");

	for (i = 0; i < count; i++) {
		struct partition partition = whole_area(board, board->nr_areas - 1);

		partition.size = wishes[i].room;
		room = ubifs_capacity(&partition);
		partition.may_have_bad_blocks = true;
		if (wishes[i].purpose == PURPOSE_UBIFS)
			suits &= !wishes[i].slot && ubifs_capacity(&partition) >= room / 4 * 3;
	}

	board->bad_blocks = options->bad_blocks || (possible && suits && !options->no_bad_blocks);
}

/**
 * plan_command() - place some partitions, and print what describes them
 * @options: the command line
 *
 * Return: the exit status.
 */
int plan_command(const struct options *options)
{
	u32 count = options->arguments.count;
	struct partition area, *partition;
	struct wish *wishes, *wish;
	struct board *board;

	if (!options->part)
		usage_err("plan needs --part");

	board = named_board(options->part, options->page_size);
	set_device(board, options->device);
	wishes = parse_wishes(options);
	if (options->slots)
		count = add_slots(board, wishes, count, options->slots);
	check_labels(wishes, count);
	choose_settings(board, options, wishes, count);
	check_places(board, wishes, count);
	place_all(board, wishes, count);

	lay_out_board(board);
	board->no_journal = options->no_journal && gets_journal_unasked(board);
	choose_bad_blocks(board, options, wishes, count);
	for (wish = wishes; wish < wishes + count; wish++) {
		area = whole_area(board, wish->purpose == PURPOSE_UBIFS ? board->nr_areas - 1 : 0);
		partition = add_partition(board, &area, wish->label, wish->offset, wish->room);
		partition->read_only = wish->purpose == PURPOSE_BOOT;
	}

	check_plan(board, wishes);
	for (u32 i = 0; i < board->nr_partitions; i++)
		if (wishes[i].purpose == PURPOSE_LOG)
			check_log(&board->partitions[i], parse_logger(options));
	print_plan(board, wishes, parse_logger(options), options->only);
	return EXIT_SUCCESS;
}
