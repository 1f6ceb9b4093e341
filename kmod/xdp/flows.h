/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Allocates each CPU's cache of flows, for routing.c and clnp.c. The tables are
 * too large for the per-CPU allocator.
 */
#ifndef _XECHO_XDP_FLOWS_H
#define _XECHO_XDP_FLOWS_H

#include <linux/percpu.h>
#include <linux/slab.h>
#include <linux/topology.h>

static inline void xecho_flows_free(void *__percpu *tables)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		kvfree(*per_cpu_ptr(tables, cpu));
		*per_cpu_ptr(tables, cpu) = NULL;
	}
}

/* Each table has @size bytes, all zero. */
static inline int xecho_flows_alloc(void *__percpu *tables, size_t size)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		void *table = kvzalloc_node(size, GFP_KERNEL, cpu_to_node(cpu));

		if (!table) {
			xecho_flows_free(tables);
			return -ENOMEM;
		}
		*per_cpu_ptr(tables, cpu) = table;
	}
	return 0;
}

#endif /* _XECHO_XDP_FLOWS_H */
