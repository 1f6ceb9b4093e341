// SPDX-License-Identifier: GPL-2.0
#include "link.h"

/*
 * memcmp() of the whole buffers is faster, so it is tried first. It can fail on
 * equal names, because a device's buffer may hold old bytes after the NUL.
 */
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
	/*
	 * During a rename, the kernel finds the device by its new name while
	 * the link still has the old name's settings. Such a link is not
	 * returned.
	 */
	return link && link->dev == dev && has_current_name(link) ? link : NULL;
}
EXPORT_SYMBOL_GPL(xecho_link_by_name);
