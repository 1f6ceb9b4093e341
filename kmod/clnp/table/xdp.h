/* SPDX-License-Identifier: GPL-2.0 */
/* What xecho_xdp hands over: a request in its buffer, and memory for flows. */
#ifndef _XECHO_CLNP_XDP_H
#define _XECHO_CLNP_XDP_H

#include <linux/if_ether.h>

struct xecho_link;

#define CLNP_FLOWS 2048
/* Enough for two of the longest addresses, and the QoS and priority options. */
#define CLNP_FLOW_HEADER_SIZE 64

/*
 * The versions of what a flow depends on. A cached flow is valid only while its
 * basis equals the current one.
 */
struct clnp_flow_basis {
	unsigned long version;
	/* A cached flow only compares this, since it may have been freed. */
	const struct xecho_link *link;
	u32 changes;
};

/* receive/flow.h explains these. The caller only provides the memory, zeroed. */
struct clnp_flow {
	struct clnp_flow_basis basis;
	unsigned long expires;
	/* The length of a request, with its data. */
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
	/*
	 * An array of CLNP_FLOWS flows that nothing else uses during the call,
	 * or NULL.
	 */
	struct clnp_flow *flows;
};

#endif /* _XECHO_CLNP_XDP_H */
