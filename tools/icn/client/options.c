// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <strings.h>
#include <sys/param.h>
#include "icn/client/options.h"
#include "icn/client/query.h"
#include "lib/parse.h"

/* A CCNx header has 255 bytes, of which the others need this many. */
#define CCNX_HINTS_ROOM (UINT8_MAX - 96)

/* Where NDN's libraries look for their forwarder. */
#define TRANSPORT_VARIABLE "NDN_CLIENT_TRANSPORT"

struct texts {
	unsigned int max, count;
	const char *text[TRUSTED_MAX];
};

static struct {
	bool ndn, ccnx, ndnping, no_cache, explore;
	const char *via, *mode, *path;
	int64_t lifetime;
	struct texts hints, trusted;
} given = {
	.hints = { .max = HINTS_MAX },
	.trusted = { .max = TRUSTED_MAX },
};

static int collect(struct words *w, void *ctx)
{
	struct texts *texts = ctx;

	if (texts->count == texts->max)
		return error_set(w->err, "given more than %u times",
				 texts->max);
	return words_string(w, "a value", &texts->text[texts->count++]);
}

const struct opt ping_options[] = {
	OPT_STRING(0, "via", "URI", &given.via,
		   "the first forwarder: udp://, tcp:// or unix://"),
	OPT_FLAG(0, "ndn", &given.ndn, "speak NDN (the default)"),
	OPT_FLAG(0, "ccnx", &given.ccnx, "speak CCNx"),
	OPT_FLAG(0, "ndnping", &given.ndnping,
		 "ask an ndnping server, at NAME/ping"),
	OPT_CALL(0, "trust", "KEY", collect, &given.trusted,
		 "accept only this key: a PEM file or sha256:HEX"),
	OPT_FLAG(0, "explore", &given.explore,
		 "find every path, and probe each"),
	OPT_STRING(0, "path", "LABEL", &given.path,
		   "hold this path, as an earlier run showed it"),
	OPT_STRING(0, "mode", "strict|fallback|discovery", &given.mode,
		   "what forwarders do with a stale label; strict by default"),
	OPT_FLAG(0, "no-cache", &given.no_cache,
		 "decline answers from a cache"),
	OPT_DURATION(0, "lifetime", "TIME", &given.lifetime, MSEC, 3600 * SEC,
		     "how long forwarders wait (default: as -W)"),
	OPT_CALL(0, "hint", "NAME", collect, &given.hints,
		 "reach a locally scoped name through this one"),
	{},
};

/* A request adds to the name, and NDN lets no digest stand in the middle. */
static const char *misplaced_digest(const struct name *name)
{
	for (unsigned int i = 0; i < name->count; i++) {
		if (name_type(name, i) == COMPONENT_DIGEST)
			return "a request cannot ask by sha256digest=; leave that component out";
		if (name_type(name, i) == COMPONENT_PARAMETERS)
			return "params-sha256= belongs to the Interest that has those parameters; leave that component out";
	}
	return NULL;
}

static void parse_name(const struct ping *ping, struct name *name,
		       const char *text)
{
	bool ndn = ping->codec == &ndn_codec;
	struct name_reading reading = { .scheme = ndn ? SCHEME_NDN :
							SCHEME_CCNX };
	const char *problem = name_parse(name, text, &reading);

	if (!problem && reading.doubt == DOUBT_BAD_LABEL)
		usage_error(
			"\"%s\" is no %s name: %s; for text, write = as %%3D",
			text, ndn ? "NDN" : "CCNx", reading.why);
	if (!problem && (!name->count || !name_value(name, 0).len))
		problem = "it needs a first component";
	if (problem)
		usage_error("\"%s\" is not a name such as /example/r1: %s",
			    text, problem);
	problem = ndn ? misplaced_digest(name) : NULL;
	if (problem)
		usage_error("\"%s\": %s", text, problem);
	if (reading.doubt)
		complain(
			"\"%s\": %s, so it is sent as text; write = as %%3D to say so",
			text, reading.why);
}

static void apply_format(struct ping *ping)
{
	if (given.ccnx && (given.ndn || given.ndnping))
		usage_error("--ccnx cannot go with %s",
			    given.ndn ? "--ndn" : "--ndnping");
	if (given.ndnping && given.no_cache)
		usage_error(
			"--no-cache is not needed with --ndnping, which no cache answers");
	ping->codec = given.ccnx ? &ccnx_codec : &ndn_codec;
	ping->ndnping = given.ndnping;
	ping->no_cache = given.no_cache;
}

static void apply_via(struct ping *ping)
{
	struct client *c = ping->c;
	const struct client_options *o = &c->opt;
	const char *source = given.via ? "--via" : TRANSPORT_VARIABLE;
	char *word = (char *)given.via;
	struct uri *via = &ping->via;
	struct words w;

	if (!word && ping->codec == &ndn_codec)
		word = getenv(TRANSPORT_VARIABLE);
	if (!word || !*word)
		usage_error(
			"name the first forwarder, as in --via udp://127.0.0.1:6363");
	words_init(&w, 1, &word, &c->err);
	if (words_uri(&w, ping->codec->port, via))
		usage_error("%s: %s", source, c->err.text);
	if (via->transport != TRANSPORT_UNIX && !via->port)
		usage_error("%s: the port cannot be 0", source);
	if (via->transport == TRANSPORT_UNIX &&
	    (o->family || o->device || o->tos || o->mark))
		usage_error(
			"-4, -6, -I, -Q and -m do not apply to a Unix socket");
	if (via->family && o->family && via->family != o->family)
		usage_error("%s: %s has another IP version than -4, -6 or -I",
			    source, word);
	via->family = via->family ?: o->family;
}

static void apply_hints(struct ping *ping)
{
	struct writer w = WRITER(ping->hint_bytes);
	struct name name;

	if (ping->codec == &ccnx_codec)
		w.size = CCNX_HINTS_ROOM;
	for (unsigned int i = 0; i < given.hints.count; i++) {
		parse_name(ping, &name, given.hints.text[i]);
		ping->codec->put_name(&w, &name);
	}
	if (w.failed)
		usage_error(
			"--hint: the names take more than the %zu bytes that there is room for",
			w.size);
	ping->hints = w.len ? written(&w, 0) : SPAN_NONE;
}

static void apply_paths(struct ping *ping)
{
	if (!given.mode || keyword_is(given.mode, "strict"))
		ping->mode = PATH_STRICT;
	else if (keyword_is(given.mode, "fallback"))
		ping->mode = PATH_FALLBACK;
	else if (keyword_is(given.mode, "discovery"))
		ping->mode = PATH_DISCOVERY;
	else
		usage_error(
			"--mode: expected strict, fallback or discovery, found \"%s\"",
			given.mode);
	if (given.explore && (given.path || ping->mode != PATH_STRICT))
		usage_error(
			"--explore holds each path strictly; leave out --path and --mode");
	if (given.explore)
		client_refuse_watch(ping->c, "--explore");
	if (given.path && ping->mode == PATH_DISCOVERY)
		usage_error("--mode discovery holds no path; leave out --path");
	if (given.path && !path_parse(&ping->path, given.path))
		usage_error(
			"--path: expected a label such as 3a1.07c, found \"%s\"",
			given.path);
	ping->path_given = given.path;
	ping->explore = given.explore;
}

static void apply_pin(struct pin *pin, const char *text)
{
	size_t len = strlen(FINGERPRINT_PREFIX);
	struct error err;

	if (strncasecmp(text, FINGERPRINT_PREFIX, len)) {
		pin->key = key_read_public(text, &err);
		if (!pin->key)
			die("--trust: %s", err.text);
		memcpy(pin->digest, pin->key->digest, DIGEST_SIZE);
	} else if (!parse_hex(text + len, pin->digest, DIGEST_SIZE, &len) ||
		   len != DIGEST_SIZE) {
		usage_error(
			"--trust: expected sha256: and 64 hex digits, found \"%s\"",
			text);
	}
}

void options_apply(struct ping *ping)
{
	struct client_options *o = &ping->c->opt;
	struct words *args = &ping->c->args;
	struct packet request;
	const char *name;

	if (words_string(args, "a name such as /example/r1", &name) ||
	    words_end(args))
		usage_error("%s", args->err->text);
	apply_format(ping);
	parse_name(ping, &ping->name, name);
	apply_via(ping);
	apply_hints(ping);
	apply_paths(ping);

	if (given.lifetime && !o->timeout_given)
		o->timeout = given.lifetime;
	ping->lifetime = MAX(given.lifetime ?: o->timeout, MSEC);
	/* The hops that -t counts are forwarders, not the routers under them. */
	ping->hop_limit = o->ttl ?: UINT8_MAX;
	o->ttl = 0;

	/* The trial nonce gives the longest number that --ndnping can send. */
	if (!query_build(ping, &(struct sent){ .nonce = { 0xff } }, &request))
		usage_error(
			"the name leaves no room for a nonce: the limit is %d components and %d bytes",
			NAME_COMPONENTS_MAX, NAME_BYTES_MAX);
	for (; ping->pin_count < given.trusted.count; ping->pin_count++)
		apply_pin(&ping->pins[ping->pin_count],
			  given.trusted.text[ping->pin_count]);
}
