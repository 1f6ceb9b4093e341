// SPDX-License-Identifier: GPL-2.0
#include "core/refuse.h"
#include "clnp/nl_learned.h"
#include "clnp/table/net.h"

#define A(name) XECHO_CLNP_A_LEARNED_##name

static const struct nla_policy route_policy[A(MAX) + 1] = {
	[A(PREFIX)] = NLA_POLICY_RANGE(NLA_BINARY, 1, XECHO_NSAP_MAX - 1),
	[A(AREA)] = { .type = NLA_FLAG },
	[A(IFINDEX)] = NLA_POLICY_MIN(NLA_S32, 1),
	[A(VIA)] = NLA_POLICY_RANGE(NLA_BINARY, 2, XECHO_NSAP_MAX),
	[A(LLADDR)] = NLA_POLICY_ETH_ADDR,
	[A(DISCARD)] = { .type = NLA_FLAG },
};

const struct nla_policy clnp_nl_learned_policy[XECHO_CLNP_A_TOTAL + 1] = {
	[XECHO_CLNP_A_LEARNED] = NLA_POLICY_NESTED(route_policy),
	[XECHO_CLNP_A_FIRST] = { .type = NLA_U32 },
	[XECHO_CLNP_A_TOTAL] = { .type = NLA_U32 },
};

static int parse_route(struct clnp_learned_route *route,
		       const struct nlattr *nest,
		       struct netlink_ext_ack *extack)
{
	struct xecho_hop *hop = &route->hop;
	struct nlattr *tb[A(MAX) + 1];
	int err;

	err = nla_parse_nested(tb, A(MAX), nest, route_policy, extack);
	if (err)
		return err;
	memset(route, 0, sizeof(*route));
	if (tb[A(PREFIX)])
		xecho_prefix_set(&route->prefix, nla_data(tb[A(PREFIX)]),
				 nla_len(tb[A(PREFIX)]) * 8);
	if (tb[A(IFINDEX)])
		route->ifindex = nla_get_s32(tb[A(IFINDEX)]);
	if (tb[A(VIA)])
		hop->via_len = nla_memcpy(hop->via, tb[A(VIA)],
					  sizeof(hop->via));
	if (tb[A(LLADDR)])
		nla_memcpy(hop->lladdr, tb[A(LLADDR)], ETH_ALEN);
	route->area = tb[A(AREA)];
	hop->discard = tb[A(DISCARD)];

	if (hop->discard == (tb[A(VIA)] || tb[A(LLADDR)]))
		return XECHO_REFUSE(
			extack, nest, EINVAL,
			"a route either has a next hop or discards");
	if (!hop->discard && !route->ifindex)
		return XECHO_REFUSE(extack, nest, EINVAL,
				    "a next hop needs a link");
	if (hop->via_len && hop->via[hop->via_len - 1])
		return XECHO_REFUSE(extack, tb[A(VIA)], EINVAL,
				    "a NET ends in the selector 00");
	if (tb[A(LLADDR)] && !is_valid_ether_addr(hop->lladdr))
		return XECHO_REFUSE(extack, tb[A(LLADDR)], EINVAL,
				    "not a unicast MAC address");
	if (route->area &&
	    xecho_prefix_len(&route->prefix) / 8 + CLNP_SYSTEM_ID_LEN >=
		    XECHO_NSAP_MAX)
		return XECHO_REFUSE(extack, nest, EINVAL,
				    "an area has at most 13 octets");
	return 0;
}

/* Begins the owner's draft, or checks that the message continues it. */
static int open_draft(struct clnp_route_owner *owner, struct genl_info *info)
{
	const struct nlattr *first = info->attrs[XECHO_CLNP_A_FIRST];
	const struct nlattr *total = info->attrs[XECHO_CLNP_A_TOTAL];
	const struct clnp_learned_table *draft = owner->draft;

	if (GENL_REQ_ATTR_CHECK(info, XECHO_CLNP_A_TOTAL))
		return -EINVAL;
	if (nla_get_u32(total) > XECHO_CLNP_LEARNED_MAX)
		return XECHO_REFUSE(
			info->extack, total, ERANGE,
			"the most routes of one socket is " __stringify(
				XECHO_CLNP_LEARNED_MAX));
	if (!first || !nla_get_u32(first))
		return clnp_learned_begin(owner, nla_get_u32(total));
	if (!draft || draft->count != nla_get_u32(first) ||
	    draft->total != nla_get_u32(total))
		return XECHO_REFUSE(
			info->extack, first, EINVAL,
			"the message does not continue the table that was begun");
	return 0;
}

static int fill_draft(struct clnp_learned_table *draft, struct genl_info *info)
{
	struct clnp_learned_route route;
	const struct nlattr *attr;
	int left, err;

	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, left) {
		if (nla_type(attr) != XECHO_CLNP_A_LEARNED)
			continue;
		err = parse_route(&route, attr, info->extack);
		if (err)
			return err;
		if (draft->count == draft->total)
			return XECHO_REFUSE(
				info->extack, attr, EINVAL,
				"there are more routes than the total");
		if (clnp_learned_add(draft, &route))
			return XECHO_REFUSE(
				info->extack, attr, E2BIG,
				"the most routes for one prefix is " __stringify(
					XECHO_CLNP_HOPS_MAX));
		cond_resched();
	}
	return 0;
}

int clnp_nl_learned_set(struct sk_buff *msg, struct genl_info *info)
{
	struct clnp_learned *learned = &clnp_net(genl_info_net(info))->learned;
	struct clnp_route_owner *owner;
	int err;

	mutex_lock(&learned->mutex);
	owner = clnp_learned_owner(learned, NETLINK_CB(msg).sk,
				   info->snd_portid);
	err = PTR_ERR_OR_ZERO(owner);
	if (!err) {
		err = open_draft(owner, info) ?: fill_draft(owner->draft, info);
		clnp_learned_settle(learned, owner, err);
	} else if (err == -EUSERS) {
		NL_SET_ERR_MSG(info->extack, "too many sockets have routes");
	}
	mutex_unlock(&learned->mutex);
	return err;
}

static int put_route(struct sk_buff *msg,
		     const struct clnp_learned_route *route)
{
	unsigned int len = xecho_prefix_len(&route->prefix) / 8;
	struct nlattr *nest = nla_nest_start(msg, XECHO_CLNP_A_LEARNED);
	const struct xecho_hop *hop = &route->hop;
	u8 prefix[XECHO_PREFIX_BYTES];

	xecho_prefix_bytes(&route->prefix, prefix);
	if (!nest || (len && nla_put(msg, A(PREFIX), len, prefix)) ||
	    (route->area && nla_put_flag(msg, A(AREA))) ||
	    (route->ifindex && nla_put_u32(msg, A(IFINDEX), route->ifindex)) ||
	    (hop->via_len && nla_put(msg, A(VIA), hop->via_len, hop->via)) ||
	    (!is_zero_ether_addr(hop->lladdr) &&
	     nla_put(msg, A(LLADDR), ETH_ALEN, hop->lladdr)) ||
	    (hop->discard && nla_put_flag(msg, A(DISCARD))))
		return -EMSGSIZE;
	nla_nest_end(msg, nest);
	return 0;
}

static int put_dev(struct sk_buff *msg, int ifindex)
{
	const struct net_device *dev;
	int err;

	rcu_read_lock();
	dev = dev_get_by_index_rcu(sock_net(msg->sk), ifindex);
	err = dev ? nla_put_string(msg, XECHO_CLNP_A_DEV, dev->name) : 0;
	rcu_read_unlock();
	return err;
}

static int put_message(struct sk_buff *msg, struct netlink_callback *cb,
		       const struct genl_family *family, u32 owner,
		       const struct clnp_learned_route *route)
{
	void *header = genlmsg_put(msg, NETLINK_CB(cb->skb).portid,
				   cb->nlh->nlmsg_seq, family, NLM_F_MULTI,
				   XECHO_CLNP_CMD_LEARNED_GET);

	if (!header)
		return -EMSGSIZE;
	if (put_route(msg, route) || put_dev(msg, route->ifindex) ||
	    nla_put_u32(msg, XECHO_CLNP_A_OWNER, owner)) {
		genlmsg_cancel(msg, header);
		return -EMSGSIZE;
	}
	genl_dump_check_consistent(cb, header);
	genlmsg_end(msg, header);
	return 0;
}

int clnp_nl_learned_get(struct sk_buff *msg, struct netlink_callback *cb,
			const struct genl_family *family)
{
	struct clnp_learned *learned = &clnp_net(sock_net(msg->sk))->learned;
	const struct clnp_route_owner *owner;
	/* cb->args[0] counts the routes sent, over all owners. */
	unsigned long skip = cb->args[0];

	mutex_lock(&learned->mutex);
	cb->seq = learned->seq;
	list_for_each_entry(owner, &learned->owners, list) {
		const struct clnp_learned_table *table;

		table = rcu_dereference_protected(
			owner->table, lockdep_is_held(&learned->mutex));
		if (!table)
			continue;
		for (; skip < table->count; skip++, cb->args[0]++)
			if (put_message(msg, cb, family, owner->portid,
					&table->routes[skip]))
				goto out;
		skip -= table->count;
	}
out:
	mutex_unlock(&learned->mutex);
	return msg->len;
}
