// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <unistd.h>
#include "multicast/client/membership.h"
#include "multicast/client/rpfilter.h"
#include "multicast/client/sockets.h"

static int level_of(const struct remote *r)
{
	return r->group.family == AF_INET ? SOL_IP : SOL_IPV6;
}

/* @option is MCAST_JOIN_GROUP or MCAST_LEAVE_GROUP. */
static int set_group(const struct remote *r, int fd, int option,
		     unsigned int link)
{
	union ip_addr group = group_address(&r->group, 0);
	struct group_req request = { .gr_interface = link };

	memcpy(&request.gr_group, &group, sizeof(group));
	return setsockopt(fd, level_of(r), option, &request, sizeof(request));
}

static int join_source(const struct remote *r, int fd, unsigned int link,
		       const union ip_addr *source)
{
	union ip_addr group = group_address(&r->group, 0);
	struct group_source_req request = { .gsr_interface = link };

	memcpy(&request.gsr_group, &group, sizeof(group));
	memcpy(&request.gsr_source, source, sizeof(*source));
	return setsockopt(fd, level_of(r), MCAST_JOIN_SOURCE_GROUP, &request,
			  sizeof(request));
}

static int join(const struct remote *r, int fd, unsigned int link)
{
	const struct membership *ms = &r->membership;

	if (r->m->any_source)
		return set_group(r, fd, MCAST_JOIN_GROUP, link);
	for (unsigned int i = 0; i < ms->source_count; i++) {
		if (join_source(r, fd, link, &ms->sources[i]))
			return -1;
	}
	return 0;
}

/*
 * Returns whether @link is newly joined. If the set is full, its oldest link is
 * left.
 */
static bool add_link(struct remote *r, unsigned int link)
{
	struct membership *ms = &r->membership;
	unsigned int *index = ms->links.index;

	if (!link || link_set_has(&ms->links, link) || join(r, ms->fd, link))
		return false;
	if (ms->links.count == LINK_SET_MAX) {
		set_group(r, ms->fd, MCAST_LEAVE_GROUP, index[0]);
		memmove(index, index + 1, --ms->links.count * sizeof(*index));
	}
	return link_set_add(&ms->links, link);
}

static bool add_source(struct remote *r, const union ip_addr *source)
{
	struct membership *ms = &r->membership;

	if (r->m->any_source || ms->source_count == SOURCES_MAX)
		return false;
	for (unsigned int i = 0; i < ms->source_count; i++) {
		if (ip_equal(&ms->sources[i], source))
			return false;
	}
	ms->sources[ms->source_count++] = *source;
	for (unsigned int i = 0; i < ms->links.count; i++)
		join_source(r, ms->fd, ms->links.index[i], source);
	return true;
}

/*
 * Whether -I or a link-local address ties the flow to one link. A VRF does not,
 * as it may have several.
 */
static bool is_confined(const struct flow *flow)
{
	char name[IF_NAMESIZE], vrf[IF_NAMESIZE];

	return flow->device && !(if_indextoname(flow->device, name) &&
				 links_vrf(name, vrf) && !strcmp(name, vrf));
}

/*
 * Returns the link of a route that covers only groups, or 0. An operator adds
 * such a route to say where multicast comes in. The route for ff00::/8 does not
 * count, since Linux gives one to every link.
 */
static unsigned int link_for_group(const struct remote *r, struct flow flow)
{
	unsigned int least_bits = r->group.family == AF_INET ? 4 : 9;
	struct flow_route route;

	flow.to = group_address(&r->group, 0);
	memset(&flow.from, 0, sizeof(flow.from));
	return links_route(&flow, &route) && route.prefix_bits >= least_bits ?
		       route.links.index[0] :
		       0;
}

/* Returns the links to join on. The one toward the server comes first. */
static struct link_set routed_links(struct remote *r)
{
	struct flow flow = sockets_flow(r->m, &r->server);
	struct flow_route route;

	links_route(&flow, &route);
	if (is_confined(&flow)) {
		link_set_add(&route.links, flow.device);
		route.links.count = 1;
	} else if (route.links.count) {
		link_set_add(&route.links, link_for_group(r, flow));
	}
	if (route.links.count) {
		r->membership.link = route.links.index[0];
		r->membership.has_gateway = route.has_gateway;
	}
	return route.links;
}

bool membership_follow_routes(struct remote *r)
{
	struct link_set links;
	bool added = false;

	if (r->membership.fd < 0)
		return false;
	links = routed_links(r);
	for (unsigned int i = 0; i < links.count; i++)
		added |= add_link(r, links.index[i]);
	return added;
}

bool membership_follow_reply(struct remote *r, const struct datagram *d)
{
	bool new_source;

	if (r->membership.fd < 0)
		return false;
	new_source = add_source(r, &d->from);
	return add_link(r, d->ifindex) || new_source;
}

static int open_holder(const struct remote *r)
{
	return socket(r->group.family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
}

int membership_join(struct remote *r, struct error *err)
{
	char group[ADDR_TEXT_SIZE], link[IF_NAMESIZE];
	struct membership *ms = &r->membership;
	struct link_set links;

	membership_leave(r);
	links = routed_links(r);
	if (!links.count || !if_indextoname(ms->link, link))
		return error_set(
			err,
			"no link leads to %s; check the routes, or name one with -I LINK",
			r->target->name);
	if (sockets_hear(r->m, &r->group, ms->link, err))
		return -1;
	format_group(group, &r->group);
	add_source(r, &r->server);
	ms->fd = open_holder(r);
	if (ms->fd < 0 || !add_link(r, ms->link))
		return error_set(err, "cannot join %s on %s: %m", group, link);
	for (unsigned int i = 1; i < links.count; i++)
		add_link(r, links.index[i]);
	return 0;
}

void membership_send_scouts(struct remote *r)
{
	struct flow flow = sockets_flow(r->m, &r->server);
	struct membership *ms = &r->membership;
	struct link_set others = { 0 };

	membership_recall_scouts(r);
	ms->drops_before = rpfilter_drops();
	ms->scouted = ms->links;
	if (!is_confined(&flow))
		others = links_for_multicast(flow.device);
	for (unsigned int i = 0; i < others.count; i++)
		link_set_add(&ms->scouted, others.index[i]);
	ms->scout_fd = open_holder(r);
	for (unsigned int i = 0; i < ms->scouted.count; i++) {
		unsigned int link = ms->scouted.index[i];

		/*
		 * A join for any source finds replies whose source NAT has
		 * changed. It is made only in the SSM range, where routers
		 * ignore it: elsewhere it could build a tree, and so hide a
		 * fault of SSM.
		 */
		if (!r->m->any_source && group_is_ssm(&r->group) &&
		    link_set_has(&ms->links, link))
			set_group(r, ms->scout_fd, MCAST_JOIN_GROUP, link);
		else
			join(r, ms->scout_fd, link);
	}
}

static void close_holder(int *fd)
{
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
}

void membership_recall_scouts(struct remote *r)
{
	struct membership *ms = &r->membership;

	if (ms->scout_fd >= 0)
		ms->drops_while_scouting = rpfilter_drops() - ms->drops_before;
	close_holder(&ms->scout_fd);
}

void membership_leave(struct remote *r)
{
	struct membership *ms = &r->membership;

	close_holder(&ms->scout_fd);
	close_holder(&ms->fd);
	ms->links.count = ms->scouted.count = ms->source_count = 0;
}
