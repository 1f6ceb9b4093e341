/* SPDX-License-Identifier: GPL-2.0 */
/* UDP sockets, read and written many datagrams to a system call. */
#ifndef XECHO_ICN_PORT_H
#define XECHO_ICN_PORT_H

#include <event2/event.h>
#include "icn/link/uri.h"
#include "icn/wire/packet.h"

struct port {
	int fd;
	struct event *event;
	union ip_addr addr;
	bool listening; /* false if it was opened only to reach next hops */
};

/* Where a datagram was sent to, so that the answer comes from there. */
union control {
	size_t align;
	uint8_t room[CMSG_SPACE(sizeof(struct in6_pktinfo))];
};

struct return_address {
	const struct port *port;
	union ip_addr remote;
	union control control;
	size_t control_len;
};

struct port_hooks {
	void (*received)(const struct return_address *from, struct span frame);
	/* May come from within port_send(). */
	void (*unreachable)(const struct port *port,
			    const union ip_addr *remote, int error);
};

void ports_start(struct event_base *loop, const struct port_hooks *with);
void ports_stop(void);

/* Takes over @fd, which is bound to @uri. 0, or -1 with errno. */
int port_listen(int fd, const struct uri *uri);
/* The port from which to send to a next hop; NULL with errno. */
const struct port *port_towards(const struct uri *uri);
/* Queues a frame, which leaves before the loop waits again. */
void port_send(const struct return_address *to, struct span frame);

#endif
