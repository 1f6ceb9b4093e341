/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which PDUs are echo requests, and answering them (RFC 1139, RFC 1575). A
 * request is either an ERQ, or a data PDU to the policy's request selector.
 */
#ifndef _XECHO_CLNP_ECHO_H
#define _XECHO_CLNP_ECHO_H

#include "clnp/table/context.h"

static inline bool clnp_is_data_to(const struct clnp_pdu *pdu, u8 selector)
{
	return clnp_type(pdu) == CLNP_DT &&
	       clnp_selector(clnp_destination(pdu)) == selector;
}

static inline bool clnp_is_request(const struct clnp_context *ctx,
				   const struct clnp_pdu *pdu)
{
	return clnp_type(pdu) == CLNP_ERQ ||
	       clnp_is_data_to(pdu, ctx->state->policy->clnp.request_selector);
}

static inline bool clnp_is_answer(const struct clnp_context *ctx,
				  const struct clnp_pdu *pdu)
{
	return clnp_type(pdu) == CLNP_ERP || clnp_type(pdu) == CLNP_ER ||
	       clnp_is_data_to(pdu, ctx->state->policy->clnp.reply_selector);
}

/*
 * The @data of an ERQ may begin with a model of the reply's header. If so, the
 * reply takes its lifetime from that model.
 */
static inline bool clnp_begins_with_model(const u8 *data, unsigned int len)
{
	return len > CLNP_LIFETIME && data[CLNP_PROTOCOL] == CLNP_NLPID &&
	       data[CLNP_LIFETIME];
}

/*
 * Whether the data of @pdu begins with a data PDU from the address that @pdu is
 * sent to. If so, it is a reply, whatever its selector. Two systems would
 * otherwise answer each other until the PDU could grow no more.
 */
bool clnp_quotes_own_data(const struct clnp_pdu *pdu);

/*
 * Writes the reply's header, of clnp_reply_header_len() octets. The reply's
 * data is the whole of @request, which must follow @header.
 */
void clnp_put_reply_header(u8 *header, struct clnp_pdu *request);

/*
 * Answers @pdu, a whole request that has been admitted, and consumes @skb. The
 * exception is an answered request of this host's own, which has no link to go
 * out on: then @skb holds the reply, for the caller to deliver.
 */
enum xecho_verdict clnp_reply(const struct clnp_context *ctx,
			      struct sk_buff *skb, struct clnp_pdu *pdu);

#endif /* _XECHO_CLNP_ECHO_H */
