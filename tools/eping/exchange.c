// SPDX-License-Identifier: GPL-2.0
/* Sending requests, and finding the probe that a packet belongs to. */
#include <errno.h>
#include "eping/eping.h"

/* Packets read from one socket before the loop gets its turn. */
#define READ_BATCH 512

static struct lane *lane_of(struct eping *e, const struct probe *probe)
{
	const struct question *q = probe->target->data;

	return &e->lanes[q->proxy->addr.sa.sa_family == AF_INET6]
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

static int transmit(const struct lane *lane, struct probe *probe)
{
	const struct question *q = probe->target->data;
	static uint8_t packet[WIRE_PACKET_MAX];
	size_t len = wire_build(packet, probe->data);

	return datagram_send(lane->fd, packet, len, &q->proxy->addr);
}

int exchange_send(struct client *c, struct probe *probe)
{
	const struct question *q = probe->target->data;
	struct wire_request *request = probe->data;
	struct eping *e = c->data;
	struct lane *lane = lane_of(e, probe);

	if (lane_open(lane, &c->err)) {
		client_abort(c, RESULT_LOCAL, "%s", c->err.text);
		return -ECANCELED;
	}
	*request = (struct wire_request){
		.query = &q->query,
		.ipv6 = lane->ipv6,
		.unpadded = q->proxy->wants_unpadded &&
			    padding_upsets_linux(&q->query),
		.identifier = lane->identifier,
		.sequence = probe->id,
		.run = e->run,
		.serial = ++e->serial,
		.data_len = c->opt.size,
	};
	e->awaited = c->opt.interval ? NULL : probe;
	return transmit(lane, probe);
}

/* Returns true if the probe was sent again, so that this reply is void. */
static bool retry_unpadded(const struct lane *lane, struct probe *probe,
			   const struct wire_header *h)
{
	const struct question *q = probe->target->data;
	struct wire_request *request = probe->data;

	if (request->unpadded) {
		q->proxy->wants_unpadded = h->code != CODE_MALFORMED;
		return false;
	}
	if (h->code != CODE_MALFORMED || !padding_upsets_linux(&q->query) ||
	    !probe->pending)
		return false;
	request->unpadded = true;
	probe->sent = clock_now();
	probe_extend(lane->eping->client, probe,
		     lane->eping->client->opt.timeout);
	return !transmit(lane, probe);
}

static struct probe *match(const struct lane *lane, const struct datagram *d,
			   const struct wire_header *h)
{
	struct eping *e = lane->eping;
	uint32_t number = lane - e->lanes[lane->ipv6];
	const struct question *q;
	struct probe *probe;

	/* An ICMP error quotes our request. */
	if (h->is_reply != !d->error ||
	    (lane->raw && h->identifier != lane->identifier))
		return NULL;
	probe = probe_find(e->client, number << SEQUENCE_BITS | h->sequence);
	if (!probe)
		return NULL;
	q = probe->target->data;
	return ip_equal(d->error ? &d->to : &d->from, &q->proxy->addr) ? probe :
									 NULL;
}

static void handle(const struct lane *lane, const uint8_t *packet,
		   struct datagram *d)
{
	struct client *c = lane->eping->client;
	struct wire_header h;
	enum wire_echo echo;
	struct probe *probe;

	if (lane->raw && !lane->ipv6 && !d->error &&
	    !wire_unwrap_ipv4(&packet, &d->len))
		return;
	if (!wire_parse(packet, d->len, lane->ipv6, &h))
		return;
	probe = match(lane, d, &h);
	if (!probe)
		return;
	echo = wire_compare(packet, d->len, probe->data);
	if (echo == ECHO_FOREIGN)
		return;
	if (d->error)
		describe_error(c, probe, d);
	else if (!retry_unpadded(lane, probe, &h))
		describe_reply(c, probe, d, &h, echo);
}

/* Reads what is waiting, but no further than the reply to @awaited, if given. */
static void drain(const struct lane *lane, const struct probe *awaited)
{
	static uint8_t packet[WIRE_PACKET_MAX];
	struct datagram d;

	for (int i = 0; i < READ_BATCH && (!awaited || awaited->pending); i++) {
		if (!datagram_receive(lane->fd, packet, sizeof(packet), &d))
			return;
		handle(lane, packet, &d);
	}
}

void exchange_readable(int fd UNUSED, short what UNUSED, void *lane)
{
	drain(lane, NULL);
}

void exchange_poll(struct client *c)
{
	struct eping *e = c->data;
	struct probe *awaited = e->awaited;

	e->awaited = NULL;
	if (awaited && awaited->pending) {
		drain(lane_of(e, awaited), awaited);
		return;
	}
	for (size_t family = 0; family < ARRAY_SIZE(e->lanes); family++)
		for (size_t i = 0; i < LANES; i++)
			if (e->lanes[family][i].event)
				drain(&e->lanes[family][i], NULL);
}
