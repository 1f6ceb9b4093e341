/* SPDX-License-Identifier: GPL-2.0 */
/* Recognising requests, at the end of netfilter's input hook. */
#ifndef _XECHO_ICMP_INPUT_H
#define _XECHO_ICMP_INPUT_H

#include <net/net_namespace.h>

int probe_input_attach(struct net *net);
void probe_input_detach(struct net *net);

#endif /* _XECHO_ICMP_INPUT_H */
