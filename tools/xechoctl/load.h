/* SPDX-License-Identifier: GPL-2.0 */
/* Drafts from a file and from the kernel. These die of any error. */
#ifndef XECHOCTL_LOAD_H
#define XECHOCTL_LOAD_H

#include "xechoctl/draft.h"
#include "xechoctl/xechoctl.h"

/*
 * Reads the file that the rest of the command names. *@file gets its name, for
 * messages.
 */
struct table *load_file(struct words *w, const char **file);
/* The policy in force. */
struct table *load_kernel(struct netlink *nl);

#endif
