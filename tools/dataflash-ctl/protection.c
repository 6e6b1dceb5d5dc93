// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lifting what keeps a write out, until put_back().
 */

#include "ctl.h"

/**
 * refuse_locked_down() - end the program if any of some sectors can never be written
 * @chip: the chip
 * @set: the sectors
 * @what: what lies in them
 */
void refuse_locked_down(const struct chip *chip, struct sectors set, const char *what)
{
	set = in_both(set, get_sectors(chip, "locked_down_sectors"));
	if (count_sectors(set))
		fatal_err("%s cannot be written, since these sectors are locked down for good: %s",
			  what, sector_names(chip, set));
}

/**
 * unlock_registers() - release WP and an AT25's SPRL bit, where the driver can
 * @chip: the chip
 */
void unlock_registers(const struct chip *chip)
{
	if (has_file(chip, "write_protect"))
		put_for_now(chip, "write_protect", "0");
	if (has_file(chip, "protection_locked"))
		put_for_now(chip, "protection_locked", "0");
}

/**
 * lift_protection() - let some sectors be written
 * @chip: the chip
 * @set: the sectors
 *
 * An AT45's sector protection register wears, and survives a power cut. So it stays as it is.
 */
void lift_protection(const struct chip *chip, struct sectors set)
{
	struct sectors guarded = in_either(get_sectors(chip, "protected_sectors"),
					   sectors_of(chip, 0, chip->part->wp_pages));

	if (!count_sectors(in_both(set, guarded)))
		return;

	unlock_registers(chip);
	if (has_file(chip, "protection_enabled"))
		put_for_now(chip, "protection_enabled", "0");
	else if (has_file(chip, "protected_sectors"))
		put_for_now(chip, "protected_sectors", sector_names(chip, without(guarded, set)));
}

/**
 * lift_read_only() - let a read-only MTD be written
 * @mtd: the MTD
 */
void lift_read_only(const struct mtd *mtd)
{
	if (!mtd->partition.read_only)
		return;

	put_later(mtd->chip, "mtd_read_only", text_of("%u 1", mtd->number));
	put_text(mtd->chip, "mtd_read_only", text_of("%u 0", mtd->number));
}
