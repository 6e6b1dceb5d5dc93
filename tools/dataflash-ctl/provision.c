// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-ctl provision: taking a chip to a stated end.
 *
 * What can be undone comes first, so that a board that fails is not also spoiled for good.
 */

#include "ctl.h"

/**
 * struct work - what is still to be done, besides the images
 * @otp: program the OTP area
 * @protect: write the sector protection register
 * @protected: what that is to name
 * @enable: enable an AT45's protection
 * @lock_down: lock sectors down
 * @freeze: freeze lockdown
 */
struct work {
	bool otp;
	bool protect;
	struct sectors protected;
	bool enable;
	bool lock_down;
	bool freeze;
};

static void print_step(bool needed, bool permanent, const char *text)
{
	printf("  %-17s %s\n", !needed ? "already so:" : permanent ? "to do, for good:" : "to do:",
	       text);
}

static bool lacks(const struct chip *chip, const char *file, struct sectors set)
{
	return count_sectors(without(set, get_sectors(chip, file)));
}

/*
 * An AT45 erases its sector protection register before it programs it. A power cut meanwhile
 * leaves it naming every sector, or with entries half written. Nobody has asked for those sectors.
 */
static bool protection_was_cut(const struct chip *chip)
{
	return has_file(chip, "protection_half_written") &&
	       (get_value(chip, "protection_half_written") ||
		!lacks(chip, "protected_sectors", sectors_of(chip, 0, chip->geo.nr_pages)));
}

/* Sectors that were protected before stay so. */
static void plan_protection(const struct chip *chip, struct sectors set, struct work *work)
{
	struct sectors before = get_sectors(chip, "protected_sectors"), released;

	work->protected = protection_was_cut(chip) ? set : in_either(set, before);
	released = without(before, work->protected);
	work->protect = lacks(chip, "protected_sectors", set) || count_sectors(released) ||
			get_value(chip, "protection_half_written");
	work->enable = !strcmp(get_text(chip, "protection_enabled"), "0");

	print_step(work->protect || work->enable, false,
		   text_of("protect sectors %s", sector_names(chip, set)));
	if (count_sectors(released))
		print_step(true, false,
			   text_of("release sectors %s, which a power cut may have added",
				   sector_names(chip, released)));
}

static struct work show_plan(const struct chip *chip, const struct goal *goal)
{
	struct work work = {
		.otp = goal->otp.len && is_all(read_otp(chip->mtds), ERASED),
		.lock_down = lacks(chip, "locked_down_sectors", goal->lock_down),
		.freeze = goal->freeze && !get_value(chip, "lockdown_frozen"),
	};

	for (const struct image *image = goal->images; image->mtd; image++)
		print_step(!image->is_there, false,
			   text_of("write %u bytes to %s", image->bytes.len, image->mtd->name));
	if (count_sectors(goal->protect))
		plan_protection(chip, goal->protect, &work);
	if (goal->otp.len)
		print_step(work.otp, true,
			   text_of("program the OTP area with %s", hex_of(goal->otp)));
	if (count_sectors(goal->lock_down))
		print_step(work.lock_down, true,
			   text_of("lock down sectors %s", sector_names(chip, goal->lock_down)));
	if (goal->freeze)
		print_step(work.freeze, true, "freeze lockdown");
	return work;
}

/* Try each protection that has to be lifted, since a WP pin shows only then. */
static void check_protection(const struct chip *chip, const struct goal *goal, struct work work)
{
	for (const struct image *image = goal->images; image->mtd; image++)
		if (!image->is_there)
			lift_protection(chip, sectors_of(chip, image->mtd->first_page,
							 image->mtd->end_page));

	if (work.protect || work.lock_down || work.freeze)
		unlock_registers(chip);
	if (work.protect && has_file(chip, "protection_enabled"))
		put_for_now(chip, "protection_enabled", "0");
	put_back();
}

static void protect(const struct chip *chip, struct work work)
{
	if (work.protect) {
		unlock_registers(chip);
		put_text(chip, "protected_sectors", sector_names(chip, work.protected));
		put_back();
	}

	if (work.enable) {
		put_text(chip, "protection_enabled", "1");
		puts("Power-up disables protection: give the node atmel,enable-protection");
	} else if (work.protect && !has_file(chip, "protection_enabled")) {
		puts("After power-up only read-only partitions are protected: mark these so");
	}
}

static void carry_out(const struct chip *chip, const struct goal *goal, struct work work)
{
	check_protection(chip, goal, work);
	for (const struct image *image = goal->images; image->mtd; image++)
		if (!image->is_there)
			write_image(image->mtd, image->bytes);
	protect(chip, work);

	if (work.otp) {
		heed_signals();
		lift_read_only(chip->mtds);
		write_otp(chip->mtds, goal->otp);
	}
	if (work.lock_down || work.freeze)
		unlock_registers(chip);
	if (work.lock_down)
		put_text(chip, "locked_down_sectors",
			 text_of("%s permanently", sector_names(chip, goal->lock_down)));
	if (work.freeze)
		put_text(chip, "lockdown_frozen", "1 permanently");
	put_back();
}

static void print_record(const struct chip *chip, const struct goal *goal)
{
	static const char *const files[] = {
		"partname", "unique_id", "protected_sectors", "locked_down_sectors", NULL
	};

	printf("{\"chip\": %s, \"page_size\": %u", json_string(chip->name), chip->geo.page_size);
	for (const char *const *file = files; *file; file++)
		if (has_file(chip, *file))
			printf(", \"%s\": %s", *file, json_string(get_text(chip, *file)));
	if (goal->freeze)
		printf(", \"lockdown_frozen\": %u", get_value(chip, "lockdown_frozen"));
	if (goal->otp.len)
		printf(", \"otp\": \"%s\"", hex_of(read_otp(chip->mtds)));

	fputs(", \"images\": [", stdout);
	for (const struct image *image = goal->images; image->mtd; image++)
		printf("%s{\"label\": %s, \"size\": %u, \"crc32\": \"%08x\"}",
		       image == goal->images ? "" : ", ", json_string(image->mtd->partition.label),
		       image->bytes.len, dataflash_crc(0, image->bytes.data, image->bytes.len));
	puts("]}");
}

static void need_consent(const struct options *options)
{
	if (!options->permanently)
		fatal_err("nothing was done, since the steps marked \"for good\" cannot be undone. To take them, add --permanently");
}

/* Return the page size to change to, or NULL. */
static const char *plan_page_size(const struct chip *chip, const char *text)
{
	u32 size = parse_page_size(chip->part, text, "--page-size"), native = chip->part->page_size;
	bool for_good = !(chip->part->features & DATAFLASH_RESIZE_BACK);
	bool needed = size != chip->geo.page_size;

	if (needed && (!has_file(chip, "page_size") || (for_good && size == native)))
		fatal_err("this %s cannot change to %u-byte pages", chip->part->name, size);
	if (needed)
		refuse_users(chip, 0, chip->geo.nr_pages);

	print_step(needed, for_good, text_of("set the page size to %u bytes", size));
	return needed ? text_of("%u", size) : NULL;
}

/**
 * provision_command() - bring a chip to the state that the options describe
 * @options: the command line
 *
 * Return: the exit status.
 */
int provision_command(const struct options *options)
{
	const char *new_size = NULL;
	const struct chip *chip;
	struct goal goal;
	struct work work;

	begin_changes(given_chip(options));
	chip = given_chip(options);
	goal = read_goal(chip, options);
	printf("The plan for %s, an %s:\n", chip->name, chip->part->name);

	/* Where the partitions lie at another page size is known only once the chip has it. */
	if (options->page_size)
		new_size = plan_page_size(chip, options->page_size);
	if (new_size) {
		bool for_good = !(chip->part->features & DATAFLASH_RESIZE_BACK);

		if (for_good)
			check_names(chip, options);
		if (options->dry_run) {
			puts("The other steps can be checked only at that page size");
			return EXIT_SUCCESS;
		}

		if (for_good) {
			need_consent(options);
			put_text(chip, "page_size", text_of("%s permanently", new_size));
			puts("Cycle the power now, and then run the same command again");
			return EXIT_ATTENTION;
		}

		put_for_now(chip, "page_size", new_size);
		chip = given_chip(options);
	}

	place_goal(chip, options, &goal);
	work = show_plan(chip, &goal);
	if (options->dry_run)
		return EXIT_SUCCESS;
	if (work.otp || work.lock_down || work.freeze)
		need_consent(options);

	/* A lockdown that a power cut has left half done reads as done. */
	work.lock_down |= options->permanently && count_sectors(goal.lock_down);
	keep_changes();
	carry_out(chip, &goal, work);
	print_record(chip, &goal);
	return EXIT_SUCCESS;
}
