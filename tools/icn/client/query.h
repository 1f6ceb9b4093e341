/* SPDX-License-Identifier: GPL-2.0 */
/* Building the Interests that icnping sends, and reading their nonces back. */
#ifndef XECHO_ICN_QUERY_H
#define XECHO_ICN_QUERY_H

#include "icn/client/icnping.h"

/* Starts an Interest with no name. */
void query_init(const struct ping *ping, struct packet *p, bool hinted);
/* The request of one probe; false if its name is too long. */
bool query_build(const struct ping *ping, const struct sent *sent,
		 struct packet *p);
/* Fills in the nonce of @sent; false if @name has none in the right place. */
bool query_nonce(const struct ping *ping, const struct name *name,
		 struct sent *sent);

#endif
