/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A plain BCH encoder and decoder, in place of the kernel's lib/bch, made from the
 * numbers in Documentation/error-correction.rst.
 *
 * A page's data and parity are one polynomial, from the first byte's highest bit down.
 */
#ifndef FORMAT_BCH_H
#define FORMAT_BCH_H

#include "../../../format/format.h"

#define BCH_MAX_ORDER	14
#define BCH_MAX_TERMS	(2 * DATAFLASH_MAX_STRENGTH + 1)

/* The sanitizers are for the code under test. Here they would take most of the time. */
#define BCH_UNCHECKED	__attribute__((no_sanitize("address", "undefined")))

/* A remainder has its highest term in the highest bit. */
#define bch_wide	unsigned __int128

static struct {
	u32 order, strength, parity_bits;
	u32 period;			/* the field's elements, without 0 */
	u16 power[2 << BCH_MAX_ORDER];	/* twice round, so that logarithms can be added */
	u16 log[1 << BCH_MAX_ORDER];
	bch_wide remainders[256];
} bch;

static void bch_set_up(const struct dataflash_code *code, u32 field, bch_wide generator)
{
	u32 i, bit, element = 1;

	bch.order = code->order;
	bch.strength = code->strength;
	bch.parity_bits = code->order * code->strength;
	bch.period = (1U << code->order) - 1;
	for (i = 0; i < bch.period; i++) {
		bch.power[i] = element;
		bch.power[i + bch.period] = element;
		bch.log[element] = i;
		element <<= 1;
		if (element > bch.period)
			element ^= field;
	}

	generator <<= 128 - bch.parity_bits;
	for (i = 0; i < 256; i++) {
		bch_wide rest = (bch_wide)i << 120;

		for (bit = 0; bit < 8; bit++)
			rest = rest << 1 ^ (rest >> 127 ? generator : 0);
		bch.remainders[i] = rest;
	}
}

static inline BCH_UNCHECKED u32 bch_times(u32 a, u32 b)
{
	return a && b ? bch.power[bch.log[a] + bch.log[b]] : 0;
}

static inline BCH_UNCHECKED u32 bch_inverse(u32 a)
{
	return bch.power[bch.period - bch.log[a]];
}

static BCH_UNCHECKED bch_wide bch_remainder(const u8 *data, u32 len)
{
	bch_wide rest = 0;

	while (len--)
		rest = rest << 8 ^ bch.remainders[rest >> 120 ^ *data++];
	return rest;
}

static void bch_encode(const struct dataflash_code *code, const u8 *data, u8 *parity)
{
	bch_wide rest = bch_remainder(data, code->data_size);
	u32 i;

	for (i = 0; i < code->parity_size; i++, rest <<= 8)
		parity[i] = rest >> 120;
}

/* Syndrome n is the remainder's value at the field's n-th power. */
static BCH_UNCHECKED void bch_syndromes(bch_wide rest, u32 *syndromes)
{
	u32 n, term;

	rest >>= 128 - bch.parity_bits;
	for (term = 0; rest; term++, rest >>= 1)
		for (n = 1; rest & 1 && n < 2 * bch.strength; n += 2)
			syndromes[n] ^= bch.power[n * term];

	for (n = 1; n <= bch.strength; n++)
		syndromes[2 * n] = bch_times(syndromes[n], syndromes[n]);
}

/* Berlekamp and Massey: find the polynomial whose roots name the flips, and its degree. */
static BCH_UNCHECKED u32 bch_find_locator(const u32 *syndromes, u32 *locator)
{
	u32 before[BCH_MAX_TERMS] = { 1 }, old[BCH_MAX_TERMS];
	u32 degree = 0, shift = 1, last_error = 1;
	u32 n, i, error, scale;

	locator[0] = 1;
	for (n = 1; n <= 2 * bch.strength; n++, shift++) {
		for (error = 0, i = 0; i <= degree; i++)
			error ^= bch_times(locator[i], syndromes[n - i]);
		if (!error)
			continue;

		memcpy(old, locator, sizeof(old));
		scale = bch_times(error, bch_inverse(last_error));
		for (i = shift; i <= 2 * bch.strength; i++)
			locator[i] ^= bch_times(scale, before[i - shift]);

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
static BCH_UNCHECKED bool bch_has_all_roots(const u32 *locator, u32 degree)
{
	u32 rest[BCH_MAX_TERMS] = { 0, 1 }, inverse = bch_inverse(locator[degree]);
	u32 round, i, term, scale;

	for (round = 0; round < bch.order; round++) {
		for (i = degree; i--;) {
			rest[2 * i] = bch_times(rest[i], rest[i]);
			rest[2 * i + 1] = 0;
		}

		for (term = 2 * degree - 2; term >= degree; term--) {
			scale = bch_times(rest[term], inverse);
			for (i = 0; i < degree; i++)
				rest[term - degree + i] ^= bch_times(scale, locator[i]);
		}
	}

	rest[1] ^= 1;
	for (i = 0; i < degree; i++)
		if (rest[i])
			return false;
	return true;
}

/* Try each of a page's @nr_bits, and return how many of them the locator names. */
static BCH_UNCHECKED u32 bch_find_roots(const u32 *locator, u32 degree, u32 nr_bits, u32 *bits)
{
	u32 logs[BCH_MAX_TERMS], term, i, sum, found = 0;

	for (i = 1; i <= degree; i++)
		logs[i] = bch.log[locator[i]];

	for (term = 0; term < nr_bits && found < degree; term++) {
		for (sum = 1, i = 1; i <= degree; i++) {
			sum ^= locator[i] ? bch.power[logs[i]] : 0;
			logs[i] += logs[i] < i ? bch.period - i : -i;
		}
		if (!sum)
			bits[found++] = (nr_bits - 1 - term) ^ 7;
	}

	return found;
}

static int bch_locate(const struct dataflash_code *code, const u8 *data, const u8 *parity,
		      u32 *bits)
{
	u32 syndromes[BCH_MAX_TERMS] = { 0 }, locator[BCH_MAX_TERMS] = { 0 };
	u32 i, degree, nr_bits = 8 * code->data_size + bch.parity_bits;
	bch_wide rest = bch_remainder(data, code->data_size);

	for (i = 0; i < code->parity_size; i++)
		rest ^= (bch_wide)parity[i] << (120 - 8 * i);

	bch_syndromes(rest, syndromes);
	degree = bch_find_locator(syndromes, locator);
	if (degree > bch.strength || !locator[degree] ||
	    (degree > 1 && !bch_has_all_roots(locator, degree)))
		return -1;

	return bch_find_roots(locator, degree, nr_bits, bits) == degree ? (int)degree : -1;
}

#endif /* FORMAT_BCH_H */
