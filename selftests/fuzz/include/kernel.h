/* SPDX-License-Identifier: GPL-2.0 */
/*
 * As much of the kernel as the modules' codecs and policy lookup use, so that
 * those files build unchanged into fuzzers. The headers beside this one stand
 * in for the kernel's and only include it.
 */
#ifndef SELFTESTS_KERNEL_H
#define SELFTESTS_KERNEL_H

#include <endian.h>
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;

#define XECHO_HAS___LINUX_UNALIGNED_H
#define KERNEL_VERSION(a, b, c) ((a) << 16 | (b) << 8 | (c))
#define LINUX_VERSION_CODE KERNEL_VERSION(6, 12, 0)

#define EXPORT_SYMBOL_GPL(name) extern int no_exports
#define OPTIMIZER_HIDE_VAR(variable) ((void)0)
#define __aligned(bytes) __attribute__((aligned(bytes)))
#define __stringify_1(x) #x
#define __stringify(x) __stringify_1(x)
#define likely(condition) (condition)
#define unlikely(condition) (condition)
#define cond_resched() ((void)0)
#define get_random_u64() ((u64)random() << 32 ^ random())

#define UNALIGNED(order, bits)                                              \
	static inline u##bits get_unaligned_##order##bits(const void *from) \
	{                                                                   \
		u##bits value;                                              \
                                                                            \
		memcpy(&value, from, sizeof(value));                        \
		return order##bits##toh(value);                             \
	}                                                                   \
	static inline void put_unaligned_##order##bits(u##bits value,       \
						       void *to)            \
	{                                                                   \
		value = hto##order##bits(value);                            \
		memcpy(to, &value, sizeof(value));                          \
	}
#define get_unaligned(p)                        \
	({                                      \
		__be32 word;                    \
		memcpy(&word, p, sizeof(word)); \
		word;                           \
	})
UNALIGNED(be, 16)
UNALIGNED(be, 32)
UNALIGNED(be, 64)
UNALIGNED(le, 16)
UNALIGNED(le, 32)
UNALIGNED(le, 64)

#define nr_cpu_ids 2U
#define SMP_CACHE_BYTES 64

#define struct_size(p, member, count) \
	(sizeof(*(p)) + sizeof((p)->member[0]) * (count))
#define kvzalloc(size, flags) calloc(1, size)
#define kvcalloc(count, size, flags) calloc(count, size)
#define kvfree(p) free(p)
#define sort(base, count, size, cmp, swap) qsort(base, count, size, cmp)

typedef unsigned int refcount_t;
#define refcount_set(r, value) (*(r) = (value))
#define refcount_inc(r) (++*(r))
#define refcount_dec_and_test(r) (!--*(r))

typedef u64 local64_t;
#define local64_read(l) (*(l))
#define local64_set(l, value) (*(l) = (value))
#define local64_inc(l) (++*(l))

#endif
