// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <unistd.h>
#include "lib/sockopt.h"
#include "multicast/client/sockets.h"

static void on_readable(int fd UNUSED, short what UNUSED, void *ctx)
{
	struct client *c = ctx;

	c->def->poll(c);
}

static void close_socket(struct socket *s)
{
	int error = errno;

	if (s->readable) {
		event_free(s->readable);
		close(s->fd);
	}
	s->readable = NULL;
	errno = error;
}

static int set_options(int fd, int family, bool for_group)
{
	if (datagram_setup(fd, family))
		return -1;
	/*
	 * The joins are held by other sockets (membership.c), so the group's
	 * socket needs MULTICAST_ALL to receive anything.
	 */
	if (family == AF_INET6)
		return sockopt_int(fd, SOL_IPV6, IPV6_V6ONLY, 1) ||
		       sockopt_int(fd, SOL_IPV6, IPV6_RECVPKTINFO, 1) ||
		       sockopt_int(fd, SOL_IPV6, IPV6_MULTICAST_ALL, for_group);
	/*
	 * A large request is meant to test the replies' path, so routers may
	 * fragment it.
	 */
	return sockopt_int(fd, SOL_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DONT) ||
	       sockopt_int(fd, SOL_IP, IP_PKTINFO, 1) ||
	       sockopt_int(fd, SOL_IP, IP_MULTICAST_ALL, for_group);
}

static int create(struct mping *m, enum socket_role role, int family)
{
	struct socket *s = &m->sockets[role];

	close_socket(s);
	s->family = family;
	s->fd = socket(family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (s->fd < 0)
		return -1;
	s->readable = event_new(m->c->base, s->fd, EV_READ | EV_PERSIST,
				on_readable, m->c);
	if (!s->readable || event_add(s->readable, NULL))
		die("out of memory");
	return set_options(s->fd, family, role == SOCKET_GROUP);
}

static int bind_unicast(struct mping *m, struct socket *s, uint16_t port,
			struct error *err)
{
	union ip_addr *source = &m->c->opt.source, addr;
	socklen_t len = sizeof(addr);

	memset(&addr, 0, sizeof(addr));
	addr.sa.sa_family = s->family;
	ip_set_port(&addr, port);
	ip_set_port(source, port);
	if (client_setup_socket(m->c, s->fd, s->family, err))
		return -1;
	if ((source->sa.sa_family == AF_UNSPEC &&
	     bind(s->fd, &addr.sa, ip_socklen(&addr))) ||
	    getsockname(s->fd, &addr.sa, &len))
		return error_set(err, "cannot bind a socket: %m");
	s->port = ip_port(&addr);
	return 0;
}

int sockets_open(struct mping *m, enum socket_role role, int family,
		 uint16_t port, struct error *err)
{
	struct socket *s = &m->sockets[role];
	int ret = create(m, role, family) ?
			  error_set(err, "cannot open a socket: %m") :
			  bind_unicast(m, s, port, err);

	if (ret)
		close_socket(s);
	return ret;
}

/*
 * Binds the group's socket to the port of the unicast one, which allows reuse
 * for this moment only. Otherwise any local user could bind that port too, and
 * take our replies.
 */
static int bind_group(struct mping *m, const struct ip_prefix *group,
		      unsigned int link)
{
	const struct socket *unicast = &m->sockets[socket_for(group->family)];
	union ip_addr addr = group_address(group, unicast->port);
	int fd = m->sockets[SOCKET_GROUP].fd, ret;

	/* The kernel uses the scope ID only for a group of link scope. */
	if (group->family == AF_INET6)
		addr.in6.sin6_scope_id = link;
	ret = sockopt_device(fd, m->c->opt.device) ||
	      sockopt_int(fd, SOL_SOCKET, SO_REUSEADDR, 1) ||
	      sockopt_int(unicast->fd, SOL_SOCKET, SO_REUSEADDR, 1) ||
	      bind(fd, &addr.sa, ip_socklen(&addr));
	sockopt_int(unicast->fd, SOL_SOCKET, SO_REUSEADDR, 0);
	return ret;
}

int sockets_hear(struct mping *m, const struct ip_prefix *group,
		 unsigned int link, struct error *err)
{
	char text[ADDR_TEXT_SIZE];

	if (m->sockets[SOCKET_GROUP].readable &&
	    group_within(group, &m->heard_group))
		return 0;
	m->heard_group = *group;
	format_group(text, group);
	if (!create(m, SOCKET_GROUP, group->family) &&
	    !bind_group(m, group, link))
		return 0;
	close_socket(&m->sockets[SOCKET_GROUP]);
	return error_set(err, "cannot listen to %s: %m", text);
}

/* Asks the socket, since "ip vrf exec" binds it to a device without any -I. */
static unsigned int bound_device(const struct socket *s)
{
	socklen_t len = sizeof(unsigned int);
	unsigned int index = 0;

	if (s->readable)
		getsockopt(s->fd, SOL_SOCKET, SO_BINDTOIFINDEX, &index, &len);
	return index;
}

int sockets_follow_device(struct mping *m, struct error *err)
{
	const char *name = m->c->opt.device;
	unsigned int index = name ? if_nametoindex(name) : 0;

	for (enum socket_role role = 0; index && role < SOCKETS; role++) {
		struct socket *s = &m->sockets[role];
		struct ip_prefix group = m->heard_group;

		if (!s->readable || bound_device(s) == index)
			continue;
		close_socket(s);
		if (role == SOCKET_GROUP ?
			    sockets_hear(m, &group, index, err) :
			    sockets_open(m, role, s->family, s->port, err))
			return -1;
	}
	return 0;
}

struct flow sockets_flow(const struct mping *m, const union ip_addr *to)
{
	const struct socket *s = &m->sockets[socket_for(to->sa.sa_family)];
	const struct client_options *o = &m->c->opt;
	struct flow flow = {
		.to = *to,
		.from = o->source,
		.device = bound_device(s),
		.mark = o->mark,
		.tos = o->tos,
	};

	if (to->sa.sa_family == AF_INET6 && to->in6.sin6_scope_id)
		flow.device = to->in6.sin6_scope_id;
	ip_set_port(&flow.from, s->port);
	return flow;
}

void sockets_close(struct mping *m)
{
	for (enum socket_role role = 0; role < SOCKETS; role++)
		close_socket(&m->sockets[role]);
}
