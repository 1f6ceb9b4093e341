// SPDX-License-Identifier: GPL-2.0
/* Joining the group, on the link where the server's multicast will come in. */
#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <string.h>
#include "multicast/client/mping.h"
#include "lib/sockopt.h"

struct route {
	unsigned int ifindex;
	bool local;
};

static int read_route(const struct nlmsghdr *msg, void *ctx)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(msg);
	const struct nlattr *attr;
	struct route *route = ctx;

	route->local = header->rtm_type == RTN_LOCAL;
	mnl_attr_for_each(attr, msg, (int)sizeof(*header)) {
		if (mnl_attr_get_type(attr) == RTA_OIF)
			route->ifindex = mnl_attr_get_u32(attr);
	}
	return MNL_CB_STOP;
}

/* Asks the kernel how our requests are routed. -1 with errno on failure. */
static int look_up_route(const struct mping *m, unsigned int device,
			 unsigned int flags, struct route *route)
{
	_Alignas(struct nlmsghdr) char buf[8192];
	struct nlmsghdr *msg = mnl_nlmsg_put_header(buf);
	struct rtmsg *header = mnl_nlmsg_put_extra_header(msg, sizeof(*header));
	struct mnl_socket *sock = mnl_socket_open(NETLINK_ROUTE);
	const struct client_options *o = &m->c->opt;
	size_t size;
	const uint8_t *server = ip_bytes(&m->server, &size);
	ssize_t ret;

	if (!sock)
		return -1;
	msg->nlmsg_type = RTM_GETROUTE;
	msg->nlmsg_flags = NLM_F_REQUEST;
	header->rtm_family = m->server.sa.sa_family;
	header->rtm_dst_len = 8 * size;
	header->rtm_flags = flags;
	mnl_attr_put(msg, RTA_DST, size, server);
	mnl_attr_put_u32(msg, RTA_OIF, device);
	mnl_attr_put_u32(msg, RTA_MARK, o->mark);
	if (o->source.sa.sa_family != AF_UNSPEC) {
		header->rtm_src_len = 8 * size;
		mnl_attr_put(msg, RTA_SRC, size, ip_bytes(&o->source, &size));
	}
	ret = mnl_socket_sendto(sock, msg, msg->nlmsg_len);
	if (ret > 0)
		ret = mnl_socket_recvfrom(sock, buf, sizeof(buf));
	if (ret > 0)
		ret = mnl_cb_run(buf, ret, 0, 0, read_route, route);
	mnl_socket_close(sock);
	return ret < 0 ? -1 : 0;
}

/*
 * Left to itself, the kernel would join by the route to the group: most often
 * the default route, or none. Multicast comes down the path to its source.
 */
static unsigned int link_toward_server(const struct mping *m)
{
	const char *name = m->c->opt.device;
	unsigned int device = name ? if_nametoindex(name) : 0;
	struct route route = { 0 };

	if (m->server.sa.sa_family == AF_INET6 && m->server.in6.sin6_scope_id)
		return m->server.in6.sin6_scope_id;
	if (look_up_route(m, device, 0, &route))
		return device;
	/* A server on this host sends on the link that has its address. */
	if (route.local)
		look_up_route(m, device, RTM_F_FIB_MATCH, &route);
	return route.ifindex;
}

/* Has the second socket hear the group on our port, and only by its own join. */
static int bind_group(struct mping *m, unsigned int ifindex)
{
	const char *device = m->c->opt.device;
	bool v4 = m->group.family == AF_INET;
	int fd = m->fd[MULTICAST];
	union ip_addr addr;
	socklen_t len = sizeof(addr);

	if (getsockname(m->fd[UNICAST], &addr.sa, &len) ||
	    sockopt_int(fd, v4 ? SOL_IP : SOL_IPV6,
			v4 ? IP_MULTICAST_ALL : IPV6_MULTICAST_ALL, 0))
		return -1;
	if (sockopt_device(fd, device))
		return -1;
	addr = group_address(&m->group, ip_port(&addr));
	/* The kernel heeds it only for a group of link scope. */
	if (!v4)
		addr.in6.sin6_scope_id = ifindex;
	return bind(fd, &addr.sa, ip_socklen(&addr));
}

int membership_join(struct mping *m, struct error *err)
{
	int level = m->group.family == AF_INET ? SOL_IP : SOL_IPV6;
	union ip_addr group = group_address(&m->group, 0);
	unsigned int ifindex = link_toward_server(m);
	struct group_source_req ssm = { .gsr_interface = ifindex };
	struct group_req any = { .gr_interface = ifindex };
	char text[ADDR_TEXT_SIZE];
	int ret;

	if (!if_indextoname(ifindex, m->link))
		return error_set(err,
				 "no link leads to %s; name one with -I LINK",
				 m->target->name);
	format_group(text, &m->group);
	if (bind_group(m, ifindex))
		return error_set(err, "cannot listen to %s: %m", text);
	memcpy(&any.gr_group, &group, sizeof(group));
	ssm.gsr_group = any.gr_group;
	memcpy(&ssm.gsr_source, &m->server, sizeof(m->server));
	if (m->any_source)
		ret = setsockopt(m->fd[MULTICAST], level, MCAST_JOIN_GROUP,
				 &any, sizeof(any));
	else
		ret = setsockopt(m->fd[MULTICAST], level,
				 MCAST_JOIN_SOURCE_GROUP, &ssm, sizeof(ssm));
	if (ret)
		return error_set(err, "cannot join %s on %s: %m", text,
				 m->link);
	return 0;
}
