// SPDX-License-Identifier: GPL-2.0-only
/*
 * Estimating how long a logger's partition lasts, and how much history it holds.
 *
 * The figures are fitted to the simulated loggers of bench/life.
 */

#include "plan.h"

#define MINUTE		60.0
#define HOUR		(60 * MINUTE)
#define DAY		(24 * HOUR)
#define YEAR		(365.25 * DAY)

#define MAX_RECORD	(64 * KIB)
#define MIN_RATE	(1 / YEAR)
#define MAX_RATE	1000

/* A record's node has a header, and an entry in its block's summary. */
#define NODE_OVERHEAD	(JFFS2_INODE_SIZE + 18)

/* JFFS2 writes each 4 KiB of a file again when it is full, and its collector copies it once. */
#define TIMES_WRITTEN	3

/* Where writes are whole pages, each fsync fills its page with a node from the collector. */
#define BYTES_COLLECTED	4400

/* The most worn page has this share more cycles than the mean. */
#define UNEVENNESS	1.1

/* With more than this share of the partition kept, JFFS2 copies records again and again. */
#define KEPT_SHARE	0.25

static const struct {
	const char *names;
	double seconds;
} units[] = {
	{ " day d days ", DAY },
	{ " hour h hr hours ", HOUR },
	{ " minute min m minutes ", MINUTE },
	{ " second s sec seconds hz ", 1 },
	{ 0 }
};

static double parse_rate(const char *text)
{
	char *unit, *word = trimmed(text);
	double rate = strtod(word, &unit);
	bool has_number = unit > word;
	u32 i;

	unit += strspn(unit, WHITE_SPACE "/");
	if (!strncasecmp(unit, "per ", strlen("per ")))
		unit = trimmed(unit + strlen("per "));
	for (i = 0; units[i].names; i++)
		if (strcasestr(units[i].names, text_of(" %s ", *unit ? unit : "s")))
			break;

	/* "10s" could as well mean one record in ten seconds. */
	if (!has_number || !units[i].names ||
	    (*unit && !strchr(word, '/') && !strcasestr(word, "per") && strcasecmp(unit, "hz")))
		fatal_err("--rate: \"%s\" is no rate: write such as 1/s, 10/min, 4/h or 1/day",
			  text);

	rate /= units[i].seconds;
	if (!(rate >= MIN_RATE && rate <= MAX_RATE))
		fatal_err("--rate: %s is out of range: use one a year to %u a second", text,
			  MAX_RATE);
	return rate;
}

/**
 * parse_logger() - read --record and --rate
 * @options: the command line
 *
 * Return: the logger, with the defaults for what is not given.
 */
struct logger parse_logger(const struct options *options)
{
	struct logger logger = {
		.size = parse_size(options->record ?: "64", "--record"),
		.rate = parse_rate(options->rate ?: "1/s"),
	};

	if (!logger.size || logger.size > MAX_RECORD)
		fatal_err("--record: %s is out of range: use 1 to %u bytes", options->record,
			  MAX_RECORD);
	return logger;
}

static const char *duration(double seconds)
{
	static const struct {
		const char *name;
		double seconds;
	} steps[] = {
		{ "years", YEAR }, { "days", DAY }, { "hours", HOUR }, { "minutes", MINUTE },
		{ "seconds", 1 },
	}, *step = steps;

	while (seconds < step->seconds && step->seconds > 1)
		step++;
	return text_of("%.*f %s", seconds < 10 * step->seconds, seconds / step->seconds,
		       step->name);
}

/**
 * print_logger() - print what a logger can expect of a partition
 * @board: the board
 * @partition: the partition, which is large enough for JFFS2
 * @logger: the logger
 */
void print_logger(const struct board *board, const struct partition *partition,
		  struct logger logger)
{
	bool buffered = partition->area->write_size > 1;
	double erased = NODE_OVERHEAD + TIMES_WRITTEN * logger.size + buffered * BYTES_COLLECTED;
	double records = (double)partition->size * board->part->endurance / erased / UNEVENNESS;
	u32 kept = jffs2_capacity(partition) * KEPT_SHARE;

	printf("\n%s, with records of %u bytes at %.4g a second, each synced:\n", partition->label,
	       logger.size, logger.rate);
	printf("  life:    about %.*f years, if it keeps no more than %u KiB\n",
	       records / logger.rate < YEAR ? 2 : records / logger.rate < 10 * YEAR,
	       records / logger.rate / YEAR, kept / KIB);
	printf("  history: %s in those, or %s if it were full\n",
	       duration(kept / logger.size / logger.rate),
	       duration(jffs2_capacity(partition) / logger.size / logger.rate));
	if (buffered)
		printf("  %s would last %.0f times as long\n",
		       has_byte_layout(board->part) ? "In the byte layout, it" :
						      "An E part, in the byte layout,",
		       erased / (erased - BYTES_COLLECTED));
}
