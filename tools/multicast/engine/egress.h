/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The links on which a multicast reply leaves. A server cannot see the joins,
 * but they follow the routes to its address, as the request did. So the link
 * where the request arrived always gets the reply.
 *
 * If the address is on another link, routers may send the joins there instead;
 * and if it is on lo, to any of several uplinks. Such a reply is copied to the
 * link that has the address, and to the links of the route to the client. A
 * router takes a source's multicast from one link only, so the client gets one.
 */
#ifndef XECHO_MULTICAST_EGRESS_H
#define XECHO_MULTICAST_EGRESS_H

#include "multicast/engine/outbox.h"

/*
 * Sends the copies of a multicast reply to @client, if it needs any. @path is
 * that of the reply itself, which the caller sends.
 */
void egress_send_copies(int fd, const struct path *path,
			const union ip_addr *client, struct iovec data,
			int64_t now);
/* Frees what is remembered of the routes. */
void egress_forget(void);

#endif
