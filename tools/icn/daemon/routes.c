// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/routes.h"
#include "icn/wire/nfd.h"

struct match routes_match(const struct name *name, unsigned int count)
{
	return (struct match){
		.served = prefixes_longest(rib, name, count),
		.route = prefixes_longest(config->fib, name, count),
	};
}

static bool is_member(const struct served *served, const struct face *face)
{
	const struct registration *member;

	LIST_FOREACH(member, &served->members, members)
		if (member->face == face)
			return true;
	return false;
}

static void add_app(struct hops *hops, const struct hop *hop)
{
	for (struct hop *known = hops->hop; known < hops->hop + hops->count;
	     known++) {
		if (known->face != hop->face)
			continue;
		if (known->tier == hop->tier && hop->cost < known->cost)
			known->cost = hop->cost;
		return;
	}
	if (hops->count < MEMBERS_MAX)
		hops->hop[hops->count++] = *hop;
}

/* Returns whether one of them captures the prefix. */
static bool add_apps(struct hops *hops, struct served *served, uint8_t tier)
{
	const struct registration *member;
	bool captured = false;

	LIST_FOREACH(member, &served->members, members) {
		captured |= !!(member->terms.flags & NFD_CAPTURE);
		if (!tier || member->terms.flags & NFD_CHILD_INHERIT)
			add_app(hops, &(struct hop){ .face = member->face,
						     .turn = &served->turn,
						     .cost = member->terms.cost,
						     .tier = tier });
	}
	return captured;
}

static void add_route(struct hops *hops, struct route *route, uint8_t tier)
{
	for (unsigned int i = 0; i < route->count; i++) {
		struct peer *peer = config->peers[route->hops[i].peer].peer;

		hops->hop[hops->count++] = (struct hop){
			.face = peer_face(peer),
			.peer = peer,
			.turn = &route->turn,
			.cost = route->hops[i].cost,
			.tier = tier,
		};
	}
}

/*
 * The walk goes from the longest prefix to the longest configured route. It
 * ends early at a prefix with the capture flag, unless @asker has registered
 * that prefix: some libraries always set the flag, and their own Interests
 * could otherwise never leave.
 */
void routes_gather(const struct name *name, const struct face *asker,
		   struct hops *hops)
{
	struct match m = routes_match(name, name->count);
	uint8_t tier = 0;

	hops->count = 0;
	hops->member = match_is_app(m) && is_member(m.served, asker);
	while (match_is_app(m)) {
		unsigned int depth = m.served->prefix.depth;

		if (add_apps(hops, m.served, tier++) &&
		    !is_member(m.served, asker)) {
			if (m.route && m.route->prefix.depth < depth)
				m.route = NULL;
			break;
		}
		m.served = depth ? prefixes_longest(rib, name, depth - 1) :
				   NULL;
	}
	if (m.route)
		add_route(hops, m.route, tier);
}

const struct name *routes_name_of(const struct packet *interest,
				  struct name *room)
{
	struct span hints = interest->hints;

	if (!hints.len &&
	    (!interest->digest.data || interest->codec != &ndn_codec))
		return &interest->name;
	if (!hints.len) {
		/* In NDN the digest is a component, which a prefix may end in. */
		*room = interest->name;
		name_add(room, COMPONENT_DIGEST, interest->digest);
		return room;
	}
	while (interest->codec->take_hint(&hints, room)) {
		struct match m = routes_match(room, room->count);

		if (!name_has(room, 0, "localhost") && (m.served || m.route))
			return room;
	}
	return NULL;
}

bool routes_lead_to(const struct name *name, const struct face *face)
{
	struct match m = routes_match(name, name->count);

	if (match_is_app(m))
		return is_member(m.served, face);
	for (unsigned int i = 0; m.route && i < m.route->count; i++)
		if (peer_has(config->peers[m.route->hops[i].peer].peer, face))
			return true;
	return false;
}
