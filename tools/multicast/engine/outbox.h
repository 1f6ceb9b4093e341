/* SPDX-License-Identifier: GPL-2.0 */
/* A server's answers on their way out of one socket, many to a system call. */
#ifndef XECHO_MULTICAST_OUTBOX_H
#define XECHO_MULTICAST_OUTBOX_H

#include <sys/uio.h>
#include "lib/addr.h"

/* Requests whose answers may be added between two flushes. */
#define OUTBOX_REQUESTS 128

struct path {
	union ip_addr *to;
	const union ip_addr *from;
	int ifindex; /* 0 follows the routes */
	int ttl; /* 0 is the socket's */
};

/* From @local, which a request reached on the link @ifindex, back to @client. */
struct path path_to_client(union ip_addr *client, const union ip_addr *local,
			   int ifindex, int ttl);

/* The data and @path->to must last until the flush. Returns its place. */
unsigned int outbox_add(const struct path *path, struct iovec data);
/*
 * Sends @data too along the paths at @place and after it, the unicast and the
 * multicast one. The kernel then routes each path once, and cuts the datagrams
 * apart late. False if that is not possible for this length, or they are full.
 */
bool outbox_repeat_pair(unsigned int place, struct iovec data);

void outbox_flush(int fd);
/*
 * Time in the outbox would show as delay in the network. So this gives an Echo
 * Reply its Server Timestamp, and sends it at once, after all that waits.
 */
void outbox_send_stamped(int fd, const struct path *path, struct iovec data);

#endif
