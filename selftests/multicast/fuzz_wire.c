// SPDX-License-Identifier: GPL-2.0
/* The codec: what it accepts, it writes again with the same meaning. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include "multicast/wire/message.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool same_bytes(struct mp_bytes a, struct mp_bytes b)
{
	return a.len == b.len && (!a.len || !memcmp(a.data, b.data, a.len));
}

/* In all but the type and the options that a reply gains or loses. */
static void assert_same(const struct mp_msg *a, const struct mp_msg *b)
{
	assert(a->version == b->version && a->seq == b->seq);
	assert(a->wants == b->wants && a->reply_size == b->reply_size);
	assert(!mp_time_diff(a->client_time, b->client_time));
	assert(same_bytes(a->client_id, b->client_id));
	assert(same_bytes(a->info, b->info));
	assert(!memcmp(&a->group, &b->group, sizeof(a->group)));
	assert(a->prefix_count == b->prefix_count);
	assert(!memcmp(a->prefixes, b->prefixes,
		       a->prefix_count * sizeof(*a->prefixes)));
}

static void round_trip(const struct mp_msg *msg, enum mp_form form, size_t size)
{
	/* A group of an unknown family grows to the size of an IPv6 one. */
	size_t room = size + 16, len;
	uint8_t *buf = malloc(room + 4), *tight;
	struct mp_msg again;

	len = mp_encode(msg, buf, room);
	assert(len);
	tight = malloc(len - 1);
	assert(!mp_encode(msg, tight, len - 1));
	free(tight);

	assert(mp_pad(buf, len, room + 4, mp_is_v1(msg)) == room + 4);
	/* Option Request disappears if it names nothing that we know. */
	assert(mp_decode(&again, buf, room + 4) <= form);
	assert(again.has == (msg->has & ~(msg->wants ? 0 : MP_BIT(REQUEST))));
	assert_same(msg, &again);
	assert(again.type == msg->type && again.ttl == msg->ttl);
	assert(same_bytes(again.session, msg->session));
	assert(!mp_time_diff(again.server_time, msg->server_time));
	free(buf);
}

static void echo(const uint8_t *data, size_t size)
{
	static const struct mp_msg extra = {
		.has = MP_BIT(TTL) | MP_BIT(SERVER_TIME), .ttl = 9
	};
	uint8_t *buf = memcpy(malloc(size + 17), data, size);
	struct mp_msg request, reply;
	size_t len;

	mp_decode(&request, buf, size);
	len = mp_echo(buf, size, size + 17, &request, &extra);
	assert(len ==
	       size + 17 - (request.session.len ? request.session.len + 4 : 0));
	mp_restamp(buf, len, (struct mp_time){ 1, 2 });

	mp_decode(&request, data, size);
	assert(mp_decode(&reply, buf, len) == MP_VALID);
	assert(reply.type == MP_ECHO_REPLY && reply.ttl == 9);
	assert(reply.server_time.sec == 1 && reply.server_time.usec == 2);
	assert(reply.has == ((request.has & ~MP_BIT(SESSION)) | extra.has));
	assert_same(&request, &reply);
	free(buf);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct mp_msg msg;
	enum mp_form form = mp_decode(&msg, data, size);
	uint32_t seq;
	bool quoted = mp_quoted_seq(data, size, &seq);

	if (form > MP_MISPLACED || size > MP_REQUEST_MAX)
		return 0;
	assert(quoted == !!(msg.has & MP_BIT(SEQ)) &&
	       (!quoted || seq == msg.seq));
	round_trip(&msg, form, size);
	if (form == MP_VALID && msg.type == MP_ECHO_REQUEST && !mp_is_v1(&msg))
		echo(data, size);
	return 0;
}
