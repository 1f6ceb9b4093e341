/* SPDX-License-Identifier: GPL-2.0 */
/* Keeping each hook in just those namespaces that need it. */
#ifndef _XECHO_ICMP_HOOKS_H
#define _XECHO_ICMP_HOOKS_H

#include <net/net_namespace.h>

/*
 * Call it under RTNL when @net has gained or lost its responder. It adds and
 * removes hooks there, and where the parents of its ipvlan links are.
 */
int probe_hooks_review(struct net *net);

int probe_hooks_init(void);
void probe_hooks_exit(void);

#endif /* _XECHO_ICMP_HOOKS_H */
