// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-ctl add-journal: making room for a journal on a chip that is in use.
 *
 * A block is copied from its first page to its last, and erased from its last page to its
 * first. So at any moment the chip holds a whole block, and at most a start of it besides. In
 * the opposite order, a block's summary would list nodes that are not there.
 */

#include <errno.h>

#include "moves.h"

#define TWINS_WARNING \
	"Keep the power on until this has finished. If it is cut short, run it again before\n" \
	"you mount the partition. No file is lost then, but a kernel without the fix in\n" \
	"jffs2-overlapped-nodes.patch can show a file's older bytes while a copy is\n" \
	"unfinished, and may store them if it is mounted for writing."

/* On an AT45, a write of a page of FF erases just that page. */
static void erase_backwards(const struct survey *survey, u32 start, u32 end)
{
	const struct dataflash_area *area = survey->mtd->partition.area;
	static struct bytes blank;

	if (!blank.len)
		blank = allocate_erased(area->page_bytes);

	while (end > start) {
		end -= blank.len;
		heed_signals();

		/* Only the driver can see whether the spare bytes are blank too. */
		if (area->has_spare || !is_all(slice(survey->bytes, end, blank.len), ERASED))
			write_flash(survey->mtd, end, blank);
	}
}

static void copy_block(const struct survey *survey, struct bytes block, u32 to)
{
	const struct mtd *mtd = survey->mtd;
	u32 size = mtd->partition.area->page_bytes;

	/* Where the driver trusts a page that reads FF, the block needs a whole erase first. */
	erase_backwards(survey, to + round_up_to(survey->format.marker_size, size), to + block.len);
	if (mtd->partition.area->trust_blank)
		erase_flash(mtd, to, block.len);

	for (u32 offset = 0; offset < block.len; offset += size) {
		heed_signals();
		if (!is_all(slice(block, offset, size), ERASED))
			write_flash(mtd, to + offset, slice(block, offset, size));
	}

	if (!flash_holds(mtd, to, block))
		fatal_err("the copy at 0x%x of %s does not read back. The original is kept; see dmesg",
			  to, mtd->name);
}

static void clear_end(const struct moves *moves)
{
	const struct survey *survey = moves->survey;
	u32 size = survey->format.block_size;

	for (u32 i = moves->first; i < survey->nr_blocks; i++) {
		struct bytes block = block_of(survey, i);
		int target = moves->targets[i - moves->first];

		/* SPI has no checksum, and the plan rests on what was read. */
		if (!flash_holds(survey->mtd, i * size, block) ||
		    (target != NO_COPY &&
		     !flash_holds(survey->mtd, target * size, block_of(survey, target))))
			fatal_err("%s reads differently each time. Is something writing to it?",
				  survey->mtd->name);

		if (target != NO_COPY)
			copy_block(survey, block, target * size);
		erase_backwards(survey, i == moves->first ? moves->start : i * size,
				i * size + block.len);
		show_progress("Making room", i + 1 - moves->first,
			      survey->nr_blocks - moves->first);
	}
}

/* Such an MTD, as one for the whole chip, cannot be taken for one file system. */
static bool spans_another(const struct mtd *mtd)
{
	for (const struct mtd *other = mtd->chip->mtds; other; other = other->next)
		if (overlaps(other, mtd->first_page, mtd->end_page) &&
		    (other->first_page > mtd->first_page || other->end_page < mtd->end_page))
			return true;

	return mtd->is_divided;
}

/* The partition that the journal shortens, or NULL. */
static const struct mtd *find_last(const struct chip *chip, u32 first_unused)
{
	const struct mtd *last = NULL;

	for (const struct mtd *mtd = chip->mtds; mtd; mtd = mtd->next) {
		if (mtd->end_page <= first_unused)
			continue;
		if (mtd->first_page >= first_unused)
			fatal_err("%s lies in the pages from %u on, which the journal needs. Move that partition first",
				  mtd->name, first_unused);
		if (!spans_another(mtd))
			last = mtd;
	}

	return last;
}

/* A JFFS2 may stay mounted read-only. Return where it is, or NULL. */
static const char *check_users(const struct mtd *last, u32 first_unused)
{
	const char *directory = NULL;

	for (const struct mtd *mtd = last->chip->mtds; mtd; mtd = mtd->next) {
		struct user user = user_of(mtd);

		if (!user.type || !overlaps(mtd, last->first_page, last->chip->geo.nr_pages))
			continue;

		if (!strcmp(user.type, "ubi") && mtd->end_page > first_unused)
			refuse_ubi(mtd);
		if (mtd != last || strcmp(user.type, "jffs2"))
			fatal_err("%s", how_to_free(mtd, user));
		if (user.writes)
			fatal_err("%s is mounted for writing. Unmount it, or run: mount -o remount,ro %s",
				  mtd->name, printable(user.directory ?: "DIRECTORY"));
		directory = user.directory;
	}

	return directory;
}

/* Until the next probe, a file system would take the journal for rubbish and erase it. */
static void end_read_only(const struct mtd *last)
{
	put_later(last->chip, "mtd_read_only", text_of("%u 1", last->number));
}

/* Whether the pages from @offset on hold a journal's records, and nothing of JFFS2. */
static bool holds_journal(const struct survey *survey, u32 offset)
{
	const struct mtd *mtd = survey->mtd;
	struct dataflash_header header;
	struct jffs2_node node;
	bool found = false;

	for (; offset < survey->bytes.len; offset += mtd->partition.area->page_bytes) {
		if (jffs2_node_at(survey->bytes, offset, &node))
			return false;
		found |= dataflash_check_record(&mtd->chip->geo, survey->bytes.data + offset,
						&header);
	}

	return found;
}

/* ext2, FAT and others count on their size, however much of it is blank. */
static noreturn void refuse_to_shorten(const struct survey *survey, u32 kept)
{
	const struct mtd *mtd = survey->mtd;

	fatal_err("%s holds other data than JFFS2, which may need all of its size. ext2, FAT and raw data need no add-journal: on a chip without JFFS2 and UBI, the driver borrows the last 1/32 for as long as that is blank. If the data can do with %u bytes, give the partition that size in the board's description, and run this again",
		  mtd->name, kept);
}

/* Return false if there is a journal already. */
static bool make_room(const struct mtd *last, u32 first_unused)
{
	u32 kept = (first_unused - last->first_page) * last->partition.area->page_bytes;
	const char *directory = check_users(last, first_unused);
	const struct chip *chip = last->chip;
	struct survey survey;
	struct moves moves;
	struct sectors set;

	if (!is_aligned(&last->partition))
		fatal_err("%s does not start and end on erase blocks of %u bytes: correct the partition first",
			  last->name, last->partition.erase_size);

	/* A journal that the driver has refused is made anew. */
	survey = take_survey(last);
	if (holds_journal(&survey, kept) && strcmp(get_text(chip, "journal_state"), "unusable"))
		return false;
	if (survey.first_known == survey.nr_blocks &&
	    (!is_all(slice(survey.bytes, 0, kept), ERASED) ||
	     find_data(&survey, survey.bytes, kept) >= 0))
		refuse_to_shorten(&survey, kept);

	moves = plan_moves(&survey, kept);
	set = sectors_of(chip, moves.has_files ? last->first_page : first_unused,
			 chip->geo.nr_pages);
	refuse_locked_down(chip, set, last->name);
	lift_protection(chip, set);
	if (directory && moves.has_files) {
		hold_moved_files(&moves, directory);
		end_read_only(last);
	}
	if (moves.has_files) {
		printf("Moving %u blocks of JFFS2 out of the end of %s.\n" TWINS_WARNING "\n",
		       moves.nr_copies, last->name);
		warn_if_cut_short("no file is lost, but there is no journal yet. Run this again");
	}

	lift_read_only(last);
	clear_end(&moves);
	return true;
}

static void write_first_record(const struct chip *chip)
{
	if (try_put(chip, "add_journal", "1"))
		return;

	if (errno == ENOTEMPTY)
		fatal_err("the chip's end holds data that lie in no partition; dmesg names the page. Add a partition there, and erase it");
	if (errno == EEXIST)
		fatal_err("%s has a journal of a newer format: update the driver", chip->name);
	fatal_err("the journal cannot be written: %s. %s", strerror(errno),
		  errno == EROFS ? "Release the WP pin" : "See dmesg");
}

/**
 * add_journal_command() - give a chip a journal, and keep its files
 * @options: the command line
 *
 * Return: the exit status.
 */
int add_journal_command(const struct options *options)
{
	struct dataflash_area area;
	const struct chip *chip;
	const struct mtd *last;

	require_upkeep(given_chip(options));
	begin_changes(given_chip(options));
	chip = given_chip(options);
	if (chip->has_own_journal || !chip->part->rewrite_limit) {
		printf("%s %s\n", chip->name, chip->has_own_journal ? "has a journal already" :
		       "needs no journal, since the part has no page-rewrite rule");
		return EXIT_SUCCESS;
	}

	if (!strcmp(get_text(chip, "journal_state"), "added")) {
		printf("%s has a journal already, which waits for a reboot\n", chip->name);
		return EXIT_SUCCESS;
	}

	area = chip->areas[chip->nr_areas - 1];
	dataflash_end_area_by(&area, dataflash_journal_start(&chip->geo));
	last = find_last(chip, area.first_page + area.nr_pages);
	if (last && !make_room(last, area.first_page + area.nr_pages)) {
		printf("%s has a journal already. A probe uses it unless it is given journal=0\n",
		       chip->name);
		return EXIT_SUCCESS;
	}

	if (last)
		end_read_only(last);
	write_first_record(chip);
	warn_if_cut_short(NULL);
	put_back();

	printf("The journal has been added. Reboot now, or unbind and bind %s%s\n", chip->name,
	       last ? text_of(": until then, %s is read-only", last->name) : "");
	return EXIT_SUCCESS;
}
