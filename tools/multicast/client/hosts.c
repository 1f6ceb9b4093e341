// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include "multicast/client/greeting.h"
#include "multicast/client/hosts.h"
#include "multicast/client/membership.h"
#include "multicast/client/outage.h"
#include "multicast/client/remote.h"
#include "multicast/client/responder.h"
#include "multicast/client/session.h"
#include "multicast/client/sockets.h"
#include "multicast/client/tree.h"

struct host {
	struct hosts *all;
	const char *name;
	struct resolution found;
};

struct hosts {
	struct mping *m;
	struct resolver *resolver;
	struct links_watch *watch;
	size_t count, unresolved;
	struct host host[];
};

static struct remote *add_remote(struct mping *m, const char *name)
{
	struct remote *r = xcalloc(1, sizeof(*r));

	r->m = m;
	r->target = client_add_target(m->c, name, r);
	r->target->stopped = true;
	r->membership.fd = r->membership.scout_fd = -1;
	r->figures.hops[UNICAST] = r->figures.hops[MULTICAST] = HOPS_UNKNOWN;
	greeting_init(r);
	session_init(r);
	tree_init(r);
	outage_init(r);
	return r;
}

static void keep_family(struct resolution *found, int family)
{
	size_t kept = 0;

	for (size_t i = 0; i < found->count; i++) {
		if (found->addr[i].sa.sa_family == family)
			found->addr[kept++] = found->addr[i];
	}
	found->count = kept;
}

static bool has_family(struct resolution found, int family)
{
	keep_family(&found, family);
	return found.count;
}

static int start_server(struct mping *m, struct resolution *found,
			struct error *err)
{
	static const int families[] = { AF_INET, AF_INET6 };
	struct remote *r = remote_at(m, 0);

	/* Linux carries no IPv6 multicast on lo, so "localhost" means IPv4. */
	if (ip_is_loopback(&found->addr[0]) && has_family(*found, AF_INET))
		keep_family(found, AF_INET);
	resolution_alternate(found);
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		int family = families[i];

		/* A host without one IP version can still use the other. */
		if (has_family(*found, family) &&
		    sockets_open(m, socket_for(family), family, 0, err) &&
		    (errno != EAFNOSUPPORT ||
		     !has_family(*found, families[!i])))
			return -1;
	}
	r->addresses = *found;
	session_start(r);
	return 0;
}

/* Every node must come to the same choice, so it rests on the list alone. */
static int common_family(const struct hosts *h)
{
	bool v4 = true, v6 = true;

	for (size_t i = 0; i < h->count; i++) {
		v4 &= has_family(h->host[i].found, AF_INET);
		v6 &= has_family(h->host[i].found, AF_INET6);
	}
	return v4 ? AF_INET : v6 ? AF_INET6 : AF_UNSPEC;
}

static bool has_address(const struct resolution *found,
			const union ip_addr *addr)
{
	for (size_t i = 0; i < found->count; i++) {
		if (ip_equal(&found->addr[i], addr))
			return true;
	}
	return false;
}

/*
 * If @found is this node, returns its address, and otherwise NULL. A loopback
 * address counts, as Debian gives one to the host's own name. With -I ADDRESS,
 * no other address of this host counts, so that several nodes can share a host.
 */
static const union ip_addr *own_address(const struct client_options *o,
					const struct resolution *found)
{
	const union ip_addr *loopback = NULL;

	for (size_t i = 0; i < found->count; i++) {
		const union ip_addr *addr = &found->addr[i];

		if (o->source_text && ip_equal(addr, &o->source))
			return addr;
		if (!ip_is_loopback(addr)) {
			if (!o->source_text && links_holder(addr))
				return addr;
		} else if (!o->source_text || !ip_is_loopback(&o->source)) {
			loopback = addr;
		}
	}
	return loopback;
}

static bool is_listed(const struct mping *m, const struct resolution *found)
{
	for (size_t i = 0; i < m->c->target_count; i++) {
		for (size_t j = 0; j < found->count; j++) {
			if (has_address(&remote_at(m, i)->addresses,
					&found->addr[j]))
				return true;
		}
	}
	return false;
}

/* Returns false if this node is not among the hosts. */
static bool add_peers(struct hosts *h, int family)
{
	struct client_options *o = &h->m->c->opt;
	bool listed = false;

	for (struct host *host = h->host; host < h->host + h->count; host++) {
		const union ip_addr *own;

		keep_family(&host->found, family);
		own = own_address(o, &host->found);
		listed |= own != NULL;
		/*
		 * The peers serve only listed addresses, so send from ours even
		 * if the routes prefer another.
		 */
		if (own && !ip_is_loopback(own) &&
		    o->source.sa.sa_family == AF_UNSPEC)
			o->source = *own;
		if (!own && !is_listed(h->m, &host->found))
			add_remote(h->m, host->name)->addresses = host->found;
	}
	return listed;
}

static int start_mesh(struct hosts *h, struct error *err)
{
	int family = common_family(h);
	struct mping *m = h->m;
	bool listed;

	if (family == AF_UNSPEC)
		return error_set(err, "the hosts have no IP version in common");
	listed = add_peers(h, family);
	if (!m->c->target_count)
		return error_set(
			err,
			"each of the hosts is this one; name the others too");
	if (!listed)
		client_hint(
			m->c,
			"none of the hosts is this one; the peers answer it only if their lists have it");
	if (responder_start(m, family, err))
		return -1;
	for (size_t i = 0; i < m->c->target_count; i++)
		session_start(remote_at(m, i));
	return 0;
}

static int check_found(const struct host *host, struct error *err)
{
	if (!host->found.count)
		return error_set(
			err,
			"cannot resolve \"%s\": %s; check the name, or give an address",
			host->name, host->found.why);
	for (size_t i = 0; i < host->found.count; i++) {
		if (!ip_is_unicast(&host->found.addr[i]))
			return error_set(err, "%s is not a unicast address",
					 host->name);
	}
	return 0;
}

static void on_resolved(const struct resolution *found, void *ctx)
{
	struct host *host = ctx;
	struct hosts *h = host->all;
	struct mping *m = h->m;
	struct error err;
	int ret;

	if (m->over)
		return;
	host->found = *found;
	ret = check_found(host, &err);
	if (!ret && !--h->unresolved) {
		ret = m->mesh ? start_mesh(h, &err) :
				start_server(m, &host->found, &err);
		client_release(m->c);
	}
	if (ret)
		give_up(m, RESULT_LOCAL, "%s", err.text);
}

static void on_links_changed(void *ctx)
{
	struct mping *m = ctx;
	struct error err;

	if (sockets_follow_device(m, &err)) {
		give_up(m, RESULT_LOCAL, "%s", err.text);
		return;
	}
	for (size_t i = 0; i < m->c->target_count; i++) {
		if (membership_follow_routes(remote_at(m, i)))
			tree_expect(remote_at(m, i));
	}
}

struct hosts *hosts_start(struct mping *m, const char *const *names,
			  size_t count)
{
	struct hosts *h = xcalloc(1, sizeof(*h) + count * sizeof(*h->host));
	struct client *c = m->c;

	h->m = m;
	h->count = h->unresolved = count;
	h->resolver = resolver_new(c->base);
	h->watch = links_watch_new(c->base, on_links_changed, m, &c->err);
	if (!h->watch)
		die("%s", c->err.text);
	links_watch_routes(h->watch);
	if (!m->mesh)
		add_remote(m, names[0]);
	client_hold(c);
	for (size_t i = 0; i < count; i++) {
		h->host[i] = (struct host){ .all = h, .name = names[i] };
		resolver_lookup(h->resolver, names[i], c->opt.family,
				on_resolved, &h->host[i]);
	}
	return h;
}

void hosts_stop(struct hosts *h)
{
	links_watch_free(h->watch);
	for (size_t i = 0; i < h->m->c->target_count; i++) {
		struct remote *r = remote_at(h->m, i);

		r->phase = PHASE_IDLE;
		outage_free(r);
		tree_free(r);
		session_free(r);
		greeting_free(r);
		membership_leave(r);
	}
}

void hosts_free(struct hosts *h)
{
	resolver_free(h->resolver);
	for (size_t i = 0; i < h->m->c->target_count; i++)
		free(remote_at(h->m, i));
	free(h);
}
