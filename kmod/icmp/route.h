/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The route for a reply, chosen as the stack chooses it for a ping's. Each CPU
 * keeps its last one, which serves a run of requests from one source.
 */
#ifndef _XECHO_ICMP_ROUTE_H
#define _XECHO_ICMP_ROUTE_H

#include "request.h"

struct probe_routes;

struct probe_way {
	struct dst_entry *dst;
	/* The cache holds the reference to @dst; otherwise the caller does. */
	bool cached;
	u32 mark;
};

/* Returns NULL when out of memory. */
struct probe_routes __percpu *probe_routes_new(void);
void probe_routes_free(struct probe_routes __percpu *routes);

/* Needs RCU with BH off. Returns "answered" if it has filled in @way. */
enum xecho_verdict probe_route_find(struct probe_routes __percpu *routes,
				    const struct probe_request *req,
				    struct probe_way *way);

#endif /* _XECHO_ICMP_ROUTE_H */
