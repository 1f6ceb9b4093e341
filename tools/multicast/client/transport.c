// SPDX-License-Identifier: GPL-2.0
/*
 * Both replies come to one port. A socket connected to the server gets the
 * unicast one, and a socket bound to the group the other, so that neither can
 * pass for the other.
 */
#include <errno.h>
#include <event2/event.h>
#include <string.h>
#include <unistd.h>
#include "multicast/client/mping.h"
#include "lib/sockopt.h"

/* Then timers and signals get their turn, however busy the group is. */
#define READS_IN_A_ROW 256

static bool is_server(const struct mping *m, const union ip_addr *addr)
{
	return ip_equal(addr, &m->server) &&
	       ip_port(addr) == ip_port(&m->server);
}

/* Other clients' replies reach the same group. */
static bool is_ours(const struct mping *m, const struct mp_msg *msg)
{
	return (msg->has & MP_BIT(CLIENT_ID)) &&
	       msg->client_id.len == sizeof(m->client_id) &&
	       !memcmp(msg->client_id.data, m->client_id, sizeof(m->client_id));
}

static bool is_our_version(const struct mping *m, const struct mp_msg *msg)
{
	return m->v1 ? mp_is_v1(msg) :
		       !mp_is_v1(msg) && msg->version == MP_VERSION;
}

static void on_message(struct mping *m, enum leg leg, const uint8_t *data,
		       const struct datagram *d)
{
	struct mp_msg msg;

	/* A misplaced option is let pass: the simplest servers echo blindly. */
	if (!is_server(m, &d->from) ||
	    mp_decode(&msg, data, d->len) > MP_MISPLACED || !is_ours(m, &msg))
		return;
	if (msg.type == MP_ECHO_REPLY && m->phase == PHASE_PING &&
	    is_our_version(m, &msg))
		echo_reply(m, leg, &msg, d);
	else if (leg == UNICAST &&
		 (msg.type == MP_ECHO_REPLY || msg.type == MP_SERVER_RESPONSE))
		session_message(m, &msg);
}

static bool read_one(struct mping *m, enum leg leg)
{
	static uint8_t buf[UINT16_MAX];
	struct datagram d;

	if (!datagram_receive(m->fd[leg], buf, sizeof(buf), &d))
		return false;
	if (m->phase == PHASE_OVER || (d.error && !is_server(m, &d.to)))
		return true;
	if (!d.error)
		on_message(m, leg, buf, &d);
	else if (m->phase == PHASE_PING)
		echo_error(m, buf, &d);
	else
		session_error(m, &d);
	return true;
}

void transport_poll(struct client *c)
{
	bool more = true;

	for (int i = 0; more && i < READS_IN_A_ROW; i++) {
		more = read_one(c->data, UNICAST);
		more |= read_one(c->data, MULTICAST);
	}
}

static void on_readable(int fd UNUSED, short what UNUSED, void *c)
{
	transport_poll(c);
}

int transport_send(struct mping *m, struct mp_msg *msg, size_t size)
{
	static uint8_t buf[MP_MESSAGE_MAX];
	size_t len;

	msg->version = MP_VERSION;
	msg->client_id = (struct mp_bytes){ m->client_id,
					    sizeof(m->client_id) };
	msg->has |= MP_BIT(CLIENT_ID) | (m->v1 ? 0 : MP_BIT(VERSION));
	len = mp_encode(msg, buf, sizeof(buf));
	if (!len)
		return -EMSGSIZE;
	len = mp_pad(buf, len, size, m->v1);
	return datagram_send(m->fd[UNICAST], buf, len, &m->server);
}

int transport_connect(struct mping *m, struct error *err)
{
	if (connect(m->fd[UNICAST], &m->server.sa, ip_socklen(&m->server)))
		return error_set(err, "cannot reach %s: %m; check the routes",
				 m->target->name);
	return 0;
}

int transport_open(struct mping *m, struct error *err)
{
	int family = m->server.sa.sa_family, fragment = IP_PMTUDISC_DONT;

	for (enum leg leg = 0; leg < LEGS; leg++) {
		m->fd[leg] = socket(family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
		if (m->fd[leg] < 0 || datagram_setup(m->fd[leg], family))
			return error_set(err, "cannot open a socket: %m");
		m->readable[leg] = event_new(m->c->base, m->fd[leg],
					     EV_READ | EV_PERSIST, on_readable,
					     m->c);
		if (!m->readable[leg] || event_add(m->readable[leg], NULL))
			return error_set(err, "out of memory");
	}
	/* It is the replies that a large request tests, not its own way there. */
	if (family == AF_INET &&
	    sockopt_int(m->fd[UNICAST], SOL_IP, IP_MTU_DISCOVER, fragment))
		return error_set(err, "cannot allow fragments: %m");
	if (client_setup_socket(m->c, m->fd[UNICAST], family, err))
		return -1;
	return transport_connect(m, err);
}

void transport_close(struct mping *m)
{
	for (enum leg leg = 0; leg < LEGS; leg++) {
		if (m->readable[leg])
			event_free(m->readable[leg]);
		if (m->fd[leg] >= 0)
			close(m->fd[leg]);
	}
}
