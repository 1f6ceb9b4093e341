/* SPDX-License-Identifier: GPL-2.0 */
/* The code and the flags that answer a well-formed query. */
#ifndef _XECHO_ICMP_LOOKUP_H
#define _XECHO_ICMP_LOOKUP_H

#include "core/link.h"

#include "codec.h"

/* The answer for what does not exist, and so for what may not be seen. */
static inline struct probe_result probe_not_found(struct xecho_query query)
{
	return (struct probe_result){ query.kind == XECHO_KIND_NEIGHBOR ?
					      PROBE_NO_SUCH_ENTRY :
					      PROBE_NO_SUCH_INTERFACE };
}

/* @viewer is the link that the request came in on. Needs RCU with BH off. */
struct probe_result probe_look_up(const struct xecho_state *state,
				  const struct xecho_link *viewer,
				  struct xecho_query query);

#endif /* _XECHO_ICMP_LOOKUP_H */
