/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The health check, for load balancers and Kubernetes. It needs no token, so an
 * answer holds a status and one fixed word, and nothing about this node.
 */
#ifndef ILPINGD_HEALTH_H
#define ILPINGD_HEALTH_H

#include "interledger/link/server.h"

/* Returns false, and does nothing, if @request is no health check. */
bool health_take(struct server_conn *conn, struct evhttp_request *request);

/* From now on the node is not ready. */
void health_stop(void);

#endif
