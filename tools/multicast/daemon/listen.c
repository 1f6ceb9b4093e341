// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "lib/log.h"
#include "multicast/daemon/listen.h"
#include "lib/sockopt.h"

/* The kernel grants no more of this than net.core.rmem_max and wmem_max. */
#define SOCKET_BUFFER (1 << 20)

struct listeners {
	unsigned int count;
	struct listener *at[POLICY_ENDPOINTS_MAX];
};

static struct listeners active;

static int set_options(const struct listener *l)
{
	if (sockopt_int(l->fd, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER) ||
	    sockopt_int(l->fd, SOL_SOCKET, SO_SNDBUF, SOCKET_BUFFER))
		return -1;
	if (l->ifindex &&
	    sockopt_int(l->fd, SOL_SOCKET, SO_BINDTOIFINDEX, l->ifindex))
		return -1;
	if (l->endpoint.addr.sa.sa_family == AF_INET6)
		return sockopt_int(l->fd, SOL_IPV6, IPV6_V6ONLY, 1) ||
		       sockopt_int(l->fd, SOL_IPV6, IPV6_RECVPKTINFO, 1);
	/* Routers drop multicast with DF that is too big, and tell nobody. */
	return sockopt_int(l->fd, SOL_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DONT) ||
	       sockopt_int(l->fd, SOL_IP, IP_PKTINFO, 1);
}

/* Cannot fail: the configuration holds @ttl to 1..255. */
static void set_ttl(const struct listener *l, int ttl)
{
	if (l->endpoint.addr.sa.sa_family == AF_INET6) {
		sockopt_int(l->fd, SOL_IPV6, IPV6_UNICAST_HOPS, ttl);
		sockopt_int(l->fd, SOL_IPV6, IPV6_MULTICAST_HOPS, ttl);
	} else {
		sockopt_int(l->fd, SOL_IP, IP_TTL, ttl);
		sockopt_int(l->fd, SOL_IP, IP_MULTICAST_TTL, ttl);
	}
}

static void listener_free(struct listener *l)
{
	if (l->event)
		event_free(l->event);
	if (l->fd >= 0)
		close(l->fd);
	free(l);
}

/* Returns NULL with errno set. */
static struct listener *listener_new(struct event_base *base,
				     const struct endpoint *e, bool share,
				     event_callback_fn readable)
{
	struct listener *l = calloc(1, sizeof(*l));
	int error;

	if (!l)
		return NULL;
	l->endpoint = *e;
	l->fd = socket(e->addr.sa.sa_family,
		       SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (l->fd < 0)
		goto fail;
	if (e->device[0]) {
		l->ifindex = if_nametoindex(e->device);
		if (!l->ifindex)
			goto fail;
	}
	if (set_options(l) ||
	    sockopt_int(l->fd, SOL_SOCKET, SO_REUSEADDR, share) ||
	    bind(l->fd, &e->addr.sa, ip_socklen(&e->addr)) ||
	    sockopt_int(l->fd, SOL_SOCKET, SO_REUSEADDR, 0))
		goto fail;
	l->event = event_new(base, l->fd, EV_READ | EV_PERSIST, readable, l);
	if (l->event && !event_add(l->event, NULL))
		return l;
	errno = ENOMEM;
fail:
	error = errno;
	listener_free(l);
	errno = error;
	return NULL;
}

static struct listener *find_active(const struct endpoint *e)
{
	for (unsigned int i = 0; i < active.count; i++) {
		struct listener *l = active.at[i];

		/* A link of that name may have been made anew. */
		if (endpoint_equal(&l->endpoint, e) &&
		    (!l->ifindex || l->ifindex == if_nametoindex(e->device)))
			return l;
	}
	return NULL;
}

static bool contains(const struct listeners *set, const struct listener *l)
{
	for (unsigned int i = 0; i < set->count; i++) {
		if (set->at[i] == l)
			return true;
	}
	return false;
}

static void free_all_but(const struct listeners *set,
			 const struct listeners *keep)
{
	for (unsigned int i = 0; i < set->count; i++) {
		if (!contains(keep, set->at[i]))
			listener_free(set->at[i]);
	}
}

/*
 * A reload from 0.0.0.0 to one address must bind the new socket while the old
 * one is still there to fall back on. The port is shared for that moment only:
 * otherwise any local user could bind it too, and take our requests.
 */
static void share_ports(bool share)
{
	for (unsigned int i = 0; i < active.count; i++)
		sockopt_int(active.at[i]->fd, SOL_SOCKET, SO_REUSEADDR, share);
}

static struct listener *open_endpoint(struct event_base *base,
				      const struct endpoint *e,
				      event_callback_fn readable)
{
	struct listener *l = listener_new(base, e, false, readable);

	if (l || errno != EADDRINUSE || !active.count)
		return l;
	share_ports(true);
	l = listener_new(base, e, true, readable);
	share_ports(false);
	return l;
}

static const char *next_step(int error)
{
	switch (error) {
	case EADDRINUSE:
		return "; is another mpingd or ssmpingd running, or omping or mping --mesh?";
	case EADDRNOTAVAIL:
		return "; this host must have that address";
	case EACCES:
		return "; a port below 1024 needs CAP_NET_BIND_SERVICE";
	}
	return "";
}

static int open_failed(const struct endpoint *e, int error, struct error *err)
{
	char text[ADDR_TEXT_SIZE];

	return error_set(err, "cannot listen on %s%s%s: %s%s",
			 format_ip_port(text, &e->addr),
			 e->device[0] ? " dev " : "", e->device,
			 strerror(error), next_step(error));
}

int listen_apply(struct event_base *base, const struct policy *p,
		 event_callback_fn readable, struct error *err)
{
	struct listeners next = { 0 };
	char text[ADDR_TEXT_SIZE];

	for (unsigned int i = 0; i < p->endpoint_count; i++) {
		const struct endpoint *e = &p->endpoints[i];
		struct listener *l = find_active(e) ?:
					     open_endpoint(base, e, readable);

		if (l) {
			next.at[next.count++] = l;
		} else if (!e->optional || errno != EAFNOSUPPORT) {
			open_failed(e, errno, err);
			free_all_but(&next, &active);
			return -1;
		}
	}
	for (unsigned int i = 0; i < next.count; i++) {
		const struct listener *l = next.at[i];

		set_ttl(l, p->ttl);
		if (!contains(&active, l))
			log_info("listening on %s%s%s",
				 format_ip_port(text, &l->endpoint.addr),
				 l->ifindex ? " dev " : "", l->endpoint.device);
	}
	free_all_but(&active, &next);
	active = next;
	return 0;
}

void listen_stop(void)
{
	while (active.count)
		listener_free(active.at[--active.count]);
}
