// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turning the options of provision into a goal, and refusing one that the chip cannot reach or
 * that would harm the board. Nothing here changes the chip.
 */

#include <sys/stat.h>

#include "ctl.h"

#define MAC_SIZE	6

static void parse_mac(const char *text, u8 *mac)
{
	const char *next = text;
	u32 count;

	for (count = 0; count < MAC_SIZE; count++, next += 2) {
		next += count && *next && strchr(":-.", *next);
		if (!isxdigit((u8)next[0]) || !isxdigit((u8)next[1]) ||
		    sscanf(next, "%2hhx", &mac[count]) != 1)
			break;
	}

	if (count < MAC_SIZE || *next)
		fatal_err("\"%s\" is no MAC address: write one as 02:00:5e:10:00:01",
			  printable(text));
	if ((mac[0] & 1) || is_all((struct bytes){ mac, MAC_SIZE }, 0))
		fatal_err("%s is a multicast or null address, which no Ethernet port can have",
			  text);
}

static struct bytes make_otp(const struct options *options)
{
	struct bytes otp = { allocate(OTP_SIZE), OTP_SIZE };

	if (options->otp && (options->mac || options->serial))
		usage_err("the OTP area can be programmed only once: give --otp, or --mac and --serial");

	if (options->otp) {
		struct input file = read_input_for(options->otp, OTP_SIZE, "the OTP area");

		warn_of_foreign_file(&file);
		if (file.start > OTP_SIZE - file.bytes.len)
			fatal_err("%s has data at the address 0x%x, and the OTP area ends at 0x%x",
				  file.name, file.start + file.bytes.len - 1, OTP_SIZE - 1);
		if (is_all(file.bytes, ERASED))
			fatal_err("%s holds only FF, which is what a blank OTP area does",
				  file.name);
		memset(otp.data, ERASED, file.start);
		memcpy(otp.data + file.start, file.bytes.data, file.bytes.len);
	}

	if (options->mac)
		parse_mac(options->mac, otp.data);
	if (options->serial) {
		if (strlen(options->serial) > OTP_SIZE - MAC_SIZE)
			fatal_err("the serial number is too long: it may have %u bytes",
				  OTP_SIZE - MAC_SIZE);
		if (strcmp(options->serial, printable(options->serial)))
			fatal_err("the serial number \"%s\" holds a character that is not text",
				  printable(options->serial));
		memcpy(otp.data + MAC_SIZE, options->serial, strlen(options->serial));
	}

	return otp;
}

static void check_otp(const struct chip *chip, struct bytes otp)
{
	struct bytes old;

	/* An AT25PE has the name of an AT45, but neither lockdown nor such an area. */
	if (!(chip->part->features & DATAFLASH_WRITE_OTP) ||
	    ((chip->part->features & DATAFLASH_AT25PE_ID) &&
	     !has_file(chip, "locked_down_sectors")))
		fatal_err("this %s has no OTP area that can be programmed", chip->part->name);

	old = read_otp(chip->mtds);
	if (!is_all(old, ERASED) && memcmp(old.data, otp.data, OTP_SIZE))
		fatal_err("the OTP area is already programmed with other bytes: %s", hex_of(old));
}

/* A label may hold a "=" too, and so may a file's name. */
static const char *file_of(const char *word)
{
	struct stat status;

	for (const char *sign = strchr(word, '='); sign; sign = strchr(sign + 1, '='))
		if (!strcmp(sign + 1, "-") || !stat(sign + 1, &status))
			return sign + 1;

	if (!strchr(word, '='))
		usage_err("--image takes LABEL=FILE, not \"%s\"", printable(word));
	fatal_err("there is no file \"%s\"", printable(strchr(word, '=') + 1));
}

/**
 * read_goal() - check all that does not depend on the page size
 * @chip: the chip
 * @options: the command line
 *
 * Return: the goal, without what concerns partitions.
 */
struct goal read_goal(const struct chip *chip, const struct options *options)
{
	struct goal goal = { .freeze = options->freeze };
	const char *name = chip->part->name;

	if (options->protect.count && !has_file(chip, "protected_sectors"))
		fatal_err("an %s cannot protect sectors: it has only the WP pin", name);
	if (options->lock_down.count && !can_change(chip, "locked_down_sectors"))
		fatal_err("the driver cannot lock sectors down on this %s", name);
	if (options->freeze && !has_file(chip, "lockdown_frozen"))
		fatal_err("this %s cannot freeze lockdown: leave --freeze out", name);

	for (u32 i = 0; i < options->images.count; i++)
		file_of(options->images.words[i]);

	if (options->otp || options->mac || options->serial) {
		goal.otp = make_otp(options);
		check_otp(chip, goal.otp);
	}
	return goal;
}

static const struct mtd *mtd_of(const struct chip *chip, const char *word)
{
	return find_mtd(chip, text_of("%.*s", (int)(file_of(word) - word - 1), word));
}

/**
 * check_names() - check what can be of partitions and files, before the page size changes
 * @chip: the chip
 * @options: the command line
 *
 * A chip without partitions may be given some by mtdparts=, under its new name.
 */
void check_names(const struct chip *chip, const struct options *options)
{
	u32 i, size = chip->geo.nr_pages * dataflash_binary_size(chip->geo.page_size);
	bool has_partitions = chip->mtds->next;

	for (i = 0; i < options->images.count; i++) {
		const char *word = options->images.words[i];

		if (has_partitions)
			size = mtd_of(chip, word)->partition.size;
		read_input_for(file_of(word), size, "its partition");
	}

	for (i = 0; has_partitions && i < options->protect.count; i++)
		find_mtd(chip, options->protect.words[i]);
	for (i = 0; has_partitions && i < options->lock_down.count; i++)
		find_mtd(chip, options->lock_down.words[i]);
}

static void add_image(const struct chip *chip, const char *word, struct goal *goal)
{
	const struct mtd *mtd = mtd_of(chip, word);
	struct image *image;
	struct input input;

	for (image = goal->images; image->mtd; image++)
		if (overlaps(image->mtd, mtd->first_page, mtd->end_page))
			fatal_err("two images are given for the pages of %s", mtd->name);

	input = read_image(mtd, file_of(word));
	image->mtd = mtd;
	image->bytes = input.bytes;
	image->is_transcript = is_transcript(&input);
	image->is_there = holds_image(mtd, image->bytes);
	if (!image->is_there)
		check_replaceable(mtd);
}

/* Whether a partition lies within one of those in a list. */
static bool is_listed(const struct mtd *mtd, struct list labels)
{
	for (u32 i = 0; i < labels.count; i++) {
		const struct mtd *listed = find_mtd(mtd->chip, labels.words[i]);

		if (listed->first_page <= mtd->first_page && mtd->end_page <= listed->end_page)
			return true;
	}

	return false;
}

/* A sector is protected as a whole. Only a lockdown matters to a read-only neighbour. */
static struct sectors sectors_to_guard(const struct mtd *mtd, const struct options *options,
				       bool for_good)
{
	const struct chip *chip = mtd->chip;
	struct sectors shared, set = sectors_of(chip, mtd->first_page, mtd->end_page);

	for (const struct mtd *other = chip->mtds; other; other = other->next) {
		shared = in_both(set, sectors_of(chip, other->first_page, other->end_page));
		if (count_sectors(shared) && user_of(other).writes)
			fatal_err("%s", how_to_free(other, user_of(other)));
		if (!count_sectors(shared) || other->is_divided ||
		    is_listed(other, options->lock_down) ||
		    (!for_good &&
		     (other->partition.read_only || is_listed(other, options->protect))))
			continue;

		fatal_err("%s shares sector %s with %s, which could then not be written. Name both, or move their border to that of a sector",
			  mtd->name, sector_names(chip, shared), other->name);
	}

	return set;
}

static void check_lockdown(const struct mtd *mtd, struct sectors set, const struct goal *goal)
{
	const struct chip *chip = mtd->chip;
	bool has_journal = chip->has_own_journal ||
			   !strcmp(get_text(chip, "journal_state"), "added");
	bool is_blank = true;

	if (!count_sectors(without(set, get_sectors(chip, "locked_down_sectors"))))
		return;

	if (get_value(chip, "lockdown_frozen"))
		fatal_err("%s cannot be locked down, since lockdown is frozen", mtd->name);
	if (has_journal && mtd->end_page > chip->geo.nr_pages - chip->geo.sector_pages)
		fatal_err("%s shares the last sector with the journal, which a lockdown would stop",
			  mtd->name);

	for (const struct image *image = goal->images; image->mtd; image++) {
		if (!overlaps(image->mtd, mtd->first_page, mtd->end_page))
			continue;
		if (image->is_transcript)
			fatal_err("a lockdown would keep that text in %s for good. If it is meant, write it first, and lock it down without --image",
				  mtd->name);
		is_blank = false;
	}

	if (is_blank && holds_image(mtd, (struct bytes){ 0 }))
		fatal_err("%s is blank, and a lockdown would keep it so for good: give it an --image",
			  mtd->name);
}

/**
 * place_goal() - add and check what concerns partitions
 * @chip: the chip, at the page size that it is to have
 * @options: the command line
 * @goal: what read_goal() has given
 */
void place_goal(const struct chip *chip, const struct options *options, struct goal *goal)
{
	const struct mtd *mtd;
	struct sectors set;
	u32 i;

	goal->images = allocate((options->images.count + 1) * sizeof(*goal->images));
	for (i = 0; i < options->images.count; i++)
		add_image(chip, options->images.words[i], goal);

	for (i = 0; i < options->protect.count; i++) {
		mtd = find_mtd(chip, options->protect.words[i]);
		goal->protect = in_either(goal->protect, sectors_to_guard(mtd, options, false));
	}

	for (i = 0; i < options->lock_down.count; i++) {
		mtd = find_mtd(chip, options->lock_down.words[i]);
		set = sectors_to_guard(mtd, options, true);
		check_lockdown(mtd, set, goal);
		goal->lock_down = in_either(goal->lock_down, set);
	}
}
