// SPDX-License-Identifier: GPL-2.0
#include <net/ipv6.h>

#include "carrier.h"
#include "net.h"
#include "netlink.h"
#include "nl_check.h"
#include "nl_line.h"
#include "request.h"
#include "sight.h"

struct answer {
	enum xecho_verdict verdict;
	const struct xecho_line *line;
	bool cannot_carry;
};

static int check_name(struct genl_info *info, int type)
{
	if (!info->attrs[type] || xecho_nl_text_len(info->attrs[type]))
		return 0;
	NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[type], "not a link name");
	return -EINVAL;
}

static int parse_request(struct xecho_request *req, struct genl_info *info)
{
	const struct nlattr *source = info->attrs[XECHO_A_SOURCE];
	int len;

	if (GENL_REQ_ATTR_CHECK(info, XECHO_A_KIND) ||
	    GENL_REQ_ATTR_CHECK(info, XECHO_A_FAMILY) ||
	    GENL_REQ_ATTR_CHECK(info, XECHO_A_SOURCE) ||
	    GENL_REQ_ATTR_CHECK(info, XECHO_A_DEV) ||
	    check_name(info, XECHO_A_DEV) || check_name(info, XECHO_A_TARGET))
		return -EINVAL;
	req->kinds = nla_get_u32(info->attrs[XECHO_A_KIND]);
	req->family = nla_get_u32(info->attrs[XECHO_A_FAMILY]);
	len = nla_len(source);

	if (!is_power_of_2(req->kinds)) {
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[XECHO_A_KIND],
				    "a request is of one kind");
		return -EINVAL;
	}
	if ((req->kinds == XECHO_KIND_CLNP) != (req->family == XECHO_AF_NSAP) ||
	    (req->family == XECHO_AF_IPV4 && len != sizeof(struct in_addr)) ||
	    (req->family == XECHO_AF_IPV6 && len != sizeof(struct in6_addr))) {
		NL_SET_ERR_MSG_ATTR(info->extack, source,
				    "not a source for this kind and family");
		return -EINVAL;
	}
	xecho_prefix_set(&req->source, nla_data(source), len * 8);
	return 0;
}

/* Returns false if @attr, of this @type, does not suit the kind of @query. */
static bool parse_target(struct xecho_query *query, const struct nlattr *attr,
			 int type)
{
	const u8 by_address = XECHO_KIND_ADDRESS | XECHO_KIND_NEIGHBOR;

	query->value = nla_data(attr);
	query->len = nla_len(attr);
	switch (type) {
	case XECHO_A_TARGET_INDEX:
		query->index = nla_get_u32(attr);
		return query->kind == XECHO_KIND_INDEX;
	case XECHO_A_TARGET_NSAP:
		query->address = XECHO_ADDRESS_NSAP;
		return query->kind & by_address;
	case XECHO_A_TARGET_ADDRESS:
		if (query->len == sizeof(struct in_addr) ||
		    query->len == sizeof(struct in6_addr))
			query->address = XECHO_ADDRESS_IP;
		else if (query->len == ETH_ALEN ||
			 query->len == XECHO_EUI64_LEN)
			query->address = XECHO_ADDRESS_MAC;
		return query->address && query->kind & by_address;
	default:
		query->len = xecho_nl_text_len(attr);
		return true;
	}
}

/* Leaves @query empty if the request has no target. */
static int parse_query(struct xecho_query *query, u8 kind,
		       struct genl_info *info)
{
	static const int types[] = { XECHO_A_TARGET, XECHO_A_TARGET_INDEX,
				     XECHO_A_TARGET_ADDRESS,
				     XECHO_A_TARGET_NSAP };
	int i;

	for (i = 0; i < ARRAY_SIZE(types); i++) {
		const struct nlattr *attr = info->attrs[types[i]];

		if (!attr)
			continue;
		if (query->kind) {
			NL_SET_ERR_MSG_ATTR(info->extack, attr,
					    "a request has one target");
			return -EINVAL;
		}
		query->kind = kind;
		if (!parse_target(query, attr, types[i])) {
			NL_SET_ERR_MSG_ATTR(info->extack, attr,
					    "not a target for this kind");
			return -EINVAL;
		}
	}
	return 0;
}

/* A source that is not unicast gets no reply, whatever the policy allows. */
static bool is_unicast(u8 family, const struct nlattr *source)
{
	struct in6_addr ipv6;
	__be32 ipv4;

	switch (family) {
	case XECHO_AF_IPV4:
		ipv4 = nla_get_in_addr(source);
		return ipv4 && !ipv4_is_multicast(ipv4) &&
		       !ipv4_is_lbcast(ipv4);
	case XECHO_AF_IPV6:
		ipv6 = nla_get_in6_addr(source);
		return !ipv6_addr_any(&ipv6) && !ipv6_addr_is_multicast(&ipv6);
	default:
		return true;
	}
}

static void judge(struct xecho_request *req, struct answer *answer)
{
	const struct xecho_policy *policy = req->state->policy;
	const struct xecho_link *link = req->link;

	if (req->kinds == XECHO_KIND_CLNP && !(link->settings & XECHO_CLNP)) {
		answer->line = xecho_scope_setter(link->scope, XECHO_CLNP);
		return;
	}
	/*
	 * lo cannot carry CLNP frames, but this host's own requests count as
	 * coming in on it, so it is exempt.
	 */
	if (req->kinds == XECHO_KIND_CLNP &&
	    !(link->dev->flags & IFF_LOOPBACK) &&
	    !xecho_dev_carries_clnp(link->dev)) {
		answer->cannot_carry = true;
		return;
	}
	if (!policy->wanted[xecho_kinds_proto(req->kinds)]) {
		/* A probe line sorts first. */
		if (policy->line_count &&
		    policy->lines[0].type == XECHO_LINE_TYPE_PROBE)
			answer->line = &policy->lines[0];
		return;
	}
	answer->verdict = xecho_admit_policy(req);
	answer->line = answer->verdict == XECHO_VERDICT_NOT_ACCEPTED ?
			       xecho_scope_setter(link->scope, XECHO_ACCEPT) :
			       req->rule;
}

static int put_sight(struct sk_buff *reply, const struct xecho_request *req,
		     struct xecho_query query, const struct nlattr *name)
{
	struct xecho_sighting seen;

	/*
	 * Only a name query carries a name on the wire. With any other kind,
	 * @name just says which link the user means.
	 */
	if (name && query.kind != XECHO_KIND_NAME)
		seen = xecho_sight_link(req->link,
					xecho_link_by_name(req->state,
							   nla_data(name)));
	else
		seen = xecho_sight_query(req->state, req->link, query);
	return nla_put_u32(reply, XECHO_A_SIGHT, seen.sight) ||
	       xecho_nl_put_line(reply, XECHO_A_SIGHT_LINE, seen.line) ||
	       (seen.link &&
		nla_put_string(reply, XECHO_A_SIGHT_DEV, seen.link->name));
}

static int fill_reply(struct sk_buff *reply, struct xecho_request *req,
		      struct xecho_query query, struct genl_info *info)
{
	const struct nlattr *target = info->attrs[XECHO_A_TARGET];
	const struct nlattr *dev = info->attrs[XECHO_A_DEV];
	struct answer answer = { .verdict = XECHO_VERDICT_OFF };
	struct net *net = genl_info_net(info);

	req->state = xecho_net_state(xecho_net(net));
	if (req->state)
		req->link = xecho_link_by_name(req->state, nla_data(dev));
	if (req->state ? !req->link :
			 !dev_get_by_name_rcu(net, nla_data(dev))) {
		NL_SET_ERR_MSG_ATTR(info->extack, dev, "no such link");
		return -ENODEV;
	}
	if (req->link)
		judge(req, &answer);
	if (answer.verdict == XECHO_VERDICT_ANSWERED &&
	    !is_unicast(req->family, info->attrs[XECHO_A_SOURCE]))
		answer = (struct answer){ XECHO_VERDICT_NOT_UNICAST };
	if (req->link && query.kind && put_sight(reply, req, query, target))
		return -EMSGSIZE;
	if (nla_put_u32(reply, XECHO_A_VERDICT, answer.verdict) ||
	    xecho_nl_put_line(reply, XECHO_A_LINE, answer.line) ||
	    (answer.cannot_carry &&
	     nla_put_flag(reply, XECHO_A_CANNOT_CARRY)) ||
	    (xecho_protocol_loaded(xecho_kinds_proto(req->kinds)) &&
	     nla_put_flag(reply, XECHO_A_LOADED)))
		return -EMSGSIZE;
	return 0;
}

int xecho_nl_check(struct sk_buff *skb, struct genl_info *info)
{
	struct xecho_request req = {};
	struct xecho_query query = {};
	struct sk_buff *reply;
	int err;

	err = parse_request(&req, info) ?: parse_query(&query, req.kinds, info);
	if (err)
		return err;
	reply = xecho_nl_reply_new(info);
	if (!reply)
		return -ENOMEM;
	/*
	 * The lookups run as they do for a packet. BH must be off because Linux
	 * 6.1 guards its neighbour tables with RCU-bh.
	 */
	rcu_read_lock();
	local_bh_disable();
	err = fill_reply(reply, &req, query, info);
	local_bh_enable();
	rcu_read_unlock();
	return xecho_nl_reply_send(reply, info, err);
}
