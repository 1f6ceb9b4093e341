/* SPDX-License-Identifier: GPL-2.0 */
/* Starting and stopping CLNP in a namespace, and on each of its links. */
#ifndef _XECHO_CLNP_START_H
#define _XECHO_CLNP_START_H

#include "core/net.h"

extern const struct xecho_protocol clnp_protocol;

#endif /* _XECHO_CLNP_START_H */
