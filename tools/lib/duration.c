// SPDX-License-Identifier: GPL-2.0-only
/*
 * Times, and lengths of time in seconds, as people write them.
 */

/* A 32-bit board must get past the year 2038. */
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#define _FILE_OFFSET_BITS 64
#define _TIME_BITS 64

#include <time.h>

#include "duration.h"
#include "tools.h"

static const struct unit {
	const char *plural;
	const char *others;
	double seconds;
	bool is_printed;
} units[] = {
	{ "years", "year y yr", YEAR, true },
	{ "months", "month", YEAR / 12, false },
	{ "weeks", "week w", 7 * DAY, false },
	{ "days", "day d", DAY, true },
	{ "hours", "hour h hr hrs", HOUR, true },
	{ "minutes", "minute min mins m", MINUTE, true },
	{ "seconds", "second s sec secs", 1, true },
	{ "milliseconds", "millisecond ms", 0.001, false },
	{ 0 }
};

/**
 * read_duration() - read a length of time, such as 24h, 1.5 days, 1h30min or just "week"
 * @text: the text
 *
 * Return: the seconds, or 0 if it is none.
 */
double read_duration(const char *text)
{
	const struct unit *unit;
	double count, seconds = 0;
	char *end, *name;
	size_t len;

	for (text = trimmed(text); *text; text += len + strspn(text + len, WHITE_SPACE)) {
		len = strspn(text, "0123456789.");
		count = strtod(text_of("%.*s", (int)len, text), &end);
		if (*end || (!len && seconds))
			return 0;
		if (!len)
			count = 1;

		text += len + strspn(text + len, WHITE_SPACE);
		len = strcspn(text, "0123456789." WHITE_SPACE);
		name = text_of(" %.*s ", (int)len, text);
		for (unit = units; unit->plural; unit++)
			if (strcasestr(text_of(" %s %s ", unit->plural, unit->others), name))
				break;
		if (!unit->plural)
			return 0;
		seconds += count * unit->seconds;
	}

	return seconds;
}

/**
 * duration_text() - give a length of time in a unit that suits it
 * @seconds: the length
 *
 * Return: such as "25 hours" or "2.5 days".
 */
const char *duration_text(double seconds)
{
	const struct unit *unit = units;

	while (unit->seconds > 1 && (!unit->is_printed || seconds < 2 * unit->seconds))
		unit++;
	return text_of("%.*f %s", seconds < 10 * unit->seconds, seconds / unit->seconds,
		       unit->plural);
}

/**
 * time_text() - give a time as RFC 3339 does, in UTC
 * @ms: the milliseconds since 1970
 *
 * Return: such as "2027-01-31T08:00:00.000Z".
 */
const char *time_text(int64_t ms)
{
	time_t seconds = ms / 1000;
	char date[32];

	strftime(date, sizeof(date), "%Y-%m-%dT%H:%M:%S", gmtime(&seconds));
	return text_of("%s.%03dZ", date, (int)(ms % 1000));
}
