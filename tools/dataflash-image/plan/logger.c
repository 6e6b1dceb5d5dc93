// SPDX-License-Identifier: GPL-2.0-only
/*
 * Working out how much history a logger's partition holds, and how long it lasts.
 */

#include <duration.h>

#include "../../dataflash-log/dataflash_log.h"
#include "plan.h"

#define MAX_JFFS2_RECORD	(64 * KIB)
#define MIN_RATE		(1 / YEAR)
#define MAX_RATE		1000
#define MAX_HISTORY		(1000 * YEAR)

/* With more than this share of its room kept, JFFS2 copies records again and again. */
#define KEPT_SHARE		0.25

/* Read such as 2, 2 Hz, 10/min, 1/15min, 4 per hour or "every 15 minutes". */
static double parse_rate(const char *text)
{
	static const char *const joints[] = { "/", "per ", "every ", NULL };
	char *rest, *word = trimmed(text);
	double rate = strtod(word, &rest), seconds = 0;
	bool has_number = rest > word;

	/* "10s" is refused, since it could mean one record in ten seconds as well as ten in one. */
	rest = trimmed(rest);
	if (has_number && (!*rest || !strcasecmp(rest, "hz")))
		seconds = 1;
	for (u32 i = 0; joints[i]; i++)
		if (!strncasecmp(rest, joints[i], strlen(joints[i])))
			seconds = read_duration(rest + strlen(joints[i]));
	if (!seconds)
		fatal_err("--rate: \"%s\" is no rate: write such as 1/s, 10/min, 1/15min or 1/day",
			  text);

	rate = (has_number ? rate : 1) / seconds;
	if (!(rate >= MIN_RATE && rate <= MAX_RATE))
		fatal_err("--rate: %s is out of range: use one a year to %u a second", text,
			  MAX_RATE);
	return rate;
}

/**
 * parse_logger() - read --record, --rate and --history
 * @options: the command line
 *
 * Return: the logger, with the defaults for what is not given.
 */
struct logger parse_logger(const struct options *options)
{
	struct logger logger = {
		.size = parse_size(options->record ?: "64", "--record"),
		.rate = parse_rate(options->rate ?: "1/s"),
		.history = options->history ? read_duration(options->history) : 0,
	};

	if (!logger.size || logger.size > MAX_JFFS2_RECORD)
		fatal_err("--record: %s is out of range: use 1 to %u bytes", options->record,
			  DATAFLASH_LOG_MAX_RECORD);
	if (options->history && (!logger.history || logger.history > MAX_HISTORY))
		fatal_err("--history: \"%s\" is no length of time, or is too long: write such as 90min, 24h or 30days",
			  options->history);
	return logger;
}

/* Each record has a write of its own, which the first of a block shares with the header. */
static u32 records_in_block(const struct partition *partition, struct logger logger)
{
	u32 unit = partition->area->write_size, framed = DATAFLASH_LOG_FRAMING + logger.size;

	return 1 + (dataflash_log_block_size(partition->erase_size) -
		    round_up_to(DATAFLASH_LOG_HEADER_SIZE + framed, unit)) /
		   round_up_to(framed, unit);
}

static u32 nr_blocks(const struct partition *partition)
{
	return partition->size / dataflash_log_block_size(partition->erase_size);
}

/**
 * log_capacity() - count the records that a full log always holds
 * @partition: its partition, which check_log() has passed
 * @logger: its records
 *
 * Return: those of all blocks but one, which may just have been erased.
 */
u32 log_capacity(const struct partition *partition, struct logger logger)
{
	return (nr_blocks(partition) - 1) * records_in_block(partition, logger);
}

/* The bytes of the smallest partition that holds the history. */
static double size_for_history(const struct partition *partition, struct logger logger)
{
	double blocks = logger.history * logger.rate / records_in_block(partition, logger);

	/* A rate such as 1/15min is not exact, and must not make 96 records a little more. */
	blocks = (u64)(blocks - 0.000001) + 1;
	return (blocks + 1) * dataflash_log_block_size(partition->erase_size);
}

/**
 * check_log() - end the program unless a partition can hold a log with the history that is wanted
 * @partition: the partition
 * @logger: its records
 */
void check_log(const struct partition *partition, struct logger logger)
{
	if (logger.size > DATAFLASH_LOG_MAX_RECORD)
		fatal_err("--record: %u is out of range: use 1 to %u bytes", logger.size,
			  DATAFLASH_LOG_MAX_RECORD);
	if (nr_blocks(partition) < DATAFLASH_LOG_MIN_BLOCKS)
		fatal_err("%s is too small for a log: it has %u bytes, and needs %u blocks of %u",
			  partition->label, partition->size, DATAFLASH_LOG_MIN_BLOCKS,
			  dataflash_log_block_size(partition->erase_size));
	if (logger.history && size_for_history(partition, logger) > partition->size)
		fatal_err("%s holds only %s in its %u bytes: %s need %.0f%s", partition->label,
			  duration_text(log_capacity(partition, logger) / logger.rate),
			  partition->size, duration_text(logger.history),
			  size_for_history(partition, logger),
			  partition->area->write_size > 1 ?
			  ". A record takes a page, except with --layout byte on an E part" :
			  "");
}

/**
 * print_log() - print what a record log can expect of a partition
 * @board: the board
 * @partition: the partition, which check_log() has passed
 * @logger: its records
 */
void print_log(const struct board *board, const struct partition *partition, struct logger logger)
{
	double lap = nr_blocks(partition) * records_in_block(partition, logger) / logger.rate;
	u32 records = log_capacity(partition, logger);

	printf("\n%s, with records of %u bytes at %.4g a second, each synced:\n", partition->label,
	       logger.size, logger.rate);
	printf("  history: %s, or %u records", duration_text(records / logger.rate), records);
	if (logger.history)
		printf("; %s need %.0f bytes", duration_text(logger.history),
		       size_for_history(partition, logger));
	printf("\n  life:    %s\n", duration_text(lap * board->part->endurance));
}

/**
 * print_logger() - print how much a logger may keep in a JFFS2
 * @partition: the partition, which is large enough for JFFS2
 * @logger: its records
 */
void print_logger(const struct partition *partition, struct logger logger)
{
	u32 kept = jffs2_capacity(partition) * KEPT_SHARE;

	printf("\n%s, as a JFFS2 with records of %u bytes at %.4g a second, each synced:\n",
	       partition->label, logger.size, logger.rate);
	printf("  history: %s, in the %u KiB that it should keep at most\n",
	       duration_text(kept / logger.size / logger.rate), kept / KIB);
	puts("  The kind log holds more, and lasts longer.");
}
