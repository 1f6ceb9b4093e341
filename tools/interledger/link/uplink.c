// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <string.h>

#include "interledger/link/btp_link.h"
#include "interledger/link/http_link.h"
#include "interledger/link/uplink.h"

#define PAUSE_MIN (100 * MSEC)
/* A link that drops sooner than this does not earn a quick retry. */
#define STABLE_TIME (10 * SEC)

static struct uplink *to_uplink(struct link *link)
{
	return container_of(link->handler, struct uplink, handler);
}

static void arm(struct uplink *uplink, int64_t delay)
{
	struct timeval timeout = to_timeval(delay);

	event_del(uplink->timer);
	evtimer_add(uplink->timer, &timeout);
}

static int64_t next_pause(struct uplink *uplink, const struct failure *failure)
{
	uint8_t jitter;
	int64_t pause;

	if (!uplink->is_up &&
	    dialer_has_alternative(&uplink->dialer, ++uplink->attempts,
				   failure))
		return 0;
	uplink->attempts = 0;
	if (uplink->is_up && clock_now() - uplink->up_since > STABLE_TIME)
		uplink->pause = PAUSE_MIN;
	/*
	 * Take up to a quarter off, so that the children of one parent do not
	 * all reconnect together.
	 */
	random_bytes(&jitter, sizeof(jitter));
	pause = uplink->pause - uplink->pause / 1024 * jitter;
	uplink->pause *= 2;
	if (uplink->pause > uplink->pause_max)
		uplink->pause = uplink->pause_max;
	return pause;
}

static void retry_later(struct uplink *uplink, const struct failure *failure)
{
	int64_t pause = next_pause(uplink, failure);

	uplink->is_up = uplink->querying = false;
	call_cancel(&uplink->query);
	arm(uplink, pause);
	uplink->down(failure, pause);
	if (uplink->dialer.config->url.btp) {
		struct link *link = uplink->link;

		uplink->link = NULL;
		link_free(link, failure);
	}
}

static void come_up(struct uplink *uplink, const struct ildcp_info *info)
{
	event_del(uplink->timer);
	uplink->querying = false;
	uplink->is_up = true;
	uplink->up_since = clock_now();
	if (uplink->dialer.config->url.btp)
		dialer_acquit_newest(&uplink->dialer);
	uplink->up(info);
}

static void query_done(struct call *call, const struct answer *answer)
{
	struct uplink *uplink = container_of(call, struct uplink, query);
	const struct ilp_packet *packet = answer->packet;
	struct ildcp_info info;

	call_cancel(call);
	if (answer->outcome == CALL_FULFILLED &&
	    ildcp_decode(packet->data, &info)) {
		come_up(uplink, &info);
		return;
	}
	if (packet && uplink->ildcp == ILDCP_OPTIONAL) {
		come_up(uplink, NULL);
		return;
	}
	uplink->failure.code = "F00";
	if (answer->failure)
		uplink->failure = *answer->failure;
	else if (answer->outcome == CALL_REJECTED)
		error_set(
			&uplink->failure.why,
			"ILDCP was rejected with %s %s; if this node is not a child, set its address",
			packet->code, ilp_code_name(packet->code));
	else
		error_set(
			&uplink->failure.why,
			"the ILDCP answer is malformed; set this node's address");
	/* The link cannot be freed inside its own callback. */
	arm(uplink, 0);
}

static void link_up(struct link *link)
{
	struct uplink *uplink = to_uplink(link);
	struct ilp_packet query = ildcp_query(wall_ms() + 60 * SEC / MSEC);

	if (uplink->ildcp == ILDCP_SKIPPED) {
		come_up(uplink, NULL);
		return;
	}
	uplink->failure =
		(struct failure){ .why = { "no answer to ILDCP in time" } };
	uplink->querying = true;
	arm(uplink, uplink->dialer.limits->setup_time);
	link_call(link, &uplink->query, &query);
}

static void link_down(struct link *link, const struct failure *failure)
{
	retry_later(to_uplink(link), failure);
}

static bool open_link(struct uplink *uplink)
{
	struct dialer *dialer = &uplink->dialer;

	uplink->link = dialer->config->url.btp ? btp_connect(dialer) :
						 http_link_new(dialer);
	if (!uplink->link)
		return false;
	uplink->link->handler = &uplink->handler;
	uplink->link->owner = uplink->owner;
	return true;
}

static void tick(evutil_socket_t fd UNUSED, short what UNUSED, void *arg)
{
	static const struct failure no_memory = { .why = { "out of memory" } };
	struct uplink *uplink = arg;

	if (uplink->querying) {
		if (uplink->query.link && !uplink->query.left_at)
			error_set(&uplink->failure.why,
				  "no connection in time");
		retry_later(uplink, &uplink->failure);
		return;
	}
	if (!uplink->link && !open_link(uplink))
		retry_later(uplink, &no_memory);
	else if (!uplink->dialer.config->url.btp)
		link_up(uplink->link);
}

void uplink_start(struct uplink *uplink)
{
	uplink->handler = (struct link_handler){ uplink->prepare, link_up,
						 link_down };
	uplink->query.done = query_done;
	uplink->pause = PAUSE_MIN;
	uplink->timer = evtimer_new(uplink->dialer.base, tick, uplink);
	if (!uplink->timer)
		die("out of memory");
	/* Without a link, a request from an HTTP parent would draw a 401. */
	if (!uplink->dialer.config->url.btp)
		open_link(uplink);
	arm(uplink, 0);
}

void uplink_stop(struct uplink *uplink)
{
	struct link *link = uplink->link;

	if (!uplink->timer)
		return;
	event_free(uplink->timer);
	uplink->timer = NULL;
	uplink->link = NULL;
	uplink->is_up = uplink->querying = false;
	call_cancel(&uplink->query);
	link_free(link, NULL);
	dialer_stop(&uplink->dialer);
}
