/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The PDUs of ES-IS, the end system to intermediate system protocol (ISO 9542,
 * RFC 995), as bytes. An ESH is a host's hello, an ISH is a router's, and an RD
 * is a redirect.
 */
#ifndef _XECHO_CLNP_ESIS_PDU_H
#define _XECHO_CLNP_ESIS_PDU_H

#include "clnp/wire/pdu.h"

#define ESIS_NLPID 0x82
#define ESIS_PDU_MAX 254
#define ESIS_LLADDR_LEN 6
/* As many of the longest addresses as one ESH holds. */
#define ESIS_ADDRESSES_MAX 11

enum esis_type {
	ESIS_ESH = 2,
	ESIS_ISH = 4,
	ESIS_RD = 6,
};

struct esis_pdu {
	enum esis_type type;
	u16 holding_time; /* in seconds */
	/* An ESH's NSAPs, end to end; an ISH's NET; an RD's destination. */
	const u8 *addresses;
	unsigned int count;
	/* RD: the better next hop, and its NET unless it is the destination. */
	const u8 *lladdr;
	const u8 *router;
	/* To compose an RD: the PDU that it is about, or NULL. */
	const struct clnp_pdu *cause;
};

/* Returns whether the PDU is sound. Options are checked for syntax only. */
bool esis_parse(struct esis_pdu *pdu, const u8 *bytes, unsigned int len);
/*
 * Takes at most ESIS_ADDRESSES_MAX addresses. Returns the length, or 0 if the
 * options that an RD must copy from its cause do not fit.
 */
unsigned int esis_compose(u8 bytes[ESIS_PDU_MAX], const struct esis_pdu *pdu);

#endif /* _XECHO_CLNP_ESIS_PDU_H */
