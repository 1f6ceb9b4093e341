// SPDX-License-Identifier: GPL-2.0
#include <event2/event.h>
#include <sys/param.h>
#include "icn/client/fetch.h"
#include "icn/client/link.h"
#include "icn/client/query.h"
#include "lib/table.h"

#define KEYS_MAX 64

static struct table *fetches;
static fetched_fn on_done;

static void ask(struct fetch *fetch, unsigned int border, bool hinted)
{
	const struct ping *ping = fetch->ping;
	struct packet p;

	query_init(ping, &p, hinted);
	p.lifetime = MAX(ping->c->opt.timeout / MSEC, 1);
	/* A certificate's name is longer than its key's. */
	p.can_be_prefix = true;
	p.name = fetch->name;
	if (name_prepend(&p.name, &ping->name, border) && !link_send(&p))
		fetch->unanswered++;
}

static void finish(struct fetch *fetch, enum fetch_state state)
{
	fetch->state = state;
	evtimer_del(fetch->timer);
	on_done(fetch->ping, fetch);
}

static void wait_for_answers(struct fetch *fetch, enum fetch_state state)
{
	struct timeval timeout =
		to_timeval(fetch->unanswered ? fetch->ping->c->opt.timeout : 0);

	fetch->state = state;
	evtimer_add(fetch->timer, &timeout);
}

/*
 * A forwarder with a locally scoped name is reached as the name pinged was: by
 * the hint, or behind a border's prefix. A reply does not say how long that
 * prefix is, so each length is tried. The plain name gets a second chance too.
 */
static void move_on(evutil_socket_t fd UNUSED, short what UNUSED, void *ctx)
{
	struct fetch *fetch = ctx;

	if (fetch->state != FETCH_PLAIN) {
		finish(fetch, FETCH_IDLE);
		return;
	}
	fetch->unanswered = 0;
	ask(fetch, 0, false);
	for (unsigned int i = 1; i <= border_limit(fetch->ping); i++)
		ask(fetch, i, true);
	wait_for_answers(fetch, FETCH_WIDER);
}

static bool is_busy(const struct fetch *fetch)
{
	return fetch->state == FETCH_PLAIN || fetch->state == FETCH_WIDER;
}

static void forget(struct fetch *fetch)
{
	key_free(fetch->key);
	if (fetch->timer)
		event_free(fetch->timer);
	table_remove(fetches, fetch);
}

static struct fetch *new_fetch(struct ping *ping, const struct name *name)
{
	struct fetch *fetch = table_oldest(fetches);
	struct span key = name_bytes(name);

	if (table_count(fetches) == KEYS_MAX) {
		while (fetch && is_busy(fetch))
			fetch = table_newer(fetch);
		if (fetch)
			forget(fetch);
	}
	fetch = table_add(fetches, key.data, key.len);
	if (!fetch)
		return NULL;
	fetch->ping = ping;
	fetch->name = *name;
	fetch->timer = evtimer_new(ping->c->base, move_on, fetch);
	if (!fetch->timer)
		die("out of memory");
	return fetch;
}

const struct fetch *fetch_key(struct ping *ping, const struct name *name,
			      fetched_fn done)
{
	struct span key = name_bytes(name);
	struct fetch *fetch;

	on_done = done;
	fetches = fetches ?: table_new(KEYS_MAX, sizeof(*fetch));
	if (!fetches)
		die("out of memory");
	fetch = table_find(fetches, key.data, key.len) ?: new_fetch(ping, name);
	if (!fetch)
		return NULL;
	table_touch(fetches, fetch);
	if (fetch->state == FETCH_IDLE) {
		fetch->reason = REASON_NONE;
		fetch->unusable = false;
		fetch->unanswered = 0;
		ask(fetch, 0, true);
		wait_for_answers(fetch, FETCH_PLAIN);
	}
	return fetch;
}

/* Whether @name is one that @fetch asked for, and behind which prefix. */
static bool was_asked(const struct fetch *fetch, const struct name *name,
		      unsigned int *border)
{
	const struct ping *ping = fetch->ping;
	unsigned int longest = fetch->state == FETCH_WIDER ?
				       border_limit(ping) :
				       0;

	for (*border = 0; *border <= MIN(longest, name->count); ++*border)
		if (span_equal(name_prefix(name, *border),
			       name_prefix(&ping->name, *border)) &&
		    span_starts_with(name_range(name, *border, name->count),
				     name_bytes(&fetch->name)))
			return true;
	return false;
}

static void take_answer(struct fetch *fetch, const struct packet *p,
			unsigned int border)
{
	if (p->kind == PACKET_DATA) {
		fetch->key = key_from_der(p->payload);
		fetch->border = border;
		if (fetch->key) {
			finish(fetch, FETCH_DONE);
			return;
		}
		fetch->unusable = true;
	} else if (!fetch->reason) {
		fetch->reason = p->reason;
	}
	if (fetch->unanswered && !--fetch->unanswered)
		move_on(-1, 0, fetch);
}

void fetch_arrived(const struct packet *p)
{
	struct fetch *fetch = fetches ? table_oldest(fetches) : NULL;
	unsigned int border;

	for (; fetch; fetch = table_newer(fetch))
		if (is_busy(fetch) && was_asked(fetch, &p->name, &border))
			take_answer(fetch, p, border);
}

void fetch_stop(void)
{
	while (fetches && table_count(fetches))
		forget(table_oldest(fetches));
	table_free(fetches);
}
