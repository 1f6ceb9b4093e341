/* SPDX-License-Identifier: GPL-2.0 */
/* What a PROBE request (RFC 8335), or "xechoctl check", asks about. */
#ifndef _XECHO_QUERY_H
#define _XECHO_QUERY_H

#include <linux/types.h>
#include <linux/xecho.h>

enum xecho_address {
	XECHO_ADDRESS_UNKNOWN,
	XECHO_ADDRESS_IP, /* 4 or 16 bytes */
	XECHO_ADDRESS_MAC, /* 6 or 8 */
	XECHO_ADDRESS_NSAP, /* 2 to XECHO_NSAP_MAX */
};

struct xecho_query {
	/* An address, or a name that holds no NUL and need not end in one. */
	const u8 *value;
	union {
		u32 len;
		u32 index;
	};
	u8 kind; /* enum xecho_kind; 0 if there is no well-formed query */
	u8 address; /* enum xecho_address */
};

#endif /* _XECHO_QUERY_H */
