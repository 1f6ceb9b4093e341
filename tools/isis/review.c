// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "isis/review.h"
#include "lib/isis_names.h"

struct review {
	const struct policy *policy;
	const struct instance *instance;
	warning_array *warnings;
};

/* Stands for a "clnp net" without a link, which is in the default domain. */
static const struct policy_link no_link = { .domain = "default" };

static bool same_domain(const struct policy_link *a,
			const struct policy_link *b)
{
	return a && a->vrf == b->vrf && !strcmp(a->domain, b->domain);
}

static bool net_is_in_domain(const struct policy *policy,
			     const struct policy_net *net,
			     const struct policy_link *link)
{
	return same_domain(*net->dev ? policy_link(policy, net->dev) : &no_link,
			   link);
}

static bool has_net(const struct policy *policy, const struct nsap *wanted,
		    const struct policy_link *link)
{
	array_for_each(net, &policy->nets)
		if (nsap_equal(&net->net, wanted) &&
		    net_is_in_domain(policy, net, link))
			return true;
	return false;
}

static void review_nets(struct review *r, const struct policy_link *link)
{
	const struct summary *s = &r->instance->summary;
	bool needs_dev = !same_domain(&no_link, link);
	char text[ADDR_TEXT_SIZE];

	for (size_t i = 0; i < s->areas.count; i++) {
		struct nsap net = system_net(&s->areas.at[i], s->system);

		format_nsap(text, net.bytes, net.len);
		if (!has_net(r->policy, &net, link))
			warnings_add(
				r->warnings,
				"no \"clnp net\" matches isisd's NET, so other routers cannot reach this one; run \"xechoctl clnp net %s%s%s\"",
				text, needs_dev ? " dev " : "",
				needs_dev ? link->name : "");
	}
}

/* The NET whose system ID the kernel puts in a router's hellos on @link. */
static const struct nsap *title_on(const struct policy *policy,
				   const struct policy_link *link)
{
	const struct nsap *own = NULL, *other = NULL;

	array_for_each(net, &policy->nets) {
		if (!net_is_in_domain(policy, net, link))
			continue;
		if (!*net->dev)
			return &net->net;
		if (!strcmp(net->dev, link->name))
			own = own ?: &net->net;
		other = other ?: &net->net;
	}
	return own ?: other;
}

static bool is_of_system(const struct nsap *net, isis_id system)
{
	struct nsap tail = system_net(&(struct nsap){}, system);

	return net->len > tail.len &&
	       !memcmp(net->bytes + net->len - tail.len, tail.bytes, tail.len);
}

static void review_link(struct review *r, const struct policy_link *link)
{
	const struct nsap *title = title_on(r->policy, link);
	isis_id system = r->instance->summary.system;
	char text[ADDR_TEXT_SIZE], id[ID_TEXT_SIZE];

	review_nets(r, link);
	if (!link->clnp)
		warnings_add(
			r->warnings,
			"%s has an IS-IS adjacency, but CLNP is off there; run \"xechoctl link %s clnp on\"",
			link->name, link->name);
	else if (r->policy->forwarding && title && !is_of_system(title, system))
		warnings_add(
			r->warnings,
			"the ES-IS hellos on %s name \"clnp net %s\", which does not match isisd's system ID %s; a neighbour may drop its adjacency",
			link->name, format_nsap(text, title->bytes, title->len),
			format_system_id(id, system));
}

static bool is_overloaded(const struct instance *instance)
{
	for (int i = 0; i < LEVELS; i++) {
		const struct lsp *own = lsdb_node(&instance->levels[i].lsps,
						  instance->summary.system);

		if (own && !own->flags.overloaded)
			return false;
	}
	return true;
}

/*
 * Whether IS-IS may route through this router. Neighbours on one LAN reach each
 * other directly, so that takes neighbours on two links.
 */
static bool is_transit(const struct instance *instance)
{
	const struct adjacency *first = instance->adjacencies.at;
	bool other_router = false, other_link = false;

	array_for_each(a, &instance->adjacencies) {
		other_router |= a->system != first->system;
		other_link |= strcmp(a->neighbor.link, first->neighbor.link) !=
			      0;
	}
	return other_router && other_link && !is_overloaded(instance);
}

static void review_instance(struct review *r)
{
	const struct instance *instance = r->instance;
	const char *vrf = instance->summary.vrf;
	bool in_vrf = strcmp(vrf, ISIS_DEFAULT_VRF);
	const struct policy_link *home = in_vrf ? policy_link(r->policy, vrf) :
						  &no_link;

	if (!isisd_can_ask_about(vrf) || (in_vrf && !if_nametoindex(vrf))) {
		warnings_add(r->warnings,
			     "isisd's VRF \"%s\" gets no routes, because %s",
			     vrf,
			     isisd_can_ask_about(vrf) ?
				     "no link here has that name" :
				     "isisd's commands cannot name it");
		return;
	}
	/* The kernel lists no links until the namespace has a policy. */
	if (!instance->adjacencies.count || !r->policy->links.count)
		review_nets(r, home ?: &no_link);
	array_for_each(a, &instance->adjacencies) {
		const struct policy_link *link = policy_link(r->policy,
							     a->neighbor.link);

		if (link)
			review_link(r, link);
	}
	if (!r->policy->forwarding && is_transit(instance))
		warnings_add(
			r->warnings,
			"IS-IS may route through this router, but it does not forward CLNP; run \"xechoctl clnp forwarding on\"");
}

void review_policy(const struct policy *policy, const struct isisd *isisd,
		   warning_array *warnings)
{
	array_for_each(instance, &isisd->instances)
		review_instance(&(struct review){ policy, instance, warnings });
}
