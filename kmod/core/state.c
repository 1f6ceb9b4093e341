// SPDX-License-Identifier: GPL-2.0
#include "state.h"

/* Called under the state's lock, after the change. */
void xecho_state_changed(struct xecho_state *state)
{
	static atomic_long_t last_version;

	/* Whoever reads this version also sees the change. */
	smp_store_release(&state->version,
			  atomic_long_inc_return(&last_version));
}

/* The hash tables grow by being rebuilt. */
bool xecho_state_needs_rebuild(const struct xecho_state *state)
{
	return READ_ONCE(state->incomplete) ||
	       READ_ONCE(state->link_count) / 2 > state->ifindex_mask ||
	       READ_ONCE(state->key_count) / 2 >= state->key_buckets;
}
