/* SPDX-License-Identifier: GPL-2.0 */
/* Adding, replacing and removing the links of a state, with their index keys. */
#ifndef _XECHO_LINK_UPDATE_H
#define _XECHO_LINK_UPDATE_H

#include "link.h"

/* The changes need RTNL. Out of memory, they mark the state incomplete. */
void xecho_link_add(struct xecho_state *state, struct net_device *dev,
		    const struct xecho_link *ancestor);
void xecho_link_refresh(struct xecho_state *state, struct xecho_link *link);
void xecho_link_remove(struct xecho_state *state, struct xecho_link *link);
void xecho_link_free(struct xecho_link *link);

#endif /* _XECHO_LINK_UPDATE_H */
