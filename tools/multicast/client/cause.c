// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include "multicast/client/cause.h"
#include "multicast/client/outage.h"
#include "multicast/client/remote.h"
#include "multicast/client/rpfilter.h"
#include "multicast/client/sockets.h"
#include "multicast/client/tree.h"

/* The UDP payload that fits in one Ethernet frame, over IPv6 too. */
#define UNFRAGMENTED_MAX 1452
/*
 * If a link has no querier, a snooping switch forgets a join, but not sooner
 * than this.
 */
#define SNOOPING_LIFETIME_MIN (120 * SEC)
/* On one link, a join that takes longer than this is unusual. */
#define LINK_JOIN_TIME SEC
/* The least that a fragment carries on any likely path. */
#define FRAGMENT_SIZE 1200
/* Stray drops that are put up with, such as those of a querier's messages. */
#define STRAY_DROPS 4

struct cause {
	const char *word, *text;
};

bool only_unicast(const struct remote *r)
{
	return r->target->stats[UNICAST].received &&
	       !r->figures.first_multicast;
}

static bool is_routed(const struct remote *r)
{
	int hops = r->figures.hops[UNICAST];

	return hops == HOPS_UNKNOWN ? r->membership.has_gateway : hops > 0;
}

static bool is_filtered_on(const union ip_addr *source, unsigned int index)
{
	char link[IF_NAMESIZE];

	return if_indextoname(index, link) && rpfilter_refuses(source, link);
}

static uint64_t drops_so_far(const struct mping *m)
{
	return rpfilter_drops() - m->filtered_before;
}

/*
 * The kernel has one count of drops for all traffic. If it has risen by more than
 * our replies can explain, it proves nothing. In a mesh, each peer's multicast
 * replies to all the other nodes arrive too.
 */
static bool could_be_ours(const struct mping *m, uint64_t drops)
{
	uint64_t fragments = 1 + m->c->opt.size / FRAGMENT_SIZE;
	uint64_t replies = m->requests * (1 + m->c->target_count);

	return drops && drops <= replies * fragments + STRAY_DROPS;
}

/*
 * A strict reverse-path filter would refuse the server on all links but one,
 * whether or not anything arrives there. So it is blamed only if its count of
 * drops has risen too.
 */
static struct cause filter_cause(const struct remote *r)
{
	const struct membership *ms = &r->membership;
	bool filtered = could_be_ours(r->m, drops_so_far(r->m)) &&
			is_filtered_on(&r->server, ms->link);

	if (could_be_ours(r->m, ms->drops_while_scouting)) {
		for (unsigned int i = 0; i < ms->scouted.count; i++)
			filtered |= is_filtered_on(&r->server,
						   ms->scouted.index[i]);
	}
	if (!filtered)
		return (struct cause){ 0 };
	return (struct cause){
		"rp-filter",
		"this host's reverse-path filter (rp_filter) drops it, as it arrives on a link that the route to the server does not take"
	};
}

static bool has_link_scope(const struct ip_prefix *group)
{
	return group->family == AF_INET ? group_is_reserved(group) :
					  (group->bytes[1] & 0xf) <= 2;
}

/* Returns a cause that is known to stop multicast; its word is NULL if none is. */
static struct cause certain_cause(const struct remote *r)
{
	if (r->group.family == AF_INET6 &&
	    r->membership.link == if_nametoindex("lo"))
		return (struct cause){
			"loopback",
			"Linux carries no IPv6 multicast on lo; use an address of another link"
		};
	if (r->v1 && !group_suits_v1(&r->group))
		return (struct cause){
			"v1-group",
			"ssmpingd sends only to groups that end in .234 or 4321:1234"
		};
	if (is_routed(r) && has_link_scope(&r->group))
		return (struct cause){
			"scope",
			"the group's scope is one link, and the server is behind a router; name another group"
		};
	if (is_routed(r) && r->m->any_source && group_is_ssm(&r->group))
		return (struct cause){
			"ssm-range",
			"routers ignore any-source joins in the SSM range; leave out --asm, or name another group"
		};
	if (tree_drops_large(r))
		return (struct cause){
			"size",
			"small multicast packets do arrive, so large ones or their fragments are dropped"
		};
	if (r->tree.control_came[MULTICAST])
		return (struct cause){
			"too-short",
			"a small multicast packet did arrive, but the run ended before a large one could follow; try a longer run"
		};
	return filter_cause(r);
}

static struct cause path_cause(const struct remote *r)
{
	if (r->m->c->opt.size > UNFRAGMENTED_MAX &&
	    !r->tree.control_came[UNICAST])
		return (struct cause){
			"size",
			"large multicast packets or their fragments may be dropped; try without -s"
		};
	if (!is_routed(r))
		return (struct cause){
			"link",
			"the server is on this link, so check the firewall and NAT rules of both hosts, and IGMP or MLD snooping in the switches"
		};
	if (r->m->any_source)
		return (struct cause){
			"asm-routing",
			"check that each router on the way runs PIM and knows the group's rendezvous point, and check firewalls and NAT"
		};
	return (struct cause){
		"ssm-routing",
		"check that each router on the way runs PIM and that the nearest speaks IGMPv3 or MLDv2, and check firewalls and NAT"
	};
}

/* Whether a peer's leaving or the deadline left multicast too little time. */
static bool was_too_short(const struct remote *r)
{
	const struct tree *t = &r->tree;

	if (!t->cut_short &&
	    (!tree_is_awaited(r) || client_interrupted(r->m->c)))
		return false;
	return is_routed(r) ||
	       (t->cut_short ?: clock_now()) - t->began < LINK_JOIN_TIME;
}

const char *cause_word(const struct remote *r)
{
	const char *word;

	if (outage_is_certain(r))
		return "stopped";
	if (!only_unicast(r))
		return NULL;
	word = certain_cause(r).word;
	return word ?: was_too_short(r) ? "too-short" : path_cause(r).word;
}

static void mention_filter(const struct remote *r, const char *link)
{
	remote_hint(
		r,
		"this host's rp_filter would refuse the server on %s; it drops other traffic too, so its count cannot tell whether it did",
		link);
}

static void explain_only_unicast(const struct remote *r)
{
	struct cause cause = certain_cause(r);
	const char *doubt = "";
	char link[IF_NAMESIZE];

	if (!cause.word) {
		if (drops_so_far(r->m) &&
		    if_indextoname(r->membership.link, link) &&
		    rpfilter_refuses(&r->server, link))
			mention_filter(r, link);
		cause = path_cause(r);
		if (r->tree.cut_short || tree_is_awaited(r))
			doubt = "a join can take some seconds, so try a longer run; if that fails too, ";
	}
	remote_hint(r, "unicast arrives, but multicast does not: %s%s", doubt,
		    cause.text);
}

static void explain_stopped(const struct remote *r)
{
	const struct figures *fig = &r->figures;
	const char *text = filter_cause(r).text;

	if (!text && fig->multicast_came - fig->joined >= SNOOPING_LIFETIME_MIN)
		text = "check that the link has an IGMP or MLD querier, and what changed in the firewalls and the multicast routes";
	else if (!text)
		text = "check what changed in the firewalls, the switches' snooping and the multicast routes";
	remote_hint(r,
		    "multicast stopped after seq=%" PRIu64
		    " while unicast went on: %s",
		    fig->newest_multicast, text);
}

/* Returns false if the filter is not why nothing at all came back. */
static bool explain_filtered(const struct remote *r)
{
	uint64_t drops = drops_so_far(r->m);

	if (!drops)
		return false;
	for (size_t i = 0; i < r->addresses.count; i++) {
		struct flow flow = sockets_flow(r->m, &r->addresses.addr[i]);
		struct flow_route route;
		char link[IF_NAMESIZE];

		if (!links_route(&flow, &route) ||
		    !if_indextoname(route.links.index[0], link) ||
		    !rpfilter_refuses(&flow.to, link))
			continue;
		if (!could_be_ours(r->m, drops)) {
			mention_filter(r, link);
			return false;
		}
		remote_hint(
			r,
			"this host's reverse-path filter (rp_filter) drops what the server sends to %s, as the route to it does not take that link",
			link);
		return true;
	}
	return false;
}

static void explain_absent_peer(const struct remote *r)
{
	const struct greeting *g = &r->greeting;

	if (g->refusal)
		return;
	if (g->last_error == ECONNREFUSED)
		remote_hint(
			r,
			"nothing listens on port %u; start the same command there",
			r->m->port);
	else if (g->last_error)
		remote_hint(r, "cannot be reached: %s",
			    strerror(g->last_error));
	else
		remote_hint(
			r,
			"no answer; check that the same command runs there, and that no firewall drops UDP port %u",
			r->m->port);
}

static bool is_greeted(const struct remote *r)
{
	return r->greeting.began && r->figures.joined;
}

static void explain_silence(const struct remote *r)
{
	const struct stats *unicast = &r->target->stats[UNICAST];

	if (explain_filtered(r))
		return;
	if (!r->figures.joined && r->m->mesh)
		explain_absent_peer(r);
	else if (r->phase == PHASE_GREETING && !r->m->aborted)
		remote_hint(r, "the run ended before the server had answered");
	else if (!stats_settled(unicast) || r->m->aborted)
		return;
	else if (!r->figures.unanswered)
		remote_hint(r, "no reply: each request drew an error");
	else if (r->m->c->opt.size > UNFRAGMENTED_MAX)
		remote_hint(
			r,
			"no reply: fragments may be dropped on the way; try without -s");
	else if (!is_greeted(r))
		remote_hint(
			r,
			"no reply: check that the server runs and serves this host, that no firewall is in the way, and that other runs from this address have not used up the server's rate");
}

/* A server drops a request that is over its rate, so both replies go missing. */
void cause_explain_rate(const struct remote *r)
{
	uint64_t count = r->figures.unanswered;

	if (!count || r->is_mesh_node ||
	    (!is_greeted(r) && !remote_has_replied(r)))
		return;
	remote_hint(
		r,
		"%" PRIu64
		" request%s drew neither reply, which the server's rate may explain as well as loss: unless configured for more, it answers once a second%s",
		count, count == 1 ? "" : "s",
		r->m->c->opt.interval < SEC ?
			"" :
			", in all, to the runs from one host or behind one NAT");
}

void cause_explain(const struct remote *r)
{
	const struct stats *unicast = &r->target->stats[UNICAST];

	if (r->m->info && r->target->result == RESULT_UP)
		return;
	if (only_unicast(r))
		explain_only_unicast(r);
	else if (outage_is_certain(r))
		explain_stopped(r);
	else if (outage_is_suspected(r))
		remote_hint(
			r,
			"only unicast came after seq=%" PRIu64
			", but the run ended too soon to tell whether multicast has stopped; try a longer run",
			r->figures.newest_multicast);
	else if (!remote_has_replied(r))
		explain_silence(r);
	else if (!unicast->received)
		remote_hint(
			r,
			"multicast arrives, but unicast does not: check the server's route to this host, and firewalls");
	if (cause_word(r) && r->addresses.count > 1)
		remote_hint(
			r,
			"that is by one of the name's %zu addresses; give another, or -4 or -6, to test that",
			r->addresses.count);
	cause_explain_rate(r);
}
