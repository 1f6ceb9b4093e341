// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

#include "interledger/wire/btp.h"
#include "interledger/link/btp_link.h"
#include "interledger/link/handshake.h"
#include "interledger/link/upgrade.h"
#include "interledger/link/websocket.h"

#define HTTP_UPGRADE_REQUIRED 426

struct btp_link {
	struct link link;
	const struct link_limits *limits;
	struct websocket *ws;
	struct event *timer; /* for the login, or to report a failed start */
	const struct token *token; /* the login's, whichever side sent it */
	bool logged_in;
	uint32_t next_id;
	struct failure failure;
	/* Set if we accepted the connection: */
	struct server_conn *conn;
	/* Set if we made the connection: */
	const struct link_config *config;
	struct handshake *handshake;
};

struct btp_request {
	struct request request;
	uint32_t id;
};

#define to_btp(l) container_of(l, struct btp_link, link)

static bool send_packet(struct btp_link *btp, const struct btp_packet *packet)
{
	uint8_t buf[ILP_PACKET_MAX + 32];
	struct oer_writer out = { .buf = buf, .size = sizeof(buf) };

	btp_encode(&out, packet);
	return !out.failed && websocket_send(btp->ws, oer_result(&out));
}

static bool send_ilp(struct btp_link *btp, enum btp_type type, uint32_t id,
		     struct span ilp)
{
	struct btp_packet packet = {
		.type = type,
		.id = id,
		.count = 1,
		.entries = { { span_of("ilp"), BTP_OCTETS, ilp } },
	};

	return send_packet(btp, &packet);
}

static void send_error(struct btp_link *btp, uint32_t id, bool temporary,
		       const char *why)
{
	struct btp_packet packet = {
		.type = BTP_ERROR,
		.id = id,
		.error.name = span_of(temporary ? "UnreachableError" :
						  "NotAcceptedError"),
		.error.triggered_ms = wall_ms(),
		.error.data = span_of(why),
	};

	strcpy(packet.error.code, temporary ? "T00" : "F00");
	send_packet(btp, &packet);
}

static void explain_error(const struct btp_link *btp, const char *what,
			  const struct btp_packet *packet, struct error *why)
{
	/* Redact before shortening, or the start of a token could remain. */
	char text[BTP_ERROR_DATA_MAX + 1];

	snprintf(text, sizeof(text), "%.*s", (int)packet->error.data.len,
		 packet->error.data.data);
	token_redact(btp->token, text, strlen(text));
	error_set(why, "%s with BTP error %s: %.200s", what, packet->error.code,
		  text);
}

static void reply(struct request *request, struct span packet)
{
	struct btp_request *own = container_of(request, struct btp_request,
					       request);

	if (request->link)
		send_ilp(to_btp(request->link), BTP_RESPONSE, own->id, packet);
	free(own);
}

static void take_request(struct btp_link *btp, const struct btp_packet *packet)
{
	struct btp_request *request;
	struct ilp_packet prepare;
	bool readable;

	if (packet->type != BTP_MESSAGE || !btp_primary_is(packet, "ilp") ||
	    !btp_names_unique(packet)) {
		send_error(btp, packet->id, false,
			   "only ILP messages are accepted");
		return;
	}
	request = malloc(sizeof(*request));
	if (!request) {
		send_error(btp, packet->id, true, "out of memory");
		return;
	}
	request->id = packet->id;
	request->request.reply = reply;
	readable = ilp_packet_decode(packet->entries[0].data, &prepare) &&
		   prepare.type == ILP_PREPARE;
	link_deliver(&btp->link, &request->request, readable ? &prepare : NULL);
}

static void take_response(struct btp_link *btp, const struct btp_packet *packet)
{
	struct call *call = link_find_call(&btp->link, (uint8_t *)&packet->id);
	const struct btp_entry *ilp = btp_find(packet, "ilp");

	if (call && packet->type == BTP_ERROR) {
		struct failure failure = { .code = "T00" };

		explain_error(btp, "the peer answered", packet, &failure.why);
		link_fail(call, &failure);
	} else if (call) {
		link_answer(call, ilp ? ilp->data : span_of(""));
	}
}

static void log_in(struct btp_link *btp)
{
	btp->logged_in = true;
	event_del(btp->timer);
	websocket_set_limit(btp->ws, btp->limits->message_size);
	websocket_trust(btp->ws);
}

static void refuse_login(struct btp_link *btp, uint32_t id, bool temporary,
			 const char *why)
{
	send_error(btp, id, temporary, why);
	websocket_close(btp->ws, why);
}

static void take_login(struct btp_link *btp, const struct btp_packet *packet)
{
	const struct btp_entry *token = btp_find(packet, "auth_token");
	const struct btp_entry *user = btp_find(packet, "auth_username");
	struct token_hash hash;

	if (packet->type != BTP_MESSAGE || !btp_primary_is(packet, "auth") ||
	    packet->entries[0].content != BTP_OCTETS ||
	    packet->entries[0].data.len || !token ||
	    !btp_names_unique(packet)) {
		refuse_login(
			btp, packet->id, false,
			"the first message must be auth, with an auth_token");
		return;
	}
	hash = token_hash(token->data);
	btp->token = btp->conn->gate->btp_login(&btp->link,
						user ? user->data : span_of(""),
						&hash);
	if (!btp->token) {
		refuse_login(btp, packet->id, false,
			     "wrong user name or token");
		return;
	}
	if (!server_admit(btp->conn)) {
		refuse_login(btp, packet->id, true, "too many connections");
		return;
	}
	log_in(btp);
	send_packet(btp, &(struct btp_packet){ .type = BTP_RESPONSE,
					       .id = packet->id });
	btp->link.handler->up(&btp->link);
}

static void take_login_answer(struct btp_link *btp,
			      const struct btp_packet *packet)
{
	if (packet->type == BTP_ERROR) {
		explain_error(btp, "the login was refused", packet,
			      &btp->failure.why);
		btp->failure.permanent = packet->error.code[0] == 'F';
		websocket_close(btp->ws, btp->failure.why.text);
	} else if (packet->type == BTP_RESPONSE && packet->id == btp->next_id) {
		log_in(btp);
		btp->link.handler->up(&btp->link);
	}
}

/* What is unreadable or unexpected gets no answer, or two peers could loop. */
static void take_message(void *owner, struct span message)
{
	struct btp_link *btp = owner;
	struct btp_packet packet;

	if (!btp_decode(message, &packet))
		return;
	if (!btp->logged_in)
		(btp->conn ? take_login : take_login_answer)(btp, &packet);
	else if (packet.type == BTP_RESPONSE || packet.type == BTP_ERROR)
		take_response(btp, &packet);
	else
		take_request(btp, &packet);
}

static void end(struct btp_link *btp)
{
	/* A copy, since down() frees the link. */
	struct failure failure = btp->failure;

	if (btp->conn && !btp->logged_in) {
		btp->conn->gate->refused(btp->conn->remote, failure.why.text);
		link_free(&btp->link, NULL);
	} else {
		btp->link.handler->down(&btp->link, &failure);
	}
}

static void ws_closed(void *owner, const char *why)
{
	struct btp_link *btp = owner;

	error_set(&btp->failure.why, "%s", why);
	end(btp);
}

static void login_timer(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	struct btp_link *btp = arg;

	if (!btp->ws)
		end(btp);
	else if (btp->conn)
		refuse_login(btp, 0, false, "no login in time");
	else
		websocket_close(btp->ws, "no answer to the login in time");
}

static bool start(struct btp_link *btp, struct bufferevent *stream)
{
	static const struct websocket_handler handler = { take_message,
							  ws_closed };
	struct timeval timeout = to_timeval(btp->limits->setup_time);

	btp->ws = websocket_new(stream, !btp->conn, btp->limits->idle_time,
				&handler, btp);
	if (!btp->ws)
		return false;
	websocket_set_limit(btp->ws, BTP_LOGIN_MAX);
	evtimer_add(btp->timer, &timeout);
	return true;
}

static void op_new_id(struct link *link, uint8_t id[UUID_LEN])
{
	uint32_t next = ++to_btp(link)->next_id;

	memcpy(id, &next, sizeof(next));
}

static bool op_send(struct link *link, struct call *call,
		    const uint8_t *id UNUSED, struct span packet,
		    int64_t expires_ms UNUSED)
{
	struct btp_link *btp = to_btp(link);

	if (!btp->logged_in ||
	    !send_ilp(btp, BTP_MESSAGE, btp->next_id, packet))
		return false;
	call->left_at = clock_now();
	return true;
}

static void op_goodbye(struct link *link)
{
	if (to_btp(link)->ws)
		websocket_close(to_btp(link)->ws, "stopping");
}

static void op_free(struct link *link)
{
	struct btp_link *btp = to_btp(link);

	websocket_free(btp->ws);
	if (btp->conn)
		server_close(btp->conn);
	handshake_free(btp->handshake);
	if (btp->timer)
		event_free(btp->timer);
	free(btp);
}

static struct btp_link *btp_new(struct event_base *base,
				const struct link_limits *limits)
{
	static const struct link_ops ops = {
		.id_len = sizeof(uint32_t),
		.new_id = op_new_id,
		.send = op_send,
		.goodbye = op_goodbye,
		.free = op_free,
	};
	struct btp_link *btp = calloc(1, sizeof(*btp));

	if (!btp)
		return NULL;
	btp->limits = limits;
	btp->timer = evtimer_new(base, login_timer, btp);
	random_bytes(&btp->next_id, sizeof(btp->next_id));
	if (link_init(&btp->link, &ops) && btp->timer)
		return btp;
	link_free(&btp->link, NULL);
	return NULL;
}

/*
 * The server closes only a connection that has not logged in, and such a link
 * has no owner to tell.
 */
static void conn_evicted(void *holder)
{
	struct btp_link *btp = holder;

	btp->conn = NULL;
	link_free(&btp->link, NULL);
}

void btp_serve(struct server_conn *conn, struct evhttp_request *request)
{
	struct bufferevent *stream;
	struct btp_link *btp;

	if (!upgrade_asked(request)) {
		server_refuse(conn, request, HTTP_UPGRADE_REQUIRED,
			      "this port speaks BTP over WebSocket");
		return;
	}
	btp = btp_new(conn->gate->base, conn->gate->limits);
	if (!btp) {
		server_refuse(conn, request, HTTP_SERVUNAVAIL, "out of memory");
		return;
	}
	btp->conn = conn;
	stream = server_upgrade(conn, conn_evicted, btp);
	if (!start(btp, stream) || !upgrade_grant(request, stream)) {
		error_set(&btp->failure.why, "out of memory");
		event_active(btp->timer, EV_TIMEOUT, 0);
	}
}

static void send_login(struct btp_link *btp)
{
	struct btp_packet packet = {
		.type = BTP_MESSAGE,
		.id = btp->next_id,
		.count = 3,
		.entries = {
			{ span_of("auth"), BTP_OCTETS, span_of("") },
			{ span_of("auth_username"), BTP_TEXT, span_of(btp->config->url.user) },
			{ span_of("auth_token"), BTP_TEXT, span_of(btp->config->token.text) },
		},
	};

	send_packet(btp, &packet);
}

static void handshake_done(void *arg, struct bufferevent *stream,
			   const struct failure *failure)
{
	struct btp_link *btp = arg;

	if (stream && start(btp, stream)) {
		send_login(btp);
		return;
	}
	if (failure)
		btp->failure = *failure;
	else
		error_set(&btp->failure.why, "out of memory");
	event_active(btp->timer, EV_TIMEOUT, 0);
}

struct link *btp_connect(struct dialer *dialer)
{
	struct btp_link *btp = btp_new(dialer->base, dialer->limits);

	if (!btp)
		return NULL;
	btp->config = dialer->config;
	btp->token = &dialer->config->token;
	btp->handshake = handshake_start(dialer, handshake_done, btp);
	if (btp->handshake)
		return &btp->link;
	link_free(&btp->link, NULL);
	return NULL;
}
