// SPDX-License-Identifier: GPL-2.0
/*
 * Sends an ordinary ping to a silent proxy. Linux generates no ICMP error about
 * an IPv4 PROBE, so without this ping a dead proxy and one that refuses us
 * would look the same.
 */
#include <event2/event.h>
#include <stdlib.h>
#include "eping/eping.h"

/* The proxies that are pinged at once. The sequence number tells them apart. */
#define PINGS_MAX 64
#define TRIES 3
/*
 * A ping waits as long as -W says, but within these bounds. The upper one is
 * the time that ARP takes to give up.
 */
#define PATIENCE_SHORTEST SEC
#define PATIENCE_LONGEST (3 * SEC)

struct ping {
	struct proxy *proxy; /* NULL if this one is free */
	struct event *timer;
	uint16_t sequence;
	unsigned int tries, sent;
};

struct pinger {
	struct ping pings[PINGS_MAX];
};

static void release(struct ping *ping, enum ping_outcome outcome)
{
	ping->proxy->ping = outcome;
	evtimer_del(ping->timer);
	client_release(ping->proxy->eping->client);
	ping->proxy = NULL;
}

static void conclude(struct ping *ping, enum ping_outcome outcome)
{
	struct proxy *proxy = ping->proxy;

	release(ping, outcome);
	if (proxy->eping->client->opt.watch && outcome != PING_UNTRIED)
		explain_proxy(proxy);
}

static void handle(const struct lane *lane, const uint8_t *packet,
		   const struct datagram *d)
{
	struct wire_ping header;
	struct ping *ping;

	/* An ICMP error quotes our request. */
	if (!wire_parse_ping(packet, d->len, lane->ipv6, &header) ||
	    header.is_reply != !d->error ||
	    (lane->raw && header.identifier != lane->identifier))
		return;
	ping = &lane->eping->pinger->pings[header.sequence % PINGS_MAX];
	if (!ping->proxy || ping->sequence != header.sequence ||
	    !ip_equal(d->error ? &d->to : &d->from, &ping->proxy->addr))
		return;
	if (d->error)
		ping->proxy->ping_error = datagram_error_text(d);
	conclude(ping, d->error ? PING_FAILED : PING_ANSWERED);
}

static bool send_ping(struct lane *lane, const struct ping *ping)
{
	uint8_t packet[WIRE_PING_LEN];
	struct error ignored;

	wire_build_ping(packet, lane->ipv6,
			&(struct wire_ping){ .identifier = lane->identifier,
					     .sequence = ping->sequence });
	lane->handle = handle;
	return !lane_open(lane, &ignored) &&
	       !datagram_send(lane->fd, packet, sizeof(packet),
			      &ping->proxy->addr);
}

static void try_again(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct ping *ping = ctx;
	struct eping *e = ping->proxy->eping;
	struct lane *lane =
		&e->ping_lanes[ping->proxy->addr.sa.sa_family == AF_INET6];
	int64_t patience = e->client->opt.timeout;
	struct timeval pause;

	/* If this process was held up, the answer may be waiting unread. */
	lane_drain(lane, NULL);
	if (!ping->proxy)
		return;
	if (ping->tries++ == TRIES) {
		conclude(ping, ping->sent ? PING_SILENT : PING_UNTRIED);
		return;
	}
	ping->sent += send_ping(lane, ping);
	patience = patience < PATIENCE_SHORTEST ? PATIENCE_SHORTEST :
		   patience > PATIENCE_LONGEST	? PATIENCE_LONGEST :
						  patience;
	pause = to_timeval(patience / TRIES);
	evtimer_add(ping->timer, &pause);
}

static struct ping *find(const struct eping *e, const struct proxy *proxy)
{
	for (size_t i = 0; i < PINGS_MAX; i++)
		if (e->pinger->pings[i].proxy == proxy)
			return &e->pinger->pings[i];
	return NULL;
}

void ping_start(struct proxy *proxy)
{
	struct eping *e = proxy->eping;
	struct ping *ping;

	if (proxy->ping != PING_UNTRIED)
		return;
	e->pinger = e->pinger ?: xcalloc(1, sizeof(*e->pinger));
	ping = find(e, NULL);
	if (!ping)
		return;
	if (!ping->timer) {
		ping->timer = evtimer_new(e->client->base, try_again, ping);
		ping->sequence = ping - e->pinger->pings;
	}
	if (!ping->timer)
		die("out of memory");
	ping->proxy = proxy;
	ping->sequence += PINGS_MAX;
	ping->tries = ping->sent = 0;
	proxy->ping = PING_UNDER_WAY;
	client_hold(e->client);
	event_active(ping->timer, EV_TIMEOUT, 0);
}

void ping_forget(struct proxy *proxy)
{
	if (proxy->ping == PING_UNDER_WAY)
		release(find(proxy->eping, proxy), PING_UNTRIED);
	if (proxy->ping != PING_UNTRIED)
		proxy->explained = 0;
	proxy->ping = PING_UNTRIED;
}

void ping_free(struct eping *e)
{
	for (size_t i = 0; e->pinger && i < PINGS_MAX; i++)
		if (e->pinger->pings[i].timer)
			event_free(e->pinger->pings[i].timer);
	free(e->pinger);
}
