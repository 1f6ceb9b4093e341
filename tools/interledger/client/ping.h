/* SPDX-License-Identifier: GPL-2.0 */
/* The initiator's side of the ping protocol. */
#ifndef ILPING_PING_H
#define ILPING_PING_H

#include "interledger/link/link.h"
#include "lib/client/client.h"

/* A probe's data. */
struct ping {
	uint8_t condition[ILP_HASH_LEN]; /* first, for probe_find_key() */
	uint8_t fulfillment[ILP_HASH_LEN];
	struct probe *probe;
	struct call call;
	int64_t pong_at; /* 0 until we have fulfilled its pong */
	int64_t returned;
	enum {
		PING_OPEN,
		PING_PAID,
		PING_VOID
	} money;
};

/* @address may be NULL in unidirectional mode. Announces the run. */
void ping_set_address(struct client *c, const char *address);

/* For the client core; @link is NULL while there is none. */
int ping_send(struct client *c, struct probe *probe, struct link *link);
void ping_expired(struct client *c, struct probe *probe, struct reply *event);
void ping_release(struct client *c, struct probe *probe);

/* Callbacks for the link, whose owner is the client. */
void ping_cancelled(struct call *call);
void ping_take_pong(struct request *request, const struct ilp_packet *prepare);

#endif
