// SPDX-License-Identifier: GPL-2.0
/*
 * The benchmark's initiator: keeps WINDOW bidirectional pings in flight for
 * SECONDS, and prints how many were fulfilled and how long that took. Anything
 * but a valid Fulfill ends it with an error.
 *
 *	load URL DESTINATION WINDOW SECONDS [LISTEN-URL]
 */
#include <event2/event.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "lib/sha256.h"
#include "interledger/link/http_link.h"
#include "interledger/link/transfer.h"
#include "interledger/link/uplink.h"
#include "interledger/wire/echo.h"
#include "lib/parse.h"

#define WINDOW_MAX 1024

/* A pong's address ends in the number of its slot. */
static struct slot {
	struct call call;
	uint64_t secret[ILP_HASH_LEN / sizeof(uint64_t)];
	uint8_t data[ECHO_DATA_MAX];
	struct ilp_packet ping;
} slots[WINDOW_MAX];

static struct link_limits limits = LINK_DEFAULT_LIMITS;
static struct link_config config;
static struct uplink uplink;
static const char *destination;
static uint64_t window, in_flight, fulfilled;
static int64_t duration, started;

static void send_ping(struct slot *slot)
{
	slot->secret[0]++;
	sha256(SPAN(slot->secret, ILP_HASH_LEN), slot->ping.condition);
	slot->ping.expires_ms = wall_ms() + 30000;
	if (!link_call(uplink.link, &slot->call, &slot->ping))
		die("cannot send");
	in_flight++;
}

static void take_answer(struct call *call, const struct answer *answer)
{
	if (answer->outcome != CALL_FULFILLED)
		die("a ping failed: %s",
		    answer->failure ? answer->failure->why.text :
		    answer->outcome == CALL_REJECTED ? answer->packet->code :
						       "wrong fulfillment");
	call_cancel(call);
	fulfilled++;
	in_flight--;
	if (clock_now() - started < duration)
		send_ping(container_of(call, struct slot, call));
	else if (!in_flight)
		event_base_loopbreak(uplink.dialer.base);
}

static void take_pong(struct request *request, const struct ilp_packet *pong)
{
	struct ilp_packet reply = { .type = ILP_FULFILL };
	unsigned int number = 0;

	if (!pong || !span_equal(pong->data, echo_pong_data()))
		die("not a pong");
	for (size_t i = pong->destination.len - 4; i < pong->destination.len;
	     i++)
		number = number * 10 + pong->destination.data[i] - '0';
	memcpy(reply.fulfillment, slots[number % WINDOW_MAX].secret,
	       ILP_HASH_LEN);
	request_reply(request, &reply);
}

static void start(const struct ildcp_info *info)
{
	started = clock_now();
	for (unsigned int i = 0; i < window; i++) {
		struct slot *slot = &slots[i];
		struct oer_writer out = { .buf = slot->data,
					  .size = ECHO_DATA_MAX };
		char address[2 * ILP_ADDRESS_MAX];

		sprintf(address, "%s.%04u", info->address, i);
		echo_encode_ping(&out, span_of(address));
		random_bytes(slot->secret, ILP_HASH_LEN);
		slot->call.done = take_answer;
		slot->ping = (struct ilp_packet){
			.type = ILP_PREPARE,
			.destination = span_of(destination),
			.data = oer_result(&out),
		};
		send_ping(slot);
	}
}

static void link_failed(const struct failure *failure, int64_t pause UNUSED)
{
	die("%s", failure->why.text);
}

static struct link *find_link(const struct token_hash *token)
{
	return token_matches(&config.token, token) ? uplink.link : NULL;
}

static void refused(const char *remote, const char *why)
{
	complain("refused %s: %s", remote, why);
}

int main(int argc, char **argv)
{
	static struct gate gate = { .limits = &limits,
				    .http_link = find_link,
				    .refused = refused };
	struct error err;
	struct url url;

	if (argc < 5 || !parse_uint(argv[3], 1, WINDOW_MAX, &window) ||
	    !parse_duration(argv[4], MSEC, 60 * SEC, &duration))
		die("usage: load URL DESTINATION WINDOW SECONDS [LISTEN-URL]");
	destination = argv[2];
	transfer_library_init();
	gate.base = loop_new();
	if (url_parse(&config.url, argv[1], &config.token, &err) ||
	    (argv[5] && (url_parse_listener(&url, argv[5], &err) ||
			 !server_new(&gate, &url, NULL, http_serve, &err))))
		die("%s", err.text);
	uplink = (struct uplink){
		.dialer = {
.base = gate.base,
.resolver = resolver_new(gate.base),
.config = &config,
.limits = &limits,
},
		.ildcp = ILDCP_REQUIRED,
		.prepare = take_pong,
		.up = start,
		.down = link_failed,
	};
	uplink_start(&uplink);
	event_base_dispatch(gate.base);
	printf("%" PRIu64 " %f\n", fulfilled,
	       (double)(clock_now() - started) / SEC);
	return 0;
}
