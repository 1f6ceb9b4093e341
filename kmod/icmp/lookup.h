/* SPDX-License-Identifier: GPL-2.0 */
/* The answer to a well-formed query. */
#ifndef _XECHO_ICMP_LOOKUP_H
#define _XECHO_ICMP_LOOKUP_H

#include "codec.h"
#include "responder.h"

struct probe_result probe_look_up(const struct probe_request *req,
				  const struct probe_query *query);
struct probe_result probe_look_up_neighbor(const struct xecho_request *req,
					   const struct probe_query *query);

#endif /* _XECHO_ICMP_LOOKUP_H */
