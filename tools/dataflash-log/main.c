// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-log: the record log's commands.
 */

/* A 32-bit board must get past the year 2038. */
#undef _TIME_BITS
#define _TIME_BITS 64

#include <errno.h>
#include <time.h>
#include <unistd.h>

#include <duration.h>
#include <tools.h>

#include "dataflash_log.h"

#define MAX_RECORD	DATAFLASH_LOG_MAX_RECORD
#define MAX_BATCH	1024
#define FOLLOW_US	500000

/* The erase cycles for which every supported part is rated. */
#define ENDURANCE	100000

#define PARTITION_HELP	"PARTITION is a label or /dev/mtdN, and for read and status also a file.\n"

const char *const program_name = "dataflash-log";
const int failure_status = EXIT_FAILURE;

struct options {
	struct list arguments;
	const char *size, *from, *since, *last;
	bool force, ack, whole, follow, numbered, json, raw;
};

static const char *partition;
static struct dataflash_log *handle;

static int checked(int ret)
{
	const char *advice = "";

	if (ret == -EEXIST || ret == -ENOTEMPTY)
		advice = ". Give --force to erase that";
	if (ret == -ENOMEDIUM)
		advice = ". 'dataflash-log format' makes one";
	if (ret < 0)
		fatal_err("%s: %s%s", printable(partition), dataflash_log_strerror(ret), advice);
	return ret;
}

static void open_log(const struct options *options, bool writer)
{
	partition = options->arguments.words[0];
	checked(dataflash_log_open(&handle, partition, writer));
	if (dataflash_log_is_truncated(handle))
		print_warn("%s ends before its log does, so even the newest records may be missing",
			   printable(partition));
}

static void flush_output(void)
{
	if (fflush(stdout) || ferror(stdout))
		fatal_err("cannot write to standard output: %s", strerror(errno));
}

static uint64_t parse_count(const char *text, const char *what)
{
	char *end, *word = trimmed(text);
	uint64_t count;

	errno = 0;
	count = strtoull(word, &end, strncasecmp(word, "0x", 2) ? 10 : 16);
	if (!isdigit((u8)*word) || *end || errno)
		fatal_err("%s: \"%s\" is no whole number, or is too large", what, printable(text));
	return count;
}

/* Read what follows the seconds of a time: a fraction. Return its milliseconds. */
static int read_fraction(const char **text)
{
	int ms = 0;

	if (**text == '.' && isdigit((u8)(*text)[1]))
		for (int weight = 100; isdigit((u8)*++*text); weight /= 10)
			ms += weight * (**text - '0');
	return ms;
}

static int64_t parse_time(const char *text)
{
	static const char *const forms[] = {
		"%Y-%m-%dT%T", "%Y-%m-%d %T", "%Y-%m-%dT%R", "%Y-%m-%d %R", "%Y-%m-%d", NULL
	};
	const char *word = trimmed(text), *rest = NULL;
	struct tm date = { 0 }, zone = { 0 }, normal;
	long long seconds;
	int ms, len = 0;

	if (sscanf(word, "@%12lld%n", &seconds, &len) == 1) {
		rest = word + len;
		ms = read_fraction(&rest);
		if (!*rest && seconds >= 0)
			return 1000 * seconds + ms;
	}

	rest = NULL;
	for (int i = 0; !rest && forms[i]; i++) {
		date = (struct tm){ .tm_isdst = -1 };
		rest = strptime(word, forms[i], &date);
	}

	/* timegm() turns the 30th of February into another day. */
	normal = date;
	seconds = timegm(&normal);
	if (rest && normal.tm_mday == date.tm_mday) {
		ms = read_fraction(&rest);
		rest = trimmed(rest);
		if (!*rest)
			return 1000 * (int64_t)mktime(&date) + ms;

		rest = strcmp(rest, "Z") && strcmp(rest, "UTC") ? strptime(rest, "%z", &zone) : "";
		if (rest && !*rest)
			return 1000 * (seconds - zone.tm_gmtoff) + ms;
	}

	fatal_err("--since: \"%s\" is no time: write such as 2027-01-31, '2027-01-31 08:00', 2027-01-31T08:00:00Z or @1801382400",
		  printable(text));
}

static int format_command(const struct options *options)
{
	partition = options->arguments.words[0];
	return checked(dataflash_log_format(partition, options->force));
}

static void append_all(struct dataflash_log_record *records, int count, bool ack)
{
	while (count) {
		int stored = checked(dataflash_log_append_many(handle, records, count));

		for (; stored; stored--, count--, records++)
			if (ack)
				printf("%ju\n", records->number);
		flush_output();
	}
}

/* Take the next record off the input that has come so far. Return false if it is not all there. */
static bool take_record(const struct options *options, u32 size, bool ended, struct bytes *input,
			struct dataflash_log_record *record)
{
	u8 *newline = size || options->whole ? NULL : memchr(input->data, '\n', input->len);
	u32 len = newline ? (u32)(newline - input->data) : size ?: input->len;

	if (len > input->len || (!size && !newline && len <= MAX_RECORD && !(ended && len)))
		return false;

	*record = (struct dataflash_log_record){ input->data, len, .time = DATAFLASH_LOG_NOW };
	*input = slice(*input, len + !!newline, input->len - len - !!newline);
	return true;
}

/* The records that one read() brings are stored together. */
static int append_command(const struct options *options)
{
	static struct dataflash_log_record records[MAX_BATCH];
	static u8 buffer[16 * MAX_RECORD];
	u32 count, size = options->size ? parse_size(options->size, "--size") : 0;
	struct bytes input = { buffer, 0 };
	ssize_t len;

	if (options->size && options->whole)
		usage_err("--size contradicts --whole");
	if (options->size && (!size || size > MAX_RECORD))
		fatal_err("--size: %s is out of range: use 1 to %u bytes", options->size,
			  MAX_RECORD);

	open_log(options, true);
	do {
		input.data = memmove(buffer, input.data, input.len);
		len = read(STDIN_FILENO, buffer + input.len, sizeof(buffer) - input.len);
		if (len < 0)
			fatal_err("cannot read standard input: %s", strerror(errno));

		input.len += len;
		do {
			for (count = 0; count < MAX_BATCH; count++)
				if (!take_record(options, size, !len, &input, &records[count]))
					break;
			append_all(records, count, options->ack);
		} while (count == MAX_BATCH);
	} while (len);

	if (input.len)
		fatal_err("the input ends with %u bytes of a record of %u, which are not stored",
			  input.len, size);
	return EXIT_SUCCESS;
}

/* Only text that JSON gives back byte for byte is given as text. */
static void print_json(const struct dataflash_log_record *record)
{
	struct bytes bytes = { (u8 *)record->data, record->len };
	const char *text = json_string(text_of("%.*s", (int)bytes.len, bytes.data));

	printf("{\"number\": %ju, \"time\": \"%s\", ", record->number,
	       time_text(record->time));
	if (record->overwritten)
		printf("\"overwritten\": %ju, ", record->overwritten);
	if (record->damaged)
		printf("\"damaged\": %ju, ", record->damaged);

	if (memchr(bytes.data, 0, bytes.len) || strstr(text, "\xef\xbf\xbd"))
		printf("\"hex\": \"%s\"}\n", hex_of(bytes));
	else
		printf("\"text\": %s}\n", text);
}

static void print_record(const struct options *options, const struct dataflash_log_record *record)
{
	if (options->json) {
		print_json(record);
		return;
	}

	if (options->numbered)
		printf("%ju %s ", record->number, time_text(record->time));
	fwrite(record->data, 1, record->len, stdout);
	if (!options->raw)
		putchar('\n');
}

static void warn_of_gap(uint64_t end, uint64_t count, const char *why)
{
	if (count == 1)
		print_warn("record %ju is missing: %s", end - 1, why);
	else if (count)
		print_warn("records %ju to %ju are missing: %s", end - count,
			   end - 1, why);
}

static int read_command(const struct options *given)
{
	struct options options = *given; /* which free_all() frees */
	struct dataflash_log_record record;
	bool found;

	if (!!options.from + !!options.since + !!options.last > 1)
		usage_err("give only one of --from, --since and --last");
	if (options.numbered + options.json + options.raw > 1)
		usage_err("give only one of --numbered, --json and --raw");

	open_log(given, false);
	if (options.from)
		checked(dataflash_log_seek(handle, parse_count(options.from, "--from")));
	if (options.since)
		checked(dataflash_log_seek_time(handle, parse_time(options.since)));
	if (options.last)
		checked(dataflash_log_seek_last(handle, parse_count(options.last, "--last")));

	do {
		free_all();
		found = checked(dataflash_log_read(handle, &record));
		if (!found && options.follow) {
			flush_output();
			usleep(FOLLOW_US);
			continue;
		}

		warn_of_gap(record.number - record.damaged, record.overwritten, "overwritten");
		warn_of_gap(record.number, record.damaged, "damaged, or cut short by a power cut");
		if (found)
			print_record(&options, &record);
	} while (found || options.follow);

	return EXIT_SUCCESS;
}

static void print_status_json(const struct dataflash_log_status *status, double lap, double life)
{
	printf("{\"records\": %ju, \"size\": %ju, \"cycles\": %ju",
	       status->records, status->size, status->cycles);
	if (status->records) {
		printf(", \"first_number\": %ju, \"first_time\": \"%s\"",
		       status->first_number, time_text(status->first_time));
		printf(", \"last_number\": %ju, \"last_time\": \"%s\"", status->last_number,
		       time_text(status->last_time));
	}
	if (lap)
		printf(", \"history_seconds\": %.0f, \"years_left\": %.2f", lap, life / YEAR);
	puts("}");
}

static int status_command(const struct options *options)
{
	struct dataflash_log_status status;
	double seconds, lap = 0, life = 0;

	open_log(options, false);
	checked(dataflash_log_status(handle, &status));
	seconds = (status.last_time - status.first_time) / 1e3;
	if (seconds > 0 && status.span)
		lap = seconds * status.size / status.span;
	if (status.cycles < ENDURANCE)
		life = lap * (ENDURANCE - status.cycles);
	if (options->json) {
		print_status_json(&status, lap, life);
		return EXIT_SUCCESS;
	}

	printf("Records:  %ju, in a log of %ju bytes\n", status.records,
	       status.size);
	if (status.records) {
		printf("Oldest:   number %ju, at %s\n", status.first_number,
		       time_text(status.first_time));
		printf("Newest:   number %ju, at %s\n", status.last_number,
		       time_text(status.last_time));
		printf("Span:     %s\n", seconds < 0 ? "unknown, since the clock has stepped back" :
						       duration_text(seconds));
	}

	printf("Wear:     %ju of %u erase cycles since it was formatted\n", status.cycles,
	       ENDURANCE);
	if (lap)
		printf("At this rate it holds %s when full, and has %.*f years left\n",
		       duration_text(lap), life < 10 * YEAR, life / YEAR);
	return EXIT_SUCCESS;
}

static const struct option_field fields[] = {
	OPTION("force", force, FLAG),
	OPTION("ack", ack, FLAG),
	OPTION("size", size, TEXT),
	OPTION("whole", whole, FLAG),
	OPTION("from", from, TEXT),
	OPTION("since", since, TEXT),
	OPTION("last", last, TEXT),
	OPTION("follow", follow, FLAG),
	OPTION("numbered", numbered, FLAG),
	OPTION("json", json, FLAG),
	OPTION("raw", raw, FLAG),
	{ 0 }
};

static const struct command commands[] = {
	{
		"format", format_command, 1, 1, " force ", "[--force] PARTITION",
		"make an empty log that fills a partition",
		"  --force               erase the records or other data that it holds\n\n"
		PARTITION_HELP,
	}, {
		"append", append_command, 1, 1, " ack size whole ", "[OPTION]... PARTITION",
		"store each line of standard input as a record, of up to 4096 bytes",
		"  --ack                 print each record's number as soon as it is safe\n"
		"  --size BYTES          the input is binary records of this size\n"
		"  --whole               all of the input is one record\n\n" PARTITION_HELP,
	}, {
		"read", read_command, 1, 1, " from since last follow numbered json raw ",
		"[OPTION]... PARTITION",
		"print each record and a newline, oldest first",
		"  --from NUMBER         start at this record\n"
		"  --since TIME          or at the first that is not older than this, such as\n"
		"                        '2027-01-31 08:00', 2027-01-31T08:00:00Z or @1801382400\n"
		"  --last COUNT          or with the newest records\n"
		"  --follow              wait for more\n"
		"  --numbered            put its number and time before each\n"
		"  --json                print JSON Lines\n"
		"  --raw                 leave the newlines out\n\n" PARTITION_HELP,
	}, {
		"status", status_command, 1, 1, " json ", "[--json] PARTITION",
		"tell how many records a log holds, of which times, and how long it will last",
		PARTITION_HELP,
	},
	{ 0 }
};

static const struct program program = {
	.summary = "Keep records on an MTD partition, safe from power cuts. The oldest make room.",
	.help = "\n" PARTITION_HELP,
	.commands = commands,
	.fields = fields,
	.options_size = sizeof(struct options),
};

int main(int argc, char **argv)
{
	int status;

	atexit(free_all);
	status = run_command_line(&program, argc, argv);
	dataflash_log_close(handle);
	return status;
}
