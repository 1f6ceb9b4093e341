/* SPDX-License-Identifier: GPL-2.0 */
/* BTP over WebSocket: one connection is one link. */
#ifndef XECHO_ILP_BTP_LINK_H
#define XECHO_ILP_BTP_LINK_H

#include "interledger/link/dialer.h"
#include "interledger/link/link.h"

/*
 * The limit on a message before the login. It has room for the longest token
 * and user name.
 */
#define BTP_LOGIN_MAX 8192

/* Connects and logs in; up() or down() follows. @dialer must outlive it. */
struct link *btp_connect(struct dialer *dialer);

/*
 * Pass this to server_new(). Each new link is offered to the gate's
 * btp_login().
 */
server_fn btp_serve;

#endif
