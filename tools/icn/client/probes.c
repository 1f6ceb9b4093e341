// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include "icn/client/fetch.h"
#include "lib/parse.h"

/* ndnping asks for NAME/ping/NUMBER, in decimal. */
#define NDNPING_COMPONENT "ping"
#define NUMBER_SIZE sizeof("18446744073709551615")

static uint32_t last_id; /* of the probes sent */

void interest_init(const struct ping *ping, struct packet *p, bool hinted)
{
	packet_init(p, ping->codec);
	p->has_hop_limit = true;
	p->hop_limit = UINT8_MAX;
	p->lifetime = ping->lifetime / MSEC;
	if (hinted)
		p->hints = ping->hints;
	p->has_nonce = ping->codec->has_nonces;
	if (p->has_nonce)
		random_bytes(&p->nonce, sizeof(p->nonce));
}

bool request_build(const struct ping *ping, const struct sent *sent,
		   struct packet *p)
{
	struct span nonce = SPAN(sent->nonce, sizeof(sent->nonce));
	char number[NUMBER_SIZE];

	interest_init(ping, p, true);
	p->hop_limit = ping->hop_limit;
	p->name = ping->name;
	if (!ping->ndnping)
		return ping->codec->make_echo(p, nonce, ping->no_cache);
	p->must_be_fresh = true;
	sprintf(number, "%" PRIu64, span_number(nonce));
	return name_add_text(&p->name, NDNPING_COMPONENT) &&
	       name_add_text(&p->name, number);
}

int request_send(struct client *c, struct probe *probe)
{
	struct sent *sent = probe->data;
	struct packet p;

	/* Nobody can have signed a reply to it in advance. */
	random_bytes(sent->nonce, sizeof(sent->nonce));
	request_build(c->data, sent, &p);
	paths_steer(c->data, probe, &p);
	last_id = probe->id;
	return link_send(&p);
}

static bool nonce_of(const struct ping *ping, const struct name *name,
		     struct sent *sent)
{
	unsigned int at = ping->name.count + ping->ndnping;
	char number[NUMBER_SIZE] = "";
	struct span value;
	uint64_t parsed;

	if (name->count <= at)
		return false;
	value = name_value(name, at);
	if (!ping->ndnping) {
		if (value.len != sizeof(sent->nonce))
			return false;
		memcpy(sent->nonce, value.data, value.len);
		return true;
	}
	if (value.len >= sizeof(number))
		return false;
	memcpy(number, value.data, value.len);
	if (!parse_uint(number, 0, UINT64_MAX, &parsed))
		return false;
	store_number(sent->nonce, parsed, sizeof(sent->nonce));
	return true;
}

/* The probe that asked for exactly this name, or NULL. */
static struct probe *probe_of(struct ping *ping, const struct packet *p)
{
	struct packet request;
	struct sent sent;

	if (!nonce_of(ping, &p->name, &sent) ||
	    !request_build(ping, &sent, &request) ||
	    !span_equal(name_bytes(&p->name), name_bytes(&request.name)))
		return NULL;
	return probe_find_key(ping->c, sent.nonce, sizeof(sent.nonce));
}

void frame_arrived(struct ping *ping, struct span frame, int64_t when)
{
	struct probe *probe;
	struct packet p;

	if (packet_decode(frame, &p) != DECODED || p.codec != ping->codec ||
	    p.kind == PACKET_INTEREST)
		return;
	probe = probe_of(ping, &p);
	if (!probe) {
		fetch_arrived(&p);
	} else if (p.kind == PACKET_DATA) {
		verify_reply(ping, probe, &p, when);
	} else {
		report_nack(ping, probe, &p, when);
		paths_returned(ping, probe, p.reason);
	}
}

void frame_lost(struct ping *ping, struct span frame, const char *why)
{
	struct probe *probe;
	struct packet p;

	/* A router may have quoted too little to tell which one it was. */
	if (packet_decode(frame, &p) == DECODED)
		probe = probe_of(ping, &p);
	else
		probe = probe_find(ping->c, last_id);
	if (probe && probe->pending)
		report_lost(ping, probe, why);
}

void link_broke(struct ping *ping, const char *why)
{
	for (uint32_t age = CLIENT_WINDOW; age--;) {
		struct probe *probe = probe_find(ping->c, last_id - age);

		if (probe && probe->pending)
			report_lost(ping, probe, why);
	}
}
