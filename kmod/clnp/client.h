/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The netlink sockets that send echo requests, and which of them an answer is
 * for. Each request gets a 16-bit number that no other in the namespace has. It
 * travels in the header, which both replies and error reports quote.
 */
#ifndef _XECHO_CLNP_CLIENT_H
#define _XECHO_CLNP_CLIENT_H

#include <linux/uidgid.h>

#include "awaited.h"

struct clnp_clients {
	/* Of struct clnp_request, by number. Read under RCU. */
	struct xarray requests;
	struct clnp_awaited awaited;
	struct list_head list;
	unsigned int count;
	unsigned int request_count;
	struct mutex mutex; /* for every change */
};

struct clnp_request {
	/* Closed before its port is free for another socket to take. */
	struct sock *sk;
	struct clnp_awaited_system *awaited;
	u32 portid;
	u32 cookie;
	u64 sent;
	/* The domain that it went out in. */
	int vrf;
	char label[XECHO_LABEL_SIZE];
	u16 number;
	u8 type;
	bool reported;
	u8 destination[CLNP_ADDRESS_SIZE];
	union {
		struct list_head list;
		struct rcu_head rcu;
	};
};

void clnp_clients_init(struct clnp_clients *clients);
void clnp_clients_destroy(struct clnp_clients *clients);

/*
 * Keeps a copy of @model, until its socket closes or has sent many more, and
 * sets its number. @user is invalid for a privileged socket. Sleeps.
 */
int clnp_client_remember(struct clnp_clients *clients, kuid_t user,
			 struct clnp_request *model);
/* Forgets the closed sockets that had this port. */
void clnp_client_close(struct clnp_clients *clients, u32 portid);

/* Whether a request that is remembered went to @system, in this domain. */
bool clnp_client_awaits(const struct clnp_context *ctx, const u8 *system);
/* Consumes @skb, a whole reply or error report for this host. */
void clnp_client_answer(const struct clnp_context *ctx, struct sk_buff *skb,
			const struct clnp_pdu *pdu);

#endif /* _XECHO_CLNP_CLIENT_H */
