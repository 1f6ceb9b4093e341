/* SPDX-License-Identifier: GPL-2.0 */
/* Reading the sockets, and sorting what arrives on them. */
#ifndef XECHO_MULTICAST_RECEIVE_H
#define XECHO_MULTICAST_RECEIVE_H

#include "multicast/client/mping.h"

void receive_poll(struct client *c);

#endif
