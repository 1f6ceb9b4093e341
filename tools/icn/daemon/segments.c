// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/param.h>
#include "icn/daemon/limits.h"
#include "icn/daemon/segments.h"
#include "icn/wire/ndn.h"

/* As in NFD, content takes half of a packet, leaving room for the name. */
#define SEGMENT_SIZE 4400
#define FRESHNESS 1000 /* ms */

/* All snapshots go when none has been asked for in this time. */
static const struct timeval idle_time = { .tv_sec = 30 };

struct snapshot {
	uint64_t version;
	struct name name;
	uint8_t *content;
	size_t len;
};

static struct snapshot snapshots[SNAPSHOTS_MAX]; /* the oldest first */
static size_t count, bytes;
static struct event *idle;

static void drop_oldest(void)
{
	bytes -= snapshots->len;
	free(snapshots->content);
	memmove(snapshots, snapshots + 1, --count * sizeof(*snapshots));
}

static void drop_all(evutil_socket_t fd UNUSED, short what UNUSED,
		     void *ctx UNUSED)
{
	while (count)
		drop_oldest();
}

static void put_off_idle(void)
{
	idle = idle ?: evtimer_new(face_base, drop_all, NULL);
	if (idle)
		evtimer_add(idle, &idle_time);
}

static bool send_segment(const struct request *r, const struct snapshot *s,
			 uint64_t segment)
{
	uint64_t last = s->len ? (s->len - 1) / SEGMENT_SIZE : 0;
	uint8_t final_block[2 + sizeof(last)];
	struct writer w = WRITER(final_block);
	struct name name = s->name;
	struct content content = { .name = &name, .freshness = FRESHNESS };
	size_t start = segment * SEGMENT_SIZE;

	put_off_idle();
	if (segment > last ||
	    !name_add_number(&name, COMPONENT_VERSION, s->version) ||
	    !name_add_number(&name, COMPONENT_SEGMENT, segment))
		return false;
	ndn_put_number(&w, COMPONENT_SEGMENT, last);
	content.final_block = written(&w, 0);
	content.payload = SPAN(s->content + start,
			       MIN(s->len - start, SEGMENT_SIZE));
	return request_answer_with(r, &content, NULL);
}

void segments_keep(const struct name *name, void *content, size_t len)
{
	static uint64_t version;
	uint64_t wall = clock_wall() / MSEC;

	while (count == SNAPSHOTS_MAX ||
	       (count && bytes + len > SNAPSHOT_BYTES_MAX))
		drop_oldest();
	version = MAX(version + 1, wall);
	snapshots[count++] = (struct snapshot){ version, *name, content, len };
	bytes += len;
	put_off_idle();
}

bool segments_answer_newest(const struct request *r)
{
	return send_segment(r, &snapshots[count - 1], 0);
}

static bool read_number(const struct name *name, unsigned int i, uint32_t type,
			uint64_t *number)
{
	return name_type(name, i) == type &&
	       ndn_number(name_value(name, i), number);
}

static bool send_asked(const struct request *r, unsigned int base)
{
	const struct name *name = &r->packet->name;
	uint64_t version, segment = 0;

	if (name->count == base + 1 ?
		    !r->packet->can_be_prefix :
		    name->count != base + 2 ||
			    !read_number(name, base + 1, COMPONENT_SEGMENT,
					 &segment))
		return false;
	if (!read_number(name, base, COMPONENT_VERSION, &version))
		return false;
	for (const struct snapshot *s = snapshots; s < snapshots + count; s++)
		if (s->version == version &&
		    span_equal(name_bytes(&s->name), name_prefix(name, base)))
			return send_segment(r, s, segment);
	return false;
}

void segments_answer(const struct request *r, unsigned int base)
{
	if (!send_asked(r, base))
		request_refuse(r, REASON_NO_ROUTE);
}

void segments_stop(void)
{
	drop_all(-1, 0, NULL);
	if (idle)
		event_free(idle);
	idle = NULL;
}
