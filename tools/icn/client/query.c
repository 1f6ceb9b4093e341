// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include "icn/client/query.h"
#include "lib/parse.h"

/* ndnping asks for NAME/ping/NUMBER, in decimal. */
#define NDNPING_COMPONENT "ping"
#define NUMBER_SIZE sizeof("18446744073709551615")

void query_init(const struct ping *ping, struct packet *p, bool hinted)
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

bool query_build(const struct ping *ping, const struct sent *sent,
		 struct packet *p)
{
	struct span nonce = SPAN(sent->nonce, sizeof(sent->nonce));
	char number[NUMBER_SIZE];

	query_init(ping, p, true);
	p->hop_limit = ping->hop_limit;
	p->name = ping->name;
	if (!ping->ndnping)
		return ping->codec->make_echo(p, nonce, ping->no_cache);
	p->must_be_fresh = true;
	sprintf(number, "%" PRIu64, span_number(nonce));
	return name_add_text(&p->name, NDNPING_COMPONENT) &&
	       name_add_text(&p->name, number);
}

bool query_nonce(const struct ping *ping, const struct name *name,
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
