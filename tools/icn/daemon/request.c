// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/counters.h"
#include "icn/daemon/identity.h"
#include "icn/daemon/request.h"
#include "icn/daemon/routes.h"

const struct path path_here;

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

	while (p->codec->take_hint(&hints, &hint))
		if (any_is_under(&config->regions, &hint) ||
		    identity_find(name_bytes(&hint)))
			p->hints = SPAN_NONE;
}

/*
 * Whether @name belongs to this region: it is ours, or has an application or a
 * route. The default route leads out, so it does not count.
 */
static bool is_inside(const struct name *name, unsigned int base)
{
	if (!name_value(name, 0).len)
		return false;
	if (identity_find(name_prefix(name, base)) || identity_owns_key(name))
		return true;
	return match_depth(routes_match(name, base));
}

/* Takes a border's prefix off the name; returns its number of components. */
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
	/*
	 * Our own names may start with the border's prefix, and must keep it.
	 */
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

	/*
	 * Every Interest gets a hop limit, so that a loop ends even if the PIT
	 * has forgotten the nonce.
	 */
	if (!p->has_hop_limit)
		p->hop_limit = UINT8_MAX;
	p->has_hop_limit = true;
	/* Only CCNx lets an application send 0, to reach other applications. */
	if (p->hop_limit)
		p->hop_limit--;
	else if (!r->face->local || p->codec != &ccnx_codec)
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

struct origin origin_copy(const struct origin *origin, uint8_t *room)
{
	struct origin copy = *origin;

	copy.frame.data = memcpy(room, origin->frame.data, origin->frame.len);
	if (origin->token.data)
		copy.token.data = room +
				  (origin->token.data - origin->frame.data);
	return copy;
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
	/*
	 * There may be several border prefixes, so the one to put back is read
	 * from the Interest.
	 */
	packet_decode(origin->frame, &asked);
	outer = *data;
	if (name_prepend(&outer.name, &asked.name, origin->stripped))
		send_back(origin, &outer, path);
}

void origin_send_nack(const struct origin *origin, struct refusal refusal)
{
	const struct path *path = refusal.path;
	struct packet nack;
	struct path empty;

	packet_decode(origin->frame, &nack);
	nack.kind = PACKET_NACK;
	nack.reason = refusal.reason;
	nack.congestion_mark = refusal.congestion_mark;
	if (path == &path_here) {
		path_start(&empty, &nack.path);
		path = &empty;
	}
	counters.nacks_sent++;
	send_back(origin, &nack, nack.has_path ? path : NULL);
}

void request_refuse(const struct request *r, enum reason reason)
{
	origin_send_nack(&r->origin, (struct refusal){ .reason = reason,
						       .path = &path_here });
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
