/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that the model needs from its surroundings: integer types, string
 * functions, and some arithmetic. It uses the kernel's names for them, and
 * defines those itself when it is built anywhere else.
 */
#ifndef SIM_MODEL_PORTABLE_H
#define SIM_MODEL_PORTABLE_H

#ifdef __KERNEL__

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/types.h>

#else

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

typedef unsigned char u8;
typedef unsigned int u32;
typedef unsigned long long u64;
typedef long long s64;

#ifndef BIT
#define BIT(n)		(1UL << (n))
#endif
#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#endif
#define U32_MAX		0xffffffffU
#define S64_MAX		0x7fffffffffffffffLL
#define __printf(...)

static inline u64 min(u64 a, u64 b)
{
	return a < b ? a : b;
}

static inline u64 max(u64 a, u64 b)
{
	return a > b ? a : b;
}

static inline u32 round_down(u32 n, u32 unit)
{
	return n - n % unit;
}

static inline u32 round_up(u32 n, u32 unit)
{
	return round_down(n + unit - 1, unit);
}

static inline u32 fls(u32 n)
{
	return n ? 32 - __builtin_clz(n) : 0;
}

static inline u32 rounddown_pow_of_two(u32 n)
{
	return 1U << (fls(n) - 1);
}

static inline bool is_power_of_2(u32 n)
{
	return n && !(n & (n - 1));
}

static inline u64 div_u64(u64 n, u32 divisor)
{
	return n / divisor;
}

static inline u64 mul_u64_u32_div(u64 n, u32 factor, u32 divisor)
{
	return n / divisor * factor + n % divisor * factor / divisor;
}

static inline const void *memchr_inv(const void *start, u8 value, size_t len)
{
	const u8 *byte;

	for (byte = start; len; len--, byte++)
		if (*byte != value)
			return byte;

	return NULL;
}

#endif /* __KERNEL__ */

#endif /* SIM_MODEL_PORTABLE_H */
