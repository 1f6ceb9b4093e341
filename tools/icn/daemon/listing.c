// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include "icn/daemon/limits.h"
#include "icn/daemon/listing.h"
#include "icn/daemon/segments.h"

#define SLICE_RECORDS 1024
/* The largest record is the general status with the longest names. */
#define RECORD_SIZE (2 * NAMES_MAX * OWN_NAME_BYTES_MAX)

/* An Interest that waits for a dataset. */
struct asker {
	TAILQ_ENTRY(asker) queue;
	list_fn list;
	struct name name;
	struct origin origin;
	uint8_t frame[];
};

static TAILQ_HEAD(, asker) askers = TAILQ_HEAD_INITIALIZER(askers);
static unsigned int asker_count;
static struct event *next_slice;

/* The dataset of the first asker, as far as it has been written. */
static struct draft {
	struct listing listing;
	uint8_t *content;
	size_t len, size;
	unsigned int records; /* in this slice */
	bool failed;
} draft;

bool listing_may_go_on(void)
{
	return !draft.failed && ++draft.records <= SLICE_RECORDS;
}

/* Makes room for another record. realloc() moves a large block without copying. */
static bool grow(void)
{
	size_t size = draft.size ? 2 * draft.size : RECORD_SIZE;
	uint8_t *grown = realloc(draft.content, size);

	if (!grown)
		return false;
	draft.content = grown;
	draft.size = size;
	return true;
}

void listing_add_record(void)
{
	struct writer *w = &draft.listing.w;
	size_t len = draft.len + w->len;

	draft.failed |= w->failed || len > SNAPSHOT_BYTES_MAX;
	draft.failed = draft.failed || (len > draft.size && !grow());
	if (!draft.failed) {
		memcpy(draft.content + draft.len, w->buf, w->len);
		draft.len = len;
	}
	w->len = 0;
}

static void discard_draft(void)
{
	free(draft.content);
	draft = (struct draft){};
}

static void drop(struct asker *asker)
{
	TAILQ_REMOVE(&askers, asker, queue);
	asker_count--;
	free(asker);
}

static void answer(const struct asker *asker)
{
	struct request r = { .origin = asker->origin,
			     .face = face_find(asker->origin.face) };
	struct packet p;

	if (!r.face)
		return;
	packet_decode(asker->origin.frame, &p);
	r.packet = &p;
	if (draft.failed || !segments_answer_newest(&r))
		request_refuse(&r, REASON_NO_RESOURCES);
}

/* All who asked for the same dataset meanwhile get the same snapshot. */
static void finish(struct asker *first)
{
	const struct name name = first->name;

	if (!draft.failed) {
		segments_keep(&name, draft.content, draft.len);
		draft.content = NULL;
	}
	for (struct asker *asker = first, *next; asker; asker = next) {
		next = TAILQ_NEXT(asker, queue);
		if (!span_equal(name_bytes(&asker->name), name_bytes(&name)))
			continue;
		answer(asker);
		drop(asker);
	}
	discard_draft();
}

static void write_slice(evutil_socket_t fd UNUSED, short what UNUSED,
			void *ctx UNUSED)
{
	static const struct timeval after_polling;
	static uint8_t record[RECORD_SIZE];
	struct asker *first = TAILQ_FIRST(&askers);

	draft.listing.name = &first->name;
	draft.listing.w = WRITER(record);
	draft.records = 0;
	draft.failed = !draft.content && !grow();
	first->list(&draft.listing);
	if (draft.failed || draft.records <= SLICE_RECORDS)
		finish(first);
	if (asker_count)
		evtimer_add(next_slice, &after_polling);
}

void listing_request(const struct request *r, list_fn list)
{
	struct asker *asker = NULL;

	next_slice = next_slice ?: evtimer_new(face_base, write_slice, NULL);
	if (next_slice && asker_count < DATASET_ASKERS_MAX)
		asker = malloc(sizeof(*asker) + r->origin.frame.len);
	if (!asker) {
		request_refuse(r, REASON_NO_RESOURCES);
		return;
	}
	asker->list = list;
	asker->name = r->packet->name;
	asker->origin = origin_copy(&r->origin, asker->frame);
	TAILQ_INSERT_TAIL(&askers, asker, queue);
	if (!asker_count++)
		write_slice(-1, 0, NULL);
}

void listings_reconfigure(void)
{
	discard_draft();
}

void listings_stop(void)
{
	for (struct asker *asker = TAILQ_FIRST(&askers), *next; asker;
	     asker = next) {
		next = TAILQ_NEXT(asker, queue);
		drop(asker);
	}
	discard_draft();
	if (next_slice)
		event_free(next_slice);
	next_slice = NULL;
}
