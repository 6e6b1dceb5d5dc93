// SPDX-License-Identifier: GPL-2.0-only
/*
 * dataflash-image under libFuzzer. An input's first byte says what the rest is:
 *
 *	d	a device tree
 *	e	the strings of an environment in a dump
 *	h	a file in Intel HEX or S-records
 *	j	a JFFS2 to repack, whose checksums are then mended
 *	m	a value of --mtdparts
 *	p	arguments of plan, one on each line
 *	0 to 2	changes to the image base-0 to base-2, which is then read by every command
 *
 * KINDS may list the first bytes to accept, since the images are much the slowest.
 *
 * A change is three bytes of offset, one of length, and so many bytes. It then gets the
 * checksum of whatever header lies there, or few changes would get past the first check.
 *
 * image-fuzz.sh turns the tool's exit() into leave_command(), and gives start_fuzzing()
 * and try_input() the names that libFuzzer calls.
 */

#include <setjmp.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../../tools/dataflash-image/image.h"

#define MAX_WORDS	32
#define CHANGE_HEADER	4
#define ENVIRONMENT_SIZE	528

static jmp_buf on_exit_call;
static bool running, has_failed;
static char input_path[32];
static int input_fd;

noreturn void leave_command(int status)
{
	if (!running)
		abort();
	has_failed = true;
	longjmp(on_exit_call, 1);
}

static void run(char **words, int count)
{
	running = true;
	has_failed = false;
	if (!setjmp(on_exit_call))
		run_command_line(&image_program, count, words);
	running = false;
}

/* Run a command line, whose words any of @separators divides. */
static __printf(2, 3) void run_line(const char *separators, const char *format, ...)
{
	char *words[MAX_WORDS + 1] = { "dataflash-image" }, *line, *rest;
	va_list args;
	int count = 1;

	va_start(args, format);
	if (vasprintf(&line, format, args) < 0)
		abort();
	va_end(args);

	for (rest = line; rest && count < MAX_WORDS; count++)
		words[count] = strsep(&rest, separators);
	run(words, count);
	free(line);
}

static void set_input(struct bytes bytes)
{
	if (ftruncate(input_fd, bytes.len) ||
	    pwrite(input_fd, bytes.data, bytes.len, 0) != bytes.len)
		abort();
}

static void seal(struct bytes at)
{
	u8 *bytes = at.data;
	u32 len = get_unaligned_le16(bytes + 6);

	if (!memcmp(bytes, "DFJL", 4) && len >= DATAFLASH_HEADER_SIZE && len <= at.len)
		put_unaligned_le32(dataflash_crc(dataflash_crc(0, bytes, 12), bytes + 16,
						 len - 16),
				   bytes + 12);
	if (!memcmp(bytes, "UBI", 3))
		put_number(bytes + 60, 4, true, ubi_crc(bytes, 60));
	if (get_unaligned_le16(bytes) == DATAFLASH_JFFS2_MAGIC)
		put_unaligned_le32(jffs2_crc(bytes, JFFS2_HEADER_CRC), bytes + JFFS2_HEADER_CRC);
}

static void read_changed_image(char base, struct bytes changes)
{
	static const char *const boards[] = {
		"--journal", "--layout block --ubi-start-sector 2 --journal --mtdparts 999(a),-(b)",
		"--layout ubi --page-size 256",
	};
	struct bytes image = read_input(text_of("base-%c", base)).bytes;
	const char *board = boards[base - '0'];
	u32 offset, len;

	while (changes.len > CHANGE_HEADER) {
		offset = get_number(changes.data, 3, true) % (image.len - 256);
		len = lesser(changes.data[3], changes.len - CHANGE_HEADER);
		memcpy(image.data + offset, changes.data + CHANGE_HEADER, len);
		seal(slice(image, offset, image.len - offset));
		changes = slice(changes, CHANGE_HEADER + len, changes.len - CHANGE_HEADER - len);
	}

	set_input(image);
	run_line(" ", "inspect %s", input_path);
	run_line(" ", "extract --part at45db011d %s -o /dev/null %s mtd%u", board, input_path,
		 base == '1' ? 2 : 0);
	run_line(" ", "convert --linear --to %s -o /dev/null %s", base == '2' ? "native" : "binary",
		 input_path);
}

static void inspect_environment(struct bytes strings)
{
	struct bytes image = allocate_erased(512 * 264);

	memset(image.data, 0, ENVIRONMENT_SIZE);
	memcpy(image.data + 4, strings.data, lesser(strings.len, ENVIRONMENT_SIZE - 6));
	put_unaligned_le32(dataflash_crc(0, image.data + 4, ENVIRONMENT_SIZE - 4), image.data);
	set_input(image);
	run_line(" ", "inspect --json %s", input_path);

	/* Nothing that a dump says may keep it from being inspected. */
	if (has_failed)
		abort();
}

static void repack(struct bytes bytes)
{
	struct jffs2_node node = { 0 };
	u8 *at;

	while (jffs2_next_node(bytes, &node) && node.len <= bytes.len - node.offset) {
		at = bytes.data + node.offset;
		if (node.type != DATAFLASH_JFFS2_INODE || node.len < JFFS2_INODE_SIZE)
			continue;

		put_unaligned_le32(jffs2_crc(at + JFFS2_INODE_SIZE, node.len - JFFS2_INODE_SIZE),
				   at + JFFS2_DATA_CRC);
		put_unaligned_le32(jffs2_crc(at, JFFS2_DATA_CRC), at + JFFS2_NODE_CRC);
	}

	set_input(bytes);
	run_line(" ", "convert --repack 1k --cleanmarker 512 -o /dev/null %s", input_path);
}

int start_fuzzing(int *argc, char ***argv)
{
	input_fd = memfd_create("input", 0);
	snprintf(input_path, sizeof(input_path), "/dev/fd/%d", input_fd);
	return 0;
}

int try_input(const u8 *data, size_t size)
{
	struct bytes rest = { (u8 *)data + 1, size - 1 };
	char *text;

	if (!size || !strchr(getenv("KINDS") ?: "dehjmp012", data[0]))
		return 0;

	text = memcpy(allocate(size), rest.data, rest.len);
	if (data[0] == 'd') {
		set_input(rest);
		run_line(" ", "build --dtb %s --partition -o /dev/null mtd0=small", input_path);
	} else if (data[0] == 'e') {
		inspect_environment(rest);
	} else if (data[0] == 'h') {
		set_input(rest);
		run_line(" ", "build --part at45db011d --partition -o /dev/null all=%s",
			 input_path);
	} else if (data[0] == 'j') {
		repack((struct bytes){ (u8 *)text, rest.len });
	} else if (data[0] == 'm') {
		run_line("\n", "%s\n--mtdparts=%s",
			 "build\n--part=at45db011d\n--ubi-start-sector=2\n-o/dev/null",
			 strsep(&text, "\n"));
	} else if (data[0] == 'p') {
		run_line("\n", "plan\n%s", text);
	} else if (data[0] >= '0' && data[0] <= '2') {
		read_changed_image(data[0], rest);
	}

	free_all();
	return 0;
}
