// SPDX-License-Identifier: GPL-2.0
/* Requests to the kernel's CLNP, and answers from it, over generic netlink. */
#include <errno.h>
#include <event2/event.h>
#include <string.h>
#include "ping8473/ping8473.h"
#include "lib/sockopt.h"

#define RECEIVE_BUFFER (4 << 20)

static bool get_nsap(const struct nlattr *attr, struct nsap *nsap)
{
	size_t len = attr ? mnl_attr_get_payload_len(attr) : 0;

	if (!len || len > NSAP_MAX)
		return false;
	nsap->len = len;
	memcpy(nsap->bytes, mnl_attr_get_payload(attr), len);
	return true;
}

static void get_route(const struct nlattr *nest, struct route *route)
{
	const struct nlattr *attr;

	route->present = nest;
	if (!nest)
		return;
	mnl_attr_for_each_nested(attr, nest) {
		if (mnl_attr_get_type(attr) == XECHO_CLNP_A_ROUTE_FULL)
			route->full = true;
		else if (mnl_attr_get_type(attr) == XECHO_CLNP_A_ROUTE_NET &&
			 route->count < ROUTE_MAX)
			route->count += get_nsap(attr,
						 &route->routers[route->count]);
	}
}

/* The kernel has matched the answer's addresses to those of the request. */
static int on_message(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_CLNP_A_MAX + 1], *data;
	uint8_t cmd = netlink_cmd(msg);
	struct answer a = { .is_report = cmd == XECHO_CLNP_CMD_REPORT_NTF };
	struct ping *p = ctx;
	struct probe *probe;

	if (!a.is_report && cmd != XECHO_CLNP_CMD_REPLY_NTF)
		return 0;
	netlink_attrs(msg, attrs, XECHO_CLNP_A_MAX);
	probe = probe_find(p->client, netlink_uint(attrs[XECHO_CLNP_A_COOKIE]));
	if (!probe || !get_nsap(attrs[XECHO_CLNP_A_SOURCE], &a.from))
		return 0;
	/*
	 * Use the kernel's round-trip time rather than its time of reception,
	 * which would be off in a time namespace.
	 */
	a.round_trip = netlink_uint(attrs[XECHO_CLNP_A_ROUND_TRIP]);
	a.length = netlink_uint(attrs[XECHO_CLNP_A_LENGTH]);
	a.lifetime = netlink_uint(attrs[XECHO_CLNP_A_LIFETIME]);
	a.request_lifetime = netlink_uint(attrs[XECHO_CLNP_A_REQUEST_LIFETIME]);
	a.reason = netlink_uint(attrs[XECHO_CLNP_A_REASON]);
	a.pointer = netlink_uint(attrs[XECHO_CLNP_A_POINTER]);
	get_route(attrs[XECHO_CLNP_A_REQUEST_ROUTE], &a.out);
	get_route(attrs[XECHO_CLNP_A_REPLY_ROUTE], &a.back);
	data = attrs[XECHO_CLNP_A_DATA];
	if (data) {
		a.data = mnl_attr_get_payload(data);
		a.size = mnl_attr_get_payload_len(data);
	}
	describe_answer(p, probe, &a);
	if (p->trace)
		trace_answer(p, probe, &a);
	return 0;
}

/*
 * Reads until the socket is empty, because after an overrun the kernel sends
 * nothing more until then.
 */
void exchange_poll(struct client *c)
{
	struct ping *p = c->data;
	int ret;

	do {
		ret = netlink_receive(&p->nl, false);
		p->overrun |= ret == -ENOBUFS;
	} while (!ret || ret == -ENOBUFS);
	if (ret != -EAGAIN)
		client_abort(c, RESULT_LOCAL, "%s", p->nl.err.text);
}

static void put_nsap(struct nlmsghdr *msg, int type, const struct nsap *nsap)
{
	if (nsap->len)
		mnl_attr_put(msg, type, nsap->len, nsap->bytes);
}

static void put_flag(struct nlmsghdr *msg, int type, bool set)
{
	if (set)
		mnl_attr_put(msg, type, 0, "");
}

static void put_request(struct nlmsghdr *msg, const struct request *r)
{
	const struct route *route = &r->source_route;
	struct nlattr *nest;

	put_nsap(msg, XECHO_CLNP_A_DESTINATION, &r->destination);
	put_nsap(msg, XECHO_CLNP_A_SOURCE, &r->source);
	put_flag(msg, XECHO_CLNP_A_BY_SELECTOR, r->by_selector);
	put_flag(msg, XECHO_CLNP_A_NO_SEGMENTATION, r->no_segmentation);
	put_flag(msg, XECHO_CLNP_A_RECORD_ROUTE, r->record_route);
	if (r->ifindex)
		mnl_attr_put_u32(msg, XECHO_CLNP_A_IFINDEX, r->ifindex);
	if (r->priority != NOT_GIVEN)
		mnl_attr_put_u8(msg, XECHO_CLNP_A_PRIORITY, r->priority);
	if (r->qos != NOT_GIVEN)
		mnl_attr_put_u8(msg, XECHO_CLNP_A_QOS, r->qos);
	mnl_attr_put(msg, XECHO_CLNP_A_DATA, r->size, r->data);
	if (!route->present)
		return;
	nest = mnl_attr_nest_start(msg, XECHO_CLNP_A_SOURCE_ROUTE);
	put_flag(msg, XECHO_CLNP_A_ROUTE_COMPLETE, route->complete);
	for (size_t i = 0; i < route->count; i++)
		put_nsap(msg, XECHO_CLNP_A_ROUTE_NET, &route->routers[i]);
	mnl_attr_nest_end(msg, nest);
}

static const char *next_step(const struct ping *p, int error)
{
	switch (error) {
	case ENETDOWN:
		return "; run \"xechoctl link LINK clnp on\" for an Ethernet link that is up";
	case EADDRNOTAVAIL:
		return "; see \"xechoctl clnp show\", or run \"xechoctl clnp net NET\"";
	case ENETUNREACH:
		if (p->routers.served)
			return "; see \"xechoctl clnp show\" for the routes that IS-IS has";
		return "; run \"xechoctl clnp route PREFIX via NET dev LINK\"";
	case EHOSTUNREACH:
		return "; wait for its hello, or run \"xechoctl clnp neighbor NET lladdr MAC dev LINK\"";
	case EMSGSIZE:
		return "; use a smaller --size or fewer options";
	default:
		return "";
	}
}

int exchange_send(struct client *c, struct probe *probe)
{
	struct sent *sent = probe->data;
	struct ping *p = c->data;
	struct nlmsghdr *msg = netlink_begin(&p->nl, XECHO_CLNP_CMD_SEND);
	int ret;

	sent->lifetime = p->trace   ? trace_lifetime(p->trace, probe) :
			 c->opt.ttl ?:
				      XECHO_CLNP_DEFAULT_LIFETIME;
	mnl_attr_put_u32(msg, XECHO_CLNP_A_COOKIE, probe->id);
	mnl_attr_put_u8(msg, XECHO_CLNP_A_LIFETIME, sent->lifetime);
	put_request(msg, &p->request);
	ret = netlink_request(&p->nl, NULL, NULL);
	if (ret == -ENOBUFS) {
		/* The socket overflowed; the request itself went through. */
		p->overrun = true;
		exchange_poll(c);
		ret = 0;
	}
	p->has_sent |= !ret;
	/*
	 * Once a send has succeeded, a failure may be temporary and does not
	 * end the run, except in a trace or if the module has gone.
	 */
	if (!ret || (p->has_sent && !p->trace && ret != -ENOENT))
		return ret;
	client_abort(c, RESULT_LOCAL, "%s%s",
		     ret == -ENOENT ? "xecho_clnp has been unloaded" :
				      p->nl.err.text,
		     next_step(p, -ret));
	return -ECANCELED;
}

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *c)
{
	exchange_poll(c);
}

void exchange_open(struct ping *p)
{
	int size = RECEIVE_BUFFER, fd;

	if (netlink_open(&p->nl, XECHO_CLNP_FAMILY_NAME,
			 XECHO_CLNP_FAMILY_VERSION, "xecho_clnp"))
		die("%s", p->nl.err.text);
	p->nl.notify = on_message;
	p->nl.notify_ctx = p;
	fd = netlink_fd(&p->nl);
	/* SO_RCVBUFFORCE needs privilege; SO_RCVBUF is capped at rmem_max. */
	if (sockopt_int(fd, SOL_SOCKET, SO_RCVBUFFORCE, size))
		sockopt_int(fd, SOL_SOCKET, SO_RCVBUF, size);
	p->readable = event_new(p->client->base, fd, EV_READ | EV_PERSIST,
				on_readable, p->client);
	if (!p->readable || event_add(p->readable, NULL))
		die("out of memory");
}

void exchange_close(struct ping *p)
{
	event_free(p->readable);
	netlink_close(&p->nl);
}
