/* SPDX-License-Identifier: GPL-2.0 */
/*
 * As much more of the kernel as admitting a request and finding a link use. A
 * thread stands for a CPU, and nothing changes while the threads run, so RCU
 * has nothing to do.
 */
#ifndef SELFTESTS_DATAPATH_H
#define SELFTESTS_DATAPATH_H

#include <arpa/inet.h>
#include <kernel.h>

typedef int64_t s64;

#define __percpu
#define __rcu
#define ____cacheline_aligned_in_smp __attribute__((aligned(SMP_CACHE_BYTES)))
#define READ_ONCE(x) (*(volatile typeof(x) *)&(x))
#define smp_load_acquire(p) __atomic_load_n(p, __ATOMIC_ACQUIRE)
#define rcu_dereference_rtnl(p) READ_ONCE(p)
#define DECLARE_TRACEPOINT(name) extern bool name##_traced
#define tracepoint_enabled(name) name##_traced

#define max(a, b) ((a) > (b) ? (a) : (b))
#define max_t(type, a, b) max((type)(a), (type)(b))
#define clamp_t(type, x, low, high) \
	((type)(x) > (type)(high) ? (type)(high) : max_t(type, x, low))
#define div_u64(a, b) ((u64)(a) / (b))
#define reciprocal_scale(value, range) ((u32)((u64)(value) * (range) >> 32))
#define swap(a, b)                      \
	do {                            \
		typeof(a) former = (a); \
		(a) = (b);              \
		(b) = former;           \
	} while (0)

struct hlist_node {
	struct hlist_node *next;
};

struct hlist_head {
	struct hlist_node *first;
};

struct list_head {
	struct list_head *next, *prev;
};

struct rcu_head {
	void *words[2];
};

typedef int spinlock_t;

#define hlist_entry_of(node, entry, member)                                 \
	((node) ? (typeof(entry))((char *)(node)-offsetof(typeof(*(entry)), \
							  member)) :        \
		  NULL)
#define hlist_for_each_entry_rcu(entry, head, member, ...)                    \
	for ((entry) = hlist_entry_of((head)->first, entry, member); (entry); \
	     (entry) = hlist_entry_of((entry)->member.next, entry, member))

struct mem_cgroup;
#define set_active_memcg(group) ((void)(group), NULL)

/* The program defines these, and keeps the jiffies going. */
extern __thread unsigned int this_cpu;
extern u64 jiffies_64;

#define HZ 250
#define get_jiffies_64() __atomic_load_n(&jiffies_64, __ATOMIC_RELAXED)

/* Each CPU's copy of a variable lies this far after the last CPU's. */
#define PER_CPU_STRIDE 4096UL
#define smp_processor_id() this_cpu
#define num_possible_cpus() nr_cpu_ids
#define this_cpu_ptr(p) ((typeof(p))((char *)(p) + this_cpu * PER_CPU_STRIDE))
#define alloc_percpu_gfp(type, flags)                                        \
	({                                                                   \
		_Static_assert(sizeof(type) <= PER_CPU_STRIDE, "too large"); \
		calloc(nr_cpu_ids, PER_CPU_STRIDE);                          \
	})
#define free_percpu(p) free(p)
#define kzalloc(size, flags) \
	memset(aligned_alloc(SMP_CACHE_BYTES, size), 0, size)
#define kfree(p) free(p)

typedef s64 atomic64_t;
#define atomic64_read(a) __atomic_load_n(a, __ATOMIC_RELAXED)
#define atomic64_try_cmpxchg(a, seen, value)                                 \
	__atomic_compare_exchange_n(a, seen, value, false, __ATOMIC_SEQ_CST, \
				    __ATOMIC_RELAXED)

#endif
