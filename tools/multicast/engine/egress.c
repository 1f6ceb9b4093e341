// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "lib/bucket.h"
#include "lib/links.h"
#include "lib/table.h"
#include "multicast/engine/egress.h"

/* Asking the kernel costs far more than a reply, so its answers are kept. */
#define FINDINGS_MAX 4096
#define FINDING_LIFETIME (5 * SEC)
/* Look-ups a second. Beyond that, an old answer or none has to do. */
#define LOOKUP_RATE 500
#define LOOPBACK_INDEX 1

/* A key with a zeroed @client stands for all clients of that address and link. */
struct key {
	uint8_t local[16], client[16];
	int family, ifindex;
};

struct finding {
	int64_t expires;
	/*
	 * For all clients: the link that has the address, or 0 if none of them
	 * needs copies; and the VRF of the link where the request arrived.
	 */
	unsigned int holder, vrf;
	/* For one client: the links that get a copy. */
	struct link_set copies;
};

static struct table *findings;
static struct bucket lookups;

static void set_key_address(uint8_t out[16], const union ip_addr *addr)
{
	size_t len;
	const uint8_t *bytes = ip_bytes(addr, &len);

	memcpy(out, bytes, len);
}

/*
 * Returns the finding for @key, or NULL. If @is_due is set, it is new or too old,
 * and the caller must fill it in.
 */
static struct finding *recall(const struct key *key, int64_t now, bool *is_due)
{
	struct rate rate = rate_make(LOOKUP_RATE, SEC, LOOKUP_RATE);
	struct finding *f;

	findings = findings ?: table_new(FINDINGS_MAX, sizeof(*f));
	if (!findings)
		return NULL;
	f = table_find(findings, key, sizeof(*key));
	*is_due = (!f || now >= f->expires) &&
		  bucket_take(&lookups, &rate, now);
	if (!*is_due)
		return f;
	if (!f && table_count(findings) == FINDINGS_MAX)
		table_remove(findings, table_oldest(findings));
	f = f ?: table_add(findings, key, sizeof(*key));
	if (f) {
		*f = (struct finding){ .expires = now + FINDING_LIFETIME };
		table_touch(findings, f);
	}
	return f;
}

static void find_holder(struct finding *f, const struct path *path)
{
	char link[IF_NAMESIZE], vrf[IF_NAMESIZE];
	struct flow flow = { .to = *path->from };
	unsigned int arrival = path->ifindex;
	struct flow_route route;

	if (flow.to.sa.sa_family == AF_INET6 &&
	    IN6_IS_ADDR_LINKLOCAL(&flow.to.in6.sin6_addr))
		return;
	if (if_indextoname(arrival, link) && links_vrf(link, vrf))
		f->vrf = flow.device = if_nametoindex(vrf);
	if (!links_route(&flow, &route) || route.links.index[0] == arrival)
		return;
	/* Two links in one subnet share a network, which would get both copies. */
	if (route.links.index[0] == LOOPBACK_INDEX ||
	    !links_has_subnet(arrival, path->from))
		f->holder = route.links.index[0];
}

static bool is_neighbour(const union ip_addr *client, unsigned int link)
{
	struct flow flow = { .to = *client, .device = link };
	struct flow_route route;

	/* IPv4 takes any address to be on a link that is named, but has no prefix. */
	return links_route(&flow, &route) && route.prefix_bits &&
	       !route.has_gateway;
}

static void find_copies(struct finding *f, const struct finding *all,
			const struct path *path, const union ip_addr *client)
{
	struct flow flow = { .to = *client, .from = *path->from };
	unsigned int arrival = path->ifindex;
	struct flow_route back;

	/* The reply reaches a neighbour, so a routed copy would be a duplicate. */
	if (ip_equal(client, path->from) || is_neighbour(client, arrival))
		return;
	flow.device = all->vrf;
	links_route(&flow, &back);
	link_set_add(&back.links, all->holder);
	for (unsigned int i = 0; i < back.links.count; i++) {
		unsigned int link = back.links.index[i];

		if (link != arrival && link != LOOPBACK_INDEX &&
		    link != all->vrf)
			link_set_add(&f->copies, link);
	}
}

void egress_send_copies(int fd, const struct path *path,
			const union ip_addr *client, struct iovec data,
			int64_t now)
{
	struct key key = { .family = path->from->sa.sa_family,
			   .ifindex = path->ifindex };
	struct path copy = *path;
	struct finding *f, all;
	bool is_due;

	set_key_address(key.local, path->from);
	f = recall(&key, now, &is_due);
	if (f && is_due)
		find_holder(f, path);
	if (!f || !f->holder)
		return;
	/* The next look-up may evict it. */
	all = *f;
	set_key_address(key.client, client);
	f = recall(&key, now, &is_due);
	if (f && is_due)
		find_copies(f, &all, path, client);
	for (unsigned int i = 0; f && i < f->copies.count; i++) {
		copy.ifindex = f->copies.index[i];
		outbox_send_aside(fd, &copy, data);
	}
}

void egress_forget(void)
{
	if (findings)
		table_free(findings);
	findings = NULL;
}
