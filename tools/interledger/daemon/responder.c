// SPDX-License-Identifier: GPL-2.0
/* Each Prepare is recognised and admitted, and then draws a reply or a pong. */
#include <event2/event.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "interledger/wire/echo.h"
#include "lib/log.h"
#include "interledger/daemon/responder.h"

#define DRAIN_TIME (2 * SEC)

enum kind {
	REFUSED,
	CONFIG_QUERY,
	UNIDIRECTIONAL,
	BIDIRECTIONAL
};

/* A ping whose pong is under way. */
struct pending {
	struct request *ping;
	struct call pong;
	/*
	 * Freeing an account ends the calls on its links, so this pointer is
	 * valid for as long as the pong is under way.
	 */
	const struct account *next_hop;
	struct event *expiry;
	LIST_ENTRY(pending) siblings;
};

static struct {
	struct event_base *base;
	struct config *config;
	LIST_HEAD(, pending) pending;
	uint32_t pending_count;
	bool stopping;
} responder;

static const char *sender(const struct request *request)
{
	return request->link ? account_name(request->link->owner) :
			       "a link that has gone";
}

static void send_reject(struct request *request,
			const struct ilp_packet *packet, const char *why)
{
	log_debug("to %s: Reject %s: %s", sender(request), packet->code, why);
	request_reply(request, packet);
}

/* Always returns false, so that a check can end with "return reject(...)". */
static PRINTF(3, 4) bool reject(struct request *request, const char *code,
				const char *fmt, ...)
{
	struct ilp_packet packet;
	char message[128];
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(message, sizeof(message), fmt, ap);
	va_end(ap);
	packet = ilp_reject(code, node_self()->address, message);
	send_reject(request, &packet, message);
	return false;
}

static void fulfill(struct request *request, const uint8_t *fulfillment,
		    struct span data)
{
	struct ilp_packet packet = { .type = ILP_FULFILL, .data = data };

	memcpy(packet.fulfillment, fulfillment, ILP_HASH_LEN);
	log_debug("to %s: Fulfill", sender(request));
	request_reply(request, &packet);
}

static bool has_condition(const struct ilp_packet *prepare,
			  const uint8_t *condition)
{
	return !memcmp(prepare->condition, condition, ILP_HASH_LEN);
}

static enum kind recognise(struct request *request,
			   const struct ilp_packet *prepare,
			   struct span *return_address)
{
	const struct account *account = request->link->owner;

	if (*account->name &&
	    span_is(prepare->destination, ILDCP_DESTINATION)) {
		if (has_condition(prepare, ildcp_condition))
			return CONFIG_QUERY;
		reject(request, "F05", "not the condition of ILDCP");
		return REFUSED;
	}
	if (!span_is(prepare->destination, node_self()->address)) {
		reject(request, "F02",
		       "this node answers only pings to its own address");
		return REFUSED;
	}
	switch (echo_decode(prepare->data, return_address)) {
	case ECHO_PING:
		return BIDIRECTIONAL;
	case ECHO_NONE:
		if (has_condition(prepare, echo_fixed_condition))
			return UNIDIRECTIONAL;
		reject(request, "F06", "this node accepts only pings");
		break;
	case ECHO_PONG:
		reject(request, "F06", "this node expects no pong");
		break;
	case ECHO_MALFORMED:
		reject(request, "F01", "the echo data is malformed");
		break;
	}
	return REFUSED;
}

static bool admit_sender(struct request *request)
{
	struct account *account = request->link->owner;

	if (!bucket_take(&account->bucket, &responder.config->peer_rate,
			 clock_now()))
		return reject(request, "T05",
			      "too many packets from this peer");
	if (responder.stopping)
		return reject(request, "T03", "this node is stopping");
	if (!*node_self()->address)
		return reject(request, "T01",
			      "this node has no address from its parent yet");
	return true;
}

/* F08 tells the sender, in a form that it can act on, how much would do. */
static void reject_too_large(struct request *request, uint64_t amount,
			     uint64_t max)
{
	uint8_t data[2 * sizeof(uint64_t)];
	struct oer_writer out = { .buf = data, .size = sizeof(data) };
	struct ilp_packet packet;
	char message[64];

	sprintf(message, "the largest amount is %" PRIu64, max);
	packet = ilp_reject("F08", node_self()->address, message);
	oer_put_uint(&out, amount, sizeof(uint64_t));
	oer_put_uint(&out, max, sizeof(uint64_t));
	packet.data = oer_result(&out);
	send_reject(request, &packet, message);
}

static bool admit_ping(struct request *request, const struct ilp_packet *ping)
{
	const struct config *config = responder.config;

	if (ping->expires_ms <= wall_ms())
		return reject(request, "R00", "the ping has expired");
	if (ping->amount < config->min_amount)
		return reject(request, "F04", "the smallest amount is %" PRIu64,
			      config->min_amount);
	if (ping->amount <= config->max_amount)
		return true;
	reject_too_large(request, ping->amount, config->max_amount);
	return false;
}

/* The longest prefix that allows @address, or NULL. */
static struct return_rule *look_up_rule(struct span address)
{
	struct config *config = responder.config;
	struct return_rule *best = NULL;

	for (size_t i = 0; i < config->rule_count; i++) {
		struct return_rule *rule = &config->rules[i];

		if ((!*rule->prefix ||
		     ilp_address_under(address, span_of(rule->prefix))) &&
		    (!best || strlen(rule->prefix) > strlen(best->prefix)))
			best = rule;
	}
	return best;
}

static void pending_free(struct pending *pending)
{
	call_cancel(&pending->pong);
	event_free(pending->expiry);
	LIST_REMOVE(pending, siblings);
	responder.pending_count--;
	free(pending);
}

/*
 * The Reject's message may quote a token. So it is never logged, and is
 * redacted before it goes to another account.
 */
static void relay_reject(struct request *ping, const struct account *from,
			 struct ilp_packet packet)
{
	char message[ILP_MESSAGE_MAX];

	if (ping->link && ping->link->owner != from) {
		memcpy(message, packet.message.data, packet.message.len);
		token_redact(&from->link_config.token, message,
			     packet.message.len);
		token_redact(&from->incoming, message, packet.message.len);
		packet.message.data = (const uint8_t *)message;
	}
	send_reject(ping, &packet, "the pong was rejected");
}

static void pong_done(struct call *call, const struct answer *answer)
{
	struct pending *pending = container_of(call, struct pending, pong);
	const struct ilp_packet *packet = answer->packet;

	switch (answer->outcome) {
	case CALL_FULFILLED:
		fulfill(pending->ping, packet->fulfillment, packet->data);
		break;
	case CALL_REJECTED:
		relay_reject(pending->ping, pending->next_hop, *packet);
		break;
	case CALL_WRONG_FULFILLMENT:
		reject(pending->ping, "F05",
		       "the pong's fulfillment does not match the condition");
		break;
	case CALL_FAILED:
		/* How our links fail is no business of the sender's. */
		log_limited("cannot deliver a pong: %s",
			    answer->failure->why.text);
		reject(pending->ping, answer->failure->code ?: "T01",
		       "the pong could not be delivered");
		break;
	}
	pending_free(pending);
}

static void pong_expired(evutil_socket_t fd UNUSED, short what UNUSED,
			 void *arg)
{
	struct pending *pending = arg;

	reject(pending->ping, "R00", "the pong was not answered in time");
	pending_free(pending);
}

static void send_pong(struct request *request, struct link *link,
		      const struct ilp_packet *pong, int64_t lifetime)
{
	struct pending *pending = calloc(1, sizeof(*pending));
	struct timeval timeout = to_timeval(lifetime);

	if (pending)
		pending->expiry = evtimer_new(responder.base, pong_expired,
					      pending);
	if (!pending || !pending->expiry) {
		free(pending);
		reject(request, "T00", "out of memory");
		return;
	}
	pending->ping = request;
	pending->pong.done = pong_done;
	LIST_INSERT_HEAD(&responder.pending, pending, siblings);
	responder.pending_count++;
	if (link && link_call(link, &pending->pong, pong)) {
		pending->next_hop = link->owner;
		evtimer_add(pending->expiry, &timeout);
		return;
	}
	reject(request, "T01",
	       "the next hop to the return address is not connected");
	pending_free(pending);
}

static bool reply_with_pong(struct request *request,
			    const struct ilp_packet *ping,
			    struct span return_address)
{
	const struct config *config = responder.config;
	struct return_rule *rule = look_up_rule(return_address);
	struct account *next_hop = node_route(return_address);
	int64_t now_ms = wall_ms();
	struct ilp_packet pong = *ping;

	pong.destination = return_address;
	pong.data = echo_pong_data();
	pong.expires_ms -= config->expiry_margin / MSEC;
	if (pong.expires_ms > now_ms + config->expiry_max / MSEC)
		pong.expires_ms = now_ms + config->expiry_max / MSEC;
	/*
	 * We keep no balances. Within one account the ping and its pong cancel
	 * out; between two, we would pay one for a debt that the other may
	 * never settle.
	 */
	if (next_hop != request->link->owner)
		pong.amount = 0;

	if (!rule)
		return reject(request, "F00",
			      "the return address is not allowed");
	if (!next_hop)
		return reject(request, "F02", "no route to the return address");
	if (pong.expires_ms <= now_ms)
		return reject(request, "R02",
			      "the expiry leaves no time for a pong");
	if (responder.pending_count >= config->pending_max)
		return reject(request, "T03",
			      "too many pings are waiting for their pongs");
	if (!bucket_take(&rule->bucket, &rule->rate, clock_now()))
		return reject(request, "T05", "too many pongs to this prefix");
	send_pong(request, account_link(next_hop, request->link), &pong,
		  (pong.expires_ms - now_ms) * MSEC);
	return true;
}

static void reply_with_config(struct request *request)
{
	static const uint8_t zeroes[ILP_HASH_LEN];
	const struct account *peer = request->link->owner;
	struct ildcp_info info = { .asset = node_self()->asset };
	uint8_t data[ILDCP_DATA_MAX];
	struct oer_writer out = { .buf = data, .size = sizeof(data) };

	if (snprintf(info.address, sizeof(info.address), "%s.%s",
		     node_self()->address, peer->name) > ILP_ADDRESS_MAX) {
		reject(request, "F00",
		       "this node's address is too long to have children");
		return;
	}
	ildcp_encode(&out, &info);
	fulfill(request, zeroes, oer_result(&out));
}

void responder_take(struct request *request, const struct ilp_packet *prepare)
{
	struct span return_address;

	if (!admit_sender(request))
		return;
	if (!prepare) {
		reject(request, "F01", "not a valid Prepare");
		return;
	}
	switch (recognise(request, prepare, &return_address)) {
	case CONFIG_QUERY:
		reply_with_config(request);
		break;
	case UNIDIRECTIONAL:
		if (admit_ping(request, prepare))
			fulfill(request, echo_fixed_fulfillment, span_of(""));
		break;
	case BIDIRECTIONAL:
		if (admit_ping(request, prepare))
			reply_with_pong(request, prepare, return_address);
		break;
	case REFUSED:
		break;
	}
}

void responder_configure(struct event_base *base, struct config *config)
{
	responder.base = base;
	responder.config = config;
}

static void time_is_up(evutil_socket_t fd UNUSED, short what UNUSED, void *flag)
{
	*(bool *)flag = true;
}

/*
 * Runs the loop while @busy, for at most DRAIN_TIME. Returns false if a signal
 * cut that short.
 */
static bool drain(bool (*busy)(void))
{
	struct timeval patience = to_timeval(DRAIN_TIME);
	bool late = false, broken = false;
	struct event *timer = evtimer_new(responder.base, time_is_up, &late);

	if (!timer)
		return false;
	evtimer_add(timer, &patience);
	while (busy() && !late && !broken)
		broken = event_base_loop(responder.base, EVLOOP_ONCE) ||
			 event_base_got_break(responder.base);
	event_free(timer);
	return !broken;
}

static bool has_pending(void)
{
	return responder.pending_count;
}

/*
 * A fulfilled pong is our loss unless its ping's Fulfill is delivered too, so
 * both get time to finish.
 */
void responder_stop(void)
{
	struct pending *pending, *next;
	bool patient;

	responder.stopping = true;
	patient = drain(has_pending);
	for (pending = LIST_FIRST(&responder.pending); pending;
	     pending = next) {
		next = LIST_NEXT(pending, siblings);
		reject(pending->ping, "T03", "this node is stopping");
		pending_free(pending);
	}
	if (patient)
		drain(node_owes_fulfill);
}
