/* SPDX-License-Identifier: GPL-2.0 */
/* Writing and changing CLNP headers, as bytes. */
#ifndef _XECHO_CLNP_COMPOSE_H
#define _XECHO_CLNP_COMPOSE_H

#include "clnp/wire/pdu.h"

/*
 * A requester's identifiers are distinct already, so a reply's identifier is
 * derived from its request's. A counter would be a shared cache line, and would
 * reveal how much traffic other domains have.
 */
static inline u16 clnp_reply_id(u16 request_id)
{
	return request_id ^ 0x8000;
}

/* A header is begun, given options, and ended. @flags includes the type. */
void clnp_header_begin(u8 *header, u8 flags, u8 lifetime, const u8 *destination,
		       const u8 *source, u16 id);
/* Returns the new option, its value not yet set; NULL if it does not fit. */
u8 *clnp_header_add(u8 *header, enum clnp_option option, unsigned int len);
void clnp_header_end(u8 *header, unsigned int data_len);

/*
 * The header of the echo reply to @request, which must be sound. If @request
 * has no segmentation part, the caller must choose a value for @request->id.
 */
unsigned int clnp_reply_header_len(const struct clnp_pdu *request);
void clnp_compose_reply(u8 *header, const struct clnp_pdu *request,
			u8 lifetime);

/*
 * The header of an error report from @reporter that quotes @quoted octets of
 * @pdu. Returns false if the options that it must have do not fit.
 */
bool clnp_compose_report(u8 header[CLNP_HEADER_MAX], const struct clnp_pdu *pdu,
			 struct clnp_fault fault, const u8 *reporter,
			 unsigned int quoted);

/* The rest change a sound header in place. */

/*
 * Makes @header describe a segment with @len octets of data, which lie at
 * @offset in the data of the whole PDU.
 */
void clnp_set_segment(u8 *header, unsigned int offset, unsigned int len,
		      bool more);
/* @at is the offset of the route option. */
void clnp_advance_route(u8 *header, unsigned int at);
void clnp_record_route(u8 *header, unsigned int at, const u8 *title);

#endif /* _XECHO_CLNP_COMPOSE_H */
