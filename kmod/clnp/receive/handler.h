/* SPDX-License-Identifier: GPL-2.0 */
/* Taking the frames of CLNP and ES-IS from a link. */
#ifndef _XECHO_CLNP_HANDLER_H
#define _XECHO_CLNP_HANDLER_H

#include "clnp/table/port.h"

/*
 * These need RTNL. A handler may still be running until a grace period after
 * clnp_handler_detach().
 */
int clnp_handler_attach(struct clnp_port *port);
void clnp_handler_detach(struct clnp_port *port);

#endif /* _XECHO_CLNP_HANDLER_H */
