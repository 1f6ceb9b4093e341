/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between the supported kernels, for all three modules. */
#ifndef _XECHO_COMPAT_H
#define _XECHO_COMPAT_H

#include <linux/skbuff.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "xecho needs Linux 6.1 or later"
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)
#include <asm/unaligned.h>
#else
#include <linux/unaligned.h>
#endif

/* Keeps an skb's 16-bit header offsets from wrapping; a late stable fix. */
#ifndef SKB_MAX_RX_HEADROOM
#define SKB_MAX_RX_HEADROOM (U16_MAX / 2)
#endif

/* Exempts a local variable from CONFIG_INIT_STACK_ALL_ZERO. */
#ifndef __uninitialized
#if __has_attribute(__uninitialized__)
#define __uninitialized __attribute__((__uninitialized__))
#else
#define __uninitialized
#endif
#endif

/* For a file that includes net/ip.h. Until 6.7, ip_output() counts these. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 7, 0)
#define xecho_count_ip_request(net) ((void)(net))
#else
#define xecho_count_ip_request(net) IP_INC_STATS(net, IPSTATS_MIB_OUTREQUESTS)
#endif

/* For a file that includes net/neighbour.h. Needs RCU. */
#define xecho_for_each_neighbour(entry, hash, bucket)                          \
	for ((entry) = rcu_dereference((hash)->hash_buckets[bucket]); (entry); \
	     (entry) = rcu_dereference((entry)->next))

#endif /* _XECHO_COMPAT_H */
