// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include "multicast/client/greeting.h"
#include "multicast/client/responder.h"
#include "multicast/client/sockets.h"
#include "multicast/client/wishes.h"
#include "multicast/engine/egress.h"
#include "multicast/engine/serve.h"

/* Requests a second for each peer, unless our own interval calls for more. */
#define MESH_RATE 100
#define MESH_RESPONSE_RATE 10
#define FLOOD_RATE 1000000
#define PORT_RETRY SEC
/*
 * A peer that still awaits multicast repeats its last probe once a second.
 * After this much silence, it is taken to be done.
 */
#define REPEAT_GAP (1400 * MSEC)
#define REPEATS_MAX 12
/* A peer with a longer Client ID is served, but not told when we leave. */
#define KEPT_ID_MAX 64

/* A guest is a peer in its role as a client of our responder. */
struct guest {
	int64_t heard;
	uint64_t served; /* Echo Requests since its Init */
	/* Its last Echo Request; @socket is NULL if there was none. */
	const struct socket *socket;
	union ip_addr from, local;
	unsigned int ifindex;
	uint32_t seq;
	uint8_t id[KEPT_ID_MAX];
	size_t id_len;
	bool failure_shown; /* a unicast answer could not be sent */
};

struct responder {
	struct server server;
	struct policy policy;
	struct event *port_retry;
	int family;
	bool has_port, stranger_shown, group_failure_shown;
	struct guest guests[]; /* one for each remote */
};

static struct rate peer_rate(int64_t interval)
{
	int64_t needed = interval ? 2 * SEC / interval : FLOOD_RATE;
	uint32_t count = needed > MESH_RATE ? needed : MESH_RATE;

	return rate_make(count, SEC, count);
}

static int allow_peer(struct policy *p, const struct remote *r,
		      struct error *err)
{
	for (size_t i = 0; i < r->addresses.count; i++) {
		struct rule rule = { .allow = true };
		const uint8_t *bytes;
		size_t len;

		if (p->access.count == POLICY_RULES_MAX)
			return error_set(
				err, "the hosts have more than %d addresses",
				POLICY_RULES_MAX);
		bytes = ip_bytes(&r->addresses.addr[i], &len);
		rule.from.family = r->addresses.addr[i].sa.sa_family;
		rule.from.bits = 8 * len;
		memcpy(rule.from.bytes, bytes, len);
		p->access.rule[p->access.count++] = rule;
	}
	return 0;
}

static int make_policy(const struct mping *m, int family, struct policy *p,
		       struct error *err)
{
	policy_init(p, m->port);
	p->has_allow = p->require_session = true;
	p->max_clients = POLICY_RULES_MAX;
	p->response_rate = rate_make(MESH_RESPONSE_RATE, SEC,
				     MESH_RESPONSE_RATE);
	p->rates.rule[p->rates.count++] =
		(struct rule){ .rate = peer_rate(m->c->opt.interval) };
	if (m->prefix_count)
		p->groups.rule[p->groups.count++] =
			(struct rule){ .range = wishes_own_group(m, family) };
	strcpy(p->info, MESH_INFO " (xecho) " XECHO_VERSION);
	for (size_t i = 0; i < m->c->target_count; i++) {
		if (allow_peer(p, remote_at(m, i), err))
			return -1;
	}
	return policy_finish(p, err);
}

static void on_port_retry(int fd UNUSED, short what UNUSED, void *ctx)
{
	struct mping *m = ctx;
	struct responder *rs = m->responder;
	struct error ignored;

	if (m->over)
		return;
	rs->has_port = !sockets_open(m, SOCKET_SERVING, rs->family, m->port,
				     &ignored);
	if (rs->has_port)
		client_hint(m->c, "port %u is free now; answering the peers",
			    m->port);
	else
		timer_set(rs->port_retry, PORT_RETRY);
}

/*
 * Requests leave from the mesh's port, as omping's do, so that one firewall rule
 * lets in the peers' requests and both kinds of reply.
 */
static int open_port(struct mping *m, struct error *err)
{
	struct responder *rs = m->responder;
	enum socket_role role = socket_for(rs->family);

	rs->has_port = !sockets_open(m, role, rs->family, m->port, err);
	if (rs->has_port)
		return 0;
	if (errno == EACCES)
		return error_set(
			err,
			"cannot use port %u: one below 1024 needs CAP_NET_BIND_SERVICE",
			m->port);
	if (errno != EADDRINUSE)
		return -1;
	client_hint(
		m->c,
		"another program has port %u, and must answer the peers until it is free; if it is no mpingd, choose another port with -p",
		m->port);
	timer_set(rs->port_retry, PORT_RETRY);
	return sockets_open(m, role, rs->family, 0, err);
}

/* Returns the index of the remote that has @addr, or -1. */
static int find_peer(const struct mping *m, const union ip_addr *addr)
{
	for (size_t i = 0; i < m->c->target_count; i++) {
		const struct resolution *known = &remote_at(m, i)->addresses;

		for (size_t j = 0; j < known->count; j++) {
			if (ip_equal(&known->addr[j], addr))
				return i;
		}
	}
	return -1;
}

/* Every request would fail alike, so each destination is reported only once. */
static void on_send_failure(const union ip_addr *to, int error, void *ctx)
{
	struct mping *m = ctx;
	int index = find_peer(m, to);
	bool *shown = index < 0 ? &m->responder->group_failure_shown :
				  &m->responder->guests[index].failure_shown;
	char text[ADDR_TEXT_SIZE];

	/* A full queue is mere loss, and must not use up the one report. */
	if (*shown || m->over || error == EAGAIN || error == ENOBUFS)
		return;
	*shown = true;
	client_hint(m->c, "cannot send to %s: %s; %s", format_ip(text, to),
		    strerror(error),
		    index < 0 ? "the peers will miss this node's multicast" :
				"that peer will miss this node's unicast");
}

int responder_start(struct mping *m, int family, struct error *err)
{
	struct responder *rs =
		xcalloc(1,
			sizeof(*rs) + m->c->target_count * sizeof(*rs->guests));

	m->responder = rs;
	outbox_on_failure(on_send_failure, m);
	rs->family = family;
	rs->port_retry = timer_new(m->c, on_port_retry, m);
	rs->server.policy = &rs->policy;
	rs->server.peers = peers_new();
	if (!rs->server.peers)
		die("out of memory");
	if (make_policy(m, family, &rs->policy, err))
		return -1;
	peers_configure(rs->server.peers, &rs->policy);
	return open_port(m, err);
}

static void show_stranger(struct mping *m, const union ip_addr *addr)
{
	char text[ADDR_TEXT_SIZE];

	if (m->responder->stranger_shown || m->over)
		return;
	m->responder->stranger_shown = true;
	client_hint(m->c, "%s gets no answers, as it is not among the hosts",
		    format_ip(text, addr));
}

static void remember_echo(struct guest *guest, const struct socket *s,
			  const struct exchange *x, const struct datagram *d)
{
	struct mp_msg reply;

	guest->served++;
	if (mp_decode(&reply, x->buf, x->len) != MP_VALID ||
	    !(reply.has & MP_BIT(CLIENT_ID)) || !reply.seq ||
	    reply.client_id.len > KEPT_ID_MAX)
		return;
	guest->socket = s;
	guest->from = d->from;
	guest->local = d->to;
	guest->ifindex = d->ifindex;
	guest->seq = reply.seq;
	guest->id_len = reply.client_id.len;
	memcpy(guest->id, reply.client_id.data, guest->id_len);
}

static void send_answer(int fd, const struct path *path,
			const struct exchange *x)
{
	struct iovec data = { x->buf, x->len };

	if (x->stamped) {
		outbox_send_stamped(fd, path, data);
	} else {
		outbox_add(path, data);
		outbox_flush(fd);
	}
}

/* -I LINK confines the replies to that link. */
static bool is_bound_to(const struct mping *m, unsigned int link)
{
	return m->c->opt.device && if_nametoindex(m->c->opt.device) == link;
}

void responder_request(struct mping *m, const struct socket *s, uint8_t *buf,
		       const struct datagram *d)
{
	struct responder *rs = m->responder;
	struct exchange x = {
		.client = d->from,
		.port = m->port,
		.now = clock_now(),
		.buf = buf,
		.len = d->len,
	};
	/* The socket's own TTL is that of -t, which is meant for requests. */
	int ttl = rs->policy.ttl, index = find_peer(m, &d->from);
	struct path unicast = path_to_client(&x.client, &d->to, d->ifindex,
					     ttl);
	struct path multicast = { &x.group, &d->to, d->ifindex, ttl };
	bool is_init = buf[0] == MP_INIT;
	enum answer answer;

	if (index < 0) {
		show_stranger(m, &d->from);
		return;
	}
	answer = serve(&rs->server, &x);
	if (answer == ANSWER_NONE)
		return;
	send_answer(s->fd, &unicast, &x);
	if (answer == ANSWER_ECHO) {
		send_answer(s->fd, &multicast, &x);
		if (!is_bound_to(m, d->ifindex))
			egress_send_copies(s->fd, &multicast, &x.client,
					   (struct iovec){ x.buf, x.len },
					   x.now);
		remember_echo(&rs->guests[index], s, &x, d);
	}
	/*
	 * Once our run is over, only an Echo Request or a peer's first message
	 * extends the lingering. Otherwise endless Inits could keep us here.
	 */
	if (answer == ANSWER_ECHO || !m->over || !rs->guests[index].heard)
		rs->guests[index].heard = x.now;
	if (is_init && !m->over) {
		rs->guests[index].served = 0;
		greeting_hasten(remote_at(m, index));
	}
}

int64_t responder_needed_until(const struct mping *m)
{
	const struct client_options *o = &m->c->opt;
	const struct responder *rs = m->responder;
	int64_t until = 0;

	for (size_t i = 0; rs && rs->has_port && i < m->c->target_count; i++) {
		const struct guest *guest = &rs->guests[i];
		/* A peer that we have reached is about to greet us. */
		int64_t last = guest->heard ?: remote_at(m, i)->figures.joined;
		int64_t next = last + REPEAT_GAP;

		if (guest->served < o->count)
			next += o->interval;
		if (last && guest->served < o->count + REPEATS_MAX &&
		    next > until)
			until = next;
	}
	return until;
}

/*
 * Sends a Server Response with the guest's last Sequence Number, which in RFC
 * 6450 tells a client to stop.
 */
static void say_goodbye(struct guest *guest, int ttl)
{
	struct path path = path_to_client(&guest->from, &guest->local,
					  guest->ifindex, ttl);
	uint8_t buf[2 * KEPT_ID_MAX];
	struct mp_msg msg = {
		.type = MP_SERVER_RESPONSE,
		.version = MP_VERSION,
		.has = MP_BIT(VERSION) | MP_BIT(CLIENT_ID) | MP_BIT(SEQ),
		.client_id = { guest->id, guest->id_len },
		.seq = guest->seq,
	};

	outbox_add(&path,
		   (struct iovec){ buf, mp_encode(&msg, buf, sizeof(buf)) });
	outbox_flush(guest->socket->fd);
}

void responder_stop(struct mping *m)
{
	struct responder *rs = m->responder;

	if (!rs)
		return;
	for (size_t i = 0; i < m->c->target_count; i++) {
		if (rs->guests[i].socket && rs->guests[i].socket->readable)
			say_goodbye(&rs->guests[i], rs->policy.ttl);
	}
	egress_forget();
	event_free(rs->port_retry);
	table_free(rs->server.peers);
	free(rs);
	m->responder = NULL;
}
