// SPDX-License-Identifier: GPL-2.0-only
/*
 * The guesses, in the words of Documentation/parts.rst, and this chip's answers.
 */

#include "ask.h"

#define AT45		BIT(DATAFLASH_AT45)
#define NOR		BIT(DATAFLASH_AT25)

#define NEEDS_DIPS	"not asked: give --dips"
#define NEEDS_SCRATCH	"not asked: give --scratch, with a whole sector besides sector 0"
#define NEEDS_WEAR	"cannot be asked of a sound chip: wear out a block of a spare one, and " \
			"watch its status on a logic analyser"
#define NEEDS_WEEKS	"cannot be asked in minutes: run dataflash-log in the byte layout on a " \
			"small partition of a spare chip, and report its status when it fails"
#define NEEDS_YEAR	"cannot be asked in minutes: store a page, make 8,000 one-byte writes " \
			"to its sector in the byte layout, and compare the page a year later"
#define NEEDS_SUPPLY	"cannot be asked without a bench supply: lower that during flashcp, " \
			"which compares"
#define NEEDS_RESET	"cannot be asked without a reset command: cut the power during " \
			"flash_erase, and dump the chip"

/**
 * struct question - one guess
 * @words: what a chip would do if the guess were wrong
 * @families: AT45, NOR or both
 * @feature: what a part must have for it to matter, or 0
 * @answer: at first, why there is none
 */
struct question {
	const char *words;
	u32 families;
	u32 feature;
	const char *answer;
};

static struct question questions[NR_GUESSES] = {
	[COMP_STARTS_SET] = { "sets COMP at power-up", AT45, 0, NEEDS_DIPS },
	[WRITES_CLEAR_COMP] = { "clears COMP in a program or erase", AT45, 0, NEEDS_SCRATCH },
	[SLEEP_FORGETS] = { "forgets its status in power-down", AT45 | NOR, DATAFLASH_DEEP,
		"not asked: unprotect a sector, so that there is something to forget" },
	[ERASE_SPOILS_BUFFER] = { "changes its buffers in an erase", AT45, 0, NEEDS_SCRATCH },
	[UNDEFINED_BITS] = { "sets undefined status bits", AT45, 0, "no: it has none" },
	[LATE_BUSY] = { "shows busy late", AT45 | NOR, 0, NEEDS_SCRATCH },
	[LATE_ERROR] = { "shows ready before its error bit", NOR, 0, NEEDS_WEAR },
	[NO_ERROR_BIT] = { "never sets its error bit", NOR, 0, NEEDS_WEAR },
	[SUSPEND_COSTS] = { "loses ground in an erase at each suspend", AT45 | NOR,
		DATAFLASH_SUSPEND, NEEDS_SCRATCH },
	[UNEVEN_ERASE] = { "leaves an interrupted erase's pages at different stages", AT45 | NOR, 0,
		NEEDS_SCRATCH },
	[COMP_SURVIVES] = { "keeps COMP through a dip", AT45, 0, NEEDS_DIPS },
	[BUFFER_SURVIVES] = { "keeps its buffers through a dip", AT45, 0, NEEDS_DIPS },
	[BYTES_SPOIL_PAGE] = { "spoils the page in an interrupted byte program", AT45,
		DATAFLASH_BYTE_PROGRAM, NEEDS_SCRATCH },
	[FLOATING_LEVEL] = { "lets an undriven SO read low", AT45 | NOR, 0, NULL },
	[FEW_BYTE_PROGRAMS] = { "limits the byte programs of a page", AT45, DATAFLASH_BYTE_PROGRAM,
		NEEDS_SCRATCH },
	[BYTES_WEAR] = { "wears in a byte program as in an erase", AT45, DATAFLASH_BYTE_PROGRAM,
		NEEDS_WEEKS },
	[BYTES_AGE] = { "ages a sector more by a byte program than by others", AT45,
		DATAFLASH_BYTE_PROGRAM, NEEDS_YEAR },
	[FF_IS_SPENT] = { "cannot program a byte that was programmed as FF", AT45 | NOR, 0,
		NEEDS_SCRATCH },
	[BITS_STAY_SET] = { "cannot clear further bits of a programmed byte", NOR, 0,
		NEEDS_SCRATCH },
	[SHALLOW_DIP] = { "spoils a write in a dip that does not reset it", AT45 | NOR, 0,
		NEEDS_SUPPLY },
	[DIP_LEAVES_NO_SIGN] = { "keeps both COMP and its buffers through a dip", AT45, 0,
		NEEDS_DIPS },
	[FLOATING_NOISE] = { "picks up noise on an undriven SO", AT45 | NOR, 0, NULL },
};

/**
 * applies() - ask whether a guess matters for this part
 * @guess: the guess
 *
 * Return: true if it does.
 */
bool applies(enum guess guess)
{
	const struct question *question = &questions[guess];

	return (question->families & BIT(target.part->family)) &&
	       (!question->feature || has(question->feature));
}

/**
 * answer() - note an answer
 * @guess: the guess
 * @text: the answer; NULL changes nothing
 */
void answer(enum guess guess, const char *text)
{
	if (text)
		questions[guess].answer = text;
}

/**
 * answer_yes_if() - note a yes or a no
 * @guess: the guess
 * @yes: the chip does what its words say
 * @detail: what was seen, or an empty string
 */
void answer_yes_if(enum guess guess, bool yes, const char *detail)
{
	answer(guess, text_of("%s%s%s", yes ? "yes" : "no", *detail ? ": " : "", detail));
}

/**
 * print_answers() - print a line for each guess
 */
void print_answers(void)
{
	if (!has(DATAFLASH_RESET))
		answer(UNEVEN_ERASE, NEEDS_RESET);

	for (u32 guess = 0; guess < NR_GUESSES; guess++)
		printf("  %-56s %s\n", questions[guess].words,
		       applies(guess) ? questions[guess].answer : "does not apply to this part");
}
