// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/apps.h"
#include "icn/daemon/config.h"
#include "icn/daemon/counters.h"
#include "icn/daemon/identity.h"
#include "icn/daemon/request.h"

const struct path path_here;

static struct route *longest_match(const struct name *name, unsigned int count,
				   bool *is_app)
{
	struct route *app = fib_lookup(apps_fib, name, count);
	struct route *peer = fib_lookup(config->fib, name, count);

	*is_app = app && (!peer || app->depth >= peer->depth);
	return *is_app ? app : peer;
}

struct route *request_route(const struct request *r, unsigned int count,
			    bool *is_app)
{
	const struct packet *p = r->packet;
	struct span hints = p->hints;
	struct route *route = NULL;
	struct name hint;

	if (!hints.len)
		return longest_match(&p->name, count, is_app);
	*is_app = false;
	while (!route && p->codec->take_name(&hints, &hint))
		if (!name_has(&hint, 0, "localhost"))
			route = longest_match(&hint, hint.count, is_app);
	return route;
}

bool route_leads_to(const struct name *name, const struct face *face)
{
	bool is_app;
	const struct route *route = longest_match(name, name->count, &is_app);

	for (unsigned int i = 0; route && i < route->count; i++)
		if (route->hops[i].face == face->id)
			return true;
	return false;
}

static bool any_is_under(const struct name_list *list,
			 const struct name *prefix)
{
	for (unsigned int i = 0; i < list->count; i++)
		if (name_is_under(&list->names[i], prefix))
			return true;
	return false;
}

/* A hint has done its job on reaching the region, or forwarder, it names. */
static void drop_reached_hints(struct packet *p)
{
	struct span hints = p->hints;
	struct name hint;

	while (p->codec->take_name(&hints, &hint))
		if (any_is_under(&config->regions, &hint) ||
		    identity_find(name_bytes(&hint)))
			p->hints = SPAN_NONE;
}

/* The default route leads out of the region, so it does not count. */
static bool is_inside(const struct name *name, unsigned int base)
{
	const struct route *route;
	bool is_app;

	if (!name_value(name, 0).len)
		return false;
	if (identity_find(name_prefix(name, base)) || identity_owns_key(name))
		return true;
	route = longest_match(name, base, &is_app);
	return route && route->depth;
}

/* Returns how many components it took off the name. */
static unsigned int cross_border(struct packet *p)
{
	unsigned int base = packet_base(p), longest = 0;
	struct name inner;

	for (unsigned int i = 0; i < config->borders.count; i++) {
		const struct name *border = &config->borders.names[i];

		if (border->count > longest && border->count < base &&
		    name_is_under(&p->name, border))
			longest = border->count;
	}
	/* Our own names may well lie under the region's. */
	if (!longest || identity_find(name_prefix(&p->name, base)) ||
	    identity_owns_key(&p->name))
		return 0;
	inner = p->name;
	name_strip(&inner, longest);
	if (!is_inside(&inner, base - longest))
		return 0;
	p->name = inner;
	return longest;
}

static enum reason spend_hop(struct request *r)
{
	struct packet *p = r->packet;

	/* With a limit on every Interest, no loop outlasts the PIT's memory. */
	if (!p->has_hop_limit)
		p->hop_limit = UINT8_MAX;
	p->has_hop_limit = true;
	if (p->hop_limit)
		p->hop_limit--;
	else if (!r->face->local)
		return REASON_HOP_LIMIT;
	if (!p->hop_limit)
		r->confined = REASON_HOP_LIMIT;
	return REASON_NONE;
}

static enum reason check_scope(struct request *r)
{
	const struct name *name = &r->packet->name;
	bool host = name_has(name, 0, "localhost");

	if (host && !r->face->local)
		return REASON_PROHIBITED;
	if (host || (!r->face->local && name_has(name, 0, "localhop")))
		r->confined = REASON_PROHIBITED;
	return REASON_NONE;
}

enum reason request_admit(struct request *r, struct face *face,
			  struct packet *p)
{
	*r = (struct request){
		.origin = { .face = face->id,
			    .wants_path = p->has_path || p->echo_suffix,
			    .frame = p->frame,
			    .token = p->token },
		.face = face,
		.packet = p,
	};
	p->token = SPAN_NONE;
	if (p->has_path && p->path.mode > PATH_STRICT)
		return REASON_MALFORMED;
	if (p->unsupported_hash)
		return REASON_UNSUPPORTED_HASH;
	if (p->hints.len)
		drop_reached_hints(p);
	if (!p->hints.len)
		r->origin.stripped = cross_border(p);
	return spend_hop(r) ?: check_scope(r);
}

static void send_back(const struct origin *origin, struct packet *p,
		      const struct path *path)
{
	struct face *face = face_find(origin->face);

	if (!face)
		return;
	p->token = origin->token;
	p->has_path = origin->wants_path && path;
	if (p->has_path)
		p->path = *path;
	/* CCNx has little room for headers, and the answer matters more. */
	if (face_send(face, p) == REASON_TOO_LARGE && p->has_path) {
		p->has_path = false;
		face_send(face, p);
	}
}

void origin_send_data(const struct origin *origin, struct packet *data,
		      const struct path *path)
{
	struct packet asked, outer;

	if (!origin->stripped || data->nameless) {
		send_back(origin, data, path);
		return;
	}
	/* Only the prefix that this Interest came with, of all the border has. */
	packet_decode(origin->frame, &asked);
	outer = *data;
	if (name_prepend(&outer.name, &asked.name, origin->stripped))
		send_back(origin, &outer, path);
}

void origin_send_nack(const struct origin *origin, enum reason reason,
		      const struct path *path)
{
	struct packet nack;
	struct path empty;

	packet_decode(origin->frame, &nack);
	nack.kind = PACKET_NACK;
	nack.reason = reason;
	if (path == &path_here) {
		path_start(&empty, &nack.path);
		path = &empty;
	}
	counters.nacks_sent++;
	send_back(origin, &nack, nack.has_path ? path : NULL);
}

void request_answer(const struct request *r, struct packet *data)
{
	struct path empty;

	path_start(&empty, &r->packet->path);
	origin_send_data(&r->origin, data, &empty);
}

bool request_answer_with(const struct request *r, const struct content *content,
			 const struct signer *signer)
{
	uint8_t buf[MESSAGE_MAX];
	struct writer w = WRITER(buf);
	struct packet data;

	r->packet->codec->build(content, signer, &w);
	if (w.failed || packet_decode(written(&w, 0), &data) != DECODED)
		return false;
	request_answer(r, &data);
	return true;
}
