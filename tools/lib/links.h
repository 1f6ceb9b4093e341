/* SPDX-License-Identifier: GPL-2.0 */
/*
 * This host's links, addresses and routes, by libnl-route-3 (link with
 * $(LINKS_LIBS)).
 */
#ifndef XECHO_LIB_LINKS_H
#define XECHO_LIB_LINKS_H

#include <net/if.h>
#include "lib/addr.h"

/* The index of a link that has @addr, within its scope if it has one; or 0. */
unsigned int links_holder(const union ip_addr *addr);

/* Whether @addr lies in the subnet of any address of the link with @index. */
bool links_has_subnet(unsigned int index, const union ip_addr *addr);

/*
 * Finds the VRF (virtual routing and forwarding device) that @link is, or is
 * in. Returns false if there is none.
 */
bool links_vrf(const char *link, char vrf[IF_NAMESIZE]);

#define LINK_SET_MAX 16

struct link_set {
	unsigned int count;
	unsigned int index[LINK_SET_MAX];
};

bool link_set_has(const struct link_set *set, unsigned int index);
/* Returns false if @index is 0 or is there already, or if the set is full. */
bool link_set_add(struct link_set *set, unsigned int index);

/*
 * The first LINK_SET_MAX links that are up and can carry multicast, in the VRF
 * with index @vrf, or outside any if that is 0. Ports of bridges and bonds are
 * left out.
 */
struct link_set links_for_multicast(unsigned int vrf);

/* A UDP datagram, as the routing rules see it. All but @to may be zero. */
struct flow {
	union ip_addr to, from; /* with their ports */
	unsigned int device; /* the link or VRF that the socket is bound to */
	uint32_t mark;
	uint8_t tos;
};

struct flow_route {
	/*
	 * The link that the flow takes, and then those of the route's other next
	 * hops. For an address of this host, the link that has it.
	 */
	struct link_set links;
	unsigned int prefix_bits;
	bool has_gateway;
};

/* Returns false if there is no route, and @route is then empty. */
bool links_route(const struct flow *flow, struct flow_route *route);

struct links_watch;

/*
 * Calls @changed soon after links or addresses have changed, once for a burst of
 * changes. It is not told what they were: it looks up what it depends on, so a
 * notice that the kernel had to drop does no harm. NULL with @err on failure.
 */
struct links_watch *links_watch_new(struct event_base *base,
				    void (*changed)(void *ctx), void *ctx,
				    struct error *err);
/* Makes it follow routes, rules and next hops too. */
void links_watch_routes(struct links_watch *watch);
void links_watch_free(struct links_watch *watch);

#endif
