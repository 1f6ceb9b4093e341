// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include "multicast/wire/group.h"
#include "multicast/engine/serve.h"

/* Bounds what a forged Init of a few bytes can draw. */
#define RANGES_LISTED_MAX 16
/* The tokens that an address may owe; see borrow(). */
#define BORROWED_MAX 5

/* One request on its way through. */
struct request {
	struct server *server;
	const struct policy *policy;
	struct exchange *x;
	struct peer *peer; /* NULL if there was no room */
	struct mp_msg msg;
};

static enum answer drop(struct request *r, const char *why)
{
	r->x->refusal = why;
	return ANSWER_NONE;
}

/* Returns false if the client has had its share of Server Responses. */
static bool start_response(struct request *r, struct mp_msg *response)
{
	struct bucket *bucket = r->peer ? &r->peer->responses :
					  &r->server->turned_away;

	if (!bucket_take(bucket, &r->policy->response_rate, r->x->now))
		return false;
	*response = (struct mp_msg){
		.type = MP_SERVER_RESPONSE,
		.version = MP_VERSION,
		.has = MP_BIT(VERSION) |
		       (r->msg.has & (MP_BIT(CLIENT_ID) | MP_BIT(SEQ))),
		.client_id = r->msg.client_id,
		.seq = r->msg.seq,
	};
	return true;
}

static enum answer finish_response(struct request *r,
				   const struct mp_msg *response)
{
	/*
	 * The Client ID points into the request, so that cannot be overwritten
	 * yet.
	 */
	static uint8_t scratch[MP_MESSAGE_MAX];

	r->x->len = mp_encode(response, scratch, sizeof(scratch));
	if (!r->x->len)
		return drop(r, "the Client ID leaves no room for a response");
	memcpy(r->x->buf, scratch, r->x->len);
	return ANSWER_RESPONSE;
}

static void list_ranges(struct request *r, struct mp_msg *response)
{
	const struct ip_prefix *range;
	unsigned int cursor = 0;

	while (response->prefix_count < RANGES_LISTED_MAX &&
	       (range = policy_next_range(r->policy, &r->x->client, &cursor))) {
		response->prefixes[response->prefix_count++] = *range;
		response->has |= MP_BIT(PREFIX);
	}
}

/* A Server Response without a group: the client must stop. */
static enum answer refuse(struct request *r, const char *why, bool with_ranges)
{
	struct mp_msg response;

	r->x->refusal = why;
	if (!start_response(r, &response))
		return ANSWER_NONE;
	if (with_ranges)
		list_ranges(r, &response);
	return finish_response(r, &response);
}

/*
 * A client keeps its group from run to run, and clients spread over a range, so
 * that few receive each other's replies.
 */
static uint32_t client_choice(const struct request *r)
{
	size_t len;
	const uint8_t *bytes = ip_bytes(&r->x->client, &len);

	/* IPv6 group IDs with the top bit set are free for dynamic use. */
	return siphash(r->server->group_key, bytes, len) | 1u << 31;
}

static bool look_up_group(struct request *r, struct ip_prefix *group)
{
	const struct ip_prefix *range, *common;

	for (unsigned int i = 0; i < r->msg.prefix_count; i++) {
		unsigned int cursor = 0;

		while ((range = policy_next_range(r->policy, &r->x->client,
						  &cursor))) {
			common = group_overlap(&r->msg.prefixes[i], range);
			if (common) {
				*group = group_pick(common, client_choice(r));
				return true;
			}
		}
	}
	return false;
}

static struct mp_bytes info_text(const struct policy *p)
{
	return (struct mp_bytes){ (const uint8_t *)p->info, strlen(p->info) };
}

static enum answer reply_to_init(struct request *r)
{
	struct mp_msg response;

	if (!start_response(r, &response))
		return drop(r, "over the response rate");
	if (look_up_group(r, &response.group)) {
		response.has |= MP_BIT(GROUP);
	} else {
		list_ranges(r, &response);
		if (r->msg.prefix_count)
			r->x->refusal = "no group in the prefixes asked for";
	}
	response.has |= MP_BIT(SESSION) | (r->msg.wants & MP_BIT(INFO));
	response.session = peer_offer_session(r->peer, r->policy, r->x->now);
	response.info = info_text(r->policy);
	if (r->peer->new_runs < BORROWED_MAX)
		r->peer->new_runs++;
	return finish_response(r, &response);
}

/*
 * A run that is under way takes each token as it appears, so a second run at
 * that address would never get one. Its first request may therefore borrow. The
 * debt delays the next tokens, so the average rate holds.
 */
static bool borrow(struct request *r, const struct rate *rate)
{
	struct rate deeper = { rate->cost,
			       rate->depth + BORROWED_MAX * rate->cost };

	return bucket_take(&r->peer->echoes, &deeper, r->x->now);
}

static bool within_rate(struct request *r, bool proven)
{
	const struct rate *rate = policy_rate(r->policy, &r->x->client);
	bool is_first = proven && r->msg.seq == 1 && r->peer->new_runs;
	int64_t now = r->x->now;

	r->peer->new_runs -= is_first;
	if (!bucket_ready(&r->peer->echoes, rate, now))
		return is_first && borrow(r, rate);
	if (!proven &&
	    !bucket_take(&r->peer->unproven, &policy_default_rate, now))
		return false;
	return bucket_take(&r->peer->echoes, rate, now);
}

static enum answer echo(struct request *r, const struct ip_prefix *group)
{
	struct exchange *x = r->x;
	struct mp_msg extra;

	x->v1 = mp_is_v1(&r->msg);
	if (x->v1) {
		extra.has = r->msg.wants & ~r->msg.has & MP_BIT(INFO);
		extra.info = info_text(r->policy);
	} else {
		extra.has = MP_BIT(TTL) | (r->msg.wants & MP_BIT(SERVER_TIME));
		extra.ttl = r->policy->ttl;
		extra.server_time = (struct mp_time){ 0 };
	}
	x->stamped = extra.has & MP_BIT(SERVER_TIME);
	x->group = group_address(group, ip_port(&x->client));
	x->len = mp_echo(x->buf, x->len, MP_MESSAGE_MAX, &r->msg, &extra);
	if (!x->len)
		return drop(r, "no room for the reply");
	x->len = mp_pad(x->buf, x->len, r->msg.reply_size, x->v1);
	return ANSWER_ECHO;
}

static enum answer reply_to_echo(struct request *r)
{
	const struct ip_prefix *group = &r->msg.group;
	bool proven = r->msg.has & MP_BIT(SESSION);
	const struct policy *p = r->policy;

	/* Only version 1 can leave the group out. */
	if (!(r->msg.has & MP_BIT(GROUP)))
		group = group_default(r->x->client.sa.sa_family, false);

	if (proven &&
	    !peer_prove_session(r->peer, p, r->msg.session, r->x->now))
		return refuse(r, "wrong or expired Session ID", false);
	if (!proven && p->require_session)
		return refuse(r, "no Session ID", false);
	if (!policy_has_group(p, &r->x->client, group))
		return refuse(r, "the group is not in its ranges", true);
	if (r->msg.reply_size > p->v1_max_padding ||
	    r->msg.reply_size > p->max_size)
		return refuse(r, "asks for too large a reply", false);
	if (!within_rate(r, proven))
		return drop(r, "over its rate");
	return echo(r, group);
}

/* Answering an answer would let two servers keep each other busy for ever. */
static bool recognise(const struct exchange *x)
{
	return x->len && (x->buf[0] == MP_ECHO_REQUEST || x->buf[0] == MP_INIT);
}

static bool admit(const struct policy *p, const union ip_addr *client)
{
	return ip_is_unicast(client) && ip_port(client) &&
	       policy_serves(p, client);
}

static bool speaks_version(const struct request *r)
{
	if (mp_is_v1(&r->msg))
		return r->policy->v1 && r->x->port == MP_V1_PORT;
	return r->msg.version == MP_VERSION;
}

enum answer serve(struct server *s, struct exchange *x)
{
	struct request r;
	enum mp_form form;

	/* No initialiser: it would clear the message's prefixes every time. */
	r.server = s;
	r.policy = s->policy;
	r.x = x;
	x->refusal = NULL;

	if (!recognise(x))
		return drop(&r, "not a request");
	if (!admit(r.policy, &x->client))
		return drop(&r, "not allowed");
	form = mp_decode(&r.msg, x->buf, x->len);
	if (form == MP_GARBAGE)
		return drop(&r, "ends inside an option");

	r.peer = peer_get(s->peers, r.policy, &x->client, x->zone, x->now);
	if (!r.peer)
		return refuse(&r, "max-clients reached", false);
	if (!speaks_version(&r))
		return refuse(&r, "not version 2", false);
	if (form != MP_VALID)
		return refuse(&r, "a bad, missing or forbidden option", false);
	if (x->len > r.policy->max_size)
		return refuse(&r, "larger than max-size", false);
	return r.msg.type == MP_INIT ? reply_to_init(&r) : reply_to_echo(&r);
}
