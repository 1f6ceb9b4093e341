// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <string.h>

#include "lib/table.h"
#include "lib/sha256.h"
#include "interledger/link/link.h"

/*
 * These turns of the loop suffice to write our last message and read its reply.
 */
#define FLUSH_TURNS 4

bool link_init(struct link *link, const struct link_ops *ops)
{
	link->ops = ops;
	/*
	 * The table has no limit of its own, since each caller limits its
	 * calls.
	 */
	link->calls = table_new(UINT32_MAX, sizeof(struct call *));
	return link->calls;
}

bool link_call(struct link *link, struct call *call,
	       const struct ilp_packet *prepare)
{
	uint8_t buf[ILP_PACKET_MAX], id[UUID_LEN];
	struct oer_writer out = { .buf = buf, .size = sizeof(buf) };

	ilp_packet_encode(&out, prepare);
	if (out.failed)
		return false;
	do
		link->ops->new_id(link, id);
	while (link_find_call(link, id));

	call->entry = table_add(link->calls, id, link->ops->id_len);
	if (!call->entry)
		return false;
	*call->entry = call;
	call->link = link;
	call->left_at = 0;
	call->answered = call->failed = false;
	memcpy(call->condition, prepare->condition, ILP_HASH_LEN);
	if (link->ops->send(link, call, id, oer_result(&out),
			    prepare->expires_ms))
		return true;
	call_cancel(call);
	return false;
}

void call_cancel(struct call *call)
{
	if (!call->link)
		return;
	if (call->transport)
		call->link->ops->cancel(call);
	table_remove(call->link->calls, call->entry);
	call->transport = NULL;
	call->link = NULL;
}

void link_cancel_all(struct link *link, void (*cancelled)(struct call *call))
{
	struct call **entry;

	while ((entry = table_oldest(link->calls))) {
		struct call *call = *entry;

		call_cancel(call);
		cancelled(call);
	}
}

struct call *link_find_call(struct link *link, const uint8_t *id)
{
	struct call **entry = table_find(link->calls, id, link->ops->id_len);

	return entry ? *entry : NULL;
}

void link_fail(struct call *call, const struct failure *failure)
{
	if (call->answered || call->failed)
		return;
	call->failed = true;
	call->done(call, &(struct answer){ CALL_FAILED, NULL, failure });
}

void link_answer(struct call *call, struct span bytes)
{
	static const struct failure unreadable = {
		.why = { "the answer is neither a Fulfill nor a Reject" },
		.code = "T00",
	};
	struct ilp_packet packet;
	struct answer answer = { CALL_REJECTED, &packet, NULL };
	uint8_t hash[ILP_HASH_LEN];

	if (!ilp_packet_decode(bytes, &packet) || packet.type == ILP_PREPARE) {
		link_fail(call, &unreadable);
		return;
	}
	if (packet.type == ILP_FULFILL) {
		sha256(SPAN(packet.fulfillment, ILP_HASH_LEN), hash);
		answer.outcome = memcmp(hash, call->condition, ILP_HASH_LEN) ?
					 CALL_WRONG_FULFILLMENT :
					 CALL_FULFILLED;
	}
	call->answered = true;
	call->done(call, &answer);
}

void link_deliver(struct link *link, struct request *request,
		  const struct ilp_packet *prepare)
{
	request->link = link;
	LIST_INSERT_HEAD(&link->requests, request, siblings);
	link->handler->prepare(request, prepare);
}

void request_reply(struct request *request, const struct ilp_packet *reply)
{
	uint8_t buf[ILP_PACKET_MAX];
	struct oer_writer out = { .buf = buf, .size = sizeof(buf) };

	if (request->link)
		LIST_REMOVE(request, siblings);
	ilp_packet_encode(&out, reply);
	request->reply(request, oer_result(&out));
}

void link_goodbye(struct link *link)
{
	if (link && link->ops->goodbye)
		link->ops->goodbye(link);
}

void link_flush(struct event_base *base)
{
	for (int i = 0; i < FLUSH_TURNS; i++)
		event_base_loop(base, EVLOOP_ONCE | EVLOOP_NONBLOCK);
}

void link_free(struct link *link, const struct failure *failure)
{
	static const struct failure closed = {
		.why = { "the link was closed" }
	};
	struct request *request;
	struct call **entry;

	if (!link)
		return;
	/*
	 * Detach the requests first, since a failing call's done() may well
	 * answer one of them.
	 */
	LIST_FOREACH(request, &link->requests, siblings)
		request->link = NULL;
	while (link->calls && (entry = table_oldest(link->calls))) {
		struct call *call = *entry;

		call_cancel(call);
		link_fail(call, failure ?: &closed);
	}
	table_free(link->calls);
	link->ops->free(link);
}

int64_t time_left(int64_t expires_ms, int64_t max)
{
	int64_t left_ms = expires_ms - wall_ms();

	if (left_ms <= 0)
		return 0;
	return left_ms > max / MSEC ? max : left_ms * MSEC;
}
