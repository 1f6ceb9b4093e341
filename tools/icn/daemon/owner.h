/* SPDX-License-Identifier: GPL-2.0 */
/* Which local user is at the other end of a connection. */
#ifndef XECHO_ICN_OWNER_H
#define XECHO_ICN_OWNER_H

#include "lib/addr.h"

/*
 * Whether that user is root or the one that icnfwd runs as. Either could read its
 * key and stop it, so trusting them gives nothing away. False if it is not known.
 */
bool unix_peer_is_owner(int fd);
bool tcp_peer_is_owner(const union ip_addr *local, const union ip_addr *remote);

#endif
