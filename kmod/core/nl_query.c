// SPDX-License-Identifier: GPL-2.0
#include <net/sock.h>

#include "net.h"
#include "netlink.h"
#include "nl_line.h"
#include "nl_query.h"
#include "nl_setting.h"

static int put_generation(struct sk_buff *skb,
			  const struct xecho_policy *policy)
{
	return nla_put_u64_64bit(skb, XECHO_A_GENERATION,
				 policy ? policy->generation : 0, XECHO_A_PAD);
}

static u64 sum_requests(const struct xecho_state *state, enum xecho_path path,
			int id, int verdict)
{
	u64 sum = 0;
	int cpu;

	if (!state)
		return 0;
	for_each_possible_cpu(cpu) {
		struct xecho_stats *stats = per_cpu_ptr(state->stats, cpu);

		sum += local64_read(&stats->requests[path][id][verdict]);
	}
	return sum;
}

static int put_counter(struct sk_buff *skb, const struct xecho_state *state,
		       int id, int verdict)
{
	struct nlattr *nest = nla_nest_start(skb, XECHO_A_PROTOCOL_COUNTER);
	u64 xdp = sum_requests(state, XECHO_PATH_XDP, id, verdict);
	u64 sum = sum_requests(state, XECHO_PATH_STACK, id, verdict) + xdp;

	if (!nest || nla_put_u32(skb, XECHO_A_COUNTER_VERDICT, verdict) ||
	    nla_put_u64_64bit(skb, XECHO_A_COUNTER_REQUESTS, sum,
			      XECHO_A_COUNTER_PAD) ||
	    nla_put_u64_64bit(skb, XECHO_A_COUNTER_XDP, xdp,
			      XECHO_A_COUNTER_PAD))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_protocol(struct sk_buff *skb, const struct xecho_state *state,
			int id)
{
	struct nlattr *nest = nla_nest_start(skb, XECHO_A_PROTOCOL);
	int verdict;

	if (!nest || nla_put_u32(skb, XECHO_A_PROTOCOL_ID, id) ||
	    (xecho_protocol_loaded(id) &&
	     nla_put_flag(skb, XECHO_A_PROTOCOL_LOADED)) ||
	    (state && state->policy->wanted[id] &&
	     nla_put_flag(skb, XECHO_A_PROTOCOL_WANTED)))
		return -EMSGSIZE;
	for (verdict = 0; verdict < XECHO_VERDICT_COUNT; verdict++)
		if (put_counter(skb, state, id, verdict))
			return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

int xecho_nl_status_get(struct sk_buff *skb, struct genl_info *info)
{
	struct sk_buff *reply = xecho_nl_reply_new(info);
	const struct xecho_policy *policy;
	const struct xecho_state *state;
	bool overflowed;
	int id;

	if (!reply)
		return -ENOMEM;
	rcu_read_lock();
	state = xecho_net_state(xecho_net(genl_info_net(info)));
	policy = state ? state->policy : NULL;
	overflowed = put_generation(reply, policy) ||
		     nla_put_u32(reply, XECHO_A_COUNT,
				 policy ? policy->line_count : 0);
	for (id = 0; id < XECHO_PROTO_COUNT && !overflowed; id++)
		overflowed = put_protocol(reply, state, id);
	rcu_read_unlock();
	return xecho_nl_reply_send(reply, info, overflowed ? -EMSGSIZE : 0);
}

static void *start_message(struct sk_buff *skb, struct netlink_callback *cb,
			   u8 cmd)
{
	return genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
			   &xecho_nl_family, NLM_F_MULTI, cmd);
}

struct line_dump {
	/*
	 * The dump holds a reference, so it shows one policy however long it
	 * takes.
	 */
	struct xecho_policy *policy;
	u32 next;
};

int xecho_nl_line_get_start(struct netlink_callback *cb)
{
	struct xecho_net *xn = xecho_net(sock_net(cb->skb->sk));
	struct line_dump *dump = (void *)cb->ctx;

	mutex_lock(&xn->mutex);
	dump->policy = xn->policy ? xecho_policy_get(xn->policy) : NULL;
	mutex_unlock(&xn->mutex);
	return 0;
}

int xecho_nl_line_get(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct line_dump *dump = (void *)cb->ctx;
	const struct xecho_policy *policy = dump->policy;

	for (; policy && dump->next < policy->line_count; dump->next++) {
		const struct xecho_line *line = &policy->lines[dump->next];
		void *header = start_message(skb, cb, XECHO_CMD_LINE_GET);

		if (!header || put_generation(skb, policy) ||
		    xecho_nl_put_line(skb, XECHO_A_LINE, line) ||
		    (line->type == XECHO_LINE_TYPE_ALLOW &&
		     nla_put_u64_64bit(skb, XECHO_A_HITS,
				       xecho_policy_hits(policy, line),
				       XECHO_A_PAD))) {
			genlmsg_cancel(skb, header);
			return skb->len;
		}
		genlmsg_end(skb, header);
	}
	return 0;
}

int xecho_nl_line_get_done(struct netlink_callback *cb)
{
	struct line_dump *dump = (void *)cb->ctx;

	xecho_policy_put(dump->policy);
	return 0;
}

static int put_link(struct sk_buff *skb, const struct xecho_link *link)
{
	struct nlattr *nest = nla_nest_start(skb, XECHO_A_LINK);
	u64 answered = 0, silent = 0;
	int cpu;

	for_each_possible_cpu(cpu) {
		struct xecho_link_counters *counters =
			per_cpu_ptr(link->stats->counters, cpu);

		answered += local64_read(&counters->answered);
		silent += local64_read(&counters->silent);
	}
	if (!nest || nla_put_u32(skb, XECHO_A_LINK_IFINDEX, link->ifindex) ||
	    nla_put_string(skb, XECHO_A_LINK_NAME, link->name) ||
	    (link->domain.vrf &&
	     nla_put_u32(skb, XECHO_A_LINK_VRF, link->domain.vrf)) ||
	    xecho_nl_put_link_settings(skb, &link->scope->settings,
				       link->domain.label) ||
	    nla_put_u64_64bit(skb, XECHO_A_LINK_ANSWERED, answered,
			      XECHO_A_LINK_PAD) ||
	    nla_put_u64_64bit(skb, XECHO_A_LINK_SILENT, silent,
			      XECHO_A_LINK_PAD))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

struct link_dump {
	u32 bucket;
	u32 done_in_bucket;
};

/* Returns false when @skb is full. */
static bool dump_bucket(struct sk_buff *skb, struct netlink_callback *cb,
			const struct xecho_state *state)
{
	struct link_dump *dump = (void *)cb->ctx;
	const struct xecho_link *link;
	u32 seen = 0;

	hlist_for_each_entry_rcu(link, &state->by_ifindex[dump->bucket], hash) {
		void *header;

		if (seen++ < dump->done_in_bucket)
			continue;
		header = start_message(skb, cb, XECHO_CMD_LINK_GET);
		if (!header || put_generation(skb, state->policy) ||
		    put_link(skb, link)) {
			genlmsg_cancel(skb, header);
			return false;
		}
		genl_dump_check_consistent(cb, header);
		genlmsg_end(skb, header);
		dump->done_in_bucket++;
	}
	dump->done_in_bucket = 0;
	return true;
}

/* Under RTNL, so that the links and their sequence number agree. */
int xecho_nl_link_get(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct xecho_net *xn = xecho_net(sock_net(cb->skb->sk));
	struct link_dump *dump = (void *)cb->ctx;
	const struct xecho_state *state;
	bool room = true;

	rtnl_lock();
	rcu_read_lock();
	cb->seq = xn->link_seq;
	state = xecho_net_state(xn);
	while (state && room && dump->bucket <= state->ifindex_mask) {
		room = dump_bucket(skb, cb, state);
		dump->bucket += room;
	}
	rcu_read_unlock();
	rtnl_unlock();
	return room ? 0 : skb->len;
}
