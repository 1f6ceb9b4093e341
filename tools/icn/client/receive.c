// SPDX-License-Identifier: GPL-2.0
#include "icn/client/fetch.h"
#include "icn/client/paths.h"
#include "icn/client/query.h"
#include "icn/client/receive.h"
#include "icn/client/report.h"
#include "icn/client/send.h"
#include "icn/client/verify.h"
#include "icn/link/reassembly.h"

/* The probe that asked for exactly this name, or NULL. */
static struct probe *probe_of(struct ping *ping, const struct packet *p)
{
	struct packet request;
	struct sent sent;

	if (!query_nonce(ping, &p->name, &sent) ||
	    !query_build(ping, &sent, &request) ||
	    !span_equal(name_bytes(&p->name), name_bytes(&request.name)))
		return NULL;
	return probe_find_key(ping->c, sent.nonce, sizeof(sent.nonce));
}

static void frame_arrived(struct ping *ping, struct span frame, int64_t when)
{
	uint8_t whole[FRAME_MAX];
	struct probe *probe;
	struct packet p;
	enum decoded decoded = packet_decode(frame, &p);

	if (decoded == DECODED_FRAGMENT)
		decoded = reassemble(0, frame, when, whole, &p);
	if (decoded != DECODED || p.codec != ping->codec ||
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

static void frame_lost(struct ping *ping, struct span frame, const char *why)
{
	struct probe *probe;
	struct packet p;

	/* A router may have quoted too little to tell which one it was. */
	if (packet_decode(frame, &p) == DECODED)
		probe = probe_of(ping, &p);
	else
		probe = sent_probe(ping->c, 0);
	if (probe && probe->pending)
		report_lost(ping, probe, why);
}

static void link_broke(struct ping *ping, const char *why)
{
	for (uint32_t age = CLIENT_WINDOW; age--;) {
		struct probe *probe = sent_probe(ping->c, age);

		if (probe && probe->pending)
			report_lost(ping, probe, why);
	}
}

void receive_nothing(struct client *c, struct probe *probe, struct reply *event)
{
	link_unanswered(probe->sent);
	paths_expired(c, probe, event);
}

const struct link_hooks receive_hooks = {
	.arrived = frame_arrived,
	.lost = frame_lost,
	.broke = link_broke,
};
