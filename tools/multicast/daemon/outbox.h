/* SPDX-License-Identifier: GPL-2.0 */
/* mpingd's answers on their way out of one socket, many to a system call. */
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

/* The data and @path->to must last until the flush. Returns its place. */
unsigned int outbox_add(const struct path *path, struct iovec data);
/*
 * Sends @data too along the paths at @place and after it, the unicast and the
 * multicast one. The kernel then routes each path once, and cuts the datagrams
 * apart late. False if that is not possible for this length, or they are full.
 */
bool outbox_repeat_pair(unsigned int place, struct iovec data);

void outbox_flush(int fd);

#endif
