// SPDX-License-Identifier: GPL-2.0
#include <linux/cred.h>
#include <net/flow.h>
#include <net/sock.h>

#include "core/refuse.h"
#include "core/compat.h"
#include "clnp/receive/input.h"
#include "clnp/receive/request.h"
#include "clnp/send/output.h"
#include "clnp/table/address.h"
#include "clnp/table/net.h"
#include "clnp/table/route.h"
#include "clnp/wire/compose.h"

/*
 * A host with no route sends a request on every usable link, but only if there
 * are at most this many.
 */
#define QUERY_LINKS_MAX 16

#define ATTR(s, name) ((s)->info->attrs[XECHO_CLNP_A_##name])
#define REFUSE(s, error, message) \
	XECHO_REFUSE((s)->info->extack, NULL, error, message)

struct sending {
	struct genl_info *info;
	/* Invalid if the socket has CAP_NET_RAW. */
	kuid_t user;
	struct clnp_context ctx;
	struct clnp_request request;
	/* Its length is 0 if none was given. */
	u8 source[CLNP_ADDRESS_SIZE];
	/* The source route option, with its code and length. */
	u8 source_route[CLNP_HEADER_MAX];
	/*
	 * The request's data, with headroom for any header. It is copied for
	 * each link, and the copies share its pages.
	 */
	struct sk_buff *data;
};

/*
 * As with a ping socket, the groups that count are those of whoever opened the
 * socket. So passing it to another process gives it no more rights.
 */
static bool in_ping_group(struct net *net, const struct cred *cred)
{
	const struct ping_group_range *groups = &net->ipv4.ping_group_range;
	kgid_t low, high;
	unsigned int seq;
	int i;

	do {
		seq = read_seqbegin(&groups->lock);
		low = groups->range[0];
		high = groups->range[1];
	} while (read_seqretry(&groups->lock, seq));

	for (i = -1; i < cred->group_info->ngroups; i++) {
		kgid_t group = i < 0 ? cred->egid : cred->group_info->gid[i];

		if (gid_lte(low, group) && gid_lte(group, high))
			return true;
	}
	return false;
}

static bool may_send(const struct sk_buff *msg, struct net *net, kuid_t *user)
{
	const struct file *file = NETLINK_CB(msg).sk->sk_socket->file;

	if (!file)
		return false;
	if (netlink_ns_capable(msg, net->user_ns, CAP_NET_RAW)) {
		*user = INVALID_UID;
		return true;
	}
	*user = file->f_cred->euid;
	return in_ping_group(net, file->f_cred);
}

static u8 *get_address(u8 *address, const struct nlattr *attr)
{
	address[0] = nla_len(attr);
	memcpy(address + 1, nla_data(attr), address[0]);
	return address + clnp_address_size(address);
}

static int header_too_long(struct sending *s)
{
	return REFUSE(s, EMSGSIZE, "the options do not fit in a header");
}

static int parse_source_route(struct sending *s)
{
	u8 *route = s->source_route, *end = route + CLNP_ROUTE_ENTRIES;
	const struct nlattr *attr;
	int left;

	route[0] = clnp_option_codes[CLNP_SOURCE_ROUTE];
	route[CLNP_ROUTE_POINTER] = CLNP_ROUTE_START;
	nla_for_each_nested(attr, ATTR(s, SOURCE_ROUTE), left) {
		if (nla_type(attr) == XECHO_CLNP_A_ROUTE_COMPLETE) {
			route[CLNP_ROUTE_KIND] = CLNP_ROUTE_COMPLETE;
			continue;
		}
		if (end - route + 1 + nla_len(attr) > sizeof(s->source_route))
			return header_too_long(s);
		end = get_address(end, attr);
	}
	route[CLNP_OPTION_LEN] = end - route - CLNP_OPTION_VALUE;
	return 0;
}

static int parse(struct sending *s)
{
	const struct nlattr *data = ATTR(s, DATA);
	unsigned int len = data ? nla_len(data) : 0;
	unsigned int linear = min_t(u32, len, CLNP_PULL);
	int err = -ENOMEM;

	if (GENL_REQ_ATTR_CHECK(s->info, XECHO_CLNP_A_DESTINATION))
		return -EINVAL;
	if (len > XECHO_CLNP_DATA_MAX)
		return REFUSE(s, EMSGSIZE, "the data would not fit in a reply");
	get_address(s->request.destination, ATTR(s, DESTINATION));
	if (ATTR(s, SOURCE))
		get_address(s->source, ATTR(s, SOURCE));
	if (ATTR(s, SOURCE_ROUTE) && parse_source_route(s))
		return -EMSGSIZE;
	s->request.portid = s->info->snd_portid;
	s->request.cookie = ATTR(s, COOKIE) ? nla_get_u32(ATTR(s, COOKIE)) : 0;
	s->request.type = ATTR(s, BY_SELECTOR) ? CLNP_DT : CLNP_ERQ;

	s->data = alloc_skb_with_frags(LL_MAX_HEADER + CLNP_HEADER_MAX + linear,
				       len - linear, 0, &err, GFP_KERNEL);
	if (!s->data)
		return -ENOMEM;
	skb_reserve(s->data, LL_MAX_HEADER + CLNP_HEADER_MAX);
	skb_put(s->data, linear);
	s->data->data_len = len - linear;
	s->data->len = len;
	return len ? skb_store_bits(s->data, 0, nla_data(data), len) : 0;
}

/*
 * The link that chooses the request's domain: the one given by ifindex, or else
 * that of the source's NET. NULL means the default domain.
 */
static const struct xecho_link *named_link(struct sending *s)
{
	const struct xecho_state *state = s->ctx.state;
	const struct xecho_link *link = NULL;
	const struct xecho_line *net;
	struct xecho_prefix key;

	if (ATTR(s, IFINDEX))
		return xecho_link_find(state, nla_get_u32(ATTR(s, IFINDEX))) ?:
			       ERR_PTR(-ENODEV);
	if (!s->source[0])
		return NULL;
	clnp_key(&key, s->source);
	net = clnp_first_line(&state->policy->clnp.nets, &key);
	for (; net; net = clnp_next_line(net)) {
		if (!xecho_line_names_dev(net))
			return NULL;
		link = xecho_line_link(state, net) ?: link;
	}
	return link;
}

/* Fills in the context, which is good for as long as RCU is held. */
static int enter(struct sending *s)
{
	struct clnp_context *ctx = &s->ctx;
	const struct xecho_link *link;

	ctx->stack = rcu_dereference(clnp_net(genl_info_net(s->info))->stack);
	ctx->state = ctx->stack ? xecho_net_state(ctx->stack->xn) : NULL;
	if (!ctx->state)
		return REFUSE(s, ENETDOWN, "CLNP is on for no link");
	ctx->link = xecho_link_find(ctx->state, LOOPBACK_IFINDEX);
	if (!ctx->link)
		return -ENOMEM;
	link = named_link(s);
	if (IS_ERR(link))
		return REFUSE(s, ENODEV, "there is no such link");
	ctx->domain = clnp_domain_find(ctx->stack,
				       link ? &link->domain :
					      &XECHO_DEFAULT_DOMAIN);
	if (!ctx->domain)
		return REFUSE(s, ENETDOWN,
			      "no link of this domain is up and has CLNP on");

	ctx->only_ifindex = 0;
	if (ATTR(s, IFINDEX) && !netif_is_l3_master(link->dev))
		ctx->only_ifindex = link->ifindex;
	if (s->source[0] && clnp_owner(ctx, s->source) != CLNP_LOCAL)
		return REFUSE(
			s, EADDRNOTAVAIL,
			"the source is not a NET of this host and domain");
	return 0;
}

/*
 * Fills in the fields that an answer must match. Packets can find the request
 * as soon as it has its number, so this comes first.
 */
static int describe_request(struct sending *s)
{
	struct clnp_request *request = &s->request;
	u8 *selector = &request->destination[request->destination[0]];
	int err = enter(s);
	u8 echo;

	if (err)
		return err;
	request->vrf = s->ctx.domain->id.vrf;
	memcpy(request->label, s->ctx.domain->label, sizeof(request->label));
	if (request->type != CLNP_DT)
		return 0;
	echo = s->ctx.state->policy->clnp.request_selector;
	*selector = *selector ?: echo;
	/* Any other selector may be that of a transport service. */
	if (*selector != echo && uid_valid(s->user))
		return REFUSE(s, EPERM,
			      "sending to another selector needs CAP_NET_RAW");
	return 0;
}

static bool add_value(u8 *header, enum clnp_option which, const void *value,
		      unsigned int len)
{
	u8 *option = clnp_header_add(header, which, len);

	if (option)
		memcpy(option + CLNP_OPTION_VALUE, value, len);
	return option;
}

/*
 * Gives the option all the room that is left in the header, except for the
 * segmentation part that the reply may need.
 */
static bool add_record_route(u8 *header)
{
	int size = CLNP_HEADER_MAX - CLNP_PART_SIZE - header[CLNP_HEADER_LEN];
	u8 *route;

	if (size < CLNP_ROUTE_ENTRIES)
		return false;
	route = clnp_header_add(header, CLNP_RECORD_ROUTE,
				size - CLNP_OPTION_VALUE);
	memset(route + CLNP_OPTION_VALUE, 0, size - CLNP_OPTION_VALUE);
	route[CLNP_ROUTE_POINTER] = CLNP_ROUTE_START;
	return true;
}

static bool add_options(struct sending *s, u8 *header)
{
	u8 qos = ATTR(s, QOS) ? CLNP_FORMAT_MASK | nla_get_u8(ATTR(s, QOS)) : 0;
	__be16 number = htons(s->request.number);

	return (!ATTR(s, NO_SEGMENTATION) ||
		add_value(header, CLNP_PADDING, &number, sizeof(number))) &&
	       (!qos || add_value(header, CLNP_QOS, &qos, 1)) &&
	       (!ATTR(s, PRIORITY) ||
		add_value(header, CLNP_PRIORITY, nla_data(ATTR(s, PRIORITY)),
			  1)) &&
	       (!ATTR(s, SOURCE_ROUTE) ||
		add_value(header, CLNP_SOURCE_ROUTE,
			  s->source_route + CLNP_OPTION_VALUE,
			  s->source_route[CLNP_OPTION_LEN])) &&
	       (!ATTR(s, RECORD_ROUTE) || add_record_route(header));
}

/* The request, from @net unless a source was given; or an ERR_PTR(). */
static struct sk_buff *build(struct sending *s, const u8 *net)
{
	u8 flags = s->request.type | CLNP_WANTS_REPORT;
	u8 lifetime = XECHO_CLNP_DEFAULT_LIFETIME;
	u8 header[CLNP_HEADER_MAX], source[CLNP_ADDRESS_SIZE];
	struct sk_buff *skb;

	clnp_put_address(source, s->source[0] ? s->source : net);
	source[source[0]] = s->request.type == CLNP_DT ?
				    s->ctx.state->policy->clnp.reply_selector :
				    0;
	if (!ATTR(s, NO_SEGMENTATION))
		flags |= CLNP_MAY_SEGMENT;
	if (ATTR(s, LIFETIME))
		lifetime = nla_get_u8(ATTR(s, LIFETIME));
	clnp_header_begin(header, flags, lifetime, s->request.destination,
			  source, s->request.number);
	if (!add_options(s, header))
		return ERR_PTR(header_too_long(s));
	clnp_header_end(header, s->data->len);

	skb = pskb_copy(s->data, GFP_ATOMIC | __GFP_NOWARN);
	if (!skb)
		return ERR_PTR(-ENOMEM);
	memcpy(skb_push(skb, header[CLNP_HEADER_LEN]), header,
	       header[CLNP_HEADER_LEN]);
	return skb;
}

static int send_to_hop(struct sending *s, const struct clnp_hop *hop)
{
	u8 title[CLNP_ADDRESS_SIZE];
	struct sk_buff *skb;
	int err;

	if (!clnp_title(&s->ctx, hop->link, title))
		return REFUSE(s, EADDRNOTAVAIL, "this host has no NET here");
	skb = build(s, title);
	if (IS_ERR(skb))
		return PTR_ERR(skb);
	err = clnp_output(s->ctx.stack, skb, hop, clnp_mtu(hop->link));
	if (err == -EMSGSIZE)
		return REFUSE(s, EMSGSIZE,
			      "the request needs segmenting to fit the link");
	/* A full queue is a loss like any other on the way. */
	return err == -ENOBUFS ? 0 : err;
}

static int send_to_self(struct sending *s)
{
	struct sk_buff *skb = build(s, s->request.destination);

	if (IS_ERR(skb))
		return PTR_ERR(skb);
	clnp_input(&s->ctx, skb);
	return 0;
}

/* Returns how many links may be used, of which @links gets the first few. */
static unsigned int usable_links(const struct clnp_context *ctx,
				 const struct xecho_link **links)
{
	const struct clnp_port *port;
	unsigned int count = 0;
	unsigned long index;

	xa_for_each(&ctx->stack->ports, index, port) {
		const struct xecho_link *link = xecho_link_find(ctx->state,
								index);

		if (!clnp_link_is_usable(ctx, link))
			continue;
		if (count == QUERY_LINKS_MAX)
			return count + 1;
		links[count++] = link;
	}
	return count;
}

/*
 * With no route, a host sends the request to all end systems on each link.
 * ES-IS calls this query configuration. @why is the error from clnp_route().
 */
static int send_unrouted(struct sending *s, int why)
{
	struct clnp_hop hop = { .lladdr = clnp_all_end_systems };
	const struct xecho_link *links[QUERY_LINKS_MAX];
	unsigned int count = usable_links(&s->ctx, links), i;
	u8 title[CLNP_ADDRESS_SIZE];
	bool sent = false;
	int err = -ENETUNREACH;

	if (!count)
		return REFUSE(
			s, ENETDOWN,
			"the link is down, has no carrier or has CLNP off");
	if (!clnp_title(&s->ctx, links[0], title))
		return REFUSE(s, EADDRNOTAVAIL, "this host has no NET here");
	if (why == -EHOSTUNREACH)
		return REFUSE(s, EHOSTUNREACH,
			      "the next hop is not a known neighbor");
	if (why == -EACCES)
		return REFUSE(s, EACCES,
			      "a discard route covers the destination");
	if (clnp_is_router(&s->ctx) || ATTR(s, SOURCE_ROUTE) ||
	    count > QUERY_LINKS_MAX)
		return REFUSE(s, ENETUNREACH, "there is no route");
	for (i = 0; i < count; i++) {
		/*
		 * A tunnel has no groups, so its far end would send an error
		 * report even if the destination is on another link. A tunnel
		 * is therefore tried only if it is the only link.
		 */
		if (count > 1 && clnp_is_tunnel(links[i]->dev))
			continue;
		hop.link = links[i];
		err = send_to_hop(s, &hop);
		sent |= !err;
	}
	if (sent)
		return 0;
	return err == -ENETUNREACH ?
		       REFUSE(s, ENETUNREACH, "there is no route") :
		       err;
}

static int send_request(struct sending *s)
{
	const u8 *route = ATTR(s, SOURCE_ROUTE) ? s->source_route : NULL;
	struct clnp_hop hop;
	int err = enter(s);

	if (err)
		return err;
	if (!clnp_route_next(route) &&
	    clnp_owner(&s->ctx, s->request.destination) == CLNP_LOCAL)
		return send_to_self(s);
	err = clnp_route(&s->ctx, s->request.destination, route, &hop);
	return err ? send_unrouted(s, err) : send_to_hop(s, &hop);
}

static int as_packet(int (*step)(struct sending *s), struct sending *s)
{
	int err;

	clnp_packet_begin();
	err = step(s);
	clnp_packet_end();
	return err;
}

int clnp_nl_send(struct sk_buff *msg, struct genl_info *info)
{
	struct net *net = genl_info_net(info);
	struct sending s = { .info = info, .request.sk = NETLINK_CB(msg).sk };
	int err;

	if (!may_send(msg, net, &s.user))
		return REFUSE(
			&s, EPERM,
			"sending needs a group in net.ipv4.ping_group_range, or CAP_NET_RAW");
	err = parse(&s) ?: as_packet(describe_request, &s);
	if (!err)
		err = clnp_client_remember(&clnp_net(net)->clients, s.user,
					   &s.request);
	if (!err)
		err = as_packet(send_request, &s);
	else if (err == -EUSERS)
		NL_SET_ERR_MSG(info->extack, "too many sockets are sending");
	consume_skb(s.data);
	return err;
}
