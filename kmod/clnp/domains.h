/* SPDX-License-Identifier: GPL-2.0 */
/* Making and ending the domains of a stack. */
#ifndef _XECHO_CLNP_DOMAINS_H
#define _XECHO_CLNP_DOMAINS_H

#include "clnp/table/domain.h"

/*
 * These need RTNL and the stack's mutex. clnp_domain_get() finds or makes a
 * domain, and may return an ERR_PTR().
 */
struct clnp_domain *clnp_domain_get(struct clnp_stack *stack,
				    const struct xecho_domain *id);
void clnp_domains_prune(struct clnp_stack *stack);

#endif /* _XECHO_CLNP_DOMAINS_H */
