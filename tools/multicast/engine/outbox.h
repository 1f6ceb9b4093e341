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

/* Makes the outbox call @failed with the errno of each answer that cannot be sent. */
void outbox_on_failure(void (*failed)(const union ip_addr *to, int error,
				      void *ctx),
		       void *ctx);

/* The path back to @client, whose request reached @local on link @ifindex. */
struct path path_to_client(union ip_addr *client, const union ip_addr *local,
			   int ifindex, int ttl);

/* The data and @path->to must last until the flush. Returns its place. */
unsigned int outbox_add(const struct path *path, struct iovec data);
/*
 * Appends @data, as a UDP segment, to the unicast reply at @place and the
 * multicast one after it, so that the kernel routes each only once. Returns
 * false if @data is too long or of another length, or they are full.
 */
bool outbox_repeat_pair(unsigned int place, struct iovec data);

void outbox_flush(int fd);
/*
 * Time in the outbox would show as delay in the network. So this gives an Echo
 * Reply its Server Timestamp, and sends it at once, after all that waits.
 */
void outbox_send_stamped(int fd, const struct path *path, struct iovec data);
/* Sends @data at once, and leaves what waits in its places. */
void outbox_send_aside(int fd, const struct path *path, struct iovec data);

#endif
