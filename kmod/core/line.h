/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One line of policy, and what adding or deleting one does to another. The
 * type, dev, family and prefix are a line's key, which is unique in a policy.
 */
#ifndef _XECHO_LINE_H
#define _XECHO_LINE_H

#include <linux/if.h>
#include <linux/if_ether.h>
#include <linux/xecho.h>

#include "prefix.h"
#include "setting.h"

#define XECHO_KINDS_PROBE                                          \
	(XECHO_KIND_NAME | XECHO_KIND_INDEX | XECHO_KIND_ADDRESS | \
	 XECHO_KIND_NEIGHBOR)

#define XECHO_LABEL_SIZE (XECHO_DOMAIN_MAX + 1)

/* Where a CLNP route leads, or where a neighbour is. */
struct xecho_hop {
	/* All zero if the next hop must be found by @via. */
	u8 lladdr[ETH_ALEN] __aligned(2);
	/* The next hop's NET, with its selector. The length is 0 if unknown. */
	u8 via_len;
	u8 via[XECHO_NSAP_MAX];
	/* There is no next hop: what the route covers is unreachable. */
	bool discard;
};

/* Unused bytes are zero, so that keys and values compare as memory. */
struct xecho_line {
	/*
	 * allow: the source prefix. clnp-route: the destination prefix.
	 * clnp-net and clnp-neighbor: the NET without its selector.
	 */
	struct xecho_node node;
	/*
	 * A link's name, or a pattern without its final "*", for which
	 * @wildcard is set. A line that names no link is stored like the
	 * pattern "*".
	 */
	char dev[IFNAMSIZ];
	bool wildcard;
	u8 type; /* enum xecho_line_type */
	u8 family; /* enum xecho_af */
	/*
	 * What the line gives. In an allow line, these are the bits of its
	 * kinds, and in a link line the bits of its settings. In any other, it
	 * is 1 if @value is given. Only a line to be deleted may have 0.
	 */
	u16 parts;
	/* In a policy: the index of the scope that @dev names. */
	u32 scope;
	union {
		/* In a policy, for an allow line: its place in a row of counters. */
		u32 counter;
		/*
		 * In a policy, for a clnp-net line: the distance in lines to the next
		 * clnp-net line of this dev, or 0.
		 */
		u32 next_net;
	};
	union {
		u8 bytes[sizeof(struct xecho_settings) + XECHO_LABEL_SIZE];
		bool enabled;
		struct {
			u32 total; /* 0: no limit */
			u32 per_source; /* 0: as the total */
		} rate;
		struct {
			struct xecho_settings settings;
			char domain[XECHO_LABEL_SIZE];
		} link;
		struct {
			u8 request;
			u8 reply;
		} selectors;
		struct xecho_hop hop;
	} value;
};

/* The next line of the same table that covers whatever @line covers. */
static inline const struct xecho_line *
xecho_line_parent(const struct xecho_line *line)
{
	return (const struct xecho_line *)line->node.parent;
}

static inline bool xecho_line_names_dev(const struct xecho_line *line)
{
	return line->dev[0] || !line->wildcard;
}

void xecho_name_prefix(struct xecho_prefix *p, const char name[IFNAMSIZ],
		       bool wildcard);
int xecho_line_cmp(const struct xecho_line *a, const struct xecho_line *b);
void xecho_line_merge(struct xecho_line *line, const struct xecho_line *more);
bool xecho_line_take_back(struct xecho_line *line,
			  const struct xecho_line *less);

#endif /* _XECHO_LINE_H */
