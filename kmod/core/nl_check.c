// SPDX-License-Identifier: GPL-2.0
/* "check": what the policy would do with a request, and which line says so. */
#include "netlink.h"
#include "request.h"

struct answer {
	enum xecho_verdict verdict;
	const struct xecho_line *line;
	enum xecho_sight sight;
	const struct xecho_line *sight_line;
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

static void judge(struct xecho_request *req, struct answer *answer)
{
	const struct xecho_policy *policy = req->state->policy;
	const struct xecho_link *link = req->link;

	if (req->kinds == XECHO_KIND_CLNP && !(link->settings & XECHO_CLNP)) {
		answer->line = xecho_scope_setter(link->scope, XECHO_CLNP);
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

static void look_for(const struct xecho_request *req, const char *name,
		     struct answer *answer)
{
	const struct xecho_link *target = xecho_link_by_name(req->state, name);
	const struct xecho_link *viewer = req->link;

	if (!target) {
		answer->sight = XECHO_SIGHT_MISSING;
	} else if (target->domain.vrf != viewer->domain.vrf) {
		answer->sight = XECHO_SIGHT_OTHER_DOMAIN;
	} else if (!xecho_same_domain(&target->domain, &viewer->domain)) {
		answer->sight = XECHO_SIGHT_OTHER_DOMAIN;
		answer->sight_line =
			xecho_scope_setter(target->scope, XECHO_DOMAIN) ?:
				xecho_scope_setter(viewer->scope, XECHO_DOMAIN);
	} else if (req->kinds == XECHO_KIND_NAME &&
		   !(target->settings & XECHO_BY_NAME)) {
		answer->sight = XECHO_SIGHT_NOT_BY_NAME;
		answer->sight_line = xecho_scope_setter(target->scope,
							XECHO_BY_NAME);
	}
}

static int fill_reply(struct sk_buff *reply, struct xecho_request *req,
		      struct genl_info *info)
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
	if (req->link && target) {
		look_for(req, nla_data(target), &answer);
		if (nla_put_u32(reply, XECHO_A_SIGHT, answer.sight))
			return -EMSGSIZE;
	}
	if (nla_put_u32(reply, XECHO_A_VERDICT, answer.verdict) ||
	    xecho_nl_put_line(reply, XECHO_A_LINE, answer.line) ||
	    xecho_nl_put_line(reply, XECHO_A_SIGHT_LINE, answer.sight_line) ||
	    (xecho_protocol_loaded(xecho_kinds_proto(req->kinds)) &&
	     nla_put_flag(reply, XECHO_A_LOADED)))
		return -EMSGSIZE;
	return 0;
}

int xecho_nl_check(struct sk_buff *skb, struct genl_info *info)
{
	struct xecho_request req = {};
	struct sk_buff *reply;
	int err;

	err = parse_request(&req, info);
	if (err)
		return err;
	reply = xecho_nl_reply_new(info);
	if (!reply)
		return -ENOMEM;
	rcu_read_lock();
	err = fill_reply(reply, &req, info);
	rcu_read_unlock();
	return xecho_nl_reply_send(reply, info, err);
}
