// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>

#include "lib/escape.h"
#include "interledger/client/report.h"
#include "interledger/client/settings.h"
#include "interledger/client/wallet.h"

#define LINE_SIZE 2048
/* A Reject's message may run to 8 KiB; the JSON has all of it. */
#define MESSAGE_SHOWN 1024

static char last_code[ILP_CODE_LEN + 1];
static struct ilp_too_large last_too_large; /* zeroed if the F08 gave none */

void report_start(struct client *c, const char *address,
		  const char *return_address)
{
	char via[URL_TEXT_SIZE], amount[AMOUNT_TEXT_SIZE];
	const char *mode = return_address ? "bidirectional" : "unidirectional";
	struct json_object *detail = client_detail(c);

	json_add_text(detail, "mode", mode);
	json_add_text(detail, "via", url_origin(via, &settings.link.url));
	json_add_text(detail, "address", *address ? address : NULL);
	json_add_text(detail, "return_address", return_address);
	json_add_uint(detail, "amount", settings.amount);
	wallet_add_asset(detail);
	client_note(c, "start", detail, "ILPING %s%s%s via %s: %s, %s%s",
		    settings.destination, *address ? " from " : "", address,
		    via, mode,
		    settings.amount ?
			    wallet_format(amount, settings.amount, true) :
			    "no money",
		    settings.amount ? " a ping" : "");
}

static void describe_cost(const struct ping *ping, char *text, size_t size)
{
	char sent[AMOUNT_TEXT_SIZE], returned[AMOUNT_TEXT_SIZE],
		cost[AMOUNT_TEXT_SIZE];
	int64_t amount = settings.amount;
	int len;

	len = snprintf(text, size, ", sent %s",
		       wallet_format(sent, amount, true));
	if (!ping->pong_at)
		return;
	len += snprintf(text + len, size - len, ", returned %s, cost %s",
			wallet_format(returned, ping->returned, false),
			wallet_format(cost, amount - ping->returned, false));
	if (amount)
		snprintf(text + len, size - len, " (%.4g%%)",
			 100.0 * (amount - ping->returned) / amount);
}

static void describe_fulfill(const struct ping *ping, const struct reply *reply,
			     char line[LINE_SIZE])
{
	int64_t out = ping->pong_at - ping->probe->sent;
	int64_t back = reply->received - ping->pong_at;
	int len = sprintf(line, "fulfilled");

	json_add_uint(reply->detail, "amount", settings.amount);
	if (ping->pong_at) {
		json_add_ms(reply->detail, "pong_ms", out);
		json_add_ms(reply->detail, "fulfill_ms", back);
		json_add_int(reply->detail, "returned", ping->returned);
		json_add_int(reply->detail, "cost",
			     (int64_t)settings.amount - ping->returned);
		len += sprintf(line + len, ", pong %.3f ms + fulfill %.3f ms",
			       (double)out / MSEC, (double)back / MSEC);
	}
	if (settings.amount || ping->returned)
		describe_cost(ping, line + len, LINE_SIZE - len);
}

static void describe_too_large(const struct ilp_packet *reject,
			       struct json_object *detail, char *text)
{
	struct ilp_too_large amounts;

	last_too_large = (struct ilp_too_large){};
	if (!ilp_too_large_decode(reject, &amounts))
		return;
	last_too_large = amounts;
	json_add_uint(detail, "received_amount", amounts.received);
	json_add_uint(detail, "maximum_amount", amounts.maximum);
	sprintf(text, " (received %" PRIu64 ", maximum %" PRIu64 ")",
		amounts.received, amounts.maximum);
}

static void describe_reject(const struct ilp_packet *reject,
			    struct json_object *detail, char line[LINE_SIZE])
{
	const char *name = ilp_code_name(reject->code);
	char message[ILP_MESSAGE_MAX], shown[MESSAGE_SHOWN], amounts[80] = "";
	size_t len = reject->message.len;

	memcpy(message, reject->message.data, len);
	link_config_redact(&settings.link, message, len);

	json_add_text(detail, "code", reject->code);
	json_add_text(detail, "code_name", name);
	json_add_textn(detail, "reject_message", message, len);
	describe_too_large(reject, detail, amounts);
	sprintf(line, "rejected, %s %s%s%s%s", reject->code, name, amounts,
		len ? ": " : "",
		escape_text(shown, sizeof(shown), message, len));
}

void report_answer(struct client *c, const struct ping *ping,
		   const struct answer *answer)
{
	const struct ilp_packet *packet = answer->packet;
	char line[LINE_SIZE] = "", from[URL_TEXT_SIZE];
	struct reply reply = {
		.result = RESULT_ERROR,
		.failed = true,
		.received = clock_now(),
		.text = line,
		.detail = client_detail(c),
	};

	*last_code = '\0';
	switch (answer->outcome) {
	case CALL_FULFILLED:
		reply.result = RESULT_UP;
		reply.failed = false;
		reply.status = "fulfilled";
		reply.from = settings.destination;
		if (client_shows_replies(c))
			describe_fulfill(ping, &reply, line);
		break;
	case CALL_REJECTED:
		strcpy(last_code, packet->code);
		reply.status = "rejected";
		sprintf(from, "%.*s", (int)packet->triggered_by.len,
			packet->triggered_by.data);
		reply.from = *from ? from : NULL;
		describe_reject(packet, reply.detail, line);
		break;
	case CALL_WRONG_FULFILLMENT:
		reply.status = "wrong fulfillment";
		reply.from = url_origin(from, &settings.link.url);
		reply.text = "the fulfillment does not match the condition";
		break;
	case CALL_FAILED:
		if (!answer->failure->code)
			reply.result = RESULT_SILENT;
		reply.status = "link error";
		reply.from = url_origin(from, &settings.link.url);
		reply.text = answer->failure->why.text;
		break;
	}
	probe_reply(c, ping->probe, &reply);
}

void report_refusal(struct client *c, const struct ilp_packet *reject)
{
	struct json_object *detail = client_detail(c);

	json_add_text(detail, "code", reject->code);
	client_note(c, "refused", detail, "refused a Prepare with %s: %.*s",
		    reject->code, (int)reject->message.len,
		    reject->message.data);
}

void report_link_error(struct client *c, const struct failure *failure)
{
	char via[URL_TEXT_SIZE];

	client_abort(c, RESULT_LOCAL, "%s: %s%s",
		     url_origin(via, &settings.link.url), failure->why.text,
		     failure->permanent && !token_is_set(&settings.link.token) ?
			     " (no token was given: see --token-file)" :
			     "");
}

/* The node that rejected may count another asset, so its maximum is scaled. */
static uint64_t largest_amount(const struct ilp_too_large *amounts)
{
	if (amounts->received == settings.amount)
		return amounts->maximum;
	return (long double)settings.amount * amounts->maximum /
	       amounts->received;
}

void report_hint(struct client *c)
{
	if (!strcmp(last_code, "F01") && settings.unidirectional)
		client_hint(
			c,
			"some nodes, such as ilp-connector, answer only bidirectional pings; try without --unidirectional");
	else if (!strcmp(last_code, "R02"))
		client_hint(
			c,
			"every hop takes its share of the expiry; raise it with -W");
	else if (!strcmp(last_code, "F04"))
		client_hint(c, "the recipient wants to be paid; see --amount");
	else if (!strcmp(last_code, "F08") &&
		 last_too_large.maximum < last_too_large.received)
		client_hint(
			c,
			"a node on the path limits the amount; try --amount %" PRIu64
			" or less",
			largest_amount(&last_too_large));
	else if (!strcmp(last_code, "T01") && *settings.listen.host &&
		 !settings.unidirectional)
		client_hint(
			c,
			"if it is the pong that found no way, check that the peer sends to the --listen URL, with our token");
}
