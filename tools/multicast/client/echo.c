// SPDX-License-Identifier: GPL-2.0
/* An Echo Request, and what its two replies tell. */
#include "multicast/client/mping.h"

int echo_send(struct client *c, struct probe *probe)
{
	struct mping *m = c->data;
	struct mp_msg msg = {
		.type = MP_ECHO_REQUEST,
		.has = MP_BIT(SEQ) | MP_BIT(CLIENT_TIME) | MP_BIT(GROUP),
		.seq = probe->id,
		.client_time = mp_time_from(clock_wall()),
		.group = m->group,
		.wants = MP_BIT(SERVER_TIME),
		.session = { m->session, m->session_len },
	};

	if (!m->v1)
		msg.has |= MP_BIT(REQUEST);
	if (m->session)
		msg.has |= MP_BIT(SESSION);
	return transport_send(m, &msg, c->opt.size);
}

static int count_hops(const struct mping *m, const struct mp_msg *msg, int ttl)
{
	int initial = m->v1 ? MP_V1_TTL : msg->ttl;

	if ((!m->v1 && !(msg->has & MP_BIT(TTL))) || ttl < 0 || ttl > initial)
		return HOPS_UNKNOWN;
	return initial - ttl;
}

/*
 * True once, when both replies are in: @difference is how much longer multicast
 * took. Each clock is only compared with itself, so they need not agree.
 */
static bool time_flight(struct flight *f, enum leg leg,
			const struct mp_msg *msg, int64_t came,
			int64_t *difference)
{
	if (!(msg->has & MP_BIT(SERVER_TIME)) || f->timed[leg])
		return false;
	f->timed[leg] = true;
	f->left[leg] = msg->server_time;
	f->came[leg] = came;
	if (!f->timed[UNICAST] || !f->timed[MULTICAST])
		return false;
	*difference = f->came[MULTICAST] - f->came[UNICAST] -
		      mp_time_diff(f->left[MULTICAST], f->left[UNICAST]);
	return true;
}

static void note_multicast(struct mping *m, uint64_t seq, int64_t came)
{
	if (!m->first_multicast)
		m->tree_setup = came > m->joined ? came - m->joined : 0;
	if (!m->first_multicast || seq < m->first_multicast)
		m->first_multicast = seq;
}

void echo_reply(struct mping *m, enum leg leg, const struct mp_msg *msg,
		const struct datagram *d)
{
	struct probe *probe = probe_find(m->c, msg->seq);
	char from[ADDR_TEXT_SIZE], hops[32];
	struct reply reply = {
		.result = RESULT_UP,
		.channel = leg,
		.received = d->received,
		.from = format_ip(from, &m->server),
		.bytes = d->len,
	};
	int64_t difference;

	if (!(msg->has & MP_BIT(SEQ)) || !probe)
		return;
	reply.detail = client_detail(m->c);
	m->hops[leg] = count_hops(m, msg, d->ttl);
	if (m->hops[leg] != HOPS_UNKNOWN) {
		snprintf(hops, sizeof(hops), "hops=%d", m->hops[leg]);
		reply.text = hops;
		json_add_int(reply.detail, "hops", m->hops[leg]);
	}
	if (time_flight(probe->data, leg, msg, d->received, &difference)) {
		stats_add(&m->delay_difference, difference);
		json_add_ms(reply.detail, "delay_difference_ms", difference);
	}
	if (leg == MULTICAST)
		note_multicast(m, probe->seq, d->received);
	if (m->newest[leg] < probe->seq)
		m->newest[leg] = probe->seq;
	probe_reply(m->c, probe, &reply);
}

void echo_expired(struct client *c, struct probe *probe, struct reply *event)
{
	struct mping *m = c->data;

	if (event->channel == MULTICAST)
		m->overdue = probe->seq;
}

void echo_error(struct mping *m, const uint8_t *quote, const struct datagram *d)
{
	char from[ADDR_TEXT_SIZE];
	struct probe *probe;
	uint32_t seq;

	/* A router need quote no more than the UDP header: blame the newest. */
	if (!mp_quoted_seq(quote, d->len, &seq))
		seq = m->target->stats[UNICAST].sent;
	probe = probe_find(m->c, seq);
	if (!probe)
		return;
	probe_reply(m->c, probe,
		    &(struct reply){ .result = RESULT_SILENT,
				     .failed = true,
				     .received = d->received,
				     .from = format_ip(from, &d->from),
				     .text = datagram_error_text(d),
				     .status = "unreachable" });
}
