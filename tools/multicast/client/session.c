// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include "lib/escape.h"
#include "multicast/client/greeting.h"
#include "multicast/client/membership.h"
#include "multicast/client/remote.h"
#include "multicast/client/request.h"
#include "multicast/client/session.h"
#include "multicast/client/tree.h"
#include "multicast/client/wishes.h"

/*
 * Linux announces a join up to three ticks of its clock later, which may be 10 ms
 * each. A snooping switch would drop the reply to a request that left sooner.
 */
#define JOIN_DELAY (50 * MSEC)
/* The pause before using a new session, if the last one was refused at once. */
#define REFUSED_DELAY SEC
#define INFO_SHOWN 1024
#define LIST_SIZE (MP_PREFIXES_MAX * ADDR_TEXT_SIZE)

/* Returns @text, which is empty if the server named none that we can read. */
static char *list_prefixes(const struct mp_msg *msg, char text[LIST_SIZE],
			   struct json_object *detail)
{
	struct json_object *array = json_add_array(detail, "prefixes");
	char one[ADDR_TEXT_SIZE], *end = text;

	*end = '\0';
	for (unsigned int i = 0; i < msg->prefix_count; i++) {
		if (msg->prefixes[i].family == AF_UNSPEC)
			continue;
		format_group(one, &msg->prefixes[i]);
		json_add_text(array, NULL, one);
		end = stpcpy(end == text ? end : stpcpy(end, ", "), one);
	}
	return text;
}

static void announce(struct remote *r)
{
	char server[ADDR_TEXT_SIZE], group[ADDR_TEXT_SIZE];
	struct json_object *detail = client_detail(r->m->c);
	int version = r->v1 ? 1 : MP_VERSION;
	bool any_source = r->m->any_source;
	char link[IF_NAMESIZE] = "";

	format_ip(server, &r->server);
	format_group(group, &r->group);
	if_indextoname(r->membership.link, link);
	json_add_text(detail, "server", server);
	json_add_uint(detail, "port", ip_port(&r->server));
	json_add_uint(detail, "version", version);
	json_add_text(detail, "mode", any_source ? "asm" : "ssm");
	json_add_text(detail, "group", group);
	json_add_text(detail, "link", link);
	client_note(r->m->c, "start", detail,
		    "joined (%s, %s) on %s; pinging %s port %u, version %d",
		    any_source ? "*" : server, group, link, server,
		    ip_port(&r->server), version);
}

static void on_joined(int fd UNUSED, short what UNUSED, void *ctx)
{
	struct remote *r = ctx;

	if (r->phase == PHASE_JOINING)
		remote_enter(r, PHASE_PING);
}

/* @d is the answer to our greeting, if there was one. */
static void start_pinging(struct remote *r, struct ip_prefix group,
			  const struct datagram *d)
{
	bool is_new = r->membership.fd < 0 || !group_within(&group, &r->group);
	struct error err;

	r->group = group;
	r->session_began = clock_now();
	if (is_new && membership_join(r, &err)) {
		give_up(r->m, RESULT_LOCAL, "%s", err.text);
		return;
	}
	if (d) {
		r->replies_from = d->from;
		membership_follow_reply(r, d);
	}
	if (!r->figures.first_multicast)
		r->figures.joined = clock_now();
	if (is_new || r->greeting.absence_shown)
		announce(r);
	if (is_new || !r->figures.first_multicast)
		tree_expect(r);
	remote_enter(r, PHASE_JOINING);
	timer_set(r->join_timer, r->stops > 1 ? REFUSED_DELAY : JOIN_DELAY);
}

void session_start(struct remote *r)
{
	struct mping *m = r->m;

	random_bytes(r->client_id, sizeof(r->client_id));
	greeting_plan(r);
	/* Without Init, a greeting serves only to choose among addresses. */
	if (m->info || (!m->v1 && !m->no_init) || r->greeting.count > 1) {
		greeting_start(r);
		return;
	}
	greeting_choose(r, 0);
	r->v1 = m->v1;
	start_pinging(r, wishes_own_group(m, r->server.sa.sa_family), NULL);
}

static void show_info(struct remote *r, const struct mp_msg *msg)
{
	struct client *c = r->m->c;
	struct json_object *detail = client_detail(c);
	char text[INFO_SHOWN] = "(no information)", list[LIST_SIZE];
	int version = r->v1 ? 1 : MP_VERSION;

	if (msg->has & MP_BIT(INFO)) {
		/* ssmpingd's text may end in a NUL. */
		size_t len = msg->info.len - !msg->info.data[msg->info.len - 1];

		escape_text(text, sizeof(text), msg->info.data, len);
		json_add_textn(detail, "information", msg->info.data, len);
	}
	json_add_uint(detail, "version", version);
	list_prefixes(msg, list, detail);
	client_note(c, "info", detail, "%s: %s, protocol version %d",
		    r->m->mesh ? r->target->name : "server", text, version);
	if (r->m->info && !r->v1 && !c->opt.quiet)
		client_print(c, "groups: %s", list[0] ? list : "none listed");
}

/* Returns words that complete "the server ...", for the caller to free. */
static char *describe_refusal(struct remote *r, const struct mp_msg *msg,
			      const char *what, const char *guess)
{
	bool is_news = !r->greeting.refusal &&
		       !(r->m->mesh && remote_has_replied(r));
	struct json_object *detail = is_news ? client_detail(r->m->c) : NULL;
	char list[LIST_SIZE];

	list_prefixes(msg, list, detail);
	if (detail)
		client_note(r->m->c, "refused", detail, "%s %s",
			    r->m->mesh ? r->target->name : "the server", what);
	return xasprintf("%s; %s%s", what, list[0] ? "it offers " : guess,
			 list);
}

static char *describe_stop(struct remote *r, const struct mp_msg *msg)
{
	const struct mping *m = r->m;
	const char *guess = "it may be full, or be stopping";

	if (m->v1)
		guess = "it speaks version 2, so try without --v1";
	else if (m->c->opt.size && !remote_has_replied(r))
		guess = "the request may be too large for it";
	else if (m->no_init)
		guess = "it may want a session, so try without --no-init";
	return describe_refusal(r, msg, "told us to stop", guess);
}

void session_renew(struct remote *r)
{
	if (tree_is_awaited(r) && !r->tree.cut_short)
		r->tree.cut_short = clock_now();
	target_withdraw(r->m->c, r->target);
	if (!target_is_done(r->m->c, r->target))
		greeting_start(r);
}

/*
 * A restart, a reload or a long interval ends a session, and a new one cures that.
 * If the new one too is refused at once, the request itself is at fault.
 */
static bool new_session_may_help(const struct remote *r,
				 const struct probe *refused)
{
	if (r->v1 || r->m->no_init)
		return false;
	if (r->stops == 1)
		return true;
	return remote_has_replied(r) &&
	       (remote_is_awaited(r) ||
		refused->sent - r->session_began > 2 * REFUSED_DELAY);
}

static void told_to_stop(struct remote *r, const struct mp_msg *msg)
{
	struct probe *probe = probe_find(r->m->c, msg->seq);
	struct mping *m = r->m;
	char *why;

	if (r->phase != PHASE_PING || !probe || probe->target != r->target)
		return;
	/*
	 * A refusal of a probe from an earlier session is stale. In a mesh it
	 * still counts, since a peer's goodbye may name such a probe.
	 */
	if (probe->sent < r->session_began && !m->mesh)
		return;
	r->stops++;
	if (new_session_may_help(r, probe)) {
		session_renew(r);
		return;
	}
	why = describe_stop(r, msg);
	if (m->mesh) {
		target_withdraw(m->c, r->target);
		greeting_refused(r, r->client_id[CLIENT_ID_SIZE - 1], why);
		remote_enter(r, PHASE_IDLE);
		if (m->c->opt.watch)
			target_report(m->c, r->target, RESULT_ERROR, "refused");
	} else {
		give_up(m, RESULT_ERROR, "the server %s", why);
	}
	free(why);
}

static void keep_session(struct remote *r, const struct mp_msg *msg)
{
	if (!(msg->has & MP_BIT(SESSION)))
		return;
	r->session = xreallocarray(r->session, msg->session.len, 1);
	r->session_len = msg->session.len;
	memcpy(r->session, msg->session.data, r->session_len);
}

static bool comes_from_mesh_node(const struct mp_msg *msg)
{
	return (msg->has & MP_BIT(INFO)) &&
	       msg->info.len >= strlen(MESH_INFO) &&
	       !memcmp(msg->info.data, MESH_INFO, strlen(MESH_INFO));
}

/* @msg is the answer to an Init, or to a hello. */
static void greeted(struct remote *r, unsigned int index,
		    const struct mp_msg *msg, const struct datagram *d)
{
	struct mping *m = r->m;

	greeting_choose(r, index);
	r->v1 = mp_is_v1(msg);
	r->is_mesh_node = comes_from_mesh_node(msg);
	if (m->info || m->c->opt.verbose)
		show_info(r, msg);
	if (m->info) {
		m->over = true;
		r->target->result = RESULT_UP;
		r->target->status = "answered";
		remote_enter(r, PHASE_IDLE);
		client_stop(m->c);
	} else if (msg->type == MP_ECHO_REPLY) {
		start_pinging(r, wishes_own_group(m, r->server.sa.sa_family),
			      d);
	} else {
		free(r->session);
		r->session = NULL;
		keep_session(r, msg);
		start_pinging(r, msg->group, d);
	}
}

static bool speaks_version_2(const struct mp_msg *msg)
{
	return !mp_is_v1(msg) && msg->version == MP_VERSION;
}

static char *describe_version(const struct mp_msg *msg)
{
	return xasprintf("speaks version %u, not 2%s",
			 mp_is_v1(msg) ? 1 : msg->version,
			 mp_is_v1(msg) ? "; try --v1" : "");
}

/* Returns why the answer to an Init is of no use, or NULL. */
static char *check_offer(struct remote *r, int family, const struct mp_msg *msg)
{
	char text[ADDR_TEXT_SIZE] = "of an unknown family";

	if (!speaks_version_2(msg))
		return describe_version(msg);
	if (r->m->info)
		return NULL;
	if (!(msg->has & MP_BIT(GROUP)))
		return describe_refusal(
			r, msg,
			r->stops ? "told us to stop" : "gave us no group",
			"it may be full, be stopping, or not serve this host");
	if (wishes_allow(r->m, family, &msg->group))
		return NULL;
	if (msg->group.family != AF_UNSPEC)
		format_group(text, &msg->group);
	return xasprintf("gave us group %s, which we did not ask for", text);
}

static void take_greeting(struct remote *r, unsigned int index,
			  const struct mp_msg *msg, const struct datagram *d)
{
	const union ip_addr *to = &r->greeting.attempts[index].to;
	const struct mping *m = r->m;
	bool has_init = !m->v1 && !m->no_init;
	char *why = NULL;

	if (msg->type == MP_ECHO_REPLY && (msg->has & MP_BIT(SEQ))) {
		if (!request_was_uncounted(msg) || r->figures.joined)
			return;
	} else if (msg->has & MP_BIT(SEQ)) {
		/*
		 * A version 2 server refuses our version 1 hello, but will
		 * answer the Init that we sent too.
		 */
		if (has_init)
			return;
		why = describe_stop(r, msg);
	} else if (msg->type == MP_ECHO_REPLY) {
		/* A server that echoes even an Init has no group to give. */
		if (ip_port(to) == MP_V1_PORT)
			return;
		why = speaks_version_2(msg) ?
			      xasprintf("only echoes; try --no-init") :
			      describe_version(msg);
	} else {
		why = check_offer(r, to->sa.sa_family, msg);
	}
	if (why)
		greeting_refused(r, index, why);
	else
		greeted(r, index, msg, d);
	free(why);
}

static bool is_same_socket(const union ip_addr *a, const union ip_addr *b)
{
	return ip_equal(a, b) && ip_port(a) == ip_port(b);
}

void session_message(struct remote *r, unsigned int index,
		     const struct mp_msg *msg, const struct datagram *d)
{
	bool response = msg->type == MP_SERVER_RESPONSE;
	char *why;

	/*
	 * Multicast replies show our Client ID to the whole group. So once we
	 * have joined, only the server's own address and port are believed.
	 */
	if (r->figures.joined &&
	    (index != r->client_id[CLIENT_ID_SIZE - 1] ||
	     (!is_same_socket(&d->from, &r->server) &&
	      !is_same_socket(&d->from, &r->replies_from))))
		return;
	if (r->phase == PHASE_IDLE)
		return;
	if (r->phase == PHASE_GREETING) {
		take_greeting(r, index, msg, d);
	} else if (!r->v1 && !speaks_version_2(msg)) {
		/*
		 * The server may have answered our version 1 hello as well as
		 * the Init, which is no reason to give up.
		 */
		if (r->m->mesh || (!response && request_was_uncounted(msg)))
			return;
		why = describe_version(msg);
		give_up(r->m, RESULT_ERROR, "the server %s", why);
		free(why);
	} else if (response && (msg->has & MP_BIT(SEQ))) {
		told_to_stop(r, msg);
	} else if (response && !r->v1) {
		/* The answer to a repeated Init may bring a new Session ID. */
		keep_session(r, msg);
	}
}

void session_init(struct remote *r)
{
	r->join_timer = timer_new(r->m->c, on_joined, r);
}

void session_free(struct remote *r)
{
	event_free(r->join_timer);
	free(r->session);
}
