/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _XECHO_GFP_H
#define _XECHO_GFP_H

#include <linux/slab.h>

/*
 * The flags for all memory that a user can make the modules keep. At a cgroup's
 * limit such an allocation fails. It would otherwise call the OOM killer, often
 * under RTNL, and sometimes from a worker that tries again every second.
 */
#define XECHO_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

#endif /* _XECHO_GFP_H */
