/* SPDX-License-Identifier: GPL-2.0 */
/* The groups that the user asked for, or that suit the kind of join. */
#ifndef XECHO_MULTICAST_WISHES_H
#define XECHO_MULTICAST_WISHES_H

#include "multicast/client/mping.h"

/* Fills in the Multicast Prefix options of an Init. */
void wishes_list(const struct mping *m, int family, struct mp_msg *init);
/* A server must not make this host join just anything. */
bool wishes_allow(const struct mping *m, int family,
		  const struct ip_prefix *group);
/* Where no server chooses: as close to ssmping's group as the user allows. */
struct ip_prefix wishes_own_group(const struct mping *m, int family);

#endif
