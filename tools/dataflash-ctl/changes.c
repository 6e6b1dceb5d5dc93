// SPDX-License-Identifier: GPL-2.0-only
/*
 * Writing the driver's files, and putting their values back however the program ends.
 */

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/file.h>
#include <unistd.h>

#include "ctl.h"

/* What is to be put back, with the latest change first. */
static struct change {
	const struct chip *chip;
	const char *file;
	const char *value;
	struct change *earlier;
} *changes;

static atomic_int signal_number;
static const char *unfinished;

static void note_signal(int number)
{
	signal_number = number;
}

/**
 * heed_signals() - end the program if a signal has asked for that
 */
void heed_signals(void)
{
	if (signal_number)
		fatal_err("stopped by a signal: %s", strsignal(signal_number));
}

/**
 * try_put() - write one of the driver's files
 * @chip: the chip
 * @file: the file's name
 * @value: the text
 *
 * Return: true if the driver took it; otherwise errno is set.
 */
bool try_put(const struct chip *chip, const char *file, const char *value)
{
	int fd = open(path_of(chip, file), O_WRONLY);
	bool done = fd >= 0 && write(fd, value, strlen(value)) >= 0;
	int error = errno;

	close(fd);
	errno = error;
	return done;
}

/**
 * put_text() - the same, where a refusal is an error
 * @chip: the chip
 * @file: the file's name
 * @value: the text
 */
void put_text(const struct chip *chip, const char *file, const char *value)
{
	heed_signals();
	if (try_put(chip, file, value))
		return;

	heed_signals();
	fatal_err("cannot write \"%s\" to %s of %s: %s. %s", value, file, chip->name,
		  strerror(errno),
		  errno == EPERM ? "Release the WP pin if it is asserted" : "See dmesg");
}

/**
 * put_later() - have put_back() write a file
 * @chip: the chip
 * @file: the file's name
 * @value: the text
 */
void put_later(const struct chip *chip, const char *file, const char *value)
{
	struct change *change = allocate(sizeof(*change));

	*change = (struct change){ chip, file, value, changes };
	changes = change;
}

/**
 * put_for_now() - change a file until put_back()
 * @chip: the chip
 * @file: the file's name
 * @value: the text
 */
void put_for_now(const struct chip *chip, const char *file, const char *value)
{
	const char *old = get_text(chip, file);

	if (!strcmp(old, value))
		return;

	/* A write that fails may have done part of its work, unless it was refused outright. */
	put_later(chip, file, *old ? old : "none");
	if (try_put(chip, file, value))
		return;
	if (errno == EPERM || errno == EBUSY)
		changes = changes->earlier;
	put_text(chip, file, value);
}

static bool try_put_back(void)
{
	bool done = true;
	sigset_t all, old;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &old);
	for (; changes; changes = changes->earlier) {
		if (try_put(changes->chip, changes->file, changes->value))
			continue;

		print_warn("%s could not be put back: %s. Write \"%s\" to it",
			   path_of(changes->chip, changes->file), strerror(errno), changes->value);
		done = false;
	}
	sigprocmask(SIG_SETMASK, &old, NULL);
	return done;
}

/**
 * put_back() - undo the changes so far, in reverse order
 */
void put_back(void)
{
	if (!try_put_back())
		exit(EXIT_ERROR);
}

/**
 * keep_changes() - let the changes so far stand
 */
void keep_changes(void)
{
	changes = NULL;
}

/**
 * warn_if_cut_short() - leave a warning for the case that the program ends
 * @text: what the user must then know; NULL once there is nothing
 */
void warn_if_cut_short(const char *text)
{
	unfinished = text;
}

static void end_changes(void)
{
	try_put_back();
	if (unfinished)
		print_warn("%s", unfinished);
}

/* A lost terminal or connection is no reason to leave a partition half written. */
static void catch_signals(void)
{
	static const int stopping[] = {
		SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ, SIGVTALRM,
		SIGPROF, SIGPWR, SIGIO,
	};
	struct sigaction action = { .sa_handler = note_signal };

	for (size_t i = 0; i < sizeof(stopping) / sizeof(*stopping); i++)
		sigaction(stopping[i], &action, NULL);
	for (int number = SIGRTMIN; number <= SIGRTMAX; number++)
		sigaction(number, &action, NULL);
	signal(SIGHUP, SIG_IGN);
	signal(SIGPIPE, SIG_IGN);
}

/**
 * begin_changes() - wait until no other run of the program changes a chip
 * @chip: the chip; what was read of it before may be out of date
 */
void begin_changes(const struct chip *chip)
{
	/* Only root can open this file, so nobody else can hold the lock. */
	const char *path = path_of(chip, "mtd_read_only");
	int fd = open(path, O_WRONLY);

	if (fd < 0)
		fatal_err("cannot open %s: %s%s", path, strerror(errno),
			  errno == EACCES ? ". Run this as root" : "");

	if (flock(fd, LOCK_EX | LOCK_NB)) {
		fprintf(stderr, "Waiting for another %s to finish with %s\n", program_name,
			chip->name);
		if (flock(fd, LOCK_EX))
			fatal_err("cannot lock %s: %s", path, strerror(errno));
	}

	catch_signals();
	atexit(end_changes);
}
