/* SPDX-License-Identifier: GPL-2.0 */
/* The sockets that "listen" lines open. */
#ifndef XECHO_ICN_LISTEN_H
#define XECHO_ICN_LISTEN_H

#include "icn/link/uri.h"

/* Opens a listener, logs the address that it got, and sets it in @uri. 0 or -1. */
int listener_open(struct uri *uri, struct error *err);
/* Opens the socket for icnfwd --status. A failure is only logged. */
void listener_open_status(void);
/* Closes the TCP and Unix listeners, and removes the socket files. */
void listeners_close(void);

#endif
