// SPDX-License-Identifier: GPL-2.0
#include "icn/client/link.h"
#include "icn/client/paths.h"
#include "icn/client/query.h"
#include "icn/client/send.h"

static uint32_t last_id;

int send_probe(struct client *c, struct probe *probe)
{
	struct sent *sent = probe->data;
	struct packet p;

	/* The nonce is random, so nobody can have signed a reply in advance. */
	random_bytes(sent->nonce, sizeof(sent->nonce));
	query_build(c->data, sent, &p);
	paths_steer(c->data, probe, &p);
	last_id = probe->id;
	return link_send(&p);
}

struct probe *sent_probe(struct client *c, uint32_t age)
{
	return probe_find(c, last_id - age);
}
