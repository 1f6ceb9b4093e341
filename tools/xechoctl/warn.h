/* SPDX-License-Identifier: GPL-2.0 */
/* Warnings that the machine is not ready for what the policy switches on. */
#ifndef XECHOCTL_WARN_H
#define XECHOCTL_WARN_H

#include "xechoctl/xechoctl.h"

/* Call this after a change that switched on @protocols, a bit for each. */
void warn_of_modules(struct netlink *nl, unsigned int protocols);

#endif
