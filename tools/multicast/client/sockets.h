/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Both replies come to one port. A socket for each IP version sends, and gets
 * the unicast one. A socket that is bound to the group gets the other, so that
 * neither can pass for the other. None is connected, since network address
 * translation (NAT) or a server with several addresses may change the source.
 */
#ifndef XECHO_MULTICAST_SOCKETS_H
#define XECHO_MULTICAST_SOCKETS_H

#include "multicast/client/mping.h"

static inline enum socket_role socket_for(int family)
{
	return family == AF_INET ? SOCKET_IPV4 : SOCKET_IPV6;
}

/* Opens a unicast socket; @port may be 0. A failure sets errno and @err. */
int sockets_open(struct mping *m, enum socket_role role, int family,
		 uint16_t port, struct error *err);
/* Makes SOCKET_GROUP hear @group, which needs @link if it has link scope. */
int sockets_hear(struct mping *m, const struct ip_prefix *group,
		 unsigned int link, struct error *err);
/* Opens the sockets again if the link that -I names has been made anew. */
int sockets_follow_device(struct mping *m, struct error *err);
/* What the routing rules see of a request to @to. */
struct flow sockets_flow(const struct mping *m, const union ip_addr *to);
void sockets_close(struct mping *m);

#endif
