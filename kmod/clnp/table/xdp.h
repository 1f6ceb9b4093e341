/* SPDX-License-Identifier: GPL-2.0 */
/* What xecho_xdp hands over: a request in its buffer, and memory for flows. */
#ifndef _XECHO_CLNP_XDP_H
#define _XECHO_CLNP_XDP_H

#include <linux/if_ether.h>

struct xecho_link;

#define CLNP_FLOWS 2048
/* Enough for two of the longest addresses, and the QoS and priority options. */
#define CLNP_FLOW_HEADER_SIZE 64

/* What a flow was found under. After any change that matters, this differs. */
struct clnp_flow_basis {
	unsigned long version;
	/* Only ever compared, since it may have been freed. */
	const struct xecho_link *link;
	u32 changes;
};

/* receive/flow.h explains these. The caller only provides the memory, zeroed. */
struct clnp_flow {
	struct clnp_flow_basis basis;
	unsigned long expires;
	/* Of a request, with its data. */
	u16 len;
	u8 source_at;
	u8 id_at;
	u8 sender[ETH_ALEN];
	u8 next_hop[ETH_ALEN];
	u8 request[CLNP_FLOW_HEADER_SIZE];
	u8 reply[CLNP_FLOW_HEADER_SIZE];
};

struct clnp_direct {
	/* These three describe the request on entry, and the reply after XDP_TX. */
	u8 *pdu;
	unsigned int len;
	/* The other system's MAC address. */
	u8 lladdr[ETH_ALEN];
	/* CLNP_FLOWS that nothing else uses meanwhile, or NULL. */
	struct clnp_flow *flows;
};

#endif /* _XECHO_CLNP_XDP_H */
