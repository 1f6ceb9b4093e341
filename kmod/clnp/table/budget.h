/* SPDX-License-Identifier: GPL-2.0 */
/* One limit on what packets may allocate in all unprivileged namespaces. */
#ifndef _XECHO_CLNP_BUDGET_H
#define _XECHO_CLNP_BUDGET_H

#include "clnp/table/stack.h"

bool clnp_budget_take(const struct clnp_stack *stack, unsigned int bytes);
void clnp_budget_return(const struct clnp_stack *stack, unsigned int bytes);

#endif /* _XECHO_CLNP_BUDGET_H */
