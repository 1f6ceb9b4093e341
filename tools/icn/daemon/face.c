// SPDX-License-Identifier: GPL-2.0
#include "icn/daemon/counters.h"
#include "icn/daemon/face.h"
#include "icn/daemon/limits.h"
#include "lib/log.h"
#include "lib/resolver.h"

#define SLOTS 65536
/* How long other next hops are preferred to one that failed. */
#define SUSPECT_TIME SEC

/*
 * The most faces with labels. During a reload, the next hops of two
 * configurations exist at once.
 */
#define LABELLED_MAX \
	(2 * PEERS_MAX + SPARE_ADDRESSES_MAX + APPS_MAX + READERS_MAX)

_Static_assert(FACES_CEILING + CONNECTIONS_CEILING + LABELLED_MAX < SLOTS,
	       "every face needs a slot");
/*
 * Each such face holds two labels, and new_label() guesses until it finds a
 * free one.
 */
_Static_assert(2 * LABELLED_MAX < PATH_LABELS * 9 / 10,
	       "free labels must be plentiful");

struct event_base *face_base;

static const struct face_hooks *hooks;
static struct face *slots[SLOTS];
static size_t count;
static LIST_HEAD(, face) labelled;
static bool label_taken[PATH_LABELS];
static int64_t label_lifetime;
static struct event *renewal, *failures;
static struct resolver *resolver;

/*
 * Labels are random, so that a consumer can steer only along paths that it was
 * given.
 */
static uint16_t new_label(void)
{
	uint16_t label;

	do {
		random_bytes(&label, sizeof(label));
		label %= PATH_LABELS;
	} while (!label || label_taken[label]);
	label_taken[label] = true;
	return label;
}

static void renew_labels(evutil_socket_t fd UNUSED, short what UNUSED,
			 void *ctx UNUSED)
{
	struct face *face;

	LIST_FOREACH(face, &labelled, labelled) {
		uint16_t retired = face->old_label;

		face->old_label = face->label;
		face->label = new_label();
		label_taken[retired] = false;
	}
}

static void give_label(struct face *face)
{
	face->label = new_label();
	LIST_INSERT_HEAD(&labelled, face, labelled);
}

static void report_failures(evutil_socket_t fd UNUSED, short what UNUSED,
			    void *ctx UNUSED)
{
	struct face *face;

	LIST_FOREACH(face, &labelled, labelled) {
		if (!face->failing)
			continue;
		face->failing = false;
		hooks->failed(face);
	}
}

void faces_start(struct event_base *base, const struct face_hooks *with)
{
	face_base = base;
	hooks = with;
	renewal = event_new(base, -1, EV_PERSIST, renew_labels, NULL);
	failures = event_new(base, -1, 0, report_failures, NULL);
	if (!renewal || !failures)
		die("out of memory");
}

void faces_stop(void)
{
	for (size_t i = 0; i < SLOTS && count; i++)
		if (slots[i])
			slots[i]->ops->close(slots[i]);
	event_free(renewal);
	event_free(failures);
}

struct resolver *faces_resolver(void)
{
	resolver = resolver ?: resolver_new(face_base);
	return resolver;
}

void faces_free_resolver(void)
{
	resolver_free(resolver);
}

void faces_set_label_lifetime(int64_t lifetime)
{
	struct timeval period = to_timeval(lifetime);

	/* Frequent reloads must not put the renewal off for ever. */
	if (lifetime == label_lifetime)
		return;
	label_lifetime = lifetime;
	if (lifetime)
		event_add(renewal, &period);
	else
		event_del(renewal);
}

size_t faces_count(void)
{
	return count;
}

struct face *face_find(uint32_t id)
{
	struct face *face = slots[id % SLOTS];

	return face && face->id == id ? face : NULL;
}

struct face *faces_next(size_t *place)
{
	struct face *face = NULL;

	while (!face && *place < SLOTS)
		face = slots[(*place)++];
	return face;
}

enum reason face_send(struct face *face, const struct packet *p)
{
	uint8_t buf[FRAME_MAX];
	struct span frame = packet_encode(p, buf);
	enum reason problem;

	problem = frame.data ? face->ops->send(face, frame) : REASON_TOO_LARGE;
	if (problem) {
		counters.unsent++;
		return problem;
	}
	face->out.packets[p->kind]++;
	face->out.bytes += frame.len;
	counters.data_sent += p->kind == PACKET_DATA;
	return REASON_NONE;
}

void face_pin(struct face *face)
{
	if (!face->pins++)
		give_label(face);
}

void face_unpin(struct face *face)
{
	if (face->pins == 1)
		face->ops->close(face);
	else
		face->pins--;
}

void face_register(struct face *face, const struct face_ops *ops, bool local)
{
	static uint32_t last_id;

	do {
		last_id++;
	} while (!last_id || slots[last_id % SLOTS]);
	face->id = last_id;
	face->ops = ops;
	slots[face->id % SLOTS] = face;
	count++;
	if (local)
		face_make_local(face);
}

void face_make_local(struct face *face)
{
	face->local = true;
	give_label(face);
}

void face_unregister(struct face *face)
{
	slots[face->id % SLOTS] = NULL;
	count--;
	if (face->label) {
		label_taken[face->label] = false;
		label_taken[face->old_label] = false;
		LIST_REMOVE(face, labelled);
	}
	hooks->closed(face);
}

void face_received(struct face *face, struct span frame)
{
	face->suspect_until = 0;
	face->responsive = true;
	face->heard_at = clock_now();
	face->in.bytes += frame.len;
	hooks->received(face, frame, face->heard_at);
}

void face_fail(struct face *face, const struct uri *uri, const char *why)
{
	char text[URI_TEXT_SIZE];

	if (!face->suspect_until)
		log_limited("next hop %s: %s", uri_format(text, uri), why);
	face->suspect_until = clock_now() + SUSPECT_TIME;
	face->failing = true;
	face->responsive = false;
	face->failures++;
	event_active(failures, EV_TIMEOUT, 0);
}
