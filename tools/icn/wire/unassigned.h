/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every number that we use and nobody has assigned. Each comes from a range
 * left to experiments or applications; docs/icn-wire.md has the same table.
 */
#ifndef XECHO_ICN_UNASSIGNED_H
#define XECHO_ICN_UNASSIGNED_H

enum {
	/* CCNx leaves 0x1000 to 0x1FFF to experiments. */
	CCNX_FORWARDING_HINT = 0x1000, /* a hop-by-hop header of Name TLVs */
	CCNX_ECHO_CODE = 0x1001, /* in the payload of a reply */

	/* NDN leaves 128 to 252 to applications; even types are not critical. */
	NDN_ECHO_CODE = 200, /* in the Content of a reply */
	NDN_ECHO_NO_CACHE = 202, /* in the ApplicationParameters of a request */

	/*
	 * NDNLPv2 lets a forwarder ignore an unknown header only if its type is
	 * a multiple of four from 800 to 959. Any other loses the packet.
	 */
	LP_RETURN_CODE = 952, /* beside a Nack: the reason as CCNx numbers it */
	LP_PATH_LABEL = 956,

	/* Suggested by RFC 9531. The first is accepted, and never sent. */
	NDN_PATH_LABEL = 0x0a,
	NDN_PATH_FLAGS = 0x0b,
	NDN_PATH_BITMAP = 0x0d,
	NDN_PATH_NEXTHOP = 0x0e,
	NDN_PATH_HOP_COUNT = 0x0f,

	/*
	 * A flag in the mode of an answer's label. RFC 9531 uses only 0 to 2.
	 */
	PATH_FLAG_PARTIAL = 0x80,

	/*
	 * Appended to records of NFD's datasets. Other readers skip these,
	 * because the types are even.
	 */
	STATUS_NAME = 240, /* general status: an administrative Name */
	STATUS_NO_ECHO = 242, /* a face or a route; empty */
	STATUS_UNREACHABLE = 244, /* a face; empty */
	STATUS_NEXT_HOP = 246, /* a configured route: its URI, as text */
};

#endif
