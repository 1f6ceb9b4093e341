/* SPDX-License-Identifier: GPL-2.0 */
/* mpingd without its sockets, for tests and fuzzers that supply the time. */
#ifndef SELFTESTS_MULTICAST_ENGINE_H
#define SELFTESTS_MULTICAST_ENGINE_H

#include <string.h>
#include "lib/config.h"
#include "multicast/engine/serve.h"

static struct policy policy;
static struct server server = { .policy = &policy };

/* Starts afresh with this configuration; false if it is refused. */
static inline bool engine_start(const void *config, size_t len)
{
	struct error err;

	policy_init(&policy, MP_PORT);
	if (config_parse("test", config, len, policy_line, &policy, &err) ||
	    policy_finish(&policy, &err))
		return false;
	if (server.peers)
		table_free(server.peers);
	server.peers = peers_new();
	server.turned_away = (struct bucket){ 0 };
	peers_configure(server.peers, &policy);
	return true;
}

/* @x names the client, our port and the time; the answer is left in it. */
static inline enum answer engine_ask(struct exchange *x, const void *request,
				     size_t len)
{
	static uint8_t buf[EXCHANGE_SIZE];

	ip_set_port(&x->client, 40000);
	x->buf = memcpy(buf, request, len);
	x->len = len;
	return serve(&server, x);
}

#endif
