// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>
#include "icn/daemon/counters.h"
#include "icn/daemon/datasets.h"
#include "icn/daemon/listing.h"
#include "icn/daemon/pit.h"
#include "icn/daemon/routes.h"
#include "icn/daemon/segments.h"
#include "icn/daemon/store.h"
#include "icn/daemon/strategy.h"
#include "icn/wire/ndn.h"
#include "icn/wire/nfd.h"

#define DATASET_COMPONENTS 4 /* /localhost/nfd/MODULE/DATASET */

static uint64_t start_time; /* ms since 1970 */

static void end_record(struct listing *l, size_t opened)
{
	ndn_close(&l->w, opened);
	listing_add_record();
}

static void put_uri(struct writer *w, uint32_t type, const struct uri *uri)
{
	char text[URI_TEXT_SIZE];

	ndn_put(w, type, span_of(uri_format_canonical(text, uri)));
}

static void list_general(struct listing *l)
{
	size_t prefixes = prefixes_count(config->fib) + prefixes_count(rib);
	struct writer *w = &l->w;

	ndn_put(w, NFD_VERSION, span_of("icnfwd " XECHO_VERSION));
	ndn_put_number(w, NFD_START_TIME, start_time);
	ndn_put_number(w, NFD_CURRENT_TIME, clock_wall() / MSEC);
	/* We keep no name tree and no measurements, but readers insist on both. */
	ndn_put_number(w, NFD_NAME_TREE_ENTRIES, 0);
	ndn_put_number(w, NFD_FIB_ENTRIES, prefixes);
	ndn_put_number(w, NFD_PIT_ENTRIES, pit_count());
	ndn_put_number(w, NFD_MEASUREMENTS, 0);
	ndn_put_number(w, NFD_STORE_ENTRIES, store_count());
	ndn_put_number(w, NFD_IN_INTERESTS, counters.interests);
	ndn_put_number(w, NFD_IN_DATA, counters.data);
	ndn_put_number(w, NFD_IN_NACKS, counters.nacks);
	ndn_put_number(w, NFD_OUT_INTERESTS, counters.forwarded);
	ndn_put_number(w, NFD_OUT_DATA, counters.data_sent);
	ndn_put_number(w, NFD_OUT_NACKS, counters.nacks_sent);
	ndn_put_number(w, NFD_SATISFIED, counters.satisfied);
	ndn_put_number(w, NFD_UNSATISFIED, counters.expired);
	for (unsigned int i = 0; i < config->own.count; i++) {
		size_t opened = ndn_open(w, STATUS_NAME);

		ndn_put_name(w, &config->own.names[i]);
		ndn_close(w, opened);
	}
	listing_add_record();
}

static void put_face(struct writer *w, const struct face *face)
{
	struct face_ends ends = {};

	face->ops->describe(face, &ends);
	ndn_put_number(w, NFD_FACE_ID, face->id);
	put_uri(w, NFD_URI, &ends.remote);
	put_uri(w, NFD_LOCAL_URI, &ends.local);
	ndn_put_number(w, NFD_FACE_SCOPE, face->local);
	ndn_put_number(w, NFD_PERSISTENCY,
		       face->pins ? NFD_PERMANENT : NFD_ON_DEMAND);
	ndn_put_number(w, NFD_LINK_TYPE, 0);
	if (ends.mtu)
		ndn_put_number(w, NFD_MTU, ends.mtu);
	ndn_put_number(w, NFD_IN_INTERESTS, face->in.packets[PACKET_INTEREST]);
	ndn_put_number(w, NFD_IN_DATA, face->in.packets[PACKET_DATA]);
	ndn_put_number(w, NFD_IN_NACKS, face->in.packets[PACKET_NACK]);
	ndn_put_number(w, NFD_OUT_INTERESTS,
		       face->out.packets[PACKET_INTEREST]);
	ndn_put_number(w, NFD_OUT_DATA, face->out.packets[PACKET_DATA]);
	ndn_put_number(w, NFD_OUT_NACKS, face->out.packets[PACKET_NACK]);
	ndn_put_number(w, NFD_IN_BYTES, face->in.bytes);
	ndn_put_number(w, NFD_OUT_BYTES, face->out.bytes);
	ndn_put_number(w, NFD_FLAGS, 0);
	if (face->no_echo)
		ndn_put(w, STATUS_NO_ECHO, SPAN_NONE);
	if (face->suspect_until)
		ndn_put(w, STATUS_UNREACHABLE, SPAN_NONE);
}

static bool has_scheme(struct span record, uint32_t type, struct span scheme)
{
	struct tlv uri;

	return ndn_find(record, type, &uri) && uri.value.len > scheme.len &&
	       span_starts_with(uri.value, scheme) &&
	       uri.value.data[scheme.len] == ':';
}

static bool meets(struct span record, const struct tlv *wanted)
{
	struct tlv t;

	if (wanted->type == NFD_URI_SCHEME)
		return has_scheme(record, NFD_URI, wanted->value) ||
		       has_scheme(record, NFD_LOCAL_URI, wanted->value);
	if (!ndn_find(record, wanted->type, &t))
		return false;
	if (t.type == NFD_URI || t.type == NFD_LOCAL_URI)
		return span_equal(t.value, wanted->value);
	return span_number(t.value) == span_number(wanted->value);
}

static bool passes(struct span record, struct span filter)
{
	struct tlv wanted;

	while (ndn_take(&filter, &wanted))
		if (!meets(record, &wanted))
			return false;
	return true;
}

/* The conditions in the name of faces/query; false if there are none. */
static bool filter_in(const struct name *name, struct tlv *filter)
{
	return name->count > DATASET_COMPONENTS &&
	       ndn_find(name_value(name, DATASET_COMPONENTS), NFD_FACE_FILTER,
			filter);
}

static void list_faces(struct listing *l)
{
	struct tlv filter = {};
	const struct face *face;

	filter_in(l->name, &filter);
	while (listing_may_go_on() && (face = faces_next(&l->place))) {
		size_t opened;

		if (face->reader)
			continue;
		opened = ndn_open(&l->w, NFD_RECORD);
		put_face(&l->w, face);
		if (passes(written(&l->w, opened), filter.value))
			end_record(l, opened);
		l->w.len = 0;
	}
}

static void list_channels(struct listing *l)
{
	for (unsigned int i = 0; i < config->listener_count; i++) {
		size_t opened = ndn_open(&l->w, NFD_CHANNEL);

		put_uri(&l->w, NFD_LOCAL_URI, &config->listeners[i]);
		end_record(l, opened);
	}
}

static void list_store(struct listing *l)
{
	size_t opened = ndn_open(&l->w, NFD_RECORD);

	ndn_put_number(&l->w, NFD_CAPACITY, config->limits[LIMIT_STORE]);
	ndn_put_number(&l->w, NFD_FLAGS,
		       config->limits[LIMIT_STORE] ? NFD_STORE_ON : 0);
	ndn_put_number(&l->w, NFD_STORE_ENTRIES, store_count());
	ndn_put_number(&l->w, NFD_HITS, counters.store_hits);
	ndn_put_number(&l->w, NFD_MISSES, counters.store_misses);
	end_record(l, opened);
}

/* Writes one record for each prefix that is in either table. */
static void list_prefixes(struct listing *l, struct prefixes *first,
			  struct prefixes *second,
			  void (*put)(struct writer *w,
				      const struct name *name))
{
	struct name name;

	if (!l->place++) {
		prefixes_start_walk(first);
		prefixes_start_walk(second);
	}
	while (listing_may_go_on()) {
		const struct prefix *of_first = prefixes_walk(first);
		const struct prefix *prefix = of_first ?: prefixes_walk(second);
		size_t opened;

		if (!prefix)
			return;
		prefix_name(prefix, &name);
		if (!of_first && prefixes_find(first, &name))
			continue;
		opened = ndn_open(&l->w, NFD_RECORD);
		ndn_put_name(&l->w, &name);
		put(&l->w, &name);
		end_record(l, opened);
	}
}

/* Returns 0, which no face has, while a host name has no address. */
static uint32_t face_id_of(const struct peer *peer)
{
	return peer->count ? (peer_face(peer) ?: peer->faces[0])->id : 0;
}

static void put_terms(struct writer *w, uint32_t face,
		      const struct terms *terms)
{
	int64_t left = terms->expires ? terms->expires - clock_now() : 0;

	ndn_put_number(w, NFD_FACE_ID, face);
	ndn_put_number(w, NFD_ORIGIN, terms->origin);
	ndn_put_number(w, NFD_COST, terms->cost);
	ndn_put_number(w, NFD_FLAGS, terms->flags);
	if (terms->expires)
		ndn_put_number(w, NFD_EXPIRATION, MAX(left, 0) / MSEC);
}

/*
 * Longer prefixes inherit a configured route, and it hides shorter ones. So it
 * is shown with both of NFD's flags.
 */
static void put_configured(struct writer *w, const struct nexthop *hop)
{
	const struct neighbour *line = &config->peers[hop->peer];
	const struct terms terms = {
		.origin = NFD_ORIGIN_STATIC,
		.flags = NFD_CHILD_INHERIT | NFD_CAPTURE,
		.cost = hop->cost,
	};
	size_t opened = ndn_open(w, NFD_ROUTE);
	char text[URI_TEXT_SIZE];

	put_terms(w, face_id_of(line->peer), &terms);
	if (line->no_echo)
		ndn_put(w, STATUS_NO_ECHO, SPAN_NONE);
	ndn_put(w, STATUS_NEXT_HOP, span_of(uri_format(text, &line->uri)));
	ndn_close(w, opened);
}

static void put_routes(struct writer *w, const struct name *name)
{
	const struct route *route = prefixes_find(config->fib, name);
	const struct served *served = prefixes_find(rib, name);
	const struct registration *member;

	for (unsigned int i = 0; route && i < route->count; i++)
		put_configured(w, &route->hops[i]);
	if (!served)
		return;
	LIST_FOREACH(member, &served->members, members) {
		size_t opened = ndn_open(w, NFD_ROUTE);

		put_terms(w, member->face->id, &member->terms);
		ndn_close(w, opened);
	}
}

static void list_rib(struct listing *l)
{
	list_prefixes(l, config->fib, rib, put_routes);
}

static void put_hops(struct writer *w, const struct name *name)
{
	struct hops hops;

	routes_gather(name, NULL, &hops);
	for (const struct hop *hop = hops.hop; hop < hops.hop + hops.count;
	     hop++) {
		size_t opened = ndn_open(w, NFD_ROUTE);

		ndn_put_number(w, NFD_FACE_ID,
			       hop->peer ? face_id_of(hop->peer) :
					   hop->face->id);
		ndn_put_number(w, NFD_COST, hop->cost);
		ndn_close(w, opened);
	}
}

static void list_fib(struct listing *l)
{
	list_prefixes(l, config->fib, rib, put_hops);
}

static void put_strategy(struct writer *w, const struct name *prefix)
{
	enum strategy strategy = strategy_of(config->strategies, prefix);
	size_t outer = ndn_open(w, NFD_STRATEGY), name = ndn_open(w, NDN_NAME);

	ndn_put(w, COMPONENT_GENERIC, span_of("localhost"));
	ndn_put(w, COMPONENT_GENERIC, span_of("nfd"));
	ndn_put(w, COMPONENT_GENERIC, span_of("strategy"));
	ndn_put(w, COMPONENT_GENERIC, span_of(strategy_names[strategy]));
	ndn_close(w, name);
	ndn_close(w, outer);
}

static void list_strategies(struct listing *l)
{
	list_prefixes(l, config->strategies, commanded, put_strategy);
}

static const struct dataset {
	const char *module, *name;
	list_fn list;
	bool has_filter; /* its name has one more component, a filter */
} datasets[] = {
	{ "status", "general", list_general, false },
	{ "faces", "list", list_faces, false },
	{ "faces", "query", list_faces, true },
	{ "faces", "channels", list_channels, false },
	{ "rib", "list", list_rib, false },
	{ "fib", "list", list_fib, false },
	{ "strategy-choice", "list", list_strategies, false },
	{ "cs", "info", list_store, false },
};

static const struct dataset *dataset_of(const struct packet *p)
{
	if (p->codec != &ndn_codec || !name_has(&p->name, 0, "localhost") ||
	    !name_has(&p->name, 1, "nfd"))
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(datasets); i++)
		if (name_has(&p->name, 2, datasets[i].module) &&
		    name_has(&p->name, 3, datasets[i].name))
			return &datasets[i];
	return NULL;
}

bool datasets_answer(const struct request *r)
{
	const struct packet *p = r->packet;
	const struct dataset *dataset = dataset_of(p);
	struct tlv filter;
	unsigned int base;

	if (!dataset)
		return false;
	base = DATASET_COMPONENTS + dataset->has_filter;
	if (p->name.count > base)
		segments_answer(r, base);
	/* The answer has a longer name, which only CanBePrefix admits. */
	else if (p->name.count < base || !p->can_be_prefix)
		request_refuse(r, REASON_NO_ROUTE);
	else if (dataset->has_filter && !filter_in(&p->name, &filter))
		request_refuse(r, REASON_MALFORMED);
	else
		listing_request(r, dataset->list);
	return true;
}

void datasets_start(void)
{
	start_time = clock_wall() / MSEC;
}
