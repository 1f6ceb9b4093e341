// SPDX-License-Identifier: GPL-2.0
/*
 * An application says /localhost/icnfwd/register/PREFIX in either format, or uses
 * NFD's /localhost/nfd/MODULE/VERB/PARAMETERS, as every NDN library does. Having
 * a local face is its authority, so the signature on a command is not checked.
 */
#include <sys/param.h>
#include "icn/daemon/commands.h"
#include "icn/daemon/rib.h"
#include "icn/daemon/strategy.h"
#include "icn/wire/ndn.h"
#include "icn/wire/nfd.h"
#include "lib/log.h"

#define PARAMETERS_AT 4
#define TOO_MANY \
	"too long a prefix, too many, or too many applications for this one"
/* A registration that is to last longer than this, in ms, never expires. */
#define FOREVER UINT64_C(1000000000000)
/* In ms, as in NFD. Some libraries match MustBeFresh only to a period above 0. */
#define RESPONSE_FRESHNESS 1000

/* One of NFD's commands. Its handler writes what goes in the response. */
struct command {
	struct face *face;
	struct span parameters;
	struct name prefix;
	struct writer *w;
};

static bool add_prefix(struct face *face, const struct name *prefix,
		       const struct terms *terms)
{
	char text[NAME_TEXT_SIZE];

	if (name_bytes(prefix).len <= APP_PREFIX_BYTES_MAX &&
	    rib_register(face, prefix, terms))
		return true;
	log_limited("refused to register %s: " TOO_MANY,
		    name_format(text, prefix, prefix->count));
	return false;
}

static void answer(const struct request *r, struct span payload,
		   uint64_t freshness)
{
	struct content content = { .name = &r->packet->name,
				   .payload = payload,
				   .freshness = freshness };

	if (!request_answer_with(r, &content, NULL))
		request_refuse(r, REASON_TOO_LARGE);
}

static void put_status(struct writer *w, int code, const char *text)
{
	ndn_put_number(w, NFD_STATUS_CODE, code);
	ndn_put(w, NFD_STATUS_TEXT, span_of(text));
}

/* Opens the parameters that a successful response repeats. */
static size_t succeed(const struct command *c)
{
	put_status(c->w, 200, "OK");
	return ndn_open(c->w, NFD_PARAMETERS);
}

static size_t succeed_for_route(const struct command *c)
{
	size_t opened = succeed(c);

	ndn_put_name(c->w, &c->prefix);
	ndn_put_number(c->w, NFD_FACE_ID, c->face->id);
	return opened;
}

static uint64_t number(const struct command *c, uint32_t type, uint64_t absent)
{
	return ndn_find_number(c->parameters, type, absent);
}

static void rib_add(const struct command *c)
{
	uint64_t lifetime = number(c, NFD_EXPIRATION, NO_TIME);
	const struct terms terms = {
		.origin = number(c, NFD_ORIGIN, 0),
		.flags = number(c, NFD_FLAGS, NFD_CHILD_INHERIT),
		.cost = MIN(number(c, NFD_COST, 0), UINT32_MAX),
		.expires = lifetime < FOREVER ?
				   clock_now() + (int64_t)lifetime * MSEC :
				   0,
	};
	size_t opened;

	if (!add_prefix(c->face, &c->prefix, &terms))
		return put_status(c->w, 503, TOO_MANY);
	opened = succeed_for_route(c);
	ndn_put_number(c->w, NFD_ORIGIN, terms.origin);
	ndn_put_number(c->w, NFD_COST, terms.cost);
	ndn_put_number(c->w, NFD_FLAGS, terms.flags);
	if (terms.expires)
		ndn_put_number(c->w, NFD_EXPIRATION, lifetime);
	ndn_close(c->w, opened);
}

static void rib_remove(const struct command *c)
{
	uint64_t origin = number(c, NFD_ORIGIN, 0);
	size_t opened = succeed_for_route(c);

	rib_unregister(c->face, &c->prefix, origin);
	ndn_put_number(c->w, NFD_ORIGIN, origin);
	ndn_close(c->w, opened);
}

/* A next hop in NFD's FIB is treated as a registration without flags. */
static void nexthop_add(const struct command *c)
{
	const struct terms terms = {
		.cost = MIN(number(c, NFD_COST, 0), UINT32_MAX),
	};
	size_t opened;

	if (!add_prefix(c->face, &c->prefix, &terms))
		return put_status(c->w, 503, TOO_MANY);
	opened = succeed_for_route(c);
	ndn_put_number(c->w, NFD_COST, terms.cost);
	ndn_close(c->w, opened);
}

static void nexthop_remove(const struct command *c)
{
	rib_unregister(c->face, &c->prefix, 0);
	ndn_close(c->w, succeed_for_route(c));
}

/* /localhost/nfd/strategy/NAME, perhaps with a version and parameters. */
static enum strategy strategy_named(const struct name *name)
{
	enum strategy strategy = 0;

	if (!name_has(name, 0, "localhost") || !name_has(name, 1, "nfd") ||
	    !name_has(name, 2, "strategy"))
		return STRATEGY_UNCHOSEN;
	while (strategy_names[strategy] &&
	       !name_has(name, 3, strategy_names[strategy]))
		strategy++;
	return strategy;
}

static void strategy_set(const struct command *c)
{
	enum strategy strategy;
	struct name name;
	struct span value;
	struct tlv given;
	size_t opened;

	value = ndn_find(c->parameters, NFD_STRATEGY, &given) ? given.value :
								SPAN_NONE;
	if (!ndn_take_name(&value, &name))
		return put_status(c->w, 400, "no strategy in the parameters");
	strategy = strategy_named(&name);
	if (strategy == STRATEGY_UNCHOSEN)
		return put_status(
			c->w, 404,
			"the strategies are best-route and multicast");
	if (!choices_set(commanded, &c->prefix, strategy))
		return put_status(c->w, 503,
				  "too many prefixes have a strategy");
	opened = succeed(c);
	ndn_put_name(c->w, &c->prefix);
	put_span(c->w, given.whole);
	ndn_close(c->w, opened);
}

static void strategy_unset(const struct command *c)
{
	struct choice *choice = prefixes_find(commanded, &c->prefix);
	size_t opened = succeed(c);

	if (choice)
		prefixes_remove(commanded, choice);
	ndn_put_name(c->w, &c->prefix);
	ndn_close(c->w, opened);
}

/* A face has none of NFD's options, so only a request for none can be met. */
static void face_update(const struct command *c)
{
	size_t opened;

	if ((number(c, NFD_FLAGS, 0) & number(c, NFD_MASK, UINT64_MAX)) ||
	    number(c, NFD_PERSISTENCY, NFD_ON_DEMAND) || number(c, NFD_MTU, 0))
		return put_status(
			c->w, 409,
			"icnfwd has no local fields, link reliability, marking or other options for a face");
	opened = succeed(c);
	ndn_put_number(c->w, NFD_FACE_ID, c->face->id);
	ndn_put_number(c->w, NFD_FLAGS, 0);
	ndn_put_number(c->w, NFD_PERSISTENCY, NFD_ON_DEMAND);
	ndn_close(c->w, opened);
}

static const struct verb {
	const char *module, *verb;
	void (*run)(const struct command *c); /* NULL if it is not offered */
	bool needs_name;
} verbs[] = {
	{ "rib", "register", rib_add, true },
	{ "rib", "unregister", rib_remove, true },
	{ "rib", "announce", NULL, false },
	{ "fib", "add-nexthop", nexthop_add, true },
	{ "fib", "remove-nexthop", nexthop_remove, true },
	{ "strategy-choice", "set", strategy_set, true },
	{ "strategy-choice", "unset", strategy_unset, true },
	{ "faces", "update", face_update, false },
	{ "faces", "create", NULL, false },
	{ "faces", "destroy", NULL, false },
	{ "cs", "config", NULL, false },
	{ "cs", "erase", NULL, false },
};

static const struct verb *verb_of(const struct packet *p)
{
	if (p->codec != &ndn_codec || !name_has(&p->name, 1, "nfd"))
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(verbs); i++)
		if (name_has(&p->name, 2, verbs[i].module) &&
		    name_has(&p->name, 3, verbs[i].verb))
			return &verbs[i];
	return NULL;
}

static void execute(const struct request *r, const struct verb *verb,
		    struct writer *w)
{
	const struct name *name = &r->packet->name;
	struct command c = { .face = r->face, .w = w };
	struct tlv t;

	if (!verb->run)
		return put_status(
			w, 501,
			"icnfwd lacks this command; its faces and its cache are set in icnfwd.conf");
	if (name->count <= PARAMETERS_AT ||
	    !ndn_find(name_value(name, PARAMETERS_AT), NFD_PARAMETERS, &t))
		return put_status(w, 400, "no parameters");
	c.parameters = t.value;
	if (verb->needs_name && (!ndn_find(c.parameters, NDN_NAME, &t) ||
				 !ndn_take_name(&t.whole, &c.prefix)))
		return put_status(w, 400, "no name in the parameters");
	if ((number(&c, NFD_FACE_ID, 0) ?: c.face->id) != c.face->id)
		return put_status(w, 403,
				  "only for the application's own face");
	verb->run(&c);
}

/* Carries the command out, unless there is a @refusal. */
static void respond(const struct request *r, const struct verb *verb,
		    const char *refusal)
{
	uint8_t buf[MESSAGE_MAX];
	struct writer w = WRITER(buf);
	size_t opened = ndn_open(&w, NFD_RESPONSE);

	if (refusal)
		put_status(&w, 403, refusal);
	else
		execute(r, verb, &w);
	ndn_close(&w, opened);
	answer(r, written(&w, 0), RESPONSE_FRESHNESS);
}

static bool is_plain_command(const struct name *name)
{
	return name_has(name, 1, "icnfwd") && (name_has(name, 2, "register") ||
					       name_has(name, 2, "unregister"));
}

static void plain_command(const struct request *r)
{
	static const struct terms terms = { .flags = NFD_CHILD_INHERIT };
	struct name prefix = r->packet->name;

	name_strip(&prefix, 3);
	if (name_has(&r->packet->name, 2, "unregister"))
		rib_unregister(r->face, &prefix, terms.origin);
	else if (!add_prefix(r->face, &prefix, &terms))
		return request_refuse(r, REASON_NO_RESOURCES);
	answer(r, SPAN_NONE, 0);
}

bool commands_obey(const struct request *r)
{
	const struct verb *verb;

	if (!name_has(&r->packet->name, 0, "localhost"))
		return false;
	verb = verb_of(r->packet);
	if (verb)
		respond(r, verb, NULL);
	else if (is_plain_command(&r->packet->name))
		plain_command(r);
	else
		return false;
	return true;
}

/*
 * Libraries send commands under /localhop to a remote forwarder, so those get a
 * refusal too.
 */
bool commands_refuse(const struct request *r)
{
	const struct name *name = &r->packet->name;
	bool host = name_has(name, 0, "localhost");
	const struct verb *verb;
	const char *why;

	if (!host && !name_has(name, 0, "localhop"))
		return false;
	verb = verb_of(r->packet);
	if (!verb && !(host && is_plain_command(name)))
		return false;
	why = r->face->refusal ?:
				 "commands are taken only under /localhost, over icnfwd's Unix socket or TCP on loopback";
	if (verb) {
		log_debug("refused a command from face %u: %s", r->face->id,
			  why);
		respond(r, verb, why);
		return true;
	}
	/*
	 * Any Data would tell the sender of a plain command that it succeeded.
	 * So it gets a Nack, which cannot hold the reason, and that is logged.
	 */
	log_limited("refused a command from face %u: %s", r->face->id, why);
	request_refuse(r, REASON_PROHIBITED);
	return true;
}
