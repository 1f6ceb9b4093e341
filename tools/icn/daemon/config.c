// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>
#include "icn/daemon/config.h"
#include "icn/daemon/strategy.h"
#include "icn/wire/fragment.h"
#include "lib/table.h"

#define DEFAULT_COST 10
#define DEFAULT_SIGN_TOTAL 500
#define DEFAULT_SIGN_PER_FACE 250
#define DEFAULT_LABEL_LIFETIME (120 * SEC)
#define SIGN_RATE_MAX 1000000
#define MIB (1 << 20)

const struct config *config;

static const char *const limit_names[LIMITS + 1] = {
	[LIMIT_PIT] = "pit",	 [LIMIT_PIT_MEMORY] = "pit-memory",
	[LIMIT_STORE] = "store", [LIMIT_STORE_MEMORY] = "store-memory",
	[LIMIT_FACES] = "faces", [LIMIT_CONNECTIONS] = "connections",
};

static const struct {
	const char *what;
	uint32_t min, initial, max, unit;
} limit_ranges[LIMITS] = {
	[LIMIT_PIT] = { "a number of Interests", 1, 65536, 10000000, 1 },
	[LIMIT_PIT_MEMORY] = { "a size in MiB", 1, 64, 4095, MIB },
	[LIMIT_STORE] = { "a number of objects", 0, 16384, 10000000, 1 },
	[LIMIT_STORE_MEMORY] = { "a size in MiB", 0, 64, 4095, MIB },
	[LIMIT_FACES] = { "a number of faces", 0, 4096, FACES_CEILING, 1 },
	[LIMIT_CONNECTIONS] = { "a number of connections", 0, 256,
				CONNECTIONS_CEILING, 1 },
};

static int too_many(struct words *w, int limit, const char *what)
{
	return error_set(w->err, "more than %d %s", limit, what);
}

/*
 * The first release took every label that it did not know as text, and its files
 * must still open. So a doubtful label stays text, and the operator is warned.
 */
static int words_name(struct words *w, struct config *c, struct name *name)
{
	struct name_reading reading = { .scheme = SCHEME_AS_WRITTEN };
	const char *text, *problem;
	char place[32] = "--name";

	if (words_string(w, "a name such as /example/r1", &text))
		return -1;
	problem = name_parse(name, text, &reading);
	if (problem)
		return words_reject(w, "a name (%s)", problem);
	if (w->cut && !words_peek(w))
		return error_set(w->err,
				 "# starts a comment; in a name, write %%23");
	if (!reading.doubt || c->doubts++)
		return 0;
	if (w->line)
		sprintf(place, "line %u", w->line);
	error_set(&c->doubt,
		  "%s: in \"%.100s\", a component with = is taken as text (%s)",
		  place, text, reading.why);
	return 0;
}

static int words_prefix(struct words *w, struct config *c, struct name *prefix)
{
	name_clear(prefix);
	return words_accept(w, "default") ? 0 : words_name(w, c, prefix);
}

static int add_name(struct words *w, struct config *c, struct name_list *list,
		    const char *what)
{
	struct name *name;

	if (list->count == NAMES_MAX)
		return too_many(w, NAMES_MAX, what);
	name = reallocarray(list->names, list->count + 1, sizeof(*name));
	if (!name)
		return error_set(w->err, "out of memory");
	list->names = name;
	name += list->count;
	if (words_name(w, c, name))
		return -1;
	if (!name->count || !name_value(name, 0).len)
		return words_reject(w, "a name with a first component");
	/* The name of its key, or of an echo, must fit too. */
	if (name->count > NAME_COMPONENTS_MAX / 2 ||
	    name_bytes(name).len > OWN_NAME_BYTES_MAX)
		return words_reject(
			w, "a name of at most %d components and %d bytes",
			NAME_COMPONENTS_MAX / 2, OWN_NAME_BYTES_MAX);
	list->count++;
	return 0;
}

static int parse_name(struct words *w, void *ctx)
{
	struct name_reading reading = { .scheme = SCHEME_RELEASED };
	const char *text = words_peek(w);
	struct config *c = ctx;

	if (add_name(w, c, &c->own, "names"))
		return -1;
	/* A key that the first release made must be found under the same name. */
	if (c->own.count == 1 && name_parse(&c->key_stem, text, &reading))
		c->key_stem = c->own.names[0];
	return 0;
}

static int parse_region(struct words *w, void *ctx)
{
	return add_name(w, ctx, &((struct config *)ctx)->regions, "regions");
}

static int parse_border(struct words *w, void *ctx)
{
	return add_name(w, ctx, &((struct config *)ctx)->borders, "borders");
}

static int parse_key(struct words *w, void *ctx)
{
	struct config *c = ctx;

	return words_copy(w, "a file name", c->key_path, sizeof(c->key_path));
}

static int parse_listen(struct words *w, void *ctx)
{
	struct config *c = ctx;
	struct uri *uri = &c->listeners[c->listener_count];

	if (c->listener_count == LISTENERS_MAX)
		return too_many(w, LISTENERS_MAX, "listeners");
	if (words_uri(w, ndn_codec.port, uri))
		return -1;
	if (!config_listens_at(c, uri))
		c->listener_count++;
	return 0;
}

static int parse_allow(struct words *w, void *ctx)
{
	struct config *c = ctx;

	if (c->allowed_count == ALLOWED_MAX)
		return too_many(w, ALLOWED_MAX, "allow lines");
	if (words_expect(w, "from") ||
	    words_ip_prefix(w, &c->allowed[c->allowed_count]))
		return -1;
	c->allowed_count++;
	return 0;
}

static int words_peer(struct words *w, struct config *c, uint32_t *index)
{
	char text[URI_TEXT_SIZE];
	uint32_t *known;
	struct uri uri;

	if (words_uri(w, ndn_codec.port, &uri))
		return -1;
	if (uri.transport == TRANSPORT_UNIX || !uri.port)
		return words_reject(
			w, "a forwarder at udp://HOST:PORT or tcp://HOST:PORT");
	uri_format(text, &uri);
	known = table_find(c->peer_index, text, strlen(text));
	if (!known) {
		struct neighbour *peers = reallocarray(c->peers,
						       c->peer_count + 1,
						       sizeof(*peers));

		if (!peers)
			return error_set(w->err, "out of memory");
		c->peers = peers;
		known = table_add(c->peer_index, text, strlen(text));
		if (!known)
			return too_many(w, PEERS_MAX, "different next hops");
		*known = c->peer_count;
		c->peers[c->peer_count++] = (struct neighbour){ .uri = uri };
	}
	*index = *known;
	return 0;
}

static int words_mtu(struct words *w, uint32_t *mtu)
{
	return words_u32(w, "a size in bytes", SMALLEST_MTU, UINT16_MAX, mtu);
}

static int words_peer_mtu(struct words *w, struct neighbour *peer)
{
	uint32_t mtu;

	if (peer->uri.transport != TRANSPORT_UDP)
		return error_set(w->err, "only a UDP next hop has an mtu");
	if (words_mtu(w, &mtu))
		return -1;
	if (peer->mtu && peer->mtu != mtu)
		return error_set(w->err, "this next hop already has mtu %u",
				 peer->mtu);
	peer->mtu = mtu;
	return 0;
}

static int words_route_option(struct words *w, struct nexthop *hop,
			      struct neighbour *peer)
{
	if (words_accept(w, "cost"))
		return words_u32(w, "a cost", 0, UINT32_MAX, &hop->cost);
	if (words_accept(w, "mtu"))
		return words_peer_mtu(w, peer);
	if (!words_accept(w, "no-echo"))
		return words_expected(
			w, "cost, mtu, no-echo or the end of the line");
	peer->no_echo = true;
	return 0;
}

static int parse_route(struct words *w, void *ctx)
{
	struct nexthop hop = { .cost = DEFAULT_COST };
	struct config *c = ctx;
	struct name prefix;

	if (words_prefix(w, c, &prefix) || words_expect(w, "via") ||
	    words_peer(w, c, &hop.peer))
		return -1;
	while (words_peek(w))
		if (words_route_option(w, &hop, &c->peers[hop.peer]))
			return -1;
	switch (fib_add(c->fib, &prefix, hop)) {
	case -ENOSPC:
		return too_many(w, PREFIXES_MAX, "prefixes");
	case -E2BIG:
		return too_many(w, NEXTHOPS_MAX, "next hops for one prefix");
	default:
		return 0;
	}
}

static int parse_strategy(struct words *w, void *ctx)
{
	struct config *c = ctx;
	struct name prefix;
	int strategy;

	if (words_prefix(w, c, &prefix))
		return -1;
	strategy = words_choice(w, strategy_names);
	if (strategy < 0)
		return -1;
	if (!choices_set(c->strategies, &prefix, strategy))
		return too_many(w, STRATEGIES_MAX, "strategy lines");
	return 0;
}

static int parse_mtu(struct words *w, void *ctx)
{
	return words_mtu(w, &((struct config *)ctx)->mtu);
}

static int parse_tcp_apps(struct words *w, void *ctx)
{
	static const char *const words[] = {
		[TCP_APPS_OFF] = "off",
		[TCP_APPS_OWN_USER] = "own-user",
		[TCP_APPS_ANY_USER] = "any-user",
		NULL,
	};
	int choice = words_choice(w, words);

	if (choice < 0)
		return -1;
	((struct config *)ctx)->tcp_apps = choice;
	return 0;
}

/* Signing holds up forwarding, so a burst is only a tenth of a second's. */
static struct rate sign_rate(uint32_t per_second)
{
	return rate_make(per_second, SEC,
			 MAX(per_second / 10, MIN(per_second, 10)));
}

static int parse_rate(struct words *w, void *ctx)
{
	static const char what[] = "a number of replies a second";
	struct config *c = ctx;
	uint32_t total, per_face;

	if (words_accept(w, "off")) {
		c->sign_total = c->sign_per_face = (struct rate){};
		return 0;
	}
	if (words_u32(w, what, 1, SIGN_RATE_MAX, &total))
		return -1;
	per_face = (total + 1) / 2;
	if (words_accept(w, "per-face") &&
	    words_u32(w, what, 1, total, &per_face))
		return -1;
	c->sign_total = sign_rate(total);
	c->sign_per_face = sign_rate(per_face);
	return 0;
}

static int parse_label_lifetime(struct words *w, void *ctx)
{
	struct config *c = ctx;

	c->label_lifetime = 0;
	if (words_accept(w, "off"))
		return 0;
	return words_duration(w, "off, or a time", 100 * MSEC, 86400 * SEC,
			      &c->label_lifetime);
}

static int parse_limit(struct words *w, void *ctx)
{
	int limit = words_choice(w, limit_names);
	struct config *c = ctx;
	uint32_t value;

	if (limit < 0 ||
	    words_u32(w, limit_ranges[limit].what, limit_ranges[limit].min,
		      limit_ranges[limit].max, &value))
		return -1;
	c->limits[limit] = (size_t)value * limit_ranges[limit].unit;
	return 0;
}

int config_line(struct words *w, void *c)
{
	static const struct keyword keywords[] = {
		{ "name", parse_name },
		{ "listen", parse_listen },
		{ "allow", parse_allow },
		{ "route", parse_route },
		{ "strategy", parse_strategy },
		{ "mtu", parse_mtu },
		{ "tcp-apps", parse_tcp_apps },
		{ "region", parse_region },
		{ "border", parse_border },
		{ "key", parse_key },
		{ "rate", parse_rate },
		{ "label-lifetime", parse_label_lifetime },
		{ "limit", parse_limit },
		{},
	};

	return words_dispatch(w, keywords, c);
}

struct config *config_new(void)
{
	struct config *c = calloc(1, sizeof(*c));

	if (!c)
		return NULL;
	c->peer_index = table_new(PEERS_MAX, sizeof(uint32_t));
	c->fib = prefixes_new(PREFIXES_MAX, sizeof(struct route));
	c->strategies = choices_new();
	if (!c->peer_index || !c->fib || !c->strategies) {
		config_free(c);
		return NULL;
	}
	c->sign_total = sign_rate(DEFAULT_SIGN_TOTAL);
	c->sign_per_face = sign_rate(DEFAULT_SIGN_PER_FACE);
	c->label_lifetime = DEFAULT_LABEL_LIFETIME;
	c->tcp_apps = TCP_APPS_OWN_USER;
	for (int i = 0; i < LIMITS; i++)
		c->limits[i] = limit_ranges[i].initial * limit_ranges[i].unit;
	return c;
}

void config_free(struct config *c)
{
	free(c->own.names);
	free(c->regions.names);
	free(c->borders.names);
	free(c->peers);
	table_free(c->peer_index);
	prefixes_free(c->fib);
	prefixes_free(c->strategies);
	free(c);
}

bool config_listens_at(const struct config *c, const struct uri *uri)
{
	for (unsigned int i = 0; i < c->listener_count; i++)
		if (uri_equal(&c->listeners[i], uri))
			return true;
	return false;
}

bool config_allows(const struct config *c, const union ip_addr *addr)
{
	for (unsigned int i = 0; i < c->allowed_count; i++)
		if (ip_prefix_contains(&c->allowed[i], addr))
			return true;
	return !c->allowed_count;
}
