/* SPDX-License-Identifier: GPL-2.0 */
/* mpingd's answers on their way out of one socket, many to a system call. */
#ifndef XECHO_MULTICAST_OUTBOX_H
#define XECHO_MULTICAST_OUTBOX_H

#include <sys/uio.h>
#include "lib/addr.h"

/* Requests whose answers may be added between two flushes. */
#define OUTBOX_REQUESTS 32

struct path {
	union ip_addr *to;
	const union ip_addr *from;
	int ifindex; /* 0 follows the routes */
	int ttl; /* 0 is the socket's */
};

/* The data and @path->to must last until the flush. */
void outbox_add(const struct path *path, struct iovec data);
/*
 * Sends @data along the last two paths too, the unicast and the multicast one.
 * The kernel then routes each path once, and cuts the datagrams apart late.
 * False if that is not possible for this length.
 */
bool outbox_repeat_pair(struct iovec data);
void outbox_flush(int fd);

#endif
