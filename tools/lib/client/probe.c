// SPDX-License-Identifier: GPL-2.0
/* The life of a probe: sent, then answered or timed out, and at last forgotten. */
#include <json-c/json.h>
#include <stdlib.h>
#include <string.h>
#include "lib/client/private.h"

static uint32_t id_mask(const struct run *r)
{
	return (UINT64_C(1) << r->c.id_bits) - 1;
}

static size_t data_stride(const struct run *r)
{
	size_t align = _Alignof(max_align_t);

	return (r->c.def->probe_size + align - 1) / align * align;
}

static struct probe *slot_of(const struct window *w, uint32_t id)
{
	return &w->slots[id & (w->size - 1)];
}

void window_init(struct run *r)
{
	struct window *w = &r->window;

	w->size = (id_mask(r) & (CLIENT_WINDOW - 1)) + 1;
	w->slots = xcalloc(w->size, sizeof(*w->slots));
	w->data = xcalloc(w->size, data_stride(r));
	TAILQ_INIT(&w->by_expiry);
}

static void forget(struct run *r, struct probe *probe)
{
	if (probe->target && r->c.def->release)
		r->c.def->release(&r->c, probe);
	probe->target = NULL;
}

void window_free(struct run *r)
{
	for (uint32_t i = 0; i < r->window.size; i++)
		if (r->window.slots[i].target)
			forget(r, &r->window.slots[i]);
	free(r->window.slots);
	free(r->window.data);
}

static void enqueue(struct window *w, struct probe *probe)
{
	struct probe *before = TAILQ_LAST(&w->by_expiry, probe_queue);

	while (before && before->expires > probe->expires)
		before = TAILQ_PREV(before, probe_queue, queue);
	if (before)
		TAILQ_INSERT_AFTER(&w->by_expiry, before, probe, queue);
	else
		TAILQ_INSERT_HEAD(&w->by_expiry, probe, queue);
}

static void settle(struct run *r, struct probe *probe)
{
	if (!probe->pending)
		return;
	TAILQ_REMOVE(&r->window.by_expiry, probe, queue);
	probe->pending = false;
	r->window.in_flight--;
	run_wake(r);
}

void window_forget_dropped(struct run *r)
{
	for (uint32_t i = 0; i < r->window.size; i++) {
		struct probe *probe = &r->window.slots[i];

		if (probe->target && probe->target->dropped) {
			settle(r, probe);
			forget(r, probe);
		}
	}
}

static void count_sent(const struct run *r, struct target *t, int change)
{
	for (unsigned int i = 0; i < r->channels; i++) {
		t->stats[i].sent += change;
		t->stats[i].pending += change;
	}
}

/* A channel's reply is no longer awaited. Only the first call counts. */
static void close_channel(struct probe *probe, unsigned int channel)
{
	struct target *t = probe->target;
	uint8_t bit = 1 << channel;

	if (!(probe->open & bit))
		return;
	probe->open &= ~bit;
	t->stats[channel].pending--;
	if (!t->watch || probe->answered & bit)
		return;
	if (probe->unsent)
		t->stats[channel].unsent++;
	else
		t->watch->lost[channel]++;
}

static void give_up(struct run *r, struct probe *probe)
{
	for (unsigned int i = 0; i < r->channels; i++)
		close_channel(probe, i);
	settle(r, probe);
}

/*
 * When the run ends, a reply that is still awaited counts as pending. With two
 * channels it counts as lost instead if it has been overtaken: its probe was
 * answered on the other channel, and a later probe to the same target was
 * answered on this one.
 */
void window_close_overtaken(struct run *r)
{
	const struct window *w = &r->window;

	for (uint32_t age = 0; r->channels > 1 && age < w->size; age++) {
		struct probe *probe = slot_of(w, w->last_id - age);

		if (!probe->target || !probe->answered)
			continue;
		for (unsigned int i = 0; i < r->channels; i++)
			if (probe->target->answered_later & 1 << i)
				close_channel(probe, i);
		probe->target->answered_later |= probe->answered;
	}
}

/* The window must have room. */
struct probe *probe_begin(struct run *r, struct target *target, int64_t now)
{
	struct window *w = &r->window;
	struct probe *probe;

	/* When ids wrap, one that is still in flight is passed over. */
	do {
		w->last_id = (w->last_id + 1) & id_mask(r);
		probe = slot_of(w, w->last_id);
	} while (probe->pending);
	forget(r, probe);
	*probe = (struct probe){
		.target = target,
		.seq = ++target->seq,
		.id = w->last_id,
		.sent = now,
		.pending = true,
		.open = (1 << r->channels) - 1,
		.data = w->data + (probe - w->slots) * data_stride(r),
		.expires = now + r->c.opt.timeout,
	};
	memset(probe->data, 0, r->c.def->probe_size);
	enqueue(w, probe);
	w->in_flight++;
	count_sent(r, target, 1);
	return probe;
}

void probe_withdraw(struct run *r, struct probe *probe)
{
	settle(r, probe);
	count_sent(r, probe->target, -1);
	if (probe->seq == probe->target->seq)
		probe->target->seq--;
	forget(r, probe);
}

void target_withdraw(struct client *c, struct target *t)
{
	struct run *r = run_of(c);
	const struct window *w = &r->window;

	for (uint32_t age = 0; age < w->size; age++) {
		struct probe *probe = slot_of(w, w->last_id - age);

		if (probe->target != t)
			continue;
		if (!probe->pending || probe->answered || probe->failed)
			return;
		probe_withdraw(r, probe);
	}
}

void probe_cancel(struct run *r, struct probe *probe)
{
	probe_withdraw(r, probe);
	r->window.last_id--;
}

struct probe *probe_find(struct client *c, uint32_t id)
{
	const struct window *w = &run_of(c)->window;
	struct probe *probe = w->size ? slot_of(w, id) : NULL;

	return probe && probe->target && probe->id == id ? probe : NULL;
}

struct probe *probe_find_key(struct client *c, const void *key, size_t len)
{
	const struct window *w = &run_of(c)->window;

	for (uint32_t age = 0; age < w->size && len <= c->def->probe_size;
	     age++) {
		struct probe *probe = slot_of(w, w->last_id - age);

		if (probe->target && !memcmp(probe->data, key, len))
			return probe;
	}
	return NULL;
}

void probe_extend(struct client *c, struct probe *probe, int64_t timeout)
{
	struct run *r = run_of(c);

	if (!probe->pending)
		return;
	TAILQ_REMOVE(&r->window.by_expiry, probe, queue);
	probe->expires = clock_now() + timeout;
	enqueue(&r->window, probe);
	run_wake(r);
}

static bool is_answer(const struct reply *reply)
{
	return reply->result != RESULT_SILENT && reply->result != RESULT_LOCAL;
}

/*
 * Sets the target's result and status outside a watch. The answer to the newest
 * answered probe decides; other replies matter only until there is an answer.
 */
static void decide(const struct probe *probe, const struct reply *reply)
{
	struct target *t = probe->target;

	if (!is_answer(reply)) {
		if (!t->decided_sent)
			t->status = reply->status;
		if (!t->decided_sent && !t->reached_network)
			t->result = reply->result;
	} else if (probe->sent >= t->decided_sent) {
		t->decided_sent = probe->sent;
		t->result = reply->result;
		t->status = reply->status ?: result_name(reply->result);
	}
}

/*
 * While a host is unreachable, some probes draw error reports and others time
 * out. Both give the same state, so that the watch does not flap between two.
 */
static void watch_silence(struct run *r, const struct probe *probe)
{
	watch_miss(r, probe, (struct state){ RESULT_SILENT, NO_ANSWER });
}

static void watch_reply(struct run *r, const struct probe *probe,
			const struct reply *reply, int64_t rtt)
{
	if (is_answer(reply))
		watch_answer(r, probe, reply, rtt);
	else if (reply->result == RESULT_LOCAL)
		watch_miss(r, probe,
			   (struct state){ RESULT_LOCAL, reply->status });
	else if (probe->pending) /* else it already counted as a miss */
		watch_silence(r, probe);
}

bool probe_reply(struct client *c, struct probe *probe,
		 const struct reply *reply)
{
	struct stats *stats = &probe->target->stats[reply->channel];
	int64_t rtt = (reply->received ?: clock_now()) - probe->sent;
	struct run *r = run_of(c);
	uint8_t bit = 1 << reply->channel;
	/* An error does not make the real answer a duplicate. */
	bool duplicate =
		(probe->answered | (reply->failed ? probe->failed : 0)) & bit;

	/* Nothing may follow the summary. */
	if (r->ended) {
		json_object_put(reply->detail);
		return !duplicate;
	}
	if (rtt < 0)
		rtt = 0;
	show_reply(r, probe, reply, rtt, duplicate);
	if (duplicate) {
		stats->duplicates++;
		return false;
	}
	if (reply->failed) {
		stats->errors++;
		probe->failed |= bit;
		probe->unsent |= reply->result == RESULT_LOCAL;
	} else {
		stats_add(stats, rtt);
		probe->answered |= bit;
	}
	close_channel(probe, reply->channel);
	if (c->opt.watch)
		watch_reply(r, probe, reply, rtt);
	else if (!reply->channel)
		decide(probe, reply);
	/* A request that failed will bring nothing on the other channel. */
	if (!probe->open || (probe->failed & 1))
		give_up(r, probe);
	return true;
}

int64_t window_next_expiry(const struct run *r)
{
	const struct probe *first = TAILQ_FIRST(&r->window.by_expiry);

	return first ? first->expires : NEVER;
}

static void report_timeout(struct run *r, struct probe *probe, uint8_t silent)
{
	probe->expired = true;
	for (unsigned int i = 0; i < r->channels; i++) {
		struct reply event = { .result = RESULT_SILENT, .channel = i };

		if (!(silent & 1 << i))
			continue;
		if (r->c.def->expired)
			r->c.def->expired(&r->c, probe, &event);
		show_timeout(r, probe, &event);
	}
}

/*
 * On a path that is slower than the timeout, a watch would flap between each
 * timeout and its late reply. So if the last answer was late, the watch waits
 * for that round trip plus the timeout before it counts a miss.
 */
static void expire(struct run *r, struct probe *probe, int64_t now)
{
	const struct watch *watch = probe->target->watch;
	int64_t grace = watch && watch->lateness ?
				probe->sent + watch->lateness +
					r->c.opt.timeout - now :
				0;
	uint8_t silent = probe->open;

	if (grace > 0)
		probe_extend(&r->c, probe, grace);
	else
		give_up(r, probe);
	if (!probe->expired)
		report_timeout(r, probe, silent);
	if (watch && grace <= 0 && (silent & 1 << last_channel(r)))
		watch_silence(r, probe);
}

void window_expire(struct run *r, int64_t now)
{
	while (window_next_expiry(r) <= now)
		expire(r, TAILQ_FIRST(&r->window.by_expiry), now);
}
