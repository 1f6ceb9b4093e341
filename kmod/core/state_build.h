/* SPDX-License-Identifier: GPL-2.0 */
/* Making a state for a policy, filling it with links, and freeing it. */
#ifndef _XECHO_STATE_BUILD_H
#define _XECHO_STATE_BUILD_H

#include "state.h"

struct xecho_state *xecho_state_alloc(struct net *net,
				      struct xecho_policy *policy,
				      const struct xecho_state *old);
int xecho_state_fill(struct xecho_state *state, const struct xecho_state *old);
void xecho_state_free(struct xecho_state *state,
		      const struct xecho_state *survivor);

#endif /* _XECHO_STATE_BUILD_H */
