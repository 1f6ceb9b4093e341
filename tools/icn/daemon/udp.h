/* SPDX-License-Identifier: GPL-2.0 */
/* UDP faces: one for each address and port that a socket hears from. */
#ifndef XECHO_ICN_UDP_H
#define XECHO_ICN_UDP_H

#include "icn/daemon/face.h"

void udp_start(void);
/* After faces_stop(). */
void udp_stop(void);

/* The face to a next hop, to be pinned; NULL with errno. */
struct face *udp_dial(const struct uri *uri);
/* Closes the faces that the configuration no longer allows. */
void udp_reconfigure(void);

#endif
