/* SPDX-License-Identifier: GPL-2.0 */
/* Handling a request of either IP version: admit, parse, look up, reply. */
#ifndef _XECHO_ICMP_RESPONDER_H
#define _XECHO_ICMP_RESPONDER_H

#include "net.h"

/*
 * Answers or refuses the request, counts it, and consumes @skb, whose transport
 * header is the ICMP message. Needs RCU with BH off.
 */
void probe_respond(const struct probe_responder *responder,
		   const struct xecho_state *state, struct sk_buff *skb,
		   enum xecho_af family);

#endif /* _XECHO_ICMP_RESPONDER_H */
