/* SPDX-License-Identifier: GPL-2.0 */
/*
 * ILP over HTTP. In the synchronous form the answer to a Prepare is the body of
 * the response; in the asynchronous one it is a request of its own. The link's
 * configuration picks the form that we send, and a peer may send either.
 */
#ifndef XECHO_ILP_HTTP_LINK_H
#define XECHO_ILP_HTTP_LINK_H

#include "interledger/link/dialer.h"
#include "interledger/link/link.h"

/* The most asynchronous answers that may be owed to one peer. */
#define HTTP_CALLBACKS_MAX 1024

/* An HTTP link is up at once and never goes down. @dialer must outlive it. */
struct link *http_link_new(struct dialer *dialer);

/* Whether an asynchronous Fulfill has yet to be delivered. */
bool http_link_owes_fulfill(struct link *link);

/*
 * Pass this to server_new(). It hands each request to the link that the gate's
 * http_link() returns for its token.
 */
server_fn http_serve;

#endif
