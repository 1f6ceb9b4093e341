// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>
#include "icn/daemon/apps.h"
#include "icn/daemon/counters.h"
#include "icn/daemon/echo.h"
#include "icn/daemon/forward.h"
#include "icn/daemon/identity.h"
#include "icn/daemon/nexthop.h"
#include "icn/daemon/store.h"
#include "lib/log.h"

/* An Interest with less time left than this is not worth sending again. */
#define RESEND_WORTH (10 * MSEC)

/* Answers from here if it can, and says whether it did. */
static bool answer(const struct request *r, int64_t now)
{
	const struct packet *p = r->packet;
	const struct self *self;
	struct packet data;

	if (p->echo_suffix)
		return echo_answer(r, now);
	/* Until a hint is reached, the name is that of another region. */
	if (p->hints.len)
		return false;
	if (apps_command(r))
		return true;
	self = identity_owns_key(&p->name);
	if (self && !identity_key_object(self, p, &data)) {
		/* Nobody upstream may offer a key in our name. */
		origin_send_nack(&r->origin, REASON_NO_ROUTE, &path_here);
		return true;
	}
	if (!self && !store_find(p, now, &data))
		return false;
	counters.store_hits += !self;
	request_answer(r, &data);
	return true;
}

static enum reason pass_on(struct request *r, int64_t now)
{
	struct packet *p = r->packet;
	struct pending *entry;
	enum reason problem;
	bool again;

	if (p->codec->has_nonces && !p->has_nonce) {
		p->has_nonce = true;
		random_bytes(&p->nonce, sizeof(p->nonce));
	}
	problem = nexthop_route(r) ?: pit_add(r, now, &entry, &again);
	if (problem)
		return problem;
	if (entry->upstream_count && !again && !p->echo_suffix &&
	    p->hop_limit <= entry->hop_limit) {
		counters.aggregated++;
		return REASON_NONE;
	}
	problem = nexthop_send(r, entry, false, now);
	if (problem)
		pit_leave(entry, r->face->id);
	return problem;
}

static void receive_interest(struct face *face, struct packet *p, int64_t now)
{
	char text[NAME_TEXT_SIZE];
	struct request r;
	enum reason problem = request_admit(&r, face, p);

	counters.interests++;
	if (!problem && !answer(&r, now))
		problem = pass_on(&r, now);
	if (!problem)
		return;
	log_debug("returned %s to face %u: %s",
		  name_format(text, &p->name, p->name.count), face->id,
		  reason_word(problem));
	origin_send_nack(&r.origin, problem, &path_here);
}

/* The path of an answer from @face, as it leaves here; NULL if too long. */
static const struct path *extend_path(struct path *path, const struct packet *p,
				      const struct face *face)
{
	*path = p->path;
	return path_push(path, face->label) ? path : NULL;
}

struct delivery {
	struct packet *data;
	const struct face *from;
	const struct path *path;
	int64_t now;
	bool wanted, trusted;
	/* Those served by an earlier entry, who need no second copy. */
	unsigned int served_count, earlier_count;
	uint32_t served[WAITERS_MAX];
};

/* A copy with a token, a label or another name is not the same copy. */
static bool needs_copy(struct delivery *d, const struct origin *origin)
{
	if (origin->token.data || origin->wants_path || origin->stripped)
		return true;
	for (unsigned int i = 0; i < d->earlier_count; i++)
		if (d->served[i] == origin->face)
			return false;
	if (d->served_count < ARRAY_SIZE(d->served))
		d->served[d->served_count++] = origin->face;
	return true;
}

/*
 * A hint lets the asker choose who answers, and a prefix lets whoever answers
 * choose the name. Neither may put Data in the store under another's name.
 */
static bool may_cache(const struct selector *asked, const struct delivery *d)
{
	return !asked->hints && (asked->depth == d->data->name.count ||
				 route_leads_to(&d->data->name, d->from));
}

static void deliver(struct pending *entry, void *ctx)
{
	struct delivery *d = ctx;

	d->wanted = true;
	d->trusted |= may_cache(&entry->selector, d);
	d->earlier_count = d->served_count;
	for (const struct waiter *w = entry->waiters; w; w = w->next)
		if (w->expires > d->now && w->origin.face != d->from->id &&
		    needs_copy(d, &w->origin))
			origin_send_data(&w->origin, d->data, d->path);
	pit_remove(entry);
}

static void receive_data(struct face *face, struct packet *p, int64_t now)
{
	struct delivery d;
	struct path path;

	counters.data++;
	memset(&d, 0, offsetof(struct delivery, served));
	d.data = p;
	d.from = face;
	d.path = extend_path(&path, p, face);
	d.now = now;
	pit_match_data(p, face, deliver, &d);
	counters.unsolicited += !d.wanted;
	if (d.trusted)
		store_add(p, now);
}

/* Sends a waiter's Interest again, for the time that it has left. */
static enum reason resend(struct pending *entry, const struct waiter *waiter,
			  bool untried_only, int64_t now)
{
	struct request r;
	struct packet p;

	packet_decode(waiter->origin.frame, &p);
	p.lifetime = (waiter->expires - now) / MSEC;
	p.has_nonce = p.codec->has_nonces;
	p.nonce = waiter->nonce;
	return request_admit(&r, face_find(waiter->origin.face), &p) ?:
		       nexthop_route(&r)			     ?:
		       nexthop_send(&r, entry, untried_only, now);
}

static void return_all(struct pending *entry, enum reason reason,
		       const struct path *path)
{
	for (const struct waiter *w = entry->waiters; w; w = w->next)
		origin_send_nack(&w->origin, reason, path);
	pit_remove(entry);
}

/* @face will not answer: try another next hop, or tell those who wait. */
static void upstream_failed(struct pending *entry, const struct face *face,
			    enum reason reason, const struct path *path,
			    int64_t now)
{
	const struct waiter *waiter = pit_prune(entry, now);
	bool hope = pit_give_up(entry, face);

	if (!waiter)
		pit_remove(entry);
	else if ((reason == REASON_TOO_LARGE ||
		  resend(entry, waiter, true, now)) &&
		 !hope)
		return_all(entry, reason, path);
}

static void receive_nack(struct face *face, struct packet *p, int64_t now)
{
	struct pending *entry = pit_match_nack(p, face);
	struct path path;

	counters.nacks++;
	if (entry)
		upstream_failed(entry, face, p->reason,
				extend_path(&path, p, face), now);
	else
		counters.unsolicited++;
}

/* One that was aggregated may want to wait longer than the one that was sent. */
void forward_expired(struct pending *entry, void *ctx UNUSED)
{
	int64_t now = clock_now();
	const struct waiter *waiter =
		pit_prune(entry, MAX(now, entry->sent_until) + RESEND_WORTH);

	if (waiter && !resend(entry, waiter, false, now))
		return;
	counters.expired++;
	pit_remove(entry);
}

static void received(struct face *face, struct span frame)
{
	struct packet p;
	enum decoded decoded = packet_decode(frame, &p);

	if (decoded == DECODED_BAD) {
		counters.malformed++;
		log_debug("face %u sent a malformed packet", face->id);
	}
	if (decoded != DECODED)
		return;
	if (p.kind == PACKET_INTEREST)
		receive_interest(face, &p, clock_now());
	else if (p.kind == PACKET_DATA)
		receive_data(face, &p, clock_now());
	else
		receive_nack(face, &p, clock_now());
}

static void failed(struct face *face)
{
	int64_t now = clock_now();
	struct pending *entry;

	while ((entry = LIST_FIRST(&face->sent)))
		upstream_failed(entry, face,
				entry->selector.mode == PATH_STRICT ?
					REASON_STALE_LABEL :
					REASON_PATH_ERROR,
				&path_here, now);
}

static void closed(struct face *face)
{
	apps_forget(face);
	failed(face);
}

const struct face_hooks forward_hooks = {
	.received = received,
	.failed = failed,
	.closed = closed,
};
