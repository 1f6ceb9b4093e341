// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include "icn/daemon/counters.h"
#include "icn/daemon/nexthop.h"

static enum reason send_to(struct face *face, const struct request *r,
			   struct pending *entry, int64_t now)
{
	enum reason problem;

	pit_tried(entry, face, r->packet);
	problem = face_send(face, r->packet);
	if (problem)
		return problem;
	pit_sent(entry, face, r->packet, now);
	counters.forwarded++;
	return REASON_NONE;
}

/* The face of next hop @i, unless that is where the Interest came from. */
static struct face *candidate(const struct route *route, unsigned int i,
			      const struct request *r)
{
	return route->hops[i].face == r->face->id ?
		       NULL :
		       face_find(route->hops[i].face);
}

/* A label only chooses among the route's next hops; it cannot add one. */
static enum reason steer(const struct route *route, const struct request *r,
			 struct pending *entry, int64_t now)
{
	uint16_t label = path_pop(&r->packet->path);

	for (unsigned int i = 0; i < route->count; i++) {
		struct face *face = candidate(route, i, r);
		enum reason problem;

		if (!face || !face_has_label(face, label))
			continue;
		problem = send_to(face, r, entry, now);
		return problem == REASON_PATH_ERROR ? REASON_STALE_LABEL :
						      problem;
	}
	return REASON_STALE_LABEL;
}

/*
 * Each of @count gets one turn in a round, so a few Interests find them all. The
 * rounds start at random, or forwarders in a row would keep step and some paths
 * would never be taken.
 */
static unsigned int take_turn(struct route *route, unsigned int count)
{
	if (count == 1)
		return 0;
	if (route->turn >= count)
		route->turn = 0;
	if (!route->turn)
		route->first = random() % count;
	return (route->first + route->turn++) % count;
}

/* Best is untried, then not suspect, then cheap. */
static struct face *choose(struct route *route, const struct request *r,
			   struct pending *entry, bool untried_only,
			   int64_t now)
{
	struct face *best[NEXTHOPS_MAX];
	uint64_t best_rank = UINT64_MAX;
	unsigned int count = 0;

	for (unsigned int i = 0; i < route->count; i++) {
		struct face *face = candidate(route, i, r);
		uint64_t tried, rank;

		if (!face)
			continue;
		tried = !!pit_upstream(entry, face->id);
		if (untried_only &&
		    (tried || entry->upstream_count == NEXTHOPS_MAX))
			continue;
		rank = tried << 33 |
		       (uint64_t)(face->suspect_until > now) << 32 |
		       route->hops[i].cost;
		if (rank < best_rank) {
			best_rank = rank;
			count = 0;
		}
		if (rank == best_rank)
			best[count++] = face;
	}
	return count ? best[take_turn(route, count)] : NULL;
}

enum reason nexthop_route(struct request *r)
{
	const struct packet *p = r->packet;
	bool is_app;

	r->route = request_route(r, p->name.count, &is_app);
	if (!r->route)
		return p->path.mode == PATH_STRICT ? REASON_STALE_LABEL :
						     REASON_NO_ROUTE;
	return is_app ? REASON_NONE : r->confined;
}

enum reason nexthop_send(const struct request *r, struct pending *entry,
			 bool untried_only, int64_t now)
{
	struct packet *p = r->packet;
	struct path *path = &p->path;
	enum reason problem = REASON_NO_ROUTE;
	struct route *route = r->route;
	struct face *face;

	if (path->mode == PATH_STRICT)
		return untried_only ? REASON_STALE_LABEL :
				      steer(route, r, entry, now);
	if (path->mode == PATH_FALLBACK) {
		if (!untried_only && !steer(route, r, entry, now))
			return REASON_NONE;
		/* Off the path, the other labels mean nothing. */
		*path = (struct path){ .mode = path->mode, .size = path->size };
	} else if (p->has_path && path->hops < UINT8_MAX) {
		path->hops++;
	}
	while ((face = choose(route, r, entry, untried_only, now))) {
		problem = send_to(face, r, entry, now);
		if (!problem)
			break;
		untried_only = true;
	}
	return problem;
}
