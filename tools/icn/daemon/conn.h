/* SPDX-License-Identifier: GPL-2.0 */
/* Faces over TCP, and to local applications over Unix sockets. */
#ifndef XECHO_ICN_CONN_H
#define XECHO_ICN_CONN_H

#include "icn/daemon/face.h"

/* Takes over the accepted @fd. @remote is NULL for a Unix socket. */
void conn_accept(int fd, const struct uri *listener,
		 const union ip_addr *remote);
/* The same for the socket of icnfwd --status. */
void conn_accept_reader(int fd);
/* A new face to a next hop, to be pinned; it connects when it is needed. */
struct face *conn_dial(const struct uri *uri);
/* Closes the faces that the configuration no longer allows. */
void conn_reconfigure(void);

#endif
