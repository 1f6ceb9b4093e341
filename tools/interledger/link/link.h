/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A link carries ILP packets to and from one peer, by either transport.
 *
 * A call is a Prepare that we sent, and a request is one that we must answer.
 * Sending, cancelling and replying never call back before they return.
 */
#ifndef XECHO_ILP_LINK_H
#define XECHO_ILP_LINK_H

#include "interledger/wire/packet.h"
#include "interledger/wire/uuid.h"
#include "interledger/link/server.h"

enum outcome {
	CALL_FULFILLED, /* and the fulfillment matches the condition */
	CALL_REJECTED,
	CALL_WRONG_FULFILLMENT,
	CALL_FAILED, /* no packet came back */
};

struct answer {
	enum outcome outcome;
	const struct ilp_packet *packet; /* NULL with CALL_FAILED */
	const struct failure *failure; /* set only with CALL_FAILED */
};

/*
 * The caller sets done(), and zeroes the rest. A call has no timer: it lasts
 * until it is cancelled or its link goes, and done() hears of every packet that
 * answers it.
 */
struct call {
	void (*done)(struct call *call, const struct answer *answer);
	int64_t left_at; /* on clock_now(); 0 until the Prepare has left */
	/* Private. */
	struct link *link;
	struct call **entry;
	void *transport;
	bool answered, failed;
	uint8_t condition[ILP_HASH_LEN];
};

/* Must be given to request_reply() exactly once, even if its link has gone. */
struct request {
	struct link *link; /* NULL once the link has gone */
	/* Private. */
	void (*reply)(struct request *request, struct span packet);
	LIST_ENTRY(request) siblings;
};

struct link_handler {
	/* @prepare is NULL if the packet cannot be read. */
	void (*prepare)(struct request *request,
			const struct ilp_packet *prepare);
	/* A BTP connection has logged in. */
	void (*up)(struct link *link);
	/* A BTP connection has ended; this must link_free() it. */
	void (*down)(struct link *link, const struct failure *failure);
};

struct link_ops {
	size_t id_len;
	void (*new_id)(struct link *link, uint8_t id[UUID_LEN]);
	bool (*send)(struct link *link, struct call *call, const uint8_t *id,
		     struct span packet, int64_t expires_ms);
	void (*cancel)(struct call *call); /* only if @transport is set */
	void (*goodbye)(struct link *link); /* optional */
	void (*free)(struct link *link);
};

struct link {
	const struct link_handler *handler;
	void *owner;
	LIST_ENTRY(link) siblings; /* for the owner */
	/* Private. */
	const struct link_ops *ops;
	struct table *calls;
	LIST_HEAD(, request) requests;
};

/* False if the link cannot take it now; done() will not be called then. */
bool link_call(struct link *link, struct call *call,
	       const struct ilp_packet *prepare);
/*
 * Does nothing if @call is not in progress. A Prepare that has not left yet is
 * never sent.
 */
void call_cancel(struct call *call);
/* Cancels every call, and passes each to @cancelled. */
void link_cancel_all(struct link *link, void (*cancelled)(struct call *call));
void request_reply(struct request *request, const struct ilp_packet *reply);

/* Tells the peer that we are going; it takes link_flush() to be sent. */
void link_goodbye(struct link *link);
/* Gives every link's last bytes one chance to leave, without waiting. */
void link_flush(struct event_base *base);
/* Fails its unanswered calls with @failure, or with NULL as "closed". */
void link_free(struct link *link, const struct failure *failure);

static inline int64_t wall_ms(void)
{
	return clock_wall() / MSEC;
}

/* The time from now until @expires_ms, held between 0 and @max. */
int64_t time_left(int64_t expires_ms, int64_t max);

/* For the transports. */
bool link_init(struct link *link, const struct link_ops *ops);
struct call *link_find_call(struct link *link, const uint8_t *id);
void link_answer(struct call *call, struct span bytes);
void link_fail(struct call *call, const struct failure *failure);
void link_deliver(struct link *link, struct request *request,
		  const struct ilp_packet *prepare);

#endif
