/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The netlink sockets that send echo requests, and which of them an answer is
 * for. Each request gets a 16-bit number that no other in the namespace has. It
 * travels in the header, which both replies and error reports quote.
 */
#ifndef _XECHO_CLNP_CLIENT_H
#define _XECHO_CLNP_CLIENT_H

#include <linux/uidgid.h>
#include <net/genetlink.h>

#include "clnp/table/awaited.h"
#include "clnp/wire/pdu.h"

struct clnp_clients {
	/* The netlink family of the messages that carry answers. */
	const struct genl_family *family;
	/* Each struct clnp_request, by its number. Read under RCU. */
	struct xarray requests;
	struct clnp_awaited awaited;
	struct list_head list;
	unsigned int count;
	unsigned int request_count;
	struct mutex mutex; /* for every change */
};

struct clnp_request {
	/*
	 * The socket that sent it. Once that closes, another socket may take
	 * @portid, so no answer is delivered if @sk is dead.
	 */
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

void clnp_clients_init(struct clnp_clients *clients,
		       const struct genl_family *family);
void clnp_clients_destroy(struct clnp_clients *clients);

/*
 * Keeps a copy of @model, until its socket closes or has sent many more, and
 * sets its number. @user is invalid for a privileged socket. Sleeps.
 */
int clnp_client_remember(struct clnp_clients *clients, kuid_t user,
			 struct clnp_request *model);
/* Forgets the closed sockets that had this netlink port ID. */
void clnp_client_close(struct clnp_clients *clients, u32 portid);

#endif /* _XECHO_CLNP_CLIENT_H */
