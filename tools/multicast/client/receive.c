// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include "multicast/client/echo.h"
#include "multicast/client/greeting.h"
#include "multicast/client/receive.h"
#include "multicast/client/responder.h"
#include "multicast/client/session.h"
#include "multicast/engine/serve.h"

/*
 * After this many reads, timers and signals get a turn, however busy the group.
 */
#define READS_IN_A_ROW 256

/*
 * Other clients' replies reach the same group, and NAT may have changed the
 * source of ours. So it is the Client ID that tells whose a message is.
 */
static struct remote *find_owner(const struct mping *m,
				 const struct mp_msg *msg)
{
	const uint8_t *id = msg->client_id.data;

	if (!(msg->has & MP_BIT(CLIENT_ID)) ||
	    msg->client_id.len != CLIENT_ID_SIZE)
		return NULL;
	for (size_t i = 0; i < m->c->target_count; i++) {
		struct remote *r = remote_at(m, i);

		if (!memcmp(id, r->client_id, CLIENT_ID_SIZE - 1) &&
		    id[CLIENT_ID_SIZE - 1] < r->greeting.count)
			return r;
	}
	return NULL;
}

static bool is_our_version(const struct remote *r, const struct mp_msg *msg)
{
	return r->v1 ? mp_is_v1(msg) :
		       !mp_is_v1(msg) && msg->version == MP_VERSION;
}

static void on_message(struct mping *m, enum leg leg, const uint8_t *data,
		       const struct datagram *d)
{
	unsigned int attempt;
	struct mp_msg msg;
	struct remote *r;

	/* A misplaced option is let pass: the simplest servers echo blindly. */
	if (mp_decode(&msg, data, d->len) > MP_MISPLACED)
		return;
	r = find_owner(m, &msg);
	if (!r)
		return;
	attempt = msg.client_id.data[CLIENT_ID_SIZE - 1];
	if (msg.type == MP_ECHO_REPLY && r->figures.joined &&
	    attempt == r->client_id[CLIENT_ID_SIZE - 1] &&
	    is_our_version(r, &msg))
		echo_reply(r, leg, &msg, d);
	else if (leg == UNICAST &&
		 (msg.type == MP_ECHO_REPLY || msg.type == MP_SERVER_RESPONSE))
		session_message(r, attempt, &msg, d);
}

static bool is_request(const uint8_t *data, size_t len)
{
	return len && (data[0] == MP_ECHO_REQUEST || data[0] == MP_INIT);
}

static void on_error(struct mping *m, const uint8_t *quote,
		     const struct datagram *d)
{
	if (d->len && !is_request(quote, d->len))
		return;
	for (size_t i = 0; i < m->c->target_count; i++) {
		struct remote *r = remote_at(m, i);

		if (r->phase == PHASE_GREETING && greeting_error(r, d))
			return;
		if (r->phase != PHASE_PING || !ip_equal(&d->to, &r->server) ||
		    ip_port(&d->to) != ip_port(&r->server) ||
		    (d->len && quote[0] == MP_INIT))
			continue;
		/*
		 * A closed port means that the peer has left, which is no loss.
		 */
		if (m->mesh && d->error == ECONNREFUSED)
			session_renew(r);
		else
			echo_error(r, quote, d);
		return;
	}
}

static bool read_one(struct mping *m, enum socket_role role)
{
	const struct socket *s = &m->sockets[role];
	enum leg leg = role == SOCKET_GROUP ? MULTICAST : UNICAST;
	static uint8_t buf[EXCHANGE_SIZE];
	struct datagram d;

	if (!s->readable || !datagram_receive(s->fd, buf, sizeof(buf), &d))
		return false;
	if (!d.error && is_request(buf, d.len)) {
		if (m->responder && leg == UNICAST && s->port == m->port &&
		    ip_is_unicast(&d.to))
			responder_request(m, s, buf, &d);
	} else if (!m->over && d.error) {
		on_error(m, buf, &d);
	} else if (!m->over) {
		on_message(m, leg, buf, &d);
	}
	return true;
}

void receive_poll(struct client *c)
{
	bool more = true;

	for (int i = 0; more && i < READS_IN_A_ROW; i++) {
		more = false;
		for (enum socket_role role = 0; role < SOCKETS; role++)
			more |= read_one(c->data, role);
	}
}
