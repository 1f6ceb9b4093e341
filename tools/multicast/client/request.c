// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include "multicast/client/request.h"
#include "multicast/client/sockets.h"
#include "multicast/client/wishes.h"

/* Adds the version and the Client ID, and pads to @size. */
static int transmit(const struct remote *r, struct mp_msg msg,
		    unsigned int attempt, bool v1, size_t size)
{
	const union ip_addr *to = &r->greeting.attempts[attempt].to;
	const struct socket *s = &r->m->sockets[socket_for(to->sa.sa_family)];
	static uint8_t buf[MP_MESSAGE_MAX];
	uint8_t id[CLIENT_ID_SIZE];
	size_t len;

	if (!s->readable)
		return -EAFNOSUPPORT;
	memcpy(id, r->client_id, sizeof(id));
	id[CLIENT_ID_SIZE - 1] = attempt;
	msg.version = MP_VERSION;
	msg.client_id = (struct mp_bytes){ id, sizeof(id) };
	msg.has |= MP_BIT(CLIENT_ID) | (v1 ? 0 : MP_BIT(VERSION));
	len = mp_encode(&msg, buf, sizeof(buf));
	if (!len)
		return -EMSGSIZE;
	r->m->requests++;
	return datagram_send(s->fd, buf, mp_pad(buf, len, size, v1), to);
}

static int family_of(const struct remote *r, unsigned int attempt)
{
	return r->greeting.attempts[attempt].to.sa.sa_family;
}

int request_init(struct remote *r, unsigned int index)
{
	struct mp_msg msg = { .type = MP_INIT, .wants = MP_BIT(INFO) };
	const struct mping *m = r->m;

	if (m->info || m->mesh || m->c->opt.verbose)
		msg.has = MP_BIT(REQUEST);
	if (!m->info)
		wishes_list(m, family_of(r, index), &msg);
	return transmit(r, msg, index, false, 0);
}

int request_hello(struct remote *r, unsigned int index, bool v1)
{
	struct mp_msg msg = {
		.type = MP_ECHO_REQUEST,
		.has = MP_BIT(SEQ) | MP_BIT(GROUP),
		.group = wishes_own_group(r->m, family_of(r, index)),
		.wants = MP_BIT(INFO),
	};

	if (v1 && (r->m->info || r->m->c->opt.verbose))
		msg.has |= MP_BIT(REQUEST);
	return transmit(r, msg, index, v1, 0);
}

/* Completes an Echo Request, and sends it to the chosen address. */
static int send_echo(const struct remote *r, struct mp_msg *msg, size_t size)
{
	msg->type = MP_ECHO_REQUEST;
	msg->has |= MP_BIT(SEQ) | MP_BIT(GROUP);
	msg->group = r->group;
	msg->session = (struct mp_bytes){ r->session, r->session_len };
	if (r->session)
		msg->has |= MP_BIT(SESSION);
	return transmit(r, *msg, r->client_id[CLIENT_ID_SIZE - 1], r->v1, size);
}

static int send_probe(struct remote *r, const struct probe *probe,
		      struct mp_time stamp)
{
	struct mp_msg msg = {
		.has = MP_BIT(CLIENT_TIME) | (r->v1 ? 0 : MP_BIT(REQUEST)),
		.seq = probe->id,
		.client_time = stamp,
		.wants = MP_BIT(SERVER_TIME),
	};

	r->last_id = probe->id;
	r->last_sent = clock_now();
	return send_echo(r, &msg, r->m->c->opt.size);
}

int request_probe(struct remote *r, struct probe *probe)
{
	struct flight *f = probe->data;

	f->stamp = mp_time_from(clock_wall());
	return send_probe(r, probe, f->stamp);
}

int request_repeat(struct remote *r, struct probe *probe)
{
	struct flight *f = probe->data;
	/* Someone may have set the wall clock since, so it is not read again. */
	int64_t wall = f->stamp.sec * SEC + f->stamp.usec * USEC + clock_now() -
		       probe->sent;

	f->repeated = true;
	return send_probe(r, probe, mp_time_from(wall));
}

int request_control(struct remote *r, size_t size)
{
	struct mp_msg msg = { .seq = 0 };

	return send_echo(r, &msg, size);
}

/*
 * A probe has Sequence Number 0 too when the numbers wrap, but only probes have
 * a Client Timestamp.
 */
bool request_was_uncounted(const struct mp_msg *reply)
{
	return !reply->seq && !(reply->has & MP_BIT(CLIENT_TIME));
}
