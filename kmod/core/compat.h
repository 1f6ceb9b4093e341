/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between the supported kernels, for all the modules.
 * kmod/flags.mk defines the XECHO_HAS_ macros from what the headers offer.
 */
#ifndef _XECHO_COMPAT_H
#define _XECHO_COMPAT_H

#include <linux/skbuff.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "xecho needs Linux 6.1 or later"
#endif

#ifdef XECHO_HAS___LINUX_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#ifndef __flatten
#define __flatten __attribute__((flatten))
#endif

/*
 * GCC guesses that code behind many checks seldom runs, and makes it small
 * rather than fast. The kernel has only the opposite attribute.
 */
#define __xecho_hot __attribute__((hot))

/* The name that replaces system_wq, whose use newer kernels warn of. */
#ifndef XECHO_HAS_system_percpu_wq
#define system_percpu_wq system_wq
#endif

/*
 * A route's device can change under a reader. Newer kernels have an accessor
 * for reading it.
 */
#ifdef XECHO_HAS_dst_dev_rcu
#define xecho_dst_dev(dst) dst_dev_rcu(dst)
#else
#define xecho_dst_dev(dst) READ_ONCE((dst)->dev)
#endif

/*
 * More headroom than this could wrap an skb's 16-bit header offsets. The limit
 * came in a late stable fix, so not every kernel defines it.
 */
#ifndef SKB_MAX_RX_HEADROOM
#define SKB_MAX_RX_HEADROOM (U16_MAX / 2)
#endif

/* Newer kernels drop an IPv6 packet with more extension headers than this. */
#ifdef XECHO_HAS_IP6_MAX_EXT_HDRS_CNT
#define XECHO_EXTENSION_HEADERS_MAX IP6_MAX_EXT_HDRS_CNT
#else
#define XECHO_EXTENSION_HEADERS_MAX INT_MAX
#endif

/* Older kernels offer this lookup to modules only through a table of pointers. */
#ifdef XECHO_HAS_ipv6_stub
#define xecho_fib6_lookup ipv6_stub->fib6_lookup
#else
#define xecho_fib6_lookup fib6_lookup
#endif

/* Walks one chain of a neighbour table's hash. Needs RCU. */
#ifdef XECHO_HAS_hash_heads
#define xecho_for_each_neighbour(entry, table, bucket) \
	hlist_for_each_entry_rcu(entry, &(table)->hash_heads[bucket], hash)
#else
#define xecho_for_each_neighbour(entry, table, bucket)                 \
	for ((entry) = rcu_dereference((table)->hash_buckets[bucket]); \
	     (entry); (entry) = rcu_dereference((entry)->next))
#endif

#endif /* _XECHO_COMPAT_H */
