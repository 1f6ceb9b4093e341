/* SPDX-License-Identifier: GPL-2.0 */
/* Sending a reply in the request's own skb. */
#ifndef _XECHO_ICMP_REPLY_H
#define _XECHO_ICMP_REPLY_H

#include "route.h"

int probe_reply_init(void);
void probe_reply_exit(void);

/*
 * The skb is linear and ours to write, and its ICMP message is the reply
 * already. If this passes it to the stack, it sets req->skb to NULL.
 */
enum xecho_verdict probe_reply(struct probe_routes __percpu *routes,
			       struct probe_request *req);

#endif /* _XECHO_ICMP_REPLY_H */
