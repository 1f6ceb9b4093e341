// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include "icn/daemon/counters.h"
#include "icn/daemon/nexthop.h"
#include "icn/daemon/strategy.h"

/* An Interest that is being sent on. */
struct sending {
	const struct request *r;
	struct hops *hops;
	struct pending *entry;
	enum occasion occasion;
	int64_t now;
};

/* The faces that an Interest for @hop is sent to. */
static unsigned int faces_of(const struct hop *hop, struct face *const **faces)
{
	*faces = hop->face ? &hop->face : hop->peer->faces;
	return hop->face ? 1 : hop->peer->count;
}

static bool leads_to(const struct hop *hop, const struct face *face)
{
	return hop->peer ? peer_has(hop->peer, face) : hop->face == face;
}

static bool is_barred(const struct face *face, const struct packet *p)
{
	return face->no_echo && p->echo_suffix && p->codec == &ccnx_codec;
}

static enum reason send_to(const struct sending *s, struct face *face)
{
	const struct packet *p = s->r->packet;
	enum reason problem;

	if (is_barred(face, p))
		return REASON_PROHIBITED;
	if (!pit_tried(s->entry, face, p))
		return REASON_NO_RESOURCES;
	problem = face_send(face, p);
	if (problem)
		return problem;
	pit_sent(s->entry, face, p, s->now);
	counters.forwarded++;
	return REASON_NONE;
}

static enum reason send_to_hop(const struct sending *s, const struct hop *hop)
{
	enum reason problem = REASON_PATH_ERROR;
	struct face *const *faces;
	unsigned int count = faces_of(hop, &faces);
	bool sent = false;

	if (hop->peer)
		peer_refresh(hop->peer);
	for (unsigned int i = 0; i < count; i++) {
		if (s->occasion == SEND_ELSEWHERE &&
		    pit_upstream(s->entry, faces[i]->id))
			continue;
		problem = send_to(s, faces[i]);
		sent |= !problem;
	}
	return sent ? REASON_NONE : problem;
}

static struct face *face_with_label(const struct hop *hop, uint16_t label)
{
	if (!hop->peer)
		return face_has_label(hop->face, label) ? hop->face : NULL;
	for (unsigned int i = 0; i < hop->peer->count; i++)
		if (face_has_label(hop->peer->faces[i], label))
			return hop->peer->faces[i];
	return NULL;
}

/* A label only chooses among the name's next hops; it cannot add one. */
static enum reason steer(const struct sending *s)
{
	uint16_t label = path_pop(&s->r->packet->path);

	for (unsigned int i = 0; i < s->hops->count; i++) {
		struct face *face = face_with_label(&s->hops->hop[i], label);
		enum reason problem;

		if (!face)
			continue;
		problem = send_to(s, face);
		return problem == REASON_PATH_ERROR ? REASON_STALE_LABEL :
						      problem;
	}
	return REASON_STALE_LABEL;
}

/* What is known of a next hop: each is true if it is so of all its faces. */
struct record {
	bool tried, refused, suspect;
};

static struct record record_of(const struct sending *s, const struct hop *hop)
{
	struct face *const *faces;
	unsigned int count = faces_of(hop, &faces);
	struct record record = { count, count, true };

	for (unsigned int i = 0; i < count; i++) {
		const struct upstream *asked = pit_upstream(s->entry,
							    faces[i]->id);

		record.tried &= !!asked;
		record.refused &= asked && !asked->open;
		record.suspect &= faces[i]->suspect_until > s->now;
	}
	return record;
}

/*
 * Picks one of @count equal next hops. Each gets one turn in a round, so a few
 * Interests find them all. Rounds start at random, or forwarders in a row would
 * keep step and some paths would never be taken.
 */
static unsigned int take_turn(struct turn *turn, unsigned int count)
{
	if (count == 1)
		return 0;
	if (turn->taken >= count)
		turn->taken = 0;
	if (!turn->taken)
		turn->first = random() % count;
	return (turn->first + turn->taken++) % count;
}

/*
 * Lower is better. The tier outranks having been tried, so that a retransmission
 * stays with an application and does not leave by a shorter route.
 */
static uint64_t rank_of(const struct hop *hop, struct record record)
{
	uint64_t rank = record.refused ? 1 : 0;

	rank = rank << 8 | hop->tier;
	rank = rank << 1 | record.tried;
	rank = rank << 1 | record.suspect;
	return rank << 32 | hop->cost;
}

static struct hop *choose(const struct sending *s)
{
	struct hop *best[ARRAY_SIZE(s->hops->hop)];
	uint64_t best_rank = UINT64_MAX;
	unsigned int count = 0;

	for (unsigned int i = 0; i < s->hops->count; i++) {
		struct hop *hop = &s->hops->hop[i];
		struct record record = record_of(s, hop);
		uint64_t rank = rank_of(hop, record);

		if (s->occasion == SEND_ELSEWHERE && record.tried)
			continue;
		if (rank < best_rank) {
			best_rank = rank;
			count = 0;
		}
		if (rank == best_rank)
			best[count++] = hop;
	}
	return count ? best[take_turn(best[0]->turn, count)] : NULL;
}

/* False if a better kind of hop has appeared, such as a new application. */
static bool best_tier_was_tried(const struct sending *s)
{
	const struct hop *hops = s->hops->hop;

	for (unsigned int i = 0;
	     i < s->hops->count && hops[i].tier == hops[0].tier; i++)
		if (record_of(s, &hops[i]).tried)
			return true;
	return false;
}

/*
 * Whether an Interest that was sent before serves this one too. It does not if
 * it went only to this asker, who may be waiting for us in turn.
 */
static bool can_aggregate(const struct sending *s)
{
	const struct packet *p = s->r->packet;

	return s->occasion == SEND_FIRST && !p->echo_suffix &&
	       p->hop_limit <= s->entry->hop_limit &&
	       pit_is_hopeful(s->entry, s->r->face) && best_tier_was_tried(s);
}

static enum reason send_to_best(const struct sending *s)
{
	enum reason problem = REASON_NO_ROUTE;
	struct hops *hops = s->hops;
	struct hop *hop;

	while (problem && (hop = choose(s))) {
		problem = send_to_hop(s, hop);
		*hop = hops->hop[--hops->count];
	}
	return problem;
}

/*
 * CCNx has no nonce by which to tell a loop. But an Interest that has been round
 * one comes from a forwarder, with a lower hop limit and no longer a lifetime.
 */
static bool may_have_looped(const struct sending *s)
{
	const struct packet *p = s->r->packet;

	return !p->codec->has_nonces && !s->r->face->local &&
	       p->hop_limit < s->entry->hop_limit &&
	       !pit_outlasts_sent(s->entry, p) &&
	       pit_is_hopeful(s->entry, s->r->face);
}

/*
 * Whether a multicast Interest is to go to @hop. In NDN each one goes everywhere.
 * In CCNx a hop is asked once, and again for a retransmission; a forwarder also
 * for a hop limit above @sent_before, which can reach further.
 */
static bool needs_asking(const struct sending *s, const struct hop *hop,
			 uint8_t sent_before)
{
	const struct packet *p = s->r->packet;

	if (!record_of(s, hop).tried)
		return true;
	if (s->occasion != SEND_FIRST)
		return s->occasion == SEND_AGAIN;
	return p->codec->has_nonces ||
	       (hop->peer && p->hop_limit > sent_before);
}

static enum reason send_to_all(const struct sending *s)
{
	bool held = s->occasion != SEND_ELSEWHERE && may_have_looped(s);
	uint8_t sent_before = s->entry->hop_limit;
	enum reason problem = REASON_NO_ROUTE;
	bool sent = false;

	s->entry->multicast = true;
	for (unsigned int i = 0; i < s->hops->count && !held; i++) {
		const struct hop *hop = &s->hops->hop[i];

		if (!needs_asking(s, hop, sent_before))
			continue;
		problem = send_to_hop(s, hop);
		sent |= !problem;
	}
	if (sent)
		return REASON_NONE;
	if (s->occasion == SEND_ELSEWHERE ||
	    !pit_is_hopeful(s->entry, s->r->face))
		return problem;
	counters.aggregated++;
	return REASON_NONE;
}

/* An echo measures one path, and a label names one, whatever the strategy. */
static bool goes_to_all(const struct sending *s)
{
	const struct packet *p = s->r->packet;
	enum strategy strategy;

	if (p->echo_suffix || p->path.mode != PATH_DISCOVERY)
		return false;
	strategy = strategy_of(config->strategies, &p->name);
	if (strategy == STRATEGY_UNCHOSEN)
		return s->hops->member || s->entry->multicast;
	return strategy == STRATEGY_MULTICAST;
}

enum reason nexthop_route(const struct request *r, struct hops *hops)
{
	const struct packet *p = r->packet;
	enum reason problem = p->path.mode == PATH_STRICT ? REASON_STALE_LABEL :
							    REASON_NO_ROUTE;
	struct name room;
	const struct name *name = routes_name_of(p, &room);
	unsigned int kept = 0;

	if (!name)
		return problem;
	routes_gather(name, r->face, hops);
	for (unsigned int i = 0; i < hops->count; i++) {
		const struct hop *hop = &hops->hop[i];

		if (hop->peer && r->confined)
			problem = r->confined;
		else if (!leads_to(hop, r->face))
			hops->hop[kept++] = *hop;
	}
	hops->count = kept;
	return kept ? REASON_NONE : problem;
}

enum reason nexthop_send(const struct request *r, struct hops *hops,
			 struct pending *entry, enum occasion occasion,
			 int64_t now)
{
	const struct sending s = { r, hops, entry, occasion, now };
	bool to_all = goes_to_all(&s);
	struct packet *p = r->packet;
	struct path *path = &p->path;

	if (!to_all && can_aggregate(&s)) {
		counters.aggregated++;
		return REASON_NONE;
	}
	if (path->mode == PATH_STRICT)
		return occasion == SEND_ELSEWHERE ? REASON_STALE_LABEL :
						    steer(&s);
	if (path->mode == PATH_FALLBACK) {
		if (occasion != SEND_ELSEWHERE && !steer(&s))
			return REASON_NONE;
		/* Off the path, the other labels mean nothing. */
		*path = (struct path){ .mode = path->mode, .size = path->size };
	} else if (p->has_path && path->hops < UINT8_MAX) {
		path->hops++;
	}
	return to_all ? send_to_all(&s) : send_to_best(&s);
}
