/* SPDX-License-Identifier: GPL-2.0 */
/* This node's place in the network: its address, its accounts, its routes. */
#ifndef ILPINGD_NODE_H
#define ILPINGD_NODE_H

#include "interledger/link/uplink.h"
#include "interledger/daemon/config.h"

/* A peer or the parent; the owner of its links. */
struct account {
	char name[PEER_NAME_SIZE]; /* empty for the parent */
	struct link_config link_config;
	struct token incoming;
	struct bucket bucket;
	/* Only a peer has these; the parent's link is the uplink. */
	struct dialer dialer;
	struct link *http;
	LIST_HEAD(, link) btp; /* the newest first */
};

/* The node passes Prepares and health checks to these. */
struct node_handlers {
	void (*prepare)(struct request *request,
			const struct ilp_packet *prepare);
	/* As the gate's intercept(). */
	bool (*health)(struct server_conn *conn,
		       struct evhttp_request *request);
};

/* Starts the node, or switches it over from @old; on failure changes nothing. */
int node_apply(struct event_base *base, const struct config *config,
	       const struct config *old, const struct node_handlers *handlers,
	       struct error *err);
void node_stop(void);
/* Whether an asynchronous Fulfill is undelivered. node_stop() would drop it. */
bool node_owes_fulfill(void);

/* The address is empty until the parent has told it. */
const struct ildcp_info *node_self(void);
/* The link to the parent, or NULL if there is no parent. */
const struct uplink *node_uplink(void);
const char *account_name(const struct account *account);

/* Whom a packet for @destination goes to, or NULL. */
struct account *node_route(struct span destination);
/*
 * The link on which to send to @account, or NULL. It prefers @arrival, the link
 * that the ping came by, if that belongs to @account and can send.
 */
struct link *account_link(struct account *account, struct link *arrival);

#endif
