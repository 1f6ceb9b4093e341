// SPDX-License-Identifier: GPL-2.0
#include "link.h"

/* Whole buffers compare faster, but a device's may hold old bytes after its name. */
static bool has_current_name(const struct xecho_link *link)
{
	return !memcmp(link->name, link->dev->name, IFNAMSIZ) ||
	       !strncmp(link->name, link->dev->name, IFNAMSIZ);
}

const struct xecho_link *xecho_link_by_name(const struct xecho_state *state,
					    const char *name)
{
	struct net_device *dev = dev_get_by_name_rcu(state->net, name);
	const struct xecho_link *link;

	link = dev ? xecho_link_find(state, dev->ifindex) : NULL;
	/* Halfway through a rename, the new name has the old one's settings. */
	return link && link->dev == dev && has_current_name(link) ? link : NULL;
}
EXPORT_SYMBOL_GPL(xecho_link_by_name);
