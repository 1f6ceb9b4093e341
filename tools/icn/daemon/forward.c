// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>
#include "icn/daemon/commands.h"
#include "icn/daemon/counters.h"
#include "icn/daemon/datasets.h"
#include "icn/daemon/dead_nonces.h"
#include "icn/daemon/echo.h"
#include "icn/daemon/forward.h"
#include "icn/daemon/identity.h"
#include "icn/daemon/nexthop.h"
#include "icn/daemon/store.h"
#include "icn/link/reassembly.h"
#include "lib/log.h"

/* An Interest with less time left than this is not worth sending again. */
#define RESEND_WORTH (10 * MSEC)

/* Answers or refuses @r without forwarding it; false if it must go on. */
static bool answer(const struct request *r, int64_t now)
{
	const struct packet *p = r->packet;
	const struct self *self;
	struct packet data;

	if (r->face->reader) {
		if (!datasets_answer(r))
			request_refuse(r, REASON_PROHIBITED);
		return true;
	}
	if (p->echo_suffix)
		return echo_answer(r, now);
	/*
	 * An Interest that still has a hint names something in another region,
	 * so nothing here can answer it.
	 */
	if (p->hints.len)
		return false;
	if (r->face->local && (datasets_answer(r) || commands_obey(r)))
		return true;
	self = identity_owns_key(&p->name);
	if (self && !identity_key_object(self, p, &data)) {
		/* Nobody upstream may offer a key in our name. */
		request_refuse(r, REASON_NO_ROUTE);
		return true;
	}
	if (!self && !store_find(p, now, &data)) {
		counters.store_misses++;
		return false;
	}
	counters.store_hits += !self;
	request_answer(r, &data);
	return true;
}

static enum reason pass_on(struct request *r, int64_t now)
{
	struct packet *p = r->packet;
	struct pending *entry;
	enum reason problem;
	struct hops hops;
	bool again;

	if (p->codec->has_nonces && !p->has_nonce) {
		p->has_nonce = true;
		random_bytes(&p->nonce, sizeof(p->nonce));
	}
	problem = nexthop_route(r, &hops) ?: pit_add(r, now, &entry, &again);
	if (problem)
		return problem;
	if (again) {
		/*
		 * The asker has had to repeat itself. A silent address of a
		 * next hop loses its preference, so the hops are found again.
		 */
		pit_note_silence(entry);
		nexthop_route(r, &hops);
	}
	problem = nexthop_send(r, &hops, entry, again ? SEND_AGAIN : SEND_FIRST,
			       now);
	if (problem)
		pit_leave(entry, r->face->id);
	return problem;
}

static void receive_interest(struct face *face, struct packet *p, int64_t now)
{
	char text[NAME_TEXT_SIZE];
	enum reason problem;
	struct request r;

	counters.interests++;
	if (!face->local && face->ops->adopt &&
	    name_has(&p->name, 0, "localhost"))
		face->ops->adopt(face);
	problem = request_admit(&r, face, p);
	if (!face->local && commands_refuse(&r))
		return;
	if (!problem && !answer(&r, now))
		problem = pass_on(&r, now);
	if (!problem)
		return;
	log_debug("returned %s to face %u: %s",
		  name_format(text, &p->name, p->name.count), face->id,
		  reason_word(problem));
	request_refuse(&r, problem);
}

/*
 * A forwarder that knows no labels drops the header, or returns it as we sent it.
 * Either way the answer does not show what lies behind that forwarder.
 */
static bool has_true_path(const struct packet *p, const struct face *face)
{
	return p->has_path && path_is_built(&p->path) &&
	       !face_has_label(face, p->path.nexthop);
}

/* The path of an answer from @face, as it leaves here; NULL if too long. */
static const struct path *extend_path(struct path *path, const struct packet *p,
				      const struct face *face)
{
	if (has_true_path(p, face))
		*path = p->path;
	else
		*path = (struct path){ .mode = face->local ?
						       0 :
						       PATH_FLAG_PARTIAL };
	return path_push(path, face->label) ? path : NULL;
}

struct delivery {
	struct packet *data;
	const struct face *from;
	const struct path *path;
	int64_t now;
	bool wanted, trusted;
	/*
	 * The faces that have been sent this Data. The first @earlier_count got
	 * it for an earlier PIT entry, and need no second copy.
	 */
	unsigned int served_count, earlier_count;
	uint32_t served[WAITERS_MAX];
};

/* A face gets the Data once, unless a token, a label or a border makes it differ. */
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
	if (d->data->nameless)
		return true; /* It is stored under its own hash. */
	return !asked->hints && (asked->depth == d->data->name.count ||
				 routes_lead_to(&d->data->name, d->from));
}

/*
 * Whether the store would answer this Interest if it came round a loop. Its
 * nonces need not be remembered then.
 */
static bool store_ends_loops(const struct pending *entry,
			     const struct packet *data)
{
	return store_admits(data) &&
	       (!entry->selector.must_be_fresh ||
		data->freshness >= DEAD_NONCE_TIME / MSEC);
}

static void deliver(struct pending *entry, void *ctx)
{
	struct delivery *d = ctx;
	bool trusted = may_cache(&entry->selector, d);

	d->wanted = true;
	d->trusted |= trusted;
	counters.satisfied++;
	d->earlier_count = d->served_count;
	for (const struct waiter *w = entry->waiters; w; w = w->next)
		if (w->expires > d->now && w->origin.face != d->from->id &&
		    needs_copy(d, &w->origin))
			origin_send_data(&w->origin, d->data, d->path);
	pit_remove(entry, !trusted || !store_ends_loops(entry, d->data));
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
			  enum occasion occasion, int64_t now)
{
	struct request r;
	struct hops hops;
	struct packet p;

	packet_decode(waiter->origin.frame, &p);
	p.lifetime = (waiter->expires - now) / MSEC;
	p.has_nonce = p.codec->has_nonces;
	p.nonce = waiter->nonce;
	return request_admit(&r, face_find(waiter->origin.face), &p) ?:
		       nexthop_route(&r, &hops)			     ?:
		       nexthop_send(&r, &hops, entry, occasion, now);
}

/*
 * Sends a Nack to every waiter. Congestion is temporary, so the consumer should
 * hear of it whichever next hop reported it. A Nack with a path label keeps the
 * last reason, since the label says where that arose.
 */
static void return_all(struct pending *entry, struct refusal refusal)
{
	if (entry->met_congestion && !entry->selector.has_path &&
	    refusal.reason != REASON_TOO_LARGE)
		refusal.reason = REASON_CONGESTION;
	for (const struct waiter *w = entry->waiters; w; w = w->next)
		origin_send_nack(&w->origin, refusal);
	pit_remove(entry, false);
}

/* @face will not answer: try another next hop, or tell those who wait. */
static void upstream_failed(struct pending *entry, const struct face *face,
			    struct refusal refusal, int64_t now)
{
	const struct waiter *waiter = pit_prune(entry, now);
	bool hope = pit_give_up(entry, face);

	entry->met_congestion |= refusal.reason == REASON_CONGESTION;
	if (!waiter)
		pit_remove(entry, false);
	else if ((refusal.reason == REASON_TOO_LARGE ||
		  resend(entry, waiter, SEND_ELSEWHERE, now)) &&
		 !hope)
		return_all(entry, refusal);
}

static void receive_nack(struct face *face, struct packet *p, int64_t now)
{
	struct pending *entry = pit_match_nack(p, face);
	struct path path;
	const struct refusal refusal = {
		.reason = p->reason,
		.path = extend_path(&path, p, face),
		.congestion_mark = p->congestion_mark,
	};

	counters.nacks++;
	if (entry)
		upstream_failed(entry, face, refusal, now);
	else
		counters.unsolicited++;
}

/*
 * The Interest that was sent has expired. An aggregated one may have time left,
 * and is then sent in its turn.
 */
void forward_expired(struct pending *entry, void *ctx UNUSED)
{
	int64_t now = clock_now();
	const struct waiter *waiter =
		pit_prune(entry, MAX(now, entry->sent_until) + RESEND_WORTH);
	struct refusal refusal = { .path = &path_here };
	int64_t sent_at = entry->sent_at;

	pit_note_silence(entry);
	if (waiter)
		refusal.reason = resend(entry, waiter, SEND_AGAIN, now);
	/* Only sending restarts the timer, and an entry without one never goes. */
	if (entry->sent_at != sent_at)
		return;
	for (const struct waiter *w = entry->waiters; w && refusal.reason;
	     w = w->next)
		origin_send_nack(&w->origin, refusal);
	counters.expired++;
	pit_remove(entry, true);
}

static void received(struct face *face, struct span frame, int64_t now)
{
	uint8_t whole[FRAME_MAX];
	struct packet p;
	enum decoded decoded = packet_decode(frame, &p);

	if (decoded == DECODED_FRAGMENT)
		decoded = reassemble(face->id, frame, now, whole, &p);
	if (decoded == DECODED_BAD) {
		counters.malformed++;
		log_debug("face %u sent a malformed packet", face->id);
	}
	if (decoded != DECODED)
		return;
	face->in.packets[p.kind]++;
	if (p.kind == PACKET_INTEREST)
		receive_interest(face, &p, now);
	else if (p.kind == PACKET_DATA)
		receive_data(face, &p, now);
	else
		receive_nack(face, &p, now);
}

static void failed(struct face *face)
{
	struct refusal refusal = { .path = &path_here };
	int64_t now = clock_now();
	struct pending *entry;

	while ((entry = LIST_FIRST(&face->sent))) {
		refusal.reason = entry->selector.mode == PATH_STRICT ?
					 REASON_STALE_LABEL :
					 REASON_PATH_ERROR;
		upstream_failed(entry, face, refusal, now);
	}
}

static void closed(struct face *face)
{
	rib_forget(face);
	failed(face);
}

const struct face_hooks forward_hooks = {
	.received = received,
	.failed = failed,
	.closed = closed,
};
