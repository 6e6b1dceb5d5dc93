// SPDX-License-Identifier: GPL-2.0-only
/*
 * Running mtd-utils. Their files have no names, so none is ever left behind.
 */

#include <errno.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "mkfs.h"

#define EXIT_NOT_FOUND	127

/**
 * scratch_file() - make a temporary file
 * @contents: what it is to hold
 *
 * Return: the file.
 */
FILE *scratch_file(struct bytes contents)
{
	const char *dir = getenv("TMPDIR");
	char *path = text_of("%s/dataflash-image.XXXXXX", dir && *dir ? dir : "/tmp");
	int fd = mkstemp(path);
	FILE *file;

	file = fd < 0 || unlink(path) ? NULL : fdopen(fd, "w+b");
	if (!file || (contents.len && !fwrite(contents.data, contents.len, 1, file)) ||
	    fflush(file))
		fatal_err("cannot write the temporary file %s: %s", path, strerror(errno));
	return file;
}

/**
 * scratch_path() - name a temporary file to another program
 * @file: the file
 *
 * Return: a path that works in the programs that this one starts.
 */
char *scratch_path(FILE *file)
{
	return text_of("/dev/fd/%d", fileno(file));
}

/**
 * read_scratch() - read a temporary file
 * @file: the file, which is closed
 *
 * Return: its contents.
 */
struct bytes read_scratch(FILE *file)
{
	rewind(file);
	return read_stream(file, "a temporary file");
}

/* mtd-utils are in sbin, which an ordinary user's PATH may lack. */
static noreturn void become(const char *const *argv, FILE *log)
{
	struct rlimit limit = { MAX_FILE_SIZE, MAX_FILE_SIZE }, none = { 0, 0 };

	dup2(fileno(log), STDOUT_FILENO);
	dup2(fileno(log), STDERR_FILENO);
	signal(SIGXFSZ, SIG_DFL);
	setrlimit(RLIMIT_FSIZE, &limit);
	setrlimit(RLIMIT_CORE, &none);
	setenv("PATH", text_of("%s:/usr/local/sbin:/usr/sbin:/sbin", getenv("PATH") ?: "/usr/bin"),
	       true);
	execvp(argv[0], (char *const *)argv);
	_exit(EXIT_NOT_FOUND);
}

/**
 * run_program() - run a program, which must succeed unless its output is too large
 * @argv: its name and arguments, ending with NULL
 * @input: the user's file or directory that it works on, for a message
 * @full_message: what it says if the files do not fit; NULL if it does not check
 *
 * Return: false if its output is too large.
 */
bool run_program(const char *const *argv, const char *input, const char *full_message)
{
	FILE *log = scratch_file((struct bytes){ NULL, 0 });
	struct bytes said;
	char *message;
	int status;
	pid_t pid;

	pid = fork();
	if (!pid)
		become(argv, log);
	if (pid < 0 || waitpid(pid, &status, 0) < 0)
		fatal_err("cannot run %s: %s", argv[0], strerror(errno));

	said = read_scratch(log);
	message = trimmed(text_of("%.*s", (int)said.len, said.data));
	if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NOT_FOUND && !*message)
		fatal_err("cannot run %s: install mtd-utils", argv[0]);
	if ((WIFSIGNALED(status) && WTERMSIG(status) == SIGXFSZ) ||
	    (status && full_message && strstr(message, full_message)))
		return false;

	/* mkfs.jffs2 goes on after an error, without the file that caused it. */
	if (status || strstr(message, "error!") || strstr(message, "Error:"))
		fatal_err("%s: %s failed: %s", input, argv[0],
			  WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : message);

	if (*message)
		print_warn("%s: %s", argv[0], message);
	return true;
}
