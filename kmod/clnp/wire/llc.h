/* SPDX-License-Identifier: GPL-2.0 */
/* What stands between the MAC addresses of a frame and its PDU. */
#ifndef _XECHO_CLNP_LLC_H
#define _XECHO_CLNP_LLC_H

#include <linux/if_ether.h>

/*
 * The LLC (logical link control) header. Both service access points are that of
 * ISO's network layer, and the frame's type is unnumbered information.
 */
#define CLNP_LLC "\xfe\xfe\x03"
#define CLNP_LLC_SIZE 3

#define ETH_P_JUMBO_LLC 0x8870
/* GRE's protocol number for a bare PDU, which has no LLC header. */
#define CLNP_GRE_PROTOCOL 0x00fe

/* The longest PDU in an IEEE 802.3 frame. */
#define CLNP_802_3_MTU (ETH_DATA_LEN - CLNP_LLC_SIZE)

/* An IEEE 802.3 frame gives its length. One too long for that has an EtherType. */
static inline u16 clnp_length_or_type(unsigned int pdu_len)
{
	unsigned int len = CLNP_LLC_SIZE + pdu_len;

	return len > ETH_DATA_LEN ? ETH_P_JUMBO_LLC : len;
}

#endif /* _XECHO_CLNP_LLC_H */
