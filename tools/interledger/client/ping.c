// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "lib/sha256.h"
#include "interledger/wire/echo.h"
#include "interledger/client/ping.h"
#include "interledger/client/report.h"
#include "interledger/client/settings.h"
#include "interledger/client/wallet.h"

static struct client *client;
static char own_address[ILP_ADDRESS_MAX + 1];
static char return_address[ILP_ADDRESS_MAX + 1];

void ping_set_address(struct client *c, const char *address)
{
	static uint64_t run;

	address = address ?: "";
	if (client && !strcmp(address, own_address))
		return;
	if (!client)
		random_bytes(&run, sizeof(run));
	client = c;
	strcpy(own_address, address);
	if (settings.unidirectional) {
		report_start(c, address, NULL);
	} else if (snprintf(return_address, sizeof(return_address),
			    "%s.%016" PRIx64, address,
			    run) <= ILP_ADDRESS_MAX) {
		report_start(c, address, return_address);
	} else {
		client_abort(
			c, RESULT_LOCAL,
			"our address is too long to make a return address from: the most is %d characters",
			ILP_ADDRESS_MAX - RUN_SUFFIX_LEN);
	}
}

static void settle(struct ping *ping, bool paid)
{
	wallet_settle(settings.amount, paid);
	ping->money = paid ? PING_PAID : PING_VOID;
}

static void take_answer(struct call *call, const struct answer *answer)
{
	struct ping *ping = container_of(call, struct ping, call);
	bool fulfilled = answer->outcome == CALL_FULFILLED;

	/* The wait for a connection is no part of the round trip. */
	if (call->left_at)
		ping->probe->sent = call->left_at;
	/*
	 * Without an answer there is no knowing whether the peer charged us. A
	 * pong proves that the ping left, whatever the transport says.
	 */
	if (ping->money == PING_OPEN &&
	    (answer->packet || (answer->failure->unsent && !ping->pong_at)))
		settle(ping, fulfilled);

	if (answer->failure && answer->failure->permanent)
		report_link_error(client, answer->failure);
	else if (fulfilled && ping->money == PING_VOID)
		client_note(client, "ignored", NULL,
			    "ignored a Fulfill for seq=%" PRIu64
			    ", which had been refused",
			    ping->probe->seq);
	else if (answer->packet || ping->probe->pending)
		report_answer(client, ping, answer);
}

int ping_send(struct client *c, struct probe *probe, struct link *link)
{
	struct ping *ping = probe->data;
	uint8_t data[ECHO_DATA_MAX];
	struct oer_writer out = { .buf = data, .size = sizeof(data) };
	struct ilp_packet prepare = {
		.type = ILP_PREPARE,
		.amount = settings.amount,
		.expires_ms = wall_ms() + c->opt.timeout / MSEC,
		.destination = span_of(settings.destination),
	};

	if (!wallet_reserve(settings.amount, settings.max_spend)) {
		client_note(c, "max-spend", NULL,
			    "stopping: another ping could exceed --max-spend");
		client_stop(c);
		return -ECANCELED;
	}
	if (settings.unidirectional) {
		memcpy(ping->condition, echo_fixed_condition, ILP_HASH_LEN);
	} else {
		random_bytes(ping->fulfillment, ILP_HASH_LEN);
		sha256(SPAN(ping->fulfillment, ILP_HASH_LEN), ping->condition);
		echo_encode_ping(&out, span_of(return_address));
	}
	memcpy(prepare.condition, ping->condition, ILP_HASH_LEN);
	prepare.data = oer_result(&out);
	ping->probe = probe;
	ping->call.done = take_answer;
	if (link && link_call(link, &ping->call, &prepare))
		return 0;
	settle(ping, false);
	return -ENOTCONN;
}

void ping_expired(struct client *c, struct probe *probe, struct reply *event)
{
	const struct ping *ping = probe->data;

	if (ping->pong_at) {
		event->text = "the pong came, but no Fulfill";
	} else if (!ping->call.left_at) {
		event->text = "not sent: no connection in time";
		/* This keeps it from leaving, and frees its money for another. */
		ping_release(c, probe);
	}
}

void ping_cancelled(struct call *call)
{
	struct ping *ping;

	/* The link also carries the ILDCP query, which is not part of a ping. */
	if (call->done != take_answer)
		return;
	ping = container_of(call, struct ping, call);
	if (ping->money == PING_OPEN && !call->left_at)
		settle(ping, false);
}

void ping_release(struct client *c UNUSED, struct probe *probe)
{
	struct ping *ping = probe->data;

	call_cancel(&ping->call);
	ping_cancelled(&ping->call);
}

/*
 * The fulfillment is what makes us pay, so it is given only for the one pong of
 * a ping that is still waiting. Otherwise returns NULL, with @reject set.
 */
static struct ping *expected_pong(struct client *c,
				  const struct ilp_packet *pong,
				  struct ilp_packet *reject)
{
	const char *code = "F06", *why;
	struct probe *probe;
	struct span unused;

	if (!pong) {
		code = "F01";
		why = "not a valid Prepare";
	} else if (!span_is(pong->destination, return_address)) {
		code = "F02";
		why = "not this run's return address";
	} else if (echo_decode(pong->data, &unused) != ECHO_PONG) {
		why = "not a pong";
	} else if (!(probe = probe_find_key(c, pong->condition,
					    ILP_HASH_LEN))) {
		code = "F05";
		why = "no ping had this condition";
	} else if (((struct ping *)probe->data)->pong_at) {
		why = "this pong has been fulfilled already";
	} else if (!probe->pending || pong->expires_ms <= wall_ms()) {
		code = "R00";
		why = "the pong came too late";
	} else {
		return probe->data;
	}
	*reject = ilp_reject(code, own_address, why);
	return NULL;
}

void ping_take_pong(struct request *request, const struct ilp_packet *prepare)
{
	struct ilp_packet reply = { .type = ILP_FULFILL };
	struct client *c = request->link->owner;
	struct ping *ping = expected_pong(c, prepare, &reply);

	if (ping) {
		ping->pong_at = clock_now();
		ping->returned = prepare->amount > INT64_MAX ? INT64_MAX :
							       prepare->amount;
		wallet_receive(ping->returned);
		memcpy(reply.fulfillment, ping->fulfillment, ILP_HASH_LEN);
	} else if (c->opt.verbose ||
		   (prepare && span_is(prepare->destination, return_address))) {
		/*
		 * Prepares to other addresses are routine, such as route
		 * updates or an earlier run's pongs, so only -v shows them.
		 */
		report_refusal(c, &reply);
	}
	request_reply(request, &reply);
}
