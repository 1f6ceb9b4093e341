// SPDX-License-Identifier: GPL-2.0
/* The server: its answers are valid, bounded, and go only to its own groups. */
#include <assert.h>
#include "multicast/engine.h"

/* 16 IPv6 ranges, the Server Information and a Session ID, with room to spare. */
#define RESPONSE_GROWTH_MAX 700
#define CONFIG "v1 on\ngroup 232.43.211.0/24\ngroup ff3e::4321:0/112\n"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void assert_our_group(int family, const uint8_t *bytes)
{
	static const uint8_t v6[14] = { 0xff, 0x3e, [12] = 0x43, 0x21 };

	assert(family == AF_INET ? !memcmp(bytes, "\xe8\x2b\xd3", 3) :
				   !memcmp(bytes, v6, sizeof(v6)));
}

static void ask(int family, const uint8_t *data, size_t size)
{
	static int64_t now;
	struct exchange x = { .port = MP_V1_PORT, .now = now += 2 * SEC };
	enum answer answer;
	struct mp_msg msg;
	size_t len;

	parse_ip(family == AF_INET ? "192.0.2.2" : "2001:db8::2", &x.client);
	answer = engine_ask(&x, data, size);
	if (answer == ANSWER_NONE)
		return;
	assert(mp_decode(&msg, x.buf, x.len) == MP_VALID);
	if (answer == ANSWER_RESPONSE) {
		assert(msg.type == MP_SERVER_RESPONSE && msg.version == 2);
		assert(x.len <= size + RESPONSE_GROWTH_MAX);
		if (msg.has & MP_BIT(GROUP))
			assert_our_group(family, msg.group.bytes);
		return;
	}
	assert(msg.type == MP_ECHO_REPLY && x.group.sa.sa_family == family);
	assert_our_group(family, ip_bytes(&x.group, &len));
	assert(x.v1 ? x.len <= 4096 || x.len <= size + 4 + POLICY_INFO_MAX :
		      x.len <= size + 17);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (!server.peers)
		assert(engine_start(CONFIG, strlen(CONFIG)));
	if (size <= EXCHANGE_SIZE) {
		ask(AF_INET, data, size);
		ask(AF_INET6, data, size);
	}
	return 0;
}
