// SPDX-License-Identifier: GPL-2.0-only
/*
 * A BCH encoder and decoder that agree with the kernel's lib/bch, made from the numbers
 * in Documentation/error-correction.rst.
 *
 * A page's data and parity are one polynomial, from the first byte's highest bit down.
 */

#include "bch.h"

#define BCH_MAX_ORDER	14
#define BCH_MAX_TERMS	(2 * DATAFLASH_MAX_STRENGTH + 1)

/* A polynomial with up to 128 terms. A remainder has its highest in the highest bit. */
struct wide {
	u64 high, low;
};

static const struct {
	u32 page_size;
	u32 field;
	struct wide generator;
} polynomials[] = {
	{ 264, 0x1053, { 0, 0x141df9d } },
	{ 528, 0x201b, { 0, 0x14523043ab86ab } },
	{ 1056, 0x402b, { 0x192d612e23675, 0xeda463552df84609 } },
};

#define BCH_NR_CODES	(sizeof(polynomials) / sizeof(*polynomials))

/**
 * struct bch - one code and its tables
 * @code: what format/ sees; it comes first, so that one pointer serves for both
 * @parity_bits: the generator's degree
 * @period: the field's elements, without 0
 * @power: the powers of the field's primitive element, twice round, so that logarithms
 *	can be added
 * @log: their logarithms
 * @remainders: what each byte leaves when it is divided by the generator
 */
static struct bch {
	struct dataflash_code code;
	u32 parity_bits;
	u32 period;
	u16 power[2 << BCH_MAX_ORDER];
	u16 log[1 << BCH_MAX_ORDER];
	struct wide remainders[256];
} codes[BCH_NR_CODES];

/* Shift by 1 to 63 bits. */
static struct wide shifted(struct wide value, u32 bits)
{
	return (struct wide){ value.high << bits | value.low >> (64 - bits), value.low << bits };
}

static struct wide sum(struct wide a, struct wide b)
{
	return (struct wide){ a.high ^ b.high, a.low ^ b.low };
}

static void fill_tables(struct bch *bch, u32 field, struct wide generator)
{
	u32 i, bit, element = 1;

	bch->parity_bits = bch->code.order * bch->code.strength;
	bch->period = (1U << bch->code.order) - 1;
	for (i = 0; i < bch->period; i++) {
		bch->power[i] = element;
		bch->power[i + bch->period] = element;
		bch->log[element] = i;
		element <<= 1;
		if (element > bch->period)
			element ^= field;
	}

	for (bit = bch->parity_bits; bit < 128; bit++)
		generator = shifted(generator, 1);

	for (i = 0; i < 256; i++) {
		struct wide rest = { (u64)i << 56, 0 };

		for (bit = 0; bit < 8; bit++)
			rest = rest.high >> 63 ? sum(shifted(rest, 1), generator) :
						 shifted(rest, 1);
		bch->remainders[i] = rest;
	}
}

static u32 times(const struct bch *bch, u32 a, u32 b)
{
	return a && b ? bch->power[bch->log[a] + bch->log[b]] : 0;
}

static u32 inverse(const struct bch *bch, u32 a)
{
	return bch->power[bch->period - bch->log[a]];
}

static void encode(const struct dataflash_code *code, const u8 *data, u8 *parity)
{
	const struct bch *bch = (const struct bch *)code;
	struct wide rest = { 0, 0 };
	u32 i;

	for (i = 0; i < code->data_size; i++)
		rest = sum(shifted(rest, 8), bch->remainders[rest.high >> 56 ^ data[i]]);

	for (i = 0; i < code->parity_size; i++, rest = shifted(rest, 8))
		parity[i] = rest.high >> 56;
}

/* Syndrome n is the value, at the field's n-th power, of the error in the parity. */
static void find_syndromes(const struct bch *bch, const u8 *data, const u8 *parity, u32 *syndromes)
{
	u8 expected[sizeof(struct wide)] = { 0 };
	u32 n, bit;

	encode(&bch->code, data, expected);
	for (bit = 0; bit < bch->parity_bits; bit++)
		if ((expected[bit / 8] ^ parity[bit / 8]) & 0x80 >> bit % 8)
			for (n = 1; n < 2 * bch->code.strength; n += 2)
				syndromes[n] ^= bch->power[n * (bch->parity_bits - 1 - bit)];

	for (n = 1; n <= bch->code.strength; n++)
		syndromes[2 * n] = times(bch, syndromes[n], syndromes[n]);
}

/* Berlekamp and Massey: find the polynomial whose roots name the flips, and its degree. */
static u32 find_locator(const struct bch *bch, const u32 *syndromes, u32 *locator)
{
	u32 before[BCH_MAX_TERMS] = { 1 }, old[BCH_MAX_TERMS];
	u32 degree = 0, shift = 1, last_error = 1;
	u32 n, i, error, scale;

	locator[0] = 1;
	for (n = 1; n <= 2 * bch->code.strength; n++, shift++) {
		for (error = 0, i = 0; i <= degree; i++)
			error ^= times(bch, locator[i], syndromes[n - i]);
		if (!error)
			continue;

		memcpy(old, locator, sizeof(old));
		scale = times(bch, error, inverse(bch, last_error));
		for (i = shift; i <= 2 * bch->code.strength; i++)
			locator[i] ^= times(bch, scale, before[i - shift]);

		if (2 * degree < n) {
			degree = n - degree;
			memcpy(before, old, sizeof(old));
			last_error = error;
			shift = 0;
		}
	}

	return degree;
}

/*
 * A polynomial has all its roots in the field, each once, if it divides x^(2^order) - x.
 * Past the strength few locators do, and this is far quicker than looking for the roots.
 */
static bool has_all_roots(const struct bch *bch, const u32 *locator, u32 degree)
{
	u32 rest[BCH_MAX_TERMS] = { 0, 1 }, normal = inverse(bch, locator[degree]);
	u32 round, i, term, scale;

	for (round = 0; round < bch->code.order; round++) {
		for (i = degree; i--;) {
			rest[2 * i] = times(bch, rest[i], rest[i]);
			rest[2 * i + 1] = 0;
		}

		for (term = 2 * degree - 2; term >= degree; term--) {
			scale = times(bch, rest[term], normal);
			for (i = 0; i < degree; i++)
				rest[term - degree + i] ^= times(bch, scale, locator[i]);
		}
	}

	rest[1] ^= 1;
	for (i = 0; i < degree; i++)
		if (rest[i])
			return false;
	return true;
}

/* Try each bit of a page, and return how many of them the locator names. */
static u32 find_roots(const struct bch *bch, const u32 *locator, u32 degree, u32 *bits)
{
	u32 nr_bits = 8 * bch->code.data_size + bch->parity_bits;
	u32 logs[BCH_MAX_TERMS], term, i, value, found = 0;

	for (i = 1; i <= degree; i++)
		logs[i] = bch->log[locator[i]];

	for (term = 0; term < nr_bits && found < degree; term++) {
		for (value = 1, i = 1; i <= degree; i++) {
			value ^= locator[i] ? bch->power[logs[i]] : 0;
			logs[i] += logs[i] < i ? bch->period - i : -i;
		}
		if (!value)
			bits[found++] = (nr_bits - 1 - term) ^ 7;
	}

	return found;
}

static int locate(const struct dataflash_code *code, const u8 *data, const u8 *parity, u32 *bits)
{
	u32 syndromes[BCH_MAX_TERMS] = { 0 }, locator[BCH_MAX_TERMS] = { 0 }, degree;
	const struct bch *bch = (const struct bch *)code;

	find_syndromes(bch, data, parity, syndromes);
	degree = find_locator(bch, syndromes, locator);
	if (degree > code->strength || !locator[degree] ||
	    (degree > 1 && !has_all_roots(bch, locator, degree)))
		return -1;

	return find_roots(bch, locator, degree, bits) == degree ? (int)degree : -1;
}

/**
 * bch_code_for() - get the code for a size of page
 * @page_size: the size
 *
 * Return: the code, or NULL if such pages have no spare bytes.
 */
const struct dataflash_code *bch_code_for(u32 page_size)
{
	u32 i;

	for (i = 0; i < BCH_NR_CODES; i++) {
		struct bch *bch = &codes[i];

		if (polynomials[i].page_size != page_size)
			continue;

		if (!bch->period) {
			dataflash_describe_code(&bch->code, page_size);
			fill_tables(bch, polynomials[i].field, polynomials[i].generator);
			bch->code.encode = encode;
			bch->code.locate = locate;
		}
		return &bch->code;
	}

	return NULL;
}
