/* SPDX-License-Identifier: GPL-2.0 */
/* The groups that the user asked for, or that suit the kind of join. */
#ifndef XECHO_MULTICAST_WISHES_H
#define XECHO_MULTICAST_WISHES_H

#include "multicast/client/mping.h"

/* Fills in the Multicast Prefix options of an Init. */
void wishes_list(const struct mping *m, int family, struct mp_msg *init);
/*
 * A server must not make this host join just anything, so @group has to lie in
 * a prefix that was asked for. A reserved group must have been named exactly.
 */
bool wishes_allow(const struct mping *m, int family,
		  const struct ip_prefix *group);
/*
 * Returns the group to use when no server chooses one. It is as close to
 * ssmping's group as the user's first prefix allows.
 */
struct ip_prefix wishes_own_group(const struct mping *m, int family);

#endif
