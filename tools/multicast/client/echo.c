// SPDX-License-Identifier: GPL-2.0
#include "multicast/client/echo.h"
#include "multicast/client/membership.h"
#include "multicast/client/outage.h"
#include "multicast/client/remote.h"
#include "multicast/client/request.h"
#include "multicast/client/tree.h"

/* Routers forget a source that is silent for a few minutes. */
#define TREE_LIFETIME (120 * SEC)

int echo_send(struct client *c UNUSED, struct probe *probe)
{
	struct remote *r = probe->target->data;

	if (r->last_sent && probe->sent - r->last_sent > TREE_LIFETIME)
		tree_expect(r);
	return request_probe(r, probe);
}

static struct probe *find_probe(const struct remote *r, uint32_t id)
{
	struct probe *probe = probe_find(r->m->c, id);

	return probe && probe->target == r->target ? probe : NULL;
}

static int count_hops(const struct remote *r, const struct mp_msg *msg, int ttl)
{
	int initial = r->v1 ? MP_V1_TTL : msg->ttl;

	if ((!r->v1 && !(msg->has & MP_BIT(TTL))) || ttl < 0 || ttl > initial)
		return HOPS_UNKNOWN;
	return initial - ttl;
}

/*
 * Notes the times of one reply. Returns true when the second of the two has
 * come, with @difference set to how much longer multicast took. Each clock is
 * only compared with itself, so they need not agree.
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

/*
 * If @msg answers a repeat of @probe, returns how long after the probe that
 * repeat left. Otherwise returns 0.
 */
static int64_t repeat_delay(const struct probe *probe, const struct mp_msg *msg,
			    int64_t came)
{
	const struct flight *f = probe->data;
	int64_t delay;

	if (!f->repeated || !(msg->has & MP_BIT(CLIENT_TIME)))
		return 0;
	delay = mp_time_diff(msg->client_time, f->stamp);
	return delay > 0 && delay < came - probe->sent ? delay : 0;
}

/*
 * A duplicate that comes from repeating a request, or from joining on several
 * links, is no fault of the network, and is not counted.
 */
static bool is_own_duplicate(const struct flight *f, enum leg leg,
			     const struct datagram *d)
{
	return f->answered[leg] &&
	       (f->repeated || (leg == MULTICAST && f->link != d->ifindex));
}

static void show_other_source(struct remote *r, enum leg leg,
			      const struct datagram *d)
{
	char from[ADDR_TEXT_SIZE], server[ADDR_TEXT_SIZE];
	bool same_address = ip_equal(&d->from, &r->server);

	if (r->figures.other_source_shown[leg] ||
	    (same_address && ip_port(&d->from) == ip_port(&r->server)))
		return;
	r->figures.other_source_shown[leg] = true;
	remote_hint(
		r,
		"%s comes from %s, not from %s: NAT has rewritten it, or the server has several addresses%s",
		r->m->c->def->channels[leg], format_ip_port(from, &d->from),
		format_ip_port(server, &r->server),
		leg == MULTICAST && !same_address && !r->m->any_source ?
			"; receivers must join for that source" :
			"");
}

static void take_unicast(struct remote *r, struct probe *probe,
			 const struct datagram *d, int64_t rtt)
{
	const struct flight *f = probe->data;

	if (membership_follow_reply(r, d))
		tree_expect(r);
	if (f->answered[MULTICAST])
		return;
	tree_unicast_came(r, probe, rtt);
	outage_update(r, probe);
}

static void take_multicast(struct remote *r, struct probe *probe,
			   const struct datagram *d)
{
	struct figures *fig = &r->figures;
	struct flight *f = probe->data;
	char link[IF_NAMESIZE];

	f->link = d->ifindex;
	if (!link_set_has(&r->membership.links, d->ifindex) &&
	    r->tree.scouts_end && if_indextoname(d->ifindex, link))
		remote_hint(
			r,
			"multicast arrives on %s, which does not lead to the server; receivers must join there",
			link);
	membership_follow_reply(r, d);
	if (!fig->first_multicast) {
		fig->tree_setup = d->received > fig->joined ?
					  d->received - fig->joined :
					  0;
		if (tree_is_awaited(r))
			r->target->warm_up = probe->seq - 1;
	}
	if (!fig->first_multicast || probe->seq < fig->first_multicast)
		fig->first_multicast = probe->seq;
	if (r->target->warm_up >= probe->seq)
		r->target->warm_up = probe->seq - 1;
	if (probe->seq > fig->newest_multicast) {
		fig->newest_multicast = probe->seq;
		fig->multicast_came = d->received;
		outage_end(r);
	}
	/* An older probe's reply tells nothing of a join that came after it. */
	if (r->last_id == probe->id || r->tree.answered_id == probe->id ||
	    probe->sent >= r->tree.began)
		tree_multicast_came(r);
}

static void take_first_copy(struct remote *r, struct probe *probe, enum leg leg,
			    const struct datagram *d, int64_t rtt)
{
	struct flight *f = probe->data;

	r->figures.unanswered -= f->unanswered;
	f->unanswered = false;
	f->answered[leg] = true;
	r->stops = 0;
	remote_took(r, rtt);
	show_other_source(r, leg, d);
	if (leg == UNICAST)
		take_unicast(r, probe, d, rtt);
	else
		take_multicast(r, probe, d);
}

static void report_reply(struct remote *r, struct probe *probe, enum leg leg,
			 const struct mp_msg *msg, const struct datagram *d)
{
	struct figures *fig = &r->figures;
	struct flight *f = probe->data;
	char from[ADDR_TEXT_SIZE], hops[32];
	struct reply reply = {
		.result = RESULT_UP,
		.channel = leg,
		.received = d->received - repeat_delay(probe, msg, d->received),
		.from = format_ip(from, &d->from),
		.bytes = d->len,
		.detail = client_detail(r->m->c),
	};
	int64_t difference;

	if (!f->answered[leg])
		take_first_copy(r, probe, leg, d, reply.received - probe->sent);
	fig->hops[leg] = count_hops(r, msg, d->ttl);
	if (fig->hops[leg] != HOPS_UNKNOWN) {
		snprintf(hops, sizeof(hops), "hops=%d", fig->hops[leg]);
		reply.text = hops;
		json_add_int(reply.detail, "hops", fig->hops[leg]);
	}
	if (time_flight(f, leg, msg, d->received, &difference)) {
		stats_add(&fig->delay_difference, difference);
		json_add_ms(reply.detail, "delay_difference_ms", difference);
	}
	probe_reply(r->m->c, probe, &reply);
}

void echo_reply(struct remote *r, enum leg leg, const struct mp_msg *msg,
		const struct datagram *d)
{
	struct probe *probe = find_probe(r, msg->seq);

	if (!(msg->has & MP_BIT(SEQ)))
		return;
	if (request_was_uncounted(msg)) {
		tree_control_came(r, leg);
		outage_control_came(r, leg);
	} else if (probe) {
		if (leg == UNICAST)
			tree_request_answered(
				r, probe->sent + repeat_delay(probe, msg,
							      d->received));
		if (!is_own_duplicate(probe->data, leg, d))
			report_reply(r, probe, leg, msg, d);
	}
}

void echo_expired(struct client *c UNUSED, struct probe *probe,
		  struct reply *event)
{
	struct remote *r = probe->target->data;
	struct flight *f = probe->data;

	if (event->channel == MULTICAST) {
		outage_update(r, probe);
	} else if (!f->answered[MULTICAST]) {
		f->unanswered = true;
		r->figures.unanswered++;
	}
}

void echo_error(struct remote *r, const uint8_t *quote,
		const struct datagram *d)
{
	char from[ADDR_TEXT_SIZE];
	struct probe *probe;
	uint32_t id;

	/*
	 * A router may quote only the UDP header. The error is then put down to
	 * the newest probe.
	 */
	if (!mp_quoted_seq(quote, d->len, &id))
		id = r->last_id;
	probe = find_probe(r, id);
	if (!probe || ((struct flight *)probe->data)->repeated)
		return;
	probe_reply(r->m->c, probe,
		    &(struct reply){ .result = RESULT_SILENT,
				     .failed = true,
				     .received = d->received,
				     .from = format_ip(from, &d->from),
				     .text = datagram_error_text(d),
				     .status = "unreachable" });
}
