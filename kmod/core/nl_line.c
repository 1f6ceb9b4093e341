// SPDX-License-Identifier: GPL-2.0
#include <linux/ctype.h>
#include <linux/etherdevice.h>
#include <linux/nospec.h>

#include "netlink.h"
#include "nl_line.h"
#include "nl_setting.h"
#include "refuse.h"

#define SWITCH NLA_POLICY_MAX(NLA_U8, 1)
#define LABEL                                                   \
	{                                                       \
		.type = NLA_NUL_STRING, .len = XECHO_DOMAIN_MAX \
	}
#define NET NLA_POLICY_RANGE(NLA_BINARY, 2, XECHO_NSAP_MAX)

#define SWITCH_POLICY(name, ...) [XECHO_A_LINE_##name] = SWITCH,
#define NUMBER_POLICY(name, member, least, ...) \
	[XECHO_A_LINE_##name] = NLA_POLICY_MIN(NLA_U32, least),
#define LABEL_POLICY(name) [XECHO_A_LINE_##name] = LABEL,

const struct nla_policy xecho_nl_line_policy[XECHO_A_LINE_MAX + 1] = {
	[XECHO_A_LINE_TYPE] = NLA_POLICY_RANGE(NLA_U32, XECHO_LINE_TYPE_PROBE,
					       XECHO_LINE_TYPE_CLNP_ROUTE),
	[XECHO_A_LINE_ENABLED] = SWITCH,
	[XECHO_A_LINE_RATE_TOTAL] = { .type = NLA_U32 },
	[XECHO_A_LINE_RATE_PER_SOURCE] = NLA_POLICY_MIN(NLA_U32, 1),
	[XECHO_A_LINE_DEV] = { .type = NLA_NUL_STRING, .len = IFNAMSIZ },
	[XECHO_A_LINE_KINDS] =
		NLA_POLICY_MASK(NLA_U32, XECHO_KINDS_PROBE | XECHO_KIND_CLNP),
	[XECHO_A_LINE_FAMILY] = NLA_POLICY_MAX(NLA_U32, XECHO_AF_NSAP),
	[XECHO_A_LINE_PREFIX] = NLA_POLICY_RANGE(NLA_BINARY, 1, XECHO_NSAP_MAX),
	[XECHO_A_LINE_PREFIX_LEN] = NLA_POLICY_MAX(NLA_U32, XECHO_NSAP_MAX * 8),
	[XECHO_A_LINE_REQUEST_SELECTOR] = { .type = NLA_U8 },
	[XECHO_A_LINE_REPLY_SELECTOR] = { .type = NLA_U8 },
	[XECHO_A_LINE_NET] = NET,
	[XECHO_A_LINE_VIA] = NET,
	[XECHO_A_LINE_LLADDR] = NLA_POLICY_ETH_ADDR,
	[XECHO_A_LINE_DISCARD] = { .type = NLA_FLAG },
	XECHO_SETTINGS(SWITCH_POLICY, NUMBER_POLICY, LABEL_POLICY)
};

#define A(name) BIT(XECHO_A_LINE_##name)
#define OR_A(name, ...) | A(name)

static_assert(XECHO_A_LINE_MAX < 32, "a set of attributes is a u32");

/* The attributes of each type of line. */
static const struct shape {
	u32 key;
	u32 optional_key;
	u32 values;
} shapes[] = {
	[XECHO_LINE_TYPE_PROBE] = { 0, 0, A(ENABLED) },
	[XECHO_LINE_TYPE_RATE] = { 0, 0, A(RATE_TOTAL) | A(RATE_PER_SOURCE) },
	[XECHO_LINE_TYPE_LINK] = { A(DEV), 0, 0 XECHO_EACH_SETTING(OR_A) },
	[XECHO_LINE_TYPE_ALLOW] = { A(FAMILY),
				    A(PREFIX) | A(PREFIX_LEN) | A(DEV),
				    A(KINDS) },
	[XECHO_LINE_TYPE_CLNP_FORWARDING] = { 0, 0, A(ENABLED) },
	[XECHO_LINE_TYPE_CLNP_SELECTORS] = { 0, 0,
					     A(REQUEST_SELECTOR) |
						     A(REPLY_SELECTOR) },
	[XECHO_LINE_TYPE_CLNP_NET] = { A(NET), A(DEV), 0 },
	[XECHO_LINE_TYPE_CLNP_NEIGHBOR] = { A(NET) | A(DEV), 0, A(LLADDR) },
	[XECHO_LINE_TYPE_CLNP_ROUTE] = { 0, A(PREFIX) | A(PREFIX_LEN) | A(DEV),
					 A(VIA) | A(LLADDR) | A(DISCARD) },
};

struct parser {
	struct nlattr *tb[XECHO_A_LINE_MAX + 1];
	struct nlattr *nest;
	struct netlink_ext_ack *extack;
	struct xecho_line *line;
};

#define REFUSE(p, type, message) \
	XECHO_REFUSE((p)->extack, (p)->tb[type], EINVAL, message)

static int require(struct parser *p, unsigned long types)
{
	int type;

	for_each_set_bit(type, &types, XECHO_A_LINE_MAX + 1) {
		if (NL_REQ_ATTR_CHECK(p->extack, p->nest, p->tb, type)) {
			NL_SET_ERR_MSG(p->extack,
				       "the line lacks an attribute");
			return -EINVAL;
		}
	}
	return 0;
}

static int parse_dev(struct parser *p)
{
	const struct nlattr *attr = p->tb[XECHO_A_LINE_DEV];
	struct xecho_line *line = p->line;
	const char *name;
	size_t i, len;

	line->wildcard = true;
	if (!attr)
		return 0;
	name = nla_data(attr);
	len = xecho_nl_text_len(attr);
	if (!len)
		return REFUSE(p, XECHO_A_LINE_DEV, "not a link name");
	line->wildcard = name[len - 1] == '*';
	len -= line->wildcard;
	if (len >= IFNAMSIZ)
		return REFUSE(p, XECHO_A_LINE_DEV,
			      "a link name has at most 15 characters");
	for (i = 0; i < len; i++)
		if (name[i] == '/' || name[i] == ':' || isspace(name[i]))
			return REFUSE(p, XECHO_A_LINE_DEV,
				      "a link name has no '/', ':' or space");
	if (line->wildcard && line->type != XECHO_LINE_TYPE_LINK &&
	    line->type != XECHO_LINE_TYPE_ALLOW)
		return REFUSE(p, XECHO_A_LINE_DEV,
			      "a clnp line names one link, not a pattern");
	memcpy(line->dev, name, len);
	return 0;
}

static size_t prefix_size(enum xecho_af family, unsigned int bits)
{
	switch (family) {
	case XECHO_AF_IPV4:
		return sizeof(struct in_addr);
	case XECHO_AF_IPV6:
		return sizeof(struct in6_addr);
	default:
		return DIV_ROUND_UP(bits, 8);
	}
}

static int parse_prefix(struct parser *p)
{
	const struct nlattr *attr = p->tb[XECHO_A_LINE_PREFIX];
	struct xecho_line *line = p->line;
	u8 bytes[XECHO_PREFIX_BYTES];
	unsigned int bits;

	if (require(p, A(PREFIX) | A(PREFIX_LEN)))
		return -EINVAL;
	bits = nla_get_u32(p->tb[XECHO_A_LINE_PREFIX_LEN]);
	if (line->family == XECHO_AF_ANY ||
	    nla_len(attr) != prefix_size(line->family, bits))
		return REFUSE(p, XECHO_A_LINE_PREFIX,
			      "the prefix has the wrong size for its family");
	if (bits > nla_len(attr) * 8)
		return REFUSE(p, XECHO_A_LINE_PREFIX_LEN,
			      "the prefix is longer than an address");
	xecho_prefix_set(&line->node.prefix, nla_data(attr), bits);
	xecho_prefix_bytes(&line->node.prefix, bytes);
	if (nla_memcmp(attr, bytes, nla_len(attr)))
		return REFUSE(p, XECHO_A_LINE_PREFIX,
			      "the prefix has bits set past its length");
	return 0;
}

static int require_selector_0(struct parser *p, int type)
{
	const u8 *net = nla_data(p->tb[type]);

	if (net[nla_len(p->tb[type]) - 1])
		return REFUSE(p, type, "a NET ends in the selector 00");
	return 0;
}

static int parse_key(struct parser *p)
{
	const struct nlattr *net = p->tb[XECHO_A_LINE_NET];
	struct xecho_line *line = p->line;

	if (parse_dev(p))
		return -EINVAL;
	if (net) {
		xecho_prefix_set(&line->node.prefix, nla_data(net),
				 (nla_len(net) - 1) * 8);
		return require_selector_0(p, XECHO_A_LINE_NET);
	}
	if (line->type == XECHO_LINE_TYPE_CLNP_ROUTE)
		line->family = XECHO_AF_NSAP;
	if (p->tb[XECHO_A_LINE_FAMILY])
		line->family = nla_get_u32(p->tb[XECHO_A_LINE_FAMILY]);
	if (p->tb[XECHO_A_LINE_PREFIX] || p->tb[XECHO_A_LINE_PREFIX_LEN] ||
	    (line->type == XECHO_LINE_TYPE_ALLOW && line->family))
		return parse_prefix(p);
	return 0;
}

static int parse_rate(struct parser *p)
{
	const struct nlattr *attr = p->tb[XECHO_A_LINE_RATE_PER_SOURCE];
	u32 total, per_source = attr ? nla_get_u32(attr) : 0;

	if (require(p, A(RATE_TOTAL)))
		return -EINVAL;
	total = nla_get_u32(p->tb[XECHO_A_LINE_RATE_TOTAL]);
	if (total > XECHO_RATE_MAX)
		return REFUSE(p, XECHO_A_LINE_RATE_TOTAL,
			      "a rate is at most " __stringify(XECHO_RATE_MAX));
	if (per_source > total)
		return REFUSE(p, XECHO_A_LINE_RATE_PER_SOURCE,
			      "the per-source rate is above the total");
	p->line->value.rate.total = total;
	p->line->value.rate.per_source = per_source;
	return 0;
}

static int parse_kinds(struct parser *p)
{
	struct xecho_line *line = p->line;

	line->parts = nla_get_u32(p->tb[XECHO_A_LINE_KINDS]);
	if (!line->parts)
		return REFUSE(p, XECHO_A_LINE_KINDS, "no kind is given");
	if (line->family == XECHO_AF_NSAP && line->parts != XECHO_KIND_CLNP)
		return REFUSE(p, XECHO_A_LINE_KINDS,
			      "only clnp comes from an NSAP prefix");
	if (line->parts & XECHO_KIND_CLNP && line->family != XECHO_AF_NSAP &&
	    line->family != XECHO_AF_ANY)
		return REFUSE(p, XECHO_A_LINE_KINDS,
			      "clnp does not come from an IP prefix");
	return 0;
}

static int parse_selectors(struct parser *p)
{
	u8 request, reply;

	if (require(p, A(REQUEST_SELECTOR) | A(REPLY_SELECTOR)))
		return -EINVAL;
	request = nla_get_u8(p->tb[XECHO_A_LINE_REQUEST_SELECTOR]);
	reply = nla_get_u8(p->tb[XECHO_A_LINE_REPLY_SELECTOR]);
	/*
	 * With equal selectors a reply would look like a request, so two such
	 * nodes would answer each other for ever.
	 */
	if (request == reply)
		return REFUSE(p, XECHO_A_LINE_REPLY_SELECTOR,
			      "the two selectors must differ");
	p->line->value.selectors.request = request;
	p->line->value.selectors.reply = reply;
	return 0;
}

static int parse_hop(struct parser *p)
{
	const struct nlattr *lladdr = p->tb[XECHO_A_LINE_LLADDR];
	const struct nlattr *via = p->tb[XECHO_A_LINE_VIA];
	struct xecho_line *line = p->line;

	if (p->tb[XECHO_A_LINE_DISCARD]) {
		if (via || lladdr)
			return REFUSE(p, XECHO_A_LINE_DISCARD,
				      "a discard route has no next hop");
		line->value.hop.discard = true;
		return 0;
	}
	if (require(p, A(DEV)))
		return -EINVAL;
	if (via && lladdr)
		return REFUSE(p, XECHO_A_LINE_VIA,
			      "a next hop is a NET or a MAC address, not both");
	if (via) {
		line->value.hop.via_len = nla_memcpy(line->value.hop.via, via,
						     XECHO_NSAP_MAX);
		return require_selector_0(p, XECHO_A_LINE_VIA);
	}
	if (!is_valid_ether_addr(nla_data(lladdr)))
		return REFUSE(p, XECHO_A_LINE_LLADDR,
			      "not a unicast MAC address");
	nla_memcpy(line->value.hop.lladdr, lladdr, ETH_ALEN);
	return 0;
}

/* Called with at least one of the type's value attributes present. */
static int parse_value(struct parser *p)
{
	struct xecho_line *line = p->line;

	switch (line->type) {
	case XECHO_LINE_TYPE_RATE:
		return parse_rate(p);
	case XECHO_LINE_TYPE_LINK:
		return xecho_nl_parse_settings(line, p->tb, p->extack);
	case XECHO_LINE_TYPE_ALLOW:
		return parse_kinds(p);
	case XECHO_LINE_TYPE_CLNP_SELECTORS:
		return parse_selectors(p);
	case XECHO_LINE_TYPE_CLNP_NEIGHBOR:
	case XECHO_LINE_TYPE_CLNP_ROUTE:
		return parse_hop(p);
	default:
		line->value.enabled = nla_get_u8(p->tb[XECHO_A_LINE_ENABLED]);
		return 0;
	}
}

int xecho_nl_parse_line(struct xecho_line *line, struct nlattr *nest,
			bool deleting, struct netlink_ext_ack *extack)
{
	struct parser p = { .nest = nest, .extack = extack, .line = line };
	const struct shape *shape;
	bool has_value = false;
	int type, err;

	memset(line, 0, sizeof(*line));
	err = nla_parse_nested(p.tb, XECHO_A_LINE_MAX, nest,
			       xecho_nl_line_policy, extack);
	if (err || require(&p, A(TYPE)))
		return err ?: -EINVAL;
	line->type = nla_get_u32(p.tb[XECHO_A_LINE_TYPE]);
	shape = &shapes[array_index_nospec(line->type, ARRAY_SIZE(shapes))];

	for (type = XECHO_A_LINE_TYPE + 1; type <= XECHO_A_LINE_MAX; type++) {
		if (!p.tb[type] ||
		    (shape->key | shape->optional_key) & BIT(type))
			continue;
		if (!(shape->values & BIT(type)))
			return REFUSE(
				&p, type,
				"this type of line has no such attribute");
		has_value = true;
	}
	if (require(&p, shape->key) || parse_key(&p))
		return -EINVAL;
	if (!has_value && shape->values && !deleting) {
		NL_SET_ERR_MSG_ATTR(extack, nest, "the line sets nothing");
		return -EINVAL;
	}
	line->parts = has_value || !deleting;
	return has_value ? parse_value(&p) : 0;
}

static int put_key(struct sk_buff *skb, const struct xecho_line *line)
{
	unsigned int bits = xecho_prefix_len(&line->node.prefix);
	size_t size = prefix_size(line->family, bits);
	u8 bytes[XECHO_PREFIX_BYTES];
	char dev[IFNAMSIZ + 1];

	snprintf(dev, sizeof(dev), "%s%s", line->dev,
		 line->wildcard ? "*" : "");
	if ((xecho_line_names_dev(line) ||
	     line->type == XECHO_LINE_TYPE_LINK) &&
	    nla_put_string(skb, XECHO_A_LINE_DEV, dev))
		return -EMSGSIZE;
	if (line->type == XECHO_LINE_TYPE_ALLOW &&
	    nla_put_u32(skb, XECHO_A_LINE_FAMILY, line->family))
		return -EMSGSIZE;
	if (!size)
		return 0;
	xecho_prefix_bytes(&line->node.prefix, bytes);
	if (shapes[line->type].key & A(NET))
		return nla_put(skb, XECHO_A_LINE_NET, size + 1, bytes);
	return nla_put(skb, XECHO_A_LINE_PREFIX, size, bytes) ?:
		       nla_put_u32(skb, XECHO_A_LINE_PREFIX_LEN, bits);
}

static int put_value(struct sk_buff *skb, const struct xecho_line *line)
{
	const typeof(line->value) *value = &line->value;

	switch (line->type) {
	case XECHO_LINE_TYPE_RATE:
		if (value->rate.per_source &&
		    nla_put_u32(skb, XECHO_A_LINE_RATE_PER_SOURCE,
				value->rate.per_source))
			return -EMSGSIZE;
		return nla_put_u32(skb, XECHO_A_LINE_RATE_TOTAL,
				   value->rate.total);
	case XECHO_LINE_TYPE_LINK:
		return xecho_nl_put_line_settings(skb, line);
	case XECHO_LINE_TYPE_ALLOW:
		return nla_put_u32(skb, XECHO_A_LINE_KINDS, line->parts);
	case XECHO_LINE_TYPE_CLNP_SELECTORS:
		if (nla_put_u8(skb, XECHO_A_LINE_REQUEST_SELECTOR,
			       value->selectors.request))
			return -EMSGSIZE;
		return nla_put_u8(skb, XECHO_A_LINE_REPLY_SELECTOR,
				  value->selectors.reply);
	case XECHO_LINE_TYPE_CLNP_NET:
		return 0;
	case XECHO_LINE_TYPE_CLNP_NEIGHBOR:
	case XECHO_LINE_TYPE_CLNP_ROUTE:
		if (value->hop.discard)
			return nla_put_flag(skb, XECHO_A_LINE_DISCARD);
		if (value->hop.via_len)
			return nla_put(skb, XECHO_A_LINE_VIA,
				       value->hop.via_len, value->hop.via);
		return nla_put(skb, XECHO_A_LINE_LLADDR, ETH_ALEN,
			       value->hop.lladdr);
	default:
		return nla_put_u8(skb, XECHO_A_LINE_ENABLED, value->enabled);
	}
}

/* Puts nothing for NULL. After an error, the caller cancels the message. */
int xecho_nl_put_line(struct sk_buff *skb, int type,
		      const struct xecho_line *line)
{
	struct nlattr *nest;

	if (!line)
		return 0;
	nest = nla_nest_start(skb, type);
	if (!nest || nla_put_u32(skb, XECHO_A_LINE_TYPE, line->type) ||
	    put_key(skb, line) || (line->parts && put_value(skb, line)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}
