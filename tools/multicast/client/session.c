// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include "lib/escape.h"
#include "multicast/client/mping.h"

#define TRIES 3
#define INFO_SHOWN 1024
#define LIST_SIZE (MP_PREFIXES_MAX * ADDR_TEXT_SIZE)

/* Whatever comes after the end is not for us. */
#define give_up(m, ...)                            \
	do {                                       \
		(m)->phase = PHASE_OVER;           \
		client_abort((m)->c, __VA_ARGS__); \
	} while (0)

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

/* Where no server chooses: as close to ssmping's group as the user allows. */
static struct ip_prefix own_group(const struct mping *m)
{
	int family = m->server.sa.sa_family;
	const struct ip_prefix *usual = group_default(family, m->any_source);

	if (!m->prefixes_given || group_within(usual, &m->prefixes[0]))
		return *usual;
	return group_pick(&m->prefixes[0], group_v1_suffix(family));
}

static void announce(struct mping *m)
{
	char server[ADDR_TEXT_SIZE], group[ADDR_TEXT_SIZE];
	struct json_object *detail = client_detail(m->c);
	int version = m->v1 ? 1 : MP_VERSION;

	format_ip(server, &m->server);
	format_group(group, &m->group);
	json_add_text(detail, "server", server);
	json_add_uint(detail, "port", ip_port(&m->server));
	json_add_uint(detail, "version", version);
	json_add_text(detail, "mode", m->any_source ? "asm" : "ssm");
	json_add_text(detail, "group", group);
	json_add_text(detail, "link", m->link);
	client_note(m->c, "start", detail,
		    "joined (%s, %s) on %s; pinging %s port %u, version %d",
		    m->any_source ? "*" : server, group, m->link, server,
		    ip_port(&m->server), version);
}

static void start_pinging(struct mping *m, struct ip_prefix group)
{
	struct error err;

	/* A watch that has a new session is still a member of its group. */
	if (m->joined) {
		m->phase = PHASE_PING;
		if (group_within(&group, &m->group))
			client_resume(m->c);
		else
			give_up(m, RESULT_ERROR,
				"the server now gives us another group; name one on the command line");
		return;
	}
	m->group = group;
	if (membership_join(m, &err)) {
		give_up(m, RESULT_LOCAL, "%s", err.text);
		return;
	}
	m->joined = clock_now();
	m->phase = PHASE_PING;
	announce(m);
	client_resume(m->c);
}

static int send_greeting(struct mping *m)
{
	struct mp_msg msg = { .type = MP_INIT, .wants = MP_BIT(INFO) };

	if (m->info || m->c->opt.verbose)
		msg.has = MP_BIT(REQUEST);
	if (m->phase == PHASE_V1_HELLO) {
		/* Number 0, so that its replies count toward no probe. */
		msg.type = MP_ECHO_REQUEST;
		msg.has |= MP_BIT(SEQ) | MP_BIT(GROUP);
		msg.group = own_group(m);
	} else if (!m->info) {
		msg.has |= MP_BIT(PREFIX);
		msg.prefix_count = m->prefix_count;
		memcpy(msg.prefixes, m->prefixes, sizeof(msg.prefixes));
	}
	return transport_send(m, &msg, 0);
}

static void greet(struct mping *m)
{
	int64_t wait = m->c->opt.timeout;
	struct timeval delay;
	int ret;

	/* Only the last try waits out a long -W; earlier answers still count. */
	if (++m->tries < TRIES && wait > SEC)
		wait = SEC;
	delay = to_timeval(wait);
	evtimer_add(m->retry, &delay);
	ret = send_greeting(m);
	if (ret && ret != -EAGAIN && ret != -ENOBUFS && !m->c->opt.watch)
		give_up(m, RESULT_LOCAL, "cannot send to %s: %s",
			m->target->name, strerror(-ret));
}

static void enter(struct mping *m, enum phase phase)
{
	m->phase = phase;
	m->tries = 0;
	greet(m);
}

static void fall_back(struct mping *m, const char *why)
{
	struct error err;

	client_hint(
		m->c,
		"port %u: %s; trying version 1 (ssmpingd) on port %d, which --v1 does at once",
		ip_port(&m->server), why, MP_V1_PORT);
	m->v1 = true;
	ip_set_port(&m->server, MP_V1_PORT);
	if (transport_connect(m, &err))
		give_up(m, RESULT_LOCAL, "%s", err.text);
	else
		enter(m, PHASE_V1_HELLO);
}

static void unanswered(struct mping *m, const char *why)
{
	uint16_t port = ip_port(&m->server);

	/* A watch waits for the server, and so cannot guess at its version. */
	if (m->c->opt.watch)
		target_report(m->c, m->target, RESULT_SILENT, "no answer");
	else if (!m->v1 && (port == MP_PORT || port == MP_V1_PORT))
		fall_back(m, why);
	else
		give_up(m, RESULT_SILENT,
			"%s port %u: %s; check that mpingd or ssmpingd runs there and serves this host, and that no firewall is in the way",
			m->target->name, port, why);
}

static void on_retry(int fd UNUSED, short what UNUSED, void *ctx)
{
	struct mping *m = ctx;
	enum phase phase = m->phase;

	/* If it is we who are late, the answer may be waiting. */
	transport_poll(m->c);
	if (phase != m->phase || phase >= PHASE_PING)
		return;
	if (m->tries < TRIES) {
		greet(m);
		return;
	}
	unanswered(m, "no answer");
	if (m->c->opt.watch)
		enter(m, phase);
}

void session_error(struct mping *m, const struct datagram *d)
{
	char from[ADDR_TEXT_SIZE];

	if (d->error == ECONNREFUSED)
		unanswered(m, "nothing listens");
	else if (d->error != m->shown_error)
		client_hint(m->c, "error from %s: %s",
			    format_ip(from, &d->from), datagram_error_text(d));
	m->shown_error = d->error;
}

void session_start(struct mping *m)
{
	m->retry = evtimer_new(m->c->base, on_retry, m);
	if (!m->retry)
		die("out of memory");
	client_pause(m->c);
	if (m->v1 && m->info)
		enter(m, PHASE_V1_HELLO);
	else if (m->v1 || m->no_init)
		start_pinging(m, own_group(m));
	else
		enter(m, PHASE_INIT);
}

void session_free(struct mping *m)
{
	if (m->retry)
		event_free(m->retry);
	free(m->session);
}

static void show_info(struct mping *m, const struct mp_msg *msg)
{
	struct json_object *detail = client_detail(m->c);
	char text[INFO_SHOWN] = "(no information)", list[LIST_SIZE];
	int version = m->v1 ? 1 : MP_VERSION;

	if (msg->has & MP_BIT(INFO)) {
		/* ssmpingd's text may end in a NUL. */
		size_t len = msg->info.len - !msg->info.data[msg->info.len - 1];

		escape_text(text, sizeof(text), msg->info.data, len);
		json_add_textn(detail, "information", msg->info.data, len);
	}
	json_add_uint(detail, "version", version);
	list_prefixes(msg, list, detail);
	client_note(m->c, "info", detail, "server: %s, protocol version %d",
		    text, version);
	if (m->info && !m->v1 && !m->c->opt.quiet)
		client_print(m->c, "groups: %s",
			     list[0] ? list : "none listed");
}

static void refused(struct mping *m, const struct mp_msg *msg, const char *what,
		    const char *guess)
{
	struct json_object *detail = client_detail(m->c);
	char list[LIST_SIZE];

	list_prefixes(msg, list, detail);
	if (detail)
		client_note(m->c, "refused", detail, "the server %s", what);
	give_up(m, RESULT_ERROR, "the server %s; %s%s", what,
		list[0] ? "it offers " : guess, list);
}

static void told_to_stop(struct mping *m, const struct mp_msg *msg)
{
	const char *guess = "it may have restarted, or be full: try again";

	/* A watch outlives a restart of the server, by asking for a new session. */
	if (m->c->opt.watch && !m->v1 && !m->no_init &&
	    m->target->stats[UNICAST].received) {
		if (m->phase != PHASE_PING)
			return;
		client_pause(m->c);
		enter(m, PHASE_INIT);
		return;
	}
	if (m->v1)
		guess = "it speaks version 2, so try without --v1";
	else if (m->c->opt.size && !m->target->stats[UNICAST].received)
		guess = "the request may be too large for it";
	else if (m->no_init)
		guess = "it may want a session, so try without --no-init";
	refused(m, msg, "told us to stop", guess);
}

/* A server must not make this host join just anything. */
static bool was_asked_for(const struct mping *m, const struct ip_prefix *group)
{
	if (!group_is_multicast(group))
		return false;
	for (unsigned int i = 0; i < m->prefix_count; i++) {
		if (group_within(group, &m->prefixes[i]) &&
		    (!group_is_reserved(group) ||
		     group_is_single(&m->prefixes[i])))
			return true;
	}
	return false;
}

static void take_offer(struct mping *m, const struct mp_msg *msg)
{
	char text[ADDR_TEXT_SIZE] = "of an unknown family";

	if (!(msg->has & MP_BIT(GROUP))) {
		refused(m, msg, "gave us no group",
			"it may be full, or have none for this host");
	} else if (!was_asked_for(m, &msg->group)) {
		if (msg->group.family != AF_UNSPEC)
			format_group(text, &msg->group);
		give_up(m, RESULT_ERROR,
			"the server gave us group %s, which we did not ask for",
			text);
	} else {
		start_pinging(m, msg->group);
	}
}

static void greeted(struct mping *m, const struct mp_msg *msg)
{
	evtimer_del(m->retry);
	if (m->info || m->c->opt.verbose)
		show_info(m, msg);
	if (m->info) {
		m->phase = PHASE_OVER;
		m->target->result = RESULT_UP;
		m->target->status = "answered";
		client_stop(m->c);
	} else if (m->v1) {
		start_pinging(m, own_group(m));
	} else {
		take_offer(m, msg);
	}
}

static void keep_session(struct mping *m, const struct mp_msg *msg)
{
	if (!(msg->has & MP_BIT(SESSION)))
		return;
	m->session = xreallocarray(m->session, msg->session.len, 1);
	m->session_len = msg->session.len;
	memcpy(m->session, msg->session.data, m->session_len);
}

void session_message(struct mping *m, const struct mp_msg *msg)
{
	bool response = msg->type == MP_SERVER_RESPONSE;

	if (m->v1) {
		/* An answer to an Init that we gave up on has no number. */
		if (response && (msg->has & MP_BIT(SEQ)))
			told_to_stop(m, msg);
		else if (!response && m->phase == PHASE_V1_HELLO)
			greeted(m, msg);
	} else if (mp_is_v1(msg) || msg->version != MP_VERSION) {
		give_up(m, RESULT_ERROR,
			"the server speaks version %u, not 2%s",
			mp_is_v1(msg) ? 1 : msg->version,
			mp_is_v1(msg) ? "; try --v1" : "");
	} else if (response && (msg->has & MP_BIT(SEQ))) {
		told_to_stop(m, msg);
	} else if (response) {
		/* The answer to a repeated Init may replace the first ID. */
		keep_session(m, msg);
		if (m->phase == PHASE_INIT)
			greeted(m, msg);
	}
}
