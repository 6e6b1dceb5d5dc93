// SPDX-License-Identifier: GPL-2.0-only
/*
 * The syntax of the kernel's mtdparts=:
 *
 *	NAME:PARTITION[,PARTITION...][;NAME:...]
 *
 * where a partition is SIZE[@OFFSET][(LABEL)][ro][lk][slc], and the size "-" is the rest.
 */

#include <regex.h>

#include "board.h"

#define UBI_SUFFIX	"-ubi"

/* A list that parse_list() is sure to accept, with labels that are safe to print. */
#define NUMBER \
	"(0[xX]0*[1-9a-fA-F][0-9a-fA-F]{0,6}|[1-9][0-9]{0,7}|[1-9][0-9]{0,5}[kK]|[1-9][0-9]?[mM])"
#define AFTER_SIZE	"(@(" NUMBER "|0|0[xX]0+|0[kK]))?(\\([-+./_ a-zA-Z0-9]+\\))?(ro)?(lk)?"
#define SOUND_LIST	"^(" NUMBER AFTER_SIZE ",)*(-|" NUMBER ")" AFTER_SIZE "$"
#define MAX_SOUND_PARTITIONS	32

static bool skip(const char **text, const char *word)
{
	size_t len = strlen(word);

	if (strncasecmp(*text, word, len))
		return false;

	*text += len + strspn(*text + len, WHITE_SPACE);
	return true;
}

/* Read a size. To the kernel, a leading 0 means octal, and a unit is one letter. */
static u32 take_size(const char **text)
{
	size_t len = strspn(*text, "0123456789abcdefABCDEFxXkKmMgGiI. ");
	char *word = trimmed(text_of("%.*s", (int)len, *text)), *rest;
	unsigned long long number = strtoull(word, &rest, 0);
	u32 size;

	if (!*word)
		fatal_err("mtdparts: a size is missing %s",
			  **text ? text_of("before \"%s\"", *text) : "at the end");

	*text += len;
	size = parse_size(word[0] == '0' && isdigit((u8)word[1]) ?
			  text_of("%llu%s", number, rest) : word, "mtdparts");
	if (*rest && (rest[1] || !strchr("kKmMgG", *rest)))
		print_warn("mtdparts: on the kernel's command line, write 0x%x for %s", size, word);
	return size;
}

/* Read one partition, which starts at @offset unless it says otherwise. */
static struct partition take_partition(const char **text, u32 number, u32 offset, char **tidy)
{
	struct partition partition = { .label = text_of("Partition_%03u", number) };
	bool rest = skip(text, "-");

	if (!rest)
		partition.size = take_size(text);
	*tidy = text_of("%s%s", *tidy, rest ? "-" : text_of("0x%x", partition.size));

	partition.offset = offset;
	if (skip(text, "@")) {
		partition.offset = take_size(text);
		*tidy = text_of("%s@0x%x", *tidy, partition.offset);
	}

	if (**text == '(') {
		partition.label = text_of("%.*s", (int)strcspn(*text + 1, ")"), *text + 1);
		*text += 1 + strlen(partition.label);
		if (!skip(text, ")"))
			fatal_err("mtdparts: the label \"%s\" lacks its closing bracket",
				  partition.label);
	}

	partition.read_only = skip(text, "ro");
	*tidy = text_of("%s(%s)%s%s", *tidy, partition.label, partition.read_only ? "ro" : "",
			skip(text, "lk") ? "lk" : "");
	skip(text, "slc");
	if (!rest && !partition.size)
		fatal_err("mtdparts: partition %s has the size 0", partition.label);
	if (rest && **text == ',')
		fatal_err("mtdparts: no partition may follow %s, which takes the rest",
			  partition.label);
	return partition;
}

/* Set @tidy to the list as the kernel takes it. */
static struct partition *parse_list(const char *text, u32 area_size, char **tidy)
{
	struct partition *list = allocate((strlen(text) + 2) * sizeof(*list));
	u32 count = 0;
	u64 end = 0;

	*tidy = "";
	text += strspn(text, WHITE_SPACE);
	do {
		*tidy = text_of("%s%s", *tidy, count ? "," : "");
		list[count] = take_partition(&text, count, end < area_size ? end : area_size, tidy);
		end = (u64)list[count].offset + list[count].size;
	} while (++count < MAX_PARTITIONS && skip(&text, ","));

	if (*trimmed(text))
		fatal_err("mtdparts: \"%s\" cannot follow a partition", text);
	return list;
}

/**
 * add_list() - add an area's partitions, as the kernel's parser of mtdparts= would
 * @board: the board
 * @index: the area
 * @list: the partitions, up to one without a label. The size 0 is the rest.
 */
void add_list(struct board *board, u32 index, const struct partition *list)
{
	struct partition area = whole_area(board, index);

	for (; list->label; list++)
		if (list->offset == area.size)
			print_warn("no room is left for partition %s, so Linux leaves it out",
				   list->label);
		else
			add_partition(board, &area, list->label, list->offset,
				      list->size)->read_only = list->read_only;
}

static const char *without_key(const char *text)
{
	text = trimmed(text);
	if (!skip(&text, "mtdparts="))
		skip(&text, "cmdlinepart.mtdparts=");
	return text;
}

/* Cut the next MTD's definition off @text. Return its name, which may be empty. */
static char *take_definition(const char **text, const char **partitions)
{
	const char *end = *text;
	char *definition, *colon;

	while (*end && *end != ';')
		end += *end == '(' ? strcspn(end, ")") : 1;

	definition = text_of("%.*s", (int)(end - *text), *text);
	*text = end + !!*end;
	colon = memrchr(definition, ':', strcspn(definition, "("));
	*partitions = colon ? colon + 1 : definition;
	return trimmed(text_of("%.*s", colon ? (int)(colon - definition) : 0, definition));
}

/* Whether @name is that of the area's MTD, on some bus and chip select. */
static bool names_part(const struct board *board, u32 index, const char *name, int *bus,
		       int *chip_select)
{
	return !strcmp(read_device(name, bus, chip_select) ?: "",
		       strchr(mtd_name(board, index), '-'));
}

/**
 * find_device() - learn from mtdparts= where the chip is, as far as that is not known
 * @board: the board
 * @text: the value
 *
 * Of several chips of its kind, it is the one on the lowest bus and chip select.
 *
 * Return: true if @text names an MTD of such a chip, wherever that is.
 */
bool find_device(struct board *board, const char *text)
{
	int bus, chip_select, best_bus = UNKNOWN, best_chip_select = UNKNOWN;
	const char *name, *partitions;
	bool named = false;

	text = without_key(text);
	while (*text) {
		name = take_definition(&text, &partitions);
		if (!names_part(board, 0, name, &bus, &chip_select) &&
		    !names_part(board, 1, name, &bus, &chip_select))
			continue;

		named = true;
		if ((board->bus == UNKNOWN || board->bus == bus) &&
		    (board->chip_select == UNKNOWN || board->chip_select == chip_select) &&
		    (best_bus == UNKNOWN || bus < best_bus ||
		     (bus == best_bus && chip_select < best_chip_select))) {
			best_bus = bus;
			best_chip_select = chip_select;
		}
	}

	if (best_bus != UNKNOWN) {
		board->bus = best_bus;
		board->chip_select = best_chip_select;
	}
	return named;
}

static bool has_ubi_suffix(const char *name)
{
	size_t len = strlen(name);

	return len >= strlen(UBI_SUFFIX) && !strcmp(name + len - strlen(UBI_SUFFIX), UBI_SUFFIX);
}

/* Find the partitions of the last definition with the area's name, or else of the one like it. */
static const char *find_definition(const struct board *board, u32 index, const char *text,
				   bool exactly, const char **name)
{
	const char *found = NULL, *partitions, *other;
	u32 place;

	for (place = 0; *text; place++) {
		other = take_definition(&text, &partitions);
		if (!*trimmed(partitions) && !*other)
			continue;
		if (exactly ? !!strcmp(other, mtd_name(board, index)) :
			      index != (*other ? has_ubi_suffix(other) : !!place))
			continue;
		if (found && !exactly)
			fatal_err("mtdparts: both \"%s\" and \"%s\" could mean this chip, which Linux calls %s",
				  *name, other, mtd_name(board, index));
		found = partitions;
		*name = other;
	}

	return found;
}

/**
 * add_mtdparts() - add the partitions that mtdparts= gives an area
 * @board: the board
 * @index: the area
 * @text: the value, with or without "mtdparts=" before it
 * @strict: the MTD's name must be right, as for the kernel. Otherwise it may be one that
 *	platform data could give, or be left out; a second list is then for the second area.
 *
 * Return: false if @text says nothing of this area.
 */
bool add_mtdparts(struct board *board, u32 index, const char *text, bool strict)
{
	const char *partitions, *name = NULL;
	bool exactly;
	char *tidy;

	text = without_key(text);

	/* Beside a real name of such a chip, another name is that of another chip. */
	exactly = find_device(board, text) || strict;
	if (!strict && board->nr_areas == 1 && find_definition(board, 1, text, exactly, &name))
		fatal_err("mtdparts: there are partitions for a second MTD, but no UBI start sector");

	partitions = find_definition(board, index, text, exactly, &name);
	if (partitions && !exactly && *name)
		print_warn("mtdparts: Linux calls this MTD %s, not %s, unless platform data name it",
			   mtd_name(board, index), name);

	if (!partitions)
		return false;

	add_list(board, index, parse_list(partitions, area_size(&board->areas[index]), &tidy));
	if (!strict)
		board->given_lists[index] = tidy;
	return true;
}

static bool is_sound(const char *partitions)
{
	u32 i, count = 0;
	regex_t regex;
	bool sound;

	for (i = 0; partitions[i]; i++)
		count += partitions[i] == ',';
	if (count >= MAX_SOUND_PARTITIONS || regcomp(&regex, SOUND_LIST, REG_EXTENDED | REG_NOSUB))
		return false;

	sound = !regexec(&regex, partitions, 0, NULL, 0);
	regfree(&regex);
	return sound;
}

/**
 * next_found_list() - find partitions that may be an area's, in a text that may be anything
 * @board: the board
 * @index: the area
 * @text: what a dump has as the value of mtdparts=; moved past the list that is found
 * @exactly: the MTD must have the name that the driver gives it. Boot loaders and platform data
 *	have names of their own for the chip, which may as well be those of another chip.
 *
 * Return: the list, as for add_list(); or NULL if there is no other that is sound.
 */
const struct partition *next_found_list(const struct board *board, u32 index, const char **text,
					bool exactly)
{
	const char *name, *partitions;
	char *tidy;

	while (**text) {
		name = take_definition(text, &partitions);
		if (exactly && strcmp(name, mtd_name(board, index)))
			continue;
		if (index != has_ubi_suffix(name) || !is_sound(partitions))
			continue;
		if (strcasestr(name, "dataflash") || !strncmp(name, "spi", strlen("spi")))
			return parse_list(partitions, area_size(&board->areas[index]), &tidy);
	}

	return NULL;
}

/**
 * list_of() - write the partitions of an area for the kernel
 * @board: the board
 * @index: the area
 *
 * Return: what follows its name in mtdparts=, which is empty if it has no partitions.
 */
const char *list_of(const struct board *board, u32 index)
{
	const char *text = "";
	u32 i, next = 0;

	if (board->given_lists[index])
		return board->given_lists[index];

	for (i = 0; i < board->nr_partitions; i++) {
		const struct partition *partition = &board->partitions[i];

		if (partition->whole || partition->area != &board->areas[index])
			continue;

		text = text_of("%s%s0x%x%s(%s)%s", text, *text ? "," : "", partition->size,
			       partition->offset == next ? "" : text_of("@0x%x", partition->offset),
			       partition->label, partition->read_only ? "ro" : "");
		next = partition->offset + partition->size;
	}

	return text;
}

/**
 * mtdparts_of() - write all of a board's partitions for the kernel
 * @board: the board
 *
 * Return: the value of mtdparts=, which is empty if there are no partitions.
 */
const char *mtdparts_of(const struct board *board)
{
	const char *text = "";

	for (u32 i = 0; i < board->nr_areas; i++)
		if (*list_of(board, i))
			text = text_of("%s%s%s:%s", text, *text ? ";" : "", mtd_name(board, i),
				       list_of(board, i));

	return text;
}

/**
 * settings_of() - write a board's settings for the kernel
 * @board: the board
 *
 * Return: the driver's parameters, as words for the command line.
 */
char *settings_of(const struct board *board)
{
	u32 sector = board->ubi_start_sector;

	return text_of("dataflash.layout=%s%s%s%s%s%s", dataflash_layout_names[board->layout],
		       sector ? text_of(" dataflash.ubi_start_sector=%u", sector) : "",
		       board->journal ? " dataflash.journal=1" : "",
		       board->no_journal ? " dataflash.journal=0" : "",
		       board->bad_blocks ? " dataflash.bad_blocks=1" : "", board->other_settings);
}

/**
 * parameters_of() - write all of a board's description for the kernel
 * @board: the board
 *
 * Return: the words for its command line.
 */
char *parameters_of(const struct board *board)
{
	const char *mtdparts = mtdparts_of(board);

	return text_of("%s%s%s", settings_of(board), *mtdparts ? " mtdparts=" : "", mtdparts);
}
