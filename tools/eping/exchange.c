// SPDX-License-Identifier: GPL-2.0
/* Sending requests, and finding the probe that a packet belongs to. */
#include <errno.h>
#include "eping/eping.h"
#include "lib/links.h"

static struct lane *lane_of(struct eping *e, const struct probe *probe)
{
	const struct flight *f = probe->data;

	return &e->lanes[f->to.sa.sa_family == AF_INET6]
			[probe->id >> SEQUENCE_BITS];
}

/*
 * Linux's own responder counts the padding as part of a name, so it calls
 * names of 13 to 15 bytes malformed unless they come without.
 */
static bool padding_upsets_linux(const struct query *q)
{
	return q->kind == QUERY_NAME && q->len >= 13 && q->len <= 15;
}

static int transmit(const struct lane *lane, const struct flight *f)
{
	static uint8_t packet[WIRE_PACKET_MAX];
	size_t len = wire_build(packet, &f->request);
	int ret = datagram_send(lane->fd, packet, len, &f->to);

	return ret == -EAGAIN || ret == -ENOMEM ? -ENOBUFS : ret;
}

/*
 * Whether a socket failed because the link or address that -I names has gone
 * since the watch began. An address that still exists but cannot be bound is a
 * usage error instead: it is in a VRF, which -I must name too.
 */
static bool has_gone(const struct eping *e, int ret)
{
	const struct client_options *o = &e->client->opt;

	return o->watch && e->began_anchored &&
	       (ret == -ENODEV ||
		(ret == -EADDRNOTAVAIL && !links_holder(&o->source)));
}

/*
 * If the very first socket fails, the options or the permissions are wrong. A
 * later failure, a missing IP version, or a link or address that has gone since
 * a watch began concerns only the probe at hand.
 */
static int prepare_lane(struct eping *e, struct lane *lane)
{
	struct client *c = e->client;
	int ret = lane_open(lane, &c->err);

	if (ret && ret != -EAFNOSUPPORT && !e->has_opened &&
	    !has_gone(e, ret)) {
		client_abort(c, RESULT_LOCAL, "%s", c->err.text);
		return -ECANCELED;
	}
	e->has_opened |= !ret;
	return ret;
}

int exchange_send(struct client *c, struct probe *probe)
{
	const struct question *q = probe->target->data;
	struct flight *f = probe->data;
	struct eping *e = c->data;
	struct lane *lane;

	f->to = q->proxy->addr;
	if (q->own)
		f->own = query_of_address(&f->to);
	lane = lane_of(e, probe);
	f->request = (struct wire_request){
		.query = q->own ? &f->own : &q->query,
		.ipv6 = lane->ipv6,
		.unpadded = q->proxy->wants_unpadded &&
			    padding_upsets_linux(&q->query),
		.identifier = lane->identifier,
		.sequence = probe->id,
		.run = e->run,
		.serial = ++e->serial,
		.data_len = c->opt.size,
		.pattern = e->pattern,
		.pattern_len = e->pattern_len,
	};
	e->awaited = c->opt.interval ? NULL : probe;
	if (q->proxy->link_gone)
		return -ENODEV;
	return prepare_lane(e, lane) ?: transmit(lane, f);
}

/* Returns true if the probe was sent again, so that this reply is void. */
static bool retry_unpadded(const struct lane *lane, struct probe *probe,
			   const struct wire_header *h)
{
	const struct question *q = probe->target->data;
	struct flight *f = probe->data;
	int ret;

	if (f->request.unpadded) {
		q->proxy->wants_unpadded = h->code != CODE_MALFORMED;
		return false;
	}
	if (h->code != CODE_MALFORMED || !padding_upsets_linux(&q->query) ||
	    !probe->pending)
		return false;
	f->request.unpadded = true;
	probe->sent = clock_now();
	probe_extend(lane->eping->client, probe,
		     lane->eping->client->opt.timeout);
	ret = transmit(lane, f);
	if (ret != -ENOBUFS)
		return !ret;
	/* A full queue must make the query neither malformed nor lost. */
	q->proxy->wants_unpadded = true;
	probe_repeat(lane->eping->client, probe);
	return true;
}

static struct probe *match(const struct lane *lane, const struct datagram *d,
			   const struct wire_header *h)
{
	struct eping *e = lane->eping;
	uint32_t number = lane - e->lanes[lane->ipv6];
	const struct flight *f;
	struct probe *probe;

	/* An ICMP error quotes our request. */
	if (h->is_reply != !d->error ||
	    (lane->raw && h->identifier != lane->identifier))
		return NULL;
	probe = probe_find(e->client, number << SEQUENCE_BITS | h->sequence);
	if (!probe)
		return NULL;
	f = probe->data;
	return ip_equal(d->error ? &d->to : &d->from, &f->to) ? probe : NULL;
}

static void note_answer(const struct probe *probe, const struct wire_header *h)
{
	struct question *q = probe->target->data;
	struct proxy *proxy = q->proxy;

	proxy->answered |= 1 << q->query.kind;
	proxy->explained &= ~(1 << q->query.kind);
	proxy->last_answer = clock_now();
	ping_forget(proxy);
	if (probe->seq > q->last_seq) {
		q->last_seq = probe->seq;
		q->last = *h;
	}
	if (proxy->eping->scan)
		scan_answered(q, h);
}

static void handle(const struct lane *lane, const uint8_t *packet,
		   const struct datagram *d)
{
	struct client *c = lane->eping->client;
	struct wire_header h;
	enum wire_echo echo;
	struct probe *probe;

	if (!wire_parse(packet, d->len, lane->ipv6, &h))
		return;
	probe = match(lane, d, &h);
	if (!probe)
		return;
	echo = wire_compare(packet, d->len,
			    &((struct flight *)probe->data)->request);
	if (echo == ECHO_FOREIGN)
		return;
	if (d->error) {
		describe_error(c, probe, d);
	} else if (!retry_unpadded(lane, probe, &h)) {
		note_answer(probe, &h);
		describe_reply(c, probe, d, &h, echo);
	}
}

void exchange_poll(struct client *c)
{
	struct eping *e = c->data;
	struct probe *awaited = e->awaited;

	e->awaited = NULL;
	if (awaited && awaited->pending) {
		lane_drain(lane_of(e, awaited), awaited);
		return;
	}
	for (size_t family = 0; family < ARRAY_SIZE(e->lanes); family++)
		for (size_t i = 0; i < LANES; i++)
			lane_drain(&e->lanes[family][i], NULL);
}

void exchange_init(struct eping *e)
{
	struct client *c = e->client;
	bool crowded = c->target_count > 1 || c->reload || e->scan ||
		       (c->opt.interval &&
			c->opt.timeout / c->opt.interval >= UINT8_MAX);

	c->id_bits = SEQUENCE_BITS + (crowded ? LANE_BITS : 0);
	random_bytes(&e->run, sizeof(e->run));
	lanes_init(e);
	for (size_t family = 0; family < ARRAY_SIZE(e->lanes); family++)
		for (size_t i = 0; i < LANES; i++)
			e->lanes[family][i].handle = handle;
}
