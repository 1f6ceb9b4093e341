/* SPDX-License-Identifier: GPL-2.0 */
/* Choosing next hops: by the path label, or else by the strategy. */
#ifndef XECHO_ICN_NEXTHOP_H
#define XECHO_ICN_NEXTHOP_H

#include "icn/daemon/pit.h"
#include "icn/daemon/routes.h"

/* Finds the @hops that @r may take, or says why there are none. */
enum reason nexthop_route(const struct request *r, struct hops *hops);

enum occasion {
	SEND_FIRST, /* from a face that was not yet waiting */
	/* A retransmission, or for a waiter that outlasts what was sent. */
	SEND_AGAIN,
	SEND_ELSEWHERE, /* a next hop has failed: only to those not yet tried */
};

/*
 * Sends @r upstream for @entry, unless an Interest that is already on its way
 * will do. Returns why it could not. It may remove elements of @hops.
 */
enum reason nexthop_send(const struct request *r, struct hops *hops,
			 struct pending *entry, enum occasion occasion,
			 int64_t now);

#endif
