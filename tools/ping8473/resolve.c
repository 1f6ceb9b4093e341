// SPDX-License-Identifier: GPL-2.0
/*
 * From a word of the command line to an NSAP. In this order, it is a name in the
 * hosts file, a known system ID, an IS-IS host name, or an NSAP in hex.
 */
#include <stdlib.h>
#include <string.h>
#include "lib/isis_names.h"
#include "ping8473/ping8473.h"

#define CANDIDATES_SHOWN 20

struct query {
	const char *word;
	/* Of length 0 if the word is not hex. */
	struct nsap hex;
};

typedef bool (*match_fn)(const struct router *router, const struct query *q);

static const uint8_t *system_id_of(const struct router *router)
{
	return router->net.bytes + router->net.len - 1 - SYSTEM_ID_LEN;
}

static bool has_system_id(const struct router *router, const struct query *q)
{
	return q->hex.len == SYSTEM_ID_LEN &&
	       !memcmp(system_id_of(router), q->hex.bytes, SYSTEM_ID_LEN);
}

/*
 * Any router can announce any host name, so a word that was clearly meant as an
 * address is never looked up as a name. Short hex without dots, such as "cafe"
 * or "ce01", may still be a name.
 */
static bool may_be_name(const struct query *q)
{
	return *q->word && (q->hex.len < 2 || (q->hex.len < SHORTEST_NET &&
					       !strchr(q->word, '.')));
}

static bool has_exact_name(const struct router *router, const struct query *q)
{
	return may_be_name(q) && !strcmp(router->name, q->word);
}

static bool has_name(const struct router *router, const struct query *q)
{
	return may_be_name(q) && !strcasecmp(router->name, q->word);
}

/* A router has an entry for each of its areas, and each IS-IS instance. */
static bool same_router(const struct router *a, const struct router *b)
{
	return nsap_same_system(&a->net, &b->net) ||
	       (!memcmp(system_id_of(a), system_id_of(b), SYSTEM_ID_LEN) &&
		!strcmp(a->name, b->name));
}

/* Finds the different routers that match, up to one more than are shown. */
static size_t find(const struct routers *routers, match_fn matches,
		   const struct query *q,
		   const struct router *found[CANDIDATES_SHOWN + 1])
{
	size_t count = 0;

	for (size_t i = 0; i < routers->count && count <= CANDIDATES_SHOWN;
	     i++) {
		const struct router *router = &routers->entries[i];
		bool is_new = matches(router, q) &&
			      !strcmp(router->vrf, routers->vrf);

		for (size_t j = 0; is_new && j < count; j++)
			is_new = !same_router(router, found[j]);
		if (is_new)
			found[count++] = router;
	}
	return count;
}

static _Noreturn void
reject_ambiguous(const char *word, const struct router **found, size_t count)
{
	char net[ADDR_TEXT_SIZE];

	complain(
		"\"%s\" is ambiguous; give the NET of one of these IS-IS routers:",
		word);
	for (size_t i = 0; i < count && i < CANDIDATES_SHOWN; i++)
		complain("  %s  %s",
			 format_nsap(net, found[i]->net.bytes,
				     found[i]->net.len),
			 found[i]->name);
	if (count > CANDIDATES_SHOWN)
		complain("  and more, which \"xecho-isis --print\" lists");
	exit_fatally("the host name is ambiguous");
}

static _Noreturn void reject_unknown(const struct ping *p,
				     const struct query *q)
{
	const struct routers *routers = &p->routers;

	for (size_t i = 0; i < routers->count; i++) {
		const struct router *router = &routers->entries[i];

		if (!has_name(router, q))
			continue;
		if (!strcmp(router->vrf, ISIS_DEFAULT_VRF))
			usage_error("the IS-IS router \"%s\" is not in VRF %s",
				    q->word, routers->vrf);
		usage_error(
			"the IS-IS router \"%s\" is in a VRF; add \"-I %s\"",
			q->word, router->vrf);
	}
	usage_error(
		"\"%s\" is neither an NSAP (2 to %d octets in hex) nor a name in %s%s",
		q->word, NSAP_MAX, p->hosts_path,
		routers->served ? " or IS-IS" : "");
}

struct nsap resolve(const struct ping *p, const char *word)
{
	static const match_fn ways[] = { has_system_id, has_exact_name,
					 has_name };
	const struct nsap *named = hosts_find_nsap(&p->hosts, word);
	const struct router *found[CANDIDATES_SHOWN + 1];
	struct query q = { .word = word };

	if (named)
		return *named;
	if (!parse_nsap(word, &q.hex))
		q.hex.len = 0;
	for (size_t i = 0; i < ARRAY_SIZE(ways); i++) {
		size_t count = find(&p->routers, ways[i], &q, found);

		if (count > 1)
			reject_ambiguous(word, found, count);
		if (count)
			return found[0]->net;
	}
	if (q.hex.len < 2)
		reject_unknown(p, &q);
	return q.hex;
}

const char *resolve_name(const struct ping *p, const struct nsap *nsap)
{
	if (p->numeric)
		return NULL;
	return hosts_find_name(&p->hosts, nsap) ?:
		       routers_find_name(&p->routers, nsap);
}
