// SPDX-License-Identifier: GPL-2.0
#include "clnp/send/notify.h"

#define GFP_PACKET (GFP_ATOMIC | __GFP_NOWARN)
/* Longer data is put in pages, because a large atomic allocation may fail. */
#define LINEAR_DATA_MAX 2048
/* Room for every attribute but the data and the routes. */
#define FIELDS_SIZE 256

/*
 * The most room that a recorded route can need as attributes. The worst case is
 * an entry of two octets, which becomes an attribute of eight.
 */
static unsigned int route_size(const struct clnp_pdu *pdu)
{
	const u8 *route = clnp_option(pdu, CLNP_RECORD_ROUTE);

	return route ? 4 * clnp_option_size(route) : 0;
}

static int put_route(struct sk_buff *msg, int type, const struct clnp_pdu *pdu)
{
	const u8 *route = clnp_option(pdu, CLNP_RECORD_ROUTE);
	unsigned int at, end;
	struct nlattr *nest;

	if (!route)
		return 0;
	nest = nla_nest_start(msg, type);
	if (!nest || (route[CLNP_ROUTE_POINTER] == CLNP_ROUTE_FULL &&
		      nla_put_flag(msg, XECHO_CLNP_A_ROUTE_FULL)))
		return -EMSGSIZE;
	end = clnp_recorded_end(route);
	for (at = CLNP_ROUTE_ENTRIES; at < end;
	     at += clnp_address_size(route + at))
		if (clnp_nl_put_address(msg, XECHO_CLNP_A_ROUTE_NET,
					route + at))
			return -EMSGSIZE;
	nla_nest_end(msg, nest);
	return 0;
}

static bool put_fields(struct sk_buff *msg, const struct clnp_context *ctx,
		       const struct clnp_request *request,
		       const struct clnp_pdu *pdu,
		       const struct clnp_pdu *quoted, u64 now)
{
	return !(nla_put_u32(msg, XECHO_CLNP_A_COOKIE, request->cookie) ||
		 clnp_nl_put_address(msg, XECHO_CLNP_A_SOURCE,
				     clnp_source(pdu)) ||
		 clnp_nl_put_address(msg, XECHO_CLNP_A_DESTINATION,
				     clnp_destination(pdu)) ||
		 nla_put_u32(msg, XECHO_CLNP_A_IFINDEX, ctx->link->ifindex) ||
		 nla_put_u64_64bit(msg, XECHO_CLNP_A_TIME, now,
				   XECHO_CLNP_A_PAD) ||
		 nla_put_u64_64bit(msg, XECHO_CLNP_A_ROUND_TRIP,
				   now - request->sent, XECHO_CLNP_A_PAD) ||
		 nla_put_u32(msg, XECHO_CLNP_A_LENGTH, pdu->len) ||
		 nla_put_u8(msg, XECHO_CLNP_A_LIFETIME,
			    pdu->header[CLNP_LIFETIME]) ||
		 nla_put_u8(msg, XECHO_CLNP_A_REQUEST_LIFETIME,
			    quoted->header[CLNP_LIFETIME]) ||
		 put_route(msg, XECHO_CLNP_A_REQUEST_ROUTE, quoted) ||
		 put_route(msg, XECHO_CLNP_A_REPLY_ROUTE, pdu));
}

static int put_reason(struct sk_buff *msg, const struct clnp_pdu *report)
{
	const u8 *value = clnp_option(report, CLNP_REASON) + CLNP_OPTION_VALUE;

	return nla_put_u8(msg, XECHO_CLNP_A_REASON, value[0]) ?:
		       nla_put_u8(msg, XECHO_CLNP_A_POINTER, value[1]);
}

/*
 * Puts the bytes of @skb from @at on into the data attribute. They may go into
 * pages, so no attribute can follow this one.
 */
static int put_data(struct sk_buff *msg, const struct sk_buff *skb,
		    unsigned int at)
{
	unsigned int len = skb->len - at, step;
	bool linear = len <= LINEAR_DATA_MAX;
	struct nlattr *attr;

	attr = nla_reserve(msg, XECHO_CLNP_A_DATA, linear ? len : 0);
	if (!attr)
		return -EMSGSIZE;
	if (linear)
		return skb_copy_bits(skb, at, nla_data(attr), len);
	attr->nla_len = nla_attr_size(len);
	for (; at < skb->len; at += step) {
		struct page *page = alloc_page(GFP_PACKET | __GFP_ZERO);

		if (!page)
			return -ENOMEM;
		step = min_t(u32, skb->len - at, PAGE_SIZE);
		skb_add_rx_frag(msg, skb_shinfo(msg)->nr_frags, page, 0,
				NLA_ALIGN(step), PAGE_SIZE);
		if (skb_copy_bits(skb, at, page_address(page), step))
			return -EFAULT;
	}
	return 0;
}

int clnp_nl_answer(const struct clnp_context *ctx,
		   const struct clnp_request *request,
		   const struct sk_buff *skb, const struct clnp_pdu *pdu,
		   const struct clnp_pdu *quoted)
{
	unsigned int data_at = pdu->header_len + quoted->header_len;
	unsigned int size = FIELDS_SIZE + route_size(pdu) + route_size(quoted);
	bool is_report = clnp_type(pdu) == CLNP_ER;
	u64 now = ktime_get_ns();
	struct sk_buff *msg;
	int err;

	if (skb->len - data_at <= LINEAR_DATA_MAX)
		size += skb->len - data_at;
	msg = genlmsg_new(size, GFP_PACKET);
	if (!msg)
		return -ENOMEM;
	if (!genlmsg_put(msg, request->portid, 0, ctx->stack->clients->family,
			 0,
			 is_report ? XECHO_CLNP_CMD_REPORT_NTF :
				     XECHO_CLNP_CMD_REPLY_NTF) ||
	    !put_fields(msg, ctx, request, pdu, quoted, now))
		err = -EMSGSIZE;
	else if (is_report)
		err = put_reason(msg, pdu);
	else
		err = put_data(msg, skb, data_at);
	if (err) {
		nlmsg_free(msg);
		return err;
	}
	/* genlmsg_end() would leave the pages out. */
	nlmsg_hdr(msg)->nlmsg_len = msg->len;
	return genlmsg_unicast(ctx->state->net, msg, request->portid);
}
